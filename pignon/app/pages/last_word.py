"""One student's mark, on which the teacher has the last word."""

from flask import Blueprint, abort, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from pignon.app import papers
from pignon.app.forms import read_number
from pignon.app.texts import language, t
from pignon.app.workspace import Exam
from pignon.reports import no_mark_code
from pignon.reports.question_names import question_names
from pignon_grader.analysis.levels import SkillCounter, level_name
from pignon_grader.grading.marking import Marking

blueprint = Blueprint("last_word", __name__, url_prefix="/students")


def _texts(marking: Marking, who: str) -> dict[str, str]:
    """Return what a change may move, by the id of its element."""
    student, record = marking.student(who), marking.record
    texts = {"waits": t("history.provisional") if student.provisional else "", "sum": ""}
    if student.mark is None:
        texts["mark"] = no_mark_code(student) or "—"
    else:
        texts["mark"] = papers.mark_text(student.mark, record)
        texts["sum"] = t("last_word.sum", points=round(student.points, 2), most=student.max_points)
    for number, name in enumerate(SkillCounter(record).labels):
        level = student.levels.get(name)
        texts[f"level-{number}"] = (
            f"{level} · {level_name(level).text(language())}" if level else "—"
        )
    for label, answer in student.answers.items():
        is_counted = answer.max_points and student.status != "absent"
        texts[f"points-{label}"] = papers.score_text(answer) if is_counted else ""
    return texts


@blueprint.get("/<path:who>")
def show(exam: Exam, who: str) -> str:
    marking = exam.desk.marking()
    student, rank = papers.student_of(marking, who), marking.position(who)
    return render_template(
        "last_word.html",
        exam=exam,
        who=who,
        student=student,
        name=papers.name_of(student),
        record=marking.record,
        fixed=marking.seats[rank].exempt_at_making,
        questions=question_names(marking.record),
        skills=SkillCounter(marking.record).labels,
        texts=_texts(marking, who),
        rank=rank,
        keys=marking.keys,
    )


@blueprint.post("/<path:who>")
def set_value(exam: Exam, who: str) -> ResponseReturnValue:
    """Save one field at a time, so that two tabs never undo each other."""
    desk, text = exam.desk, request.form["value"].strip()
    field, _, label = request.form["field"].partition(":")
    with desk.acting() as marking:
        papers.student_of(marking, who)
        total, exempt = marking.record.rules.total, marking.seats[marking.position(who)].exempt
        match field:
            case "status":
                desk.adjust(who, status=text)
            case "bonus":
                desk.adjust(who, bonus=read_number(text or "0", -total, total))
            case "comment":
                desk.adjust(who, comment=text)
            case "counts":
                desk.adjust(who, exempt=exempt - {label} if text else exempt | {label})
            case _:
                abort(400)
    return jsonify(texts=_texts(desk.marking(), who))
