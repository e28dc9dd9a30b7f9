"""Reads a TOML file into a schema, with errors that name the key."""

import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from pignon_grader.storage.decoding import decode_text
from pignon_grader.storage.files import MEGABYTE, read_bytes
from pignon_grader.wording.messages import InputError, Topic, joined, suggestion

MAX_TOML_BYTES = 1 * MEGABYTE
# What a line that is not TOML often holds, and the mend for it.
_SLIPS = {
    r'^[^"]*[\u00a0\u202f]': "no_break_space",
    r"=\s*[«“‘]": "curly_quotes",
    r"=\s*-?\d+,\d+\s*(?:$|[,}])": "decimal_comma",
    r"=\s*\{[^}]*$": "open_brace",
    r'"[^"]*\\[^"\\nt]': "backslash",
    r"=\s*(?!true|false)[^\W\d]|=\s*-?[\d.]+ ?[^\W\deE]": "no_quotes",
}

say = Topic("errors/toml")

Schema = TypeVar("Schema")


def read_text(path: Path) -> str:
    return decode_text(read_bytes(path, MAX_TOML_BYTES))


def read_toml(path: Path, newest_format: int) -> dict[str, Any]:
    """The file's keys but `format`, which is refused when too new."""
    return parse_toml(read_text(path), newest_format, path)[0]


def parse_toml(text: str, newest_format: int, path: Path) -> tuple[dict[str, Any], int]:
    """The keys, and the format, which is 1 when absent."""
    text = re.sub(r"\r\n?", "\n", unicodedata.normalize("NFC", text)).rstrip("\x1a")
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise _syntax_error(str(error), text).at(file=path) from error
    version = table.pop("format", 1)
    check_format(version, newest_format, path)
    return table, version


def _syntax_error(detail: str, text: str) -> InputError:
    lines, found = text.split("\n"), re.search(r"at line (\d+)", detail)
    number = int(found[1]) if found else len(lines)
    slips = (key for slip, key in _SLIPS.items() if re.search(slip, lines[number - 1]))
    mend = "key_twice" if re.search("overwrite|twice|Duplicate", detail) else next(slips, "syntax")
    return say.error("not_toml", mend=say(mend), detail=detail, line=number)


def check_format(version: object, newest: int, path: Path) -> None:
    if not isinstance(version, int) or version < 1:
        raise say.error("bad_format", file=path, place="format", version=version, newest=newest)
    if version > newest:
        raise say.error("newer_format", file=path, version=version, newest=newest)


def convert(table: object, schema: type[Schema], place: str = "") -> Schema:
    """Check parsed TOML against a msgspec schema; `place` is the key that holds it."""
    try:
        return msgspec.convert(table, schema)
    except msgspec.ValidationError as error:
        cause, _, inner = str(error).partition(" - at `$")
        inner = inner.rstrip("`")
        raise _in_plain_words(cause, schema, inner).at(place=(place + inner).lstrip(".")) from error


def convert_leniently(
    table: object, schema: type[Schema], place: str = ""
) -> tuple[Schema | None, list[InputError]]:
    """All the errors, and what the table is without its faulty keys, if it can do without them."""
    errors: list[InputError] = []
    while True:
        try:
            return convert(table, schema, place), errors
        except InputError as error:
            inner = error.place.removeprefix(place).lstrip(".")
            fields = getattr(error.cause, "fields", {})
            key = re.split(r"[.\[]", inner)[0] or fields.get("name")
            if not (errors and error.key.endswith("missing_key") and not inner):
                errors.append(error)
            if not isinstance(table, dict) or key not in table:
                return None, errors
            table = {name: value for name, value in table.items() if name != key}


def _in_plain_words(cause: str, schema: type, inner: str) -> InputError:
    if found := re.fullmatch(r"Object contains unknown field `(.*)`", cause, re.DOTALL):
        keys = [field.encode_name for kind in _types_at(schema, inner) for field in _fields(kind)]
        listed = say("known_keys", keys=keys) if keys else say("remove_key")
        return say.error("unknown_key", mend=suggestion(found[1], keys, listed), name=found[1])
    if found := re.fullmatch(r"Object missing required field `(.*)`", cause):
        return say.error("missing_key", name=found[1])
    if found := re.fullmatch(r"Invalid enum value (.*)", cause, re.DOTALL):
        values = [v for kind in _types_at(schema, inner) for v in getattr(kind, "values", ()) if v]
        return say.error("unknown_value", value=found[1], values=[f'"{v}"' for v in values])
    if found := re.fullmatch(r"Expected `(\w+)`( of length)? ?([<>]=?)? (\S+?)(, got \d+)?", cause):
        bound = {">": "at_least", "<": "at_most", "=": "exactly"}[(found[3] or "=")[0]]
        key = f"{'length' if found[2] else 'number'}_{bound}"
        return say.error(key, mend=say("correct_it"), bound=f"{float(found[4]):g}")
    if found := re.fullmatch(r"Expected `(.*)`, got `(.*)`", cause):
        wanted = [say(f"type_{name}") for name in found[1].split(" | ") if name != "null"]
        got = found[2] if found[2] in ("str", "int", "float", "bool", "array") else "object"
        mend = {"str": "quotes", "float": "no_quotes_needed", "int": "no_quotes_needed"}
        is_of_quotes = (got == "str") != (found[1].startswith("str"))
        advice = mend.get(found[1].split(" | ")[0], "correct_it") if is_of_quotes else "correct_it"
        either = joined(wanted, say("or"))
        return say.error("wrong_type", mend=say(advice), wanted=either, got=say(f"type_{got}"))
    return say.error("bad_value", mend=say("correct_it"), detail=cause)


def _fields(kind: object) -> tuple[Any, ...]:
    return getattr(kind, "fields", ())


def _types_at(schema: type, inner: str) -> list[Any]:
    """What the schema allows at a path such as .options[2].when."""
    import msgspec.inspect

    def each(kind: Any) -> list[Any]:
        if isinstance(kind, msgspec.inspect.Metadata):
            return each(kind.type)
        return (
            [one for part in kind.types for one in each(part)] if hasattr(kind, "types") else [kind]
        )

    kinds = each(msgspec.inspect.type_info(schema))
    for key in re.findall(r"\.(\w+)|\[[^\]]*\]", inner):
        inside = [
            field.type for kind in kinds for field in _fields(kind) if field.encode_name == key
        ]
        for kind in kinds if not key else ():
            inside += [
                getattr(kind, name) for name in ("item_type", "value_type") if hasattr(kind, name)
            ]
        kinds = [one for kind in inside for one in each(kind)]
    return kinds
