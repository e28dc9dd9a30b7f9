"""A lead screw and its nut."""

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, UP, clipped, rectangle
from pignon.figures.lettering import SMALL
from pignon.figures.model import CENTRE, DARK, MEDIUM, PALE, THICK, WHITE, Point
from pignon.figures.registry import figure, whole
from pignon.figures.toolkit.arrows import arrow, spin_arrow, triad
from pignon.figures.toolkit.blocks import Block, Fraction, Signal, chain, detailed_then_overall
from pignon.figures.toolkit.callouts import part_number
from pignon.figures.toolkit.dimensions import horizontal
from pignon.figures.toolkit.joints import HALF_WIDTH, frame, grounded, helical, pivot, slide
from pignon_grader.wording.messages import Topic

say = Topic("figures/screw_nut")

MAX_STARTS = 12


def guided_nut(canvas: Canvas, at: Point, number: int) -> None:
    """A nut on a horizontal screw, kept from turning by a slide on the frame below."""
    guide = at - 9j
    canvas.line(guide - 13 - 4j, guide - 13, guide + 13, guide + 13 - 4j)
    for side in (-13, 13):
        frame(canvas, guide + side - 4j)
    canvas.line(at - HALF_WIDTH * 1j, guide + HALF_WIDTH * 1j)
    helical(canvas, at)
    slide(canvas, guide, length=9)
    part_number(canvas, number, at - 4.5j, at + 8.5 - 4.5j)


def _thread(canvas: Canvas, at: Point, p: float, starts: int) -> None:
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
    horizontal(canvas, first, first + pitch, first.imag + 3, canvas.given("p", p, "mm"))
    caption = say.text("starts", canvas.lang, count=starts)
    canvas.text(caption, at + complex(length / 2, -crest - 0.6), DOWN, SMALL)


@figure(p="mm", Z="1")
def draw(canvas: Canvas, p: float, Z: float) -> None:
    canvas.line(-1, 66)
    pivot(canvas, 15)
    grounded(canvas, 15, 15 - 13j)
    guided_nut(canvas, 48, 2)
    spin_arrow(canvas, 3, "$N$", along=LEFT)
    canvas.line(48 + HALF_WIDTH * 1j, 48 + 5j)
    canvas.polygon(rectangle(39 + 5j, 57 + 7j), THICK, PALE)
    arrow(canvas, 43 + 9.5j, 54 + 9.5j, "$v$", MEDIUM)
    triad(canvas, -14 - 14j)
    for name, at in (("A", 15 + 2j), ("B", 42.5 + 0.3j), ("C", 42.5 - 8.7j)):
        canvas.text(name, at, UP if name == "A" else UP + LEFT, SMALL)
    part_number(canvas, 0, 15 - 9j, 7 - 10j)
    part_number(canvas, 1, 27, 30 + 6j)
    _thread(canvas, 2 - 31j, p, whole("Z", Z, most=MAX_STARTS))


@figure(p="mm", Z="1")
def block(canvas: Canvas, p: float, Z: float) -> None:
    lead = say.text("per_turn", canvas.lang, lead=canvas.number(Z * p, "mm"))
    blocks = [Block([f"$ph$ = $Z * p$ = {lead}"], canvas.words["screw_and_nut"])]
    chain(canvas, 0j, [Signal("N", "tr/min"), Signal("v", "mm/min")], blocks)


@figure(p="mm", Z="1")
def blocks(canvas: Canvas, p: float, Z: float) -> None:
    """With the change of units as a block of its own."""
    lead = f"$ph$ = $Z * p$ = {canvas.number(Z * p, 'mm')}"
    detailed_then_overall(
        canvas,
        [Signal("N", "tr/min"), Signal("v", "mm/min"), Signal("v", "m/s")],
        [
            Block([lead], canvas.words["screw_and_nut"]),
            Block(
                [Fraction("1", f"60 × {canvas.number(1000)}")],
                canvas.words["conversion"],
            ),
        ],
        Block(
            [Fraction("$Z * p$", canvas.number(60000)), f"= {canvas.number(Z * p / 60000)}"],
        ),
    )
