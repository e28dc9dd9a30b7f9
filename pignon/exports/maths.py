"""TeX that wraps on a narrow screen, where MathJax would keep each formula on one line."""

import re

from pignon.markup.html import HtmlTex

_LONGEST_UNBROKEN = 50  # characters of TeX
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
_OPENERS, _CLOSERS = ("{", "(", r"\left"), ("}", ")", r"\right")
_BREAKS = ("=", r"\approx", "+", "-", r"\times")


class WrappingTex(HtmlTex):
    def maths(self, formula: str, *, large: bool = False) -> str:
        whole = super().maths
        return "<wbr>".join(whole(piece, large=large) for piece in _pieces(formula))


def _pieces(formula: str) -> list[str]:
    """Cut before the outermost signs, which `{}` keeps from looking like a number's own."""
    if len(formula) <= _LONGEST_UNBROKEN:
        return [formula]
    pieces, depth, previous = [""], 0, "="
    for token in _TOKEN.findall(formula):
        if depth == 0 and token in _BREAKS and previous not in _BREAKS:
            pieces.append("{}")
        if token in _OPENERS:
            depth += 1
        elif token in _CLOSERS:
            depth -= 1
        pieces[-1] += token
        previous = token if token.strip() else previous
    return pieces
