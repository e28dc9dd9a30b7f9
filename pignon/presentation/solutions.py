"""Gives each question of one variant its answer and the steps that lead to it."""

from collections.abc import Callable, Mapping
from functools import lru_cache

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.presentation.conditions import state_facts, take_branches
from pignon.presentation.numeric_law import inlined, numeric_law, steps_between
from pignon.presentation.parts_chosen import part_reason, with_cells
from pignon.presentation.precision import accepted_range
from pignon.presentation.values import VariantValues
from pignon.presentation.views import QuestionView, WorkedStep
from pignon.presentation.working import StepWriter
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, call, symbols_in, walk
from pignon_grader.marking.scheme import is_algebra
from pignon_grader.record import Exercise, Question
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.keys import accepted_words

_LONGEST_COMBINED_LAW = 40  # in operators and operands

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

    def solve(self, question: Question, view: QuestionView) -> None:
        if question.kind == "number":
            view.accepted = accepted_range(self.writer, question, self.values.variant)
            self._solve_step(question.symbol, view)
        elif question.using:
            self._solve_literal(question, view)
        elif question.variable:
            self._solve_formula(question, view)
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
            view.reason = part_reason(writer, self.exercise, step, self.values)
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

    def _solve_literal(self, question: Question, view: QuestionView) -> None:
        """The laws that lead to the expression. Its numbers come with the numeric question."""
        writer, equation = self.writer, call("=", Name(question.target), parse(question.expression))
        view.answer = writer.formula(equation)
        view.accepted = writer.message("any_equivalent")
        result, shown = self.step_writer.law(equation), []
        for symbol in self.values.calculator.steps_behind(question.target):
            step = self.steps[symbol]
            laws = [law for law in map(parse, step.laws) if self.step_writer.can_show(law)]
            lines = [line for line in map(self.step_writer.law, laws) if line not in shown]
            if lines and symbol in self._steps_from(question):
                view.steps.append(
                    WorkedStep(
                        name=self.prose(step.name), laws=lines, result=result, lines=[*lines]
                    )
                )
                shown += lines
        if result not in shown:
            line = writer.message("hence", formula=result) if shown else result
            view.steps = view.steps or [WorkedStep(name="", result=result, lines=[])]
            view.steps[-1].lines.append(line)

    def _steps_from(self, question: Question) -> set[str]:
        """Those between the symbols of a literal question and its target."""
        needed = {question.target}
        for symbol, step in reversed(self.steps.items()):
            if symbol in needed:
                needed.update(set(symbols_in(parse(step.formula))).difference(question.using))
        return needed

    def _solve_formula(self, question: Question, view: QuestionView) -> None:
        writer, target = self.writer, Name(question.target)
        view.answer = writer.formula(call("=", target, numeric_law(question, self.values)))
        view.accepted = writer.message("any_equivalent")
        behind = self.values.calculator.steps_behind(question.target)
        if not all(
            self.step_writer.can_show(parse(law)) for s in behind for law in self.steps[s].laws
        ):
            lines = [self._law_in(question.unit, question)]
            view.steps = [WorkedStep(name="", result=view.answer, lines=lines)]
            return
        combined_steps = self._steps_to_combine(question)
        combined = inlined(question.target, combined_steps, self.values.calculator)
        constants = [symbol for symbol in symbols_in(combined) if symbol != question.variable]
        amounts: dict[Node, Amount] = {Name(s): self.values.amount(s, "", 6) for s in constants}
        written = [law for symbol in combined_steps for law in self.steps[symbol].laws]
        laws = [self.step_writer.law(parse(law)) for law in dict.fromkeys(written)]
        rearranged = self.step_writer.law(call("=", target, combined))
        rearranged = "" if rearranged in laws else rearranged
        substitution = writer.formula(call("=", target, combined), amounts, large=True)
        lines = [*laws, writer.message("hence", formula=rearranged)] if rearranged else [*laws]
        lines += [substitution] if amounts else []
        if unit := self.steps[question.target].conversions.get(question.target):
            lines.append(self._law_in(unit, question))  # as it comes out, before the conversion
        lines.append(self._law_in(question.unit, question))
        view.steps = [step for symbol in constants for step in self._steps_for(symbol)]
        view.steps.append(
            WorkedStep(
                name="",
                laws=laws,
                rearranged=rearranged,
                substitution=substitution if amounts else "",
                result=view.answer,
                lines=lines,
            )
        )

    def _law_in(self, unit: str, question: Question) -> str:
        law = call("=", Name(question.target), numeric_law(question, self.values, unit))
        units = {question.target: unit, question.variable: self.values.units[question.variable]}
        note = units_note(self.writer, units)
        return self.writer.message("noted", text=self.writer.formula(law, large=True), note=note)

    def _steps_to_combine(self, question: Question) -> list[str]:
        """All the way down to the givens, unless that gives a law too long to read."""
        calculator = self.values.calculator
        varying = steps_between(question, calculator) or [question.target]
        every = [
            symbol
            for symbol in calculator.steps_behind(question.target)
            if symbol in varying or is_algebra(parse(calculator.formulas[symbol]))
        ]
        parts = walk(inlined(question.target, every, calculator))
        is_long = any(count > _LONGEST_COMBINED_LAW for count, _ in enumerate(parts))
        return varying if is_long else every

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


def units_note(writer: Writer, units: Mapping[str, str]) -> str:
    """Such as "v en m/s, N en tr/min"."""
    return ", ".join(
        writer.message(
            "no_unit" if unit == "1" else "in_unit",
            symbol=writer.symbol(name),
            unit=writer.unit(unit),
        )
        for name, unit in units.items()
    )
