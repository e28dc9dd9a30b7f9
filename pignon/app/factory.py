"""Puts the app together."""

import pkgutil
import threading
from importlib import import_module
from pathlib import Path

from flask import Flask, Response, request

from pignon.app import pages, texts
from pignon.app.errors import handle_errors
from pignon.app.previews import Pictures
from pignon.app.records import group_of, title_of
from pignon.app.safety import MAX_LARGE_REQUEST_BYTES, MAX_REQUEST_BYTES, YEAR, protect
from pignon.app.tasks import Tasks, tasks
from pignon.app.workspace import ExamConverter, MadeExamConverter, Workspace
from pignon_grader.resources import Lang, data_folder
from pignon_grader.wording.messages import number_in

# Python reads these from the Windows registry, where other programs leave wrong ones.
_STATIC_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def create_app(folder: Path, token: str, port: int, lang: Lang | None = None) -> Flask:
    """Without `lang`, the app speaks the language last chosen in it, and French at first."""
    templates = data_folder("templates") / "app"
    static = templates / "static"
    # The browser keeps scripts and styles, whose address changes with any of them.
    version = max(path.stat().st_mtime_ns for path in static.iterdir())
    app = Flask(__name__, f"/static/{version:x}", static, template_folder=templates)
    app.config["LANGUAGE"] = lang
    app.extensions.update(
        workspace=Workspace(folder.resolve()),
        notices=texts.Notices(),
        tasks=Tasks(),
        pictures=Pictures(),
        quitting=threading.Event(),
    )
    app.url_map.converters.update(exam=ExamConverter, made=MadeExamConverter)
    protect(app, token, port)
    handle_errors(app)
    _prepare_templates(app)
    for module in pkgutil.iter_modules(pages.__path__):
        page = import_module(f"{pages.__name__}.{module.name}")
        if hasattr(page, "blueprint"):
            app.register_blueprint(page.blueprint)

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


def _prepare_templates(app: Flask) -> None:
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(
        t=texts.t,
        language=texts.language,
        notices=texts.notices,
        tasks=tasks,
        title_of=title_of,
        group_of=group_of,
        upload_limits={False: MAX_REQUEST_BYTES, True: MAX_LARGE_REQUEST_BYTES},
    )
    app.jinja_env.filters.update(
        worded=texts.shown,
        sentence=texts.sentence,
        number=lambda value: number_in(value, texts.language()),
    )
