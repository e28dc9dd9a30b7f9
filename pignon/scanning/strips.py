"""Reads a strip, which is one row of cells, with a small network run in numpy.

A strip is the row with a margin, scaled so that every cell takes the same number of pixels. The
network gives each narrow column of it a chance for each class of `ALPHABET`. A run of classes
spells a text once repeats are merged and "_" is dropped, and a text is as likely as all the runs
that spell it:

>>> run = np.eye(len(ALPHABET))[[ALPHABET.index(each) for each in "_11_1_,5"]]
>>> dict(likely_texts(run))
{'11,5': 1.0}
"""

import re
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats = NDArray[np.float32]

CELL_WIDTH, CELL_HEIGHT = 20, 30
LEFT, RIGHT, TOP, BOTTOM = 12, 8, 8, 10
HEIGHT = TOP + CELL_HEIGHT + BOTTOM

UNREADABLE = "?"  # Letters, signs, or one digit written over another.
STRUCK = "#"
# The network's classes. The first stands for "nothing new in this column".
ALPHABET = "_0123456789,-+/" + UNREADABLE + STRUCK
NUMBER = re.compile(r"[-+]?(\d+(,\d+)?|,\d+)")

_KEPT, _LEAST = 32, 0.0005  # Unlikely runs are dropped, so a chance errs on the low side.
_ODD = 0.1  # How usual a letter, a fraction or a struck character is, beside a plain number.
# What a rival text weighs, if it differs by: a sign, a power of ten or the first figure;
# a mended digit; one of the next figures; the last ones, or their count.
_GRAVE, _MENDED, _FAR, _SLIGHT = 6, 4, 3, 0.3

WEIGHTS = Path(__file__).with_name("weights.npz")


class Layer(NamedTuple):
    """A convolution. Pairs are (down, across); a `residual` one is added to its input."""

    channels: int
    kernel: tuple[int, int]
    stride: tuple[int, int]
    padding: tuple[int, int]
    residual: bool = False


# From 48 rows of pixels down to one, with a column for every 4 pixels: five to a cell.
LAYERS = (
    Layer(32, (5, 5), (2, 2), (2, 2)),
    Layer(32, (3, 3), (1, 1), (1, 1)),
    Layer(64, (3, 3), (2, 2), (1, 1)),
    Layer(64, (3, 3), (1, 1), (1, 1), residual=True),
    Layer(96, (3, 3), (2, 1), (1, 1)),
    Layer(96, (3, 3), (2, 1), (1, 1)),
    Layer(160, (3, 1), (1, 1), (0, 0)),
    Layer(160, (1, 5), (1, 1), (0, 2), residual=True),
    Layer(160, (1, 5), (1, 1), (0, 2), residual=True),
    Layer(len(ALPHABET), (1, 1), (1, 1), (0, 0)),
)


def strip_width(cells: int) -> int:
    return LEFT + cells * CELL_WIDTH + RIGHT


