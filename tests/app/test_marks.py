"""From answers to marks and gradebooks, in turns with the commands."""

import base64
import re
import shutil

import pytest

from tests.app import exams
from tests.app.browsing import SCRIPT, client_of, save, send, text_of, upload
from tests.support import DATA, run, run_json

ANSWERS = "Nom;Q1;Q2\nAnne Exemple;8;0,0206\n=1+1;8;0,02\n"  # Anne's Q2 is 3 % too high
CANVAS = (
    "Student,ID,SIS User ID,SIS Login ID,Section,TP (41),DS (42),Final Score\n"
    "    Points Possible,,,,,10.00,40.00,(read only)\n"
    '"Exemple, Anne",101,,aexemple,A,3.00,,30.00\n'
)


@pytest.fixture
def codes(client, folder):
    made = exams.made(folder)
    send(client, "/exams/test/answers", files=upload("réponses.csv", ANSWERS))
    return made


def marks(folder, name="test"):
    return [student["mark"] for student in run_json("grade", folder / name)["students"]]


def test_changes_to_a_question_move_the_marks_and_can_be_undone(client, folder, codes):
    assert marks(folder) == [5, None, 10]
    change = "/exams/test/changes/Q2"
    page = send(client, change, action="set", points="1", tolerance="5 %")
    assert "Une note change : la moyenne passe de 7,5 à 10" in text_of(page)
    send(client, "/exams/test/changes/Q3", action="void")
    assert marks(folder) == [20, None, 20]
    send(client, change, action="reset")
    send(client, change, action="set", points="3", tolerance="1 %")
    assert marks(folder) == [5, None, 20]
    assert "tolerance" not in run("grade", folder / "test").output


def test_the_app_follows_what_a_command_changes(client, folder, codes):
    assert "5 / 20" in text_of(client.get("/exams/test/answers"))
    assert run("grade", folder / "test", "--points", "Q1=5").exit_code == 0
    assert "12,5 / 20" in text_of(client.get("/exams/test/answers"))
    save(client, f"/exams/test/type/{codes[0]}", "Q2", "1,2 m/min")
    assert "15" in client.get("/exams/test/results/marks.csv").text.splitlines()[1].split(";")


def test_a_decision_on_an_answer_that_has_changed_is_refused(client, folder, codes):
    save(client, f"/exams/test/type/{codes[0]}", "Q2", "7")
    fields = {"who": codes[0], "points": "1", "seen": "0,0206"}
    assert client.post("/exams/test/decide/Q2", data=fields, headers=SCRIPT).status_code == 400
    assert marks(folder)[0] == 5


@pytest.mark.parametrize(
    ("name", "content"),
    [("vide.csv", b""), ("<b>.xlsx", b"PK\x03\x04 cut short"), ("liste.txt", b"a b c\n")],
)
def test_a_refused_file_is_named_and_leaves_the_rest(client, folder, codes, name, content):
    good = upload("late.csv", "Nom;Q1;Q2\n<b>Boris</b> & Cie;8;\n")
    page = send(client, "/exams/test/answers", files=[upload(name, content), good])
    assert name.replace("<b>", "_b_") in text_of(page) and 'role="alert"' in page.text
    assert "<b>" not in page.text
    assert marks(folder) == [5, 5, 10]


def test_an_upload_is_bounded(client, folder):
    exams.draft(folder)
    client.application.config["MAX_CONTENT_LENGTH"] = 1_000_000
    under = send(client, "/exams/test/class", file=upload("a.csv", b"Anne\n" + b"\0" * 990_000))
    over = send(client, "/exams/test/class", file=upload("a.csv", b"Anne\n" + b"\0" * 1_000_000))
    assert "trop volumineux" in text_of(over) and "trop volumineux" not in text_of(under)


def test_a_canvas_gradebook_is_filled_once_its_column_is_chosen(client, codes):
    asked = send(client, "/exams/test/results/fill", file=upload("notes.csv", CANVAS))
    content = base64.b64encode(CANVAS.encode()).decode()
    assert "DS" in text_of(asked) and content in asked.text
    page = send(client, "/exams/test/results/fill", name="notes.csv", content=content, column="DS")
    assert "/files/notes-filled.csv" in page.text
    filled = client.get("/exams/test/files/notes-filled.csv").text
    assert float(filled.splitlines()[-1].split(",")[-1]) == 10  # 5 out of 20, on 40 points


@pytest.mark.parametrize(
    ("kind", "name", "start"),
    [
        ("quiz", "quiz.mbz", (b"\x1f\x8b", b"PK")),
        ("scorm", "homework.zip", b"PK"),
        ("qti", "qti.zip", b"PK"),
        ("bank", "moodle.xml", b"<?xml"),
        ("page", "homework.html", b"<!"),
    ],
)
def test_each_online_form_is_offered_once_written(client, codes, kind, name, start):
    page = send(client, "/exams/test/export", kind=kind)
    assert f'/files/{name}" download data-ready' in page.text
    assert client.get(f"/exams/test/files/{name}").data.startswith(start)


