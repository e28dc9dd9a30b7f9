"""Fills a row of cells as a student does, and puts it on paper. Lengths are in mm."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from random import Random

import numpy as np
from PIL import Image, ImageDraw

from pignon.handwriting.pile import Stroke, drawn_forms
from pignon.scanning.strips import Floats
from tools.handwriting.glyphs import Glyph, Hand, InkPatch, Trace, moved, points_of, varied

Cell = Sequence[float]  # x, y, width, height
POINTS = ",."


@dataclass
class Writer:
    """A hand with its habits. Sizes and shifts are shares of a cell.

    A character that the hand lacks is one of the drawn forms, bent a little.
    """

    hand: Hand
    random: Random
    size: float = 0.6
    width: float = 1.0
    slant: float = 0.0
    drop: float = 0.0
    wander: float = 0.05
    variety: float = 0.0

    @classmethod
    def with_habits(cls, hand: Hand, random: Random, *, untidy: bool) -> "Writer":
        """Return a random writer. An untidy one is larger or smaller, and leaves the cells."""
        return cls(
            hand,
            random,
            size=random.uniform(0.36, 0.98) if untidy else random.uniform(0.45, 0.78),
            width=random.uniform(0.75, 1.25),
            slant=random.gauss(0.03, 0.14 if untidy else 0.08),
            drop=random.gauss(0.02, 0.1 if untidy else 0.05),
            wander=random.uniform(0.06, 0.14) if untidy else random.uniform(0.02, 0.07),
        )

    def write(self, character: str, cell: Cell, shift: float = 0) -> Glyph:
        """Return the character in its cell, moved right by `shift` cells."""
        x, y, width, height = cell
        random = self.random
        forms: Sequence[Glyph] = self.hand.get(character) or drawn_forms()[character]
        glyph = random.choice(forms)
        if self.variety or character not in self.hand:
            small = character in ",.-"
            glyph = varied(glyph, (self.variety or 0.6) * (0.5 if small else 1), random)
        points = points_of(glyph)
        low, high = points.min(0), points.max(0)
        size = self.size * height
        scale = np.array([self.width, 1]) * size * random.uniform(0.88, 1.12)
        if character.isdigit():
            scale /= np.clip(1, (high - low)[1] / 1.2, (high - low)[1] / 0.75)
        elif character in POINTS and (self.variety or character not in self.hand):
            scale *= random.uniform(0.7, 1.4)
        widest = width * random.uniform(0.75, 0.9 + 2 * self.wander)
        scale[0] = min(scale[0], widest / max((high - low)[0], 0.01))
        middle = (low + high) / 2
        centre = np.array([x + width * (0.5 + shift), y + height * (0.5 + self.drop)])
        centre += [random.gauss(0, self.wander * width), random.gauss(0, self.wander * height / 2)]
        if character in POINTS:
            # Mostly on the baseline, but some centre it in its own cell.
            low_down = shift or random.random() < 0.88
            centre[1] += size * (random.uniform(0.35, 0.65) if low_down else random.uniform(0, 0.4))
            centre[1] = min(centre[1], y + height * (1.05 if character == "," else 0.93))
        elif not character.isdigit() and character != "-":
            centre[1] += size * (middle[1] - 0.5)
        slant = self.slant + random.gauss(0, 0.04)
        shear = np.array([[1, 0], [-slant, 1]])
        return [moved(each, lambda at: ((at - middle) * scale) @ shear + centre) for each in glyph]

    def fill(self, text: str, cells: Sequence[Cell], *, squeeze: bool = False) -> list[Glyph]:
        """Return one glyph for each character that fits; a space skips a cell.

        With `squeeze`, a comma or a leading minus gets no cell of its own.
        """
        glyphs: list[Glyph] = []
        index = 0
        for character in text:
            if index >= len(cells):
                break
            if squeeze and (character in POINTS if index else character == "-"):
                shift = self.random.uniform(-0.72, -0.35) if index else -0.6
                glyphs.append(self.write(character, cells[index], shift))
                continue
            glyphs.append([] if character == " " else self.write(character, cells[index]))
            index += 1
        return glyphs

    def cross(self, cell: Cell) -> Glyph:
        x, y, width, height = cell
        reach = self.random.uniform(0.28, 0.55)
        centre = np.array([x + width / 2, y + height / 2])
        ends = [np.array([width, side * height]) * reach for side in (1, -1)]
        return [line(centre - end, centre + end, 0.3, self.random) for end in ends]


def line(start: Stroke, end: Stroke, wobble: float, random: Random) -> Stroke:
    """Return a freehand line, which misses its ends and bows by about `wobble`."""
    along = np.linspace(0, 1, 9)[:, None]
    first, last, bow = (np.array([random.gauss(0, wobble) for _ in "xy"]) for _ in range(3))
    return np.asarray(
        (start + first) * (1 - along) + (end + last) * along + bow * np.sin(3 * along)
    )


def strike(glyphs: Sequence[Glyph], random: Random, *, reach: float = 0) -> Glyph:
    """Return strokes that cancel the glyphs in a usual way, running on by `reach` mm."""
    written = [points_of(glyph) for glyph in glyphs if glyph]
    points = np.vstack(written)
    (left, top), (right, bottom) = points.min(0), points.max(0)
    left, right = left - random.uniform(0.5, 2.5), right + random.uniform(0.5, 2.5) + reach
    middle, half = (top + bottom) / 2, max((bottom - top) / 2, 2) * random.uniform(0.7, 1.2)

    def across(first: float, last: float, start: float = left, end: float = right) -> Stroke:
        ends = np.array([[start, middle + first * half], [end, middle + last * half]])
        return line(ends[0], ends[1], 0.35, random)

    way = random.choice(["line", "line", "lines", "slope", "cross", "zigzag", "scrub", "each"])
    if way == "line" and (len(written) > 1 or reach > 6):
        return [across(random.gauss(0, 0.2), random.gauss(0, 0.2))]
    if way in ("line", "lines"):
        return [across(level, level + random.gauss(0, 0.2)) for level in (-0.3, 0.3)]
    if way == "slope" and len(written) > 1:
        side = random.choice([0.9, 0.9, -0.9])
        return [across(side, -side)]
    if way in ("slope", "cross"):
        return [across(1, -1), across(-1, 1)]
    if way == "scrub":
        count = random.randint(3, 9)
        return [across(random.uniform(-1, 1), random.uniform(-1, 1)) for _ in range(count)]
    if way == "each":
        sides = random.choice([(1,), (1, -1), (1, -1)]) if len(written) > 1 else (1, -1)
        centres = [glyph[:, 0].mean() for glyph in written]
        return [across(side, -side, x - 3, x + 3) for x in centres for side in sides]
    xs = np.arange(left, right + 1, random.uniform(0.4, 2.2))
    lean = random.uniform(-0.2, 0.6)
    swings = np.array([(-1) ** turn * half * random.uniform(0.6, 1.1) for turn in range(len(xs))])
    return [np.column_stack([xs - lean * swings, middle + swings])]


@dataclass(frozen=True)
class Pen:
    """A width in mm, a darkness up to 1, and how much the paper's grain shows through."""

    width: float
    darkness: float
    grain: float

    @classmethod
    def any(cls, random: Random, *, pencils: float = 0.25) -> "Pen":
        if random.random() < pencils:
            return cls(
                random.uniform(0.25, 0.7), random.uniform(0.22, 0.6), random.uniform(0.1, 0.35)
            )
        if random.random() < 0.15:
            return cls(random.uniform(0.6, 1.0), random.uniform(0.7, 1), 0.02)
        return cls(random.uniform(0.2, 0.6), random.uniform(0.55, 1), random.uniform(0, 0.15))

    def ink(self, traces: Iterable[Trace], noise: Floats, scale: float, random: Random) -> Floats:
        """Return the darkness of a page like `noise` (standard normal), at `scale` px a mm."""
        layer = Image.new("L", noise.shape[::-1])
        draw = ImageDraw.Draw(layer)
        width = max(round(self.width * scale), 1)
        for stroke in traces:
            if isinstance(stroke, InkPatch):
                _paste(layer, stroke.darkness, stroke.corners * scale)
                continue
            points = stroke * scale
            pressure = random.randint(205, 255)
            if len(points) > 1:
                draw.line(points.ravel().tolist(), pressure, width)
            # Round the ends, and the joints of a thick line. A full stop is pressed a little wider.
            is_dot = len(points) < 20 and np.ptp(stroke, axis=0).max() < 0.6
            radius = max(width * 0.6, 0.17 * scale) if is_dot else (width - 1) / 2
            for x, y in (points if width > 4 else points[[0, -1]]).tolist():
                draw.ellipse((x - radius, y - radius, x + radius, y + radius), pressure)
        strength = np.float32(self.darkness / 255) * (1 + np.float32(self.grain) * noise)
        return np.asarray(np.clip(np.asarray(layer) * strength, 0, 1), np.float32)


def _paste(layer: Image.Image, darkness: Image.Image, corners: Stroke) -> None:
    low = np.floor(corners.min(0)).astype(int)
    width, height = (np.ceil(corners.max(0)).astype(int) - low).tolist()
    # Pillow asks where each pixel of the result comes from.
    back = np.linalg.solve(corners[1:3] - corners[0], np.diag(darkness.size))
    terms = np.vstack([back, (low - corners[0]) @ back]).T.ravel().tolist()
    how = (Image.Transform.AFFINE, terms, Image.Resampling.BILINEAR)
    layer.paste(255, (int(low[0]), int(low[1])), darkness.transform((width, height), *how))
