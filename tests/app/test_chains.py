import io
import tomllib

import pytest
from PIL import Image
from playwright.sync_api import expect

from pignon.app.forms import pin_text, read_pin
from pignon.authoring.draws import as_typed, read_typed
from pignon.model.reading.catalogue import find_exercise
from pignon_grader.wording.messages import InputError
from tests.app.browsing import SCRIPT, check_accessible, upload
from tests.app.test_journey import pdf_text

WINCH = {
    "kind": ["belt", "worm", "drum"],
    "title": "Treuil de chantier",
    "motor.speed": "1 450",
    "0.driver": "80",
    "0.driven": "200",
    "0.efficiency": "0,96",
    "1.driver": "1",
    "1.driven": "30 à 60",
    "2.diameter": "200",
    "2.falls": "2",
    "load.force": "5 kN",
    "chosen": "yes",
    "ask": ["r", "v", "Ce"],
    "literal": ["v"],
}


def saved(folder):
    (path,) = (folder / "exercises").glob("*.toml")
    return path


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("0,96", 0.96),
        ("1 450", 1450),
        ("30-60", {"range": [30, 60]}),
        ("0,9 à 0,97", {"range": [0.9, 0.97], "step": 0.01}),
        ("200 to 400 by 25 mm", {"range": [200, 400], "step": 25, "unit": "mm"}),
        ("1;2 ; 4", {"values": [1, 2, 4]}),
        ("De 20 … 25", {"range": [20, 25]}),
        ("-5 à −1", {"range": [-5, -1]}),
        ("2, 2,5", {"values": [2, 2.5]}),
        ("20 A", {"value": 20, "unit": "A"}),
        ("96 %", {"value": 96, "unit": "%"}),
        ("1/20", "1/20"),
        ('{table = "motors.speed"}', {"table": "motors.speed"}),
    ],
)
def test_numbers_are_read_as_typed_and_shown_again(typed, written):
    assert read_typed(typed) == written
    assert [read_typed(as_typed(written, lang)) for lang in ("fr", "en")] == [written, written]


@pytest.mark.parametrize("typed", ["20a30", "de 20 à 30", "20 ... 30 by 5", "0,5 to 2 par 0,25"])
def test_an_exams_given_takes_the_same_ranges(client, typed):
    with client.application.test_request_context():
        pin = read_pin(typed, is_text=False)
        assert read_pin(pin_text(pin), is_text=False) == pin == read_typed(typed)
        with pytest.raises(InputError):  # it is in the given's own unit
            read_pin(f"{typed} mm", is_text=False)


def test_the_form_is_saved_as_an_ordinary_chain(client, folder):
    assert client.post("/chains/save", data=WINCH, headers=SCRIPT).status_code == 200
    assert tomllib.loads(saved(folder).read_text("utf-8")) == {
        "format": 3,
        "title": "Treuil de chantier",
        "chain": {
            "motor": {"speed": 1450},
            "stages": [
                {"kind": "belt", "driver": 80, "driven": 200, "efficiency": 0.96},
                {"kind": "worm", "driver": 1, "driven": {"range": [30, 60]}},
                {"kind": "drum", "diameter": 200, "falls": 2},
            ],
            "load": {"force": {"value": 5, "unit": "kN"}},
            "ask": ["r", "v_literal", "v", "Ce"],
        },
    }
    assert "Treuil de chantier" in client.get("/catalogue").text


def test_a_number_in_the_context_is_said_not_to_follow_the_copies(client):
    pages = [
        client.post("/chains/preview", data=WINCH | {"text": text}).text
        for text in ("Le treuil 2 lève 450 kg.", "Le treuil 2 lève du sable.")
    ]
    assert ["cite 450" in page for page in pages] == [True, False]


def test_the_context_is_kept_as_typed_and_can_be_taken_out(client, folder):
    text = 'Un treuil "de chantier" \\ lève :\r\n- du sable ;\r\n- du ciment.'
    client.post("/chains/save", data=WINCH | {"text": text}, headers=SCRIPT)
    assert tomllib.loads(saved(folder).read_text("utf-8"))["text"] == text.replace("\r", "")
    assert "- du ciment.</textarea>" in client.get(f"/chains/edit/{saved(folder).stem}").text
    client.post(f"/chains/save?name={saved(folder).stem}", data=WINCH | {"text": ""})
    assert "text" not in tomllib.loads(saved(folder).read_text("utf-8"))


