"""The class of an exam that is made: late students, corrections, and doubts about who is who."""

from collections.abc import Sequence

import msgspec
from flask import Blueprint, abort, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon import Doubts
from pignon.app.forms import read_count
from pignon.app.pages.roster import MAX_UNNAMED, corrected, sent_list
from pignon.app.records import outline
from pignon.app.tasks import Outcome, Watching, check_idle, start_task
from pignon.app.texts import refusal, say, t, tell, warn_of
from pignon.app.workspace import Exam
from pignon.jobs.making import Made, make_exam
from pignon.jobs.printing import print_exam
from pignon_grader.identity.directory import name_key
from pignon_grader.record import Student
from pignon_grader.storage.locks import locked

blueprint = Blueprint("newcomers", __name__, url_prefix="/exams/<made:exam>/class")


def _as_dealt(exam: Exam) -> tuple[list[Student], dict[str, int]]:
    """The class, and the place in it of each copy's owner."""
    named = outline(exam).named
    students = [msgspec.structs.replace(copy.student) for copy in named]
    return students, {copy.code: number for number, copy in enumerate(named, 1)}


@blueprint.post("/rename")
def correct(exam: Exam) -> ResponseReturnValue:
    check_idle(exam)
    with locked(exam.folder):
        students, same = _as_dealt(exam)
        row = (same.get(request.form["code"]) or abort(404)) - 1
        students[row] = corrected(students[row], request.form["field"], request.form["value"])
        make_exam(out=exam.folder, roster=students, same=same, engine="none")
    return jsonify()


@blueprint.post("/late")
def add(exam: Exam) -> ResponseReturnValue:
    students, same = _as_dealt(exam)
    late = corrected(Student(), "name", request.form["name"])
    if any(name_key(student.name) == name_key(late.name) for student in students):
        raise refusal("roster.already_listed", student=late.name)
    return _update(exam, [*students, late], same, [])


@blueprint.post("/update")
def replace(exam: Exam) -> ResponseReturnValue:
    """A copy that is dealt cannot be taken back, so a list of another class is asked about."""
    students, warnings = sent_list()
    warn_of(warnings)
    listed, named = {name_key(student.name) for student in students}, outline(exam).named
    gone = sum(name_key(copy.student.name) not in listed for copy in named)
    if gone > len(named) / 2:
        tell(t("roster.other_class", gone=gone, total=len(named)), "warning")
        return _ask(exam, [], students, {}, [])
    return _update(exam, students, {}, [])


@blueprint.post("/doubts")
def settle(exam: Exam) -> ResponseReturnValue:
    """The page of doubts sends back the whole list, with an answer for each doubt."""
    try:
        students, same, new = msgspec.json.decode(
            request.form["list"], type=tuple[list[Student], dict[str, int], list[int]]
        )
    except msgspec.MsgspecError:
        abort(400)
    for number in range(1, len(students) + 1):
        code = request.form.get(f"student-{number}")
        if code in same:
            tell(refusal("roster.copy_twice", code=code), "error")
            return redirect(url_for("roster.show", exam=exam), 303)
        if code == "new":
            new.append(number)
        elif code:
            same[code] = number
    return _update(exam, students, same, new)


@blueprint.post("/spare")
def add_spare(exam: Exam) -> ResponseReturnValue:
    check_idle(exam)
    unnamed = len(outline(exam).copies) - len(outline(exam).named)
    spare = unnamed + read_count(request.form["spare"], MAX_UNNAMED)
    return _print_added(exam, make_exam(out=exam.folder, spare=spare, engine="none"))


def _update(
    exam: Exam, students: list[Student], same: dict[str, int], new: list[int]
) -> ResponseReturnValue:
    check_idle(exam)
    try:
        made = make_exam(out=exam.folder, roster=students, same=same, new=new, engine="none")
    except Doubts as error:
        return _ask(exam, error.doubts, students, same, new)
    return _print_added(exam, made)


def _ask(exam: Exam, doubts: Sequence[object], *so_far: object) -> str:
    asked = msgspec.json.encode(so_far).decode()
    return render_template("doubts.html", exam=exam, doubts=doubts, asked=asked)


def _print_added(exam: Exam, made: Made) -> ResponseReturnValue:
    if not made.added:
        tell(t("roster.updated"))
        warn_of(made.warnings)
        return redirect(url_for("roster.show", exam=exam), 303)

    def work(watching: Watching) -> Outcome:
        printed = print_exam(exam.folder, [copy.code for copy in made.added], **watching)
        added = say("roster.added", count=len(made.added))
        return Outcome([added], [*made.warnings, *printed.warnings])

    return start_task(exam, say("handout.printing"), work, then=url_for("handout.show", exam=exam))
