"""Writes out one step of a key: law, rearranged law, conversions, substitution and result.

A reading in a table or on a curve is told in words. A condition is told as the true statement
that decides it, with its numbers.

>>> from pignon.markup.plain import Plain
>>> from pignon_grader.record import Given, Variant
>>> from pignon_grader.record.calculation import Calculator
>>> givens = [Given(symbol=s, unit=unit, description="") for s, unit in [("x", "m"), ("t", "s")]]
>>> step = Step(symbol="v", unit="m/s", name="", laws=["x = v*t"], formula="x/t")
>>> blank = dict(id="", topic="", title="", text="", questions=[])
>>> exercise = Exercise(givens=givens, steps=[step], **blank)
>>> values = VariantValues(exercise, Calculator(exercise), Variant(values=dict(x=6, t=4, v=1.5)))
>>> worked = StepWriter(Writer(Plain(), "en"), exercise).write(step, "", values, show_laws=True)
>>> [" ".join(line.split()) for line in worked.lines]
['x = v·t', 'hence v = x / t', 'v = 6 m / (4 s) = 1.5 m/s']
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, reduce

from pignon.markup.formulas import TABLE_FUNCTIONS, Amount
from pignon.markup.writer import Writer
from pignon.model.solving.curve_readings import read_off_curve, reading_in
from pignon.presentation.factors import KeyForm, factor_note, key_form
from pignon.presentation.values import VariantValues, as_printed, rounded, symbols_of
from pignon.presentation.views import WorkedStep
from pignon_grader.formulas import tree
from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.functions import OPERATORS
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, names_in
from pignon_grader.quantities.numbers import ALL_FIGURES, RESULT_FIGURES, round_figures
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Step

_STEPS_REMEMBERED = 2000

_TOLD_IN_WORDS = (*TABLE_FUNCTIONS, "floor", "ceil", "round")
_BETWEEN_TWO_ROWS = parse("y1 + (x - x1)/(x2 - x1)*(y2 - y1)")

_OPPOSITES = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_SIGNS = {"!=": "≠", "<=": "≤", ">=": "≥"}


class TableReadings:
    def __init__(self, writer: Writer, exercise: Exercise) -> None:
        self.writer = writer
        self.exercise = exercise
        self.columns = {column.name: column for column in exercise.columns}
        self.curves = read_off_curve(exercise) if exercise.columns else set()

    def row_finders(self) -> dict[str, Node]:
        """Return the unasked steps that only pick a row, each with the value that picks it."""
        if not self.columns:
            return {}
        asked = {name for each in self.exercise.questions for name in (each.symbol, each.target)}
        formulas = {step.symbol: parse(step.formula) for step in self.exercise.steps}
        calls = [
            part for one in formulas.values() for part in tree.walk(one) if isinstance(part, Call)
        ]
        found = {}
        for symbol, formula in formulas.items():
            if symbol not in asked and isinstance(formula, Call) and formula.operator == "next":
                cells = self._cells(formula.operands[0])
                users = [call for call in calls if Name(symbol) in call.operands]
                if users and all(
                    user.operator == "lookup" and self._cells(user.operands[1]) == cells
                    for user in users
                ):
                    found[symbol] = formula.operands[1]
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


class StepWriter:
    def __init__(self, writer: Writer, exercise: Exercise) -> None:
        self.writer = writer
        self.readings = TableReadings(writer, exercise)
        self.row_finders = self.readings.row_finders()
        self.quiet = frozenset(exercise.quiet)  # no formula is given for these
        # Nor with these; but a value read off a chart as an answer can go into the next step.
        self._hidden = self.quiet - {question.symbol for question in exercise.questions}
        self.unseen = self._hidden | self.row_finders.keys()  # the key has no step for them
        self.law = cache(self._law)
        self._prompts = {q.symbol: q.prompt.lower().rstrip(" .") for q in exercise.questions}
        self._forms: dict[tuple[str, str], KeyForm | None] = {}
        self._written: dict[tuple[object, ...], WorkedStep] = {}

    def can_show(self, formula: Node) -> bool:
        return self._hidden.isdisjoint(symbols_of(formula))

    def _law(self, equation: Node) -> str:
        match equation:
            case Call("=", (left, Call() as reading)) if reading.operator in _TOLD_IN_WORDS:
                symbol = self.writer.formula(left)
                value = self.writer.formula(reading.operands[-1], large=True)
                return self.writer.message(self.readings.key(reading), symbol=symbol, value=value)
        return self.writer.formula(equation, large=True)

    def write(self, step: Step, name: str, values: VariantValues, show_laws: bool) -> WorkedStep:
        """Return a step worked out. Copies that give it the same inputs share what was written."""
        symbols = (step.symbol, *symbols_of(self._parsed(step.formula)))
        inputs = ((values.variant.values[each], values.amount(each)) for each in symbols)
        key = (step.symbol, step.formula, name, show_laws, *inputs)
        if key not in self._written:
            if len(self._written) > _STEPS_REMEMBERED:
                self._written.clear()
            is_repeat = step.name.lower() == self._prompts.get(step.symbol)
            self._written[key] = self._worked(step, "" if is_repeat else name, values, show_laws)
        return self._written[key]

    def _parsed(self, text: str) -> Node:
        node = reading_in(parse(text))
        return tree.substitute(node, self.row_finders) if self.row_finders else node

    def _worked(self, step: Step, name: str, values: VariantValues, show_laws: bool) -> WorkedStep:
        solved = self._parsed(step.formula)
        formula, facts = take_branches(solved, values) if "if(" in step.formula else (solved, [])
        if step.symbol in self.quiet or not self.can_show(formula):
            numbers = _StepNumbers(self.readings, step, values, None)
            return WorkedStep(name=name, result=numbers.result(), lines=[numbers.ending([])])
        if step.names and step.formula.startswith(("det(", "zero_of(")):
            return self._large_system(step, _StepNumbers(self.readings, step, values, None))
        if step.formula.startswith("zero_of(") and not step.names:
            return self._by_search(step, name, _StepNumbers(self.readings, step, values, None))
        if (key := (step.symbol, step.formula)) not in self._forms and solved == formula:
            self._forms[key] = key_form(step, values.units)
        form = self._forms[key] if solved == formula else None
        equations = [self._parsed(law) for law in step.laws] if show_laws else []
        if form:
            equations = list(map(form.of_law, equations))
            solved = formula = form.of_formula(step.symbol, formula)
        numbers = _StepNumbers(self.readings, step, values, form)
        substitution, ending, repeats_formula = numbers.calculation(formula)
        laws = [self.law(equation) for equation in equations if self.can_show(equation)]
        rearranged = self._solved_law(step, solved if self.can_show(solved) else formula)
        facts = list(filter(self.can_show, facts))

        say, is_redundant = self.writer.message, repeats_formula and not facts
        lines = [law for law in laws if not (is_redundant and law == rearranged)]
        if step.names and len(laws) == len(step.names):
            name, lines = self._system(step, laws)
        if rearranged not in laws and not is_redundant:
            lines.append(say("hence", formula=rearranged) if laws else rearranged)
        if numbers.is_numeric and lines:
            lines[-1] = say("noted", text=lines[-1], note=numbers.units_note(formula))
        if facts:
            condition = state_facts(self.writer, facts, values)
            branch = ending.pop(0) if repeats_formula else self._solved_law(step, formula)
            lines.append(say("because", condition=condition, formula=branch))
            numbered = substitution or numbers.result()
            substitution = say("because", condition=condition, formula=numbered)
        if conversions := numbers.conversions(formula):
            lines += [say("with", values=conversions[0]), *conversions[1:]]
        return WorkedStep(
            name=name,
            laws=laws,
            rearranged="" if rearranged in laws else rearranged,
            conversions=conversions,
            substitution=substitution,
            result=numbers.result(),
            lines=lines + ending,
        )

    def _solved_law(self, step: Step, formula: Node) -> str:
        return self.law(call("=", Name(step.symbol), formula))

    def _by_search(self, step: Step, name: str, numbers: "_StepNumbers") -> WorkedStep:
        """Return a law that has no closed form, and its root."""
        say, printed = self.writer.message, step.printed
        line = law = self.law(parse(printed.law if printed else step.laws[0]))
        if printed and printed.units:
            line = say("noted", text=law, note=units_note(self.writer, printed.units))
        lines = [line, say("solved", formula=numbers.ending([]))]
        return WorkedStep(name=name, laws=[law], result=numbers.result(), lines=lines)

    def _large_system(self, step: Step, numbers: "_StepNumbers") -> WorkedStep:
        """Return a system's laws and result: its formula would be too long to help anyone."""
        laws = [self.law(parse(law)) for law in step.laws]
        name, lines = self._system(step, laws)
        lines.append(self.writer.message("solved", formula=numbers.ending([])))
        return WorkedStep(name=name, laws=laws, result=numbers.result(), lines=lines)

    def _system(self, step: Step, laws: list[str]) -> tuple[str, list[str]]:
        """Return a system's name, and its lines: the numbered laws, then each substitution."""
        say, lines = self.writer.message, []
        for number, (law, name) in enumerate(zip(laws, step.names, strict=True), 1):
            line = say("numbered_law", number=str(number), law=law)
            lines.append(say("noted", text=line, note=self.writer.prose(name)) if name else line)
        for elimination in step.working:
            equation = self.law(parse(elimination.equation))
            if equation != laws[elimination.source - 1]:
                lines.append(say("law_gives", number=str(elimination.source), law=equation))
            for number, result in elimination.results.items():
                lines.append(say("law_becomes", number=str(number), law=self.law(parse(result))))
        return say("system", count=str(len(laws))), lines


