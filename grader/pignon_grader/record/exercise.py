"""One exercise, with the sets of values drawn for it."""

from typing import Literal

from msgspec import field

from pignon_grader.record.part import Part
from pignon_grader.record.questions import ChoiceItem, Question, Variant
from pignon_grader.record.statements import Column, Illustration, PrintedTable, Statement
from pignon_grader.record.steps import Given, Step

Level = Literal["lycee", "bts", "engineering"]


class Exercise(Part, kw_only=True):
    id: str
    topic: str
    title: str
    level: Level | None = None
    minutes: int = 0  # that a student needs; 0 if unknown
    text: str  # prose; a blank line parts paragraphs
    givens: list[Given]
    steps: list[Step]  # each uses only givens, columns and earlier steps
    questions: list[Question]
    statement: Statement = field(default_factory=Statement)
    figure: Illustration | None = None
    layout: Literal["list", "table"] = "list"  # "table": numbers are answered in one table
    shown: dict[str, str] = {}  # symbols not printed the usual way; "_" starts the subscript
    # Symbols whose working a student never sees, such as the fit behind a chart: the sheet does
    # not list them, and the key gives no formula for them or with them.
    quiet: list[str] = []
    columns: list[Column] = []
    tables: list[PrintedTable] = []
    items: list[ChoiceItem] = []
    variants: list[Variant] = []
