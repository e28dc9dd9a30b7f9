import re
import socket

import pytest
from flask import request
from playwright.sync_api import expect

from pignon.app.server import Server
from pignon_grader.wording.messages import InputError
from tests.app import exams
from tests.app.browsing import check_accessible, upload


def test_only_the_token_lets_in(client):
    stranger = client.application.test_client()
    assert stranger.get("/").status_code == 403
    assert stranger.get("/?token=secreté").status_code == 403
    entry = stranger.get("/?token=secret")
    assert entry.location == "/"
    assert entry.headers["Set-Cookie"].startswith("pignon-80=secret;")
    assert "HttpOnly" in entry.headers["Set-Cookie"]
    # It goes to every port of the host: no other site's link must be able to send it there.
    assert "SameSite=Strict" in entry.headers["Set-Cookie"]
    assert stranger.get("/").status_code == 200


@pytest.mark.parametrize("host", ["example.org", "localhost:81", "localhost.example.org"])
def test_another_host_name_is_refused_even_with_the_token(client, host):
    response = client.get("/?token=secret", headers={"Host": host})
    assert response.status_code == 400
    assert "Set-Cookie" not in response.headers


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Sec-Fetch-Site": "same-origin"}, 303),
        ({"Origin": "http://localhost"}, 303),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "none"}, 403),
        ({"Sec-Fetch-Site": "same-site", "Origin": "http://localhost"}, 403),
        ({"Origin": "http://localhost:81"}, 403),
        ({"Origin": "null"}, 403),
        ({}, 403),
    ],
)
def test_a_form_must_come_from_our_own_page(client, headers, status):
    del client.environ_base["HTTP_SEC_FETCH_SITE"]
    assert client.post("/language", headers=headers).status_code == status


@pytest.mark.parametrize("method", ["GET", "HEAD"])
@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Sec-Fetch-Site": "same-origin"}, 200),
        ({"Sec-Fetch-Site": "none"}, 200),
        ({}, 200),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Origin": "http://localhost:81"}, 403),
    ],
)
def test_another_site_cannot_even_ask_for_a_page(client, method, headers, status):
    del client.environ_base["HTTP_SEC_FETCH_SITE"]
    assert client.open("/", method=method, headers=headers).status_code == status


@pytest.mark.chromium
def test_a_link_from_elsewhere_opens_the_app_only_with_the_token(browser, server, tmp_path):
    links = tmp_path / "links.html"
    links.write_text(f'<a href="{server.address}">whole</a> <a href="{server.url}">bare</a>')
    with browser.new_page() as page:
        for link, heading in (("whole", "Bienvenue"), ("bare", "pas relié")):
            page.goto(links.as_uri())
            page.get_by_role("link", name=link).click()
            expect(page).to_have_title(re.compile(heading))
        assert page.goto(server.url).status == 200  # as from a bookmark


def test_an_upload_has_no_bound_but_its_size(client):
    def received(**form):
        with client.application.test_request_context(method="POST", data=form):
            return len(request.files.getlist("files")), len(request.form.get("text", ""))

    assert received(files=[upload(f"{n}.png", b"x") for n in range(1500)]) == (1500, 0)
    assert received(files=[upload("a.csv", b"x")], text="x" * 6_000_000) == (1, 6_000_000)
    assert received(text="x" * 6_000_000) == (0, 6_000_000)


def test_no_other_page_may_frame_ours(client):
    assert "frame-ancestors 'none'" in client.get("/").headers["Content-Security-Policy"]


def test_a_taken_port_is_named(folder):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"port {port} is taken"):
            Server(folder, port)


@pytest.mark.chromium
def test_the_language_is_kept_and_the_app_can_be_quit(page, server):
    page.get_by_role("button", name="English").click()
    page.goto("/nowhere")
    assert page.get_by_role("heading", name="Page not found").is_visible()
    check_accessible(page)
    page.get_by_role("button", name="Quit").click()
    page.get_by_role("heading", name="Pignon has stopped").wait_for()
    check_accessible(page)
    assert server.app.extensions["quitting"].wait(30)


@pytest.mark.parametrize(
    "url",
    [
        "/exams/../files/exam.toml",
        "/exams/%2e%2e/compose",
        "/exams/linked/compose",
        "/exams/test/files/..%2F..%2Fexam.toml",
        "/exams/test/files/linked.toml",
        "/exams/test%00/compose",
        "/editor/../exam.toml",
        "/editor/linked.toml",
        "/editor/screw-nut",
        "/form/linked.toml",
        "/form/screw-nut",
        "/form-photo/../exam.toml",
    ],
)
def test_no_address_leads_out_of_the_folder(client, folder, url):
    exams.made(folder)  # from an exam.toml that lies beside the folder
    (folder / "linked").symlink_to(folder.parent)
    (folder / "test/linked.toml").symlink_to(folder.parent / "exam.toml")
    (folder.parent / "own.toml").write_text("title = 'x'\n[questions]")
    (folder / "linked.toml").symlink_to(folder.parent / "own.toml")
    assert client.get(url).status_code == 404
