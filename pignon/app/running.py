"""The apps that this account is running: each is announced, so that it can be found and ended.

An app holds `NAME.lock` in the account's folder, which the system frees if it is killed, and says
where it listens in `NAME.address`. The first one on a folder is named after that folder.
"""

import hashlib
import http.client
import json
import os
import secrets
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

from filelock import FileLock, Timeout

from pignon.app.account import state_folder

JOB_SECONDS = 60
_ANSWER_SECONDS = 30  # for an app to start, to answer or to end

Ending = Literal["ended", "busy", "silent"]


def note_of(folder: Path, suffix: str) -> Path:
    with suppress(OSError):  # its drive may be out
        folder = folder.resolve()
    name = hashlib.sha256(os.fsencode(folder)).hexdigest()[:16]
    return state_folder() / f"{name}{suffix}"


class Presence:
    """This app's announcement."""

    def __init__(self) -> None:
        self._lock: FileLock | None = None
        self._address = ""

    def enter(self, folder: Path, joining: bool) -> str:
        """Take the folder's name. If `joining`, return instead the address of the app that has it.

        After a double click that app may still be starting, and after Quit still be ending.
        """
        path = note_of(folder, ".lock")
        for _ in _tries(_ANSWER_SECONDS if joining else 0):
            if self._take(path):
                return ""
            if joining and (address := _read(path.with_suffix(".address"))):
                return address
        self._take(path.with_stem(secrets.token_hex(8)))
        return ""

    def _take(self, path: Path) -> bool:
        lock = FileLock(path, timeout=0, thread_local=False)
        try:
            lock.acquire()
        except Timeout:
            return False
        self._lock = lock
        self.withdraw()  # what a killed app left
        return True

    def announce(self, address: str) -> None:
        assert self._lock
        self._address = address
        for suffix, text in ((".pid", str(os.getpid())), (".address", address)):
            note = Path(self._lock.lock_file).with_suffix(suffix)
            note.touch(0o600)
            note.write_text(text, encoding="utf-8")

    def withdraw(self) -> None:
        """Send no more launches here."""
        if self._lock:
            with suppress(OSError):
                Path(self._lock.lock_file).with_suffix(".address").unlink()
                Path(self._lock.lock_file).with_suffix(".pid").unlink()

    def move(self, folder: Path) -> None:
        self.close()
        self.enter(folder, joining=False)
        self.announce(self._address)

    def close(self) -> None:
        self.withdraw()
        if self._lock:
            self._lock.release()
            self._lock = None


def end_all(on_job: Callable[[str], object]) -> list[Ending]:
    """End each app, but cut no job short: `on_job` is told of one, which gets a while to finish."""
    locks = [path for path in sorted(state_folder().glob("*.lock")) if _is_held(path)]
    return [_end(path, on_job) for path in locks]


def _end(lock: Path, on_job: Callable[[str], object]) -> Ending:
    for _ in _tries(_ANSWER_SECONDS):
        if address := _read(lock.with_suffix(".address")):
            break
        if not _is_held(lock):
            return "ended"
    else:
        return "silent"
    with _watching(_read(lock.with_suffix(".pid"))) as has_exited:
        told: set[str] = set()
        for _ in _tries(JOB_SECONDS):
            if not (jobs := _ask_to_end(address)):
                break
            for job in set(jobs) - told:
                on_job(job)
                told.add(job)
        else:
            return "busy"
        has_ended = any(not _is_held(lock) and has_exited() for _ in _tries(_ANSWER_SECONDS))
    return "ended" if has_ended else "silent"


def _ask_to_end(address: str) -> list[str]:
    """Return the jobs that keep the app running. Only its lock tells whether it has ended."""
    with suppress(OSError, ValueError, http.client.HTTPException):
        status, body = _post(address, "/life/end")
        if status == 409:
            return list(json.loads(body)["jobs"])
        if status == 404:  # version 0.2.0 or earlier, whose Quit button asks first during a job
            if b'action="/quit" data-confirm' in body:
                return ["in an earlier version"]
            _post(address, "/quit")
    return []


def _post(address: str, path: str) -> tuple[int, bytes]:
    url = urlsplit(address)
    cookie = f"pignon-{url.port}={url.query.removeprefix('token=')}"
    with closing(http.client.HTTPConnection(url.netloc, timeout=_ANSWER_SECONDS)) as connection:
        connection.request("POST", path, b"", {"Cookie": cookie, "Origin": f"http://{url.netloc}"})
        response = connection.getresponse()
        return response.status, response.read()


@contextmanager
def _watching(process: str) -> Iterator[Callable[[], bool]]:
    """Give a test of whether the process is gone: until then, Windows holds its program's files."""
    if sys.platform == "win32":
        import _winapi

        try:
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, int(process))
        except (OSError, ValueError):
            pass
        else:
            try:
                yield lambda: _winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_OBJECT_0
            finally:
                _winapi.CloseHandle(handle)
            return
    yield lambda: True


def _is_held(lock: Path) -> bool:
    try:
        with FileLock(lock, timeout=0):
            return False
    except Timeout:
        return True


def _read(note: Path) -> str:
    try:
        return note.read_text(encoding="utf-8")
    except OSError:
        return ""


def _tries(seconds: float) -> Iterator[None]:
    """Yield at once, then five times a second."""
    deadline = time.monotonic() + seconds
    yield
    while time.monotonic() < deadline:
        time.sleep(0.2)
        yield
