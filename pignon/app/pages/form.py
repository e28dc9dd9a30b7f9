"""The form in which a teacher writes an exercise, or reworks one, beside its sheet and key.

The page's script sends each field and each click, then asks for the fields and the preview again.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from flask import Blueprint, Response, abort, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import shelf
from pignon.app.form_view import FormView
from pignon.app.pages.compose import add_exercise
from pignon.app.photos import keep_photo, photo_response
from pignon.app.previews import one_copy, preview_of
from pignon.app.reworking import Names, entries_for, exams_using, follow_changes, replace_exercise
from pignon.app.texts import language, refusal, t, tell
from pignon.app.workspace import asking_exam, workspace
from pignon.authoring.drafts import Draft, draft_for, draft_path, drop_draft, file_text, save_draft
from pignon.authoring.forms import OFFERED_KINDS, Photo, Question, kept
from pignon.authoring.opening import BLANK_FILE
from pignon.model.reading.catalogue import catalogue_files
from pignon.model.reading.scope import MAX_PROSE_LENGTH
from pignon.model.solving.sympy_client import warm_up
from pignon_grader.storage.decoding import with_plain_line_ends
from pignon_grader.storage.files import move, write_atomically
from pignon_grader.storage.locks import locked
from pignon_grader.storage.names import slug
from pignon_grader.wording.messages import InputError

_LONGEST_FIELD = 4 * MAX_PROSE_LENGTH  # a statement is pasted with its questions
blueprint = Blueprint("form", __name__)


def _path(key: str) -> Path:
    return shelf.find_own(key, language()).path


@contextmanager
def _changing(key: str) -> Iterator[Draft]:
    path = _path(key)
    with locked(path.parent):
        draft = draft_for(path, language())
        before = Names.of(draft.meaning())
        try:
            yield draft
        except LookupError:
            raise refusal("common.changed_elsewhere") from None
        save_draft(path, draft)
    follow_changes(path, before, Names.of(draft.meaning()))


@blueprint.post("/form")
def new() -> ResponseReturnValue:
    """Open a blank exercise: the one that was last left blank, if there is one."""
    space, name = workspace(), t("editor.new_name")
    left = (p for p in space.exercises.glob(f"{slug(name)}*.toml") if not draft_path(p).exists())
    path = next((p for p in left if p.read_bytes() == BLANK_FILE.encode()), None)
    path = path or space.free_exercise_path(name)
    write_atomically(path, BLANK_FILE)
    return redirect(url_for(".show", key=shelf.key_of(path), exam=request.args.get("exam")), 303)


@blueprint.get("/form/<path:key>")
def show(key: str) -> ResponseReturnValue:
    exam, listed = asking_exam(), shelf.find_own(key, language())
    try:
        with locked(listed.path.parent):
            draft = draft_for(listed.path, language())
    except InputError:
        tell(t("form.text_only"), "info")
        return redirect(url_for("catalogue.edit", key=key, exam=request.args.get("exam")))
    entries = entries_for(exam, listed.path) if exam else []
    is_refresh = "fields" in request.args
    if not is_refresh:
        warm_up()
    return render_template(
        "form/fields.html" if is_refresh else "form/page.html",
        exam=exam,
        key=key,
        listed=listed,
        view=FormView(listed.path, draft),
        kinds=OFFERED_KINDS,
        kept=kept,
        entry=next(iter(entries), None),
    )


@blueprint.post("/form/<path:key>")
def save(key: str) -> ResponseReturnValue:
    field, typed = request.form["field"], with_plain_line_ends(request.form["value"])
    if len(typed) > _LONGEST_FIELD:
        raise refusal("editor.too_long")
    with _changing(key) as draft:
        id, _, attribute = field.partition(".")
        if attribute == "other_result" and isinstance(row := draft.form.row(id), Question):
            row.other_values = row.other_values or draft.review(_path(key)).wanted.get(id, {})
        draft.fill(field, typed, request.form.get("tab", ""), request.form.get("seen", 0, int))
    return jsonify({})


@blueprint.post("/form-act/<path:key>")
def act(key: str) -> ResponseReturnValue:
    name, row, value = (request.form.get(each, "") for each in ("act", "row", "value"))
    with _changing(key) as draft:
        if name == "recover":
            earlier = draft.overwritten.pop(row)
            name, value = ("set", earlier) if value else ("", "")
        field = draft.editor.act(name, row, value) if name else ""
    return jsonify(focus=field)


@blueprint.post("/form-photo/<path:key>")
def add_photo(key: str) -> ResponseReturnValue:
    with _changing(key) as draft:
        draft.editor.add_photo(keep_photo(_path(key).parent))
    return jsonify({})


@blueprint.get("/form-photo/<path:key>")
def photo(key: str) -> Response:
    path = _path(key)
    photos: list[Photo] = draft_for(path, language()).form.photos
    found = next((each for each in photos if each.id == request.args.get("photo")), None) or abort(
        404
    )
    return photo_response(path.parent, found.image, found.page)


@blueprint.get("/form-preview/<path:key>")
def preview(key: str) -> str:
    path = _path(key)
    try:
        with locked(path.parent):
            draft = draft_for(path, language())
        model = draft.review(path).model
        if model is None:
            return render_template("form/no_preview.html")
        return preview_of(one_copy(model, draft.form.lang), has_key=not model.doubts)
    except InputError as error:
        return preview_of(None, errors=[error])


@blueprint.post("/form-done/<path:key>")
def finish(key: str) -> ResponseReturnValue:
    """Go on to the exam with a finished exercise, whose file then needs no draft."""
    exam, path = asking_exam(), _path(key)
    with locked(path.parent):
        draft = draft_for(path, language())
        view = FormView(path, draft)
        if not view.review.is_ready or draft.overwritten:
            tell(t("form.not_finished"), "warning")
            return redirect(url_for(".show", key=key, exam=request.args.get("exam")), 303)
        drop_draft(path)
        original = catalogue_files().get(draft.origin)
        is_untouched = original and file_text(path) == draft.base
        if exam and original and is_untouched and replace_exercise(exam, path, original):
            if not any(exams_using(path)):
                path.unlink()
            path = original
        elif draft.base == BLANK_FILE and draft.form.title.strip() and not any(exams_using(path)):
            move(path, path := workspace().free_exercise_path(draft.form.title))
    return add_exercise(request.args.get("exam"), path)
