"""Reads a TOML file into a msgspec schema, with errors that name the key.

msgspec decides what is valid. Once it has refused a table, that table is walked beside the schema
to find each fault, since msgspec gives only the first, and only as an English sentence.

>>> class Gear(msgspec.Struct, forbid_unknown_fields=True):
...     teeth: int
...     width: float = 20.0
>>> gear, errors = convert_leniently({"teeth": 30, "widht": 25}, Gear, "gears[0]")
>>> gear, str(errors[0])
(Gear(teeth=30, width=20.0), "gears[0]: unknown key 'widht'. Did you mean 'width'?")
"""

import operator
import re
import tomllib
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from pignon_grader.storage.decoding import decode_text, with_plain_line_ends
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
# Each type of value as the messages name it: the schema's kinds for it, and Python's.
_TYPES: dict[str, tuple[tuple[type, ...], tuple[type, ...]]] = {
    "bool": ((inspect.BoolType,), (bool,)),
    "int": ((inspect.IntType,), (int,)),
    "float": ((inspect.FloatType,), (int, float)),
    "str": ((inspect.StrType, inspect.LiteralType), (str,)),
    "object": ((inspect.StructType, inspect.DictType), (dict,)),
    "array": ((inspect.CollectionType, inspect.TupleType), (list, tuple)),
}
_BOUNDS = (
    ("ge", operator.ge, "number_at_least"),
    ("gt", operator.gt, "number_at_least"),
    ("le", operator.le, "number_at_most"),
    ("lt", operator.lt, "number_at_most"),
    ("min_length", operator.ge, "length_at_least"),
    ("max_length", operator.le, "length_at_most"),
)

say = Topic("errors/toml")

Schema = TypeVar("Schema")
_Keys = tuple[str | int, ...]  # the way to a value, from the table that is converted


class NotToml(InputError):
    """A text that breaks TOML's syntax at `line`, counted from 1."""

    def __init__(self, detail: str, text: str) -> None:
        # Before Python 3.14, only tomllib's words tell the line.
        lines, found = text.split("\n"), re.search(r"at line (\d+)", detail)
        self.line = int(found[1]) if found else len(lines)
        slips = (key for slip, key in _SLIPS.items() if re.search(slip, lines[self.line - 1]))
        is_twice = re.search("overwrite|twice|Duplicate", detail)
        mend = say("key_twice" if is_twice else next(slips, "syntax"))
        super().__init__(say("not_toml", detail=detail, line=self.line), mend)


class UnknownKey(InputError):
    """A key `name` that the table at `place` does not take."""

    def __init__(self, name: str, known: list[str]) -> None:
        listed = say("known_keys", keys=known) if known else say("remove_key")
        super().__init__(say("unknown_key", name=name), suggestion(name, known, listed))
        self.name = name


def read_text(path: Path) -> str:
    return decode_text(read_bytes(path, MAX_TOML_BYTES))


def read_toml(path: Path, newest_format: int) -> dict[str, Any]:
    """Return the file's keys but `format`, which is refused when too new."""
    return parse_toml(read_text(path), newest_format, path)[0]


def parse_toml(text: str, newest_format: int, path: Path) -> tuple[dict[str, Any], int]:
    """Return the keys, and the format, which is 1 when absent."""
    text = with_plain_line_ends(unicodedata.normalize("NFC", text)).rstrip("\x1a")
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise NotToml(str(error), text).at(file=path) from error
    version = table.pop("format", 1)
    check_format(version, newest_format, path)
    return table, version


def check_format(version: object, newest: int, path: Path) -> None:
    if not isinstance(version, int) or version < 1:
        raise say.error("bad_format", file=path, place="format", version=version, newest=newest)
    if version > newest:
        raise say.error("newer_format", file=path, version=version, newest=newest)


def convert(table: object, schema: type[Schema], place: str = "") -> Schema:
    """Check parsed TOML against a msgspec schema; `place` is the key that holds it."""
    try:
        return msgspec.convert(table, schema)
    except msgspec.ValidationError as refusal:
        raise next(_errors(table, schema, place, refusal))[1] from refusal


