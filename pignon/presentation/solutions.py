"""Gives each question of one variant its answer, and the steps or the reason that lead to it.

The key of an expression has the laws that lead to it, each under its name, then the result. That of
a law in one variable ends in numbers, with all that does not vary folded into coefficients.
"""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import lru_cache
from itertools import takewhile
from typing import assert_never

from msgspec.structs import replace

from pignon.markup.base import Written
from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.model.reading.proof.senses import without_units
from pignon.presentation.factors import factor_note
from pignon.presentation.parts import PartChoice
from pignon.presentation.reasonings import ReasoningWriter
from pignon.presentation.values import VariantValues, as_printed, rounded
from pignon.presentation.views import QuestionView, ReasoningView, WorkedStep
from pignon.presentation.working import StepWriter, state_facts, take_branches, units_note
from pignon_grader.formulas import tree
from pignon_grader.formulas.evaluation import evaluator, value_of
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, symbols_in
from pignon_grader.marking.scheme import is_algebra
from pignon_grader.quantities import numbers
from pignon_grader.quantities.numbers import ALL_FIGURES, RESULT_FIGURES, round_figures
from pignon_grader.quantities.tolerance import SHORT_KEY_MARGIN, allowed_roundings, within
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import (
    Exercise,
    Question,
    Reasoning,
    Step,
    Variant,
    accepted_ranges,
    kinds,
)
from pignon_grader.record.calculation import Calculator
from pignon_grader.resources import Lang

_steps_behind = lru_cache(maxsize=1024)(Calculator.steps_behind)

_LONGEST_COMBINED_LAW = 40  # in operators and operands

_LAW_FIGURES = 6
_ONE = Number(1.0)
_TRIGONOMETRY = ("sin", "cos", "tan", "asin", "acos", "atan")
_Terms = dict[Node, float]  # a sum: each term's coefficient, with the constant under _ONE


def key_text(exercise: Exercise, variant: Variant, question: Question, lang: Lang) -> str:
    """Return a right answer as one would type it, with no unit; empty for an open question."""
    kind = kinds.kind_of(question)
    if kind.is_in_symbols:
        expression = parse(question.expression)
        if any(step.printed for step in exercise.steps):
            values = VariantValues(exercise, Calculator(exercise), variant)
            expression = _as_printed(question, values) or expression
        return _as_typed(kind.step, expression, lang)
    if kind.answered_by == "expression":
        values = VariantValues(exercise, Calculator(exercise), variant)
        return _as_typed(kind.step, _numeric_law(question, values), lang)
    return "" if kind.is_marked_by_hand else kind.keys(exercise, variant, lang)[0]


