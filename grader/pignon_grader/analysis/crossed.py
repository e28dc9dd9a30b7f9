"""Finds two sheets of which each is nearly flawless for the other's values.

That is how two strong neighbours who swap show in a short exam, where neither has enough numbers
to stand out alone. The letters of shuffled options are signs here too.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from pignon_grader.analysis.lookalikes import ClassKeys, Dealt, chance_of
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Exercise, Question, Record, right_letters
from pignon_grader.record.kinds import questions_answered_by

_MOST_KEYS = 3200  # sets of values times questions; beyond, the search would slow typing
_MAX_CHANCE = 0.3  # that some two of the sheets that lost points match so well, overestimated
_ANSWERS_A_SLIP = 4


class _Letters:
    """One choice's right letter on each copy."""

    def __init__(self, exercise: Exercise, question: Question, drawn: list[int | None]) -> None:
        self.label = question.label
        self._options = len(exercise.variants[0].choices[question.symbol].order)
        self.by_copy = [
            "" if at is None else right_letters(question, exercise.variants[at]) for at in drawn
        ]
        self.copies: dict[str, list[int]] = {}
        for copy, letter in enumerate(self.by_copy):
            self.copies.setdefault(letter, []).append(copy)

    def chance(self, letter: str, own: int) -> float:
        """Return how often this answer would be right for another copy by accident."""
        if letter == self.by_copy[own]:
            return len(self.copies[letter]) / len(self.by_copy)
        return 1 / max(self._options - 1, 2)


class _Sheet:
    def __init__(self, keys: ClassKeys, choices: list[_Letters], student: StudentResult) -> None:
        self.own, answers = keys.numbers[tuple(student.variants)], student.answers
        self._strays = keys.strays(student, 1, 0, with_mistakes=True)
        self._right = [each for each in keys.questions if answers[each.label].verdict == "correct"]
        self._ticked = [
            (each, re.sub(r"\W", "", answer.typed).upper())
            for each in choices
            if (answer := answers[each.label]).verdict == "wrong"
        ]
        self.lost = len(self._strays) + len(self._ticked)
        right = (each for each in choices if answers[each.label].verdict == "correct")
        self._ticked_right = [(each, each.by_copy[self.own]) for each in right]
        self._answered = self.lost + len(self._right) + len(self._ticked_right)
        self._slips = self._answered // _ANSWERS_A_SLIP

    @cached_property
    def suited(self) -> set[int]:
        """The other copies for which nearly all its wrong answers are right."""
        met = Counter(c for each in self._strays for c in each.keys.nearest(each.value, each.reach))
        met.update(c for each, letter in self._ticked for c in each.copies.get(letter, ()))
        return {copy for copy, n in met.items() if n >= self.lost - self._slips} - {self.own}

    def chance(self, copy: int) -> float:
        """Return how likely it is to suit that copy so well by accident; infinite if it doesn't."""
        numbers = [e for e in self._strays if abs(e.keys.by_copy[copy] - e.value) <= e.reach]
        letters = [(each, letter) for each, letter in self._ticked if each.by_copy[copy] == letter]
        shared = [pair for pair in self._ticked_right if pair[0].by_copy[copy] == pair[1]]
        against = len(self._ticked_right) - len(shared)
        against += sum(each.differ(self.own, copy) for each in self._right)
        gained = len(numbers) + len(letters)
        slips = self.lost - gained + against
        if slips > self._slips or gained <= 2 * slips:
            return math.inf
        chance = chance_of(self.own, len(numbers), numbers, copy)[0]
        chance *= math.prod(each.chance(letter, self.own) for each, letter in letters + shared)
        return chance * math.comb(self._answered, slips)


def find_crossed(record: Record, keys: ClassKeys) -> dict[int, Dealt]:
    """Return the values that each such sheet fits, by the student's position."""
    asked = [
        (position, exercise, question)
        for position, exercise in enumerate(record.exercises)
        for question in questions_answered_by(exercise, "option")
    ]
    if len(keys.copies) * (len(keys.questions) + len(asked)) > _MOST_KEYS:
        return {}
    choices = [_Letters(e, q, [dealt[at] for dealt in keys.copies]) for at, e, q in asked]
    sheets = {at: _Sheet(keys, choices, student) for at, student in enumerate(keys.students)}
    found: dict[int, Dealt] = {}
    for _, one, other in sorted(_pairs({at: each for at, each in sheets.items() if each.lost})):
        if one not in found and other not in found:
            found[one], found[other] = keys.copies[sheets[other].own], keys.copies[sheets[one].own]
    return found


def _pairs(sheets: dict[int, _Sheet]) -> Iterator[tuple[float, int, int]]:
    """Yield the chance and the positions of each pair that is too good to be an accident."""
    suiting: dict[tuple[int, int], list[int]] = {}  # by their own copy, and the other
    for at, sheet in sheets.items():
        for copy in sheet.suited:
            suiting.setdefault((sheet.own, copy), []).append(at)
    for (own, copy), ours in suiting.items():
        if own < copy and (theirs := suiting.get((copy, own))):
            ones = sorted((sheets[at].chance(copy), at) for at in ours)
            others = sorted((sheets[at].chance(own), at) for at in theirs)
            for (first, one), (second, other) in zip(ones, others, strict=False):
                if first * second * math.comb(len(sheets), 2) <= _MAX_CHANCE:
                    yield first * second, one, other
