"""An exercise and its worked solution as text for a terminal."""

from collections.abc import Iterator

from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon.presentation.presenter import Presenter
from pignon.presentation.views import (
    FigureView,
    QuestionView,
    ReasoningView,
    StatementView,
    TableView,
)
from pignon_grader.quantities.numbers import format_number
from pignon_grader.record import Exercise, Variant
from pignon_grader.resources import Lang

_INDENT = "    "
# Many terminal fonts lack the narrow space, and a pasted value should hold ordinary ones.
_ORDINARY_SPACES = str.maketrans("\u00a0\u202f", "  ")


def solution_text(exercise: Exercise, variant: Variant, lang: Lang) -> str:
    """Return the statement, then every question with its steps and its answer."""
    view, writer = Presenter(exercise, lang, Plain()).view(variant), Writer(Plain(), lang)
    questions = (line for question in view.questions for line in _solution(question, writer))
    lines = [view.title, *statement_lines(view, lang), *questions]
    return "\n".join(lines).translate(_ORDINARY_SPACES)


def _solution(question: QuestionView, writer: Writer) -> Iterator[str]:
    if question.heading:
        yield from ("", question.heading)
    if question.part:
        yield from statement_lines(question.part, writer.lang)
    first, *lines = f"{question.label}. {question.prompt}".removeprefix(". ").split("\n")
    yield from ("", first)
    lines += figure_lines(question.figures)
    lines += [f"{option.letter}. {option.text}" for option in question.options]
    for step in (each.in_sequence for each in question.steps):
        lines += [line for each in step.reasonings for line in reasoning_lines(each)]
        indent = _INDENT if step.name or step.reasonings else ""
        lines += [step.name, *(indent + line for line in step.lines)]
    lines += [*question.reason.split("\n"), *question.explanation.split("\n")]
    lines += [figure.description() for figure in question.answer_figures if not figure.image]
    for points, text in question.criteria:
        label = format_number(points, writer.lang)
        lines.append(writer.message("labelled", label=label, text=text))
    if question.answer:
        answer = question.answer + (f" ({question.accepted})" if question.accepted else "")
        lines.append(writer.message("labelled", label=writer.message("answer"), text=answer))
    yield from (_INDENT + line for line in lines if line)


def reasoning_lines(view: ReasoningView) -> Iterator[str]:
    """Yield its words, which stand without the sketch. The view is in plain markup."""
    table = _table(view.table) if view.table else ()
    for text in filter(None, (view.title, *view.paragraphs, *table, *view.then)):
        yield from text.split("\n")


def statement_lines(view: StatementView, lang: Lang) -> Iterator[str]:
    """Yield a statement or one of its parts, without its title. The view is in plain markup."""
    for paragraph in view.paragraphs:
        yield from ("", *paragraph.split("\n"))
    if view.givens:
        yield from ("", Writer(Plain(), lang).message("givens"))
        values = [f"{given.symbol} = {given.value}" for given in view.givens]
        width = max(map(len, values))
        for value, given in zip(values, view.givens, strict=True):
            yield f"{_INDENT}{value:{width}}  {given.description}".rstrip()
    for table in view.tables:
        yield from ("", table.title, *_table(table))
    for line in figure_lines(view.figures):
        yield from ("", line)


def figure_lines(figures: list[FigureView]) -> Iterator[str]:
    """Yield the words of figures that may hold data: captions, labels and the points of curves."""
    for figure in figures:
        told = figure.image_description if figure.labels or figure.chart else ""
        if line := told if told.startswith(figure.caption) else f"{figure.caption} {told}".strip():
            yield line


def _table(table: TableView) -> Iterator[str]:
    if len(table.headings) == 1:
        yield f"{_INDENT}{table.headings[0]}  " + "  ".join(row[0] for row in table.rows)
        return
    rows = [table.headings, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield _INDENT + "  ".join(map(str.rjust, row, widths))
