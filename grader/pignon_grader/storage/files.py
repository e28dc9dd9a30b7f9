"""Bounded reading and atomic writing of users' files."""

import errno
import os
import re
import shutil
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from pignon_grader.wording.messages import InputError, Topic

MEGABYTE = 1_000_000

_DRAFT = re.compile(r"\.(?P<name>.+)\.(?P<process>\d+)(?:-\d+)?\.tmp")
# On Windows, an antivirus or a sync tool holds a file for a moment, and all access is refused.
_SECONDS_BEFORE_RETRIES = (0.01, 0.03, 0.1, 0.2, 0.4, 0.8)
_REASONS = {
    errno.EACCES: "denied",
    errno.EPERM: "denied",
    errno.ENOSPC: "disk_full",
    errno.EROFS: "read_only",
    errno.ENAMETOOLONG: "long_name",
}

say = Topic("errors/files")


def reason_of(error: OSError) -> str:
    """The system's reason, in both languages where it is a usual one."""
    key = _REASONS.get(error.errno or 0)
    return say(key) if key else error.strerror or str(error)


def system_error(error: OSError) -> InputError:
    """For a failure that no reader or writer has explained."""
    return InputError(reason_of(error), say("system_mend"), file=error.filename or "")


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content, refused past `limit` bytes."""
    try:
        if not path.is_file():
            cause = say("not_a_file" if path.exists() else "no_file")
            raise InputError(cause, say("check_path"), file=path)
        if path.stat().st_size > limit:
            raise say.error("too_large", file=path, megabytes=limit / MEGABYTE)
        return path.read_bytes()
    except OSError as error:
        raise say.error("unreadable", file=path, reason=reason_of(error)) from error


def write_atomically(path: Path, content: bytes | str) -> None:
    """Replace the file whole or not at all, so that a crash or a full disk loses nothing."""
    data = content.encode("utf-8") if isinstance(content, str) else content
    draft = path.parent / f".{path.name}.{os.getpid()}-{threading.get_native_id()}.tmp"
    make_folder(path.parent)
    try:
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
        move(draft, path)
    except OSError as error:
        raise say.error("unwritable", file=path, reason=reason_of(error)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        if blocking := next(filter(os.path.isfile, (folder, *folder.parents)), None):
            raise say.error("not_a_folder", file=blocking) from error
        raise say.error("unwritable", file=folder, reason=reason_of(error)) from error


def move(source: Path, target: Path) -> None:
    """Rename over `target`, waiting a moment for a file that another program holds."""
    for seconds in _SECONDS_BEFORE_RETRIES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(seconds)
    source.replace(target)


def _check_replaceable(path: Path) -> None:
    """Renaming would go over a read-only file or a device, where writing would not."""
    if not path.is_file():
        raise say.error("not_a_file", file=path)
    if not os.access(path, os.W_OK):
        raise OSError(errno.EROFS, "read-only")


@cache
def _stale_drafts(folder: Path) -> dict[str, list[Path]]:
    """What killed runs left, by the file's name. Listed once, as a run may write thousands."""
    drafts: dict[str, list[Path]] = {}
    with suppress(OSError):
        for path in folder.iterdir():
            found = _DRAFT.fullmatch(path.name)
            if found and int(found["process"]) != os.getpid():  # ours are other threads'
                drafts.setdefault(found["name"], []).append(path)
    return drafts
