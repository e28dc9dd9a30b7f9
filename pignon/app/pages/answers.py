"""Step 4: the answers, dropped as files or typed copy by copy, and who has handed in."""

import zipfile
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import get_args

from flask import Blueprint, abort, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import example, papers
from pignon.app.downloads import exam_file
from pignon.app.exams import students_of
from pignon.app.forms import read_number
from pignon.app.pages.scans import start_scan
from pignon.app.tasks import Outcome, Watching, check_idle, start_task
from pignon.app.texts import language, refusal, say, t, tell, warn_of
from pignon.app.uploads import as_file, kept_uploads
from pignon.app.workspace import Exam
from pignon.jobs.desk import Desk, open_desk
from pignon.jobs.status import marks_without_answers
from pignon_grader.analysis.class_statistics import marks_of
from pignon_grader.journal.facts import Attempt
from pignon_grader.record import Record, Variant
from pignon_grader.record.codes import normalise_code
from pignon_grader.record.kinds import kind_of
from pignon_grader.storage.caching import until_changed
from pignon_grader.storage.cleaning import fold
from pignon_grader.tables.grids import is_typed_in
from pignon_grader.wording.messages import InputError, number_in

blueprint = Blueprint("answers", __name__, url_prefix="/exams/<made:exam>")

_PICTURE_SUFFIXES = (".tif", ".tiff", ".jpg", ".jpeg", ".png", ".heic", ".heif", ".webp", ".bmp")
_SCAN_SUFFIXES = (".pdf", ".zip", *_PICTURE_SUFFIXES)


def _is_scan(path: Path) -> bool:
    """A zip goes where its files would: Google Forms gives its table in one."""
    names = [path.name]
    if path.suffix.lower() == ".zip":
        damage = zipfile.BadZipFile, NotImplementedError, ValueError, OSError
        with suppress(*damage), zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    return any(name.lower().endswith(_SCAN_SUFFIXES) for name in names)


def _is_example(exam: Exam) -> bool:
    seed = exam.desk.printed.seed
    return seed == example.SEED and example.is_example(exam, students_of(exam))


@blueprint.get("/answers")
def show(exam: Exam) -> str:
    marking = exam.desk.marking()
    record, gifts = marking.record, marking.changes.gifts
    pairs = list(zip(marking.keys, marking.students, strict=True))
    owners = {copy.code: copy.student.name for copy in record.copies}
    grids = filter(None, (exam_file(exam, name) for name in ("answers.xlsx", "answers.csv")))
    waiting = Counter(position for position, _ in marking.to_decide)
    lines = [
        (who, papers.name_of(s), s, waiting[position], papers.mark_text(s.mark, record))
        for position, (who, s) in enumerate(pairs)
    ]
    return render_template(
        "answers.html",
        exam=exam,
        record=record,
        marking=marking,
        lines=lines,
        marked=len(marks_of(marking.results)),
        to_type=next((who for who, student in pairs if student.status == "absent"), pairs[0][0]),
        to_confirm=len(marking.to_confirm),
        files=list(marking.tables),
        grids=[path.name for path in grids if path.name not in marking.tables and _is_filled(path)],
        attempt=marking.attempt,
        given={code: [owners.get(each, each) for each in who] for code, who in gifts.items()},
        lost=marks_without_answers(exam.folder, marking),
        is_example=_is_example(exam),
    )


@blueprint.post("/answers")
def add(exam: Exam) -> ResponseReturnValue:
    """Take tables and scans. A refused table does not hold back the other files."""
    check_idle(exam)
    paths, cleanup = kept_uploads()
    scans = list(filter(_is_scan, paths))
    try:
        for path in paths:
            try:
                if path not in scans:
                    warn_of(exam.desk.add_file(path))
                    tell(t("answers.read", file=path.name))
            except InputError as error:
                tell(error.at(file=path.name), "error")
    except BaseException:
        cleanup()
        raise
    if scans:
        return start_scan(exam, scans, cleanup)
    cleanup()
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/answers/own")
def add_from_folder(exam: Exam) -> ResponseReturnValue:
    """Take a grid that was filled in where it lies."""
    path = exam_file(exam, request.form["file"]) or abort(404)
    warn_of(exam.desk.add_file(path))
    tell(t("answers.read", file=path.name))
    return redirect(url_for(".show", exam=exam), 303)


@until_changed(100)
def _is_filled(grid: Path) -> bool:
    return is_typed_in(grid, open_desk(grid.parent).printed)


@blueprint.post("/answers/example")
def add_example(exam: Exam) -> ResponseReturnValue:
    if not _is_example(exam):
        abort(404)
    desk = exam.desk
    readings = desk.marking().scans.readings
    scanned = [copy.student.name for copy in desk.printed.copies if readings.get(copy.code)]
    table = example.answers_by_name(desk.printed.lang, scanned)
    with as_file(t("answers.example_file"), table) as path:
        desk.add_file(path)
    tell(t("answers.example_read"))
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/answers/example-scans")
def scan_example(exam: Exam) -> ResponseReturnValue:
    if not _is_example(exam):
        abort(404)

    def work(watching: Watching) -> Outcome:
        scanned = example.scan_simulated_pile(exam, watching)
        return Outcome([say("answers.pile_read", count=len(scanned.pages))], scanned.warnings)

    return start_task(exam, say("scans.reading"), work, then=url_for("scans.readings", exam=exam))


