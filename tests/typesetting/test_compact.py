"""The compact statement: its paper, what it says, and its figures."""

import re

import msgspec
import pypdfium2
import pytest
from PIL import ImageChops
from PIL.ImageFilter import BoxBlur

from pignon import InputError, make_exam, print_exam
from pignon.typesetting import typeset_exam
from pignon.typesetting.composer import Composer, Pictures, Variants
from pignon.typesetting.dialects import TypstDialect, source_of
from pignon.typesetting.options import PrintOptions
from pignon.typesetting.sheets import Sheets
from pignon_grader.record.record_file import load_record
from tests.support import record_of, run
from tests.typesetting.pages import pages_of, pages_that_overflow, squeezed

THREE = "spur-geometry", "gear-train", "parallel-key"


def compact(*names, answer_sheets=True, copies=1, lang="fr"):
    record = record_of(*names, copies=copies, lang=lang)
    record.compact, record.answer_sheets = True, answer_sheets
    return record


def sheets_of(record):
    return Sheets(Composer(Variants(record), Pictures(), PrintOptions.of(record), TypstDialect()))


def source(record):
    return source_of(sheets_of(record).write(record.copies[0]))


def printed(record, folder, engine="typst"):
    return pages_of(typeset_exam(record, record.copies, folder, engine).files[0])


def test_three_exercises_take_one_leaf_and_number_their_figures(engine, tmp_path):
    record = compact(*THREE, copies=3)  # so that shared blocks are stamped
    pages = printed(record, tmp_path, engine)
    assert len(pages) == 6 and pages_that_overflow(tmp_path / "sheets.pdf") == []
    text = pages[0] + pages[1]
    assert re.findall(r"Figure(\d)–", text) == ["1", "2", "3"]
    assert "Figure2–Schémacinématique" in text
    labelled, cited = re.subn(r"réponsesenQ19,Q20,Q21", "", text)  # by the conclusion
    assert cited == 1
    assert sorted(map(int, re.findall(r"Q(\d+)", labelled))) == list(range(1, 23))
    assert "Pasauprimitif(penmm)" in text and "dematagep(enMPa)." in text
    assert "leflancdelaclavette(FenN)." in text  # far from its symbol, the unit names it again
    assert "Expressionlittérale" not in text and "cadre" not in text


@pytest.mark.parametrize("lang", ["fr", "en"])
@pytest.mark.parametrize(
    "names",
    [
        ["hoist"],
        ["linear-actuator"],
        ["sliding-gate"],
        ["parallel-key", "gear-train", "spur-geometry"],
        ["geared-screw", "parallel-key", "worm-reducer"],  # only once it is tightened
    ],
    ids="+".join,
)
def test_a_usual_test_is_planned_on_two_sides(names, lang):
    record = compact(*names, copies=3, lang=lang)
    assert list(map(sheets_of(record).page_count, record.copies)) == [2, 2, 2]


def test_a_figure_grows_where_there_is_room_and_is_only_shrunk_to_save_a_leaf():
    def zooms(*names):
        widths = re.findall(r"#Widened\(([\d.]+)mm, ([\d.]+)mm", source(compact(*names)))
        return [float(new) / float(own) for own, new in widths]

    assert 1.2 < zooms("hoist")[0] <= 1.3
    assert min(zooms("geared-screw", "parallel-key")) > 1
    assert 0.86 < min(zooms("geared-screw", "parallel-key", "worm-reducer")) < 1


@pytest.mark.parametrize("answer_sheets", [True, False])
@pytest.mark.parametrize("lang", ["fr", "en"])
def test_all_the_rules_take_one_line_that_says_where_to_answer(lang, answer_sheets, tmp_path):
    record = compact("cone-clutch", answer_sheets=answer_sheets, lang=lang)
    record.rules = msgspec.structs.replace(record.rules, require_units=True)
    printed(record, tmp_path)
    with pypdfium2.PdfDocument(tmp_path / "sheets.pdf") as document:
        text = document[0].get_textpage().get_text_range()
    (line,) = (line for line in text.splitlines() if "signific" in line)
    places = {"fr": ("une copie", "document réponse"), "en": ("own paper", "answer sheet")}
    assert places[lang][answer_sheets] in line and line.strip().endswith("20.")
    assert re.search("Unités exigées|Units are required", line)
    assert not re.search(r"\((\w+ )?[ei]n ", text)  # no unit is given away


