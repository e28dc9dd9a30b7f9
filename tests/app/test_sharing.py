"""Two teachers, each with their own app."""

from tests.app.browsing import client_of, send, text_of, upload
from tests.sharing.test_sharing import PLAIN, RELEASED


def test_an_exam_then_its_exercise_go_from_one_app_to_another(client, tmp_path):
    page = send(client, "/receive", file=upload("a.zip", RELEASED.read_bytes()))
    assert "est dans vos devoirs" in text_of(page) and "Vérin" in text_of(page)
    (tmp_path / "other").mkdir()
    colleague = client_of(tmp_path / "other")
    for url, name, told in [
        ("/exams/ds-verin/share", "ds-verin.pignon.zip", "est dans vos devoirs"),
        ("/share/exercises/verin.toml", "verin.pignon.zip", "est dans vos exercices"),
    ]:
        download = client.get(url)
        assert name in download.headers["Content-Disposition"]
        assert told in text_of(send(colleague, "/receive", file=upload(name, download.data)))
    assert [path.name for path in tmp_path.glob("other/exercises/*.toml")] == ["verin.toml"]


def test_a_cut_file_is_refused_in_french_and_a_bare_exercise_still_comes_in(client, folder):
    page = send(client, "/receive", file=upload("ds.zip", RELEASED.read_bytes()[:-99]))
    assert "ds.zip : le fichier est endommagé" in text_of(page)
    assert list(folder.iterdir()) == []
    passed_on = client.post("/receive", data={"file": upload("a.toml", PLAIN)})
    assert passed_on.status_code == 307  # on which a browser sends the file again
    client.post(passed_on.location, data={"file": upload("a.toml", PLAIN)})
    assert (folder / "exercises/a.toml").read_text("utf-8") == PLAIN
