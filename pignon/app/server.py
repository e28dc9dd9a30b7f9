"""Puts the app together, and serves it on loopback until the teacher quits."""

import logging
import pkgutil
import secrets
import socket
import sys
import threading
import time
from importlib import import_module
from pathlib import Path

from flask import Flask, Response, request
from waitress.server import create_server
from werkzeug.exceptions import HTTPException

from pignon.app import pages, previews, tasks, texts
from pignon.app.downloads import in_own_language
from pignon.app.errors import http_error, other_error
from pignon.app.exams import group_of, title_of
from pignon.app.life import Life
from pignon.app.safety import HOST, MAX_LARGE_REQUEST_BYTES, MAX_REQUEST_BYTES, YEAR, protect
from pignon.app.texts import refusal
from pignon.app.workspace import ExamConverter, MadeExamConverter, Workspace, resolved, workspace
from pignon_grader.resources import Lang, data_folder
from pignon_grader.storage.files import MEGABYTE
from pignon_grader.wording.messages import number_in

# Python reads these from the Windows registry, where other programs leave wrong ones.
_STATIC_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
USUAL_PORT = 8745  # the same each time, so that a tab left open works again after a restart


def create_app(folder: Path, token: str, port: int, lang: Lang | None = None) -> Flask:
    """Return the app. Without `lang`, it speaks the language last chosen, and French at first."""
    templates = data_folder("templates") / "app"
    static = templates / "static"
    # The browser keeps scripts and styles, whose address changes with any of them.
    version = max(path.stat().st_mtime_ns for path in static.iterdir())
    app = Flask(__name__, f"/static/{version:x}", static, template_folder=templates)
    app.config["LANGUAGE"] = lang
    app.extensions.update(
        workspace=Workspace(resolved(folder)),
        notices=texts.Notices(),
        tasks=tasks.Tasks(),
        life=Life(),
        quitting=threading.Event(),
    )
    app.url_map.converters.update(exam=ExamConverter, made=MadeExamConverter)
    protect(app, token, port)
    app.register_error_handler(HTTPException, http_error)
    app.register_error_handler(Exception, other_error)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(
        t=texts.t,
        language=texts.language,
        notices=texts.notices,
        tasks=tasks.tasks,
        workspace=workspace,
        title_of=title_of,
        in_own_language=in_own_language,
        group_of=group_of,
        upload_limits={False: MAX_REQUEST_BYTES, True: MAX_LARGE_REQUEST_BYTES},
    )
    app.jinja_env.filters.update(
        worded=texts.shown,
        sentence=texts.sentence,
        number=lambda value: number_in(value, texts.language()),
    )
    app.register_blueprint(previews.blueprint)
    app.register_blueprint(tasks.blueprint)
    for module in pkgutil.iter_modules(pages.__path__):
        app.register_blueprint(import_module(f"{pages.__name__}.{module.name}").blueprint)

    @app.after_request
    def finish(response: Response) -> Response:
        if request.endpoint == "static" and response.status_code == 200:
            usual = response.mimetype or ""
            response.mimetype = _STATIC_TYPES.get(Path(request.path).suffix, usual)
            response.headers["Cache-Control"] = f"max-age={YEAR}"
        if lang and "token" in request.args:
            texts.keep_language(response, lang)
        return response

    return app


class Server:
    def __init__(self, folder: Path, port: int | None = None, lang: Lang | None = None) -> None:
        """Start serving. `port` 0 takes a free one; None takes the usual one, if it is free."""
        listener = _listener(port)
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        self.app = create_app(folder, token, port, lang)
        self.url = f"http://{HOST}:{port}"
        self.address = f"{self.url}/?token={token}"
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page of pictures is no load
        self._waitress = create_server(
            self.app,
            sockets=[listener],
            threads=8,
            # A little over the app's own bound, which answers in the teacher's language.
            max_request_body_size=MAX_LARGE_REQUEST_BYTES + 20 * MEGABYTE,
        )
        threading.Thread(target=self._waitress.run, daemon=True).start()

    def wait(self, ends_unused: bool = False) -> None:
        """Wait until the teacher quits. Windows delivers Ctrl+C only between two waits."""
        parts, now = self.app.extensions, time.monotonic()
        while not parts["quitting"].wait(0.5):
            before, now = now, time.monotonic()
            has_job = bool(parts["tasks"].running())
            if ends_unused and parts["life"].is_unused_after(now - before, has_job):
                parts["quitting"].set()

    def close(self) -> None:
        """Stop the long jobs, and finish answering the requests that have started."""
        self.app.extensions["tasks"].stop_all()
        self._waitress.task_dispatcher.shutdown(cancel_pending=False)
        self._waitress.trigger.pull_trigger(self._waitress.close)


def _listener(port: int | None) -> socket.socket:
    """Return a bound socket. waitress's own would let another program share it on Windows."""
    listener = socket.socket()
    if sys.platform == "win32":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:  # elsewhere this only allows a prompt restart
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        listener.close()
        if port is None:
            return _listener(0)
        raise refusal("common.port_taken", port=port) from error
    return listener