class _StepNumbers:
    """Writes the lines of one step that hold a copy's numbers."""

    def __init__(
        self, readings: TableReadings, step: Step, values: VariantValues, form: KeyForm | None
    ) -> None:
        self.writer = readings.writer
        self.readings = readings
        self.step = step
        self.values = values
        self.is_numeric = bool(form and form.is_numeric)  # its numbers then go without their units
        self.units = form.conversions if form else step.conversions
        self.unsaid_units = ("1",) if form and form.law else ("1", "deg")
        self.final = values.amount(step.symbol)
        is_read_by_eye = reading_in(formula := parse(step.formula)) is not formula
        self.equals = "=" if values.is_exact(step.symbol) and not is_read_by_eye else "≈"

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
        symbols = (self.step.symbol, *symbols_of(formula))
        units = {symbol: self.units.get(symbol, self.values.units[symbol]) for symbol in symbols}
        return units_note(
            self.writer, {s: u for s, u in units.items() if u not in self.unsaid_units}
        )

    def calculation(self, formula: Node) -> tuple[str, list[str], bool]:
        """Return the substitution, the key's last lines, and whether those repeat the formula."""
        writer, values = self.writer, self.values
        if isinstance(formula, Call) and formula.operator in _TOLD_IN_WORDS:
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
        """Return the line from the substitution, which `is_exact` or not, to the result."""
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
            is_kept = amount.unit == "deg" or (amount.unit == "%" and not self.step.printed)
            if self.is_numeric and not is_kept:
                amount = amount._replace(unit="1")
            elif symbol in self.step.per_turn:
                amount = amount._replace(unit=f"{amount.unit}/tr")
            amounts[Name(symbol)] = amount
        for part in tree.walk(formula):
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


