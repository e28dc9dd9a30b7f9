"""Finds students with several wrong answers that are right for one other copy.

A match is weighed by how easily chance gives it: a small whole number, or a value that many copies
share, says little, and so does an answer that only follows from one already counted.
"""

import math
from array import array
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from msgspec import Struct

from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.quantities.numbers import round_figures
from pignon_grader.quantities.units import Unit, unit_named
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.quantities import read_quantity
from pignon_grader.record import Exercise, Question, Record
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import NumberKind, questions_of_kind
from pignon_grader.resources import Lang

MIN_MATCHES = 3
MAX_CHANCE = 0.01  # that an honest student matches some copy this well, as overestimated below
_WINDOW = 0.01  # around a key, as a share of it, whatever the question tolerates
_CLOSE = 0.001
# These two bound the work for each student, whatever the size of the class.
_NEAREST_COPIES = 64
_CANDIDATES = 4

# The least chance of a match, by kind of value; tests/reports holds them to simulated classes.
_SMALL_WHOLE_NUMBER = 0.15
_ROUND_NUMBER = 0.04
_ANY_NUMBER = 0.015
_CLOSE_NUMBER = 0.004
_FOLLOWS_FROM_ANOTHER = 0.5

Dealt = tuple[int | None, ...]  # a variant for each exercise


class Lookalike(NamedTuple):
    student: StudentResult
    others: list[StudentResult]  # who had that other copy; several when they share a version
    labels: list[str]


