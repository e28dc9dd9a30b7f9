"""Simulates what a copier or a phone makes of a sheet of paper."""

import io
from random import Random
from typing import Literal

import numpy as np
from PIL import Image, ImageFilter

from pignon.scanning.straightening import fitted

Scanner = Literal["grey", "bilevel", "photo"]
SCANNERS: tuple[Scanner, ...] = ("grey", "bilevel", "photo")
IN_GREY: tuple[Scanner, ...] = ("grey", "photo")


def fed(paper: Image.Image, scanner: Scanner, random: Random) -> Image.Image:
    """Return the page as it lies under the lens: shrunk, askew, maybe upside down."""
    size = np.array(paper.size, float)
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * size
    angle = np.radians(random.uniform(-2, 2) + random.choice([0, 0, 180]))
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    zoom = random.uniform(0.82, 0.9) if scanner == "photo" else random.choice([1, 0.97, 0.94])
    seen = (corners - size / 2) @ turn * zoom + size / 2
    if scanner == "photo":
        seen += [[random.uniform(-0.035, 0.035) * size[0] for _ in "xy"] for _ in corners]
    terms = fitted(seen, corners).ravel()[:8].tolist()
    how = (Image.Transform.PERSPECTIVE, terms, Image.Resampling.BILINEAR)
    return paper.transform(paper.size, *how, fillcolor=90 if scanner == "photo" else 250)


def captured(paper: Image.Image, scanner: Scanner, zoom: float, random: Random) -> Image.Image:
    """Return the page resized by `zoom`, with the scanner's blur, grain, dust and compression."""
    size = (round(paper.width * zoom), round(paper.height * zoom))
    blur = random.uniform(0.6, 1.1) if scanner == "photo" else random.uniform(0.3, 0.6)
    image = paper.resize(size, Image.Resampling.BILINEAR).filter(ImageFilter.GaussianBlur(blur))
    numbers = np.random.default_rng(random.getrandbits(32))
    grey = np.asarray(image) * np.float32(random.uniform(0.9, 1))
    grey += numbers.standard_normal(grey.shape, np.float32) * random.uniform(1, 5)
    dust = numbers.poisson(grey.size * 3e-5)
    grey[numbers.integers(size[1], size=dust), numbers.integers(size[0], size=dust)] = 60
    if scanner == "bilevel":
        return Image.fromarray(grey > random.uniform(150, 195))
    if scanner == "photo":
        # The shadow of the hand that holds the phone.
        x, y = np.arange(size[0], dtype=np.float32), np.arange(size[1], dtype=np.float32)[:, None]
        angle, softness = random.uniform(0, 6.3), random.uniform(30, 200)
        past = (x - size[0] / 2) * float(np.cos(angle)) + (y - size[1] / 2) * float(np.sin(angle))
        grey *= 0.72 + 0.2 * np.tanh(past / softness)
    image = Image.fromarray(grey.clip(0, 255).astype(np.uint8))
    image.save(stream := io.BytesIO(), "JPEG", quality=random.randint(50, 85))
    return Image.open(stream)
