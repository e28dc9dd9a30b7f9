"""The files beside the sheets and keys: the class's answers, the pile to print, one marked copy."""

import io
from concurrent.futures import ThreadPoolExecutor

import pypdfium2
import pytest
from PIL import Image

from pignon.typesetting import engines, typeset_exam, typeset_feedback
from pignon.typesetting.marked import Additions
from pignon.typesetting.previews import copy_pdf, marked_copy, preview
from pignon_grader.marking.results import AnswerResult, Results, StudentResult
from tests.support import record_of
from tests.typesetting.pages import pages_of, pages_that_overflow


def test_the_answers_of_a_class_of_30_take_two_pages(engine, tmp_path):
    record = record_of("spur-geometry", "gear-train", "parallel-key", copies=30)
    for number, copy in enumerate(record.copies):
        copy.student.name = f"NOM-COMPOSÉ Prénom {number}"
    typeset_exam(record, record.copies, tmp_path, engine)
    pages = pages_of(tmp_path / "class-answers.pdf")
    assert len(pages) == 2
    assert pages_that_overflow(tmp_path / "class-answers.pdf") == []
    for number, copy in enumerate(record.copies):
        module = record.exercises[0].variants[copy.variants[0]].values["m"]
        row = pages[0].partition(f"Prénom{number}{copy.code}")[2]
        assert float(row[:4].replace(",", ".")) == pytest.approx(3.1416 * module, abs=0.1)


def test_each_answer_sheet_follows_its_statement_on_a_paper_of_its_own(
    engine, tmp_path, monkeypatch
):
    monkeypatch.setattr(engines.LatexBatch, "capacity", 900)
    monkeypatch.setattr(engines.TypstBatch, "capacity", 300)
    record = record_of("cone-clutch")
    record.answer_sheets = True
    typeset_exam(record, record.copies, tmp_path, engine, split=True)
    pages = pages_of(tmp_path / "sheets-with-answer-sheets.pdf")
    assert len(pages) == 12
    for index, copy in enumerate(record.copies):
        statement, back, leaf, leaf_back = pages[4 * index : 4 * index + 4]
        assert copy.code in statement and "surledocumentréponse" in statement
        assert "danssoncadre" not in statement
        assert (back, leaf_back) == (f"{copy.code}pageblanche", "")
        assert copy.code in leaf and leaf == pages_of(tmp_path / "answer-sheets.pdf")[index]
        assert pages_of(tmp_path / "sheets" / f"{copy.code}.pdf") == [statement, back, leaf]


def marked(record):
    answers = {"Q1": AnswerResult(verdict="wrong", points=0, max_points=1, typed="12,5")}
    common = {"status": "graded", "points": 0, "max_points": 1, "mark": 0, "answers": answers}
    return [StudentResult(code=copy.code, name="Élève", **common) for copy in record.copies]


def crop(width):
    stream = io.BytesIO()
    Image.new("L", (width, 60), 128).save(stream, "JPEG")
    return stream.getvalue()


def image_widths(pdf):
    with pypdfium2.PdfDocument(pdf) as document:
        kinds = [pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]
        return [[each.get_px_size()[0] for each in page.get_objects(kinds)] for page in document]


def test_each_student_sees_their_own_handwriting(engine, tmp_path):
    record = record_of("cone-clutch")
    first, _, third = (copy.code for copy in record.copies)
    crops = {first: {"Q1": crop(400)}, third: {"Q1": crop(1900)}}
    results = Results(students=marked(record))
    typeset_feedback(
        record, results, tmp_path, engine, additions=lambda it: Additions(crops.get(it.code, {}))
    )
    assert image_widths(tmp_path / "feedback.pdf") == [[400], [], [], [], [1900], []]
    assert pages_that_overflow(tmp_path / "feedback.pdf") == []


def test_one_marked_copy_has_no_blank_page():
    record = record_of("cone-clutch")
    pdf = marked_copy(record, marked(record)[1], Additions({"Q1": crop(400)}))
    (page,) = pages_of(pdf)
    assert record.copies[1].code in page and "12,5" in page
    assert image_widths(pdf) == [[400]]


def test_a_preview_is_the_printed_copy_from_any_thread(tmp_path, monkeypatch):
    record = record_of("cone-clutch", copies=4)
    printed = pages_of(typeset_exam(record, record.copies, tmp_path / "exam", "typst").files[0])
    monkeypatch.chdir(tmp_path)
    with ThreadPoolExecutor(4) as pool:
        previews = list(pool.map(lambda copy: preview(record, copy, 300), record.copies))
    assert previews == [preview(record, copy, 300) for copy in record.copies]
    assert Image.open(io.BytesIO(previews[0].key[0])).size == (300, 425)
    assert pages_of(copy_pdf(record, record.copies[1], "sheet")) == [printed[2]]
    assert [path.name for path in tmp_path.iterdir()] == ["exam"]
