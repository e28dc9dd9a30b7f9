"""Step 2: the class. A draft keeps its list in a file; once made, the record is the list.

A made exam still takes late students and corrections, and asks when it cannot tell who is who.
"""

from collections import Counter
from collections.abc import Sequence

import msgspec
from flask import Blueprint, abort, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon import Doubts
from pignon.app import example
from pignon.app.classes import reusable_class, reusable_classes
from pignon.app.exams import (
    draft_class,
    draft_of,
    editing,
    held,
    outline,
    save_class,
    students_of,
    titled,
)
from pignon.app.forms import meant_row, read_count
from pignon.app.needs import NEEDS_NAME, Need, needs_of, save_needs, standing_of
from pignon.app.pages.adapting import draft_labels
from pignon.app.tasks import Outcome, Watching, check_idle, start_task
from pignon.app.texts import refusal, say, t, tell, warn_of
from pignon.app.uploads import as_file, uploaded
from pignon.app.workspace import Exam
from pignon.exams.adapting import Adaptation
from pignon.exams.enrolling import Listed
from pignon.exams.exam_file import EXAM_FILE_NAME
from pignon.jobs.making import Made, make_exam, preview_record
from pignon.jobs.printing import print_exam
from pignon.typesetting.previews import sides_of
from pignon_grader.identity.alphabet import place_among
from pignon_grader.identity.directory import name_key
from pignon_grader.record import Copy, Student
from pignon_grader.storage.locks import locked
from pignon_grader.tables.roster import MAX_NAME_LENGTH, ClassList, read_class_list
from pignon_grader.wording.messages import InputError

blueprint = Blueprint("roster", __name__, url_prefix="/exams")

_MAX_UNNAMED = 2000


@blueprint.get("/<exam:exam>/class")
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
        earlier=[] if students else reusable_classes(),
    )


def _sent_list(*, doubts_names: bool = True) -> ClassList:
    """Return the list of the file or the text that was sent."""
    if "names" not in request.form:
        with uploaded() as path:
            return read_class_list(path, doubts_names=doubts_names)
    if not request.form["names"].strip():
        raise refusal("roster.no_names")
    with as_file(t("roster.pasted"), request.form["names"].encode("utf-8-sig")) as path:
        return read_class_list(path, doubts_names=doubts_names)


def _tell_of_support(students: Sequence[Student], rows: Sequence[int]) -> None:
    if rows:
        tell(t("adapting.noticed", students=[students[row].name for row in rows]), "info")


def _corrected(student: Student, field: str, typed: str) -> Student:
    value = " ".join(typed.split())
    if field not in ("name", "email", "id"):
        abort(400)
    if len(value) > MAX_NAME_LENGTH or (field == "name" and not value):
        raise refusal("roster.bad_name", most=MAX_NAME_LENGTH)
    if field == "email" and value and ("@" not in value.strip("@") or " " in value):
        raise refusal("roster.bad_address", text=value)
    return msgspec.structs.replace(student, **{field: value})


@blueprint.post("/<exam:exam>/class")
def read(exam: Exam) -> ResponseReturnValue:
    try:
        students, warnings, supported = _sent_list(doubts_names=False)  # the page of a draft does
        with held(exam):
            earlier = students_of(exam) if "add" in request.form else []
            needs = needs_of(exam, earlier) if earlier else []
            needs += [Need(is_offered=row in supported) for row in range(len(students))]
            save_class(exam, [*earlier, *students])
            save_needs(exam, [*earlier, *students], needs)
    except InputError as error:
        tell(error, "error")
        return show(exam)  # with what was pasted still in its box
    warn_of(warnings)
    _tell_of_support(students, supported)
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/<exam:exam>/class/reuse")
def reuse(exam: Exam) -> ResponseReturnValue:
    source = reusable_class(request.form["source"])
    students = [person.student for person in source.people]
    needs = [Need(standing_of(person)) for person in source.people]
    with editing(exam) as file:
        file.group = source.name or file.group
        save_class(exam, students)
        save_needs(exam, students_of(exam), needs)
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/<exam:exam>/class/correct")
def correct(exam: Exam) -> ResponseReturnValue:
    with held(exam):
        students = students_of(exam)
        row = meant_row([student.name for student in students])
        needs = needs_of(exam, students)
        students[row] = _corrected(students[row], request.form["field"], request.form["value"])
        save_class(exam, students)
        save_needs(exam, students_of(exam), needs)
    return jsonify(hidden={"was": students_of(exam)[row].name})


