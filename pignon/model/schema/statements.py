"""The keys of figures and tables."""

from typing import Annotated

from msgspec import Meta

from pignon.model.schema.values import Finite, Strict, Text, Worded

FigureEntry = str | dict[str, str | Finite]


class ColumnEntry(Worded, kw_only=True):
    unit: str = "1"


class TableEntry(Strict, kw_only=True):
    columns: dict[str, ColumnEntry]
    rows: Annotated[list[list[Finite | str]], Meta(min_length=1, max_length=500)]
    title: Text = ""


class PrintEntry(Strict, kw_only=True):
    table: str
    columns: list[str] = []
    where: str = ""
