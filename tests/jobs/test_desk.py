"""Entries made one at a time, as in the app, and the commands that take turns with them."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import pignon
from pignon.jobs.desk import Desk, open_desk
from pignon.jobs.status import exam_status
from tests.grading.exam import ANNE, BORIS, CHLOE, HEADER, RIGHT, SPARE
from tests.grading.test_lms_reports import WHEEL, attempt, cloze, report
from tests.support import contents


@pytest.fixture
def desk(exam):
    return open_desk(exam.folder)


def as_graded(desk):
    """The class, once the command has been seen to agree."""
    students = desk.marking().students
    assert pignon.grade_exam(desk.folder).students == students
    return students


def test_each_entry_is_marked_at_once_and_kept(desk):
    assert desk.type_answers(ANNE, {"Q1": "30"}).answers["Q1"].verdict == "wrong"
    assert desk.type_answers(ANNE, {"Q2": " 90 "}).answers["Q2"].verdict == "carried"
    assert desk.type_answers(ANNE, {"Q1": "25"}).answers["Q2"].verdict == "wrong"
    assert not (desk.folder / "marks.csv").exists()
    assert [student.mark for student in as_graded(desk)] == [4, None, None, None]
    assert desk.type_answers(ANNE, {"Q1": "", "Q2": ""}).status == "absent"


def test_two_tabs_lose_none_of_each_others_entries(exam):
    entries = [
        (code, f"Q{number}", text)
        for code in (ANNE, BORIS, CHLOE)
        for number, text in enumerate(RIGHT[code].split(";"), 1)
    ]
    desks = [Desk(exam.folder), Desk(exam.folder)]  # as two processes would have

    def enter(number):
        code, label, text = entries[number]
        desks[number % 2].type_answers(code, {label: text})
        desks[number % 2].decide(code, "Q5", 1)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(enter, range(len(entries))))
    assert [student.mark for student in as_graded(desks[0])] == [20, 20, 20, None]


def test_absent_blank_and_back(desk):
    desk.type_answers(ANNE, {"Q1": "25"})
    assert desk.set_absent(ANNE, True).mark is None
    assert desk.set_absent(ANNE, False).mark == 4
    assert desk.set_absent(BORIS, False).mark == 0


def test_decisions_comments_overrides_and_undo(desk, exam):
    desk.type_answers(ANNE, {"Q1": "25"})
    desk.decide(ANNE, "Q5", None, "0,5")
    assert desk.decide(ANNE, "Q5", 0.5, "Schéma\nincomplet").mark == 6
    assert desk.decide(ANNE, "Q1", 0, seen="25").mark == 2
    assert desk.decide(BORIS, "Q5", 1).mark == 4  # points make the copy handed in
    decision = desk.marking().decision(ANNE, "Q5")
    assert (decision.points, decision.comment) == (0.5, "Schéma incomplet")
    assert desk.marking().comments("Q5") == ["Schéma incomplet"]
    as_graded(desk)
    assert desk.decide(ANNE, "Q1", None).mark == 6
    exam.decide(ANNE, "Q5", "1")  # in a spreadsheet
    assert (desk.marking().student(ANNE).mark, desk.marking().problems) == (8, [])


def test_a_decision_outlives_changes_of_worth(desk):
    desk.type_answers(BORIS, {"Q1": "40"})
    desk.decide(ANNE, "Q5", 0.5)
    for worth in (2, 3, 4):
        desk.change(points={"Q5": worth})
        assert desk.marking().student(ANNE).points == worth / 2
        desk.decide(ANNE, "Q5", worth / 2, f"sur {worth}")
    desk.change(void="Q5", rules={"total": 10}, tolerance={"Q1": "5%"})
    assert as_graded(desk)[1].mark == 2.5
    desk.change(undo=["void:Q5", "rules:total"])
    assert (desk.marking().student(ANNE).mark, desk.marking().problems) == (5, [])
    assert desk.marking().changes.describe(desk.printed) == ["Q5 out of 4", "Q1 within 5%"]


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (lambda desk: desk.decide(ANNE, "Q1", 1.01), "de 0 à 1"),
        (lambda desk: desk.decide(ANNE, "Q1", float("nan")), "de 0 à 1"),
        (lambda desk: desk.decide(ANNE, "Q1", 1, seen="26"), "a changé"),
        (lambda desk: desk.decide(BORIS, "Q1", None, "Bien"), "aucune réponse"),
        (lambda desk: desk.type_answers("XXXXXX", {"Q1": "1"}), "ne figure plus"),
        (lambda desk: desk.type_answers(ANNE, {"Q9": "1"}), "pas de question"),
        (lambda desk: desk.type_answers(ANNE, {"Q1": "1" * 2001}), "limite"),
        (lambda desk: desk.change(void="Q1,Q2,Q3,Q4,Q5"), "plus aucune question"),
        (lambda desk: desk.change(undo="Q1"), "rien à annuler"),
        (lambda desk: desk.remove_file("a.csv"), "pas de fichier"),
    ],
)
def test_a_refused_entry_is_told_in_french_and_changes_nothing(desk, entry, cause):
    desk.type_answers(ANNE, {"Q1": "25"})
    before = contents(desk.folder)
    with pytest.raises(pignon.InputError) as raised:
        entry(desk)
    assert cause in raised.value.text("fr")
    assert contents(desk.folder) == before


def test_dropped_files_are_remembered_and_typing_comes_first(desk, exam):
    upload = exam.file(HEADER, f"{ANNE};26;75;A;11", f"{BORIS};{RIGHT[BORIS]}", name="réponses.csv")
    assert desk.add_file(upload) == []
    upload.unlink()
    assert desk.type_answers(ANNE, {"Q1": "25"}).points == 4
    assert "for Q1, the answer typed in the app replaces" in desk.marking().notes[0]
    with pytest.raises(pignon.InputError, match=r"^notes\.csv: "):
        desk.add_file(exam.file("a;b", name="notes.csv"))
    assert (list(desk.marking().tables), as_graded(desk)[1].mark) == (["réponses.csv"], 16)
    [lost] = desk.remove_file("réponses.csv")
    assert "Boris Témoin (16)" in lost and desk.marking().student(ANNE).points == 1


def test_a_doubt_is_asked_and_answered(desk, exam):
    desk.add_file(exam.file(f"nom;{HEADER}", f"Témoin;{ANNE};26;75;A;11", f";{SPARE};80"))
    swapped, spare = desk.marking().doubts
    assert swapped.students == [(BORIS, "Boris Témoin"), (ANNE, "Anne Exemple")]
    assert (spare.code, spare.question.text("fr")) == (SPARE, f"Qui a traité la copie {SPARE}\xa0?")
    desk.type_answers(ANNE, {"Q1": "25"})
    desk.change(give={ANNE: BORIS, SPARE: CHLOE})
    assert [student.mark for student in as_graded(desk)][:3] == [None, 16, 4]
    assert desk.marking().doubts == []


def test_two_students_are_typed_on_one_photocopy(desk):
    desk.change(give={ANNE: ["Anne", "Boris"]})
    first, second, *_ = desk.marking().keys
    desk.type_answers(second, {"Q1": "25", "Q2": "75"})
    desk.type_answers(first, {"Q1": "25"})
    desk.decide(second, "Q5", 1)
    assert [student.points for student in as_graded(desk)][:2] == [1, 3]
    desk.change(undo=ANNE)
    assert desk.marking().student(ANNE).mark is None and desk.marking().problems


def test_the_next_step(desk, tmp_path_factory):
    assert exam_status(tmp_path_factory.mktemp("draft")).step == "compose"
    steps = [exam_status(desk.folder).step]
    for act in (
        lambda: (desk.folder / "sheets.pdf").write_bytes(b""),
        lambda: desk.type_answers(ANNE, {"Q1": "25"}),
        lambda: desk.decide(ANNE, "Q5", 1),
        lambda: pignon.grade_exam(desk.folder),
    ):
        act()
        steps.append(exam_status(desk.folder).step)
    assert steps == ["print", "answers", "decide", "give_back", "done"]
    status = exam_status(desk.folder)
    assert (status.copies, status.marked, status.mean) == (4, 1, 8)


def test_an_lms_student_gets_points_for_an_open_question_and_no_typing(desk, exam):
    desk.add_file(report(exam, attempt(WHEEL, cloze(2, 2, "0"))))
    assert desk.marking().student(ANNE).mark == 15
    assert desk.decide(ANNE, "Q5", 0.5).mark == 14
    assert desk.decide(ANNE, "Q5", None).mark == 15
    with pytest.raises(pignon.InputError, match="in an LMS"):
        desk.type_answers(ANNE, {"Q1": "25"})
