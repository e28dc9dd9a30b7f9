"""Step 5: question by question, what awaits the teacher, and their last word on anything else."""

from collections import Counter

from flask import Blueprint, jsonify, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import papers
from pignon.app.forms import read_number, tolerance_text
from pignon.app.texts import t
from pignon.app.workspace import Exam
from pignon.jobs.desk import open_desk
from pignon.presentation.web_images import figure_html
from pignon_grader.grading.marking import Marking
from pignon_grader.record.kinds import kind_of

blueprint = Blueprint("decide", __name__, url_prefix="/exams/<made:exam>/decide")

_PAGE_LENGTH = 50


def _waiting(marking: Marking) -> Counter[str]:
    """Count them by label. Frames come first, since numbers may only be waiting for them."""
    counts = Counter(label for _, label in marking.to_decide)
    questions = (each.question for each in papers.questions_of(marking.record))
    asked = sorted(questions, key=lambda question: kind_of(question).is_read_from_scan)
    return Counter({each.label: counts[each.label] for each in asked if counts[each.label]})


def _next(exam: Exam, marking: Marking, label: str) -> dict[str, str]:
    if other := next((each for each in _waiting(marking) if each != label), None):
        return {
            "url": url_for(".show", exam=exam, label=other),
            "text": t("decide.next", label=other),
        }
    if marking.to_confirm:
        return {"url": url_for("readings.show", exam=exam), "text": t("answers.confirm")}
    return {"url": url_for("results.show", exam=exam), "text": t("results.heading")}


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


@blueprint.get("")
@blueprint.get("/<label>")
def show(exam: Exam, label: str = "") -> str:
    marking = open_desk(exam.folder).marking()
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


@blueprint.get("/<label>/expected")
def expected(exam: Exam, label: str) -> str:
    """Show this student's question and its worked answer."""
    marking = open_desk(exam.folder).marking()
    position, exercise, question = papers.asked_as(marking.record, label)
    student = papers.student_of(marking, request.args["who"])
    if (variant := papers.variant_of(marking.record, student, position)) is None:
        return ""
    view = papers.view_of(marking.record, position, variant)
    shown = view.questions[exercise.questions.index(question)]
    figures = [figure_html(figure) for figure in shown.answer_figures or shown.figures]
    name = papers.name_of(student)
    return render_template("expected.html", name=name, view=view, question=shown, figures=figures)


@blueprint.post("/<label>")
def decide(exam: Exam, label: str) -> ResponseReturnValue:
    """Save points, a comment or both. What the form does not send stays as it is."""
    desk, who, form = open_desk(exam.folder), request.form["who"], request.form
    marking = desk.marking()
    question = papers.asked_as(marking.record, label).question
    papers.student_of(marking, who)
    before, earlier = papers.state_of(marking, who, label), marking.decision(who, label)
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
