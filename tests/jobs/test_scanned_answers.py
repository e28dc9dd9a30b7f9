"""No point is lost, and none is given, on a reading that nobody has checked."""

import shutil

import pytest
from msgspec.structs import replace

import pignon
from pignon.jobs.desk import Desk
from pignon.jobs.scanning import Checked, confirm_readings
from pignon_grader.journal.facts import Page, Reading
from pignon_grader.record.record_file import save_record
from tests.grading.exam import ANNE, HEADER, sample_record


@pytest.fixture
def scanned(exam):
    """A reading that ends in ? is doubtful, one that ends in ! confirmed, and any other unseen."""

    def desk_of(*texts):
        shutil.rmtree(exam.folder / "journal", ignore_errors=True)
        read, desk = {f"Q{n}": text for n, text in enumerate(texts, 1)}, Desk(exam.folder)
        readings = {
            label: Reading(
                text=text.rstrip("?!"), confidence=1, is_sure="?" not in text, regions=[]
            )
            for label, text in read.items()
        }
        page = Page(id="p", file="a.pdf", page=1, status="placed", code=ANNE, readings=readings)
        with desk.acting() as marking:
            desk.write(marking, marking.scans.filing([page]))
        seen = [Checked("p", label, "", text[:-1]) for label, text in read.items() if "!" in text]
        confirm_readings(desk, seen)
        return desk

    return desk_of


def outcome(desk):
    marking = desk.marking()
    verdicts = " ".join(answer.verdict for answer in marking.student(ANNE).answers.values())
    return verdicts, " ".join(sorted(label for _, label in marking.held))


@pytest.mark.parametrize(
    ("texts", "verdicts", "held"),
    [
        (("25", "75", "A", "11", ""), "correct correct correct correct blank", ""),
        (("25?", "75", "", "12", "?"), "review correct blank review review", "Q1 Q4 Q5"),
        (("30", "90", "A", "11", ""), "review review correct correct blank", "Q1 Q2"),
        (("30!", "90", "A", "12!", ""), "wrong carried correct wrong blank", ""),
        (("30?", "7!", "B!", "11", ""), "review review wrong correct blank", "Q1"),
        (("25", "75", "A"), "correct correct correct review review", ""),  # a page is missing
    ],
)
def test_what_waits_for_the_teacher(scanned, texts, verdicts, held):
    assert outcome(scanned(*texts)) == (verdicts, held)


def test_a_reading_is_settled_by_typing_a_file_or_points(scanned, exam):
    desk = scanned("26?", "75?", "A", "1?", "")
    desk.type_answers(ANNE, {"Q1": "25"})
    desk.add_file(exam.file(HEADER, f"{ANNE};;75;;"))
    desk.decide(ANNE, "Q4", 1)
    assert outcome(desk) == ("correct correct correct correct blank", "")


def test_a_tighter_tolerance_puts_an_accepted_reading_back_in_doubt(scanned):
    desk = scanned("25,2", "", "", "", "")
    assert outcome(desk)[1] == ""
    desk.change(tolerance={"Q1": "exact"})
    assert outcome(desk) == ("review blank blank blank blank", "Q1")


@pytest.mark.parametrize(
    "form", [{"using": ["r"], "expression": "2*r"}, {"variable": "r", "marking": 2}]
)
def test_a_wrong_number_waits_for_the_frame_of_its_expression(scanned, exam, form):
    record = sample_record()
    first = record.exercises[0].questions[0]
    record.exercises[0].questions[:2] = [
        replace(first, symbol="law", kind="formula", target="d", **form),
        replace(first, label="Q2"),
    ]
    save_record(record, exam.folder)
    desk = scanned("?", "12,5!", "A", "11", "")
    assert outcome(desk)[0].startswith("review review")
    assert desk.marking().to_decide == {(0, "Q1")}
    desk.decide(ANNE, "Q1", 0)  # the number may then be the right use of a wrong expression
    assert outcome(desk)[0].startswith("wrong review")
    assert (0, "Q2") in desk.marking().to_decide
    desk.decide(ANNE, "Q1", 1)
    assert outcome(desk)[0].startswith("correct wrong")


def test_a_slip_charged_once_waits_for_the_reading_that_it_was_charged_on(scanned, exam):
    record = sample_record()
    wheel = record.exercises[0]
    wheel.steps[1].formula = "6*r"  # nothing now leads from Q1 to Q2
    wheel.questions = [replace(question, marking=2) for question in wheel.questions]
    save_record(record, exam.folder)
    assert outcome(scanned("-25!", "-75", "", "", "")) == ("wrong carried blank blank blank", "")
    assert outcome(scanned("-25", "-75", "", "", "")) == (
        "review review blank blank blank",
        "Q1 Q2",
    )


def test_a_carried_reading_that_earns_half_is_seen_first(scanned):
    desk = scanned("30!", "90", "A", "11", "")
    assert outcome(desk) == ("wrong carried correct correct blank", "")
    desk.change(rules={"carried_share": 0.5})
    assert outcome(desk) == ("wrong review correct correct blank", "Q2")


def test_a_frame_that_is_filled_only_on_a_second_sheet_is_not_blank(scanned):
    desk = scanned("25", "75", "A", "11", "")
    with desk.acting() as marking:
        first = marking.scans.page("p")
        written = Reading(text="", confidence=0, is_sure=False, regions=[], doubt="frame")
        second = replace(first, id="q", readings=first.readings | {"Q5": written})
        desk.write(marking, marking.scans.filing([second]))
    assert outcome(desk) == ("correct correct correct correct review", "Q5")


def test_a_confirmation_does_not_outlive_its_page(scanned, exam):
    desk = scanned("25!", "", "", "", "")
    first = desk.marking().scans.page("p")
    pignon.exam_history(exam.folder, take_back=pignon.exam_history(exam.folder).acts[-1].id)
    with desk.acting() as marking:
        readings = first.readings | {"Q1": replace(first.readings["Q1"], text="11")}
        desk.write(marking, marking.scans.filing([replace(first, id="q", readings=readings)]))
    assert outcome(desk) == ("review blank blank blank blank", "Q1")
