"""Starting, stopping and killing the app; its long jobs; its shortcuts."""

import configparser
import http.cookiejar
import os
import plistlib
import shlex
import subprocess
import sys
import threading
import urllib.request
from pathlib import Path

import pytest

from pignon.app import launcher, shortcuts
from pignon.app.tasks import start_task
from pignon.app.workspace import Exam
from pignon.jobs import Watch
from tests.app import exams
from tests.app.browsing import finish, send, text_of
from tests.support import run_json


class Running:
    """`pignon app` in a process of its own, and a browser with no script."""

    def __init__(self, folder, *options):
        command = [sys.executable, "-m", "pignon", "app", str(folder), "--no-browser", *options]
        environment = os.environ | {"XDG_STATE_HOME": str(folder.parent / "state")}
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment)
        self.address = self.process.stdout.readline().split()[-1]
        self.url = self.address.partition("/?")[0]
        cookies = urllib.request.HTTPCookieProcessor(http.cookiejar.CookieJar())
        self.browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
        self.home = self.browser.open(self.address).read().decode()

    def post(self, path, form):
        request = urllib.request.Request(self.url + path, form.encode(), {"Origin": self.url})
        return self.browser.open(request).read().decode()


@pytest.fixture
def start(folder):
    started = []
    yield lambda *options: started.append(Running(folder, *options)) or started[-1]
    for each in started:
        each.process.kill()
        each.process.communicate()


def test_a_second_launch_opens_the_first_and_a_kill_loses_nothing(folder, start):
    code = exams.made(folder)[0]
    first = start("--port", "0")
    second = start()
    assert second.address == first.address and second.process.wait(60) == 0
    first.post(f"/exams/test/type/{code}", "field=Q1&value=8")
    first.process.kill()
    first.process.wait()
    assert run_json("grade", folder / "test")["students"][0]["mark"] == 5

    third = start("--port", "0", "--lang", "en")
    assert "My exams" in third.home
    assert "has stopped" in third.post("/quit", "")
    assert third.process.wait(60) == 0


def test_the_launcher_tells_a_failure_with_no_console(tmp_path, monkeypatch):
    opened = []
    (tmp_path / "file").touch()
    monkeypatch.setattr(launcher, "_state_folder", lambda: tmp_path)
    monkeypatch.setattr(launcher.webbrowser, "open", opened.append)
    monkeypatch.setattr(sys, "argv", ["pignon-app", str(tmp_path / "file")])
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    with pytest.raises(SystemExit):
        launcher.main()
    sys.stderr.close()
    assert opened == [(tmp_path / "error.html").as_uri()]
    assert "le système a refusé" in (tmp_path / "error.html").read_text("utf-8")


def test_a_long_job_shows_its_progress_and_can_be_cancelled(client, folder):
    exams.made(folder)
    has_started = threading.Event()

    def endless(watching):
        advance = Watch(**watching).task("Tirage")
        while True:
            advance(3, 10)
            has_started.set()
            watching["cancel"].wait(60)

    with client.application.test_request_context():
        exam = Exam("test", folder.resolve() / "test")
        page = start_task(exam, "Essai", endless, then="/exams/test/handout").location
    assert has_started.wait(60)
    state = client.get(f"{page}/state").json
    assert state == {"ended": False, "stage": "Tirage", "done": 3, "total": 10}
    assert "déjà en cours" in text_of(client.post("/exams/test/print", follow_redirects=True))
    assert "annulé" in text_of(finish(client, client.post(f"{page}/cancel")))


@pytest.fixture
def desktop(tmp_path, monkeypatch):
    monkeypatch.setattr(shortcuts.platformdirs, "user_desktop_path", lambda: tmp_path / "Bureau")
    return tmp_path / "Bureau"


def test_the_linux_shortcut_quotes_its_folder(desktop):
    entry = shortcuts.put_on_desktop(Path("/home/zoé/100 % $ûr"), "linux")
    keys = configparser.RawConfigParser()
    keys.read(entry, "utf-8")
    expected = rf'"{sys.executable}" "-P" "-m" "pignon.app.launcher" "/home/zoé/100 %% \\$ûr"'
    assert keys["Desktop Entry"]["Exec"] == expected
    assert entry.parent == desktop and os.access(entry, os.X_OK)


def test_the_mac_shortcut_is_an_application(desktop):
    bundle = shortcuts.put_on_desktop(Path("/Users/zoé/l'an 1/Pignon"), "darwin")
    assert bundle == desktop / "Pignon.app"
    line = (bundle / "Contents/MacOS/pignon").read_text("utf-8").splitlines()[-1]
    *words, errors, _, _ = shlex.split(line)
    assert words[2:] == ["-P", "-m", "pignon.app.launcher", "/Users/zoé/l'an 1/Pignon"]
    assert errors.endswith("Pignon.log")


@pytest.mark.parametrize("architecture", ["arm64", "x86_64"])
def test_the_mac_shortcut_starts_python_as_it_runs_now(architecture, desktop, monkeypatch):
    monkeypatch.setattr(shortcuts, "machine", lambda: architecture)
    bundle = shortcuts.put_on_desktop(Path("/Users/zoé/Pignon"), "darwin")
    facts = plistlib.loads((bundle / "Contents/Info.plist").read_bytes())
    assert facts["LSArchitecturePriority"] == [architecture]


def test_a_shortcut_imports_nothing_from_the_desktop(desktop, tmp_path):
    """Its folder is a file, so the launcher goes as far as its page of failure, and ends."""
    (tmp_path / "file").touch()
    keys = configparser.RawConfigParser()
    keys.read(shortcuts.put_on_desktop(tmp_path / "file", "linux"), "utf-8")
    for name in ("random", "html", "flask", "pignon"):
        (desktop / f"{name}.py").write_text("raise SystemExit(7)")
    environment = os.environ | {"XDG_STATE_HOME": str(tmp_path), "BROWSER": "true"}
    command = shlex.split(keys["Desktop Entry"]["Exec"])
    assert subprocess.run(command, cwd=desktop, env=environment).returncode == 2


def test_the_windows_shortcut_opens_no_console(desktop, monkeypatch):
    asked = {}
    monkeypatch.setattr(subprocess, "run", lambda command, env, **options: asked.update(env))
    assert shortcuts.put_on_desktop(Path("/Mes cours/Pignon"), "win32") == desktop / "Pignon.lnk"
    assert asked["PIGNON_PROGRAM"].endswith("pythonw.exe")
    assert asked["PIGNON_ARGUMENTS"] == '-P -m pignon.app.launcher "/Mes cours/Pignon"'
    assert Path(asked["PIGNON_ICON"]).is_file()


def test_the_home_page_makes_the_shortcut(client, desktop):
    assert "Le raccourci est sur le bureau" in text_of(send(client, "/shortcut"))
    assert len(list(desktop.iterdir())) == 1
