"""The entries of a beam's figures: as it is loaded, as a free body, and its diagrams."""

from collections.abc import Sequence
from typing import Literal

from pignon.figures.drawings.beam import Arrow, Outline, Station
from pignon.model.generating import Table
from pignon.model.generating.beams.description import Axis, Beam
from pignon.model.generating.beams.mechanics import (
    ZERO,
    Action,
    Point,
    intensity,
    magnitude,
    sense_of,
    total,
)
from pignon.model.generating.beams.results import Results
from pignon_grader.formulas.tree import Node, to_text


def _label(node: Node) -> str:
    return "" if node == ZERO else f"${to_text(node).replace('*', ' * ')}$"


def _bound(node: Node) -> str | int:
    return 0 if node == ZERO else to_text(node)


def _abscissas(points: Sequence[Point]) -> Table:
    return {f"x{rank}": to_text(point.x) for rank, point in enumerate(points) if rank}


def _arrow(action: Action, *, is_reaction: bool = False) -> Arrow:
    sizes = [action.size] if action.size == action.last_size else [action.size, action.last_size]
    kind: Literal["reaction"] | None = (
        "reaction" if is_reaction and action.kind == "force" else None
    )
    labels, senses = [_label(magnitude(size)) for size in sizes], list(map(sense_of, sizes))
    return Arrow(kind or action.kind, action.start.rank, action.end.rank, labels, senses)


def _entry(beam: Beam, axis: Axis, stations: list[Station], reactions: list[Action]) -> Table:
    loads = beam.loads[axis]
    arrows = [*map(_arrow, loads), *(_arrow(one, is_reaction=True) for one in reactions)]
    entry = {"name": Outline(stations, arrows, axis).named("beam"), **_abscissas(beam.points)}
    for index, load in enumerate(loads):
        if load.size != load.last_size:
            entry |= {f"start{index}": _bound(load.size), f"end{index}": _bound(load.last_size)}
    return entry


def loaded(beam: Beam, axis: Axis) -> Table:
    stations = []
    for point in beam.points:
        station = Station(", ".join(point.names), _label(point.x))
        if not {*point.names}.isdisjoint(beam.sections):
            station.support = "section"
        station.support = next((s.kind for s in beam.supports if s.point is point), station.support)
        stations.append(station)
    return _entry(beam, axis, stations, [])


def free_body(results: Results, axis: Axis) -> Table:
    stations = [Station(", ".join(point.names)) for point in results.beam.points]
    return _entry(results.beam, axis, stations, results.reactions(axis))


def _outline(beam: Beam) -> Outline:
    stations = [Station(point.name) for point in beam.points]
    return Outline(stations, [], "yz" if beam.has_two_planes else "y", beam.shear_sign < 0)


def frames(beam: Beam) -> Table:
    return {"name": _outline(beam).named("beam:frames"), **_abscissas(beam.points)}


def diagrams(results: Results) -> Table:
    points = results.beam.points
    entry = {"name": _outline(results.beam).named("beam:diagrams"), **_abscissas(points)}
    for plane, axis in enumerate(results.beam.loads):
        acting = results.acting(axis)
        for rank, point in enumerate(points[:-1]):
            spreads = [one for one in acting if one.start.rank <= rank < one.end.rank]
            sizes = {
                kind: total(one.size for one in acting if (one.kind, one.start) == (kind, point))
                for kind in ("force", "couple")
            }
            for key, end in (("start", point), ("end", points[rank + 1])):
                sizes[key] = total(intensity(load, end) for load in spreads)
            entry |= {f"{key}{plane}_{rank}": _bound(size) for key, size in sizes.items()}
    return entry
