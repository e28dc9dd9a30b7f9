"""Makes the rows that train the reader: filled by a student, and spoilt by a copier."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from random import Random

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter

from pignon.handwriting.pile import drawn_forms
from pignon.scanning import strips
from pignon.scanning.strips import ALPHABET, STRUCK, UNREADABLE, Floats
from tools.handwriting.glyphs import Glyph, Hand, Trace, moved, points_of
from tools.handwriting.writing import Cell, Pen, Writer, strike

CELLS = 6  # The network slides along a row, so short rows teach it as well as long ones.
FINE = 3  # A strip is drawn this many times larger than the network sees it.
SCALE = 10.0  # Pixels a mm while drawing.
SIZE = (strips.strip_width(CELLS) * FINE, strips.HEIGHT * FINE)
ROW = [
    (strips.LEFT * FINE / SCALE + 6.0 * index, strips.TOP * FINE / SCALE, 6.0, 9.0)
    for index in range(CELLS)
]
DIGITS = "01234567891179"
UNITS = "mm m N Nm N.m kW W tr m/s rad MPa % ° h kN s".split()  # noqa: SIM905


def training_rows(
    sources: Sequence[Sequence[Hand]], count: int, seed: int
) -> Iterator[tuple[NDArray[np.uint8], str]]:
    """Yield grey strips with their texts, in the hands of each source and in the drawn forms."""
    random = Random(seed)
    drawn: list[Hand] = [drawn_forms()]
    shares = [4] * len(sources) + [2.5]
    lenders = {
        character: [hand for source in sources for hand in source if character in hand] or drawn
        for character in "0123456789,.-"
    }
    noise = np.random.default_rng(seed).standard_normal((1000, 1500), np.float32)

    def some_noise() -> Floats:
        x, y = random.randrange(1500 - SIZE[0]), random.randrange(1000 - SIZE[1])
        return noise[y : y + SIZE[1], x : x + SIZE[0]]

    for _ in range(count):
        hand = {}
        for character, others in lenders.items():
            source = random.choices([*sources, drawn], shares)[0]
            hand[character] = (
                random.choice(source).get(character) or random.choice(others)[character]
            )
        writer = Writer.with_habits(hand, random, untidy=random.random() < 0.4)
        writer.variety = random.uniform(0.3, 1.4)
        glyphs, text = _written(writer, random)
        pen = Pen.any(random)
        strokes = [stroke for glyph in glyphs + _neighbours(writer, random) for stroke in glyph]
        paper = 1 - pen.ink(strokes, some_noise(), SCALE, random)
        if random.random() < 0.94:  # The others are written in a margin.
            paper *= _printed(random)
        if random.random() < 0.06:
            # What was rubbed out, or shows through from the back.
            ghost = Pen(0.7, pen.darkness * random.uniform(0.05, 0.2), 0.3)
            old = [stroke for glyph in writer.fill(_number(random), ROW) for stroke in glyph]
            paper *= 1 - ghost.ink(old, some_noise(), SCALE, random)
        yield _scanned(paper, pen, some_noise(), random), text


def _number(random: Random) -> str:
    digits = random.choices(DIGITS, k=random.choice([1, 2, 3, 4, 4, 5, 5, 5, 6, 6, 6]))
    if len(digits) > 1 and random.random() < 0.65:
        digits.insert(random.randrange(1, min(len(digits), 5)), random.choice(",,."))
    return random.choices(["", "-", "+"], [84, 14, 2])[0] + "".join(digits)


def _written(writer: Writer, random: Random) -> tuple[list[Glyph], str]:
    """Return a row's glyphs, and what the reader should say of them."""
    text, cells = _number(random), ROW
    habit = random.choices(
        ["plain", "empty", "skip", "unit", "sign", "fraction", "free", "struck", "mend", "over"],
        [47, 2, 6, 5, 4, 3, 6, 10, 5, 12],
    )[0]
    at = random.randrange(min(len(text), CELLS - 1))
    if habit == "empty":
        text = ""
    elif habit == "skip":
        text = text[:at] + " " * random.choice([1, 1, 2]) + text[at:]
    elif habit == "unit":
        text = text[: at + 1] + random.choice(["", "", " "]) + random.choice(UNITS)
    elif habit == "sign":
        others = [character for character in drawn_forms() if character not in ALPHABET + "."]
        text = (
            text[:at]
            + "".join(random.choices([*others, *"xxeE"], k=random.randint(1, 2)))
            + text[at:]
        )
    elif habit == "fraction":
        text = "/".join("".join(random.choices(DIGITS, k=random.randint(1, 3))) for _ in "ab")
    if habit == "free" or (habit in ("unit", "fraction") and random.random() < 0.3):
        # Written as on a plain line, with no regard for the cells.
        pitch, start = random.uniform(3.8, 7.5), ROW[0][0] + random.uniform(-0.5, 3)
        cells = [(start + pitch * index, ROW[0][1], pitch, 9.0) for index in range(int(33 / pitch))]
        writer.wander = min(writer.wander, 0.05)
    glyphs = writer.fill(text, cells, squeeze=random.random() < 0.3)
    said = [
        character if character in ALPHABET + " " else UNREADABLE
        for character in text[: len(glyphs)].replace(".", ",")
    ]
    if habit == "struck":
        glyphs.append(strike(glyphs, random, reach=random.choice([0, 0, random.uniform(0, 30)])))
        said = [STRUCK]
    elif habit == "mend" and said[at].isdigit():
        first = random.choice([at, 0])
        glyphs.append(strike(glyphs[first : at + 1], random))
        said[first : at + 1] = STRUCK
    elif habit == "over" and said[at].isdigit():
        # Going over the same digit again changes nothing; another digit makes it unreadable.
        if random.random() < 0.2:
            glyphs.append([_shifted(trace, random.gauss(0, 0.2)) for trace in glyphs[at]])
        else:
            x = float(points_of(glyphs[at])[:, 0].mean())
            cell: Cell = (x - 3, *ROW[0][1:])
            over = writer.write(random.choice(DIGITS.replace(said[at], "")), cell)
            glyphs.append(over)
            for _ in range(random.choice([0, 0, 1, 2])):
                glyphs.append([_shifted(trace, random.gauss(0, 0.15)) for trace in over])
            said[at] = UNREADABLE
    return glyphs, re.sub(r"\?[?,/]*\?", "?", "".join(said).replace(" ", ""))


