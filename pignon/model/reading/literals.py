"""Literal questions: an expression is asked for, in symbols and with no numbers put in."""

from collections.abc import Collection

from msgspec.structs import replace

from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Node, symbols_in, to_text
from pignon_grader.marking.scheme import is_algebra
from pignon_grader.record import MARKING_RULES, Exercise, Question
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import LiteralKind, NumberKind, questions_of_kind
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError, Topic, suggestion

say = Topic("errors/questions")
words = Topic("literal_questions")


def complete_literal(question: Question, exercise: Exercise, lang: Lang) -> None:
    """Give it what its author left out: its symbols, with their expression, and its text."""
    if not question.using:
        law = _own_law(question.target, exercise)
        question.using, question.expression = symbols_in(law), to_text(law)
    if not is_algebra(parse(question.expression)):
        raise say.error("no_expression", symbol=question.target)
    *first, last = (f"${symbol}$" for symbol in question.using)
    listed = words.text("and", lang, first=", ".join(first), last=last) if first else last
    asked = words.text("express", lang, target=f"${question.target}$", symbols=listed)
    question.prompt = question.prompt or asked


def _own_law(target: str, exercise: Exercise) -> Node:
    """Return the target's formula, with the steps that the sheet never names written out."""
    named = {question.target or question.symbol for question in exercise.questions}
    graph, unnamed = Calculator(exercise).graph, list[str]()
    for step in graph.steps_behind([target]):
        formula = graph.inlined(graph.formulas[step], unnamed)
        if step not in (*named, *exercise.quiet) and is_algebra(formula):
            unnamed.append(step)
    symbols = symbols_in(formula)
    if not symbols or {target, *symbols} & {*exercise.quiet} - named:
        raise say.error("no_expression", symbol=target)
    return formula


def with_literal_questions(
    exercise: Exercise, symbols: Collection[str] | None, lang: Lang, points: float = 0.5
) -> Exercise:
    """Ask for the expression before each of these numbers; with None, wherever there is one."""
    numbers = [question.symbol for question in questions_of_kind(exercise, NumberKind)]
    for symbol in symbols or ():
        if symbol not in numbers:
            raise say.error("not_a_number", mend=suggestion(symbol, numbers), symbol=symbol)
    has_one = {question.target for question in questions_of_kind(exercise, LiteralKind)}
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
            try:
                complete_literal(literal, exercise, lang)
            except InputError:
                if symbols is not None:
                    raise
            else:
                if symbols is not None or _is_worth_asking(literal, exercise):
                    questions.append(literal)
                    question = replace(question, heading="")
        questions.append(question)
    return replace(exercise, questions=questions)


def _is_worth_asking(literal: Question, exercise: Exercise) -> bool:
    """Tell whether it is neither read off a chart, nor a mere copy of another symbol."""
    return literal.target not in exercise.quiet and isinstance(parse(literal.expression), Call)
