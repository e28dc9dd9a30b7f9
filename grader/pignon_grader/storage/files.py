"""Bounded reading and atomic writing of users' files."""

import errno
import os
import re
import shutil
from contextlib import suppress
from functools import cache
from pathlib import Path

from pignon_grader.wording.errors import InputError

MEGABYTE = 1_000_000

_DRAFT = re.compile(r"\.(.+)\.\d+\.tmp")


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content, refused past `limit` bytes."""
    try:
        if not path.is_file():
            cause = "this is not a file" if path.exists() else "no such file"
            raise InputError(cause, "Check the path.", file=path)
        if path.stat().st_size > limit:
            cause = f"the file is over the limit of {limit / MEGABYTE:g} MB"
            raise InputError(cause, "Check that it is the right file, or split it.", file=path)
        return path.read_bytes()
    except OSError as error:
        cause = f"cannot be read ({error.strerror})"
        raise InputError(cause, "Check its permissions.", file=path) from error


def write_atomically(path: Path, content: bytes | str) -> None:
    """Replace the file whole or not at all, so that a crash or a full disk loses nothing."""
    data = content.encode("utf-8") if isinstance(content, str) else content
    draft = path.parent / f".{path.name}.{os.getpid()}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if replacing := path.exists():
            _check_replaceable(path)
        for stale in _stale_drafts(path.parent).pop(path.name, ()):
            with suppress(OSError):
                stale.unlink()
        with draft.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if replacing:  # a file of marks kept private stays so
            with suppress(OSError):
                shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        if blocking := next(filter(os.path.isfile, path.parents), None):
            raise InputError("this is not a folder", "Give a folder.", file=blocking) from error
        mend = "Close it if another program has it open, check the folder and the free space."
        raise InputError(f"cannot be written ({error.strerror})", mend, file=path) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _check_replaceable(path: Path) -> None:
    """Renaming would go over a read-only file or a device, where writing would not."""
    if not path.is_file():
        raise InputError("this is not a file", "Move it, or give another path.", file=path)
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")


@cache
def _stale_drafts(folder: Path) -> dict[str, list[Path]]:
    """What killed runs left, by the file's name. Listed once, as a run may write thousands."""
    drafts: dict[str, list[Path]] = {}
    with suppress(OSError):
        for path in folder.iterdir():
            if found := _DRAFT.fullmatch(path.name):
                drafts.setdefault(found[1], []).append(path)
    return drafts
