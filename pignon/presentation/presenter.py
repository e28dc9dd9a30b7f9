"""Turns an exercise of the record and one of its variants into a view."""

import re
from functools import cache, lru_cache, partial

from pignon.markup.base import Markup
from pignon.markup.formulas import Amount
from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon.presentation.answer_forms import AnswerForms
from pignon.presentation.solutions import Solutions
from pignon.presentation.values import VariantValues, symbols_of
from pignon.presentation.views import (
    ExerciseView,
    FigureView,
    GivenView,
    QuestionView,
    TableView,
)
from pignon.presentation.working import StepWriter
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import (
    Column,
    Exercise,
    Illustration,
    PrintedTable,
    Question,
    Variant,
)
from pignon_grader.record.calculation import Calculator
from pignon_grader.resources import Lang

_BLANK_LINE = re.compile(r"\n\s*\n")


class Presenter:
    """Keep one for all the variants of an exercise: it remembers what they share."""

    def __init__(self, exercise: Exercise, lang: Lang, markup: Markup) -> None:
        self.exercise = exercise
        self.lang = lang
        self.calculator = Calculator(exercise)
        self.columns = {column.name: column for column in exercise.columns}
        plain = Writer(Plain(), lang, exercise.shown)
        titles = {column.name: plain.prose(column.heading) for column in exercise.columns}
        self.writer = Writer(markup, lang, exercise.shown, titles)
        self.step_writer = StepWriter(self.writer, exercise)
        self._answer_forms = AnswerForms(exercise, self.writer, self.calculator, lang)
        self._rows = lru_cache(maxsize=256)(self._printed_rows)
        self._label = cache(markup.verbatim)
        self._fixed_prose = cache(self.writer.prose)

    def view(self, variant: Variant, *, solved: bool = True) -> ExerciseView:
        """Unless `solved`, questions come with no answer, range, reason or step."""
        exercise, writer = self.exercise, self.writer
        values = VariantValues(exercise, self.calculator, variant)
        prose = partial(self._prose, values)
        solutions = Solutions(exercise, self.step_writer, values, prose) if solved else None
        return ExerciseView(
            title=writer.text(exercise.title),
            paragraphs=[prose(text) for text in _BLANK_LINE.split(exercise.text) if text.strip()],
            givens=[
                GivenView(
                    prose(given.description),
                    writer.symbol(given.symbol),
                    writer.quantity(values.amount(given.symbol)),
                )
                for given in exercise.givens
                if given.symbol not in exercise.quiet
            ],
            names=[writer.markup.verbatim(name) for name in variant.texts.values() if name],
            tables=[self._table(table, values) for table in exercise.tables],
            figure=self._figure(exercise.figure, values),
            questions=[self._question(one, values, solutions) for one in exercise.questions],
            answers_in_table=exercise.layout == "table",
        )

    def _prose(self, values: VariantValues, prose: str) -> str:
        if "{" not in prose:
            return self._fixed_prose(prose.strip())

        def value_of(symbol: str) -> str:
            if symbol in values.variant.texts:
                return self.writer.text(values.variant.texts[symbol])
            return self.writer.quantity(values.amount(symbol))

        return self.writer.prose(prose.strip(), value_of)

    def _question(
        self, question: Question, values: VariantValues, solutions: Solutions | None
    ) -> QuestionView:
        prose = partial(self._prose, values)
        figure = question.figure
        if choice := values.variant.choices.get(question.symbol):
            figure = self.exercise.items[choice.item].figure
        view = QuestionView(
            label=self._label(question.label),
            kind=question.kind,
            points=question.points,
            heading=prose(question.heading),
            prompt=prose(question.prompt),
            explanation=prose(question.explanation),
            space=question.space,
            figure=self._figure(figure, values),
            answer_figure=self._figure(question.answer_figure, values),
        )
        self._answer_forms.fill(view, question, values, solutions, prose)
        return view

    def _table(self, table: PrintedTable, values: VariantValues) -> TableView:
        columns = [self.columns[name] for name in table.columns]
        headings = [
            self._prose(values, column.heading)
            + (f" ({self.writer.unit(column.unit)})" if column.unit != "1" else "")
            for column in columns
        ]
        symbols = symbols_of(parse(table.where)) if table.where else []
        known = tuple((symbol, values.base[symbol]) for symbol in symbols)
        rows = self._rows(tuple(table.columns), table.where, known)
        return TableView(self._prose(values, table.title), headings, rows)

    def _printed_rows(
        self, names: tuple[str, ...], where: str, known: tuple[tuple[str, float], ...]
    ) -> list[list[str]]:
        columns = [self.columns[name] for name in names]
        return [
            [self._cell(column, row) for column in columns]
            for row in range(len(columns[0].cells))
            if not where or evaluate(where, self._cells_in(where, row) | dict(known))
        ]

    def _cells_in(self, condition: str, row: int) -> dict[str, float]:
        named = [self.columns[name] for name in names_in(parse(condition)) if "." in name]
        return {
            column.name: cell * unit_named(column.unit).factor
            for column in named
            if not isinstance(cell := column.cells[row], str)
        }

    def _cell(self, column: Column, row: int) -> str:
        cell = column.cells[row]
        return (
            self.writer.text(cell) if isinstance(cell, str) else self.writer.quantity(Amount(cell))
        )

    def _figure(self, figure: Illustration | None, values: VariantValues) -> FigureView | None:
        if figure is None:
            return None
        bound = tuple((name, evaluate(text, values.base)) for name, text in figure.values.items())
        return FigureView(figure.name, bound, self.lang, figure.image, figure.description)
