"""What students really do in the boxes: it is read rightly, or the teacher is asked."""

from itertools import groupby, product
from random import Random

import numpy as np
import pytest

from pignon.scanning.strips import ALPHABET, likely_texts
from tests.scanning.sheets import RIGHT, Sheet, states, texts
from tools.handwriting.writing import Pen, strike

NUMBERS = ("Q1", "Q2", "Q3")


def in_cell(cell, *points):
    """A stroke through points given as shares of the cell."""
    return np.array(points) * cell[2:] + cell[:2]


def cells(sheet, label, spare=False):
    return sheet.of(label, spare)[0]["cells"]


def test_a_text_is_as_likely_as_all_the_runs_that_spell_it():
    chances = np.zeros((4, len(ALPHABET)), np.float32)
    chances[:, :3] = np.random.default_rng(0).dirichlet([9, 9, 9], 4)
    totals = {}
    for run in product(range(3), repeat=4):
        text = "".join(ALPHABET[each] for each, _ in groupby(run) if each)
        totals[text] = totals.get(text, 0) + chances[range(4), run].prod()
    assert likely_texts(chances) == pytest.approx(totals, abs=1e-6)
    assert likely_texts(np.eye(len(ALPHABET))[[ALPHABET.index(c) for c in "_11_1_,5"]]) == {
        "11,5": 1
    }


def test_an_untouched_sheet_is_blank_on_every_machine_that_would_show_a_pencil(exam):
    for copy, machine in enumerate(["grey", "bilevel", "photo"]):
        answers = Sheet(exam, copy).read(exam, machine=machine)
        assert {answer.state == "blank" for answer in answers.values()} == {machine != "bilevel"}


@pytest.mark.parametrize("habit", ["pencil", "felt tip", "squeezed", "large and low", "full stop"])
def test_other_ways_of_writing_are_read(habit, exam):
    sheet = Sheet(exam)
    student = sheet.student
    student.pen = {"pencil": Pen(0.4, 0.3, 0.25), "felt tip": Pen(0.8, 1, 0)}.get(
        habit, student.pen
    )
    student.squeezes, student.point = habit == "squeezed", "." if habit == "full stop" else ","
    if habit == "large and low":
        student.writer.size, student.writer.drop = 0.9, 0.17
    assert texts(sheet.write(**RIGHT).read(exam)) == RIGHT


@pytest.mark.parametrize("written", [("37,5mm", "1 50", "4,5/10"), ("37,5,", "150N", "4,5e-4x")])
def test_what_is_no_plain_number_is_never_accepted(written, exam):
    answers = Sheet(exam).write(**dict(zip(NUMBERS, written, strict=True))).read(exam)
    assert states(answers, *NUMBERS) == ["to-confirm"] * 3


def test_a_digit_written_over_another_is_never_accepted(exam):
    answers = Sheet(exam).write(**RIGHT).write(Q1="4", Q2=" 2", Q3="0").read(exam)
    assert states(answers, *NUMBERS) == ["to-confirm"] * 3


def test_the_spare_counts_once_the_first_is_struck_out(exam):
    sheet = Sheet(exam)
    for label, first in {"Q1": "375", "Q2": "162,4", "Q3": "4,25", "Q4": "C", "Q5": "B"}.items():
        sheet.draw(sheet.student.write(RIGHT[label], sheet.of(label), first_try=first))
    answers = sheet.read(exam)
    assert texts(answers) == RIGHT
    assert set(states(answers, *RIGHT)) == {"accepted"}


def test_two_answers_or_a_struck_one_alone_are_for_the_teacher(exam):
    sheet = Sheet(exam).write(Q1="37,5", Q2="99", Q4="B", Q5="B")
    writer = sheet.student.writer
    glyphs = writer.fill("12", cells(sheet, "Q1", True)) + writer.fill(
        "150", cells(sheet, "Q2", True)
    )
    glyphs += [writer.cross(cells(sheet, label, True)[0]) for label in ("Q4", "Q5")]
    struck = writer.fill("0,00045", cells(sheet, "Q3"))
    glyphs += [*struck, strike(struck, Random(1))]
    answers = sheet.draw([stroke for glyph in glyphs for stroke in glyph]).read(exam)
    assert texts(answers) == {"Q1": "37,5", "Q2": "99", "Q4": "B", "Q5": "B"}
    assert set(states(answers, *RIGHT)) == {"to-confirm"}


