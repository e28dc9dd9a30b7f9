"""Grows, shrinks and splits sets of pixels.

>>> row = np.array([[1, 1, 0, 0, 0, 1]], bool)
>>> grown(row, 1).astype(int).tolist(), parts(row).tolist()
([[1, 1, 1, 0, 1, 1]], [0, 0, 2])
"""

import numpy as np
from numpy.typing import NDArray

from pignon_grader.journal.facts import Rectangle

Mask = NDArray[np.bool_]


def grown(mask: Mask, reach: int) -> Mask:
    """Return the pixels within a square's `reach` of the mask."""
    mask, done = mask.copy(), 0
    while done < reach:
        step = min(done + 1, reach - done)
        mask[step:] |= mask[:-step]
        mask[:-step] |= mask[step:]
        mask[:, step:] |= mask[:, :-step]
        mask[:, :-step] |= mask[:, step:]
        done += step
    return mask


def shrunk(mask: Mask, reach: int) -> Mask:
    return ~grown(~mask, reach)


def parts(mask: Mask) -> NDArray[np.intp]:
    """Return a number for each pixel of the mask, row by row: the same for all that touch."""
    width = mask.shape[1] + 1
    pixels = np.pad(mask, ((0, 1), (0, 1))).ravel()
    places = np.flatnonzero(pixels)
    steps = (1, width - 1, width, width + 1)
    touching = [np.flatnonzero(pixels[places + step]) for step in steps]
    reached = [places[each] + step for each, step in zip(touching, steps, strict=True)]
    pairs = np.stack([np.concatenate(touching), places.searchsorted(np.concatenate(reached))])
    roots = np.arange(len(places))
    while (pairs := pairs[:, roots[pairs[0]] != roots[pairs[1]]]).size:
        np.minimum.at(roots, roots[pairs].max(0), roots[pairs].min(0))
        while (roots != roots[roots]).any():
            roots = roots[roots]
    return roots


def window(area: Rectangle, scale: float, margin: float = 0.0) -> tuple[slice, slice]:
    """Return the rows and columns of an area, in a picture of `scale` pixels a mm."""
    left, top, width, height = area
    rows, columns = (
        slice(*(max(round(each * scale), 0) for each in (start - margin, start + length + margin)))
        for start, length in ((top, height), (left, width))
    )
    return rows, columns
