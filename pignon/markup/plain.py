"""Unicode text, for terminals and for the labels of figures."""

import re
from collections.abc import Sequence

from pignon.markup.base import JUXTAPOSED, Markup, Written, unit_gap
from pignon.symbols import ACCENTS, LOWERED, PRIME, Spelling

_RAISED = str.maketrans("0123456789−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_LOWERED = str.maketrans({digit: lowered for lowered, digit in LOWERED.items()})
_SIGNS = {JUXTAPOSED: "·", "·": "·", "/": " / ", ",": ", ", ";": " ; "}


class Plain(Markup):
    stacks_fractions = False

    def escape(self, text: str) -> str:
        return text

    def maths(self, formula: str, *, large: bool = False) -> str:
        return formula

    def flow(self, blocks: Sequence[Written]) -> str:
        return "\n".join(block.markup for block in blocks)

    def items(self, items: Sequence[tuple[str, str]]) -> str:
        return "\n".join(
            f"  {number or '•'} " + item.replace("\n", "\n    ") for number, item in items
        )

    def displayed(self, markup: str) -> str:
        return "    " + markup

    def spelt(self, spelling: Spelling) -> str:
        head = "".join(spelling.characters) + ACCENTS.get(spelling.accent, "")
        index = spelling.subscript.replace(" ", "_")
        if re.fullmatch("[0-9]+/[0-9]+", index):  # ω_4/0 would read as a division
            index = index.translate(_LOWERED)
        elif index and not index.isdigit():
            index = f"_{index}" if re.fullmatch(r"\w+", index) else f"_({index})"
        return head + PRIME * spelling.primes + index

    def quantity(self, number: str, unit: str) -> str:
        return number + unit_gap(unit) + unit

    def sign(self, character: str) -> str:
        return _SIGNS.get(character, f" {character} ")

    def words(self, text: str) -> str:
        return text

    def fenced(self, inside: str, fences: str, *, tall: bool) -> str:
        return fences[0] + inside + fences[1]

    def fraction(self, above: str, below: str) -> str:
        return f"({above}) / ({below})"

    def power(self, base: str, exponent: str) -> str:
        if exponent.removeprefix("−").isdecimal():
            return base + exponent.translate(_RAISED)
        return f"{base}^{exponent}" if exponent.isalnum() else f"{base}^({exponent})"

    def root(self, inside: str, degree: int) -> str:
        return ("√" if degree == 2 else "∛") + f"({inside})"


class Labels(Plain):
    """The markup of a figure's labels, which `pignon.figures.lettering` reads."""

    def escape(self, text: str) -> str:
        return text.replace("$", "$$")

    def flow(self, blocks: Sequence[Written]) -> str:
        return " ".join(super().flow(blocks).split("\n")).strip()

    def spelt(self, spelling: Spelling) -> str:
        return f"$[{spelling.head}_{spelling.subscript}]$"
