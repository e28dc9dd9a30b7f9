"""Adapted papers in the class step: set once, asked again, and offered from a school's list."""

import pytest

from pignon import make_exam
from pignon.exams.adapting import Adaptation
from pignon_grader.record.record_file import load_record
from tests.app.browsing import save, send, text_of, upload
from tests.app.exams import EXAM, draft
from tests.support import contents

LIST = "Élève;Projet d'accompagnement\nMOREL Zoé;\nPETIT Bruno;PAP dyslexie\nROUX Ada;\n"
NAMES = ["MOREL Zoé", "PETIT Bruno", "ROUX Ada"]
FIRST = "screw-nut/1/ph"


def test_a_support_plan_is_offered_and_the_setting_follows_its_student(client, folder):
    draft(folder)
    page = text_of(send(client, "/exams/test/class", file=upload("liste.csv", LIST)))
    assert "PETIT Bruno accompagnement signalé" in page and "C'est définitif" in page
    assert not any(b"dyslexie" in data for data in contents(folder).values())

    address = "/exams/test/class/adapt?row=1&was=PETIT+Bruno"
    every = [f"screw-nut/1/{symbol}" for symbol in ("ph", "v", "blocks")]
    assert "Gardez au moins une question" in text_of(send(client, address, exempt=every))
    send(client, address, large="on", extra_time="0.25", exempt=FIRST)
    send(client, "/exams/test/class/remove", row=0, was="MOREL Zoé")
    save(client, "/exams/test/class/correct", "name", "PETIT Brune", row=0, was="PETIT Bruno")
    assert "À imprimer" in client.get("/exams/test/class/paper").json["text"]

    page = text_of(send(client, "/exams/test/class/make"))
    assert "PETIT Brune gros caractères ; 1/4 de temps en plus ; sans Q1" in page
    [path] = folder.glob("*/exam.json")
    papers = list(map(Adaptation.of, load_record(path.parent).copies))
    assert papers == [Adaptation(large=True, extra_time=0.25, exempt=("Q1",)), Adaptation()]
    assert not list(folder.glob("*/adaptations.json"))


@pytest.mark.parametrize(
    ("address", "form"), [("/reuse", {"source": "first"}), ("", {"names": "\n".join(NAMES)})]
)
def test_the_next_exam_keeps_the_settings_and_asks_which_questions(client, folder, address, form):
    (source := folder.parent / "exam.toml").write_text(EXAM, "utf-8")
    standing = Adaptation(large=True, fewer_questions=True, exempt=("Q2",))
    make_exam(source, out=folder / "first", roster=NAMES, adaptations={2: standing}, engine="none")
    draft(folder)
    page = text_of(send(client, f"/exams/test/class{address}", **form))
    assert "PETIT Bruno gros caractères questions à choisir" in page

    asked = send(client, "/exams/test/class/make")
    assert "Cochez celles à retirer" in text_of(asked)
    assert len(list(folder.glob("*/exam.json"))) == 1
    page = text_of(send(client, asked.request.full_path, fewer_questions="on", exempt=FIRST))
    assert "PETIT Bruno sans Q1" in page and "gros caractères" not in page


def test_a_late_student_is_adapted_before_their_sheet_is_printed(client, folder):
    (source := folder.parent / "exam.toml").write_text(EXAM, "utf-8")
    make_exam(source, out=folder / "test", roster=NAMES, engine="none")
    asked = send(client, "/exams/test/class/late", name="TARD Ugo", adapt="on")
    assert not list((folder / "test").glob("*.pdf"))
    send(client, asked.request.full_path, large="on")
    late = load_record(folder / "test").copies[-1]
    assert late.large and (folder / f"test/sheets-{late.code}.pdf").exists()