def darkness(grey: NDArray[np.uint8], darkest_paper: float = 1.0) -> Floats:
    """Return 0 for paper and 1 for black, whatever the light. Most of a strip is paper."""
    sample = np.sort(grey[::2, ::2], axis=None, kind="stable")
    paper = max(float(sample[len(sample) * 3 // 4]), darkest_paper)
    return np.asarray(np.clip(1 - grey.astype(np.float32) / paper, 0, 1), np.float32)


def network_input(dark: Floats) -> Floats:
    """Lift pale strokes, so that pencil looks nearly like ink."""
    return np.asarray(dark * 1.5 / (dark + np.float32(0.25)), np.float32)


@cache
def _weights() -> list[tuple[Floats, Floats]]:
    with np.load(WEIGHTS) as stored:
        return [
            (stored[f"weight{index}"].astype(np.float32), stored[f"bias{index}"].astype(np.float32))
            for index in range(len(LAYERS))
        ]


def chances(strips: Floats) -> Floats:
    """Run the network, from (strips, rows, pixels) to (strips, columns, classes)."""
    values = strips[..., None]
    for layer, (weight, bias) in zip(LAYERS, _weights(), strict=True):
        down, across = layer.padding
        padded = np.pad(values, ((0, 0), (down, down), (across, across), (0, 0)))
        windows = sliding_window_view(padded, layer.kernel, (1, 2))
        windows = windows[:, :: layer.stride[0], :: layer.stride[1]].transpose(0, 1, 2, 4, 5, 3)
        output = windows.reshape(-1, len(weight)) @ weight + bias
        if layer is not LAYERS[-1]:
            output = np.maximum(output, 0)
        output = output.reshape(*windows.shape[:3], -1)
        values = values + output if layer.residual else output
    odds = np.exp(values[:, 0] - values[:, 0].max(-1, keepdims=True))
    return np.asarray(odds / odds.sum(-1, keepdims=True), np.float32)


def likely_texts(columns: Floats) -> dict[str, float]:
    """Return the likeliest texts, each with its chance: a beam search."""
    runs = {("", "_"): 1.0}  # By the text so far, and the last column's class.
    for column in columns.tolist():
        longer: dict[tuple[str, str], float] = defaultdict(float)
        for character, chance in zip(ALPHABET, column, strict=True):
            if chance > _LEAST:
                for (text, last), so_far in runs.items():
                    added = "" if character in ("_", last) else character
                    longer[text + added, character] += so_far * chance
        runs = dict(sorted(longer.items(), key=lambda run: -run[1])[:_KEPT])
    texts: dict[str, float] = defaultdict(float)
    for (text, _), chance in runs.items():
        texts[text] += chance
    return texts


def best_text(views: list[dict[str, float]]) -> tuple[str, float]:
    """Return the text to propose from several views of a row, and the confidence in it.

    Each rival text weighs by its chance, and by how often a student who is wrong would write it.
    So 12,5 against 125 is a graver doubt than against 17,5; against 12,6, which is nearly as right,
    it is slight; and against 1,2,5 hardly one at all.

    >>> [round(best_text([{"12,5": 0.8, rival: 0.2}])[1], 2) for rival in ("125", "17,5", "12,6")]
    [0.4, 0.57, 0.93]
    """
    texts: dict[str, float] = defaultdict(float)
    for view in views:
        for text, chance in view.items():
            texts[text] += chance / len(views)
    best = max(texts, key=lambda text: texts[text] * _usualness(text))
    dropped = _SLIGHT * max(1 - sum(texts.values()), 0)
    rivals = sum(_weight(text, best) * texts[text] for text in texts if text != best)
    return best, texts[best] / (dropped + rivals + texts[best])


def _weight(rival: str, best: str) -> float:
    if _usualness(rival) < _ODD:
        return _ODD
    if _usualness(rival) == _ODD or STRUCK in rival:
        return _MENDED
    if _digits(rival) == _digits(best):
        return _GRAVE
    if not (NUMBER.fullmatch(rival) and NUMBER.fullmatch(best)):
        return 1
    if (len(rival), rival.find(",")) != (len(best), best.find(",")):
        return _SLIGHT
    theirs, ours = (float(text.replace(",", ".")) for text in (rival, best))
    if abs(theirs - ours) <= 0.02 * abs(ours):
        return _SLIGHT
    zeros = len(best) - len(best.lstrip("-+0,"))
    if rival[:zeros] != best[:zeros]:
        return 1  # Nobody comes to 6,2448 instead of 0,2448.
    return _GRAVE if rival[: zeros + 1] != best[: zeros + 1] else _FAR


def _usualness(text: str) -> float:
    if not text or set(text) == {STRUCK}:
        return 1
    if NUMBER.fullmatch(text) and not re.match(r"[-+]?0\d", text):
        return 1
    if UNREADABLE in text or STRUCK in text or re.fullmatch(r"-?[1-9]\d*/[1-9]\d*", text):
        return _ODD
    return _ODD / 20  # Such as 0115 or 0/15, where 0,15 was nearly always written.


def _digits(text: str) -> str:
    return re.sub(r"[-+,]", "", text).strip("0")