@pytest.mark.parametrize(
    "strokes",
    [
        [[(0.15, 0.5), (0.4, 0.85), (0.9, 0.1)]],
        [[(0.1 + 0.8 * (turn % 2), turn / 20) for turn in range(2, 19)]],
        [[(0.1, 0.1), (0.9, 0.9)], [(0.9, 0.1), (0.1, 0.9)], [(-0.2, 0.5), (1.3, 0.5)]],
        [[(0.1, 0.1), (0.9, 0.9)], [(0.9, 0.1), (0.1, 0.9)], [(0.1, 0.5), (0.9, 0.5)]],
    ],
    ids=["tick", "blacked out", "cross struck through", "cross struck inside"],
)
def test_only_a_plain_cross_is_accepted(strokes, exam):
    sheet = Sheet(exam)
    sheet.draw([in_cell(cells(sheet, "Q4")[1], *points) for points in strokes])
    assert sheet.read(exam)["Q4"].state == "to-confirm"


def test_a_cross_cancelled_by_a_light_line_is_not_accepted(exam):
    sheet = Sheet(exam).write(Q4="B", Q5="AC")
    sheet.draw([in_cell(cells(sheet, "Q4")[1], (0, 0.55), (1, 0.6))], Pen(0.2, 0.5, 0))
    assert states(sheet.read(exam), "Q4", "Q5") == ["to-confirm", "accepted"]


@pytest.mark.parametrize(
    ("pen", "points"),
    [
        (Pen(0.3, 0.9, 0), [(0.3, 0.6), (0.3, 0.6)]),
        (Pen(0.4, 0.12, 0.2), [(0.2, 0.5), (0.45, 0.2), (0.45, 0.8)]),
    ],
    ids=["a dot", "a very pale 1"],
)
def test_a_tiny_or_faint_mark_is_never_blank(pen, points, exam):
    sheet = Sheet(exam)
    marked = [cells(sheet, "Q1")[7], cells(sheet, "Q2", True)[0], sheet.of("Q3")[1]["cells"][0]]
    marked += [cells(sheet, "Q4")[2], (*cells(sheet, "Q7")[0][:2], 20, 9)]
    answers = sheet.draw([in_cell(cell, *points) for cell in marked], pen).read(exam)
    assert set(states(answers, "Q1", "Q2", "Q3", "Q4", "Q7")) == {"to-confirm"}
    assert states(answers, "Q5", "Q6") == ["blank", "blank"]


def test_a_one_drawn_on_the_line_between_two_cells_is_not_blank(exam):
    sheet = Sheet(exam)
    sheet.draw([in_cell(cells(sheet, "Q1")[1], (0, 0.2), (0, 0.8))])
    assert sheet.read(exam)["Q1"].state == "to-confirm"


def test_what_is_written_beside_the_cells_is_not_dropped(exam):
    sheet = Sheet(exam).write(Q1="37,5")
    (x, y, _, _), writer = cells(sheet, "Q1")[-1], sheet.student.writer
    glyphs = [writer.write("3", (x + 10, y, 3, 5))]  # A power, right on the printed ×10.
    glyphs += writer.fill(
        "150", [(110 + 4 * at, cells(sheet, "Q2")[0][1], 4, 9) for at in range(3)]
    )
    answers = sheet.draw([stroke for glyph in glyphs for stroke in glyph]).read(exam)
    assert states(answers, *NUMBERS) == ["to-confirm", "to-confirm", "blank"]


def test_a_box_that_is_hidden_is_not_blank(exam):
    sheet = Sheet(exam).write(**RIGHT)
    x, y, _, _ = cells(sheet, "Q2")[0]
    sheet.paper.paste(255, [round(10 * each) for each in (x - 3, y - 1, x + 25, y + 10)])
    assert states(sheet.read(exam), "Q1", "Q2") == ["accepted", "to-confirm"]
