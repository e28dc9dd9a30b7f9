"""The files that a teacher gets from a marking, written by `grade` or downloaded in the app."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from pignon.reports.class_report import class_report
from pignon.reports.marks_table import marks_table, marks_workbook
from pignon_grader.analysis.class_statistics import QuestionStatistics, question_statistics
from pignon_grader.analysis.lookalikes import Lookalike, find_lookalikes
from pignon_grader.gradebooks.moodle_import import IMPORT_NAME, gradebook_import
from pignon_grader.grading.matters import Matter
from pignon_grader.marking.results import Results
from pignon_grader.record import Record
from pignon_grader.storage.files import write_atomically
from pignon_grader.storage.replaced import Replaced
from pignon_grader.tables.writing import Cell, csv_bytes
from pignon_grader.wording.messages import InputError, Topic, joined
from pignon_grader.wording.problems import Problems, listing

MARKS_NAMES = ("marks.csv", "marks.xlsx")
REPORT_NAME = "report.html"
REPORT_NAMES = (*MARKS_NAMES, IMPORT_NAME, REPORT_NAME)  # in the order of writing
_MOST_LOOKALIKE_NOTES = 20  # the report lists them all

say = Topic("errors/grading")


class Reports(dict[str, bytes]):
    """Each file's content by its name, made when first asked for. It is empty if there is none.

    What they have to remark is added to `problems`.
    """

    def __init__(
        self, record: Record, results: Results, problems: Problems, matters: Sequence[Matter] = ()
    ) -> None:
        self._record, self._results = record, results
        self._problems, self._matters = problems, matters

    @cached_property
    def statistics(self) -> list[QuestionStatistics]:
        return question_statistics(self._record, self._results)

    def __missing__(self, name: str) -> bytes:
        writers = (self._csv, self._workbook, self._gradebook, self._report)
        self[name] = content = writers[REPORT_NAMES.index(name)]()
        return content

    @cached_property
    def _rows(self) -> list[list[Cell]]:
        return marks_table(self._record, self._results)

    def _csv(self) -> bytes:
        return csv_bytes(self._rows, self._record.lang)

    def _workbook(self) -> bytes:
        return marks_workbook(self._record, self._results, self._rows)

    def _gradebook(self) -> bytes:
        return gradebook_import(self._record, self._results, self._problems) or b""

    def _report(self) -> bytes:
        lookalikes = find_lookalikes(self._record, self._results)
        problems = [*(matter.text for matter in self._matters), *self._problems.messages()]
        notes = self._problems.notes.messages()
        page = class_report(
            self._record, self._results, self.statistics, lookalikes, problems, notes
        )
        _note_lookalikes(lookalikes, self._problems)  # the report has a section for them
        return page.encode("utf-8", "replace")


def write_reports(reports: Reports, folder: Path, replaced: Replaced) -> list[Path]:
    """Return the paths written. One file that is open in Excel does not hold back the others."""
    files = {name: reports[name] for name in REPORT_NAMES if reports[name]}
    failures = {}
    for name, content in files.items():
        try:
            if name == REPORT_NAME and not replaced.kept:  # only its notes can differ
                write_atomically(folder / name, content)
            else:
                replaced.replace(folder / name, content)
        except InputError as error:
            failures[name] = error
    if failures:
        first = next(iter(failures.values()))
        first.mend = joined((first.mend, say("not_up_to_date", files=list(failures))))
        raise first
    if IMPORT_NAME not in files:  # it would hold an earlier run's marks
        replaced.keep(folder / IMPORT_NAME)
        (folder / IMPORT_NAME).unlink(missing_ok=True)
    return [folder / name for name in files]


def _note_lookalikes(lookalikes: list[Lookalike], problems: Problems) -> None:
    for student, others, labels in lookalikes[:_MOST_LOOKALIKE_NOTES]:
        holders = listing([other.title for other in others])
        problems.notes.add("lookalike", student=student.title, labels=tuple(labels), other=holders)
