"""The files that `pignon grade` writes for the teacher."""

from pathlib import Path

from pignon.reports.class_report import class_report
from pignon.reports.marks_table import marks_table
from pignon_grader.analysis.class_statistics import QuestionStatistics
from pignon_grader.gradebooks.moodle_import import IMPORT_NAME, gradebook_import
from pignon_grader.marking.results import Results
from pignon_grader.record import Record
from pignon_grader.resources import messages
from pignon_grader.storage.files import write_atomically
from pignon_grader.tables.writing import csv_bytes, xlsx_bytes
from pignon_grader.wording.errors import InputError
from pignon_grader.wording.problems import Problems


def write_reports(
    record: Record,
    results: Results,
    questions: list[QuestionStatistics],
    problems: Problems,
    folder: Path,
) -> list[Path]:
    """The paths written. One file that is open in Excel does not hold back the others."""
    gradebook = gradebook_import(record, results, problems)
    rows = marks_table(record, results)
    sheet = messages("report", record.lang)["marks"]
    files: dict[str, bytes | str] = {
        "marks.csv": csv_bytes(rows, record.lang),
        "marks.xlsx": xlsx_bytes(rows, sheet=sheet, frozen_columns=2),
        "report.html": class_report(record, results, questions, problems),
    }
    if gradebook:
        files[IMPORT_NAME] = gradebook
    failures = {}
    for name, content in files.items():
        try:
            write_atomically(folder / name, content)
        except InputError as error:
            failures[name] = error
    if failures:
        first = next(iter(failures.values()))
        first.mend += f" Then grade again. Not up to date: {', '.join(failures)}."
        raise first
    if not gradebook:
        (folder / IMPORT_NAME).unlink(missing_ok=True)  # it would hold an earlier run's marks
    return [folder / name for name in files]
