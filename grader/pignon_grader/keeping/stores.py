"""Versioned JSON files that belong to one exam."""

from pathlib import Path
from typing import TypeVar

import msgspec

from pignon_grader.storage.files import MEGABYTE, read_bytes
from pignon_grader.storage.toml_files import check_format
from pignon_grader.wording.messages import Topic

say = Topic("errors/files")

STORE_FORMAT = 1
MAX_STORE_BYTES = 500 * MEGABYTE


class Store(msgspec.Struct, kw_only=True):
    format: int = STORE_FORMAT
    exam: str  # Record.id


Kind = TypeVar("Kind", bound=Store)


def load_store(path: Path, kind: type[Kind], exam: str) -> Kind:
    """An empty one, if there is no such file."""
    if not path.exists():
        return kind(exam=exam)
    data = read_bytes(path, MAX_STORE_BYTES)
    try:
        head = msgspec.json.decode(data, type=Store)
        check_format(head.format, STORE_FORMAT, path)
        if head.exam != exam:
            raise say.error("foreign_store", file=path, found=head.exam, exam=exam)
        return msgspec.json.decode(data, type=kind)
    except (msgspec.MsgspecError, UnicodeError) as error:
        raise say.error("damaged_store", file=path, detail=str(error)) from error


def encoded(content: object) -> bytes:
    """Texts of a subclass of `str`, such as a `Message`, are stored as plain text."""
    return msgspec.json.encode(content, enc_hook=str.__str__)
