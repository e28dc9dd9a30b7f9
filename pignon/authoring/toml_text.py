"""Rewrites a TOML text so that it holds another table, and leaves the rest as it was written.

tomlkit keeps comments too, but cannot reorder tables, and an exercise's order is its questions'.

>>> print(rewritten('a = 1  # one\\n\\n[b]\\nc = 2\\n', {"a": 3, "d": "é", "b": {"c": 2}}), end="")
a = 3  # one
d = "é"
<BLANKLINE>
[b]
c = 2
"""

import json
import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from pignon.model.generating import Table

_SECTIONS = ("givens", "steps", "questions")
_TOKEN = re.compile(
    r'"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\])*"|\'[^\']*\'|#[^\n]*|.', re.DOTALL
)
_WIDTH = 100

Keys = tuple[str, ...]


class _Statement(NamedTuple):
    """A table's header, or a key with its value."""

    above: str  # the blank lines and comments before it
    text: str
    comments: list[str]  # within it and after it
    header: Keys
    keys: Keys  # from the top; a header has only its own

    @property
    def is_header(self) -> bool:
        return self.keys == self.header


@lru_cache(maxsize=16)
def _statements(text: str) -> tuple[list[_Statement], str]:
    """Return the statements of a sound text, and the comments that end it."""
    statements, above, current, comments, depth = [], "", "", [], 0
    header: Keys = ()
    for token in _TOKEN.findall(text.removesuffix("\n") + "\n"):
        current += token
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token.startswith("#"):
            comments.append(token)
        if token != "\n" or depth:
            continue
        if current.lstrip()[:1] in ("", "#"):
            above += current
        else:
            is_header = current.lstrip().startswith("[")
            key = re.match(r"""(?:"[^"]*"|'[^']*'|[^=])*""", current)
            keys = _keys(tomllib.loads(current if is_header or not key else f"{key[0]} = 0"))
            header = keys if is_header else header
            path = keys if is_header else header + keys
            statements.append(_Statement(above, current, comments, header, path))
            above = ""
        current, comments = "", []
    return statements, above


def _keys(table: object) -> Keys:
    if not isinstance(table, dict) or not table:
        return ()
    ((key, inner),) = table.items()
    return (key, *_keys(inner))


def _at(table: Any, keys: Keys) -> Any:
    for key in keys:
        table = table.get(key) if isinstance(table, dict) else None
    return table


def rewritten(text: str, table: Table) -> str:
    old = tomllib.loads(text)
    statements, ending = _statements(text)
    changed = [
        key
        for key in {**old, **table}
        if old.get(key) != table.get(key) or (key in _SECTIONS and [*old[key]] != [*table[key]])
    ]
    if not changed:
        return text
    blocks: dict[str, list[_Statement]] = {}
    for statement in statements:
        blocks.setdefault(statement.keys[0], []).append(statement)
    top: list[str] = []
    below: list[str] = []

    def write(key: str) -> None:
        own, value = blocks.get(key, []), table.get(key)
        if isinstance(value, dict) and (key in _SECTIONS or (own and own[0].header)):
            below.extend(_section(key, value, own, old))
        else:
            top.extend(_entry((), key, value, own, old))

    for statement in statements:
        if (key := statement.keys[0]) not in changed:
            (below if statement.header else top).append(statement.above + statement.text)
        elif statement is blocks[key][0]:
            write(key)
    for key in changed:
        if key not in blocks:
            write(key)
    return "".join((*top, *below, ending))


def _section(name: str, entries: Table, own: list[_Statement], old: Table) -> Iterator[str]:
    def of(key: str) -> list[_Statement]:
        return [statement for statement in own if statement.keys[1:2] == (key,)]

    opening = [statement for statement in own if len(statement.keys) == 1]
    yield (
        "\n"
        + _comments(opening)
        + _comments([s for s in own if s.keys[1:2] and s.keys[1] not in entries])
    )
    if name != "questions" or not all(isinstance(entry, dict) for entry in entries.values()):
        yield f"[{_key(name)}]\n"
        for key, value in entries.items():
            yield from _entry((name,), key, value, of(key), old)
        return
    for rank, (key, entry) in enumerate(entries.items()):
        inner = [statement for statement in of(key) if len(statement.keys) > 2]
        outer = [s for s in of(key) if s not in inner or s.keys[2] not in entry]
        yield ("\n" if rank else "") + _comments(outer) + f"[{name}.{_key(key)}]\n"
        for each, value in entry.items():
            yield from _entry(
                (name, key), each, value, [s for s in inner if s.keys[2] == each], old
            )


def _comments(statements: list[_Statement]) -> str:
    lines = [line for each in statements for line in (*each.above.split("\n"), *each.comments)]
    return "".join(f"{line.strip()}\n" for line in lines if line.strip())


def _entry(header: Keys, key: str, value: Any, own: list[_Statement], old: Table) -> Iterator[str]:
    """Yield the lines of one key under a header, from those that it had."""
    stays = bool(own) and all(each.header == header and not each.is_header for each in own)
    paths = [each.keys[len(header) + 1 :] for each in own]
    is_alike = paths == [()] or (isinstance(value, dict) and paths == [(k,) for k in value])
    if stays and _at(old, (*header, key)) == value:
        yield from (each.above + each.text for each in own)
    elif value is None:
        yield _comments(own)
    elif stays and is_alike:
        for each, path in zip(own, paths, strict=True):
            if _at(old, each.keys) == _at(value, path):
                yield each.above + each.text
            else:
                yield each.above + _line(".".join(map(_key, (key, *path))), _at(value, path), each)
    else:
        yield _comments(own) + _line(_key(key), value, None)


def _line(key: str, value: Any, earlier: _Statement | None) -> str:
    """Return a key and its value. An item of a list that stays keeps its line and its comments."""
    comments, written = list(earlier.comments) if earlier else [], _value(value, is_alone=True)
    is_long = len(written) > _WIDTH or key == "laws" or len(comments) > 1
    if isinstance(value, list) and value and is_long:
        lines, above = {}, ""
        for line in earlier.text.split("\n")[1:-2] if earlier else []:
            above += f"{line}\n"
            with suppress(ValueError):
                if len(items := tomllib.loads(f"a = [{line}\n0]")["a"]) != 2:
                    continue
                lines[_value(items[0])] = above
            above = ""
        body = "".join(lines.pop(_value(item), f"  {_value(item)},\n") for item in value)
        written, comments = f"[\n{body}]", [each for each in comments if each not in body]
    *others, last = [f"{each}\n" for each in comments] or [""]
    return f"{''.join(others)}{key} = {written}" + (f"  {last}" if last else "\n")


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: Any, *, is_alone: bool = False) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{_key(key)} = {_value(each)}" for key, each in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, str) and is_alone and "\n" in value:
        return '"""\n' + "\n".join(_value(line)[1:-1] for line in value.split("\n")) + '"""'
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return str(int(value) if is_whole else value)
