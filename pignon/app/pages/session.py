"""What concerns the app itself: its language, and quitting it."""

from flask import Blueprint, current_app, make_response, render_template, request
from flask.typing import ResponseReturnValue

from pignon.app.errors import back
from pignon.app.texts import keep_language

blueprint = Blueprint("session", __name__)


@blueprint.post("/language")
def set_language() -> ResponseReturnValue:
    response = make_response(back())
    keep_language(response, "en" if request.form.get("lang") == "en" else "fr")
    return response


@blueprint.post("/quit")
def leave() -> ResponseReturnValue:
    response = make_response(render_template("goodbye.html"))
    response.call_on_close(current_app.extensions["quitting"].set)
    return response
