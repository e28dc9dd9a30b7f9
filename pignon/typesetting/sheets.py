"""Writes each copy's sheet: blocks of known height, dealt onto pages alike for both engines.

Each view comes with its twin in the `Ruler`'s markup, to measure. Lengths are in mm, and follow
the spacing of the macros.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import assert_never

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.model.solving.curve_readings import read_off_curve
from pignon.presentation import ExerciseView, QuestionView
from pignon.presentation.views import FigureView, GivenView, StatementView, TableView
from pignon.typesetting import composer, pagination
from pignon.typesetting.composer import Composer, in_rows, in_two_columns, packed
from pignon.typesetting.dialects import Grid, Line, Section, Shared
from pignon.typesetting.options import LINE, PageGeometry, PrintOptions
from pignon.typesetting.pagination import IN_STATEMENT, NEVER, Block, Extent, fixed
from pignon_grader.quantities.tolerance import DEFAULT_TOLERANCE
from pignon_grader.record import Copy, Record
from pignon_grader.record.kinds import kind_of

_AROUND_LABEL = 2.6
_CODE_AND_MARK = 62.0  # wide, on one line
_WIDEST_BESIDE_DATA = 100.0
_MOST_BESIDE_FIGURE = 16  # givens
_WIDEST_VALUE = 62.0

# In a table.
_TABLE_SIZE = 9.0  # points
_TABLE_LINE, _ROW_PADDING = 3.9, 1.0
_CELL_PADDING = 3.0
_WIDEST_HEADING = 46.0  # a longer one wraps
_TALLEST_PIECE = 110.0
_BETWEEN_VALUES = " ; "

_ROW_INDENT = 15.0  # what a table's first column keeps for its label and padding
_WIDEST_BESIDE = 75.0  # a figure that stands beside its options
_LEAST_ROOM, _LEAST_ROW = 11.0, 9.4
_FIELDS = {"number": (36.0, 8.0), "expression": (90.0, 12.0), "word": (58.0, 8.0)}  # width, height
_TALLEST_BRIEF = 13.0  # of a prompt that has its box beside it
_LEAST_FRAME = 8.0
_TIGHTEST_FRAME = 0.85  # of the height that its answer takes in comfort
_HEADINGS_HEIGHT = 10.0


class Sheets:
    """Writes the sheets of one exam, whose instructions are worded and measured once."""

    def __init__(self, doc: Composer) -> None:
        self.doc = doc
        record, page = doc.record, doc.page
        written = _instructions(record, doc.options, doc.writer)
        ruled = _instructions(record, doc.options, Writer(doc.variants.ruler, record.lang))
        heights = [page.height_of(text, page.text_width, 9) + 1.0 for text in ruled]
        self._instructions = [
            fixed(doc.dialect.call("Instructions", paragraph), height, IN_STATEMENT)
            for paragraph, height in zip(written, heights, strict=True)
        ]

    def write(self, copy: Copy) -> Section:
        doc, most = self.doc, self.doc.page.planned_height
        blocks = [*_header(doc, copy), *self._instructions]
        for index, (view, number) in enumerate(zip(doc.views(copy), copy.variants, strict=True)):
            blocks += _exercise(doc, index, view, doc.variants.ruled(index, number, solved=False))
        body: list[Line] = []
        for page in pagination.paginate(tuple(block.extent for block in blocks), most):
            if body:
                body.append(doc.dialect.call("NextPage"))
                if headings := blocks[page[0][0]].repeated:
                    body.append(Shared(headings))
            for index, gain in page:
                markup, height = blocks[index].write(gain), blocks[index].extent.height
                # A shared block cannot break across pages, should it have been measured short.
                body.append(Shared(markup) if height < most / 2 else markup)
        return doc.section(copy.code, copy.student.name, body, turn_over=True)


def _header(doc: Composer, copy: Copy) -> Iterator[Block]:
    mark = doc.dialect.call("MarkLine") + doc.verbatim(" / ") + doc.number(doc.record.rules.total)
    yield fixed(
        doc.header(doc.title, copy.version), _header_height(doc, copy), pagination.BEFORE_EXERCISE
    )
    yield fixed(doc.identity(copy.code, copy.student.name, mark, to_fill=True), 0.0, NEVER)


def _exercise(doc: Composer, index: int, view: ExerciseView, ruled: ExerciseView) -> list[Block]:
    page = doc.page
    points = doc.points(sum(question.points for question in view.questions))
    height = page.height_of(f"Exercice 10. {ruled.title}", page.title_width - 20, 12) + 7.5
    heading = doc.exercise_heading(index, view, points)
    cost = pagination.BEFORE_EXERCISE if index else 2 * IN_STATEMENT  # the header is never alone
    # The statement waits for its first question, and goes on the page with it.
    waiting = [fixed(heading, height, cost), *_statement_blocks(doc, view, ruled)]
    if len(waiting) > 1:
        waiting[1] = waiting[1].costing(NEVER)
    blocks: list[Block] = []
    is_in_table = False
    rooms = doc.rooms(index)
    for question, measured, room in zip(view.questions, ruled.questions, rooms, strict=True):
        if question.part and measured.part:
            part = list(_statement_blocks(doc, question.part, measured.part))
            if question.heading:
                height = page.height_of(measured.heading, 0.85 * page.text_width, 11) + 4.0
                title = fixed(doc.dialect.call("Subheading", question.heading), height, NEVER)
                part = [title, *(first.costing(NEVER) for first in part[:1]), *part[1:]]
            cost = pagination.BEFORE_FIRST_PART if waiting else pagination.BEFORE_PART
            waiting += [*(first.costing(cost) for first in part[:1]), *part[1:]]
        maker = _QuestionBlocks(doc, question, measured, room)
        is_row = view.answers_in_table and question.kind.answered_by in ("number", "expression")
        is_row &= not question.figures
        own = [maker.table_row(bool(waiting) or not is_in_table)] if is_row else maker.listed()
        if waiting:
            is_after_title = bool(question.heading) and len(waiting) == 1
            own[0] = own[0].costing(NEVER if is_after_title else IN_STATEMENT)
        blocks += [*waiting, *own]
        waiting, is_in_table = [], is_row
    return blocks


def _instructions(record: Record, options: PrintOptions, writer: Writer) -> list[str]:
    """Return the teacher's own paragraphs, then the rules that apply to the questions."""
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
    own = (line.strip() for line in record.header.instructions.splitlines())
    return [*map(writer.text, filter(None, own)), " ".join(rules)]


