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
from pignon.app.workspace import Exam
from pignon.exams.corrected_keys import with_corrected_keys
from pignon.jobs import Watch
from pignon.jobs.exporting import Target, export_exam, make_page
from pignon.jobs.key_files import KEYS_NAME, KeyFiles
from pignon.jobs.printing import print_exam
from pignon.reports import REPORT_NAMES
from pignon.typesetting.previews import copy_pdf
from pignon_grader.storage.locks import locked
from pignon_grader.storage.names import slug
from pignon_grader.wording.messages import InputError

blueprint = Blueprint("handout", __name__, url_prefix="/exams/<made:exam>")

_EXPORTS: dict[str, tuple[Target, str]] = {
    "quiz": ("moodle", "quiz.mbz"),
    "scorm": ("scorm", "homework.zip"),
    "bank": ("moodle", "moodle.xml"),
    "qti": ("qti", "qti.zip"),
}
_SOME_SHEETS = re.compile(r"sheets(-[A-Z]\d[A-Z].*)\.pdf")


def _to_print(names: set[str], ending: str = "") -> str:
    both = f"sheets-with-answer-sheets{ending}.pdf"
    return both if both in names else f"sheets{ending}.pdf"


@blueprint.get("/handout")
def show(exam: Exam) -> str:
    names = {path.name for path in exam.folder.iterdir() if path.is_file()}
    students = {copy.code: copy.student.name or copy.code for copy in outline(exam).copies}
    extras = []  # copies that were printed apart, such as a late student's
    for name in sorted(names):
        if found := _SOME_SHEETS.fullmatch(name):
            words, keys = found[1].split("-"), f"keys{found[1]}.pdf"
            who = ", ".join(students[word] for word in words if word in students)
            files = _to_print(names, found[1]), keys if keys in names else KEYS_NAME
            extras.append((f"{who}…" if "more" in words else who, *files))
    return render_template(
        "handout.html",
        exam=exam,
        names=names,
        to_print=_to_print(names),
        is_outdated=not exam.desk.is_printed(),
        copies=len(students),
        extras=sorted(extras),
    )


def _refresh_keys(exam: Exam) -> None:
    """Typeset the keys again, if a correction was taken back or has come from another machine."""
    with locked(exam.folder):
        _, warnings = KeyFiles(exam.desk.printed, exam.folder).refresh("auto", Watch())
    if warnings:
        raise InputError(warnings[0])


@blueprint.get("/files/<name>")
def download(exam: Exam, name: str) -> Response:
    if name.startswith(("keys", "class-answers")):
        _refresh_keys(exam)
    return results.report(exam, name) if name in REPORT_NAMES else file_response(exam, name)


@blueprint.get("/latex.zip")
def sources(exam: Exam) -> Response:
    """Send the `.tex` files, with the images that they need."""
    _refresh_keys(exam)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in [*exam.folder.glob("*.tex"), *exam.folder.glob("image-*")]:
            if exam_file(exam, path.name):
                archive.write(path, path.name)
    content.seek(0)
    return send_file(content, as_attachment=True, download_name=f"{slug(title_of(exam))}-latex.zip")


@blueprint.get("/copies/<code>/<any(sheet, key):document>.pdf")
def one_copy(exam: Exam, code: str, document: str) -> Response:
    record = with_corrected_keys(exam.desk.printed, exam.folder)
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


@blueprint.post("/export/check")
def check_export(exam: Exam) -> ResponseReturnValue:
    """Ask before a file that shows the answers to the printed sheets."""
    if request.form["kind"] not in ("page", "scorm") or not any(exam.folder.glob("sheets*.pdf")):
        return export(exam)
    fields = {name: request.form[name] for name in ("kind", "counted") if name in request.form}
    return render_template("giving_away.html", exam=exam, fields=fields)


@blueprint.post("/export")
def export(exam: Exam) -> ResponseReturnValue:
    kind = request.form["kind"]
    options: dict[str, Any] = {"free_text": "free_text" in request.form and kind != "scorm"}
    if kind == "quiz":
        options |= {"opens": _time("opens"), "closes": _time("closes")}
    counted = "counted" in request.form and kind in ("page", "scorm")
    if kind not in ("page", "practice", *_EXPORTS):
        abort(400)

    def work(watching: Watching) -> Outcome:
        if kind == "practice":
            page = make_page(exam.folder, practice=True, **watching)
            return Outcome([say("handout.next_practice")], page.warnings, [page.file.name])
        if kind == "page":
            file = exam.folder / "homework.html"
            page = make_page(exam.folder, out=file, counted=counted, **watching)
            return Outcome([say("handout.next_page")], page.warnings, [page.file.name])
        target, name = _EXPORTS[kind]
        done = export_exam(
            exam.folder, target, out=exam.folder / name, counted=counted, **options, **watching
        )
        return Outcome(done.notes, done.warnings, [name])

    return start_task(exam, say("handout.exporting"), work, then=url_for(".show", exam=exam))
