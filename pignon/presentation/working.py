"""Writes out one step: law, rearranged law, conversions, substitution and result."""

from functools import cache

from pignon.markup.formulas import TABLE_FUNCTIONS, Amount
from pignon.markup.writer import Writer
from pignon.presentation.conditions import evaluated, state_facts, take_branches
from pignon.presentation.precision import rounded
from pignon.presentation.redoing import Substitution, figures_to_look_up, substitute_values
from pignon.presentation.values import VariantValues, symbols_of
from pignon.presentation.views import WorkedStep
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, call, names_in
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Step

_TOLD_IN_WORDS = (*TABLE_FUNCTIONS, "floor", "ceil", "round")
_STEPS_REMEMBERED = 2000
_BETWEEN_TWO_ROWS = parse("y1 + (x - x1)/(x2 - x1)*(y2 - y1)")


class StepWriter:
    def __init__(self, writer: Writer, exercise: Exercise) -> None:
        self.writer = writer
        self.quiet = frozenset(exercise.quiet)  # no formula is given for these
        # Nor with these; but a value read off a chart as an answer can go into the next step.
        self.unseen = self.quiet - {question.symbol for question in exercise.questions}
        self.law = cache(self._law)
        self._equals = writer.markup.escape(" =\u00a0")
        self._written: dict[tuple[object, ...], WorkedStep] = {}

    def can_show(self, formula: Node) -> bool:
        return self.unseen.isdisjoint(symbols_of(formula))

    def _law(self, equation: Node) -> str:
        match equation:
            case Call("=", (left, Call(operator, operands))) if operator in _TOLD_IN_WORDS:
                symbol = self.writer.formula(left)
                value = self.writer.formula(operands[-1], large=True)
                return self.writer.message(f"step_{operator}", symbol=symbol, value=value)
        return self.writer.formula(equation, large=True)

    def write(self, step: Step, name: str, values: VariantValues, show_laws: bool) -> WorkedStep:
        """Many copies give a step the same inputs, and then share what was written."""
        symbols = (step.symbol, *symbols_of(parse(step.formula)))
        key = (step.symbol, name, show_laws, *(values.variant.values[each] for each in symbols))
        if key not in self._written:
            if len(self._written) > _STEPS_REMEMBERED:
                self._written.clear()
            self._written[key] = self._worked(step, name, values, show_laws)
        return self._written[key]

    def _worked(self, step: Step, name: str, values: VariantValues, show_laws: bool) -> WorkedStep:
        writer, symbol, solved = self.writer, Name(step.symbol), parse(step.formula)
        formula, facts = take_branches(solved, values) if "if(" in step.formula else (solved, [])
        if step.symbol in self.quiet or not self.can_show(formula):
            final = [values.amount(step.symbol)]
            result = self._equalities(step.symbol, [], final)
            return WorkedStep(name=name, result=result, lines=[self._ending(step, [], final)])
        equations = [parse(law) for law in step.laws] if show_laws else []
        laws = [self.law(equation) for equation in equations if self.can_show(equation)]
        rearranged = self.law(call("=", symbol, solved if self.can_show(solved) else formula))
        facts = list(filter(self.can_show, facts))
        numbers = substitute_values(step, formula, values)
        conversions = [
            self._conversion(other, step.conversions[other], values, numbers.figures)
            for other in symbols_of(formula)
            if other in step.conversions
        ]
        substitution, ending, repeats_formula = self._calculation(step, formula, values, numbers)
        result = self._equalities(step.symbol, [], numbers.results)

        is_redundant = repeats_formula and not facts
        lines = [law for law in laws if not (is_redundant and law == rearranged)]
        if rearranged not in laws and not is_redundant:
            lines.append(writer.message("hence", formula=rearranged) if laws else rearranged)
        if facts:
            condition = state_facts(writer, facts, values)
            branch = ending.pop(0) if repeats_formula else self.law(call("=", symbol, formula))
            lines.append(writer.message("because", condition=condition, formula=branch))
            substitution = writer.message(
                "because", condition=condition, formula=substitution or result
            )
        if conversions:
            lines += [writer.message("with", values=conversions[0]), *conversions[1:]]
        return WorkedStep(
            name=name,
            laws=laws,
            rearranged="" if rearranged in laws else rearranged,
            conversions=conversions,
            substitution=substitution,
            result=result,
            lines=lines + ending,
        )

    def _calculation(
        self, step: Step, formula: Node, values: VariantValues, numbers: Substitution
    ) -> tuple[str, list[str], bool]:
        """The substitution, the key's last lines, and whether those say the formula again."""
        writer = self.writer
        if isinstance(formula, Call) and formula.operator in _TOLD_IN_WORDS:
            substitution = self._in_words(step, formula, values, numbers.figures)
            sides = self._interpolation(formula, values, numbers.figures)
            hence = writer.message("hence", formula=self._ending(step, sides, numbers.results))
            return substitution, [substitution, hence], True
        filled = writer.printer.formula(formula, numbers.amounts)
        sides = [] if filled == writer.printer.amount(numbers.results[0]) else [filled]
        substitution = self._equalities(step.symbol, sides, []) if sides else ""
        return substitution, [self._ending(step, sides, numbers.results)], not symbols_of(formula)

    def _equalities(self, symbol: str, sides: list[str], amounts: list[Amount]) -> str:
        printer = self.writer.printer
        left = printer.formula(Name(symbol))
        return self.writer.equalities(left, *sides, *map(printer.amount, amounts))

    def _ending(self, step: Step, sides: list[str], results: list[Amount]) -> str:
        """From the substitution to the result, which stands out."""
        final = self.writer.markup.strong(self.writer.quantity(results[-1]))
        return self._equalities(step.symbol, sides, results[:-1]) + self._equals + final

    def _conversion(self, symbol: str, unit: str, values: VariantValues, figures: int) -> str:
        amounts = [values.amount(symbol, "", figures), values.amount(symbol, unit, figures)]
        return self._equalities(symbol, [], amounts)

    def _in_words(self, step: Step, formula: Call, values: VariantValues, figures: int) -> str:
        is_table = formula.operator in TABLE_FUNCTIONS
        unit = (is_table and values.unit_of(formula.operands[-2], {})) or "1"
        figures = figures_to_look_up(formula, unit, values, figures)
        writer = self.writer
        sides = evaluated(writer, formula.operands[-1], values, unit, step.conversions, figures)
        symbol, value = writer.symbol(step.symbol), writer.equalities(*sides)
        words = writer.message(f"step_{formula.operator}", symbol=symbol, value=value)
        columns = {name for name in names_in(parse(step.formula)) if "." in name}
        if not is_table or columns.issubset(names_in(formula)):
            return words
        # The branch taken chose one column among several.
        column = writer.text(writer.printer.column_titles[names_in(formula)[0]])
        return writer.message("noted", text=words, note=column)

    def _interpolation(self, formula: Call, values: VariantValues, figures: int) -> list[str]:
        """The calculation between two rows; nothing on a row, or past the table's end."""
        if formula.operator != "interpolate":
            return []
        y_name, x_name = (names_in(column)[0] for column in formula.operands[:2])
        ys, xs, x = values.base[y_name], values.base[x_name], values.of(formula.operands[2])
        for row in range(1, len(xs)):
            if xs[row - 1] < x < xs[row]:
                known = {"x": x, "x1": xs[row - 1], "x2": xs[row], "y1": ys[row - 1], "y2": ys[row]}
                amounts: dict[Node, Amount] = {}
                for name, value in known.items():
                    unit = unit_named(values.units[x_name if name[0] == "x" else y_name])
                    amounts[Name(name)] = rounded(value / unit.factor, unit.name, figures)
                return [self.writer.printer.formula(_BETWEEN_TWO_ROWS, amounts)]
        return []
