"""Gives each question of one variant its answer and the steps that lead to it."""

from collections.abc import Callable
from functools import lru_cache
from typing import assert_never

from pignon.presentation.conditions import state_facts, take_branches
from pignon.presentation.expression_keys import ExpressionKeys
from pignon.presentation.numeric_law import as_typed, numeric_law
from pignon.presentation.parts_chosen import part_reason, with_cells
from pignon.presentation.precision import accepted_range
from pignon.presentation.values import VariantValues
from pignon.presentation.views import QuestionView, WorkedStep
from pignon.presentation.working import StepWriter
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call
from pignon_grader.record import Exercise, Question, Variant, kinds
from pignon_grader.record.calculation import Calculator
from pignon_grader.resources import Lang

_steps_behind = lru_cache(maxsize=1024)(Calculator.steps_behind)


def key_text(exercise: Exercise, variant: Variant, question: Question, lang: Lang) -> str:
    """Return a right answer as one would type it, with no unit; empty for an open question."""
    kind = kinds.kind_of(question)
    if isinstance(kind, kinds.FormulaKind):
        values = VariantValues(exercise, Calculator(exercise), variant)
        return as_typed(kind.step, numeric_law(question, values), lang)
    if isinstance(kind, kinds.LiteralKind):
        return as_typed(kind.step, parse(question.expression), lang)
    return "" if kind.is_marked_by_hand else kind.keys(exercise, variant, lang)[0]


class Solutions:
    """Solves a variant's questions, which must come in their order, since a step is shown once."""

    def __init__(
        self,
        exercise: Exercise,
        step_writer: StepWriter,
        values: VariantValues,
        prose: Callable[[str], str],
    ) -> None:
        self.exercise = exercise
        self.steps = {step.symbol: step for step in exercise.steps}
        self.step_writer = step_writer
        self.writer = step_writer.writer
        self.values = values
        self.prose = prose
        self.left_out = set(step_writer.unseen)  # and, as they are shown, the other steps
        # The number of a part's row means nothing to a reader.
        parts = kinds.questions_of_kind(exercise, kinds.PartKind)
        self.left_out.update(question.symbol for question in parts)
        self.shown_systems: set[frozenset[str]] = set()
        self.expressions = ExpressionKeys(
            self.steps, step_writer, values, prose, self.shown_systems
        )

    def solve(self, question: Question, view: QuestionView) -> None:
        """Fill in the view's answer, and the steps or the reason that lead to it."""
        match kind := kinds.kind_of(question):
            case kinds.NumberKind():
                view.accepted = accepted_range(self.writer, question, self.values.variant)
                self._solve_step(question.symbol, view)
            case kinds.ChoiceKind() | kinds.MultipleKind():
                self._give_options(view)
                self._decide_options(question, view)
            case kinds.WordKind():
                self._give_words(kind, view)
                self._decide_options(question, view)
            case kinds.PartKind():
                self._give_words(kind, view)
                step = self.steps[question.symbol]
                view.steps = self._steps_for(step.formula)
                view.reason = part_reason(self.writer, self.exercise, question, step, self.values)
            case kinds.FormulaKind():
                self.expressions.solve_law(question, view, self._steps_for)
            case kinds.LiteralKind():
                self.expressions.solve_literal(question, view)
            case kinds.OpenKind():
                view.steps = [step for name in question.working for step in self._steps_for(name)]
                if question.target:
                    self._solve_step(question.target, view)
            case _:
                assert_never(kind)

    def _solve_step(self, symbol: str, view: QuestionView) -> None:
        view.answer = self.writer.quantity(self.values.amount(symbol))
        view.steps += self._steps_for(self.steps[symbol].formula)
        view.steps.append(self._worked(symbol))

    def _give_options(self, view: QuestionView) -> None:
        escape, rights = self.writer.markup.escape, (one for one in view.options if one.is_right)
        view.answer = " ; ".join(escape(f"{one.letter}.\u00a0") + one.text for one in rights)

    def _give_words(self, kind: kinds.Kind, view: QuestionView) -> None:
        writer = self.writer
        words = kind.keys(self.exercise, self.values.variant, writer.lang)
        view.answer, *others = map(writer.text, words)
        view.accepted = writer.message("synonyms", others=", ".join(others)) if others else ""

    def _decide_options(self, question: Question, view: QuestionView) -> None:
        """Fill in the comparisons that tell which options are right."""
        writer, variant = self.writer, self.values.variant
        item = self.exercise.items[variant.choices[question.symbol].item]
        deciding = [f"if({condition}, 1, 0)" for condition in item.conditions if len(condition) > 1]
        facts: list[Call] = []
        for formula in deciding or [item.right]:
            view.steps += self._steps_for(formula)
            facts += filter(
                self.step_writer.can_show, take_branches(parse(formula), self.values)[1]
            )
        view.reason = state_facts(writer, facts, self.values) if facts else ""

    def _steps_for(self, formula: str) -> list[WorkedStep]:
        needed = _steps_behind(self.values.calculator, formula)
        return [self._worked(symbol) for symbol in needed if symbol not in self.left_out]

    def _worked(self, symbol: str) -> WorkedStep:
        step = self.steps[symbol]
        if "cell(" in step.formula:
            step = with_cells(step, self.exercise, self.values)
        system = frozenset(step.laws)
        show_laws = len(system) == 1 or system not in self.shown_systems
        self.left_out.add(symbol)
        self.shown_systems.add(system)
        name = self.prose(step.name) if show_laws else ""
        return self.step_writer.write(step, name, self.values, show_laws)
