"""Measures scanning on printed sheets, filled in by simulated students.

Usage: python -m benchmarks.scanning [--writers FILE.npz [--only WRITERS]] [--times N] [--rows N]
                                     [--black-and-white] [--no-speed]
FILE.npz holds pen strokes or scanned ink (docs/measuring.md); with none, the drawn forms serve.
--only is a regular expression for the writers' names. --rows is the number of single wrong rows,
and --times multiplies every sample. Pages are scanned in grey or photographed; --black-and-white
adds that scanner, and drops the targets that only a good scan can meet. Exits 1 if one is missed.
"""

import argparse
import json
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random

import pignon.scanning  # Before numpy, which it keeps to one thread.

# isort: split
import numpy as np
from PIL import Image

from benchmarks.speed import MOST_MEGABYTES, PIGNON, UNIT, megabytes, seconds
from pignon.answer_sheets.layout import PIXELS_A_MM, number_boxes
from pignon.handwriting import pile
from pignon.jobs.desk import open_desk
from pignon.pdfium import opened
from pignon.scanning.accounting import SURE_ON_A_POOR_SCAN
from pignon.scanning.reading import SURE, read_number
from pignon.scanning.straightening import Frame, evenly_lit
from pignon_grader.marking import Marker
from pignon_grader.record.kinds import kind_of
from tools.handwriting.glyphs import load_hands
from tools.handwriting.scanners import IN_GREY, captured
from tools.handwriting.students import (
    BLANK,
    RIGHT,
    SimulatedStudent,
    right_answer,
    scanned_pages,
    wrong_answer,
)
from tools.handwriting.writing import Pen

EXAM = Path(__file__).parents[1] / "examples/kinematics.toml"  # 15 questions, 2 of them frames.
WRONG_ROWS = 3000  # 3,000 wrong answers are those of 10,000.
HABITS = ("tidy", "leaves the cells", "squeezed comma", "pencil", "skipped cell")
NO_NUMBERS = ("overwritten digit", "unit", "fraction")


def hands_of(path, only):
    """Return a file's writers. One who lacks a character borrows it from the others."""
    if path is None:
        print(
            "No --writers: the drawn forms serve. The reader was trained on them, so they flatter."
        )
        return [{}]
    hands, pooled = [hand for source in load_hands(path, only=only) for hand in source], {}
    if not hands:
        sys.exit(f"No writer of {path} is called {only}.")
    for hand in hands:
        for character, glyphs in hand.items():
            pooled.setdefault(character, []).extend(glyphs)
    return [pooled | hand for hand in hands]


def earns_all(record, copy, texts):
    """Return the labels that these answers would get full points for."""
    return {
        label
        for exercise, number in zip(record.exercises, copy.variants, strict=True)
        for label, result in Marker(exercise, record.rules, record.lang)
        .mark(exercise.variants[number], texts)
        .items()
        if result.points == result.max_points
    }


