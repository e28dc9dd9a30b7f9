"""Homework through Moodle, in the app."""

import io
import shutil
import zipfile

from tests.app.browsing import send, text_of
from tests.support import DATA

HOMEWORK = DATA / "moodle-homework"


def upload(name):
    return io.BytesIO((HOMEWORK / name).read_bytes()), name


def test_counted_homework_goes_out_and_marks_and_copies_go_back(client, folder):
    (exam := folder / "dm").mkdir()
    shutil.copy(HOMEWORK / "exam.json", exam)
    assert "Devoir noté (SCORM" in text_of(client.get("/exams/dm/handout"))
    send(client, "/exams/dm/export", kind="scorm", counted="on")
    assert b'"counted":true' in zipfile.ZipFile(exam / "homework.zip").read("index.html")

    page = send(client, "/exams/dm/answers", files=upload("scorm_interactions.txt"))
    assert "Moodle donne 14,29 sur 100 à Noé Le Goff" in text_of(page)
    assert "Les notes y sont sur 100" in text_of(client.get("/exams/dm/results"))
    assert b"ines@example.org,100," in client.get("/exams/dm/results/moodle-gradebook.csv").data
    page = send(client, "/exams/dm/results/fill", file=upload("worksheet.csv"))
    assert "Attendent encore votre décision" in text_of(page)
    assert "files/worksheet-copies.zip" in page.text
    copies = client.get("/exams/dm/files/worksheet-copies.zip").data
    assert len(zipfile.ZipFile(io.BytesIO(copies)).namelist()) == 6


def test_a_zipped_table_is_not_taken_for_scans(client, folder):
    (exam := folder / "dm").mkdir()
    shutil.copy(HOMEWORK / "exam.json", exam)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.write(HOMEWORK / "scorm_interactions.txt", "rapport.txt")
    page = send(client, "/exams/dm/answers", files=(io.BytesIO(packed.getvalue()), "rapport.zip"))
    assert "Moodle donne 14,29 sur 100 à Noé Le Goff" in text_of(page)
