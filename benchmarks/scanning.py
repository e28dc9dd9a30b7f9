"""Measures scanning on printed sheets, filled in by writers whom the reader has never seen.

Usage: python -m benchmarks.scanning [--writers FILE.npz] [--times N] [--no-speed]
FILE.npz is laid out like pignon/handwriting/strokes.npz. --times multiplies every sample.
Exits 1 if a target is missed.
"""

import argparse
import json
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random

import numpy as np
from PIL import Image

import pignon
from benchmarks.speed import MOST_MEGABYTES, PIGNON, UNIT, megabytes, seconds
from pignon.answer_sheets.layout import PIXELS_A_MM, number_boxes
from pignon.handwriting import pile
from pignon.handwriting.hands import load_hands
from pignon.handwriting.machines import captured
from pignon.handwriting.pens import Pen
from pignon.handwriting.pupils import Pupil, right_answer, wrong_answer
from pignon.pdfium import opened
from pignon.scanning.frames import Frame
from pignon.scanning.lighting import evenly_lit
from pignon.scanning.numbers import read_number
from pignon.scanning.reading import SURE
from pignon_grader.marking import Marker

EXAM = Path(__file__).parents[1] / "examples/kinematics.toml"  # 15 questions, 2 of them frames.
WRONG_ROWS, HABIT_ROWS = 3000, 100  # 3,000 wrong answers are those of 10,000.
HABITS = ("tidy", "leaves the cells", "squeezed comma", "pencil", "skipped cell")
NO_NUMBERS = ("overwritten digit", "unit", "fraction")


def hands_of(path):
    """A writer who never wrote some character borrows it from the others of that file."""
    hands, pooled = list(load_hands(path).values()), {}
    for hand in hands:
        for character, glyphs in hand.items():
            pooled.setdefault(character, []).extend(glyphs)
    return [pooled | hand for hand in hands]


def earns_all(record, copy, texts):
    """The labels that these answers would get full points for."""
    return {
        label
        for exercise, number in zip(record.exercises, copy.variants, strict=True)
        for label, result in Marker(exercise, record.rules, record.lang)
        .mark(exercise.variants[number], texts)
        .items()
        if result.points == result.max_points
    }


def scan_class(folder, hands, seed, counts):
    """Prints, fills, scans and reads a class of 30."""
    options = {"copies": 30, "seed": str(seed), "engine": "typst", "answer_sheets": True}
    record, truth = pignon.make_exam(EXAM, out=folder, **options).record, {}
    pages = list(pile.scanned_pages(folder, hands, truth, seed))
    Random(seed).shuffle(pages)
    pile.save_pdf(pages, folder / "pile.pdf")
    scanned = pignon.scan_exam(folder, folder / "pile.pdf")
    counts.update(pages=len(pages), placed=sum(page.status == "placed" for page in scanned.pages))
    kinds = {q.label: q.kind for exercise in record.exercises for q in exercise.questions}
    for copy in record.copies:
        deserved = earns_all(record, copy, truth[copy.code])
        for label, answer in scanned.answers.get(copy.code, {}).items():
            written = truth[copy.code][label]
            counts["given"] += answer.state == "accepted" and label not in deserved
            counts["lost"] += answer.state == "blank" and bool(written)
            if kinds[label] in ("number", "choice"):  # Frames are marked by the teacher.
                counts.update(["answers", answer.state])
                counts["exact"] += answer.text == written
            if written and kinds[label] == "number":
                counts.update({"numbers": 1, "exact numbers": answer.text == written})
    return record


