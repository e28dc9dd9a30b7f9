"""What a sheet's two layouts, framed and compact, must each give, and what they share.

Each view comes with its twin in the `Ruler`'s markup, to measure. Lengths are in mm, and follow
the spacing of the macros.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pignon.markup.writer import Writer
from pignon.presentation.views import ExerciseView, QuestionView, StatementView
from pignon.typesetting.composer import LONGEST_NAME, Composer, in_rows
from pignon.typesetting.options import LINE
from pignon.typesetting.pagination import NEVER, USUAL_PAPER, Block, fixed
from pignon.typesetting.statements import figure_blocks, figures_height
from pignon_grader.record import Copy

_CODE_AND_MARK = 62.0  # wide, on one line
_WIDEST_BESIDE = 75.0  # a figure that stands beside its options


class Twins(NamedTuple):
    """A question, to print and to measure."""

    place: int  # in its exercise
    view: QuestionView
    ruled: QuestionView


class Layout(ABC):
    """Turns the pieces of a sheet into blocks. `Sheets` orders them, and deals them onto pages."""

    paper = USUAL_PAPER

    def __init__(self, doc: Composer) -> None:
        self.doc = doc

    def exercises(self, copy: Copy) -> list[tuple[ExerciseView, ExerciseView]]:
        """Return each exercise's view and its twin."""
        ruled = self.doc.variants.ruled
        twins = (ruled(index, number, solved=False) for index, number in enumerate(copy.variants))
        return list(zip(self.doc.views(copy), twins, strict=True))

    @abstractmethod
    def header(self, copy: Copy) -> Iterator[Block]: ...

    @abstractmethod
    def rules(self, writer: Writer) -> str: ...

    @abstractmethod
    def statement(self, view: StatementView, ruled: StatementView) -> Iterator[Block]: ...

    @abstractmethod
    def questions(self, index: int, run: Sequence[Twins], *, in_table: bool) -> Iterator[Block]:
        """Yield the blocks of the questions that follow one statement of the exercise `index`."""


def header_height(doc: Composer, copy: Copy) -> float:
    """Return the height of the header and of the name under it, with no space around the name."""
    page, header, name = doc.page, doc.record.header, copy.student.name[:LONGEST_NAME]
    height = page.height_of(f"{header.title} – Sujet A", 0.85 * page.text_width, 14.4) + 3.0
    if header.school or header.group or header.date or header.duration:
        left = page.height_of(f"{header.school} – Classe : {header.group}", page.school_width, 9)
        right = page.height_of(f"{header.date} – Durée : {header.duration}", page.date_width, 9)
        height += max(left, right) + 2.5
    named = page.height_of(f"Name: {name}", page.name_width - 13) if name.strip() else 13.5
    fits = _CODE_AND_MARK * page.type_scale < page.text_width - page.name_width - 10
    return height + max(named, 0.0 if fits else 2 * LINE * page.line_scale)


def suits_a_row(view: QuestionView) -> bool:
    """Tell whether it goes in the table, in an exercise that is answered in one."""
    return view.kind.answered_by in ("number", "expression") and not view.figures


def notes_of(view: QuestionView) -> list[str]:
    return [note for note in (view.units_reminder, view.precision) if note]


class Asking:
    """Makes the blocks of one question that do not depend on where it is answered."""

    def __init__(self, doc: Composer, view: QuestionView, ruled: QuestionView) -> None:
        self.doc, self.m, self.page = doc, doc.dialect.call, doc.page
        self.view, self.ruled = view, ruled
        self.answered_by = view.kind.answered_by
        self.has_leaf = doc.options.answer_sheets

    def unit(self, view: QuestionView) -> str:
        """Return the unit of the result, unless the student must find it."""
        is_withheld = self.doc.record.rules.require_units and self.answered_by == "number"
        return "" if is_withheld else view.unit

    def figures(self) -> Iterator[Block]:
        return figure_blocks(self.doc, self.view.figures, self.ruled.figures, NEVER)

    def named(self, box: str = "", box_height: float = 0.0) -> Iterator[Block]:
        """Yield the options and a box, beside the figure if it is narrow."""
        rows = self.doc.figure_rows(self.view.figures)
        left, figure, height = 0.0, "", 0.0
        if len(rows) == 1 and rows[0].width <= _WIDEST_BESIDE and not self.page.is_large:
            left, figure = max(rows[0].width, 40) + 6, rows[0].markup
            height = figures_height(self.page, rows[0], self.ruled.figures)
        else:
            yield from self.figures()
        width = (
            self.page.options_width if box else self.page.text_width - self.page.label_width
        ) - left
        options, lines = self._options(width) if self.view.options else ("", 0.0)
        tallest = max(height, lines, box_height)
        yield fixed(self.m("Choice", left, figure, width, options, box), tallest + 1.5, NEVER)

    def _options(self, width: float) -> tuple[str, float]:
        """Return the options in as many columns as fit, and their height."""
        ruled = [option.text for option in self.ruled.options]
        around = 6 * self.page.type_scale + 2  # its letter, and a gap after it
        most = max(int(width // (max(map(self.page.width_of, ruled)) + around + 2)), 1)
        columns = math.ceil(len(ruled) / math.ceil(len(ruled) / most))
        each = width / columns - 0.1
        rows = (
            self.m("Options", "".join(self.m("Option", each, it.letter, it.text) for it in row))
            for row in in_rows(self.view.options, columns)
        )
        height = sum(
            max(self.page.height_of(text, each - around) for text in row) + 0.5
            for row in in_rows(ruled, columns)
        )
        return "\n".join(rows), height
