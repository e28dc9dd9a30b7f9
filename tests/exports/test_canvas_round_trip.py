"""Student Analyses written by Canvas's own rules, from the exported items."""

import csv
import html
import re

import pytest

from pignon_grader.record.record_file import save_record
from tests.exports.exams import tie_rod
from tests.exports.test_qti import fields, imported, text_of
from tests.support import run, run_json

# The marks that group thousands and start decimals, by the student's interface.
LOCALES = {"en": (",", "."), "de": (".", ","), "fr": ("\u00a0", ","), "de-CH": ("'", ".")}


def stored(number, locale):
    """A numerical box is rewritten: four decimals at most, and grouped in the student's locale."""
    whole, _, decimals = f"{number:,.4f}".rstrip("0").partition(".")
    group, point = LOCALES[locale]
    return whole.replace(",", group) + (point + decimals if decimals else "")


def answered(item, answer, locale):
    """The pair of cells: what Canvas stored, and the points that it gave."""
    kind, points = fields(item)
    if kind != "numerical_question":
        return [answer, "0.0"]
    low, high = (float(item.findtext(f".//{{*}}{bound}")) for bound in ("vargte", "varlte"))
    return [stored(answer, locale), points if low <= answer <= high else "0.0"]


def analysis(path, items, answers, locale="en", name="Sample A3AAAA"):
    header = ["name", "id", "section", "section_id", "submitted"]
    row = [name, ord(name[-1]), "A", 1, "2026-09-25 08:30:00 UTC"]
    for number, (item, answer) in enumerate(zip(items, ["", *answers], strict=True), 501):
        text = html.unescape(re.sub("<[^>]*>", "", text_of(item)))
        header += [f"{number}: {text}", fields(item)[1]]
        row += answered(item, answer, locale)
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows([[*header, "score"], [*row, "0"]])
    return path


def bar(folder, force, lang="fr"):
    """A 10 mm bar, whose section is asked too: 100 mm², and the force over that."""
    record = tie_rod()
    record.lang = lang
    [exercise] = record.exercises
    exercise.variants[0].values |= {"F": force, "sigma": force / 100}
    exercise.questions[1].kind, exercise.questions[1].symbol = "number", "S"
    exercise.questions[1].unit = "mm2"
    save_record(record, folder)
    return record


def verdicts(folder, report):
    results = run_json("grade", folder, report)
    assert results["problems"] == []
    return [answer["verdict"] for answer in results["students"][0]["answers"].values()]


@pytest.mark.parametrize("lang", ["fr", "en"])
@pytest.mark.parametrize("locale", LOCALES)
@pytest.mark.parametrize("key", [999, 1000, 14167, 14.167, 14167.3, 999_999, 1_200_000, 0.125])
def test_a_faultless_student_in_any_interface(tmp_path, lang, locale, key):
    items = imported(bar(tmp_path, 100 * key, lang))[1][0]
    report = analysis(tmp_path / "a.csv", items, [key, 100, "Oui"], locale)
    assert verdicts(tmp_path, report) == ["correct"] * 3


@pytest.mark.parametrize("locale", LOCALES)
def test_a_grouped_number_carries(tmp_path, locale):
    items = imported(bar(tmp_path, 1_416_700))[1][0]
    report = analysis(tmp_path / "a.csv", items, [7084, 200, "Oui"], locale)
    assert verdicts(tmp_path, report) == ["carried", "wrong", "correct"]


@pytest.mark.parametrize("locale", LOCALES)
def test_a_slip_of_a_thousand_stays_wrong_where_the_students_other_numbers_tell(tmp_path, locale):
    items = imported(bar(tmp_path, 1_416_700))[1][0]
    report = analysis(tmp_path / "a.csv", items, [14.167, 100.5, "Oui"], locale)
    assert verdicts(tmp_path, report) == ["wrong", "correct", "correct"]


def test_an_essay_is_read_as_it_was_typed(tmp_path):
    items = imported(bar(tmp_path, 1_416_700), free_text=True)[1][0]
    report = analysis(tmp_path / "a.csv", items, ["14,167", "100", "Oui"])
    assert verdicts(tmp_path, report) == ["wrong", "correct", "correct"]


def test_the_analyses_of_several_quizzes_are_marked_together(tmp_path):
    save_record(record := tie_rod(), tmp_path)
    files = [
        analysis(tmp_path / f"{code}.csv", items, [10, "Oui"], name=f"Sample {code}")
        for items, code in zip(imported(record)[1], ("A3AAAA", "C3CCCC"), strict=True)
    ]
    # 10 MPa is the key of the first quiz only; the choice is worth a quarter of what was asked.
    students = run_json("grade", tmp_path, *files)["students"]
    assert [student["mark"] for student in students] == [20, 5, None]


def test_a_download_that_broke_off_is_refused_and_the_marks_stay(tmp_path):
    save_record(record := tie_rod(), tmp_path)
    report = analysis(tmp_path / "a.csv", imported(record)[1][0], [10, "Oui"])
    run_json("grade", tmp_path, report)
    marks = (tmp_path / "marks.csv").read_bytes()
    report.write_bytes(report.read_bytes().partition(b"0,1.5,Oui")[0])
    result = run("grade", tmp_path, report)
    assert (result.exit_code, "ends in the middle of a row" in result.stderr) == (2, True)
    assert (tmp_path / "marks.csv").read_bytes() == marks
