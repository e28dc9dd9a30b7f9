"""The scanned pile: dropping files, the state of every page, and placing a page by hand."""

import io
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from flask import Blueprint, abort, redirect, render_template, request, send_file, url_for
from werkzeug.wrappers import Response

from pignon.app.pages import readings
from pignon.app.tasks import Outcome, Watching, start_task
from pignon.app.texts import refusal, say, t, tell
from pignon.app.uploads import accept_large, kept_uploads
from pignon.app.workspace import Exam
from pignon.jobs.scanning import place_page, scan_exam
from pignon.scanning.crops import Crops
from pignon_grader.record.record_file import load_record
from pignon_grader.scans import filing
from pignon_grader.scans.store import image_path, load_scans

blueprint = Blueprint("scans", __name__, url_prefix="/exams/<made:exam>/scans")
blueprint.add_url_rule("/confirm", "confirm", readings.show)
blueprint.add_url_rule("/confirm", "save", readings.save, methods=["POST"])


def to_confirm(folder: Path) -> int:
    return len(readings.sorted_readings(folder)["waiting"])


def start_scan(exam: Exam, paths: list[Path], cleanup: Callable[[], None]) -> Response:
    def work(watching: Watching) -> Outcome:
        scanned = scan_exam(exam.folder, paths, **watching)
        placed = sum(page.status == "placed" for page in scanned.pages)
        return Outcome(
            [say("scans.read", count=len(scanned.pages), placed=placed)], scanned.warnings
        )

    then = url_for("scans.show", exam=exam)
    return start_task(exam, say("scans.reading"), work, then=then, cleanup=cleanup)


@blueprint.get("")
def show(exam: Exam) -> str:
    record, scans = load_record(exam.folder), load_scans(exam.folder)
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
        missing=filing.missing_leaves(scans, record),
        readings=readings.sorted_readings(exam.folder),
    )


@blueprint.post("")
@accept_large
def upload(exam: Exam) -> Response:
    return start_scan(exam, *kept_uploads("files"))


@blueprint.post("/pages/<page_id>/place")
def place(exam: Exam, page_id: str) -> Response:
    if not (code := request.form.get("code")):
        raise refusal("scans.choose_first")
    page = place_page(exam.folder, page_id, code)
    tell(t(f"scans.now_{page.status}", code=code), "ok" if page.status == "placed" else "warning")
    return _back(exam)


@blueprint.post("/pages/<page_id>/<any(use, undo, restore):action>")
def change(exam: Exam, page_id: str, action: str) -> Response:
    with filing.changing(exam.folder) as scans:
        page = filing.page_with_id(scans, page_id)
        if action == "use":
            filing.use_instead(scans, page)
        elif action == "undo":
            filing.take_back(scans, page)
        else:
            page.is_set_aside = False
            if page.status == "blank":
                page.status = "unknown"
    return _back(exam)


@blueprint.post("/aside")
def set_aside(exam: Exam) -> Response:
    """`pages` holds ids, parted by spaces."""
    ids = request.form.get("pages", "").split()
    with filing.changing(exam.folder) as scans:
        for page in scans.pages:
            if page.id in ids and page.status != "placed":
                page.is_set_aside = True
    return _back(exam)


@blueprint.get("/pages/<page_id>.jpg")
def picture(exam: Exam, page_id: str) -> Response:
    path = image_path(exam.folder, filing.page_with_id(load_scans(exam.folder), page_id))
    return _jpeg(path.read_bytes() if path.is_file() else None)


@blueprint.get("/crops/<code>/<label>.jpg")
def crop(exam: Exam, code: str, label: str) -> Response:
    return _jpeg(Crops(exam.folder).one(code, label))


@blueprint.get("/copies/<code>/<label>.jpg")
def whole_page(exam: Exam, code: str, label: str) -> Response:
    """The page on which this copy answers this question."""
    page = Crops(exam.folder).page_of(code, label) or abort(404)
    return picture(exam, page.id)


def _jpeg(data: bytes | None) -> Response:
    return send_file(io.BytesIO(data or abort(404)), "image/jpeg")


def _back(exam: Exam) -> Response:
    return redirect(url_for("scans.show", exam=exam), 303)
