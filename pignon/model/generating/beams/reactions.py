"""The reactions of the supports.

Equilibrium gives those of the beam's `base`. Any other is redundant: the beam is freed of it, and
it is what brings the beam back to that support. The rigidity E·I cancels.
"""

from collections.abc import Sequence
from functools import partial

from pignon.model.generating import Table
from pignon.model.generating.beams import pictures
from pignon.model.generating.beams.description import Axis, words
from pignon.model.generating.beams.mechanics import (
    SLIPS,
    ZERO,
    Action,
    Point,
    Slip,
    bent_by,
    concentrated,
    force_of,
    moment_about,
    norm,
    resultants,
    signed,
    size_of,
    terms_of,
    total,
)
from pignon.model.generating.beams.results import Result, Results, tidied
from pignon.model.generating.texts import in_both
from pignon.model.solving.isolation import added, isolate
from pignon.model.solving.solver import Solver
from pignon_grader.formulas.tree import Call, Name, Node, call, to_text
from pignon_grader.wording.messages import Message, joined

_SHORT = 45  # in operators and operands: a longer deflection gets a step of its own
_LONG = 300  # and a longer one still, a step for each load


def offer_reactions(results: Results) -> None:
    beam = results.beam
    for axis in beam.loads:
        for support in beam.supports:
            usual = f"{axis.upper()}{support.name}"
            results.offer(usual, partial(_force, results, axis, support.name, support.point))
        results.reasonings[f"equilibrium_{axis}"] = partial(_free_body, results, axis)
    for support in beam.supports:
        if support.kind == "fixed":
            results.offer(
                f"M{support.name}", partial(_couple, results, support.name, support.point)
            )
        if support.kind != "roller":
            results.offer(f"X{support.name}", partial(_thrust, support.name))
        results.offer(f"F{support.name}", partial(_norm, results, support.name))


def _thrust(support: str, symbol: str) -> Result:
    return Result(
        words("reaction", s=symbol, point=support, axis="x"), "N", ZERO, words("no_thrust")
    )


def _norm(results: Results, support: str, symbol: str) -> Result:
    parts = [Name(results.symbol(f"{axis.upper()}{support}")) for axis in results.beam.loads]
    name = words("reaction_norm", s=symbol, point=support)
    return Result(name, "N", norm(parts), words("norm"))


def _force(results: Results, axis: Axis, support: str, point: Point, symbol: str) -> Result:
    name, base = words("reaction", s=symbol, point=support, axis=axis), results.beam.base
    if all(point is not one.point for one in base):
        return _redundant(results, symbol, name, "N")
    ours, others = _set_apart(results, axis, symbol)
    forces = _balance(force_of(others), ours.size)
    reasoning = (f"equilibrium_{axis}",)
    if len(base) == 1:
        return Result(name, "N", forces, words("resultant", axis=axis), reasoning, signs="reaction")
    pivot = next(one.point for one in base if one.point is not point)

    def moments(slip: Slip = "", about: Point = pivot, unknown: Action = ours) -> Call:
        return _balance(moment_about(about, others, slip), moment_about(about, [unknown]))

    mistakes: dict[str, Node] = {slip: _solved(moments(slip), symbol) for slip in SLIPS}
    if len(results.beam.supports) == 2:
        others = results.beam.loads[axis]
        opposite = concentrated("force", pivot, ours.size)
        mistakes["lever-arms-swapped"] = _solved(moments("", point, opposite), symbol)
    how = words(
        "moments_in_plane" if results.beam.has_two_planes else "moments",
        point=pivot.name,
        axis=axis,
    )
    routes = [_solved(forces, symbol)]
    return Result(
        name, "N", moments(), how, reasoning, routes=routes, mistakes=mistakes, signs="reaction"
    )


def _couple(results: Results, support: str, point: Point, symbol: str) -> Result:
    name = words("reaction_couple", s=symbol, point=support)
    if point is not results.beam.base[0].point:
        return _redundant(results, symbol, name, "N.m")
    ours, others = _set_apart(results, "y", symbol)
    laws = {slip: _balance(moment_about(point, others, slip), ours.size) for slip in ("", *SLIPS)}
    mistakes: dict[str, Node] = {slip: _solved(laws[slip], symbol) for slip in SLIPS}
    how = words("moments", point=support)
    return Result(name, "N.m", laws[""], how, ("equilibrium_y",), mistakes=mistakes, signs="couple")


