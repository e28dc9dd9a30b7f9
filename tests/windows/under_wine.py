"""The built installer and zip, used under Wine as a teacher would. `make test-windows` runs it.

Installing is slow, so the tests share one account and follow one another.
"""

import csv
import json
import os
import shutil
import subprocess
import sys
import time
import tomllib
import urllib.request
import zipfile
from pathlib import Path
from urllib.parse import urljoin

import pytest

from pignon.handwriting.pile import filled_pages, save_pdf
from tests.app.browsing import LAPTOP
from tests.app.conftest import browser  # noqa: F401
from tests.windows.mends import mend
from windows import ROOT, inputs
from windows.wine import Wine

BUILD = Path(os.environ.get("PIGNON_BUILD", ROOT / "build"))
INSTALLER = BUILD / "Pignon-setup.exe"
ACCOUNT = "Hélène Lefèvre"
KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Pignon"
NAMES = ["Zoé Noël", "Loïc Œuvrard", "Anaïs d’Été"]
EXAM = 'title = "Contrôle n° 1"\nanswer_sheets = true\n[[exercises]]\nid = "gear-train"\n'
LONG_PATH = ";".join(rf"%USERPROFILE%\outil n° {n}" for n in range(80))  # more than NSIS can hold
SUITES = (
    *("tests/jobs", "tests/journal"),
    *("tests/app/test_launching.py", "tests/app/test_folder.py"),
    # These judge pictures or try cases by the hundred: minutes of work that no system changes.
    *("--ignore=tests/jobs/test_page_matters.py", "--ignore=tests/journal/test_properties.py"),
    "--deselect=tests/journal/test_files.py::test_a_file_cut_anywhere_undoes_nothing",
)
TEST_TOOLS = ("pytest", "colorama", "hypothesis", "openpyxl", "playwright", "pint")
# Wine has no CopyFile2, which only the tests use.
PYTEST = """
import _winapi, sys
del _winapi.CopyFile2
sys.path.append(sys.argv[1])
import pytest
sys.exit(pytest.main(sys.argv[2:]))
"""
READ_PATH = """
import json, winreg
key = winreg.OpenKey(winreg.HKEY_CURRENT_USER, "Environment")
print(json.dumps(winreg.QueryValueEx(key, "Path")))
"""


class Computer:
    def __init__(self, wine):
        self.wine = wine
        self.installed = wine.profile / "AppData/Local/Programs/Pignon"
        self.program = self.installed / "program"
        self.documents = wine.profile / "Documents/Pignon"
        self.state = wine.profile / "AppData/Local/pignon"
        self.shortcuts = [
            wine.profile / "Desktop/Pignon.lnk",
            wine.profile / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Pignon.lnk",
        ]

    def pignon(self, *words, cwd=None):
        return self.wine.output(self.program / "command/pignon.exe", *words, cwd=cwd)

    def account_path(self):
        """Read with the build's Python, which outlasts uninstalling."""
        return json.loads(self.wine.output(BUILD / "windows/program/python.exe", "-c", READ_PATH))

    def addresses(self):
        return [text for note in self.state.glob("*.address") if (text := note.read_text())]

    def open_app(self):
        """Double-click the shortcut, which joins the app unless it has ended."""
        assert self.wine.call("start", self.shortcuts[0]) == 0
        return self.app()

    def app(self):
        """The address of the one app that is running, or starting."""
        wait_until(self.addresses)
        (address,) = self.addresses()
        return address


def wait_until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


def page_at(address):
    cookies = urllib.request.HTTPCookieProcessor()
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
    with opener.open(address, timeout=120) as response:
        return response.read().decode()


def on_linux(*words, cwd):
    subprocess.run([sys.executable, "-m", "pignon", *words], cwd=cwd, check=True)


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


def rows_of(marks):
    rows = list(csv.reader(marks.read_text("utf-8-sig").splitlines(), delimiter=";"))
    assert all(any(name in row for row in rows) for name in NAMES)
    return rows


@pytest.fixture(scope="module")
def computer(tmp_path_factory):
    with Wine(tmp_path_factory.mktemp("wine"), ACCOUNT) as wine:
        mend(wine)
        path = ("/v", "Path", "/t", "REG_EXPAND_SZ", "/d", LONG_PATH, "/f")
        wine.output("reg", "add", r"HKCU\Environment", *path)
        assert wine.call(INSTALLER, "/S", "/COMMAND", "/OPEN") == 0
        yield Computer(wine)
    shutil.rmtree(wine.drive)


