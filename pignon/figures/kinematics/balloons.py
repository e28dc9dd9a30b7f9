"""Numbers the parts and names the joints of a view, clear of its lines."""

from collections.abc import Iterator, Sequence

from pignon.figures.canvas import Spot
from pignon.figures.clearance import shapes_crossing
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, polar, unit
from pignon.figures.kinematics.sketch import Sketch
from pignon.figures.lettering import SMALL, lettering
from pignon.figures.model import Box, Point
from pignon.figures.toolkit.callouts import BALLOON, part_number

_ANGLES = (30, 150, -30, -150, 55, 125, -55, -125, 10, 170, -10, -170, 80, 100, -80, -100)
_DISTANCES = (5.5, 7.5, 10, 13, 16.5, 20)


def _square(centre: Point, half: float) -> Box:
    return Box(centre.real - half, centre.imag - half, centre.real + half, centre.imag + half)


def _is_free(view: Sketch, box: Box) -> bool:
    return not any(map(box.meets, view.kept)) and not shapes_crossing(view.shapes, box)


def write_beside(view: Sketch, markup: str, centres: Sequence[Point], size: float) -> None:
    """Write at the first of these places that is free, and keep it."""
    _, width, ascent, descent = lettering(markup, size)
    half = complex(width / 2 + 0.35, (ascent + descent) / 2 + 0.35)
    boxes = [
        Box((c - half).real, (c - half).imag, (c + half).real, (c + half).imag) for c in centres
    ]
    index = next((n for n, box in enumerate(boxes) if _is_free(view, box)), 0)
    view.label(markup, [Spot(centres[index])], size)
    view.kept.append(boxes[index])


def name_joint(view: Sketch, name: str, centre: Point) -> None:
    near = [UP * 3.4, DOWN * 3.4, RIGHT * 3.5, LEFT * 3.5]
    corners = [complex(x, y) for y in (3.3, -3.3) for x in (2, -2, 4, -4)]
    beside = [complex(x, y) for x in (3.5, -3.5) for y in (2, -2)]
    write_beside(view, name, [centre + step for step in (*near, *corners, *beside)], SMALL)


def _leader_faults(view: Sketch, target: Point, at: Point) -> int:
    """How many lines and labels a leader would cross."""
    way, crossed = unit(at - target), set()
    for step in range(2, round((abs(at - target) - BALLOON) / 0.7) + 1):
        spot = _square(target + way * 0.7 * step, 0.36)
        crossed |= {id(shape) for shape in shapes_crossing(view.shapes, spot)}
        if any(map(spot.meets, view.kept)):
            return 10
    return len(crossed)


def _places(view: Sketch, targets: Sequence[Point]) -> Iterator[tuple[float, Point, Point]]:
    hull = view.box
    for distance in _DISTANCES:
        for rank, target in enumerate(targets):
            for angle in _ANGLES:
                at = target + polar(distance, angle)
                outside = max(0, at.imag + BALLOON - hull.top, hull.bottom - at.imag + BALLOON)
                yield distance + 0.3 * rank + 0.5 * outside, target, at


def number_part(view: Sketch, part: int, targets: Sequence[Point]) -> None:
    best: tuple[float, Point, Point] | None = None
    for cost, target, at in sorted(_places(view, targets), key=lambda place: place[0]):
        if best and cost >= best[0]:
            break
        if _is_free(view, _square(at, BALLOON + 0.45)):
            cost += 12 * _leader_faults(view, target, at)
            if not best or cost < best[0]:
                best = cost, target, at
    _, target, at = best or next(_places(view, targets))
    part_number(view, part, target, at)
    view.kept.append(_square(at, BALLOON))
