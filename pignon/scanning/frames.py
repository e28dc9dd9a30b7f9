"""Finds each printed frame on a roughly straightened page, since paper curls and feeders slip.

The search starts beside points that are known, such as the corner codes, and spreads from frame
to frame. Each is sought only a little way from where its neighbours put it, so it cannot be taken
for the like frame of the next row.

Points are rows of x and y, with y downwards. A map from one view of a flat page to another is a
3 × 3 matrix, or homography:

>>> square = np.array([(0.0, 0), (200, 0), (200, 200), (0, 200)])
>>> applied(fitted(square, 2 * square + 10), np.array([50, 100])).round().tolist()
[110.0, 210.0]
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from pignon.answer_sheets.layout import PIXELS_A_MM, Box, around
from pignon.scanning.strips import Floats

Points = NDArray[np.float64]

_REACH = 20  # Pixels: 3 mm.
_OUTSIDE = 4  # Pixels from a line to the paper beside it.
_LEAST_SCORE = 0.45


class End(NamedTuple):
    """A frame's end, shaped like "[" or "]", or one corner of a tall frame. Lengths are signed."""

    x: float
    y: float
    across: float
    down: float
    is_closed: bool


class Frame(NamedTuple):
    """Where a box is: how far its top left and top right corners are from their places, in mm."""

    box: Box
    shifts: Points
    found: float  # The share of its ends that were seen.

    def corners(self, left: float, top: float, right: float, bottom: float) -> Points:
        """Return the corners of a rectangle by the box, in pixels: top left, then anticlockwise."""
        start, _, width, _ = around(self.box.cells)
        points = np.array([(left, top), (left, bottom), (right, bottom), (right, top)])
        along = (points[:, :1] - start) / width
        shifted = points + self.shifts[0] * (1 - along) + self.shifts[1] * along
        return np.asarray(shifted * PIXELS_A_MM)


def find_frames(
    page: Image.Image, boxes: tuple[Box, ...], known: Points
) -> tuple[list[Frame], Points, Points]:
    """Return the frames; then all the points now known, on the paper and on `page`, in mm."""
    ink = np.minimum((255 - np.asarray(page)).astype(np.float32) / 80, 1)
    ends = [(box, end) for box in boxes for end in _ends(box)]
    places = np.array([end[:2] for _, end in ends])
    source, target = known, known
    shifts, is_found = np.zeros_like(places), np.zeros(len(ends), bool)
    distances = np.linalg.norm(places[:, None] - known, axis=2).min(1)
    waiting = np.ones(len(ends), bool)
    matrix, fitted_to = np.eye(3), len(known)
    while waiting.any():
        index = int(np.where(waiting, distances, np.inf).argmin())
        waiting[index] = False
        if len(source) > 1.2 * fitted_to:
            matrix, fitted_to = fitted(source, target), len(source)
        place = places[index]
        nearest = np.linalg.norm(source - place, axis=1).argsort()[:3]
        bend = np.sort(target[nearest] - applied(matrix, source[nearest]), axis=0)[1]
        expected = applied(matrix, place) + bend
        seen = _sought(ink, ends[index][1], expected)
        shifts[index] = (expected if seen is None else seen) - place
        if seen is not None:
            is_found[index] = True
            source, target = np.vstack([source, place]), np.vstack([target, seen])
            distances = np.minimum(distances, np.linalg.norm(places - place, axis=1))
    frames = []
    for box in boxes:
        own = [index for index, (owner, _) in enumerate(ends) if owner is box]
        frames.append(Frame(box, shifts[own[:2]], float(is_found[own].mean())))
    return frames, source, target


def _ends(box: Box) -> list[End]:
    left, top, width, _ = around(box.cells)
    height = box.cells[0][3]
    arm = min(box.cells[0][2] if box.role == "choice" else width, 12)
    sides = ((left, arm), (left + width, -arm))
    if height < 12:
        return [End(x, top, across, height, True) for x, across in sides]
    return [
        End(x, y, across, down, False)
        for y, down in ((top, 10), (top + height, -10))
        for x, across in sides
    ]


