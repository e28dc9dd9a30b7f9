"""Typst."""

import re
import unicodedata
from collections.abc import Sequence

from pignon.markup.base import JUXTAPOSED, Markup, Written, unit_gap, with_break_points
from pignon.symbols import GREEK, GREEK_NAMES, Spelling

_SPECIALS = re.compile(r"[!-/:-@\[-`{-~]")  # all of ASCII's punctuation
# Such as ㎜ and full-width digits: Typst's own fonts have only their ordinary forms.
_WIDE_FORMS = re.compile("[\u3250-\u33ff\ufe10-\ufe6f\uff00-\uffef\U0001f100-\U0001f190]")
# The text font's dot is far too wide and its relations tiny; the bold maths font's dot is cramped.
_MATHS_SIGNS = re.compile("[·≈≤≥≠]")
_IN_MATHS_FONT = r'#text(font: "New Computer Modern Math", weight: 400)[\g<0>];'
_ACCENTS = {"dot": "dot", "ddot": "dot.double", "vec": "arrow", "bar": "overline", "hat": "hat"}
_SIGNS = {JUXTAPOSED: "thin", "·": "⋅", "/": r'class("binary", \/)', ",": r"\,", ";": r"thin \;"}


def _string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


class Typst(Markup):
    def escape(self, text: str) -> str:
        text = _WIDE_FORMS.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
        text = _SPECIALS.sub(r"\\\g<0>", with_break_points(text))
        return _MATHS_SIGNS.sub(_IN_MATHS_FONT, text)

    def boxed(self, markup: str) -> str:
        return f"#box[{markup}]"

    def strong(self, markup: str) -> str:
        return f"#text(weight: 700)[{markup}]"

    def italic(self, markup: str) -> str:
        return f"#emph[{markup}]"

    def flow(self, blocks: Sequence[Written]) -> str:
        return "#NextBlock();".join(block.markup for block in blocks)

    def items(self, items: Sequence[tuple[str, str]]) -> str:
        return "".join(f"#Item([{self.escape(mark or '•')}], [{item}]);" for mark, item in items)

    def displayed(self, markup: str) -> str:
        return f"#Displayed[{markup}];"

    def maths(self, formula: str, *, large: bool = False) -> str:
        if large and "frac(" in formula:
            return f"$display({formula})$"
        return f"${formula.strip()}$"  # between spaces, it would take a line of its own

    def spelt(self, spelling: Spelling) -> str:
        _, accent, primes, subscript = spelling
        head = " ".join(map(self._letter, spelling.characters))
        head = f" {_ACCENTS[accent]}({head})" if accent else head
        is_number = subscript.isascii() and subscript.isdecimal()
        index = subscript if is_number else GREEK.get(subscript) or _string(subscript)
        return head + "'" * primes + (f"_{index}" if subscript else "")

    def _letter(self, letter: str) -> str:
        is_latin = len(letter) == 1 and letter.isascii() and letter.isalpha()
        return letter if is_latin or letter in GREEK_NAMES else self.words(letter)

    def quantity(self, number: str, unit: str) -> str:
        # As a string: in maths, Typst would space a decimal comma.
        is_whole = number.isdecimal() and not unit
        return number if is_whole else _string(number + unit_gap(unit) + unit)

    def sign(self, character: str) -> str:
        return f" {_SIGNS.get(character, character)} "

    def words(self, text: str) -> str:
        return _string(text)

    def fenced(self, inside: str, fences: str, *, tall: bool) -> str:
        if fences == "||":
            return f" abs({inside})"
        return f"lr(({inside}))" if tall else rf"\({inside}\)"

    def fraction(self, above: str, below: str) -> str:
        return f" frac({above}, {below})"

    def power(self, base: str, exponent: str) -> str:
        return f" attach({base}, tr: {exponent})"

    def root(self, inside: str, degree: int) -> str:
        return f" sqrt({inside})" if degree == 2 else f" root({degree}, {inside})"
