"""This computer's fonts: which one a drawing's text takes, and how wide its words are."""

import json
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import typst

# Each kind, in the order in which browsers try them. Typst brings the last of each with it.
_SANS = ("Arial", "Helvetica", "Liberation Sans", "DejaVu Sans", "Noto Sans", "Libertinus Serif")
_SERIF = ("Times New Roman", "Times", "Liberation Serif", "DejaVu Serif", "Libertinus Serif")
_MONO = ("Courier New", "Courier", "Liberation Mono", "DejaVu Sans Mono")
# Names that stand for a kind of letter more than for one font, so that nobody misses them.
_KINDS = {
    **dict.fromkeys(("sans-serif", "sans", "system-ui", "-apple-system", "ui-sans-serif"), _SANS),
    **dict.fromkeys(("helvetica", "arial", "liberation sans", "bitstream vera sans"), _SANS),
    **dict.fromkeys(("serif", "ui-serif", "times", "times new roman", "liberation serif"), _SERIF),
    **dict.fromkeys(("monospace", "ui-monospace", "courier", "courier new"), _MONO),
}
_MEASURE = b"""#context [#metadata(json(bytes(sys.inputs.words)).map(
  ((word, font, weight, style)) =>
    measure(text(word, font: font, weight: weight, style: style, size: 1pt)).width.pt()
)) <widths>]"""


class Choice(NamedTuple):
    family: str
    missing: str = ""  # the font that was asked for, if another stands in


class Face(NamedTuple):
    family: str
    weight: int
    style: str  # "normal" or "italic"


@cache
def installed() -> typst.Fonts:
    return typst.Fonts()


@cache
def _families() -> dict[str, str]:
    return {family.lower(): family for family in installed().families()}


def choose(written: str) -> Choice:
    """Return the font for a value of `font-family`."""
    names = [name for each in written.split(",") if (name := each.strip(" \t\n\"'"))] or ["serif"]
    tried = (each for name in names for each in (name, *_KINDS.get(name.lower(), ())))
    family = next(filter(None, (_families().get(each.lower()) for each in (*tried, *_SANS))))
    is_met = names[0].lower() in (family.lower(), *_KINDS)
    return Choice(family, "" if is_met else names[0])


def widths(words: Sequence[tuple[str, Face]]) -> list[float]:
    """Return the width of each word, in ems."""
    inputs = {"words": json.dumps([(word, *face) for word, face in words])}
    found = typst.query(
        _MEASURE, "<widths>", field="value", one=True, font_paths=installed(), sys_inputs=inputs
    )
    return list(json.loads(found))
