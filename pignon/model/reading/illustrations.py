"""Reads a `figure` key: figures of the catalogue, the author's images, and curves."""

from pathlib import Path
from typing import Any

from pignon.figures import optional_parameters, parameters
from pignon.model.reading.schema import in_language
from pignon.model.reading.schema.statements import Captioned, FigureEntry, ImageEntry, PlotEntry
from pignon.model.reading.schema.values import Finite
from pignon.model.reading.scope import Scope
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Node, Number, call, to_text
from pignon_grader.record import Illustration
from pignon_grader.record.statements import ImageLabel
from pignon_grader.storage.toml_files import convert
from pignon_grader.wording.messages import InputError, Topic, suggestion

MAX_LABEL_LENGTH = 80
_CAPTION_KEYS = Captioned.__struct_fields__

say = Topic("errors/statements")


def read_illustration(entry: FigureEntry, scope: Scope, folder: Path) -> Illustration | None:
    """A list of figures is read as its first, which holds the others."""
    if not entry:
        return None
    listed = entry if isinstance(entry, list) else [entry]
    first, *others = (_single(each, scope, folder) for each in listed)
    first.others = others
    return first


def _single(entry: str | dict[str, Any], scope: Scope, folder: Path) -> Illustration:
    if isinstance(entry, str):
        entry = {"image" if "." in entry else "name": entry}
    words: Captioned
    if "image" in entry:
        words = _image_entry(entry, scope)
        figure = _image(words, scope, folder)
    elif "plot" in entry:
        from pignon.model.reading.curves import read_curves

        words = _keys(entry, PlotEntry)
        figure = Illustration(curves=read_curves(words, scope))
    elif "name" in entry:
        words = _keys({key: entry[key] for key in entry if key in _CAPTION_KEYS}, Captioned)
        figure = _named(str(entry["name"]), entry, scope)
    else:
        raise say.error("figure_unnamed")
    figure.description = in_language(words.alt, scope.lang)
    if scope.format == 1 and entry.keys() & ImageEntry.__struct_fields__ <= {
        "image",
        "fr",
        "en",
    }:
        figure.description = in_language(words, scope.lang)  # format 1 did not print these words
    elif words.caption and (words.fr or words.en):
        raise say.error("two_captions")
    else:
        figure.caption = scope.prose(words.caption or words)
    return figure


def _keys(entry: object, kind: Any) -> Any:
    """An error names the key within the figure; the caller knows where the figure stands."""
    try:
        return convert(entry, kind)
    except InputError as error:
        if not error.place:
            raise
        raise say.error("figure_key", key=error.place, cause=error.cause, mend=error.mend) from None


def _image_entry(entry: dict[str, Any], scope: Scope) -> ImageEntry:
    known = ImageEntry.__struct_fields__
    if scope.format == 1:  # such a file has always opened
        for key in entry.keys() - known:
            mend = suggestion(key, known, say("keys_are", keys=known))
            scope.warn(say("image_key_unknown", key=key, name=str(entry["image"]), mend=mend))
        entry = {key: value for key, value in entry.items() if key in known}
    image: ImageEntry = _keys(entry, ImageEntry)
    return image


def _image(entry: ImageEntry, scope: Scope, folder: Path) -> Illustration:
    from pignon.figures.images import in_plain_form
    from pignon.model.reading.image_files import read_image

    spots = tuple((label.at[0] / 100, label.at[1] / 100) for label in entry.labels)
    image = read_image(folder, entry.image, entry.page, spots)
    if in_plain_form(image.data) is None:
        damaged = say.error("image_damaged", name=entry.image)
        if scope.format > 1:
            raise damaged
        scope.warn(damaged.message)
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
        if parameter not in entry and parameter not in scope.units:
            raise say.error("needs_parameter", name=name, parameter=parameter)
        written = _keys(entry.get(parameter, parameter), str | Finite)
        values[parameter] = to_text(scope.quantity(_formula(written, unit), unit))
    return Illustration(name=name, values=values)


def _formula(written: str | float, unit: str) -> Node:
    if isinstance(written, str):
        return parse(written)
    number = Number(abs(written), unit)
    return call("neg", number) if written < 0 else number
