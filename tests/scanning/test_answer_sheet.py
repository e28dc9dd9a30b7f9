"""What is printed is where `answer-sheets.json` says, and stays readable afterwards."""

import shutil

import numpy as np
import pytest

import pignon
from pignon.answer_sheets import layout
from pignon.handwriting import pile
from tests.scanning.sheets import CLASS, PLATE, RIGHT, STORED, Sheet, make, printed, states, texts
from tests.support import DATA, run


def test_every_question_has_its_boxes(exam):
    copies = printed(exam)
    assert [{box["page"] for box in boxes} for boxes in copies.values()] == [{1}, {2}, {3}]
    sheet = Sheet(exam)
    assert {tuple(box) for box in sheet.boxes} == {("page", "label", "role", "spare", "cells")}

    def shapes(label):
        return [(box["role"], box["spare"], len(box["cells"])) for box in sheet.of(label)]

    assert shapes("Q1") == [
        (role, spare, count)
        for spare in (False, True)
        for role, count in (("number", 9), ("exponent", 3))
    ]
    assert shapes("Q4") == shapes("Q5") == [("choice", False, 3), ("choice", True, 3)]
    assert shapes("Q6") == shapes("Q7") == [("free", False, 1)]


@pytest.mark.parametrize("engine", ["typst", pytest.param("latex", marks=pytest.mark.tex)])
def test_cells_are_empty_and_framed_where_the_json_says(engine, tmp_path):
    long_symbol = PLATE.read_text("utf-8").replace("S = { ", 'S = { shown = "S_plaque,totale", ')
    (tmp_path / "long.toml").write_text(long_symbol, "utf-8")
    make(
        folder := tmp_path / "exam", tmp_path / "long.toml", engine=engine, roster=["#$\\_ Wé" * 20]
    )
    sheet = Sheet(folder)
    page = np.asarray(sheet.paper)
    for box in sheet.boxes:
        for cell in box["cells"]:
            x, y, width, height = (round(each * pile.SCALE) for each in cell)
            assert page[y + 4 : y + height - 4, x + 4 : x + width - 4].min() == 255
            assert page[[y, y + height], x + 5 : x + width - 5].max() < 128
    assert texts(sheet.write(**RIGHT).read(folder)) == RIGHT


def test_a_sheet_stays_readable_after_any_later_printing(exam, monkeypatch):
    early, before = Sheet(exam).write(**RIGHT), printed(exam)
    pignon.print_exam(exam, [early.code], engine="typst", split=True)
    assert printed(exam) == before
    assert (exam / f"answer-sheets-{early.code}.json").is_file()

    monkeypatch.setattr(layout, "FIRST_TOP", 70.0)  # As if another release laid it out.
    pignon.make_exam(out=exam, roster=["Late Comer", *CLASS], engine="typst")
    late = Sheet(exam).write(**RIGHT)
    assert late.code not in before and late.boxes[0]["cells"] != early.boxes[0]["cells"]
    assert texts(early.read(exam)) == texts(late.read(exam, "late.png")) == RIGHT


def test_an_exam_of_the_first_release_gets_answer_sheets(tmp_path):
    folder = shutil.copytree(DATA / "format-1/made", tmp_path / "exam")
    assert "--answer-sheets" in run("scan", folder, STORED / "page.png").stderr
    assert run("print", folder, "--answer-sheets", "--engine", "typst").exit_code == 0
    sheet = Sheet(folder)
    label = next(box["label"] for box in sheet.boxes if box["role"] == "number")
    assert sheet.write(**{label: "-0,25"}).read(folder)[label].text == "-0,25"


def test_a_long_exam_runs_on_and_a_missing_page_costs_no_point(tmp_path):
    long = PLATE.read_text("utf-8").replace("space = 25", "space = 190")
    (tmp_path / "long.toml").write_text(long, "utf-8")
    make(folder := tmp_path / "exam", tmp_path / "long.toml", roster=CLASS[:1])
    front, back = Sheet(folder).write(**RIGHT), Sheet(folder, page=1)
    assert states(front.read(folder), "Q1", "Q7") == ["accepted", "to-confirm"]
    assert f"Missing: {front.code} Ada Roux, page 2" in run("scan", folder).stdout
    assert states(back.read(folder, "back.png"), "Q1", "Q7") == ["accepted", "blank"]
    assert pignon.scan_exam(folder).missing == []


def test_a_required_unit_gets_a_frame_which_the_teacher_reads(tmp_path):
    exam_file = f"require_units = true\nlang = 'en'\n[[exercises]]\nid = '{PLATE.as_posix()}'"
    (tmp_path / "exam.toml").write_text(exam_file, "utf-8")
    make(folder := tmp_path / "exam", tmp_path / "exam.toml")
    sheet = Sheet(folder).write(Q1="37,5", Q2="150")
    (frame,) = [box["cells"][0] for box in sheet.of("Q1") if box["role"] == "free"]
    answers = sheet.draw(sheet.student.writer.write("m", frame)).read(folder)
    assert texts(answers) == {"Q1": "37.5", "Q2": "150"}
    assert states(answers, "Q1", "Q2", "Q3") == ["to-confirm", "to-confirm", "blank"]


def test_stored_scans_and_printed_paper_of_format_1_still_read(tmp_path):
    folder = shutil.copytree(STORED / "exam", tmp_path / "exam")
    ada = pignon.grade_exam(folder).students[0]
    # Q1 was confirmed as 40, and Q2 carries from it. Q3 is wrong, and nobody has seen it.
    verdicts = [ada.answers[f"Q{number}"].verdict for number in (1, 2, 3, 4, 5)]
    assert verdicts == ["wrong", "carried", "review", "correct", "blank"]
    scanned = pignon.scan_exam(folder, STORED / "page.png")
    assert texts(scanned.answers[scanned.pages[0].code]) == RIGHT
