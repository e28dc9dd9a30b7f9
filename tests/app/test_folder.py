"""Choosing the exams' folder, finding it again, and the tabs that keep the app running."""

import errno
import shutil
import sys
import threading
from pathlib import Path

import pytest
from playwright.sync_api import expect

from pignon.app import folders
from pignon.app.causes import cause_of
from pignon.app.life import Life
from pignon.app.tasks import Task
from pignon.app.workspace import Exam, Workspace
from tests.app import exams
from tests.app.browsing import SCRIPT, check_accessible, client_of, save, send, text_of


@pytest.fixture(autouse=True)
def account(tmp_path, monkeypatch):
    def log_in(name):
        monkeypatch.setattr(folders, "state_folder", lambda: tmp_path / name / "state")
        monkeypatch.setattr(folders.platformdirs, "user_documents_path", lambda: tmp_path / name)

    log_in("zoé")
    return log_in


@pytest.fixture
def lock(monkeypatch):
    """Make a folder read-only, even for an administrator."""
    locked, touch = [], Path.touch

    def refusing(path, *others):
        if path.parent in locked:
            raise OSError(errno.EROFS, "Read-only file system", str(path))
        touch(path, *others)

    monkeypatch.setattr(Path, "touch", refusing)
    return lambda folder: locked.append(folder.resolve())


@pytest.fixture
def plug(tmp_path, monkeypatch):
    """Give another letter to a drive that holds a portable copy, and run that copy."""
    drives = [tmp_path.resolve() / "new"]
    (drives[0] / "Pignon/python").mkdir(parents=True)
    (drives[0] / "Pignon/portable.txt").touch()
    monkeypatch.setattr(folders.os.path, "ismount", lambda path: Path(path) == drives[-1])

    def plug_in(letter):
        drives.append(drives[-1].rename(drives[-1].with_name(letter)))
        monkeypatch.setattr(sys, "executable", str(drives[-1] / "Pignon/python/pythonw.exe"))
        return drives[-1]

    return plug_in


def test_a_portable_copy_asks_then_follows_its_stick(plug, account, tmp_path):
    stick = plug("E")
    proposed = folders.starting_folder()
    client = client_of(proposed)
    assert "Où ranger vos devoirs" in text_of(client.get("/", follow_redirects=True))
    assert not proposed.exists()
    assert "fait partie du programme" in text_of(
        client.post("/folder", data={"at": stick / "Pignon"}, follow_redirects=True)
    )
    send(client, "/folder", at=stick, name="Mes devoirs")
    account("at school")
    stick = plug("F")
    assert folders.starting_folder() == stick / "Mes devoirs"

    folders.remember(tmp_path / "elsewhere")  # which only this computer has
    assert folders.starting_folder() == tmp_path / "elsewhere"
    account("zoé")
    assert folders.starting_folder() == stick / "Mes devoirs"


def test_a_copy_on_a_read_only_drive_keeps_each_choice_apart(plug, account, lock, tmp_path):
    share = plug("P")
    lock(share / "Pignon")
    folders.remember(share / "zoé")
    assert not (share / "Pignon/exams-folder.txt").exists()
    assert folders.starting_folder() == share / "zoé"
    account("noé")
    assert folders.starting_folder() == tmp_path / "noé/Pignon"


def test_a_folder_that_goes_missing_is_not_made_again(client, folder):
    url = f"/exams/test/type/{exams.made(folder)[0]}"
    away = folder.rename(folder.with_name("away"))
    assert save(client, url, "Q1", "8").status_code == 503  # so the page sends it again
    for response in (client.get(url), client.post("/exams"), client.post("/example")):
        assert response.location == "/folder"
    assert "Rien n'a été créé" in text_of(client.get("/folder")) and not folder.exists()
    assert client.get("/guide/steps").status_code == 200
    away.rename(folder)
    assert save(client, url, "Q1", "8").status_code == 200


def test_a_stick_with_another_letter_is_offered(tmp_path, monkeypatch):
    missing = tmp_path.resolve() / "Devoirs"
    found = tmp_path.joinpath("F", *missing.parts[1:])
    found.mkdir(parents=True)
    monkeypatch.setattr(folders, "drives", lambda: [tmp_path / "F", tmp_path / "G"])
    assert f"Ouvrir {found}" in text_of(client_of(missing).get("/folder"))


@pytest.mark.parametrize("name", ["DS 1 : RDM", "quoi?", "a/b", "..", "fin.", "CON", "nul.txt"])
def test_a_name_that_windows_refuses_is_refused(client, folder, name):
    assert "n'accepte pas ce nom" in text_of(send(client, "/folder", at=folder, name=name))
    assert list(folder.iterdir()) == [] and folders.remembered() is None


