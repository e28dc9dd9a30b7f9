"""Tells in words how a value is read from a table or a curve, or rounded to a whole number."""

from pignon.markup.formulas import TABLE_FUNCTIONS, Amount
from pignon.markup.writer import Writer
from pignon.model.solving.curve_readings import read_off_curve
from pignon.presentation.conditions import evaluated
from pignon.presentation.precision import rounded
from pignon.presentation.values import VariantValues
from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.functions import OPERATORS
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, names_in, symbols_in, walk
from pignon_grader.quantities.numbers import ALL_FIGURES, RESULT_FIGURES, round_figures
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Step

TOLD_IN_WORDS = (*TABLE_FUNCTIONS, "floor", "ceil", "round")
_BETWEEN_TWO_ROWS = parse("y1 + (x - x1)/(x2 - x1)*(y2 - y1)")


class TableReadings:
    def __init__(self, writer: Writer, exercise: Exercise) -> None:
        self.writer = writer
        self.exercise = exercise
        self.columns = {column.name: column for column in exercise.columns}
        self.curves = read_off_curve(exercise) if exercise.columns else set()

    def row_finders(self) -> dict[str, Node]:
        """Return the unasked steps that only pick a row, each with the value that picks it."""
        exercise, found = self.exercise, {}
        asked = {
            name for question in exercise.questions for name in (question.symbol, question.target)
        }
        formulas = [parse(step.formula) for step in exercise.steps] if self.columns else []
        calls = [part for formula in formulas for part in walk(formula) if isinstance(part, Call)]
        for step, formula in zip(exercise.steps, formulas, strict=False):
            if (
                step.symbol not in asked
                and isinstance(formula, Call)
                and formula.operator == "next"
            ):
                users = [call for call in calls if Name(step.symbol) in call.operands]
                if users and all(
                    user.operator == "lookup"
                    and self._cells(user.operands[1]) == self._cells(formula.operands[0])
                    for user in users
                ):
                    found[step.symbol] = formula.operands[1]
        return found

    def _cells(self, column: Node) -> list[float | str]:
        return self.columns[names_in(column)[0]].cells

    def key(self, reading: Call) -> str:
        """Return the key of the text that tells this reading."""
        return "step_curve" if self._is_of_curve(reading) else f"step_{reading.operator}"

    def _is_of_curve(self, reading: Call) -> bool:
        return not self.curves.isdisjoint(names_in(reading))

    def words(self, step: Step, reading: Call, values: VariantValues) -> str:
        writer, sought = self.writer, reading.operands[-1]
        is_table = reading.operator in TABLE_FUNCTIONS
        unit = (is_table and values.unit_of(reading.operands[-2], {})) or "1"
        figures = _figures_to_look_up(reading, unit, values)
        sides = evaluated(writer, sought, values, unit, step.conversions, figures)
        value = self._in_its_row(reading, writer.printer.equalities(*sides), values)
        words = writer.message(self.key(reading), symbol=writer.symbol(step.symbol), value=value)
        columns = {name for name in names_in(parse(step.formula)) if "." in name}
        if not is_table or columns.issubset(names_in(reading)):
            return words
        # The branch taken chose one column among several.
        column = writer.prose(self.columns[names_in(reading)[0]].heading)
        return writer.message("noted", text=words, note=column)

    def _in_its_row(self, reading: Call, value: str, values: VariantValues) -> str:
        """Return a value between its row's bounds, such as 80 mm < D = 85 mm ≤ 120 mm."""
        markup, parts = self.writer.markup, [value]
        if reading.operator == "lookup" and not self._is_of_curve(reading):
            column, row = self.columns[names_in(reading)[1]], self._row(reading, values)
            bounds = [
                self.writer.printer.amount(Amount(float(cell), column.unit))
                for cell in column.cells[max(row - 1, 0) : row + 1]
            ]
            below = [bounds[0], markup.sign("<")] if row > 0 else []
            parts = [*below, value, markup.sign("≤"), bounds[-1]]
        return markup.maths(markup.row(*parts), large=True)

    def _row(self, reading: Call, values: VariantValues) -> int:
        cells = values.base[names_in(reading.operands[-2])[0]]
        if reading.operator != "lookup":
            return int(cells.index(values.of(reading)))
        sought = values.of(reading.operands[-1])
        return next(row for row, bound in enumerate(cells) if OPERATORS[">="](bound, sought))

    def row_name(self, reading: Call, values: VariantValues) -> str:
        """Return the row's name, such as "Taille D", where the table names its rows."""
        if reading.operator not in TABLE_FUNCTIONS or reading.operator == "interpolate":
            return ""
        table = names_in(reading)[0].partition(".")[0] + "."
        for name, column in self.columns.items():
            cell = column.cells[self._row(reading, values)] if name.startswith(table) else 0
            if isinstance(cell, str):
                return f"{self.writer.prose(column.heading)} {self.writer.markup.verbatim(cell)}"
        return ""

    def interpolation(self, reading: Call, values: VariantValues) -> list[str]:
        """Return the calculation between two rows; none on a row, a curve or past the table."""
        if reading.operator != "interpolate" or self._is_of_curve(reading):
            return []
        y_name, x_name = (names_in(column)[0] for column in reading.operands[:2])
        ys, xs, sought = values.base[y_name], values.base[x_name], reading.operands[2]
        x = values.of(sought)
        for row in range(1, len(xs)):
            if xs[row - 1] < x < xs[row]:
                known = {"x": x, "x1": xs[row - 1], "x2": xs[row], "y1": ys[row - 1], "y2": ys[row]}
                amounts: dict[Node, Amount] = {}
                for name, value in known.items():
                    unit = unit_named(values.units[x_name if name[0] == "x" else y_name])
                    amounts[Name(name)] = rounded(value / unit.factor, unit.name)
                if isinstance(sought, Name):
                    amounts[Name("x")] = values.amount(sought.name, values.units[x_name])
                return [self.writer.printer.formula(_BETWEEN_TWO_ROWS, amounts)]
        return []


def _figures_to_look_up(reading: Call, unit: str, values: VariantValues) -> int:
    """Return the fewest figures with which the last operand gives the same row or number."""
    sought, factor = reading.operands[-1], unit_named(unit).factor
    if isinstance(sought, Name) or reading.operator == "interpolate" or not symbols_in(sought):
        return RESULT_FIGURES
    compute = evaluator(Call(reading.operator, (*reading.operands[:-1], Name("[sought]"))))
    for figures in range(RESULT_FIGURES, ALL_FIGURES):
        printed = round_figures(values.of(sought) / factor, figures) * factor
        try:
            if compute({**values.calculator.columns, "[sought]": printed}) == values.of(reading):
                return figures
        except ValueError:  # rounded past the end of the table
            continue
    return ALL_FIGURES
