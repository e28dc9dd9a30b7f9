"""Lets one thread of one process at a time change a folder.

The system holds the lock, so it ends with a killed process. Nothing is written in the folder, which
may be read-only or synchronised with other machines.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from zlib import crc32

_SECONDS_BETWEEN_TRIES = 0.02

_held: set[tuple[int, str]] = set()  # each thread with each folder that it has locked


@contextmanager
def locked(folder: Path, waiting: Callable[[], None] | None = None) -> Iterator[None]:
    """Re-entrant. `waiting` is called between tries, and may raise to give up.

    A folder that does not exist has nothing to guard, and is not locked.
    """
    name = os.path.normcase(folder.resolve())
    holder = (threading.get_ident(), name)
    if holder in _held or not folder.is_dir():
        yield
        return
    with ExitStack() as releases:
        while not _try_lock(name, releases):
            if waiting:
                waiting()
            time.sleep(_SECONDS_BETWEEN_TRIES)
        _held.add(holder)
        releases.callback(_held.remove, holder)
        yield


def _try_lock(folder: str, releases: ExitStack) -> bool:
    try:
        return _try_folder_lock(folder, releases)
    except OSError:  # Windows, and some network drives, cannot lock a folder
        return _try_file_lock(folder, releases)


def _try_folder_lock(folder: str, releases: ExitStack) -> bool:
    """Preferred: it holds between accounts too, and filelock takes long to import."""
    if sys.platform == "win32":
        raise OSError
    import fcntl

    with ExitStack() as attempt:
        descriptor = os.open(folder, os.O_RDONLY)
        attempt.callback(os.close, descriptor)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        releases.push(attempt.pop_all())
    return True


def _try_file_lock(folder: str, releases: ExitStack) -> bool:
    import tempfile

    from filelock import FileLock, Timeout

    path = Path(tempfile.gettempdir(), f"pignon-{crc32(os.fsencode(folder)):08x}.lock")
    try:
        releases.enter_context(FileLock(path, timeout=0))
    except Timeout:
        return False
    return True
