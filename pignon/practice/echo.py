"""Says how an answer is read. The page does the same in page/echo.js."""

from contextlib import suppress

from pignon.markup.base import unit_gap
from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon.practice.words import practice_words
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, substitute
from pignon_grader.marking import Marker
from pignon_grader.marking.number_questions import readings_of
from pignon_grader.quantities.numbers import format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.quantities import Quantity
from pignon_grader.reading.typed_literals import constant_units
from pignon_grader.record import Question, Rules
from pignon_grader.resources import Lang

ECHO_FIGURES = 8
MAX_ECHOES = 2


def echo(text: str, question: Question, marker: Marker) -> str:
    """Such as "Lu : 1 712,5 tr/min"; empty for a choice, or for what cannot be read."""
    lang, readings = marker.lang, []
    words = practice_words(lang)
    if question.kind == "number":
        quantities = readings_of(question, text, unit_named(question.unit), lang)
        readings = [_quantity(one, question.unit, marker.rules, lang) for one in quantities]
    elif question.kind == "formula":
        with suppress(UnreadableAnswer):
            readings = _formulas(text, question, marker)
    first, second, *_ = [*list(dict.fromkeys(readings))[:MAX_ECHOES], "", ""]
    reading = words["read_either"].format(first=first, second=second) if second else first
    return words["read_as"].format(reading=reading) if reading else ""


def _quantity(quantity: Quantity, unit_name: str, rules: Rules, lang: Lang) -> str:
    words, unit = practice_words(lang), unit_named(unit_name).printed(lang)
    value = quantity.number if quantity.value is None else quantity.value
    number = format_number(value, lang, ECHO_FIGURES)
    if quantity.value is None:
        return words["read_other_kind"].format(number=number)
    if rules.require_units and unit and not quantity.has_unit:
        return words["read_without_unit"].format(number=number)
    return number + unit_gap(unit) + unit


def _formulas(text: str, question: Question, marker: Marker) -> list[str]:
    writer = Writer(Plain(), marker.lang, marker.exercise.shown)
    judge = marker.literals.get(question.label) or marker.formulas[question.label]
    units = {name: Number(1, unit) for name, unit in constant_units(question).items()}
    trees = [_as_typed(substitute(typed.tree, units)) for typed in judge.read(text)]
    return [writer.formula(call("=", Name(question.target), tree)) for tree in trees]


def _as_typed(node: Node) -> Node:
    """Without the factors of one, and of one degree, that the reader adds."""
    if not isinstance(node, Call):
        return node
    added = (Number(1.0), Number(unit_named("deg").factor))
    left, right = node.operands[0], node.operands[-1]
    if (
        node.operator == "*"
        and isinstance(left, Number)
        and isinstance(right, Number)
        and right.unit != "1"
    ):
        return Number(left.value, right.unit)
    if node.operator in ("*", "/") and right in added:
        return _as_typed(node.operands[0])
    return Call(node.operator, tuple(map(_as_typed, node.operands)))