def test_installing_gives_an_open_app_shortcuts_and_the_command(computer):
    assert "Nouveau devoir" in page_at(computer.app())
    assert files_in(computer.program) == {*files_in(BUILD / "windows/program"), "pignon-files.txt"}
    for shortcut in computer.shortcuts:
        for words in (r"program\pythonw.exe", "pignon.app.launcher", r"static\pignon.ico"):
            assert any(words.encode(way) in shortcut.read_bytes() for way in ("utf-16-le", "ascii"))
    command = computer.wine.path(computer.program / "command")
    assert computer.account_path() == [f"{command};{LONG_PATH}", 2]  # still to be expanded
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert version in computer.pignon("--version")
    assert version in computer.wine.output("reg", "query", KEY, "/v", "DisplayVersion")
    assert computer.wine.call(computer.program / "command/pignon.exe", "no-such-command") == 2
    notices = (computer.program / "NOTICES.txt").read_text("utf-8-sig").splitlines()
    named = [line.strip() for line in notices if line.startswith(("    Lib\\", "    notices\\"))]
    assert named and all((computer.program / name.replace("\\", "/")).is_file() for name in named)


def test_commands_go_from_a_class_list_to_the_marks_that_linux_gives(computer, tmp_path):
    windows = computer.documents / "contrôle n° 1 & suite"
    windows.mkdir()
    for folder, pignon in ((tmp_path, on_linux), (windows, computer.pignon)):
        (folder / "devoir.toml").write_text(EXAM + '[[exercises]]\nid = "screw-nut"\n', "utf-8")
        (folder / "élèves.csv").write_text("\n".join(["Nom", *NAMES]), "cp1252", newline="\r\n")
        made = ("--roster", "élèves.csv", "--seed", "é", "--engine", "typst", "--out", "sujet é")
        pignon("make", "devoir.toml", *made, cwd=folder)
    save_pdf(list(filled_pages(windows / "sujet é")), tmp_path / "pile numérisée.pdf")
    shutil.copy(tmp_path / "pile numérisée.pdf", windows)
    for folder, pignon in ((tmp_path, on_linux), (windows, computer.pignon)):
        pignon("scan", "sujet é", "pile numérisée.pdf", cwd=folder)
        pignon("grade", "sujet é", cwd=folder)
    assert rows_of(windows / "sujet é/marks.csv") == rows_of(tmp_path / "sujet é/marks.csv")
    graded = json.loads(computer.pignon("grade", "sujet é", "--feedback", "--json", cwd=windows))
    assert any(student["mark"] for student in graded["students"])
    assert (windows / "sujet é/feedback.pdf").read_bytes().startswith(b"%PDF")


def test_the_app_goes_from_a_class_list_to_the_marks_that_linux_gives(computer, browser, tmp_path):  # noqa: F811
    exam = computer.documents / "essai"
    exam.mkdir()
    (exam / "exam.toml").write_text(EXAM, "utf-8")
    page = browser.new_page(viewport=LAPTOP, base_url=urljoin(computer.app(), "/"))
    page.set_default_timeout(240_000)
    page.goto(computer.app())
    page.goto("/exams/essai/class")
    page.get_by_role("textbox", name="Collez les noms").fill("\n".join(NAMES))
    page.get_by_role("button", name="Lire la liste").click()
    page.get_by_role("button", name="Fabriquer les sujets").first.click()
    page.get_by_text("Les 3 sujets sont prêts").wait_for()
    shutil.copytree(exam, tmp_path / "essai")
    save_pdf(list(filled_pages(tmp_path / "essai")), tmp_path / "pile.pdf")
    page.goto("/exams/essai/scans")
    page.locator("input[name=files]").set_input_files(tmp_path / "pile.pdf")
    page.get_by_text("3 copies reçues").first.wait_for()
    (tmp_path / "marks.csv").write_bytes(page.request.get("/exams/essai/results/marks.csv").body())
    assert page.request.get("/guide/steps").ok
    page.close()
    on_linux("scan", "essai", "pile.pdf", cwd=tmp_path)
    on_linux("grade", "essai", cwd=tmp_path)
    assert rows_of(tmp_path / "marks.csv") == rows_of(tmp_path / "essai/marks.csv")


