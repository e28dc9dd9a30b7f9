"""How an exam is printed: its print options, and the geometry of its pages.

One `PrintOptions` is read from the record and reaches every document as `Composer.options`.
Lengths are in mm, and sizes of type in points.
"""

from typing import NamedTuple

from pignon.typesetting import measuring
from pignon_grader.record import Record

_USUAL_TEXT_WIDTH = 178.0


class PageGeometry:
    """The page and its columns, which pagination and both engines' macros take from here.

    Answer sheets are placed for the scanner instead, by `pignon.answer_sheets`.

    >>> page = PageGeometry(side_margin=25)
    >>> page.text_width, page.column_width, page.for_macros()["TextHeight"]
    (160.0, 78.0, 262.0)
    """

    def __init__(
        self,
        *,
        side_margin: float = 16.0,
        top_margin: float = 15.0,
        bottom_margin: float = 20.0,  # which holds the footer
        type_scale: float = 1.0,  # of every size of type; at 1, the text is in 10 points
    ) -> None:
        self.type_scale = type_scale
        self.paper_width, self.paper_height = 210.0, 297.0
        self.side_margin, self.top_margin = side_margin, top_margin
        self.text_width = width = self.paper_width - 2 * side_margin
        self.text_height = self.paper_height - top_margin - bottom_margin
        self.planned_height = self.text_height - 4  # the rest absorbs errors of measure
        # The header and a statement.
        self.school_width = self.in_proportion(100)
        self.date_width = width - self.school_width - 4
        self.name_width = self.in_proportion(98)
        self.title_width = width - 23 * type_scale  # an exercise's points stand beside it
        self.column_width = (width - 4) / 2  # of each of two columns of data
        self.figure_gap = 6.0
        # A question, which has its label on the left and its points or its box on the right.
        self.label_width, self.points_width = 10.0, 18.0
        self.prompt_width = width - self.label_width - self.points_width
        self.options_width = width - self.label_width - 24
        self.brief_width = width - 76  # of a label and a prompt that have the box beside them
        self.tallest_frame = self.text_height - 62  # leaves room for a heading and the prompt
        # The first and last columns of a table of answers.
        self.quantity_width, self.result_width = self.in_proportion(72), 52.0

    def in_proportion(self, usual: float) -> float:
        """Return the width that takes as much of this page as `usual` does of the default one."""
        return usual * self.text_width / _USUAL_TEXT_WIDTH

    def for_macros(self) -> dict[str, float]:
        """Return every length, by its name in the macros."""
        names = (name for name in vars(self) if name != "type_scale")
        return {name.title().replace("_", ""): getattr(self, name) for name in names}

    def width_of(self, text: str, size: float = 10.0) -> float:
        """Return the width of a text on one line. Like the next two, it applies `type_scale`."""
        return self.type_scale * measuring.text_width(text, size)

    def lines_of(self, text: str, width: float, size: float = 10.0) -> int:
        return measuring.line_count(text, width / self.type_scale, size)

    def height_of(self, text: str, width: float, size: float = 10.0) -> float:
        return self.type_scale * measuring.text_height(text, width / self.type_scale, size)


class PrintOptions(NamedTuple):
    """What changes the pages of an exam, and not its questions."""

    answer_sheets: bool = False  # results go on a separate leaf, so the statement has no boxes
    two_sided: bool = True  # a blank page evens out each copy
    page: PageGeometry = PageGeometry()

    @classmethod
    def of(cls, record: Record) -> "PrintOptions":
        """Return the options that the record asks for. No other code here reads them from it."""
        return cls(answer_sheets=record.answer_sheets)
