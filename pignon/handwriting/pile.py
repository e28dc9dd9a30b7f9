"""Makes a pile of filled answer sheets for an exam, from the pen paths of `forms.toml`.

Usage: python -m pignon.handwriting.pile DIR
It writes DIR/simulated-pile.pdf, the same at every run.

A form is in digit heights, and what is on paper is in mm from its top left corner; y is downwards.
"""

import json
import sys
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from pignon.pdfium import opened, page_picture
from pignon_grader.record import Question, Variant, option_letter, right_letters
from pignon_grader.record.kinds import PartKind, questions_of_kind
from pignon_grader.record.record_file import load_record

Stroke = NDArray[np.float64]
ListedBox = dict[str, Any]  # As `answer-sheets.json` gives it.

SCALE = 10  # Pixels a mm on the simulated paper.
SLIPS = (2, 0.5, 6.283, 0.1592, 60, 3.1416, 1.2, 0.8)  # What a wrong number is out by.


class AnswerSpace(NamedTuple):
    """One question of one copy, and its boxes on the answer sheet."""

    question: Question
    variant: Variant
    boxes: list[ListedBox]
    part: str = ""  # The right one, if it is chosen from a table.

    @property
    def role(self) -> str:
        return str(self.boxes[0]["role"])

    def answer(self, figures: int, factor: float = 1) -> str:
        """Return the right letters, or the key times `factor`. A frame only gets a scribble."""
        if self.boxes[0].get("parts"):
            return option_letter(self.boxes[0]["parts"].index(self.part))
        if self.role == "choice":
            return right_letters(self.question, self.variant)
        if self.role == "free":
            return "x=2"
        return number_text(factor * self.variant.values[self.question.symbol], figures)


def filled_pages(folder: Path) -> Iterator[Image.Image]:
    """Yield each page of the answer sheets, filled in with about one wrong number in four."""
    random = Random(0)
    for _, number, spaces in answer_spaces(folder):
        page = printed_page(folder, number)
        draw, grey, width = ImageDraw.Draw(page), random.randint(20, 110), random.randint(3, 5)
        for space in spaces:
            factor = random.choice(SLIPS) if random.random() < 0.25 else 1
            text = space.answer(4, factor)
            for character, cell in in_cells(text, space.boxes) + in_strip(text, space.boxes):
                for stroke in _written(character, cell, random):
                    draw.line((stroke * SCALE).ravel().tolist(), grey, width, "curve")
        yield page.rotate(random.uniform(-1, 1), Image.Resampling.BILINEAR, fillcolor=255)


def answer_spaces(folder: Path) -> Iterator[tuple[str, int, list[AnswerSpace]]]:
    """Yield each page of `answer-sheets.pdf`: its copy's code, its number and its questions."""
    record = load_record(folder)
    printed = json.loads((folder / "answer-sheets.json").read_bytes())["copies"]
    for copy in record.copies:
        asked = {
            question.label: (question, exercise.variants[number])
            for exercise, number in zip(record.exercises, copy.variants, strict=True)
            for question in exercise.questions
        }
        parts = {
            question.label: PartKind(question).keys(exercise, asked[question.label][1], "en")[0]
            for exercise in record.exercises
            for question in questions_of_kind(exercise, PartKind)
        }
        for page, boxes in groupby(printed[copy.code], lambda box: box["page"]):
            by_label = groupby(boxes, lambda box: box["label"])
            spaces = [AnswerSpace(*asked[k], list(own), parts.get(k, "")) for k, own in by_label]
            yield copy.code, page, spaces


def printed_page(folder: Path, number: int) -> Image.Image:
    with opened(folder / "answer-sheets.pdf") as document:
        return page_picture(document, number - 1, 210 * SCALE).convert("L")


