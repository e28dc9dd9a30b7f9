"""Writes what a key shows before a step: its laws' reasoning, or the curve that it reads."""

from collections.abc import Callable

from pignon.markup.base import Markup
from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon.presentation.illustrations import Illustrator
from pignon.presentation.values import ProseWriter, VariantValues
from pignon.presentation.views import ReasoningView, TableView
from pignon_grader.record import Exercise, Reasoning, Step
from pignon_grader.resources import Lang


class ReasoningWriter:
    def __init__(
        self, exercise: Exercise, lang: Lang, markup: Markup, illustrator: Illustrator
    ) -> None:
        self.illustrator = illustrator
        self.prose = ProseWriter(Writer(markup, lang, exercise.shown, is_marked_up=True))
        self.plain = ProseWriter(Writer(Plain(), lang, exercise.shown, is_marked_up=True))

    def view(self, reasoning: Reasoning, values: VariantValues) -> ReasoningView:
        def table(prose: Callable[[VariantValues, str], str]) -> TableView | None:
            rows = [[prose(values, cell) for cell in row] for row in reasoning.table]
            return TableView("", rows[0], rows[1:], has_sentences=True) if rows else None

        return ReasoningView(
            title=self.prose.prose(values, reasoning.title),
            paragraphs=self.prose.paragraphs(values, reasoning.text),
            table=table(self.prose.prose),
            plain_table=table(self.plain.prose),
            then=self.prose.paragraphs(values, reasoning.then),
            figures=self.illustrator.figures(reasoning.figure, values),
        )

    def curves(self, step: Step, values: VariantValues) -> list[ReasoningView]:
        figures = self.illustrator.readings(step, values)
        return [ReasoningView(figures=figures)] if figures else []