def convert_leniently(
    table: object, schema: type[Schema], place: str = ""
) -> tuple[Schema | None, list[InputError]]:
    """Return the table without its faulty keys, if it can do without them, and an error a key."""
    try:
        return msgspec.convert(table, schema), []
    except msgspec.ValidationError as refusal:
        errors: dict[_Keys, InputError] = {}
        for keys, error in _errors(table, schema, place, refusal):
            errors.setdefault(keys[:1], error)
    if isinstance(table, dict):
        table = {key: value for key, value in table.items() if (key,) not in errors}
    try:
        return msgspec.convert(table, schema), list(errors.values())
    except msgspec.ValidationError:
        return None, list(errors.values())


def _errors(
    table: object, schema: type, place: str, refusal: Exception
) -> Iterator[tuple[_Keys, InputError]]:
    """Yield each error of a refused table, in its place; at least one."""
    unexplained = say.error("bad_value", mend=say("correct_it"), detail=str(refusal))
    for keys, error in list(_faults(table, inspect.type_info(schema), ())) or [((), unexplained)]:
        way = keys[:-1] if isinstance(error, UnknownKey) else keys
        inner = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in way)
        yield keys, error.at(place=(place + inner).lstrip("."))


def _faults(value: Any, schema: Any, keys: _Keys) -> Iterator[tuple[_Keys, InputError]]:
    kinds = _alternatives(schema)
    named: dict[str, Any] = {
        name: k for name, (ours, _) in _TYPES.items() for k in kinds if isinstance(k, ours)
    }
    if not named or (value is None and inspect.NoneType() in kinds):
        return
    kind = next((named[name] for name in named if _is_of(name, value)), None)
    if kind is None:
        yield keys, _wrong_type(value, list(named))
    elif error := _out_of_bounds(value, kind):
        yield keys, error
    elif isinstance(kind, inspect.StructType):
        yield from _faults_of_table(value, kind, keys)
    elif isinstance(kind, inspect.DictType):
        for key, inner in value.items():
            yield from _faults(inner, kind.value_type, (*keys, key))
    elif isinstance(value, list | tuple):
        for index, inner in enumerate(value):
            is_tuple = isinstance(kind, inspect.TupleType)
            item = kind.item_types[index] if is_tuple else kind.item_type
            yield from _faults(inner, item, (*keys, index))


def _is_of(name: str, value: object) -> bool:
    return name == "bool" if isinstance(value, bool) else isinstance(value, _TYPES[name][1])


def _alternatives(kind: Any) -> list[Any]:
    if isinstance(kind, inspect.Metadata):
        return _alternatives(kind.type)
    if isinstance(kind, inspect.UnionType):
        return [one for part in kind.types for one in _alternatives(part)]
    return [kind]


def _faults_of_table(
    table: dict[str, Any], kind: inspect.StructType, keys: _Keys
) -> list[tuple[_Keys, InputError]]:
    fields = {field.encode_name: field for field in kind.fields}
    faults: list[tuple[_Keys, InputError]] = []
    for key, value in table.items():
        if key in fields:
            faults += _faults(value, fields[key].type, (*keys, key))
        elif kind.forbid_unknown_fields:
            faults.append(((*keys, key), UnknownKey(key, list(fields))))
    missing = [key for key, field in fields.items() if field.required and key not in table]
    if missing and not faults:  # or it may be the one that is misspelt
        faults.append((keys, say.error("missing_key", name=missing[0])))
    return faults


def _wrong_type(value: object, wanted: list[str]) -> InputError:
    got = next((name for name in _TYPES if _is_of(name, value)), "object")
    mend = "correct_it"
    if wanted[0] == "str":
        mend = "quotes"
    elif wanted[0] in ("int", "float") and got == "str":
        mend = "no_quotes_needed"
    either = joined((say(f"type_{name}") for name in wanted), say("or"))
    return say.error("wrong_type", mend=say(mend), wanted=either, got=say(f"type_{got}"))


def _out_of_bounds(value: Any, kind: Any) -> InputError | None:
    if isinstance(kind, inspect.LiteralType) and value not in kind.values:
        allowed = [f'"{one}"' for one in kind.values if one]
        return say.error("unknown_value", value=repr(value), values=allowed)
    if isinstance(kind, inspect.TupleType) and len(value) != len(kind.item_types):
        return say.error("length_exactly", mend=say("correct_it"), bound=len(kind.item_types))
    size = len(value) if isinstance(value, str | list | tuple | dict) else value
    for name, holds, key in _BOUNDS:
        if (bound := getattr(kind, name, None)) is not None and not holds(size, bound):
            return say.error(key, mend=say("correct_it"), bound=f"{bound:g}")
    return None
