import pytest

from tests.grading.exam import ANNE, HEADER, verdicts


@pytest.fixture
def table(exam):
    return exam.file(HEADER, f"{ANNE};25;76,5;B;11,3")


def test_changes_are_remembered_and_the_record_is_untouched(exam, table):
    record = (exam.folder / "exam.json").read_bytes()
    assert exam.grade(table)[0]["Anne"]["mark"] == 8
    assert exam.grade(table, "--void", "q5")[0]["Anne"]["mark"] == 10
    assert exam.grade(table, "--points", "Q1=2,0")[0]["Anne"]["mark"] == 12
    assert exam.grade(table, "--tolerance", "Q4=3%")[0]["Anne"]["mark"] == 16
    anne = exam.grade(table)[0]["Anne"]
    assert (anne["points"], anne["max_points"]) == (4, 5)
    assert "review" not in verdicts(anne)
    assert (exam.folder / "exam.json").read_bytes() == record


def test_a_tolerance_replaces_a_widened_one(exam, table):
    assert verdicts(exam.grade(table)[0]["Anne"])[1] == "correct"
    assert verdicts(exam.grade(table, "--tolerance", "Q2=1%")[0]["Anne"])[1] == "wrong"


def test_rules_and_comments_in_the_file_are_kept(exam, table):
    lines = ["# Vu en conseil", "[points]", "q1 = 3", "[rules]", "total = 10", "round_to = 1"]
    changes = exam.file(*lines, 'rounding = "up"', name="changes.toml")
    exam.grade(table, "--void", "Q5", "--points", "Q1=2")
    assert exam.grade(table)[0]["Anne"]["mark"] == 6
    assert "# Vu en conseil" in changes.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--void Q9", "no question 'Q9'"),
        ("--void Q1,Q2,Q3,Q4,Q5", "no question would be worth"),
        ("--points Q1", "gives no value"),
        ("--points Q1=-1", "cannot be worth"),
        ("--points Q1=nan", "cannot be worth"),
        ("--points Q1=deux", "not a number"),
        ("--tolerance Q1=large", "not a tolerance"),
        ("--tolerance Q3=2%", "only a number or a formula"),
        ("--void Q1 missing.csv", "no such file"),
    ],
)
def test_a_refused_run_records_nothing(exam, table, flags, cause):
    assert cause in exam.refusal(table, *flags.split())
    assert not (exam.folder / "changes.toml").exists()


@pytest.mark.parametrize(
    ("line", "cause"),
    [("format = 3", "newer"), ('exam = "H3A4XA"', "another exam"), ("voids = []", "'void'")],
)
def test_a_bad_file_is_refused(exam, table, line, cause):
    exam.file(line, name="changes.toml")
    message = exam.refusal(table)
    assert "changes.toml" in message
    assert cause in message
