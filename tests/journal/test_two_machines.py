"""Work done at school and at home all counts, and what was settled twice is asked about."""

import pytest

import pignon
from pignon.jobs.desk import Desk
from tests.grading.exam import ANNE, BORIS, CHLOE, HEADER, RIGHT, STUDENTS
from tests.journal.machines import copy_over, points, synchronise, twin_of
from tests.support import run, run_json

MERGES = pytest.mark.parametrize("merge", [copy_over, synchronise])


@pytest.fixture
def home(exam, tmp_path_factory):
    """Anne and Boris have 4 points each, and Q5 waits."""
    exam.grade(exam.file(HEADER, f"{ANNE};{RIGHT[ANNE]}", f"{BORIS};{RIGHT[BORIS]}"))
    return twin_of(exam, tmp_path_factory.mktemp("home"))


@MERGES
def test_both_machines_acts_count(exam, home, merge):
    Desk(exam.folder).decide(ANNE, "Q5", 1)
    Desk(exam.folder).change(points={"Q1": 2})
    Desk(home.folder).decide(BORIS, "Q5", 0.5)
    Desk(home.folder).type_answers(CHLOE, {"Q1": "60"})
    Desk(home.folder).change(void="Q4")
    merge(home.folder, exam.folder)
    assert points(exam.folder) == ({"Anne": 5, "Boris": 4.5, "Chloé": 2}, [])
    assert exam.grade()[1] == ""


def test_edits_that_only_a_conflicted_copy_holds_count(exam, home):
    exam.decide(ANNE, "Q5", "1")
    home.decide(BORIS, "Q5", "0,5")
    exam.file("[points]", "Q1 = 2", name="changes.toml")
    home.file('void = ["Q4"]', name="changes.toml")
    synchronise(home.folder, exam.folder)
    for _ in range(2):
        assert points(exam.folder) == ({"Anne": 5, "Boris": 4.5}, [])
    Desk(exam.folder).change(undo="Q4")  # the copy, which is still there, is not taken again
    assert points(exam.folder)[0] == {"Anne": 6, "Boris": 5.5}


def test_an_earlier_copy_of_a_running_apps_file_overwrites_nothing(exam, home):
    desk = Desk(exam.folder)
    desk.decide(ANNE, "Q5", 1)
    copy_over(exam.folder, home.folder)
    desk.decide(BORIS, "Q5", 1)
    copy_over(home.folder, exam.folder)
    assert points(exam.folder) == ({"Anne": 5, "Boris": 5}, [])


@MERGES
@pytest.mark.parametrize("chosen", [0.5, 1])
def test_a_disagreement_waits_until_it_is_settled(exam, home, merge, chosen):
    Desk(exam.folder).decide(BORIS, "Q5", 1)
    Desk(exam.folder).decide(ANNE, "Q5", 1)
    Desk(home.folder).decide(ANNE, "Q5", 0.5)
    merge(home.folder, exam.folder)
    for _ in range(2):
        results = run_json("grade", exam.folder)
        [matter] = results["to_settle"]
        assert (matter["kind"], matter["codes"]) == ("machines-disagree", [ANNE])
        assert [each["provisional"] for each in results["students"][:2]] == [True, False]
    [way] = [way["name"] for way in matter["ways"] if f" {chosen} out of 1" in way["text"]]
    assert f"--settle {matter['id']}={way}" in run("grade", exam.folder).stdout
    settled = {"Anne": 4 + chosen, "Boris": 5}, []
    assert points(exam.folder, settle={matter["id"]: way}) == settled
    merge(exam.folder, home.folder)
    assert points(home.folder) == settled
    pignon.exam_history(exam.folder, take_back=pignon.exam_history(exam.folder).acts[0].id)
    assert points(exam.folder)[1] == ["machines-disagree"]


def test_the_same_decision_on_both_is_no_matter_until_one_goes_back_on_it(exam, home):
    for each in (exam, home):
        Desk(each.folder).decide(ANNE, "Q5", 1)
    copy_over(home.folder, exam.folder)
    assert points(exam.folder) == ({"Anne": 5, "Boris": 4}, [])
    Desk(home.folder).decide(ANNE, "Q5", None)
    copy_over(home.folder, exam.folder)
    assert points(exam.folder)[1] == ["machines-disagree"]


def test_an_edit_that_arrives_as_the_file_itself_is_no_second_save(exam, home):
    exam.decide(ANNE, "Q5", "1")
    exam.grade()
    home.decide(ANNE, "Q5", "0")
    synchronise(exam.folder, home.folder)
    assert points(home.folder)[1] == ["machines-disagree"]


def test_a_line_can_be_written_again_in_the_other_machines_changes(exam, home):
    Desk(exam.folder).change(void="Q2")
    Desk(exam.folder).change(undo="Q2")
    Desk(home.folder).change(points={"Q1": 2})
    copy_over(home.folder, exam.folder)
    path = exam.folder / "changes.toml"
    path.write_bytes(path.read_bytes().replace(b"exam =", b'void = ["Q2"]\nexam ='))
    assert points(exam.folder) == ({"Anne": 4, "Boris": 4}, [])


def test_an_act_comes_after_what_its_writer_saw_whatever_the_clock_says(exam, home, monkeypatch):
    from pignon_grader.journal import entries

    class Behind(entries.datetime):
        @classmethod
        def now(cls):
            return cls(2001, 1, 1)

    Desk(exam.folder).decide(ANNE, "Q5", 1)
    copy_over(exam.folder, home.folder)
    monkeypatch.setattr(entries, "datetime", Behind)
    Desk(home.folder).decide(ANNE, "Q5", 0.25)
    copy_over(home.folder, exam.folder)
    assert points(exam.folder) == ({"Anne": 4.25, "Boris": 4}, [])
    assert pignon.exam_history(exam.folder).acts[0].time.startswith("2001")


