"""Step 3: what to print, or to put in an LMS."""

import datetime
import io
import re
import zipfile
from typing import Any

from flask import Blueprint, Response, abort, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from pignon.app.downloads import exam_file, file_response, pdf_response
from pignon.app.exams import outline, title_of
from pignon.app.pages import results
from pignon.app.tasks import Outcome, Watching, start_task
from pignon.app.texts import refusal, say
from pignon.app.workspace import Exam, slug
from pignon.jobs.exporting import Target, export_exam, make_page
from pignon.jobs.printing import print_exam
from pignon.reports import REPORT_NAMES
from pignon.typesetting.previews import copy_pdf

blueprint = Blueprint("handout", __name__, url_prefix="/exams/<made:exam>")

_EXPORTS: dict[str, tuple[Target, str]] = {
    "quiz": ("moodle", "quiz.mbz"),
    "scorm": ("scorm", "homework.zip"),
    "bank": ("moodle", "moodle.xml"),
    "qti": ("qti", "qti.zip"),
}
_SOME_KEYS = re.compile(r"keys(-[A-Z]\d[A-Z].*)\.pdf")


def _to_print(names: set[str], ending: str = "") -> str:
    both = f"sheets-with-answer-sheets{ending}.pdf"
    return both if both in names else f"sheets{ending}.pdf"


@blueprint.get("/handout")
def show(exam: Exam) -> str:
    names = {path.name for path in exam.folder.iterdir() if path.is_file()}
    students = {copy.code: copy.student.name or copy.code for copy in outline(exam).copies}
    extras = []  # copies that were printed apart, such as a late student's
    for name in sorted(names):
        if (found := _SOME_KEYS.fullmatch(name)) and _to_print(names, found[1]) in names:
            words = found[1].split("-")
            who = ", ".join(students[word] for word in words if word in students)
            extras.append((f"{who}…" if "more" in words else who, _to_print(names, found[1]), name))
    return render_template(
        "handout.html",
        exam=exam,
        names=names,
        to_print=_to_print(names),
        is_outdated=not exam.desk.is_printed(),
        copies=len(students),
        extras=sorted(extras),
    )


@blueprint.get("/files/<name>")
def download(exam: Exam, name: str) -> Response:
    return results.report(exam, name) if name in REPORT_NAMES else file_response(exam, name)


@blueprint.get("/latex.zip")
def sources(exam: Exam) -> Response:
    """Send the `.tex` files, with the images that they need."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in [*exam.folder.glob("*.tex"), *exam.folder.glob("image-*")]:
            if exam_file(exam, path.name):
                archive.write(path, path.name)
    content.seek(0)
    return send_file(content, as_attachment=True, download_name=f"{slug(title_of(exam))}-latex.zip")


@blueprint.get("/copies/<code>/<any(sheet, key):document>.pdf")
def one_copy(exam: Exam, code: str, document: str) -> Response:
    record = exam.desk.printed
    copy = next((copy for copy in record.copies if copy.code == code), None) or abort(404)
    pdf = copy_pdf(record, copy, "key" if document == "key" else "sheet")
    return pdf_response(pdf, f"{copy.student.name} {code} {document}")


@blueprint.post("/print")
def typeset(exam: Exam) -> ResponseReturnValue:
    answer_sheets = True if "answer_sheets" in request.form else None

    def work(watching: Watching) -> Outcome:
        printed = print_exam(exam.folder, answer_sheets=answer_sheets, **watching)
        return Outcome([say("handout.printed")], printed.warnings)

    return start_task(exam, say("handout.printing"), work, then=url_for(".show", exam=exam))


def _time(field: str) -> datetime.datetime | None:
    text = request.form.get(field, "")
    try:
        return datetime.datetime.fromisoformat(text) if text else None
    except ValueError:
        raise refusal("handout.bad_time", text=text) from None


@blueprint.post("/export")
def export(exam: Exam) -> ResponseReturnValue:
    kind = request.form["kind"]
    options: dict[str, Any] = {"free_text": "free_text" in request.form and kind != "scorm"}
    if kind == "quiz":
        options |= {"opens": _time("opens"), "closes": _time("closes")}
    if kind != "page" and kind not in _EXPORTS:
        abort(400)

    def work(watching: Watching) -> Outcome:
        if kind == "page":
            page = make_page(exam.folder, out=exam.folder / "homework.html", **watching)
            return Outcome([say("handout.next_page")], page.warnings, [page.file.name])
        target, name = _EXPORTS[kind]
        done = export_exam(exam.folder, target, out=exam.folder / name, **options, **watching)
        return Outcome(done.notes, done.warnings, [name])

    return start_task(exam, say("handout.exporting"), work, then=url_for(".show", exam=exam))