def test_a_diagram_to_complete_is_printed_once(tmp_path):
    alone = "".join(printed(compact("helical-centre-distance", answer_sheets=False), tmp_path))
    assert "Figure2–Tableauetcourbe" in alone and "àrendreaveclacopie" in alone
    with_leaf = "".join(printed(compact("helical-centre-distance"), tmp_path))
    assert "Figure2" not in with_leaf and "figuresurledocumentréponse" in with_leaf
    graduations = "051015202530"
    assert graduations in alone and graduations not in with_leaf
    assert graduations in "".join(pages_of(tmp_path / "answer-sheets.pdf"))


@pytest.mark.parametrize(
    ("text", "caption", "captions"),
    [
        ("Un arbre.", "Vue de face", ["Figure 2 – Vue de face", "Figure 3 – Loi de vitesse"]),
        ("Voir la figure 1.", "Vue", ["Figure 1 – Vue", "Figure 2 – Loi de vitesse"]),
        ("Un arbre.", "Fig. 7", ["Fig. 7 Loi de vitesse"]),
    ],
)
def test_an_authors_own_numbers_stay_true(text, caption, captions, tmp_path):
    path = tmp_path / "own.toml"
    path.write_text(
        f'format = 2\ntitle = "a"\ntext = "{text}"\n'
        f'figure = [{{ plot = "moves", width = 70, caption = "{caption}" }}, "chain:trapezoid"]\n'
        "[tables.moves]\ncolumns = { t = {}, x = {} }\nrows = [[0, 1], [1, 5]]\n"
        '[questions]\na = { space = 20, fr = "Expliquer." }\n',
        "utf-8",
    )
    page = "".join(printed(compact("gear-train", path), tmp_path))
    assert all(squeezed(each) in page for each in captions)


def test_the_option_is_remembered_and_only_a_flag_turns_it_off(tmp_path):
    exam, out = tmp_path / "exam.toml", tmp_path / "out"
    exam.write_text('compact = true\nexercises = ["cone-clutch"]\n')
    assert make_exam(exam, out=out, engine="none").record.compact
    print_exam(out, engine="typst", compact=False)
    assert not load_record(out).compact and "cadre" in pages_of(out / "sheets.pdf")[0]
    assert run("print", out, "--compact", "--engine", "typst").exit_code == 0
    assert "cadre" not in pages_of(out / "sheets.pdf")[0]
    exam.write_text('exercises = ["cone-clutch"]\n')
    assert make_exam(exam, out=out, spare=1, engine="none").record.compact
    assert run("make", "--out", out, "--no-compact", "--engine", "none").exit_code == 0
    assert not load_record(out).compact


def test_an_answer_sheet_is_the_same_printed_alone_or_with_its_class(engine, tmp_path):
    record = compact("helical-centre-distance", copies=3)
    last = record.copies[-1]
    pictures = []
    for copies, name in ((record.copies, ""), ([last], f"-{last.code}")):
        typeset_exam(record, copies, tmp_path, engine)
        with pypdfium2.PdfDocument(tmp_path / f"answer-sheets{name}.pdf") as document:
            page = document[len(document) - 1]
            pictures.append(page.render(scale=3, grayscale=True).to_pil().filter(BoxBlur(3)))
    assert ImageChops.difference(*pictures).getextrema()[1] < 70  # letters are smoothed otherwise


def test_the_rules_for_the_working_are_set_on_making(tmp_path):
    flags = "--method-share", "0.25", "--show-unworked", "--engine", "none", "--out", tmp_path
    assert run("make", "cone-clutch", *flags).exit_code == 0
    rules = make_exam(out=tmp_path, spare=1, engine="none").record.rules
    assert (rules.method_share, rules.show_unworked) == (0.25, True)
    with pytest.raises(InputError, match="method_share"):
        make_exam(out=tmp_path, method_share=1.01, engine="none")


def test_a_made_exam_prints_a_practice_sheet_and_stays_as_it_is(tmp_path):
    make_exam("cone-clutch", out=tmp_path, roster=["Anne Exemple"], compact=True, engine="typst")
    before = {path: path.read_bytes() for path in tmp_path.glob("*.*")}
    result = run("print", tmp_path, "--practice", "--engine", "typst")
    assert result.exit_code == 0 and str(tmp_path / "practice/keys.pdf") in result.output
    assert before == {path: path.read_bytes() for path in tmp_path.glob("*.*")}
    [exam], [practice] = (
        pages_of(each / "sheets.pdf")[:1] for each in (tmp_path, tmp_path / "practice")
    )
    assert "Exemple" in exam and "Exemple" not in practice
    assert exam.partition("Données")[2][:200] != practice.partition("Données")[2][:200]
    with pytest.raises(InputError, match="practice sheet"):
        print_exam(tmp_path, load_record(tmp_path).copies[0].code, practice=True)
