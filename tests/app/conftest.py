import shutil

import pytest
from playwright.sync_api import sync_playwright

from pignon.app.server import Server
from tests.app.browsing import LAPTOP, client_of
from tests.site.conftest import QUIET


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "workspace").mkdir()
    return tmp_path / "workspace"


@pytest.fixture
def client(folder):
    return client_of(folder)


@pytest.fixture
def server(folder):
    running = Server(folder, port=0)
    yield running
    running.close()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture
def page(browser, server):
    """The home page. A script's error, or a request to anywhere else, fails the test."""
    context = browser.new_context(viewport=LAPTOP, base_url=server.url)
    context.set_default_timeout(60_000)
    faults = []

    def note(request):
        if not request.url.startswith((server.url, "data:", "blob:")):
            faults.append(request.url)

    context.on("weberror", lambda fault: faults.append(fault.error.stack))
    context.on("request", note)
    opened = context.new_page()
    opened.goto(server.address)
    yield opened
    context.close()
    assert faults == []