def test_two_versions_of_one_table_are_asked_about(exam, home):
    exam.grade(exam.file(HEADER, f"{ANNE};25;;;", f"{BORIS};40;;;"))
    home.grade(home.file(HEADER, f"{ANNE};25;75;;", f"{BORIS};40;120;;"))
    copy_over(home.folder, exam.folder)
    [matter] = pignon.grade_exam(exam.folder).to_settle
    outcomes = []
    for way in ("earlier", "later"):
        outcomes.append(points(exam.folder, settle={matter.id: way}))
        pignon.exam_history(exam.folder, take_back=pignon.exam_history(exam.folder).acts[0].id)
        [matter] = pignon.grade_exam(exam.folder).to_settle
    assert sorted(marked["Anne"] for marked, left in outcomes if not left) == [1, 2]


def test_changes_that_together_leave_no_question_are_reported(exam, home):
    Desk(exam.folder).change(void="Q1,Q2,Q3")
    Desk(home.folder).change(void="Q4,Q5")
    copy_over(home.folder, exam.folder)
    assert "leave no question worth anything" in exam.grade()[1]
    assert exam.grade("--void", "Q5")[1] == "" and points(exam.folder)[0]["Anne"] == 4


def made_with(folder, *late):
    names = [student.name for student in STUDENTS[:2]]
    return pignon.make_exam("screw-nut", out=folder, roster=[*names, *late], seed=1, engine="none")


@MERGES
def test_a_late_student_outlives_an_older_record(tmp_path, merge):
    school, home = tmp_path / "school", tmp_path / "home"
    code = made_with(school).record.copies[0].code
    Desk(school).set_absent(code, False)
    copy_over(school, home)
    [late] = made_with(school, "Zoé Tardive").added
    if merge is copy_over:
        copy_over(home, school)
    else:
        synchronise(school, school := home)
    [matter] = pignon.grade_exam(school).to_settle
    assert (matter.kind, matter.codes) == ("second-record", [late.code])
    assert "only the other has Zoé Tardive" in matter.text
    graded = pignon.grade_exam(school, settle={matter.id: "other"})
    assert (graded.to_settle, graded.students[-1].name) == ([], "Zoé Tardive")


def test_a_second_record_is_a_matter_only_if_it_differs_and_until_it_is_dismissed(exam, home):
    record = (exam.folder / "exam.json").read_bytes()
    (exam.folder / "exam-MAISON.json").write_bytes(record + b"\n")
    assert points(exam.folder)[1] == []
    (exam.folder / "exam-MAISON.json").write_bytes(record.replace(b"Exemple", b"Modele"))
    [matter] = pignon.grade_exam(exam.folder).to_settle
    assert points(exam.folder, settle={matter.id: "keep"})[1] == points(exam.folder)[1] == []
    assert (exam.folder / "exam.json").read_bytes() == record


def test_two_ways_out_of_one_matter_disagree_and_lose_no_table(exam, home, tmp_path_factory):
    for each, answers in ((exam, "25;;;"), (home, "25;75;;")):
        table = tmp_path_factory.mktemp("downloads") / "notes.csv"  # each machine has its own path
        table.write_text(f"{HEADER}\n{ANNE};{answers}\n")
        each.grade(table)
    copy_over(home.folder, exam.folder)
    copy_over(exam.folder, home.folder)
    [matter] = pignon.grade_exam(exam.folder).to_settle
    marks = [
        points(e.folder, settle={matter.id: way}) for e, way in ((exam, "later"), (home, "earlier"))
    ]
    assert sorted(marked["Anne"] for marked, left in marks if not left) == [1, 2]
    copy_over(home.folder, exam.folder)
    marked, matters = points(exam.folder)
    assert marked["Anne"] in (1, 2) and matters == ["machines-disagree"]


def test_records_that_each_machine_has_kept_are_asked_about_again(tmp_path):
    school, home = tmp_path / "school", tmp_path / "home"
    Desk(school).set_absent(made_with(school).record.copies[0].code, False)
    copy_over(school, home)
    made_with(school, "Zoé Tardive"), made_with(home, "Yves Tardif")
    copy_over(school / "journal", home / "journal")
    copy_over(home / "journal", school / "journal")
    for folder in (school, home):
        assert points(folder, settle={pignon.grade_exam(folder).to_settle[0].id: "keep"})[1] == []
    copy_over(home, school)
    [matter] = pignon.grade_exam(school).to_settle
    assert points(school, settle={matter.id: "other"})[1] == []
    assert pignon.grade_exam(school).students[-1].name == "Zoé Tardive"


def test_a_gift_to_a_student_whom_an_older_record_lacks_leaves_the_folder_open(tmp_path):
    code = made_with(tmp_path).record.copies[0].code
    Desk(tmp_path).type_answers(code, {"Q1": "1"})
    older = (tmp_path / "exam.json").read_bytes()
    made_with(tmp_path, "Zoé Tardive")
    Desk(tmp_path).change(give={code: "Zoé Tardive"})
    (tmp_path / "exam.json").write_bytes(older)
    [matter] = pignon.grade_exam(tmp_path).to_settle
    assert list(points(tmp_path, settle={matter.id: "other"})[0]) == ["Zoé"]


def test_an_absence_noted_while_the_other_machine_types_is_told(exam, home):
    Desk(exam.folder).set_absent(CHLOE, True)
    Desk(home.folder).type_answers(CHLOE, {"Q1": "60"})
    copy_over(home.folder, exam.folder)
    assert points(exam.folder) == ({"Anne": 4, "Boris": 4}, ["absent-yet-answered"])