@pytest.mark.parametrize("name", ["1re S.I. – l'été", "console", "100 % & #1"])
def test_any_other_name_is_taken(client, folder, name):
    send(client, "/folder", at=folder, name=name)
    assert folders.starting_folder() == folder.resolve() / name


def test_what_cannot_be_chosen_is_said(client, folder, lock, tmp_path):
    (tmp_path / "file").touch()
    assert "un fichier porte" in text_of(send(client, "/folder", at=tmp_path, name="file"))
    assert "chemin complet" in text_of(client.get("/folder?at=Devoirs"))
    assert "introuvable" in text_of(client.get("/folder", query_string={"at": tmp_path / "no"}))
    lock(folder)
    assert "rien ne peut être enregistré" in text_of(client.get("/")).lower()
    assert client.post("/folder", data={"at": folder}, headers=SCRIPT).status_code == 400
    client.application.extensions["tasks"].by_id["a"] = Task(Exam("test", folder), "", "/")
    assert "pour changer de dossier" in text_of(
        client.post("/folder", data={"at": tmp_path}, follow_redirects=True)
    )
    assert folders.remembered() is None


def test_windows_refusals_get_their_own_advice(tmp_path):
    named, blocked = OSError(errno.EINVAL, "Invalid argument", str(tmp_path / "a?")), OSError()
    blocked.winerror = 4551
    assert "does not accept this name" in str(cause_of(named))
    assert "Smart App Control" in str(cause_of(blocked))
    assert "Close" not in str(cause_of(FileNotFoundError(errno.ENOENT, "No", str(tmp_path))))
    if sys.platform == "win32":
        assert "cannot be found" in str(cause_of(FileNotFoundError(2, "No", "B:\\Devoirs")))


def test_the_bin_waits_for_a_folder_that_is_held(folder, monkeypatch):
    (folder / "test").mkdir()
    replace, refusals = Path.replace, [PermissionError()] * 2

    def held(path, target):
        if refusals:
            raise refusals.pop()
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", held)
    assert Workspace(folder).move_to_trash(folder / "test").is_dir() and not refusals


def minutes_until_unused(life):
    return next(step for step in range(1, 20_000) if life.is_unused_after(5, False)) / 12


def test_only_an_app_that_nobody_uses_ends():
    life = Life()
    assert not life.is_unused_after(48 * 3600, False)  # the laptop slept
    assert not any(life.is_unused_after(5, True) for _ in range(1000))
    life.count_request(1)
    assert not any(life.is_unused_after(5, False) for _ in range(1000))
    life.count_request(-1)
    life.hear("late", False)
    life.hear("late", True)
    assert minutes_until_unused(life) == 10
    life.hear("frozen", True)
    life.hear("other", True)
    life.hear("other", False)
    assert minutes_until_unused(life) == pytest.approx(12 * 60 + 10, abs=0.1)


@pytest.mark.chromium
def test_a_folder_is_chosen_by_clicks_and_an_old_tab_saves_nothing_there(
    page, server, folder, tmp_path, monkeypatch
):
    code = exams.made(folder)[0]
    other = tmp_path / "Clé de Zoé"
    shutil.copytree(folder, other)
    life, closed = server.app.extensions["life"], threading.Event()
    hear = life.hear
    old = page.context.new_page()
    old.goto(f"/exams/test/type/{code}")
    page.get_by_role("link", name="Changer de dossier").click()
    page.get_by_role("link", name="Dossier parent").click()
    page.get_by_role("link", name=other.name).click()
    expect(page.get_by_text("Il contient 1 devoir.")).to_be_visible()
    check_accessible(page)
    page.get_by_role("button", name="Choisir ce dossier").click()
    page.get_by_role("link", name="Guide", exact=True).click()
    expect(page.get_by_role("heading", name="Installer")).to_be_visible()
    check_accessible(page)
    assert folders.remembered() == other.resolve()

    with old.expect_response(lambda answer: "/type/" in answer.url) as saving:
        old.locator("[name=Q1]").evaluate(
            "box => (box.value = '8') && box.dispatchEvent(new Event('change', {bubbles: true}))"
        )
    assert saving.value.status == 503
    old.evaluate("dispatchEvent(new Event('focus'))")
    expect(old.get_by_role("dialog")).to_contain_text("un autre dossier")

    monkeypatch.setattr(
        life, "hear", lambda tab, is_open: hear(tab, is_open) or is_open or closed.set()
    )
    with page.expect_response("**/life/open/*"):
        page.reload()
    assert closed.wait(60)
    page.route("**/life/**", lambda route: route.abort())
    page.evaluate("dispatchEvent(new Event('focus'))")
    expect(page.get_by_role("alert")).to_contain_text("Relancez-le")
    page.unroute("**/life/**")
    expect(page.get_by_role("alert")).to_be_hidden()
