"""A `<`, from an author or a student, costs no more than what Moodle's download cuts off."""

import re

import pytest

from pignon.exports import cloze
from pignon.exports.moodle import moodle_bank
from pignon_grader.record import Question
from pignon_grader.record.record_file import save_record
from tests.exports.exams import tie_rod
from tests.exports.mock_moodle import import_bank, write_responses
from tests.support import run, run_json


def two_exercises(**texts):
    """Q1 sigma, Q2 S, Q3 a choice; then Q4 and Q6, on a second tie rod."""
    record = tie_rod(**texts)
    record.exercises[0].questions[1] = Question(
        label="Q2", symbol="S", kind="number", points=1, unit="mm2"
    )
    second = tie_rod().exercises[0]
    second.title = "Second tirant"
    for number, question in enumerate(second.questions, 4):
        question.label = f"Q{number}"
    record.exercises.append(second)
    for copy in record.copies:
        copy.variants *= 2
    return record


def sit(folder, record, typed, suffix=".csv"):
    """One student draws the 20 mm bars, whose keys are 2.5 MPa and 400 mm²."""
    save_record(record, folder)
    first, second = import_bank(moodle_bank(record, free_text=False).content).values()
    answers = [(first[1], typed), (second[1], ["2,5", "Oui"])]
    attempt = ("A3AAAA", "Sample", "a@example.org", answers)
    return write_responses(folder / f"responses{suffix}", [attempt])


def graded(folder, report):
    results = run_json("grade", folder, report)
    answers = results["students"][0]["answers"]
    verdicts = [answers[label]["verdict"] for label in ("Q1", "Q2", "Q3", "Q4", "Q6")]
    return " ".join(verdicts), " ".join(results["problems"]), answers


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (["<1", "400", "Oui"], "review review review"),
        (["2,5", "4<00", "Oui"], "correct review review"),
        (["2,5", "400", "<"], "correct correct review"),
        (["<3", ">400", "Oui"], "review review correct"),
    ],
)
def test_a_students_cut_answers_go_to_review_with_the_cause(tmp_path, typed, expected):
    verdicts, problems, answers = graded(tmp_path, sit(tmp_path, two_exercises(), typed))
    assert verdicts == f"{expected} correct correct"
    assert "at a < sign" in problems and "HTML" in problems and "edited" not in problems
    lost = [answer for answer in answers.values() if answer["verdict"] == "review"]
    assert all("<" in answer["feedback"] and answer["max_points"] for answer in lost)


def test_a_blank_last_answer_and_a_spaced_sign_are_not_cuts(tmp_path):
    verdicts, problems, _ = graded(tmp_path, sit(tmp_path, two_exercises(), ["< 3", "400", ""]))
    assert (verdicts.split()[1:], problems) == (["correct", "blank", "correct", "correct"], "")


def test_the_html_download_keeps_everything(tmp_path):
    report = sit(tmp_path, two_exercises(), ["<1", "400", "Oui"], ".html")
    verdicts, problems, answers = graded(tmp_path, report)
    assert (verdicts.split()[1:], problems, answers["Q1"]["typed"]) == (["correct"] * 4, "", "<1")


@pytest.mark.parametrize("attempt", ["best", "first", "last"])
def test_the_html_download_mends_a_cut_one_and_ends_its_warning(tmp_path, attempt):
    reports = [sit(tmp_path, two_exercises(), ["2,5", "<", "Oui"], it) for it in (".csv", ".html")]
    results = run_json("grade", tmp_path, *reports, "--attempt", attempt)
    assert results["problems"] == [] and results["students"][0]["answers"]["Q3"]["points"] == 0.5


@pytest.mark.parametrize(
    "texts",
    [{"text": "Il faut $a<F/F*a$, a <\u00a030 et a<"}, {"options": ("<3 MPa", "plus")}],
)
def test_an_authors_sign_cuts_nothing(tmp_path, texts):
    choice = "B" if "options" in texts else "Oui"
    report = sit(tmp_path, two_exercises(**texts), ["2,5", "400", choice])
    assert graded(tmp_path, report)[:2] == (" ".join(["correct"] * 5), "")


@pytest.fixture
def earlier_export(monkeypatch):
    """Quizzes exported before the sign was spaced are still in Moodle."""
    monkeypatch.setattr(cloze, "whole_in_reports", lambda html: html)


def test_a_variant_is_told_by_the_data_that_an_earlier_export_kept(tmp_path, earlier_export):
    record = two_exercises()
    record.exercises[0].items[0].prompt = "A-t-on moins de <3 MPa ?"
    report = sit(tmp_path, record, ["2,5", "400", "Oui"])
    assert not re.search(r"PGN-\w+-1-", report.read_text(encoding="utf-8"))
    verdicts, problems, _ = graded(tmp_path, report)
    assert verdicts == " ".join(["correct"] * 5) and "deduced" in problems


def test_an_exercise_whose_variant_is_lost_goes_to_review_alone(tmp_path, earlier_export):
    report = sit(tmp_path, two_exercises(text="Il faut a <30 mm."), ["2,5", "400", "Oui"])
    verdicts, problems, answers = graded(tmp_path, report)
    assert verdicts == "review review review correct correct"
    assert (answers["Q2"]["typed"], answers["Q2"]["max_points"]) == ("400", 1)
    assert "variant is unknown" in problems


def test_a_report_with_no_variant_left_is_refused_with_the_cause(tmp_path, earlier_export):
    record = two_exercises(text="Il faut a <30 mm.")
    record.exercises[1].text = record.exercises[0].text
    result = run("grade", tmp_path, sit(tmp_path, record, ["2,5", "400", "Oui"]))
    assert result.exit_code == 2 and "at a < sign" in result.stderr and "HTML" in result.stderr