def _sought(ink: Floats, end: End, expected: Points) -> Points | None:
    """Return this end's best place near `expected`, if its lines are really there."""
    x, y, across, down = (round(each * PIXELS_A_MM) for each in (*expected, end.across, end.down))
    margin = _REACH + _OUTSIDE
    left, top = min(x, x + across) - margin, min(y, y + down) - margin
    patch = ink[max(top, 0) :, max(left, 0) :][: abs(down) + 2 * margin, : abs(across) + 2 * margin]
    if min(left, top) < 0 or patch.shape != (abs(down) + 2 * margin, abs(across) + 2 * margin):
        return None
    # Mirrored so that it is always a top left corner.
    signs = np.sign([across, down])
    patch, across, down = patch[:: signs[1], :: signs[0]], abs(across), abs(down)
    rows, columns = _line_means(patch, across), _line_means(patch.T, down)
    scores = [_contrast(rows, margin, -_OUTSIDE), _contrast(columns, margin, -_OUTSIDE).T]
    if end.is_closed:
        scores.append(_contrast(rows, margin + down, _OUTSIDE))
    score = np.prod(scores, axis=0) ** (1 / len(scores))
    steps = np.arange(-_REACH, _REACH + 1)
    best = np.argmax(score - 0.2 * np.hypot(steps, steps[:, None]) / _REACH)
    row, column = divmod(int(best), len(steps))
    if score[row, column] < _LEAST_SCORE:
        return None
    # A thick line scores well over several pixels: take their middle.
    near = (abs(steps - steps[row])[:, None] <= 3) & (abs(steps - steps[column]) <= 3)
    weights = np.maximum(score - 0.8 * score[row, column], 0) * near
    offset = np.array([weights.sum(0) @ steps, weights.sum(1) @ steps]) / weights.sum()
    return np.asarray((np.array([x, y]) + offset * signs) / PIXELS_A_MM)


def _line_means(patch: Floats, length: int) -> Floats:
    """Return the mean ink of a line two pixels thick, on each row and from each start in reach."""
    sums = patch.cumsum(1)
    means = (sums[:, length:] - sums[:, :-length])[:, _OUTSIDE - 1 : _OUTSIDE + 2 * _REACH]
    return np.asarray((means + np.roll(means, 1, 0)) / (2 * length), np.float32)


def _contrast(means: Floats, row: int, outside: int) -> Floats:
    def around_row(middle: int) -> Floats:
        return means.take(np.arange(middle - _REACH, middle + _REACH + 1), 0, mode="clip")

    return np.maximum(around_row(row) - 0.6 * around_row(row + outside), 0)


def fitted(source: Points, target: Points) -> Points:
    """Return the map that best takes each source point to its target.

    Points from one corner of the page say little about perspective, so the fit leans slightly
    towards a plain turn and scale. Points spread over the page outweigh that.
    """
    zoom = np.sqrt(target.var(0).sum() / source.var(0).sum())
    into, out_of = _centring(source, 150.0), _centring(target, 150.0 * zoom)
    (x, y), (u, v) = applied(into, source).T, applied(out_of, target).T
    one, zero = np.ones_like(x), np.zeros_like(x)
    equations = np.vstack(
        [
            np.column_stack([x, y, one, zero, zero, zero, -u * x, -u * y]),
            np.column_stack([zero, zero, zero, x, y, one, -v * x, -v * y]),
            0.03 * np.array([[1, 0, 0, 0, -1, 0, 0, 0], [0, 1, 0, 1, 0, 0, 0, 0]]),
            0.02 * np.eye(8)[6:],
        ]
    )
    terms = np.linalg.lstsq(equations, np.concatenate([u, v, np.zeros(4)]), rcond=None)[0]
    matrix = np.linalg.inv(out_of) @ np.append(terms, 1).reshape(3, 3) @ into
    return np.asarray(matrix / matrix[2, 2])


def applied(matrix: Points, points: Points) -> Points:
    mapped = points @ matrix[:, :2].T + matrix[:, 2]
    return np.asarray(mapped[..., :2] / mapped[..., 2:])


def _centring(points: Points, length: float) -> Points:
    x, y = points.mean(0)
    return np.array([[1 / length, 0, -x / length], [0, 1 / length, -y / length], [0, 0, 1]])
