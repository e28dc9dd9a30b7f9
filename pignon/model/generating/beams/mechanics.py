"""The formulas of a straight beam, as trees.

x runs along the beam from its left end. A force is positive upwards, a couple anticlockwise, and
the bending moment when it sags. The shear force T is the action of the right part on the left one,
so T = -dMf/dx. The deflection y follows from E·I·y'' = Mf.

>>> from pignon_grader.formulas.tree import Name, to_text
>>> A, B = Point(ZERO, 0), Point(Name("L"), 1)
>>> load = Action("spread", A, B, negative(Name("q")), negative(Name("q")))
>>> acting = [concentrated("force", A, Name("YA")), load]
>>> [to_text(one) for one in cohesion(acting, Cut(Name("x"), 0.5), LEFT)]
['q*x - YA', 'YA*x - q*x^2/2']
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Literal, NamedTuple

from pignon.model.solving.isolation import ONE, added, flattened, negative, product
from pignon.model.solving.polynomials import Polynomial
from pignon_grader.formulas.tree import Call, Node, Number, call, walk

ZERO = Number(0.0)
LEFT, RIGHT = -1, 1

Kind = Literal["force", "couple", "spread"]
# The wrong ways to take a moment, by the ids of their mistakes.
Slip = Literal["", "resultant-at-the-end", "resultant-in-the-middle", "couple-forgotten"]
SLIPS: tuple[Slip, ...] = ("resultant-at-the-end", "resultant-in-the-middle", "couple-forgotten")


@dataclass(eq=False)
class Point:
    x: Node
    rank: int  # from the left; it is the same on every draw
    names: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.names[0]


class Support(NamedTuple):
    name: str
    point: Point
    kind: Literal["pin", "roller", "fixed"]


class Action(NamedTuple):
    """A load or a reaction. Only a spread load has two points, and two sizes."""

    kind: Kind
    start: Point
    end: Point
    size: Node
    last_size: Node


class Cut(NamedTuple):
    """A section. At a point, it has that point's rank and lies just on one `side` of it."""

    x: Node
    rank: float
    side: int = LEFT


class Bracket(NamedTuple):
    """A term of the bending moment, size·(x - start)^power/power!, which is 0 before its start."""

    size: Node
    start: Point
    power: int


def concentrated(kind: Kind, point: Point, size: Node) -> Action:
    return Action(kind, point, point, size, size)


# Arithmetic that leaves out what is zero


def total(terms: Iterable[Node]) -> Node:
    nothing: Node = ZERO
    return reduce(added, terms, nothing)


def minus(first: Node, second: Node) -> Node:
    return ZERO if first == second else added(first, negative(second))


def terms_of(node: Node) -> list[Node]:
    match node:
        case Call("+" | "-" as operator, (first, second)):
            return [*terms_of(first), second if operator == "+" else negative(second)]
    return [node]


def signed(sign: int, node: Node) -> Node:
    """Return the node or its opposite, in which each term of a sum changes its sign."""
    return node if sign > 0 else total(map(negative, terms_of(node)))


def times(*factors: Node, over: Sequence[Node | int] = ()) -> Node:
    below = [Number(float(each)) if isinstance(each, int) else each for each in over]
    return ZERO if ZERO in factors else flattened(product(list(factors), below))


def raised(base: Node, power: int) -> Node:
    if power == 0:
        return ONE
    return base if power == 1 or base == ZERO else call("^", base, Number(float(power)))


def norm(parts: Sequence[Node]) -> Node:
    present = [magnitude(part) for part in parts if part != ZERO]
    if len(present) < 2:
        return call("abs", *present) if present else ZERO
    return call("sqrt", total(raised(part, 2) for part in present))


def sense_of(size: Node) -> int:
    """Return the sign that is written before it."""
    return -1 if isinstance(size, Call) and size.operator == "neg" else 1


def magnitude(size: Node) -> Node:
    return negative(size) if sense_of(size) < 0 else size


def size_of(node: Node) -> int:
    return sum(1 for _ in walk(node))


def _gathered(node: Node) -> Node:
    return min(node, Polynomial.of(node).tree(), key=size_of)


def distance(start: Node, end: Node) -> Node:
    """Return end - start, with its like terms gathered: from a to a + b, it is b."""
    return _gathered(minus(end, start))


# Statics


def resultants(action: Action, slip: Slip = "") -> list[tuple[Node, Node]]:
    """Return the forces that stand for it, with their abscissas. A trapezium is two triangles."""
    start, end = action.start.x, action.end.x
    if action.kind != "spread":
        return [(action.size, start)] if action.kind == "force" else []
    length, middle = distance(start, end), _gathered(times(added(start, end), over=[2]))
    if action.size == action.last_size:
        return [(times(action.size, length), middle)]
    found = []
    for size, near, far in ((action.size, start, end), (action.last_size, end, start)):
        centre = _gathered(times(added(times(Number(2.0), near), far), over=[3]))
        if size != ZERO:
            is_misplaced = slip == "resultant-in-the-middle"
            found.append((times(size, length, over=[2]), middle if is_misplaced else centre))
    return found


def force_of(actions: Iterable[Action]) -> Node:
    return total(force for action in actions for force, _ in resultants(action))


