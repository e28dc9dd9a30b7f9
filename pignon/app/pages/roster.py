"""Step 2: the class. A draft keeps its list in a file; once made, the record is the list."""

from contextlib import suppress

import msgspec
from flask import Blueprint, abort, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import example
from pignon.app.drafts import draft_class, draft_of, editing, held, save_class
from pignon.app.forms import meant_row, read_count
from pignon.app.records import group_of, outline, students_of, title_of
from pignon.app.tasks import Outcome, Watching, start_task
from pignon.app.texts import refusal, say, t, tell, warn_of
from pignon.app.uploads import as_file, uploaded
from pignon.app.workspace import Exam, workspace
from pignon.exams.exam_file import EXAM_FILE_NAME
from pignon.jobs.making import make_exam
from pignon_grader.record import Student
from pignon_grader.tables.roster import MAX_NAME_LENGTH, read_roster
from pignon_grader.wording.messages import InputError

blueprint = Blueprint("roster", __name__, url_prefix="/exams/<exam:exam>/class")

MAX_UNNAMED = 2000
_MOST_CLASSES = 16


@blueprint.get("")
def show(exam: Exam) -> str:
    if exam.is_made:
        return render_template("made_roster.html", exam=exam, copies=outline(exam).copies)
    try:
        students, warnings = draft_class(exam)
    except InputError as error:  # spoilt outside the app: a new list replaces it
        students, warnings = [], [error.message]
    return render_template(
        "roster.html",
        exam=exam,
        file=draft_of(exam),
        students=students,
        warnings=warnings,
        earlier=[] if students else _earlier_classes(),
    )


def _earlier_classes() -> list[tuple[Exam, str, int]]:
    """Return the exam, name and size of each class met so far, the latest first."""
    classes: list[tuple[Exam, str, int]] = []
    met: list[set[str]] = []
    for exam in workspace().exams():
        with suppress(InputError):
            if students := students_of(exam):
                names = {student.name for student in students}
                if not any(names == other for other in met):
                    met.append(names)
                    classes.append((exam, group_of(exam) or title_of(exam), len(students)))
    return classes[:_MOST_CLASSES]


def sent_list(*, doubts_names: bool = True) -> tuple[list[Student], list[str]]:
    """Return the students of the file or the text that was sent, and warnings."""
    if "names" not in request.form:
        with uploaded("file") as (path, *_):
            return read_roster(path, doubts_names=doubts_names)
    if not request.form["names"].strip():
        raise refusal("roster.no_names")
    with as_file(t("roster.pasted"), request.form["names"].encode("utf-8-sig")) as path:
        return read_roster(path, doubts_names=doubts_names)


def corrected(student: Student, field: str, typed: str) -> Student:
    value = " ".join(typed.split())
    if field not in ("name", "email", "id"):
        abort(400)
    if len(value) > MAX_NAME_LENGTH or (field == "name" and not value):
        raise refusal("roster.bad_name", most=MAX_NAME_LENGTH)
    if field == "email" and value and ("@" not in value.strip("@") or " " in value):
        raise refusal("roster.bad_address", text=value)
    return msgspec.structs.replace(student, **{field: value})


@blueprint.post("")
def read(exam: Exam) -> ResponseReturnValue:
    try:
        students, warnings = sent_list(doubts_names=False)  # the page of a draft does
        with held(exam):
            earlier = students_of(exam) if "add" in request.form else []
            save_class(exam, [*earlier, *students])
    except InputError as error:
        tell(error, "error")
        return show(exam)  # with what was pasted still in its box
    warn_of(warnings)
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/reuse")
def reuse(exam: Exam) -> ResponseReturnValue:
    source = workspace().exam(request.form["source"]) or abort(404)
    with editing(exam) as file:
        file.group = group_of(source) or file.group
        save_class(exam, students_of(source))
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/correct")
def correct(exam: Exam) -> ResponseReturnValue:
    with held(exam):
        students = students_of(exam)
        row = meant_row([student.name for student in students])
        students[row] = corrected(students[row], request.form["field"], request.form["value"])
        save_class(exam, students)
    return jsonify(hidden={"was": students_of(exam)[row].name})


@blueprint.post("/remove")
def remove(exam: Exam) -> ResponseReturnValue:
    with held(exam):
        students = students_of(exam)
        removed = students.pop(meant_row([student.name for student in students]))
        save_class(exam, students)
    tell(t("roster.removed", student=removed.name))
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/clear")
def clear(exam: Exam) -> ResponseReturnValue:
    with held(exam):
        save_class(exam, [])
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/make")
def make(exam: Exam) -> ResponseReturnValue:
    handout = url_for("handout.show", exam=exam)
    if exam.is_made:  # from another tab
        return redirect(handout, 303)
    students = students_of(exam)
    copies, spare, versions = (
        read_count(request.form.get(name, ""), MAX_UNNAMED)
        for name in ("copies", "spare", "versions")
    )
    if not draft_of(exam).exercises:
        raise refusal("roster.no_exercise")
    if not students and not copies:
        raise refusal("roster.nobody")
    seed = example.SEED if example.is_example(exam, students) and not versions else None

    def work(watching: Watching) -> Outcome:
        made = make_exam(
            exam.folder / EXAM_FILE_NAME,
            out=exam.folder,
            roster=students or None,
            copies=None if students else copies,
            spare=spare,
            versions=versions or None,
            seed=seed,
            **watching,
        )
        return Outcome([say("roster.made", count=len(made.record.copies))], made.warnings)

    return start_task(exam, say("roster.making"), work, then=handout)
