"""Keeps marking fair: a student's other ways to an answer, and the mistakes that can be told.

The key has one equation for each unknown. A student may use another, or go from one component to
the next; their errors must be carried that way too.
"""

import math
from collections.abc import Collection, Iterator, Sequence

from pignon.model.generating.draft import NOTICEABLE
from pignon.model.generating.statics.ledger import Law, Ledger, Sample, Step, value
from pignon.model.generating.statics.sums import ZERO, Sum
from pignon.model.generating.statics.working import Working
from pignon.model.solving.isolation import product
from pignon.model.solving.planning import formula_for
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, call, substitute, symbols_in, to_text

_MOST_ROUTES = 4
_MOST_SWELLING = 6  # times a relative error
_SAMPLES_TRIED = 8


class Routes:
    def __init__(self, working: Working) -> None:
        self.working, self.ledger = working, working.ledger
        self.unknowns = working.isolator.unknowns
        self.steps = {symbol: step for step in self.ledger.steps for symbol in step.symbols}

    def to(self, symbol: str, earlier: Sequence[str]) -> list[str]:
        """Return other formulas of an answer, in the data and these earlier answers."""
        ledger, step = self.ledger, self.steps[symbol]
        behind = ledger.behind([symbol, *earlier])
        data = {s for s in behind if s != symbol and ledger.behind([s]).isdisjoint(self.unknowns)}
        usable = {*data, *ledger.givens, *ledger.own.givens, *earlier}
        usable.update(
            s for each in earlier if each not in self.unknowns for s in self.steps[each].inputs
        )
        found = {
            to_text(route): names
            for route in self._candidates(symbol, earlier)
            if (names := {*symbols_in(route)}) <= usable
            and names & {*earlier}
            and names != step.inputs
            if all(_is_sound(route, symbol, earlier, each) for each in ledger.samples)
        }
        return sorted(found, key=lambda text: len(found[text]))[:_MOST_ROUTES]

    def _formula(self, symbol: str) -> Node:
        is_unknown = symbol in self.unknowns
        return (
            Name(symbol) if is_unknown else formula_for(self.steps[symbol].laws[0].equation, symbol)
        )

    def _unknowns_from(self, earlier: Sequence[str]) -> dict[str, Node]:
        """Return each unknown that follows from one earlier answer."""
        found: dict[str, Node] = {}
        for answer in earlier:
            formula = self._formula(answer)
            held = [symbol for symbol in symbols_in(formula) if symbol in self.unknowns]
            if len(held) != 1:
                continue
            if isinstance(formula, Call) and formula.operator == "abs":
                signed = call(
                    "if", call(">=", Name(held[0]), ZERO), Name(answer), call("neg", Name(answer))
                )
                found.setdefault(held[0], signed)
            elif factor := Sum.of(formula).coefficient(held[0]):
                found[held[0]] = product([Name(answer)], [factor.node])
        return found | {symbol: Name(symbol) for symbol in earlier if symbol in self.unknowns}

    def _candidates(self, symbol: str, earlier: Sequence[str]) -> Iterator[Node]:
        working, known, formula = self.working, self._unknowns_from(earlier), self._formula(symbol)
        yield substitute(formula, known)
        for action in working.structure.actions:
            if symbol == action.symbols.get("F") and action.parts:
                yield parse("sqrt({X}^2 + {Y}^2)".format_map(action.symbols))
        sought = [name for name in symbols_in(formula) if name in self.unknowns]
        if len(sought) != 1:
            return
        for equation, held in working.isolator.holds.items():
            is_likely = equation.group in working.isolations or len(equation.group) in (
                1,
                len(working.structure.bodies),
            )
            if is_likely and len(held) > 1 and held - known.keys() == {*sought}:
                terms = working.terms(equation, working.applied(equation.group))
                rest, factor = -terms.without(*sought), terms.coefficient(sought[0])
                unknown = substitute(product([rest.node], [factor.node]), known)
                yield substitute(formula, {sought[0]: unknown})


def _is_sound(route: Node, symbol: str, earlier: Sequence[str], sample: Sample) -> bool:
    """Tell whether a route gives the key, and does not swell the rounding of earlier answers.

    A tolerance covers the rounding of every route, so a small difference of large terms would
    loosen it for the whole class.
    """
    key = sample[symbol]
    moved = (sample | {name: sample[name] * 1.001} for name in symbols_in(route) if name in earlier)
    swelling = sum(abs(value(route, each) - key) for each in moved) / 0.001
    is_right = math.isclose(value(route, sample), key, abs_tol=1e-9)
    return is_right and swelling <= _MOST_SWELLING * abs(key)


def noticeable_mistakes(
    ledger: Ledger, steps: Sequence[Step], asked: Collection[str]
) -> dict[int, list[tuple[str, Call]]]:
    """Return the mistakes of each of these steps, less those that barely move an answer.

    Such a mistake would pass for right and make the draws unfair, with no fault of the author's.
    """
    found = {}
    for index, step in enumerate(steps):
        law = step.laws[0]
        absent = ledger.results.keys() - ledger.behind(step.symbols)
        possible = (each for each in law.mistakes if absent.isdisjoint(symbols_in(each[1])))
        wrong = ((each, Step(step.symbols, [Law(each[1])])) for each in possible)
        found[index] = [
            each for each, bad in wrong if not _is_slight(ledger, [bad, *steps[index + 1 :]], asked)
        ]
    return found


def _is_slight(ledger: Ledger, steps: Sequence[Step], asked: Collection[str]) -> bool:
    """Tell whether the first step, which is wrong, often leaves a later answer nearly right."""
    samples, slight = ledger.samples[:_SAMPLES_TRIED], 0
    for sample in samples:
        work, spoilt, gaps = dict(sample), set[str](), []
        for step in steps:
            if step is steps[0] or step.inputs & spoilt:
                for symbol, found in step.results(work).items():
                    if symbol in asked:
                        gaps.append(abs(found - sample[symbol]) / (abs(sample[symbol]) or 1))
                    else:
                        work[symbol] = found
                        spoilt.add(symbol)
        slight += any(1e-10 < gap < NOTICEABLE for gap in gaps)
    return slight > len(samples) / 4
