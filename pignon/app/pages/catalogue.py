"""The exercises: to look through or pick by picture, and the teacher's own to edit as text."""

import hashlib
import re
from pathlib import Path

from flask import (
    Blueprint,
    Response,
    abort,
    jsonify,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)
from flask.typing import ResponseReturnValue

from pignon.app import shelf
from pignon.app.downloads import image_response
from pignon.app.exams import draft_of, editing
from pignon.app.pages.compose import add_exercise, preview_draft
from pignon.app.previews import one_copy, preview_of
from pignon.app.texts import language, refusal, t, tell
from pignon.app.uploads import uploaded
from pignon.app.workspace import Exam, free_path, slug, workspace
from pignon.checking.report import check_exercise
from pignon.exams.exam_file import ExerciseEntry
from pignon.markup.plain import Plain
from pignon.model.solving.sympy_client import warm_up
from pignon.presentation import Presenter
from pignon.presentation.web_images import WebImage, web_image
from pignon_grader.resources import Lang, data_folder
from pignon_grader.storage.caching import until_changed
from pignon_grader.storage.decoding import with_plain_line_ends
from pignon_grader.storage.files import MEGABYTE, read_bytes, write_atomically
from pignon_grader.storage.locks import locked
from pignon_grader.storage.toml_files import MAX_TOML_BYTES, read_text
from pignon_grader.wording.messages import InputError, Topic

blueprint = Blueprint("catalogue", __name__)
_IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg", ".pdf")


def _asking_exam() -> Exam | None:
    """Return the draft for which the teacher is looking at exercises, if any."""
    exam = workspace().exam(request.args.get("exam", "."))
    return exam if exam and not exam.is_made else None


def _picked(exam: Exam | None) -> list[shelf.Listed]:
    if exam is None:
        return []
    by_id = {shelf.written_id(e.path, exam): e for e in shelf.shelf(language())}
    return [by_id[entry.id] for entry in draft_of(exam).exercises if entry.id in by_id]


def _summary(picked: list[shelf.Listed]) -> str:
    if not picked:
        return t("catalogue.none_picked")
    text, minutes = t("catalogue.picked", count=len(picked)), sum(e.minutes for e in picked)
    return f"{text} · {t('catalogue.about', minutes=minutes)}" if minutes else text


@blueprint.get("/catalogue")
def show() -> str:
    exam, listed = _asking_exam(), shelf.shelf(language())
    names = dict(Topic("site").patterns(language())) | {"topic_own": t("catalogue.own")}
    picked = _picked(exam)
    return render_template(
        "catalogue.html",
        exam=exam,
        listed=listed,
        topics={e.topic: names.get(f"topic_{e.topic}", e.topic) for e in listed},
        levels={level: t(f"catalogue.level_{level}") for level in shelf.LEVELS},
        picked=picked,
        summary=_summary(picked),
    )


@blueprint.post("/exams/<exam:exam>/pick")
def pick(exam: Exam) -> ResponseReturnValue:
    name = shelf.written_id(shelf.find(request.form["field"], language()).path, exam)
    with editing(exam) as file:
        if not request.form["value"]:
            file.exercises = [entry for entry in file.exercises if entry.id != name]
        elif all(entry.id != name for entry in file.exercises):
            file.exercises.append(ExerciseEntry(id=name))
    return jsonify(texts={"summary": _summary(_picked(exam))})


@blueprint.get("/exercise/<path:key>")
def exercise(key: str) -> str:
    return render_template("exercise.html", exam=_asking_exam(), listed=shelf.find(key, language()))


@blueprint.post("/use/<path:key>")
def use(key: str) -> ResponseReturnValue:
    return add_exercise(request.args.get("exam"), shelf.find(key, language()).path)


@blueprint.get("/preview/<path:key>")
def preview(key: str) -> str:
    path = shelf.find(key, language()).path
    return preview_draft(shelf.alone(path, language()), path.parent)


@blueprint.get("/picture/<path:key>")
def picture(key: str) -> Response:
    if image := _picture_of(shelf.find(key, language()).path, language()):
        return image_response(image)
    return send_file(data_folder("templates") / "app" / "static" / "no-figure.svg", "image/svg+xml")


@until_changed(300)
def _picture_of(path: Path, lang: Lang) -> WebImage | None:
    """Return the exercise's first figure."""
    try:
        first = shelf.sample(path, lang).exercises[0]
        view = Presenter(first, lang, Plain()).view(first.variants[0], solved=False)
        parts = [question.part for question in view.questions if question.part]
        figures = [figure for each in (view, *parts) for figure in each.figures]
        figures += [figure for question in view.questions for figure in question.figures]
        return web_image(figures[0]) if figures else None
    except InputError:  # its own page tells why
        return None


