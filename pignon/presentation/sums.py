"""The lines of one step that hold a copy's numbers."""

from pignon.markup.formulas import TABLE_FUNCTIONS, Amount
from pignon.presentation.factors import KeyForm, factor_note
from pignon.presentation.precision import rounded
from pignon.presentation.table_readings import TOLD_IN_WORDS, TableReadings
from pignon.presentation.values import VariantValues, symbols_of
from pignon_grader.formulas.tree import Call, Name, Node, walk
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Step


class Sums:
    def __init__(
        self, readings: TableReadings, step: Step, values: VariantValues, form: KeyForm | None
    ) -> None:
        self.writer = readings.writer
        self.readings = readings
        self.step = step
        self.values = values
        self.is_numeric = bool(form and form.is_numeric)  # its numbers then go without their units
        self.units = form.conversions if form else step.conversions
        self.final = values.amount(step.symbol)
        self.equals = "=" if values.is_exact(step.symbol) else "≈"

    def result(self) -> str:
        return self._chain([], self.equals, self.final)

    def conversions(self, formula: Node) -> list[str]:
        lines = []
        for symbol in (symbol for symbol in symbols_of(formula) if symbol in self.units):
            own = self.values.amount(symbol)
            converted = self.values.amount(symbol, self.units[symbol])
            sign = "=" if converted.is_exact else "≈"
            line = self._chain([self.writer.printer.amount(own)], sign, converted, symbol)
            lines.append(self._with_factor(line, own, converted))
        return lines

    def units_note(self, formula: Node) -> str:
        writer, notes = self.writer, []
        for symbol in (self.step.symbol, *symbols_of(formula)):
            if (unit := self.units.get(symbol, self.values.units[symbol])) not in ("1", "deg"):
                notes.append(
                    writer.message("in_unit", symbol=writer.symbol(symbol), unit=writer.unit(unit))
                )
        return ", ".join(notes)

    def calculation(self, formula: Node) -> tuple[str, list[str], bool]:
        """The substitution, the key's last lines, and whether those say the formula again."""
        writer, values = self.writer, self.values
        if isinstance(formula, Call) and formula.operator in TOLD_IN_WORDS:
            words = self.readings.words(self.step, formula, values)
            ending = self.ending(self.readings.interpolation(formula, values))
            if row := self.readings.row_name(formula, values):
                ending = writer.message("noted", text=ending, note=row)
            return words, [words, writer.message("hence", formula=ending)], True
        amounts = self._amounts(formula)
        filled = writer.printer.formula(formula, amounts)
        is_exact = all(map(values.is_exact, symbols_of(formula)))
        is_exact &= all(amount.is_exact for amount in amounts.values())
        is_result = filled == writer.printer.amount(self.final._replace(is_signed=False))
        sides = [] if is_result else [filled]
        substitution = self._chain(sides) if sides else ""
        return substitution, [self.ending(sides, is_exact=is_exact)], not symbols_of(formula)

    def ending(self, sides: list[str], *, is_exact: bool = True) -> str:
        """From the substitution to the result, which stands out. `is_exact` tells of the former."""
        equals = self.equals if is_exact else "≈"
        writer, final = self.writer, self.writer.markup.strong(self.writer.quantity(self.final))
        if not sides or self.step.symbol not in self.units:
            return self._chain(sides) + writer.markup.escape(f" {equals}\u00a0") + final
        first = self.values.amount(self.step.symbol, self.units[self.step.symbol])
        line = self._chain(sides, equals if first.is_exact else "≈", first)
        line += writer.markup.escape(f" {'=' if first.is_exact else '≈'}\u00a0") + final
        return self._with_factor(line, first, self.final)

    def _amounts(self, formula: Node) -> dict[Node, Amount]:
        values, amounts = self.values, dict[Node, Amount]()
        for symbol in symbols_of(formula):
            amount = values.amount(symbol, self.units.get(symbol, ""))._replace(is_signed=False)
            if self.is_numeric and amount.unit not in ("deg", "%"):
                amount = amount._replace(unit="1")
            elif symbol in self.step.per_turn:
                amount = amount._replace(unit=f"{amount.unit}/tr")
            amounts[Name(symbol)] = amount
        for part in walk(formula) if values.calculator.columns else ():
            if isinstance(part, Call) and part.operator in TABLE_FUNCTIONS:
                unit = values.unit_of(part, {}) or "1"
                amounts[part] = rounded(values.of(part) / unit_named(unit).factor, unit)
        return amounts

    def _chain(
        self, sides: list[str], sign: str = "", amount: Amount | None = None, symbol: str = ""
    ) -> str:
        printer, markup = self.writer.printer, self.writer.markup
        row = printer.equalities(printer.formula(Name(symbol or self.step.symbol)), *sides)
        row = markup.row(row, markup.sign(sign), printer.amount(amount)) if amount else row
        return markup.maths(row, large=True)

    def _with_factor(self, line: str, source: Amount, target: Amount) -> str:
        note = factor_note(self.writer, source.unit, target.unit)
        return self.writer.message("noted", text=line, note=note) if note else line