class Rows:
    """Fills and reads single rows of a printed sheet, which is far quicker than whole pages."""

    def __init__(self, folder, record, hands):
        boxes = json.loads((folder / "answer-sheets.json").read_bytes())["copies"]
        top = boxes[record.copies[0].code][0]["cells"][0][1] - 4
        area = (0, round(top * pile.SCALE), 114 * pile.SCALE, round((top + 18) * pile.SCALE))
        self.paper = pile.printed_page(folder, 1).crop(area)
        self.boxes = number_boxes("", 4, spare=False)
        self.entries = [{"role": b.role, "spare": False, "cells": b.cells} for b in self.boxes]
        self.hands, self.random = hands, Random(1)
        self.numbers = [
            (Marker(exercise, record.rules, record.lang), question, variant)
            for exercise in record.exercises
            for question in exercise.questions
            for variant in exercise.variants
            if question.kind == "number"
        ]

    def read(self, pupil, strokes):
        """The text, and whether the reader is sure of it."""
        machine = self.random.choice(pile.machines_for(pupil.pen))
        zoom = self.random.choice([150, 200, 250]) / 25.4 / pile.SCALE
        image = captured(pupil.inked(self.paper, strokes, pile.SCALE), machine, zoom, self.random)
        size = [round(side / pile.SCALE * PIXELS_A_MM) for side in self.paper.size]
        image = evenly_lit(image.convert("L").resize(size, Image.Resampling.BILINEAR), 5)
        read = read_number(image, *(Frame(box, np.zeros((2, 2)), 1) for box in self.boxes))
        return read.text, read.confidence >= SURE and not read.doubt

    def wrongly_given(self, count):
        """Out of so many wrong answers, those that are read, with confidence, as right."""
        given = 0
        for _ in range(count):
            marker, question, variant = self.random.choice(self.numbers)
            pupil = Pupil(self.random.choice(self.hands), self.random)
            written = wrong_answer(question, variant, self.random)
            text, is_sure = self.read(pupil, pupil.write(written, self.entries))
            if is_sure and text != written:
                was, now = (
                    marker.mark(variant, {question.label: each})[question.label].verdict
                    for each in (written, text)
                )
                if now == "correct" != was:
                    given += 1
                    print(f"  {written} was read as {text}, which is right", flush=True)
        return given

    def with_habit(self, habit):
        """Whether the row is read exactly, and whether the reader is sure."""
        random = self.random
        pupil = Pupil(random.choice(self.hands), random, untidy=habit == "leaves the cells")
        pupil.pen = Pen.any(random, pencils=habit == "pencil")
        pupil.squeezes = habit == "squeezed comma"
        text = ""
        while "e" in text or len(text) not in range(3, 7) or (pupil.squeezes and "," not in text):
            text = right_answer(*random.choice(self.numbers)[1:], random)
        written = {
            "skipped cell": f"{text[:2]} {text[2:]}",
            "unit": text + random.choice(["mm", "N", "kW", "tr"]),
            "fraction": f"{random.randint(1, 20)}/{random.randint(2, 99)}",
        }.get(habit, text)
        strokes = pupil.write(written, self.entries)
        if habit == "overwritten digit":
            other = random.choice("0123456789".replace(text[0], ""))
            strokes += pupil.writer.write(other, self.boxes[0].cells[0])
        read, is_sure = self.read(pupil, strokes)
        return read == text, is_sure


def speed(folder):
    """Units a page and peak memory, on a PDF of 300 pages. Duplicates are read in full too."""
    with opened() as large, opened(folder / "pile.pdf") as small:
        while len(large) < 300:
            large.import_pages(small)
        large.save(folder / "large.pdf")
    before, start = min(seconds(UNIT), seconds(UNIT)), time.perf_counter()
    peak = megabytes([*PIGNON, "scan", folder, folder / "large.pdf"], fresh=folder / "scans")
    taken = time.perf_counter() - start
    return taken / 300 / ((before + seconds(UNIT)) / 2), peak


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--writers", type=Path)
    parser.add_argument("--times", type=int, default=1)
    parser.add_argument("--no-speed", action="store_true")
    given = parser.parse_args()
    hands = hands_of(given.writers) if given.writers else pile.unseen_hands()
    counts, met = Counter(), []

    def report(name, value, target="", is_met=True):
        met.append(is_met)
        print(f"{name:42}{value:28}{target}{'' if is_met else '  MISSED'}", flush=True)

    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(given.times):
            record = scan_class(folder := Path(scratch) / str(seed), hands, seed, counts)
        is_met = counts["placed"] == counts["pages"]
        report("pages placed", f"{counts['placed']} of {counts['pages']}", "all", is_met)
        exact = 100 * counts["exact"] / counts["answers"]
        told = f"{exact:.1f} % of {counts['answers']}"
        report("answers read exactly", told, ">= 92", exact >= 92)
        exact = 100 * counts["exact numbers"] / counts["numbers"]
        report("  written numbers alone", f"{exact:.1f} % of {counts['numbers']}")
        asked = 450 * counts["to-confirm"] / counts["answers"]
        report("to confirm, of 450", f"{asked:.0f}", "<= 220", asked <= 220)
        report("written, but called blank", f"{counts['lost']}", "0", not counts["lost"])

        rows, wrong = Rows(folder, record, hands), WRONG_ROWS * given.times
        # Only a wrong answer can be given points wrongly, so these rows stand for a larger class.
        answers = counts["answers"] + round(wrong / (1 - pile.RIGHT - pile.BLANK))
        unfair = counts["given"] + rows.wrongly_given(wrong)
        is_met = unfair <= answers / 10_000
        report("wrongly given points", f"{unfair} in {answers}", "<= 1 in 10,000", is_met)
        for habit in HABITS + NO_NUMBERS:
            tried = np.array([rows.with_habit(habit) for _ in range(HABIT_ROWS * given.times)])
            exact, sure = tried.T
            said = f"{100 * exact.mean():.0f} % exact, " * (habit in HABITS)
            slips = f"{100 * (sure & ~exact).mean():.1f} % sure but wrong" * (habit in HABITS)
            report(f"  {habit}", f"{said}{100 * (~sure).mean():.0f} % asked", slips)

        if not given.no_speed:
            units, peak = speed(folder)
            report("units a page, over 300 pages", f"{units:.2f}", "< 1", units < 1)
            report("MB for 300 pages", f"{peak:.0f}", f"< {MOST_MEGABYTES}", peak < MOST_MEGABYTES)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
