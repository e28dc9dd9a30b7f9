"""How an exam is printed: its print options, the geometry of its pages, and the room a text takes.

One `PrintOptions` is read from the record and reaches every document as `Composer.options`.
Lengths are in mm, and sizes of type in points. Heights are foreseen a little on the safe side, from
text that the `Ruler` wrote: a markup with a line for each block of prose.

>>> page = PageGeometry()
>>> page.lines_of("one two three", 15), round(page.height_of("one\\ntwo", 100), 1)
(2, 9.3)
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from pignon.figures.lettering import ems
from pignon.figures.model import MM_PER_POINT
from pignon.markup.plain import Plain
from pignon.symbols import Spelling
from pignon_grader.record import Record

_USUAL_TEXT_WIDTH = 178.0

LINE = 4.22
_LEADING = 1.2
_DISPLAYED, _ITEM = "\f", "\t"  # start such a line, in a text to measure
_DISPLAYED_HEIGHT, _FRACTION_HEIGHT = 8.0, 13.0
_INDENT = 6.0  # of an item
_BETWEEN_BLOCKS = 0.8
# Large print: a text of 16 points, nothing under 14.4, and lines one and a half sizes apart.
_LARGE_SCALE, _LEAST_LARGE_SIZE, _LARGE_LEADING = 1.6, 9.0, 1.5


class PageGeometry:
    """The page and its columns, which pagination and both engines' macros take from here.

    Answer sheets are placed for the scanner instead, by `pignon.answer_sheets`.

    >>> page = PageGeometry(side_margin=25)
    >>> page.text_width, page.column_width, page.for_macros()["TextHeight"]
    (160.0, 78.0, 262.0)
    """

    def __init__(
        self,
        *,
        side_margin: float = 16.0,
        top_margin: float = 15.0,
        bottom_margin: float = 20.0,  # which holds the footer
        type_scale: float = 1.0,  # of every size of type; at 1, the text is in 10 points
        is_large: bool = False,  # large print: also sans serif, widely spaced, and in one column
    ) -> None:
        self.type_scale, self.is_large = type_scale, is_large
        self.line_scale = type_scale * (_LARGE_LEADING / _LEADING if is_large else 1.0)
        self.box_scale = 1.4 if is_large else 1.0  # of the room to write in
        self.paper_width, self.paper_height = 210.0, 297.0
        self.side_margin, self.top_margin = side_margin, top_margin
        self.text_width = width = self.paper_width - 2 * side_margin
        self.text_height = self.paper_height - top_margin - bottom_margin
        self.planned_height = self.text_height - 4  # the rest absorbs errors of measure
        # The header and a statement.
        self.school_width = self.in_proportion(100)
        self.date_width = width - self.school_width - 4
        self.name_width = self.in_proportion(98)
        self.title_width = width - 23 * type_scale  # an exercise's points stand beside it
        self.column_width = (width - 4) / 2  # of each of two columns of data
        self.listed_width = (width - 10) / 2  # and of questions
        self.figure_gap = 6.0
        # A question, which has its label on the left and its points or its box on the right.
        self.label_width, self.points_width = 10 * type_scale, 18 * type_scale
        self.close_points_width = 14 * type_scale  # on a compact sheet
        self.prompt_width = width - self.label_width - self.points_width
        self.options_width = width - self.label_width - 24 * self.box_scale
        self.brief_width = width - 36 - 40 * type_scale  # of a label and a prompt, beside the box
        self.tallest_frame = self.text_height - 62  # leaves room for a heading and the prompt
        # The first and last columns of a table of answers.
        self.quantity_width, self.result_width = self.in_proportion(72), 52.0

    def in_large_print(self) -> "PageGeometry":
        """Return the same paper and margins, so that one document may hold both."""
        return PageGeometry(
            side_margin=self.side_margin,
            top_margin=self.top_margin,
            bottom_margin=self.paper_height - self.top_margin - self.text_height,
            type_scale=_LARGE_SCALE,
            is_large=True,
        )

    def in_proportion(self, usual: float) -> float:
        """Return the width that takes as much of this page as `usual` does of the default one."""
        return usual * self.text_width / _USUAL_TEXT_WIDTH

    def for_macros(self) -> dict[str, float]:
        """Return every length, by its name in the macros."""
        names = (name for name in vars(self) if not name.endswith(("_scale", "is_large")))
        return {name.title().replace("_", ""): getattr(self, name) for name in names}

    def width_of(self, text: str, size: float = 10.0) -> float:
        """Return the width of a text on one line. Like the next two, it applies `type_scale`."""
        return self.type_scale * _text_width(text, self._size(size))

    def lines_of(self, text: str, width: float, size: float = 10.0) -> int:
        return _line_count(text, width / self.type_scale, self._size(size))

    def height_of(self, text: str, width: float, size: float = 10.0) -> float:
        return self.line_scale * _text_height(text, width / self.type_scale, self._size(size))

    def _size(self, size: float) -> float:
        return max(size, _LEAST_LARGE_SIZE) if self.is_large else size


class PrintOptions(NamedTuple):
    """What changes the pages of an exam, and not its questions."""

    answer_sheets: bool = False  # results go on a separate leaf, so the statement has no boxes
    compact: bool = False  # the statement has no room to work; an answer sheet then has it
    two_sided: bool = True  # a blank page evens out each copy
    page: PageGeometry = PageGeometry()

    @classmethod
    def of(cls, record: Record) -> "PrintOptions":
        """Return the options that the record asks for. No other code here reads them from it."""
        # The width never changes: a scan is compared with its answer sheet's figures, set in it.
        page = (
            PageGeometry(top_margin=12.5, bottom_margin=17.5) if record.compact else PageGeometry()
        )
        return cls(answer_sheets=record.answer_sheets, compact=record.compact, page=page)


class Ruler(Plain):
    """Text that is as long as it is on paper."""

    def strong(self, markup: str) -> str:
        return markup + "n" * (len(markup) // 7)

    def spelt(self, spelling: Spelling) -> str:
        return "".join(spelling.characters) + "'" * spelling.primes + spelling.subscript

    def items(self, items: Sequence[tuple[str, str]]) -> str:
        return "\n".join(_ITEM + line for _, item in items for line in item.split("\n"))

    def displayed(self, markup: str) -> str:
        return _DISPLAYED + markup


@lru_cache(maxsize=4096)
def _text_width(text: str, size: float = 10.0) -> float:
    return ems(text) * size * MM_PER_POINT * (1.03 if size < 10 else 1.0)


def _line_count(text: str, width: float, size: float = 10.0) -> int:
    count, filled, space = 1, 0.0, _text_width(" ", size)
    for word in text.split(" "):
        length = _text_width(word, size)
        if filled and filled + length > width:
            count, filled = count + 1, 0.0
        more, filled = divmod(filled + length, width)
        count, filled = count + int(more), filled + space
    return count


@lru_cache(maxsize=4096)
def _text_height(text: str, width: float, size: float = 10.0) -> float:
    """Return the height of a text that the `Ruler` wrote."""
    height = -_BETWEEN_BLOCKS
    for line in text.split("\n"):
        words = line.lstrip(_ITEM)
        room = max(width - _INDENT * (len(line) - len(words)), _INDENT)
        each = size * _LEADING * MM_PER_POINT
        if words.startswith(_DISPLAYED):
            each = _FRACTION_HEIGHT if "/" in words else _DISPLAYED_HEIGHT
        height += _line_count(words, room, size) * each + _BETWEEN_BLOCKS
    return height