class Solutions:
    """Solves a variant's questions, which must come in their order, since a step is shown once."""

    def __init__(
        self,
        step_writer: StepWriter,
        reasonings: ReasoningWriter,
        values: VariantValues,
        prose: Callable[[str], str],
    ) -> None:
        self.exercise, self.graph = values.exercise, values.calculator.graph
        self.steps = {step.symbol: step for step in self.exercise.steps}
        self.step_writer, self.writer = step_writer, step_writer.writer
        self.values = values
        self.prose = prose
        self.left_out = set(step_writer.unseen)  # and, as they are shown, the other steps
        # The number of a part's row means nothing to a reader.
        parts = kinds.questions_answered_by(self.exercise, "word")
        self.left_out.update(each.symbol for each in parts if kinds.kind_of(each).is_step)
        self.shown_systems: set[frozenset[str]] = set()
        self.reasonings = reasonings
        self.reasoned: list[str | Reasoning] = []  # shared ones by name
        self.expressed: set[str] = set()  # the laws that the key of an expression has given

    def solve(self, question: Question, view: QuestionView) -> None:
        """Fill in the view's answer, and the steps or the reason that lead to it."""
        match kind := kinds.kind_of(question):
            case kinds.NumberKind():
                view.accepted = _accepted_text(self.writer, question, self.values.variant)
                self._solve_step(question.symbol, view)
            case kinds.ChoiceKind() | kinds.MultipleKind():
                escape, rights = self.writer.markup.escape, (o for o in view.options if o.is_right)
                view.answer = " ; ".join(escape(f"{o.letter}.\u00a0") + o.text for o in rights)
                self._decide_options(question, view)
            case kinds.WordKind():
                self._give_words(kind, view)
                self._decide_options(question, view)
            case kinds.PartKind():
                self._give_words(kind, view)
                step = self.steps[question.symbol]
                view.steps = self._steps_for(step.formula)
                view.reason = PartChoice(self.writer, self.values, question, step).reason()
            case kinds.FormulaKind():
                self._solve_law(question, view)
            case kinds.LiteralKind():
                self._solve_literal(question, view)
            case kinds.OpenKind():
                view.steps = [step for name in question.working for step in self._steps_for(name)]
                if question.target:
                    self._solve_step(question.target, view)
            case _:
                assert_never(kind)
        if question.findings:
            self._state_findings(question, view)
        self._abridge(view)

    def _abridge(self, view: QuestionView) -> None:
        """Give each step its form for a key that is read from the top."""
        said = view.prompt
        for at, step in enumerate(view.steps):
            short = self._abridged(step)
            said, name = short.name, "" if short.name == said else short.name
            if (name, short.lines) != (step.name, step.lines):
                view.steps[at] = replace(step, abridged=replace(short, name=name))
        if view.kind.answered_by == "expression":
            self.expressed.update(law for step in view.steps for law in (*step.laws, step.result))

    def _abridged(self, step: WorkedStep) -> WorkedStep:
        """Return the step without a law just given, or with its name over its reasoning."""
        say = self.writer.message
        if step.substitution and step.laws and self.expressed.issuperset(step.laws):
            hence = say("hence", formula=step.rearranged)
            solved = "" if step.rearranged in self.expressed else step.rearranged
            kept = (solved if it == hence else it for it in step.lines if it not in step.laws)
            if (lines := list(filter(None, kept))) != step.lines:
                return replace(step, name=say("numbers_alone"), lines=lines)
        elif step.reasonings and step.reasonings[0].has_words and not step.reasonings[0].title:
            reasonings = [replace(step.reasonings[0], title=step.name), *step.reasonings[1:]]
            lines = [say("therefore", formula=step.lines[0]), *step.lines[1:]]
            lines = lines if step.laws == step.lines[:1] else step.lines
            return replace(step, name="", lines=lines, reasonings=reasonings)
        return step

    def _state_findings(self, question: Question, view: QuestionView) -> None:
        """Fill in a sentence for each comparison that a conclusion rests on."""
        writer, values, sentences = self.writer, self.values, []
        for finding in question.findings:
            test = parse(finding.test)
            if text := self.prose(finding.met if values.of(test) else finding.unmet):
                view.steps += self._steps_for(finding.test)
                _, facts = take_branches(call("if", test, Number(1), Number(0)), values)
                if facts := list(filter(self.step_writer.can_show, facts)):
                    label = state_facts(writer, facts, values)
                    text = writer.message("labelled", label=label, text=text)
                sentences.append(Written(text, is_text=True))
        view.reason = writer.markup.flow(sentences) if sentences else view.reason

    def _reasonings(self, step: Step) -> list[ReasoningView]:
        """Return the reasonings of a step that the key has not given yet."""
        views = []
        for reasoning in step.reasonings:
            if (identity := reasoning.name or reasoning) not in self.reasoned:
                self.reasoned.append(identity)
                views.append(self.reasonings.view(reasoning, self.values))
        return views

    def _solve_step(self, symbol: str, view: QuestionView) -> None:
        view.answer = self.writer.quantity(self.values.amount(symbol))
        view.steps += self._steps_for(self.steps[symbol].formula)
        view.steps.append(self._worked(symbol))

    def _give_words(self, kind: kinds.Kind, view: QuestionView) -> None:
        writer = self.writer
        words = kind.keys(self.exercise, self.values.variant, writer.lang)
        view.answer, *others = map(writer.text, words)
        view.accepted = writer.message("synonyms", others=", ".join(others)) if others else ""

    def _decide_options(self, question: Question, view: QuestionView) -> None:
        """Fill in the comparisons that tell which options are right."""
        writer, variant = self.writer, self.values.variant
        item = self.exercise.items[variant.choices[question.symbol].item]
        deciding = [f"if({condition}, 1, 0)" for condition in item.conditions if len(condition) > 1]
        facts: list[Call] = []
        for formula in deciding or [item.right]:
            view.steps += self._steps_for(formula)
            _, decided = take_branches(parse(formula), self.values)
            facts += filter(self.step_writer.can_show, decided)
        if facts:
            view.reason = writer.message("observed", facts=state_facts(writer, facts, self.values))

    def _steps_for(self, formula: str) -> list[WorkedStep]:
        needed = _steps_behind(self.values.calculator, formula)
        return [self._worked(symbol) for symbol in needed if symbol not in self.left_out]

    def _worked(self, symbol: str) -> WorkedStep:
        step = self.steps[symbol]
        if "cell(" in step.formula:
            step = _with_cells(step, self.values)
        system = frozenset(step.laws)
        show_laws = len(system) == 1 or system not in self.shown_systems
        self.left_out.add(symbol)
        self.shown_systems.add(system)
        name = self.prose(step.name) if show_laws else ""
        worked = self.step_writer.write(step, name, self.values, show_laws)
        reasonings = self._reasonings(step) + self.reasonings.curves(step, self.values)
        return replace(worked, reasonings=reasonings) if reasonings else worked

    def _solve_literal(self, question: Question, view: QuestionView) -> None:
        """Fill in the key of a literal. Its numbers come with the numeric question."""
        writer, equation = self.writer, call("=", Name(question.target), parse(question.expression))
        if bare := _as_printed(question, self.values):
            equation = call("=", Name(question.target), bare)
        view.answer, view.accepted = writer.formula(equation), writer.message("any_equivalent")
        needed = self.graph.steps_behind([question.target], known=question.using)
        view.steps = self._laws_to(needed, equation)
        if bare:
            units = {s: u for s in symbols_in(equation) if (u := self.values.units[s]) != "1"}
            view.answer = writer.message("noted", text=view.answer, note=units_note(writer, units))
            return
        if any(self.steps[symbol].printed for symbol in needed):  # whose factors are now gone
            view.steps[-1].lines.append(writer.message("in_si_units"))
        # Only a result in tr/min, from speeds in tr/min, needs no word on the 60.
        names = symbols_in(equation)
        speeds = [name for name in names if self.values.units[name] == "tr/min"]
        if speeds and (question.target not in speeds or len(speeds) == 1):
            symbols = ", ".join(map(writer.symbol, speeds))
            view.steps[-1].lines.append(writer.message("speeds_per_second", symbols=symbols))

    def _solve_law(self, question: Question, view: QuestionView) -> None:
        """Fill in the key of a law in one variable."""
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
        variables = (question.target, question.variable)
        constants = [symbol for symbol in symbols_in(equation) if symbol not in variables]
        view.steps = [step for symbol in constants for step in self._steps_for(symbol)]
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
            texts = [step.printed.law] if step.printed else step.laws
            can_show = filter(self.step_writer.can_show, map(parse, texts))
            laws = [law for law in map(self.step_writer.law, can_show) if law not in shown]
            name, lines = self.prose(step.name), list(laws)
            if step.printed and step.printed.units:
                note = units_note(self.writer, step.printed.units)
                lines = [self.writer.message("noted", text=law, note=note) for law in laws]
            if len(laws) > 1:
                name, lines = self._system(step, laws)
            if laws:
                found.append(WorkedStep(name=name, laws=laws, result=result, lines=lines))
                found[-1].reasonings = self._reasonings(step)
                shown.update(laws)
        if result not in shown:
            found = found or [WorkedStep(name="", result=result, lines=[])]
            last = self.writer.message("hence", formula=result) if shown else result
            found[-1].lines.append(last)
        return found

    def _system(self, step: Step, laws: list[str]) -> tuple[str, list[str]]:
        """Return a system's name, and its working up to the formula that it gives."""
        worked = self.step_writer.write(step, self.prose(step.name), self.values, True)
        self.shown_systems.add(frozenset(step.laws))
        if not worked.rearranged:
            return worked.name, list(laws)
        lines = takewhile(lambda line: worked.rearranged not in line, worked.lines)
        return worked.name, list(lines)

    def _in_numbers(self, question: Question, unit: str) -> Node:
        return call(
            "=", Name(question.target), _shortened(_numeric_law(question, self.values, unit))
        )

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
        parts = tree.walk(graph.inlined(Name(target), every))
        is_long = any(count > _LONGEST_COMBINED_LAW for count, _ in enumerate(parts))
        return varying if is_long else every