def _header_height(doc: Composer, copy: Copy) -> float:
    page, header, name = doc.page, doc.record.header, copy.student.name[: composer.LONGEST_NAME]
    height = page.height_of(f"{header.title} – Sujet A", 0.85 * page.text_width, 14.4) + 3.0
    if header.school or header.group or header.date or header.duration:
        left = page.height_of(f"{header.school} – Classe : {header.group}", page.school_width, 9)
        right = page.height_of(f"{header.date} – Durée : {header.duration}", page.date_width, 9)
        height += max(left, right) + 2.5
    named = page.height_of(f"Name: {name}", page.name_width - 13) if name.strip() else 13.5
    fits = _CODE_AND_MARK * page.type_scale < page.text_width - page.name_width - 10
    return height + max(named, 0.0 if fits else 2 * LINE * page.type_scale) + 6.5


def _statement_blocks(doc: Composer, view: StatementView, ruled: StatementView) -> Iterator[Block]:
    m, page = doc.dialect.call, doc.page
    for paragraph, text in zip(view.paragraphs, ruled.paragraphs, strict=True):
        height = page.height_of(text, page.text_width) + 1.2
        yield fixed(m("Paragraph", paragraph), height, IN_STATEMENT)
    rows = doc.figure_rows(view.figures)
    is_small = len(rows) == 1 and rows[0].width <= page.in_proportion(_WIDEST_BESIDE_DATA)
    if is_small and 0 < len(view.givens) <= _MOST_BESIDE_FIGURE:
        width = page.text_width - max(rows[0].width, 70) - 4
        givens, height = _givens(doc, view.givens, ruled.givens, width)
        markup = m("Beside", width, f"{m('Label', doc.say('givens'))}\n{givens}", rows[0].markup)
        tallest = max(height + _label_height(page), _figures_height(page, rows[0], ruled.figures))
        yield fixed(markup, tallest + 2.5, IN_STATEMENT)
    else:
        yield from _figure_blocks(doc, view.figures, ruled.figures, IN_STATEMENT)
        yield from _givens_in_two_columns(doc, view.givens, ruled.givens)
    for table, measured in zip(view.tables, ruled.tables, strict=True):
        if table.title:
            height = page.height_of(measured.title, 0.85 * page.text_width) + _AROUND_LABEL
            yield fixed(m("Label", table.title), height, IN_STATEMENT)
        macro = "TextGrid" if table.has_sentences else "Grid"
        for rank, (grid, height) in enumerate(_grids(page, table, measured)):
            cost = NEVER if table.title and not rank else IN_STATEMENT
            yield fixed(doc.dialect.grid(grid, macro), height + 1.5, cost)


def _label_height(page: PageGeometry) -> float:
    return LINE * page.type_scale + _AROUND_LABEL


