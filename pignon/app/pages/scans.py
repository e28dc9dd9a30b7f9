"""The scanned pile: the state of every page, placing one by hand, and confirming what was read."""

import io
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Literal

from flask import Blueprint, abort, redirect, render_template, request, send_file, url_for
from werkzeug.wrappers import Response

from pignon.app.tasks import Outcome, Watching, start_task
from pignon.app.texts import refusal, say, t, tell
from pignon.app.uploads import kept_uploads
from pignon.app.workspace import Exam
from pignon.jobs import scanning
from pignon.scanning.crops import Crops
from pignon_grader.scans import picture_of

blueprint = Blueprint("scans", __name__, url_prefix="/exams/<made:exam>/scans")
_A_SCREEN = 12
_TABS = ("waiting", "accepted", "confirmed")


def start_scan(exam: Exam, paths: list[Path], cleanup: Callable[[], None]) -> Response:
    def work(watching: Watching) -> Outcome:
        scanned = scanning.scan_exam(exam.folder, paths, **watching)
        placed = sum(page.status == "placed" for page in scanned.pages)
        told = say("scans.read", count=len(scanned.pages), placed=placed)
        return Outcome([told], scanned.warnings)

    then = url_for("scans.show", exam=exam)
    return start_task(exam, say("scans.reading"), work, then=then, cleanup=cleanup)


@blueprint.get("")
def show(exam: Exam) -> str:
    marking = exam.desk.marking()
    record, scans = marking.record, marking.scans
    in_doubt = ("unknown", "duplicate", "other-exam")
    kept = [page for page in scans.pages if not page.is_set_aside]
    return render_template(
        "scans/show.html",
        exam=exam,
        pages=scans.pages,
        statuses=Counter(page.status for page in scans.pages),
        to_see=[page for status in in_doubt for page in kept if page.status == status],
        names={copy.code: copy.student.name or t("scans.unnamed") for copy in record.copies},
        missing=scans.missing_leaves(record),
        readings=scanning.readings_by_state(marking),
    )


@blueprint.post("")
def upload(exam: Exam) -> Response:
    return start_scan(exam, *kept_uploads())


@blueprint.post("/pages/<page_id>/place")
def place(exam: Exam, page_id: str) -> Response:
    if not (code := request.form.get("code")):
        raise refusal("scans.choose_first")
    page = scanning.place_page(exam.desk, page_id, code)
    tell(t(f"scans.now_{page.status}", code=code), "ok" if page.status == "placed" else "warning")
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/pages/<page_id>/<any(use, undo, restore):action>")
def change(exam: Exam, page_id: str, action: Literal["use", "undo", "restore"]) -> Response:
    scanning.change_page(exam.desk, page_id, action)
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/aside")
def set_aside(exam: Exam) -> Response:
    """Set aside the `pages`, whose ids are parted by spaces."""
    scanning.set_aside(exam.desk, request.form.get("pages", "").split())
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.get("/pages/<page_id>.jpg")
def picture(exam: Exam, page_id: str) -> Response:
    path = picture_of(exam.folder, exam.desk.marking().scans.page(page_id))
    return _jpeg(path.read_bytes() if path.is_file() else None)


@blueprint.get("/crops/<code>/<label>.jpg")
def crop(exam: Exam, code: str, label: str) -> Response:
    return _jpeg(Crops(exam.folder, exam.desk.marking().scans).one(code, label))


@blueprint.get("/copies/<code>/<label>.jpg")
def whole_page(exam: Exam, code: str, label: str) -> Response:
    """Send the page on which this copy answers this question."""
    page = exam.desk.marking().scans.page_of(code, label) or abort(404)
    return picture(exam, page.id)


def _jpeg(data: bytes | None) -> Response:
    return send_file(io.BytesIO(data or abort(404)), "image/jpeg")


@blueprint.get("/confirm")
def readings(exam: Exam) -> str:
    lists, tab = scanning.readings_by_state(exam.desk.marking()), _tab()
    start = max(request.args.get("start", 0, type=int), 0)
    items = lists[tab][start : start + _A_SCREEN]
    if again := request.args.get("again", "").split():
        items = [item for item in lists["confirmed"] if item.key in again]
    return render_template(
        "scans/confirm.html",
        exam=exam,
        tab=tab,
        tabs=_TABS,
        lists=lists,
        items=items,
        # Only this tab keeps its readings once they are accepted.
        following=start + _A_SCREEN if tab == "confirmed" and not again else start,
        previous=request.args.get("previous", ""),
        longest=scanning.MAX_READING_LENGTH,
    )


@blueprint.post("/confirm")
def confirm(exam: Exam) -> Response:
    columns = [request.form.getlist(name) for name in ("page", "label", "shown", "text")]
    if len(set(map(len, columns))) > 1:
        abort(400)
    confirmed = scanning.confirm_readings(exam.desk, map(scanning.Checked, *columns))
    saved = [f"{code}-{label}" for code, label in confirmed]
    if left := len(columns[0]) - len(saved):
        tell(t("scans.not_confirmed", count=left), "warning")
    start = request.args.get("start", type=int) or None
    url = url_for("scans.readings", exam=exam, tab=_tab(), start=start, previous=" ".join(saved))
    return redirect(url, 303)


def _tab() -> str:
    tab = request.args.get("tab", "waiting")
    return tab if tab in _TABS else abort(404)