def in_cells(text: str, boxes: Sequence[ListedBox]) -> list[tuple[str, Sequence[float]]]:
    """Return each character to write, with its cell: x, y, width and height."""
    cells = boxes[0]["cells"]
    if boxes[0]["role"] == "choice":
        return [("X", cells[ord(letter) - ord("A")]) for letter in text]
    if boxes[0]["role"] == "free":
        left, top, _, _ = cells[0]
        return [(character, (left + 4 + 5 * at, top, 5, 9)) for at, character in enumerate(text)]
    digits, _, power = text.partition("e")
    return [*zip(digits, cells, strict=False), *zip(power, boxes[1]["cells"], strict=False)]


def in_strip(
    result: str, boxes: Sequence[ListedBox], shift: tuple[float, float] = (0, 0)
) -> list[tuple[str, Sequence[float]]]:
    """Return a made-up working with this result, `shift` mm off its strip; none with no strip."""
    strips = [box["cells"][0] for box in boxes if box["role"] == "working"]
    return [
        (
            character,
            (left + 3 + shift[0] + 4 * at, top + 0.5 + shift[1] + line * height / 2, 4, 6.5),
        )
        for left, top, _, height in strips
        for line, text in enumerate(("x = 2πa/m", f"x = {result}"))
        for at, character in enumerate(text)
        if character != " "
    ]


def _written(character: str, cell: Sequence[float], random: Random) -> list[Stroke]:
    x, y, width, height = cell
    form = random.choice(drawn_forms()[character])
    points = np.vstack(form)
    middle = (points.min(0) + points.max(0)) / 2
    centre = np.array([x + width / 2, y + height * (0.8 if character == "," else 0.5)])
    centre += [random.gauss(0, 0.25), random.gauss(0, 0.25)]
    size = height * random.uniform(0.52, 0.66)
    slanted = np.array([[0.9, 0], [random.gauss(-0.05, 0.07), 1]]) * size
    return [(stroke - middle) @ slanted + centre for stroke in form]


@cache
def drawn_forms() -> dict[str, list[list[Stroke]]]:
    """Return the forms of each digit, sign and letter."""
    forms = tomllib.loads(Path(__file__).with_name("forms.toml").read_text("utf-8"))
    hand = {
        character: [[_rounded(stroke) for stroke in form.split(";")] for form in listed]
        for character, listed in forms.items()
    }
    dot, dash = _rounded("0,0 0.3,0.2 0,0.4"), _rounded("0,0 3,0 6,0")
    return hand | {".": [[dot]], "-": [[dash]]}


def _rounded(points: str) -> Stroke:
    """Return the curve that comes of cutting each corner twice."""
    path: Stroke = np.array([point.split(",") for point in points.split()], float) / 10
    for _ in range(2):
        cuts = np.stack([0.8 * path[:-1] + 0.2 * path[1:], 0.2 * path[:-1] + 0.8 * path[1:]], 1)
        path = np.vstack([path[:1], cuts.reshape(-1, 2), path[-1:]])
    return path


def number_text(value: float, figures: int) -> str:
    """Return a number as it goes in the cells.

    >>> number_text(1450.2, 3), number_text(-0.012345, 3), number_text(2.5e-7, 3)
    ('1450', '-0,0123', '2,5e-7')
    """
    if value and not 0.01 <= abs(value) < 1e6:
        digits, power = f"{value:.{figures - 1}e}".split("e")
        return f"{number_text(float(digits), figures)}e{int(power)}"
    return f"{value:.{max(figures, len(str(abs(round(value)))))}g}".replace(".", ",")


def save_pdf(pages: Sequence[Image.Image], path: Path) -> None:
    # With no date in it, a file made again is known as the same one.
    undated = {"creationDate": None, "modDate": None}
    pages[0].save(path, "PDF", save_all=True, append_images=pages[1:], resolution=200, **undated)


if __name__ == "__main__":
    exam = Path(sys.argv[1])
    save_pdf(list(filled_pages(exam)), exam / "simulated-pile.pdf")
    print(f"Wrote {exam / 'simulated-pile.pdf'}")
