"""The exam record: all that marking, exporting and reprinting need, in one language.

Formulas are texts of the formula language and work in base units. Stored values are in the unit
of their symbol. Fields noted as prose may hold `$formula$` and `{symbol}`; others are plain text.
"""

from pignon_grader.record.exam import RECORD_FORMAT, Copy, Header, Record, Rules, Student
from pignon_grader.record.exercise import Exercise, Level
from pignon_grader.record.questions import (
    Choice,
    ChoiceItem,
    Question,
    QuestionKind,
    Variant,
    accepted_margin,
    option_letter,
)
from pignon_grader.record.statements import Column, Illustration, PrintedTable
from pignon_grader.record.steps import Given, Mistake, Step

__all__ = [
    "RECORD_FORMAT",
    "Choice",
    "ChoiceItem",
    "Column",
    "Copy",
    "Exercise",
    "Given",
    "Header",
    "Illustration",
    "Level",
    "Mistake",
    "PrintedTable",
    "Question",
    "QuestionKind",
    "Record",
    "Rules",
    "Step",
    "Student",
    "Variant",
    "accepted_margin",
    "option_letter",
]