def _figures_height(
    page: PageGeometry, row: composer.FigureRow, ruled: Sequence[FigureView]
) -> float:
    captions = [(ruled[index].caption, width) for index, width in row.columns]
    heights = (page.height_of(caption, width, 9) + 1.5 for caption, width in captions if caption)
    return row.height + max(heights, default=0.0)


def _figure_blocks(
    doc: Composer, figures: Sequence[FigureView], ruled: Sequence[FigureView], break_cost: float
) -> Iterator[Block]:
    for row in doc.figure_rows(figures):
        height = _figures_height(doc.page, row, ruled) + 3.5
        yield fixed(doc.dialect.call("Centred", row.markup), height, break_cost)


def _givens(
    doc: Composer, givens: Sequence[GivenView], ruled: Sequence[GivenView], width: float
) -> tuple[str, float]:
    """Return a column of givens and its height. Descriptions start just past the longest value."""
    page = doc.page
    values = [f"{given.symbol} = {given.value}" for given in ruled]
    described = (value for value, given in zip(values, ruled, strict=True) if given.description)
    longest = max(map(page.width_of, described), default=0.0)
    indent = min(3.0 * math.ceil(longest / 3) + 3, _WIDEST_VALUE, width - 15)
    lines = [
        doc.dialect.call("Given", indent, given.symbol, given.value, given.description)
        for given in givens
    ]
    count = sum(
        page.lines_of(given.description, width - indent) + int(page.width_of(value) // indent)
        if given.description
        else page.lines_of(value, width)
        for given, value in zip(ruled, values, strict=True)
    )
    return "\n".join(lines), count * LINE * page.type_scale


def _givens_in_two_columns(
    doc: Composer, givens: Sequence[GivenView], ruled: Sequence[GivenView]
) -> Iterator[Block]:
    page = doc.page
    if givens:
        yield fixed(doc.dialect.call("Label", doc.say("givens")), _label_height(page), IN_STATEMENT)
    pairs = zip(in_two_columns(givens, 12), in_two_columns(ruled, 12), strict=True)
    cost = NEVER
    for pair in pairs:
        columns = [_givens(doc, *each, page.column_width) for each in zip(*pair, strict=True)]
        markups, heights = zip(*columns, strict=True)
        yield fixed(doc.dialect.call("Pair", *markups), max(heights), cost)
        cost = IN_STATEMENT


def _grids(page: PageGeometry, table: TableView, ruled: TableView) -> list[tuple[Grid, float]]:
    """Return a table's pieces and their heights: lying or upright, whichever takes fewer lines."""
    if not table.has_sentences and (widths := _lying_widths(page, ruled)):
        pieces = zip(_lying(page, table, widths), _lying(page, ruled, widths), strict=True)
        return [(grid, _grid_height(page, measured)) for grid, measured in pieces]
    widths = _upright_widths(page, ruled)
    rows = (ruled.headings, *ruled.rows)
    headings, *heights = (_grid_height(page, Grid(widths, [row])) for row in rows)
    grids = []
    for piece in packed(heights, _TALLEST_PIECE):
        grid = Grid(widths, [table.headings, *(table.rows[index] for index in piece)])
        grids.append((grid, headings + sum(heights[index] for index in piece)))
    return grids


def _cell_width(page: PageGeometry, text: str) -> float:
    return 1.04 * page.width_of(text, _TABLE_SIZE) + _CELL_PADDING


def _grid_height(page: PageGeometry, ruled: Grid) -> float:
    def lines(cell: str, width: float) -> int:
        return page.lines_of(cell, max(width - _CELL_PADDING, 1.0), _TABLE_SIZE)

    line = _TABLE_LINE * page.type_scale
    return sum(max(map(lines, row, ruled.widths)) * line + _ROW_PADDING for row in ruled.rows)


def _lying_widths(page: PageGeometry, ruled: TableView) -> list[float]:
    """Return the widths of the columns of a lying table; none if it is better upright."""
    needed = partial(_cell_width, page)
    cell = max(map(needed, {text for row in ruled.rows for text in row}), default=_CELL_PADDING)
    heading = min(max(map(needed, ruled.headings)), _WIDEST_HEADING)
    if len(ruled.headings) == 1:  # a list of sizes takes one line, if narrow cells allow it
        own = [heading, *(needed(text) for (text,) in ruled.rows)]
        if sum(own) < page.text_width < heading + cell * len(ruled.rows):
            return own
    most_across = int((page.text_width - 1 - heading) // cell)
    bands = math.ceil(len(ruled.rows) / most_across) if most_across else 0
    if not 0 < bands * len(ruled.headings) < len(ruled.rows):
        return []
    return [heading, *[cell] * math.ceil(len(ruled.rows) / bands)]


def _lying(page: PageGeometry, table: TableView, widths: list[float]) -> list[Grid]:
    bands = in_rows(table.rows, len(widths) - 1)
    if len(table.headings) == 1 and len(bands) > 1:
        # One cell that wraps: two headed rows would read as a correspondence.
        values = _BETWEEN_VALUES.join(text for (text,) in table.rows)
        return [Grid([widths[0], page.text_width - 1 - widths[0]], [[table.headings[0], values]])]
    return [
        Grid(widths[: len(band) + 1], [list(it) for it in zip(table.headings, *band, strict=True)])
        for band in bands
    ]


def _upright_widths(page: PageGeometry, ruled: TableView) -> list[float]:
    """Return the columns' widths. The widest give way, since their text can wrap."""
    needed = partial(_cell_width, page)
    widths = [
        max([min(needed(title), _WIDEST_HEADING), *map(needed, cells)])
        for title, *cells in zip(ruled.headings, *ruled.rows, strict=True)
    ]
    room, ordered = page.text_width - 1, sorted(widths)
    for index, width in enumerate(ordered):
        share = room / (len(ordered) - index)
        if width > share:
            return [min(each, share) for each in widths]
        room -= width
    return widths


class _QuestionBlocks:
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
                yield from self._figures()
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
        extent = Extent(least, pagination.BEFORE_QUESTION, 3.0, 12.0, is_question=True)

        def write(gain: float) -> str:
            return m(macro, *cells, least + gain, answer)

        if is_first:
            extent = extent._replace(height=least + _HEADINGS_HEIGHT)
            return Block(lambda gain: f"{headings}\n{write(gain)}", extent)
        return Block(write, extent._replace(repeated=_HEADINGS_HEIGHT), headings)

    def _is_brief(self) -> bool:
        """Tell whether its box fits beside a short prompt: a word or a reading takes no working."""
        is_reading = self.answered_by == "number" and not self.room
        is_short = self._brief_height() < _TALLEST_BRIEF
        return (is_reading or self.answered_by == "word") and is_short and not self.view.figures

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
        return _figure_blocks(self.doc, self.view.figures, self.ruled.figures, NEVER)

    def _named(self) -> Iterator[Block]:
        """Yield the options or the box of a word, beside the figure if it is narrow."""
        doc, view, m = self.doc, self.view, self.m
        rows = doc.figure_rows(view.figures)
        left, figure, height = 0.0, "", 0.0
        if len(rows) == 1 and rows[0].width <= _WIDEST_BESIDE:
            left, figure = max(rows[0].width, 40) + 6, rows[0].markup
            height = _figures_height(self.page, rows[0], self.ruled.figures)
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

    def _room(self) -> Block:
        """Return the room in which a number or an expression is worked out, with its box."""
        is_number, answer = self.answered_by == "number", self._answer()
        least = _LEAST_ROOM if is_number or self.has_leaf else _LEAST_ROOM + 4.0
        hint = self.doc.say("room_number" if is_number else "room_draft") if self.room else ""
        wanted = max(self.room - least, 2.0) if self.room else 0.0
        extent = Extent(least + 1.3, NEVER, wanted, min(3 * wanted + 16, 90.0))
        return Block(lambda gain: self.m("Room", least + gain, hint, answer), extent)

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

    def _open(self, most: float) -> Iterator[Block]:
        """Yield the frame of an open question. Its figures stand in it, to be drawn on."""
        doc, m = self.doc, self.m
        if self.has_leaf:
            pointer = m("Pointer", "", doc.say("to_leaf"))
            yield fixed(m("Choice", 0.0, "", "", pointer), 6.0, NEVER)
            return
        rows = doc.figure_rows(self.view.figures, to_draw_on=True)
        heights = [_figures_height(self.page, row, self.ruled.figures) + 4 for row in rows]
        while sum(heights) > self.page.tallest_frame and len(rows) > 1:
            yield fixed(m("Centred", rows.pop(0).markup), heights.pop(0), NEVER)
        figures = "".join(m("Centred", row.markup) for row in rows)
        least = max(min(self.view.space, self.room), _TIGHTEST_FRAME * self.room)
        least = max(min(least, most - 2), sum(heights), _LEAST_FRAME)
        wanted = 0.0 if rows else max(self.room - least, 0.0) + 0.15 * least
        extent = Extent(least + 1.5, NEVER, wanted, min(least, 60.0))
        yield Block(lambda gain: m("Frame", least + gain, figures), extent)
