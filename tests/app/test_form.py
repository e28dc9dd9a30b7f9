"""The exercise's form: the whole way in Chromium, and its routes through Flask's client."""

import io
import math
import re
import tomllib

import pytest
from PIL import Image
from playwright.sync_api import expect

from pignon.pdfium import opened
from pignon_grader.record.record_file import load_record
from tests.app import exams
from tests.app.browsing import SCRIPT, check_accessible, save, send, text_of, upload
from tests.support import run

CYLINDER = """Exercice 1 : Vérin de presse (6 points)
Un vérin double effet (figure 1), installé en 2019, a un piston de Ø\u00a050\u00a0mm, alimenté
sous une pression de 60 bars par une pompe qui débite 12 L/min. Son rendement vaut 85\u202f%.
Questions :
1) Calculer la force F en sortie de tige. (2 pts)
2) Calculer la vitesse de sortie v, en m/s.
3) Le vérin peut-il pousser une charge de 9,5 kN ?
4) Justifier le choix d’un vérin double effet."""
GEAR_TRAIN = """
[[exercises]]
id = "screw-nut"
[[exercises]]
id = "gear-train"
questions = ["r", "N5", "direction"]
points = { N5 = 3 }
givens = { Z1 = 20 }
"""
FORM, ACT = "/form/exercises/mon-exercice.toml", "/form-act/exercises/mon-exercice.toml"


def photo():
    stream = io.BytesIO()
    Image.new("RGB", (600, 300), "steelblue").save(stream, "JPEG")
    return stream.getvalue()


def read(path):
    return tomllib.loads(path.read_text("utf-8"))


def gear_train_draft(folder):
    (exams.draft(folder) / "exam.toml").write_text(GEAR_TRAIN, "utf-8")
    return folder / "test/exam.toml"


@pytest.mark.chromium
def test_a_pasted_statement_becomes_a_class_s_pdf_by_the_form_alone(page, folder):
    def question(number):
        return page.get_by_role("group", name=f"Question {number}")

    page.get_by_role("link", name="Catalogue").first.click()
    page.get_by_role("button", name="Écrire un exercice").click()
    page.get_by_role("textbox", name="Énoncé").fill(CYLINDER)
    expect(page.get_by_label("Titre de l’exercice")).to_have_value("Vérin de presse")
    page.get_by_role("group", name="Donnée D").get_by_label("Sur les copies").fill("40 ; 50 ; 63")
    page.get_by_role("group", name="Donnée η").get_by_label("Fixe").check()
    picture = {"name": "Vérin.JPG", "mimeType": "image/jpeg", "buffer": photo()}
    page.get_by_label("Déposez une photo").set_input_files(picture)
    page.get_by_alt_text("verin.jpg").click(position={"x": 60, "y": 30})
    expect(page.get_by_role("button", name=re.compile(r"^D = 50\smm"))).to_be_visible()

    question(1).get_by_label("Formule").fill("F = η.p.S")
    question(2).get_by_label("Formule").fill("4Q/πD²")
    expect(question(2).get_by_text("Laquelle est la vôtre")).to_be_visible()
    check_accessible(page)
    question(2).get_by_role("button", name="(π × D²)").click()
    question(1).get_by_role("button", name="Un calcul intermédiaire").click()
    expect(question(1).get_by_role("textbox", name="Calcul intermédiaire")).to_be_focused()
    page.get_by_role("button", name="π", exact=True).click()
    page.keyboard.type("×D²/4")
    question(1).get_by_label("Votre résultat").fill("11,8 kN")  # the efficiency is forgotten
    expect(question(1).get_by_text(re.compile(r"Pignon trouve 10,01\skN"))).to_be_visible()
    question(2).get_by_label("Votre résultat").fill("0,102")
    expect(question(2).get_by_text("Pignon trouve comme vous")).to_be_visible()
    page.reload()
    question(1).get_by_label("Votre résultat").fill("10 kN")
    question(3).get_by_label("La réponse 1 est la bonne").check()
    question(3).get_by_role("button", name="Non, elle dépend").click()
    question(3).get_by_label("Condition de la réponse 1").fill("F ≥ F2")
    expect(page.get_by_text("L’exercice est prêt")).to_be_visible()
    expect(page.get_by_alt_text("Sujet, page 1")).to_be_visible()
    check_accessible(page)

    page.get_by_role("button", name="En faire un devoir").click()
    page.get_by_role("link", name="Passer à la classe").first.click()
    page.get_by_role("textbox", name="Collez les noms").fill("\n".join(exams.NAMES))
    page.get_by_role("button", name="Lire la liste").click()
    page.get_by_role("button", name="Fabriquer les sujets").click()
    page.get_by_text("Les 3 sujets sont prêts").wait_for(timeout=240_000)
    with page.expect_download() as download:
        page.get_by_role("link", name="Sujets à imprimer").click()
    with opened(download.value.path().read_bytes()) as document:
        text = " ".join("".join(each.get_textpage().get_text_range() for each in document).split())
    (exercise,) = load_record(next(folder.glob("*/exam.json")).parent).exercises
    assert [each.points for each in exercise.questions] == [2, 1, 1, 1]
    assert exercise.figure.image and [label.text for label in exercise.figure.labels] == [
        "$D$ = {D}"
    ]
    assert all(name in text for name in exams.NAMES) and "installé en 2019" in text
    for variant in exercise.variants:
        drawn, (choice,) = variant.values, variant.choices.values()
        area = math.pi * (drawn["D"] / 2000) ** 2
        assert drawn["F"] == pytest.approx(0.85 * drawn["p"] * 1e5 * area / 1000)
        assert drawn["v"] == pytest.approx(drawn["Q"] / 60_000 / area)
        assert choice.order[choice.right] == (0 if drawn["F"] >= drawn["F2"] else 1)
        assert f"pression de {drawn['p']:g} bar" in text
    assert [path.name for path in folder.glob("exercises/**/*.*n")] == []  # no draft is left
    assert run("check", folder / "exercises/verin-de-presse.toml").exit_code == 0


