"""An exam's matters to settle, each beside its evidence."""

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from pignon.answer_sheets.layout import PAPER
from pignon.app.errors import back
from pignon.app.texts import t, tell
from pignon.app.workspace import Exam
from pignon_grader.grading.marking import Marking
from pignon_grader.journal.facts import Rectangle
from pignon_grader.wording.messages import InputError

blueprint = Blueprint("matters", __name__, url_prefix="/exams/<made:exam>/matters")


@blueprint.get("")
def show(exam: Exam) -> str:
    return render_template("matters.html", exam=exam, marking=exam.desk.marking())


@blueprint.post("/outdated")
def drop_outdated(exam: Exam) -> ResponseReturnValue:
    exam.desk.drop_outdated_decisions()
    tell(t("matters.dropped"))
    return back(url_for(".show", exam=exam))


@blueprint.app_template_global()
def marking_of(exam: Exam) -> Marking | None:
    """Return None for a draft, or if the exam cannot be marked, which its marking pages explain."""
    try:
        return exam.desk.marking() if exam.is_made else None
    except InputError:
        return None


@blueprint.app_template_filter()
def on_page(region: Rectangle) -> str:
    """Return the style that lays a box over a page's picture."""
    pairs = zip(("left", "top", "width", "height"), region, 2 * PAPER, strict=True)
    return ";".join(f"{name}:{length / whole:.2%}" for name, length, whole in pairs)
