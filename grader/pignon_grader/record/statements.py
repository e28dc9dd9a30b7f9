"""What a statement shows beside its text."""

from pignon_grader.record.part import Part


class Illustration(Part, kw_only=True):
    """A named figure drawn from the copy's values, or the author's own image."""

    name: str = ""
    values: dict[str, str] = {}  # the figure's parameter -> formula
    image: bytes = b""  # PNG or JPEG
    description: str = ""  # of the image, for screen readers


class Column(Part, kw_only=True):
    name: str  # as formulas write it: "keys.width"
    unit: str
    heading: str  # prose
    cells: list[float | str]  # in `unit`


class PrintedTable(Part, kw_only=True):
    title: str  # prose
    columns: list[str]  # names in Exercise.columns
    where: str = ""  # condition on a row, in which a column's name stands for its cell
