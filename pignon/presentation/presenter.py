"""Turns an exercise of the record and one of its variants into a view."""

import re
from functools import cache, partial

from pignon.markup.base import Markup
from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon.presentation.expression_keys import units_note
from pignon.presentation.illustrations import Illustrator
from pignon.presentation.precision import precision_note
from pignon.presentation.solutions import Solutions
from pignon.presentation.tables import TableWriter
from pignon.presentation.values import ProseWriter, VariantValues
from pignon.presentation.views import (
    ExerciseView,
    GivenView,
    OptionView,
    QuestionView,
    StatementView,
)
from pignon.presentation.working import StepWriter
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Question, Section, Variant, option_letter
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import FormulaKind, LiteralKind, kind_of
from pignon_grader.record.sections import sections
from pignon_grader.resources import Lang


class Presenter:
    """Makes the views of one exercise. Keep it for all its variants, which share much."""

    def __init__(self, exercise: Exercise, lang: Lang, markup: Markup) -> None:
        self.exercise = exercise
        self.lang = lang
        self.calculator = Calculator(exercise)
        is_marked_up = exercise.statement.is_marked_up
        plain = Writer(Plain(), lang, exercise.shown, is_marked_up=is_marked_up)
        titles = {column.name: plain.prose(column.heading) for column in exercise.columns}
        self.writer = Writer(markup, lang, exercise.shown, titles, is_marked_up=is_marked_up)
        self.step_writer = StepWriter(self.writer, exercise)
        self._prose = ProseWriter(self.writer)
        self._tables = TableWriter(exercise, self._prose)
        self._illustrator = Illustrator(exercise, self.writer)
        self._top, self._parts = sections(exercise)
        self._descriptions = {given.symbol: given.description for given in exercise.givens}
        self._label = cache(markup.verbatim)

    def view(self, variant: Variant, *, solved: bool = True) -> ExerciseView:
        """Return a variant's view. Unless `solved`, it has no answer, range, reason or step."""
        return self.view_of(VariantValues(self.exercise, self.calculator, variant), solved=solved)

    def view_of(self, values: VariantValues, *, solved: bool) -> ExerciseView:
        exercise, variant = self.exercise, values.variant
        prose = partial(self._prose.prose, values)
        solutions = Solutions(exercise, self.step_writer, values, prose) if solved else None
        top = self._statement([self._top], values)
        return ExerciseView(
            title=self.writer.text(exercise.title),
            paragraphs=top.paragraphs,
            givens=top.givens,
            tables=top.tables,
            figures=top.figures,
            names=[
                self.writer.markup.verbatim(name)
                for symbol, name in variant.texts.items()
                if name and symbol not in exercise.statement.names
            ],
            questions=[self._question(one, values, solutions) for one in exercise.questions],
            answers_in_table=exercise.layout == "table",
        )

    def _statement(self, parts: list[Section], values: VariantValues) -> StatementView:
        title = self._prose.prose(values, parts[-1].title)
        view = StatementView(title=title, paragraphs=[], givens=[], tables=[], figures=[])
        for part in parts:
            view.paragraphs += self._prose.paragraphs(values, part.text)
            view.givens += [self._given(symbol, values) for symbol in self._listed(part)]
            view.tables += [self._tables.view(table, values) for table in part.tables]
            view.figures += self._illustrator.figures(part.figure, values)
        return view

    def _listed(self, part: Section) -> list[str]:
        return [
            symbol
            for symbol in part.givens
            if symbol not in self.exercise.quiet
            and not any(self._tables.quotes(table, symbol) for table in part.tables)
        ]

    def _given(self, symbol: str, values: VariantValues) -> GivenView:
        writer = self.writer
        if words := self.exercise.statement.names.get(symbol):
            name = writer.markup.verbatim(values.variant.texts[symbol])
            return GivenView("", self._prose.prose(values, words), name)
        description = self._prose.prose(values, self._descriptions[symbol])
        return GivenView(description, writer.symbol(symbol), writer.quantity(values.amount(symbol)))

    def _question(
        self, question: Question, values: VariantValues, solutions: Solutions | None
    ) -> QuestionView:
        prose, writer = partial(self._prose.prose, values), self.writer
        kind, choice = kind_of(question), values.variant.choices.get(question.symbol)
        worded = self.exercise.items[choice.item] if choice else question
        parts = self._parts.get(question.symbol)
        part = self._statement(parts, values) if parts else None
        view = QuestionView(
            label=self._label(question.label),
            kind=kind,
            points=question.points,
            part=part,
            heading=part.title if part else "",
            prompt=prose(worded.prompt),
            precision=precision_note(writer, question),
            explanation=prose(worded.explanation),
            space=question.space,
            figures=self._illustrator.figures(worded.figure or question.figure, values),
            answer_figures=self._illustrator.figures(question.answer_figure, values),
        )
        if kind.answered_by in ("number", "expression"):
            view.symbol = writer.symbol(kind.step)
            view.unit = "" if isinstance(kind, LiteralKind) else writer.unit(question.unit)
        if isinstance(kind, FormulaKind):
            units = {name: values.units[name] for name in (question.target, question.variable)}
            view.units_note = units_note(writer, units)
            if not all(self._states_unit(question.prompt, unit) for unit in units.values()):
                view.units_reminder = view.units_note
        if choice and kind.has_options:
            options, rights = (
                self.exercise.items[choice.item].options,
                choice.rights or [choice.right],
            )
            view.options = [
                OptionView(option_letter(place), prose(options[index]), place in rights)
                for place, index in enumerate(choice.order)
            ]
        if solutions:
            view.criteria = [(c.share * question.points, prose(c.text)) for c in question.criteria]
            solutions.solve(question, view)
        return view

    def _states_unit(self, prompt: str, unit: str) -> bool:
        printed = re.escape(unit_named(unit).printed(self.lang))
        return unit == "1" or bool(re.search(rf"\b[ei]n {printed}(?![\w/·])", prompt))
