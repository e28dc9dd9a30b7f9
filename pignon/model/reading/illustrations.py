"""Reads a `figure` key: figures of the catalogue, the author's images, and curves."""

from pathlib import Path
from typing import Any

from pignon.figures import optional_parameters, parameters
from pignon.model.reading.schema import (
    Captioned,
    FigureEntry,
    Finite,
    ImageEntry,
    PlotEntry,
    in_language,
)
from pignon.model.reading.scope import Scope
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Node, Number, call, to_text
from pignon_grader.record import Column, Illustration
from pignon_grader.record.statements import CurveAxis, Curves, ImageLabel
from pignon_grader.storage.toml_files import convert
from pignon_grader.wording.messages import InputError, Topic

MAX_LABEL_LENGTH = 80
_CAPTION_KEYS = Captioned.__struct_fields__
_LEAST_STEP = 9.0  # mm between two numbers of an axis
_LEAST_SQUARE = 1.75  # mm
_NEAR_ZERO = 0.4  # an axis starts from zero if that leaves no more than this share of it empty

say = Topic("errors/statements")


def read_illustration(entry: FigureEntry, scope: Scope, folder: Path) -> Illustration | None:
    """Return the figure of a key. A list is read as its first, which holds the others."""
    if not entry:
        return None
    listed = entry if isinstance(entry, list) else [entry]
    first, *others = (_single(each, scope, folder) for each in listed)
    first.others = others
    return first


def _single(entry: str | dict[str, Any], scope: Scope, folder: Path) -> Illustration:
    if isinstance(entry, str):
        entry = {"image" if "." in entry else "name": entry}
    entry = scope.format.figure_keys(entry)
    if "image" in entry:
        words = _keys(entry, ImageEntry)
        figure = _image(words, scope, folder)
    elif "plot" in entry:
        words = _keys(entry, PlotEntry)
        figure = Illustration(curves=_curves(words, scope))
    elif "name" in entry:
        words = _keys({key: entry[key] for key in entry if key in _CAPTION_KEYS}, Captioned)
        figure = _named(str(entry["name"]), entry, scope)
    else:
        raise say.error("figure_unnamed")
    figure.description = in_language(words.alt, scope.lang)
    if words.caption and (words.fr or words.en):
        raise say.error("two_captions")
    figure.caption = scope.prose(words.caption or words)
    return figure


def _keys(entry: object, kind: Any) -> Any:
    """Convert a figure's keys. An error names the key; the caller knows the figure's place."""
    try:
        return convert(entry, kind)
    except InputError as error:
        if not error.place:
            raise
        raise say.error("figure_key", key=error.place, cause=error.cause, mend=error.mend) from None


def _image(entry: ImageEntry, scope: Scope, folder: Path) -> Illustration:
    from pignon.figures.images import in_plain_form
    from pignon.model.reading.image_files import read_image

    spots = tuple((label.at[0] / 100, label.at[1] / 100) for label in entry.labels)
    image = read_image(folder, entry.image, entry.page, spots)
    if in_plain_form(image.data) is None:
        scope.format.damaged_image(say.error("image_damaged", name=entry.image))
    labels = []
    for label, (x, y) in zip(entry.labels, image.spots, strict=True):
        text = scope.prose(label.text or label)
        if not 0 < len(text) <= MAX_LABEL_LENGTH or (label.text and (label.fr or label.en)):
            raise say.error("label_text", most=MAX_LABEL_LENGTH)
        labels.append(ImageLabel(text=text, x=x, y=y))
    return Illustration(image=image.data, width=entry.width or image.width, labels=labels)


def _named(name: str, entry: dict[str, Any], scope: Scope) -> Illustration:
    units = parameters(name)
    if extra := [key for key in entry if key not in ("name", *_CAPTION_KEYS, *units)]:
        raise say.error("no_parameter", name=name, key=extra[0], known=list(units) or say("none"))
    values = {}
    for parameter, unit in units.items():
        if parameter not in entry and parameter in optional_parameters(name):
            continue
        if parameter not in (*entry, *scope.units, *scope.faulty):
            raise say.error("needs_parameter", name=name, parameter=parameter)
        written = _keys(entry.get(parameter, parameter), str | Finite)
        values[parameter] = to_text(scope.quantity(_formula(written, unit), unit))
    return Illustration(name=name, values=values)


def _formula(written: str | float, unit: str) -> Node:
    if isinstance(written, str):
        return parse(written)
    number = Number(abs(written), unit)
    return call("neg", number) if written < 0 else number


def _curves(entry: PlotEntry, scope: Scope) -> Curves:
    """Return a plot. By default the first column goes across, and all the others upwards."""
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
    from pignon.figures.toolkit.plots import round_axis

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
