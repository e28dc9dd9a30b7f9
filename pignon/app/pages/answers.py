"""Step 4: where the answers come from, and who has handed in."""

from pathlib import Path
from typing import get_args

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import example
from pignon.app.downloads import exam_file
from pignon.app.pages.scans import start_scan
from pignon.app.papers import mark_text, name_of, waiting_of
from pignon.app.records import students_of
from pignon.app.tasks import Outcome, Watching, check_idle, start_task
from pignon.app.texts import say, t, tell, warn_of
from pignon.app.uploads import accept_large, as_file, kept_uploads
from pignon.app.workspace import Exam
from pignon.jobs.desk import open_desk
from pignon.jobs.status import marks_without_answers
from pignon_grader.journal.facts import Attempt
from pignon_grader.storage.caching import until_changed
from pignon_grader.tables.grids import is_typed_in
from pignon_grader.wording.messages import InputError

blueprint = Blueprint("answers", __name__, url_prefix="/exams/<made:exam>/answers")

_SCAN_SUFFIXES = (".pdf", ".tif", ".tiff", ".jpg", ".jpeg", ".png", ".heic", ".webp", ".bmp")


def _is_example(exam: Exam) -> bool:
    seed = open_desk(exam.folder).printed.seed
    return seed == example.SEED and example.is_example(exam, students_of(exam))


@blueprint.get("")
def show(exam: Exam) -> str:
    marking = open_desk(exam.folder).marking()
    record = marking.record
    pairs = list(zip(marking.keys, marking.students, strict=True))
    owners = {copy.code: copy.student.name for copy in record.copies}
    marked = sum(student.mark is not None for student in marking.students)
    return render_template(
        "answers.html",
        exam=exam,
        record=record,
        marking=marking,
        lines=[
            (who, name_of(each), each, waiting_of(each), mark_text(each.mark, record))
            for who, each in pairs
        ],
        marked=marked,
        to_type=next((who for who, student in pairs if student.mark is None), pairs[0][0]),
        to_confirm=len(marking.to_confirm),
        files=list(marking.tables),
        grids=[name for name in _filled_grids(exam) if name not in marking.tables],
        attempt=marking.attempt,
        given={
            code: [owners.get(each, each) for each in who]
            for code, who in marking.changes.gifts.items()
        },
        lost=marks_without_answers(exam.folder, marking),
        is_example=_is_example(exam),
    )


@blueprint.post("")
@accept_large
def add(exam: Exam) -> ResponseReturnValue:
    """Take tables and scans. A refused table does not hold back the other files."""
    check_idle(exam)
    paths, cleanup = kept_uploads("files")
    scans = [path for path in paths if path.suffix.lower() in _SCAN_SUFFIXES]
    try:
        for path in paths:
            try:
                if path not in scans:
                    warn_of(open_desk(exam.folder).add_file(path))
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


@blueprint.post("/own")
def add_from_folder(exam: Exam) -> ResponseReturnValue:
    """Take a grid that was filled in where it lies."""
    path = exam_file(exam, request.form["file"]) or abort(404)
    warn_of(open_desk(exam.folder).add_file(path))
    tell(t("answers.read", file=path.name))
    return redirect(url_for(".show", exam=exam), 303)


@until_changed(100)
def _is_filled(grid: Path) -> bool:
    return is_typed_in(grid, open_desk(grid.parent).printed)


def _filled_grids(exam: Exam) -> list[str]:
    paths = (exam_file(exam, name) for name in ("answers.xlsx", "answers.csv"))
    return [path.name for path in paths if path and _is_filled(path)]


@blueprint.post("/example")
def add_example(exam: Exam) -> ResponseReturnValue:
    if not _is_example(exam):
        abort(404)
    desk = open_desk(exam.folder)
    with as_file(t("answers.example_file"), example.answers_by_name(desk.printed.lang)) as path:
        desk.add_file(path)
    tell(t("answers.example_read"))
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/example-scans")
def scan_example(exam: Exam) -> ResponseReturnValue:
    if not _is_example(exam):
        abort(404)

    def work(watching: Watching) -> Outcome:
        scanned = example.scan_simulated_pile(exam, watching)
        return Outcome([say("answers.pile_read", count=len(scanned.pages))], scanned.warnings)

    return start_task(exam, say("scans.reading"), work, then=url_for("readings.show", exam=exam))


@blueprint.post("/forget")
def forget(exam: Exam) -> ResponseReturnValue:
    desk, name = open_desk(exam.folder), request.form["file"]
    if name in desk.marking().tables:
        warn_of(desk.remove_file(name))
        tell(t("answers.forgotten", file=name))
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/attempt")
def set_attempt(exam: Exam) -> ResponseReturnValue:
    chosen = next((each for each in get_args(Attempt) if each == request.form["attempt"]), None)
    warn_of(open_desk(exam.folder).set_attempt(chosen))
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.post("/give")
def give(exam: Exam) -> ResponseReturnValue:
    """Say who really sat a copy; nobody named undoes it."""
    code, student = request.form["code"], request.form["student"].strip()
    if student:
        warn_of(open_desk(exam.folder).change(give={code: student}))
    else:
        warn_of(open_desk(exam.folder).change(undo=[code]))
    tell(t("answers.given" if student else "answers.given_back", code=code))
    return redirect(url_for(".show", exam=exam), 303)
