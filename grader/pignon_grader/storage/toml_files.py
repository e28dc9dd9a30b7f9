"""Reads a TOML file into a schema, with errors that name the key."""

import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from pignon_grader.storage.decoding import decode_text
from pignon_grader.storage.files import MEGABYTE, read_bytes
from pignon_grader.wording.errors import InputError, suggestion

MAX_TOML_BYTES = 1 * MEGABYTE
_SYNTAX_MEND = (
    'Write text between straight quotes ("), decimals with a point, and each key only once.'
)
_PLAIN_WORDS = {
    "`str`": "text",
    "`int`": "a whole number",
    "`float`": "a number",
    "`bool`": "true or false",
    "`array`": "a list",
    "`object`": "a table",
    " | null": "",
    "Object missing required field": "missing key",
    "Invalid enum value": "unknown value",
    "Expected": "expected",
}

Schema = TypeVar("Schema")


def read_toml(path: Path, newest_format: int) -> dict[str, Any]:
    """The file's keys but `format`, which is 1 when absent and refused when too new."""
    text = unicodedata.normalize("NFC", decode_text(read_bytes(path, MAX_TOML_BYTES)))
    try:
        table = tomllib.loads(re.sub(r"\r\n?", "\n", text).rstrip("\x1a"))
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}", _SYNTAX_MEND, file=path) from error
    check_format(table.pop("format", 1), newest_format, path)
    return table


def check_format(version: object, newest: int, path: Path) -> None:
    if not isinstance(version, int) or version < 1:
        cause = f"'{version}' is not a format version"
        raise InputError(cause, f"Write format = {newest}.", file=path, place="format")
    if version > newest:
        cause = f"format {version} is newer than this Pignon, which reads up to format {newest}"
        raise InputError(cause, "Upgrade Pignon.", file=path)


def convert(table: object, schema: type[Schema], place: str = "") -> Schema:
    """Check parsed TOML against a msgspec schema; `place` is the key that holds it."""
    try:
        return msgspec.convert(table, schema)
    except msgspec.ValidationError as error:
        cause, _, inner = str(error).partition(" - at `$")
        place = (place + inner.rstrip("`")).lstrip(".")
        mend = "Correct this key; the documentation lists what it takes."
        if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", cause):
            cause = f"unknown key '{unknown[1]}'"
            keys = () if inner else getattr(schema, "__struct_encode_fields__", ())
            listed = f"The keys here are: {', '.join(keys)}." if keys else "Remove it."
            mend = suggestion(unknown[1], keys, listed)
        for jargon, plain in _PLAIN_WORDS.items():
            cause = cause.replace(jargon, plain)
        raise InputError(cause, mend, place=place) from error
