"""Homework as a SCORM package: from the export, through a player, to the marks."""

import pytest

from pignon_grader.record import Student
from pignon_grader.record.record_file import save_record
from tests.exports.exams import tie_rod
from tests.site.mock_scorm import Course
from tests.site.visits import answer, card, enter, text_of
from tests.support import run, run_json

pytestmark = pytest.mark.chromium

# The keys are 10 MPa for Chloé, and 2.5 MPa for both Borises; then option B.
CLASS = [
    Student(name="D’ESSAI Chloé"),
    Student(name="Boris Témoin", email="btemoin@example.org"),
    Student(name="Boris Témoin", id="btemoin2"),
]
CHLOE = ("s3", "Chloe D'Essai")


@pytest.fixture
def course(browser, tmp_path):
    record = tie_rod()
    for copy, student in zip(record.copies, CLASS, strict=True):
        copy.student = student
    save_record(record, tmp_path)
    result = run("export", "scorm", tmp_path)
    assert result.exit_code == 0 and "contains the answers" in result.stderr
    return Course(browser, tmp_path / "homework.zip")


def test_each_student_gets_their_own_sheet_and_the_package_names_nobody(course):
    codes = []
    guest = ("guest", "Дарья Гостья")
    for who in (CHLOE, ("btemoin", "Boris Témoin"), ("btemoin2", "Boris Témoin"), guest, guest):
        frame = course.visit(*who)
        assert not frame.locator("#code").is_visible() and not frame.locator("#back").is_visible()
        codes.append(text_of(frame.locator("#caption")).split()[-1])
        assert "cmi.core.score.raw" not in course.leave()  # a mere visit is no zero
    assert codes[:3] == ["A3AAAA", "C3CCCC", "F3FFFF"] and codes[3] == codes[4]
    assert not any(word in course.html.lower() for word in ("chlo", "moin@", "boris"))


def test_work_comes_back_elsewhere_and_the_score_and_answers_reach_the_teacher(course, tmp_path):
    assert "1,5" in answer(course.visit(*CHLOE), "Q1", "10 MPa")
    kept = course.leave()
    assert (kept["cmi.core.score.raw"], kept["cmi.core.lesson_status"]) == ("75", "incomplete")
    frame = course.visit(*CHLOE)
    assert card(frame, "Q1").locator("input").input_value() == "10 MPa"
    assert "1,5" in text_of(card(frame, "Q1").get_by_role("status"))
    enter(frame, "Q3", "B")  # and never checked
    assert course.leave()["cmi.core.score.raw"] == "100"
    enter(course.visit("btemoin", "Boris Témoin"), "Q1", odd := """<1 "a" & l'arbre\\""")
    assert course.leave()["cmi.core.score.raw"] == "0"
    course.visit("btemoin2", "Boris Témoin")
    course.leave()
    for with_ids in (False, True):
        results = run_json("grade", tmp_path, course.report(tmp_path / "report.txt", with_ids))
        assert [student["mark"] for student in results["students"][:3]] == [20, 0, None]
        assert results["students"][1]["answers"]["Q1"]["typed"] == odd
        assert "Paule" not in str(results)


def test_an_answer_copied_from_the_solution_is_not_handed_in(course):
    frame = course.visit(*CHLOE)
    enter(frame, "Q1", "7")
    while (button := card(frame, "Q1").locator(".help")).is_visible():
        button.click()
    answer(frame, "Q1", "10")
    course.leave()
    enter(course.visit(*CHLOE), "Q3", "B")
    kept = course.leave()
    assert (kept["cmi.interactions.0.student_response"], kept["cmi.core.score.raw"]) == ("7", "25")


def test_a_student_is_told_when_the_lms_has_not_saved(course):
    frame = course.visit(*CHLOE)
    course.page.evaluate("isOffline = true")
    enter(frame, "Q1", "1" * 300)
    frame.wait_for_selector("#no-storage")
    course.page.evaluate("isOffline = false")
    enter(frame, "Q3", "B")
    frame.wait_for_selector("#no-storage", state="hidden")
    kept = course.leave()
    assert kept["cmi.interactions.0.student_response"] == "1" * 249 + "[...]"
    assert [kept[f"cmi.interactions.3.{field}"] for field in ("id", "student_response")] == [
        "code",
        "A3AAAA",
    ]
    assert kept["cmi.core.score.raw"] == "25"


def test_an_older_tab_cannot_undo_a_newer_one(course):
    older = course.visit(*CHLOE)
    course.visit(*CHLOE, context=course.page.context)
    older.get_by_text("dans un autre onglet").wait_for()
    assert older.evaluate("document.getElementById('work').inert")
    course.leave()


def test_outside_an_lms_the_page_asks_for_a_code(course, visit, tmp_path):
    (tmp_path / "index.html").write_text(course.html, encoding="utf-8")
    assert visit(tmp_path / "index.html").locator("#code").is_visible()


def test_foreign_and_incomplete_reports_are_refused(course, tmp_path):
    enter(course.visit(*CHLOE), "Q1", "10")
    course.leave()
    report = course.report(tmp_path / "report.txt")
    text = report.read_text(encoding="utf-8")
    basic = "\n".join("\t".join(line.split("\t")[:7]) for line in text.splitlines())
    for content, cause in (
        (text.replace("A3AAAA", "J7W4NW"), "another exam"),
        (basic, "Interactions report"),
        (text[:-9], "ends in the middle"),
    ):
        report.write_text(content, encoding="utf-8")
        result = run("grade", tmp_path, report)
        assert (result.exit_code, cause in result.stderr) == (2, True), result.output