@blueprint.post("/<exam:exam>/class/remove")
def remove(exam: Exam) -> ResponseReturnValue:
    with held(exam):
        students = students_of(exam)
        row, needs = meant_row([student.name for student in students]), needs_of(exam, students)
        removed, _ = students.pop(row), needs.pop(row)
        save_class(exam, students)
        save_needs(exam, students, needs)
    tell(t("roster.removed", student=removed.name))
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/<exam:exam>/class/clear")
def clear(exam: Exam) -> ResponseReturnValue:
    with held(exam):
        save_class(exam, [])
        save_needs(exam, [], [])
    return redirect(url_for(".show", exam=exam), 303)


def _counts(*names: str) -> list[int]:
    return [read_count(request.values.get(name, ""), _MAX_UNNAMED) for name in names]


@blueprint.get("/<exam:exam>/class/paper")
def paper(exam: Exam) -> ResponseReturnValue:
    """Say how much a draft's sheets will take, to judge by one set of values."""
    students, file = students_of(exam), draft_of(exam)
    needs = needs_of(exam, students)
    if exam.is_made or not file.exercises:
        return jsonify(text="")
    labels = draft_labels(exam, needs)
    papers = Counter(need.labelled(labels) for need in needs)
    papers[Adaptation()] += sum(_counts("copies", "spare"))
    record, _ = preview_record(file, exam.folder)
    record.copies = [
        msgspec.structs.replace(record.copies[0], large=each.large, exempt=list(each.exempt))
        for each in papers
    ]
    counted = list(zip(papers.values(), sides_of(record), strict=True))
    sides = t("compose.sides", count=sum(count * sum(own) for count, own in counted))
    sheets = sum(count * own.sheets_of_paper for count, own in counted)
    text = t("roster.paper", sides=sides, sheets=t("compose.sheets_of_paper", count=sheets))
    return jsonify(text=text)


@blueprint.post("/<exam:exam>/class/make")
def make(exam: Exam) -> ResponseReturnValue:
    if exam.is_made:  # from another tab
        return redirect(url_for("handout.show", exam=exam), 303)
    students = students_of(exam)
    copies, spare, versions = _counts("copies", "spare", "versions")
    if not draft_of(exam).exercises:
        raise refusal("roster.no_exercise")
    if not students and not copies:
        raise refusal("roster.nobody")
    needs = needs_of(exam, students)
    labels = draft_labels(exam, needs)
    for row, (student, need) in enumerate(zip(students, needs, strict=True)):
        if need.is_waiting(labels):
            tell(t("adapting.choose_first", student=student.name), "warning")
            return redirect(url_for("adapting.show", exam=exam, row=row, was=student.name), 303)
    adaptations: dict[Listed, Adaptation] = {
        number: need.labelled(labels) for number, need in enumerate(needs, 1) if need.adaptation
    }
    seed = example.SEED if example.is_example(exam, students) and not versions else None
    exam = titled(exam)
    handout = url_for("handout.show", exam=exam)

    def work(watching: Watching) -> Outcome:
        made = make_exam(
            exam.folder / EXAM_FILE_NAME,
            out=exam.folder,
            roster=students or None,
            copies=None if students else copies,
            spare=spare,
            versions=versions or None,
            seed=seed,
            adaptations=adaptations,
            **watching,
        )
        (exam.folder / NEEDS_NAME).unlink(missing_ok=True)
        return Outcome([say("roster.made", count=len(made.record.copies))], made.warnings)

    return start_task(exam, say("roster.making"), work, then=handout)


def _as_dealt(exam: Exam) -> tuple[list[Student], dict[str, int]]:
    """Return the class, and the place in it of each copy's owner."""
    named = outline(exam).named
    students = [msgspec.structs.replace(copy.student) for copy in named]
    return students, {copy.code: number for number, copy in enumerate(named, 1)}


@blueprint.post("/<made:exam>/class/rename")
def rename(exam: Exam) -> ResponseReturnValue:
    check_idle(exam)
    with locked(exam.folder):
        students, same = _as_dealt(exam)
        row = (same.get(request.form["code"]) or abort(404)) - 1
        students[row] = _corrected(students[row], request.form["field"], request.form["value"])
        make_exam(out=exam.folder, roster=students, same=same, engine="none")
    return jsonify()


