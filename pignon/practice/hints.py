"""The help that a student gets: hints by steps, verdicts, and how an answer was read."""

from contextlib import suppress
from typing import Literal, NamedTuple

from pignon.markup.base import unit_gap
from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon.presentation.plain import reasoning_lines
from pignon.presentation.values import points_text
from pignon.presentation.views import QuestionView, ReasoningView
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, substitute
from pignon_grader.marking.expressions import FormulaJudge, LiteralJudge
from pignon_grader.marking.judges import Judge
from pignon_grader.marking.number_questions import read_numbers
from pignon_grader.quantities.numbers import format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.quantities import TypedNumber
from pignon_grader.reading.typed_formulas import constant_units
from pignon_grader.record import Rules
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Topic

site = Topic("site", punctuated=True)
sheet = Topic("sheet", punctuated=True)

VERDICTS = ("correct", "carried", "partial", "wrong", "blank", "unreadable")

ECHO_FIGURES = 8
MAX_ECHOES = 2


class Line(NamedTuple):
    text: str  # in the view's markup
    is_name: bool = False  # of the law that follows
    reasoning: ReasoningView | None = None  # which a page lays out in the place of the text


class Hint(NamedTuple):
    kind: Literal["law", "substitution", "solution"]
    lines: list[Line]


def verdict_text(verdict: str, lang: Lang) -> str:
    """Return one of `VERDICTS` in words: as printed feedback has it, where it has one."""
    return (site if verdict == "unreadable" else sheet).text(f"verdict_{verdict}", lang)


def hints_for(question: QuestionView, writer: Writer) -> list[Hint]:
    """Return the hints that have something to say. Only the last, the solution, gives a result."""
    law: list[Line] = []
    substitution: list[Line] = []
    solution: list[Line] = []
    for step in question.steps:
        name = [Line(step.name, is_name=True)] if step.name else []
        laws = [text for text in step.laws if text != step.result]
        if step.rearranged and step.rearranged != step.result:
            rearranged = step.rearranged
            laws.append(writer.message("hence", formula=rearranged) if laws else rearranged)
        law += [*name, *map(Line, laws)]
        if step.substitution and not step.substitution.endswith(step.result):
            substitution += map(Line, (*step.conversions, step.substitution))
        solution += [Line("\n".join(reasoning_lines(it)), reasoning=it) for it in step.reasonings]
        solution += [*name, *map(Line, step.lines)]
    solution += [Line(text) for text in (question.reason, question.explanation) if text]
    for points, text in question.criteria:
        label = points_text(writer, points)
        solution.append(Line(writer.message("labelled", label=label, text=text)))
    if question.answer:
        answer = writer.markup.strong(question.answer)
        if question.accepted:
            answer = writer.message("noted", text=answer, note=question.accepted)
        label = writer.message("answer")
        solution.append(Line(writer.message("labelled", label=label, text=answer)))
    hints = [hint for hint in (Hint("law", law), Hint("substitution", substitution)) if hint.lines]
    return [*hints, Hint("solution", solution)] if solution or question.answer_figures else hints


def echo(text: str, judge: Judge, rules: Rules) -> str:
    """Return how a number or an expression is read, such as "Lu : 1 712,5 tr/min"; else nothing.

    The page does the same in page/echo.js.
    """
    question, lang, readings = judge.question, judge.lang, []
    if judge.kind.answered_by == "number":
        numbers = read_numbers(text, question, lang)
        readings = [_quantity(one, question.unit, rules, lang) for one in numbers]
    elif judge.kind.answered_by == "expression":
        assert isinstance(judge, FormulaJudge | LiteralJudge)  # no other can read one
        with suppress(UnreadableAnswer):
            readings = _formulas(text, judge)
    first, second, *_ = [*list(dict.fromkeys(readings))[:MAX_ECHOES], "", ""]
    reading = site.text("read_either", lang, first=first, second=second) if second else first
    return site.text("read_as", lang, reading=reading) if reading else ""


def _quantity(quantity: TypedNumber, unit_name: str, rules: Rules, lang: Lang) -> str:
    unit = unit_named(unit_name).printed(lang)
    value = quantity.number if quantity.value is None else quantity.value
    number = format_number(value, lang, ECHO_FIGURES)
    if quantity.value is None:
        return site.text("read_other_kind", lang, number=number)
    if rules.require_units and unit and not quantity.has_unit:
        return site.text("read_without_unit", lang, number=number)
    return number + unit_gap(unit) + unit


def _formulas(text: str, judge: FormulaJudge | LiteralJudge) -> list[str]:
    question, writer = judge.question, Writer(Plain(), judge.lang, judge.scheme.exercise.shown)
    units = {name: Number(1, unit) for name, unit in constant_units(question).items()}
    trees = [_as_typed(substitute(typed.tree, units)) for typed in judge.read(text)]
    return [writer.formula(call("=", Name(question.target), tree)) for tree in trees]


def _as_typed(node: Node) -> Node:
    """Return the tree without the factors of one, and of one degree, that the reader adds."""
    if not isinstance(node, Call):
        return node
    added = (Number(1.0), Number(unit_named("deg").factor))
    match node:
        case Call("*", (Number(value, _), Number(_, unit))) if unit != "1":
            return Number(value, unit)
        case Call("*" | "/", (left, right)) if right in added:
            return _as_typed(left)
    return Call(node.operator, tuple(map(_as_typed, node.operands)))
