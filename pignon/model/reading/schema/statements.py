"""The keys of figures, tables and parts."""

from typing import Annotated, Any

from msgspec import Meta

from pignon.model.reading.schema.values import Finite, Strict, Text, Worded

# Left raw, since a named figure's keys are its parameters.
FigureEntry = str | dict[str, Any] | Annotated[list[str | dict[str, Any]], Meta(max_length=12)]
Percent = Annotated[float, Meta(ge=0, le=100)]


class Captioned(Worded, kw_only=True):
    """`fr` and `en` are short for `caption.fr` and `caption.en`."""

    caption: Text = ""
    alt: Text = ""


class LabelEntry(Worded, kw_only=True):
    at: tuple[Percent, Percent]
    text: Text = ""


class ImageEntry(Captioned, kw_only=True):
    image: str
    width: Annotated[float, Meta(ge=5, le=178)] | None = None
    page: Annotated[int, Meta(ge=1)] | None = None
    labels: Annotated[list[LabelEntry], Meta(max_length=50)] = []


class PlotEntry(Captioned, kw_only=True):
    plot: str
    x: str = ""
    y: str | Annotated[list[str], Meta(max_length=6)] = []
    width: Annotated[float, Meta(ge=40, le=150)] = 110.0
    height: Annotated[float, Meta(ge=30, le=150)] = 60.0


class ColumnEntry(Worded, kw_only=True):
    unit: str = "1"


class TableEntry(Strict, kw_only=True):
    columns: dict[str, ColumnEntry]
    rows: Annotated[list[list[Finite | str | Worded]], Meta(min_length=1, max_length=500)]
    title: Text = ""


class IntervalEntry(Strict, kw_only=True):
    columns: tuple[str, str]
    of: Text


class PrintEntry(Strict, kw_only=True):
    table: str
    columns: list[str] = []
    where: str = ""
    title: Text = ""
    headings: dict[str, Text] = {}
    bold: str = ""
    interval: IntervalEntry | None = None


class PartEntry(Strict, kw_only=True):
    first_question: str
    title: Text = ""
    text: Text = ""
    givens: list[str] = []
    print: Annotated[list[str | PrintEntry], Meta(max_length=20)] = []
    figure: FigureEntry = ""