@blueprint.post("/<made:exam>/class/late")
def add(exam: Exam) -> ResponseReturnValue:
    students, same = _as_dealt(exam)
    late = _corrected(Student(), "name", request.form["name"])
    if any(name_key(student.name) == name_key(late.name) for student in students):
        raise refusal("roster.already_listed", student=late.name)
    names, after = [student.name for student in students], request.form.get("after", "")
    place = {"start": 0, **same}.get(after, place_among(names, late.name))
    place = len(students) if place is None else place
    students.insert(place, late)
    same = {code: number + 1 if number > place else number for code, number in same.items()}
    response = _update(exam, students, same, [], to_adapt="adapt" in request.form)
    if any(copy.student == late for copy in outline(exam).named):
        key = "roster.placed_after" if place else "roster.placed_first"
        tell(t(key, student=late.name, other=names[place - 1] if place else ""), "info")
    return response


@blueprint.app_template_global()
def named_copies(exam: Exam) -> list[Copy]:
    return outline(exam).named


@blueprint.post("/<made:exam>/class/update")
def replace(exam: Exam) -> ResponseReturnValue:
    """Take a new list. A copy cannot be taken back, so another class's list is asked about."""
    students, warnings, supported = _sent_list()
    warn_of(warnings)
    _tell_of_support(students, supported)
    listed, named = {name_key(student.name) for student in students}, outline(exam).named
    gone = sum(name_key(copy.student.name) not in listed for copy in named)
    if gone > len(named) / 2:
        tell(t("roster.other_class", gone=gone, total=len(named)), "warning")
        return _ask(exam, [], students, {}, [])
    return _update(exam, students, {}, [])


@blueprint.post("/<made:exam>/class/doubts")
def settle(exam: Exam) -> ResponseReturnValue:
    """Take the whole list back from the page of doubts, with an answer for each doubt."""
    shape = tuple[list[Student], dict[str, int], list[int]]
    try:
        students, same, new = msgspec.json.decode(request.form["list"], type=shape)
    except msgspec.MsgspecError:
        abort(400)
    for number in range(1, len(students) + 1):
        code = request.form.get(f"student-{number}")
        if code in same:
            tell(refusal("roster.copy_twice", code=code), "error")
            return redirect(url_for(".show", exam=exam), 303)
        if code == "new":
            new.append(number)
        elif code:
            same[code] = number
    return _update(exam, students, same, new)


@blueprint.post("/<made:exam>/class/spare")
def add_spare(exam: Exam) -> ResponseReturnValue:
    check_idle(exam)
    unnamed = len(outline(exam).copies) - len(outline(exam).named)
    spare = unnamed + read_count(request.form["spare"], _MAX_UNNAMED)
    return _print_added(exam, make_exam(out=exam.folder, spare=spare, engine="none"))


def _update(
    exam: Exam,
    students: list[Student],
    same: dict[str, int],
    new: list[int],
    *,
    to_adapt: bool = False,
) -> ResponseReturnValue:
    check_idle(exam)
    try:
        made = make_exam(out=exam.folder, roster=students, same=same, new=new, engine="none")
    except Doubts as error:
        return _ask(exam, error.doubts, students, same, new)
    if to_adapt and made.added:  # that page then prints it
        return redirect(url_for("adapting.show", exam=exam, code=made.added[0].code), 303)
    return _print_added(exam, made)


def _ask(exam: Exam, doubts: Sequence[object], *so_far: object) -> str:
    asked = msgspec.json.encode(so_far).decode()
    return render_template("doubts.html", exam=exam, doubts=doubts, asked=asked)


def _print_added(exam: Exam, made: Made) -> ResponseReturnValue:
    if not made.added:
        tell(t("roster.updated"))
        warn_of(made.warnings)
        return redirect(url_for(".show", exam=exam), 303)

    def work(watching: Watching) -> Outcome:
        printed = print_exam(exam.folder, [copy.code for copy in made.added], **watching)
        added = say("roster.added", count=len(made.added))
        return Outcome([added], [*made.warnings, *printed.warnings])

    return start_task(exam, say("handout.printing"), work, then=url_for("handout.show", exam=exam))
