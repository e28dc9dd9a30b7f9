"""The end of the year: the bin, and erasing a student or a class for good."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app.classes import class_called
from pignon.app.tasks import tasks
from pignon.app.texts import refusal, t, tell, warn_of
from pignon.app.workspace import workspace
from pignon.classes import jobs, say
from pignon.classes.bin import binned, destroy
from pignon.classes.listings import is_exam, listing_of
from pignon.classes.removing import Erased, Erasure, class_erasure, finish_erasing, student_erasure

blueprint = Blueprint("year_end", __name__)


@blueprint.get("/bin")
def show_bin() -> str:
    paths = binned(workspace().root)
    lines = [(path.name, listing_of(path) if is_exam(path) else None) for path in paths]
    return render_template("classes/bin.html", lines=lines)


@blueprint.post("/bin/restore")
def restore() -> ResponseReturnValue:
    path = jobs.restore(workspace().root, request.form["name"])
    tell(t("classes.restored", title=listing_of(path).title if is_exam(path) else path.name))
    return redirect(url_for(".show_bin" if binned(workspace().root) else "home.show"), 303)


@blueprint.post("/bin/empty")
def empty() -> ResponseReturnValue:
    """Delete what the page showed, and nothing that another tab has put there since."""
    root, names = workspace().root, request.form.getlist("name")
    destroy(root, [path for path in binned(root) if path.name in names])
    tell(t("classes.emptied"))
    return redirect(url_for(".show_bin" if binned(root) else "home.show"), 303)


def _erasure(key: str) -> Erasure:
    root, group, student = workspace().root, class_called(key), request.args.get("student")
    return class_erasure(root, group) if student is None else student_erasure(root, group, student)


@blueprint.get("/classes/<key>/erase")
def confirm(key: str) -> str:
    return render_template(
        "classes/erase.html",
        group=class_called(key),
        erasure=_erasure(key),
        out_of_reach=say("out_of_reach"),
    )


@blueprint.post("/classes/<key>/erase")
def erase(key: str) -> ResponseReturnValue:
    erasure = _erasure(key)
    if request.form.get("seal") != erasure.seal or "sure" not in request.form:
        raise refusal("classes.not_confirmed")
    _check_idle()
    return _told(erasure.run())


@blueprint.post("/erasing/finish")
def finish() -> ResponseReturnValue:
    _check_idle()
    return _told(finish_erasing(workspace().root))


def _check_idle() -> None:
    if tasks().running():
        raise refusal("common.busy")


def _told(erased: Erased) -> ResponseReturnValue:
    tell(t("classes.erased"))
    if any(path.suffix == ".pdf" for path in erased.deleted):
        tell(t("classes.print_again"), "info")
    tell(say("out_of_reach"), "info")
    warn_of(erased.warnings)
    return redirect(url_for("home.show"), 303)
