"""Writes out one step: law, rearranged law, conversions, substitution and result."""

from functools import cache

from pignon.markup.writer import Writer
from pignon.presentation.conditions import state_facts, take_branches
from pignon.presentation.factors import KeyForm, key_form
from pignon.presentation.sums import Sums
from pignon.presentation.table_readings import TOLD_IN_WORDS, TableReadings
from pignon.presentation.values import VariantValues, symbols_of
from pignon.presentation.views import WorkedStep
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, call, substitute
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
        """Many copies give a step the same inputs, and then share what was written."""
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
            sums = Sums(self.readings, step, values, None)
            return WorkedStep(name=name, result=sums.result(), lines=[sums.ending([])])
        if step.names and step.formula.startswith("det("):
            return self._large_system(step, Sums(self.readings, step, values, None))
        form = self._form(step, values) if solved == formula else None
        equations = [self._parsed(law) for law in step.laws] if show_laws else []
        if form:
            equations = list(map(form.of_law, equations))
            solved = formula = form.of_formula(step.symbol, formula)
        sums = Sums(self.readings, step, values, form)
        substitution, ending, repeats_formula = sums.calculation(formula)
        laws = [self.law(equation) for equation in equations if self.can_show(equation)]
        rearranged = self._solved_law(step, solved if self.can_show(solved) else formula)
        facts = list(filter(self.can_show, facts))

        say, is_redundant = self.writer.message, repeats_formula and not facts
        lines = [law for law in laws if not (is_redundant and law == rearranged)]
        if step.names and len(laws) == len(step.names):
            name, lines = self._system(step, laws)
        if rearranged not in laws and not is_redundant:
            lines.append(say("hence", formula=rearranged) if laws else rearranged)
        if sums.is_numeric and lines:
            lines[-1] = say("noted", text=lines[-1], note=sums.units_note(formula))
        if facts:
            condition = state_facts(self.writer, facts, values)
            branch = ending.pop(0) if repeats_formula else self._solved_law(step, formula)
            lines.append(say("because", condition=condition, formula=branch))
            substitution = say(
                "because", condition=condition, formula=substitution or sums.result()
            )
        if conversions := sums.conversions(formula):
            lines += [say("with", values=conversions[0]), *conversions[1:]]
        return WorkedStep(
            name=name,
            laws=laws,
            rearranged="" if rearranged in laws else rearranged,
            conversions=conversions,
            substitution=substitution,
            result=sums.result(),
            lines=lines + ending,
        )

    def _solved_law(self, step: Step, formula: Node) -> str:
        return self.law(call("=", Name(step.symbol), formula))

    def _form(self, step: Step, values: VariantValues) -> KeyForm | None:
        if (key := (step.symbol, step.formula)) not in self._forms:
            self._forms[key] = key_form(step, values.units)
        return self._forms[key]

    def _large_system(self, step: Step, sums: Sums) -> WorkedStep:
        """Its formula would be too long to help anyone."""
        laws = [self.law(parse(law)) for law in step.laws]
        name, lines = self._system(step, laws)
        lines.append(self.writer.message("solved", formula=sums.ending([])))
        return WorkedStep(name=name, laws=laws, result=sums.result(), lines=lines)

    def _system(self, step: Step, laws: list[str]) -> tuple[str, list[str]]:
        """Its name; its laws, numbered and named, then each substitution."""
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
