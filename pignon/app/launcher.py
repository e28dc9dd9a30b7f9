"""Runs `pignon-app [FOLDER]`, which has no console: a failure to start is told in the browser.

Any library may be damaged, or blocked by Windows, so none is imported before the log is open.
"""

import faulthandler
import html
import logging
import os
import subprocess
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from pignon.app.account import LOG_NAME
from pignon.app.account import state_folder as _state_folder

_MOST_LOG_BYTES = 1_000_000
_PAGE = (
    '<!doctype html><meta charset="utf-8"><title>Pignon</title><body style="max-width: 44rem; '
    'margin: 3rem auto; font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere">'
)

_log = logging.getLogger("pignon")


def main() -> None:
    try:
        log = _open_log(_state_folder())
    except Exception:
        log = _open_log(Path(tempfile.mkdtemp(prefix="pignon-")))
    with closing(log), _watched(log.baseFilename) as end_watch:

        def open_browser(address: str) -> None:
            # Some browsers hold their caller until they close.
            threading.Thread(target=webbrowser.open, args=(address,)).start()
            end_watch()

        try:
            _log.info("starting with %s", sys.executable)
            from pignon.app.serving import serve_shortcut

            serve_shortcut(Path(sys.argv[1]) if sys.argv[1:] else None, open_browser)
        except Exception as error:
            _log.exception("could not start")
            _show_failure(error, Path(log.baseFilename))
            sys.exit(2)
        finally:
            _log.removeHandler(log)


@contextmanager
def _watched(log: str) -> Iterator[Callable[[], None]]:
    """Have another process watch this one start, since a damaged library may kill it outright."""
    watcher = None
    with suppress(OSError):
        watcher = subprocess.Popen(
            [sys.executable, "-P", "-c", "from pignon.app.launcher import watch; watch()", log],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

    def end_watch() -> None:
        if watcher and watcher.returncode is None:
            watcher.communicate(b"alive")

    try:
        yield end_watch
    finally:
        end_watch()


def watch() -> None:
    """Tell of a crash, if the process that started this one ends without a word."""
    if not os.read(0, 1):
        _show_failure(ImportError("crash"), Path(sys.argv[1]))


def _open_log(folder: Path) -> logging.FileHandler:
    """Add to the log, which an app that is already running may be writing."""
    path = folder / LOG_NAME
    with suppress(OSError):
        if path.stat().st_size > _MOST_LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
    log = logging.FileHandler(path, encoding="utf-8", errors="replace")
    log.setFormatter(logging.Formatter("%(asctime)s [%(process)d] %(message)s"))
    _log.addHandler(log)
    _log.setLevel(logging.INFO)
    if sys.stdout is None or sys.stderr is None:
        sys.stdout = sys.stderr = path.open("a", encoding="utf-8", errors="replace", buffering=1)
    if not faulthandler.is_enabled():
        faulthandler.enable(os.open(path, os.O_WRONLY | os.O_APPEND))
    return log


def _show_failure(error: Exception, log: Path) -> None:
    try:
        body = _explanation(error, log)
    except Exception:  # Pignon's own texts are among what is damaged
        body = f"<h1>Pignon</h1><p>{html.escape(repr(error))}<p>{html.escape(str(log))}"
    page = log.with_name("error.html")
    try:
        page.write_text(_PAGE + body, encoding="utf-8", errors="replace")
    except OSError:
        page = Path(tempfile.mkdtemp(prefix="pignon-"), page.name)
        page.write_text(_PAGE + body, encoding="utf-8", errors="replace")
    webbrowser.open(page.as_uri())


def _explanation(error: Exception, log: Path) -> str:
    from pignon.app.causes import cause_of, say
    from pignon_grader.resources import LANGUAGES

    cause = cause_of(error) or say.error("fault", error=f"{type(error).__name__}: {error}")
    return "<hr>".join(
        f'<section lang="{lang}"><h1>{say.text("failed", lang)}</h1>'
        f"<p>{html.escape(cause.text(lang))}"
        f'<p>{say.text("log_is", lang)} <a href="{log.as_uri()}">{html.escape(str(log))}</a>'
        "</section>"
        for lang in LANGUAGES
    )


if __name__ == "__main__":
    main()
