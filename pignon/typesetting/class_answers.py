"""The answers of the whole class in one table, to mark a pile by hand."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pignon.presentation import QuestionView, key_text
from pignon.presentation.values import VariantValues
from pignon.typesetting.composer import Composer
from pignon.typesetting.dialects import Line, Section
from pignon.typesetting.layout import Grid, in_rows, packed
from pignon_grader.record import Copy, Exercise, Question
from pignon_grader.record.kinds import NumberKind, kind_of
from pignon_grader.resources import Lang

_SIZE = 8.0  # points
_PADDING = 2.4  # mm
_NARROWEST, _WIDEST = 11.0, 60.0
_CODE_WIDTH, _WIDEST_NAME = 15.0, 38.0
_ROWS_IN_A_BLOCK = 45
_LONGEST_ANSWER = 40  # characters; a longer one is left to the key
COPIES_IN_A_SECTION = 4 * _ROWS_IN_A_BLOCK


class _Column(NamedTuple):
    heading: str
    width: float
    cells: list[str]


def class_answers(doc: Composer, copies: Sequence[Copy]) -> Section:
    """Return a table with a row for each copy. An answer that all share is given once, under it."""
    m, say = doc.dialect.call, doc.say
    columns, shared = [], []
    for index, exercise in enumerate(doc.record.exercises):
        numbers = [copy.variants[index] for copy in copies]
        view = doc.solved(index, numbers[0])
        answers = _answers(
            exercise, [doc.variants.values(index, at) for at in numbers], doc.record.lang
        )
        for question, solved, cells in zip(
            exercise.questions, view.questions, answers, strict=True
        ):
            kind = solved.kind
            if kind.answered_by == "number" or kind.has_options or len(set(cells)) > 1:
                columns.append(_column(doc, question, solved, cells))
            else:
                answer = say("see_key") if kind.is_marked_by_hand else solved.answer
                shared.append(m("Solved", doc.label(solved), answer, doc.points(solved.points)))
                shared.append(m("EndSolved"))
    body: list[Line] = [
        doc.header(say("class_title", title=doc.title)),
        m("Instructions", say("class_rules")),
        *(doc.dialect.grid(grid, "ClassGrid") for grid in _grids(doc, copies, columns)),
        *shared,
    ]
    return doc.section("", "", body)


def _answers(exercise: Exercise, variants: list[VariantValues], lang: Lang) -> Iterator[list[str]]:
    """Yield, for each question, the answer of each of these variants, as plain text."""
    for question in exercise.questions:
        if isinstance(kind_of(question), NumberKind):
            yield [values.amount(question.symbol).number(lang) for values in variants]
        else:
            yield [key_text(exercise, values.variant, question, lang) for values in variants]


def _column(doc: Composer, question: Question, solved: QuestionView, cells: list[str]) -> _Column:
    symbol = solved.symbol if solved.kind.answered_by == "number" else ""
    title = f"{doc.dialect.markup.strong(solved.label)} {symbol}".strip()
    note = solved.units_note or solved.unit
    lines = [title, note or "\u00a0", doc.points(solved.points)]
    cells = [cell if len(cell) <= _LONGEST_ANSWER else "…" for cell in cells]
    longest = max(
        doc.page.width_of(cell, _SIZE)
        for cell in {*cells, f"{question.label} {question.symbol[:6]}"}
    )
    width = min(max(longest + _PADDING, _NARROWEST), _WIDEST)
    heading = doc.dialect.call("NextBlock").join(doc.dialect.fit(it, width - 1.6) for it in lines)
    return _Column(heading, width, [doc.verbatim(cell) for cell in cells])


def _grids(doc: Composer, copies: Sequence[Copy], columns: list[_Column]) -> Iterator[Grid]:
    """Yield the table in pieces that fit a page, each with the students' names."""
    first = [_Column(doc.say("code"), _CODE_WIDTH, [doc.verbatim(copy.code) for copy in copies])]
    names = [copy.student.name or copy.version for copy in copies]
    if any(names):
        widths = [doc.page.width_of(name[:100], _SIZE) + _PADDING for name in names]
        width = min(max(*widths, _NARROWEST), _WIDEST_NAME)
        printed = [doc.name(copy) or doc.verbatim(copy.version) for copy in copies]
        fitted = [
            doc.dialect.fit(name, width - 1.6) if own > width else name
            for name, own in zip(printed, widths, strict=True)
        ]
        first.insert(0, _Column(doc.say("student"), width, fitted))
    room = doc.page.text_width - 1 - sum(column.width for column in first)
    for rows in in_rows(range(len(copies)), _ROWS_IN_A_BLOCK):
        for band in packed([column.width for column in columns], room):
            shown = [*first, *(columns[index] for index in band)]
            cells = [[column.cells[row] for column in shown] for row in rows]
            yield Grid([it.width for it in shown], [[it.heading for it in shown], *cells])
