"""The equations of a structure in numbers: whether statics solves it, and which unknowns each has.

Lengths are counted in spans of the structure, so that every coefficient is about 1.
"""

import cmath
import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from pignon.model.generating.statics.amounts import say
from pignon.model.generating.statics.ledger import Sample, value
from pignon.model.generating.statics.linear import Echelon
from pignon.model.generating.statics.structure import Action, Solid, Structure, X, Y
from pignon.model.generating.statics.sums import Sum
from pignon_grader.wording.messages import InputError

IMBALANCE = 1e-3  # of the loads: published values that balance are rounded


class Equation(NamedTuple):
    """The moments on a group of solids about a point, or else its forces along an axis."""

    group: tuple[Solid, ...]
    about: str = ""
    axis: Sum = X


def basic_equations(structure: Structure) -> list[Equation]:
    """Return three for each solid, from which all the others follow."""
    found = []
    for solid in structure.bodies:
        about = next(joint.point for joint in structure.joints if solid in (joint.of, joint.on))
        found += [Equation((solid,), axis=X), Equation((solid,), axis=Y), Equation((solid,), about)]
    return found


class Numbers:
    """A structure with the values of one sample. A row has each unknown, then the loads."""

    def __init__(self, structure: Structure, sample: Sample) -> None:
        self.structure, self.sample, self.unknowns = structure, sample, structure.unknowns
        pairs = structure.points.items()
        points = {name: complex(value(x, sample), value(y, sample)) for name, (x, y) in pairs}
        self.span = max(abs(a - b) for a in points.values() for b in points.values()) or 1.0
        self.points = {name: point / self.span for name, point in points.items()}
        units = structure.ledger.units
        self.scales = [self.span if units[s].name == "N.m" else 1.0 for s in self.unknowns]
        self.wrenches = {action: self._wrenches(action) for action in structure.actions}
        self._external: dict[Collection[Solid], list[tuple[Action, int]]] = {}

    def _wrenches(self, action: Action) -> dict[int, tuple[complex, float]]:
        """Return the force and the couple that go with each column."""
        cases = {len(self.unknowns): self.sample} if not action.unknowns else {}
        for column in map(self.unknowns.index, action.unknowns):
            zero = self.sample | dict.fromkeys(action.unknowns, 0.0)
            cases[column] = zero | {self.unknowns[column]: self.scales[column]}
        return {
            column: (
                sum(cmath.rect(value(size, at), value(angle, at)) for size, angle in action.parts),
                value(action.couple, at) / self.span,
            )
            for column, at in cases.items()
        }

    @property
    def load(self) -> float:
        """The size of all the known loads."""
        known = (each.get(len(self.unknowns), (0j, 0.0)) for each in self.wrenches.values())
        return sum(abs(force) + abs(couple) for force, couple in known)

    def row(self, equation: Equation) -> list[float]:
        group, about, axis = equation
        row, along = [0.0] * (len(self.unknowns) + 1), cmath.rect(1, value(axis, self.sample))
        if group not in self._external:
            self._external[group] = list(self.structure.external(group))
        for action, sign in self._external[group]:
            for column, (force, couple) in self.wrenches[action].items():
                if about:
                    arm = self.points[action.point or about] - self.points[about]
                    row[column] += sign * ((arm.conjugate() * force).imag + couple)
                else:
                    row[column] += sign * (force / along).real
        return row


class _Verdict(NamedTuple):
    values: Sample
    moving: Sequence[Solid]  # that the loads would move
    undetermined: Sequence[str]
    excess: int  # of the unknowns over the equations that hold them


def _verdict(numbers: Numbers) -> _Verdict:
    equations, unknowns = basic_equations(numbers.structure), numbers.unknowns
    # Each row also carries its number, so that a spare one tells which equations it combines.
    marks = range(len(equations))
    rows = [
        [*numbers.row(each), *(float(n == at) for n in marks)] for at, each in enumerate(equations)
    ]
    reduced, width, moving = Echelon(rows, len(unknowns)), len(unknowns), []
    for row in reduced.spare:
        shares = [abs(share) for share in row[width + 1 :]]
        if not abs(row[width]) <= IMBALANCE * numbers.load * max(shares):
            pairs = zip(equations, shares, strict=True)
            moving += [each.group[0] for each, share in pairs if share > 1e-7 * max(shares)]
    found = [-each if abs(each) > 1e-10 * numbers.load else 0.0 for each in reduced.solution()]
    return _Verdict(
        dict(zip(unknowns, found, strict=True)),
        list(dict.fromkeys(moving)),
        [unknowns[column] for column in reduced.undetermined()],
        width - len(reduced.pivots),
    )


def solved_samples(structure: Structure) -> list[Sample]:
    """Return the unknowns of each sample, or refuse the structure.

    A few samples may be singular, as at a dead centre: they are dropped, as such draws will be.
    """
    ledger = structure.ledger
    formulas = [each for pair in structure.points.values() for each in pair]
    formulas += [part.angle for action in structure.actions for part in action.parts]
    is_defined = [all(math.isfinite(value(f, s)) for f in formulas) for s in ledger.samples]
    if not any(is_defined):
        raise say.error("no_geometry", place="statics.points")
    ledger.keep(is_defined)
    ledger.samples = list({tuple(map(str, s.values())): s for s in ledger.samples}.values())
    verdicts = [_verdict(Numbers(structure, sample)) for sample in ledger.samples]
    regular = [verdict for verdict in verdicts if not verdict.excess]
    for verdict in regular or verdicts:
        if verdict.moving and (
            ledger.is_certain or _verdict(Numbers(structure, ledger.generic)).moving
        ):
            key = "can_move_aligned" if verdict.excess else "can_move"
            names = [solid.key for solid in verdict.moving]
            raise say.error(key, place="statics.joints", names=names)
    if not regular:
        raise _hyperstatic(structure, verdicts[0])
    ledger.keep(not verdict.excess for verdict in verdicts)
    return [verdict.values for verdict in regular]


def _hyperstatic(structure: Structure, verdict: _Verdict) -> InputError:
    actions = [each for each in structure.actions if {*each.unknowns} & {*verdict.undetermined}]
    names = list(dict.fromkeys(action.tag for action in actions))
    key = "hyperstatic" if all(action.of for action in actions) else "load_undetermined"
    return say.error(key, place="statics.joints", degree=verdict.excess, names=names)