def _set_apart(results: Results, axis: Axis, symbol: str) -> tuple[Action, list[Action]]:
    acting = [*results.beam.loads[axis], *results.reactions(axis)]
    ours = next(one for one in acting if one.size == Name(symbol))
    return ours, [one for one in acting if one is not ours]


def _balance(known: Node, unknown: Node) -> Call:
    """Return known + unknown = 0, in the order that leaves the fewest signs once it is solved."""
    if isinstance(unknown, Name):
        return call("=", total([unknown, *terms_of(known)]), ZERO)
    return call("=", added(known, unknown), ZERO)


def _solved(equation: Call, symbol: str) -> Node:
    return isolate(equation, symbol) or ZERO


def _free_body(results: Results, axis: Axis) -> Table:
    """Return the reasoning that isolates the beam and lists what acts on it."""
    beam, rows = results.beam, list[Sequence[str]]()
    has_couples = any(one.kind == "couple" for one in results.acting(axis))
    for action in sorted(results.acting(axis), key=lambda one: one.start.rank):
        kind = "reaction" if action in results.reactions(axis) else action.kind
        what = words(f"acting_{kind}", point=action.start.name, end=action.end.name)
        if action.kind == "couple":
            couple = signed(-1 if axis == "z" else 1, action.size)
            rows.append([what, *(f"${to_text(x)}$" for x in (action.start.x, ZERO, couple))])
        for force, x in resultants(action):
            cells = (x, force, ZERO) if has_couples else (x, force)
            rows.append([what, *(f"${to_text(cell)}$" for cell in cells)])
    headings = [words("acting"), words("acting_at"), words("acting_along", axis=axis)]
    headings += [words("acting_about", axis="z" if axis == "y" else "y")] if has_couples else []
    has_spread = any(load.kind == "spread" for load in beam.loads[axis])
    text = [words("free_body"), *([words("free_body_spread")] if has_spread else [])]
    return {
        "title": in_both(
            words("isolate_in_plane" if beam.has_two_planes else "isolate", axis=axis)
        ),
        **in_both(joined(text)),
        "figure": pictures.free_body(results, axis),
        "table": [[in_both(cell) for cell in row] for row in (headings, *rows[:19])],
    }


# Redundant supports


def _redundant(results: Results, symbol: str, name: Message, unit: str) -> Result:
    beam = results.beam
    based = {support.point for support in beam.base}
    unknowns = [one for one in results.reactions() if one.start not in based]
    equations, terms = [], []
    for at in unknowns:
        count = 1 if at.kind == "couple" else 2
        held = [tidied(bent_by(one, beam.base, at.start, count)) for one in unknowns]
        terms.append(_freed(results, at.start, count))
        equations.append(_balance(terms[-1], total(held)))
    symbols = [to_text(one.size) for one in unknowns]

    def reasoning() -> Table:
        freed = [f"${each}$" for each in symbols]
        lines = [
            words(f"held_{at.kind}", point=at.start.name, law=to_text(equation))
            for at, equation in zip(unknowns, equations, strict=True)
        ]
        lines += [
            words(f"freed_{at.kind}", s=term.name, point=at.start.name)
            for at, term in zip(unknowns, terms, strict=True)
            if isinstance(term, Name) and term.name in results.written
        ]
        text = joined([words("freed", count=len(freed), symbols=freed), *lines], "\n")
        return {"title": in_both(words("redundant", count=len(freed))), **in_both(text)}

    results.reasonings["redundancy"] = reasoning
    ordered = sorted(symbols, key=lambda each: each != symbol)
    formula = tidied(Solver().usual(equations, ordered).formula)
    how = words("compatible", count=len(symbols))
    signs = "reaction" if unit == "N" else "couple"
    return Result(name, unit, formula, how, ("equilibrium_y", "redundancy"), signs=signs)


def _freed(results: Results, point: Point, count: int) -> Node:
    """Return E·I times the slope (1) or the deflection (2) that the loads give the freed beam."""
    beam = results.beam
    parts = [tidied(bent_by(load, beam.base, point, count)) for load in beam.loads["y"]]
    if size_of(total(parts)) <= _SHORT:
        return total(parts)
    name, unit = (
        f"{'Phi' if count == 1 else 'Delta'}_{point.name}",
        results.rigidity_unit(count + 1),
    )
    if size_of(total(parts)) > _LONG:
        parts = [results.unseen(f"EI_{name}_{n}", unit, part) for n, part in enumerate(parts)]
    return results.unseen(f"EI_{name}", unit, total(parts), name)
