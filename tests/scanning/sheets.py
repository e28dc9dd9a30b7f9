"""Prints the plate exercise, and fills its answer sheets from `answer-sheets.json` alone."""

import json
from random import Random

import pignon
from pignon.handwriting import pile
from tests.support import DATA
from tools.handwriting.scanners import captured, fed
from tools.handwriting.students import SimulatedStudent
from tools.handwriting.writing import Pen, Writer

STORED = DATA / "format-2/scans"
PLATE = STORED / "plate.toml"
CLASS = ["Ada Roux", "Bruno Petit", "Chloé Morel"]
RIGHT = {"Q1": "37,5", "Q2": "150", "Q3": "4,5e-4", "Q4": "B", "Q5": "AC"}


def make(folder, exercise=PLATE, **options):
    options = {"roster": CLASS, "versions": 1, "seed": "a", "engine": "typst"} | options
    return pignon.make_exam(exercise, out=folder, answer_sheets=True, **options).record


def printed(folder):
    return json.loads((folder / "answer-sheets.json").read_bytes())["copies"]


class Sheet:
    """One page of a copy, and a student with a clear hand and a ballpoint."""

    def __init__(self, folder, copy=0, page=0):
        self.code, boxes = list(printed(folder).items())[copy]
        number = boxes[0]["page"] + page
        self.boxes = [box for box in boxes if box["page"] == number]
        self.paper = pile.printed_page(folder, number)
        hand = {character: forms[:1] for character, forms in pile.drawn_forms().items()}
        self.student = SimulatedStudent(hand, Random(0))
        self.student.writer, self.student.pen = (
            Writer(hand, Random(0), wander=0.03),
            Pen(0.4, 0.9, 0),
        )
        self.student.squeezes, self.student.point = False, ","

    def of(self, label, spare=None):
        return [b for b in self.boxes if b["label"] == label and spare in (None, b["spare"])]

    def draw(self, strokes, pen=None):
        usual, self.student.pen = self.student.pen, pen or self.student.pen
        self.paper = self.student.inked(self.paper, strokes, pile.SCALE)
        self.student.pen = usual
        return self

    def write(self, **texts):
        return self.draw(
            [each for label in texts for each in self.student.write(texts[label], self.of(label))]
        )

    def scanned(self, machine="grey", dots=200, seed=0):
        random = Random(seed)
        return captured(fed(self.paper, machine, random), machine, dots / 25.4 / pile.SCALE, random)

    def save(self, path, **how):
        self.scanned(**how).save(path, compress_level=1)
        return path

    def read(self, folder, name="page.png", **how):
        """Scans it into the folder, and gives its copy's answers."""
        return pignon.scan_exam(folder, self.save(folder.parent / name, **how)).answers[self.code]


def texts(answers):
    return {label: answer.text for label, answer in answers.items() if answer.text}


def states(answers, *labels):
    return [answers[label].state for label in labels]
