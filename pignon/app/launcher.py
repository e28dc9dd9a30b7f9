"""Starts the app, or opens the one that already serves the folder."""

import hashlib
import html
import os
import sys
import time
import webbrowser
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import platformdirs
from filelock import FileLock, Timeout

from pignon.app.errors import as_refusal
from pignon.app.server import Server
from pignon_grader.resources import LANGUAGES, Lang

_STARTUP_SECONDS = 20


def usual_folder() -> Path:
    return platformdirs.user_documents_path() / "Pignon"


def launch(
    folder: Path, port: int | None, lang: Lang | None, on_address: Callable[[str], object]
) -> None:
    """Serve `folder` until the teacher quits. `on_address` gets the address that lets them in."""
    folder.mkdir(parents=True, exist_ok=True)
    name = hashlib.sha256(os.fsencode(folder.resolve())).hexdigest()[:16]
    note = _state_folder() / f"{name}.address"
    lock = FileLock(note.with_suffix(".lock"))  # the first launch's; freed if it is killed
    with ExitStack() as ending:
        with suppress(Timeout):
            ending.enter_context(lock.acquire(timeout=0))
            ending.callback(note.unlink, missing_ok=True)
            note.unlink(missing_ok=True)
        if not lock.is_locked and port is None and (address := _read_address(note)):
            on_address(address)
            return
        server = ending.enter_context(closing(Server(folder, port, lang)))
        if lock.is_locked:
            note.touch(0o600)
            note.write_text(server.address, encoding="utf-8")
        on_address(server.address)
        with suppress(KeyboardInterrupt):
            server.wait()


def _state_folder() -> Path:
    folder = platformdirs.user_state_path("pignon", appauthor=False)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def _read_address(note: Path) -> str:
    """Return the first launch's address. After a double click, it may still be starting."""
    deadline = time.monotonic() + _STARTUP_SECONDS
    while time.monotonic() < deadline:
        with suppress(OSError):
            if address := note.read_text(encoding="utf-8"):
                return address
        time.sleep(0.1)
    return ""


def main() -> None:
    """Run `pignon-app [FOLDER]`, which has no console: a failure is told in the browser."""
    if sys.stdout is None or sys.stderr is None:
        log = (_state_folder() / "app.log").open("w", encoding="utf-8", buffering=1)
        sys.stdout = sys.stderr = log
    try:
        launch(Path(sys.argv[1]) if sys.argv[1:] else usual_folder(), None, None, webbrowser.open)
    except Exception as error:
        refused = as_refusal(error)
        texts = [f'<p lang="{lang}">{html.escape(refused.text(lang))}' for lang in LANGUAGES]
        page = _state_folder() / "error.html"
        opening = '<!doctype html><meta charset="utf-8"><title>Pignon</title>'
        page.write_text(opening + "".join(texts), encoding="utf-8")
        webbrowser.open(page.as_uri())
        sys.exit(2)


if __name__ == "__main__":
    main()
