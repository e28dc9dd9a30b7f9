"""Step 1: the exam's header, exercises and rules, beside its preview."""

from pathlib import Path

from flask import Blueprint, abort, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import exercise_forms, shelf
from pignon.app.drafts import blank_file, draft_of, editing, start_draft
from pignon.app.errors import as_refusal
from pignon.app.forms import meant_row, read_rule
from pignon.app.previews import preview_of, preview_seed
from pignon.app.tasks import Outcome, Watching, start_task
from pignon.app.texts import language, say, t
from pignon.app.workspace import Exam, workspace
from pignon.exams.exam_file import ExamFile, ExerciseEntry
from pignon.jobs.making import make_exam
from pignon.jobs.previewing import preview_record
from pignon_grader.record import Header, Rules
from pignon_grader.record.record_file import load_record
from pignon_grader.wording.messages import InputError, number_in

blueprint = Blueprint("compose", __name__, url_prefix="/exams/<exam:exam>/compose")


@blueprint.get("")
def show(exam: Exam) -> str:
    if exam.is_made:
        return render_template("composed.html", exam=exam, record=load_record(exam.folder))
    file = draft_of(exam)
    forms: list[exercise_forms.ExerciseForm | InputError] = []
    for entry in file.exercises:
        try:
            forms.append(exercise_forms.form_of(entry, exam.folder, file.lang))
        except (InputError, OSError) as error:  # it can still be taken out
            forms.append(as_refusal(error))
    keys = {shelf.written_id(e.path, exam): e.key for e in shelf.shelf(workspace(), language())}
    return render_template("compose.html", exam=exam, file=file, forms=forms, keys=keys)


@blueprint.post("/setting")
def set_value(exam: Exam) -> ResponseReturnValue:
    """One field at a time, so that two tabs never undo each other."""
    field, text = request.form["field"], request.form["value"]
    with editing(exam) as file:
        if field in Header.__struct_fields__ or field == "lang":
            setattr(file, field, text.strip())
        elif field in Rules.__struct_fields__:
            setattr(file, field, read_rule(field, text))
        elif field == "answer_sheets":
            file.answer_sheets = bool(text)
        else:
            abort(400)
    return jsonify(texts={"exam-title": file.title or t("home.untitled")})


@blueprint.post("/exercise")
def set_exercise(exam: Exam) -> ResponseReturnValue:
    with editing(exam) as file:
        entry = file.exercises[meant_row([entry.id for entry in file.exercises])]
        field, value = request.form["field"], request.form["value"]
        exercise_forms.change(entry, field, value, exam.folder, file.lang)
    # A question that is asked again has its usual points back.
    lines = exercise_forms.form_of(entry, exam.folder, file.lang).questions
    return jsonify(values={f"points:{e.symbol}": number_in(e.points, language()) for e in lines})


@blueprint.post("/move")
def move(exam: Exam) -> ResponseReturnValue:
    with editing(exam) as file:
        position = meant_row([entry.id for entry in file.exercises])
        entry = file.exercises.pop(position)
        if shift := {"up": -1, "down": 1}.get(request.form["to"]):
            file.exercises.insert(max(position + shift, 0), entry)
    return redirect(url_for(".show", exam=exam), 303)


@blueprint.get("/preview")
def preview(exam: Exam) -> str:
    if exam.is_made:
        return preview_of(load_record(exam.folder))
    file = draft_of(exam)
    return preview_draft(file, exam.folder) if file.exercises else preview_of(None)


def preview_draft(file: ExamFile, folder: Path) -> str:
    try:
        record, warnings = preview_record(file, folder, preview_seed())
        return preview_of(record, warnings)
    except InputError as error:
        return preview_of(None, errors=[error])


@blueprint.post("/header")
def correct_header(exam: Exam) -> ResponseReturnValue:
    """Of an exam that is made: its copies stay, and are typeset again."""
    header = Header(**{name: request.form[name].strip() for name in Header.__struct_fields__})

    def work(watching: Watching) -> Outcome:
        made = make_exam(out=exam.folder, header=header, **watching)
        return Outcome([say("compose.header_corrected")], made.warnings)

    return start_task(exam, say("handout.printing"), work, then=url_for(".show", exam=exam))


def add_exercise(name: str | None, path: Path) -> ResponseReturnValue:
    """Add it to the draft of this name, or else to a new one, and show that draft."""
    exam = workspace().exam(name or ".")
    if exam is None or exam.is_made:
        exam = start_draft(blank_file())
    with editing(exam) as file:
        if all(entry.id != shelf.written_id(path, exam) for entry in file.exercises):
            file.exercises.append(ExerciseEntry(id=shelf.written_id(path, exam)))
    return redirect(url_for("compose.show", exam=exam), 303)
