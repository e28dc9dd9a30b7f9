import io
import re
import subprocess

import pytest
from PIL import Image

from pignon.typesetting import engines, typeset_exam, typeset_feedback
from pignon_grader.marking.results import AnswerResult, Results, StudentResult
from pignon_grader.record import Header, Illustration, Question, Step
from tests.support import record_of
from tests.typesetting.pages import CATALOGUE, pages_of, pages_that_overflow, squeezed


def test_each_copy_starts_on_a_new_sheet_of_paper(engine, tmp_path):
    record = record_of("cone-clutch")
    record.header = Header(title="Embrayages", school="Lycée Exemple", date="3 mai", duration="1 h")
    record.copies[0].student.name = "Élève Un"
    record.copies[1].version = "B"
    typeset = typeset_exam(record, record.copies, tmp_path / "évaluation n° 1", engine)
    assert (typeset.engine, typeset.warnings) == (engine, [])
    sheets, keys = map(pages_of, typeset.files[:2])
    for pages in (sheets, keys):
        assert len(pages) == 6
        for index, copy in enumerate(record.copies):
            assert copy.code in pages[2 * index]
            assert pages[2 * index].endswith("page1/1")
            assert pages[2 * index + 1] == squeezed(f"{copy.code}{copy.student.name}page blanche")
    for text in ("Embrayages", "LycéeExemple", "3mai", "Durée:1h", "ÉlèveUn", "/20", "troischi"):
        assert text in sheets[0]
    assert "SujetB" in sheets[2]
    values = record.exercises[0].variants[record.copies[0].variants[0]].values
    mean_radius = f"{(values['Re'] + values['Ri']) / 2:g}mm".replace(".", ",")
    assert f"={mean_radius}" in keys[0]
    assert f"={mean_radius}" not in sheets[0]


def test_the_whole_catalogue_stays_within_the_margins(engine, tmp_path):
    lang = "fr" if engine == "latex" else "en"
    record = record_of(*CATALOGUE, copies=1, lang=lang)
    typeset = typeset_exam(record, record.copies, tmp_path, engine)
    assert typeset.warnings == []
    for path in typeset.files[:3]:
        assert pages_that_overflow(path) == []
        counts = [re.search(r"page(\d+)/(\d+)$", page) for page in pages_of(path)]
        numbered = [(int(found[1]), int(found[2])) for found in counts if found]
        assert numbered == [(page + 1, len(numbered)) for page in range(len(numbered))]


def test_no_page_break_parts_a_question_from_its_box(engine, tmp_path):
    record = record_of("cone-clutch", copies=1)
    exercise = record.exercises[0]
    exercise.questions = [
        Question(
            label=f"Q{n}",
            symbol="Fn",
            kind="number",
            points=1,
            unit="kWh",
            prompt="Calculer. " * (n % 7 * 9 + 1),
            heading="Partie" * (n % 3 == 0),
        )
        for n in range(1, 61)
    ]
    pages = pages_of(typeset_exam(record, record.copies, tmp_path, engine).files[0])
    assert len(pages) > 4
    for page in pages:
        assert len(re.findall(r"Q\d+", page)) == page.count("kWh")
        assert not re.search(rf"Partie(page|{record.copies[0].code})", page)


def test_long_formulas_names_and_words_stay_within_the_margins(engine, tmp_path):
    record = record_of("cone-clutch", copies=1)
    exercise, terms = record.exercises[0], " + ".join(["Re*Ri"] * 25)
    formulas = [f"sqrt({terms})", f"({terms})/(Re + Ri)", f"({terms})^0.5", f"abs({terms})/Re"]
    for number, formula in enumerate(formulas):
        symbol = f"w{number}"
        law = f"{symbol} = {formula}"
        exercise.steps.append(Step(symbol=symbol, unit="mm", name="", laws=[law], formula=formula))
        exercise.variants[0].values[symbol] = 123456.789
        exercise.questions.append(
            Question(label="Q9", symbol=symbol, kind="number", points=1, prompt="W" * 300)
        )
    record.header = Header(title="Titre " * 40, school="M" * 150, instructions="x" * 400)
    record.copies[0].student.name = "Anne-Marie de la Très Longue Particule " * 8
    exercise.title = "Embrayage " * 30
    for path in typeset_exam(record, record.copies, tmp_path, engine).files[:2]:
        assert pages_that_overflow(path) == []


