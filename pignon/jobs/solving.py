"""Works out one exercise for chosen givens, in numbers or in symbols."""

from collections.abc import Mapping
from pathlib import Path
from random import Random
from typing import Any

from pignon.draws.pins import Pin, pinned, unit_of_given
from pignon.draws.variants import VariantDrawer
from pignon.model.loading import Model, file_warnings, load_model
from pignon.model.reading.catalogue import find_exercise
from pignon.model.reading.schema import MAX_MAGNITUDE
from pignon.presentation import key_text
from pignon_grader import UnreadableAnswer, WrongDimension, read_answer
from pignon_grader.formulas.tree import Name
from pignon_grader.record import Question, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import kind_of
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError, Topic, suggestion

say = Topic("errors/symbols")


class Answers(dict[str, float | str]):
    """The answers by symbol: a number in its question's unit, or else a text."""

    givens: dict[str, float]  # those that were drawn too
    warnings: list[str]


class LoadedExercise:
    """An exercise, to be worked out in numbers or in symbols.

    >>> gears = load_exercise("spur-geometry")
    >>> gears.solve(m=2, Z1=20, Z2=90)["a"]
    110.0
    >>> gears.solution("a")
    m*(Z1 + Z2)/2
    """

    def __init__(self, model: Model, lang: Lang) -> None:
        self._model = model
        self._lang = lang
        self._calculator = Calculator(model.exercise)
        self.id = model.exercise.id
        self.title = model.exercise.title
        self.givens = list(self._calculator.givens)
        self.units = {s: unit.removeprefix("Δ") for s, unit in self._calculator.units.items()}

    def solve(self, /, **givens: float | str) -> Answers:
        """Return the answers. Missing givens are drawn.

        A given is a number in the exercise's unit, or a text such as "5 kN".
        """
        variant, warnings = solve_model(self._model, givens, seed="")
        questions = (q for q in self._model.exercise.questions if not kind_of(q).is_marked_by_hand)
        answers = Answers({q.symbol: self._answer(q, variant) for q in questions})
        answers.givens = {symbol: variant.values[symbol] for symbol in self.givens}
        answers.warnings = warnings
        return answers

    def _answer(self, question: Question, variant: Variant) -> float | str:
        exercise, kind = self._model.exercise, kind_of(question)
        if kind.answered_by == "number":
            return variant.values[question.symbol]
        if kind.has_options:  # its letter changes with the copy
            choice = variant.choices[question.symbol]
            options = exercise.items[choice.item].options
            return " ; ".join(options[choice.order[at]] for at in choice.rights or [choice.right])
        return key_text(exercise, variant, question, self._lang)

    def solution(self, symbol: str, *, in_own_units: bool = False) -> Any:
        """Return an answer or a step, as a sympy expression in the givens.

        It holds in SI units, with turns for what is declared in turns and °C as they are. With
        `in_own_units`, it holds for numbers in the exercise's units, conversion factors included.
        """
        import sympy

        from pignon.model.solving.sympy_expressions import ClosedForms, exact_factor, forms_of

        calculator = self._calculator
        targets = {q.symbol: q.target for q in self._model.exercise.questions if q.target}
        symbol = targets.get(symbol, symbol)
        if symbol not in calculator.formulas:
            known = list(calculator.formulas)
            mend = suggestion(symbol, known, say("results_are", symbols=known))
            raise say.error("no_such_result", mend=mend, symbol=symbol, exercise=self.id)
        expression = ClosedForms(calculator.formulas, calculator.columns).of(Name(symbol))
        if in_own_units:
            factors = {s: exact_factor(unit) for s, unit in calculator.units.items()}
            scaled = {sympy.Symbol(s): sympy.Symbol(s) * factors[s] for s in self.givens}
            expression = expression.xreplace(scaled) / factors[symbol]
        return min(reversed(forms_of(expression)), key=sympy.count_ops)


def load_exercise(name: str | Path, lang: Lang = "fr") -> LoadedExercise:
    """Load the exercise of a catalogue id or of a file's path."""
    return LoadedExercise(load_model(find_exercise(str(name)), lang), lang)


def solve_model(
    model: Model, givens: Mapping[str, float | str], seed: str | None
) -> tuple[Variant, list[str]]:
    pins: dict[str, Pin] = {}
    for symbol, value in givens.items():
        with InputError.located(place=f"{symbol}={value}"):
            unit = unit_of_given(model, symbol)
            pins[symbol] = str(value) if unit is None else _number(symbol, value, unit)
    model, warnings = pinned(model, pins)
    drawer = VariantDrawer(model, lenient=True)
    variant = drawer.draw(Random(seed))
    return variant, [*file_warnings(model, variant), *warnings, *drawer.warnings]


def _number(symbol: str, written: float | str, unit: str) -> float:
    mend = say("value_mend" if unit == "1" else "value_in_unit_mend", symbol=symbol, unit=unit)
    try:
        value = read_answer(written, unit) if isinstance(written, str) else float(written)
    except WrongDimension as error:
        raise say.error("value_of_another_kind", mend=mend) from error
    except (UnreadableAnswer, TypeError, OverflowError):
        value = None
    if value is None or not abs(value) <= MAX_MAGNITUDE:
        raise say.error("unusable_value", mend=mend, text=written)
    return value
