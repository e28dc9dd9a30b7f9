"""The page of a long job."""

from urllib.parse import urlencode

from flask import Blueprint, jsonify, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from pignon.app.tasks import tasks
from pignon.app.texts import shown

blueprint = Blueprint("progress", __name__, url_prefix="/tasks/<task_id>")

_POLL_SECONDS = 0.3


@blueprint.get("")
def show(task_id: str) -> ResponseReturnValue:
    task = tasks().by_id.get(task_id)
    if task is None:  # of an earlier run of the app
        return redirect(url_for("home.show"))
    if not task.ended.is_set():
        return render_template("progress.html", task=task, exam=task.exam)
    ready, task.files = urlencode({"ready": task.files}, doseq=True), ()
    return redirect(f"{task.then}?{ready}" if ready else task.then)


@blueprint.get("/state")
def state(task_id: str) -> ResponseReturnValue:
    task = tasks().by_id.get(task_id)
    if task is None or task.ended.wait(_POLL_SECONDS):
        return jsonify(ended=True)
    return jsonify(ended=False, stage=shown(task.stage), done=task.done, total=task.total)


@blueprint.post("/cancel")
def cancel(task_id: str) -> ResponseReturnValue:
    if task := tasks().by_id.get(task_id):
        task.cancelled.set()
    return redirect(url_for(".show", task_id=task_id), 303)
