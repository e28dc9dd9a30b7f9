"""An exam's history, from which any act can be taken back, and the ways out of its matters."""

from datetime import datetime

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app.errors import back
from pignon.app.texts import t, tell, warn_of
from pignon.app.workspace import Exam
from pignon_grader.grading.acts import History

blueprint = Blueprint("history", __name__, url_prefix="/exams/<made:exam>/history")

_PAGE_LENGTH = 50


@blueprint.get("")
def show(exam: Exam) -> str:
    marking, code = exam.desk.marking(), request.args.get("code", "")
    history, start = History(marking.journal, marking.printed), request.args.get("start", 0, int)
    entries = history.entries(code)[max(start, 0) :]
    acts = map(history.act, entries[:_PAGE_LENGTH])
    return render_template(
        "history.html",
        exam=exam,
        acts=[(act, datetime.fromisoformat(act.time) if act.time else None) for act in acts],
        code=code,
        copies=marking.printed.copies,
        older=len(entries) - _PAGE_LENGTH,
        following=start + _PAGE_LENGTH,
    )


@blueprint.post("")
def take_back(exam: Exam) -> ResponseReturnValue:
    warn_of(exam.desk.take_back(request.form["act"]))
    tell(t("history.taken_back"))
    return back(url_for(".show", exam=exam))


@blueprint.post("/settle")
def settle(exam: Exam) -> ResponseReturnValue:
    way = ":".join([request.form["way"], *request.form.getlist("student")])
    warn_of(exam.desk.settle(request.form["matter"], way))
    tell(t("history.settled"))
    return back(url_for(".show", exam=exam))
