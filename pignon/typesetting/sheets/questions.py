"""The blocks of a question: its prompt, its figures and its room to answer. Lengths are in mm."""

import math
from collections.abc import Iterator
from typing import assert_never

from pignon.presentation import QuestionView
from pignon.typesetting import layout
from pignon.typesetting.composer import Composer
from pignon.typesetting.sheets.pagination import (
    BEFORE_QUESTION,
    NEVER,
    Block,
    Extent,
    fixed,
    joined,
)
from pignon.typesetting.sheets.statements import figure_blocks, figures_height

_ROW_INDENT = 15.0  # what a table's first column keeps for its label and padding
_WIDEST_BESIDE = 75.0  # a figure that stands beside its options
_LEAST_ROOM, _LEAST_ROW = 11.0, 9.4
_FIELDS = {"number": (36.0, 8.0), "expression": (90.0, 12.0), "word": (58.0, 8.0)}  # width, height
_TALLEST_BRIEF = 13.0  # of a prompt that has its box beside it
_LEAST_FRAME = 8.0
_TIGHTEST_FRAME = 0.85  # of the height that its answer takes in comfort
_HEADINGS_HEIGHT = 10.0


class QuestionBlocks:
    """Makes the blocks of one question.

    `ruled` is the same question, to measure; `room` is the height that its answer takes.
    """

    def __init__(self, doc: Composer, view: QuestionView, ruled: QuestionView, room: float) -> None:
        self.doc, self.m, self.page = doc, doc.dialect.call, doc.page
        self.view, self.ruled, self.room = view, ruled, room
        self.answered_by = view.kind.answered_by
        self.has_leaf = doc.options.answer_sheets

    def listed(self) -> list[Block]:
        doc, view = self.doc, self.view
        cells = doc.label(view), self._prompt(), doc.points(view.points)
        if self._is_brief():
            height = max(self._brief_height(), 0.0 if self.has_leaf else 8.3) + 2.6
            extent = Extent(height, BEFORE_QUESTION, is_question=True)
            return [Block(lambda gain: self.m("Brief", *cells, self._answer(26.0)), extent)]
        markup = self.m("Question", *cells)
        height = self._prompt_height(self.page.prompt_width) + 2.6
        prompt = Block(lambda gain: markup, Extent(height, BEFORE_QUESTION, is_question=True))
        left = self.page.planned_height - height
        first, *others = self._below_prompt(left)
        return [joined(prompt, first), *others]

    def _below_prompt(self, height_left: float) -> Iterator[Block]:
        match self.answered_by:
            case "number" | "expression":
                return self._worked()
            case "option" | "options" | "word":
                return self._named()
            case "work":
                return self._open(height_left)
            case _:
                assert_never(self.answered_by)

    def table_row(self, is_first: bool) -> Block:
        """Return the question as a row of a table of answers. The first brings the headings."""
        doc, view, m = self.doc, self.view, self.m
        last = "result_on_leaf" if self.has_leaf else "result"
        headings = m("TableHeadings", *map(doc.say, ("quantity", "working", last)))
        is_formula = self.answered_by == "expression"
        answer = self._answer(70.0, 11.0) if is_formula else self._answer(22.0, 7.0)
        answer = self._asked() if self.has_leaf else answer
        cells = doc.label(view), self._prompt(), doc.points(view.points)
        prompt = self._prompt_height(
            self.page.quantity_width - _ROW_INDENT, f" ({view.points:g} pt)"
        )
        least = max(prompt + 2.6, _LEAST_ROW + 4.0 if is_formula else _LEAST_ROW)
        macro = "TableFormula" if is_formula else "TableRow"
        extent = Extent(least, BEFORE_QUESTION, 3.0, 12.0, is_question=True)

        def write(gain: float) -> str:
            return m(macro, *cells, least + gain, answer)

        if is_first:
            extent = extent._replace(height=least + _HEADINGS_HEIGHT)
            return Block(lambda gain: f"{headings}\n{write(gain)}", extent)
        return Block(write, extent._replace(repeated=_HEADINGS_HEIGHT), headings)

    def _is_brief(self) -> bool:
        """Tell whether its box fits beside a short prompt: a word or a reading takes no working."""
        view = self.view
        takes_no_room = self.answered_by == "word" or (
            self.answered_by == "number" and not self.room
        )
        is_short = self._brief_height() < _TALLEST_BRIEF
        return takes_no_room and is_short and not view.figures

    def _brief_height(self) -> float:
        return self._prompt_height(self.page.brief_width - self.page.label_width)

    def _notes(self, view: QuestionView) -> list[str]:
        return [note for note in (view.units_reminder, view.precision) if note]

    def _prompt(self) -> str:
        notes = self.doc.text("; ").join(self._notes(self.view))
        return self.view.prompt + (notes and " " + self.m("Note", notes))

    def _prompt_height(self, width: float, after: str = "") -> float:
        notes = "".join(f" ({note})" for note in self._notes(self.ruled))
        joint = "\n" if "\n" in self.ruled.prompt and (notes or after) else ""
        return self.page.height_of(self.ruled.prompt + joint + notes + after, width)

    def _unit(self) -> str:
        is_withheld = self.doc.record.rules.require_units and self.answered_by == "number"
        return "" if is_withheld else self.view.unit

    def _asked(self) -> str:
        symbol, unit = self.view.symbol, self._unit()
        return self.doc.say("in_unit", symbol=symbol, unit=unit) if unit else symbol

    def _answer(self, width: float = 0.0, height: float = 0.0) -> str:
        """Return its box; or, with an answer sheet, the symbol and the unit that it takes there."""
        view = self.view
        if self.has_leaf:
            return self.m("Pointer", self._asked(), self.doc.say("to_leaf"))
        usual = _FIELDS[self.answered_by]
        if self.answered_by == "word":
            return self.m("Field", *usual)
        field = self.m("Field", width or usual[0], height or usual[1])
        return self.m("Answer", view.symbol, field, self._unit())

    def _figures(self) -> Iterator[Block]:
        return figure_blocks(self.doc, self.view.figures, self.ruled.figures, NEVER)

    def _worked(self) -> Iterator[Block]:
        """Yield the room in which a number or an expression is worked out, with its box."""
        yield from self._figures()
        has_tall_box = self.answered_by == "expression" and not self.has_leaf
        least = _LEAST_ROOM + 4.0 if has_tall_box else _LEAST_ROOM
        hint = self.doc.say("room_number" if self.answered_by == "number" else "room_draft")
        yield self._room(least, hint if self.room else "", self._answer())

    def _named(self) -> Iterator[Block]:
        """Yield the options or the box of a word, beside the figure if it is narrow."""
        doc, view, m = self.doc, self.view, self.m
        rows = doc.figure_rows(view.figures)
        left, figure, height = 0.0, "", 0.0
        if len(rows) == 1 and rows[0].width <= _WIDEST_BESIDE:
            left, figure = max(rows[0].width, 40) + 6, rows[0].markup
            height = figures_height(self.page, rows[0], self.ruled.figures)
        else:
            yield from self._figures()
        if view.options:
            options, lines = self._options(self.page.options_width - left)
            width = 20.0 if self.answered_by == "options" else 14.0
            box = "" if self.has_leaf else m("Field", width, 8.0)
        else:
            options, lines, box = "", 4.5, self._answer()
        tallest = max(height, lines, 0.0 if self.has_leaf else 8.4)
        yield fixed(m("Choice", left, figure, options, box), tallest + 1.5, NEVER)

    def _room(self, least: float, hint: str, answer: str) -> Block:
        wanted = max(self.room - least, 2.0) if self.room else 0.0
        extent = Extent(least + 1.3, NEVER, wanted, min(3 * wanted + 16, 90.0))
        return Block(lambda gain: self.m("Room", least + gain, hint, answer), extent)

    def _options(self, width: float) -> tuple[str, float]:
        """Return the options in as many columns as fit, and their height."""
        ruled = [option.text for option in self.ruled.options]
        most = max(int(width // (max(map(self.page.width_of, ruled)) + 10)), 1)
        columns = math.ceil(len(ruled) / math.ceil(len(ruled) / most))
        each = width / columns - 0.1
        rows = (
            self.m("Options", "".join(self.m("Option", each, it.letter, it.text) for it in row))
            for row in layout.in_rows(self.view.options, columns)
        )
        height = sum(
            max(self.page.height_of(text, each - 8) for text in row) + 0.5
            for row in layout.in_rows(ruled, columns)
        )
        return "\n".join(rows), height

    def _open(self, most: float) -> Iterator[Block]:
        """Yield the frame of an open question. Its figures stand in it, to be drawn on."""
        doc, m = self.doc, self.m
        if self.has_leaf:
            pointer = m("Pointer", "", doc.say("to_leaf"))
            yield fixed(m("Choice", 0.0, "", "", pointer), 6.0, NEVER)
            return
        rows = doc.figure_rows(self.view.figures)
        heights = [figures_height(self.page, row, self.ruled.figures) + 4 for row in rows]
        while sum(heights) > self.page.tallest_frame and len(rows) > 1:
            yield fixed(m("Centred", rows.pop(0).markup), heights.pop(0), NEVER)
        figures = "".join(m("Centred", row.markup) for row in rows)
        least = max(min(self.view.space, self.room), _TIGHTEST_FRAME * self.room)
        least = max(min(least, most - 2), sum(heights), _LEAST_FRAME)
        wanted = 0.0 if rows else max(self.room - least, 0.0) + 0.15 * least
        extent = Extent(least + 1.5, NEVER, wanted, min(least, 60.0))
        yield Block(lambda gain: m("Frame", least + gain, figures), extent)
