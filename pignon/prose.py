"""An author's prose: plain text with `$formula$` and `{symbol}`, the copy's value of it."""

import re
from functools import lru_cache
from typing import NamedTuple

from pignon_grader.formulas.parser import SYMBOL, parse
from pignon_grader.formulas.tree import Node
from pignon_grader.wording.errors import InputError

_MARKED = re.compile(rf"(\$\$|\{{\{{|\}}\}}|\$[^$]+\$|\{{{SYMBOL}\}}|\$)")


class Maths(NamedTuple):
    formula: Node


class Value(NamedTuple):
    symbol: str


@lru_cache(maxsize=4096)
def parse_prose(prose: str, is_marked_up: bool = False) -> tuple[str | Maths | Value, ...]:
    """A doubled `$`, `{` or `}` is that character itself.

    >>> parse_prose("Here $m$ is {m}")
    ('Here ', Maths(formula=Name(name='m')), ' is ', Value(symbol='m'))
    """
    pieces: list[str | Maths | Value] = []
    for index, piece in enumerate(_MARKED.split(prose)):
        if index % 2 == 0:
            pieces.append(piece)
        elif piece == "$":
            raise InputError("a $ is never closed", "Close the formula, or write $$ for a dollar.")
        elif piece in ("$$", "{{", "}}"):
            pieces.append(piece[0])
        else:
            pieces.append(Maths(parse(piece[1:-1])) if piece[0] == "$" else Value(piece[1:-1]))
    return tuple(piece for piece in pieces if piece != "")
