"""Threads: a lead screw, a screw jack and a worm."""

import math

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, UP, angle_of, clamp, untrue
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, DARK, GREY, MEDIUM, PALE, THICK, THIN, WHITE, Point
from pignon.figures.outlines import clipped, placed, rectangle
from pignon.figures.registry import figure, whole
from pignon.figures.toolkit import schematic
from pignon.figures.toolkit.blocks import Block, Fraction, Signal, chain, detailed_then_overall
from pignon.figures.toolkit.gearing import ADDENDUM, DEDENDUM, PRESSURE_ANGLE
from pignon.figures.toolkit.schematic import HALF_WIDTH
from pignon_grader.wording.messages import Topic

say = Topic("figures/screws")

MAX_STARTS = 12


def _guided_nut(canvas: Canvas, at: Point, number: int) -> None:
    """A nut on a horizontal screw, kept from turning by a slide on the frame below."""
    guide = at - 9j
    canvas.line(guide - 13 - 4j, guide - 13, guide + 13, guide + 13 - 4j)
    for side in (-13, 13):
        schematic.frame(canvas, guide + side - 4j)
    canvas.line(at - HALF_WIDTH * 1j, guide + HALF_WIDTH * 1j)
    schematic.helical(canvas, at)
    schematic.slide(canvas, guide, length=9)
    canvas.part_number(number, at - 4.5j, at + 8.5 - 4.5j)


def _trapezoidal_thread(canvas: Canvas, at: Point, p: float, starts: int) -> None:
    """A length of right-handed trapezoidal thread, with one of its starts darkened."""
    length, crest, root = 62.0, 6.5, 4.3
    pitch = min(5.6, 24 / starts)
    half_lead = starts * pitch / 2
    places = range(-starts - 1, round(length / pitch) + 2)
    tooth = ((-0.32, root), (-0.18, crest), (0.18, crest), (0.32, root))
    top = [at + complex((place + x) * pitch, y) for place in places for x, y in tooth]
    bottom = [complex(point.real + half_lead, 2 * at.imag - point.imag) for point in top]
    canvas.polygon(clipped(top + bottom[::-1], at.real, at.real + length), MEDIUM, WHITE)
    for index, place in enumerate(places):
        corners = slice(4 * index + 1, 4 * index + 3)
        if band := clipped(top[corners] + bottom[corners][::-1], at.real, at.real + length):
            canvas.polygon(band, MEDIUM, DARK if starts > 1 and place % starts == 0 else PALE)
    canvas.line(at - 3, at + length + 3, pen=CENTRE)
    first = at + complex(4.82 * pitch, crest)
    canvas.horizontal(first, first + pitch, first.imag + 3, canvas.given("p", p, "mm"))
    caption = say.text("starts", canvas.lang, count=starts)
    canvas.text(caption, at + complex(length / 2, -crest - 0.6), DOWN, SMALL)


@figure("screw-nut", p="mm", Z="1")
def screw_nut(canvas: Canvas, p: float, Z: float) -> None:
    """Draw a lead screw and its nut."""
    canvas.line(-1, 66)
    schematic.held_pivot(canvas, 15, 15 - 13j)
    _guided_nut(canvas, 48, 2)
    canvas.spin_arrow(3, "$N$", along=LEFT)
    canvas.line(48 + HALF_WIDTH * 1j, 48 + 5j)
    canvas.rectangle(39 + 5j, 57 + 7j, THICK, PALE)
    canvas.arrow(43 + 9.5j, 54 + 9.5j, "$v$", MEDIUM)
    canvas.triad(-14 - 14j)
    for name, at in (("A", 15 + 2j), ("B", 42.5 + 0.3j), ("C", 42.5 - 8.7j)):
        canvas.text(name, at, UP if name == "A" else UP + LEFT, SMALL)
    canvas.part_number(0, 15 - 9j, 7 - 10j)
    canvas.part_number(1, 27, 30 + 6j)
    _trapezoidal_thread(canvas, 2 - 31j, p, whole("Z", Z, most=MAX_STARTS))


