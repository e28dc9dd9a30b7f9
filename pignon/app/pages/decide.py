"""Step 5: question by question, what awaits the teacher, and their last word on anything else."""

from collections import Counter

from flask import Blueprint, jsonify, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import papers
from pignon.app.forms import read_number, tolerance_text
from pignon.app.texts import t
from pignon.app.workspace import Exam
from pignon.jobs.desk import open_desk
from pignon.jobs.marking import Marking
from pignon.presentation.web_images import figure_html
from pignon.scanning.crops import Crops
from pignon_grader.record import Question

blueprint = Blueprint("decide", __name__, url_prefix="/exams/<made:exam>/decide")

_PAGE_LENGTH = 50


def _is_read(question: Question) -> bool:
    """Whether a scan reads its answer; otherwise the teacher judges it from its picture."""
    return question.kind in ("number", "choice", "multiple")


def _to_confirm(marking: Marking) -> set[tuple[str, str]]:
    """The readings that wait on the scans' own page, by code and label."""
    read = {e.question.label for e in papers.questions_of(marking.record) if _is_read(e.question)}
    return {(code, label) for code, held in marking.held.items() for label in held & read}


def _to_decide(marking: Marking) -> set[tuple[int, str]]:
    """By the student's rank and the label."""
    elsewhere = _to_confirm(marking)
    return {
        (rank, label)
        for rank, student in enumerate(marking.students)
        for label, answer in student.answers.items()
        if answer.verdict == "review"
        and (student.code, label) not in elsewhere
        and not marking.waits_on_another(marking.keys[rank], label)
    }


def _waiting(marking: Marking) -> Counter[str]:
    """By label. Frames come first, since numbers may only be waiting for them."""
    counts = Counter(label for _, label in _to_decide(marking))
    asked = sorted((each.question for each in papers.questions_of(marking.record)), key=_is_read)
    return Counter({each.label: counts[each.label] for each in asked if counts[each.label]})


def _next(exam: Exam, marking: Marking, label: str) -> dict[str, str]:
    if other := next((each for each in _waiting(marking) if each != label), None):
        return {
            "url": url_for(".show", exam=exam, label=other),
            "text": t("decide.next", label=other),
        }
    if _to_confirm(marking):
        return {"url": url_for("scans.confirm", exam=exam), "text": t("answers.confirm")}
    return {"url": url_for("results.show", exam=exam), "text": t("results.heading")}


def _ranks(marking: Marking, label: str) -> dict[str, list[int]]:
    """Of the students that each filter shows."""
    students = marking.students
    graded = [rank for rank, student in enumerate(students) if student.status == "graded"]
    return {
        "waiting": sorted(rank for rank, each in _to_decide(marking) if each == label),
        "wrong": [rank for rank in graded if students[rank].answers[label].verdict == "wrong"],
        "all": graded,
    }


def _line(marking: Marking, who: str, asked: papers.Asked, crops: Crops) -> dict[str, object]:
    record, student, question = marking.record, marking.student(who), asked.question
    variant = papers.variant_of(record, student, asked.position)
    return papers.state_of(marking, who, question.label) | {
        "who": who,
        "name": papers.name_of(student),
        "mark": papers.mark_text(student.mark, record),
        "key": papers.key_of(record, asked, variant) if variant else "",
        "crop": student.code if crops.page_of(student.code, question.label) else "",
    }


@blueprint.get("")
@blueprint.get("/<label>")
def show(exam: Exam, label: str = "") -> str:
    desk = open_desk(exam.folder)
    marking = desk.marking()
    labels = [each.question.label for each in papers.questions_of(marking.record)]
    waiting, crops = _waiting(marking), Crops(exam.folder)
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
        tolerance=tolerance_text(asked.question.tolerance),
        changes=desk.changes,
        chosen=chosen,
        counts={name: len(each) for name, each in ranks.items()},
        lines=[_line(marking, marking.keys[n], asked, crops) for n in listed[:_PAGE_LENGTH]],
        more=listed[_PAGE_LENGTH:],
        next=_next(exam, marking, label),
        comments=marking.comments(label),
        success=marking.statistics[labels.index(label)].success,
        mean=papers.mark_text(papers.mean_of(marking), marking.record),
        doubts=len(marking.doubts),
        to_confirm=len(_to_confirm(marking)),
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
        next=_next(exam, marking, label),
        mark=papers.mark_text(student.mark, desk.record),
        comments=marking.comments(label),
        texts={
            "mean": papers.mark_text(papers.mean_of(marking), desk.record),
            "waiting": t("decide.waiting", count=waiting.total()) if waiting else t("decide.done"),
            **{f"waiting-{each}": waiting[each] or "" for each in student.answers},
            **{f"count-{name}": len(each) for name, each in _ranks(marking, label).items()},
        },
    )
