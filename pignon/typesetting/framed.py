"""The framed sheet, which the student works on: a room and a box under each question."""

from collections.abc import Iterator, Sequence
from typing import assert_never

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.model.solving.curve_readings import read_off_curve
from pignon.presentation.views import QuestionView, StatementView
from pignon.typesetting import pagination
from pignon.typesetting.composer import Composer
from pignon.typesetting.layouts import Asking, Layout, Twins, header_height, notes_of, suits_a_row
from pignon.typesetting.options import PrintOptions
from pignon.typesetting.pagination import IN_STATEMENT, NEVER, Block, Extent, fixed
from pignon.typesetting.statements import (
    MOST_BESIDE_FIGURE,
    figure_blocks,
    figures_height,
    givens_in_two_columns,
    paragraph_blocks,
    table_blocks,
    titled_givens,
)
from pignon_grader.quantities.tolerance import DEFAULT_TOLERANCE
from pignon_grader.record import Copy, Record
from pignon_grader.record.kinds import kind_of

_AROUND_IDENTITY = 6.5
_WIDEST_BESIDE_DATA = 100.0

_ROW_INDENT = 15.0  # what a table's first column keeps for its label and padding
_LEAST_ROOM, _LEAST_ROW = 11.0, 9.4
_FIELDS = {"number": (36.0, 8.0), "expression": (90.0, 12.0), "word": (58.0, 8.0)}  # width, height
_WIDEST_FIELD = 105.0
_TALLEST_BRIEF = 13.0  # of a prompt that has its box beside it
_LEAST_FRAME = 8.0
# Shares of the height that an answer takes in comfort.
_TIGHTEST_ROOM, _TIGHTEST_FRAME, _LOOSEST = 0.8, 0.85, 1.4
_TIGHTEST_ROW = 0.5  # a row is meant for one short line of working a step
_HEADINGS_HEIGHT = 10.0


class Framed(Layout):
    def rules(self, writer: Writer) -> str:
        return _rules(self.doc.record, self.doc.options, writer)

    def header(self, copy: Copy) -> Iterator[Block]:
        doc = self.doc
        mark = (
            doc.dialect.call("MarkLine") + doc.verbatim(" / ") + doc.number(doc.record.rules.total)
        )
        height = header_height(doc, copy) + _AROUND_IDENTITY
        yield fixed(doc.header(doc.title, copy.version), height, pagination.BEFORE_EXERCISE)
        yield fixed(doc.identity(copy.code, copy.student.name, mark, to_fill=True), 0.0, NEVER)

    def statement(self, view: StatementView, ruled: StatementView) -> Iterator[Block]:
        doc, m, page = self.doc, self.doc.dialect.call, self.doc.page
        yield from paragraph_blocks(doc, view, ruled)
        rows = doc.figure_rows(view.figures)
        is_small = len(rows) == 1 and rows[0].width <= page.in_proportion(_WIDEST_BESIDE_DATA)
        if is_small and not page.is_large and 0 < len(view.givens) <= MOST_BESIDE_FIGURE:
            width = page.text_width - max(rows[0].width, 70) - 4
            givens, height = titled_givens(doc, view.givens, ruled.givens, width)
            tallest = max(height, figures_height(page, rows[0], ruled.figures))
            yield fixed(m("Beside", width, givens, rows[0].markup), tallest + 2.5, IN_STATEMENT)
        else:
            yield from figure_blocks(doc, view.figures, ruled.figures, IN_STATEMENT)
            yield from givens_in_two_columns(doc, view.givens, ruled.givens)
        for table, measured in zip(view.tables, ruled.tables, strict=True):
            yield from table_blocks(doc, table, measured)

    def questions(self, index: int, run: Sequence[Twins], *, in_table: bool) -> Iterator[Block]:
        is_in_table = False
        for place, view, ruled in run:
            maker = _QuestionBlocks(self.doc, view, ruled, self.doc.rooms(index)[place])
            is_row = in_table and suits_a_row(view) and not self.doc.page.is_large
            yield from [maker.table_row(not is_in_table)] if is_row else maker.listed()
            is_in_table = is_row


