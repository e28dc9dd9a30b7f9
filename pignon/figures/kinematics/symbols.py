"""The symbol of each stage (ISO 3952): one row of `SYMBOLS` for each word of a figure's name.

The driving shaft comes from the left and ends at the origin; the driven one is above it, or in
line. Sizes only tell the larger wheel from the smaller, so that a ruler gives no answer. What
cannot be read from the side of a last stage gets an end view, whose origin is the shaft's centre.

Stored records hold these words: a word may be added, but never changed.

>>> links = read_outline("belt gears+idler drum+lifted")
>>> [list(link.parts) for link in links], shaft_tags(links)
([[1, 2], [3, 4, 5], [6]], ['e', '2', 's'])
"""

from collections.abc import Callable, Iterable
from itertools import permutations
from typing import NamedTuple

from pignon.figures.clearance import Spot
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP, polar, unit
from pignon.figures.kinematics.sketch import Placement, Sketch, square
from pignon.figures.model import CENTRE, GREY, MEDIUM, PALE, THICK, THIN, WHITE, Box, Pen, Point
from pignon.figures.toolkit import schematic
from pignon.figures.toolkit.blocks import Fraction
from pignon.figures.toolkit.schematic import HALF_WIDTH, PLAY, RIM
from pignon_grader.wording.messages import Topic

say = Topic("errors/chains")

MAX_STAGES = 8
MAX_FALLS = 12

PIVOT = 4.6  # length of a joint's body
WORM, WORM_WHEEL = 2.3, 8.5  # radii
STRAND = 7  # of a belt or a chain, between its two wheels
CHAIN = Pen(0.26, (1.8, 0.6, 0.4, 0.6))

SUN, PLANET, SECOND_PLANET = 4.0, 4.8, 3.6  # radii
PIN = UP * (SUN + PLANET)
STEP = 4.6  # between the two wheels of a stepped planet
RADIUS = 6.5  # of a pinion or a drum
TYRE = 9.0
SHEAVE = 2.3
SLOPE = 18.0  # degrees on paper, whatever the true one

TRAIN = ("sun", "planet", "ring", "carrier")  # an epicyclic train's parts, as they are numbered
MEMBERS = ("sun", "ring", "carrier")  # those that turn about its axis

Radii = tuple[float, float]  # of the driver and the driven wheel


class Link(NamedTuple):
    """One stage of a diagram."""

    word: str  # a key of SYMBOLS
    parts: range  # their numbers on the diagram; the frame is 0

    @property
    def symbol(self) -> "TurningSymbol | EndingSymbol":
        return SYMBOLS[self.word]

    @property
    def is_linear(self) -> bool:
        """Whether it ends the rotation: its load moves along a line."""
        return isinstance(self.symbol, EndingSymbol)

    @property
    def has_falls(self) -> bool:
        return isinstance(self.symbol, EndingSymbol) and self.symbol.has_falls

    @property
    def tag(self) -> str:
        """The subscript of its ratio and its efficiency."""
        first, last = self.parts[0], self.parts[-1]
        if last >= 10:  # else part 12 alone would read as parts 1 and 2
            return f"{first}_{last}"
        return str(first) if first == last else f"{first}{last}"

    @property
    def input(self) -> int:
        """The number of the part that the shaft before drives."""
        return self.parts[self.symbol.input if isinstance(self.symbol, TurningSymbol) else 0]

    @property
    def output(self) -> int:
        """The number of the last part of it that turns."""
        return self.parts[self.symbol.output if isinstance(self.symbol, TurningSymbol) else 0]


def numbered(words: Iterable[str]) -> tuple[Link, ...]:
    """Return the links of these words, their parts numbered from the motor on."""
    links, first = [], 1
    for word in words:
        links.append(Link(word, range(first, first + SYMBOLS[word].part_count)))
        first = links[-1].parts.stop
    return tuple(links)


def read_outline(text: str) -> tuple[Link, ...]:
    """Return the links of a figure's name, which a file or a record may have written wrong."""
    words = [word.removesuffix("+") for word in text.split()]
    goes_on = any(isinstance(SYMBOLS.get(word), EndingSymbol) for word in words[:-1])
    if goes_on or not SYMBOLS.keys() >= set(words) or not 1 <= len(words) <= MAX_STAGES:
        raise say.error("outline", text=text)
    return numbered(words)


