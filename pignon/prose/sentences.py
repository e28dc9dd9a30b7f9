"""Reads running text: its formulas, its values and its emphasis."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from pignon.prose.maths import Maths, read_maths
from pignon_grader.formulas.parser import SYMBOL, parse
from pignon_grader.wording.messages import Topic

say = Topic("errors/statements")

MARKED = re.compile(rf"\$\$|\{{\{{|\}}\}}|\$[^$]+\$|\{{{SYMBOL}\}}|\$")
# Stars count only around words, so that 2*3 and a footnote's star stay as they are.
_STARRED = re.compile(r"(?<![\w*])(\*{1,3})(?![\s*])(.{1,600}?)(?<![\s*])\1(?![\w*])", re.DOTALL)


class Value(NamedTuple):
    symbol: str


class Emphasis(NamedTuple):
    style: Literal["strong", "italic"]
    opens: bool


Piece = str | Maths | Value | Emphasis
_OPENED = {
    "*": [Emphasis("italic", True)],
    "**": [Emphasis("strong", True)],
    "***": [Emphasis("strong", True), Emphasis("italic", True)],
}


def _masked(text: str) -> str:
    """The text with letters in the place of its formulas and values, whose signs are no markup."""
    return MARKED.sub(lambda mark: "x" * len(mark[0]), text)


@lru_cache(maxsize=4096)
def read_sentences(text: str, is_marked_up: bool) -> tuple[Piece, ...]:
    """A doubled `$`, `{` or `}` is that character itself.

    >>> read_sentences("*a* 2*3", True)
    (Emphasis(style='italic', opens=True), 'a', Emphasis(style='italic', opens=False), ' 2*3')
    """
    pieces: list[Piece] = []
    start = 0
    for starred in _STARRED.finditer(_masked(text)) if is_marked_up and "*" in text else ():
        opened = _OPENED[starred[1]]
        pieces += [*_unstarred(text[start : starred.start()], True), *opened]
        pieces += read_sentences(text[starred.start(2) : starred.end(2)], True)
        pieces += [each._replace(opens=False) for each in reversed(opened)]
        start = starred.end()
    return (*pieces, *_unstarred(text[start:], is_marked_up))


def _unstarred(text: str, is_marked_up: bool) -> list[Piece]:
    pieces: list[Piece] = []
    start = 0
    for found in MARKED.finditer(text):
        pieces.append(text[start : found.start()])
        mark, start = found[0], found.end()
        if mark == "$":
            raise say.error("unclosed_dollar")
        if mark in ("$$", "{{", "}}"):
            pieces.append(mark[0])
        elif mark[0] == "$":
            pieces.append(read_maths(mark[1:-1]) if is_marked_up else Maths(parse(mark[1:-1])))
        else:
            pieces.append(Value(mark[1:-1]))
    return [piece for piece in (*pieces, text[start:]) if piece != ""]
