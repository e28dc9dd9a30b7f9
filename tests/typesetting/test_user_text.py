"""Whatever a user wrote stays text, and never stops a PDF."""

import pytest

from pignon.markup.latex import latex_for
from pignon.typesetting import typeset_exam
from pignon.typesetting.printing import lacking_in_typst
from pignon_grader.record import Header
from tests.support import record_of
from tests.typesetting.pages import pages_of, squeezed

NAMES = [
    "N'Diaye_2", "A & B 100%", r"\input{x}", '#read("x")', "<b>", "=1+1", "a--b ~ ^^M $x$",
    "*/ // [x] @y `z`", "- 1. a\n\n\\", "Łukasz Żółć", "Nguyễn Thị Hương Đỗ", "Çağrı Şahin",
]  # fmt: skip
ARABIC = "مثال"
UNASSIGNED = "\U0003fffd"  # no font has it


def named(*names):
    record = record_of("cone-clutch", copies=len(names))
    for copy, name in zip(record.copies, names, strict=True):
        copy.student.name = name
    return record


def test_names_print_as_they_were_written(engine, tmp_path):
    record = named(*NAMES)
    typeset = typeset_exam(record, record.copies, tmp_path, engine)
    assert typeset.warnings == []
    for name, page in zip(NAMES, pages_of(typeset.files[0])[::2], strict=True):
        assert f"Nom:{squeezed(name)}Code" in page


def test_every_character_claimed_for_latex_prints_in_both_engines(engine, tmp_path):
    claimed = "".join(chr(code) for code in range(0x20000) if latex_for(chr(code)) is not None)
    record = named("A")
    record.header = Header(instructions=" ".join(claimed))
    typeset = typeset_exam(record, record.copies, tmp_path, engine)
    assert typeset.warnings == []
    assert "α" in pages_of(typeset.files[0])[0]


def test_a_name_with_no_font_gives_way_to_the_code(engine, tmp_path):
    record = named(f"Zoé {UNASSIGNED}")
    record.exercises[0].text += f" {UNASSIGNED} ≤ 5 µm"
    typeset = typeset_exam(record, record.copies, tmp_path, engine)
    code = record.copies[0].code
    assert f"Nom:{code}" in pages_of(typeset.files[0])[0]
    assert code in typeset.warnings[0]
    assert "U+3FFFD" in typeset.warnings[1]


def test_auto_takes_typst_for_a_script_that_latex_lacks(tmp_path):
    record = named(ARABIC, "Иван Пример")
    typeset = typeset_exam(record, record.copies, tmp_path)
    assert typeset.engine == "typst"
    assert "ИванПример" in pages_of(typeset.files[0])[2]
    assert len(typeset.warnings) == bool(lacking_in_typst(ARABIC))


@pytest.mark.tex
def test_auto_keeps_latex_when_typst_would_do_no_better(tmp_path):
    record = named("Nguyễn", UNASSIGNED)
    assert typeset_exam(record, record.copies, tmp_path).engine == "latex"