def shaft_tags(links: Iterable[Link]) -> list[str]:
    """Return the subscript of each shaft's speed: e, then a part's number, and s for the last."""
    outputs = [str(link.output) for link in links if not link.is_linear]
    return ["e", *outputs[:-1], "s"] if outputs else ["e"]


def solids_of(links: Iterable[Link]) -> dict[int, int]:
    """Return the rank of each moving part's solid. A stage's input is one with the last output.

    >>> solids_of(read_outline("gears epicyclic+sun-carrier"))
    {1: 0, 2: 1, 3: 1, 4: 2, 6: 3}
    """
    solids, rank = {}, 0
    for link in links:
        solids[link.input] = rank
        others = [part for part in link.parts if part not in (link.input, link.output)]
        # Of a train's two other parts, one is held: only the planet moves.
        others = [link.parts[1]] if len(link.parts) == len(TRAIN) else others
        for part in others if link.is_linear else [*others, link.output]:
            rank += 1
            solids[part] = rank
    return solids


class Exit(NamedTuple):
    """Where the driven shaft starts, and the ways that it may go."""

    at: Point
    ways: tuple[Point, ...] = (RIGHT, LEFT)


class Load(NamedTuple):
    falls: int
    shows_speed: bool


class TurningSymbol(NamedTuple):
    """How a stage that drives another shaft is drawn."""

    part_count: int
    draw: Callable[[Sketch, Link, Radii], Exit]
    gain: Callable[[Link], str | Fraction]  # in its block
    input: int = 0  # among its parts
    output: int = -1
    end_on: Callable[[Sketch, Link], None] | None = None  # starts a new view, along its output


class EndingSymbol(NamedTuple):
    """How a last stage, which moves its load along a line, is drawn."""

    part_count: int
    side_view: Callable[[Sketch, Link, Load], None]
    end_view: Callable[[Sketch, Link, Load], None] | None
    gain: Callable[[Link, int], str | Fraction]  # in its block, for so many falls
    gain_unit: str = "mm"
    has_falls: bool = False
    rise: float = 0  # of the end view, in degrees
    ways: tuple[Point, ...] = (RIGHT, LEFT)  # that its shaft may point


# Stages that turn


def radii_for(ratio: float) -> Radii:
    if ratio > 1.05:
        return radii_for(1 / ratio)[::-1]
    return (6.0, 6.0) if ratio > 0.95 else (4.5, 7.5) if ratio > 0.4 else (3.8, 9.0)


def held(sketch: Sketch, at: Point, side: Point) -> None:
    """Draw a pivot in the frame, on a shaft along x."""
    schematic.held_pivot(sketch, at, at + side * 4.4, PIVOT, 4.6)
    sketch.joints.append(at)


def _mark_wheel(sketch: Sketch, part: int, centre: Point, radius: float, way: Point = UP) -> None:
    sketch.mark(part, centre + way * 0.58 * radius, centre - way * 0.58 * radius)


