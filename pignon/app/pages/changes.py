"""Changes for the whole class, after the exam: a question's worth or tolerance, and the rules."""

from typing import Any

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from pignon.app import papers
from pignon.app.errors import back
from pignon.app.forms import read_number, read_rule, read_tolerance, tolerance_text
from pignon.app.texts import t, tell, warn_of
from pignon.app.workspace import Exam
from pignon.jobs.desk import Desk, open_desk
from pignon_grader.record import Rules

blueprint = Blueprint("changes", __name__, url_prefix="/exams/<made:exam>/changes")


def _change(desk: Desk, **changes: Any) -> ResponseReturnValue:
    """Apply it, and tell how the marks have moved."""
    before = desk.marking()
    marks, mean = [student.mark for student in before.students], papers.mean_of(before)
    warn_of(desk.change(**changes))
    after = desk.marking()
    moved = sum(old != new.mark for old, new in zip(marks, after.students, strict=False))
    if moved and mean is not None:
        tell(t("decide.moved", count=moved, before=mean, after=papers.mean_of(after)))
    else:
        tell(t("decide.unmoved"))
    return back()


@blueprint.post("/<label>")
def change_question(exam: Exam, label: str) -> ResponseReturnValue:
    desk, form = open_desk(exam.folder), request.form
    question = papers.asked_as(desk.marking().record, label).question
    match form["action"]:
        case "void":
            return _change(desk, void=[label])
        case "unvoid":
            return _change(desk, undo=[f"void:{label}"])
        case "reset":
            return _change(desk, undo=[label])
    # Only what was edited: the usual tolerance, once written, would lose its allowances.
    points, tolerance = read_number(form["points"], 0, 1000), form.get("tolerance", "").strip()
    is_new = tolerance not in ("", tolerance_text(question.tolerance))
    return _change(
        desk,
        points={label: points} if points != question.points else {},
        tolerance={label: read_tolerance(tolerance)} if is_new else {},
    )


@blueprint.post("")
def change_rules(exam: Exam) -> ResponseReturnValue:
    desk = open_desk(exam.folder)
    rules = {name: read_rule(name, request.form.get(name, "")) for name in Rules.__struct_fields__}
    current = desk.marking().record.rules
    return _change(
        desk, rules={n: value for n, value in rules.items() if value != getattr(current, n)}
    )
