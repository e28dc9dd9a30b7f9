"""Sends an exercise or a blank exam to a colleague as one file, and opens such a file."""

import tempfile
from io import BytesIO
from pathlib import Path

from flask import Blueprint, Response, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue

from pignon.app import shelf
from pignon.app.texts import language, t, tell, warn_of
from pignon.app.uploads import uploaded
from pignon.app.workspace import Exam, workspace
from pignon.jobs.sharing import receive, share

blueprint = Blueprint("sharing", __name__)


def _download(source: Path) -> Response:
    with tempfile.TemporaryDirectory() as folder:
        shared = share(source, out=folder)
        content = BytesIO(shared.file.read_bytes())
    warn_of(shared.warnings)
    return send_file(content, "application/zip", as_attachment=True, download_name=shared.file.name)


@blueprint.get("/share/<path:key>")
def exercise(key: str) -> Response:
    return _download(shelf.find(key, language()).path)


@blueprint.get("/exams/<exam:exam>/share")
def exam(exam: Exam) -> Response:
    return _download(exam.folder)


@blueprint.post("/receive")
def take() -> ResponseReturnValue:
    for_exam, sent = request.args.get("exam"), request.files.get("file")
    if sent and (sent.filename or "").lower().endswith(".toml"):  # an exercise with no image
        return redirect(url_for("catalogue.take", exam=for_exam), 307)
    with uploaded() as path:
        received = receive(path, out=workspace().root)
    tell(t(f"sharing.{received.kind}_received", title=received.title))
    warn_of(received.warnings)
    if received.kind == "exam":
        return redirect(url_for("compose.show", exam=received.file.parent.name), 303)
    key = received.file.relative_to(workspace().root).as_posix()
    return redirect(url_for("catalogue.exercise", key=key, exam=for_exam), 303)
