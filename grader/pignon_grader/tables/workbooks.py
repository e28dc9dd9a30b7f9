"""Reads XLSX, ODS and XLS sheets as the text that their cells stand for."""

import datetime
import io
from collections.abc import Iterable

from pignon_grader.tables.rows import Row, check_extent
from pignon_grader.tables.survey import Oddities, is_percent_format, survey
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/table_files")


def read_workbook(data: bytes, *, zipped: bool) -> dict[str, list[Row]]:
    """The visible sheets, by name."""
    try:
        return _read_zipped(data) if zipped else _read_xls(data)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage raises anything, up to a panic in Rust
        raise say.error("damaged_workbook") from error


def _cell_text(value: object, percent: bool = False) -> str:
    """Dates and times come out in ISO form, which marking sends to review.

    >>> _cell_text(0.1 + 0.2), _cell_text(0.85, percent=True), _cell_text(datetime.time(1, 20))
    ('0.3', '85%', 'T01:20:00')
    """
    match value:
        case str():
            return value
        case bool():
            return str(value).upper()
        case int() | float():
            return f"{value * 100:.15g}%" if percent else f"{value:.15g}"
        case datetime.time():
            return f"T{value}"
        case datetime.timedelta():
            return f"PT{value.total_seconds():.0f}S"
    return str(value)


def _read_zipped(data: bytes) -> dict[str, list[Row]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    oddities = survey(data)
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        return {
            sheet.name: _rows(
                workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False),
                oddities[sheet.name],
            )
            for sheet in workbook.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible and sheet.name in oddities
        }


def _rows(values: Iterable[Iterable[object]], oddities: Oddities) -> list[Row]:
    grid = [
        [_cell_text(value, (row, column) in oddities.percents) for column, value in enumerate(line)]
        for row, line in enumerate(values)
    ]
    for (row, column), text in oddities.texts.items():
        grid.extend([] for _ in range(row + 1 - len(grid)))
        grid[row].extend([""] * (column + 1 - len(grid[row])))
        grid[row][column] = grid[row][column] or text
    return [Row(number, cells) for number, cells in enumerate(grid, 1)]


def _read_xls(data: bytes) -> dict[str, list[Row]]:
    """With xlrd: unlike calamine it tells a cell's format, and does not fill a sparse sheet."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    formats = book.format_map.items()
    percents = {key for key, form in formats if is_percent_format(form.format_str or "")}

    def text(cell: xlrd.sheet.Cell) -> str:
        match cell.ctype:
            case xlrd.XL_CELL_DATE if 0 <= cell.value < 2_958_000:  # up to the year 9999
                return _cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
            case xlrd.XL_CELL_BOOLEAN:
                return _cell_text(bool(cell.value))
            case xlrd.XL_CELL_ERROR:
                return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        return _cell_text(cell.value, book.xf_list[cell.xf_index].format_key in percents)

    sheets = [sheet for sheet in book.sheets() if not sheet.visibility]
    check_extent(0, sum(sheet.row_len(row) for sheet in sheets for row in range(sheet.nrows)))
    return {
        sheet.name: [Row(row + 1, list(map(text, sheet.row(row)))) for row in range(sheet.nrows)]
        for sheet in sheets
    }
