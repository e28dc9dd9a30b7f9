"""The files that `pignon grade` writes for the teacher."""

from pathlib import Path

from pignon.reports.class_report import class_report
from pignon.reports.marks_table import marks_table, marks_workbook
from pignon_grader.analysis.class_statistics import QuestionStatistics
from pignon_grader.analysis.lookalikes import Lookalike, find_lookalikes
from pignon_grader.gradebooks.moodle_import import IMPORT_NAME, gradebook_import
from pignon_grader.keeping.history import History
from pignon_grader.marking.results import Results
from pignon_grader.record import Record
from pignon_grader.storage.files import write_atomically
from pignon_grader.tables.writing import csv_bytes
from pignon_grader.wording.messages import InputError, Topic, joined
from pignon_grader.wording.problems import Problems, listing

MARKS_NAMES = ("marks.csv", "marks.xlsx")
REPORT_NAME = "report.html"
REPORT_NAMES = (*MARKS_NAMES, IMPORT_NAME, REPORT_NAME)  # in the order of writing
_MOST_LOOKALIKE_NOTES = 20  # the report lists them all

say = Topic("errors/grading")


def write_reports(
    record: Record,
    results: Results,
    questions: list[QuestionStatistics],
    problems: Problems,
    folder: Path,
    history: History,
) -> list[Path]:
    """The paths written. One file that is open in Excel does not hold back the others."""
    gradebook = gradebook_import(record, results, problems)
    rows, lookalikes = marks_table(record, results), find_lookalikes(record, results)
    contents = (
        csv_bytes(rows, record.lang),
        marks_workbook(record, results, rows),
        gradebook,
        class_report(record, results, questions, lookalikes, problems),
    )
    files = {name: content for name, content in zip(REPORT_NAMES, contents, strict=True) if content}
    _note_lookalikes(lookalikes, problems)  # the report has a section for them
    failures = {}
    for name, content in files.items():
        try:
            if name == REPORT_NAME and not history.kept:  # only its notes can differ
                write_atomically(folder / name, content)
            else:
                history.replace(folder / name, content)
        except InputError as error:
            failures[name] = error
    if failures:
        first = next(iter(failures.values()))
        first.mend = joined((first.mend, say("not_up_to_date", files=list(failures))))
        raise first
    if not gradebook:  # it would hold an earlier run's marks
        history.keep(folder / IMPORT_NAME)
        (folder / IMPORT_NAME).unlink(missing_ok=True)
    return [folder / name for name in files]


def edited_reports(folder: Path) -> list[Path]:
    """The tables saved since the last run ended, presumably by the teacher."""
    report = folder / REPORT_NAME
    if not report.is_file():
        return []
    tables = filter(Path.is_file, (folder / name for name in MARKS_NAMES))
    return [path for path in tables if path.stat().st_mtime_ns > report.stat().st_mtime_ns]


def _note_lookalikes(lookalikes: list[Lookalike], problems: Problems) -> None:
    for student, others, labels in lookalikes[:_MOST_LOOKALIKE_NOTES]:
        holders = listing([other.title for other in others])
        problems.notes.add("lookalike", student=student.title, labels=tuple(labels), other=holders)