@pytest.mark.parametrize(
    ("chosen", "order"),
    [
        # The weight and the power give the speed, which gives the drum's, which gives the ratio.
        ({}, ["F", "v", "Ns", "r", "Ps"]),
        (
            {"chosen": "yes", "ask": ["r", "Ns", "v", "Ce"], "literal": ["Ns"]},
            ["v", "Ns_literal", "Ns", "r", "Ce"],
        ),
    ],
)
def test_a_power_that_fixes_the_ratio_is_said_and_the_questions_follow(
    client, folder, chosen, order
):
    form = {"kind": WINCH["kind"], "title": "", "motor.speed": "1450", "motor.power": "1500"}
    form |= {"load.mass": "200 à 400", "0.efficiency": "0,96", "1.efficiency": "0,6", **chosen}
    assert "à rebours" in client.post("/chains/preview", data=form, headers=SCRIPT).text
    assert "à rebours" not in client.post("/chains/preview", data=WINCH, headers=SCRIPT).text
    client.post("/chains/save", data=form, headers=SCRIPT)
    assert tomllib.loads(saved(folder).read_text("utf-8"))["chain"]["ask"] == order


def test_a_photo_is_replaced_or_removed_and_the_files_other_figures_stay(client, folder):
    Image.new("RGB", (40, 30)).save(stream := io.BytesIO(), "PNG")
    sent = [upload("Treuil.png", content) for content in (stream.getvalue(), "text")]
    answers = [client.post("/chains/photo", data={"file": it}, headers=SCRIPT).json for it in sent]
    assert answers[0] == {"name": "treuil.png"} and "pas une image" in answers[1]["error"]
    (folder / "exercises/b.png").write_bytes(stream.getvalue())
    label = {"at": [5, 5], "text": "{Ne}"}
    (path := folder / "exercises/a.toml").write_text(
        'format = 2\nfigure = ["chain:trapezoid", { image = "b.png", labels = [{ at = [5, 5], '
        'text = "{Ne}" }] }]\n[chain]\nstages = [{ kind = "gears" }]\n'
    )
    for photo, figures in [
        ("b.png", ["chain:trapezoid", {"image": "b.png", "labels": [label]}]),
        ("treuil.png", [{"image": "treuil.png"}, "chain:trapezoid"]),
        ("", ["chain:trapezoid"]),
    ]:
        form = WINCH | {"photo": photo}
        assert client.post("/chains/save?name=a", data=form, headers=SCRIPT).status_code == 200
        file = tomllib.loads(path.read_text("utf-8"))
        assert (file["format"], file["figure"]) == (2, figures)


def test_a_contradiction_is_refused_in_french_and_nothing_is_saved(client, folder):
    form = WINCH | {"1.driven": "40", "load.speed": "2", "ask": ["Ce"]}
    assert "se contredisent" in client.post("/chains/preview", data=form, headers=SCRIPT).text
    refused = client.post("/chains/save", data=form, headers=SCRIPT)
    assert refused.status_code == 400 and "l’étage 2" in refused.json["error"]
    assert not list(folder.glob("exercises/*.toml"))


def test_only_the_teachers_own_chains_open(client, folder):
    (folder / "outside.toml").write_text('[chain]\nstages = [{ kind = "gears" }]')
    assert client.get("/chains/edit/outside").status_code == 404
    assert client.post("/chains/save?name=../outside", data=WINCH).status_code == 404


def test_the_load_is_named_in_the_apps_language_and_keeps_its_other_name(client, folder):
    form = WINCH | {"load.name": "la benne", "motor.brake": "yes"}
    assert ">frein<" in client.post("/chains/preview", data=form, headers=SCRIPT).text
    client.post("/chains/save", data=form, headers=SCRIPT)
    path = saved(folder)
    path.write_text(
        path.read_text("utf-8").replace('"la benne"', '"la benne", en = "skip"'), "utf-8"
    )
    assert 'value="la benne"' in client.get(f"/chains/edit/{path.stem}").text
    client.post(f"/chains/save?name={path.stem}", data=form | {"load.name": "le seau"})
    chain = tomllib.loads(path.read_text("utf-8"))["chain"]
    assert (chain["load"]["name"], chain["motor"]["brake"]) == (
        {"fr": "le seau", "en": "skip"},
        True,
    )
    refused = client.post("/chains/preview", data=form | {"load.name": "seau"}, headers=SCRIPT)
    assert "manque l’article" in refused.text


