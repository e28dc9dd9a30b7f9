"""Step 5: the teacher's last word, on one answer, on a question, or on the exam's rules."""

from collections import Counter
from typing import Any

from flask import Blueprint, jsonify, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import papers
from pignon.app.errors import back
from pignon.app.forms import read_number, read_rule, read_tolerance, tolerance_text
from pignon.app.texts import t, tell, warn_of
from pignon.app.workspace import Exam
from pignon.jobs.desk import Desk
from pignon.presentation.web_images import figure_html
from pignon_grader.grading.marking import Marking
from pignon_grader.record import Rules
from pignon_grader.record.kinds import kind_of

blueprint = Blueprint("decide", __name__, url_prefix="/exams/<made:exam>")

_PAGE_LENGTH = 50


def _waiting(marking: Marking) -> Counter[str]:
    """Count them by label. Frames come first, since numbers may only be waiting for them."""
    counts = Counter(label for _, label in marking.to_decide)
    questions = (each.question for each in papers.questions_of(marking.record))
    asked = sorted(questions, key=lambda question: kind_of(question).is_read_from_scan)
    return Counter({each.label: counts[each.label] for each in asked if counts[each.label]})


def _next(exam: Exam, marking: Marking, label: str) -> dict[str, str]:
    if other := next((each for each in _waiting(marking) if each != label), None):
        url, text = url_for(".show", exam=exam, label=other), t("decide.next", label=other)
    elif marking.to_confirm:
        url, text = url_for("scans.readings", exam=exam), t("answers.confirm")
    else:
        url, text = url_for("results.show", exam=exam), t("results.heading")
    return {"url": url, "text": text}


def _ranks(marking: Marking, label: str) -> dict[str, list[int]]:
    """Return the ranks of the students that each filter shows."""
    students = marking.students
    graded = [rank for rank, student in enumerate(students) if student.status == "graded"]
    return {
        "waiting": sorted(rank for rank, each in marking.to_decide if each == label),
        "wrong": [rank for rank in graded if students[rank].answers[label].verdict == "wrong"],
        "all": graded,
    }


def _line(marking: Marking, who: str, asked: papers.PlacedQuestion) -> dict[str, object]:
    record, student, question = marking.record, marking.student(who), asked.question
    variant = papers.variant_of(record, student, asked.position)
    return papers.state_of(marking, who, question.label) | {
        "who": who,
        "name": papers.name_of(student),
        "mark": papers.mark_text(student.mark, record),
        "key": papers.key_of(record, asked, variant) if variant else "",
        "crop": student.code if marking.scans.page_of(student.code, question.label) else "",
    }


@blueprint.get("/decide")
@blueprint.get("/decide/<label>")
def show(exam: Exam, label: str = "") -> str:
    marking = exam.desk.marking()
    labels = [each.question.label for each in papers.questions_of(marking.record)]
    waiting = _waiting(marking)
    label = label or next(iter(waiting), labels[0])
    asked, ranks = papers.asked_as(marking.record, label), _ranks(marking, label)
    chosen = request.args.get("show", "waiting" if waiting[label] else "all")
    # A page starts at a rank in the class, which no decision moves.
    start = request.args.get("start", 0, type=int)
    listed = [rank for rank in ranks.get(chosen, ()) if rank >= start]
    return render_template(
        "decide.html",
        exam=exam,
        labels=labels,
        waiting=waiting,
        question=asked.question,
        takes_tolerance=kind_of(asked.question).takes_tolerance,
        tolerance=tolerance_text(asked.question.tolerance),
        changes=marking.changes,
        chosen=chosen,
        counts={name: len(each) for name, each in ranks.items()},
        lines=[_line(marking, marking.keys[n], asked) for n in listed[:_PAGE_LENGTH]],
        more=listed[_PAGE_LENGTH:],
        next=_next(exam, marking, label),
        comments=marking.comments(label),
        success=marking.statistics[labels.index(label)].success,
        mean=papers.mark_text(papers.mean_of(marking), marking.record),
        doubts=len(marking.doubts),
        to_confirm=len(marking.to_confirm),
    )


@blueprint.get("/decide/<label>/expected")
def expected(exam: Exam, label: str) -> str:
    """Show this student's question and its worked answer."""
    marking = exam.desk.marking()
    position, exercise, question = papers.asked_as(marking.record, label)
    student = papers.student_of(marking, request.args["who"])
    if (variant := papers.variant_of(marking.record, student, position)) is None:
        return ""
    view = papers.view_of(marking.record, position, variant)
    shown = view.questions[exercise.questions.index(question)]
    figures = [figure_html(figure) for figure in shown.answer_figures or shown.figures]
    name = papers.name_of(student)
    return render_template("expected.html", name=name, view=view, question=shown, figures=figures)


@blueprint.post("/decide/<label>")
def decide(exam: Exam, label: str) -> ResponseReturnValue:
    """Save points, a comment or both. What the form does not send stays as it is."""
    desk, who, form = exam.desk, request.form["who"], request.form
    with desk.acting() as marking:  # or another tab's comment could be lost with these points
        most = papers.asked_as(marking.record, label).question.points
        papers.student_of(marking, who)
        before, earlier = papers.state_of(marking, who, label), marking.decision(who, label)
        points, comment = (earlier.points, earlier.comment) if earlier else (None, "")
        if "points" in form:
            points = read_number(form["points"], 0, most) if form["points"].strip() else None
        comment = form.get("comment", comment).strip()
        student = desk.decide(who, label, points, comment, form.get("seen"))
    marking = desk.marking()
    waiting = _waiting(marking)
    return jsonify(
        answer=papers.state_of(marking, who, label),
        before=before,
        next=_next(exam, marking, label),
        mark=papers.mark_text(student.mark, marking.record),
        comments=marking.comments(label),
        texts={
            "mean": papers.mark_text(papers.mean_of(marking), marking.record),
            "waiting": t("decide.waiting", count=waiting.total()) if waiting else t("decide.done"),
            **{f"waiting-{each}": waiting[each] or "" for each in student.answers},
            **{f"count-{name}": len(each) for name, each in _ranks(marking, label).items()},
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


@blueprint.post("/changes/<label>")
def change_question(exam: Exam, label: str) -> ResponseReturnValue:
    desk, form = exam.desk, request.form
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


@blueprint.post("/changes")
def change_rules(exam: Exam) -> ResponseReturnValue:
    desk = exam.desk
    rules = {name: read_rule(name, request.form.get(name, "")) for name in Rules.__struct_fields__}
    current = desk.marking().record.rules
    changed = {name: value for name, value in rules.items() if value != getattr(current, name)}
    return _change(desk, rules=changed)
