"""Maths in TeX, as both pdflatex and MathJax read it."""

from abc import ABC

from pignon.markup.base import JUXTAPOSED, Markup, unit_gap
from pignon.symbols import GREEK
from pignon_grader.quantities.numbers import MINUS, THIN_SPACE

# French textbooks write these two with their round shapes.
GREEK_COMMANDS = {name: rf"\{name}" for name in GREEK} | {
    "phi": r"\varphi",
    "epsilon": r"\varepsilon",
}
_SIGNS = {
    JUXTAPOSED: r"\,", "·": r" \cdot ", "×": r" \times ", "−": " - ", "≤": r" \leq ",
    "≥": r" \geq ", "≠": r" \neq ", ";": r"\,;\,", ",": ", ", "/": r"\mathbin{/}",
}  # fmt: skip
_NUMBER = str.maketrans({",": "{,}", THIN_SPACE: r"\,", MINUS: "-"})
_UNIT = str.maketrans(
    {"·": r"{\cdot}", "²": "^2", "³": "^3", "⁴": "^4", "%": r"\%", "µ": r"\text{µ}"}
)


class TexMaths(Markup, ABC):
    def symbol(self, head: str, subscript: str) -> str:
        is_letter = len(head) == 1 and head.isascii() and head.isalpha()
        letter = GREEK_COMMANDS.get(head) or (head if is_letter else self._upright(head))
        if not subscript:
            return letter + " " * (head in GREEK)
        if subscript in GREEK:
            return f"{letter}_{{{GREEK_COMMANDS[subscript]}}}"
        return f"{letter}_{{{subscript if subscript.isdecimal() else self._upright(subscript)}}}"

    def _upright(self, letters: str) -> str:
        if letters.isascii() and letters.replace(" ", "").isalnum():
            return r"\mathrm{" + letters.replace(" ", r"\,") + "}"
        return self.words(letters)

    def quantity(self, number: str, unit: str) -> str:
        digits = number.translate(_NUMBER)
        if unit == "°":
            return digits + r"^{\circ}"
        return digits + (rf"\;\mathrm{{{unit.translate(_UNIT)}}}" if unit_gap(unit) else "")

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
