"""Lets the teacher choose the folder of their exams, and stands in for it while it is missing."""

import os
import stat
from contextlib import suppress
from pathlib import Path

import platformdirs
from flask import Blueprint, current_app, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import folders
from pignon.app.errors import as_refusal, is_from_script
from pignon.app.tasks import tasks
from pignon.app.texts import Notices, refusal, t, tell
from pignon.app.workspace import Workspace, resolved, workspace
from pignon_grader.wording.messages import InputError

blueprint = Blueprint("folder", __name__, url_prefix="/folder")

_NEEDING_NO_FOLDER = {"folder", "life", "guide", "static", "home.set_language", "home.leave"}


@blueprint.before_app_request
def _check_folder() -> ResponseReturnValue | None:
    """Keep work from going to a folder that is missing, or is not the one that its tab shows.

    The status is that of a passing fault, so a script keeps its entry and sends it again.
    """
    if {request.blueprint, request.endpoint} & _NEEDING_NO_FOLDER:
        return None
    if request.headers.get("X-Pignon-Folder", "") not in ("", workspace().mark):
        return jsonify(error=t("life.other_folder")), 503
    if folders.is_folder(workspace().root):
        return None
    if is_from_script():
        return jsonify(error=t("folder.missing", folder=workspace().root)), 503
    return redirect(url_for("folder.show"), 303)


@blueprint.app_template_global()
def folder_fault() -> InputError | None:
    return folders.write_fault(workspace().root)


@blueprint.get("")
def show() -> str:
    root, fault = workspace().root, None
    is_missing = not folders.is_folder(root)
    if typed := request.args.get("at", "").strip().strip('"'):  # "Copy as path" adds quotes
        try:
            return _page(_existing(typed), is_missing)
        except (InputError, OSError) as error:
            fault = as_refusal(error)
    for place in (root, *root.parents[:-1], platformdirs.user_documents_path(), Path.home()):
        with suppress(OSError):
            return _page(place, is_missing, fault)
    return _page(folders.drives()[0], is_missing, fault)


def _page(at: Path, is_missing: bool, fault: InputError | None = None) -> str:
    with os.scandir(at) as entries:
        names = sorted((entry.name for entry in entries if _is_shown(entry)), key=str.casefold)
    root, exams = workspace().root, Workspace(at).exams()
    is_first = is_missing and not folders.remembered() and root == resolved(folders.usual_folder())
    places = [
        (t("folder.documents"), platformdirs.user_documents_path()),
        (t("folder.desktop"), platformdirs.user_desktop_path()),
        (t("folder.personal"), Path.home()),
    ]
    return render_template(
        "folder.html",
        at=at,
        names=names,
        fault=fault,
        count=len(exams),
        is_exam=any(each.folder == at for each in exams),
        root=root,
        is_first=is_first,
        is_missing=is_missing,
        elsewhere=folders.on_other_drives(root) if is_missing and not is_first else [],
        places=[(name, path) for name, path in places if folders.is_folder(path)],
        drives=folders.drives(),
    )


def _is_shown(entry: os.DirEntry[str]) -> bool:
    try:
        entry.name.encode()  # or no address could hold it
        is_hidden = getattr(entry.stat(), "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN
        return entry.is_dir() and not is_hidden and not entry.name.startswith(".")
    except (OSError, ValueError):
        return False


def _existing(text: str) -> Path:
    path = Path(text)
    if not path.is_absolute():
        raise refusal("folder.not_whole", folder=text)
    if not folders.is_folder(path):
        raise refusal("folder.not_found", folder=text)
    return resolved(path)


@blueprint.post("")
def choose() -> ResponseReturnValue:
    folder = _existing(request.form.get("at", ""))
    if name := request.form.get("name", "").strip():
        folders.check_name(name)
        folder /= name
    return _move_to(folder)


@blueprint.post("/create")
def create() -> ResponseReturnValue:
    return _move_to(workspace().root)


def _move_to(folder: Path) -> ResponseReturnValue:
    folders.check_outside_program(folder)
    parts = current_app.extensions
    with tasks().starting:
        if tasks().running():
            raise refusal("folder.busy")
        folders.create(folder)
        if fault := folders.write_fault(folder):
            raise fault
        parts.update(workspace=Workspace(resolved(folder)), notices=Notices())
        if "presence" in parts:
            parts["presence"].move(folder)
    tell(t("folder.chosen", folder=workspace().root))
    try:
        folders.remember(workspace().root)
    except (InputError, OSError):
        tell(t("folder.not_remembered"), "warning")
    return redirect(url_for("home.show"), 303)