def _rules(record: Record, options: PrintOptions, writer: Writer) -> str:
    """Return the rules that apply to the questions."""
    questions = [each for exercise in record.exercises for each in exercise.questions]
    asked = {kind_of(each).answered_by for each in questions}
    tolerances = {each.tolerance for each in questions if kind_of(each).answered_by == "number"}
    has_leaf = options.answer_sheets
    applies = {
        "rule_leaf": has_leaf,
        "rule_boxes": "number" in asked and not has_leaf,
        "rule_figures": any(each.kind in ("relative", "rounding") for each in tolerances),
        "rule_tolerance": DEFAULT_TOLERANCE in tolerances,
        "rule_rounding": any(each.kind == "rounding" for each in tolerances),
        "rule_curves": any(map(read_off_curve, record.exercises)),
        "rule_units": "number" in asked and record.rules.require_units,
        "rule_one_option": "option" in asked and "options" not in asked,
        "rule_some_options": "option" in asked and "options" in asked,
        "rule_letters": not has_leaf and not asked.isdisjoint(("option", "options")),
    }
    worth = round(sum(each.points for each in questions), 3)
    points, total = (writer.quantity(Amount(it)) for it in (worth, round(record.rules.total, 3)))
    tolerance = writer.quantity(Amount(100 * DEFAULT_TOLERANCE.amount, "%"))
    scale = "scale" if points == total else "scale_converted"
    rules = [writer.message(scale, worth, points=points, total=total)]
    rules += [writer.message(key, tolerance=tolerance) for key in filter(applies.get, applies)]
    return " ".join(rules)


