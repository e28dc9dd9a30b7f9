"""How a student fills a row of cells, tidily or not. Lengths are in mm."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import numpy as np

from pignon.handwriting.hands import Glyph, Hand, Stroke, drawn_forms, varied

Box = tuple[float, float, float, float]
POINTS = ",."


@dataclass
class Writer:
    """A hand with its habits. Sizes and shifts are shares of a cell."""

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
        """An untidy writer is larger or smaller, and leaves the cells."""
        return cls(
            hand,
            random,
            size=random.uniform(0.36, 0.98) if untidy else random.uniform(0.45, 0.78),
            width=random.uniform(0.75, 1.25),
            slant=random.gauss(0.03, 0.14 if untidy else 0.08),
            drop=random.gauss(0.02, 0.1 if untidy else 0.05),
            wander=random.uniform(0.06, 0.14) if untidy else random.uniform(0.02, 0.07),
        )

    def write(self, character: str, cell: Box, shift: float = 0) -> Glyph:
        """The character in its cell, moved right by `shift` cells."""
        x, y, width, height = cell
        random = self.random
        glyph = random.choice(self.hand.get(character) or drawn_forms()[character])
        if self.variety or character not in self.hand:
            small = character in ",.-"
            glyph = varied(glyph, (self.variety or 0.6) * (0.5 if small else 1), random)
        points = np.vstack(glyph)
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
        return [((stroke - middle) * scale) @ shear + centre for stroke in glyph]

    def fill(self, text: str, cells: Sequence[Box], *, squeeze: bool = False) -> list[Glyph]:
        """One glyph for each character that fits; a space skips a cell.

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

    def cross(self, cell: Box) -> Glyph:
        x, y, width, height = cell
        reach = self.random.uniform(0.28, 0.55)
        centre = np.array([x + width / 2, y + height / 2])
        ends = [np.array([width, side * height]) * reach for side in (1, -1)]
        return [line(centre - end, centre + end, 0.3, self.random) for end in ends]


def line(start: Stroke, end: Stroke, wobble: float, random: Random) -> Stroke:
    """A freehand line, which misses its ends and bows by about `wobble`."""
    along = np.linspace(0, 1, 9)[:, None]
    first, last, bow = (np.array([random.gauss(0, wobble) for _ in "xy"]) for _ in range(3))
    return np.asarray(
        (start + first) * (1 - along) + (end + last) * along + bow * np.sin(3 * along)
    )


def strike(glyphs: Sequence[Glyph], random: Random, *, reach: float = 0) -> Glyph:
    """Strokes that cancel the glyphs, in one of the usual ways, running on by `reach` mm."""
    written = [np.vstack(glyph) for glyph in glyphs if glyph]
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
