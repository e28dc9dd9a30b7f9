"""Format 3 as the reader sees it: own laws wait for `settle` to set them against the example."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial

from pignon.model.reading.formats import Equations, Format
from pignon.model.reading.laws import Law
from pignon.model.reading.proof.bare_numbers import coefficients_in, with_exact_pi, with_units
from pignon.model.reading.proof.doubts import ExampleError, KeptReading
from pignon.model.reading.proof.fixed_rules import as_declared, in_si
from pignon.model.reading.proof.hypotheses import Hypothesis
from pignon.model.reading.proof.readings import readings_of
from pignon.model.reading.proof.rivals import decided
from pignon.model.reading.proof.search import Problem, ReadLaw, Search
from pignon.model.reading.proof.senses import (
    TABLE_READINGS,
    Reading,
    say,
    without_units,
    written_angles,
)
from pignon.model.reading.proof.temperatures import celsius_in, differences_among
from pignon.model.reading.schema import StepEntry
from pignon.model.solving.dimensions import as_printed, powers_of
from pignon.model.solving.isolation import flattened, isolate
from pignon.model.solving.planning import Planner
from pignon.model.solving.solver import worked_out
from pignon_grader.formulas.tree import Call, Node, calls_in, symbols_in, to_text
from pignon_grader.quantities.units import Unit, unit_named
from pignon_grader.record import PrintedLaw
from pignon_grader.wording.messages import InputError, Message

_MOST_DERIVED = 6  # hypotheses on the laws behind a derivative
_FAR_ROUNDED = 0.02


class Format3(Format):
    """`generated` holds the places of the laws that a generator vouches for."""

    number = 3
    proves_laws = True
    works_as_a_teacher = True

    def __init__(self, generated: Collection[str] = ()) -> None:
        super().__init__()
        self.generated = generated
        self.per_turn: set[str] = set()
        self.listed: dict[str, ReadLaw] = {}  # by place, as the two below
        self.kept: dict[str, Reading] = {}
        self.told: dict[str, KeptReading] = {}
        self.remarks: dict[str, Message] = {}
        self.doubts: Sequence[ExampleError] = ()

    def survey(
        self, symbols: Mapping[str, StepEntry], laws: Equations, per_turn: Collection[str]
    ) -> None:
        self.per_turn = set(per_turn)
        self.leads.update(symbol for symbol in per_turn if self.units[symbol].kind == "length")

    def law(self, place: str, equation: Call) -> Call:
        """Return the likeliest reading, which stands in until `settle`."""
        if calls_in(equation, "best_row"):
            part, choice = equation.operands
            assert isinstance(choice, Call)
            rank, criteria = choice.operands
            chosen = Call("=", (part, Call("best_row", (rank, self._criteria(criteria)))))
            powers_of(chosen, self.units)
            readings, is_own = [Reading(chosen, self.units, is_doubtful=False)], False
        elif is_own := not self._is_vouched(place):
            readings = readings_of(equation, self.units)
        else:
            turns = self.shared[place].turns if place in self.shared else ()
            readings = [as_declared(equation, self.units, turns)]
        self.listed[place] = ReadLaw(place, readings, is_own, to_text(equation))
        self.kept[place] = readings[0]
        return readings[0].equation

    def _is_vouched(self, place: str) -> bool:
        """A shared law is the author's own once they bind a formula that may hide a conversion."""
        if place in self.generated or place not in self.shared:
            return place in self.generated
        return not any(
            coefficients_in(formula)
            or any(self.units[symbol].powers[4] > 0 for symbol in symbols_in(formula))
            or celsius_in(formula, self.units)
            for formula in self.shared[place].formulas
        )

    def _criteria(self, condition: Node) -> Node:
        if not isinstance(condition, Call):
            return condition
        if condition.operator in ("and", "or"):
            return Call(condition.operator, tuple(map(self._criteria, condition.operands)))
        return self.relation(condition, {})

    def relation(self, relation: Call, units: Mapping[str, Unit]) -> Call:
        units = {**self.units, **units}
        angles = {symbol for symbol in symbols_in(relation) if written_angles(units[symbol])}
        if angles <= self.per_turn:  # a screw's lead, even in mm/rad, is a length per turn
            relation = as_declared(relation, units, ()).equation if angles else relation
        return in_si(relation, units, self.leads)

    def wrong_law(self, wrong: Call, laws: Equations) -> Call:
        """A symbol that the right law lacks is read like those of its unit there."""
        readings = [self.kept[place] for place in laws]
        is_own = any(self.listed[place].is_own for place in laws)
        if not is_own and not any(one.turns for one in readings):
            return wrong
        reading = next((one for one in readings if one.printed is not None), readings[0])
        if reading.printed is None:
            turns = {s: n for one in readings for s, n in one.turns.items()}
            kelvins = {one for each in readings for one in each.kelvins}
            alike = {self.units[symbol].name: power for symbol, power in turns.items()}
            right = {symbol for one in readings for symbol in symbols_in(one.form)}
            for symbol in (s for s in symbols_in(wrong) if s not in right):
                turns |= {symbol: n} if (n := alike.get(self.units[symbol].name)) else {}
            others = (c for c in celsius_in(wrong, self.units) if to_text(c) not in right)
            kelvins |= set(others) if kelvins else set()
            reading = replace(reading, turns=turns, kelvins=tuple(kelvins))
            if is_own:
                wrong = with_units(wrong, self.units, reading.angle or "deg")
        return replace(reading, angle=reading.angle or "deg").applied_to(wrong)

    def recounted(self, laws: Equations) -> dict[str, int]:
        return {symbol: n for place in laws for symbol, n in self.kept[place].turns.items()}

    def printed(self, laws: Equations, symbol: str, formula: Node) -> PrintedLaw | None:
        reading, *others = (self.kept[place] for place in laws)
        is_told_in_words = calls_in(reading.form, *TABLE_READINGS, "if", "floor", "ceil", "round")
        if others or reading.printed is None or calls_in(reading.form, "diff") or is_told_in_words:
            return None
        law = reading.as_written(reading.form)
        bare = isolate(law, symbol)
        usual = isolate(reading.equation, symbol)
        if bare is None or usual is None or flattened(usual) != flattened(formula):
            if reading.restated:
                return None
            bare = without_units(formula)
        return PrintedLaw(law=to_text(law), formula=to_text(bare), units=dict(reading.printed))

    def unrounded(self, formula: Node) -> Node:
        return with_exact_pi(formula)

    def settle(
        self, laws: Sequence[Law], problem: Problem, positives: Collection[str]
    ) -> list[Law]:
        """Return the laws as the example proves them, without derivatives; and note the doubts."""
        search = _searched(problem, [self.listed[law.place] for law in laws], positives)
        self.doubts, best = search.doubts, search.best
        self.witnesses = search.witnesses(best)
        settled = []
        for index, law in enumerate(laws):
            self.kept[law.place] = reading = search.reading(index)
            stated = reading.applied_to(reading.form) if calls_in(reading.form, "diff") else None
            is_exact = index not in search.approximate
            settled.append(
                law._replace(equation=reading.equation, stated=stated, is_exact=is_exact)
            )
            if search.laws[index].is_own:
                is_plain = search.is_plain(index, best)
                describe = partial(search.described, index, best)
                self.told[law.place] = KeptReading(search.laws[index].text, is_plain, describe)
        if not self.doubts:
            self._tell_roundings(search)
        if any(unit.kind == "temperature" for unit in self.units.values()):
            self._tell_differences(problem.answers)
        return settled

    def _tell_roundings(self, search: Search) -> None:
        """Note each result that only its rounding lets pass: 4 for 3.6 may be a count."""
        for example, values in zip(search.examples, search.best.values, strict=True):
            for symbol, result in example.results.items():
                unit = self.units[symbol]
                ours = values.get(symbol, math.nan) / unit.factor
                if result.value and abs(ours / result.value - 1) > _FAR_ROUNDED:
                    theirs, key = (as_printed(one, unit.name) for one in (result.value, ours))
                    text = say("far_rounded", symbol=symbol, value=theirs, ours=key)
                    self.remarks[f"example.{symbol}"] = text

    def _tell_differences(self, answers: Collection[str]) -> None:
        differences, unsure = differences_among(self.kept.values(), self.units)
        for symbol in (one for one in differences if "." not in one):
            self.units[symbol] = unit_named(f"Δ{self.units[symbol].name}")
        for symbol in (one for one in answers if one in unsure):
            key = "as_difference" if symbol in differences else "as_level"
            self.remarks[f"questions.{symbol}"] = say(key, symbol=symbol)


