"""Updates `changes.toml`, keeping the teacher's own comments in it."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit

from pignon_grader.grading.changes import CHANGES_FORMAT, CHANGES_NAME, Changes
from pignon_grader.keeping.history import History
from pignon_grader.record import Record
from pignon_grader.storage.decoding import decode_text
from pignon_grader.storage.files import read_bytes
from pignon_grader.storage.toml_files import MAX_TOML_BYTES

_OPENING = "# Changes made after the exam. Delete a line to undo it.\n"


def save_changes(changes: Changes, folder: Path, record: Record, history: History) -> None:
    path, text = folder / CHANGES_NAME, _OPENING
    if path.exists():
        text = re.sub(r"\r\n?", "\n", decode_text(read_bytes(path, MAX_TOML_BYTES))).rstrip("\x1a")
    document = tomlkit.parse(text)
    document["format"] = CHANGES_FORMAT if changes.give else document.get("format", 1)
    document["exam"] = record.id
    if changes.void or "void" in document:
        document["void"] = changes.void
    _update(document, "points", changes.points)
    _update(document, "tolerance", changes.tolerance)
    _update(document, "rules", changes.new_rules)
    names = {copy.code: " ".join(copy.student.name.split()) for copy in record.copies}
    gifts = {}
    for code, takers in changes.gifts.items():
        gifts[code] = tomlkit.item(takers[0] if len(takers) == 1 else takers)
        known = ", ".join(names[taker] for taker in takers if taker in names)
        if known and known.isprintable():
            gifts[code].comment(known)
    _update(document, "give", gifts)
    history.replace(path, tomlkit.dumps(document))


def _update(document: tomlkit.TOMLDocument, key: str, values: Mapping[str, Any]) -> None:
    if not values and key not in document:
        return
    table = document.setdefault(key, tomlkit.table())
    for written in set(table) - set(values):  # undone, or spelt another way, such as q4
        del table[written]
    for name, new in values.items():
        if table.get(name) != new:
            table[name] = tomlkit.item(new.unwrap()) if _is_inline(table, new) else new


def _is_inline(table: object, new: object) -> bool:
    """An inline table can hold no comment."""
    return isinstance(table, tomlkit.items.InlineTable) and isinstance(new, tomlkit.items.Item)
