"""Guesses from an author's names and descriptions what each symbol stands for.

A guess mostly confirms a unit or has the law refused. But two change a value with no warning: that
a symbol in °C is a difference, and that a length set against one per radian is a lead.
"""

import re
from dataclasses import dataclass, field

from pignon.symbols import GREEK
from pignon_grader.formulas.tree import Name, Node, Number
from pignon_grader.quantities.units import Unit, unit_named

_LEAD_NAME = re.compile(r"(?:p|P|pas|lead|pitch)(?:[hz]|_\w+)?\d*")
_LEAD_WORDS = re.compile(
    r"\bpas\b(?! réduit)|(?<!reduced )\b(?:lead|pitch)\b(?! (?:circle|diam|radius|cyl))"
    r"|par tour|per (?:turn|rev)|\bavance\b|\bfeed\b"
)
_RADIUS_NAME = re.compile(r"[Rr]|[Dd](?![xyzlL]|elta)")
_RADIUS_WORDS = re.compile(r"rayon|diamètre|radius|diameter|bras de levier|lever arm")
_DIFFERENCE_NAME = re.compile(r"(?:[dD]elta|Δ|[dD]_?(?:T|t\b|theta|θ)).*")
_DIFFERENCE_WORDS = re.compile(
    r"^(?:\w+ (?:l’|l'|la |the )?)?(?:temperature )?(?:écart|variation|élévation|échauffement"
    r"|différence|augmentation|hausse|baisse|chute|rise|drop|difference|change|increase)\b"
)


@dataclass
class Notation:
    units: dict[str, Unit] = field(default_factory=dict)  # of symbols and of tables' columns
    descriptions: dict[str, str] = field(default_factory=dict)  # in lower case, both languages
    shown: dict[str, str] = field(default_factory=dict)
    leads: set[str] = field(default_factory=set)  # per turn by a shared law, not by their unit

    def unit_of(self, node: Node) -> Unit:
        if isinstance(node, Number):
            return unit_named(node.unit)
        if isinstance(node, Name) and node.name in self.units:
            unit = self.units[node.name]
            return unit_named(f"{unit.name}/tr") if node.name in self.leads else unit
        return unit_named("1")

    def _said(self, node: Node) -> tuple[str, str]:
        name = node.name if isinstance(node, Name) else ""
        return self.shown.get(name, name), self.descriptions.get(name, "")

    def is_named_for_radians(self, node: Node) -> bool:
        """Tell whether it is named like ω, θ or α."""
        name = self._said(node)[0]
        return name.startswith((*GREEK, *GREEK.values(), "w", "W")) and not name.startswith("nu")

    def is_named_for_turns(self, node: Node) -> bool:
        """Tell whether it is named like N, n or f."""
        return self._said(node)[0].startswith(("N", "n", "f"))

    def looks_like_a_lead(self, node: Node) -> bool:
        """Tell whether it may be a screw's lead, a tool's feed, or a pump's displacement."""
        name, words = self._said(node)
        is_volume = self.unit_of(node).powers[:3] == unit_named("L").powers[:3]
        is_described = bool(_LEAD_WORDS.search(words)) and not _RADIUS_WORDS.search(words)
        return is_volume or is_described or bool(_LEAD_NAME.fullmatch(name))

    def looks_like_a_radius(self, node: Node) -> bool:
        name, words = self._said(node)
        is_length = self.unit_of(node).kind == "length"
        return is_length and (bool(_RADIUS_NAME.match(name)) or bool(_RADIUS_WORDS.search(words)))

    def looks_like_a_difference(self, node: Node) -> bool:
        name, words = self._said(node)
        is_described = any(_DIFFERENCE_WORDS.search(line) for line in words.splitlines())
        return is_described or bool(_DIFFERENCE_NAME.fullmatch(name))

    def looks_like_a_temperature(self, node: Node) -> bool:
        name, words = self._said(node)
        return name.startswith(("T", "t", "θ")) or "temp" in words