def scan_class(folder, hands, seed, counts, in_grey):
    """Print, fill, scan and read a class of 30."""
    options = {"copies": 30, "seed": str(seed), "engine": "typst", "answer_sheets": True}
    record, truth = pignon.make_exam(EXAM, out=folder, **options).record, {}
    pages = list(scanned_pages(folder, hands, truth, seed, in_grey=in_grey))
    Random(seed).shuffle(pages)
    pile.save_pdf(pages, folder / "pile.pdf")
    scanned = pignon.scan_exam(folder, folder / "pile.pdf")
    counts.update(pages=len(pages), placed=sum(page.status == "placed" for page in scanned.pages))
    kept, queue = open_desk(folder).marking().scans.pages, []
    counts.update(poor=sum(bool(p.flaw) for p in kept), strays=sum(len(p.strays) for p in kept))
    answered_by = {
        q.label: kind_of(q).answered_by for exercise in record.exercises for q in exercise.questions
    }
    for copy in record.copies:
        deserved = earns_all(record, copy, truth[copy.code])
        for label, answer in scanned.answers.get(copy.code, {}).items():
            written = truth[copy.code][label]
            if answer.state == "accepted" and label not in deserved:
                counts["given"] += 1
            if answer.state == "blank" and written:
                counts["lost"] += 1
            if answered_by[label] in ("number", "option"):  # Frames are marked by the teacher.
                counts.update(
                    ["answers", answer.state, "exact" if answer.text == written else "misread"]
                )
            if written and answered_by[label] == "number":
                counts.update(
                    ["numbers", "exact numbers" if answer.text == written else "misread numbers"]
                )
                if label in deserved:
                    counts.update(right=1, unseen=answer.state == "accepted")
                if answer.state == "to-confirm":
                    queue.append((answer.confidence, answer.text != written))
    misread = [is_misread for _, is_misread in sorted(queue, key=lambda each: each[0])]
    counts.update(queued=sum(misread), early=sum(misread[: len(misread) // 2]))
    return record


class Rows:
    """Fills and reads single rows of a printed sheet, which is far quicker than whole pages."""

    def __init__(self, folder, record, hands, in_grey):
        boxes = json.loads((folder / "answer-sheets.json").read_bytes())["copies"]
        top = boxes[record.copies[0].code][0]["cells"][0][1] - 4
        area = (0, round(top * pile.SCALE), 114 * pile.SCALE, round((top + 18) * pile.SCALE))
        self.paper = pile.printed_page(folder, 1).crop(area)
        self.boxes = number_boxes("", 4, spare=False)
        self.entries = [{"role": b.role, "spare": False, "cells": b.cells} for b in self.boxes]
        self.hands, self.random, self.in_grey = hands, Random(1), in_grey
        self.numbers = [
            (
                Marker(exercise, record.rules, record.lang),
                pile.AnswerSpace(question, variant, self.entries),
            )
            for exercise in record.exercises
            for question in exercise.questions
            for variant in exercise.variants
            if kind_of(question).answered_by == "number"
        ]

    def read(self, student, strokes):
        """Return the text, and whether the reader is sure of it."""
        scanner = self.random.choice(IN_GREY if self.in_grey else student.scanners())
        zoom = self.random.choice([150, 200, 250]) / 25.4 / pile.SCALE
        image = captured(student.inked(self.paper, strokes, pile.SCALE), scanner, zoom, self.random)
        size = [round(side / pile.SCALE * PIXELS_A_MM) for side in self.paper.size]
        image = evenly_lit(image.convert("L").resize(size, Image.Resampling.BILINEAR), 5)
        read = read_number(image, *(Frame(box, np.zeros((2, 2)), 1) for box in self.boxes))
        least = SURE if scanner in IN_GREY else SURE_ON_A_POOR_SCAN
        return read.text, read.confidence >= least and not read.doubt

    def wrongly_given(self, count):
        """Return how many of `count` wrong answers are read, with confidence, as right."""
        given = 0
        for _ in range(count):
            marker, space = self.random.choice(self.numbers)
            student = SimulatedStudent(self.random.choice(self.hands), self.random)
            written = wrong_answer(space, self.random)
            text, is_sure = self.read(student, student.write(written, self.entries))
            label = space.question.label
            if is_sure and text != written:
                was, now = (
                    marker.mark(space.variant, {label: each})[label].verdict
                    for each in (written, text)
                )
                if now == "correct" != was:
                    given += 1
                    print(f"  {written} was read as {text}, which is right", flush=True)
        return given

    def with_habit(self, habit):
        """Tell whether the row is read exactly, and whether the reader is sure."""
        random = self.random
        student = SimulatedStudent(
            random.choice(self.hands), random, untidy=1 if habit == "leaves the cells" else 0
        )
        student.pen = Pen.any(random, pencils=1 if habit == "pencil" else 0)
        student.squeezes = habit == "squeezed comma"
        text = ""
        while "e" in text or len(text) not in range(3, 7) or (student.squeezes and "," not in text):
            text = right_answer(random.choice(self.numbers)[1], random)
        written = {
            "skipped cell": f"{text[:2]} {text[2:]}",
            "unit": text + random.choice(["mm", "N", "kW", "tr"]),
            "fraction": f"{random.randint(1, 20)}/{random.randint(2, 99)}",
        }.get(habit, text)
        strokes = student.write(written, self.entries)
        if habit == "overwritten digit":
            other = random.choice("0123456789".replace(text[0], ""))
            strokes += student.writer.write(other, self.boxes[0].cells[0])
        read, is_sure = self.read(student, strokes)
        return read == text, is_sure


def speed(folder):
    """Return units a page and peak memory, on 300 pages. Duplicates are read in full too."""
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
    parser.add_argument("--only", default=".*")
    parser.add_argument("--times", type=int, default=1)
    parser.add_argument("--rows", type=int, default=WRONG_ROWS)
    parser.add_argument("--black-and-white", action="store_true")
    parser.add_argument("--no-speed", action="store_true")
    given = parser.parse_args()
    hands = hands_of(given.writers, given.only)
    counts, met, in_grey = Counter(), [], not given.black_and_white

    def report(name, value, target="", is_met=True):
        met.append(is_met)
        print(f"{name:42}{value:28}{target}{'' if is_met else '  MISSED'}", flush=True)

    def report_quality(name, value, target, is_met):
        report(name, value, *((target, is_met) if in_grey else ()))

    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(given.times):
            record = scan_class(folder := Path(scratch) / str(seed), hands, seed, counts, in_grey)
        is_met = counts["placed"] == counts["pages"]
        report("pages placed", f"{counts['placed']} of {counts['pages']}", "all", is_met)
        report_quality("pages called poor scans", f"{counts['poor']}", "0", not counts["poor"])
        report("strays, of which none is drawn", f"{counts['strays']}")
        exact = 100 * counts["exact"] / counts["answers"]
        told = f"{exact:.1f} % of {counts['answers']}"
        report_quality("answers read exactly", told, ">= 92", exact >= 92)
        exact = 100 * counts["exact numbers"] / counts["numbers"]
        report("  written numbers alone", f"{exact:.1f} % of {counts['numbers']}")
        unseen = 100 * counts["unseen"] / counts["right"]
        told = f"{unseen:.1f} % of {counts['right']}"
        report_quality("right numbers accepted without a look", told, ">= 90", unseen >= 90)
        asked = 450 * counts["to-confirm"] / counts["answers"]
        report_quality("to confirm, of 450", f"{asked:.0f}", "<= 220", asked <= 220)
        report("misread, in the queue's first half", f"{counts['early']} of {counts['queued']}")
        report("written, but called blank", f"{counts['lost']}", "0", not counts["lost"])

        rows, wrong = Rows(folder, record, hands, in_grey), given.rows * given.times
        # Only a wrong answer can be given points wrongly, so these rows stand for a larger class.
        answers = counts["answers"] + round(wrong / (1 - RIGHT - BLANK))
        unfair = counts["given"] + rows.wrongly_given(wrong)
        report("wrongly given points", f"{unfair} in {answers}", "0", not unfair)
        for habit in HABITS + NO_NUMBERS:
            tried = np.array([rows.with_habit(habit) for _ in range(wrong // 30 or 1)])
            exact, sure = tried.T
            asked = f"{100 * (~sure).mean():.0f} % asked"
            if habit in HABITS:
                slips = f"{100 * (sure & ~exact).mean():.1f} % sure but wrong"
                report(f"  {habit}", f"{100 * exact.mean():.0f} % exact, {asked}", slips)
            else:
                report(f"  {habit}", asked)

        if not given.no_speed:
            units, peak = speed(folder)
            report("units a page, over 300 pages", f"{units:.2f}", "< 1", units < 1)
            report("MB for 300 pages", f"{peak:.0f}", f"< {MOST_MEGABYTES}", peak < MOST_MEGABYTES)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
