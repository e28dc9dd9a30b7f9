"""Turns an exercise of the record and one of its variants into a view."""

from functools import cache, partial

from pignon.markup.base import Markup
from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon.presentation.answer_forms import AnswerForms
from pignon.presentation.illustrations import Illustrator
from pignon.presentation.prose import ProseWriter
from pignon.presentation.solutions import Solutions
from pignon.presentation.tables import TableWriter
from pignon.presentation.values import VariantValues
from pignon.presentation.views import ExerciseView, GivenView, QuestionView, StatementView
from pignon.presentation.working import StepWriter
from pignon_grader.record import Exercise, Question, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.sections import sections
from pignon_grader.record.statements import Section
from pignon_grader.resources import Lang


class Presenter:
    """Keep one for all the variants of an exercise: it remembers what they share."""

    def __init__(self, exercise: Exercise, lang: Lang, markup: Markup) -> None:
        self.exercise = exercise
        self.lang = lang
        self.calculator = Calculator(exercise)
        is_marked_up = exercise.statement.is_marked_up
        plain = Writer(Plain(), lang, exercise.shown, is_marked_up=is_marked_up)
        titles = {column.name: plain.prose(column.heading) for column in exercise.columns}
        self.writer = Writer(markup, lang, exercise.shown, titles, is_marked_up=is_marked_up)
        self.step_writer = StepWriter(self.writer, exercise)
        self._answer_forms = AnswerForms(exercise, self.writer, self.calculator, lang)
        self._prose = ProseWriter(self.writer)
        self._tables = TableWriter(exercise, self._prose)
        self._illustrator = Illustrator(exercise, self.writer)
        self._top, self._parts = sections(exercise)
        self._descriptions = {given.symbol: given.description for given in exercise.givens}
        self._label = cache(markup.verbatim)

    def view(self, variant: Variant, *, solved: bool = True) -> ExerciseView:
        """Unless `solved`, questions come with no answer, range, reason or step."""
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
        prose = partial(self._prose.prose, values)
        figure = question.figure
        if choice := values.variant.choices.get(question.symbol):
            figure = self.exercise.items[choice.item].figure or figure
        parts = self._parts.get(question.symbol)
        part = self._statement(parts, values) if parts else None
        view = QuestionView(
            label=self._label(question.label),
            kind=question.kind,
            points=question.points,
            part=part,
            heading=part.title if part else "",
            prompt=prose(question.prompt),
            explanation=prose(question.explanation),
            space=question.space,
            figures=self._illustrator.figures(figure, values),
            answer_figures=self._illustrator.figures(question.answer_figure, values),
        )
        self._answer_forms.fill(view, question, values, solutions, prose)
        return view