def test_a_failed_upgrade_leaves_the_old_copy_running(computer):
    address, before = computer.app(), files_in(computer.installed)
    # Without this DLL of the system's, the new copy's typst cannot load, as if it were blocked.
    needed = computer.wine.drive / "windows/system32/bcryptprimitives.dll"
    aside = needed.rename(needed.with_suffix(".aside"))
    try:
        assert computer.wine.call(INSTALLER, "/S") == 2
    finally:
        aside.rename(needed)
    assert "Contrôle" in page_at(address)
    assert files_in(computer.installed) == before


def test_a_folder_of_someone_elses_is_not_installed_over(computer):
    theirs = computer.wine.drive / "shared/program/notes.txt"
    theirs.parent.mkdir(parents=True)
    theirs.write_text("mine")
    assert computer.wine.call(INSTALLER, "/S", r"/D=C:\shared") == 2
    assert files_in(theirs.parents[1]) == {"program/notes.txt"}


def test_an_upgrade_replaces_a_running_copy(computer):
    address, before = computer.app(), files_in(computer.installed)
    path = computer.account_path()
    # The installed copy stands for an earlier release, which had a file that this one has not.
    (computer.program / "earlier.py").touch()
    listed = computer.program / "pignon-files.txt"
    listed.write_bytes("earlier.py\r\n".encode("utf-16-le") + listed.read_bytes())
    assert computer.wine.call(INSTALLER, "/S") == 0
    with pytest.raises(OSError):
        page_at(address)
    assert files_in(computer.installed) == before
    assert computer.account_path() == path
    assert "Contrôle" in page_at(computer.open_app())


def test_storage_the_journal_jobs_and_launching_pass_their_tests(computer):
    computer.pignon("app", "--quit")
    tools = BUILD / "windows/test-tools"
    if not tools.exists():
        inputs.pip(
            "install",
            *inputs.FOR_WINDOWS,
            "--only-binary=:all:",
            "--no-compile",
            "-t",
            tools,
            *TEST_TOOLS,
        )
    # Away from the checkout, whose sources would be tested in place of the installed ones.
    copy = computer.wine.drive / "checks"
    shutil.copytree(ROOT / "tests", copy / "tests", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", copy)
    for name in ("examples", "exercises", "templates"):
        (copy / name).symlink_to(computer.program / "Lib/site-packages/pignon" / name)
    command = (computer.program / "python.exe", "-B", "-c", PYTEST, tools)
    print(
        computer.wine.output(
            *command,
            "-q",
            "--tb=short",
            "--durations=8",
            "-m",
            "not chromium and not tex",
            *SUITES,
            cwd=copy,
        )
    )


def test_uninstalling_a_running_copy_keeps_every_document(computer):
    address, documents = computer.open_app(), files_in(computer.documents)
    strays = {"notes.csv", "program/Lib/notes.csv"}
    for name in strays:
        (computer.installed / name).write_text("mine")
    uninstaller = computer.installed / "Uninstall-Pignon.exe"
    computer.wine.call(uninstaller, "/S")  # which goes on in a copy of itself
    wait_until(lambda: not uninstaller.exists())
    with pytest.raises(OSError):
        page_at(address)
    assert files_in(computer.installed) == {*strays, "program/pignon-files.txt"}
    assert files_in(computer.documents) == documents and "essai/exam.json" in documents
    assert not any(shortcut.exists() for shortcut in computer.shortcuts)
    assert computer.account_path() == [LONG_PATH, 2]
    assert computer.wine.call("reg", "query", KEY) == 1


def test_the_zip_runs_from_a_stick_whatever_its_letter(computer):
    wine, stick = computer.wine, computer.wine.folder / "stick"
    with zipfile.ZipFile(BUILD / "Pignon-portable.zip") as archive:
        archive.extractall(stick / "ma clé & co")
    devices, before = wine.drive.parent / "dosdevices", files_in(stick)
    for drive in ("E:", "F:"):
        (devices / drive.lower()).symlink_to(stick)
        folder = rf"{drive}\ma clé & co\Pignon"
        assert wine.call(rf"{folder}\Pignon.exe") == 0
        assert "<h1" in page_at(computer.app())
        assert rf"{folder}\program\pythonw.exe" in (computer.state / "app.log").read_text("utf-8")
        wine.output(rf"{folder}\program\command\pignon.exe", "app", "--quit")
        (devices / drive.lower()).unlink()
    assert files_in(stick) == before
    shutil.rmtree(stick)
