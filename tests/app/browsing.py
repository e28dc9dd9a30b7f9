"""Ways to use the app as a browser does."""

import html
import io
import re
from functools import cache
from pathlib import Path

from playwright.sync_api import expect

from pignon.app.server import create_app

LAPTOP = {"width": 1280, "height": 720}
SCRIPT = {"X-Requested-With": "fetch"}  # the header of a request sent by a page's script

expect.set_options(timeout=60_000)


def client_of(folder, lang=None):
    """A client that has been let in, and whose forms come from the home page."""
    client = create_app(folder, "secret", 80, lang).test_client()
    client.environ_base.update(HTTP_SEC_FETCH_SITE="same-origin", HTTP_REFERER="http://localhost/")
    client.get("/?token=secret")
    return client


def finish(client, response):
    """The page that a form leads to, once its job has ended."""
    for task in client.application.extensions["tasks"].running():
        assert task.ended.wait(300)
    return client.get(response.location, follow_redirects=True) if response.location else response


@cache
def _axe():
    return (Path(__file__).parents[2] / "node_modules/axe-core/axe.min.js").read_text("utf-8")


def check_accessible(page):
    page.evaluate(_axe())
    found = page.evaluate("axe.run({ resultTypes: ['violations'] })")["violations"]
    assert [(fault["id"], [node["html"] for node in fault["nodes"][:3]]) for fault in found] == []


def text_of(response):
    """What a page says, with plain spaces and apostrophes."""
    markup = re.sub(r"<[^>]*>", " ", response.get_data(as_text=True))
    return " ".join(html.unescape(markup).replace("’", "'").split())


def send(client, url, **fields):
    """Send a form, and follow it to its page."""
    return finish(client, client.post(url, data=fields))


def save(client, url, field, value, **hidden):
    """Send one field, as a page's script does."""
    return client.post(url, data={"field": field, "value": value, **hidden}, headers=SCRIPT)


def upload(name, content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content), name
