"""Sends files and pictures, which may hold anything, without letting them act as our pages."""

from io import BytesIO
from pathlib import Path

from flask import Response, abort, request, send_file

from pignon.app.exams import group_of, title_of
from pignon.app.workspace import Exam, workspace
from pignon.presentation.web_images import WebImage
from pignon_grader.storage.names import slug

_INERT = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_UNFRAMED = "frame-ancestors 'none'"  # a stricter policy would stop the browser's PDF viewer


def image_response(image: WebImage) -> Response:
    response = Response(image.data, mimetype=image.media_type)
    response.headers.update({"Content-Security-Policy": _INERT, "Cache-Control": "no-cache"})
    response.add_etag()
    response.make_conditional(request)
    return response


def pdf_response(pdf: bytes, name: str) -> Response:
    headers = {
        "Content-Security-Policy": _UNFRAMED,
        "Content-Disposition": f'inline; filename="{slug(name)}.pdf"',
    }
    return Response(pdf, mimetype="application/pdf", headers=headers)


def exam_file(exam: Exam, name: str) -> Path | None:
    """Return one of the files that stand directly in the exam's folder."""
    paths = (path for path in exam.folder.iterdir() if path.name == name)
    return next((path for path in paths if path.is_file() and workspace().holds(path)), None)


def file_response(exam: Exam, name: str, *, inline: bool = False) -> Response:
    # Read whole: on Windows, a file that is being sent cannot be replaced.
    content = (exam_file(exam, name) or abort(404)).read_bytes()
    return download_response(exam, name, content, inline=inline)


def download_response(exam: Exam, name: str, content: bytes, *, inline: bool = False) -> Response:
    """Send it under the exam's title and class, since a term's files meet in one folder."""
    words = [title_of(exam), *filter(None, [group_of(exam)])]
    saved_as = "-".join([*map(slug, words), name])
    response = send_file(BytesIO(content), as_attachment=not inline, download_name=saved_as)
    response.headers["Content-Security-Policy"] = _INERT if inline else _UNFRAMED
    return response
