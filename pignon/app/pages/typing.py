"""Typing one copy's answers, by keyboard, beside their keys."""

from typing import NamedTuple

from flask import Blueprint, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import papers
from pignon.app.forms import read_number
from pignon.app.texts import language, refusal, t, tell
from pignon.app.workspace import Exam
from pignon.jobs.desk import Desk, open_desk
from pignon.presentation import QuestionView
from pignon_grader.record import Question, Record, Variant
from pignon_grader.record.codes import normalise_code
from pignon_grader.record.kinds import kind_of
from pignon_grader.storage.cleaning import fold
from pignon_grader.wording.messages import number_in

blueprint = Blueprint("typing", __name__, url_prefix="/exams/<made:exam>/type")


class _Box(NamedTuple):
    question: Question
    view: QuestionView
    key: str  # what "same as the key" types


def _box(
    record: Record, asked: papers.PlacedQuestion, variant: Variant, view: QuestionView
) -> _Box:
    if kind_of(asked.question).is_marked_by_hand:
        return _Box(asked.question, view, number_in(asked.question.points, language()))
    return _Box(asked.question, view, papers.key_of(record, asked, variant))


def _progress(desk: Desk, who: str) -> dict[str, object]:
    marking = desk.marking()
    student = papers.student_of(marking, who)
    return {
        "texts": {"mark": papers.mark_text(student.mark, marking.record)},
        "answers": {label: papers.state_of(marking, who, label) for label in student.answers},
    }


@blueprint.get("/<path:who>")
def show(exam: Exam, who: str) -> ResponseReturnValue:
    desk = open_desk(exam.folder)
    if "state" in request.args:
        return jsonify(_progress(desk, who))
    marking = desk.marking()
    record = marking.record
    student, exercises = papers.student_of(marking, who), []
    for position, exercise in enumerate(record.exercises):
        if variant := papers.variant_of(record, student, position):
            view = papers.view_of(record, position, variant)
            boxes = [
                _box(record, papers.PlacedQuestion(position, exercise, question), variant, shown)
                for question, shown in zip(exercise.questions, view.questions, strict=True)
            ]
            exercises.append((exercise.title, boxes))
    rank = marking.keys.index(who)
    return render_template(
        "typing.html",
        exam=exam,
        who=who,
        student=student,
        name=papers.name_of(student),
        exercises=exercises,
        state=_progress(desk, who),
        rank=rank,
        keys=marking.keys,
        names=[each.name for each in marking.students if each.name],
        everyone=[(papers.name_of(each), each.code) for each in marking.students],
    )


@blueprint.post("/<path:who>")
def enter(exam: Exam, who: str) -> ResponseReturnValue:
    """Save an answer; or, for an open question, its points."""
    desk, text = open_desk(exam.folder), request.form["value"].strip()
    papers.student_of(marking := desk.marking(), who)
    question = papers.asked_as(marking.record, request.form["field"]).question
    if kind_of(question).is_marked_by_hand:
        earlier = marking.decision(who, question.label)
        points = read_number(text, 0, question.points) if text else None
        desk.decide(who, question.label, points, earlier.comment if earlier else "")
    else:
        desk.type_answers(who, {question.label: text})
    return jsonify(_progress(desk, who))


@blueprint.post("")
def set_absent(exam: Exam) -> ResponseReturnValue:
    desk, who, is_absent = open_desk(exam.folder), request.form["who"], "absent" in request.form
    name = papers.name_of(papers.student_of(desk.marking(), who))
    desk.set_absent(who, is_absent)
    tell(t("typing.noted_absent" if is_absent else "typing.noted_present", student=name))
    return redirect(url_for(".show", exam=exam, who=who), 303)


@blueprint.get("")
def find(exam: Exam) -> ResponseReturnValue:
    """Open the copy whose code or name was typed: a pile is never in the list's order."""
    marking, typed = open_desk(exam.folder).marking(), request.args.get("copy", "")
    pairs = list(zip(marking.keys, marking.students, strict=True))
    codes, words = set(map(normalise_code, typed.split())) - {""}, fold(typed).split()
    found = [who for who, student in pairs if student.code in codes] or [
        who
        for who, student in pairs
        if all(word in fold(f"{student.name} {student.code}") for word in words)
    ]
    if len(found) == 1:
        return redirect(url_for(".show", exam=exam, who=found[0]))
    tell(refusal("typing.several_found" if found else "typing.none_found", text=typed), "error")
    source = request.args.get("from")
    return redirect(
        url_for(".show", exam=exam, who=source, search=typed)
        if source in marking.keys
        else url_for("answers.show", exam=exam)
    )
