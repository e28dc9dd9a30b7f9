"""Finds sheets that fit each other's values, where each alone would be too weak a sign.

Two neighbours who swap their sheets leave two signs, and chance seldom gives both. The bounds
were set on the simulated classes of `benchmarks.lookalikes`.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pignon_grader.analysis.crossed import find_crossed
from pignon_grader.analysis.lookalikes import MIN_MATCHES, ClassKeys, Dealt, Stray, chance_of
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Record

_LARGEST_ROOM = 64  # sets of values; the work grows as their square, and so does chance
_MAX_CIRCLE_CHANCE = 0.3  # in the whole class, as overestimated by `chance_of`
_LEAST_MATCHES = 2  # for each sheet of a circle, on average
_MAX_PLAIN_CHANCE = 0.1  # for one sheet, all of whose errors another copy explains


class _Sign(NamedTuple):
    chance: float  # that some copy of the class matches this well
    matches: int
    is_plain: bool


def find_fits(record: Record, keys: ClassKeys, known: Mapping[int, Dealt]) -> dict[int, Dealt]:
    """Return the other values that each sheet fits, with those `known`, by its position."""
    found = {**known, **find_crossed(record, keys)}
    return found | find_swaps(keys, found)


def find_swaps(keys: ClassKeys, known: Mapping[int, Dealt]) -> dict[int, Dealt]:
    """Return the values that more sheets fit than those `known`, by the student's position."""
    if len(keys.copies) > _LARGEST_ROOM:
        return {}
    owns = [keys.numbers[tuple(student.variants)] for student in keys.students]
    signs = [dict(_signs(keys, *each)) for each in zip(keys.students, owns, strict=True)]
    for at, values in known.items():
        signs[at] = {keys.numbers[values]: signs[at].get(keys.numbers[values], _Sign(1, 0, False))}
    best = {at: min(each, key=each.__getitem__) for at, each in enumerate(signs) if each}
    holders: dict[int, list[int]] = {}
    for at, own in enumerate(owns):
        holders.setdefault(own, []).append(at)

    pointing: dict[tuple[int, int], list[int]] = {}  # by their own copy, and the other
    for at in best:
        for copy in signs[at]:
            pointing.setdefault((owns[at], copy), []).append(at)
    circles = [
        {at: copy, other: own}
        for (own, copy), sheets in pointing.items()
        for at in sheets
        for other in pointing.get((copy, own), ())
        if at < other and signs[at][copy].matches + signs[other][own].matches >= 2 * _LEAST_MATCHES
    ]
    for start in best:  # a longer circle must follow each sheet's best sign
        at, circle = start, dict[int, int]()
        while at in best and at not in circle and len(holders[best[at]]) == 1:
            circle[at], at = best[at], holders[best[at]][0]
        if at == start and len(circle) > 2:
            circles.append(circle)

    def chance(circle: dict[int, int]) -> float:
        # One who shares a version has many partners to match.
        return math.prod(signs[at][to].chance * len(holders[to]) for at, to in circle.items())

    found: dict[int, int] = {}
    for circle in sorted(circles, key=chance):
        matches = sum(signs[at][copy].matches for at, copy in circle.items())
        is_rare = chance(circle) <= _MAX_CIRCLE_CHANCE and matches >= _LEAST_MATCHES * len(circle)
        if is_rare and found.keys().isdisjoint(circle):
            found |= circle
    plain = {at: copy for at, copy in best.items() if signs[at][copy].is_plain}
    return {at: keys.copies[copy] for at, copy in (plain | found).items() if at not in known}


def _signs(keys: ClassKeys, student: StudentResult, own: int) -> Iterator[tuple[int, _Sign]]:
    """Yield each other copy whose keys are among the student's wrong numbers."""
    strays, met = keys.strays(student, 1, 0), dict[int, list[Stray]]()
    for stray in strays:
        for copy in stray.keys.nearest(stray.value, stray.reach):
            if stray.keys.values[copy] is not stray.keys.values[own]:
                met.setdefault(copy, []).append(stray)
    places = {each.label: at for at, each in enumerate(keys.questions)}
    right = [each for each in keys.questions if student.answers[each.label].verdict == "correct"]
    for copy, matched in met.items():
        # What was swapped is a run of questions, in which nothing can be right for its own copy.
        first, last = places[matched[0].keys.label], places[matched[-1].keys.label]
        against = [places[each.label] for each in right if each.differ(own, copy)]
        if any(first < at < last for at in against):
            continue
        start = max((at for at in against if at < first), default=-1)
        end = min((at for at in against if at > last), default=len(places))
        in_run = sum(start < places[stray.keys.label] < end for stray in strays)
        chance, coincidences = chance_of(own, in_run, matched, copy)
        chance *= len(keys.copies)
        is_whole = len(strays) == len(matched) >= MIN_MATCHES and not against
        is_plain = is_whole and coincidences > 1 and chance <= _MAX_PLAIN_CHANCE
        yield copy, _Sign(chance, len(matched), is_plain)
