"""The compact sheet, which is only read: the student answers on an answer sheet or on a copy.

It takes as few sheets of paper as it can. A page's free height goes to its figures.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.presentation.views import (
    ExerciseView,
    FigureView,
    QuestionView,
    StatementView,
    TableView,
)
from pignon.typesetting import pagination, statements
from pignon.typesetting.captions import Captions
from pignon.typesetting.composer import Composer, in_rows
from pignon.typesetting.layouts import Asking, Layout, Twins, header_height, notes_of, suits_a_row
from pignon.typesetting.options import LINE
from pignon.typesetting.pagination import IN_STATEMENT, NEVER, Block, Extent, fixed
from pignon.typesetting.tables import grids
from pignon_grader.record import Copy
from pignon_grader.record.kinds import questions_answered_by

_AROUND_NAME = 1.5
_MOST_ZOOM = 1.3  # at which a figure's small lettering is as large as the text
_LEAST_ZOOM = 0.87  # at which that lettering has 6.5 points
_TALLEST_ZOOMED = 72.0
_NARROWEST_DATA, _NARROWEST_FIGURE, _BESIDE_GAP = 46.0, 60.0, 5.0
_NARROWEST_TITLE = 28.0  # beside a table
_MOST_LINES_BESIDE = 2  # of one given
_DATA_LABEL = 19.0  # wide, when the data follow it on its line
_ABOVE_QUESTION, _APART = 1.7, 2.0
_AROUND_OPTION = 12.0  # on the line of its prompt: a gap, and its letter
_MOST_LISTED = 16  # questions in one block of two columns
_WORTH_COLUMNS = 0.85  # of the height that they take in one
_NEAR = 7  # words from a symbol to the end of its sentence
_SENTENCE = re.compile(r"[^.?!\n]+\.")
_BETWEEN_WORDS = re.compile(r"[\s.,;:?!()]+")


class Compact(Layout):
    paper = pagination.SCARCE_PAPER

    def __init__(
        self, doc: Composer, *, is_tight: bool = False, is_figure_last: bool = False
    ) -> None:
        """Two ways to save a sheet of paper: a tight layout has figures a little smaller and short
        questions two to a line; a figure that comes last lets the data fill the page before it.
        """
        super().__init__(doc)
        self.is_tight, self.is_figure_last = is_tight, is_figure_last
        self.ruler = Writer(doc.variants.ruler, doc.record.lang)
        self._captions = Captions(doc, doc.writer), Captions(doc, self.ruler)
        questions = (each for exercise in doc.record.exercises for each in exercise.questions)
        self._worth = round(sum(each.points for each in questions), 3)

    def exercises(self, copy: Copy) -> list[tuple[ExerciseView, ExerciseView]]:
        views, twins = zip(*super().exercises(copy), strict=True)
        printed, measured = self._captions
        return list(zip(printed.added(views, twins), measured.added(twins, twins), strict=True))

    def header(self, copy: Copy) -> Iterator[Block]:
        doc, m = self.doc, self.doc.dialect.call
        height = header_height(doc, copy) + _AROUND_NAME
        yield fixed(doc.header(doc.title, copy.version), height, pagination.BEFORE_EXERCISE)
        who = doc.who(copy.code, copy.student.name, to_fill=True)
        worth = doc.say("worth", points=doc.points(self._worth))
        yield fixed(m("NameLine", who, doc.say("code"), doc.verbatim(copy.code), worth), 0.0, NEVER)

    def rules(self, writer: Writer) -> str:
        record, has_leaf = self.doc.record, self.doc.options.answer_sheets
        numbers = [it for each in record.exercises for it in questions_answered_by(each, "number")]
        total = round(record.rules.total, 3)
        applies = {
            "short_leaf": has_leaf,
            "short_copy": not has_leaf,
            "short_figures": any(it.tolerance.kind in ("relative", "rounding") for it in numbers),
            "short_units": bool(numbers) and record.rules.require_units,
            "short_scaled": total != self._worth,
        }
        written = writer.quantity(Amount(total))
        return " ".join(writer.message(key, total=written) for key in filter(applies.get, applies))

    def statement(self, view: StatementView, ruled: StatementView) -> Iterator[Block]:
        doc = self.doc
        yield from statements.paragraph_blocks(doc, view, ruled)
        data = list(self._data(view, ruled))
        if len(view.figures) == 1 and not doc.page.is_large:
            figure = _Figure(doc, view.figures[0], ruled.figures[0], is_tight=self.is_tight)
            figures, beside = [figure.centred()], self._beside(figure, view, ruled)
            if beside and beside.extent.height < _height(figures + data):
                figures, data = [beside], []
        else:
            figures = list(statements.figure_blocks(doc, view.figures, ruled.figures, IN_STATEMENT))
        for table, measured in zip(view.tables, ruled.tables, strict=True):
            data += self._table(table, measured)
        yield from data + figures if self.is_figure_last else figures + data

    def _table(self, view: TableView, ruled: TableView) -> Iterator[Block]:
        """Yield a table, with its title on its left if that leaves it the middle of the page."""
        doc, page = self.doc, self.doc.page
        (grid, height), *others = grids(page, view, ruled)
        spare = page.text_width - sum(grid.widths) - _BESIDE_GAP
        width = spare // 1 if self.is_tight else spare // 2
        is_wide = width >= _NARROWEST_TITLE * page.type_scale and not page.is_large
        if (
            view.title
            and not others
            and is_wide
            and page.height_of(ruled.title, 0.85 * width) < height
        ):
            table = doc.dialect.grid(grid, "TextGrid" if view.has_sentences else "Grid")
            width = min(width, 1.2 * page.width_of(ruled.title) // 1 + 2)
            yield fixed(
                doc.dialect.call("Titled", width, sum(grid.widths), view.title, table),
                height + 2.5,
                IN_STATEMENT,
            )
        else:
            yield from statements.table_blocks(doc, view, ruled)

    def _data(self, view: StatementView, ruled: StatementView) -> Iterator[Block]:
        """Yield the givens: after their heading if each takes one line, and otherwise under it."""
        doc, page = self.doc, self.doc.page
        label = _DATA_LABEL * page.type_scale
        width = page.text_width - label - 1
        if 0 < len(view.givens) <= 2 and statements.givens_width(page, ruled.givens) < width:
            markup, height = statements.givens_column(doc, view.givens, ruled.givens, width)
            markup = doc.dialect.call("Labelled", label, doc.say("givens"), markup)
            yield fixed(markup, height + 2.0, IN_STATEMENT)
        else:
            yield from statements.givens_in_two_columns(doc, view.givens, ruled.givens)

    def _beside(self, figure: "_Figure", view: StatementView, ruled: StatementView) -> Block | None:
        """Return the data beside the figure, if it leaves them a column that reads well."""
        doc, page = self.doc, self.doc.page
        left = page.text_width - _BESIDE_GAP - max(figure.width, _NARROWEST_FIGURE)
        if not 0 < len(view.givens) <= statements.MOST_BESIDE_FIGURE:
            return None
        needed = statements.givens_width(page, ruled.givens)
        width = min(max(needed, _NARROWEST_DATA), left // 1)
        if width < min(needed, _NARROWEST_DATA * page.type_scale):
            return None
        if max(statements.givens_lines(page, ruled.givens, width)) > _MOST_LINES_BESIDE:
            return None
        return figure.beside(
            width, *statements.titled_givens(doc, view.givens, ruled.givens, width)
        )

    def questions(self, index: int, run: Sequence[Twins], *, in_table: bool) -> Iterator[Block]:
        asked = [_Question(self.doc, view, ruled, self.ruler) for _, view, ruled in run]
        blocks: list[Block] = []
        for is_plain, group in groupby(asked, lambda each: suits_a_row(each.view)):
            some = list(group)
            own = [block for question in some for block in question.blocks()]
            if is_plain and (in_table or self.is_tight) and not self.doc.page.is_large:
                listed = list(self._listed(some))
                own = listed if _height(listed) < _WORTH_COLUMNS * _height(own) else own
            if is_plain and in_table:
                label = self.doc.dialect.call("Label", self.doc.say("to_find"))
                height = statements.label_height(self.doc.page)
                own[:1] = fixed(label, height, pagination.BEFORE_QUESTION), own[0].costing(NEVER)
            blocks += own
        yield self._set_apart(blocks[0])
        yield from blocks[1:]

    def _set_apart(self, block: Block) -> Block:
        """Return it with a space above, if its page can spare one."""

        def write(gain: float) -> str:
            return (
                f"{self.doc.dialect.call('Skip', gain)}\n{block.write(0)}"
                if gain
                else block.write(0)
            )

        return Block(write, block.extent._replace(wanted=_APART, most=_APART))

    def _listed(self, asked: Sequence["_Question"]) -> Iterator[Block]:
        """Yield questions in two columns."""
        m, page = self.doc.dialect.call, self.doc.page
        for some in in_rows(asked, _MOST_LISTED):
            markups, heights = zip(*(each.line(page.listed_width) for each in some), strict=True)
            cut = statements.middle(heights)
            pair = m("Listed", "\n".join(markups[:cut]), "\n".join(markups[cut:]))
            yield fixed(
                pair, max(sum(heights[:cut]), sum(heights[cut:])) + 0.5, pagination.BEFORE_QUESTION
            )


def _height(blocks: Sequence[Block]) -> float:
    return sum(block.extent.height for block in blocks)


class _Figure:
    """A statement's only figure. One of the catalogue grows with the height that it gains.

    An author's image keeps its width, which may be a scale, and a plot keeps its grid.
    """

    def __init__(
        self, doc: Composer, view: FigureView, ruled: FigureView, *, is_tight: bool
    ) -> None:
        self.doc, self.view, self.ruled = doc, view, ruled
        self.picture, self.own_width, height = doc.picture(view)
        self.least = _LEAST_ZOOM if is_tight and view.name else 1.0
        self.width, self.height = self.least * self.own_width, self.least * height

    def centred(self) -> Block:
        doc, room = self.doc, self.doc.page.text_width - 1
        height = self.height + statements.caption_height(doc.page, self.ruled, room) + 3.5
        growth = self._growth(room)
        return Block(
            lambda gain: doc.dialect.call("Centred", self._grown(gain, room)),
            Extent(height, IN_STATEMENT, growth, growth),
        )

    def beside(self, width: float, data: str, data_height: float) -> Block:
        doc, room = self.doc, self.doc.page.text_width - _BESIDE_GAP - width + 1
        own = self.height + statements.caption_height(doc.page, self.ruled, room)
        free = max(data_height - own, 0.0)
        growth = max(self._growth(room) - free, 0.0)
        return Block(
            lambda gain: doc.dialect.call("Beside", width, data, self._grown(free + gain, room)),
            Extent(own + free + 2.5, IN_STATEMENT, growth, growth),
        )

    def _growth(self, room: float) -> float:
        """Return the most height that it can gain in a column of this width."""
        zoom = min(_MOST_ZOOM, max(_TALLEST_ZOOMED * self.least / self.height, 1)) / self.least
        zoom = min(zoom, room / self.width)
        return max(zoom - 1, 0.0) * self.height if self.view.name else 0.0

    def _grown(self, gain: float, room: float) -> str:
        dialect, picture = self.doc.dialect, self.picture
        zoomed = self.width * (1 + min(gain, self._growth(room)) / self.height)
        if zoomed != self.own_width:
            picture = dialect.call("Widened", self.own_width, zoomed, picture)
        return dialect.figures([(room, picture, self.view.caption)])


class _Question(Asking):
    def __init__(
        self, doc: Composer, view: QuestionView, ruled: QuestionView, ruler: Writer
    ) -> None:
        super().__init__(doc, view, ruled)
        self.is_one_sentence = bool(_SENTENCE.fullmatch(ruled.prompt))
        notes = self._notes(ruled, ruler)
        joint = "\n" if "\n" in ruled.prompt else " "
        self.measured = f"{ruled.prompt}{joint}({notes})" if notes else ruled.prompt

    def blocks(self) -> list[Block]:
        is_drawn_here = self.answered_by == "work" and not self.has_leaf
        has_one_line = self._has_short_options()
        markup, height = self.line(self.page.text_width, with_options=has_one_line)
        extent = Extent(height, pagination.BEFORE_QUESTION, is_question=True)
        prompt, below = Block(lambda gain: markup, extent), []
        if self.view.options and not has_one_line:
            below = list(self.named())
        elif is_drawn_here or self.answered_by != "work":
            figures = self.view.figures, self.ruled.figures
            blocks = statements.figure_blocks(self.doc, *figures, NEVER, to_draw_on=is_drawn_here)
            below = list(blocks)
        return [pagination.joined(prompt, below[0]), *below[1:]] if below else [prompt]

    def line(self, width: float, *, with_options: bool = False) -> tuple[str, float]:
        """Return the label, the prompt and the points in a column, and their height."""
        doc, view = self.doc, self.view
        prompt = view.prompt
        if notes := self._notes(view, doc.writer):
            stop = doc.text(".") if self.is_one_sentence else ""
            if not prompt.endswith(stop):
                stop = ""
            prompt = f"{prompt.removesuffix(stop)} {self.m('Aside', notes, stop)}"
        if with_options:
            prompt += "".join(self.m("ShortOption", it.letter, it.text) for it in view.options)
        height = self.page.height_of(self.measured, self._prompt_width(width))
        markup = self.m("Asked", doc.label(view), prompt, doc.points(view.points))
        return markup, max(height, LINE * self.page.line_scale) + _ABOVE_QUESTION

    def _prompt_width(self, width: float) -> float:
        return width - self.page.label_width - self.page.close_points_width

    def _has_short_options(self) -> bool:
        """Tell whether its options fit on the line of its prompt."""
        page, prompt = self.page, self.measured
        if not self.view.options or self.view.figures or page.is_large:
            return False
        texts = [prompt, *(option.text for option in self.ruled.options)]
        width = sum(map(page.width_of, texts)) + _AROUND_OPTION * page.type_scale * (len(texts) - 1)
        return "\n" not in "".join(texts) and 1.03 * width < self._prompt_width(page.text_width)

    def _notes(self, view: QuestionView, writer: Writer) -> str:
        """Return what a box or a frame would have told: what is asked, and where it goes."""
        notes, unit = notes_of(view), self.unit(view)
        if self.answered_by == "number":
            words, symbol = _BETWEEN_WORDS.split(self.ruled.prompt), self.ruled.symbol
            is_named = symbol in words
            # A unit alone must not seem to be that of a value which ends the sentence.
            after = words[words.index(symbol) :] if is_named else []
            if unit and self.is_one_sentence and 0 < len(after) <= _NEAR and "=" not in after:
                notes.insert(0, writer.message("unit_alone", unit=unit))
            elif unit:
                notes.insert(0, writer.message("in_unit", symbol=view.symbol, unit=unit))
            elif not is_named:
                notes.insert(0, view.symbol)
        elif self.answered_by == "work" and view.figures:
            notes.append(writer.message("figure_on_leaf" if self.has_leaf else "figure_here"))
        return writer.text("; ").join(notes) if len(notes) > 1 else "".join(notes)
