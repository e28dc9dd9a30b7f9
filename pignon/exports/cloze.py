"""Moodle's cloze syntax, `{weight:TYPE:alternative~alternative}`, and text that is safe in it."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from pignon.exports.ranges import AcceptedRange

_MOST_WEIGHT_PER_POINT = 1000

_TEX = re.compile(r"(\\\(.*?\\\)|\\\[.*?\\\]|<[^>]*>)", re.DOTALL)
_LOOKS_LIKE_A_PART = re.compile(r"\{(?=\d*:|#\d)")
# The first character of each of Moodle's emoticons; a ";" may close an entity, so there, the next.
_EMOTICON = re.compile(
    r"\((?=(?:h|heart|y|n|martin| )\))|:(?=-[()DPpIX/]|[()]|o\))|(?<=;)-(?=\))"
    r"|(?<=[B8^VP|}x])-(?=[).o|\[\]P])"
)


class Alternative(NamedTuple):
    answer: str  # HTML in a drop-down
    share: float = 0.0
    feedback: str = ""  # HTML
    margin: str = ""  # of a number


# A box is as wide as its longest alternative: one that nobody types hides the length of the key.
_WIDE_NUMBER = Alternative("-9999999999999", margin="0")
_WIDE_TEXT = 24  # characters, at least


class Part(NamedTuple):
    kind: Literal["numerical", "multichoice", "shortanswer"]
    points: float
    weight: int
    alternatives: list[Alternative]  # the first that fits counts

    @property
    def source(self) -> str:
        # Every alternative has its share written, or one that starts with "=" would be right.
        written = (
            ("=" if each.share == 1 else f"%{round(100 * each.share)}%")
            + _escaped(each.answer)
            + (f":{each.margin}" if each.margin else "")
            + (f"#{_escaped(each.feedback)}" if each.feedback else "")
            for each in self.alternatives
        )
        return f"{{{self.weight}:{self.kind.upper()}:{'~'.join(written)}}}"


def weights(points: Sequence[float]) -> list[int]:
    """Return the least whole multiple of the points that is whole, as Moodle needs.

    >>> weights([0.5, 1.5, 1]), weights([2, 4])
    ([1, 3, 2], [2, 4])
    """
    exact = [Fraction(each).limit_denominator(_MOST_WEIGHT_PER_POINT) for each in points]
    scale = min(math.lcm(*(each.denominator for each in exact)), _MOST_WEIGHT_PER_POINT)
    return [max(round(each * scale), 1) for each in exact]


def _entity(found: re.Match[str]) -> str:
    return f"&#{ord(found[0])};"


def protect(html: str) -> str:
    """Return HTML in which nothing turns into a cloze part or an emoticon.

    >>> protect("hauteur (h) {1:SA:=a}")
    'hauteur &#40;h) &#123;1:SA:=a}'
    """
    pieces = _TEX.split(html)
    pieces[::2] = [_EMOTICON.sub(_entity, piece) for piece in pieces[::2]]
    return _LOOKS_LIKE_A_PART.sub(_entity, "".join(pieces))


def whole_in_reports(html: str) -> str:
    """Put a space after each `<`, or Moodle's downloads would drop all that follows.

    >>> whole_in_reports("v &lt;1 m/s, d &lt; D")
    'v &lt; 1 m/s, d &lt; D'
    """
    return re.sub("&lt;[\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE} ]?", "&lt; ", html)


def _as_html(text: str) -> str:
    html = re.sub(r"&(?=[#\w])", "&amp;", " ".join(text.split()))
    return _EMOTICON.sub(_entity, re.sub(r"<(?! )", "&lt;", html))


def _escaped(text: str) -> str:
    """Return a text for the inside of a part, which Moodle decodes once on import."""
    return re.sub(r"[&<>{}#~\\]", _entity, text)


def number_text(value: float) -> str:
    """Write a number with a point, since an English importer reads 12,5 as 125.

    >>> number_text(2.1e-05), number_text(1200.0)
    ('0.000021', '1200')
    """
    return f"{Decimal(repr(value + 0.0)).normalize():f}"


def numerical_part(points: float, weight: int, ranges: Sequence[AcceptedRange]) -> Part:
    alternatives = [
        Alternative(number_text(value), share, _as_html(feedback), number_text(margin))
        for value, margin, share, feedback in ranges
    ]
    return Part("numerical", points, weight, [*alternatives, _WIDE_NUMBER])


def drop_down_part(points: float, weight: int, options: Sequence[str], right: int) -> Part:
    alternatives = [
        Alternative(_as_html(option), float(position == right))
        for position, option in enumerate(options)
    ]
    return Part("multichoice", points, weight, alternatives)


def text_part(points: float, weight: int, answers: Sequence[str]) -> Part:
    # A bare asterisk would stand for anything.
    right = [Alternative(each.replace("*", r"\*"), 1.0) for each in dict.fromkeys(answers)]
    return Part("shortanswer", points, weight, [*right, Alternative("_" * _WIDE_TEXT)])


def free_text_part(points: float, weight: int, feedback: str) -> Part:
    """Return a box that takes anything, for Pignon to mark."""
    alternatives = [Alternative("*", 1.0, _as_html(feedback)), Alternative("_" * _WIDE_TEXT)]
    return Part("shortanswer", points, weight, alternatives)
