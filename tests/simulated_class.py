"""Writes the answers of a simulated class, for the example and the benchmarks.

Usage: python -m tests.simulated_class DIR OUT.csv [--lost]
"""

import csv
import re
import sys
from pathlib import Path
from random import Random

from pignon_grader.record.record_file import load_record
from tests.students import lost, ordinary, written

ABSENT_EVERY = 29
LONG_NUMBER = re.compile(r"\d+[.,]\d{4,}(?![\de])")


def _shortened(text, lang):
    """Nobody copies out all of a calculator's digits."""
    return LONG_NUMBER.sub(lambda found: written(float(found[0].replace(",", ".")), lang, 4), text)


def write_answers(folder, path, *, is_lost=False):
    """In a class that `is_lost`, two answers in three are wrong for no known reason."""
    record, random = load_record(folder), Random("class")
    labels = [q.label for e in record.exercises for q in e.questions if q.kind != "open"]
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream, delimiter=";", lineterminator="\n")
        writer.writerow(["code", "Nom", *labels])
        for number, copy in enumerate(record.copies, 1):
            typed, weakness = {}, random.uniform(0.1, 1.9)
            for exercise, index in zip(record.exercises, copy.variants, strict=True):
                case = (exercise, exercise.variants[index], random, record.lang)
                typed |= lost(*case) if is_lost else ordinary(*case, weakness)
            typed = {label: _shortened(text, record.lang) for label, text in typed.items()}
            cells = [typed.get(label, "") for label in labels] if number % ABSENT_EVERY else ["ABS"]
            writer.writerow(
                [copy.code, copy.student.name, *cells, *[""] * (len(labels) - len(cells))]
            )


if __name__ == "__main__":
    write_answers(Path(sys.argv[1]), Path(sys.argv[2]), is_lost="--lost" in sys.argv)