@lru_cache(maxsize=4096)
def accepted_bounds(key: float, margin: float) -> tuple[float, float]:
    """Return the ends of a range, rounded inwards so that every value between is accepted.

    >>> accepted_bounds(322.222, 3.22222)
    (319.0, 325.4)
    """
    place = numbers.leading_place(margin) - 1
    if key:
        place = min(place, numbers.leading_place(key) + 1 - RESULT_FIGURES)
    step = Decimal(1).scaleb(max(min(place, 0), numbers.leading_place(abs(key) + margin) - 20))
    low, high = (Decimal(f"{bound:.{ALL_FIGURES}g}") for bound in (key - margin, key + margin))
    return float(low.quantize(step, ROUND_CEILING)), float(high.quantize(step, ROUND_FLOOR))


def _accepted_text(writer: Writer, question: Question, variant: Variant) -> str:
    """Return what is accepted, such as "de 31,13 à 31,50 mm, ou 32 mm par excès"."""
    key, unit = variant.values[question.symbol], question.unit
    (low, high), *others = accepted_ranges(replace(question, is_share=False), variant)
    is_rounded = question.tolerance.kind == "rounding"
    if low == high or (is_rounded and within(high, key, SHORT_KEY_MARGIN * abs(key))):
        first = writer.message("precision_exact")
    else:
        first = _range_text(writer, low, high, unit)
    safe = (
        allowed_roundings(key, question.bound, question.marking) if question.bound != "none" else []
    )
    texts = [_range_text(writer, *span, unit) for span in others if span[0] not in safe]
    if kept := [one for one in safe if (one, one) in others]:
        whole = writer.quantity(Amount(kept[0], unit))
        texts.append(writer.message(f"rounded_{question.bound}", whole=whole))
    if not texts:
        return first
    return writer.message("range_or_others", first=first, others=" ; ".join(texts))


