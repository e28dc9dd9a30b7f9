"""Confirming what was read on scans, a dozen crops at a time."""

from typing import NamedTuple

from flask import Blueprint, abort, redirect, render_template, request, url_for
from werkzeug.wrappers import Response

from pignon.answer_sheets.layout import PAPER
from pignon.app.texts import t, tell
from pignon.app.workspace import Exam
from pignon.jobs.desk import open_desk
from pignon.jobs.scanning import MAX_READING_LENGTH, Checked, answer_states, confirm_readings
from pignon_grader.grading.marking import Marking
from pignon_grader.quantities.units import unit_named
from pignon_grader.record.kinds import kind_of

blueprint = Blueprint("readings", __name__, url_prefix="/exams/<made:exam>/scans/confirm")

A_SCREEN = 12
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


def sorted_readings(marking: Marking) -> dict[str, list[Item]]:
    """Return each tab's readings by question, and the `frames` that wait, which Decide marks.

    In this order, an answer that only carries from a doubtful one is mostly accepted by itself
    before its turn comes.
    """
    lists: dict[str, list[Item]] = {tab: [] for tab in (*_TABS, "frames")}
    scans, record, states = marking.scans, marking.record, answer_states(marking)
    names = {copy.code: copy.student.name for copy in record.copies}
    for question in (question for each in record.exercises for question in each.questions):
        label = question.label
        for code, answers in states.items():
            if not (reading := scans.readings[code].get(label)):
                continue
            text, doubt, waits = answers[label].text, "", answers[label].state == "to-confirm"
            if not kind_of(question).is_read_from_scan:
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
                place = (scans.in_use[code][label].id, reading.regions[0][1] / PAPER[1])
                lists[tab].append(Item(code, label, names[code] or code, text, doubt, *place))
    return lists


@blueprint.get("")
def show(exam: Exam) -> str:
    lists, tab = sorted_readings(open_desk(exam.folder).marking()), _tab()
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
        longest=MAX_READING_LENGTH,
    )


@blueprint.post("")
def save(exam: Exam) -> Response:
    columns = [request.form.getlist(name) for name in ("page", "label", "shown", "text")]
    if len(set(map(len, columns))) > 1:
        abort(400)
    confirmed = confirm_readings(open_desk(exam.folder), map(Checked, *columns))
    saved = [f"{code}-{label}" for code, label in confirmed]
    if left := len(columns[0]) - len(saved):
        tell(t("scans.not_confirmed", count=left), "warning")
    start = request.args.get("start", type=int) or None
    url = url_for("readings.show", exam=exam, tab=_tab(), start=start, previous=" ".join(saved))
    return redirect(url, 303)


def _tab() -> str:
    tab = request.args.get("tab", "waiting")
    return tab if tab in _TABS else abort(404)
