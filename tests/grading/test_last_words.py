"""Exemptions, bonuses, comments, and students with no mark.

In `exam`, Q2 is three times Q1, Q5 is open, and each of five questions is worth a point.
"""

import csv
import io
import shutil

import pytest

import pignon
from pignon.jobs.desk import Desk
from pignon.jobs.status import exam_status
from pignon_grader.gradebooks import has_teachers_words
from pignon_grader.journal.facts import Confirmation, Page, Reading
from pignon_grader.record import Question, Step
from pignon_grader.record.record_file import load_record, save_record
from tests.grading.exam import ANNE, BORIS, HEADER, RIGHT, SPARE, Exam, sample_record, verdicts
from tests.grading.room import CODE, work_of
from tests.journal.machines import synchronise, twin_of
from tests.reports.test_gradebooks import CANVAS
from tests.support import DATA

# Anne has 30 for 25, and goes on from it: 3 points out of 5. Boris has 4.
ROWS = HEADER, f"{ANNE};30;90;A;11", f"{BORIS};{RIGHT[BORIS]}"


def made_without(folder, code, *labels):
    record = load_record(folder)
    next(copy for copy in record.copies if copy.code == code).exempt = list(labels)
    save_record(record, folder)


def table(path):
    text = path.read_text("utf-8-sig")
    return list(csv.reader(io.StringIO(text), delimiter=";" if ";" in text[:20] else ","))


def test_an_exemption_rescales_one_mark_is_kept_and_can_be_undone(exam):
    students, problems = exam.grade(exam.file(*ROWS), "--exempt", "Anne Exemple=Q1,q5")
    anne = students["Anne"]
    assert (anne["points"], anne["max_points"], anne["mark"], problems) == (3, 3, 20, "")
    assert (anne["exempt"], anne["provisional"]) == (["Q1", "Q5"], False)
    assert verdicts(anne)[1] == "carried"
    assert (students["Boris"]["mark"], students["Boris"]["provisional"]) == (16, True)
    assert [(row["code"], row["question"]) for row in exam.review()] == [(BORIS, "Q5")]
    assert table(exam.folder / "marks.csv")[1][2:9] == ["20", "3", "", "1", "1", "1", ""]
    first = pignon.grade_exam(exam.folder).questions[0]
    assert (first.success, first.verdicts) == (1, {"correct": 1})
    assert exam.grade("--undo", f"exempt:{ANNE}=Q1")[0]["Anne"]["mark"] == 15
    assert exam.grade("--undo", "exempt:Exemple")[0]["Anne"]["mark"] == 12


@pytest.mark.parametrize(("second", "verdict"), [("75", "correct"), ("90", "wrong")])
def test_later_answers_are_marked_from_the_value_that_the_sheet_stated(exam, second, verdict):
    made_without(exam.folder, ANNE, "Q1", "Q5")
    anne = exam.grade(exam.file(HEADER, f"{ANNE};30;{second};A;11"))[0]["Anne"]
    assert (verdicts(anne)[:2], anne["answers"]["Q1"]["typed"]) == (["blank", verdict], "")
    assert (anne["max_points"], anne["unprinted"]) == (3, ["Q1", "Q5"])
    assert "was made without Q1" in exam.refusal("--undo", "exempt:Anne=Q1")


def test_a_student_keeps_their_exemptions_and_bonus_on_a_spare_copy(exam):
    made_without(exam.folder, ANNE, "Q1")
    exam.grade("--bonus", "Anne=1", "--exempt", "Anne=Q5")
    students, _ = exam.grade(exam.file(HEADER, f"{SPARE};70;210;A;41"), "--give", f"{SPARE}=Anne")
    anne = students["Anne"]  # Q2 carries, Q3 is wrong and Q4 right
    assert (anne["code"], anne["unprinted"], anne["mark"]) == (SPARE, [], 14.33)
    assert students[ANNE]["bonus"] == 0


def test_an_exempt_reading_is_only_confirmed_if_another_answer_may_follow_from_it(exam):
    def reading(text, is_sure):
        return Reading(text=text, confidence=1, is_sure=is_sure, regions=[(20, 40, 60, 10)])

    readings = {"Q1": reading("80", False), "Q2": reading("90", True), "Q4": reading("1", False)}
    page = Page(id="p", file="a.pdf", page=1, status="placed", code=ANNE, readings=readings)
    desk = Desk(exam.folder)
    with desk.acting() as marking:
        seen = Confirmation(code=ANNE, label="Q2", text="90", page="p")
        desk.write(marking, [*marking.scans.filing([page]), marking.journal.stating(seen)])
    desk.adjust(ANNE, exempt="Q1,Q3,Q4,Q5")
    assert (desk.marking().to_confirm, desk.marking().to_decide) == ({(0, "Q1")}, set())
    with desk.acting() as marking:
        seen = Confirmation(code=ANNE, label="Q1", text="30", page="p")
        desk.write(marking, [marking.journal.stating(seen)])
    assert (desk.marking().students[0].mark, desk.marking().waiting_for) == (20, [])