def test_a_quiz_cannot_close_before_it_opens(client, folder, codes):
    times = {"opens": "2030-01-02T08:00", "closes": "2030-01-01T08:00"}
    assert 'class="notice error"' in send(client, "/exams/test/export", kind="quiz", **times).text
    assert not (folder / "test/quiz.mbz").exists()


def test_a_folder_of_the_first_release_opens_at_every_step(client, folder):
    shutil.copytree(DATA / "format-1/made", folder / "Ancien devoir")
    answers = folder / "Ancien devoir/answers.csv"
    twin = shutil.copytree(folder / "Ancien devoir", folder.parent / "twin")
    expected = [
        student["mark"] for student in run_json("grade", twin, twin / answers.name)["students"]
    ]
    assert "Lire answers.csv" in text_of(client.get("/exams/Ancien devoir/answers"))
    send(client, "/exams/Ancien devoir/answers/own", file="answers.csv")
    for step in ("compose", "class", "handout", "answers", "decide", "results"):
        assert client.get(f"/exams/Ancien devoir/{step}").status_code == 200
    assert marks(folder, "Ancien devoir") == expected
    assert client_of(twin).get("/exams/~/results").status_code == 200  # opened on the exam itself


def test_the_example_class_reaches_its_marks(client, folder):
    exam = client.post("/example").location.removesuffix("/compose")
    send(client, f"{exam}/class/make")
    assert "Charger ses réponses" in text_of(client.get(f"{exam}/answers"))
    page = send(client, f"{exam}/answers/example")
    assert "notice warning" not in page.text
    mean = re.search(r"Moyenne (\d+)", text_of(client.get(f"{exam}/results")))
    assert int(mean[1]) >= 10  # answers to other values would earn next to nothing
    assert "sandbox" in client.get(f"{exam}/results/report.html").headers["Content-Security-Policy"]


def test_a_damaged_exam_does_not_hide_the_others(client, folder, codes):
    (folder / "broken").mkdir()
    (folder / "broken/exam.json").write_text("{")
    home = text_of(client.get("/"))
    assert "broken" in home and "Vis <i>et</i> écrou" in home
    assert client.get("/exams/broken/answers").status_code == 400
    send(client, "/exams/broken/trash")
    assert (folder / "trash/broken/exam.json").read_text() == "{"


def test_same_as_the_key_is_right_when_units_are_required(client, folder, codes):
    rules = {"total": 20, "round_to": 1, "rounding": "up", "carried_share": 1}
    send(client, "/exams/test/changes", **rules, unit_mistake_share=0, require_units="on")
    assert marks(folder) == [0, None, 0]
    url = f"/exams/test/type/{codes[0]}"
    for label, key in re.findall(r'name="(Q\d)"[^>]* data-key="([^"]*)"', client.get(url).text):
        save(client, url, label, key)
    assert marks(folder) == [20, None, 0]


def test_a_file_replaces_its_namesake_only_for_the_same_students(client, folder, codes):
    for answers, expected in (("8;", [5, 5, 10]), ("8;0,02", [5, 10, 10])):
        boris = upload("réponses.csv", f"Nom;Q1;Q2\n<b>Boris</b> & Cie;{answers}\n")
        assert "notice warning" not in send(client, "/exams/test/answers", files=boris).text
        assert marks(folder) == expected


def test_a_file_that_marks_nobody_is_refused(client, folder, codes):
    foreign = upload("réponses.csv", "code;Q1;Q2\nC4PK9H;8;1\n")
    page = text_of(send(client, "/exams/test/answers", files=foreign))
    assert "aucun élève de ce devoir" in page and "C4PK9H" in page
    assert marks(folder) == [5, None, 10]


def test_marks_whose_answers_the_folder_lacks_are_never_dropped_in_silence(client, folder):
    codes = exams.made(folder)
    (folder / "test/marks.csv").write_text(
        f"code;nom;note\n{codes[0]};Anne Exemple;13,5\n", "utf-8"
    )
    save(client, f"/exams/test/type/{codes[1]}", "Q1", "8")
    for step in ("answers", "results"):
        assert "Anne Exemple (13,5)" in text_of(client.get(f"/exams/test/{step}"))
    client.post("/exams/test/results/given")
    assert "Anne Exemple (13,5)" in text_of(client.get("/exams/test/results"))


def test_the_column_can_follow_the_alphabet(client, folder):
    codes = exams.made(folder, names=["Zoé BERT", "Anne ÉON", "ADAM Paul"])
    save(client, f"/exams/test/type/{codes[2]}", "Q1", "8")
    assert client.get("/exams/test/results?column").json["column"] == "Abs\nAbs\n5"
    assert client.get("/exams/test/results?column&order=name").json["column"] == "5\nAbs\nAbs"
