"""The exercises: to look through or pick by picture, and the teacher's own as text."""

import re
from functools import partial
from pathlib import Path

from flask import (
    Blueprint,
    Response,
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
from pignon.app.pages.compose import add_exercise, practice_of_draft, preview_draft
from pignon.app.photos import keep_photo
from pignon.app.previews import one_copy, preview_of
from pignon.app.reworking import replace_exercise
from pignon.app.texts import language, refusal, t, tell
from pignon.app.uploads import uploaded
from pignon.app.workspace import Exam, asking_exam, workspace
from pignon.authoring.drafts import (
    draft_for,
    drop_draft,
    file_text,
    new_draft,
    save_draft,
    stamp_of,
)
from pignon.checking.report import check_exercise
from pignon.exams.exam_file import ExerciseEntry
from pignon.markup.plain import Plain
from pignon.model.solving.sympy_client import warm_up
from pignon.presentation import Presenter
from pignon.presentation.web_images import WebImage, web_image
from pignon_grader.resources import Lang, data_folder
from pignon_grader.storage.caching import until_changed
from pignon_grader.storage.decoding import with_plain_line_ends
from pignon_grader.storage.files import write_atomically
from pignon_grader.storage.locks import locked
from pignon_grader.storage.names import free_path, slug
from pignon_grader.storage.toml_files import MAX_TOML_BYTES
from pignon_grader.wording.messages import InputError, Topic

blueprint = Blueprint("catalogue", __name__)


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
    exam, listed = asking_exam(), shelf.shelf(language())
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
    return render_template("exercise.html", exam=asking_exam(), listed=shelf.find(key, language()))


@blueprint.post("/use/<path:key>")
def use(key: str) -> ResponseReturnValue:
    return add_exercise(request.args.get("exam"), shelf.find(key, language()).path)


@blueprint.get("/preview/<path:key>")
def preview(key: str) -> str:
    path = shelf.find(key, language()).path
    address = partial(url_for, ".practice", key=key)
    return preview_draft(shelf.alone(path, language()), path.parent, address)


@blueprint.get("/practice/<any(sheet, key):document>/<path:key>")
def practice(document: str, key: str) -> ResponseReturnValue:
    path = shelf.find(key, language()).path
    return practice_of_draft(shelf.alone(path, language()), path.parent, document)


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
    return shelf.find_own(key, language())


def _edit_new(path: Path, text: str, page: str = "form.show") -> ResponseReturnValue:
    write_atomically(path, text)
    return redirect(url_for(page, key=shelf.key_of(path), exam=request.args.get("exam")), 303)


@blueprint.post("/editor")
def new() -> ResponseReturnValue:
    text = file_text(data_folder("templates") / "new-exercise.toml")
    # Its comments are in English and for the terminal; the page has its own reminder.
    text = re.sub(r"\n{3,}", "\n\n", re.sub(r"(?m)^#.*\n| +# .*", "", text))
    return _edit_new(workspace().free_exercise_path(t("editor.new_name")), text, ".edit")


@blueprint.post("/copy/<path:key>")
def copy(key: str) -> ResponseReturnValue:
    listed = shelf.find(key, language())
    text, folder = file_text(listed.path), listed.path.parent  # it shares the images there
    if not listed.is_own:
        # The editor wraps long lines by itself.
        text, folder = re.sub(r"\\\n\s*", "", text), workspace().exercises
    path, exam = free_path(folder, slug(listed.title), ".toml"), asking_exam()
    response = _edit_new(path, text)
    is_replaced = bool(exam and replace_exercise(exam, listed.path, path))
    if is_replaced and not listed.is_own:
        draft = new_draft(path, text, draft_of(exam).lang if exam else language())
        draft.origin = key
        save_draft(path, draft)
    tell(t("editor.copied_in_place" if is_replaced else "editor.copied"))
    return response


@blueprint.post("/import")
def take() -> ResponseReturnValue:
    with uploaded() as path:
        if path.suffix.lower() != ".toml":
            raise refusal("editor.not_an_exercise", file=path.name)
        text = file_text(path)
    if re.search(r"^\s*(\[\[exercises\]\]|exercises\s*=)", text, re.MULTILINE):
        raise refusal("editor.not_an_exercise", file=path.name)
    return _edit_new(workspace().free_exercise_path(path.stem), text)


@blueprint.get("/editor/<path:key>")
def edit(key: str) -> str:
    exam, listed = asking_exam(), _own(key)
    warm_up()
    text = file_text(listed.path)
    return render_template("editor.html", exam=exam, listed=listed, text=text, stamp=stamp_of(text))


@blueprint.post("/editor/<path:key>")
def save(key: str) -> ResponseReturnValue:
    """Save the text, whatever its faults. One that was changed elsewhere is kept as a copy."""
    path, text = _own(key).path, with_plain_line_ends(request.form["value"])
    if len(text.encode()) > MAX_TOML_BYTES:
        raise refusal("editor.too_long")
    warning = ""
    with locked(path.parent):
        earlier = file_text(path)
        if stamp_of(earlier) not in (request.form["stamp"], stamp_of(text)):
            kept = free_path(path.parent, path.stem, ".toml")
            write_atomically(kept, earlier)
            warning = t("editor.other_version_kept", file=kept.name)
        write_atomically(path, text)
    return jsonify(hidden={"stamp": stamp_of(text)}, warning=warning)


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
    path = _own(key).path
    with locked(path.parent):
        name = keep_photo(path.parent)
        try:
            draft = draft_for(path, language())
        except InputError:  # its text has an error
            tell(t("editor.image_ready", line=f'figure = "{name}"'))
        else:
            draft.editor.add_photo(name)
            save_draft(path, draft)
            tell(t("editor.image_added"))
    return redirect(url_for(".edit", key=key, exam=request.args.get("exam")), 303)


@blueprint.post("/trash/<path:key>")
def trash(key: str) -> ResponseReturnValue:
    path = _own(key).path
    tell(t("editor.trashed", file=workspace().move_to_trash(path)))
    drop_draft(path)
    return redirect(url_for(".show", exam=request.args.get("exam")), 303)