@pytest.mark.chromium
def test_reopening_a_study_and_saving_it_changes_only_what_was_typed(page, folder):
    text = find_exercise("hoist").read_text("utf-8")
    (folder / "exercises").mkdir()
    (folder / "exercises/palan.toml").write_text(text, "utf-8")
    page.goto("/chains/edit/palan")
    page.get_by_label("Brins du moufle").fill("4")
    page.get_by_label("Minimum").first.fill("4")
    page.get_by_role("button", name="Enregistrer").click()
    page.wait_for_url("**/catalogue")
    expected = tomllib.loads(text)
    expected["chain"]["stages"][3]["falls"] = 4
    expected["chain"]["require"]["v"]["min"] = 4
    assert tomllib.loads(saved(folder).read_text("utf-8")) == expected
    assert "# Typical values" in saved(folder).read_text("utf-8")


@pytest.mark.chromium
def test_a_slow_answer_does_not_undo_what_was_typed_meanwhile(page, folder):
    (folder / "exercises").mkdir()
    (folder / "exercises/palan.toml").write_text(find_exercise("hoist").read_text("utf-8"), "utf-8")
    page.goto("/chains/edit/palan")
    held = []
    page.route("**/chains/fields*", lambda route: held.append(route), times=1)
    page.get_by_label("Brins du moufle").fill("4")
    while not held:
        page.wait_for_timeout(50)
    page.get_by_label("Minimum").first.fill("4")
    page.get_by_role("button", name="Enregistrer").click()
    held[0].continue_()
    page.wait_for_url("**/catalogue")
    assert tomllib.loads(saved(folder).read_text("utf-8"))["chain"]["require"]["v"]["min"] == 4


@pytest.mark.chromium
def test_a_new_winch_reaches_a_class_with_no_formula_and_no_file(page, folder):
    page.get_by_role("link", name="Catalogue").first.click()
    page.get_by_role("link", name="transmission").first.click()
    check_accessible(page)
    for kind in ("Tambour", "Courroie", "Roue et vis sans fin"):
        page.get_by_role("button", name=kind, exact=True).click()
    expect(page.locator(".stage h3")).to_have_text(
        ["Étage 1 : Courroie", "Étage 2 : Roue et vis sans fin", "Étage 3 : Tambour"]
    )
    page.get_by_label("Masse (kg)").fill("500")
    page.get_by_label("Mise en situation").fill("Un treuil monte du ciment.")
    Image.new("RGB", (400, 300), "teal").save(photo := folder.parent / "Mon treuil.jpg")
    page.get_by_label("Déposez une photo").set_input_files(photo)
    expect(page.get_by_role("img", name="mon-treuil.jpg")).to_be_visible()
    page.reload()  # nothing is lost before it is saved
    expect(page.get_by_label("Masse (kg)")).to_have_value("500")
    expect(page.locator(".diagram svg")).to_contain_text("Vue 2")
    check_accessible(page)
    page.get_by_role("button", name="Enregistrer et utiliser").click()
    expect(page.get_by_role("heading", name="Transmission d’un treuil")).to_be_visible()
    page.get_by_role("link", name="Passer à la classe").first.click()
    page.get_by_role("textbox", name="Collez les noms").fill("Ada Lovelace\nSadi Carnot")
    page.get_by_role("button", name="Lire la liste").click()
    page.get_by_role("button", name="Fabriquer les sujets").click()
    with page.expect_download(timeout=240_000) as download:
        page.get_by_text("Les 2 sujets sont prêts").wait_for(timeout=240_000)
        page.get_by_role("link", name="Sujets à imprimer").first.click()
    text = pdf_text(download)
    assert all(words in text for words in ("Carnot", "Lovelace", "vis sans fin", "Vue 2", "500"))
    assert "du ciment" in text and "mon-treuil.jpg" in saved(folder).read_text("utf-8")
