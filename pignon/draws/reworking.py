"""Works out a corrected exercise's key on values that are already drawn, and printed."""

import math
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from pignon.draws.fairness import Screen
from pignon.draws.variants import Candidate, Draw, Impossible, ValueDrawer
from pignon.model.loading import Model
from pignon.model.reading.laws import Law, parse_equation
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.record import MARKING_RULES, Choice, Exercise, Variant, without_allowances
from pignon_grader.record.calculation import Calculation, Calculator
from pignon_grader.wording.messages import Topic

say = Topic("rekeying")


class Reworker:
    def __init__(self, exercise: Exercise, laws: Sequence[str]) -> None:
        self._exercise, self._screen = exercise, Screen(exercise)
        self._labels = {question.symbol: question.label for question in exercise.questions}
        model = Model(
            path=Path(exercise.id),
            exercise=exercise,
            rules={},
            factors=Calculator(exercise).factors,
            constraints=[],
            laws=[Law(parse_equation(text)) for text in laws],
            choices={},
        )
        self._values = ValueDrawer(model)

    def rework(self, printed: Variant) -> Candidate:
        """Return the same givens and letters, with their new keys. Raises Impossible."""
        givens = {given.symbol: printed.values[given.symbol] for given in self._exercise.givens}
        work = self._values.calculator.start(givens)
        values = givens | self._values.keys(Draw(givens, printed.texts, work, []))
        choices = {s: self._choice(s, choice, work) for s, choice in printed.choices.items()}
        variant = Variant(values=values, texts=printed.texts, choices=choices)
        flaws = self._screen.judge(variant)
        return Candidate(self._with_old_allowances(variant, printed), flaws)

    def _choice(self, symbol: str, printed: Choice, work: Calculation) -> Choice:
        item = self._exercise.items[printed.item]
        try:
            rights = [n for n, holds in enumerate(item.conditions) if evaluate(holds, work)]
            rights = rights if item.conditions else [round(evaluate(item.right, work))]
        except Undefined:
            rights = []
        places = [place for place, option in enumerate(printed.order) if option in rights]
        if not places:
            raise Impossible(say("no_printed_option", label=self._labels[symbol]))
        return replace(printed, right=places[0], rights=places if item.conditions else [])

    def _with_old_allowances(self, variant: Variant, printed: Variant) -> Variant:
        """Leave a key that has not moved to the earlier rules under which it was printed."""
        older = (q.symbol for q in self._exercise.questions if q.marking < MARKING_RULES)
        same = {
            symbol
            for symbol in older
            if math.isclose(variant.values.get(symbol, 0), printed.values.get(symbol, 0))
        }
        variant = without_allowances(variant, same)
        variant.margins |= {s: margin for s, margin in printed.margins.items() if s in same}
        variant.ranges |= {s: ranges for s, ranges in printed.ranges.items() if s in same}
        return variant
