"""Simulated students. Each gives what they would type for one exercise, by label."""

from random import Random
from typing import NamedTuple

from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in, substitute, symbols_in, to_text
from pignon_grader.quantities.numbers import format_number, round_figures
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Mistake, Question, option_letter
from pignon_grader.record.calculation import Calculation, Calculator
from pignon_grader.record.kinds import PartKind

NONSENSE = ["?", "je ne sais pas", "02-sept", "12 ou 13", "#VALEUR!", "0", "1", "3 kg", "-"]


class Slip(NamedTuple):
    question: Question  # the first one that it spoils
    step: str
    mistake: Mistake


def written(value, lang="fr", figures=10):
    """As typed on a keyboard: no grouping, and a hyphen for a sign."""
    text = f"{round_figures(value, figures):.12g}"
    return text.replace(".", ",") if lang == "fr" else text


def exact(exercise, variant, lang="fr"):
    return _answers(exercise, variant, Calculator(exercise).formulas, lang)


def rounding(exercise, variant, lang="fr"):
    """Rounds every step to three figures, unless its question asks for another precision."""
    calculator = Calculator(exercise)
    precise = {q.symbol for q in exercise.questions if q.tolerance.kind in ("decimals", "figures")}
    work = calculator.start(variant.values)
    for step in exercise.steps:
        factor = calculator.factors[step.symbol]
        figures = 10 if step.symbol in precise else 3
        work[step.symbol] = round_figures(work[step.symbol] / factor, figures) * factor
    return exact(exercise, variant, lang) | _from_work(exercise, variant, calculator, work, lang)


def slips(exercise):
    """Each typical mistake, with a question that rests on it by way of no other question."""
    numbers = {q.symbol: q for q in exercise.questions if q.kind == "number"}
    found = []
    for symbol, question in numbers.items():
        needed = {symbol}
        for step in reversed(exercise.steps):
            if step.symbol in needed:
                needed |= set(symbols_in(parse(step.formula))) - numbers.keys()
                found += [Slip(question, step.symbol, mistake) for mistake in step.mistakes]
    return found


def mistaken(exercise, variant, slip, lang="fr"):
    """Makes one mistake and goes on correctly. A box that then has no value is left empty."""
    formulas = Calculator(exercise).formulas | {slip.step: slip.mistake.formula}
    typed = _answers(exercise, variant, formulas, lang)
    # Neither units nor the value of g play any part in an expression.
    if "1[" in slip.mistake.formula or slip.mistake.id == "g-as-ten":
        typed |= {q.label: _typed(q.expression) for q in exercise.questions if q.using}
    return typed


def miscalculating(exercise, variant, question, factor, lang="fr"):
    """Gets one number wrong by a factor, for no typical reason, and goes on correctly."""
    formulas = Calculator(exercise).formulas
    formulas[question.symbol] = f"({formulas[question.symbol]})*{factor}"
    return _answers(exercise, variant, formulas, lang)


def repeating(exercise, number, lang="fr", with_units=False):
    """Types one number in every numeric box."""
    return {
        q.label: f"{number} {unit_named(q.unit).printed(lang) if with_units else ''}".strip()
        for q in exercise.questions
        if q.kind == "number"
    }


def ordinary(exercise, variant, random: Random, lang="fr", weakness=1.0):
    """About a third of the answers are not correct; `weakness` multiplies the chance of a slip."""
    numbers = [q for q in exercise.questions if q.kind == "number"]
    typical, luck = slips(exercise), random.random() / weakness
    if typical and luck < 0.45:
        typed = mistaken(exercise, variant, random.choice(typical), lang)
    elif numbers and luck < 0.7:
        factor = random.choice([-1, 10, 0.001, round(random.uniform(0.3, 3), 3)])
        typed = miscalculating(exercise, variant, random.choice(numbers), factor, lang)
    else:
        typed = rounding(exercise, variant, lang)
    for question in exercise.questions:
        label, luck = question.label, random.random() / weakness
        if luck < 0.04:
            typed.pop(label, None)
        elif luck < 0.06:
            typed[label] = random.choice(NONSENSE)
        elif question.kind == "choice" and luck < 0.3:
            typed[label] = random.choice("abcd")
        elif question.kind == "number" and luck < 0.18:
            guess = variant.values[question.symbol] * random.uniform(0.2, 4)
            typed[label] = format_number(guess, lang, 3)
        elif question.kind == "number" and luck < 0.4 and label in typed:
            typed[label] += f" {unit_named(question.unit).printed(lang)}".rstrip()
    return typed


