"""Binds a figure's parameters to an exercise's symbols, or embeds the author's image."""

from pathlib import Path

from pignon.figures import optional_parameters, parameters
from pignon.model.dimensions import check_unit
from pignon.model.schema import FigureEntry, Worded, in_language
from pignon.model.scope import Scope
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Number, call, to_text
from pignon_grader.record import Illustration
from pignon_grader.storage.files import MEGABYTE, read_bytes
from pignon_grader.wording.errors import InputError

MAX_IMAGE_BYTES = 5 * MEGABYTE
_SIGNATURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")


def read_illustration(entry: FigureEntry, scope: Scope, folder: Path) -> Illustration | None:
    if not entry:
        return None
    if isinstance(entry, str):
        entry = {"image" if "." in entry else "name": entry}
    if "image" in entry:
        words = Worded(fr=str(entry.get("fr", "")), en=str(entry.get("en", "")))
        image = _image(folder, str(entry["image"]))
        return Illustration(image=image, description=in_language(words, scope.lang))
    if "name" not in entry:
        raise InputError("the figure has no name", 'Add name = "..." or image = "file.png".')
    name = str(entry["name"])
    units = parameters(name)
    if extra := [key for key in entry if key != "name" and key not in units]:
        mend = f"Its parameters are: {', '.join(units) or 'none'}."
        raise InputError(f"the figure '{name}' has no parameter '{extra[0]}'", mend)
    values = {}
    for parameter, unit in units.items():
        if parameter not in entry and parameter in optional_parameters(name):
            continue
        if parameter not in entry and parameter not in scope.units:
            mend = f'Write figure = {{ name = "{name}", {parameter} = "a symbol or formula" }}.'
            raise InputError(f"the figure '{name}' needs '{parameter}'", mend)
        written = entry.get(parameter, parameter)
        if isinstance(written, str):
            formula = parse(written)
        else:
            formula = Number(abs(written), unit)
            formula = call("neg", formula) if written < 0 else formula
        scope.resolve(formula)
        check_unit(formula, unit, scope.units)
        values[parameter] = to_text(formula)
    return Illustration(name=name, values=values)


def _image(folder: Path, name: str) -> bytes:
    # Checked as text first: on Windows, resolving a network path would already contact its host.
    written = Path(name)
    is_inside = not written.anchor and "\0" not in name
    if not is_inside or not (folder / written).resolve().is_relative_to(folder.resolve()):
        cause = f"the image '{name}' is outside the exercise's folder"
        raise InputError(cause, "Copy it next to the exercise file and give its name.")
    try:
        image = read_bytes(folder / written, MAX_IMAGE_BYTES)
    except InputError as error:
        raise InputError(f"image '{name}': {error.cause}", error.mend) from error
    if not image.startswith(_SIGNATURES):
        raise InputError(f"'{name}' is not a PNG or JPEG image", "Save it as one of those.")
    return image
