"""Step 5: question by question, what awaits the teacher, and their last word on anything else."""

from collections import Counter
from typing import Any

from flask import Blueprint, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from pignon.app import papers
from pignon.app.errors import back
from pignon.app.forms import read_number, read_rule, read_tolerance, tolerance_text
from pignon.app.texts import t, tell, warn_of
from pignon.app.workspace import Exam
from pignon.jobs.desk import Desk, open_desk
from pignon.jobs.marking import Marking
from pignon.presentation.answer_forms import key_text
from pignon.presentation.web_images import figure_html
from pignon.scanning.crops import Crops
from pignon_grader.record import Rules

blueprint = Blueprint("decide", __name__, url_prefix="/exams/<made:exam>/decide")

_PAGE_LENGTH = 50
_FILTERS = ("waiting", "wrong", "all")


def _to_confirm(marking: Marking) -> set[tuple[str, str]]:
    """The scanned numbers and crosses whose reading is to be confirmed, on a page of their own."""
    asked = (each.question for each in papers.questions_of(marking.record))
    read = {each.label for each in asked if each.kind in ("number", "choice", "multiple")}
    return {(code, label) for code, held in marking.held.items() for label in held & read}


def _waiting(marking: Marking) -> Counter[str]:
    elsewhere = _to_confirm(marking)
    return Counter(
        label
        for student in marking.students
        for label, answer in student.answers.items()
        if answer.verdict == "review" and (student.code, label) not in elsewhere
    )


@blueprint.get("")
@blueprint.get("/<label>")
def show(exam: Exam, label: str = "") -> str:
    desk = open_desk(exam.folder)
    marking, record = desk.marking(), desk.record
    waiting, labels = (
        _waiting(marking),
        [each.question.label for each in papers.questions_of(record)],
    )
    label = label or next(filter(waiting.get, labels), labels[0])
    position, exercise, question = papers.asked_as(record, label)
    chosen = request.args.get("show", "waiting" if waiting[label] else "all")
    # A page starts at a rank in the class, which no decision moves.
    start = request.args.get("start", 0, type=int)
    to_confirm = _to_confirm(marking)
    ranks: dict[str, list[int]] = {name: [] for name in _FILTERS}
    for rank, student in enumerate(marking.students):
        if student.status == "graded" and (answer := student.answers.get(label)):
            ranks["all"].append(rank)
            if answer.verdict == "wrong":
                ranks["wrong"].append(rank)
            elif answer.verdict == "review" and (student.code, label) not in to_confirm:
                ranks["waiting"].append(rank)
    listed = [rank for rank in ranks.get(chosen, ()) if rank >= start]
    cropped, lines = Crops(exam.folder).labels(), []
    for rank in listed[:_PAGE_LENGTH]:
        who, student = marking.keys[rank], marking.students[rank]
        variant = papers.variant_of(record, student, position)
        key = ""
        if variant and question.kind != "open":
            key = key_text(exercise, variant, question, record.lang)
        lines.append(
            papers.state_of(marking, who, label)
            | {
                "who": who,
                "name": papers.name_of(student),
                "mark": papers.mark_text(student.mark, record),
                "key": key,
                "crop": student.code if (student.code, label) in cropped else "",
            }
        )
    after = [*labels[labels.index(label) + 1 :], *labels[: labels.index(label)]]
    return render_template(
        "decide.html",
        exam=exam,
        labels=labels,
        waiting=waiting,
        exercise=exercise,
        question=question,
        printed=papers.asked_as(desk.printed, label).question,
        tolerance=tolerance_text(question.tolerance),
        changes=desk.changes,
        chosen=chosen,
        counts={name: len(each) for name, each in ranks.items()},
        lines=lines,
        start=start,
        more=listed[_PAGE_LENGTH:],
        next_label=next(filter(waiting.get, after), None),
        comments=marking.comments(label),
        success=marking.statistics[labels.index(label)].success,
        mean=papers.mark_text(papers.mean_of(marking), record),
        to_confirm=len(to_confirm),
    )


@blueprint.get("/<label>/expected")
def expected(exam: Exam, label: str) -> str:
    """This student's question and its worked answer."""
    desk = open_desk(exam.folder)
    position, exercise, question = papers.asked_as(desk.record, label)
    student = papers.student_of(desk.marking(), request.args["who"])
    if (variant := papers.variant_of(desk.record, student, position)) is None:
        return ""
    view = papers.view_of(desk.record, position, variant)
    shown = view.questions[exercise.questions.index(question)]
    figures = [figure_html(figure) for figure in shown.answer_figures or shown.figures]
    name = papers.name_of(student)
    return render_template("expected.html", name=name, view=view, question=shown, figures=figures)


@blueprint.post("/<label>")
def decide(exam: Exam, label: str) -> ResponseReturnValue:
    """Points, a comment or both. What the form does not send stays as it is."""
    desk, who, form = open_desk(exam.folder), request.form["who"], request.form
    question = papers.asked_as(desk.record, label).question
    papers.student_of(desk.marking(), who)
    before, earlier = (
        papers.state_of(desk.marking(), who, label),
        desk.marking().decision(who, label),
    )
    points, comment = (earlier.points, earlier.comment) if earlier else (None, "")
    if "points" in form:
        points = read_number(form["points"], 0, question.points) if form["points"].strip() else None
    student = desk.decide(
        who, label, points, form.get("comment", comment).strip(), form.get("seen")
    )
    marking = desk.marking()
    waiting = _waiting(marking)
    return jsonify(
        answer=papers.state_of(marking, who, label),
        before=before,
        mark=papers.mark_text(student.mark, desk.record),
        comments=marking.comments(label),
        texts={
            "mean": papers.mark_text(papers.mean_of(marking), desk.record),
            "waiting": t("decide.waiting", count=waiting.total()) if waiting else t("decide.done"),
            f"waiting-{label}": waiting[label] or "",
            "count-waiting": waiting[label],
        },
    )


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


@blueprint.post("/<label>/change")
def change(exam: Exam, label: str) -> ResponseReturnValue:
    desk, form = open_desk(exam.folder), request.form
    question = papers.asked_as(desk.record, label).question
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
    current = desk.record.rules
    return _change(
        desk, rules={n: value for n, value in rules.items() if value != getattr(current, n)}
    )
