"""Writes out one step: law, rearranged law, conversions, substitution and result."""

from functools import cache

from pignon.markup.formulas import TABLE_FUNCTIONS, Amount
from pignon.markup.writer import Writer
from pignon.presentation.conditions import state_facts, take_branches
from pignon.presentation.factors import KeyForm, factor_note, key_form
from pignon.presentation.precision import rounded, symbols_of
from pignon.presentation.table_readings import TOLD_IN_WORDS, TableReadings
from pignon.presentation.values import VariantValues
from pignon.presentation.views import WorkedStep
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, call, substitute, walk
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Step

_STEPS_REMEMBERED = 2000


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
            case Call("=", (left, Call(operator, operands) as reading)) if (
                operator in TOLD_IN_WORDS
            ):
                symbol = self.writer.formula(left)
                value = self.writer.formula(operands[-1], large=True)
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
        return substitute(parse(text), self.row_finders) if self.row_finders else parse(text)

    def _worked(self, step: Step, name: str, values: VariantValues, show_laws: bool) -> WorkedStep:
        solved = self._parsed(step.formula)
        formula, facts = take_branches(solved, values) if "if(" in step.formula else (solved, [])
        if step.symbol in self.quiet or not self.can_show(formula):
            numbers = _StepNumbers(self.readings, step, values, None)
            return WorkedStep(name=name, result=numbers.result(), lines=[numbers.ending([])])
        if step.names and step.formula.startswith("det("):
            return self._large_system(step, _StepNumbers(self.readings, step, values, None))
        form = self._form(step, values) if solved == formula else None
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
            substitution = say(
                "because", condition=condition, formula=substitution or numbers.result()
            )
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

    def _form(self, step: Step, values: VariantValues) -> KeyForm | None:
        if (key := (step.symbol, step.formula)) not in self._forms:
            self._forms[key] = key_form(step, values.units)
        return self._forms[key]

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
        """Return the substitution, the key's last lines, and whether those repeat the formula."""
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
            if self.is_numeric and amount.unit not in ("deg", "%"):
                amount = amount._replace(unit="1")
            elif symbol in self.step.per_turn:
                amount = amount._replace(unit=f"{amount.unit}/tr")
            amounts[Name(symbol)] = amount
        for part in walk(formula):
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
