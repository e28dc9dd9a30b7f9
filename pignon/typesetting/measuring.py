"""Foresees how tall a text will be, a little on the safe side.

Lengths are in mm, and sizes of type in points. What is measured is written by the `Ruler`, a markup
with a line for each block of prose. Documents measure through their `PageGeometry`.

>>> line_count("one two three", 15), round(text_height("one\\ntwo", 100), 1)
(2, 9.3)
"""

from collections.abc import Sequence
from functools import lru_cache

from pignon.figures.lettering import ems
from pignon.figures.model import MM_PER_POINT
from pignon.markup.plain import Plain
from pignon.symbols import Spelling

LINE = 4.22
_LEADING = 1.2
_DISPLAYED, _ITEM = "\f", "\t"  # start such a line, in a text to measure
_DISPLAYED_HEIGHT, _FRACTION_HEIGHT = 8.0, 13.0
_INDENT = 6.0  # of an item
_BETWEEN_BLOCKS = 0.8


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
def text_width(text: str, size: float = 10.0) -> float:
    return ems(text) * size * MM_PER_POINT * (1.03 if size < 10 else 1.0)


def line_count(text: str, width: float, size: float = 10.0) -> int:
    count, filled, space = 1, 0.0, text_width(" ", size)
    for word in text.split(" "):
        length = text_width(word, size)
        if filled and filled + length > width:
            count, filled = count + 1, 0.0
        more, filled = divmod(filled + length, width)
        count, filled = count + int(more), filled + space
    return count


@lru_cache(maxsize=4096)
def text_height(text: str, width: float, size: float = 10.0) -> float:
    """Return the height of a text that the `Ruler` wrote."""
    height = -_BETWEEN_BLOCKS
    for line in text.split("\n"):
        words = line.lstrip(_ITEM)
        room = max(width - _INDENT * (len(line) - len(words)), _INDENT)
        each = size * _LEADING * MM_PER_POINT
        if words.startswith(_DISPLAYED):
            each = _FRACTION_HEIGHT if "/" in words else _DISPLAYED_HEIGHT
        height += line_count(words, room, size) * each + _BETWEEN_BLOCKS
    return height
