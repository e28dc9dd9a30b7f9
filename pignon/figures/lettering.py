"""Reads a label's markup and measures it.

Between dollars, names are symbols as exercises write them (`$da1$`, `$theta_a$`), `[ES_max]`
is spelt as by `shown`, `*` is a times sign and `^2` or `^(1/3)` an exponent. `$$` is a dollar.
"""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from pignon.figures.model import MM_PER_POINT, Run
from pignon.symbols import ACCENTS, GREEK, PRIME, spelt

NORMAL, SMALL = 9.0, 7.5  # sizes, in points
SCRIPT_SCALE = 0.72
SCRIPT_SHIFT = {"below": -0.2, "above": 0.38}  # in ems

_MATHS = re.compile(r"\[([^]]+)]|\^\(([^)]+)\)|\^(-?\w+)|([A-Za-z]\w*)|(.)", re.ASCII)
_UPRIGHT = {"sin", "cos", "tan", "min", "max"}
_OPERATORS = {"*": "×", "-": "−"}

# Advances in ems, of Computer Modern, which both PDF engines use.
_ADVANCES = {
    0.17: "\u202f",
    0.29: "il.,:;!'’′·|[]",
    0.34: " \u00a0fj-",
    0.40: "rst()I°",
    0.46: "cez",
    0.52: "0123456789agoJ/?–",
    0.57: "bdhknpquvxySµ«»",
    0.70: "BEFLPZ",
    0.75: "wCT",
    0.86: "m%",
    1.05: "MW→—…",
}
_PLAIN = {letter: width for width, letters in _ADVANCES.items() for letter in letters}
_SYMBOL_ADVANCES = {
    0.38: "ilt",
    0.54: "abcdegjopqrsvyzIεθζδ",
    0.67: "fhknuxJSαβγηκλμνξπρστφχψω",
    0.77: "wABLTZ",
    0.94: "mHKNX",
    1.11: "MW",
}
_SYMBOL = {letter: width for width, letters in _SYMBOL_ADVANCES.items() for letter in letters}
_TALL = {*"ÉÈÀÊ", *ACCENTS.values()}
_DESCENDING = set("gjpqyQ,;()[]/çµβγηζμξρφχψ")


class Lettering(NamedTuple):
    runs: tuple[Run, ...]
    width: float  # all three in millimetres
    ascent: float
    descent: float


def respelt(markup: str, spellings: Mapping[str, str]) -> str:
    """
    >>> respelt("re: $re$ = 2", {"re": "R_ext"})
    're: $[R_ext]$ = 2'
    """
    if not spellings or "$" not in markup:
        return markup
    pieces = markup.split("$")
    pieces[1::2] = [
        _MATHS.sub(lambda it: f"[{spellings[it[0]]}]" if it[0] in spellings else it[0], piece)
        for piece in pieces[1::2]
    ]
    return "$".join(pieces)


def _symbol_runs(name: str) -> list[Run]:
    if name in _UPRIGHT:
        return [Run(name, "plain")]
    spelling = spelt(name)
    runs = [Run(each, "symbol" if len(each) == 1 else "plain") for each in spelling.characters]
    if spelling.accent:
        runs[-1] = Run(runs[-1].text + ACCENTS[spelling.accent], "symbol")
    below = " ".join(GREEK.get(word, word) for word in spelling.subscript.split())
    return [*runs, Run(PRIME * spelling.primes, "plain"), Run(below, "below")]


def _runs(markup: str) -> tuple[Run, ...]:
    runs: list[Run] = []
    for index, piece in enumerate(markup.split("$")):
        if index % 2 == 0 or not piece:
            runs.append(Run("$" if index % 2 else piece, "plain"))
            continue
        for spelling, bracketed, exponent, name, other in _MATHS.findall(piece):
            if spelling or name:
                runs += _symbol_runs(name or f"[{spelling}]")
            elif other:
                runs.append(Run(_OPERATORS.get(other, other), "plain"))
            else:
                runs.append(Run((bracketed or exponent).replace("-", "−"), "above"))
    merged: list[Run] = []
    for run in runs:
        if merged and run.style == merged[-1].style == "plain":
            merged[-1] = Run(merged[-1].text + run.text, "plain")
        elif run.text:
            merged.append(run)
    return tuple(merged)


def ems(text: str) -> float:
    """The width of upright text."""
    return sum(_PLAIN.get(unicodedata.normalize("NFD", letter)[0], 0.8) for letter in text)


def _advance(run: Run) -> float:
    if run.style == "symbol":
        return sum(_SYMBOL.get(letter, 0.86) for letter in run.text if letter.isalnum())
    # TeX's small sizes are drawn wider, and it leaves a space after a script.
    return ems(run.text) if run.style == "plain" else ems(run.text) * SCRIPT_SCALE * 1.12 + 0.05


@lru_cache(maxsize=4096)
def lettering(markup: str, size: float = NORMAL) -> Lettering:
    """
    >>> [tuple(run) for run in lettering("$theta_a$ = 3°").runs]
    [('θ', 'symbol'), ('a', 'below'), (' = 3°', 'plain')]
    """
    runs = _runs(markup)
    styles = {run.style for run in runs}
    letters = {letter for run in runs for letter in run.text}
    ascent = 0.92 if "above" in styles or letters & _TALL else 0.76
    descends = bool(letters & _DESCENDING) or any(Run(it, "symbol") in runs for it in "fJ")
    descent = 0.32 if "below" in styles else 0.25 if descends else 0.02
    em = size * MM_PER_POINT
    width = sum(map(_advance, runs)) * (1.04 if size < NORMAL else 1.0)
    return Lettering(runs, width * em, ascent * em, descent * em)
