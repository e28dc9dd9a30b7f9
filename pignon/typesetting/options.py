"""How an exam is printed: its print options, and the geometry of its pages.

One `PrintOptions` is read from the record and reaches every document as `Composer.options`.
Lengths are in mm, and sizes of type in points.
"""

from typing import NamedTuple

from pignon.typesetting import measuring
from pignon_grader.record import Record

_USUAL_TEXT_WIDTH = 178.0
_ERRORS_OF_MEASURE = 4.0  # over a whole page


class PageGeometry(NamedTuple):
    """The page and its columns, which pagination and both engines' macros take from here.

    Answer sheets are placed for the scanner instead, by `pignon.answer_sheets`.

    >>> page = PageGeometry(side_margin=25)
    >>> page.text_width, page.column_width, page.for_macros()["TextHeight"]
    (160.0, 78.0, 262.0)
    """

    paper_width: float = 210.0
    paper_height: float = 297.0
    side_margin: float = 16.0
    top_margin: float = 15.0
    bottom_margin: float = 20.0  # which holds the footer
    type_scale: float = 1.0  # of every size of type; at 1, the text is in 10 points
    label_width: float = 10.0  # on the left of a question
    points_width: float = 18.0  # on its right
    result_width: float = 52.0  # the last column of a table of answers
    figure_gap: float = 6.0

    @property
    def text_width(self) -> float:
        return self.paper_width - 2 * self.side_margin

    @property
    def text_height(self) -> float:
        return self.paper_height - self.top_margin - self.bottom_margin

    @property
    def planned_height(self) -> float:
        """What pagination may fill."""
        return self.text_height - _ERRORS_OF_MEASURE

    @property
    def tallest_frame(self) -> float:
        """Of an open question: it leaves room for the prompt and a heading."""
        return self.text_height - 62

    @property
    def column_width(self) -> float:
        """Of each of two columns of data."""
        return (self.text_width - 4) / 2

    @property
    def school_width(self) -> float:
        """The left of the header."""
        return self.in_proportion(100)

    @property
    def date_width(self) -> float:
        """The right of the header."""
        return self.text_width - self.school_width - 4

    @property
    def name_width(self) -> float:
        return self.in_proportion(98)

    @property
    def title_width(self) -> float:
        """Of an exercise's title, which has its points beside it."""
        return self.text_width - 23 * self.type_scale

    @property
    def prompt_width(self) -> float:
        return self.text_width - self.label_width - self.points_width

    @property
    def options_width(self) -> float:
        """Of a choice's options, which have their box beside them."""
        return self.text_width - self.label_width - 24

    @property
    def brief_width(self) -> float:
        """Of a label and a prompt that have their box beside them."""
        return self.text_width - 76

    @property
    def quantity_width(self) -> float:
        """The first column of a table of answers."""
        return self.in_proportion(72)

    def in_proportion(self, usual: float) -> float:
        """Return the width that takes as much of this page as `usual` does of the default one."""
        return usual * self.text_width / _USUAL_TEXT_WIDTH

    def for_macros(self) -> dict[str, float]:
        """Return the lengths that the macros use, by their names there."""
        names = (
            "paper_width paper_height side_margin top_margin text_width text_height label_width "
            "points_width result_width figure_gap column_width school_width date_width name_width "
            "title_width options_width brief_width quantity_width"
        )
        return {name.title().replace("_", ""): getattr(self, name) for name in names.split()}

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
