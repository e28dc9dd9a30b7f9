"""Finds what only a colour scan shows: a teacher's red or green, and a highlighter's yellow."""

import numpy as np
from PIL import Image, ImageChops

from pignon.scanning.new_ink import Mark
from pignon.scanning.straightening import Points, applied
from pignon_grader.journal.facts import Rectangle

_RED, _GREEN, _BLUE = range(3)
_TINT = 1.12  # One channel over both the others, beside the paper's.
_YELLOW = 0.75  # Blue over red and green, beside the paper's. A lamp's light keeps more.
_LEAST_YELLOW = 8  # mm²


class Colours:
    """A scan's colours. `matrix` takes the straightened page, in mm, to `image`."""

    def __init__(self, image: Image.Image, matrix: Points) -> None:
        factor = max(round(max(image.size) / 800), 1)  # Coloured fringes cancel out over 0.4 mm.
        self._pixels = np.asarray(image.reduce(factor))
        self._matrix = matrix / [[factor], [factor], [1]]
        self._paper = np.median(self._pixels[::20, ::20].reshape(-1, 3), axis=0) + 1

    def _at(self, points: Points) -> Points:
        height, width, _ = self._pixels.shape
        x, y = applied(self._matrix, points).astype(int).clip(0, (width - 1, height - 1)).T
        return np.asarray((self._pixels[y, x] + 1.0) / self._paper)

    def corrections(self, marks: list[Mark]) -> tuple[list[Mark], int]:
        """Return the red marks, or else the green, and their channel; none if no other ink is."""
        marks = [mark for mark in marks if not mark.is_on_print and mark.size > 1.2]
        colours = [self._at(mark.points) for mark in marks]
        for channel in (_RED, _GREEN):
            tinted, other_area = [], 0.0
            for mark, seen in zip(marks, colours, strict=True):
                own, others = seen[:, channel], np.delete(seen, channel, 1).max(1)
                share = float((own > _TINT * others).mean())
                if share > 0.1 and share * mark.area > 0.4:
                    tinted.append(mark)
                # The pale rim of a red stroke is no other ink; the dark of a blue one is.
                other = float(((own < others * 1.03) & (own < 0.92)).mean())
                other_area += mark.area * other if other > 0.15 else 0.0
            if tinted and other_area > 2:
                return tinted, channel
        return [], _RED

    def highlighted(self, area: Rectangle) -> list[Mark]:
        """Return the yellow in an area, if there is some. In grey, it looks like paper."""
        left, top, width, height = area
        points = np.mgrid[left : left + width, top : top + height].reshape(2, -1).T
        seen = self._at(points)
        blues = seen[:, _BLUE] / seen[:, :_BLUE].min(1)
        yellow = points[(blues < _YELLOW * np.median(blues)) & (seen[:, _RED] > 0.5)]
        return [Mark(yellow)] if len(yellow) >= _LEAST_YELLOW else []


def without(channel: int, picture: Image.Image) -> Image.Image:
    """Return that channel, in which its ink is pale, with the rest of that ink taken off."""
    others = list(picture.split())
    own = others.pop(channel)
    return ImageChops.add(own, ImageChops.subtract(own, ImageChops.lighter(*others)))
