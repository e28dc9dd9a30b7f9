"""The keys of questions and pools."""

from typing import Annotated

from msgspec import Meta

from pignon.model.schema.statements import FigureEntry
from pignon.model.schema.symbols import StepEntry
from pignon.model.schema.values import Finite, Points, Text, Worded


class OptionEntry(Worded, kw_only=True):
    right: bool = False
    when: str = ""


class QuestionEntry(StepEntry, kw_only=True):
    points: Points = 1.0
    tolerance: str | Finite = "1%"
    heading: Text = ""
    why: Text = ""
    options: Annotated[list[OptionEntry], Meta(max_length=12)] = []
    formula_of: str = ""
    variable: str = ""
    space: Annotated[float, Meta(ge=0, le=200)] | None = None
    figure: FigureEntry = ""
    answer_figure: FigureEntry = ""


class PoolItemEntry(Worded, kw_only=True):
    right: Text
    wrong: list[Text] = []
    why: Text = ""
    figure: FigureEntry = ""


class PoolEntry(Worded, kw_only=True):
    draw: Annotated[int, Meta(ge=1, le=100)]
    items: Annotated[list[PoolItemEntry], Meta(max_length=300)]
    options: Annotated[int, Meta(ge=2, le=12)] = 4
    points: Points = 1.0
