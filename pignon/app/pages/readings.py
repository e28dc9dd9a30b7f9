"""Confirming what was read, a dozen crops at a time. The routes belong to `scans.blueprint`."""

from pathlib import Path
from typing import NamedTuple

from flask import abort, redirect, render_template, request, url_for
from werkzeug.wrappers import Response

from pignon.answer_sheets.layout import PAPER
from pignon.app.texts import t, tell
from pignon.app.workspace import Exam
from pignon.jobs.scanning import answer_states
from pignon_grader.quantities.units import unit_named
from pignon_grader.record.record_file import load_record
from pignon_grader.scans import filing
from pignon_grader.scans.answers import readings_in_use
from pignon_grader.scans.store import load_scans

A_SCREEN = 12
LONGEST_ANSWER = 200
_TABS = ("waiting", "accepted", "confirmed")


class Item(NamedTuple):
    code: str
    label: str
    name: str
    text: str
    doubt: str
    page: str  # The id of the page that the crop comes from.
    down: float  # How far down that page it is, from 0 to 1.

    @property
    def key(self) -> str:
        return f"{self.code}-{self.label}"


def sorted_readings(folder: Path) -> dict[str, list[Item]]:
    """Question by question, for each tab; and the `frames` that wait, which Decide marks.

    In this order, an answer that only carries from a doubtful one is mostly accepted by itself
    before its turn comes.
    """
    lists: dict[str, list[Item]] = {tab: [] for tab in (*_TABS, "frames")}
    scans = load_scans(folder)
    if not (states := answer_states(folder, scans)):
        return lists
    record, readings = load_record(folder), readings_in_use(scans)
    names = {copy.code: copy.student.name for copy in record.copies}
    pages = {(page.code, label): page.id for page in scans.placed() for label in page.readings}
    for question in (question for each in record.exercises for question in each.questions):
        label = question.label
        for code, answers in states.items():
            if not (reading := readings[code].get(label)):
                continue
            text, doubt, waits = answers[label].text, "", answers[label].state == "to-confirm"
            if question.kind not in ("number", "choice", "multiple"):
                tab = "frames" if waits else ""
            elif label in scans.confirmed.get(code, {}):
                tab = "confirmed"
            elif waits:
                tab, doubt = "waiting", reading.doubt or ("" if reading.is_sure else "unsure")
            else:
                tab = "accepted" if reading.is_sure else ""  # Else typed over, or decided.
            if doubt == "unit" and text:
                text += f" {unit_named(question.unit).printed(record.lang)}"
            if tab:
                place = (pages[code, label], reading.regions[0][1] / PAPER[1])
                lists[tab].append(Item(code, label, names[code] or code, text, doubt, *place))
    return lists


def show(exam: Exam) -> str:
    lists, tab = sorted_readings(exam.folder), _tab()
    start = max(request.args.get("start", 0, type=int), 0)
    items = lists[tab][start : start + A_SCREEN]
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
        following=start + A_SCREEN if tab == "confirmed" and not again else start,
        previous=request.args.get("previous", ""),
        longest=LONGEST_ANSWER,
    )


def save(exam: Exam) -> Response:
    columns = [request.form.getlist(name) for name in ("page", "label", "shown", "text")]
    if len(set(map(len, columns))) > 1:
        abort(400)
    saved = []
    with filing.changing(exam.folder) as scans:
        pages = {page.id: page for page in scans.placed()}
        for page_id, label, shown, typed in zip(*columns, strict=True):
            page, text = pages.get(page_id), typed.strip()[:LONGEST_ANSWER]
            # Another tab may have replaced the page, or corrected the reading.
            if not page or not page.code or label not in page.readings or "?" in text:
                continue
            confirmed = scans.confirmed.setdefault(page.code, {})
            if text != shown or label not in confirmed:
                confirmed[label] = text
            saved.append(f"{page.code}-{label}")
    if left := len(columns[0]) - len(saved):
        tell(t("scans.not_confirmed", count=left), "warning")
    start = request.args.get("start", type=int) or None
    url = url_for("scans.confirm", exam=exam, tab=_tab(), start=start, previous=" ".join(saved))
    return redirect(url, 303)


def _tab() -> str:
    tab = request.args.get("tab", "waiting")
    return tab if tab in _TABS else abort(404)