def _range_text(writer: Writer, low: float, high: float, unit: str) -> str:
    if low == high:
        return writer.quantity(Amount(low, unit))
    low, high = accepted_bounds(numbers.without_noise((low + high) / 2), (high - low) / 2)
    start = writer.quantity(Amount(low, unit if unit == "deg" else "1"))
    return writer.message("range", low=start, high=writer.quantity(Amount(high, unit)))


def _with_cells(step: Step, values: VariantValues) -> Step:
    """Return the step with the chosen part's data in place of each cell(column, part)."""

    def filled(node: Node) -> Node:
        match node:
            case Call("cell", (Name(column), _)):
                unit = values.units[column]
                return Number(
                    numbers.without_noise(values.of(node) / unit_named(unit).factor), unit
                )
            case Call(operator, operands):
                return Call(operator, tuple(map(filled, operands)))
        return node

    formula, *laws = (tree.to_text(filled(parse(text))) for text in (step.formula, *step.laws))
    return replace(step, formula=formula, laws=laws)


def _as_printed(question: Question, values: VariantValues) -> Node | None:
    """Return a handbook's expression without its 1[mm], if it holds on the sheet's numbers."""
    expression = parse(question.expression)
    bare = without_units(expression)
    if bare == expression or not any(step.printed for step in values.exercise.steps):
        return None
    own = values.variant.values
    angles = {symbol: values.base[symbol] for symbol in own if values.units[symbol] == "deg"}
    holds = (
        math.isclose(value_of(evaluator(bare), point), key)
        for point in (own, own | angles)
        for key in (point[question.target], own[question.target])
    )
    return bare if any(holds) else None


def _as_typed(target: str, law: Node, lang: Lang) -> str:
    """Return an equation as a student would type it, such as `v = 0,000133333*N`."""
    constants = {part for part in tree.walk(law) if isinstance(part, Number)}
    text = tree.to_text(law)
    for number in sorted(constants, key=lambda number: -len(tree.to_text(number))):
        if "e" in (digits := tree.to_text(Number(number.value))):
            text = text.replace(digits, f"{Decimal(digits):f}")
    text = text.replace("[", " ").replace("]", "")  # around the unit of a constant
    text = text.replace(",", ";").replace(".", ",") if lang == "fr" else text
    return f"{target} = {text}"


