"""Tries wrong formulas that nobody named, and reports those that would be marked right."""

from collections.abc import Iterator, Mapping, Sequence

from pignon.checking.finding import Finding
from pignon.checking.trial import Trial
from pignon.model.loading import Model
from pignon.symbols import split_symbol
from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, symbols_in, to_text
from pignon_grader.marking.scheme import Scheme
from pignon_grader.quantities.tolerance import is_among, within
from pignon_grader.reading.arithmetic import value_of
from pignon_grader.record import Exercise, Question, Variant
from pignon_grader.record.questions import accepted_ranges
from pignon_grader.wording.messages import Topic

say = Topic("errors/near_misses")

VARIANTS_TRIED = 60
OFTEN = 0.5  # of the draws: a warning
SOMETIMES = 0.05  # a note
LOOSE_ON_PURPOSE = 0.02  # a wider tolerance is for a reading, and lets near misses pass knowingly


def near_misses(model: Model, trial: Trial) -> Iterator[Finding]:
    """For each question that has some, the one that passes most often."""
    exercise = model.exercise
    scheme, variants = Scheme(exercise), trial.variants[:VARIANTS_TRIED]
    numbers = [question for question in exercise.questions if question.kind == "number"]
    asked = {question.symbol for question in numbers}
    for question in numbers if variants else ():
        steps = scheme.steps_between(asked, question.symbol)
        tried = [
            (_share_passed(question, steps[position:], wrong, scheme, variants), symbol, wrong)
            for position, symbol in enumerate(steps)
            if symbol not in exercise.quiet and scheme.methods[symbol].is_algebra
            for wrong in _wrong_formulas(symbol, exercise, scheme)
        ]
        share, symbol, wrong = max(tried, key=lambda one: one[0], default=(0.0, "", Number(0)))
        if share >= SOMETIMES:
            tolerance = question.tolerance
            is_loose = tolerance.kind == "relative" and tolerance.amount > LOOSE_ON_PURPOSE
            text = say("passes", law=f"{symbol} = {to_text(wrong)}", percent=round(100 * share))
            place = f"questions.{question.symbol}"
            # A result may hardly depend on a step behind it, and no tolerance would show that.
            is_grave = share >= OFTEN and symbol == question.symbol and not is_loose
            yield Finding("warning" if is_grave else "note", place, text)


def _share_passed(
    question: Question, steps: list[str], wrong: Node, scheme: Scheme, variants: Sequence[Variant]
) -> float:
    """`wrong` stands in for the first of the steps. A draw where it gives the key is no fault."""
    formulas = [evaluator(wrong), *(scheme.methods[s].right[0].compute for s in steps[1:])]
    passed = 0
    for variant in variants:
        values = scheme.in_base_units(variant.values)
        for symbol, formula in zip(steps, formulas, strict=True):
            values[symbol] = value_of(formula, values)
        found, key = values[steps[-1]] / scheme.factors[steps[-1]], variant.values[steps[-1]]
        passed += is_among(found, accepted_ranges(question, variant)) and not within(found, key, 0)
    return passed / len(variants)


def _wrong_formulas(symbol: str, exercise: Exercise, scheme: Scheme) -> Iterator[Node]:
    """Twins have one unit and one letter, as mn and mt do, and are known by this step."""
    units, formula = scheme.calculator.units, parse(scheme.calculator.formulas[symbol])
    known = list(units)[: list(units).index(symbol)]
    used = symbols_in(formula)
    others = [name for name in known if name not in (*used, *exercise.quiet)]

    def family(name: str) -> tuple[str, str]:
        return units[name], split_symbol(name, exercise.shown)[0]

    twins = {name: [other for other in others if family(other) == family(name)] for name in used}
    return _changed_once(formula, twins)


def _changed_once(node: Node, twins: Mapping[str, list[str]]) -> Iterator[Node]:
    if isinstance(node, Name):
        yield from map(Name, twins.get(node.name, ()))
    elif isinstance(node, Number):
        yield from (node._replace(value=value) for value in _neighbours(node.value))
    else:
        last = node.operands[-1]
        if node.operator in ("*", "/") and isinstance(last, Call) and last.operator == "cos":
            yield node.operands[0]  # the cosine is forgotten
        for position, operand in enumerate(node.operands):
            is_exponent = node.operator == "^" and position == 1 and isinstance(operand, Number)
            for changed in _changed_once(operand, twins):
                if not is_exponent or (isinstance(changed, Number) and changed.value.is_integer()):
                    before, after = node.operands[:position], node.operands[position + 1 :]
                    yield call(node.operator, *before, changed, *after)


def _neighbours(coefficient: float) -> list[float]:
    """The coefficients of gears and handbooks go by quarters: 1, 1.25, 2, 2.25, 2.5."""
    if not (4 * coefficient).is_integer() or not 1 < coefficient <= 6:
        return []
    steps = (-1, -0.25, 0.25, 0.5, 1) if coefficient <= 2.5 else (-1, 1)
    return [coefficient + step for step in steps if coefficient + step >= 1]
