"""The scanned pile: dropping files, the state of every page, and placing a page by hand."""

import io
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Literal

from flask import Blueprint, abort, redirect, render_template, request, send_file, url_for
from werkzeug.wrappers import Response

from pignon.app.pages import readings
from pignon.app.tasks import Outcome, Watching, start_task
from pignon.app.texts import refusal, say, t, tell
from pignon.app.uploads import accept_large, kept_uploads
from pignon.app.workspace import Exam
from pignon.jobs import scanning
from pignon.jobs.desk import open_desk
from pignon.scanning.crops import Crops
from pignon_grader.scans import Scans, picture_of

blueprint = Blueprint("scans", __name__, url_prefix="/exams/<made:exam>/scans")


def start_scan(exam: Exam, paths: list[Path], cleanup: Callable[[], None]) -> Response:
    def work(watching: Watching) -> Outcome:
        scanned = scanning.scan_exam(exam.folder, paths, **watching)
        placed = sum(page.status == "placed" for page in scanned.pages)
        return Outcome(
            [say("scans.read", count=len(scanned.pages), placed=placed)], scanned.warnings
        )

    then = url_for("scans.show", exam=exam)
    return start_task(exam, say("scans.reading"), work, then=then, cleanup=cleanup)


@blueprint.get("")
def show(exam: Exam) -> str:
    marking = open_desk(exam.folder).marking()
    record, scans = marking.record, marking.scans
    in_doubt = ("unknown", "duplicate", "other-exam")
    return render_template(
        "scans/show.html",
        exam=exam,
        pages=scans.pages,
        statuses=Counter(page.status for page in scans.pages),
        to_see=sorted(
            (page for page in scans.pages if page.status in in_doubt and not page.is_set_aside),
            key=lambda page: in_doubt.index(page.status),
        ),
        names={copy.code: copy.student.name or t("scans.unnamed") for copy in record.copies},
        missing=scans.missing_leaves(record),
        readings=readings.sorted_readings(marking),
    )


@blueprint.post("")
@accept_large
def upload(exam: Exam) -> Response:
    return start_scan(exam, *kept_uploads("files"))


@blueprint.post("/pages/<page_id>/place")
def place(exam: Exam, page_id: str) -> Response:
    if not (code := request.form.get("code")):
        raise refusal("scans.choose_first")
    page = scanning.place_page(open_desk(exam.folder), page_id, code)
    tell(t(f"scans.now_{page.status}", code=code), "ok" if page.status == "placed" else "warning")
    return _back(exam)


@blueprint.post("/pages/<page_id>/<any(use, undo, restore):action>")
def change(exam: Exam, page_id: str, action: Literal["use", "undo", "restore"]) -> Response:
    scanning.change_page(open_desk(exam.folder), page_id, action)
    return _back(exam)


@blueprint.post("/aside")
def set_aside(exam: Exam) -> Response:
    """Set aside the `pages`, whose ids are parted by spaces."""
    scanning.set_aside(open_desk(exam.folder), request.form.get("pages", "").split())
    return _back(exam)


@blueprint.get("/pages/<page_id>.jpg")
def picture(exam: Exam, page_id: str) -> Response:
    path = picture_of(exam.folder, _scans(exam).page(page_id))
    return _jpeg(path.read_bytes() if path.is_file() else None)


@blueprint.get("/crops/<code>/<label>.jpg")
def crop(exam: Exam, code: str, label: str) -> Response:
    return _jpeg(Crops(exam.folder, _scans(exam)).one(code, label))


@blueprint.get("/copies/<code>/<label>.jpg")
def whole_page(exam: Exam, code: str, label: str) -> Response:
    """Send the page on which this copy answers this question."""
    page = _scans(exam).page_of(code, label) or abort(404)
    return picture(exam, page.id)


def _scans(exam: Exam) -> Scans:
    return open_desk(exam.folder).marking().scans


def _jpeg(data: bytes | None) -> Response:
    return send_file(io.BytesIO(data or abort(404)), "image/jpeg")


def _back(exam: Exam) -> Response:
    return redirect(url_for("scans.show", exam=exam), 303)