def test_a_shorter_answer_sheet_lacks_nothing_and_can_be_untouched(room):
    for name in ("Anne", "Boris"):
        made_without(room.folder, CODE[name], "Q5", "Q6", "Q7", "Q8")
    pages = [
        Page(
            id=name,
            file="a.pdf",
            page=1,
            status="placed",
            code=CODE[name],
            readings={
                f"Q{n}": Reading(text=text, confidence=1, is_sure=True, regions=[])
                for n, text in enumerate(cells, 1)
            },
        )
        for name, cells in (("Anne", work_of("Anne")[:4]), ("Boris", [""] * 4))
    ]
    with room.desk.acting() as marking:
        room.desk.write(marking, marking.scans.filing(pages))
    assert (room.marks, room.matters) == ({"Anne": 8}, [("untouched-sheet", "absent", "blank")])
    room.desk.adjust(CODE["Boris"], status="excused")
    assert (room.matters, room.provisional) == ([], set())


def test_swapped_sheets_leave_each_student_the_questions_of_their_statement(room):
    made_without(room.folder, CODE["Anne"], "Q1", "Q2")
    room.table(Anne=work_of("Boris", 6), Boris=["", "", *work_of("Anne")[2:]])
    room.settle(room.matters[0][1])
    assert (room.marks, room.matters) == ({"Anne": 8, "Boris": 6}, [])


@pytest.mark.parametrize(("bonus", "mark"), [("1,25", 13.25), ("-2", 10), ("20", 20), ("-20", 0)])
def test_a_bonus_is_added_to_the_rounded_mark_within_the_scale(exam, bonus, mark):
    Desk(exam.folder).change(rules={"round_to": 1})
    assert exam.grade(exam.file(*ROWS), "--bonus", f"Anne={bonus}")[0]["Anne"]["mark"] == mark
    Desk(exam.folder).change(rules={"total": 40})
    assert exam.grade()[0]["Anne"]["mark"] == 2 * mark


@pytest.mark.parametrize(
    ("option", "value", "told"),
    [
        ("--bonus", "Anne=20.01", "from -20 to 20"),
        ("--bonus", "Anne=-20.01", "from -20 to 20"),
        ("--bonus", "Anne=nan", "from -20 to 20"),
        ("--exempt", "Anne=Q1,Q2,Q3,Q4,Q5", "no question left"),
        ("--exempt", "Anne=Q6", "Q6"),
        ("--exempt", "Zoé=Q1", "neither a student"),
        ("--status", "Anne=ill", "not a status"),
        ("--undo", "bonus:Anne", "nothing to undo"),
        ("--undo", "exempt:Anne", "nothing to undo"),
        ("--levels", "50,50,75", "three rising"),
    ],
)
def test_a_refused_word_stores_nothing(exam, option, value, told):
    assert told in exam.refusal(exam.file(*ROWS), "--comment", "Boris=Bien", option, value)
    assert pignon.exam_history(exam.folder).acts == []


@pytest.mark.parametrize(("status", "cell"), [("ungraded", "N.Not"), ("excused", "Disp")])
def test_a_student_with_no_mark_is_in_no_mean_and_keeps_their_decisions(exam, status, cell):
    exam.grade(exam.file(*ROWS))
    Desk(exam.folder).decide(ANNE, "Q5", 1)
    anne = exam.grade("--status", f"Anne={status}")[0]["Anne"]
    assert (anne["status"], anne["mark"], anne["skills"]) == (status, None, {})
    assert [row[2] for row in table(exam.folder / "marks.csv")[1:]] == [cell, "16", "Abs"]
    assert [row[0] for row in table(exam.folder / "moodle-gradebook.csv")[1:]] == [
        "boris@example.org"
    ]
    assert "Excluded" in exam.notes
    assert not anne["provisional"]
    assert exam_status(exam.folder).mean == 16
    assert exam.grade("--undo", "status:Anne")[0]["Anne"]["mark"] == 16