def _moments(action: Action, x: Node, side: int, slip: Slip) -> Iterator[Node]:
    """Yield the anticlockwise moments about x. Arms are written as for a load on that `side`."""
    if action.kind == "couple" and slip != "couple-forgotten":
        yield action.size
    for force, at in resultants(action, slip):
        if slip == "resultant-at-the-end":
            at = action.start.x if side == LEFT else action.end.x
        arm = distance(at, x) if side == LEFT else distance(x, at)
        yield times(force if side == RIGHT else negative(force), arm)


def moment_about(point: Point, actions: Iterable[Action], slip: Slip = "") -> Node:
    sides = ((each, LEFT if each.end.rank <= point.rank else RIGHT) for each in actions)
    return total(moment for each, side in sides for moment in _moments(each, point.x, side, slip))


def growth(action: Action) -> Node:
    """Return the slope of a spread load."""
    length = distance(action.start.x, action.end.x)
    return times(minus(action.last_size, action.size), over=[length])


def intensity(action: Action, point: Point) -> Node:
    """Return a spread load at one of the points that it covers."""
    if point is action.end:
        return action.last_size
    return added(action.size, times(growth(action), distance(action.start.x, point.x)))


def cohesion(actions: Iterable[Action], cut: Cut, side: int, slip: Slip = "") -> tuple[Node, Node]:
    """Return T and Mf at a cut, from what acts on one side of it."""
    forces: list[Node] = []
    moments: list[Node] = []
    for action in sorted(actions, key=lambda action: -side * action.start.rank):
        near, far = (action.end, action.start) if side == LEFT else (action.start, action.end)
        beyond_near, beyond_far = (side * (point.rank - cut.rank) for point in (near, far))
        if beyond_near >= 0 and (beyond_far > 0 or cut.side != side):
            forces += [force for force, _ in resultants(action)]
            moments += [signed(side, moment) for moment in _moments(action, cut.x, side, slip)]
        elif beyond_far > 0:  # a spread load that the cut goes through
            reach = distance(far.x, cut.x) if side == LEFT else distance(cut.x, far.x)
            even = action.size if side == LEFT else action.last_size
            growing = signed(-side, growth(action))
            forces += [times(even, reach), times(growing, raised(reach, 2), over=[2])]
            is_at_end = slip == "resultant-at-the-end"
            third = 2 if is_at_end else 4 if slip == "resultant-in-the-middle" else 6
            moments.append(times(even, raised(reach, 2), over=[1 if is_at_end else 2]))
            moments.append(times(growing, raised(reach, 3), over=[third]))
    return total(signed(side, force) for force in forces), total(moments)


# Deformation


def brackets(actions: Iterable[Action]) -> list[Bracket]:
    """Return the bending moment all along the beam, from the left."""
    found = []
    for action in actions:
        if action.kind == "spread":
            slope = growth(action)
            found += [Bracket(action.size, action.start, 2), Bracket(slope, action.start, 3)]
            found.append(Bracket(negative(action.last_size), action.end, 2))
            found.append(Bracket(negative(slope), action.end, 3))
        elif action.kind == "force":
            found.append(Bracket(action.size, action.start, 1))
        else:
            found.append(Bracket(negative(action.size), action.start, 0))
    return sorted((one for one in found if one.size != ZERO), key=lambda one: one.start.rank)


def integrated(bracket: Bracket, reach: Node, count: int) -> Node:
    """Return a term integrated `count` times, at `reach` from its start."""
    power = bracket.power + count
    return times(bracket.size, raised(reach, power), over=[math.factorial(power)])


def integral(actions: Iterable[Action], point: Point, count: int) -> Node:
    """Return the bending moment integrated once or twice, from the left end to a point."""
    before = (one for one in brackets(actions) if one.start.rank < point.rank)
    return total(integrated(one, distance(one.start.x, point.x), count) for one in before)


def slope_constant(actions: Sequence[Action], base: Sequence[Support]) -> Node:
    """Return K1 of E·I·y = ∫∫Mf + K1·x + K2. `base` is one fixed support, or two simple ones."""
    first, last = base[0].point, base[-1].point
    if first is last:
        return signed(-1, integral(actions, first, 1))
    drop = added(integral(actions, first, 2), signed(-1, integral(actions, last, 2)))
    return times(drop, over=[distance(first.x, last.x)])


def offset_constant(actions: Sequence[Action], base: Sequence[Support], slope: Node) -> Node:
    """Return K2, from K1."""
    point = base[0].point
    return signed(-1, added(integral(actions, point, 2), times(slope, point.x)))


def bent(actions: Sequence[Action], point: Point, count: int, slope: Node, offset: Node) -> Node:
    """Return E·I times the slope (1) or the deflection (2) at a point, from K1 and K2."""
    constants = [slope] if count == 1 else [times(slope, point.x), offset]
    return total([integral(actions, point, count), *constants])


def bent_by(load: Action, base: Sequence[Support], point: Point, count: int) -> Node:
    """Do as `bent` for one load alone, on a beam that only its `base` holds."""
    first, last = base[0].point, base[-1].point
    if first is last:
        held = [concentrated("force", first, negative(force_of([load])))]
        held.append(concentrated("couple", first, negative(moment_about(first, [load]))))
    else:
        span = [distance(first.x, last.x)]
        held = [concentrated("force", first, times(moment_about(last, [load]), over=span))]
        turning = negative(moment_about(first, [load]))
        held.append(concentrated("force", last, times(turning, over=span)))
    slope = slope_constant(acting := [load, *held], base)
    return bent(acting, point, count, slope, offset_constant(acting, base, slope))
