"""Finds students with several wrong answers that are right for one other copy.

A match is weighed by how easily chance gives it: a small whole number, or a value that many copies
share, says little, and so does an answer that only follows from one already counted.
"""

import math
from array import array
from bisect import bisect_left, bisect_right
from collections import Counter
from functools import cache, lru_cache
from itertools import accumulate, compress, count, islice
from operator import or_
from typing import NamedTuple

from msgspec import Struct

from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.quantities.numbers import round_figures
from pignon_grader.quantities.tolerance import FLOAT_NOISE
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.quantities import read_quantity
from pignon_grader.record import Question, Record
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import questions_answered_by
from pignon_grader.resources import Lang

MIN_MATCHES = 3
MAX_CHANCE = 0.01  # that an honest student matches some copy this well, as overestimated below
_WINDOW = 0.01  # around a key, as a share of it, whatever the question tolerates
_CLOSE = 0.001
# These two bound the work for each student, whatever the size of the class.
_NEAREST_COPIES = 64
_CANDIDATES = 4
_BLOCKS = 256

# The least chance of a match, by kind of value; tests/reports holds them to simulated classes.
_SMALL_WHOLE_NUMBER = 0.15
_ROUND_NUMBER = 0.04
_ANY_NUMBER = 0.015
_CLOSE_NUMBER = 0.004
_FOLLOWS_FROM_ANOTHER = 0.5

Dealt = tuple[int | None, ...]  # a variant for each exercise
_Source = tuple[int, list[str]]  # a copy, and the labels that match it


class Lookalike(NamedTuple):
    student: StudentResult
    others: list[StudentResult]  # who had that other copy; several when they share a version
    labels: list[str]


