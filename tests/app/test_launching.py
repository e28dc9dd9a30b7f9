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
from urllib.parse import urlencode

import pytest

from pignon.app import folders, launcher, shortcuts
from pignon.app.tasks import start_task
from pignon.app.workspace import Exam
from pignon.jobs import Watch
from pignon_grader.wording.messages import InputError
from tests.app import exams
from tests.app.browsing import finish, send, text_of
from tests.support import run_json

# Windows keeps an account's folders where no variable says, so each process is told of the test's.
PRELUDE = """
import os, pathlib, sys, platformdirs, webbrowser
here = pathlib.Path(os.environ["TEST_ACCOUNT"])
platformdirs.user_state_path = lambda *words, **options: here / "state"
platformdirs.user_documents_path = lambda: here / "Documents"
webbrowser.open = lambda address: print(address, flush=True)
"""
COMMAND = "from pignon.cli import main; main()"
SHORTCUT = "from pignon.app.launcher import main; main()"

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="a shortcut of Linux or macOS")


def spawn(account, code, *words):
    return subprocess.Popen(
        [sys.executable, "-c", PRELUDE + code, *map(str, words)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        env=os.environ | {"TEST_ACCOUNT": str(account), "PYTHONIOENCODING": "utf-8"},
    )


def ended(account, code, *words):
    process = spawn(account, code, *words)
    output = process.communicate(timeout=200)[0]
    return process.returncode, output


class Running:
    """The app in a process of its own, and a browser with no script."""

    def __init__(self, process):
        self.process = process
        self.address = self.process.stdout.readline().split()[-1]
        self.url = self.address.partition("/?")[0]
        cookies = urllib.request.HTTPCookieProcessor(http.cookiejar.CookieJar())
        self.browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
        self.home = self.browser.open(self.address).read().decode()

    def post(self, path, form):
        request = urllib.request.Request(self.url + path, form.encode(), {"Origin": self.url})
        return self.browser.open(request).read().decode()


@pytest.fixture
def run(tmp_path):
    started = []
    yield lambda *words: started.append(spawn(tmp_path, *words)) or Running(started[-1])
    for each in started:
        each.kill()
        each.communicate()


@pytest.fixture
def start(folder, run):
    return lambda *options: run(COMMAND, "app", folder, "--no-browser", *options)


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


def test_quit_ends_every_app_and_cuts_no_job_short(folder, run, start, tmp_path):
    code = exams.made(folder)[0]
    held_job = """
import pignon.app.pages.home as home
from pignon.app.tasks import Outcome, start_task
@home.blueprint.post("/job/<exam:exam>")
def job(exam):
    def work(watching):
        while not (here / "go").exists():
            assert not watching["cancel"].wait(0.05)
        (here / "done").touch()
        return Outcome()
    return start_task(exam, "Reading the pile", work, then="/")
"""
    killed = start("--port", "0")
    killed.process.kill()
    killed.process.wait()
    idle, busy = start("--port", "0"), run(held_job + COMMAND, "app", folder, "--port", "0")
    idle.post(f"/exams/test/type/{code}", "field=Q1&value=8")
    busy.post("/job/test", "")

    hasty = "import pignon.app.running as running; running.JOB_SECONDS = 0\n" + COMMAND
    status, said = ended(tmp_path, hasty, "app", "--quit")
    assert status == 3 and "Reading the pile" in said
    assert idle.process.wait(60) == 0 and busy.process.poll() is None

    patient = spawn(tmp_path, COMMAND, "app", "--quit")
    assert "Reading the pile" in patient.stdout.readline()
    (tmp_path / "go").touch()
    assert patient.communicate(timeout=100)[0] == "Pignon has stopped.\n"
    assert (patient.returncode, busy.process.wait(60)) == (0, 0) and (tmp_path / "done").exists()
    assert run_json("grade", folder / "test")["students"][0]["mark"] == 5
    assert ended(tmp_path, COMMAND, "app", "--quit") == (0, "Pignon is not running.\n")


def test_a_shortcut_opens_the_chosen_folder_and_never_makes_it_again(run, tmp_path):
    first = run(SHORTCUT)
    assert "Bienvenue" in first.home and (tmp_path / "Documents/Pignon").is_dir()
    (tmp_path / "clé").mkdir()
    first.post("/folder", urlencode({"at": tmp_path / "clé", "name": "Devoirs"}))
    second = run(SHORTCUT)
    assert second.address == first.address and second.process.wait(60) == 0
    first.post("/quit", "")
    assert first.process.wait(60) == 0

    (tmp_path / "clé/Devoirs").rmdir()
    brief = "import pignon.app.life as life; life.UNUSED_SECONDS = 4\n" + SHORTCUT
    third = run(brief)
    assert "Devoirs est introuvable" in third.home
    assert third.process.wait(100) == 0  # by itself, since it has no tab
    assert list((tmp_path / "clé").iterdir()) == [] == list(tmp_path.rglob("error.html"))
    assert (tmp_path / "state/app.log").read_text("utf-8").count("starting") == 3


@pytest.mark.parametrize("library", ["filelock", "msgspec", "platformdirs"])
def test_a_blocked_library_is_named_on_a_page_and_in_the_log(library, tmp_path):
    blocking = f"""
import tempfile
tempfile.tempdir = str(here)
sys.modules.pop({library!r}, None)
class Policy:
    def find_spec(self, name, *others):
        if name == {library!r}:
            raise ImportError("DLL load failed <by policy>", path="{library}.pyd")
sys.meta_path.insert(0, Policy())
"""
    status, said = ended(tmp_path, blocking + SHORTCUT)
    (page,), (log,) = tmp_path.rglob("error.html"), tmp_path.rglob("app.log")
    assert (status, said.strip()) == (2, page.as_uri())
    for words in (f"{library}.pyd", "&lt;by policy&gt;", "bloqué", "blocked", log.as_uri()):
        assert words in page.read_text("utf-8")
    assert "Traceback" in log.read_text("utf-8")


def test_a_library_that_kills_the_start_is_told_too(tmp_path, monkeypatch):
    browser = [Path(sys.executable).as_posix(), "-c", "pass"]
    monkeypatch.setenv("BROWSER", f"{shlex.join(browser)} %s")
    crashing = """
import subprocess
start = subprocess.Popen
subprocess.Popen = lambda *words, **options: start(*words, **options | {"stderr": sys.stdout})
class Damaged:
    def find_spec(self, name, *others):
        if name == "filelock":
            os._exit(9)
sys.meta_path.insert(0, Damaged())
"""
    assert ended(tmp_path, crashing + SHORTCUT)[0] == 9  # the watcher holds the pipe until it ends
    page = (tmp_path / "state/error.html").read_text("utf-8")
    assert "damaged or blocked" in page and "app.log" in page


def test_the_launcher_tells_a_failure_with_no_console(tmp_path, monkeypatch):
    opened = []
    (tmp_path / "file").touch()
    monkeypatch.setattr(launcher, "_state_folder", lambda: tmp_path)
    monkeypatch.setattr(launcher.webbrowser, "open", opened.append)
    monkeypatch.setattr(sys, "argv", ["pignon-app", str(tmp_path / "file")])
    monkeypatch.setattr(launcher.faulthandler, "is_enabled", lambda: True)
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
    monkeypatch.setattr(folders, "state_folder", lambda: tmp_path / "state")
    monkeypatch.setattr(shortcuts.platformdirs, "user_desktop_path", lambda: tmp_path / "Bureau")
    return tmp_path / "Bureau"


@posix_only
def test_the_linux_shortcut_quotes_its_folder(desktop):
    entry = shortcuts.put_on_desktop(Path("/home/zoé/100 % $ûr"), "linux")
    keys = configparser.RawConfigParser()
    keys.read(entry, "utf-8")
    expected = rf'"{sys.executable}" "-P" "-m" "pignon.app.launcher" "/home/zoé/100 %% \\$ûr"'
    assert keys["Desktop Entry"]["Exec"] == expected
    assert entry.parent == desktop and os.access(entry, os.X_OK)


@posix_only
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


@posix_only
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


@pytest.fixture
def powershell(monkeypatch):
    """What it was asked. It writes the link, as the real one does."""
    asked = {}

    def run(command, env, **options):
        asked.update(env)
        Path(env["PIGNON_LINK"]).touch()

    monkeypatch.setattr(subprocess, "run", run)
    return asked


def test_the_windows_shortcut_opens_no_console(desktop, powershell, tmp_path):
    folder = tmp_path.resolve() / "Mes cours" / "Pignon"
    assert shortcuts.put_on_desktop(folder, "win32") == desktop / "Pignon.lnk"
    assert powershell["PIGNON_PROGRAM"].endswith("pythonw.exe")
    assert powershell["PIGNON_ARGUMENTS"] == f'-P -m pignon.app.launcher "{folder}"'
    assert Path(powershell["PIGNON_ICON"]).is_file()
    folders.remember(folder)
    shortcuts.put_on_desktop(folder, "win32")
    assert powershell["PIGNON_ARGUMENTS"] == "-P -m pignon.app.launcher"


def test_a_shortcut_that_was_not_written_is_not_announced(desktop, folder, monkeypatch):
    monkeypatch.setattr(subprocess, "run", lambda command, **options: None)
    with pytest.raises(InputError, match="did not allow the shortcut"):
        shortcuts.put_on_desktop(folder, "win32")


def test_the_home_page_makes_the_shortcut(client, desktop, powershell):
    assert "Le raccourci est sur le bureau" in text_of(send(client, "/shortcut"))
    assert len(list(desktop.iterdir())) == 1