def units_note(writer: Writer, units: Mapping[str, str]) -> str:
    """Return the units of a law, such as "v en m/s, N en tr/min"."""
    notes = []
    for name, unit in units.items():
        key = "no_unit" if unit == "1" else "in_unit"
        notes.append(writer.message(key, symbol=writer.symbol(name), unit=writer.unit(unit)))
    return ", ".join(notes)


def _figures_to_look_up(reading: Call, unit: str, values: VariantValues) -> int:
    """Return the fewest figures with which the last operand gives the same row or number."""
    sought, factor = reading.operands[-1], unit_named(unit).factor
    if isinstance(sought, Name) or reading.operator == "interpolate" or not tree.symbols_in(sought):
        return RESULT_FIGURES
    compute = evaluator(Call(reading.operator, (*reading.operands[:-1], Name("[sought]"))))
    for figures in range(RESULT_FIGURES, ALL_FIGURES):
        printed = round_figures(values.of(sought) / factor, figures) * factor
        with suppress(ValueError):  # rounded past the end of the table
            if compute({**values.calculator.columns, "[sought]": printed}) == values.of(reading):
                return figures
    return ALL_FIGURES


def take_branches(node: Node, values: VariantValues) -> tuple[Node, list[Call]]:
    """Return the formula with each `if` replaced by its branch, and the facts that decide."""
    facts: list[Call] = []

    def taken(part: Node) -> Node:
        if not isinstance(part, Call):
            return part
        if part.operator != "if":
            return Call(part.operator, tuple(map(taken, part.operands)))
        condition, then, otherwise = part.operands
        facts.extend(_facts(condition, values))
        return taken(then if values.of(condition) else otherwise)

    formula = taken(node)
    settled = {fact.operands[0] for fact in facts if fact.operator == "="}
    telling = (fact for fact in facts if fact.operator != "!=" or fact.operands[0] not in settled)
    return formula, list(dict.fromkeys(telling))


