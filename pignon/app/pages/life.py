"""What tabs and `pignon app --quit` say to the app, so that it ends when nothing would be lost."""

from flask import Blueprint, current_app, g, jsonify, request
from flask.typing import ResponseReturnValue

from pignon.app.life import Life
from pignon.app.tasks import tasks
from pignon.app.workspace import workspace

blueprint = Blueprint("life", __name__, url_prefix="/life")


def _life() -> Life:
    found: Life = current_app.extensions["life"]
    return found


@blueprint.before_app_request
def _count_in() -> None:
    if request.blueprint != blueprint.name:
        g.is_counted = True
        _life().count_request(1)


@blueprint.teardown_app_request
def _count_out(error: BaseException | None) -> None:
    if g.pop("is_counted", False):
        _life().count_request(-1)


@blueprint.post("/<any(open, closed):state>/<tab>")
def hear(state: str, tab: str) -> ResponseReturnValue:
    _life().hear(tab, state == "open")
    return jsonify(folder=workspace().mark)


@blueprint.post("/end")
def end() -> ResponseReturnValue:
    with tasks().starting:
        jobs = [f"{task.title} ({task.exam.folder})" for task in tasks().running()]
        if jobs or _life().requests:
            return jsonify(jobs=jobs or ["answering the browser"]), 409
        current_app.extensions["quitting"].set()
    return jsonify(jobs=[])
