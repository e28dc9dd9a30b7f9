"""Turns whatever stops a request into a plain message, on a page or for a script."""

import logging
from urllib.parse import urlsplit

from flask import jsonify, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from pignon.app.account import kept_log
from pignon.app.causes import cause_of
from pignon.app.texts import say, sentence, t, tell
from pignon_grader.storage.files import MEGABYTE, Unwritable
from pignon_grader.wording.messages import InputError, joined

_log = logging.getLogger(__name__)


def as_refusal(error: Exception) -> InputError:
    """Return what to tell the teacher. A fault of ours is also logged, with its traceback."""
    if isinstance(error, InputError):
        return error
    cause = cause_of(error)
    if cause and isinstance(error, OSError):
        return cause
    _log.error("unexpected error", exc_info=error)
    cause = cause or InputError(
        say("common.fault", kind=type(error).__name__), say("common.fault_mend")
    )
    if log := kept_log():
        cause.mend = joined([cause.mend, say("life.log_is"), log])
    return cause


def http_error(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    if status == 405 and request.method == "GET":  # a form's answer, opened again
        return redirect("/")
    if status == 413:
        limit = (request.max_content_length or 0) // MEGABYTE
        return _refused(InputError(say("common.too_large", limit=limit)), status)
    reason = {403: "forbidden", 404: "not_found"}.get(status, "bad_request")
    if is_from_script():
        return jsonify(error=t(f"common.{reason}_text")), status
    text, title = t(f"common.{reason}_text"), t(f"common.{reason}")
    return render_template("error.html", title=title, text=text, outsider=status != 404), status


def other_error(error: Exception) -> ResponseReturnValue:
    if isinstance(error, Unwritable | OSError):
        return _refused(as_refusal(error), 503)  # a script sends its entry again
    return _refused(as_refusal(error), 400 if isinstance(error, InputError) else 500)


def back(otherwise: str = "/") -> ResponseReturnValue:
    """Go back to the page that sent the form."""
    source = urlsplit(request.referrer or "")
    if source.netloc != request.host or source.path.startswith("//"):
        return redirect(otherwise, 303)
    return redirect(source._replace(scheme="", netloc="").geturl(), 303)


def _refused(error: InputError, status: int) -> ResponseReturnValue:
    if is_from_script():
        return jsonify(error=sentence(error)), status
    if request.method == "POST" and request.referrer:
        tell(error, "error")
        return back()
    return render_template("error.html", title=t("common.stopped"), text=sentence(error)), status


def is_from_script() -> bool:
    return request.headers.get("X-Requested-With") == "fetch"
