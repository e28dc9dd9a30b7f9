"""Composing an exam, and its class, up to making it."""

import html
import re
import tomllib

import pytest

from pignon.app.forms import read_number, read_pin
from pignon_grader.record.record_file import load_record
from pignon_grader.wording.messages import InputError
from tests.app import exams
from tests.app.browsing import save, send, text_of, upload
from tests.support import DATA, run

SETTING, EXERCISE = "/exams/test/compose/setting", "/exams/test/compose/exercise"


def written(folder, name="test"):
    return tomllib.loads((folder / name / "exam.toml").read_text("utf-8"))


@pytest.mark.parametrize(
    ("typed", "pin"),
    [
        ("2,5", 2.5),
        ("1 450", 1450),
        ("2 ; 2,5;3", [2, 2.5, 3]),
        ("2, 3", [2, 3]),
        ("de 20 à 25", {"range": [20, 25]}),
        ("20-25", {"range": [20, 25]}),
        ("-5 à −1", {"range": [-5, -1]}),
        ("1e-3", 0.001),
    ],
)
def test_a_given_is_read_as_typed(client, typed, pin):
    with client.application.test_request_context():
        assert read_pin(typed, is_text=False) == pin


@pytest.mark.parametrize("typed", ["", ",", "-", "e5", "nan", "inf", "2 3", "1,2,3", "4 mm", "11"])
def test_what_is_no_number_in_range_is_refused(client, typed):
    with client.application.test_request_context(), pytest.raises(InputError):
        read_number(typed, 0, 10)


def test_any_print_setting_is_saved_under_its_own_name(client, folder, monkeypatch):
    monkeypatch.setattr("pignon.app.pages.compose.PRINT_SETTINGS", ("answer_sheets", "literal"))
    exams.draft(folder)
    for field, other in (("literal", "answer_sheets"), ("answer_sheets", "literal")):
        assert save(client, SETTING, field, "on").status_code == 200
        assert save(client, SETTING, other, "").status_code == 200
        assert written(folder)[field] is True and other not in written(folder)


def test_each_setting_reaches_a_file_that_the_commands_read(client, folder):
    exams.draft(folder)
    for field, value in (("group", "1re <SI>"), ("round_to", "0,5"), ("rounding", "up")):
        assert save(client, SETTING, field, value).status_code == 200
    for field, value in (("asked:x", "on"), ("points:x", "1,5"), ("given:theta", "10 à 12")):
        assert save(client, EXERCISE, field, value, was="screw-nut").status_code == 200
    out = folder / "by-command"
    assert run("make", folder / "test/exam.toml", "--out", out, "--engine", "none").exit_code == 0
    record = load_record(out)
    assert (record.header.group, record.rules.round_to) == ("1re <SI>", 0.5)
    points = {question.symbol: question.points for question in record.exercises[0].questions}
    assert points == {"ph": 1, "v": 1, "x": 1.5, "blocks": 2}
    assert 10 <= record.exercises[0].variants[0].values["theta"] <= 12


@pytest.mark.parametrize(
    ("url", "field", "value"),
    [
        (SETTING, "total", "0"),
        (SETTING, "title", "x" * 201),
        (SETTING, "rounding", "sideways"),
        (SETTING, "lang", "de"),
        (EXERCISE, "points:v", "-1"),
        (EXERCISE, "given:theta", "12 à 10"),
        (EXERCISE, "given:nothing", "1"),
    ],
)
def test_a_refused_setting_changes_nothing(client, folder, url, field, value):
    exams.draft(folder)
    response = save(client, url, field, value, was="screw-nut")
    assert response.status_code == 400 and response.json["error"]
    assert (folder / "test/exam.toml").read_text("utf-8") == exams.EXAM


def test_a_stale_tab_changes_the_exercise_that_it_shows(client, folder):
    exams.draft(folder)
    save(client, "/exams/test/pick", "parallel-key", "on")
    send(client, "/exams/test/compose/move", was="parallel-key", row=1, to="up")
    save(client, EXERCISE, "points:v", "3", was="screw-nut", row=0)
    assert written(folder)["exercises"][1]["points"]["v"] == 3
    send(client, "/exams/test/compose/move", was="screw-nut", row=0, to="out")
    assert "rechargez" in save(client, EXERCISE, "points:v", "4", was="screw-nut").json["error"]


