"""Swapped, photocopied and spare sheets."""

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from pignon_grader.grading.seating import Seating, checked_gifts
from pignon_grader.record import Student
from pignon_grader.submissions.submission import Submission
from pignon_grader.wording.messages import InputError
from pignon_grader.wording.problems import Problems
from tests.grading.exam import ANNE, BORIS, CHLOE, RIGHT, SPARE, STUDENTS, Exam, sample_record
from tests.support import run_json

HEADER = "code;nom;Q1;Q2;Q3;Q4"


def marks(exam, *arguments):
    """Each line's name, code and points, and the problems. Four answers are right in RIGHT."""
    results = run_json("grade", exam.folder, *arguments)
    exam.problems = "\n".join(results["problems"])
    return {
        (each["name"].split(" ")[0], each["code"]): each["points"]
        for each in results["students"]
        if each["status"] == "graded"
    }


def test_a_neighbours_sheet_is_given_remembered_and_taken_back(exam):
    table = exam.file(HEADER, f"{ANNE};Boris Témoin;{RIGHT[ANNE]}", f"{BORIS};Anne Exemple;ABS")
    assert marks(exam, table) == {("Anne", ANNE): 4}
    assert f"--give {ANNE}=" in exam.problems
    for arguments in ((table, "--give", f"{ANNE.lower()}=temoin"), (table,), ()):
        assert (marks(exam, *arguments), exam.problems) == ({("Boris", ANNE): 4}, "")
    gradebook = (exam.folder / "moodle-gradebook.csv").read_text(encoding="utf-8")
    assert "boris@example.org,16," in gradebook and "anne@" not in gradebook
    assert marks(exam, "--undo", ANNE) == {("Anne", ANNE): 4}
    assert marks(exam, "--give", f"{ANNE}=Boris") == {("Boris", ANNE): 4}
    assert marks(exam, "--give", f"{ANNE}=Anne") == {("Anne", ANNE): 4}
    assert "--give" not in exam.problems


@pytest.mark.parametrize("owners_row", [f"{BORIS};Boris Témoin;ABS", f"{BORIS};;", ""])
def test_a_grid_keeps_its_printed_names(exam, owners_row):
    table = exam.file(HEADER, f"{ANNE};Anne Exemple;{RIGHT[ANNE]}", owners_row)
    found = marks(exam, table, "--give", f"{ANNE}=boris@example.org")
    assert (found, exam.problems) == ({("Boris", ANNE): 4}, "")


def test_half_of_a_swap_leaves_a_copy_that_is_nobodys(exam):
    table = exam.file(HEADER, f"{ANNE};;{RIGHT[ANNE]}", f"{BORIS};;40")
    assert marks(exam, table, "--give", f"{ANNE}=Boris") == {("Boris", ANNE): 4, ("", BORIS): 1}
    assert f"--give {BORIS}=" in exam.problems
    found = marks(exam, "--give", f"{BORIS}=Anne")
    assert (found, exam.problems) == ({("Boris", ANNE): 4, ("Anne", BORIS): 1}, "")


def test_the_other_half_follows_from_its_row(exam):
    table = exam.file(HEADER, f"{ANNE};Boris Témoin;{RIGHT[ANNE]}", f"{BORIS};Anne Exemple;40")
    found = marks(exam, table, "--give", f"{ANNE}=Boris")
    assert (found, exam.problems) == ({("Boris", ANNE): 4, ("Anne", BORIS): 1}, "")


def test_three_sheets_go_round(exam):
    table = exam.file(HEADER, f"{ANNE};;25", f"{BORIS};;40;120", f"{CHLOE};;60;180;A")
    gifts = (f"--give={ANNE}=Boris", f"--give={BORIS}=Chloé", f"--give={CHLOE}=Anne")
    expected = {("Anne", CHLOE): 3, ("Boris", ANNE): 1, ("Chloé", BORIS): 2}
    assert (marks(exam, table, *gifts), exam.problems) == (expected, "")


@pytest.mark.parametrize("takers", [["Boris"], ["Anne", "Boris"]])
def test_two_students_on_a_photocopy_are_both_marked_and_decided_apart(exam, takers):
    table = exam.file(HEADER, f"{ANNE};Anne Exemple;{RIGHT[ANNE]}", f"{ANNE};TEMOIN;25;1;B;1")
    assert marks(exam, table) == {}
    assert "--give" in exam.problems
    found = marks(exam, table, *(f"--give={ANNE}={taker}" for taker in takers))
    assert (found, exam.problems) == ({("Anne", ANNE): 4, ("Boris", ANNE): 1}, "")
    rows = exam.review()
    assert [row["nom"] for row in rows] == ["Anne Exemple", "Boris Témoin"]
    exam.save_review([rows[0], rows[1] | {"points": "0,5"}])
    assert marks(exam) == {("Anne", ANNE): 4, ("Boris", ANNE): 1.5}


def test_a_photocopied_spare_is_given_to_each(exam):
    table = exam.file(HEADER, f"{SPARE};Anne Exemple;80", f"{SPARE};Boris Témoin;80;240")
    assert marks(exam, table) == {}
    assert f"--give {SPARE}=" in exam.problems and "Delete" not in exam.problems
    found = marks(exam, f"--give={SPARE}=Anne", f"--give={SPARE}=Boris")
    assert (found, exam.problems) == ({("Anne", SPARE): 1, ("Boris", SPARE): 2}, "")


