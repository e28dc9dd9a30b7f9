"""What a question needs to be followed alone: its data, the earlier results, tables and figures."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from pignon.presentation.presenter import Presenter, TableWriter
from pignon.presentation.values import ProseWriter, VariantValues
from pignon.presentation.views import ExerciseView, FigureView, GivenView, TableView
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in
from pignon_grader.record import Question
from pignon_grader.record.kinds import kind_of, questions_answered_by
from pignon_grader.record.sections import sections

_IN_PROSE = re.compile(r"\$([^$]+)\$")


class Needs(NamedTuple):
    data: list[GivenView]  # an earlier result has its question's label for a description
    tables: list[TableView]
    figures: list[FigureView]


def needs_of(presenter: Presenter, values: VariantValues, view: ExerciseView) -> Iterator[Needs]:
    """Yield those of each question in turn. What an earlier solution worked out is known."""
    exercise, graph = presenter.exercise, values.calculator.graph
    top, parts = sections(exercise)
    tables = list(zip(top.tables, view.tables, strict=True))
    figures = list(zip(top.figure.each() if top.figure else [], view.figures, strict=True))
    quotes = TableWriter(exercise, ProseWriter(presenter.writer)).quotes
    drawings, known = view.figures, set[str]()
    for question, asked in zip(exercise.questions, view.questions, strict=True):
        if asked.part:
            opened = parts[question.symbol]
            stored = (each for part in opened if part.figure for each in part.figure.each())
            figures += zip(stored, asked.part.figures, strict=True)
            listed = (table for part in opened for table in part.tables)
            tables += zip(listed, asked.part.tables, strict=True)
            drawings = asked.part.figures or drawings
        sought = _sought(values, question)
        names = graph.names_behind(sought, known - {question.symbol, question.target})
        read = {name.partition(".")[0] for name in names if "." in name}
        own_tables = [shown for it, shown in tables if it.columns[0].partition(".")[0] in read]
        curves = [
            shown
            for it, shown in figures
            if it.curves and it.curves.x.columns[0].partition(".")[0] in read
        ]
        if asked.kind.is_marked_by_hand and not asked.figures and not drawings:
            own_tables = own_tables or [shown for _, shown in tables if shown.has_sentences]
        named = {
            word for it in _IN_PROSE.findall(question.prompt) for word in re.findall(r"\w+", it)
        }
        if asked.kind.is_in_symbols:
            names = set(question.using)
        elif asked.kind.is_marked_by_hand and not sought and asked.answer_figures:
            names = set(_in_figure(values, question, known))
        shown = (names | named) - {question.symbol, question.target, question.variable}
        if quoting := [pair for pair in tables if any(quotes(pair[0], name) for name in shown)]:
            # Such as the requirements, which the question names by their rows.
            own_tables += [table for _, table in quoting if table not in own_tables]
            shown = {name for name in shown if not any(quotes(it, name) for it, _ in quoting)}
        data = list(_data(presenter, values, view, shown, known))
        yield Needs(data, own_tables, asked.figures + curves or ([] if own_tables else drawings))
        if not asked.kind.is_in_symbols and asked.kind.answered_by != "expression":
            known.update(graph.steps_behind(sought))


def _sought(values: VariantValues, question: Question) -> list[str]:
    """Return the names that its solution works out or compares."""
    if choice := values.variant.choices.get(question.symbol):
        item = values.exercise.items[choice.item]
        return [name for it in (item.right, *item.conditions) for name in names_in(parse(it))]
    return [name for name in (kind_of(question).step or question.target, *question.working) if name]


def _in_figure(values: VariantValues, question: Question, known: Collection[str]) -> Iterator[str]:
    """Yield the names behind the figure that is to be drawn."""
    for figure in question.answer_figure.each() if question.answer_figure else []:
        for formula in figure.values.values():
            yield from values.calculator.graph.names_behind(names_in(parse(formula)), known)


def _data(
    presenter: Presenter,
    values: VariantValues,
    view: ExerciseView,
    names: Collection[str],
    known: Collection[str],
) -> Iterator[GivenView]:
    exercise, writer = presenter.exercise, presenter.writer
    prose = ProseWriter(writer).prose
    labels = {each.symbol: f"({each.label})" for each in questions_answered_by(exercise, "number")}
    parts = {
        question.symbol: GivenView(f"({asked.label})", "", asked.answer)
        for question, asked in zip(exercise.questions, view.questions, strict=True)
        if asked.kind.answered_by == "word"
    }
    described = {each.symbol: prose(values, each.description) for each in exercise.givens}
    described |= {
        it.symbol: labels.get(it.symbol, "") for it in exercise.steps if it.symbol in known
    }
    for symbol, description in described.items():
        if symbol in names and symbol in parts:
            yield parts[symbol]
        elif symbol in names and symbol not in presenter.step_writer.unseen:
            value = writer.quantity(values.amount(symbol))
            yield GivenView(description, writer.symbol(symbol), value)