class _Keys:
    """One question's keys over all the copies, sorted so that those near a value are a slice."""

    def __init__(
        self,
        position: int,
        exercise: Exercise,
        question: Question,
        copies: list[Dealt],
        holders: list[int],
    ) -> None:
        """`holders` are the positions, in `copies`, of those that have this exercise."""
        self.position, self.exercise, self.question = position, exercise, question
        self.unit = unit_named(question.unit)
        # An array, as a dictionary for each question would weigh on a large class.
        variants, symbol = exercise.variants, question.symbol
        drawn = [dealt[position] for dealt in copies]
        self.by_copy = array(
            "d", (math.nan if n is None else variants[n].values[symbol] for n in drawn)
        )
        self.copies = sorted(holders, key=self.by_copy.__getitem__)
        self.keys = list(map(self.by_copy.__getitem__, self.copies))  # a list is searched faster
        calculator = Calculator(exercise)
        self.givens = calculator.graph.names_behind([symbol]).intersection(calculator.givens)

    def nearest(self, value: float) -> Sequence[int]:
        keys, reach = self.keys, abs(value) * _WINDOW
        start = bisect_left(keys, value - reach)
        end = bisect_right(keys, value + reach, start)
        if end - start > _NEAREST_COPIES:
            first = bisect_left(keys, value, start, end)
            middle = (first + bisect_right(keys, value, first, end)) // 2
            start = max(start, middle - _NEAREST_COPIES // 2)
            end = min(end, start + _NEAREST_COPIES)
        return self.copies[start:end]

    def chance(self, value: float, copy: int) -> float:
        """How often a wrong answer would come this near to that copy's key by accident."""
        window, least = _WINDOW, _ANY_NUMBER
        if value == round(value) and abs(value) <= 20:
            least = _SMALL_WHOLE_NUMBER
        elif value == round_figures(value, 2):
            least = _ROUND_NUMBER
        elif abs(self.by_copy[copy] - value) <= abs(value) * _CLOSE:
            window, least = _CLOSE, _ANY_NUMBER if value == round(value) else _CLOSE_NUMBER
        reach = abs(value) * window
        near = bisect_right(self.keys, value + reach) - bisect_left(self.keys, value - reach)
        return max(least, (near - 1) / len(self.keys))

    def differing_givens(self, one: Dealt, other: Dealt) -> set[tuple[int, str]]:
        first, second = (
            self.exercise.variants[dealt[self.position] or 0].values for dealt in (one, other)
        )
        return {(self.position, name) for name in self.givens if first[name] != second[name]}


class _Stray(Struct, gc=False):
    """A number that is not the student's own key, and that no typical mistake explains."""

    keys: _Keys
    value: float
    carried: bool


def find_lookalikes(record: Record, results: Results) -> list[Lookalike]:
    holders: dict[Dealt, list[StudentResult]] = {}
    for student in results.students:
        if len(student.variants) == len(record.exercises):
            holders.setdefault(tuple(student.variants), []).append(student)
    copies = list(holders)
    questions: list[_Keys] = []
    for position, exercise in enumerate(record.exercises):
        dealt = [copy for copy, variants in enumerate(copies) if variants[position] is not None]
        numbers = questions_of_kind(exercise, NumberKind)
        questions += (_Keys(position, exercise, question, copies, dealt) for question in numbers)
    found = []
    for student in results.students:
        if student.status == "graded" and tuple(student.variants) in holders:
            strays = _strays(student, questions, record.lang)
            if best := _likeliest_source(tuple(student.variants), strays, copies):
                found.append(Lookalike(student, holders[copies[best[0]]], best[1]))
    return found


def _value(typed: str, unit: Unit, lang: Lang) -> float | None:
    try:
        quantity = read_quantity(typed, unit, lang)
    except UnreadableAnswer:
        return None
    return quantity.value if quantity else None


def _strays(student: StudentResult, questions: list[_Keys], lang: Lang) -> list[_Stray]:
    answers = [
        (keys, answer)
        for keys in questions
        if (answer := student.answers.get(keys.question.label))
        and answer.verdict in ("wrong", "carried")
        and not answer.mistake
    ]
    if len(answers) < MIN_MATCHES or sum(each.verdict == "wrong" for _, each in answers) < 2:
        return []
    return [
        _Stray(keys, value, answer.verdict == "carried")
        for keys, answer in answers
        if (value := _value(answer.typed, keys.unit, lang))
    ]


def _likeliest_source(
    own: Dealt, strays: list[_Stray], copies: list[Dealt]
) -> tuple[int, list[str]] | None:
    met: set[int] = set()
    met_again: list[int] = []
    for stray in strays:
        near = stray.keys.nearest(stray.value)
        met_again += met.intersection(near)
        met.update(near)
    # Two are enough to be looked at: among many equal keys, the right copy may not be met.
    counts = Counter(met_again)
    weighed = []
    for copy in sorted(sorted(counts), key=counts.__getitem__, reverse=True)[:_CANDIDATES]:
        matched = [
            stray
            for stray in strays
            if abs(stray.keys.by_copy[copy] - stray.value) <= abs(stray.value) * _WINDOW
            and copies[copy][stray.keys.position] != own[stray.keys.position]
        ]
        if len(matched) >= MIN_MATCHES:
            chance = _chance(own, strays, matched, copy, copies)
            weighed.append((chance, copy, [stray.keys.question.label for stray in matched]))
    best = min(weighed, default=None)
    return best[1:] if best and best[0] <= MAX_CHANCE else None


def _chance(
    own: Dealt, strays: list[_Stray], matched: list[_Stray], copy: int, copies: list[Dealt]
) -> float:
    """The chance that some copy of the class matches this well by accident."""
    chance, coincidences = float(len(copies)), 0
    explained: set[tuple[int, str]] = set()
    for stray in matched:
        # One misread given makes many answers wrong at once: it is a single coincidence.
        givens = stray.keys.differing_givens(own, copies[copy])
        if not givens <= explained:
            chance *= stray.keys.chance(stray.value, copy)
            coincidences += 1
        elif not stray.carried:
            chance *= _FOLLOWS_FROM_ANOTHER
        explained |= givens
    if coincidences < 2:
        return 1.0
    missed = len(strays) - len(matched)
    return chance * math.comb(coincidences + missed, coincidences)
