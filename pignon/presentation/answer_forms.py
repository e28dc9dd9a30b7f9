"""What a question's view takes from its kind: symbol, unit, options and answer."""

import re
from collections.abc import Callable

from pignon.markup.writer import Writer
from pignon.presentation.expression_keys import units_note
from pignon.presentation.numeric_law import formula_answer
from pignon.presentation.precision import precision_note
from pignon.presentation.solutions import Solutions
from pignon.presentation.values import VariantValues
from pignon.presentation.views import OptionView, QuestionView
from pignon_grader.quantities.numbers import figures_for, format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Question, Variant, option_letter
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.keys import accepted_words
from pignon_grader.record.questions import right_letters
from pignon_grader.resources import Lang


def key_text(exercise: Exercise, variant: Variant, question: Question, lang: Lang) -> str:
    """A right answer as one would type it, with no unit. Empty for an open question."""
    match question.kind:
        case "number":
            key = variant.values[question.symbol]
            return format_number(key, lang, figures_for(key, question.tolerance.margin(key)))
        case "choice" | "multiple":
            return right_letters(question, variant)
        case "formula":
            return formula_answer(exercise, variant, question, lang)
        case "word":
            return accepted_words(exercise, question, variant)[0]
    return ""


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
        writer, variant = self.writer, values.variant
        if question.kind in ("number", "formula"):
            view.symbol = writer.symbol(question.target or question.symbol)
            view.unit = "" if question.using else writer.unit(question.unit)
        view.precision = precision_note(writer, question)
        if question.variable:
            units = {
                name: self.calculator.units[name] for name in (question.target, question.variable)
            }
            view.units_note = units_note(writer, units)
            if not all(self._states_unit(question.prompt, unit) for unit in units.values()):
                view.units_reminder = view.units_note
        if choice := variant.choices.get(question.symbol):
            item = self.exercise.items[choice.item]
            view.prompt, view.explanation = prose(item.prompt), prose(item.explanation)
            rights = choice.rights or [choice.right]
            view.options = [
                OptionView(option_letter(place), prose(item.options[index]), place in rights)
                for place, index in enumerate(choice.order)
                if question.kind != "word"
            ]
        if solutions:
            view.criteria = [(c.share * question.points, prose(c.text)) for c in question.criteria]
            solutions.solve(question, view)

    def _states_unit(self, prompt: str, unit: str) -> bool:
        printed = re.escape(unit_named(unit).printed(self.lang))
        return unit == "1" or bool(re.search(rf"\b[ei]n {printed}(?![\w/·])", prompt))
