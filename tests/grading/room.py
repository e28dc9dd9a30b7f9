"""A class of eight with two exercises of four numbers, each worth a point: marks are out of 8.

Question n asks for twice the given n, so every answer is plain to see, and none follows from
another. Its answer sheet has a page for each exercise. Its people are sample data.
"""

from random import Random

import pignon
from pignon.jobs.desk import Desk
from pignon_grader.journal.facts import Page, Reading
from pignon_grader.record import (
    Copy,
    Exercise,
    Given,
    Header,
    Question,
    Record,
    Rules,
    Step,
    Student,
    Variant,
)
from pignon_grader.record.record_file import save_record

NAMES = ["Anne", "Boris", "Chloé", "David", "Emma", "Farid", "Gaëlle", "Hugo"]
CODES = ["W4A7P3", "R7HTMN", "M9RA73", "P7MTPJ", "K7M4XA", "H3A4XA", "R7TWCJ", "T3C9WX"]
CODE = dict(zip(NAMES, CODES, strict=True))
LABELS = [f"Q{n}" for n in range(1, 9)]
# For each question, a value for each copy; no two are within 5 % of each other.
GIVENS = [Random(n).sample([round(111.3 * 1.07**k, 1) for k in range(30)], 8) for n in range(8)]


def _exercise(first):
    numbers = range(first, first + 4)
    return Exercise(
        id=f"part-{first}",
        topic="",
        title="Rayons",
        text="",
        givens=[Given(symbol=f"r{n}", unit="mm", description="") for n in numbers],
        steps=[
            Step(symbol=f"d{n}", unit="mm", name="", laws=[f"d{n} = 2*r{n}"], formula=f"2*r{n}")
            for n in numbers
        ],
        questions=[
            Question(label=LABELS[n], symbol=f"d{n}", kind="number", points=1.0, unit="mm")
            for n in numbers
        ],
        variants=[
            Variant(
                values={f"r{n}": GIVENS[n][copy] for n in numbers}
                | {f"d{n}": 2 * GIVENS[n][copy] for n in numbers}
            )
            for copy in range(8)
        ],
    )


def work_of(name, right=8):
    """What a student writes for their own statement: the first answers right, and then not."""
    copy = NAMES.index(name)
    return [f"{2 * GIVENS[n][copy]:.1f}" if n < right else f"{n + copy}" for n in range(8)]


class Room:
    def __init__(self, folder, versions=8):
        self.folder, self.desk = folder, Desk(folder)
        copies = [
            Copy(
                code=CODE[name],
                student=Student(name=name),
                variants=[n % versions] * 2,
                version="AB"[n % 2] if versions == 2 else "",
            )
            for n, name in enumerate(NAMES)
        ]
        record = Record(
            id="J4X7KM",
            seed="sample",
            lang="fr",
            header=Header(),
            rules=Rules(total=8),
            exercises=[_exercise(0), _exercise(4)],
            copies=copies,
        )
        save_record(record, folder)

    def table(self, name="grid.csv", **sheets):
        """Add a table of what each named sheet holds."""
        lines = [["code", *LABELS], *([CODE[owner], *cells] for owner, cells in sheets.items())]
        (self.folder / name).write_text("".join(f"{';'.join(line)}\n" for line in lines))
        pignon.grade_exam(self.folder, self.folder / name, add=True)

    def scan(self, file="pile.pdf", **sheets):
        """File both pages of each named sheet, as the reader would if it were sure of them."""
        pages = [
            Page(
                id=f"{file[:-4]}-{CODE[owner]}-{leaf}",
                file=file,
                page=leaf,
                status="placed",
                code=CODE[owner],
                leaf=leaf,
                leaves=2,
                readings={
                    LABELS[n]: Reading(
                        text=cells[n], confidence=1, is_sure=True, regions=[(20, 40, 60, 10)]
                    )
                    for n in range(4 * leaf - 4, 4 * leaf)
                },
            )
            for owner, cells in sheets.items()
            for leaf in (1, 2)
        ]
        with self.desk.acting() as marking:
            self.desk.write(marking, marking.scans.filing(pages))

    @property
    def marks(self):
        students = self.desk.marking().students
        return {each.name: each.mark for each in students if each.mark is not None}

    @property
    def provisional(self):
        return {each.name for each in self.desk.marking().students if each.provisional}

    @property
    def matters(self):
        """Each one's kind, and the names of its ways."""
        return [(m.kind, *(way.name for way in m.ways)) for m in self.desk.marking().matters]

    def settle(self, way):
        pignon.grade_exam(self.folder, settle={self.desk.marking().matters[0].id: way})

    def take_back(self):
        self.desk.take_back(pignon.exam_history(self.folder).acts[0].id)
