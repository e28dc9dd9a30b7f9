"""Tells the author of a file of format 1 or 2 that an answer has another reading.

Its values stay as they are. A reading that nobody would mean, such as C = F*d/2 on the bare numbers
of N, mm and N.m, is not worth a note.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pignon.model.reading.proof.bare_numbers import constants_in
from pignon.model.reading.proof.examples import TOLERANCE
from pignon.model.reading.proof.readings import is_plain, readings_of
from pignon.model.reading.proof.senses import (
    Reading,
    Units,
    root_words,
    say,
    turns_in,
    written_angles,
)
from pignon.model.solving.branches import branches
from pignon.model.solving.dimensions import as_printed, constant_value, powers_of
from pignon.model.solving.planning import Derivation
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import PI, Call, Node, calls_in, symbols_in, to_text, walk
from pignon_grader.record import Exercise, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import questions_answered_by
from pignon_grader.wording.messages import Message, joined

_MOST_TOLD = 3
_OF_GEOMETRY = {5, *(2**twos * 3**threes for twos in range(9) for threes in range(3))}


class OlderLaws(NamedTuple):
    number: int  # the file's format
    units: Units
    written: Mapping[int, Call]  # the author's own laws, by their index
    meant: Sequence[Call]  # all the laws, as the format reads them
    plan: Sequence[Derivation]

    def note(self, exercise: Exercise, variant: Variant | None) -> Message | None:
        """Return one note for the whole file, with both values of each answer in question."""
        if variant is None:
            return None
        calculator, cases, told = Calculator(exercise), [], set[int]()
        answers = [question.symbol for question in questions_answered_by(exercise, "number")]
        formulas, start = calculator.graph.formulas, calculator.start(variant.values)
        for derivation in self.plan:
            symbol = derivation.unknowns[0]
            for index, formula, words in self._others(derivation, variant):
                found = StepGraph(formulas | {symbol: formula}).worked_out(start)
                others = {s: found[s] / calculator.factors[s] for s in answers}
                moved = [s for s in answers if _differ(others[s], variant.values[s])]
                if moved and index not in told:
                    told.add(index)
                    pair = {"ours": variant.values[moved[0]], "other": others[moved[0]]}
                    values = {k: as_printed(v, calculator.units[moved[0]]) for k, v in pair.items()}
                    law = to_text(self.written[index])
                    cases.append(
                        say("other_reading", symbol=moved[0], law=law, reading=words, **values)
                    )
        listed = joined(cases[:_MOST_TOLD], say("then"))
        return say("older_format", number=self.number, cases=listed) if cases else None

    def _others(
        self, derivation: Derivation, variant: Variant
    ) -> Iterator[tuple[int, Node, Message]]:
        """Yield a law's index, and a formula of the step with what it takes of that law."""
        unknowns = derivation.unknowns
        for index in (index for index in derivation.laws if index in self.written):
            law = self.written[index]
            for reading in [] if calls_in(law, "diff") else _likely(law, self.units):
                system = [
                    reading.equation if n == index else self.meant[n] for n in derivation.laws
                ]
                for root in branches(system, unknowns)[:1]:
                    yield index, root.formula, reading.description
            roots = branches([self.meant[n] for n in derivation.laws], unknowns)
            for root in (root for root in roots if root.rank < 2 and len(roots) > 1):
                if self._is_likely(root.formula, derivation, variant):
                    yield index, root.formula, root_words(unknowns[0], root.formula)

    def _is_likely(self, root: Node, derivation: Derivation, variant: Variant) -> bool:
        """A negative size or a reflex angle is no answer, but an angle that is not asked may be."""
        symbol = derivation.unknowns[0]
        is_used = any(
            symbol in symbols_in(self.meant[n])
            for one in self.plan
            if one != derivation
            for n in one.laws
        )
        if calls_in(root, "atan") and not calls_in(root, "acos"):
            return variant.values[symbol] < 0
        is_negated = isinstance(root, Call) and root.operator == "neg"
        return not is_negated or (is_used and bool(calls_in(root, "acos")))


def _differ(one: float, other: float) -> bool:
    return math.isfinite(one) and not math.isclose(one, other, rel_tol=TOLERANCE, abs_tol=1e-12)


def _likely(law: Call, units: Units) -> list[Reading]:
    """Return the readings that a teacher may have meant."""
    declared = {s: units[s]._replace(name=units[s].name.removeprefix("Δ")) for s in symbols_in(law)}
    units = {**units, **declared}
    numbers = {constant_value(number) for number in constants_in(law)} - {1, 2}
    angles = [symbol for symbol in declared if written_angles(units[symbol])]
    has_celsius = any(unit.name == "°C" for unit in declared.values())
    if not (numbers or angles or has_celsius):
        return []
    readings = readings_of(law, units)
    if PI in walk(law) and any(one.restated and one.printed for one in readings):
        return []  # its 60 stands beside the π of a turn
    if readings[0].printed is not None:
        return readings
    plain = next(one for one in readings if one.printed is None).form
    sides = [powers_of(side, units) for side in plain.operands]
    is_balanced = sides[0][3:5] == sides[1][3:5] or bool(calls_in(law, "sin", "cos", "tan"))
    has_turns = any(turns_in(units[symbol]) for symbol in angles)
    if is_plain(plain, units) and (is_balanced or PI in walk(law) or has_turns):
        readings = [one for one in readings if not one.turns and not one.kelvins]
    is_odd = not numbers <= _OF_GEOMETRY
    return [one for one in readings if one.printed is None or is_odd or not one.is_doubtful]