def test_batches_are_joined_in_order_and_split_by_copy(engine, tmp_path, monkeypatch):
    monkeypatch.setattr(engines.LatexBatch, "capacity", 1000)
    monkeypatch.setattr(engines.TypstBatch, "capacity", 1000)
    record = record_of("screw-nut", "worm-reducer", "cone-clutch", copies=4)
    record.copies[0].student.name = "../N'Diaye: Éva?"
    reports = []
    typeset_exam(record, record.copies, tmp_path, engine, True, lambda *done: reports.append(done))
    assert len(reports) > 2
    assert reports[-1] == (9, 9)
    for name in ("sheets", "keys"):
        stems = [f"N-Diaye-Éva-{record.copies[0].code}", *(c.code for c in record.copies[1:])]
        single = [page for stem in stems for page in pages_of(tmp_path / name / f"{stem}.pdf")]
        whole = pages_of(tmp_path / f"{name}.pdf")
        assert single == [page for page in whole if not page.endswith("pageblanche")]
        assert all(index % 2 == 0 for index, page in enumerate(whole) if "page1/" in page)


def image_bytes(mode, kind):
    stream = io.BytesIO()
    Image.new(mode, (3000, 500)).save(stream, kind)
    return stream.getvalue()


@pytest.mark.parametrize(("mode", "kind"), [("RGBA", "PNG"), ("I;16", "PNG"), ("CMYK", "JPEG")])
def test_an_authors_image_is_printed(engine, mode, kind, tmp_path):
    record = record_of("cone-clutch")
    record.exercises[0].figure = Illustration(image=image_bytes(mode, kind))
    typeset = typeset_exam(record, record.copies, tmp_path, engine)
    assert typeset.warnings == []
    assert re.search(rb"/Subtype\s*/Image", typeset.files[0].read_bytes())
    assert pages_that_overflow(typeset.files[0]) == []


def test_a_damaged_image_is_left_out_with_a_warning(tmp_path):
    record = record_of("cone-clutch", copies=1)
    record.exercises[0].figure = Illustration(image=image_bytes("RGB", "PNG")[:60])
    typeset = typeset_exam(record, record.copies, tmp_path, "typst")
    assert "damaged" in typeset.warnings[0]
    assert "imageillisible" in pages_of(typeset.files[0])[0]


@pytest.mark.tex
def test_the_tex_files_compile_on_their_own_in_one_run(tmp_path):
    record = record_of("parallel-key", "screw-nut", copies=2)
    record.exercises[1].figure = Illustration(image=image_bytes("RGB", "PNG"))
    typeset_exam(record, record.copies, tmp_path, "typst")
    for name in ("sheets", "keys"):
        (tmp_path / f"{name}.pdf").unlink()
        command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", f"{name}.tex"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        assert re.search(r"page1/[2-9]$", pages_of(tmp_path / f"{name}.pdf")[0])
        assert f"% {record.copies[1].code}" in (tmp_path / f"{name}.tex").read_text("utf-8")


def test_feedback_has_a_section_for_each_graded_student(engine, tmp_path):
    record = record_of("cone-clutch", "screw-nut")
    answers = {
        "Q1": AnswerResult(verdict="correct", points=1, max_points=1, typed="77,7 mm"),
        "Q2": AnswerResult(verdict="wrong", points=0, max_points=2, typed="9", feedback="Rayon ?"),
        "Q3": AnswerResult(verdict="review", points=0, max_points=2, typed=r"\input{x} #x $"),
    }
    common = {"points": 1, "max_points": 5, "answers": answers}
    students = [
        StudentResult(code="", name="Un", status="graded", mark=4.5, variants=[2, None], **common),
        StudentResult(code="", name="Deux", status="absent", mark=None, **common),
        StudentResult(code=record.copies[0].code, name="Trois", status="graded", mark=0, **common),
    ]
    typeset = typeset_feedback(record, Results(students=students, problems=[]), tmp_path, engine)
    pages = pages_of(tmp_path / "feedback.pdf")
    assert typeset.files == [tmp_path / "feedback.pdf"]
    torque = f"{record.exercises[0].variants[2].values['C']:g}N"
    for text in ("4,5/20", "Juste", "77,7mm", "Faux", "0/2pts", "Rayon?", r"\input{x}#x$", torque):
        assert text in pages[0]
    assert "Exercice2" not in pages[0]
    assert "Nom:Trois" in pages[2]
    assert "Deux" not in "".join(pages)
