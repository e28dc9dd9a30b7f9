"""A corrected key, the column for Pronote, and files that would give the sheets away."""

import csv
import io
import re

import pypdfium2
import pytest

import pignon
from pignon.jobs.desk import open_desk
from pignon_grader.identity.alphabet import alphabetical_start, place_among, with_latecomers_placed
from pignon_grader.record.record_file import load_record
from tests.app import exams
from tests.app.browsing import client_of, save, send, text_of
from tests.grading import jack
from tests.site.visits import packs_in
from tests.support import run


def column(client, name="test"):
    """The column that is copied, which must be that of the table that is downloaded."""
    copied = client.get(f"/exams/{name}/results?column").json["column"].split("\n")
    rows = client.get(f"/exams/{name}/results/marks.csv").text.splitlines()[1:]
    assert [row[2] for row in csv.reader(rows, delimiter=";")] == copied
    return copied


def pdf_text(response):
    pages = pypdfium2.PdfDocument(io.BytesIO(response.data))
    return "".join("".join(page.get_textpage().get_text_range() for page in pages).split())


def test_an_edited_exercise_is_offered_previewed_applied_and_taken_back(client, folder):
    codes = jack.make(folder / "jack", engine="typst")
    jack.answer(folder / "jack")
    assert "a été modifié" not in text_of(client.get("/exams/jack/results"))
    jack.write(folder / "jack", jack.RIGHT.replace('unit = "mm2"', 'unit = "cm2"'))
    url = re.search(r'href="([^"]*key\?file=[^"]*)"', client.get("/exams/jack/results").text)[1]
    assert "Q1 est en mm² sur les sujets" in text_of(client.get(url))
    jack.write(folder / "jack", jack.RIGHT)
    preview = client.get(url)
    assert "14,29 17,14" in text_of(preview) and "14,29 11,43" in text_of(preview)
    assert column(client, "jack") == ["14,29", "14,29"]
    fields = dict(re.findall(r'type="hidden" name="(file|seen)" value="([^"]*)"', preview.text))
    jack.write(folder / "jack", jack.RIGHT.replace("/4", "/2"))
    assert "rien n'a été appliqué" in text_of(send(client, "/exams/jack/key", **fields))
    jack.write(folder / "jack", jack.RIGHT)
    page = text_of(send(client, "/exams/jack/key", **fields))
    assert "Anne JUSTE de 14,29 à 17,14" in page and "a été modifié" not in page
    for path in ("files/keys.pdf", f"copies/{codes[0]}/key.pdf", f"results/copies/{codes[1]}.pdf"):
        assert "1963" in pdf_text(client.get(f"/exams/jack/{path}"))
    act = re.search(r'name="act" value="(\w+)"', client.get("/exams/jack/history").text)[1]
    send(client, "/exams/jack/history", act=act)
    assert column(client, "jack") == ["14,29", "14,29"]
    assert "1963" not in pdf_text(client.get("/exams/jack/files/keys.pdf"))


@pytest.mark.parametrize(
    ("names", "late", "place"),
    [
        ("ABADIE Zoé;DURAND Al;ÉON Max;FAURE Léa", "CARON Léa", 1),
        ("ABADIE Zoé;DURAND Al;ÉON Max;FAURE Léa", "Anne ÉTIENNE", 3),
        ("ABADIE Zoé;DURAND Al;ÉON Max;FAURE Léa", "aabid nour", 0),
        ("Zoé ABADIE;Al DA SILVA;Max ÉON", "Léa DE LA TOUR", 2),
        ("Zoé Abadie;Tom Da Silva;Max Éon;Al Faure", "Anne Dumas", 2),
        ("Zoé Abadie;Jean Marc Bert;Al Dumas", "Marie Zoé Caron", 2),
        ("Abadie, Zoé;Dumas, Al;Faure, Max", "Éon, Léa", 2),
        ("MARTIN Zoé;MARTIN-DUBOIS Anne;MARTINEZ Al", "MARTIN Tom", 0),
        ("LE GALL Léa;LEBLANC Tom;LEROY Max", "LE MOAL Anne", 1),
        ("LEBLANC Tom;LE GALL Léa;LEROY Max", "LE MOAL Anne", 2),
        ("DUMAS Max;ABADIE Zoé;FAURE Al;BERT Tom", "CARON Léa", None),
    ],
)
def test_a_late_student_has_their_place_in_an_alphabetical_list(names, late, place):
    assert place_among(names.split(";"), late) == place


def test_a_list_is_only_put_back_in_order_if_its_order_is_no_chance():
    assert [alphabetical_start([*names]) for names in ("ABDEC", "ABDC", "ABDECAB")] == [4, 0, 0]
    assert with_latecomers_placed([*"ABD", "", "C"], 3) == [0, 1, 4, 2, 3]
    assert with_latecomers_placed([*"ABD", "C"], 3) == [0, 1, 3, 2]  # C took a spare copy


def test_a_late_student_does_not_shift_the_column(client, folder):
    codes = exams.made(folder, names=["ABADIE Zoé", "DURAND Al", "ÉON Max"])
    save(client, f"/exams/test/type/{codes[1]}", "Q1", "8")
    page = send(client, "/exams/test/class/late", name="Léa CARON")
    assert "Léa CARON vient après ABADIE Zoé" in text_of(page)
    assert column(client) == ["Abs", "Abs", "5", "Abs"]
    send(client, "/exams/test/class/late", name="ZOLA Tom", after="start")
    assert column(client) == ["Abs", "Abs", "Abs", "5", "Abs"]
    copies = {copy.student.name: copy.code for copy in load_record(folder / "test").copies}
    assert [copies[name] for name in ("ABADIE Zoé", "DURAND Al", "ÉON Max")] == codes


