"""Runs the reader's network in numpy: a strip gives, for each narrow column, a chance per class."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pignon.scanning.strips import ALPHABET, Floats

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


@cache
def _weights() -> list[tuple[Floats, Floats]]:
    with np.load(WEIGHTS) as stored:
        return [
            (stored[f"weight{index}"].astype(np.float32), stored[f"bias{index}"].astype(np.float32))
            for index in range(len(LAYERS))
        ]


def chances(strips: Floats) -> Floats:
    """From (strips, rows, pixels) to (strips, columns, classes)."""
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
