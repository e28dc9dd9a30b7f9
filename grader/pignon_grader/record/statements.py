"""What a statement shows beside its text."""

from typing import Literal

from pignon_grader.record.part import Part

Notation = Literal["fraction", "power"]


class ImageLabel(Part, kw_only=True):
    text: str  # prose
    x: float  # of its centre, as a share of the image's width from the left
    y: float  # as a share of the height, from the top


class CurveAxis(Part, kw_only=True):
    """In the unit of its columns."""

    columns: list[str]  # names in Exercise.columns: one across, and one for each curve upwards
    low: float
    high: float
    step: float  # between two numbers
    divisions: int  # squares of the grid in a step
    length: float  # mm


class Curves(Part, kw_only=True):
    """A table plotted on a grid, for students to read."""

    x: CurveAxis
    y: CurveAxis


class Illustration(Part, kw_only=True):
    """A named figure drawn from the copy's values, the author's own image, or curves."""

    name: str = ""
    values: dict[str, str] = {}  # the figure's parameter -> formula
    image: bytes = b""  # PNG or JPEG
    width: float = 0.0  # of the image, in mm; 0 to fit it
    labels: list[ImageLabel] = []
    curves: Curves | None = None
    description: str = ""  # for screen readers
    caption: str = ""  # prose
    others: list["Illustration"] = []  # those that follow it, side by side

    def each(self) -> list["Illustration"]:
        return [self, *self.others]


class Column(Part, kw_only=True):
    name: str  # as formulas write it: "keys.width"
    unit: str
    heading: str  # prose
    cells: list[float | str]  # in `unit`
    is_prose: bool = False  # its texts are sentences, which may hold formulas and values


class PrintedTable(Part, kw_only=True):
    title: str  # prose
    columns: list[str]  # names in Exercise.columns
    where: str = ""  # condition on a row, in which a column's name stands for its cell
    bold: str = ""  # the same, for the rows in bold
    headings: dict[str, str] = {}  # prose, in the place of a column's own
    interval: list[str] = []  # two columns that are printed as one: 17 < d ≤ 22
    interval_of: str = ""  # prose: what lies between them


class Section(Part, kw_only=True):
    """A part of a long problem: what is printed before its questions."""

    questions: list[str]  # their symbols
    title: str = ""  # prose
    text: str = ""  # prose
    givens: list[str] = []  # symbols listed here, and not at the top
    tables: list[PrintedTable] = []
    figure: Illustration | None = None


class Statement(Part, kw_only=True):
    # Whether prose may hold lists, bold and displayed formulas. In format 1, * and - were text.
    is_marked_up: bool = False
    parts: list[Section] = []
    names: dict[str, str] = {}  # prose that lists, among the data, a name drawn from a table
    notations: dict[str, Notation] = {}  # of givens that are not printed as plain decimals
