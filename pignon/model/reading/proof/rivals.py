"""Decides among the hypotheses that give every result, by comparing them on other draws.

They are equals if all that is watched agrees, and the plainest is then kept. Of two formulas for
one branch, the continuous one is kept. Otherwise the author is asked.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise

from pignon.model.reading.proof import doubts
from pignon.model.reading.proof.examples import TOLERANCE, samples
from pignon.model.reading.proof.hypotheses import Completion, Hypothesis, Point
from pignon.model.reading.proof.search import DRAWS_COMPARED, Search
from pignon.model.reading.proof.senses import say
from pignon_grader.formulas.evaluation import evaluator, value_of
from pignon_grader.formulas.tree import Node

_MOST_COMPARED = 60
_DRAWS_TRIED = 400
_STRIDES = 32  # between two draws, to find a jump


def decided(search: Search) -> Search:
    if not search.doubts and len(search.kept) > 1:
        rivals = _Rivals(search)
        search.kept = rivals.kept  # whose values a doubt quotes
        rivals.choose()
    return search


class _Rivals:
    def __init__(self, search: Search) -> None:
        self.search, self.problem, self.steps = search, search.problem, search.steps
        self.kept = search.kept[:_MOST_COMPARED]

    def choose(self) -> None:
        """Leave the one to keep first in `kept`, or else add a doubt to the search."""
        if all(self._formulas(one) == self._formulas(self.kept[0]) for one in self.kept):
            return
        self.search.probes = list(self._drawn())
        tables = {id(one): self._table(one) for one in self.kept}
        self.kept[:] = [one for one in self.kept if not self._is_partial(one, tables)]
        watched, followed = self.problem.watched, set[str]()
        while len(self.kept) > 1:
            best, rival = self.kept[:2]
            ours, theirs = tables[id(best)], tables[id(rival)]
            gaps = {symbol: _widest_gap(symbol, ours, theirs) for symbol in self.steps}
            differing = [
                symbol
                for symbol in self.steps
                if gaps[symbol][0] > TOLERANCE
                and (symbol in watched or not _is_one_direction(symbol, ours, theirs))
            ]
            if not any(rival.cost == best.cost or symbol in watched for symbol in differing):
                del self.kept[1]
                continue
            first, goal = differing[0], ours[gaps[differing[0]][1]]
            alike = [h for h in self.kept if _widest_gap(first, best.values, h.values)[0] < 1e-9]
            leaping = [id(one) for one in alike if len(alike) > 1 and self._leap(one, first, goal)]
            if not 0 < len(leaping) < len(alike):
                self._ask_about(differing, gaps, ours)
                return
            self.kept[:] = [one for one in self.kept if id(one) not in leaping]
            followed.add(first)
        for symbol in (one for one in self.steps if one in followed and one in watched):
            self._refuse_half_turns(symbol)

    def _refuse_half_turns(self, symbol: str) -> None:
        """Raise if even the best formula of an angle passes to the opposite direction."""
        for goal in self.search.probes:
            if math.isclose(self._leap(self.kept[0], symbol, goal), math.pi, rel_tol=TOLERANCE):
                place = self.search.laws[self.steps[symbol].laws[0]].place
                raise say.error("not_continuous", place=place, symbol=symbol)

    @staticmethod
    def _formulas(hypothesis: Hypothesis) -> list[Node]:
        return [option.formula for option in hypothesis.options.values()]

    def _drawn(self) -> Iterator[Point]:
        """Yield other draws: those that meet the constraints, or any if hardly one does."""
        problem, options, others = self.problem, self.kept[0].options, []
        conditions, count = [evaluator(one) for one in problem.constraints()], 0
        for givens in islice(samples(problem.rules), _DRAWS_TRIED):
            point = self.search.completed(givens, options)
            values = Completion(point, problem.rules, options, self.search.units)
            if all(value_of(condition, values) != 0 for condition in conditions):
                yield point
                if (count := count + 1) == DRAWS_COMPARED:
                    return
            else:
                others.append(point)
        yield from others[: DRAWS_COMPARED if count < 3 else 0]

    def _table(self, hypothesis: Hypothesis) -> list[Point]:
        """Return its values for the examples and the draws: none where a law then fails."""
        used = {law for option in hypothesis.options.values() for law, _ in option.readings}
        used |= self.search.approximate
        spare = [
            self.search.balance(*one) for one in hypothesis.chosen.items() if one[0] not in used
        ]
        blank = dict.fromkeys(self.steps, math.nan)
        return [
            values | blank if any(law.fails(values) for law in spare) else values
            for values in (blank | one for one in self.search.witnesses(hypothesis))
        ]

    def _is_partial(self, hypothesis: Hypothesis, tables: Mapping[int, list[Point]]) -> bool:
        """Tell whether another gives the same from the same readings, and on more draws."""
        ours = [row[symbol] for row in tables[id(hypothesis)] for symbol in self.steps]
        if all(map(math.isfinite, ours)):
            return False
        for other in (one for one in self.kept if one.chosen == hypothesis.chosen):
            theirs = [row[symbol] for row in tables[id(other)] for symbol in self.steps]
            pairs = list(zip(ours, theirs, strict=True))
            if any(math.isnan(a) and not math.isnan(b) for a, b in pairs) and all(
                math.isnan(a) or math.isclose(a, b, rel_tol=1e-7, abs_tol=1e-13) for a, b in pairs
            ):
                return True
        return False

    def _leap(self, hypothesis: Hypothesis, symbol: str, goal: Point) -> float:
        """Return by how much the step's value leaps on the straight way from the example to a draw.

        That is 0 if it is continuous, and infinite across a hole.
        """
        start = self.search.starts[0]

        def value(share: float) -> float:
            moved = {s: v + share * (goal[s] - v) for s, v in start.items() if "." not in s}
            return float(hypothesis.at(start | moved)[symbol])

        marks = [(n / _STRIDES, value(n / _STRIDES)) for n in range(_STRIDES + 1)]
        marks = [mark for mark in marks if math.isfinite(mark[1])]
        strides = list(pairwise(marks))
        if not strides:
            return 0.0
        low, high = max(strides, key=lambda ends: abs(ends[1][1] - ends[0][1]))
        leap = abs(high[1] - low[1])
        for _ in range(20):  # a steep slope flattens out as the stride is halved; a leap stays
            share = 0.5001 * low[0] + 0.4999 * high[0]
            middle = share, value(share)
            if math.isnan(middle[1]):
                return math.inf
            is_before = abs(middle[1] - low[1]) > abs(high[1] - middle[1])
            low, high = (low, middle) if is_before else (middle, high)
        return left if (left := abs(high[1] - low[1])) > leap / 4 else 0.0

    def _ask_about(
        self, differing: list[str], gaps: Mapping[str, tuple[float, int]], table: list[Point]
    ) -> None:
        """Ask for a result that tells the first two hypotheses apart, if possible the example's."""
        best, rival = self.kept[:2]
        numbers = [symbol for symbol in differing if symbol not in self.problem.parts] or differing
        for symbol in (s for s in numbers if s not in self.search.examples[0].results):
            if _widest_gap(symbol, best.values[:1], rival.values[:1])[0] > TOLERANCE:
                self.search.doubts.append(self.search.doubt(doubts.ResultMissing, symbol, 0))
                return
        symbol = min(numbers, key=lambda one: one not in self.problem.answers)
        point = {name: v for name, v in table[gaps[symbol][1]].items() if name not in self.steps}
        index = len(self.search.examples) if any(one.results for one in self.search.examples) else 0
        self.search.doubts.append(
            self.search.doubt(doubts.AnotherResultNeeded, symbol, index, point)
        )


def _is_one_direction(symbol: str, ours: Sequence[Point], theirs: Sequence[Point]) -> bool:
    """Tell whether two angles only ever differ by whole turns."""
    gaps = (a[symbol] - b[symbol] for a, b in zip(ours, theirs, strict=True))
    return all(abs(math.remainder(gap, math.tau)) < 1e-9 for gap in gaps if math.isfinite(gap))


def _widest_gap(symbol: str, ours: Sequence[Point], theirs: Sequence[Point]) -> tuple[float, int]:
    """Return the largest share by which two values differ, and the row where they do."""
    pairs = [(a[symbol], b[symbol]) for a, b in zip(ours, theirs, strict=True)]
    sizes = [abs(value) for pair in pairs for value in pair if math.isfinite(value)]
    noise = 1e-9 * max(sizes, default=0.0)
    gaps = (
        (round(abs(a - b) / max(abs(a), abs(b)), 9), -row)
        for row, (a, b) in enumerate(pairs)
        if abs(a - b) > noise
    )
    gap, row = max(gaps, default=(0.0, 0))
    return gap, -row
