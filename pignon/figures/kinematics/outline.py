"""What a chain's figures need to know of it, written in their names.

Stored records hold these words: a word may be added, but never changed.

>>> links = read_outline("belt gears+idler drum+lifted")
>>> [list(link.parts) for link in links]
[[1, 2], [3, 4, 5], [6]]
"""

from collections.abc import Iterable
from itertools import permutations
from typing import NamedTuple

from pignon_grader.wording.messages import Topic

say = Topic("errors/chains")

MAX_STAGES = 8
MAX_FALLS = 12
MEMBERS = ("sun", "ring", "carrier")  # of an epicyclic train
_TRAINS = tuple(f"{start}-{end}" for start, end in permutations(MEMBERS, 2))
_PATHS = ("", "lifted", "slope")

FORMS: dict[str, tuple[str, ...]] = {
    "gears": ("", "idler", "internal"),
    "bevel": ("",),
    "worm": ("",),
    "belt": ("", "toothed"),
    "chain": ("",),
    "reducer": ("",),
    "epicyclic": (*_TRAINS, *(f"{train}-stepped" for train in _TRAINS)),
    "screw": _PATHS,
    "rack": _PATHS,
    "drum": (*_PATHS, "conveyor", "conveyor-slope"),
    "wheel": ("", "slope"),
}
_PART_COUNTS = {"reducer": 1, "drum": 1, "wheel": 1, "epicyclic": 4}  # the others have two
KINDS = tuple(FORMS)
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
    def members(self) -> tuple[str, str, str]:
        """An epicyclic train's input, its output and the member that is held."""
        start, end = self.form.split("-")[:2]
        return start, end, next(name for name in MEMBERS if name not in (start, end))

    @property
    def is_stepped(self) -> bool:
        """Its planets have one set of teeth for the sun, and another for the ring."""
        return self.form.endswith("stepped")

    def weights(self) -> dict[str, str]:
        """In Willis's formula: sun*N_sun + ring*N_ring = (sun + ring)*N_carrier."""
        sun, planet, ring = (f"Z{self.member(name)}" for name in ("sun", "planet", "ring"))
        if self.is_stepped:
            return {"sun": f"{sun}*{planet}b", "ring": f"{ring}*{planet}"}
        return {"sun": sun, "ring": ring}

    @property
    def input(self) -> int:
        """The number of the part that the shaft before drives."""
        return self.member(self.members[0]) if self.kind == "epicyclic" else self.parts[0]

    @property
    def output(self) -> int:
        """The number of the part that it drives."""
        return self.member(self.members[1]) if self.kind == "epicyclic" else self.parts[-1]


def numbered(stages: Iterable[tuple[str, str]]) -> tuple[Link, ...]:
    """Links from kinds and forms, their parts numbered from the motor on."""
    links, first = [], 1
    for kind, form in stages:
        count = _PART_COUNTS.get(kind, 2) + (form == "idler")
        links.append(Link(kind, form, range(first, first + count)))
        first += count
    return tuple(links)


def outline_text(links: Iterable[Link]) -> str:
    return " ".join(f"{link.kind}+{link.form}" if link.form else link.kind for link in links)


def read_outline(text: str) -> tuple[Link, ...]:
    stages = [word.partition("+")[::2] for word in text.split()]
    is_known = all(form in FORMS.get(kind, ()) for kind, form in stages)
    goes_on = any(kind in LINEAR_KINDS for kind, _ in stages[:-1])
    if not is_known or goes_on or not 1 <= len(stages) <= MAX_STAGES:
        raise say.error("outline", text=text)
    return numbered(stages)


def shaft_tags(links: Iterable[Link]) -> list[str]:
    """The subscript of each shaft's speed: e, then a part's number, and s for the last."""
    outputs = [str(link.output) for link in links if not link.is_linear]
    return ["e", *outputs[:-1], "s"] if outputs else ["e"]