class _QuestionBlocks(Asking):
    """Makes the blocks of one question, whose answer takes the height `room`."""

    def __init__(self, doc: Composer, view: QuestionView, ruled: QuestionView, room: float) -> None:
        super().__init__(doc, view, ruled)
        self.room = room

    def listed(self) -> list[Block]:
        doc, view = self.doc, self.view
        cells = doc.label(view), self._prompt(), doc.points(view.points)
        if self._is_brief():
            height = max(self._brief_height(), 0.0 if self.has_leaf else 8.3) + 2.6
            extent = Extent(height, pagination.BEFORE_QUESTION, is_question=True)
            return [Block(lambda gain: self.m("Brief", *cells, self._answer(26.0)), extent)]
        markup = self.m("Question", *cells)
        height = self._prompt_height(self.page.prompt_width) + 2.6
        prompt = Block(
            lambda gain: markup, Extent(height, pagination.BEFORE_QUESTION, is_question=True)
        )
        left = self.page.planned_height - height
        first, *others = self._below_prompt(left)
        return [pagination.joined(prompt, first), *others]

    def _below_prompt(self, height_left: float) -> Iterator[Block]:
        match self.answered_by:
            case "number" | "expression":
                yield from self.figures()
                yield self._room()
            case "option" | "options" | "word":
                yield from self._named()
            case "work":
                yield from self._open(height_left)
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
        width = self.page.quantity_width - _ROW_INDENT * self.page.type_scale
        prompt = self._prompt_height(width, f" ({view.points:g} pt)")
        least = max(prompt + 2.6, _LEAST_ROW + 4.0 if is_formula else _LEAST_ROW)
        macro = "TableFormula" if is_formula else "TableRow"
        least = max(least, _TIGHTEST_ROW * self.room)
        most = max(self.room - least, 3.0)
        extent = Extent(least, pagination.BEFORE_QUESTION, 3.0, most, is_question=True)

        def write(gain: float) -> str:
            return m(macro, *cells, least + gain, answer)

        if is_first:
            extent = extent._replace(height=least + _HEADINGS_HEIGHT)
            return Block(lambda gain: f"{headings}\n{write(gain)}", extent)
        return Block(write, extent._replace(repeated=_HEADINGS_HEIGHT), headings)

    def _is_brief(self) -> bool:
        """Tell whether its box fits beside a short prompt: a word or a reading takes no working."""
        is_reading = self.answered_by == "number" and not self.room
        is_short = self._brief_height() < _TALLEST_BRIEF and not self.page.is_large
        return (is_reading or self.answered_by == "word") and is_short and not self.view.figures

    def _brief_height(self) -> float:
        return self._prompt_height(self.page.brief_width - self.page.label_width)

    def _prompt(self) -> str:
        notes = self.doc.text("; ").join(notes_of(self.view))
        return self.view.prompt + (notes and " " + self.m("Note", notes))

    def _prompt_height(self, width: float, after: str = "") -> float:
        notes = "".join(f" ({note})" for note in notes_of(self.ruled))
        joint = "\n" if "\n" in self.ruled.prompt and (notes or after) else ""
        return self.page.height_of(self.ruled.prompt + joint + notes + after, width)

    def _asked(self) -> str:
        symbol, unit = self.view.symbol, self.unit(self.view)
        return self.doc.say("in_unit", symbol=symbol, unit=unit) if unit else symbol

    def _answer(self, width: float = 0.0, height: float = 0.0) -> str:
        """Return its box; or, with an answer sheet, the symbol and the unit that it takes there."""
        view = self.view
        if self.has_leaf:
            return self.m("Pointer", self._asked(), self.doc.say("to_leaf"))
        usual = self._enlarged(*_FIELDS[self.answered_by])
        if self.answered_by == "word":
            return self.m("Field", *usual)
        field = self.m("Field", width or usual[0], height or usual[1])
        return self.m("Answer", view.symbol, field, self.unit(self.view))

    def _enlarged(self, width: float, height: float) -> tuple[float, float]:
        return min(self.page.box_scale * width, _WIDEST_FIELD), self.page.box_scale * height

    def _named(self) -> Iterator[Block]:
        """Yield the options and the box for their letters, or the box of a word."""
        if not self.view.options:
            return self.named(
                self._answer(), (4.5 if self.has_leaf else 8.4) * self.page.line_scale
            )
        if self.has_leaf:
            return self.named()
        width, height = self._enlarged(20.0 if self.answered_by == "options" else 14.0, 8.0)
        return self.named(self.m("Field", width, height), height + 0.4)

    def _room(self) -> Block:
        """Return the room in which a number or an expression is worked out, with its box."""
        is_number, answer = self.answered_by == "number", self._answer()
        least = _LEAST_ROOM if is_number or self.has_leaf else _LEAST_ROOM + 4.0
        least *= self.page.line_scale
        hint = self.doc.say("room_number" if is_number else "room_draft") if self.room else ""
        least = max(least, _TIGHTEST_ROOM * self.room)
        wanted = max(self.room - least, 2.0) if self.room else 0.0
        extent = Extent(least + 1.3, NEVER, wanted, max(_LOOSEST * self.room - least, wanted))
        return Block(lambda gain: self.m("Room", least + gain, hint, answer), extent)

    def _open(self, most: float) -> Iterator[Block]:
        """Yield the frame of an open question. Its figures stand in it, to be drawn on."""
        doc, m = self.doc, self.m
        if self.has_leaf:
            pointer = m("Pointer", "", doc.say("to_leaf"))
            yield fixed(m("Choice", 0.0, "", 0.0, "", pointer), 6.0 * self.page.line_scale, NEVER)
            return
        rows = doc.figure_rows(self.view.figures, to_draw_on=True)
        heights = [figures_height(self.page, row, self.ruled.figures) + 4 for row in rows]
        while sum(heights) > self.page.tallest_frame and len(rows) > 1:
            yield fixed(m("Centred", rows.pop(0).markup), heights.pop(0), NEVER)
        figures = "".join(m("Centred", row.markup) for row in rows)
        least = max(min(self.view.space, self.room), _TIGHTEST_FRAME * self.room)
        least = max(min(least, most - 2), sum(heights), _LEAST_FRAME)
        wanted = 0.0 if rows else max(self.room - least, 0.0) + 0.15 * least
        extent = Extent(least + 1.5, NEVER, wanted, max(_LOOSEST * self.room - least, 0.0))
        yield Block(lambda gain: m("Frame", least + gain, figures), extent)
