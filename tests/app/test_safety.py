import socket

import pytest

from pignon.app.server import Server
from pignon_grader.wording.messages import InputError
from tests.app import exams
from tests.app.browsing import check_accessible


def test_only_the_token_lets_in(client):
    stranger = client.application.test_client()
    assert stranger.get("/").status_code == 403
    assert stranger.get("/?token=secreté").status_code == 403
    entry = stranger.get("/?token=secret")
    assert entry.location == "/"
    assert entry.headers["Set-Cookie"].startswith("pignon-80=secret;")
    assert "HttpOnly" in entry.headers["Set-Cookie"]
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
        ({"Sec-Fetch-Site": "same-site", "Origin": "http://localhost"}, 403),
        ({"Origin": "http://localhost:81"}, 403),
        ({"Origin": "null"}, 403),
        ({}, 403),
    ],
)
def test_a_form_must_come_from_our_own_page(client, headers, status):
    del client.environ_base["HTTP_SEC_FETCH_SITE"]
    assert client.post("/language", headers=headers).status_code == status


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
    ],
)
def test_no_address_leads_out_of_the_folder(client, folder, url):
    exams.made(folder)  # from an exam.toml that lies beside the folder
    (folder / "linked").symlink_to(folder.parent)
    (folder / "test/linked.toml").symlink_to(folder.parent / "exam.toml")
    (folder.parent / "own.toml").write_text("title = 'x'\n[questions]")
    (folder / "linked.toml").symlink_to(folder.parent / "own.toml")
    assert client.get(url).status_code == 404