def test_a_class_is_read_corrected_and_used_again(client, folder):
    exams.draft(folder)
    listed = "Nom;Prénom\r\nLefèvre;Zoé\r\nN'Guessan;Éric\r\n".encode("cp1252")
    send(client, "/exams/test/class", file=upload("../../1re élèves.csv", listed))
    send(client, "/exams/test/class", names="=1+1\n", add="on")
    save(client, "/exams/test/class/correct", "email", "zoe@example.org", was="Zoé Lefèvre")
    send(client, "/exams/test/class/remove", was="Éric N'Guessan")
    photo = upload("photo.png", (DATA / "format-1/winch.png").read_bytes())
    refused = send(client, "/exams/test/class", file=photo)
    assert "photo.png" in text_of(refused) and "pignon-upload" not in text_of(refused)
    assert "'=1+1" in (folder / "test/class.csv").read_text("utf-8")  # no spreadsheet runs it

    exams.draft(folder, "next")
    assert "2 élèves" in text_of(client.get("/exams/next/class"))
    send(client, "/exams/next/class/reuse", source="test")
    assert "Les 3 sujets sont prêts" in text_of(send(client, "/exams/next/class/make", spare=1))
    students = [copy.student for copy in load_record(folder / "next").copies]
    assert [(each.name, each.email) for each in students] == [
        ("Zoé Lefèvre", "zoe@example.org"),
        ("=1+1", ""),
        ("", ""),
    ]
    assert save(client, "/exams/next/compose/setting", "title", "late").status_code == 400


def test_a_late_student_and_a_correction_leave_the_other_copies(client, folder):
    codes = exams.made(folder)
    page = send(client, "/exams/test/class/late", name="Tardif Noé")
    save(client, "/exams/test/class/rename", "name", "Zoé Autre", code=codes[0])
    copies = load_record(folder / "test").copies
    assert [copy.code for copy in copies[:3]] == codes
    assert [copy.student.name for copy in copies] == ["Zoé Autre", *exams.NAMES[1:], "Tardif Noé"]
    assert f"sheets-{copies[3].code}.pdf" in page.text
    assert client.get(f"/exams/test/files/sheets-{copies[3].code}.pdf").data.startswith(b"%PDF")


def test_an_exam_made_by_the_commands_is_duplicated(client, folder):
    exams.made(folder)
    send(client, "/exams/test/duplicate")
    copy = written(folder, "vis-i-et-i-ecrou")
    assert copy["title"] == "Vis <i>et</i> écrou"
    assert copy["exercises"][0]["questions"] == ["ph", "v", "blocks"]
    assert not (folder / "vis-i-et-i-ecrou/exam.json").exists()


def test_an_edit_from_a_stale_tab_keeps_the_other_version(client, folder):
    (folder / "exercises").mkdir()
    (folder / "exercises/mine.toml").write_text("title = 'from another tab'")
    answer = save(client, "/editor/exercises/mine.toml", "text", "title = 'a\r\nb", stamp="old")
    assert "mine-2.toml" in answer.json["warning"]
    texts = {path.name: path.read_bytes() for path in (folder / "exercises").iterdir()}
    assert texts == {"mine.toml": b"title = 'a\nb", "mine-2.toml": b"title = 'from another tab'"}
    assert "À corriger" in text_of(client.get("/catalogue"))


def test_files_written_by_hand_are_kept_before_the_app_rewrites_them(client, folder):
    exam, listed = exams.draft(folder), "Nom;Régime\nAnne Exemple;interne\n"
    (exam / "exam.toml").write_text("# for March" + exams.EXAM, "utf-8")
    (exam / "class.csv").write_text(listed, "utf-8")
    for number in (1, 2):
        save(client, SETTING, "title", f"Test #{number}")
        send(client, "/exams/test/class", names=f"Zoé Martin{'e' * number}", add="on")
    assert sorted(path.name for path in exam.glob("*-*")) == [
        "class-original.csv",
        "exam-original.toml",
    ]
    assert (exam / "class-original.csv").read_text("utf-8") == listed


def test_the_list_of_another_class_is_not_dealt_unasked(client, folder):
    codes = exams.made(folder)
    page = send(client, "/exams/test/class/update", names="Anne Exemple\nNoé Tardif")
    assert "2 des 3 élèves" in text_of(page)
    assert [copy.code for copy in load_record(folder / "test").copies] == codes
    send(
        client,
        "/exams/test/class/doubts",
        list=html.unescape(re.search(r'name="list" value="(.*?)"', page.text)[1]),
    )
    assert load_record(folder / "test").copies[1].student.name == "Noé Tardif"


def test_a_new_exercise_has_no_comment_and_no_fault(client, folder):
    client.post("/editor")
    path = folder / "exercises/mon-exercice.toml"
    assert "#" not in path.read_text("utf-8")
    assert run("check", path).exit_code == 0
