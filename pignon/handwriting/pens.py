"""Puts pen paths on paper."""

from collections.abc import Iterable
from dataclasses import dataclass
from random import Random

import numpy as np
from PIL import Image, ImageDraw

from pignon.handwriting.hands import Stroke
from pignon.scanning.strips import Floats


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

    def ink(self, strokes: Iterable[Stroke], noise: Floats, scale: float, random: Random) -> Floats:
        """Darkness on a page shaped like `noise`, which is standard normal, at `scale` px a mm."""
        layer = Image.new("L", noise.shape[::-1])
        draw = ImageDraw.Draw(layer)
        width = max(round(self.width * scale), 1)
        for stroke in strokes:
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