@figure("screw-nut:block", p="mm", Z="1")
def screw_nut_block(canvas: Canvas, p: float, Z: float) -> None:
    lead = say.text("per_turn", canvas.lang, lead=canvas.number(Z * p, "mm"))
    blocks = [Block([f"$ph$ = $Z * p$ = {lead}"], canvas.words["screw_and_nut"])]
    chain(canvas, 0j, [Signal("N", "tr/min"), Signal("v", "mm/min")], blocks)


@figure("screw-nut:blocks", p="mm", Z="1")
def screw_nut_blocks(canvas: Canvas, p: float, Z: float) -> None:
    """Draw the block diagram, with the change of units as a block of its own."""
    signals = [Signal("N", "tr/min"), Signal("v", "mm/min"), Signal("v", "m/s")]
    lead = Block([f"$ph$ = $Z * p$ = {canvas.number(Z * p, 'mm')}"], canvas.words["screw_and_nut"])
    units = Block([Fraction("1", f"60 × {canvas.number(1000)}")], canvas.words["conversion"])
    gain, value = Fraction("$Z * p$", canvas.number(60000)), canvas.number(Z * p / 60000)
    detailed_then_overall(canvas, signals, [lead, units], Block([gain, f"= {value}"]))


# A screw jack with a right-hand square thread, and one turn of that thread unrolled.

CORE, CREST, NUT = 5.2, 7.0, 13.0  # radii on paper
PITCH = 3.6
HEIGHT = 7.5 * PITCH  # of the threaded length


def _square_thread(canvas: Canvas, starts: int) -> list[Point]:
    """Draw the thread; return the upper corner of each crest on the right, from the bottom up."""
    canvas.rectangle(complex(-CORE, 0), complex(CORE, HEIGHT), THICK, WHITE)
    rise = starts * PITCH / 2  # over the half turn that faces the reader
    corners = []
    for index in range(-starts - 1, round(HEIGHT / PITCH) + 1):
        left = complex(-CREST, (index + 0.25) * PITCH)  # no corner falls on an end
        right = left + complex(2 * CREST, rise)
        band = [left, right, right + PITCH * 0.5j, left + PITCH * 0.5j]
        # Laid on its side to be cut flat where the thread runs out.
        if kept := clipped(placed(band, 0j, DOWN), 0, HEIGHT):
            canvas.polygon(placed(kept, 0j, UP), MEDIUM, GREY)
        if 0 < band[2].imag <= HEIGHT:
            corners.append(band[2])
    return corners


def _unrolled(canvas: Canvas, at: Point, slope: float) -> None:
    base = 27.0
    height = base * clamp(0.17 + slope, 0.2, 0.6)
    canvas.polygon([at, at + base, at + complex(base, height)], MEDIUM, PALE)
    canvas.line(at, at + complex(base, height))
    canvas.angular(at, 0, math.degrees(math.atan(height / base)), 21, "$gamma$")
    canvas.caption("unrolled", at + base / 2 - 3j)
    canvas.caption("not_to_scale", at + base / 2 - 6.5j)


@figure("screw-torque", dm="mm", p="mm", Z="1")
def screw_torque(canvas: Canvas, dm: float, p: float, Z: float) -> None:
    starts = whole("Z", Z, most=MAX_STARTS)
    for way in (1, -1):
        canvas.section(rectangle(complex(way * CORE, PITCH), complex(way * NUT, 4 * PITCH)))
        schematic.frame(canvas, complex(way * (NUT - 2.5), PITCH), width=5)
    corners = _square_thread(canvas, min(starts, 4))
    top = HEIGHT * 1j
    canvas.rectangle(top - 3, top + 3 + 7j, THICK, WHITE)
    for half, low, high in ((7, 7, 8.3), (9, 10.9, 13)):
        canvas.rectangle(top + complex(-half, low), top + complex(half, high), THICK, WHITE)
    for x in (-4.8, 4.8):
        canvas.circle(top + complex(x, 9.6), 1.3, MEDIUM, GREY)
    canvas.callout("thrust", top + 4.8 + 9.6j, top + 13 + 9.6j)
    canvas.line(-1.5j, top + 13j, pen=CENTRE)

    canvas.arrow(top + 21j, top + 13j, "$F$")
    canvas.spin_arrow(top + 3.6j, "$C$", 6.5, UP, hidden=3.4)
    mean = (CORE + CREST) / 2
    canvas.horizontal(complex(-mean), complex(mean), -7, "$dm$")
    canvas.vertical(corners[-3], corners[-2], NUT + 3, "$p$")
    canvas.callout("nut", -10.5 + 11j, -12 + 19j)
    _unrolled(canvas, 21 + 6j, Z * p / (math.pi * dm))