def test_gradebooks_get_the_bonus_the_comment_and_the_excuse(exam):
    words = "--bonus", "Anne=-1", "--comment", "Anne==1+1 <b>Soigné</b>", "--status"
    canvas = CANVAS.replace("Zoé", "Anne").replace("Bob", "Boris").replace("00123", "007")
    gradebook = exam.file(canvas, name="canvas.csv")
    exam.grade(exam.file(*ROWS), *words, "Boris=excused", "--fill", gradebook, "--column", "41")
    assert [row[-1] for row in table(exam.folder / "canvas-filled.csv")[3:5]] == ["5.5", "EX"]
    _, grade, comment = table(exam.folder / "moodle-gradebook.csv")[1]
    assert grade == "11"
    assert "Malus de 1" in comment
    assert "=1+1 &lt;b&gt;Soigné" in comment
    assert not has_teachers_words(comment)
    assert table(exam.folder / "marks.csv")[1][9:11] == ["-1", "'=1+1 <b>Soigné</b>"]


def test_two_machines_add_up_their_exemptions_and_dispute_a_bonus(exam, tmp_path_factory):
    exam.grade(exam.file(*ROWS))
    home = twin_of(exam, tmp_path_factory.mktemp("home"))
    exam.grade("--exempt", "Anne=Q1", "--bonus", "Boris=1")
    home.grade("--exempt", "Anne=Q5", "--bonus", "Boris=2")
    synchronise(home.folder, exam.folder)
    graded = pignon.grade_exam(exam.folder)
    [matter] = graded.to_settle
    assert (graded.students[0].mark, matter.codes) == (20, [BORIS])
    [way] = (way for way in matter.ways if "bonus of 1 out of 20" in way.text)
    assert exam.grade("--settle", f"{matter.id}={way.name}")[0]["Boris"]["mark"] == 17


def test_the_stored_words_still_apply(tmp_path):
    folder = shutil.copytree(DATA / "last-words-2", tmp_path / "exam")
    anne, boris, chloe, _ = pignon.grade_exam(folder).students
    assert (anne.mark, anne.exempt, anne.comment) == (14, ["Q5"], "Soigné.")
    assert (boris.status, chloe.status, set(anne.levels.values())) == (
        "ungraded",
        "excused",
        {2, 4},
    )


def test_a_conclusion_counts_without_a_value_that_is_exempt_or_marked_by_hand(tmp_path):
    record = sample_record()
    record.exercises[0].questions[2].rests_on = ["L"]
    exam = Exam(tmp_path)
    save_record(record, tmp_path)
    rows = exam.file(HEADER, f"{ANNE};25;;A;11", f"{BORIS};40;;B;21")
    assert [verdicts(each)[2] for each in exam.grade(rows)[0].values()][:2] == ["wrong"] * 2
    Desk(tmp_path).decide(BORIS, "Q2", 0.5)
    students, _ = exam.grade("--exempt", "Anne=Q2")
    assert [verdicts(each)[2] for each in students.values()][:2] == ["correct"] * 2


def test_a_value_that_another_question_still_finds_is_not_stated_so_it_carries(tmp_path):
    record = sample_record()
    wheel = record.exercises[0]  # Q2 (L) is off, but an open Q3 finds L, and Q4 is twice L
    wheel.steps.append(Step(symbol="M", unit="mm", name="", laws=[], formula="2*L"))
    wheel.questions[2:] = [
        Question(label="Q3", symbol="proof", kind="open", points=1, working=["L"]),
        Question(label="Q4", symbol="M", kind="number", points=1, unit="mm"),
    ]
    wheel.variants[0].values["M"] = 150
    record.exercises, record.copies = [wheel], record.copies[:1]
    record.copies[0].variants, wheel.variants = [0], wheel.variants[:1]
    for exempt, verdict in ((["Q2"], "carried"), (["Q2", "Q3"], "wrong")):
        record.copies[0].exempt = exempt
        save_record(record, tmp_path)
        answers = Desk(tmp_path).type_answers(ANNE, {"Q1": "31", "Q4": "186"}).answers
        assert answers["Q4"].verdict == verdict


def test_an_exemption_or_a_bonus_makes_no_matter_of_the_score_that_moodle_holds(tmp_path):
    """Léa lost one point out of 14, and Moodle has 92.86 % for her. Inès lost none."""
    folder = shutil.copytree(DATA / "moodle-homework", tmp_path / "homework")
    before = pignon.grade_exam(folder, folder / "scorm_interactions.txt")
    lea = before.students[0]
    lost = [label for label, each in lea.answers.items() if each.points < each.max_points]
    after = pignon.grade_exam(folder, exempt={lea.email: lost}, bonus={"Inès": -1})
    assert [each.id for each in after.to_settle] == [each.id for each in before.to_settle]
    grades = {row[0].partition("@")[0]: row[1] for row in table(folder / "moodle-gradebook.csv")}
    assert (after.students[0].mark, grades["lea"], grades["ines"]) == (20, "100", "95")
