"""The key of an expression: the laws that lead to it, each under its name, then the result."""

from collections.abc import Callable, Mapping
from itertools import takewhile

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.presentation.factors import factor_note
from pignon.presentation.numeric_law import numeric_law, shortened
from pignon.presentation.values import VariantValues
from pignon.presentation.views import QuestionView, WorkedStep
from pignon.presentation.working import StepWriter
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, Node, call, symbols_in, walk
from pignon_grader.marking.scheme import is_algebra
from pignon_grader.record import Question, Step

_LONGEST_COMBINED_LAW = 40  # in operators and operands


class ExpressionKeys:
    """Writes keys of expressions. Numbers share `shown_systems`, so each is solved once."""

    def __init__(
        self,
        steps: Mapping[str, Step],
        step_writer: StepWriter,
        values: VariantValues,
        prose: Callable[[str], str],
        shown_systems: set[frozenset[str]],
    ) -> None:
        self.steps = steps
        self.step_writer = step_writer
        self.writer = step_writer.writer
        self.values = values
        self.graph = values.calculator.graph
        self.prose = prose
        self.shown_systems = shown_systems

    def solve_literal(self, question: Question, view: QuestionView) -> None:
        """Fill in the key of a literal. Its numbers come with the numeric question."""
        writer, equation = self.writer, call("=", Name(question.target), parse(question.expression))
        view.answer, view.accepted = writer.formula(equation), writer.message("any_equivalent")
        needed = self.graph.steps_behind([question.target], known=question.using)
        view.steps = self._laws_to(needed, equation)
        # Only a result in tr/min, from speeds in tr/min, needs no word on the 60.
        names = symbols_in(equation)
        speeds = [name for name in names if self.values.units[name] == "tr/min"]
        if speeds and (question.target not in speeds or len(speeds) == 1):
            symbols = ", ".join(map(writer.symbol, speeds))
            view.steps[-1].lines.append(writer.message("speeds_per_second", symbols=symbols))

    def solve_law(
        self, question: Question, view: QuestionView, steps_for: Callable[[str], list[WorkedStep]]
    ) -> None:
        """Fill in the key of a law in one variable. `steps_for` works out its constants."""
        writer, target = self.writer, Name(question.target)
        view.answer = writer.formula(self._in_numbers(question, question.unit))
        view.accepted = writer.message("any_equivalent")
        behind = (self.steps[symbol] for symbol in self.graph.steps_behind([question.target]))
        if not all(self.step_writer.can_show(parse(law)) for step in behind for law in step.laws):
            lines = [self._noted(question, question.unit)]
            view.steps = [WorkedStep(name="", result=view.answer, lines=lines)]
            return
        combined = self._steps_to_combine(question)
        equation = call("=", target, self.graph.inlined(target, combined))
        constants = [
            s for s in symbols_in(equation) if s not in (question.target, question.variable)
        ]
        view.steps = [step for symbol in constants for step in steps_for(symbol)]
        view.steps += self._laws_to(combined, equation)
        last = view.steps[-1]
        if amounts := dict[Node, Amount]((Name(s), self.values.amount(s)) for s in constants):
            last.substitution = writer.formula(equation, amounts, large=True)
            last.lines.append(last.substitution)
        factor = ""
        if unit := self.steps[question.target].conversions.get(question.target):
            last.lines.append(self._noted(question, unit))  # as it comes out, before the conversion
            factor = factor_note(writer, unit, question.unit)
        last.lines.append(self._noted(question, question.unit, factor))
        last.result = view.answer

    def _laws_to(self, symbols: list[str], equation: Node) -> list[WorkedStep]:
        """Return the laws of these steps, and what they come to once they are put together."""
        result, found, shown = self.step_writer.law(equation), [], set[str]()
        for step in (self.steps[symbol] for symbol in symbols):
            can_show = filter(self.step_writer.can_show, map(parse, step.laws))
            laws = [law for law in map(self.step_writer.law, can_show) if law not in shown]
            name, lines = self.prose(step.name), list(laws)
            if len(laws) > 1:
                name, lines = self._system(step, laws)
            if laws:
                found.append(WorkedStep(name=name, laws=laws, result=result, lines=lines))
                shown.update(laws)
        if result not in shown:
            found = found or [WorkedStep(name="", result=result, lines=[])]
            found[-1].lines.append(
                self.writer.message("hence", formula=result) if shown else result
            )
        return found

    def _system(self, step: Step, laws: list[str]) -> tuple[str, list[str]]:
        """Return a system's name, and its working up to the formula that it gives."""
        worked = self.step_writer.write(step, self.prose(step.name), self.values, True)
        self.shown_systems.add(frozenset(step.laws))
        if not worked.rearranged:
            return worked.name, list(laws)
        return worked.name, list(
            takewhile(lambda line: worked.rearranged not in line, worked.lines)
        )

    def _in_numbers(self, question: Question, unit: str) -> Node:
        return call("=", Name(question.target), shortened(numeric_law(question, self.values, unit)))

    def _noted(self, question: Question, unit: str, factor: str = "") -> str:
        law = self.writer.formula(self._in_numbers(question, unit), large=True)
        units = {question.target: unit, question.variable: self.values.units[question.variable]}
        note = " ; ".join(filter(None, (factor, units_note(self.writer, units))))
        return self.writer.message("noted", text=law, note=note)

    def _steps_to_combine(self, question: Question) -> list[str]:
        """Return the steps down to the givens, or fewer if that gives a law too long to read."""
        graph, target = self.graph, question.target
        varying = graph.steps_between([question.variable], [target]) or [target]
        every = [
            symbol
            for symbol in graph.steps_behind([target])
            if symbol in varying or is_algebra(graph.formulas[symbol])
        ]
        parts = walk(graph.inlined(Name(target), every))
        is_long = any(count > _LONGEST_COMBINED_LAW for count, _ in enumerate(parts))
        return varying if is_long else every


def units_note(writer: Writer, units: Mapping[str, str]) -> str:
    """Return the units of a law, such as "v en m/s, N en tr/min"."""
    return ", ".join(
        writer.message(
            "no_unit" if unit == "1" else "in_unit",
            symbol=writer.symbol(name),
            unit=writer.unit(unit),
        )
        for name, unit in units.items()
    )
