"""Finds the ways to earn a question's points without the right working.

A figure may give the answer away, to a ruler, to a protractor or by its grid. And a wrong formula
that nobody named may land inside the tolerance.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from pignon import figures
from pignon.checking.findings import Finding, Trial
from pignon.figures.model import GRID, Figure
from pignon.model.loading import Model
from pignon.symbols import split_symbol
from pignon_grader.formulas import tree
from pignon_grader.formulas.evaluation import Undefined, evaluate, evaluator, value_of
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, symbols_in, to_text, walk
from pignon_grader.marking.scheme import Scheme, is_algebra
from pignon_grader.quantities.tolerance import LONG_KEY_MARGIN, is_among, within
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Illustration, Question, Step, Variant, accepted_ranges
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import kind_of
from pignon_grader.wording.messages import InputError, Topic

DRAWS_MEASURED = 12
OFTEN = 0.5  # of the draws, which makes a warning; less may be coincidence
PROTRACTOR = 0.5  # degrees
RULER = 0.015  # of the length: half a millimetre on a usual dimension
_SYMBOL = re.compile(r"(?:Ø ?)?\$(\w+)\$(?: = .*)?")
_GRADUATION = re.compile(r"\d+(\.\d+)?")


VARIANTS_TRIED = 60
SOMETIMES = 0.05  # for a wrong formula, a note
LOOSE_ON_PURPOSE = 0.02  # a wider tolerance is for a reading, and lets near misses pass knowingly
LONGEST_FORMULA = 25  # in operators and operands; no student recalls a longer one amiss

say = Topic("errors/soundness")
_near_miss = Topic("errors/near_misses")


def measurable_answers(exercise: Exercise, variants: Sequence[Variant]) -> Iterator[Finding]:
    variants = variants[:DRAWS_MEASURED]
    counts = Counter(found for variant in variants for found in _given_away(exercise, variant))
    for (tool, symbol, figure), count in counts.items():
        if count >= OFTEN * len(variants):
            yield Finding("warning", f"questions.{symbol}", say(tool, symbol=symbol, figure=figure))


def _given_away(exercise: Exercise, variant: Variant) -> set[tuple[str, str, str]]:
    """Return the tool, the symbol and the figure of each answer that a variant gives away."""
    known = Calculator(exercise).start(variant.values)
    asked = {q.symbol for q in exercise.questions if kind_of(q).answered_by == "number"}
    asked -= set(exercise.quiet)  # the student is meant to read these
    found = set()
    for shown in _on_the_sheet(exercise):
        try:
            values = {key: evaluate(formula, known) for key, formula in shown.values.items()}
            figure = figures.draw(shown.name, values, "en")
        except (InputError, Undefined):
            continue  # reported as a figure that cannot be drawn
        readings = (
            *_measured(exercise, variant, figure, shown.values),
            *_graduated(variant, figure, shown.values),
        )
        found |= {(tool, symbol, shown.name) for tool, symbol in readings if symbol in asked}
    return found


def _on_the_sheet(exercise: Exercise) -> list[Illustration]:
    lists = [exercise.figure, *(part.figure for part in exercise.statement.parts)]
    lists += [question.figure for question in exercise.questions]
    return [each for figure in lists if figure for each in figure.each() if each.name]


def _measured(
    exercise: Exercise, variant: Variant, figure: Figure, bound: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """Yield the angles that are drawn true, and the lengths to the scale of a given one."""
    units = {symbol: unit_named(unit) for symbol, unit in Calculator(exercise).units.items()}
    scales = {}
    for markup, size, is_angle in figure.measures:
        named = _SYMBOL.fullmatch(markup)
        symbol = bound.get(named[1], named[1]) if named else ""
        if symbol not in units or units[symbol].kind != ("angle" if is_angle else "length"):
            continue
        value = abs(variant.values[symbol]) * units[symbol].factor
        if not is_angle:
            scales[symbol] = value / size
        elif abs(value / unit_named("deg").factor - size) <= PROTRACTOR:
            yield "protractor", symbol
    given = [scales[each.symbol] for each in exercise.givens if each.symbol in scales]
    for symbol, scale in scales.items():
        if any(abs(scale - other) <= RULER * other for other in given):
            yield "ruler", symbol


def _graduated(
    variant: Variant, figure: Figure, bound: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """Yield the values that a grid is laid out from, and that a graduation nearly gives."""
    if not any(shape.pen == GRID for shape in figure.shapes):
        return
    ticks = [float(label.text) for label in figure.labels if _GRADUATION.fullmatch(label.text)]
    for symbol in {symbol for formula in bound.values() for symbol in symbols_in(parse(formula))}:
        value = abs(variant.values[symbol])
        if any(abs(tick - value) <= RULER * value for tick in ticks):
            yield "grid", symbol


def near_misses(model: Model, trial: Trial) -> Iterator[Finding]:
    """Yield for each question the wrong formula that passes most often in the fair draws."""
    exercise = model.exercise
    scheme, variants = Scheme(exercise), trial.variants[:VARIANTS_TRIED]
    numbers = [q for q in exercise.questions if kind_of(q).answered_by == "number"]
    graph = StepGraph.parsed({step.symbol: step.formula for step in exercise.steps})
    asked = {question.symbol for question in numbers}
    recalled = {step.symbol for step in exercise.steps if _is_recalled(step)} - {*exercise.quiet}
    for question in numbers:
        steps = graph.steps_behind([question.symbol], known=asked - {question.symbol})
        tolerance = question.tolerance
        is_loose = tolerance.kind == "relative" and tolerance.amount > LOOSE_ON_PURPOSE
        tried = []
        for position, symbol in enumerate(steps):
            if symbol not in recalled:
                continue
            for wrong in _wrong_formulas(symbol, exercise, scheme):
                gaps = list(_gaps_that_pass(question, steps[position:], wrong, scheme, variants))
                # A warning is for what a tighter tolerance would catch, in the question's own law.
                is_often = sum(gap > LONG_KEY_MARGIN for gap in gaps) >= OFTEN * len(variants)
                is_grave = is_often and symbol == question.symbol and not is_loose
                tried.append((is_grave, len(gaps) / len(variants), f"{symbol} = {to_text(wrong)}"))
        is_grave, share, law = max(tried, default=(False, 0.0, ""))
        if share >= SOMETIMES:
            text = _near_miss("passes", law=law, percent=round(100 * share))
            yield Finding("warning" if is_grave else "note", f"questions.{question.symbol}", text)


def _is_recalled(step: Step) -> bool:
    """Tell whether a student has its formula by heart, and does not derive it."""
    formula = parse(step.formula)
    is_derived = len(step.laws) > 1 or any(tree.calls_in(parse(law), "diff") for law in step.laws)
    return not is_derived and is_algebra(formula) and len(list(walk(formula))) <= LONGEST_FORMULA


def _gaps_that_pass(
    question: Question, steps: list[str], wrong: Node, scheme: Scheme, variants: Sequence[Variant]
) -> Iterator[float]:
    """Yield, as shares of the key, the gaps that pass with `wrong` for the first step."""
    # Giving the very key is no fault.
    formulas = [evaluator(wrong), *(scheme.methods[s].right[0].compute for s in steps[1:])]
    for variant in variants:
        values = scheme.in_base_units(variant.values)
        for symbol, formula in zip(steps, formulas, strict=True):
            values[symbol] = value_of(formula, values)
        found, key = values[steps[-1]] / scheme.factors[steps[-1]], variant.values[steps[-1]]
        passes = is_among(found, accepted_ranges(question, variant))
        if key and passes and not within(found, key, 0):
            yield abs(found / key - 1)


def _wrong_formulas(symbol: str, exercise: Exercise, scheme: Scheme) -> Iterator[Node]:
    """Yield the formula with one slip, such as a known symbol of one unit and letter: mn for mt."""
    units, formula = scheme.calculator.units, parse(scheme.calculator.formulas[symbol])
    known, used = list(units)[: list(units).index(symbol)], symbols_in(formula)
    others = [name for name in known if name not in (*used, *exercise.quiet)]

    def family(name: str) -> tuple[str, str]:
        return units[name], split_symbol(name, exercise.shown)[0]

    def changed(node: Node) -> Iterator[Node]:
        """Yield the node with one slip made in it."""
        match node:
            case Name(name) if name in used:
                yield from (Name(other) for other in others if family(other) == family(name))
            case Call("^", (Name(name), Number(k))) if units.get(name) == "1":
                yield from (call("^", Name(name), Number(n)) for n in (k - 1, k + 1) if n >= 1)
            case Call("*" | "/", (rest, Call("cos", _))):
                yield rest
            case Call("*", (Number(value, "1"), Name() as rest)):
                yield from (call("*", Number(near), rest) for near in _neighbours(value))
            case Call("+" | "-" as sign, (rest, Number(value, "1"))):
                yield from (call(sign, rest, Number(near)) for near in _neighbours(value))
        if isinstance(node, Call):
            for position, operand in enumerate(node.operands):
                before, after = node.operands[:position], node.operands[position + 1 :]
                yield from (call(node.operator, *before, one, *after) for one in changed(operand))

    return changed(formula)


def _neighbours(coefficient: float) -> list[float]:
    """Return the coefficients of tooth geometry that students mix up with this one."""
    family = (1.0, 1.25, 2.0, 2.25, 2.4, 2.5)
    return [other for other in family if other != coefficient] if coefficient in family[1:] else []
