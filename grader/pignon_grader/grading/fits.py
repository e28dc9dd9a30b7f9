"""Finds the answer sheets whose numbers are right for other values, and marks them with those."""

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from msgspec.structs import replace

from pignon_grader.analysis.lookalikes import MIN_MATCHES, ClassKeys, Dealt
from pignon_grader.analysis.swaps import find_fits
from pignon_grader.grading.matters import MarkedClass
from pignon_grader.grading.paper_marking import PaperMarker
from pignon_grader.grading.papers import Paper
from pignon_grader.grading.seating import Seat
from pignon_grader.marking.results import AnswerResult, Results, StudentResult
from pignon_grader.record.kinds import questions_answered_by

# The app marks again at each keystroke, with one marker for as long as the record is the same.
_LAST: WeakKeyDictionary[PaperMarker, ClassKeys] = WeakKeyDictionary()


class Fit(NamedTuple):
    """How a sheet's numbers compare under other values and under its own."""

    values: Dealt
    gained: list[str]  # the labels that are right only under those
    lost: list[str]  # and only under its own


class FitFinder:
    """A sheet is known by the position of its seat."""

    def __init__(self, marked: MarkedClass, marker: PaperMarker) -> None:
        self._marked, self._marker = marked, marker
        exercises = marked.record.exercises
        self._numbers, self._choices = (
            [question.label for each in exercises for question in questions_answered_by(each, how)]
            for how in ("number", "option")
        )
        self._students = list(map(self._as_read, marked.students))
        # A statement that its student did not use may have served another.
        unused = [
            self._absent_from(student, seat.copy.variants)
            for seat, student in zip(marked.seats, self._students, strict=True)
            if seat.copy and student.variants != seat.copy.variants and _is_on_paper(seat)
        ]
        results = Results(students=self._students + unused)
        self._keys = _LAST[marker] = ClassKeys(marked.record, results, _LAST.get(marker))
        self.lookalikes = self._keys.lookalikes()

    def _as_read(self, student: StudentResult) -> StudentResult:
        """Return it with the verdicts of its readings, which need not be confirmed to be signs."""
        if student.code not in self._marked.scans.in_use or student.status == "absent":
            return student
        return replace(student, answers=self._under(student, student.variants))

    def _absent_from(self, student: StudentResult, values: Sequence[int | None]) -> StudentResult:
        blanks = self._marker.mark(Paper({}, list(values))).answers
        return replace(student, status="absent", variants=list(values), answers=blanks)

    def _under(
        self, student: StudentResult, values: Sequence[int | None]
    ) -> dict[str, AnswerResult]:
        typed = {label: answer.typed for label, answer in student.answers.items()}
        unprinted = frozenset(student.unprinted)
        paper = Paper(typed, list(values), exempt=unprinted, unprinted=unprinted)
        return self._marker.mark(paper).answers

    def is_one_sheet(self, position: int) -> bool:
        """Tell whether its answers are on paper, and not partly those of a sheet fed with it."""
        seat = self._marked.seats[position]
        pages = self._marked.scans.in_use.get(seat.code, {}).values()
        return _is_on_paper(seat) and not any(page.other_codes for page in pages)

    def fit(self, position: int, values: Dealt) -> Fit:
        student = self._students[position]
        own, other = self._under(student, student.variants), self._under(student, values)
        moved = [
            label
            for label in own
            if (own[label].verdict == "correct") != (other[label].verdict == "correct")
        ]
        signs = [label for label in moved if label in self._numbers]
        if len(signs) < MIN_MATCHES:  # a letter is so often right by chance that it comes second
            signs = [label for label in moved if label in signs or label in self._choices]
        return Fit(
            values,
            gained=[label for label in signs if other[label].verdict == "correct"],
            lost=[label for label in signs if own[label].verdict == "correct"],
        )

    def find(self) -> dict[int, Fit]:
        """Return each sheet that fits other values."""
        positions = {id(each): at for at, each in enumerate(self._students)}
        found = {positions[id(e.student)]: tuple(e.others[0].variants) for e in self.lookalikes}
        found = find_fits(self._marked.record, self._keys, found)
        fits = {at: self.fit(at, found[at]) for at in sorted(found) if self.is_one_sheet(at)}
        return {at: fit for at, fit in fits.items() if fit.gained}


def _is_on_paper(seat: Seat) -> bool:
    return bool(seat.copy) and not any(row.origin == "lms" for row in seat.rows)
