"""Finds what the teacher typed in a column of the review file that Pignon writes itself.

A spreadsheet changes cells too (1/2 becomes a date, Ω a question mark), and that must pass.
"""

import re
from collections.abc import Collection

from pignon_grader.grading.review_file import DOUBT_MARK, Entry, points_in
from pignon_grader.grading.review_rows import Rows, answer_stamp, is_stamped
from pignon_grader.identity.names import plain_key
from pignon_grader.marking.results import StudentResult
from pignon_grader.resources import LANGUAGES, messages
from pignon_grader.tables.headers import fold

_STAMP = re.compile(r"k[\da-f]{8}-k[\da-f]{8}", re.IGNORECASE)


class StrayFinder:
    def __init__(self, rows: Rows, worths: dict[str, Collection[float]]) -> None:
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
        """By column. Once a row has its points, a stray number has served its purpose."""
        found = {}
        if entry.state not in self._states and self._respelt_states.isdisjoint(
            (plain_key(entry.state), fold(entry.state))
        ):
            found["state"] = entry.state
        if entry.stamp and not _STAMP.fullmatch(entry.stamp):
            found["stamp"] = entry.stamp
        if entry.label in self._worths:
            found |= self._around_the_answer(entry, student)
        if entry.points is None:
            return found
        return {
            column: text
            for column, text in found.items()
            if points_in(text.removesuffix(DOUBT_MARK)) is None
        }

    def _around_the_answer(self, entry: Entry, student: StudentResult | None) -> dict[str, str]:
        found, label = {}, entry.label
        if entry.out_of_text and not self._is_maximum(entry, student):
            found["out_of"] = entry.out_of_text.removesuffix(DOUBT_MARK) + DOUBT_MARK
        if self._may_be_points(entry.name, label) and not (student and student.name == entry.name):
            found["name"] = entry.name
        if student is None:
            return found | ({"code": entry.code} if self._may_be_points(entry.code, label) else {})
        if not is_stamped(entry):  # a row that the teacher added
            if not entry.stamp and not entry.decides:
                cells = {"answer": entry.answer, "expected": entry.expected}
                found |= {column: text for column, text in cells.items() if text}
            return found
        stamp = answer_stamp(entry)
        if entry.answer and self._rows.stamp_of(student, label, entry.answer) != stamp:
            was_empty = self._rows.stamp_of(student, label, "") == stamp
            was_this = self._rows.stamp_of(student, label, student.answers[label].typed) == stamp
            if was_empty or (was_this and self._may_be_points(entry.answer, label)):
                found["answer"] = entry.answer
        if entry.expected and "=" not in entry.expected:
            key = self._rows.key(student, label)
            is_odd = not key or "=" in key or self._may_be_points(entry.expected, label)
            if is_odd and entry.expected != key and None not in student.variants:
                found["expected"] = entry.expected
        return found

    def _is_maximum(self, entry: Entry, student: StudentResult | None) -> bool:
        worths, written = list(self._worths[entry.label]), points_in(entry.out_of_text)
        if not student or student.status == "absent" or not student.answers[entry.label].max_points:
            worths.append(0)  # what an LMS did not ask
        return written is not None and any(abs(written - worth) < 1e-9 for worth in worths)

    def _may_be_points(self, text: str, label: str) -> bool:
        points = points_in(text)
        return points is not None and points <= max(self._worths[label])
