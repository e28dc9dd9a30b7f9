"""Simulated students: what they answer, and how they write it on their answer sheet."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from random import Random

import numpy as np
from PIL import Image

from pignon.handwriting.pile import (
    SCALE,
    SLIPS,
    AnswerSpace,
    ListedBox,
    answer_spaces,
    in_cells,
    in_strip,
    number_text,
    printed_page,
)
from pignon_grader.record import option_letter
from tools.handwriting.glyphs import Glyph, Hand, Trace
from tools.handwriting.scanners import IN_GREY, SCANNERS, Scanner, captured, fed
from tools.handwriting.writing import Pen, Writer, line, strike

RIGHT, BLANK, MENDED = 0.65, 0.05, 0.06  # Shares of all answers.

Truth = dict[str, dict[str, str]]  # What was written, by code and label.


def scanned_pages(
    folder: Path, hands: Sequence[Hand], truth: Truth, seed: int = 0, *, in_grey: bool = False
) -> Iterator[Image.Image]:
    """Yield each page, filled and scanned at 150 to 250 dpi. Its answers are added to `truth`."""
    random = Random(seed)
    for place, (code, pages) in enumerate(groupby(answer_spaces(folder), lambda page: page[0])):
        student = SimulatedStudent(hands[place % len(hands)], random)
        for _, number, spaces in pages:
            traces: list[Trace] = []
            for space in spaces:
                luck = random.random()
                answer = right_answer if luck < RIGHT else wrong_answer
                text = "" if luck > 1 - BLANK else answer(space, random)
                is_mended = text and random.random() < MENDED
                first_try = wrong_answer(space, random) if is_mended else ""
                traces += student.write(text, space.boxes, first_try=first_try)
                traces += student.work(text, space.boxes) if text else []
                truth.setdefault(code, {})[space.question.label] = as_read(text, space)
            scanner = random.choice(IN_GREY if in_grey else student.scanners())
            paper = fed(student.inked(printed_page(folder, number), traces, SCALE), scanner, random)
            dots = 250 if scanner == "photo" else random.choice([150, 200, 200, 250])
            yield captured(paper, scanner, dots / 25.4 / SCALE, random)


def as_read(text: str, space: AnswerSpace) -> str:
    """Return what should be read: for a ticked part, its reference and not its letter."""
    parts = space.boxes[0].get("parts")
    return parts[ord(text) - ord("A")] if parts and text else text


def right_answer(space: AnswerSpace, random: Random) -> str:
    """Return a number such as `-12,5` or `1,25e-4`, or letters."""
    if space.role == "number" and space.question.tolerance.margin(100) >= 0.5:
        return space.answer(random.choice([3, 3, 4]))
    return space.answer(5)


def wrong_answer(space: AnswerSpace, random: Random) -> str:
    """Return a wrong answer. Half are one stroke from right, which is the reader's hardest test."""
    right = right_answer(space, random)
    if space.role == "choice":
        letters = map(option_letter, range(len(space.boxes[0]["cells"])))
        return random.choice([letter for letter in letters if letter != right])
    if space.role == "free":
        return right
    key, slip = space.variant.values[space.question.symbol] or 1, random.random()
    if slip < 0.3:
        return number_text(key * 10.0 ** random.choice([-3, -2, -1, 1, 2, 3]), 4)
    if slip < 0.35:
        return number_text(-key, 4)
    if slip < 0.5:
        at = random.choice([at for at, each in enumerate(right) if each.isdigit()][:2])
        return right[:at] + random.choice("123456789".replace(right[at], "")) + right[at + 1 :]
    return number_text(key * random.choice([*SLIPS, random.uniform(1.1, 3)]), 4)


class SimulatedStudent:
    """One hand and one pen. `untidy` is the chance of a writer who leaves the cells."""

    def __init__(self, hand: Hand, random: Random, untidy: float = 0.15) -> None:
        self.random = random
        self.writer = Writer.with_habits(hand, random, untidy=random.random() < untidy)
        self.pen = Pen.any(random, pencils=0.1)
        self.squeezes = random.random() < 0.15
        self.point = random.choice(",,,,.")

    def write(self, text: str, boxes: Sequence[ListedBox], *, first_try: str = "") -> list[Trace]:
        """Return the answer in its boxes; or in the spare, after a struck out `first_try`."""
        if not first_try or not any(box["spare"] for box in boxes):
            glyphs = self._filled(text, [box for box in boxes if not box["spare"]])
            return [stroke for glyph in glyphs for stroke in glyph]
        glyphs = self._filled(first_try, [box for box in boxes if not box["spare"]])
        if boxes[0]["role"] == "choice":
            crossed = boxes[0]["cells"][ord(first_try[0]) - ord("A")]
            cells = [cell for cell in boxes[0]["cells"] if cell[1] == crossed[1]]
            (left, top, _, height), (last, _, width, _) = cells[0], cells[-1]
            ends = np.array([(left - 2, top + height / 2), (last + width + 3, top + height / 2)])
            glyphs.append([line(ends[0], ends[1], 0.3, self.random)])
        else:
            glyphs.append(strike(glyphs, self.random))
        glyphs += self._filled(text, [box for box in boxes if box["spare"]])
        return [stroke for glyph in glyphs for stroke in glyph]

    def work(self, result: str, boxes: Sequence[ListedBox]) -> list[Trace]:
        """Return a working in the strip, if there is one. One in four spills over its edges."""
        if not in_strip(result, boxes):
            return []
        spills = self.random.random() < 0.25
        shift = (self.random.uniform(-6, 0), self.random.uniform(-3.5, 3.5)) if spills else (0, 0)
        cells = in_strip(result, boxes, shift)
        return [stroke for each in cells for stroke in self.writer.write(*each)]

    def _filled(self, text: str, boxes: Sequence[ListedBox]) -> list[Glyph]:
        cells, writer = boxes[0]["cells"], self.writer
        if boxes[0]["role"] == "choice":
            return [writer.cross(cell) for _, cell in in_cells(text, boxes)]
        if boxes[0]["role"] == "free":
            return [writer.write(character, cell) for character, cell in in_cells(text, boxes)]
        digits, _, power = text.replace(",", self.point).partition("e")
        glyphs = writer.fill(digits, cells, squeeze=self.squeezes)
        return glyphs + writer.fill(power, boxes[1]["cells"])

    def scanners(self) -> tuple[Scanner, ...]:
        """Return those that keep this pen: black and white wipes out a pale pencil."""
        return SCANNERS if self.pen.darkness > 0.6 else IN_GREY

    def inked(self, paper: Image.Image, strokes: list[Trace], scale: float) -> Image.Image:
        """Return grey paper, at `scale` pixels a mm, with the strokes on it."""
        numbers = np.random.default_rng(self.random.getrandbits(32))
        grain = numbers.standard_normal((min(paper.height, 200), paper.width), np.float32)
        ink = self.pen.ink(strokes, np.resize(grain, paper.size[::-1]), scale, self.random)
        return Image.fromarray((np.asarray(paper) * (1 - ink)).astype(np.uint8))
