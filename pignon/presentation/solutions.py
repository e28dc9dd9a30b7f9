"""Gives each question of one variant its answer and the steps that lead to it."""

from collections.abc import Callable
from functools import lru_cache

from pignon.presentation.conditions import state_facts, take_branches
from pignon.presentation.expression_keys import ExpressionKeys
from pignon.presentation.parts_chosen import part_reason, with_cells
from pignon.presentation.precision import accepted_range
from pignon.presentation.values import VariantValues
from pignon.presentation.views import QuestionView, WorkedStep
from pignon.presentation.working import StepWriter
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call
from pignon_grader.record import Exercise, Question
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.keys import accepted_words

_steps_behind = lru_cache(maxsize=1024)(Calculator.steps_behind)


class Solutions:
    """Questions must come in their order, since a step is shown once."""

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
        self.left_out.update(question.symbol for question in exercise.questions if question.column)
        self.shown_systems: set[frozenset[str]] = set()
        self.expressions = ExpressionKeys(
            self.steps, step_writer, values, prose, self.shown_systems
        )

    def solve(self, question: Question, view: QuestionView) -> None:
        if question.kind == "number":
            view.accepted = accepted_range(self.writer, question, self.values.variant)
            self._solve_step(question.symbol, view)
        elif question.using:
            self.expressions.solve_literal(question, view)
        elif question.variable:
            self.expressions.solve_law(question, view, self._steps_for)
        elif question.kind == "open":
            view.steps = [step for name in question.working for step in self._steps_for(name)]
            if question.target:
                self._solve_step(question.target, view)
        else:
            self._solve_options(question, view)

    def _solve_step(self, symbol: str, view: QuestionView) -> None:
        view.answer = self.writer.quantity(self.values.amount(symbol))
        view.steps += self._steps_for(self.steps[symbol].formula)
        view.steps.append(self._worked(symbol))

    def _solve_options(self, question: Question, view: QuestionView) -> None:
        """A choice, a word or a part: the answer, and the comparisons that decide it."""
        writer, variant = self.writer, self.values.variant
        if question.kind == "word":
            words = accepted_words(self.exercise, question, variant)
            view.answer, *others = map(writer.text, words)
            view.accepted = writer.message("synonyms", others=", ".join(others)) if others else ""
        else:
            rights = (option for option in view.options if option.is_right)
            texts = (writer.markup.escape(f"{one.letter}.\u00a0") + one.text for one in rights)
            view.answer = " ; ".join(texts)
        if question.column:
            step = self.steps[question.symbol]
            view.steps = self._steps_for(step.formula)
            view.reason = part_reason(writer, self.exercise, question, step, self.values)
            return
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
