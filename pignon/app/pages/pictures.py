"""Serves the pages of previews."""

from flask import Blueprint, Response, abort

from pignon.app.previews import pictures
from pignon.app.safety import YEAR

blueprint = Blueprint("pictures", __name__)


@blueprint.get("/pictures/<name>.png")
def show(name: str) -> Response:
    headers = {"Cache-Control": f"private, max-age={YEAR}, immutable"}
    return Response(pictures().get(name) or abort(404), mimetype="image/png", headers=headers)
