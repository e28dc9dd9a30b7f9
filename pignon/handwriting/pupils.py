"""Simulated students: what they answer, and how they write it on their answer sheet."""

from collections.abc import Sequence
from random import Random
from typing import Any

import numpy as np
from PIL import Image

from pignon.handwriting.hands import Glyph, Hand, Stroke
from pignon.handwriting.pens import Pen
from pignon.handwriting.rows import Writer, line, strike
from pignon_grader.record import Question, Variant, option_letter
from pignon_grader.record.questions import right_letters

Entry = dict[str, Any]  # A box, as `answer-sheets.json` gives it.

_FACTORS = (2, 0.5, 6.283, 0.1592, 60, 3.1416, 1.2, 0.8)


def right_answer(question: Question, variant: Variant, random: Random) -> str:
    """A number such as `-12,5` or `1,25e-4`, or letters. Frames are left to `Pupil.write`."""
    if question.kind in ("choice", "multiple"):
        return right_letters(question, variant)
    if question.kind != "number":
        return "x=2"
    figures = 5 if question.tolerance.margin(100) < 0.5 else random.choice([3, 3, 4])
    return number_text(variant.values[question.symbol], figures)


def wrong_answer(question: Question, variant: Variant, random: Random) -> str:
    """Most of these are one stroke from the right answer, which is the reader's hardest test."""
    right = right_answer(question, variant, random)
    if question.kind in ("choice", "multiple"):
        letters = map(option_letter, range(len(variant.choices[question.symbol].order)))
        return random.choice([letter for letter in letters if letter != right])
    if question.kind != "number":
        return right
    key, slip = variant.values[question.symbol] or 1, random.random()
    if slip < 0.3:
        return number_text(key * 10.0 ** random.choice([-3, -2, -1, 1, 2, 3]), 4)
    if slip < 0.35:
        return number_text(-key, 4)
    if slip < 0.5:
        at = random.choice([at for at, each in enumerate(right) if each.isdigit()][:2])
        return right[:at] + random.choice("123456789".replace(right[at], "")) + right[at + 1 :]
    return number_text(key * random.choice([*_FACTORS, random.uniform(1.1, 3)]), 4)


def number_text(value: float, figures: int) -> str:
    """
    >>> number_text(1450.2, 3), number_text(-0.012345, 3), number_text(2.5e-7, 3)
    ('1450', '-0,0123', '2,5e-7')
    """
    if value and not 0.01 <= abs(value) < 1e6:
        digits, power = f"{value:.{figures - 1}e}".split("e")
        return f"{number_text(float(digits), figures)}e{int(power)}"
    return f"{value:.{max(figures, len(str(abs(round(value)))))}g}".replace(".", ",")


class Pupil:
    """One hand and one pen. `untidy` is the chance of a writer who leaves the cells."""

    def __init__(self, hand: Hand, random: Random, untidy: float = 0.15) -> None:
        self.random = random
        self.writer = Writer.with_habits(hand, random, untidy=random.random() < untidy)
        self.pen = Pen.any(random, pencils=0.1)
        self.squeezes = random.random() < 0.15
        self.point = random.choice(",,,,.")

    def write(self, text: str, boxes: Sequence[Entry], *, first_try: str = "") -> list[Stroke]:
        """The answer in its boxes; in the spare, after a `first_try` that is struck out."""
        if not first_try or not any(box["spare"] for box in boxes):
            glyphs = self._filled(text, [box for box in boxes if not box["spare"]])
            return [stroke for glyph in glyphs for stroke in glyph]
        glyphs = self._filled(first_try, [box for box in boxes if not box["spare"]])
        if boxes[0]["role"] == "choice":
            (left, top, _, height), (last, _, width, _) = (
                boxes[0]["cells"][0],
                boxes[0]["cells"][-1],
            )
            ends = np.array([(left - 2, top + height / 2), (last + width + 3, top + height / 2)])
            glyphs.append([line(ends[0], ends[1], 0.3, self.random)])
        else:
            glyphs.append(strike(glyphs, self.random))
        glyphs += self._filled(text, [box for box in boxes if box["spare"]])
        return [stroke for glyph in glyphs for stroke in glyph]

    def _filled(self, text: str, boxes: Sequence[Entry]) -> list[Glyph]:
        cells, writer = boxes[0]["cells"], self.writer
        if boxes[0]["role"] == "choice":
            return [writer.cross(cells[ord(letter) - ord("A")]) for letter in text]
        if boxes[0]["role"] == "free":
            left, top, _, _ = cells[0]
            return writer.fill(text, [(left + 4 + 5 * at, top, 5, 9) for at in range(len(text))])
        digits, _, power = text.replace(",", self.point).partition("e")
        return writer.fill(digits, cells, squeeze=self.squeezes) + writer.fill(
            power, boxes[1]["cells"]
        )

    def inked(self, paper: Image.Image, strokes: list[Stroke], scale: float) -> Image.Image:
        """Grey paper, at `scale` pixels a mm, with the strokes on it."""
        numbers = np.random.default_rng(self.random.getrandbits(32))
        grain = numbers.standard_normal((min(paper.height, 200), paper.width), np.float32)
        ink = self.pen.ink(strokes, np.resize(grain, paper.size[::-1]), scale, self.random)
        return Image.fromarray((np.asarray(paper) * (1 - ink)).astype(np.uint8))