# A worm from the side, and one turn of its pitch helix laid flat.

WORM_RADIUS = 11.0  # of the pitch cylinder


def _worm_thread(canvas: Canvas, x: float, pitch: float, lead: float) -> None:
    """The near half turn of the right-hand thread that crosses the axis at `x`."""

    def edge(height: float, side: int) -> list[Point]:
        rise = height * pitch / math.pi
        half = pitch / 4 - rise * math.tan(math.radians(PRESSURE_ANGLE))
        turns = (side * step / 32 for step in range(-8, 9))
        return [
            complex(x + side * half - lead * turn, (WORM_RADIUS + rise) * math.sin(math.tau * turn))
            for turn in turns
        ]

    right, left = edge(ADDENDUM, 1), edge(ADDENDUM, -1)
    flanks = [*edge(-DEDENDUM, 1), right[-1], left[0], *edge(-DEDENDUM, -1), left[-1], right[0]]
    canvas.polygon(flanks, THIN, PALE)
    canvas.polygon(right + left, MEDIUM, WHITE)


def _unrolled_turn(canvas: Canvas, corner: Point, slope: float) -> None:
    turn = 38.0  # the unrolled circumference
    top, foot = corner + UP * turn, corner + turn * untrue(slope, 0.26, 0.62)
    canvas.polygon([corner, foot, top], THIN, PALE)
    canvas.line(foot, top)
    canvas.vertical(corner, top, corner.real - 3, canvas.words["one_turn"])
    canvas.horizontal(corner, foot, corner.imag - 5.5, "$pz$")
    canvas.angular(top, -90, angle_of(foot - top), 20, "$gamma$")
    canvas.angular(foot, angle_of(top - foot), 180, 4.5, "$beta$")
    canvas.caption("unrolled_helix", (corner + foot) / 2 - 7.5j)
    canvas.caption("not_to_scale", (corner + foot) / 2 - 11j)


@figure("worm-geometry", Z="1", d="mm", px="mm")
def worm_geometry(canvas: Canvas, Z: float, d: float, px: float) -> None:
    starts = whole("Z", Z, most=MAX_STARTS)
    pitch = min(untrue(2 * WORM_RADIUS * px / d, 6, 8.5), 40 / starts)
    lead, count = starts * pitch, max(starts + 1, round(42 / pitch))
    tip, root = (WORM_RADIUS + height * pitch / math.pi for height in (ADDENDUM, -DEDENDUM))
    left, right = -lead / 4 - pitch / 2, (count - 0.5) * pitch + lead / 4

    canvas.cylinder(left - 5, right + 5, 4.5)
    canvas.rectangle(complex(left, -root), complex(right, root), THICK, GREY)
    for index in range(count):
        _worm_thread(canvas, index * pitch, pitch, lead)
    canvas.line(left - 7, right + 7, pen=CENTRE)
    for side in (UP, DOWN):
        canvas.line(left + side * WORM_RADIUS, right + side * WORM_RADIUS, pen=CENTRE)

    crest = complex(-lead / 4, tip)
    canvas.horizontal(crest, crest + pitch, tip + 3, "$px$")
    canvas.horizontal(crest, crest + lead, tip + 9, "$pz$")
    last = (count - 1) * pitch
    canvas.vertical(complex(left, -root), complex(left, root), left - 9, "$df$")
    canvas.vertical(complex(right, -WORM_RADIUS), complex(right, WORM_RADIUS), right + 12, "$d$")
    crests = complex(last + lead / 4, -tip), complex(last - lead / 4, tip)
    canvas.vertical(*crests, right + 18.5, "$da$")
    _unrolled_turn(canvas, right + 31 - 13j, starts * px / (math.pi * d))
