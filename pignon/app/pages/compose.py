"""Step 1: the header and rules, and each exercise's questions and givens, with a preview."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, abort, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from msgspec import structs

from pignon.app import shelf
from pignon.app.costs import is_marked_by_eye
from pignon.app.errors import as_refusal
from pignon.app.exams import blank_file, draft_of, editing, start_draft, students_of
from pignon.app.forms import meant_row, pin_text, read_number, read_pin, read_rule
from pignon.app.previews import practice_response, preview_of, preview_seed
from pignon.app.skills import SEPARATOR, offered_skills, read_skills, skills_set_by
from pignon.app.tasks import Outcome, Watching, start_task
from pignon.app.texts import language, refusal, say, t
from pignon.app.workspace import Exam, workspace
from pignon.exams.corrected_keys import with_corrected_keys
from pignon.exams.exam_file import PRINT_SETTINGS, ExamFile, ExerciseEntry
from pignon.exams.plans import plan_of
from pignon.jobs.making import make_exam, preview_record
from pignon.jobs.practice_sheet import for_practice, practice_record
from pignon.markup.html import HtmlMathml
from pignon.model.loading import Model, load_model
from pignon.model.reading.catalogue import find_exercise
from pignon.model.reading.givens import GivenRule
from pignon.presentation import Presenter
from pignon_grader.record import Header, Rules
from pignon_grader.record.kinds import AnyKind
from pignon_grader.record.record_file import load_record
from pignon_grader.resources import Lang
from pignon_grader.storage.caching import until_changed
from pignon_grader.wording.messages import InputError, number_in

_LONGEST_LIST = 22  # characters that fit in the box
blueprint = Blueprint("compose", __name__, url_prefix="/exams/<exam:exam>/compose")


class QuestionLine(NamedTuple):
    symbol: str
    prompt: str  # HTML
    points: float
    pool: int  # how many it is drawn from, if it has options
    kind: AnyKind
    is_asked: bool = True
    usual_skills: str = ""
    skills: str = ""  # the teacher's own


class GivenLine(NamedTuple):
    symbol: str
    shown: str  # HTML, like the next two
    description: str
    unit: str
    usual: str = ""
    pin: str = ""


class ExerciseForm(NamedTuple):
    title: str
    minutes: float  # for the questions that are asked; 0 if unknown
    questions: list[QuestionLine]
    givens: list[GivenLine]


@until_changed(100)
def _model(path: Path, lang: Lang) -> Model:
    return load_model(path, lang)


@until_changed(100)
def _untouched(path: Path, lang: Lang) -> ExerciseForm:
    exercise = shelf.sample(path, lang).exercises[0]
    presenter = Presenter(exercise, lang, HtmlMathml())
    view, writer = presenter.view(exercise.variants[0], solved=False), presenter.writer
    model, questions = _model(path, lang), []
    # One draw's values would not be the preview's, nor those that the teacher fixes.
    without_values = partial(writer.prose, value_of=lambda symbol: "[…]")
    for question, asked in zip(exercise.questions, view.questions, strict=True):
        items = source.items if (source := model.choices.get(question.symbol)) else range(0)
        written = exercise.items[items[0]].prompt if items else question.prompt
        prompt = without_values(written) or asked.prompt or asked.symbol
        line = QuestionLine(question.symbol, prompt, question.points, len(items), asked.kind)
        questions.append(line._replace(usual_skills=SEPARATOR.join(question.skills)))
    givens = []
    for given in exercise.givens:
        if (symbol := given.symbol) not in exercise.quiet:
            unit = writer.unit(given.unit) if given.unit != "1" else ""
            description = without_values(given.description)
            givens.append(GivenLine(symbol, writer.symbol(symbol), description, unit))
    for symbol, rule in model.rules.items():
        if rule.is_text:
            description = writer.prose(exercise.statement.names.get(symbol, symbol))
            givens.append(GivenLine(symbol, "", description, ""))
    return ExerciseForm(exercise.title, exercise.minutes, questions, givens)


def _form_of(entry: ExerciseEntry, folder: Path, lang: Lang) -> ExerciseForm:
    try:
        path = find_exercise(entry.id, folder)
    except InputError:
        raise refusal("compose.file_gone", name=entry.id) from None
    form, rules = _untouched(path, lang), _model(path, lang).rules
    points = _points_by_question(entry, folder, lang)
    skills = skills_set_by(entry, [line.symbol for line in form.questions], lang)
    questions, givens = [], []
    for line in form.questions:
        worth = points.get(line.symbol, line.points)
        is_asked = entry.questions is None or line.symbol in entry.questions
        own = SEPARATOR.join(skills.get(line.symbol, ()))
        questions.append(line._replace(points=worth, is_asked=is_asked, skills=own))
    for given in form.givens:
        pin = pin_text(entry.givens.get(given.symbol, ""))
        givens.append(given._replace(usual=_usual(rules[given.symbol]), pin=pin))
    # A question takes its share of the time by its usual points, whatever it is given here.
    usual = [line.points for line in form.questions]
    weights = usual if any(usual) else [1.0] * len(usual)
    kept = sum(weight for weight, line in zip(weights, questions, strict=True) if line.is_asked)
    return form._replace(
        minutes=form.minutes * kept / sum(weights), questions=questions, givens=givens
    )


def _points_by_question(entry: ExerciseEntry, folder: Path, lang: Lang) -> dict[str, float]:
    """Return the points that the file sets. It may give a total, which the plan shares out."""
    if entry.points is None or isinstance(entry.points, dict):
        return dict(entry.points or {})
    plan = plan_of(ExamFile(exercises=[entry], lang=lang), folder)
    return {question.symbol: question.points for question in plan.models[0].exercise.questions}


def _usual(rule: GivenRule) -> str:
    values = list(dict.fromkeys(rule.values or filter(rule.allows, rule.cells)))
    if values and len(pin_text(values)) <= _LONGEST_LIST:
        return pin_text(values)
    if bounds := rule.usual_range():
        return pin_text({"range": bounds})
    return f"{pin_text(values[:3])}…" if values else t("compose.computed")


def _change(entry: ExerciseEntry, field: str, value: str, folder: Path, lang: Lang) -> None:
    """Set a field: `literal`, or else `asked`, `points`, `skills` or `given`, a colon and a symbol.

    `skills` with no symbol is for all the questions.
    """
    kind, _, symbol = field.partition(":")
    form = _form_of(entry, folder, lang)
    asked = {line.symbol: line.is_asked for line in form.questions}
    if kind == "literal":
        entry.literal = bool(value)
    elif kind == "asked" and symbol in asked:
        asked[symbol] = bool(value)
        if not any(asked.values()):
            raise refusal("compose.last_question")
        points = _points_by_question(entry, folder, lang)
        entry.points = {each: worth for each, worth in points.items() if asked.get(each)} or None
        entry.questions = None if all(asked.values()) else [s for s in asked if asked[s]]
        if isinstance(entry.skills, dict) and not value:
            entry.skills.pop(symbol, None)
    elif kind == "skills" and not symbol:
        entry.skills = read_skills(value, lang) or None
    elif kind == "skills" and symbol in asked:
        skills = skills_set_by(entry, list(asked), lang) | {symbol: read_skills(value, lang)}
        entry.skills = {s: names for s, names in skills.items() if names and asked.get(s)} or None
    elif kind == "points" and symbol in asked:
        points = _points_by_question(entry, folder, lang) | {symbol: read_number(value, 0, 1000)}
        entry.points = {each: worth for each, worth in points.items() if asked.get(each)} or None
    elif kind == "given" and any(line.symbol == symbol for line in form.givens):
        entry.givens.pop(symbol, None)
        if value.strip():
            is_text = _model(find_exercise(entry.id, folder), lang).rules[symbol].is_text
            entry.givens[symbol] = read_pin(value, is_text=is_text)
            trial = structs.replace(entry, points=None)
            try:
                plan_of(ExamFile(exercises=[trial], lang=lang), folder)
            except InputError as error:  # its place in the file is of no use beside the box
                raise InputError(error.cause, error.mend) from error
    else:
        raise refusal("common.changed_elsewhere")


def _forms_of(file: ExamFile, folder: Path) -> list[ExerciseForm | InputError]:
    forms: list[ExerciseForm | InputError] = []
    for entry in file.exercises:
        try:
            forms.append(_form_of(entry, folder, file.lang))
        except (InputError, OSError) as error:  # it can still be taken out
            forms.append(as_refusal(error))
    return forms


def _costs(file: ExamFile, forms: list[ExerciseForm | InputError]) -> dict[str, str]:
    """Return the texts that say what the choices cost, by the id of their element."""
    texts, minutes, by_eye, has_literal = {}, [], 0, False
    for row, (entry, form) in enumerate(zip(file.entries(), forms, strict=True)):
        if isinstance(form, InputError):
            continue
        minutes.append(form.minutes)
        for place, line in enumerate(form.questions):
            is_by_eye = is_marked_by_eye(line.kind, file)
            texts[f"eye-{row}-{place}"] = t("compose.by_eye") if is_by_eye else ""
            by_eye += 1 if is_by_eye and line.is_asked else 0
        texts[f"eye-{row}-literal"] = t("compose.by_eye") if file.answer_sheets else ""
        has_literal |= bool(entry.literal) and file.answer_sheets
    told = []
    if any(minutes):
        key = "compose.time_needed" if all(minutes) else "compose.time_at_least"
        told.append(t(key, minutes=max(round(sum(minutes)), 1)))
    if by_eye:
        told.append(t("compose.by_eye_count", count=by_eye))
    if has_literal:
        told.append(t("compose.literal_by_eye"))
    elif minutes and not by_eye:
        told.append(t("compose.none_by_eye"))
    return texts | {"cost": " ".join(told)}


@blueprint.get("")
def show(exam: Exam) -> str:
    if exam.is_made:
        return render_template("composed.html", exam=exam, record=load_record(exam.folder))
    file = draft_of(exam)
    forms = _forms_of(file, exam.folder)
    shelved = {shelf.written_id(e.path, exam): e for e in shelf.shelf(language())}
    return render_template(
        "compose.html",
        exam=exam,
        file=file,
        forms=forms,
        shelved=shelved,
        costs=_costs(file, forms),
        offered_skills=offered_skills(file.lang),
    )


@blueprint.post("/setting")
def set_value(exam: Exam) -> ResponseReturnValue:
    """Save one field at a time, so that two tabs never undo each other."""
    field, text = request.form["field"], request.form["value"]
    with editing(exam) as file:
        if field in Header.__struct_fields__ or field == "lang":
            setattr(file, field, text.strip())
        elif field in Rules.__struct_fields__:
            setattr(file, field, read_rule(field, text))
        elif field in PRINT_SETTINGS:  # each is a box to tick
            setattr(file, field, bool(text))
        else:
            abort(400)
    costs = _costs(file, _forms_of(file, exam.folder)) if field in PRINT_SETTINGS else {}
    return jsonify(texts={"exam-title": file.title or t("home.untitled")} | costs)


@blueprint.post("/exercise")
def set_exercise(exam: Exam) -> ResponseReturnValue:
    with editing(exam) as file:
        entry = file.exercises[meant_row([entry.id for entry in file.exercises])]
        field, value = request.form["field"], request.form["value"]
        _change(entry, field, value, exam.folder, file.lang)
    # A question that is asked again has its usual points back.
    lines = _form_of(entry, exam.folder, file.lang).questions
    values = {f"points:{e.symbol}": number_in(e.points, language()) for e in lines}
    # Not the box that is being typed in, which would lose a space or a semicolon at its end.
    values |= {name: e.skills for e in lines if (name := f"skills:{e.symbol}") != field}
    return jsonify(values=values, texts=_costs(file, _forms_of(file, exam.folder)))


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
    address = partial(url_for, ".practice", exam=exam)
    if exam.is_made:
        record = with_corrected_keys(load_record(exam.folder), exam.folder)
        return preview_of(record, students=len(record.copies), practice=address)
    file, students = draft_of(exam), 0
    with suppress(InputError):  # the next step tells of a spoilt list
        students = len(students_of(exam))
    if not file.exercises:
        return preview_of(None)
    return preview_draft(file, exam.folder, address, students)


def preview_draft(
    file: ExamFile, folder: Path, practice: Callable[..., str], students: int | None = None
) -> str:
    try:
        record, warnings = preview_record(file, folder, preview_seed())
        return preview_of(record, warnings, students=students, practice=practice)
    except InputError as error:
        return preview_of(None, errors=[error])


@blueprint.get("/practice/<any(sheet, key):document>")
def practice(exam: Exam, document: str) -> ResponseReturnValue:
    if exam.is_made:
        return practice_response(practice_record(exam.folder), document)
    return practice_of_draft(draft_of(exam), exam.folder, document)


def practice_of_draft(file: ExamFile, folder: Path, document: str) -> ResponseReturnValue:
    """Send the sheet or the key of the preview's values, which no exam is made from."""
    record, _ = preview_record(file, folder, preview_seed())
    return practice_response(for_practice(record), document)


@blueprint.post("/header")
def correct_header(exam: Exam) -> ResponseReturnValue:
    """Correct the header of a made exam. Its copies stay, and are typeset again."""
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
