"""The files that a teacher gets from a marking, written by `grade` or downloaded in the app."""

from collections.abc import Sequence
from functools import cached_property, lru_cache, partial
from pathlib import Path

from pignon.reports.class_order import chosen_order, in_order
from pignon.reports.class_report import class_report
from pignon_grader.analysis.class_statistics import (
    QuestionStatistics,
    expected,
    graded,
    question_statistics,
)
from pignon_grader.analysis.levels import SkillCounter, level_legend
from pignon_grader.analysis.lookalikes import Lookalike, find_lookalikes
from pignon_grader.gradebooks import IMPORT_NAME, gradebook_import
from pignon_grader.grading.marking import Marking
from pignon_grader.grading.matters import Matter, code_of
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.quantities.numbers import format_number
from pignon_grader.record import Record
from pignon_grader.storage.files import write_atomically
from pignon_grader.storage.replaced import Replaced
from pignon_grader.tables.writing import Cell, csv_bytes, xlsx_bytes
from pignon_grader.wording.messages import InputError, Topic, joined
from pignon_grader.wording.problems import Problems, listing

MARKS_NAMES = ("marks.csv", "marks.xlsx")
REPORT_NAME = "report.html"
REPORT_NAMES = (*MARKS_NAMES, IMPORT_NAME, REPORT_NAME)  # in the order of writing
_MOST_LOOKALIKE_NOTES = 20  # the report lists them all

say = Topic("errors/grading")
_NO_MARK = {"absent": "Abs", "ungraded": "N.Not", "excused": "Disp"}  # as Pronote writes them
ABSENT = _NO_MARK["absent"]
_POINT_DECIMALS = 4
_MARK_COLUMN = 2

titles = Topic("report")


def no_mark_code(student: StudentResult) -> str:
    """Return what stands for a missing mark; nothing while an absence is in doubt."""
    return "" if student.provisional and not student.is_excluded else _NO_MARK[student.status]


class Reports(dict[str, bytes]):
    """Each file's content by its name, made when first asked for. It is empty if there is none.

    What they have to remark is added to `problems`.
    """

    def __init__(
        self,
        record: Record,
        results: Results,
        problems: Problems,
        matters: Sequence[Matter] = (),
        maxima: Sequence[float] = (),
        lookalikes: list[Lookalike] | None = None,
        listed: Sequence[StudentResult] = (),
    ) -> None:
        self._listed = listed or expected(record, results)
        self._record, self._results = record, results
        self._problems, self._matters = problems, matters
        self._maxima, self._lookalikes = maxima, lookalikes

    @classmethod
    def of(cls, marking: Marking, problems: Problems, folder: Path) -> "Reports":
        found = marking.matters, marking.column_maxima, marking.lookalikes
        listed = in_order(marking, chosen_order(folder))
        return cls(marking.record, marking.results, problems, *found, listed)

    @cached_property
    def statistics(self) -> list[QuestionStatistics]:
        return question_statistics(self._record, self._results)

    def __missing__(self, name: str) -> bytes:
        record, results = self._record, self._results
        if name == REPORT_NAME:
            self[name] = self._report()
        elif name == IMPORT_NAME:
            self[name] = gradebook_import(record, results, self._problems, self._maxima) or b""
        elif name == MARKS_NAMES[0]:
            self[name] = csv_bytes(self._rows, record.lang)
        else:
            sheet = titles.text("marks", record.lang)
            flagged = {(number, _MARK_COLUMN) for number in self._waiting}
            skills = {titles.text("skills", record.lang): _levels_table(record, self._listed)}
            self[name] = xlsx_bytes(
                self._rows, sheet=sheet, frozen_columns=2, flagged=flagged, more_sheets=skills
            )
        return self[name]

    @cached_property
    def _rows(self) -> list[list[Cell]]:
        rows = _marks_table(self._record, self._results, self._listed)
        if self._waiting:  # last, so that no other column moves
            last = self._waiting | {0: titles.text("provisional_column", self._record.lang)}
            for number, row in enumerate(rows):
                row.append(last.get(number))
        return rows

    @cached_property
    def _waiting(self) -> dict[int, str]:
        """By row, what each provisional mark waits for."""
        kinds: dict[str, list[str]] = {}  # by copy; those about everybody are under ""
        for matter in self._matters:
            for code in matter.codes or [""]:
                kinds.setdefault(code, []).append(matter.title.text(self._record.lang))
        waiting = {}
        for number, student in enumerate(self._listed, 1):
            labels = [label for label, each in student.answers.items() if each.verdict == "review"]
            if labels or student.provisional:
                causes = [*kinds.get(code_of(student), ()), *kinds.get("", ()), *labels]
                waiting[number] = ", ".join(dict.fromkeys(causes))
        return waiting

    def _report(self) -> bytes:
        record, results = self._record, self._results
        if (lookalikes := self._lookalikes) is None:
            lookalikes = find_lookalikes(record, results)
        problems = [*(matter.text for matter in self._matters), *self._problems.messages()]
        notes = self._problems.notes.messages()
        page = class_report(record, results, self.statistics, lookalikes, problems, notes)
        # They are noted afterwards, since the report has a section for them.
        for student, others, labels in lookalikes[:_MOST_LOOKALIKE_NOTES]:
            names = {"student": student.title, "other": listing([each.title for each in others])}
            self._problems.notes.add("lookalike", labels=tuple(labels), **names)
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


def _marks_table(
    record: Record, results: Results, listed: Sequence[StudentResult]
) -> list[list[Cell]]:
    """Return the marks in this order, so that their column can be pasted into Pronote."""
    words = titles.patterns(record.lang)
    number = partial(format_number, lang=record.lang)
    questions = [question for exercise in record.exercises for question in exercise.questions]
    # An LMS's students are marked out of the questions that it asked.
    most = max(
        (student.max_points for student in graded(results)),
        default=sum(question.points for question in questions),
    )
    out_of = titles.text("mark", record.lang, total=number(record.rules.total))
    header: list[Cell] = [words["code"], words["name"], out_of]
    header.append(f"{words['points']} /{number(most)}")
    header += [f"{question.label} /{number(question.points)}" for question in questions]
    rows = [header]
    for student in listed:
        row: list[Cell] = [student.code, student.name or student.email]
        if student.mark is None:
            row += [no_mark_code(student) or None, *[None] * (1 + len(questions))]
        else:
            answers = [student.answers[question.label] for question in questions]
            row += [student.mark, _shown(student.points)]
            row += [_shown(each.points) if each.max_points else None for each in answers]
        rows.append(row)
    for column in ("bonus", "comment"):
        if any(cells := [getattr(student, column) or None for student in listed]):
            for row, cell in zip(rows, [words[column], *cells], strict=True):
                row.append(cell)
    return rows


def _levels_table(record: Record, listed: Sequence[StudentResult]) -> list[list[Cell]]:
    """Return each student's level in each skill, in the order of the marks, then their meaning."""
    lang, names = record.lang, list(SkillCounter(record).labels)
    rows: list[list[Cell]] = [[titles.text("code", lang), titles.text("name", lang), *names]]
    for student in listed:
        levels: list[Cell] = [student.levels.get(name) for name in names]
        if student.mark is None:
            levels = [no_mark_code(student) or None] * len(names)
        rows.append([student.code, student.name or student.email, *levels])
    rows.append([])
    for level, text in level_legend(record.rules.levels).items():
        rows.append([level, text.text(lang)])
    return rows


@lru_cache(maxsize=4096)  # a large class then shares a few numbers
def _shown(points: float) -> float:
    return round(points, _POINT_DECIMALS)
