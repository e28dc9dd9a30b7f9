"""Lets one thread of one process at a time change a folder.

The system holds the lock, so it ends with a killed process, and it holds between accounts. Where a
folder itself cannot be locked, a file in it is, under a name that sync tools pass over.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

LOCK_NAME = "~$pignon.lock"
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
    """Lock the folder itself, which writes nothing and spares importing filelock."""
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
    from filelock import FileLock, Timeout

    try:
        releases.enter_context(FileLock(Path(folder, LOCK_NAME), timeout=0, mode=0o666))
    except Timeout:  # which is also how Windows refuses
        return not _is_writable(folder)
    except OSError:
        if _is_writable(folder):
            raise
    return True


def _is_writable(folder: str) -> bool:
    """A job can change nothing in a read-only folder, so it needs no turn there."""
    probe = Path(folder, f"{LOCK_NAME}-{os.getpid()}-{threading.get_ident()}")
    try:
        probe.touch()
    except OSError:
        return False
    with suppress(OSError):
        probe.unlink()
    return True
