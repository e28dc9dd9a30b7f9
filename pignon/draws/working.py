"""Finds how far honest working can take a result, whichever values are kept to three figures."""

from pignon_grader.formulas.evaluation import Evaluator, evaluator, value_of
from pignon_grader.formulas.functions import FUNCTIONS, OPERATORS
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import PI, Call, Node, names_in, symbols_in
from pignon_grader.marking.scheme import is_algebra, reads_table
from pignon_grader.marking.work import APPROXIMATION
from pignon_grader.quantities.numbers import round_figures
from pignon_grader.quantities.rounding import WORKING_FIGURES, is_whole
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Step
from pignon_grader.record.calculation import Calculation, Calculator
from pignon_grader.record.questions import Range

_INVERSES = ("asin", "acos", "atan")
_READ_OFF_A_CALCULATOR = ("sin", "cos", "tan", "sqrt", "cbrt", "exp", "ln")


class HonestWorking:
    """The spans of `symbols` and of the steps behind them. All values are in base units.

    Each rounding that a student may or may not make moves a step up or down. The moves up are
    added together, and so are those down, which covers every combination of them.
    """

    def __init__(self, exercise: Exercise, calculator: Calculator, symbols: list[str]) -> None:
        self.calculator = calculator
        self.symbols = symbols
        needed = set(symbols)
        self.ways: list[tuple[Step, Evaluator, Evaluator, list[str]]] = []
        for step in reversed(exercise.steps):
            if step.symbol not in needed or reads_table(parse(step.formula)):
                continue
            for tree in map(parse, (step.formula, *step.routes)):
                needed.update(symbols_in(tree))
                way = (step, evaluator(tree), self._with_roundings(tree), symbols_in(tree))
                self.ways.insert(0, way)

    def spans(self, exact: Calculation) -> dict[str, Range]:
        """Return the least and the greatest that each step may come to, by any of its laws."""
        spans: dict[str, Range] = {}
        values = dict(exact)
        for step, compute, rounded, inputs in self.ways:
            value = exact[step.symbol]
            if not abs(value_of(compute, values) - value) <= APPROXIMATION * abs(value):
                continue
            noted = value_of(rounded, values)
            moves = [[noted - value]]
            for name in inputs:
                moves.append([])
                for held in self._held(name, step, spans.get(name), exact[name]):
                    values[name] = held
                    # Another input may also tip a ratio into rounding the other way.
                    moves[-1] += [
                        value_of(compute, values) - value,
                        value_of(rounded, values) - noted,
                    ]
                values[name] = exact[name]
            # With 0 first, min and max pass over a move that has no value.
            down, up = (sum(pick([0.0, *move]) for move in moves) for pick in (min, max))
            low, high = spans.get(step.symbol, (value, value))
            spans[step.symbol] = (min(low, value + down), max(high, value + up))
        return spans

    def _held(self, name: str, step: Step, span: Range | None, value: float) -> set[float]:
        """Return the furthest values that a student may put into a step for one input."""
        factors = [self.calculator.factors[name]] if span else []
        if name in step.conversions:
            factors.append(unit_named(step.conversions[name]).factor)
        ends = set(span or (value,))
        ends |= {round_figures(end / f, WORKING_FIGURES) * f for end in ends for f in factors}
        return {min(ends), max(ends)} - {value}

    def _with_roundings(self, node: Node) -> Evaluator:
        """Return the formula with π, cosines, roots and ratios noted down to three figures."""
        if not isinstance(node, Call) or not is_algebra(node):
            return evaluator(node)
        operation = OPERATORS.get(node.operator) or FUNCTIONS[node.operator].compute
        operands = [
            (self._with_roundings(part), node.operator in _INVERSES or self._is_noted(part))
            for part in node.operands
        ]
        return lambda values: operation(
            *[_three_figures(part(values)) if noted else part(values) for part, noted in operands]
        )

    def _is_noted(self, node: Node) -> bool:
        if not isinstance(node, Call):
            return node == PI
        is_pure = all(self.calculator.units.get(name) == "1" for name in names_in(node))
        return node.operator in _READ_OFF_A_CALCULATOR or (is_pure and node.operator in "*/^")


def _three_figures(value: float) -> float:
    return value if is_whole(value) else round_figures(value, WORKING_FIGURES)
