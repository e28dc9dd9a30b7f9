"""Turns the image of a page into that page as it was printed.

The corner codes say how it lies. The straight page is upright, evenly lit, and
has `PIXELS_A_MM`. Paper curls and feeders slip, so each printed frame is then sought on it.

Points are rows of x and y, with y downwards. A map from one view of a flat page to another, such
as from the paper in mm to the image in pixels, is a 3 × 3 matrix, or homography:

>>> square = np.array([(0.0, 0), (200, 0), (200, 200), (0, 200)])
>>> applied(fitted(square, 2 * square + 10), np.array([50, 100])).round().tolist()
[110.0, 210.0]
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from PIL import Image

from pignon.answer_sheets.layout import PAPER, PIXELS_A_MM, Box, Leaf, around
from pignon.answer_sheets.printed import PageName
from pignon.scanning.strips import Floats

Points = NDArray[np.float64]

_REACH = 20  # Pixels: 3 mm.
_OUTSIDE = 4  # Pixels from a line to the paper beside it.
_LEAST_SCORE = 0.45

_SIZE = (round(PAPER[0] * PIXELS_A_MM), round(PAPER[1] * PIXELS_A_MM))
_LIGHT_REACH = 9  # Steps: wider than any box that a student could black out.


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
    """Return the frames; then all the points now known, on the paper and on `page`, in mm.

    The search starts beside the `known` points and spreads from frame to frame. Each is sought only
    near where its neighbours put it, so it cannot be taken for the like frame of the next row.
    """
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
    equations = [
        np.column_stack([x, y, one, zero, zero, zero, -u * x, -u * y]),
        np.column_stack([zero, zero, zero, x, y, one, -v * x, -v * y]),
        0.03 * np.array([[1, 0, 0, 0, -1, 0, 0, 0], [0, 1, 0, 1, 0, 0, 0, 0]]),
        0.02 * np.eye(8)[6:],
    ]
    terms = np.linalg.lstsq(np.vstack(equations), np.hstack([u, v, np.zeros(4)]), rcond=None)[0]
    matrix = np.linalg.inv(out_of) @ np.append(terms, 1).reshape(3, 3) @ into
    return np.asarray(matrix / matrix[2, 2])


def applied(matrix: Points, points: Points) -> Points:
    mapped = points @ matrix[:, :2].T + matrix[:, 2]
    return np.asarray(mapped[..., :2] / mapped[..., 2:])


def _centring(points: Points, length: float) -> Points:
    x, y = points.mean(0)
    return np.array([[1 / length, 0, -x / length], [0, 1 / length, -y / length], [0, 0, 1]])


class Sighting(NamedTuple):
    """Matching points: on the paper in mm, and in the image in pixels."""

    name: PageName
    on_paper: Points
    in_image: Points
    over: tuple[str, ...] = ()  # The copies of other sheets whose codes lie on this one.
    beside: tuple[str, ...] = ()  # Those of which only an edge shows, next to it.

    @property
    def corners(self) -> int:
        return len(self.on_paper) // 4


class Straight(NamedTuple):
    page: Image.Image
    frames: list[Frame]
    is_trusted: bool  # Otherwise its boxes may be out of place, even by a whole row.
    matrix: Points  # From `page`, in mm, to the pixels of the image that it was taken from.

    @property
    def found(self) -> float:
        return sum(frame.found for frame in self.frames)


def evenly_lit(page: Image.Image, step: int = 0) -> Image.Image:
    """Divide each pixel by the brightness of the paper around it, so that paper is white."""
    step = step or max(max(page.size) // 400, 1)  # In pixels: about 0.7 mm, on a whole page.
    paper = np.asarray(page.reduce(step))
    # The brightest nearby, then the darkest of those: ink goes, but a shadow keeps its edge.
    # The shadow is grown a little, or its edge would be left as a line.
    for pick, reach in ((np.max, _LIGHT_REACH), (np.min, _LIGHT_REACH + 2)):
        for axis in (0, 1):
            margins = [(reach, reach) if each == axis else (0, 0) for each in (0, 1)]
            windows = sliding_window_view(np.pad(paper, margins, "edge"), 2 * reach + 1, axis)
            paper = pick(np.moveaxis(windows, -1, 0), axis=0)
    whole = (0, 0, page.width / step, page.height / step)
    small = Image.fromarray(np.maximum(paper, 40))
    light = small.resize(page.size, Image.Resampling.BILINEAR, whole)
    lit = np.asarray(page, np.uint16) * np.uint16(255) // np.asarray(light)
    return Image.fromarray(np.minimum(lit, 255).astype(np.uint8))


def straighten(image: Image.Image, leaf: Leaf, sighting: Sighting | None) -> Straight:
    """Straighten a page by its corner codes, or failing those by its printed lines alone."""
    tries = []
    if sighting:
        matrix = fitted(sighting.on_paper, sighting.in_image)
        if sighting.corners == 4:
            page = warped(image, matrix)
            return Straight(page, find_frames(page, leaf.boxes, sighting.on_paper)[0], True, matrix)
        tries.append(_refined(image, leaf, matrix, sighting.on_paper))
        if tries[0].is_trusted or sighting.corners == 3:
            return tries[0]._replace(is_trusted=True)
    for matrix in _guesses(evenly_lit(image), leaf, 60_000, range(4)):
        tries.append(_refined(image, leaf, matrix, _middle_of(leaf)))
        if tries[-1].is_trusted:
            return tries[-1]
    return max(tries, key=lambda each: each.found)


def has_frames(lit: Image.Image, leaf: Leaf) -> bool:
    """Tell whether an evenly lit image with no legible code shows a fair part of these frames.

    It is a quick look, since every statement in a pile gets one.
    """
    turns = range(0 if lit.height > lit.width else 1, 4, 2)  # Those in which the sheet fills it.
    page = _transformed(lit, next(_guesses(lit, leaf, 8_000, turns)), Image.Resampling.NEAREST)
    boxes = leaf.boxes[:: len(leaf.boxes) // 10 + 1]
    frames = find_frames(page, boxes, _middle_of(leaf))[0]
    return sum(frame.found for frame in frames) > 0.4 * len(frames)


def _middle_of(leaf: Leaf) -> Points:
    cells = around(tuple(cell for box in leaf.boxes for cell in box.cells))
    shares = np.array([(0.3, 0.3), (0.7, 0.3), (0.7, 0.7), (0.3, 0.7)])
    return np.asarray(shares * cells[2:] + cells[:2])


def _refined(image: Image.Image, leaf: Leaf, matrix: Points, known: Points) -> Straight:
    """Straighten once roughly, then again by the frames that this shows."""
    _, source, target = find_frames(warped(image, matrix), leaf.boxes, known)
    matrix = fitted(source, applied(matrix, target))
    page = warped(image, matrix)
    frames = find_frames(page, leaf.boxes, known)[0]
    # A page that is one row out has a first or a last row with no frames.
    is_trusted = all(
        np.mean([frame.found for frame in frames if frame.box.label == label]) > 0.6
        for label in {box.label for box in leaf.boxes}
    )
    return Straight(page, frames, is_trusted, matrix)


def warped(image: Image.Image, matrix: Points) -> Image.Image:
    """Return the straight, evenly lit page that `matrix` maps onto a grey image."""
    return evenly_lit(_transformed(image, matrix, Image.Resampling.BILINEAR))


def _transformed(image: Image.Image, matrix: Points, how: Image.Resampling) -> Image.Image:
    terms = (matrix / [PIXELS_A_MM, PIXELS_A_MM, 1]).ravel()[:8].tolist()
    return image.transform(_SIZE, Image.Transform.PERSPECTIVE, terms, how, fillcolor=255)


def _guesses(lit: Image.Image, leaf: Leaf, most_pixels: int, turns: range) -> Iterator[Points]:
    """Yield, for the two likeliest quarter turns, the map of the printed lines onto the ink."""
    dark = np.flatnonzero(np.asarray(lit) < 150)
    dark = dark[:: len(dark) // most_pixels + 1] if len(dark) else np.zeros(1, int)
    ink = np.column_stack([dark % lit.width, dark // lit.width]).astype(float)
    pixel = max(lit.size) / PAPER[1]  # A mm, if the page fills the image.

    def profile(angle: float) -> tuple[Points, float]:
        """Return the ink at each half mm in this direction, less its surroundings; its start."""
        along = ink @ (np.cos(angle), np.sin(angle)) / pixel
        counts = np.bincount(((along - along.min()) * 2).astype(int), minlength=9).astype(float)
        return counts - np.convolve(counts, np.ones(7) / 7, "same"), along.min()

    def sharpness(angle: float) -> float:
        return float(sum((profile(angle + turn)[0] ** 2).sum() for turn in (0, np.pi / 2)))

    skew = max(np.radians(np.arange(-10, 10, 0.15)), key=sharpness)
    frames = np.array([frame for box in leaf.boxes for frame in box.frames])
    guesses = []
    for angle in skew + np.array(turns) * np.pi / 2:
        score, rows = 0.0, []
        for axis in (0, 1):
            counts, start = profile(angle + axis * np.pi / 2)
            lines = np.concatenate([frames[:, axis], frames[:, axis] + frames[:, axis + 2]])
            fit, zoom, shift = _matched(counts, lines, np.tile(frames[:, 3 - axis], 2))
            score += np.log(max(fit, 1))
            rows.append(np.insert([0, start + shift], axis, zoom) * pixel)
        turn = [[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]]
        guesses.append((score, turn @ np.vstack([*rows, (0, 0, 1)])))
    for _, matrix in sorted(guesses, key=lambda each: -each[0])[:2]:
        yield matrix


def _matched(counts: Points, lines: Points, lengths: Points) -> tuple[float, float, float]:
    """Return how well lines at these places best fit a profile, and with what zoom and shift."""
    fits = []
    counts = np.convolve(counts, (0.5, 1, 0.5), "same")
    for zoom in np.geomspace(0.65, 1.35, 330):  # Over 1 if its corners are cut off.
        comb = np.bincount((lines * zoom * 2).astype(int), lengths)
        scores = np.correlate(counts, comb, "full")
        fits.append((scores.max(), zoom, (scores.argmax() - len(comb) + 1) / 2))
    fit, zoom, shift = max(fits)
    return float(fit), float(zoom), float(shift)