def _own(key: str) -> shelf.Listed:
    listed = shelf.find(key, language())
    return listed if listed.is_own else abort(404)


def _text_of(path: Path) -> str:
    with InputError.located(file=path):
        return with_plain_line_ends(read_text(path))


def _stamp(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _edit_new(path: Path, text: str) -> ResponseReturnValue:
    write_atomically(path, text)
    key = path.relative_to(workspace().root).as_posix()
    return redirect(url_for(".edit", key=key, exam=request.args.get("exam")), 303)


@blueprint.post("/editor")
def new() -> ResponseReturnValue:
    text = _text_of(data_folder("templates") / "new-exercise.toml")
    # Its comments are in English and for the terminal; the page has its own reminder.
    text = re.sub(r"\n{3,}", "\n\n", re.sub(r"(?m)^#.*\n| +# .*", "", text))
    return _edit_new(workspace().free_exercise_path(t("editor.new_name")), text)


@blueprint.post("/copy/<path:key>")
def copy(key: str) -> ResponseReturnValue:
    listed = shelf.find(key, language())
    text, folder = _text_of(listed.path), listed.path.parent  # it shares the images there
    if not listed.is_own:
        # The editor wraps long lines by itself.
        text, folder = re.sub(r"\\\n\s*", "", text), workspace().exercises
    tell(t("editor.copied"))
    return _edit_new(free_path(folder, slug(listed.title), ".toml"), text)


@blueprint.post("/import")
def take() -> ResponseReturnValue:
    with uploaded() as path:
        if path.suffix.lower() != ".toml":
            raise refusal("editor.not_an_exercise", file=path.name)
        text = _text_of(path)
    if re.search(r"^\s*(\[\[exercises\]\]|exercises\s*=)", text, re.MULTILINE):
        raise refusal("editor.not_an_exercise", file=path.name)
    return _edit_new(workspace().free_exercise_path(path.stem), text)


@blueprint.get("/editor/<path:key>")
def edit(key: str) -> str:
    exam, listed = _asking_exam(), _own(key)
    warm_up()
    text = _text_of(listed.path)
    return render_template("editor.html", exam=exam, listed=listed, text=text, stamp=_stamp(text))


@blueprint.post("/editor/<path:key>")
def save(key: str) -> ResponseReturnValue:
    """Save the text, whatever its faults. One that was changed elsewhere is kept as a copy."""
    path, text = _own(key).path, with_plain_line_ends(request.form["value"])
    if len(text.encode()) > MAX_TOML_BYTES:
        raise refusal("editor.too_long")
    warning = ""
    with locked(path.parent):
        earlier = _text_of(path)
        if _stamp(earlier) not in (request.form["stamp"], _stamp(text)):
            kept = free_path(path.parent, path.stem, ".toml")
            write_atomically(kept, earlier)
            warning = t("editor.other_version_kept", file=kept.name)
        write_atomically(path, text)
    return jsonify(hidden={"stamp": _stamp(text)}, warning=warning)


@blueprint.post("/check/<path:key>")
def check(key: str) -> str:
    """Return the findings on the text being typed, and its preview if it loads."""
    text, is_quick = with_plain_line_ends(request.form["text"]), "thorough" not in request.args
    report = check_exercise(_own(key).path, text=text, lang=language(), quick=is_quick)
    findings = render_template("findings.html", report=report, is_quick=is_quick)
    if not is_quick:
        return findings
    try:
        record = one_copy(report.model) if report.model and report.variant else None
        return findings + preview_of(record)
    except InputError as error:
        return findings + preview_of(None, errors=[error])


@blueprint.post("/image/<path:key>")
def add_image(key: str) -> ResponseReturnValue:
    folder = _own(key).path.parent
    with uploaded() as path:
        if path.suffix.lower() not in _IMAGE_SUFFIXES:
            raise refusal("editor.not_an_image", file=path.name)
        kept = free_path(folder, slug(path.stem), path.suffix.lower())
        write_atomically(kept, read_bytes(path, 20 * MEGABYTE))
    tell(t("editor.image_added", line=f'figure = "{kept.name}"'))
    return redirect(url_for(".edit", key=key, exam=request.args.get("exam")), 303)


@blueprint.post("/trash/<path:key>")
def trash(key: str) -> ResponseReturnValue:
    tell(t("editor.trashed", file=workspace().move_to_trash(_own(key).path)))
    return redirect(url_for(".show", exam=request.args.get("exam")), 303)
