"""What a back end provides. Its text methods give finished markup; the others, parts of maths."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from pignon.symbols import Spelling
from pignon_grader.resources import Lang
from pignon_grader.wording.punctuation import NO_BREAK_SPACE, punctuate

BREAK_POINT = "\u200b"
_LONGEST_WORD = 24

_LONG_WORD = re.compile(rf"[^ ]{{{_LONGEST_WORD + 1},}}")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")
JUXTAPOSED = ""  # the sign of a product that is written with none, as in 2π


def on_one_line(text: str) -> str:
    """Join accents to their letters, and put a space for each line end or control character."""
    return _CONTROLS.sub(" ", unicodedata.normalize("NFC", text))


def with_break_points(text: str) -> str:
    """Let a line break inside a word that might be wider than its column."""
    return _LONG_WORD.sub(lambda word: _broken(word[0]), text)


def _broken(word: str) -> str:
    return BREAK_POINT.join(word[start : start + 8] for start in range(0, len(word), 8))


def unit_gap(unit: str) -> str:
    """Return what stands between a number and its printed unit."""
    return "" if unit in ("", "°") else NO_BREAK_SPACE


class Written(NamedTuple):
    """A block of prose in the markup."""

    markup: str
    is_text: bool  # and not a list or a displayed formula, which start and end their own lines


class Markup(ABC):
    stacks_fractions = True

    def text(self, words: str, lang: Lang) -> str:
        """Running text, with the language's punctuation."""
        return self.escape(punctuate(on_one_line(words), lang))

    def verbatim(self, words: str) -> str:
        """A name or a typed answer, left as it was written."""
        return self.escape(on_one_line(words))

    @abstractmethod
    def escape(self, text: str) -> str: ...

    def boxed(self, markup: str) -> str:
        """Keep some markup on one line."""
        return markup

    def unbroken(self, markup: str) -> str:
        """Keep a quantity whole: its spaces hold, but a line could end at the stroke of tr/min."""
        return self.boxed(markup) if "/" in markup else markup

    def strong(self, markup: str) -> str:
        return markup

    def italic(self, markup: str) -> str:
        return markup

    @abstractmethod
    def flow(self, blocks: Sequence[Written]) -> str:
        """Blocks one under the other. The first may follow a label on its line."""

    @abstractmethod
    def items(self, items: Sequence[tuple[str, str]]) -> str:
        """A list. Each item has its number as it was typed, such as "a)", or none."""

    @abstractmethod
    def displayed(self, markup: str) -> str:
        """A formula, centred on a line of its own."""

    @abstractmethod
    def maths(self, formula: str, *, large: bool = False) -> str:
        """A formula within text; `large` keeps its fractions at full size."""

    @abstractmethod
    def spelt(self, spelling: Spelling) -> str: ...

    @abstractmethod
    def quantity(self, number: str, unit: str) -> str:
        """A number and its unit, both already printed. The unit may be empty."""

    @abstractmethod
    def sign(self, character: str) -> str:
        """An operator, a relation or a separator, given as its Unicode character."""

    @abstractmethod
    def words(self, text: str) -> str:
        """Upright words, with the spaces around them."""

    def row(self, *parts: str) -> str:
        return "".join(parts)

    def negative(self, operand: str) -> str:
        return "−" + operand

    @abstractmethod
    def fenced(self, inside: str, fences: str, *, tall: bool) -> str:
        """Maths between `fences`, which are "()" or "||"."""

    @abstractmethod
    def fraction(self, above: str, below: str) -> str: ...

    @abstractmethod
    def power(self, base: str, exponent: str) -> str: ...

    @abstractmethod
    def root(self, inside: str, degree: int) -> str: ...
