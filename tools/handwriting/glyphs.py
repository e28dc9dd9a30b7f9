"""Samples of characters, and the files that hold them. x and y are in digit heights, y downwards.

A glyph is made of pen strokes, or is one patch of scanned ink. `docs/measuring.md` gives the two
formats of file.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from pignon.handwriting.pile import Stroke


class InkPatch(NamedTuple):
    darkness: Image.Image  # 0 is paper, and 255 its darkest ink.
    corners: Stroke  # Top left, top right, bottom left, bottom right.


Trace = Stroke | InkPatch
Glyph = Sequence[Trace]
Hand = Mapping[str, Sequence[Glyph]]  # One writer's samples of each character.


def load_hands(path: Path, *, only: str = ".*", without: str = "") -> list[list[Hand]]:
    """Return a file's writers by name, in a list for each of its sources.

    `only` and `without` are regular expressions for a writer's whole name.
    """
    with np.load(path) as stored:
        data = dict(stored)
    glyphs = _patches(data) if "pixels" in data else _strokes(data)
    origins = data.get("source", [""] * len(data["char"]))
    sources: dict[str, dict[str, dict[str, list[Glyph]]]] = {}
    for source, writer, character, glyph in zip(
        origins, data["writer"], data["char"], glyphs, strict=True
    ):
        if re.fullmatch(only, writer) and not re.fullmatch(without, writer):
            hand = sources.setdefault(source, {}).setdefault(writer, {})
            hand.setdefault(str(character), []).append(glyph)
    return [[hands[name] for name in sorted(hands)] for hands in sources.values()]


def _strokes(data: Mapping[str, Any]) -> Iterator[Glyph]:
    strokes = np.split(data["points"].astype(float), np.cumsum(data["stroke_len"])[:-1])
    for end, count in zip(np.cumsum(data["glyph_len"]), data["glyph_len"], strict=True):
        yield strokes[end - count : end]


def _patches(data: Mapping[str, Any]) -> Iterator[Glyph]:
    shapes = data["shape"].astype(int)
    sizes = shapes[:, ::-1] / data["px_a_mm"][:, None]
    sizes /= np.median(sizes[:, 1])
    pictures = np.split(data["pixels"], np.cumsum(shapes.prod(1))[:-1])
    for pixels, shape, size in zip(pictures, shapes, sizes, strict=True):
        full = (pixels * (255 / max(int(pixels.max()), 1))).astype(np.uint8).reshape(shape)
        yield [InkPatch(Image.fromarray(full), np.array([(0, 0), (1, 0), (0, 1), (1, 1)]) * size)]


def points_of(traces: Iterable[Trace]) -> Stroke:
    return np.vstack([each.corners if isinstance(each, InkPatch) else each for each in traces])


def moved(trace: Trace, move: Callable[[Stroke], Stroke]) -> Trace:
    """Return the trace with `move`, an affine map, applied to its points."""
    if isinstance(trace, InkPatch):
        return InkPatch(trace.darkness, move(trace.corners))
    return move(trace)


def varied(glyph: Glyph, amount: float, random: Random) -> Glyph:
    """Return the glyph as another hand might form it: bent, its strokes shifted or hooked."""

    def normal(spread: float, *shape: int) -> Stroke:
        values = [random.gauss(0, spread) for _ in range(int(np.prod(shape)))]
        return np.array(values).reshape(shape)

    waves, phases, heights = normal(2.6, 2, 3), normal(3, 3), normal(0.042 * amount, 3, 2)
    stretch = np.eye(2) + normal(0.07 * amount, 2, 2)
    strokes: list[Trace] = []
    for stroke in glyph:
        if isinstance(stroke, InkPatch):
            strokes.append(moved(stroke, lambda corners: corners @ stretch))
            continue
        if len(stroke) > 14 and random.random() < 0.25 * amount:
            stroke = stroke[random.randrange(3) : len(stroke) - random.randrange(3)]
        if len(stroke) > 14 and random.random() < 0.15 * amount:
            stroke = np.vstack(
                [stroke[:1] + normal(0.07, 2), stroke, stroke[-1:] + normal(0.07, 2)]
            )
        bent = stroke @ stretch + np.sin(stroke @ waves + phases) @ heights
        strokes.append(bent + normal(0.03 * amount, 2) if strokes else bent)
    return strokes
