"""Maths in TeX, as both pdflatex and MathJax read it."""

import re
from abc import ABC

from pignon.markup.base import JUXTAPOSED, Markup
from pignon.symbols import GREEK, GREEK_NAMES, Spelling
from pignon_grader.quantities.numbers import MINUS
from pignon_grader.wording.punctuation import THIN_SPACE

# French textbooks write these two with their round shapes.
GREEK_COMMANDS = {name: rf"\{name}" for name in GREEK} | {
    "phi": r"\varphi",
    "epsilon": r"\varepsilon",
}
_SIGNS = {
    JUXTAPOSED: r"\,", "·": r" \cdot ", "×": r" \times ", "−": " - ", "≤": r" \leq ",
    "≥": r" \geq ", "≠": r" \neq ", ";": r"\,;\,", ",": ", ", "/": r"\mathbin{/}",
    "≈": r" \approx ", "÷": r" \div ", "±": r" \pm ",
}  # fmt: skip
_WIDE_ACCENTS = {"vec": "overrightarrow", "bar": "overline", "hat": "widehat"}
_NUMBER = str.maketrans({",": "{,}", THIN_SPACE: r"\,", MINUS: "-"})
_UNIT = str.maketrans(
    {"·": r"{\cdot}", "%": r"\%", "µ": r"\text{µ}", "Ω": r"\Omega ", "°": r"{}^{\circ}"}
)
_RAISED = re.compile("[⁻⁰¹²³⁴-⁹]+")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


class TexMaths(Markup, ABC):
    def spelt(self, spelling: Spelling) -> str:
        _, accent, primes, subscript = spelling
        head = "".join(map(self._letter, spelling.characters))
        if accent:
            is_long = len(spelling.letters) > 1 and spelling.letters not in GREEK
            head = rf"\{_WIDE_ACCENTS.get(accent, accent) if is_long else accent}{{{head}}}"
        head += "'" * primes
        if not subscript:
            return head
        if subscript in GREEK:
            index = GREEK_COMMANDS[subscript]
        else:
            index = subscript if subscript.isdecimal() else self._upright(subscript)
        return f"{head.rstrip()}_{{{index}}}"

    def _letter(self, letter: str) -> str:
        if letter in GREEK_NAMES:
            return GREEK_COMMANDS[GREEK_NAMES[letter]] + " "
        is_latin = len(letter) == 1 and letter.isascii() and letter.isalpha()
        return letter if is_latin else self._upright(letter)

    def _upright(self, letters: str) -> str:
        if letters.isascii() and letters.replace(" ", "").isalnum():
            return r"\mathrm{" + letters.replace(" ", r"\,") + "}"
        return self.words(letters)

    def quantity(self, number: str, unit: str) -> str:
        digits = number.translate(_NUMBER)
        if unit == "°":
            return digits + r"^{\circ}"
        if not unit:
            return digits
        unit = _RAISED.sub(lambda power: f"^{{{power[0].translate(_LOWERED)}}}", unit)
        return rf"{digits}\;\mathrm{{{unit.translate(_UNIT)}}}"

    def sign(self, character: str) -> str:
        return _SIGNS.get(character, f" {character} ")

    def negative(self, operand: str) -> str:
        return "-" + operand

    def fenced(self, inside: str, fences: str, *, tall: bool) -> str:
        if tall:
            return rf"\left{fences[0]}{inside}\right{fences[1]}"
        return rf"\lvert {inside}\rvert " if fences == "||" else f"({inside})"

    def fraction(self, above: str, below: str) -> str:
        return rf"\frac{{{above}}}{{{below}}}"

    def power(self, base: str, exponent: str) -> str:
        return f"{{{base}}}^{{{exponent}}}"

    def root(self, inside: str, degree: int) -> str:
        return rf"\sqrt{{{inside}}}" if degree == 2 else rf"\sqrt[{degree}]{{{inside}}}"
