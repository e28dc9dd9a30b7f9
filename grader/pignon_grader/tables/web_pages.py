"""Reads a web page that is one table: Moodle's HTML download, or a school's so-called .xls."""

from html.parser import HTMLParser

from pignon_grader.tables.rows import Row, check_extent
from pignon_grader.wording.messages import Topic

say = Topic("errors/table_files")

_WIDEST_SPAN = 100
_BREAKS = ("br", "p", "div", "li")


def read_web_table(text: str) -> list[Row]:
    page = _Page()
    try:
        page.feed(text)
        page.close()
    except AssertionError as error:  # how html.parser refuses a broken declaration
        raise say.error("not_a_table") from error
    if page.tables != 1:
        raise say.error("not_a_table")
    if page.is_in_table:
        raise say.error("cut_page")
    return [
        Row(number, ["".join(pieces) for pieces in cells])
        for number, cells in enumerate(page.rows, 1)
    ]


def _span(attributes: dict[str, str | None], name: str) -> int:
    written = (attributes.get(name) or "")[:9]
    return min(max(int(written), 1), _WIDEST_SPAN) if written.isdecimal() else 1


class _Page(HTMLParser):
    """As in a workbook, a merged cell has its text at its top left, and the rest is empty."""

    def __init__(self) -> None:
        super().__init__()
        self.tables = 0
        self.is_in_table = False
        self.rows: list[list[list[str]]] = []
        self._cell: list[str] | None = None
        self._cells = 0
        self._merged_down_to: dict[int, int] = {}  # the last row's number, by column

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables, self.is_in_table = self.tables + 1, True
        elif tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            self._start_cell(dict(attrs))
        elif tag in _BREAKS:
            self.handle_data(" ")

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        row, number = self.rows[-1], len(self.rows)
        width = len(row)
        while self._merged_down_to.get(len(row), 0) >= number:
            row.append([])
        first = len(row)
        for _ in range(_span(attributes, "colspan")):
            self._merged_down_to[len(row)] = number + _span(attributes, "rowspan") - 1
            row.append([])
        self._cell = row[first]
        self._cells += len(row) - width
        check_extent(number, self._cells)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._cell = None
        self.is_in_table &= tag != "table"

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self._cell.append(data)
