"""Says how an answer is read. The page does the same in page/echo.js."""

from contextlib import suppress

from pignon.markup.base import unit_gap
from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon.practice.words import practice_words
from pignon_grader.formulas.tree import Call, Name, Node, Number, call
from pignon_grader.quantities.numbers import format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import clean
from pignon_grader.reading.quantities import Quantity, read_quantity
from pignon_grader.reading.typed_formulas import FormulaReader
from pignon_grader.record import Exercise, Question, Rules
from pignon_grader.record.calculation import Calculator
from pignon_grader.resources import Lang

ECHO_FIGURES = 8
MAX_ECHOES = 2


def echo(text: str, question: Question, exercise: Exercise, rules: Rules, lang: Lang) -> str:
    """Such as "Lu : 1 712,5 tr/min"; empty for a choice, or for what cannot be read."""
    words, readings = practice_words(lang), []
    with suppress(UnreadableAnswer):
        if question.kind == "number":
            for numerals in (lang, "fr"):
                if quantity := read_quantity(text, unit_named(question.unit), numerals):
                    readings.append(_quantity(quantity, question.unit, rules, lang))
        elif question.kind == "formula":
            readings = _formulas(text, question, exercise, lang)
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


def _formulas(text: str, question: Question, exercise: Exercise, lang: Lang) -> list[str]:
    units, writer = Calculator(exercise).units, Writer(Plain(), lang, exercise.shown)
    reader = FormulaReader(question.target, question.variable, units, exercise.shown)
    trees = [_as_typed(tree) for tree in reader.read(clean(text), lang)]
    return [writer.formula(call("=", Name(question.target), tree)) for tree in trees]


def _as_typed(node: Node) -> Node:
    """Without the factors of one, and of one degree, that the reader adds."""
    if not isinstance(node, Call):
        return node
    added = (Number(1.0), Number(unit_named("deg").factor))
    if node.operator in ("*", "/") and node.operands[1] in added:
        return _as_typed(node.operands[0])
    return Call(node.operator, tuple(map(_as_typed, node.operands)))