def _gears(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    idlers = link.parts[1:-1]
    sizes = [radii[0], *(5.2 for _ in idlers), radii[1]]
    centre = DOWN * sizes[0]
    for part, radius in zip(link.parts, sizes, strict=True):
        centre += UP * radius
        with sketch.solid(part):
            schematic.spur_wheel(sketch, centre, radius)
        _mark_wheel(sketch, part, centre, radius)
        if part in idlers:
            with sketch.solid(part):
                sketch.line(centre, centre + 12.5)
            held(sketch, centre + 8, DOWN)
        centre += UP * radius
    return Exit(centre + DOWN * sizes[-1])


def _internal_gears(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    pinion, ring = 4.0, 10.0
    if radii[0] <= radii[1]:
        centre = UP * (ring - pinion)
        with sketch.solid(link.parts[0]):
            schematic.spur_wheel(sketch, 0j, pinion)
        with sketch.solid(link.parts[1]):
            schematic.ring_on_shaft(sketch, centre, ring, 5)
        _mark_wheel(sketch, link.parts[0], 0j, pinion)
        _mark_wheel(sketch, link.parts[1], centre + 5, ring)
        return Exit(centre + 5, (RIGHT,))
    centre = 5 + UP * (ring - pinion)
    with sketch.solid(link.parts[0]):
        schematic.ring_on_shaft(sketch, 5 + 0j, ring, -5)
    with sketch.solid(link.parts[1]):
        schematic.spur_wheel(sketch, centre, pinion)
    _mark_wheel(sketch, link.parts[0], 0j, ring)
    _mark_wheel(sketch, link.parts[1], centre, pinion)
    return Exit(centre, (RIGHT,))


def _bevel(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    """Draw two cones that touch along the line from `contact` to their common apex."""
    first, second = (radius + 1 for radius in radii)
    apex, contact = complex(second), UP * first
    apart = unit(apex - contact) * UP * PLAY
    cones = ((0j, UP * first, -apart), (contact + second, LEFT * second, apart))
    for part, (centre, reach, shift) in zip(link.parts, cones, strict=True):
        reach += unit(reach) * 2 * (shift / unit(reach)).real
        with sketch.solid(part):
            sketch.line(centre - reach, centre + reach)
            for end in (centre - reach, centre + reach):
                along = unit(apex - end) * RIM
                sketch.line(end - along, end + along)
        schematic.fixed(sketch, centre)
        sketch.mark(part, centre - 0.55 * reach, centre + 0.5 * reach)
    return Exit(contact + second, (UP,))


def _toothed_belt(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    for step in range(1, STRAND):
        at = UP * (radii[0] + step)
        sketch.line(at - 0.6, at + 0.6, pen=MEDIUM)
    return _belt(sketch, link, radii)


def _belt(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    driven = UP * (radii[0] + STRAND + radii[1])
    for x in (-0.6, 0.6):
        sketch.line(x + UP * radii[0], x + driven + DOWN * radii[1], pen=THIN)
    for part, centre, radius in zip(link.parts, (0j, driven), radii, strict=True):
        corner = 1.2 + UP * radius
        with sketch.solid(part):
            sketch.rectangle(centre - corner, centre + corner, THICK, GREY)
            for way in (UP, DOWN):
                rim = centre + way * radius
                sketch.line(rim - 1.9 + way, rim - 1.2, rim + 1.2, rim + 1.9 + way)
        sketch.mark(part, *(centre + x + y * 0.55 * radius for x in (1.2, -1.2) for y in (1j, -1j)))
        schematic.fixed(sketch, centre)
    return Exit(driven)


def _chain(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    driven = UP * (radii[0] + STRAND + radii[1])
    sketch.line(UP * radii[0], driven + DOWN * radii[1], pen=CHAIN)
    for part, centre, radius in zip(link.parts, (0j, driven), radii, strict=True):
        with sketch.solid(part):
            sketch.line(centre + DOWN * radius, centre + UP * radius)
            for way in (UP, DOWN):
                root = centre + way * (radius - 1.4)
                sketch.polygon([root - 0.9, root + 1.4 * way, root + 0.9], MEDIUM, WHITE)
        _mark_wheel(sketch, part, centre, radius - 1)
        schematic.fixed(sketch, centre)
    return Exit(driven)


def _pedalled_chain(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    """Draw a crank and its pedal on the driving sprocket's shaft."""
    with sketch.solid(link.parts[0]):
        sketch.line(0j, 4 + 0j, 4 - 8j, 10.5 - 8j)
        sketch.rectangle(5.5 - 9j, 9.5 - 7j, THICK, GREY)
    return _chain(sketch, link, radii)


def _worm(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    """Draw the wheel along its shaft; the chain goes on in another view."""
    centre = 5 + UP * (WORM + WORM_WHEEL)
    with sketch.solid(link.parts[1]):
        schematic.wheel_face(sketch, centre, WORM_WHEEL)
    schematic.end_on_pivot(sketch, centre)
    schematic.grounded(sketch, centre + UP * HALF_WIDTH, centre + UP * 3.8, 4.6)
    with sketch.solid(link.parts[0]):
        schematic.worm(sketch, 5 + 0j, WORM, 10)
    sketch.mark(link.parts[0], 9.4 + DOWN * WORM, 10 + 0j)
    sketch.mark(link.parts[1], *(centre + polar(WORM_WHEEL, a) for a in (20, 160, 60, 120)))
    return Exit(centre, ())


def _worm_end_on(sketch: Sketch, link: Link) -> None:
    """Start the next view: the wheel from the side, at the origin, under its worm."""
    with sketch.solid(link.parts[1]):
        centre = schematic.worm_and_wheel(sketch, 0j, WORM_WHEEL, WORM)
    sketch.tint(link.parts[0], slice(-3, None))  # the worm's circle and its cross
    sketch.mark(link.parts[0], *(centre + polar(WORM, angle) for angle in (30, 150, 90)))
    _mark_wheel(sketch, link.parts[1], 0j, WORM_WHEEL, DOWN)


def _reducer(sketch: Sketch, link: Link, radii: Radii) -> Exit:
    sketch.rectangle(-4.5j, 10 + 4.5j, THICK, WHITE)
    sketch.label(sketch.words["reducer_letter"], [Spot(5 + 0j)])
    sketch.kept.append(Box(3, -2, 7, 2))
    schematic.frame(sketch, 5 - 4.5j, DOWN, 10)
    sketch.mark(link.parts[0], 7.5 + 4.5j, 2.5 + 4.5j)
    return Exit(10 + 0j, (RIGHT,))


def _teeth_gain(link: Link) -> Fraction:
    return Fraction(f"$Z{link.input}$", f"$Z{link.output}$")


# Epicyclic trains. Three are drawn: sun to carrier, sun to ring, and carrier to ring. The others
# are their mirror images. One planet is shown, above the axis.


def _planet(sketch: Sketch, part: int, step: float) -> None:
    with sketch.solid(part):
        schematic.pivot(sketch, PIN + step / 2, length=3.2 + step)
        for x, radius in {step: SECOND_PLANET, 0.0: PLANET}.items():
            for way in (UP, DOWN):
                rim = PIN + x + way * (radius - PLAY)
                sketch.line(PIN + x + way * HALF_WIDTH, rim)
                sketch.line(rim - RIM, rim + RIM)
    sketch.mark(part, PIN + 3.1j, PIN - 3.1j)


def _carrier(sketch: Sketch, part: int, step: float, *, is_held: bool) -> None:
    if is_held:
        sketch.line(PIN - 6.5, PIN + step + 3.8)
        schematic.frame(sketch, PIN - 6.5, LEFT, 4.6)
        sketch.mark(part, PIN - 4.8)
    else:
        arm = step + 5.5
        with sketch.solid(part):
            sketch.line(PIN - 3.8, PIN + arm, complex(arm))
        sketch.mark(part, arm + PIN * 0.3, arm + PIN * 0.7)


def _held_sun(sketch: Sketch) -> None:
    """Draw the sun as a sleeve, through which the carrier's shaft runs."""
    for way in (UP, DOWN):
        rim = way * (SUN - PLAY)
        sketch.line(way * 3.6 - 7, way * 1.2 - 7, way * 1.2, rim)
        sketch.line(rim - RIM, rim + RIM)
        schematic.frame(sketch, way * 3.6 - 7, way, 3.6)


def _train(sketch: Sketch, link: Link, held: str, step: float) -> tuple[float, float]:
    """Draw it with the sun at the origin; return where its two shafts start, along x."""
    ring = PIN.imag + (SECOND_PLANET if step else PLANET)
    parts = dict(zip(TRAIN, link.parts, strict=True))
    _carrier(sketch, parts["carrier"], step, is_held=held == "carrier")
    _planet(sketch, parts["planet"], step)
    if held == "sun":
        _held_sun(sketch)
        with sketch.solid(parts["carrier"]):
            sketch.line(-9 + 0j, complex(step + 5.5))
    else:
        with sketch.solid(parts["sun"]):
            sketch.line(-9 + 0j, 0j)
            schematic.spur_wheel(sketch, 0j, SUN)
    sketch.mark(parts["sun"], DOWN * 2.4)
    if held == "ring":
        rim = step + UP * (ring + PLAY)  # only where it meshes with the planet that is shown
        sketch.line(rim - RIM, rim + RIM)
        schematic.grounded(sketch, rim, rim + UP * 3.6, 4.6)
        sketch.mark(parts["ring"], rim + UP * 1.7)
        return -9, step + 5.5
    web = 9 if held == "sun" else 6.5
    with sketch.solid(parts["ring"]):
        schematic.ring_on_shaft(sketch, complex(step), ring, web)
    sketch.mark(parts["ring"], step + web + DOWN * 9, step + web + UP * 11)
    return -9, step + web


def _epicyclic(start: str, end: str, *, is_stepped: bool) -> TurningSymbol:
    """Return the row of the train that goes from one member to another."""
    (held,) = set(MEMBERS) - {start, end}

    def draw(sketch: Sketch, link: Link, radii: Radii) -> Exit:
        train = Sketch(sketch)
        left, right = _train(train, link, held, STEP if is_stepped else 0.0)
        if start == "sun" or end == "ring":
            sketch.add(train, Placement(complex(-left)))
        else:
            sketch.add(train, Placement(complex(right), LEFT, flipped=True))
        return Exit(complex(right - left), (RIGHT,))

    def gain(link: Link) -> Fraction:
        sun, planet, ring = (f"Z{part}" for part in link.parts[:3])
        if is_stepped:
            sun, ring = f"{sun} * {planet}b", f"{ring} * {planet}"
        teeth = {"sun": sun, "ring": ring, "carrier": f"{sun} + {ring}"}
        return Fraction(f"${teeth[start]}$", f"${teeth[end]}$")

    return TurningSymbol(len(TRAIN), draw, gain, TRAIN.index(start), TRAIN.index(end))


# Last stages, and their loads


def _moving(sketch: Sketch, tail: Point, way: Point, side: Point) -> None:
    """Draw the arrow of the load's speed, named on one `side`."""
    sketch.arrow(tail, tail + 8 * way, pen=MEDIUM)
    at = tail + 4 * way + 0.4 * side
    sketch.label("$v$", [Spot(at, side), Spot(tail + 8 * way, way), Spot(tail, -way)])
    sketch.kept.append(square(at + 2 * side, 1.6))


def _guide(sketch: Sketch, part: int, centre: Point, half: float) -> None:
    """Draw a slide on a rail of the frame."""
    sketch.line(centre - half - 3j, centre - half, centre + half, centre + half - 3j)
    for end in (-half, half):
        schematic.frame(sketch, centre + end - 3j, DOWN, 4.6)
    with sketch.solid(part):
        schematic.slide(sketch, centre, length=8)
    sketch.joints.append(centre)


def _screw(sketch: Sketch, link: Link, load: Load) -> None:
    nut = 14 + 0j
    with sketch.solid(link.parts[0]):
        sketch.line(0j, 27 + 0j)
    with sketch.solid(link.parts[1]):
        sketch.line(nut - 8j, nut + 5j)
        schematic.helical(sketch, nut)
    sketch.joints.append(nut)
    _guide(sketch, link.parts[1], nut - 8j, 10.5)
    with sketch.solid(link.parts[1]):
        sketch.rectangle(nut - 6 + 5j, nut + 6 + 8j, THICK, GREY)
    if load.shows_speed:
        _moving(sketch, nut - 4 + 10j, RIGHT, UP)
    sketch.mark(link.parts[0], 3.5 + 0j, 24 + 0j)
    sketch.mark(link.parts[1], nut + 6 + 6.5j, nut - 6 + 6.5j)


def _sloping_screw(sketch: Sketch, link: Link, load: Load) -> None:
    """Draw the screw level, and gravity aslant."""
    _screw(sketch, link, load)
    tail = 29 + 11j
    sketch.arrow(tail, tail + polar(8, -90 - SLOPE), pen=MEDIUM)
    sketch.text("$g$", tail + 2.2 - 4j)
    sketch.kept.append(Box(tail.real + 1, 5, tail.real + 3.5, 9))


def _tackle(sketch: Sketch, falls: int) -> tuple[Point, float]:
    """Draw a rope that hangs from the origin and carries a block on `falls` strands.

    Returns the centre of the load, and the block's half width.
    """
    top, bottom = -12.5, (-21.0 if falls > 2 else -17.0)
    strands = [2 * SHEAVE * index for index in range(falls)]
    bar = bottom - SHEAVE - 1.7 if falls > 1 else -13.0
    beam = top + SHEAVE + 1.5
    for index, x in enumerate(strands):
        is_last = index == falls - 1
        high = 0 if index == 0 else beam if is_last and index % 2 else top
        low = bar if is_last and not index % 2 else bottom
        sketch.line(complex(x, high), complex(x, low), pen=MEDIUM)
        if not is_last:
            centre = complex(x + SHEAVE, top if index % 2 else bottom)
            sketch.circle(centre, SHEAVE, THICK, WHITE)
            sketch.line(centre, complex(centre.real, beam if index % 2 else bar))
            sketch.circle(centre, 0.6, MEDIUM, WHITE)
    middle = strands[-1] / 2
    if falls > 1:
        anchor = complex((strands[1] + strands[-1]) / 2, beam)
        schematic.frame(sketch, anchor, UP, strands[-1] - SHEAVE + 1.6)
    half = max(5.0, middle + 1)
    corner = complex(middle - half, bar)
    sketch.rectangle(corner, corner + 2 * half - 6j, THICK, GREY)
    return complex(middle, bar - 3), half


def _bare_drum(sketch: Sketch, link: Link) -> None:
    with sketch.solid(link.parts[0]):
        sketch.rectangle(DOWN * RADIUS, 12 + UP * RADIUS, THICK, WHITE)
    sketch.mark(link.parts[0], 10.5 + UP * RADIUS, 12 + 3j, 1.5 + UP * RADIUS)


def _conveyor(sketch: Sketch, link: Link, load: Load) -> None:
    _bare_drum(sketch, link)
    sketch.rectangle(2 + DOWN * RADIUS, 10 + UP * RADIUS, MEDIUM, PALE)


def _drum(sketch: Sketch, link: Link, load: Load) -> None:
    _bare_drum(sketch, link)
    for x in (2.4, 3.6, 4.8):
        sketch.line(x + DOWN * RADIUS, x + 1.2 + UP * RADIUS, pen=MEDIUM)


def _hoist(sketch: Sketch, link: Link, load: Load) -> None:
    _drum(sketch, link, load)
    sketch.line(6 + UP * RADIUS, 6 + 0j, pen=MEDIUM)
    tackle = Sketch(sketch)
    centre, half = _tackle(tackle, load.falls)
    _moving(tackle, centre + half + 2.5 - 3j, UP, RIGHT)
    sketch.add(tackle, Placement(6 + 0j))


def _pinion(sketch: Sketch, link: Link, load: Load) -> None:
    with sketch.solid(link.parts[0]):
        schematic.spur_wheel(sketch, 0j, RADIUS)
    sketch.mark(link.parts[0], UP * 3.7, DOWN * 3.7)


def _wheel(sketch: Sketch, link: Link, load: Load) -> None:
    with sketch.solid(link.parts[0]):
        sketch.line(DOWN * TYRE + 1.5, UP * TYRE + 1.5)
        sketch.line(0j, 1.5 + 0j)
        schematic.fixed(sketch, 1.5 + 0j)
        for way in (UP, DOWN):
            sketch.circle(1.5 + way * (TYRE - 1.5), 1.5, THICK, GREY)
    sketch.mark(link.parts[0], 1.5 + 3.5j, 1.5 - 3.5j)


def _axle(sketch: Sketch, at: Point, side: Point) -> None:
    schematic.grounded(sketch, at + side * HALF_WIDTH, at + side * 3.3, 4)
    schematic.end_on_pivot(sketch, at)


def _rack_end_view(sketch: Sketch, link: Link, load: Load) -> None:
    with sketch.solid(link.parts[0]):
        sketch.circle(0j, RADIUS, CENTRE._replace(width=MEDIUM.width))
    _axle(sketch, 0j, UP)
    line = DOWN * RADIUS
    with sketch.solid(link.parts[1]):
        sketch.line(line - 15, line + 15, pen=CENTRE._replace(width=MEDIUM.width))
        sketch.line(line - 15, line - 15 - 2j, line + 15 - 2j, line + 15)
        for x in range(-13, 14, 2):
            sketch.line(line + x - 2j, line + x - 0.6j, pen=THIN)
        sketch.line(line - 2j, line - 6.5j)
    _guide(sketch, link.parts[1], line - 6.5j, 12)
    _moving(sketch, line + 9 + 2.5j, RIGHT, UP)
    sketch.mark(link.parts[0], polar(RADIUS, 150), polar(RADIUS, 40))
    sketch.mark(link.parts[1], line - 15 - 1j, line + 15 - 1j)


def _wheel_end_view(sketch: Sketch, link: Link, load: Load) -> None:
    """Draw the road as a plain band, since the frame is the vehicle's."""
    sketch.rectangle(-15 + DOWN * TYRE, 19 + DOWN * (TYRE + 1.4), None, GREY)
    sketch.line(-15 + DOWN * TYRE, 19 + DOWN * TYRE, pen=MEDIUM)
    with sketch.solid(link.parts[0]):
        sketch.circle(0j, TYRE, THICK, GREY)
        sketch.circle(0j, TYRE - 2, MEDIUM, WHITE)
    _axle(sketch, 0j, UP)
    _moving(sketch, TYRE + 2 + 0j, RIGHT, UP)
    sketch.mark(link.parts[0], polar(TYRE, 140), polar(TYRE, 60))


def _drum_face(sketch: Sketch, link: Link) -> None:
    with sketch.solid(link.parts[0]):
        sketch.circle(0j, RADIUS, THICK, WHITE)
    _axle(sketch, 0j, DOWN)
    sketch.mark(link.parts[0], polar(RADIUS, 20), polar(RADIUS, -30))


def _conveyor_end_view(sketch: Sketch, link: Link, load: Load) -> None:
    _drum_face(sketch, link)
    sketch.circle(-28 + 0j, RADIUS, THICK, WHITE)
    _axle(sketch, -28 + 0j, DOWN)
    for way in (UP, DOWN):
        sketch.line(way * RADIUS, way * RADIUS - 28, pen=MEDIUM)
    sketch.rectangle(-24 + UP * RADIUS, -15 + UP * (RADIUS + 5), THICK, GREY)
    _moving(sketch, -13 + UP * (RADIUS + 2.5), RIGHT, UP)


def _drum_end_view(sketch: Sketch, link: Link, load: Load) -> None:
    _drum_face(sketch, link)
    tackle = Sketch(sketch)
    hanging, half = _tackle(tackle, load.falls)
    lying = Placement(UP * RADIUS, DOWN, flipped=False)
    sketch.add(tackle, lying)
    centre = lying.point(hanging)
    schematic.frame(sketch, centre - 2.75 + DOWN * half, DOWN, 12.5)
    _moving(sketch, centre - 4 + UP * (half + 2), RIGHT, UP)


def _rim_gain(link: Link, falls: int) -> str | Fraction:
    turn = f"$pi * d{link.input}$"
    return Fraction(turn, "$n$") if falls > 1 else turn


_SCREW = EndingSymbol(2, _screw, None, lambda link, falls: "$ph$", gain_unit="mm/tr")
_RACK = EndingSymbol(2, _pinion, _rack_end_view, _rim_gain)
_DRUM = EndingSymbol(1, _drum, _drum_end_view, _rim_gain, has_falls=True)
_CONVEYOR = EndingSymbol(1, _conveyor, _conveyor_end_view, _rim_gain, has_falls=True)
_WHEEL = EndingSymbol(1, _wheel, _wheel_end_view, _rim_gain)

# A word is a kind of stage, which names it in `messages/figures/chain.toml`, then `+` and a form.
SYMBOLS: dict[str, TurningSymbol | EndingSymbol] = {
    "gears": TurningSymbol(2, _gears, _teeth_gain),
    "gears+idler": TurningSymbol(3, _gears, _teeth_gain),
    "gears+internal": TurningSymbol(2, _internal_gears, _teeth_gain),
    "bevel": TurningSymbol(2, _bevel, _teeth_gain),
    "worm": TurningSymbol(2, _worm, _teeth_gain, end_on=_worm_end_on),
    "belt": TurningSymbol(2, _belt, lambda link: Fraction(f"$d{link.input}$", f"$d{link.output}$")),
    "belt+toothed": TurningSymbol(2, _toothed_belt, _teeth_gain),
    "chain": TurningSymbol(2, _chain, _teeth_gain),
    "chain+crank": TurningSymbol(2, _pedalled_chain, _teeth_gain),
    "reducer": TurningSymbol(1, _reducer, lambda link: f"$r{link.tag}$"),
    **{
        f"epicyclic+{start}-{end}{stepped}": _epicyclic(start, end, is_stepped=bool(stepped))
        for stepped in ("", "-stepped")
        for start, end in permutations(MEMBERS, 2)
    },
    "screw": _SCREW,
    "screw+lifted": _SCREW._replace(ways=(UP,)),
    "screw+slope": _SCREW._replace(side_view=_sloping_screw),
    "rack": _RACK,
    "rack+lifted": _RACK._replace(rise=90),
    "rack+slope": _RACK._replace(rise=SLOPE),
    "drum": _DRUM,
    "drum+lifted": _DRUM._replace(side_view=_hoist, end_view=None),
    "drum+slope": _DRUM._replace(rise=SLOPE),
    "drum+conveyor": _CONVEYOR,
    "drum+conveyor-slope": _CONVEYOR._replace(rise=SLOPE),
    "wheel": _WHEEL,
    "wheel+slope": _WHEEL._replace(rise=SLOPE),
}
