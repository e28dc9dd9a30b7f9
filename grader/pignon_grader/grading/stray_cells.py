"""Finds what the teacher typed in a column of the review file that Pignon writes itself.

A spreadsheet changes cells too (1/2 becomes a date, Ω a question mark), and that must pass.
"""

import math
import re
from collections.abc import Collection, Mapping

from pignon_grader.grading.review_file import DOUBT_MARK, Entry, points_in
from pignon_grader.grading.review_rows import SHOWN_LENGTH, Rows, answer_stamp, is_stamped
from pignon_grader.identity.names import is_spoilt, plain_key
from pignon_grader.marking.results import StudentResult
from pignon_grader.resources import LANGUAGES, messages
from pignon_grader.storage.cleaning import fold

_STAMP = re.compile(r"k[\da-f]{8}-k[\da-f]{8}", re.IGNORECASE)
# What a spreadsheet makes of an answer: a date, a time, a percentage, a truth value or an error.
_CONVERTED = re.compile(
    r"\w+[-/:]\w+\.?(?:[-/: ]\d+)*(?: [ap]m)?|[-\d.,]+ ?%|[-\d.,]+e[-+]\d+"
    r"|vrai|faux|true|false|#.*",
    re.IGNORECASE,
)


class StrayFinder:
    def __init__(self, rows: Rows, worths: Mapping[str, Collection[float]]) -> None:
        """`worths` has all that each question has been worth."""
        self._rows = rows
        self._worths = worths
        states = [
            text
            for lang in LANGUAGES
            for key, text in messages("tables", lang).items()
            if key.startswith("state_")
        ]
        self._states = {"", *states}
        self._respelt_states = {*map(plain_key, states), *map(fold, states)}

    def strays(self, entry: Entry, student: StudentResult | None) -> dict[str, str]:
        """By column. Points that have since been typed in the right one too are none."""
        found = {}
        if entry.state not in self._states and self._respelt_states.isdisjoint(
            (plain_key(entry.state), fold(entry.state))
        ):
            found["state"] = entry.state
        if entry.stamp and not _STAMP.fullmatch(entry.stamp):
            found["stamp"] = entry.stamp
        if entry.points is None and points_in(entry.comment) is not None:
            found["comment"] = entry.comment
        if entry.label in self._worths:
            found |= self._in_known_row(entry, student)
        elif not entry.decides:  # its cells are shifted, or it is a remark
            cells = {"question": entry.label, "name": entry.name, "code": entry.code}
            cells |= {"answer": entry.answer, "expected": entry.expected}
            found |= dict([cell for cell in cells.items() if cell[1]][:1])
        return {
            column: text
            for column, text in found.items()
            if entry.points is None or points_in(text.removesuffix(DOUBT_MARK)) != entry.points
        }

    def has_odd_maximum(self, entry: Entry, student: StudentResult | None) -> bool:
        if not entry.out_of_text or entry.label not in self._worths:
            return False
        worths, written = list(self._worths[entry.label]), points_in(entry.out_of_text)
        if not student or student.status == "absent" or not student.answers[entry.label].max_points:
            worths.append(0)  # what an LMS did not ask
        return written is None or not any(math.isclose(written, worth) for worth in worths)

    def _in_known_row(self, entry: Entry, student: StudentResult | None) -> dict[str, str]:
        found = {}
        if (entry.out_of is None or entry.points is None) and self.has_odd_maximum(entry, student):
            found["out_of"] = entry.out_of_text.removesuffix(DOUBT_MARK) + DOUBT_MARK
        if self._may_be_points(entry.name, entry) and not (student and student.name == entry.name):
            found["name"] = entry.name
        if student is None:
            found |= {"code": entry.code} if self._may_be_points(entry.code, entry) else {}
        elif is_stamped(entry):
            found |= {"answer": entry.answer} if self._is_other_answer(entry, student) else {}
            found |= {"expected": entry.expected} if self._is_other_key(entry, student) else {}
        elif not entry.stamp and not entry.decides:  # a row that the teacher added
            cells = {"answer": entry.answer, "expected": entry.expected}
            found |= {column: text for column, text in cells.items() if text}
        return found

    def _is_other_answer(self, entry: Entry, student: StudentResult) -> bool:
        def was(typed: str) -> bool:
            return self._rows.stamp_of(student, entry.label, typed) == answer_stamp(entry)

        cell, typed = entry.answer, student.answers[entry.label].typed
        if not cell or was(cell):
            return False
        if was(""):
            return True
        if not was(typed):  # the row is of an earlier answer, which nothing here can tell
            return False
        is_converted = _CONVERTED.fullmatch(cell) or is_spoilt(cell) or _is_rounded(typed, cell)
        return not is_converted and plain_key(cell) != plain_key(typed[:SHOWN_LENGTH])

    def _is_other_key(self, entry: Entry, student: StudentResult) -> bool:
        cell, exercise = entry.expected, self._rows.questions[entry.label][0]
        if not cell or "=" in cell or student.variants[exercise] is None:
            return False
        key = self._rows.key(student, entry.label)
        is_letter = cell.isalpha() and cell.isupper() and key.isupper()  # maybe of another variant
        return plain_key(cell) != plain_key(key) and not is_letter

    def _may_be_points(self, text: str, entry: Entry) -> bool:
        points = points_in(text)
        return points is not None and points <= max(self._worths[entry.label])


def _is_rounded(typed: str, cell: str) -> bool:
    before, after = points_in(typed.lstrip("-")), points_in(cell.lstrip("-"))
    return before is not None and after is not None and math.isclose(before, after, rel_tol=1e-6)