@pytest.mark.parametrize(("first", "place"), [("ABADIE Zoé", 1), ("ZOLA Tom", 4)])
def test_a_name_at_the_foot_of_a_list_takes_its_place_if_the_list_is_alphabetical(
    client, folder, first, place
):
    names = [first, "DURAND Al", "ÉON Max", "FAURE Léa"]
    jack.make(folder / "jack", names=names)
    for _ in range(2):  # the same list, given again, moves nobody
        pignon.make_exam(out=folder / "jack", roster=[*names, "CARON Léa"], engine="none")
        jack.answer(folder / "jack", "nom;Q1\nCARON Léa;7854\n")
        assert column(client, "jack").index("2,86") == place


def test_a_late_student_stays_last_if_the_teacher_says_so(client, folder):
    codes = jack.make(folder / "jack", names=["ABADIE Zoé", "DURAND Al", "ÉON Max", "FAURE Léa"])
    send(client, "/exams/jack/class/late", name="CARON Léa", after=codes[3])
    jack.answer(folder / "jack", "nom;Q1\nCARON Léa;7854\n")
    assert column(client, "jack").index("2,86") == 4


def test_the_chosen_order_is_remembered(client, folder):
    codes = exams.made(folder, names=["Max Éon", "Zoé Abadie", "Al Faure", "Tom Bert"])
    save(client, f"/exams/test/type/{codes[1]}", "Q1", "8")
    for order, place in (("surname", 0), ("name", 3), ("list", 1)):
        client.get(f"/exams/test/results?order={order}")
        assert column(client_of(folder)).index("5") == place


def test_a_list_by_first_name_can_be_sorted_by_surname(client, folder):
    codes = exams.made(folder, names=["Al FAURE", "Max ÉON", "Tom BERT", "Zoé ABADIE"])
    save(client, f"/exams/test/type/{codes[3]}", "Q1", "8")
    assert "Dans l'ordre de la liste." in text_of(client.get("/exams/test/results"))
    client.get("/exams/test/results?order=name")
    assert column(client).index("5") == 0


def test_a_newcomer_on_a_spare_copy_has_their_place_in_the_column(client, folder):
    codes = jack.make(folder / "jack", names=["ABADIE Zoé", "DURAND Al", "ÉON Max"], spare=1)
    send(client, "/exams/jack/answers/give", code=codes[3], student="CARON Léa")
    save(client, f"/exams/jack/type/{codes[3]}", "Q1", "7854")
    assert column(client, "jack") == ["Abs", "2,86", "Abs", "Abs"]


def test_copying_the_column_says_who_still_waits(page, folder):
    jack.make(folder / "jack", jack.RIGHT, names=[*jack.NAMES, "Carl SAGE"])
    desk = open_desk(folder / "jack")
    anne = jack.scan(desk, 0, "1963", "1178", "B", "T2", "5", "A", "")
    desk.set_absent(anne, True)  # though she has answered
    jack.scan(desk, 1, "1963", "1178", "B", None, "5", "A", "")
    jack.scan(desk, 2, "1963", "", "", "", "", "", "")
    page.goto("/exams/jack/results")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Pronote").click()
    page.get_by_text("3 lignes copiées").wait_for()
    assert page.evaluate("navigator.clipboard.readText()").split("\n") == ["", "14,29", "2,86"]
    assert "Anne JUSTE, Boris FAUX." in page.locator("#provisional:visible").inner_text()
    assert page.locator("td .badge, dd .badge").all_inner_texts() == ["provisoire"] * 3


def test_the_student_page_asks_first_and_offers_other_values(client, folder):
    exam = '[[exercises]]\nid = "../exercises/jack.toml"\n'
    jack.make(folder / "jack", jack.RIGHT, exam, engine="typst")
    jack.write(folder / "jack", "").unlink()
    for kind in ("page", "scorm"):
        page = text_of(send(client, "/exams/jack/export/check", kind=kind))
        assert "dévoile les sujets imprimés" in page and "sur d'autres valeurs" in page
    assert not list((folder / "jack").glob("homework.*"))
    assert "practice.html" in send(client, "/exams/jack/export", kind="practice").text
    drawn = (one for pack in packs_in(folder / "jack/practice.html") for one in pack["variants"])
    from_page = {(one["values"]["D"], one["values"]["p"]) for one in drawn}
    printed = load_record(folder / "jack").exercises[0].variants
    assert from_page and not from_page & {(one.values["D"], one.values["p"]) for one in printed}


def test_a_practice_page_is_refused_where_every_value_is_on_the_sheets(client, folder):
    jack.make(folder / "jack", jack.RIGHT)
    page = text_of(send(client, "/exams/jack/export", kind="practice"))
    assert "n'ont pas d'autres valeurs" in page


def test_the_command_draws_a_practice_page_under_the_corrected_key(folder):
    exam = folder / "jack"
    jack.make(exam, exam='[[exercises]]\nid = "../exercises/jack.toml"\n' * 2)
    pignon.grade_exam(exam, rekey=jack.write(exam, jack.RIGHT))
    assert "on other values" in run("site", exam, "--practice").output
    drawn = [one["values"] for pack in packs_in(exam / "practice.html") for one in pack["variants"]]
    printed = [one.values for each in load_record(exam).exercises for one in each.variants]
    assert drawn and not {(v["D"], v["p"]) for v in drawn} & {(v["D"], v["p"]) for v in printed}
    assert [v["S"] for v in drawn] == pytest.approx([jack.area(v["D"]) for v in drawn])
    for refused in ((exam, "--counted"), ("screw-nut",)):
        assert run("site", *refused, "--practice").exit_code == 2