def test_a_decision_made_before_a_copy_was_shared_is_pointed_out(exam):
    boris = f"{ANNE};Boris Témoin;25"
    marks(exam, exam.file(HEADER, boris))
    exam.decide(ANNE, "Q5", "1")
    marks(exam, exam.file(HEADER, boris, f"{ANNE};Anne Exemple;1"), "--give", f"{ANNE}=Boris")
    assert "before two students shared the copy. It is applied to Anne" in exam.problems
    marks(exam)
    assert exam.problems == ""


@pytest.mark.parametrize("cells", [{"nom": "Boris Témoin"}, {"code": BORIS}])
def test_a_decision_whose_name_and_code_disagree_is_a_problem_until_corrected(exam, cells):
    marks(exam, exam.file(HEADER, f"{ANNE};;25", f"{BORIS};;40"))
    exam.save_review([exam.review()[0] | {"points": "1"} | cells])
    for _ in range(2):
        marks(exam)
        assert "who gets the decision" in exam.problems
    exam.save_review([row | {"nom": ""} for row in exam.review()])
    marks(exam)
    assert exam.problems == ""


def test_a_decision_follows_its_copy(exam):
    marks(exam, exam.file(HEADER, f"{ANNE};;{RIGHT[ANNE]}"))
    exam.decide(ANNE, "Q5", "1")
    assert marks(exam, "--give", f"{ANNE}=Boris") == {("Boris", ANNE): 5}
    assert exam.problems == ""
    assert (marks(exam, "--undo", ANNE), exam.problems) == ({("Anne", ANNE): 5}, "")


def test_a_spare_with_part_of_a_name_goes_to_its_only_bearer(exam):
    assert marks(exam, exam.file(HEADER, f"{SPARE};TEMOIN;80")) == {("Boris", SPARE): 1}
    assert "a part of a name" in exam.problems


@pytest.mark.parametrize("name", ["", "Exemple", "Témoim Boris", "Inconnu"])
def test_a_spare_that_is_nobodys_is_a_problem_until_given(tmp_path, name):
    exam = Exam(tmp_path, students=[*STUDENTS[:2], Student(name="Dora Exemple"), Student()])
    table = exam.file(HEADER, f"{SPARE};{name};{RIGHT[SPARE]}")
    assert marks(exam, table) == {(name.split(" ")[0], SPARE): 4}
    assert f"--give {SPARE}=" in exam.problems
    assert (marks(exam, "--give", f"{SPARE}=Émile Nouveau"), exam.problems) == (
        {("Émile", SPARE): 4},
        "",
    )
    assert (marks(exam, "--give", f"{SPARE}={CHLOE}"), exam.problems) == ({("Dora", SPARE): 4}, "")


@pytest.mark.parametrize(
    ("gifts", "cause"),
    [
        (["XXXXXX=Boris"], "no copy has the code"),
        ([f"{ANNE}=Boris Témoim"], "Did you mean Boris Témoin"),
        ([f"{SPARE}=Boris Témoim"], "Did you mean Boris Témoin"),
        ([f"{ANNE}=Exemple"], "could be any of"),
        ([f"{ANNE}=Boris", f"{SPARE}=Boris"], "two copies"),
        ([ANNE], "gives no value"),
    ],
)
def test_a_gift_that_cannot_be_made_changes_nothing(tmp_path, gifts, cause):
    exam = Exam(tmp_path, students=[*STUDENTS[:2], Student(name="Dora Exemple"), Student()])
    table = exam.file(HEADER, f"{ANNE};;25")
    assert cause in exam.refusal(table, *(f"--give={gift}" for gift in gifts))
    assert not (tmp_path / "changes.toml").exists()


def test_an_id_does_not_overrule_a_brothers_name(exam):
    assert marks(exam, exam.file("ID;nom;Q1;Q2;Q3;Q4", "7;Victor Exemple;25")) == {}
    assert "is not in the class list" in exam.problems


NAMES = st.sampled_from(["", "Anne Exemple", "TEMOIN", "Chloé D'Essai", "Dora Nouvelle"])
ROWS = st.lists(
    st.tuples(st.sampled_from([*RIGHT, ""]), NAMES, st.booleans()), min_size=1, max_size=4
)
TAKERS = st.lists(st.sampled_from(["Anne", "Boris", "Chloé"]), min_size=1, max_size=2)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(ROWS, st.dictionaries(st.sampled_from(list(RIGHT)), TAKERS, max_size=3))
def test_every_row_is_marked_on_its_own_copy_or_reported(rows, gifts):
    record, problems = sample_record(), Problems()
    try:
        gifts = checked_gifts(gifts, record)
    except InputError:
        reject()
    handed_in = [
        Submission(
            source="a",
            row=number,
            student=Student(name=name),
            state="answered" if has_answers else "absent",
            origin="table",
            code=code,
        )
        for number, (code, name, has_answers) in enumerate(rows, 1)
    ]
    seats = Seating(record, handed_in, gifts, problems).seats
    assert [seat.student for seat in seats[:3]] == STUDENTS[:3]
    for row in (row for row in handed_in if row.state == "answered"):
        holders = [seat for seat in seats if any(each is row for each in seat.rows)]
        if holders:
            assert len(holders) == 1 and holders[0].code and row.code in ("", holders[0].code)
        else:
            assert any(f"row {row.row}: not marked" in line for line in problems.messages())
