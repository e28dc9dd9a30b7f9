"""Bounded reading and atomic writing of users' files."""

import errno
import os
import re
import shutil
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePath

from pignon_grader.wording.messages import InputError, Topic

MEGABYTE = 1_000_000

_DRAFT = re.compile(r"\.(?P<name>.+)\.(?P<process>\d+)(?:-\d+)?\.tmp")
_NOT_IN_A_NAME = re.compile(r'[<>:"|?*]')  # on Windows, and on a USB stick anywhere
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


class Unwritable(InputError):
    """The system refused a write. What was asked was sound, so it may be tried again."""

    def __init__(self, path: Path, error: OSError) -> None:
        key = _fault_of_path(path, error) or "unwritable"
        super().__init__(*say.cause_and_mend(key, reason=reason_of(error)), file=path)


def _fault_of_path(path: PurePath, error: OSError) -> str:
    """Return the key of what is wrong with the path itself, where closing a file would not help."""
    if path.drive and not os.access(path.anchor, os.F_OK):
        return "no_drive"
    names = path.parts[1:] if path.anchor else path.parts
    is_refused = error.errno in (errno.EINVAL, errno.ENOTDIR, errno.ENOENT)
    return "bad_name" if is_refused and any(map(_NOT_IN_A_NAME.search, names)) else ""


def reason_of(error: OSError) -> str:
    """Return the system's reason, in both languages where it is a usual one."""
    key = _REASONS.get(error.errno or 0)
    return say(key) if key else error.strerror or str(error)


def system_error(error: OSError) -> InputError:
    """Return the error for a failure that no reader or writer has explained."""
    return InputError(reason_of(error), say("system_mend"), file=error.filename or "")


def read_bytes(path: Path, limit: int) -> bytes:
    """Return the file's content, refused past `limit` bytes."""
    try:
        if not path.is_file():
            cause = say("not_a_file" if path.exists() else "no_file")
            raise InputError(cause, say("check_path"), file=path)
        if path.stat().st_size > limit:
            raise say.error("too_large", file=path, megabytes=limit / MEGABYTE)
        return path.read_bytes()
    except OSError as error:
        raise say.error("unreadable", file=path, reason=reason_of(error)) from error


def write_atomically(path: Path, content: bytes | str, like: Path | None = None) -> None:
    """Replace the file whole or not at all, so that a crash or a full disk loses nothing.

    It keeps its permissions, or takes those of `like`: a file of marks kept private stays so.
    """
    data = content.encode("utf-8") if isinstance(content, str) else content
    draft = path.parent / f".{path.name}.{os.getpid()}-{threading.get_native_id()}.tmp"
    make_folder(path.parent)
    try:
        if path.exists():
            _check_replaceable(path)
        for stale in _stale_drafts(path.parent).pop(path.name, ()):
            with suppress(OSError):
                stale.unlink()
        with draft.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(like or path, draft)
        move(draft, path)
    except OSError as error:
        raise Unwritable(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def holds(path: Path, data: bytes) -> bool:
    """Tell whether the file is there with exactly this content."""
    try:
        return path.stat().st_size == len(data) and path.read_bytes() == data
    except OSError:
        return False


def check_free(path: Path) -> None:
    """Refuse at once a file that Excel has open, where replacing it would wait for a moment."""
    try:
        if path.exists():
            path.open("r+b").close()
    except OSError as error:
        raise Unwritable(path, error) from error


def write_if_different(path: Path, data: bytes) -> None:
    """Leave an unchanged file alone: it may be open in a spreadsheet, or be synchronised."""
    if not holds(path, data):
        write_atomically(path, data)


def copies_of(path: Path) -> list[Path]:
    """Return the file's copies under the names that sync tools and file managers give, then it.

    Those names keep its stem and its suffix, and add to them: `review (conflicted copy).csv`,
    `review-PC.csv`, `Copie de review.csv`, `review.csv.sync-conflict-1`.
    """
    named = re.compile(rf"(?![.~])(?:.*[\W_])?{re.escape(path.stem)}(?:[\W_].*)?", re.IGNORECASE)
    # After the suffix, anything else is an editor's backup or a download under way.
    ending = re.compile(rf"{re.escape(path.suffix)}(?:.*confli.*| .*|-.*)?$", re.IGNORECASE)
    found = [
        other
        for other in (path.parent.iterdir() if path.parent.is_dir() else ())
        if named.fullmatch(other.name) and ending.search(other.name) and other.is_file()
    ]
    return sorted(found, key=lambda other: (other.name.lower() == path.name, other.name))


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        if blocking := next(filter(os.path.isfile, (folder, *folder.parents)), None):
            raise say.error("not_a_folder", file=blocking) from error
        raise Unwritable(folder, error) from error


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
