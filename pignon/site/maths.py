"""MathML that wraps on a narrow screen, where a browser would keep each formula on one line."""

import re

from pignon.markup.html import HtmlMathml

_LONGEST_UNBROKEN = 16  # characters
_TAG = re.compile(r"<(/?)[^>]*>")


class WrappingMathml(HtmlMathml):
    """Writes a long formula as several `<math>` elements, cut before its outermost signs."""

    def __init__(self) -> None:
        self._breaks = {self.sign(character) for character in "=≠<≤>≥+−×"}

    def maths(self, formula: str, *, large: bool = False) -> str:
        whole = super().maths
        return "<wbr>".join(whole(piece, large=large) for piece in self._pieces(formula))

    def _pieces(self, element: str) -> list[str]:
        if not element.startswith("<mrow>") or len(_TAG.sub("", element)) <= _LONGEST_UNBROKEN:
            return [element]
        parts = _children(element)
        signs = parts[1::2]
        if not signs or not self._breaks.issuperset(signs):
            return [element]
        pieces = self._pieces(parts[0])
        for sign, operand in zip(signs, parts[2::2], strict=True):
            first, *others = self._pieces(operand)
            pieces += [sign.replace("<mo>", '<mo form="infix">') + first, *others]
        return pieces


def _children(row: str) -> list[str]:
    """Return the elements just inside a row.

    >>> _children("<mrow><mi>a</mi><mrow><mn>2</mn></mrow></mrow>")
    ['<mi>a</mi>', '<mrow><mn>2</mn></mrow>']
    """
    children, depth, start = [], 0, len("<mrow>")
    for tag in _TAG.finditer(row, start):
        depth += -1 if tag[1] else 1
        if depth == 0:
            children.append(row[start : tag.end()])
            start = tag.end()
    return children