class _Keys:
    """One question's keys over all the copies, sorted so that those near a value are a slice."""

    def __init__(
        self, position: int, question: Question, givens: set[str], values: list[dict[str, float]]
    ) -> None:
        """Sort the keys. `values` are each copy's for this exercise, and empty if it lacks it."""
        self.position, self.label, self.givens = position, question.label, givens
        self.values, self.unit = values, question.unit
        keys = [each.get(question.symbol, math.nan) for each in values]
        self.copies = sorted(compress(count(), values), key=keys.__getitem__)
        # Arrays, which are small enough to stay in the processor's cache for a large class.
        self.by_copy, self.keys = array("d", keys), array("d", map(keys.__getitem__, self.copies))
        # In their order, the copies are cut into blocks. A set of copies has a bit for each.
        self.block = len(self.keys) // _BLOCKS + 1
        sets = accumulate((1 << copy for copy in self.copies), or_, initial=0)
        self.before = list(islice(sets, 0, None, self.block))  # the set before each block
        self.before.append((1 << len(values)) - 1)  # and at the end, every copy

    def around(self, value: float, reach: float) -> int:
        """Return the set of the copies whose key is within reach of a value, and of a few more."""
        keys = self.keys
        start = bisect_left(keys, value - reach)
        if start == len(keys) or keys[start] > value + reach:
            return 0
        end = bisect_right(keys, value + reach, start)
        return self.before[(end - 1) // self.block + 1] ^ self.before[start // self.block]

    def nearest(self, value: float, reach: float) -> list[int]:
        """Return the copies whose key is within reach of a value; the nearest, if they are many."""
        keys = self.keys
        start, end = bisect_left(keys, value - reach), bisect_right(keys, value + reach)
        if end - start > _NEAREST_COPIES:
            first = bisect_left(keys, value, start, end)
            middle = (first + bisect_right(keys, value, first, end)) // 2
            start = max(start, middle - _NEAREST_COPIES // 2)
            end = min(end, start + _NEAREST_COPIES)
        return self.copies[start:end]

    def chance(self, value: float, copy: int) -> float:
        """Return how often a wrong answer would come this near to that copy's key by accident."""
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

    def differ(self, one: int, other: int) -> bool:
        return abs(self.by_copy[one] - self.by_copy[other]) > abs(self.by_copy[one]) * 2 * _WINDOW

    def differing_givens(self, one: int, other: int) -> set[tuple[int, str]]:
        first, second = self.values[one], self.values[other]
        return {(self.position, name) for name in self.givens if first[name] != second[name]}


class Stray(Struct, gc=False):
    """A number that is not the student's own key, and that no typical mistake explains."""

    keys: _Keys
    value: float
    reach: float  # of its window
    carried: bool


class ClassKeys:
    """The numbers that a class was asked, over all its sets of values, here called copies."""

    def __init__(
        self, record: Record, results: Results, earlier: "ClassKeys | None" = None
    ) -> None:
        """What was worked out for an `earlier` marking with the same record is used again."""
        self._lang, self.students = record.lang, results.students
        self.holders: dict[Dealt, list[StudentResult]] = {}
        for student in results.students:
            if len(student.variants) == len(record.exercises):
                self.holders.setdefault(tuple(student.variants), []).append(student)
        self.copies = list(self.holders)
        self.numbers = {dealt: number for number, dealt in enumerate(self.copies)}
        self.questions: list[_Keys] = []
        # By position: what a student wrote, and the source that was found for it.
        self._sources: dict[int, tuple[object, _Source | None]] = {}
        if earlier and earlier.copies == self.copies:
            self.questions, self._sources = earlier.questions, dict(earlier._sources)
            return
        for position, exercise in enumerate(record.exercises):
            drawn = (dealt[position] for dealt in self.copies)
            values = [{} if index is None else exercise.variants[index].values for index in drawn]
            calculator = Calculator(exercise)
            for question in questions_answered_by(exercise, "number"):
                givens = calculator.graph.names_behind([question.symbol]) & set(calculator.givens)
                self.questions.append(_Keys(position, question, givens, values))

    def strays(
        self, student: StudentResult, least: int, least_wrong: int, *, with_mistakes: bool = False
    ) -> list[Stray]:
        """Return none if there are too few, or too few that do not carry from another."""
        answers = [
            (keys, answer)
            for keys in self.questions
            if (answer := student.answers.get(keys.label))
            and answer.verdict in ("wrong", "carried")
            and (with_mistakes or not answer.mistake)
        ]
        if (
            len(answers) < least
            or [each.verdict for _, each in answers].count("wrong") < least_wrong
        ):
            return []
        strays = []
        for keys, answer in answers:
            if value := _number_in(answer.typed, keys.unit, self._lang):
                strays.append(Stray(keys, value, abs(value) * _WINDOW, answer.verdict == "carried"))
        return strays

    def lookalikes(self) -> list[Lookalike]:
        found = []
        for at, student in enumerate(self.students):
            own = self.numbers.get(tuple(student.variants))
            if student.status == "graded" and own is not None:
                written = own, student.answers
                if at not in self._sources or self._sources[at][0] != written:
                    strays = self.strays(student, MIN_MATCHES, 2)
                    self._sources[at] = written, _likeliest_source(own, strays, len(self.copies))
                if best := self._sources[at][1]:
                    found.append(Lookalike(student, self.holders[self.copies[best[0]]], best[1]))
        return found


@lru_cache(maxsize=8192)  # the app marks its class again at each keystroke
def _number_in(typed: str, unit: str, lang: Lang) -> float | None:
    try:
        quantity = read_quantity(typed, unit_named(unit), lang)
    except UnreadableAnswer:
        return None
    return quantity.value if quantity else None


def find_lookalikes(record: Record, results: Results) -> list[Lookalike]:
    return ClassKeys(record, results).lookalikes()


def _likeliest_source(own: int, strays: list[Stray], copies: int) -> _Source | None:
    """Return the copy that the strays match too well for chance, and their labels."""
    if not _may_have_source(strays, copies):
        return None
    met = Counter(copy for stray in strays for copy in stray.keys.nearest(stray.value, stray.reach))
    # Two are enough to be looked at: among many equal keys, the right copy may not be met.
    met_again = sorted(copy for copy, times in met.items() if times > 1)
    weighed = []
    for copy in sorted(met_again, key=met.__getitem__, reverse=True)[:_CANDIDATES]:
        matched = [
            stray
            for stray in strays
            if abs(stray.keys.by_copy[copy] - stray.value) <= stray.reach
            and stray.keys.values[copy] is not stray.keys.values[own]
        ]
        if len(matched) >= _least_matches(len(strays), copies):
            chance, coincidences = chance_of(own, len(strays), matched, copy)
            if coincidences > 1:
                weighed.append((copies * chance, copy, [stray.keys.label for stray in matched]))
    best = min(weighed, default=None)
    return best[1:] if best and best[0] <= MAX_CHANCE else None


def _may_have_source(strays: list[Stray], copies: int) -> bool:
    """Whether some copy may match enough of the strays. This only saves time: mostly none does."""
    matching = [0] * _least_matches(len(strays), copies)  # the sets that match one, two...
    for stray in strays:
        rising = stray.keys.around(stray.value, stray.reach)
        for level, held in enumerate(matching):
            matching[level], rising = held | rising, held & rising
            if not rising:
                break
    return bool(matching[-1])


@cache
def _least_matches(strays: int, copies: int) -> int:
    """Return how many matches could be rare enough, were each of the rarest kind."""
    most = MAX_CHANCE * (1 + FLOAT_NOISE)
    return next(
        matched
        for matched in count(MIN_MATCHES)
        if copies * _CLOSE_NUMBER**matched * math.comb(strays, matched) <= most
    )


def chance_of(own: int, strays: int, matched: list[Stray], copy: int) -> tuple[float, int]:
    """Return the chance that one copy matches this well by accident, and in how many accidents."""
    chance, coincidences = 1.0, 0
    explained: set[tuple[int, str]] = set()
    for stray in matched:
        # One misread given makes many answers wrong at once: it is a single coincidence.
        givens = stray.keys.differing_givens(own, copy)
        if not givens <= explained:
            chance *= stray.keys.chance(stray.value, copy)
            coincidences += 1
        elif not stray.carried:
            chance *= _FOLLOWS_FROM_ANOTHER
        explained |= givens
    missed = strays - len(matched)
    return chance * math.comb(coincidences + missed, coincidences), coincidences
