"""What the network sees of a row of cells, and what it can say about it.

A strip is the row with a margin, scaled so that every cell takes the same number of pixels.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

CELL_WIDTH, CELL_HEIGHT = 20, 30
LEFT, RIGHT, TOP, BOTTOM = 12, 8, 8, 10
HEIGHT = TOP + CELL_HEIGHT + BOTTOM

UNREADABLE = "?"  # Letters, signs, or one digit written over another.
STRUCK = "#"
# The network's classes. The first stands for "nothing new in this column".
ALPHABET = "_0123456789,-+/" + UNREADABLE + STRUCK


def strip_width(cells: int) -> int:
    return LEFT + cells * CELL_WIDTH + RIGHT


def darkness(grey: NDArray[np.uint8]) -> Floats:
    """0 for paper and 1 for black, whatever the light on the page. Most of a strip is paper."""
    sample = np.sort(grey[::2, ::2], axis=None, kind="stable")
    paper = max(float(sample[len(sample) * 3 // 4]), 1.0)
    return np.asarray(np.clip(1 - grey.astype(np.float32) / paper, 0, 1), np.float32)


def network_input(dark: Floats) -> Floats:
    """Lifts pale strokes, so that pencil looks nearly like ink."""
    return np.asarray(dark * 1.5 / (dark + np.float32(0.25)), np.float32)
