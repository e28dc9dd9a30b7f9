"""The marks in the roster's order, so that their column can be pasted into Pronote."""

from functools import lru_cache, partial

from pignon_grader.analysis.class_statistics import expected, graded
from pignon_grader.marking.results import Results
from pignon_grader.quantities.numbers import format_number
from pignon_grader.record import Record
from pignon_grader.tables.writing import Cell, xlsx_bytes
from pignon_grader.wording.messages import Topic

ABSENT = "Abs"  # as Pronote and École Directe write it
_POINT_DECIMALS = 4
_MARK_COLUMN = 2

say = Topic("report")


def marks_table(record: Record, results: Results) -> list[list[Cell]]:
    words = say.patterns(record.lang)
    number = partial(format_number, lang=record.lang)
    questions = [question for exercise in record.exercises for question in exercise.questions]
    # An LMS's students are marked out of the questions that it asked.
    most = max(
        (student.max_points for student in graded(results)),
        default=sum(question.points for question in questions),
    )
    rows: list[list[Cell]] = [
        [
            words["code"],
            words["name"],
            say.text("mark", record.lang, total=number(record.rules.total)),
            f"{words['points']} /{number(most)}",
            *(f"{question.label} /{number(question.points)}" for question in questions),
        ]
    ]
    for student in expected(record, results):
        row: list[Cell] = [student.code, student.name or student.email]
        if student.mark is None:
            row += [ABSENT, *[None] * (1 + len(questions))]
        else:
            answers = [student.answers[question.label] for question in questions]
            row += [student.mark, _shown(student.points)]
            row += [_shown(each.points) if each.max_points else None for each in answers]
        rows.append(row)
    return rows


def marks_workbook(record: Record, results: Results, rows: list[list[Cell]]) -> bytes:
    """Return the rows as a workbook. A mark that may still rise is coloured, and told why."""
    words, waiting = say.patterns(record.lang), {}
    for number, student in enumerate(expected(record, results), 1):
        if labels := [label for label, each in student.answers.items() if each.verdict == "review"]:
            waiting[number] = ", ".join(labels)
    if waiting:
        last = waiting | {0: words["review"]}
        rows = [[*row, last.get(number)] for number, row in enumerate(rows)]
    flagged = {(number, _MARK_COLUMN) for number in waiting}
    return xlsx_bytes(rows, sheet=words["marks"], frozen_columns=2, flagged=flagged)


@lru_cache(maxsize=4096)  # a large class then shares a few numbers
def _shown(points: float) -> float:
    return round(points, _POINT_DECIMALS)
