"""Finds what the teacher typed in a column of the review file that Pignon writes itself.

A spreadsheet changes cells too (1/2 becomes a date, Ω a question mark), and that must pass.
"""

import math
import re
from collections.abc import Collection, Mapping

from pignon_grader.grading.decisions import SHOWN_LENGTH, Roll
from pignon_grader.grading.review_file import DOUBT_MARK, STAMP, ReviewRow, points_in
from pignon_grader.identity.directory import is_spoilt, plain_key
from pignon_grader.marking.results import StudentResult
from pignon_grader.resources import LANGUAGES
from pignon_grader.storage.cleaning import fold
from pignon_grader.wording.messages import Topic

words = Topic("tables")

# What a spreadsheet makes of an answer: a date, a time, a percentage, a truth value or an error.
_CONVERTED = re.compile(
    r"\w+[-/:]\w+\.?(?:[-/: ]\d+)*(?: [ap]m)?|[-\d.,]+ ?%|[-\d.,]+e[-+]\d+"
    r"|vrai|faux|true|false|#.*",
    re.IGNORECASE,
)


class StrayFinder:
    """Finds a row's stray cells.

    `worths` has all that each question has been worth, and `rekeyed` those that had another key.
    """

    def __init__(
        self, roll: Roll, worths: Mapping[str, Collection[float]], rekeyed: Collection[str]
    ) -> None:
        self._rekeyed = rekeyed
        self._roll = roll
        self._worths = worths
        states = [
            text
            for lang in LANGUAGES
            for key, text in words.patterns(lang).items()
            if key.startswith("state_")
        ]
        self._states = {"", *states}
        self._respelt_states = {*map(plain_key, states), *map(fold, states)}

    def strays(self, row: ReviewRow, student: StudentResult | None) -> dict[str, str]:
        """Return them by column. Points that have since been typed in the right one are none."""
        found = {}
        if row.state not in self._states and self._respelt_states.isdisjoint(
            (plain_key(row.state), fold(row.state))
        ):
            found["state"] = row.state
        if row.stamp and not STAMP.fullmatch(row.stamp):
            found["stamp"] = row.stamp
        if row.points is None and points_in(row.comment) is not None:
            found["comment"] = row.comment
        if row.label in self._worths:
            found |= self._in_known_row(row, student)
        elif not row.decides:  # its cells are shifted, or it is a remark
            cells = {"question": row.label, "name": row.name, "code": row.code}
            cells |= {"answer": row.answer, "expected": row.expected}
            found |= dict([cell for cell in cells.items() if cell[1]][:1])
        return {
            column: text
            for column, text in found.items()
            if row.points is None or points_in(text.removesuffix(DOUBT_MARK)) != row.points
        }

    def has_odd_maximum(self, row: ReviewRow, student: StudentResult | None) -> bool:
        if not row.out_of_text or row.label not in self._worths:
            return False
        worths, written = list(self._worths[row.label]), points_in(row.out_of_text)
        if not student or student.status != "graded" or not student.answers[row.label].max_points:
            worths.append(0)  # what an LMS did not ask
        return written is None or not any(math.isclose(written, worth) for worth in worths)

    def _in_known_row(self, row: ReviewRow, student: StudentResult | None) -> dict[str, str]:
        found = {}
        if (row.out_of is None or row.points is None) and self.has_odd_maximum(row, student):
            found["out_of"] = row.out_of_text.removesuffix(DOUBT_MARK) + DOUBT_MARK
        if self._may_be_points(row.name, row) and not (student and student.name == row.name):
            found["name"] = row.name
        if student is None:
            found |= {"code": row.code} if self._may_be_points(row.code, row) else {}
        elif row.stamps()[0]:
            found |= {"answer": row.answer} if self._is_other_answer(row, student) else {}
            found |= {"expected": row.expected} if self._is_other_key(row, student) else {}
        elif not row.stamp and not row.decides:  # a row that the teacher added
            cells = {"answer": row.answer, "expected": row.expected}
            found |= {column: text for column, text in cells.items() if text}
        return found

    def _is_other_answer(self, row: ReviewRow, student: StudentResult) -> bool:
        def was(typed: str) -> bool:
            return self._roll.stamp(student, row.label, typed) == row.stamps()[0]

        cell, typed = row.answer, student.answers[row.label].typed
        if not cell or was(cell):
            return False
        if was(""):
            return True
        if not was(typed):  # the row is of an earlier answer, which nothing here can tell
            return False
        is_converted = _CONVERTED.fullmatch(cell) or is_spoilt(cell) or _is_rounded(typed, cell)
        return not is_converted and plain_key(cell) != plain_key(typed[:SHOWN_LENGTH])

    def _is_other_key(self, row: ReviewRow, student: StudentResult) -> bool:
        cell, exercise = row.expected, self._roll.questions[row.label][0]
        if (
            not cell
            or "=" in cell
            or row.label in self._rekeyed
            or student.variants[exercise] is None
        ):
            return False
        key = self._roll.key(student, row.label)
        is_letter = cell.isalpha() and cell.isupper() and key.isupper()  # maybe of another variant
        return plain_key(cell) != plain_key(key) and not is_letter

    def _may_be_points(self, text: str, row: ReviewRow) -> bool:
        points = points_in(text)
        return points is not None and points <= max(self._worths[row.label])


def _is_rounded(typed: str, cell: str) -> bool:
    before, after = points_in(typed.lstrip("-")), points_in(cell.lstrip("-"))
    return before is not None and after is not None and math.isclose(before, after, rel_tol=1e-6)
