"""Reads a `plot`: which columns of a table are drawn, and on what grid."""

from pignon.figures.toolkit.plots import round_axis
from pignon.model.reading.schema.statements import PlotEntry
from pignon.model.reading.scope import Scope
from pignon_grader.record import Column
from pignon_grader.record.statements import CurveAxis, Curves
from pignon_grader.wording.messages import Topic

_LEAST_STEP = 9.0  # mm between two numbers of an axis
_LEAST_SQUARE = 1.75  # mm
_NEAR_ZERO = 0.4  # an axis starts from zero if that leaves no more than this share of it empty

say = Topic("errors/statements")


def read_curves(entry: PlotEntry, scope: Scope) -> Curves:
    """By default the first column goes across, and all the others upwards."""
    table = scope.table(entry.plot)
    across = entry.x or next(iter(table.columns), "")
    upwards = [entry.y] if isinstance(entry.y, str) else entry.y
    upwards = upwards or [name for name in table.columns if name != across]
    x, *ys = (scope.column(f"{entry.plot}.{name}") for name in (across, *upwards))
    if not 1 <= len(ys) <= 6 or len(x.cells) < 2:
        raise say.error("plot_size", table=entry.plot)
    if len({column.unit for column in ys}) > 1:
        raise say.error("plot_units", table=entry.plot, first=upwards[0])
    xs = _numbers(x)
    if xs != sorted(xs) or xs[0] == xs[-1]:
        raise say.error("plot_order", column=x.name)
    return Curves(x=_axis([x], entry.width), y=_axis(ys, entry.height))


def _numbers(column: Column) -> list[float]:
    numbers = [cell for cell in column.cells if not isinstance(cell, str)]
    if len(numbers) < len(column.cells):
        raise say.error("plot_text", column=column.name)
    return numbers


def _axis(columns: list[Column], length: float) -> CurveAxis:
    numbers = [number for column in columns for number in _numbers(column)]
    low, high = min(numbers), max(numbers)
    low = 0.0 if 0 < low <= _NEAR_ZERO * high else low
    _, low, high, step, *_ = round_axis("", low, high, int(length / _LEAST_STEP) - 1)
    step_length = length * step / (high - low)
    # A square is worth 1, 2 or 5 times a power of ten, so that squares can be counted.
    counts = {"1": (10, 5, 2), "2": (10, 4, 2), "5": (10, 5)}[f"{step:e}"[0]]
    divisions = next((count for count in counts if step_length / count >= _LEAST_SQUARE), 1)
    names = [column.name for column in columns]
    return CurveAxis(
        columns=names, low=low, high=high, step=step, divisions=divisions, length=length
    )
