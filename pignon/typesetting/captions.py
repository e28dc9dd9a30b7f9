"""Numbers a sheet's figures, and gives a title to those of the catalogue that have no caption."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from msgspec.structs import replace

from pignon.markup.formulas import SHEET
from pignon.markup.writer import Writer
from pignon.presentation.views import ExerciseView, FigureView, QuestionView, StatementView
from pignon.typesetting.composer import Composer

_NUMBER = re.compile(r"\bfig(ure|\.)?\s*(n[°o]\.?\s*)?\d", re.IGNORECASE)


class Captions:
    """Captions the sheets of one exam, in one markup."""

    def __init__(self, doc: Composer, writer: Writer) -> None:
        self.writer = writer
        self.has_leaf = doc.options.answer_sheets

    def added(
        self, views: Sequence[ExerciseView], ruled: Sequence[ExerciseView]
    ) -> list[ExerciseView]:
        """Return the views with their figures numbered through the sheet.

        An author's own numbers must stay true. So an exercise whose text cites a figure by its
        number starts again from 1, and one whose captions hold numbers is given none.
        """
        through, captioned = count(1), []
        for view, twin in zip(views, ruled, strict=True):
            numbers: Iterator[int] | None = through
            if any(_NUMBER.search(figure.caption) for figure in _figures(twin)):
                numbers = None
            elif _NUMBER.search(" ".join(_texts(twin))):
                numbers = count(1)
            top = self._all(view.figures, numbers)
            questions = [self._question(question, numbers) for question in view.questions]
            captioned.append(replace(view, figures=top, questions=questions))
        return captioned

    def _question(self, view: QuestionView, numbers: Iterator[int] | None) -> QuestionView:
        if view.part and view.part.figures:
            part = replace(view.part, figures=self._all(view.part.figures, numbers))
            view = replace(view, part=part)
        if view.figures and view.kind.field == "frame" and self.has_leaf:
            return view  # they stand on the answer sheet
        return replace(view, figures=self._all(view.figures, numbers)) if view.figures else view

    def _all(self, figures: list[FigureView], numbers: Iterator[int] | None) -> list[FigureView]:
        writer, captioned = self.writer, []
        for figure in figures:
            name = writer.message("figure_number", number=str(next(numbers))) if numbers else ""
            title = figure.caption or self._title(figure)
            words = filter(None, (name and writer.markup.strong(name), title))
            captioned.append(replace(figure, caption=writer.text("\u00a0– ").join(words)))
        return captioned

    def _title(self, figure: FigureView) -> str:
        """Return the title of its view, or else of its family."""
        name = figure.name.partition("/")[0]
        keys = (f"caption_{re.sub('[-:]', '_', each)}" for each in (name, name.partition(":")[0]))
        return next((self.writer.message(key) for key in keys if key in SHEET), "")


def _statements(view: ExerciseView) -> list[StatementView]:
    return [view, *(question.part for question in view.questions if question.part)]


def _figures(view: ExerciseView) -> list[FigureView]:
    holders: list[StatementView | QuestionView] = [*_statements(view), *view.questions]
    return [figure for holder in holders for figure in holder.figures]


def _texts(view: ExerciseView) -> Iterator[str]:
    for statement in _statements(view):
        yield from statement.paragraphs
        yield from (given.description for given in statement.givens)
    for question in view.questions:
        yield question.prompt
        yield from (option.text for option in question.options)