@pytest.mark.chromium
def test_a_question_is_added_to_the_gear_train_in_three_clicks(page, folder):
    exam = gear_train_draft(folder)
    page.goto("/exams/test/compose")
    page.get_by_role("button", name=re.compile(r"Modifier\s: Train")).click()
    page.get_by_role("button", name="Justifier").click()
    expect(page.get_by_label("Texte de la question").last).to_be_focused()
    page.keyboard.type("Justifier la présence de la roue 4.")
    check_accessible(page)
    page.get_by_role("button", name="Revenir au devoir").click()
    expect(page.get_by_role("checkbox", name="Justifier la présence de la roue 4.")).to_be_checked()
    expect(page.get_by_role("checkbox", name="Un variateur")).not_to_be_checked()
    first, second = read(exam)["exercises"]
    assert (first["id"], second["points"], second["givens"]) == ("screw-nut", {"N5": 3}, {"Z1": 20})


@pytest.mark.chromium
def test_a_failed_save_a_second_tab_and_a_closed_tab_lose_nothing(page, folder):
    page.goto("/catalogue")
    page.get_by_role("button", name="Écrire un exercice").click()
    other = page.context.new_page()
    other.goto(page.url)
    other.route("**/form/**fields*", lambda route: route.abort())  # it has not seen the change
    page.route("**/form/**", lambda route: route.abort())
    page.get_by_role("textbox", name="Énoncé").fill("Un bras de 2 m.")
    expect(page.get_by_text("pas encore enregistrée")).to_be_visible()
    page.unroute("**/form/**")
    expect(page.get_by_label("Votre valeur")).to_have_value("2 m")
    with other.expect_response(lambda response: response.request.method == "POST"):
        other.get_by_role("textbox", name="Énoncé").fill("Un autre texte.")
    # The tab goes before its timer runs. A real close could lose the request in Playwright's route.
    other.evaluate("() => { window.setTimeout = () => 0; }")
    other.get_by_label("Titre de l’exercice").fill("Levier")
    with other.expect_response(lambda response: "Levier" in (response.request.post_data or "")):
        other.evaluate("() => dispatchEvent(new Event('pagehide'))")
    other.close()
    page.reload()
    page.get_by_role("button", name="Reprendre ce texte").click()
    expect(page.get_by_role("textbox", name="Énoncé")).to_have_value("Un bras de 2 m.")
    expect(page.get_by_label("Titre de l’exercice")).to_have_value("Levier")


def test_an_exercise_opened_from_compose_and_left_as_it_was_leaves_no_copy(client, folder):
    exam = gear_train_draft(folder)
    form = client.post("/copy/gear-train?exam=test").location
    assert read(exam)["exercises"][1]["id"].startswith("../exercises/train")
    client.post(form.replace("/form/", "/form-done/"))
    assert read(exam)["exercises"] == tomllib.loads(GEAR_TRAIN)["exercises"]
    assert list(folder.glob("exercises/*.toml")) == []


def test_an_exam_follows_the_questions_and_points_of_its_exercise(client, folder):
    exam = gear_train_draft(folder)
    form = client.post("/copy/gear-train?exam=test").location
    client.post(form.replace("/form/", "/form-act/"), data={"act": "remove", "row": "q-direction"})
    assert "3 dans ce devoir" in text_of(client.get(form))
    save(client, form, "q-N5.points", "1,5")
    entry = read(exam)["exercises"][1]
    assert entry["questions"] == ["r", "N5"] and "points" not in entry
    assert run("make", exam, "--out", folder / "out", "--engine", "none").exit_code == 0
    assert [q.points for q in load_record(folder / "out").exercises[1].questions] == [1, 1.5]


def test_an_unfinished_exercise_is_saved_and_not_taken_into_an_exam(client, folder):
    client.post("/form")
    client.post("/form")  # the blank one serves again
    client.post(ACT, data={"act": "add_question", "row": "form", "value": "number"})
    save(client, FORM, "n1.formula", "<b>x</b> = (")
    page = send(client, FORM.replace("/form/", "/form-done/"))
    assert "reste des points à régler" in text_of(page) and "<b>x</b>" not in page.text
    assert [path.name for path in folder.rglob("*.toml")] == ["mon-exercice.toml"]
    for field in ("n9.text", "n1.key", "form.format"):
        assert "rechargez" in save(client, FORM, field, "1").json["error"]
    refused = client.post(
        FORM.replace("/form/", "/form-photo/"),
        data={"file": upload("a.jpg", "text")},
        headers=SCRIPT,
    )
    assert refused.status_code == 400 and "a.jpg" in refused.json["error"]


def test_a_file_that_no_form_can_show_opens_as_text(client, folder):
    (folder / "exercises").mkdir()
    (folder / "exercises/mine.toml").write_text("title = 'a'\ngivens = 3", "utf-8")
    assert client.get("/form/exercises/mine.toml").location == "/editor/exercises/mine.toml"
