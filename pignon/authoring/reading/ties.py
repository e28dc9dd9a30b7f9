"""Finds the data whose value follows from others, and which would contradict them if drawn apart.

>>> from pignon.authoring.quantities import quantities_in
>>> from pignon_grader.formulas.tree import to_text
>>> values = dict(zip("Lab", quantities_in("2 m, 80 cm et 1,2 m", "fr")))
>>> [(tie.key, to_text(tie.formula)) for tie in ties_among(values)]
[('L', 'a + b')]
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import islice, product
from typing import NamedTuple

from pignon.authoring.quantities import Quantity, in_base_units
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, Node, substitute
from pignon_grader.quantities.units import unit_named

_MOST_DATA = 25  # the search grows as the cube of their number
_EXACT, _ROUNDED = 1e-9, 0.004


class Tie(NamedTuple):
    key: str
    formula: Node


class _Relation(NamedTuple):
    kinds: tuple[str, ...]  # of the datum, then of x and y
    formula: str
    value: Callable[..., float]  # in base units
    tolerance: float = _EXACT
    initials: str = ""  # a pattern of the symbols', where round values often agree by chance


_RELATIONS = (
    *(_Relation((kind,) * 3, "x + y", lambda x, y: x + y) for kind in ("length", "mass", "force")),
    _Relation(("angular_speed", "rotation_speed"), "2*pi*x", lambda x: math.tau * x, _ROUNDED),
    _Relation(("area", "length"), "pi*x^2/4", lambda x: math.pi * x**2 / 4, _ROUNDED),
    _Relation(("force", "mass"), "x*9.81[m/s2]", lambda x: 9.81 * x, _ROUNDED),
    _Relation(("length", "length", "number"), "x*y", lambda x, y: x * y, initials="dmz"),
    _Relation(("length", "length"), "x/2", lambda x: x / 2, initials="rd"),
    _Relation(("number",) * 3, "x/y", lambda x, y: x / y, initials="[rki]zz"),
    _Relation(
        ("number", "rotation_speed", "rotation_speed"), "x/y", lambda x, y: x / y, initials="[rki]"
    ),
)
_SAME = _Relation((), "x", lambda x: x, _ROUNDED)


def ties_among(values: Mapping[str, Quantity]) -> Iterator[Tie]:
    """Yield at most one tie for each datum, the last first. `values` are by key."""
    first = islice(values.items(), _MOST_DATA)
    sizes = {key: in_base_units(value) for key, value in first if value.value > 0}
    kinds = {key: unit_named(values[key].unit).kind for key in sizes}
    used: set[str] = set()  # by a tie, so that none goes round in a circle
    for key in reversed(sizes):
        alike = [other for other in sizes if kinds[other] == kinds[key]]
        trials = [(_SAME, [x]) for x in alike if values[x].unit != values[key].unit]
        for relation in _RELATIONS:
            if relation.kinds[0] == kinds[key]:
                pools = ([x for x in sizes if kinds[x] == kind] for kind in relation.kinds[1:])
                trials += [(relation, list(sources)) for sources in product(*pools)]
        for relation, sources in trials:
            found = relation.value(*(sizes[source] for source in sources))
            if not math.isclose(found, sizes[key], rel_tol=relation.tolerance):
                continue
            is_free = key not in used and len({key, *sources}) > len(sources)
            initials = "".join(each[0] for each in (key, *sources))
            if is_free and re.match(relation.initials, initials, re.IGNORECASE):
                used |= {key, *sources}
                names: dict[str, Node] = dict(zip("xy", map(Name, sources), strict=False))
                yield Tie(key, substitute(parse(relation.formula), names))
