"""Tries wrong formulas that nobody named, and reports those that would be marked right."""

from collections.abc import Iterator, Sequence

from pignon.checking.findings import Finding
from pignon.checking.trial import Trial
from pignon.model.loading import Model
from pignon.model.solving.derivatives import has_derivative
from pignon.symbols import split_symbol
from pignon_grader.formulas.evaluation import evaluator, value_of
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, symbols_in, to_text, walk
from pignon_grader.marking.scheme import Scheme, is_algebra
from pignon_grader.quantities.tolerance import LONG_KEY_MARGIN, is_among, within
from pignon_grader.record import Exercise, Question, Step, Variant
from pignon_grader.record.kinds import NumberKind, questions_of_kind
from pignon_grader.record.questions import accepted_ranges
from pignon_grader.wording.messages import Topic

say = Topic("errors/near_misses")

VARIANTS_TRIED = 60
OFTEN = 0.5  # of the draws: a warning
SOMETIMES = 0.05  # a note
LOOSE_ON_PURPOSE = 0.02  # a wider tolerance is for a reading, and lets near misses pass knowingly
LONGEST_FORMULA = 25  # in operators and operands; no student recalls a longer one amiss


def near_misses(model: Model, trial: Trial) -> Iterator[Finding]:
    """Yield for each question the wrong formula that passes most often in the fair draws."""
    exercise = model.exercise
    scheme, variants = Scheme(exercise), trial.variants[:VARIANTS_TRIED]
    numbers = questions_of_kind(exercise, NumberKind)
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
            text = say("passes", law=law, percent=round(100 * share))
            yield Finding("warning" if is_grave else "note", f"questions.{question.symbol}", text)


def _is_recalled(step: Step) -> bool:
    """Tell whether a student has its formula by heart, and does not derive it."""
    formula = parse(step.formula)
    is_derived = len(step.laws) > 1 or any(has_derivative(parse(law)) for law in step.laws)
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
        if (
            key
            and is_among(found, accepted_ranges(question, variant))
            and not within(found, key, 0)
        ):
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
            case Call("^", (Name(name), Number(power))) if units.get(name) == "1":
                yield from (
                    call("^", Name(name), Number(n)) for n in (power - 1, power + 1) if n >= 1
                )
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
