"""The scanned pile: the state of every page, placing one by hand, and confirming what was read."""

import io
from collections import Counter
from collections.abc import Callable
from itertools import accumulate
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
_TABS = ("waiting", "accepted", "blank", "confirmed")


def start_scan(exam: Exam, paths: list[Path], cleanup: Callable[[], None]) -> Response:
    def work(watching: Watching) -> Outcome:
        return outcome_of(scanning.scan_exam(exam.folder, paths, **watching))

    then = url_for("scans.show", exam=exam)
    return start_task(exam, say("scans.reading"), work, then=then, cleanup=cleanup)


def outcome_of(scanned: scanning.Scanned) -> Outcome:
    """Count the pages by their state. It is only good news if none of them has anything wrong."""
    counts, total = Counter(page.status for page in scanned.pages), len(scanned.pages)
    if counts["other-exam"] and not (counts["placed"] or counts["duplicate"]):
        key = "scans.pile_of" if scanned.other_exams else "scans.wrong_pile"
        told = say(key, count=counts["other-exam"], exams=scanned.other_exams)
    elif counts["placed"] == total:
        told = say("scans.all_placed", count=total)
    else:
        parts = [
            say(f"scans.pages_{status}", count=count) for status, count in counts.most_common()
        ]
        told = say("scans.read", count=total, counts=parts)
    if counts["placed"] and not any(page.reason for page in scanned.pages):
        return Outcome([told], scanned.warnings)
    return Outcome(warnings=[told, *scanned.warnings])


@blueprint.get("")
def show(exam: Exam) -> str:
    marking = exam.desk.marking()
    record, scans = marking.record, marking.scans
    in_doubt = ("unknown", "duplicate", "other-exam")
    superseded = {page.id for page in scans.pages if scans.is_superseded(page)}
    in_matters = {page.id for m in marking.matters if m.kind == "two-sheets" for page in m.pages}
    kept = [
        p for p in scans.pages if not (p.is_set_aside or p.id in superseded or p.id in in_matters)
    ]
    owners = scanning.other_exams(exam.folder, scans.pages)
    names = {copy.code: copy.student.name for copy in record.copies}
    names |= {student.code: student.name for student in marking.students if student.code}
    return render_template(
        "scans/show.html",
        exam=exam,
        pages=scans.pages,
        statuses=Counter(page.status for page in scans.pages),
        to_see=[page for status in in_doubt for page in kept if page.status == status],
        superseded=superseded,
        reasons={page.id: scanning.reason_of(page, owners) for page in scans.pages},
        names={code: name or t("scans.unnamed") for code, name in names.items()},
        missing=scans.missing_leaves(record),
        readings=scanning.readings_by_state(marking),
        workings=len(marking.to_judge),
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
    crops = Crops(exam.folder, exam.desk.marking().scans)
    return _jpeg(crops.one(code, label, with_working="working" in request.args))


@blueprint.get("/copies/<code>/<label>.jpg")
def whole_page(exam: Exam, code: str, label: str) -> Response:
    """Send the page on which this copy answers this question."""
    page = exam.desk.marking().scans.page_of(code, label) or abort(404)
    return picture(exam, page.id)


def _jpeg(data: bytes | None) -> Response:
    return send_file(io.BytesIO(data or abort(404)), "image/jpeg")


@blueprint.get("/confirm")
def readings(exam: Exam) -> str | Response:
    marking = exam.desk.marking()
    lists, tab = scanning.readings_by_state(marking), _tab()
    if marking.to_judge and not (lists["waiting"] or request.args):
        return redirect(url_for("working.show", exam=exam), 303)
    start = max(request.args.get("start", 0, type=int), 0)
    items = lists[tab] if tab == "blank" else _screenful(lists[tab][start:])
    if again := request.args.get("again", "").split():
        items = [item for item in lists["confirmed"] if item.key in again]
    return render_template(
        "scans/confirm.html",
        exam=exam,
        tab=tab,
        tabs=_TABS,
        lists=lists,
        matters=len(marking.matters),
        workings=len(marking.to_judge),
        items=items,
        # Only this tab keeps its readings once they are accepted.
        following=start + len(items) if tab == "confirmed" and not again else start,
        previous=request.args.get("previous", ""),
        longest=scanning.MAX_READING_LENGTH,
    )


def _screenful(items: list[scanning.ShownReading]) -> list[scanning.ShownReading]:
    """Return as many as a screen holds. A wide crop takes a whole line, or two places."""
    places = accumulate(2 if item.is_wide else 1 for item in items[:_A_SCREEN])
    return items[: sum(taken <= _A_SCREEN for taken in places)]


@blueprint.post("/confirm")
def confirm(exam: Exam) -> Response:
    columns = [request.form.getlist(name) for name in ("page", "label", "shown", "text")]
    if len(set(map(len, columns))) > 1:
        abort(400)
    checked = list(map(scanning.Checked, *columns))
    start = request.args.get("start", type=int) or None
    if is_sweep := _tab() == "blank":  # They count as they are: only a correction is stored.
        start = next((at for at, each in enumerate(checked) if each.text.strip()), None)
        checked = [each for each in checked if each.text.strip()]
    saved = [f"{code}-{label}" for code, label in scanning.confirm_readings(exam.desk, checked)]
    if left := len(checked) - len(saved):
        tell(t("scans.not_confirmed", count=left), "warning")
    if is_sweep and saved:
        tell(t("scans.corrected", count=len(saved)))
    previous = None if is_sweep else " ".join(saved)
    url = url_for("scans.readings", exam=exam, tab=_tab(), start=start, previous=previous)
    return redirect(url, 303)


def _tab() -> str:
    tab = request.args.get("tab", "waiting")
    return tab if tab in _TABS else abort(404)
