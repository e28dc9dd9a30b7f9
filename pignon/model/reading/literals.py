"""Literal questions: an expression is asked for, in symbols and with no numbers put in."""

from collections.abc import Collection
from contextlib import suppress

from msgspec.structs import replace

from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Node, substitute, symbols_in, to_text
from pignon_grader.marking.scheme import is_algebra
from pignon_grader.record import Exercise, Question
from pignon_grader.record.questions import MARKING_RULES
from pignon_grader.resources import Lang, messages
from pignon_grader.wording.messages import InputError, Topic, suggestion

say = Topic("errors/questions")


def complete_literal(question: Question, exercise: Exercise, lang: Lang) -> None:
    """Give it what its author left out: its symbols, with their expression, and its text."""
    if not question.using:
        law = _own_law(question.target, exercise)
        question.using, question.expression = symbols_in(law), to_text(law)
    if not is_algebra(parse(question.expression)):
        raise say.error("no_expression", symbol=question.target)
    words = messages("literal_questions", lang)
    *first, last = (f"${symbol}$" for symbol in question.using)
    listed = words["and"].format(first=", ".join(first), last=last) if first else last
    asked = words["express"].format(target=f"${question.target}$", symbols=listed)
    question.prompt = question.prompt or asked


def _own_law(target: str, exercise: Exercise) -> Node:
    """Steps that the sheet never names are replaced by their own formulas."""
    named = {question.target or question.symbol for question in exercise.questions}
    expanded: dict[str, Node] = {}
    for step in exercise.steps:
        formula = substitute(parse(step.formula), expanded)
        if step.symbol == target:
            break
        if step.symbol not in (*named, *exercise.quiet) and is_algebra(formula):
            expanded[step.symbol] = formula
    symbols = symbols_in(formula)
    if not symbols or {target, *symbols} & {*exercise.quiet} - named:
        raise say.error("no_expression", symbol=target)
    return formula


def with_literal_questions(
    exercise: Exercise, symbols: Collection[str] | None, lang: Lang, points: float = 0.5
) -> Exercise:
    """Ask for the expression before each of these numbers; with None, wherever there is one."""
    numbers = [question.symbol for question in exercise.questions if question.kind == "number"]
    for symbol in symbols or ():
        if symbol not in numbers:
            raise say.error("not_a_number", mend=suggestion(symbol, numbers), symbol=symbol)
    has_one = {question.target for question in exercise.questions if question.using}
    wanted = set(numbers if symbols is None else symbols) - has_one
    questions: list[Question] = []
    for question in exercise.questions:
        if question.symbol in wanted:
            literal = Question(
                label="",
                symbol=f"{question.symbol}_literal",
                kind="formula",
                points=points,
                heading=question.heading,
                unit=question.unit,
                marking=MARKING_RULES,
                target=question.symbol,
            )
            with suppress(*[InputError] if symbols is None else []):
                complete_literal(literal, exercise, lang)
                if symbols is not None or _is_worth_asking(literal, exercise):
                    questions.append(literal)
                    question = replace(question, heading="")
        questions.append(question)
    return replace(exercise, questions=questions)


def _is_worth_asking(literal: Question, exercise: Exercise) -> bool:
    """Not where it is read off a chart, or is a mere copy of another symbol."""
    return literal.target not in exercise.quiet and isinstance(parse(literal.expression), Call)
