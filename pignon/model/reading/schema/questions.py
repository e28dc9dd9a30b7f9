"""The keys of questions and pools."""

from typing import Annotated, Literal

from msgspec import Meta

from pignon.model.reading.schema.statements import FigureEntry
from pignon.model.reading.schema.symbols import StepEntry
from pignon.model.reading.schema.values import Finite, Points, Text, Worded
from pignon_grader.record.questions import Bound


class OptionEntry(Worded, kw_only=True):
    right: bool = False
    when: str = ""


class CriterionEntry(Worded, kw_only=True):
    points: Points


class QuestionEntry(StepEntry, kw_only=True):
    points: Points | None = None
    heading: Text = ""
    why: Text = ""
    figure: FigureEntry = ""
    answer_figure: FigureEntry = ""
    tolerance: str | Finite | None = None
    bound: Bound | None = None
    also: Annotated[list[str], Meta(max_length=4)] = []
    options: Annotated[list[OptionEntry], Meta(max_length=12)] = []
    shuffle: bool | None = None
    several: bool = False
    partial: bool = True
    typed: bool = False
    answer: Text = ""
    wrong: Text = ""
    otherwise: Literal["review", "wrong"] = "review"
    choose: str = ""
    where: str = ""
    least: str = ""
    literal_of: str = ""
    using: Annotated[list[str], Meta(max_length=20)] = []
    formula_of: str = ""
    variable: str = ""
    space: Annotated[float, Meta(ge=0, le=200)] | None = None
    show_that: str = ""
    working: Annotated[list[str], Meta(max_length=40)] = []
    criteria: Annotated[list[CriterionEntry], Meta(max_length=20)] = []


class PoolItemEntry(Worded, kw_only=True):
    right: Text
    wrong: list[Text] = []
    why: Text = ""
    figure: FigureEntry = ""
    group: str = ""


class PoolEntry(Worded, kw_only=True):
    draw: Annotated[int, Meta(ge=1, le=100)]
    items: Annotated[list[PoolItemEntry], Meta(max_length=300)]
    options: Annotated[int, Meta(ge=2, le=12)] = 4
    points: Points = 1.0
    typed: bool = False