def _numeric_law(question: Question, values: VariantValues, unit: str = "") -> Node:
    """Return the target in `unit` or its own, from the variable in its own."""
    calculator = values.calculator
    varying = calculator.graph.steps_between([question.variable], [question.target])
    formula = calculator.graph.inlined(calculator.graph.formulas[question.target], varying)
    terms = _fold(formula, question.variable, values)
    law = _sum(_scaled(terms, 1 / unit_named(unit or question.unit).factor))
    is_in_degrees = calculator.units[question.variable] == "deg"
    return _with_degrees(law, question.variable) if is_in_degrees else law


def _shortened(law: Node) -> Node:
    """Return a product with a result's usual figures. A sum keeps all, lest terms cancel."""
    if isinstance(law, Number):
        return law._replace(value=as_printed(rounded(law.value, law.unit)))
    if isinstance(law, Call) and law.operator in ("*", "/", "neg"):
        return Call(law.operator, tuple(map(_shortened, law.operands)))
    return law


def _with_degrees(law: Node, variable: str) -> Node:
    """Return cos(β) for cos(0,0174533 β), unless another function works in radians."""
    degree = Number(round_figures(unit_named("deg").factor, _LAW_FIGURES))
    angle = call("*", degree, Name(variable))
    for part in tree.walk(law):
        if isinstance(part, Call) and part.operator in _TRIGONOMETRY and part.operands != (angle,):
            return law

    def plain(node: Node) -> Node:
        if not isinstance(node, Call):
            return node
        if node.operator in _TRIGONOMETRY:
            return call(node.operator, Name(variable))
        return Call(node.operator, tuple(map(plain, node.operands)))

    return plain(law)


def _fold(node: Node, variable: str, values: VariantValues) -> _Terms:
    if isinstance(node, Name) and "." in node.name:  # a table's column
        return {node: 1.0}
    if variable not in symbols_in(node):
        return {_ONE: values.of(node)}
    if not isinstance(node, Call):
        return {node: values.factors[variable]}
    if node.operator == "if" and variable not in symbols_in(node.operands[0]):
        return _fold(node.operands[1 if values.of(node.operands[0]) else 2], variable, values)
    parts = [_fold(part, variable, values) for part in node.operands]
    first, last = parts[0], parts[-1]
    match node.operator:
        case "neg":
            return _scaled(first, -1)
        case "+" | "-":
            added = _scaled(last, 1 if node.operator == "+" else -1)
            return {term: first.get(term, 0) + added.get(term, 0) for term in first | added}
        case "*" | "/":
            return _product(node.operator, first, last)
        case "^" | "sqrt" | "cbrt":
            exponent = {"sqrt": {_ONE: 1 / 2}, "cbrt": {_ONE: 1 / 3}}.get(node.operator, last)
            coefficient, base = _factored(first)
            if exponent.keys() == {_ONE} and coefficient > 0:
                rest = map(_sum, parts[1:])
                return {call(node.operator, base, *rest): coefficient ** exponent[_ONE]}
    return {Call(node.operator, tuple(map(_sum, parts))): 1.0}


def _product(operator: str, first: _Terms, last: _Terms) -> _Terms:
    (left_factor, left), (right_factor, right) = _factored(first), _factored(last)
    factor = right_factor if operator == "*" else 1 / right_factor
    if right == _ONE:
        return _scaled(first, factor)
    if left == _ONE and operator == "*":
        return _scaled(last, left_factor)
    return {call(operator, left, right): left_factor * factor}


def _factored(terms: _Terms) -> tuple[float, Node]:
    if len(terms) > 1:
        return 1.0, _sum(terms)
    ((term, coefficient),) = terms.items()
    return coefficient, term


def _scaled(terms: _Terms, factor: float) -> _Terms:
    return {term: coefficient * factor for term, coefficient in terms.items()}


def _sum(terms: _Terms) -> Node:
    total: Node | None = None
    for term, coefficient in terms.items():
        if coefficient == 0:
            continue
        part = _times(Number(round_figures(abs(coefficient), _LAW_FIGURES)), term)
        if total is None:
            total = part if coefficient > 0 else call("neg", part)
        else:
            total = call("+" if coefficient > 0 else "-", total, part)
    return total or Number(0.0)


def _times(coefficient: Number, term: Node) -> Node:
    if _ONE in (coefficient, term):
        return term if coefficient == _ONE else coefficient
    if isinstance(term, Call) and term.operator in ("*", "/"):
        return call(term.operator, _times(coefficient, term.operands[0]), term.operands[1])
    return call("*", coefficient, term)
