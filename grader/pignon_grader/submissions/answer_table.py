"""Reads a table with a column for each question: a grid, a form's export, a student's download."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from datetime import datetime
from itertools import pairwise

from pignon_grader.record import Question
from pignon_grader.record.codes import normalise_code
from pignon_grader.storage.cleaning import fold
from pignon_grader.submissions.submission import Submission
from pignon_grader.submissions.times import read_times
from pignon_grader.tables.answer_columns import AnswerColumns, is_form_extra
from pignon_grader.tables.rows import Row, Table, TextForm
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.problems import Field, Problems, listing, phrase, quoted

# The column by which Google's and Microsoft's forms are known, and whether it is in French.
_FORM_CLOCKS = {"horodateur": True, "heure de debut": True, "timestamp": False, "start time": False}
_FORM_COLUMN = re.compile(
    r"id|score(?: total)?|total (?:score|points|des points)|heure de .*|langue|language"
    r"|(?:completion|last modified|grade posted) time|quiz feedback"
    r"|(?:points|feedback|commentaires?) .*"
)
_MARKS_HEADER = re.compile(r"/[\d.,]+ points /[\d.,]+ Q1 /\d", re.IGNORECASE)  # of marks.csv
_ABSENT = re.compile(
    r"\(?(?:abs(?:ente?|ence)?|ab[ij]|excus[ée]e?|disp(?:ens[ée]e?)?)(?:[.(·-]e\)?)?\.?\)?",
    re.IGNORECASE,
)
# What follows the label in a grid that Pignon wrote: "ph (mm)", "v = f(N)".
_GRID_HEADER = re.compile(r"Q\d+ (\w+)(?: \(.+\)| = f\(.+\))")

say = Topic("errors/grading")


def read_answer_table(
    table: Table,
    columns: AnswerColumns,
    labels: Mapping[str, Question],
    codes: Collection[str],
    problems: Problems,
) -> Iterator[Submission]:
    """Yield a submission for each row. `labels` and `codes` are the exam's."""
    rows = table.below(columns.header)
    titles = [fold(text) for text in columns.header.cells]
    clock = next((column for column, title in enumerate(titles) if title in _FORM_CLOCKS), None)
    if clock is not None and titles[0] == "id" and 0 in columns.identity.columns["id"]:
        columns.identity.columns["id"].remove(0)  # Microsoft Forms numbers its responses
    questions = {column: label for column, label in columns.questions.items() if label in labels}
    with InputError.located(file=table.source, place=phrase("row", row=columns.header.number)):
        _find_codes(columns, rows, codes)
        _check_header(columns, questions, labels)
    _report_unknown_columns(table, columns, questions, rows, clock is not None, problems)
    evenly_padded = len({len(row.cells) for row in rows}) == 1 and len(rows) > 1
    _report_other_exam(
        table, columns.header, {at: labels[q] for at, q in questions.items()}, problems
    )
    started: list[datetime | None] = [None] * len(rows)
    if clock is not None:
        started = read_times([row.text(clock) for row in rows], _FORM_CLOCKS[titles[clock]])
    for row, time in zip(rows, started, strict=True):
        answers = {label: row.text(column) for column, label in questions.items()}
        submission = Submission(
            source=table.source,
            row=row.number,
            student=columns.identity.student(row),
            code=columns.identity.code(row),
            state="answered" if any(answers.values()) else "empty",
            origin="table" if clock is None else "form",
            answers=answers,
            started=time,
        )
        _note_absence(submission, problems)
        if table.form and _is_shifted(table.form, columns.header, row, evenly_padded):
            submission.state = "unreadable"
            problems.add_at(submission.place, "shifted_row")
        yield submission


def _note_absence(row: Submission, problems: Problems) -> None:
    """Note an ABS in any cell, even the name's or the code's. Dashes may fill the others."""
    absences = list(filter(_ABSENT.fullmatch, row.answers.values()))
    if not absences and row.state == "answered":
        return
    if any(text.strip("-–—/ ") and text not in absences for text in row.answers.values()):
        problems.add_at(row.place, "absent_with_answers")
        return
    if absences:
        row.state = "absent"
    if row.code and _ABSENT.fullmatch(row.student.name):
        row.student.name = ""
    elif _ABSENT.fullmatch(row.code):
        row.code = ""


def _is_shifted(form: TextForm, header: Row, row: Row, evenly_padded: bool) -> bool:
    """Whether a separator inside an answer has pushed the later ones into the wrong columns."""
    if len(row.cells) <= len(header.cells):
        return False
    cells = row.texts()
    split_number = form.delimiter == "," and any(
        left[-1:].isdigit() and right[:1].isdigit() for left, right in pairwise(cells)
    )
    return any(cells[len(header.cells) :]) or (split_number and not evenly_padded)


def _find_codes(columns: AnswerColumns, rows: list[Row], codes: Collection[str]) -> None:
    """Find the column of codes under any other title, such as a form's question."""
    if "code" not in columns.identity.columns:
        found = Counter(
            column
            for row in rows[:50]
            for column, cell in enumerate(row.cells[:200])
            if column not in columns.questions and normalise_code(cell) in codes
        )
        if len(found) == 1:
            for others in columns.identity.columns.values():
                others[:] = [column for column in others if column not in found]
            columns.identity.columns["code"] = list(found)


def _check_header(
    columns: AnswerColumns, questions: dict[int, str], labels: Collection[str]
) -> None:
    if _MARKS_HEADER.search(" ".join(columns.header.texts())):
        raise say.error("holds_marks")
    if not any(columns.identity.columns.values()):
        raise say.error("nobodys_answers")
    if not questions:
        raise say.error("other_questions", labels=listing(list(labels)))
    label, count = Counter(questions.values()).most_common(1)[0]
    if count > 1:
        raise say.error("repeated_column", count=count, label=label)


def _report_other_exam(
    table: Table, header: Row, questions: dict[int, Question], problems: Problems
) -> None:
    """Report the headers of another exam. In format 1, exams with one seed share their codes."""
    named = [
        (found[1], question.target or question.symbol)
        for column, question in questions.items()
        if (found := _GRID_HEADER.fullmatch(header.text(column)))
    ]
    # A title of the teacher's own, such as "vitesse", is no symbol.
    odd = [(theirs, ours) for theirs, ours in named if fold(theirs) != fold(ours)]
    if len(odd) >= 2 and 2 * len(odd) > len(named) and any(len(name) <= 3 for name, _ in odd):
        theirs, ours = (listing(names) for names in zip(*odd, strict=True))
        problems.add_shared(table.source, "other_exam_columns", found=theirs, expected=ours)


def _report_unknown_columns(
    table: Table,
    columns: AnswerColumns,
    questions: dict[int, str],
    rows: list[Row],
    is_form: bool,
    problems: Problems,
) -> None:
    header = columns.header
    known = set(questions).union(*columns.identity.columns.values())
    unknown: list[Field] = []
    for column, text in enumerate(header.texts()):
        title = fold(text)
        of_form = title in _FORM_CLOCKS or _FORM_COLUMN.fullmatch(title) or is_form_extra(text)
        if column in known or (is_form and of_form):
            continue
        if text:
            unknown.append(quoted(text))
        elif any(row.text(column) for row in rows):
            unknown.append(phrase("unheaded_column", number=column + 1))
    if unknown:
        problems.add_shared(
            table.source, "unknown_columns", row=header.number, columns=tuple(unknown)
        )