def _facts(condition: Node, values: VariantValues) -> Iterator[Call]:
    holds = bool(values.of(condition))
    if isinstance(condition, Call) and condition.operator in ("and", "or"):
        for part in condition.operands:
            if bool(values.of(part)) == holds:
                yield from _facts(part, values)
    elif isinstance(condition, Call) and condition.operator in tree.COMPARISONS:
        yield condition if holds else Call(_OPPOSITES[condition.operator], condition.operands)
    else:
        yield call("!=" if holds else "=", condition, Number(0.0))


def state_facts(writer: Writer, facts: list[Call], values: VariantValues) -> str:
    """Return facts with their numbers, such as "p = 52,3 MPa ≤ p_adm = 120 MPa"."""
    stated = [_comparison(writer, fact, values) for fact in facts]
    return reduce(lambda one, other: writer.message("both", first=one, second=other), stated)


def state_test(writer: Writer, condition: Node, values: VariantValues) -> str:
    """Return the facts that make a condition hold, or fail."""
    return state_facts(writer, list(dict.fromkeys(_facts(condition, values))), values)


def _comparison(writer: Writer, fact: Call, values: VariantValues) -> str:
    units = [values.unit_of(side, {}) for side in fact.operands if side != Number(0.0)]
    unit = next((unit for unit in units if unit), None)
    figures = RESULT_FIGURES
    if unit:  # 119,96 < 120 must not read 120 < 120
        exact = [values.of(side) / unit_named(unit).factor for side in fact.operands]
        while figures < ALL_FIGURES and not OPERATORS[fact.operator](
            *(as_printed(rounded(value, unit, figures)) for value in exact)
        ):
            figures += 1
    forms = [evaluated(writer, side, values, unit, {}, figures) for side in fact.operands]
    if fact.operator == "=":
        return writer.equalities(*dict.fromkeys(forms[0] + forms[1][::-1]))
    left, right = (writer.printer.equalities(*side) for side in forms)
    sign = writer.markup.sign(_SIGNS.get(fact.operator, fact.operator))
    return writer.markup.maths(writer.markup.row(left, sign, right), large=True)


def evaluated(
    writer: Writer,
    node: Node,
    values: VariantValues,
    unit: str | None,
    conversions: Mapping[str, str],
    figures: int,
) -> list[str]:
    """Return the expression, then with its numbers, then its value in `unit`: whichever differ."""
    amounts: dict[Node, Amount] = {
        Name(symbol): values.amount(symbol, conversions.get(symbol, ""), figures)
        for symbol in symbols_of(node)
    }
    forms = [writer.printer.formula(node), writer.printer.formula(node, amounts)]
    if unit and node != Number(0.0) and unit != (amounts[node].unit if node in amounts else None):
        value = values.of(node) / unit_named(unit).factor
        precision = ALL_FIGURES if isinstance(node, Number) and node.unit == unit else figures
        forms.append(writer.printer.amount(rounded(value, unit, precision)))
    return list(dict.fromkeys(forms))
