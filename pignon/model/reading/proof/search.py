"""Settles an exercise's laws step by step, from the results that its author gives.

Every hypothesis is carried through the steps, and each result strikes out those that miss it. A
step with no result thus waits for the next that has one. `rivals` decides among those left.
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress, islice, product
from typing import NamedTuple

from pignon.model.reading.givens import GivenRule
from pignon.model.reading.proof import doubts
from pignon.model.reading.proof.bare_numbers import coefficients_in, dimension_fault
from pignon.model.reading.proof.doubts import Candidate, ExampleError
from pignon.model.reading.proof.examples import Example, samples
from pignon.model.reading.proof.hypotheses import (
    RESIDUAL,
    ROUNDED_RESIDUAL,
    Balance,
    Completion,
    Hypothesis,
    Option,
    Point,
)
from pignon.model.reading.proof.senses import Reading, Units, root_words, say
from pignon.model.solving.branches import REMOTE, Branch
from pignon.model.solving.planning import UNSOLVED, Derivation, Planner, formula_for
from pignon.model.solving.solver import Solver
from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Node, symbols_in
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.wording.messages import InputError, Message, joined

MOST_HYPOTHESES = 400  # past it, those with the most doubtful readings are dropped
DRAWS_COMPARED = 24
_MOST_COMBINATIONS = 64  # of the readings of a system's laws
_MOST_FOR_SYMPY = 4
_MOST_CANDIDATES = 6


class ReadLaw(NamedTuple):
    place: str
    readings: Sequence[Reading]
    is_own: bool
    text: str  # as written
    roots: Mapping[str, Node] = {}  # the formulas that a derivative was worked out from


@dataclass
class Problem:
    """All that the search knows of an exercise."""

    units: Units
    rules: Mapping[str, GivenRule]
    columns: Point
    examples: Sequence[Example]
    unknowns: Sequence[str]  # those of the questions, then the steps
    answers: Collection[str]  # the numbers that are asked for
    parts: Collection[str]  # the rows of tables, for which an author has no number
    watched: Collection[str]  # those that an answer, a condition or a draw reads
    constraints: Callable[[], Sequence[Node]]  # which most searches do without
    solver: Solver = field(default_factory=Solver)


class Search:
    def __init__(self, problem: Problem, laws: Sequence[ReadLaw]) -> None:
        self.problem, self.laws = problem, laws
        self.units, self.examples = problem.units, problem.examples
        self.equations = [law.readings[0].equation for law in laws]
        self.doubts: list[ExampleError] = []
        self.unsettled: set[str] = set()  # the steps that rest on a result that was refused
        self.behind: dict[str, list[str]] = {}  # each step's givens and steps, itself last
        self.steps: dict[str, Derivation] = {}
        self.approximate: set[int] = set()  # the spare laws that only hold to within a rounding
        self.probes: list[Point] = []
        self._options: dict[tuple[str, tuple[int, ...]], list[Option]] = {}
        self._balances: dict[tuple[int, int], Balance] = {}
        self.starts = [self._start(example) for example in self.examples]
        self.kept = [Hypothesis(0, 0, {}, {}, self.starts)]

    def run(self) -> "Search":
        problem = self.problem
        givens = [symbol for symbol, rule in problem.rules.items() if not rule.is_text]
        asked = {*problem.answers, *problem.parts}
        planner = Planner(self.equations, givens, asked, closes_loops=True)
        for symbol in problem.unknowns:
            try:
                planner.reach(symbol)
            except InputError:  # which is told when the key is planned
                continue
        self._fill_in(planner.plan)
        used = {index for derivation in planner.plan for index in derivation.laws}
        spare = [index for index in range(len(self.laws)) if index not in used]
        known = set(givens)
        for derivation in planner.plan:
            self._take(derivation)
            known.add(derivation.unknowns[0])
            for index in [n for n in spare if known.issuperset(symbols_in(self.equations[n]))]:
                spare.remove(index)
                self._hold(index)
        return self

    @property
    def best(self) -> Hypothesis:
        return self.kept[0]

    def reading(self, index: int, hypothesis: Hypothesis | None = None) -> Reading:
        return self.laws[index].readings[(hypothesis or self.best).chosen.get(index, 0)]

    def witnesses(self, hypothesis: Hypothesis) -> list[Point]:
        return [*hypothesis.values, *map(hypothesis.at, self.probes)]

    # The examples

    def _start(self, example: Example, options: Mapping[str, Option] | None = None) -> Point:
        """Return an example's givens. Those that it lacks are in the middle of their range."""
        return self.completed(next(samples(self.problem.rules)) | example.givens, options or {})

    def completed(self, givens: Mapping[str, float], options: Mapping[str, Option]) -> Point:
        known = {symbol: value * self.units[symbol].factor for symbol, value in givens.items()}
        problem = self.problem
        return Completion(problem.columns | known, problem.rules, options, self.units).givens()

    def _fill_in(self, plan: Sequence[Derivation]) -> None:
        """Note what each step rests on, and work out the givens that need steps."""
        for derivation in plan:
            symbol = derivation.unknowns[0]
            inputs = (s for index in derivation.laws for s in symbols_in(self.equations[index]))
            behind = (self.behind.get(s, [s]) for s in inputs if s not in derivation.unknowns)
            self.behind[symbol] = [*dict.fromkeys(s for each in behind for s in each), symbol]
            self.steps[symbol] = derivation
        if any(value != value for start in self.starts for value in start.values()):
            firsts = (self._ways(derivation, {})[:1] for derivation in plan)
            options = {option.symbol: option for first in firsts for option in first}
            self.starts[:] = [self._start(example, options) for example in self.examples]

    def _is_stated(self, given: str, example: Example) -> bool:
        rule = self.problem.rules.get(given)
        if given in example.givens or not rule or not rule.formula:
            return given in example.givens
        inputs = [s for s in symbols_in(parse(rule.formula)) if s != given]
        return all(s in example.givens for s in inputs)

    # Step by step

    def _ways(self, derivation: Derivation, chosen: Mapping[int, int]) -> list[Option]:
        """Return the ways to work out a step, for a hypothesis that has read some of its laws."""
        symbol = derivation.unknowns[0]
        key = symbol, tuple(chosen.get(index, -1) for index in derivation.laws)
        if key not in self._options:
            ranges = [
                [chosen[index]] if index in chosen else range(len(self.laws[index].readings))
                for index in derivation.laws
            ]
            combinations = sorted(islice(product(*ranges), _MOST_COMBINATIONS**2), key=sum)
            self._options[key] = [
                option
                for number, combination in enumerate(combinations[:_MOST_COMBINATIONS])
                for option in self._roots(derivation, combination, number < _MOST_FOR_SYMPY)
            ]
            if not self._options[key]:
                readings = tuple(zip(derivation.laws, combinations[0], strict=True))
                self._options[key] = [
                    Option(symbol, readings, UNSOLVED, 0, evaluator(UNSOLVED), ())
                ]
        return self._options[key]

    def _roots(
        self, derivation: Derivation, combination: Sequence[int], may_ask_sympy: bool
    ) -> Iterator[Option]:
        unknowns, readings = (
            derivation.unknowns,
            tuple(zip(derivation.laws, combination, strict=True)),
        )
        symbol = unknowns[0]
        equations = [self.laws[law].readings[reading].equation for law, reading in readings]
        if any(self.laws[index].is_own for index in derivation.laws):
            roots = self.problem.solver.branches(equations, unknowns, may_ask_sympy)
        else:
            roots = self._usual_root(equations, unknowns)
        has_result = any(symbol in example.results for example in self.examples)
        is_checked = len(roots) > 1 and len(unknowns) == 1
        checks = tuple(self.balance(*reading) for reading in readings) if is_checked else ()
        for formula, rank in roots:
            is_free = self.laws[derivation.laws[0]].roots.get(symbol, formula) == formula
            if is_free and (has_result or rank < REMOTE):
                yield Option(symbol, readings, formula, rank, evaluator(formula), checks)

    def _usual_root(self, equations: list[Call], unknowns: Sequence[str]) -> list[Branch]:
        if len(equations) == 1 and (one := formula_for(equations[0], unknowns[0])) is not UNSOLVED:
            return [Branch(one)]
        try:
            return [Branch(self.problem.solver.solve(equations, unknowns).formula)]
        except InputError:
            return []

    def balance(self, law: int, reading: int) -> Balance:
        if (law, reading) not in self._balances:
            self._balances[law, reading] = Balance(self.laws[law].readings[reading].equation)
        return self._balances[law, reading]

    def _read(self, hypothesis: Hypothesis, readings: Sequence[tuple[int, int]]) -> Hypothesis:
        fresh = [(law, reading) for law, reading in readings if law not in hypothesis.chosen]
        count = sum(self.laws[law].readings[reading].is_doubtful for law, reading in fresh)
        chosen = hypothesis.chosen | dict(fresh)
        return hypothesis._replace(doubts=hypothesis.doubts + count, chosen=chosen)

    def _take(self, derivation: Derivation) -> None:
        symbol = derivation.unknowns[0]
        grown = [
            self._read(hypothesis, option.readings)._replace(
                rank=hypothesis.rank + option.rank,
                options=hypothesis.options | {symbol: option},
                values=[known | {symbol: option.value(known)} for known in hypothesis.values],
            )
            for hypothesis in self.kept
            for option in self._ways(derivation, hypothesis.chosen)
        ]
        if all(hypothesis.options[symbol].formula is UNSOLVED for hypothesis in grown):
            self.unsettled.add(symbol)  # which is told when the key is written
        self.kept = sorted(grown, key=lambda hypothesis: hypothesis.cost)
        if self.unsettled.isdisjoint(self.behind[symbol]):
            self._meet_results(symbol)
        del self.kept[MOST_HYPOTHESES:]
        if len(self.kept) > 1:
            self._drop_synonyms(symbol)

    def _drop_synonyms(self, symbol: str) -> None:
        """Keep the first of a root's formulas that agree everywhere, as an acute angle's all do.

        Step after step they would multiply, and crowd out the true rivals.
        """
        groups: dict[object, list[Hypothesis]] = {}
        for one in self.kept:
            earlier = tuple(id(option) for name, option in one.options.items() if name != symbol)
            values = tuple(f"{known[symbol]:.9g}" for known in one.values)
            groups.setdefault((tuple(one.chosen.items()), earlier, values), []).append(one)
        synonyms = set()
        for first, *others in (group for group in groups.values() if len(group) > 1):
            drawn = islice(samples(self.problem.rules), DRAWS_COMPARED)
            points = [first.at(self.completed(givens, first.options)) for givens in drawn]
            if all(math.isfinite(point[symbol]) for point in points):
                for other in others:
                    pairs = ((other.options[symbol].value(p), p[symbol]) for p in points)
                    if all(math.isnan(a) or math.isclose(a, b, abs_tol=1e-12) for a, b in pairs):
                        synonyms.add(id(other))
        self.kept = [one for one in self.kept if id(one) not in synonyms]

    def _meet_results(self, symbol: str) -> None:
        factor, stated = self.units[symbol].factor, False
        for index, example in enumerate(self.examples):
            if (result := example.results.get(symbol)) is None:
                continue
            stated = True
            givens = (s for s in self.behind[symbol] if s not in self.steps)
            if missing := [s for s in givens if not self._is_stated(s, example)]:
                self.doubts += [self.doubt(doubts.GivenMissing, s, index) for s in missing]
            elif fit := [h for h in self.kept if result.allows(h.values[index][symbol] / factor)]:
                self.kept = fit
                continue
            else:
                self.doubts.append(self.doubt(doubts.ResultDisagrees, symbol, index))
            self.unsettled.add(symbol)
            return
        if stated and len(stretched := self._stretched(symbol)) > 1:
            self.doubts.append(self.doubt(doubts.ResultMissing, stretched[0], 0))
        unproven = [] if stated or symbol in self.problem.parts else self._unproven_laws(symbol)
        is_odd = symbol in self.problem.watched and any(map(self._dimension_fault, unproven))
        if unproven and (symbol in self.problem.answers or (is_odd and self._is_last(symbol))):
            self.doubts.append(self.doubt(doubts.ResultMissing, symbol, 0))

    def _stretched(self, symbol: str) -> list[str]:
        """Return the steps behind a result that only reach it by leaving a plain reading aside.

        One result proves one such step. With two, it may be a mistake that they happen to fit.
        """
        laws = {
            law
            for law in self._unproven_laws(symbol)
            if self.reading(law).is_doubtful and not self.laws[law].readings[0].is_doubtful
        }
        steps = (step for step in self.behind[symbol] if step in self.steps)
        found = {law: step for step in steps for law in self.steps[step].laws if law in laws}
        return list(dict.fromkeys(found.values()))

    def _is_last(self, symbol: str) -> bool:
        """Tell whether no answer or result follows from the step."""
        later = {*self.problem.answers, *(s for one in self.examples for s in one.results)}
        return not any(symbol in self.behind.get(other, ()) for other in later)

    def _unproven_laws(self, symbol: str) -> list[int]:
        """Return the own laws that a step rests on, short of the results that are given."""
        found, pending, seen = [], [symbol], {symbol}
        while pending:
            for index in self.steps[pending.pop(0)].laws:
                found += [index] if self.laws[index].is_own else []
                inputs = [s for s in symbols_in(self.equations[index]) if s not in seen]
                seen.update(inputs)
                unstated = (s for s in inputs if all(s not in e.results for e in self.examples))
                pending += [s for s in unstated if s in self.steps]
        return list(dict.fromkeys(found))

    def _hold(self, law: int) -> None:
        """Read a law that the key does not need so that it holds, and drop those that break it."""
        readings = range(len(self.laws[law].readings))
        steps = {s for one in symbols_in(self.equations[law]) for s in self.behind.get(one, ())}
        laws = {law, *(index for s in steps & self.steps.keys() for index in self.steps[s].laws)}
        may_be_rounded = any(
            self.laws[n].is_own and coefficients_in(self.equations[n]) for n in laws
        )
        if len(readings) == len(self.kept) == 1 and not may_be_rounded:
            return
        for residual in (RESIDUAL, ROUNDED_RESIDUAL) if may_be_rounded else (RESIDUAL,):
            if holding := [
                self._read(hypothesis, [(law, reading)])
                for hypothesis in self.kept
                for reading in readings
                if not any(self.balance(law, reading).fails(v, residual) for v in hypothesis.values)
            ]:
                self.kept = sorted(holding, key=lambda one: one.cost)[:MOST_HYPOTHESES]
                if residual != RESIDUAL:
                    self.approximate.add(law)
                return

    # What the author is told

    def doubt(
        self, kind: type[ExampleError], symbol: str, example: int, point: Point | None = None
    ) -> ExampleError:
        unit, behind = self.units[symbol], self.behind.get(symbol, [])
        known = self.starts[example] if point is None else point
        givens = {
            name: without_noise(known[name] / self.units[name].factor)
            for name in self.problem.rules
            if name in behind and math.isfinite(known[name])
        }
        candidates: list[Candidate] = []
        for hypothesis in self.kept if behind else ():
            values = hypothesis.values[example] if point is None else hypothesis.at(point)
            value = values[symbol] / unit.factor
            is_new = not any(math.isclose(value, c.value, rel_tol=1e-3) for c in candidates)
            if math.isfinite(value) and is_new and hypothesis.options[symbol].rank < REMOTE:
                candidates.append(Candidate(without_noise(value), self._told(hypothesis, symbol)))
            if len(candidates) == _MOST_CANDIDATES:
                break
        own = self._unproven_laws(symbol) or self.steps[symbol].laws if behind else ()
        result = self.examples[example].results.get(symbol) if point is None else None
        hints = [
            say("not_homogeneous", law=self.laws[index].text, cause=fault.cause)
            for index in own
            if (fault := self._dimension_fault(index))
        ]
        return kind(
            symbol,
            {name: self.units[name].name for name in (symbol, *givens)},
            hints=hints,
            law_place=self.laws[own[0]].place if own else "",
            example=example,
            givens=givens,
            candidates=candidates,
            value=result.value if result else None,
        )

    def _dimension_fault(self, law: int) -> InputError | None:
        """Return why a law has no reading in SI units."""
        readings = self.laws[law].readings
        if any(reading.printed is None or reading.restated for reading in readings):
            return None
        return dimension_fault(readings[0].form, self.units)

    def _told(self, hypothesis: Hypothesis, symbol: str) -> Message:
        """Return how a hypothesis reads the laws that are still in question behind a step."""
        laws = self._unproven_laws(symbol)
        told = [(self.laws[n].text, self.described(n, hypothesis)) for n in reversed(laws)]
        if len(told) < 2:
            return told[0][1] if told else say("by_shared_laws")
        is_odd = [not self.is_plain(index, hypothesis) for index in reversed(laws)]
        if not (told := list(compress(told, is_odd))):
            return say("in_si")
        return joined((say("law_read", law=law, reading=words) for law, words in told), say("then"))

    def is_plain(self, law: int, hypothesis: Hypothesis) -> bool:
        """Tell whether the law is taken as it stands, in SI units and with its usual root."""
        reading, options = self.reading(law, hypothesis), hypothesis.options.values()
        is_changed = reading.turns or reading.kelvins or reading.logarithm or reading.angle
        has_other_root = any(option.rank for option in options if option.readings[0][0] == law)
        return reading.printed is None and not is_changed and not has_other_root

    def described(self, law: int, hypothesis: Hypothesis) -> Message:
        roots = [
            root_words(symbol, option.formula)
            for symbol, option in hypothesis.options.items()
            if option.rank and option.readings[0][0] == law
        ]
        return joined([self.reading(law, hypothesis).description, *roots], ", ")
