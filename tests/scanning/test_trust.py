"""No point is won or lost on a reading that nobody has checked."""

import subprocess
import sys
from pathlib import Path

import pytest

import pignon
from pignon.jobs.desk import open_desk
from pignon.jobs.scanning import Checked, change_page, confirm_readings
from pignon.pdfium import opened
from tests.scanning.sheets import RIGHT, Sheet, states, texts


def verdicts(exam, *labels, **changes):
    answers = pignon.grade_exam(exam, **changes).students[0].answers
    return [answers[label].verdict for label in labels]


def confirm(exam, code, **confirmed):
    pages = open_desk(exam).marking().scans.in_use[code]
    checked = [Checked(pages[label].id, label, "?", text) for label, text in confirmed.items()]
    confirm_readings(open_desk(exam), checked)
    return pignon.scan_exam(exam).answers[code]


def test_right_readings_are_marked_and_frames_wait(exam):
    answers = Sheet(exam).write(**RIGHT, Q6="a+d").read(exam)
    assert states(answers, *RIGHT, "Q6", "Q7") == ["accepted"] * 5 + ["to-confirm", "blank"]
    assert verdicts(exam, *RIGHT, "Q6", "Q7") == ["correct"] * 5 + ["review", "blank"]
    assert [each.status for each in pignon.grade_exam(exam).students[1:]] == ["absent"] * 2


def test_a_wrong_reading_and_what_carries_from_it_wait_until_it_is_seen(exam):
    sheet = Sheet(exam).write(Q1="40", Q2="160", Q3="4,5e-4", Q4="A")
    labels = ("Q1", "Q2", "Q3", "Q4")
    assert states(sheet.read(exam), *labels) == ["to-confirm"] * 2 + ["accepted", "to-confirm"]
    assert verdicts(exam, *labels) == ["review", "review", "correct", "review"]

    assert states(confirm(exam, sheet.code, Q1="40", Q4="A"), *labels) == ["accepted"] * 4
    assert verdicts(exam, *labels) == ["wrong", "carried", "correct", "wrong"]

    # Once the first is corrected, 160 no longer follows from it, and nobody has seen that 160.
    assert states(confirm(exam, sheet.code, Q1="37,5"), "Q1", "Q2") == ["accepted", "to-confirm"]
    open_desk(exam).type_answers(sheet.code, {"Q1": "50"})
    assert verdicts(exam, "Q1", "Q2") == ["wrong", "review"]


def test_a_tighter_tolerance_sends_an_accepted_reading_back(exam):
    sheet = Sheet(exam).write(Q1="37,6")
    assert sheet.read(exam)["Q1"].state == "accepted"
    assert verdicts(exam, "Q1", tolerance={"Q1": "0.1%"}) == ["review"]
    assert pignon.scan_exam(exam).answers[sheet.code]["Q1"].state == "to-confirm"


def test_scanning_again_undoes_no_confirmation(exam):
    sheet = Sheet(exam).write(Q1="40", Q2="150")
    sheet.read(exam)
    confirm(exam, sheet.code, Q1="46", Q2="")
    for seed in (0, 1):
        answers = sheet.read(exam, seed=seed)
        assert texts(answers) == {"Q1": "46"}
        assert states(answers, "Q1", "Q2") == ["accepted", "blank"]


def test_a_second_sheet_that_differs_is_not_dropped_in_silence(exam):
    Sheet(exam).write(Q1="37,5", Q2="150").read(exam)
    answers = Sheet(exam).write(Q1="37,5", Q2="160", Q4="B").read(exam, "second.png")
    assert states(answers, "Q1", "Q2", "Q4") == ["accepted", "to-confirm", "to-confirm"]
    change_page(open_desk(exam), open_desk(exam).marking().scans.pages[1].id, "use")
    (answers,) = pignon.scan_exam(exam).answers.values()
    assert texts(answers) == {"Q1": "37,5", "Q2": "160", "Q4": "B"}


def test_a_filled_sheet_takes_the_place_of_an_unused_one(exam):
    Sheet(exam).read(exam)
    assert Sheet(exam).write(Q1="37,5").read(exam, "filled.png")["Q1"].state == "accepted"


def test_the_feedback_shows_what_was_written(exam):
    Sheet(exam).write(**RIGHT).read(exam)
    pignon.grade_exam(exam, feedback=True, engine="typst")
    with opened(exam / "feedback.pdf") as document:
        images = sum(each.type == 3 for page in document for each in page.get_objects())
    assert images >= len(RIGHT)


def test_grading_scans_needs_neither_numpy_nor_their_pictures(exam):
    Sheet(exam).write(**RIGHT).read(exam)
    for picture in exam.glob("scans/*.jpg"):
        picture.unlink()
    script = (
        "import sys, pignon; ada = pignon.grade_exam(sys.argv[1]).students[0];"
        "print(ada.answers['Q1'].points, 'numpy' in sys.modules)"
    )
    told = subprocess.run([sys.executable, "-c", script, exam], capture_output=True, text=True)
    assert told.stdout.split() == ["1.0", "False"]


@pytest.mark.parametrize(("content", "cause"), [("{", "damaged"), ('{"format": 2}', "newer")])
def test_a_store_that_cannot_be_read_is_left_as_it_is(content, cause, exam):
    (exam / "scans").mkdir()
    (exam / "scans/index.json").write_text(content)
    with pytest.raises(pignon.InputError, match=cause):
        Sheet(exam).read(exam)
    assert (exam / "scans/index.json").read_text() == content


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_bytes(b"\xff\xd8 cut")])
def test_scanning_again_brings_back_a_lost_picture(exam, spoil):
    sheet = Sheet(exam).write(Q1="40")
    sheet.read(exam)
    confirm(exam, sheet.code, Q1="46")
    [picture] = exam.glob("scans/*.jpg")
    whole = picture.read_bytes()
    spoil(picture)
    assert texts(sheet.read(exam)) == {"Q1": "46"}
    assert picture.read_bytes() == whole
