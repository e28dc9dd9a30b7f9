"""What a question's view takes from its kind: symbol, unit, options and answer."""

import re
from collections.abc import Callable

from pignon.markup.writer import Writer
from pignon.presentation.precision import precision_note
from pignon.presentation.solutions import Solutions, units_note
from pignon.presentation.values import VariantValues
from pignon.presentation.views import (
    OptionView,
    QuestionView,
)
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import (
    Exercise,
    Question,
    option_letter,
)
from pignon_grader.record.calculation import Calculator
from pignon_grader.resources import Lang


class AnswerForms:
    def __init__(
        self, exercise: Exercise, writer: Writer, calculator: Calculator, lang: Lang
    ) -> None:
        self.exercise = exercise
        self.writer = writer
        self.calculator = calculator
        self.lang = lang

    def fill(
        self,
        view: QuestionView,
        question: Question,
        values: VariantValues,
        solutions: Solutions | None,
        prose: Callable[[str], str],
    ) -> None:
        writer = self.writer
        if question.kind in ("number", "formula"):
            view.symbol = writer.symbol(question.target or question.symbol)
            view.unit = writer.unit(question.unit)
            view.precision = precision_note(writer, question)
        if question.kind == "number" and solutions:
            solutions.solve_number(question, view)
        elif question.kind == "formula":
            units = {
                name: self.calculator.units[name] for name in (question.target, question.variable)
            }
            view.units_note = units_note(writer, units)
            if not all(self._states_unit(question.prompt, unit) for unit in units.values()):
                view.units_reminder = view.units_note
            if solutions:
                solutions.solve_formula(question, view)
        elif question.kind == "choice":
            choice = values.variant.choices[question.symbol]
            item = self.exercise.items[choice.item]
            view.prompt, view.explanation = prose(item.prompt), prose(item.explanation)
            view.options = [
                OptionView(option_letter(place), prose(item.options[index]), place == choice.right)
                for place, index in enumerate(choice.order)
            ]
            if solutions:
                solutions.solve_choice(item, view)

    def _states_unit(self, prompt: str, unit: str) -> bool:
        printed = re.escape(unit_named(unit).printed(self.lang))
        return unit == "1" or bool(re.search(rf"\b[ei]n {printed}(?![\w/·])", prompt))