def _shifted(trace: Trace, shift: float) -> Trace:
    return moved(trace, lambda points: points + shift)


def _neighbours(writer: Writer, random: Random) -> list[Glyph]:
    """Return the tails of what is written in the rows above and below."""
    glyphs = []
    for side in (-1, 1):
        if random.random() < 0.15:
            pitch = side * random.uniform(12, 14)
            glyphs += writer.fill(_number(random), [(x, y + pitch, 6, 9) for x, y, _, _ in ROW])
    return glyphs


def _printed(random: Random) -> Floats:
    """Return the row's frame as printers give it, a little out of place: 1 is white."""
    page = Image.new("L", SIZE, 255)
    draw = ImageDraw.Draw(page)
    off = random.choice([1, 1, 1, 3])
    left, top = (ROW[0][axis] * SCALE + random.gauss(0, off) for axis in (0, 1))
    step, height, tilt = 6 * SCALE + random.gauss(0, 0.2), 9 * SCALE, random.gauss(0, off)
    grey, width, dotted = random.randint(110, 230), random.randint(1, 3), random.random() < 0.15
    # On a skewed page, a thin line fades in and out as it crosses the scanner's pixels.
    fading, wave = random.choice([0, 30, 70]), random.uniform(3, 25)
    for index in range(1, CELLS):
        x = left + index * step
        if dotted:
            for y in np.arange(top + random.random() * 4, top + height, 2 + grey / 60):
                draw.rectangle((x - 1, y, x, y + 1), 60)
        else:
            phase = random.uniform(0, 6.3)
            for y in range(0, round(height), 5):
                level = min(round(grey + fading * math.sin(y / wave + phase)), 255)
                draw.line((x, top + y, x, top + y + 5), level, width)
    grey, width, right = random.randint(0, 130), random.randint(2, 4), left + CELLS * step
    for shift in (0, random.uniform(-160, -118), random.uniform(118, 160)):
        y = top + shift
        corners = [(left, y), (right, y + tilt), (right, y + height + tilt), (left, y + height)]
        draw.line([*corners, corners[0]], grey, width)
    if random.random() < 0.7:
        # The edge of what is printed beside the row.
        x, y = right + random.uniform(12, 22), top + random.uniform(30, 60)
        draw.line([(x, y), (x + 14, y + 16), (x + 7, y + 8), (x, y + 16), (x + 14, y)], 30, 2)
    if random.random() < 0.3:
        x, y = left - random.uniform(26, 36), top + random.uniform(40, 70)
        draw.ellipse((x - 14, y, x, y + 22), outline=30, width=3)
    for _ in range(random.choice([0, 0, 0, 2, 6, 20])):
        x, y = random.uniform(0, SIZE[0]), random.uniform(0, SIZE[1])
        speck = random.choice([0, 0, 1, 1, 2])
        draw.ellipse((x, y, x + speck, y + max(speck, 1)), random.randint(0, 150))
    return np.asarray(page, np.float32) / np.float32(255)


def _scanned(paper: Floats, pen: Pen, noise: Floats, random: Random) -> NDArray[np.uint8]:
    page = Image.fromarray((paper * 255).astype(np.uint8))
    dots = random.choice([150, 150, 200, 200, 200, 254, 254]) / 254
    page = page.resize((round(SIZE[0] * dots), round(SIZE[1] * dots)), Image.Resampling.BILINEAR)
    bilevel = random.random() < 0.35
    blur = random.uniform(0, 0.9 if bilevel else 2.2) * dots
    if blur > 0.3:
        page = page.filter(ImageFilter.GaussianBlur(blur))
    grey = np.asarray(page) + noise[: page.height, : page.width] * random.uniform(0, 9)
    if bilevel and random.random() < 0.12:
        page = Image.fromarray(grey.clip(0, 255).astype(np.uint8)).convert("1").convert("L")
    elif bilevel:
        # A threshold that leaves the writing there, though maybe in pieces.
        faintest = 255 * (1 - pen.darkness * min(0.75, pen.width * 2.2 * dots))
        threshold = min(max(random.uniform(120, 205), faintest), 225)
        page = Image.fromarray((grey > threshold).astype(np.uint8) * 255)
        page = page.filter(ImageFilter.BoxBlur(random.uniform(0, 0.8)))
    else:
        light = np.linspace(1, random.choice([1, 1, random.uniform(0.88, 1.1)]), page.width)
        grey *= (light * random.uniform(0.55, 1)).astype(np.float32)
        page = Image.fromarray(grey.clip(0, 255).astype(np.uint8))
        if random.random() < 0.5:
            page.save(buffer := io.BytesIO(), "JPEG", quality=random.randint(25, 85))
            page = Image.open(buffer)
    size = (SIZE[0] // FINE, SIZE[1] // FINE)
    return np.asarray(
        page.resize(size, random.choice([Image.Resampling.BOX, Image.Resampling.BILINEAR]))
    )
