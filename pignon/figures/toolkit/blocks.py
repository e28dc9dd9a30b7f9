"""Block diagrams, and the fractions written in them."""

from collections.abc import Sequence
from typing import NamedTuple

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, RIGHT, UP
from pignon.figures.lettering import SMALL, lettering
from pignon.figures.model import MEDIUM, THIN, Point
from pignon_grader.quantities.units import unit_named

BLOCK_HEIGHT = 11.0
_SPACE = 1.0  # between the terms of a formula


class Fraction(NamedTuple):
    above: str
    below: str


class Signal(NamedTuple):
    symbol: str
    unit: str


class Block(NamedTuple):
    terms: Sequence[str | Fraction]  # such as [Fraction("$Z1$", "$Z2$"), "= 0,5"]
    caption: str = ""


def _term_width(term: str | Fraction) -> float:
    if isinstance(term, str):
        return lettering(term).width
    return max(lettering(part).width for part in term) + 0.8


def formula_width(terms: Sequence[str | Fraction]) -> float:
    return sum(map(_term_width, terms)) + _SPACE * (len(terms) - 1)


def formula(canvas: Canvas, terms: Sequence[str | Fraction], centre: Point) -> None:
    """Labels and fractions in a row."""
    start = centre - formula_width(terms) / 2
    for term in terms:
        width = _term_width(term)
        middle = start + width / 2
        if isinstance(term, str):
            _, _, ascent, descent = lettering(term)
            # The bar of an equals sign is 0.8 mm above the baseline, and level with a fraction's.
            canvas.text(term, middle + UP * ((ascent - descent) / 2 - 0.8))
        else:
            canvas.line(start, start + width, pen=THIN)
            canvas.text(term.above, middle - 0.3j, UP)
            canvas.text(term.below, middle + 0.2j, DOWN)
        start += width + _SPACE


def _signal(canvas: Canvas, signal: Signal, start: Point) -> Point:
    name = f"${signal.symbol}$"
    unit = "" if signal.unit == "1" else f"({unit_named(signal.unit).printed(canvas.lang)})"
    length = max(lettering(name).width, lettering(unit, SMALL).width, 7) + 3
    canvas.arrow(start, start + length, pen=MEDIUM)
    canvas.text(name, start + length / 2, UP)
    canvas.text(unit, start + length / 2 - 0.2j, DOWN, SMALL)
    return start + length


def block_width(block: Block) -> float:
    return max(formula_width(block.terms) + 3.5, lettering(block.caption, SMALL).width - 7, 11)


def chain(canvas: Canvas, at: Point, signals: Sequence[Signal], blocks: Sequence[Block]) -> Point:
    """Blocks in a row from `at`, between one more signals than blocks; returns the far end."""
    for signal, block in zip(signals[:-1], blocks, strict=True):
        at = _signal(canvas, signal, at)
        width = block_width(block)
        half = UP * BLOCK_HEIGHT / 2
        canvas.rectangle(at - half, at + width + half, MEDIUM)
        formula(canvas, block.terms, at + width / 2)
        canvas.text(block.caption, at + width / 2 - half, DOWN, SMALL)
        at += width
    return _signal(canvas, signals[-1], at)


def detailed_then_overall(
    canvas: Canvas, signals: Sequence[Signal], blocks: Sequence[Block], overall: Block
) -> None:
    """A whole figure: the chain, and under it the single block that stands for it."""
    canvas.text(canvas.words["detailed_blocks"], 8.5j, RIGHT)
    chain(canvas, 0j, signals, blocks)
    canvas.text(canvas.words["single_block"], -14j, RIGHT)
    chain(canvas, -22.5j, [signals[0], signals[-1]], [overall])
