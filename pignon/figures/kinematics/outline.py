"""What a chain's figures need to know of it, written in their names.

Stored records hold these words: a word may be added, but never changed.

>>> links = read_outline("belt gears+idler drum+lifted")
>>> [list(link.parts) for link in links]
[[1, 2], [3, 4, 5], [6]]
"""

from collections.abc import Iterable
from itertools import permutations
from typing import NamedTuple

from pignon_grader.wording.errors import Errors

say = Errors("errors/chains")

MAX_STAGES = 8
MAX_FALLS = 12
MEMBERS = ("sun", "ring", "carrier")  # of an epicyclic train
_PATHS = ("", "lifted", "slope")

# For each kind: how many numbered parts it has, and the forms that it takes.
_KINDS: dict[str, tuple[int, tuple[str, ...]]] = {
    "gears": (2, ("", "idler", "internal")),
    "bevel": (2, ("",)),
    "worm": (2, ("",)),
    "belt": (2, ("", "toothed")),
    "chain": (2, ("",)),
    "reducer": (1, ("",)),
    "epicyclic": (4, tuple(f"{start}-{end}" for start, end in permutations(MEMBERS, 2))),
    "screw": (2, _PATHS),
    "rack": (2, _PATHS),
    "drum": (1, (*_PATHS, "conveyor", "conveyor-slope")),
    "wheel": (1, ("", "slope")),
}
KINDS = tuple(_KINDS)
LINEAR_KINDS = ("screw", "rack", "drum", "wheel")


class Link(NamedTuple):
    """One stage."""

    kind: str
    form: str
    parts: range  # their numbers on the diagram; the frame is 0

    @property
    def is_linear(self) -> bool:
        """It ends the rotation: its load moves along a line."""
        return self.kind in LINEAR_KINDS

    @property
    def tag(self) -> str:
        """The subscript of its ratio and its efficiency."""
        first, last = self.parts[0], self.parts[-1]
        if last >= 10:  # else part 12 alone would read as parts 1 and 2
            return f"{first}_{last}"
        return str(first) if first == last else f"{first}{last}"

    def member(self, name: str) -> int:
        """The number of an epicyclic train's sun, planet, ring or carrier."""
        return self.parts[("sun", "planet", "ring", "carrier").index(name)]

    @property
    def output(self) -> int:
        """The number of the part that it drives."""
        return self.member(self.form.split("-")[1]) if self.kind == "epicyclic" else self.parts[-1]


def numbered(stages: Iterable[tuple[str, str]]) -> tuple[Link, ...]:
    """Links from kinds and forms, their parts numbered from the motor on."""
    links, first = [], 1
    for kind, form in stages:
        count = _KINDS[kind][0] + (form == "idler")
        links.append(Link(kind, form, range(first, first + count)))
        first += count
    return tuple(links)


def outline_text(links: Iterable[Link]) -> str:
    return " ".join(f"{link.kind}+{link.form}" if link.form else link.kind for link in links)


def read_outline(text: str) -> tuple[Link, ...]:
    stages = [word.partition("+")[::2] for word in text.split()]
    is_known = all(kind in _KINDS and form in _KINDS[kind][1] for kind, form in stages)
    goes_on = any(kind in LINEAR_KINDS for kind, _ in stages[:-1])
    if not is_known or goes_on or not 1 <= len(stages) <= MAX_STAGES:
        raise say.error("outline", text=text)
    return numbered(stages)


def shaft_tags(links: Iterable[Link]) -> list[str]:
    """The subscript of each shaft's speed: e, then a part's number, and s for the last."""
    outputs = [str(link.output) for link in links if not link.is_linear]
    return ["e", *outputs[:-1], "s"] if outputs else ["e"]
