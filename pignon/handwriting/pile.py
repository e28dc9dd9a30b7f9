"""Fills an exam's answer sheets as a simulated class would, and passes them through copiers.

Usage: python -m pignon.handwriting.pile DIR
It writes DIR/simulated-pile.pdf, the same at every run.
"""

import json
import sys
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from random import Random

from PIL import Image

from pignon.handwriting.hands import UNSEEN_WRITERS, Hand, Stroke, load_hands
from pignon.handwriting.machines import MACHINES, Machine, captured, fed
from pignon.handwriting.pens import Pen
from pignon.handwriting.pupils import Pupil, right_answer, wrong_answer
from pignon.pdfium import opened, page_picture
from pignon_grader.record.record_file import load_record

SCALE = 10  # Pixels a mm on the simulated paper.
RIGHT, BLANK, MENDED = 0.65, 0.05, 0.06  # Shares of all answers.

Truth = dict[str, dict[str, str]]  # What was written, by code and label.


def unseen_hands() -> list[Hand]:
    hands = load_hands()
    return [hands[name] for name in UNSEEN_WRITERS]


def machines_for(pen: Pen) -> tuple[Machine, ...]:
    """A copier set to black and white wipes out a pale pencil, which nobody could then read."""
    return MACHINES if pen.darkness > 0.6 else ("grey", "photo")


def printed_page(folder: Path, number: int) -> Image.Image:
    with opened(folder / "answer-sheets.pdf") as document:
        return page_picture(document, number - 1, 210 * SCALE).convert("L")


def scanned_pages(
    folder: Path, hands: Sequence[Hand], truth: Truth, seed: int = 0
) -> Iterator[Image.Image]:
    """Each page, filled and scanned at 150 to 250 dpi. What is written is added to `truth`."""
    record, random = load_record(folder), Random(seed)
    printed = json.loads((folder / "answer-sheets.json").read_bytes())["copies"]
    for place, copy in enumerate(record.copies):
        pupil = Pupil(hands[place % len(hands)], random)
        asked = {
            question.label: (question, exercise.variants[number])
            for exercise, number in zip(record.exercises, copy.variants, strict=True)
            for question in exercise.questions
        }
        for page, boxes in groupby(printed[copy.code], lambda box: box["page"]):
            strokes: list[Stroke] = []
            for label, own in groupby(boxes, lambda box: box["label"]):
                luck = random.random()
                answer = right_answer if luck < RIGHT else wrong_answer
                text = "" if luck > 1 - BLANK else answer(*asked[label], random)
                first_try = (
                    text and random.random() < MENDED and wrong_answer(*asked[label], random)
                )
                strokes += pupil.write(text, list(own), first_try=first_try or "")
                truth.setdefault(copy.code, {})[label] = text
            machine = random.choice(machines_for(pupil.pen))
            paper = fed(pupil.inked(printed_page(folder, page), strokes, SCALE), machine, random)
            dots = 250 if machine == "photo" else random.choice([150, 200, 200, 250])
            yield captured(paper, machine, dots / 25.4 / SCALE, random)


def save_pdf(pages: Sequence[Image.Image], path: Path) -> None:
    # With no date in it, a file made again is known as the same one.
    pages[0].save(
        path,
        save_all=True,
        append_images=pages[1:],
        resolution=200,
        creationDate=None,
        modDate=None,
    )


if __name__ == "__main__":
    exam = Path(sys.argv[1])
    save_pdf(list(scanned_pages(exam, unseen_hands(), {})), exam / "simulated-pile.pdf")
    print(f"Wrote {exam / 'simulated-pile.pdf'}")