def _has_derivative(law: ReadLaw) -> bool:
    return bool(calls_in(law.readings[0].equation, "diff"))


def _searched(problem: Problem, laws: Sequence[ReadLaw], positives: Collection[str]) -> Search:
    """Return the search of all the laws. Those behind a derivative are settled before it."""
    ready = [law for law in laws if not _has_derivative(law)]
    search = decided(Search(problem, ready).run())
    if len(ready) == len(laws):
        return search
    tried = []
    for hypothesis in search.kept[:_MOST_DERIVED]:
        derived = _derived(laws, search, hypothesis, positives)
        tried.append(_searched(problem, derived, positives))
        if not tried[-1].doubts or not any(example.results for example in problem.examples):
            return tried[-1]
    return tried[0]


def _derived(
    laws: Sequence[ReadLaw], search: Search, hypothesis: Hypothesis, positives: Collection[str]
) -> list[ReadLaw]:
    """Work out the derivatives that can be, and hold the laws behind them to this hypothesis."""
    readings = [search.reading(index, hypothesis) for index in range(len(search.laws))]
    equations, witnesses = [one.equation for one in readings], search.witnesses(hypothesis)
    givens, found, errors = list(search.problem.rules), {}, []
    roots = {symbol: option.formula for symbol, option in hypothesis.options.items()}

    def without_derivative(reading: Reading) -> Reading:
        sides = reading.equation.operands
        plain = tuple(worked_out(one, equations, givens, positives, witnesses) for one in sides)
        return replace(reading, restated=Call("=", plain))

    for law in filter(_has_derivative, laws):
        try:
            found[law.place] = law._replace(readings=list(map(without_derivative, law.readings)))
        except InputError as error:
            errors.append(error.at(place=law.place))
            continue
        for derivative in calls_in(law.readings[0].equation, "diff"):
            function, variable = derivative.operands
            planner = Planner(equations, {*givens, to_text(variable)}, closes_loops=True)
            for symbol in symbols_in(function):
                planner.reach(symbol)
            for index in (index for derivation in planner.plan for index in derivation.laws):
                behind = search.laws[index]
                found[behind.place] = behind._replace(readings=[readings[index]], roots=roots)
    if len(errors) == len(laws) - len(search.laws):
        raise errors[0]
    return [found.get(law.place, law) for law in laws]
