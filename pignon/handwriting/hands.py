"""Writers, and the pen paths of their characters: x, y in digit heights, y downwards."""

import tomllib
from collections import defaultdict
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
from numpy.typing import NDArray

Stroke = NDArray[np.float64]
Glyph = list[Stroke]
Hand = dict[str, list[Glyph]]

STROKES = Path(__file__).with_name("strokes.npz")
# Kept out of training, so that the benchmark and the demo show writers new to the reader.
UNSEEN_WRITERS = tuple(f"pendigits-tes{number:02}" for number in range(9, 15))


def load_hands(path: Path = STROKES) -> dict[str, Hand]:
    """Each writer's samples of each character, from a file laid out like `strokes.npz`."""
    with np.load(path) as data:
        strokes = np.split(data["points"].astype(float), np.cumsum(data["stroke_len"])[:-1])
        glyphs = zip(data["writer"], data["char"], data["glyph_len"], strict=True)
    hands: dict[str, Hand] = defaultdict(dict)
    first = 0
    for writer, character, count in glyphs:
        hands[str(writer)].setdefault(str(character), []).append(strokes[first : first + count])
        first += count
    return dict(hands)


@cache
def drawn_forms() -> Hand:
    """Letters, signs and more shapes of digits, from `forms.toml`."""
    forms = tomllib.loads(Path(__file__).with_name("forms.toml").read_text("utf-8"))
    hand = {
        character: [[_rounded(stroke) for stroke in form.split(";")] for form in listed]
        for character, listed in forms.items()
    }
    dot, dash = _rounded("0,0 0.3,0.2 0,0.4"), _rounded("0,0 3,0 6,0")
    return hand | {".": [[dot]], "-": [[dash]]}


def _rounded(points: str) -> Stroke:
    """Cuts each corner twice, which turns a few points into a curve."""
    path: Stroke = np.array([point.split(",") for point in points.split()], float) / 10
    for _ in range(2):
        cuts = np.stack([0.8 * path[:-1] + 0.2 * path[1:], 0.2 * path[:-1] + 0.8 * path[1:]], 1)
        path = np.vstack([path[:1], cuts.reshape(-1, 2), path[-1:]])
    return path


def varied(glyph: Glyph, amount: float, random: Random) -> Glyph:
    """The same character as another hand might form it: bent, its strokes shifted or hooked."""

    def normal(spread: float, *shape: int) -> Stroke:
        values = [random.gauss(0, spread) for _ in range(int(np.prod(shape)))]
        return np.array(values).reshape(shape)

    waves, phases, heights = normal(2.6, 2, 3), normal(3, 3), normal(0.042 * amount, 3, 2)
    stretch = np.eye(2) + normal(0.07 * amount, 2, 2)
    strokes: Glyph = []
    for stroke in glyph:
        if len(stroke) > 14 and random.random() < 0.25 * amount:
            stroke = stroke[random.randrange(3) : len(stroke) - random.randrange(3)]
        if len(stroke) > 14 and random.random() < 0.15 * amount:
            stroke = np.vstack(
                [stroke[:1] + normal(0.07, 2), stroke, stroke[-1:] + normal(0.07, 2)]
            )
        bent = stroke @ stretch + np.sin(stroke @ waves + phases) @ heights
        strokes.append(bent + normal(0.03 * amount, 2) if strokes else bent)
    return strokes
