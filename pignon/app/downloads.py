"""Sends files and pictures, which may hold anything, without letting them act as our pages."""

import re
from io import BytesIO
from pathlib import Path

from flask import Response, abort, request, send_file

from pignon.app.exams import draft_of, group_of, title_of
from pignon.app.workspace import Exam, workspace
from pignon.presentation.web_images import WebImage
from pignon_grader.storage.names import slug
from pignon_grader.wording.messages import Topic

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


def in_own_language(exam: Exam, name: str) -> str:
    """Return the name of one of the exam's files, as it is downloaded."""
    lang = exam.desk.printed.lang if exam.is_made else draft_of(exam).lang
    words = Topic("file_names").patterns(lang)
    stems = [stem for stem in words if re.match(rf"{stem}[.-]", name)]
    stem = max(stems, key=len, default="")
    return words.get(stem, "") + name.removeprefix(stem)


def download_response(exam: Exam, name: str, content: bytes, *, inline: bool = False) -> Response:
    """Send it under the exam's title and class, since a term's files meet in one folder."""
    words = [title_of(exam), *filter(None, [group_of(exam)])]
    saved_as = "-".join([*map(slug, words), in_own_language(exam, name)])
    response = send_file(BytesIO(content), as_attachment=not inline, download_name=saved_as)
    response.headers["Content-Security-Policy"] = _INERT if inline else _UNFRAMED
    return response
