import csv

import openpyxl
import pytest

from pignon.cli.marking import print_summary
from pignon.reports import Reports, write_reports
from pignon_grader.analysis.class_statistics import histogram, question_statistics
from pignon_grader.marking.results import Results
from pignon_grader.storage.replaced import Replaced
from pignon_grader.wording.problems import Problems
from tests.exports.exams import tie_rod
from tests.reports.sample_results import student


def results_of(*students):
    return Results(students=list(students), problems=[])


def write(results, folder, problems=None):
    return write_reports(Reports(tie_rod(), results, problems or Problems()), folder, Replaced())


def page_of(record, results, problems):
    return Reports(record, results, problems)["report.html"].decode()


def rows_of(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream, delimiter=delimiter))


def test_marks_keep_the_rosters_order_and_an_absent_student_is_not_a_zero(tmp_path):
    students = student("Zoé", (1.5, 1, 0)), student("=1+1"), student("Al", (0, 0, 0)), student("")
    written = write(results_of(*students), tmp_path)
    assert [path.name for path in written] == ["marks.csv", "marks.xlsx", "report.html"]
    assert [row[1:] for row in rows_of(tmp_path / "marks.csv", ";")] == [
        ["Nom", "Note /20", "Points /4", "Q1 /1,5", "Q2 /2", "Q3 /0,5"],
        ["Zoé", "12,5", "2,5", "1,5", "1", "0"],
        ["'=1+1", "Abs", "", "", "", ""],
        ["Al", "0", "0", "0", "0", "0"],
    ]
    assert ';"12,5";' in (tmp_path / "marks.csv").read_text(
        encoding="utf-8"
    )  # whole in LibreOffice
    sheet = openpyxl.load_workbook(tmp_path / "marks.xlsx").active
    assert [cell.value for cell in sheet["C"][1:]] == [12.5, "Abs", 0]
    assert (sheet["B3"].value, sheet["B3"].data_type) == ("=1+1", "s")


def test_moodles_file_has_only_graded_students_whom_it_can_name(tmp_path):
    results = results_of(
        student("Zoé", (1.5, 1, 0), email="zoe@example.org"),
        student("Absent", email="absent@example.org"),
        student("Sans Adresse", (0, 0, 0)),
        student("Jumeau Un", (0, 0, 0), email="parents@example.org"),
        student("Jumeau Deux", (0, 0, 0), email="Parents@example.org"),
    )
    write(results, tmp_path, problems := Problems())
    _, (address, grade, comment) = rows_of(tmp_path / "moodle-gradebook.csv")
    assert (address, grade) == ("zoe@example.org", "12.5")
    assert comment.splitlines()[1] == "Q2\u00a0: 1/2 – Rayon &lt;b&gt; diamètre.<br>"
    [problem] = problems.notes.messages()
    assert problem.endswith("Sans Adresse, Jumeau Un, Jumeau Deux.")
    assert "Sans Adresse" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_id_numbers_serve_without_addresses_and_no_stale_file_stays(tmp_path):
    write(results_of(student("Zoé", (0, 0, 0), id="00123")), tmp_path)
    assert rows_of(tmp_path / "moodle-gradebook.csv")[1][:2] == ["00123", "0"]
    write(results_of(student("Zoé", id="00123")), tmp_path)
    assert not (tmp_path / "moodle-gradebook.csv").exists()


def test_success_and_discrimination():
    points = [(1.5, 2, 0.5), (1.5, 2, 0.5), (1.5, 0, 0.5), (0, 0, 0.5), (0, 0, 0.5), None]
    results = results_of(*(student("Sample", each) for each in points))
    first, _, third = question_statistics(tie_rod(), results)
    # Q1 is 1 1 1 0 0 and the rest 2 2 0 0 0, plus a constant: r = 1.6 / sqrt(1.2 * 4.8).
    assert (first.success, first.discrimination) == pytest.approx((0.6, 2 / 3))
    assert first.mistakes == [("Q1", "Rayon <b> diamètre.", 2)]
    assert (third.success, third.discrimination) == (1, None)


def test_an_answer_under_review_is_listed_and_is_no_failure():
    results = results_of(student("Zoé", (1.5, 0, 0)), student("Al", (0, 0, 0)))
    answer = results.students[1].answers["Q1"]
    answer.verdict, answer.typed = "review", "<script>"
    assert question_statistics(tie_rod(), results)[0].success == 1
    assert "<code>&lt;script&gt;</code>" in page_of(tie_rod(), results, Problems())


@pytest.mark.parametrize(("total", "bars"), [(20, 20), (100, 20), (10, 20), (7, 14), (0.3, 15)])
def test_the_histogram_spans_the_total(total, bars):
    found = histogram([0, total], total)
    assert (len(found), found[0].students, found[-1].students) == (bars, 1, 1)
    assert found[-1].high == pytest.approx(total)


@pytest.mark.parametrize(("lang", "heading"), [("fr", "Moyenne"), ("en", "Mean")])
def test_the_report_stands_alone_and_text_stays_text(lang, heading):
    record = tie_rod()
    record.lang = lang
    results = results_of(student("Zoé", (0, 2, 0.5)))
    problems = Problems()
    problems.add("unlisted_name", name="<b>")
    page = page_of(record, results, problems)
    assert heading in page
    assert "Rayon &lt;b&gt; diamètre." in page
    assert not any(text in page for text in ("<b>", "<script", "http", "src="))


def test_the_summary_is_short_for_a_large_class(capsys):
    results = results_of(*[student("Sample", (0, 2, 0.5))] * 5000, student("Absent"))
    results.problems += ["a \x1b[2J row"] * 500
    print_summary(tie_rod(), results, question_statistics(tie_rod(), results))
    printed = capsys.readouterr().out
    assert "5000 graded, 1 absent" in printed
    assert "Mean 12.50/20" in printed
    assert len(printed.splitlines()) < 25
    assert "\x1b" not in printed
