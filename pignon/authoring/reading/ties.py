"""Finds the data whose value follows from others, and which would contradict them if drawn apart.

>>> from pignon.authoring.quantities import quantities_in
>>> from pignon_grader.formulas.tree import to_text
>>> values = tuple(zip("Lab", quantities_in("2 m, 80 cm et 1,2 m", "fr")))
>>> [(tie.key, to_text(tie.formula)) for tie in ties_among(values)]
[('L', 'a + b')]
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

from pignon.authoring.quantities import Quantity, in_base_units
from pignon.model.solving.dimensions import Powers
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, Node, substitute
from pignon_grader.quantities.units import Unit, unit_named

_MOST_DATA = 40  # the search grows as the fourth power of those of one kind
_EXACT, _ROUNDED = 1e-9, 0.004
_APART = 0.02  # any long side is nearly the hypotenuse of itself and a short one


class Tie(NamedTuple):
    key: str
    formula: Node


class _Relation(NamedTuple):
    formula: str  # of x0, x1…
    value: Callable[..., float]  # in base units
    tolerance: float = _EXACT
    initials: str = ""  # a pattern of the symbols', where round values often agree by chance


def _hypotenuse(x: float, y: float) -> float:
    return math.hypot(x, y) if math.hypot(x, y) > max(x, y) * (1 + _APART) else 0.0


# By the kinds of the datum, then of its sources
_BY_KINDS = (
    ("angular_speed rotation_speed", _Relation("2*pi*x0", lambda x: math.tau * x, _ROUNDED)),
    ("area length", _Relation("pi*x0^2/4", lambda x: math.pi * x**2 / 4, _ROUNDED)),
    ("area length", _Relation("pi*x0^2", lambda x: math.pi * x**2, _ROUNDED, ".r")),
    ("force mass", _Relation("x0*9.81[m/s2]", lambda x: 9.81 * x, _ROUNDED)),
    ("length length number", _Relation("x0*x1", lambda x, y: x * y, initials="dmz")),
    ("length length", _Relation("x0/2", lambda x: x / 2, initials="rd")),
    ("length length length", _Relation("x0 + 2*x1", lambda x, y: x + 2 * y, initials="dde")),
    ("length length length", _Relation("sqrt(x0^2 + x1^2)", _hypotenuse, _ROUNDED)),
    ("angle length length", _Relation("atan(x0/x1)", math.atan2, _ROUNDED)),
    ("temperature temperature temperature", _Relation("x0 - x1", lambda x, y: x - y)),
    ("number number number", _Relation("x0/x1", lambda x, y: x / y, initials="[rki]zz")),
    (
        "number rotation_speed rotation_speed",
        _Relation("x0/x1", lambda x, y: x / y, initials="[rki]"),
    ),
    ("number power power", _Relation("x0/x1", lambda x, y: x / y, _ROUNDED, "e")),
)
_SAME = _Relation("x0", lambda x: x, _ROUNDED)
_PRODUCT = _Relation("x0*x1", lambda x, y: x * y)


def _sum_of(count: int) -> _Relation:
    return _Relation(" + ".join(f"x{n}" for n in range(count)), lambda *terms: sum(terms))


@lru_cache(maxsize=8)
def ties_among(values: tuple[tuple[str, Quantity], ...]) -> list[Tie]:
    """Return at most one tie for each datum, the last first. `values` have their keys."""
    positive = [(key, value) for key, value in values[:_MOST_DATA] if value.value > 0]
    sizes = {key: in_base_units(value) for key, value in positive}
    units = {key: unit_named(value.unit) for key, value in positive}
    ties: list[Tie] = []
    used: set[str] = set()  # by a tie, so that none goes round in a circle
    for key in reversed(sizes):
        for relation, sources in _trials(key, units) if key not in used else ():
            found = relation.value(*(sizes[source] for source in sources))
            initials = "".join(each[0] for each in (key, *sources))
            if math.isclose(found, sizes[key], rel_tol=relation.tolerance) and re.match(
                relation.initials, initials, re.IGNORECASE
            ):
                used |= {key, *sources}
                names: dict[str, Node] = {f"x{n}": Name(it) for n, it in enumerate(sources)}
                ties.append(Tie(key, substitute(parse(relation.formula), names)))
                break
    return ties


def _trials(key: str, units: Mapping[str, Unit]) -> Iterator[tuple[_Relation, Sequence[str]]]:
    """Yield each way in which the units let a datum follow from others."""
    own, others = units[key], {name: unit for name, unit in units.items() if name != key}
    alike = [
        name for name, unit in others.items() if (unit.kind, unit.powers) == (own.kind, own.powers)
    ]
    yield from ((_SAME, [name]) for name in alike if others[name].name != own.name)
    if own.kind not in ("number", "temperature"):
        for count in sorted({2, 3, max(len(alike), 2)}):
            total = _sum_of(count)
            yield from ((total, terms) for terms in combinations(alike, count))
    for kinds, relation in _BY_KINDS:
        first, *rest = kinds.split()
        if first == own.kind:
            pools = ([name for name, unit in others.items() if unit.kind == kind] for kind in rest)
            yield from ((relation, it) for it in product(*pools) if len(set(it)) == len(it))
    # P = U·I, S = b·h, F = p·S. An angle or a temperature would need more than its size.
    factors = [name for name, unit in others.items() if _is_plain(unit)] if _is_plain(own) else []
    for x, y in combinations(factors, 2):
        if tuple(map(sum, zip(others[x].powers, others[y].powers, strict=True))) == own.powers:
            yield _PRODUCT, (x, y)


def _is_plain(unit: Unit) -> bool:
    powers = Powers(*unit.powers)
    return any(powers) and not (powers.radian or powers.turn or powers.kelvin)