@blueprint.post("/answers/forget")
def forget(exam: Exam) -> ResponseReturnValue:
    desk, name = exam.desk, request.form["file"]
    if name in desk.marking().tables:
        warn_of(desk.remove_file(name))
        tell(t("answers.forgotten", file=name))
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/answers/attempt")
def set_attempt(exam: Exam) -> ResponseReturnValue:
    chosen = next((each for each in get_args(Attempt) if each == request.form["attempt"]), None)
    warn_of(exam.desk.set_attempt(chosen))
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/answers/give")
def give(exam: Exam) -> ResponseReturnValue:
    """Say who really sat a copy; nobody named undoes it."""
    code, student = request.form["code"], request.form["student"].strip()
    warn_of(exam.desk.change(give={code: student}) if student else exam.desk.change(undo=[code]))
    tell(t("answers.given" if student else "answers.given_back", code=code))
    return redirect(url_for(".show", exam=exam), 303)


def _key(record: Record, asked: papers.PlacedQuestion, variant: Variant) -> str:
    """Return what "same as the key" types."""
    if kind_of(asked.question).is_marked_by_hand:
        return number_in(asked.question.points, language())
    return papers.key_of(record, asked, variant)


def _progress(desk: Desk, who: str) -> dict[str, object]:
    marking = desk.marking()
    student = papers.student_of(marking, who)
    return {
        "texts": {"mark": papers.mark_text(student.mark, marking.record)},
        "is_absent": marking.is_noted_absent(who),
        "is_provisional": student.provisional,
        "answers": {label: papers.state_of(marking, who, label) for label in student.answers},
    }


@blueprint.get("/type/<path:who>")
def typing(exam: Exam, who: str) -> ResponseReturnValue:
    desk = exam.desk
    if "state" in request.args:
        return jsonify(_progress(desk, who))
    marking = desk.marking()
    record = marking.record
    student, exercises = papers.student_of(marking, who), []
    for position, exercise in enumerate(record.exercises):
        is_printed = any(each.label not in student.unprinted for each in exercise.questions)
        if is_printed and (variant := papers.variant_of(record, student, position)):
            views = papers.view_of(record, position, variant).questions
            asked = (papers.PlacedQuestion(position, exercise, each) for each in exercise.questions)
            keys = [_key(record, each, variant) for each in asked]
            exercises.append((exercise.title, zip(exercise.questions, views, keys, strict=True)))
    return render_template(
        "typing.html",
        exam=exam,
        who=who,
        student=student,
        name=papers.name_of(student),
        exercises=exercises,
        state=_progress(desk, who),
        rank=marking.position(who),
        keys=marking.keys,
        names=[each.name for each in marking.students if each.name],
        everyone=[(papers.name_of(each), each.code) for each in marking.students],
    )


@blueprint.post("/type/<path:who>")
def enter(exam: Exam, who: str) -> ResponseReturnValue:
    """Save an answer; or, for an open question, its points."""
    desk, text = exam.desk, request.form["value"].strip()
    papers.student_of(marking := desk.marking(), who)
    question = papers.asked_as(marking.record, request.form["field"]).question
    if kind_of(question).is_marked_by_hand:
        points = read_number(text, 0, question.points) if text else None
        with desk.acting() as marking:  # or another tab's comment could be lost
            earlier = marking.decision(who, question.label)
            desk.decide(who, question.label, points, earlier.comment if earlier else "")
    else:
        desk.type_answers(who, {question.label: text})
    return jsonify(_progress(desk, who))


@blueprint.post("/type")
def set_absent(exam: Exam) -> ResponseReturnValue:
    desk, who, is_absent = exam.desk, request.form["who"], "absent" in request.form
    name = papers.name_of(papers.student_of(desk.marking(), who))
    undone = "absence_undone" if desk.marking().is_noted_absent(who) else "noted_present"
    desk.set_absent(who, is_absent)
    tell(t("typing.noted_absent" if is_absent else f"typing.{undone}", student=name))
    return redirect(url_for(".typing", exam=exam, who=who), 303)


@blueprint.get("/type")
def find(exam: Exam) -> ResponseReturnValue:
    """Open the copy whose code or name was typed: a pile is never in the list's order."""
    marking, typed = exam.desk.marking(), request.args.get("copy", "")
    pairs = list(zip(marking.keys, marking.students, strict=True))
    codes, words = set(map(normalise_code, typed.split())) - {""}, fold(typed).split()
    found = [who for who, student in pairs if student.code in codes] or [
        who
        for who, student in pairs
        if all(word in fold(f"{student.name} {student.code}") for word in words)
    ]
    if len(found) == 1:
        return redirect(url_for(".typing", exam=exam, who=found[0]))
    tell(refusal("typing.several_found" if found else "typing.none_found", text=typed), "error")
    if (source := request.args.get("from")) in marking.keys:
        return redirect(url_for(".typing", exam=exam, who=source, search=typed))
    return redirect(url_for(".show", exam=exam))
