import cmath
import math
from itertools import pairwise

import pytest

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import polar
from pignon.figures.outlines import clipped, rectangle
from pignon.figures.toolkit.gearing import gear_outline, meshing_phase, rack_outline, tooth_outline
from pignon.figures.toolkit.plots import Axis, Plot, round_axis
from tests.figures.collisions import collisions
from tests.figures.sampler import sampler


def depth_inside(point, outline):
    """The distance to a closed outline, negative outside it."""
    edges = list(pairwise([*outline, outline[0]]))
    turns = sum(cmath.phase((end - point) / (start - point)) for start, end in edges)
    distance = min(
        abs(start + (end - start) * min(1, max(0, ((point - start) / (end - start)).real)) - point)
        for start, end in edges
    )
    return distance if abs(turns) > math.pi else -distance


def test_a_tooth_has_standard_proportions():
    tooth = tooth_outline(25, 4)
    assert (min(map(abs, tooth)), max(map(abs, tooth))) == pytest.approx((45, 54))
    low, high = (cmath.phase(point) for point in tooth if abs(abs(point) - 50) < 1e-9)
    assert (high - low) * 50 == pytest.approx(math.pi * 4 / 2)


def test_a_flank_is_traced_by_a_string_unwound_from_the_base_circle():
    base = 50 * math.cos(math.radians(20))
    flank = [point for point in tooth_outline(25, 4) if point.imag < 0 and abs(point) > base]
    # Where the string leaves the circle, less its free length, is where its end was fixed.
    fixed = [
        cmath.phase(point) + math.acos(base / abs(point)) - math.sqrt(abs(point) ** 2 / base**2 - 1)
        for point in flank
    ]
    assert len(flank) >= 8
    assert fixed == pytest.approx([fixed[0]] * len(flank))


@pytest.mark.parametrize(
    ("z1", "z2", "phase", "direction"), [(20, 40, 0, 0), (17, 33, 5, 0), (24, 19, 77, 130)]
)
def test_wheels_in_mesh_touch_without_overlap(z1, z2, phase, direction):
    pinion = gear_outline(0j, z1, 4, phase)
    centre = polar(2 * (z1 + z2), direction)
    wheel = gear_outline(centre, z2, 4, meshing_phase(z1, phase, z2, direction))
    near = [point for point in wheel if abs(point) < 2 * z1 + 4]
    assert max(depth_inside(point, pinion) for point in near) == pytest.approx(0, abs=0.04)


def test_a_rack_meshes_with_a_wheel():
    pinion = gear_outline(0j, 20, 4, -90, only=range(-2, 3))
    rack = [*rack_outline(-40j, 4, range(-3, 4)), 50 - 60j, -50 - 60j]
    assert max(depth_inside(point, rack) for point in pinion) == pytest.approx(0, abs=0.04)


@pytest.mark.parametrize("angle", [0, 45, 135])
def test_hatching_covers_a_face_but_not_its_hole(angle):
    canvas = Canvas("fr")
    canvas.hatch(rectangle(0j, 40 + 30j), rectangle(10 + 10j, 30 + 20j), angle=angle, spacing=0.5)
    lines = [contour.points for contour in canvas.finish().shapes[0].contours]
    assert sum(abs(end - start) for start, end in lines) * 0.5 == pytest.approx(1000, rel=0.01)


def test_clipping_keeps_what_lies_between():
    assert set(clipped([0j, 4 + 0j, 4 + 4j], 1, 3)) == {1, 3, 3 + 3j, 1 + 1j}
    assert clipped([0j, 4 + 0j, 4 + 4j], 5, 6) == []


@pytest.mark.parametrize("size", [0.5, 3, 6, 15, 60])
@pytest.mark.parametrize("markup", ["$a$", "$da1$ = 1 234,5 mm"])
def test_a_dimension_of_any_size_finds_room_for_its_label(size, markup):
    canvas = Canvas("fr")
    canvas.horizontal(0j, complex(size), 5, markup)
    canvas.vertical(-40 + 0j, -40 + size * 1j, -45, markup)
    canvas.angular(-50j, 0, size, 20, markup)
    assert collisions(canvas.finish()) == []


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [(0, 40, (0, 40, 10)), (-1200, 800, (-1500, 1000, 500)), (0, 0.3, (0, 0.3, 0.05))],
)
def test_axes_end_on_round_numbers(low, high, expected):
    assert round_axis("", low, high)[1:4] == pytest.approx(expected)


def test_a_grid_to_fill_in_can_hide_its_scale():
    canvas = Canvas("fr")
    plot = Plot(canvas, 5j, 50 + 20j, Axis("x", 0, 1, 0.5), Axis("y", -2, 2, 1, names={}))
    assert plot.at(0.5, 0) == 25 + 15j
    assert {label.text for label in canvas.finish().labels} == {"x", "y", "0", "0,5", "1"}


def test_the_symbols_leave_their_labels_clear():
    assert collisions(sampler()) == []


@pytest.mark.parametrize(("along", "near", "heading"), [(1, -1, -1j), (-1, -1, 1j), (1j, -1j, 1)])
def test_a_spin_arrow_passes_in_front_of_its_shaft_by_the_right_hand_rule(along, near, heading):
    canvas = Canvas("en")
    canvas.spin_arrow(0j, along=along)
    strokes = [shape.contours[0].points for shape in canvas.finish().shapes if shape.pen]
    steps = [(start, end) for stroke in strokes for start, end in pairwise(stroke)]
    ((start, end),) = [s for s in steps if ((s[0] / along).imag > 0) != ((s[1] / along).imag > 0)]
    assert (start / near).real > 0 and ((end - start) / heading).real > 0