def _answers(exercise, variant, formulas, lang):
    calculator = Calculator(exercise)
    work = Calculation(calculator.start(variant.values), formulas)
    typed = _from_work(exercise, variant, calculator, work, lang)
    for question in exercise.questions:
        if question.using:
            typed[question.label] = _expression(question, formulas)
        elif question.variable:
            typed[question.label] = _law(question, variant, calculator, formulas, lang)
    return typed


def _from_work(exercise, variant, calculator, work, lang):
    typed = {}
    for question in exercise.questions:
        try:
            if question.kind == "number":
                value = work[question.symbol] / calculator.factors[question.symbol]
                typed[question.label] = written(value, lang)
            elif question.column:
                row = round(work[question.symbol])
                typed[question.label] = PartKind(question).references(exercise)[row - 1]
            elif choice := variant.choices.get(question.symbol):
                typed[question.label] = _option(question, exercise.items[choice.item], choice, work)
        except Undefined:
            continue
    return {label: text for label, text in typed.items() if text}


def _option(question, item, choice, work):
    if question.kind == "multiple":
        holds = (evaluate(item.conditions[option], work) for option in choice.order)
        return "".join(option_letter(place) for place, is_right in enumerate(holds) if is_right)
    option = round(evaluate(item.right, work))
    if question.kind == "word":
        return item.options[option]
    return option_letter(choice.order.index(option)) if option in choice.order else ""


def _expression(question, formulas):
    """The student's own formulas, put one into the other down to the symbols that are asked for."""
    expanded = {}
    for symbol, formula in formulas.items():
        if symbol not in question.using:
            expanded[symbol] = substitute(parse(formula), expanded)
    tree = expanded[question.target]
    is_in_other_symbols = not set(names_in(tree)) <= set(question.using)
    return _typed(question.expression if is_in_other_symbols else to_text(tree))


def _typed(formula):
    return formula.replace("[", " ").replace("]", "")


def lost(exercise, variant, random: Random, lang="fr"):
    """Two answers in three are wrong for no known reason, which is the most work for a marker."""
    typed = rounding(exercise, variant, lang)
    for question in exercise.questions:
        if question.label not in typed or random.random() < 1 / 3:
            continue
        factor = random.uniform(0.2, 4)
        if question.kind == "number":
            typed[question.label] = written(variant.values[question.symbol] * factor, lang, 4)
        elif question.using:
            typed[question.label] = _made_up(question.using, random)
        elif question.variable:
            typed[question.label] = f"{written(factor, lang, 3)}*{question.variable}"
        else:
            typed[question.label] = random.choice("ab")
    return typed


def _made_up(symbols, random):
    symbols = random.sample(symbols, len(symbols))
    terms = "".join(random.choice("**/+") + symbol for symbol in symbols)
    return random.choice(["", "2*", "pi*", "2*pi*", "0,5*"]) + terms[1:]


def _law(question, variant, calculator, formulas, lang):
    """The parabola through three points, which is the law itself where that is a polynomial."""

    def target(point):
        work = Calculation(calculator.start(variant.values | {question.variable: point}), formulas)
        return work[question.target] / calculator.factors[question.target]

    name, point = question.variable, variant.values[question.variable]
    try:
        low, middle, high = (target(point * share) for share in (0.5, 1, 1.5))
    except Undefined:
        return ""
    square = 2 * (low - 2 * middle + high) / point**2
    slope = (high - low) / point - 2 * square * point
    constant = middle - slope * point - square * point**2
    terms = ((square, f"*{name}^2", point**2), (slope, f"*{name}", point), (constant, "", 1))
    kept = [written(c, lang, 6) + x for c, x, size in terms if abs(c * size) > 1e-9 * abs(middle)]
    return f"{question.target} = {' + '.join(kept) or 0}"
