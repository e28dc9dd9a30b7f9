"""Applies the teacher's word on swapped sheets and statements: who wrote what, for which values.

A whole sheet goes to its writer with its code, as a copy that is given does, so that its pictures,
readings and decisions follow. Part of one joins the rest of its writer's answers.
"""

import dataclasses
from collections.abc import Sequence

from msgspec.structs import replace

from pignon_grader.grading.seating import Seat
from pignon_grader.journal.entries import Journal
from pignon_grader.journal.facts import Mixup
from pignon_grader.record import Record


class Mixups:
    def __init__(self, journal: Journal) -> None:
        self.facts = [each for each in journal.facts(Mixup) if each.fits]
        self.codes = {code for each in self.facts for code in each.codes}
        self._writers = {box: to for each in self.facts for box, to in each.writers.items()}

    def writer_of(self, sheet: str, label: str) -> str:
        """Return the copy for which this box of a sheet counts."""
        return self._writers.get((sheet, label), sheet)

    def sheet_of(self, writer: str, label: str) -> str:
        """Return the sheet on which a copy's answer to this question was written."""
        sheets = (at[0] for at, code in self._writers.items() if (code, at[1]) == (writer, label))
        return next(sheets, writer)

    def apply(self, seats: Sequence[Seat], record: Record) -> None:
        dealt = {copy.code: copy for copy in record.copies} if self.facts else {}
        for mixup in self.facts:
            held = {seat.code: seat for seat in seats if seat.code in mixup.codes}
            fits = {a: b for a, b in mixup.fits.items() if a in held and b in dealt}
            is_closed = fits.keys() == set(fits.values())
            if mixup.labels:
                _hand_back_part(held, fits if is_closed else {}, mixup.labels)
                continue
            for sheet, statement in fits.items():
                sat = [
                    dealt[sheet if mixup.exercises and at not in mixup.exercises else statement]
                    for at in range(len(record.exercises))
                ]
                held[sheet].other_values = [copy.variants[at] for at, copy in enumerate(sat)]
                held[sheet].other_unprinted = frozenset(
                    question.label
                    for copy, exercise in zip(sat, record.exercises, strict=True)
                    for question in exercise.questions
                    if question.label in copy.exempt
                )
            if mixup.swapped == "sheets" and is_closed:
                _hand_back(held, fits)


def _hand_back(seats: dict[str, Seat], writers: dict[str, str]) -> None:
    """Give each sheet to its writer. An attempt in an LMS is on no sheet, and stays."""
    sheets = {code: dataclasses.replace(seat) for code, seat in seats.items()}
    for sheet, writer in writers.items():
        seat, online = seats[writer], [row for row in sheets[writer].rows if row.origin == "lms"]
        given = sheets[sheet]
        seat.copy, seat.other_values = given.copy, given.other_values
        seat.other_unprinted = given.other_unprinted
        seat.rows = [row for row in given.rows if row.origin != "lms"] + online


def _hand_back_part(seats: dict[str, Seat], writers: dict[str, str], labels: Sequence[str]) -> None:
    """Move some of the files' answers. Scanned and typed ones are moved as they are read."""
    moved = []
    for sheet, writer in writers.items():
        rows = seats[sheet].rows
        for at, row in enumerate(rows):
            if row.origin in ("table", "form") and row.state == "answered":
                part = {label: text for label, text in row.answers.items() if label in labels}
                rest = {label: text for label, text in row.answers.items() if label not in part}
                rows[at] = replace(row, answers=rest)  # the table's own row serves again
                moved.append((writer, replace(row, answers=part)))
    for writer, row in moved:
        seats[writer].rows.append(row)
