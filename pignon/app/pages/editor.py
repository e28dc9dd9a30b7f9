"""The teacher's own exercises: their text, beside a live preview and the findings of `check`."""

import hashlib
import re
from pathlib import Path

from flask import Blueprint, abort, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import shelf
from pignon.app.pages.catalogue import asking_exam
from pignon.app.previews import one_copy, preview_of
from pignon.app.texts import language, refusal, t, tell
from pignon.app.uploads import uploaded
from pignon.app.workspace import free_path, slug, workspace
from pignon.checking.report import check_exercise
from pignon.model.solving.sympy_client import warm_up
from pignon_grader.resources import data_folder
from pignon_grader.storage.decoding import decode_text
from pignon_grader.storage.files import MEGABYTE, read_bytes, write_atomically
from pignon_grader.storage.locks import locked
from pignon_grader.storage.toml_files import MAX_TOML_BYTES
from pignon_grader.wording.messages import InputError

blueprint = Blueprint("editor", __name__)

IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg", ".pdf")


def _own(key: str) -> shelf.Listed:
    listed = shelf.find(key, language())
    return listed if listed.is_own else abort(404)


def _text_of(path: Path) -> str:
    with InputError.located(file=path):
        return _with_plain_line_ends(decode_text(read_bytes(path, MAX_TOML_BYTES)))


def _with_plain_line_ends(text: str) -> str:
    return re.sub(r"\r\n?", "\n", text)


def _stamp(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _edit_new(path: Path, text: str) -> ResponseReturnValue:
    write_atomically(path, text)
    return redirect(url_for(".show", key=shelf.key_of(path), exam=request.args.get("exam")), 303)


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
    with uploaded("file") as (path, *_):
        if path.suffix.lower() != ".toml":
            raise refusal("editor.not_an_exercise", file=path.name)
        text = _text_of(path)
    if re.search(r"^\s*(\[\[exercises\]\]|exercises\s*=)", text, re.MULTILINE):
        raise refusal("editor.not_an_exercise", file=path.name)
    return _edit_new(workspace().free_exercise_path(path.stem), text)


@blueprint.get("/editor/<path:key>")
def show(key: str) -> str:
    listed = _own(key)
    warm_up()
    text = _text_of(listed.path)
    return render_template(
        "editor.html", exam=asking_exam(), listed=listed, text=text, stamp=_stamp(text)
    )


@blueprint.post("/editor/<path:key>")
def save(key: str) -> ResponseReturnValue:
    """Whatever its faults. A text that was changed elsewhere meanwhile is kept as a copy."""
    path, text = _own(key).path, _with_plain_line_ends(request.form["value"])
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
    """The findings on the text being typed, and its preview if it loads."""
    text, is_quick = _with_plain_line_ends(request.form["text"]), "thorough" not in request.args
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
    with uploaded("file") as (path, *_):
        if path.suffix.lower() not in IMAGE_SUFFIXES:
            raise refusal("editor.not_an_image", file=path.name)
        kept = free_path(folder, slug(path.stem), path.suffix.lower())
        write_atomically(kept, read_bytes(path, 20 * MEGABYTE))
    tell(t("editor.image_added", line=f'figure = "{kept.name}"'))
    return redirect(url_for(".show", key=key, exam=request.args.get("exam")), 303)


@blueprint.post("/trash/<path:key>")
def trash(key: str) -> ResponseReturnValue:
    tell(t("editor.trashed", file=workspace().move_to_trash(_own(key).path)))
    return redirect(url_for("catalogue.show", exam=request.args.get("exam")), 303)
