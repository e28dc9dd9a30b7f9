"""A whole exam: its header, rules and copies."""

from typing import Any, Literal

from pignon_grader.record.exercise import Exercise
from pignon_grader.record.part import Part
from pignon_grader.resources import Lang

RECORD_FORMAT = 2


class Student(Part, kw_only=True):
    name: str = ""  # as printed; empty on an unnamed copy
    email: str = ""
    id: str = ""


class Copy(Part, kw_only=True):
    code: str
    student: Student
    variants: list[int]  # for each exercise, an index in its variants
    version: str = ""  # "A", "B"... when copies share sets of values
    former_names: list[str] = []  # before the class list was corrected; a sheet may bear one


class Header(Part, kw_only=True):
    title: str = ""
    school: str = ""
    group: str = ""  # the class, such as "BTS CPI 1"
    date: str = ""
    duration: str = ""
    instructions: str = ""


class Rules(Part, kw_only=True):
    total: float = 20.0
    round_to: float = 0.01
    rounding: Literal["nearest", "up", "down"] = "nearest"
    require_units: bool = False
    carried_share: float = 1.0
    unit_mistake_share: float = 0.0


class Record(Part, kw_only=True):
    format: int = RECORD_FORMAT
    id: str  # short; tells this exam from any other in an LMS or on a practice page
    seed: str
    lang: Lang
    header: Header
    rules: Rules
    versions: int = 0  # how many sets of values are dealt out; 0 for one a copy
    answer_sheets: bool = False  # results go on a separate leaf, to be scanned
    exercises: list[Exercise]
    copies: list[Copy]  # in the roster's order
    # For each exercise, how to draw more variants. The generator reads them; format 1 has none.
    recipes: list[dict[str, Any]] = []
