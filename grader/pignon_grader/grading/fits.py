"""Finds the answer sheets whose numbers are right for another copy's values.

`analysis.lookalikes` finds those that chance cannot explain. In a class of ordinary size, weaker
signs count too where they back each other up: two sheets that each fit the other's values.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from msgspec.structs import replace

from pignon_grader.analysis.lookalikes import WINDOW, Dealt, find_lookalikes
from pignon_grader.grading.matters import MarkedClass
from pignon_grader.grading.paper_marking import PaperMarker
from pignon_grader.grading.papers import Paper
from pignon_grader.marking.results import AnswerResult, Results, StudentResult
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.quantities import read_quantity
from pignon_grader.record.kinds import questions_answered_by

_LARGEST_ROOM = 64  # sets of values; among more, a weak sign is met by chance
LEAST_SIGNS = 2  # numbers


class Fit(NamedTuple):
    """How a sheet's numbers compare under other values and under its own."""

    values: Dealt
    gained: list[str]  # the labels that are right only under those
    lost: list[str]  # and only under its own
    wrong: list[str]  # and under neither, as errors of their own


class FitFinder:
    """A sheet is known by the position of its seat."""

    def __init__(self, marked: MarkedClass, marker: PaperMarker) -> None:
        self._marked, self._marker, self._record = marked, marker, marked.record
        self._numbers = {
            question.label: (position, question)
            for position, exercise in enumerate(marked.record.exercises)
            for question in questions_answered_by(exercise, "number")
        }
        self._students = list(map(self._as_read, marked.students))
        self.lookalikes = find_lookalikes(marked.record, Results(students=self._students))

    def _as_read(self, student: StudentResult) -> StudentResult:
        """Return it with the verdicts of its readings, which need not be confirmed to be signs."""
        if student.code not in self._marked.scans.in_use or student.mark is None:
            return student
        return replace(student, answers=self._under(student, student.variants))

    def _under(
        self, student: StudentResult, values: Sequence[int | None]
    ) -> dict[str, AnswerResult]:
        typed = {label: answer.typed for label, answer in student.answers.items()}
        return self._marker.mark(Paper(typed, list(values))).answers

    def is_on_paper(self, position: int) -> bool:
        seat = self._marked.seats[position]
        return bool(seat.copy) and all(row.origin != "lms" for row in seat.rows)

    def fit(self, position: int, values: Dealt) -> Fit:
        student = self._students[position]
        own, other = self._under(student, student.variants), self._under(student, values)
        ours, theirs = (
            [label for label in self._numbers if answers[label].verdict == "correct"]
            for answers in (own, other)
        )
        return Fit(
            values,
            gained=[label for label in theirs if label not in ours],
            lost=[label for label in ours if label not in theirs],
            wrong=[e for e in self._numbers if other[e].verdict == "wrong" and e not in ours],
        )

    def find(self) -> dict[int, Fit]:
        """Return each sheet that fits other values."""
        fits = {}
        if self.lookalikes:
            positions = {id(student): at for at, student in enumerate(self._students)}
            for student, others, _ in self.lookalikes:
                if self.is_on_paper(at := positions[id(student)]):
                    fits[at] = self.fit(at, tuple(others[0].variants))
        fits = {at: fit for at, fit in fits.items() if fit.gained}
        leanings = dict(self._leanings()) | fits
        fits |= {
            at: fit
            for at, fit in leanings.items()
            if self._is_plain(at, fit) or self._comes_round(at, leanings)
        }
        return dict(sorted(fits.items()))

    def _leanings(self) -> Iterator[tuple[int, Fit]]:
        """Yield the sheets that other values suit better than their own, with the best of those."""
        held = list(dict.fromkeys(tuple(student.variants) for student in self._students))
        held = [values for values in held if None not in values]
        if len(held) > _LARGEST_ROOM:
            return
        keys = {label: [self._key(label, values) for values in held] for label in self._numbers}
        for at, student in enumerate(self._students):
            if student.mark is None or not self.is_on_paper(at):
                continue
            met = Counter(
                other
                for label, value in self._wrong_numbers(student)
                for other, key in enumerate(keys[label])
                if abs(key - value) <= abs(key) * WINDOW
            )
            right = sum(student.answers[label].verdict == "correct" for label in self._numbers)
            for other, times in met.most_common(1):
                if times >= LEAST_SIGNS and 2 * times > right:
                    fit = self.fit(at, held[other])
                    if len(fit.gained) >= max(LEAST_SIGNS, len(fit.wrong)) and not fit.lost:
                        yield at, fit

    def _key(self, label: str, values: Dealt) -> float:
        position, question = self._numbers[label]
        return (
            self._record.exercises[position].variants[values[position] or 0].values[question.symbol]
        )

    def _wrong_numbers(self, student: StudentResult) -> Iterator[tuple[str, float]]:
        for label, (_, question) in self._numbers.items():
            if (answer := student.answers[label]).verdict in ("wrong", "carried"):
                with suppress(UnreadableAnswer):
                    unit = unit_named(question.unit)
                    typed = read_quantity(answer.typed, unit, self._record.lang)
                    if typed and typed.value:
                        yield label, typed.value

    def _is_plain(self, position: int, fit: Fit) -> bool:
        """Tell whether those values explain every error, of which no single slip is the cause."""
        answers = self._students[position].answers
        errors = [e for e in fit.gained if answers[e].verdict == "wrong" and not answers[e].mistake]
        return not fit.wrong and len(fit.gained) > LEAST_SIGNS and len(errors) >= LEAST_SIGNS

    def _comes_round(self, position: int, leanings: Mapping[int, Fit]) -> bool:
        """Tell whether a sheet that was dealt those values leans back to this one's, in the end."""
        if len(leanings) > _LARGEST_ROOM:
            return False
        steps = [(tuple(self._students[at].variants), fit.values) for at, fit in leanings.items()]
        reached = {leanings[position].values}
        while more := {end for start, end in steps if start in reached} - reached:
            reached |= more
        return tuple(self._students[position].variants) in reached
