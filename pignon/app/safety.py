"""Lets in one teacher. Other accounts, and any web page that is open, can also reach loopback."""

import secrets
from typing import Literal

from flask import Flask, Response, abort, redirect, request
from werkzeug.wrappers import Response as BaseResponse

from pignon_grader.storage.files import MEGABYTE

HOST = "127.0.0.1"
MAX_REQUEST_BYTES = 60 * MEGABYTE
MAX_LARGE_REQUEST_BYTES = 500 * MEGABYTE  # scans
YEAR = 365 * 24 * 3600

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",  # the Back button must not show marks that have changed
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


def protect(app: Flask, token: str, port: int) -> None:
    """Refuse any request without the token, for another host, or sent by another site's page."""
    hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}
    cookie = f"pignon-{port}"  # a browser sends its cookies to all of a host's ports
    # Only the teacher's forms are ever parsed, so they need one bound: the one that is told.
    app.config.update(
        MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES, MAX_FORM_MEMORY_SIZE=None, MAX_FORM_PARTS=None
    )

    def is_token(text: str) -> bool:
        return secrets.compare_digest(text.encode(errors="replace"), token.encode())

    @app.before_request
    def check_request() -> BaseResponse | None:
        if request.headers.get("Host") not in hosts:
            abort(400)
        is_reading = request.method in ("GET", "HEAD")
        sender = _sender()
        if is_reading and request.path == "/" and is_token(request.args.get("token", "")):
            # From a link in another page, a redirection would still count as that page's.
            response = Response(headers={"Refresh": "0; /"}) if sender == "other" else redirect("/")
            response.set_cookie(cookie, token, max_age=YEAR, httponly=True, samesite="Strict")
            return response
        if sender == "other" or (sender == "nobody" and not is_reading):
            abort(403)
        if request.endpoint != "static" and not is_token(request.cookies.get(cookie, "")):
            abort(403)
        return None

    @app.after_request
    def add_headers(response: Response) -> Response:
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response


def _sender() -> Literal["app", "nobody", "other"]:
    """Return whose page sent the request: nobody's for a bookmark, or for the launcher's link."""
    site, origin = request.headers.get("Sec-Fetch-Site"), request.headers.get("Origin")
    if site == "same-origin" or (not site and origin == f"http://{request.host}"):
        return "app"
    return "nobody" if site in (None, "none") and not origin else "other"
