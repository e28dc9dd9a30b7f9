import io
import json
import os
import shutil

import openpyxl
import pytest
from click.testing import CliRunner

from pignon import InputError, archive_class, class_results, list_classes, make_exam
from pignon.cli import cli
from pignon.jobs.desk import Desk
from tests.app.browsing import client_of, save, send, text_of
from tests.classes.term import exam, student, table

ANNE, BORIS, ZOE = "ABADIE Anne", "BLANC Boris", "CARON Zoé"
LEA, OTHER_LEA = "MARTIN Léa||22001", "MARTIN Léa||22002"


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    """Three classes. Boris leaves and Zoé comes; the Léas change places; Anne has her own paper."""
    root = tmp_path_factory.mktemp("term") / "exams"
    root.mkdir()
    exam(root, "ds1", {ANNE: 20, BORIS: 5, LEA: 15, OTHER_LEA: 0}, date="14/09/2026")
    exam(root, "ds2", {OTHER_LEA: 5, LEA: 15, BORIS: "Abs"}, "1sti2d a", "12 octobre 2026")
    exam(root, "ds2-pap", {ANNE: 15}, date="12 octobre 2026")
    codes = exam(root, "ds3", {ANNE: 15, ZOE: "?", LEA: 20, OTHER_LEA: 5}, date="2027-01-11")
    desk = Desk(root / "ds3")
    desk.adjust(codes[0], exempt=["Q1"])
    desk.adjust(codes[3], status="excused")
    exam(root, "b1", {"MARTIN Léa": 20, "PETIT Tom": 5}, "1STI2D B", "15/09/2026")
    exam(root, "old", {ANNE: 0, "ROUX Max": 20}, date="02/06/2026")
    return root


def test_a_term_gives_the_table_that_is_worked_out_by_hand(term):
    results = class_results(term, "1sti2d-a-2026")
    assert [test.title for test in results.tests] == ["DS1", "DS2", "DS2-PAP", "DS3"]
    assert table(results) == [
        (ANNE, [20, None, 15, 20], 18.33),  # DS3 without Q1: 3 out of 3
        (BORIS, [5, "absent", None, None], 5),
        (ZOE, [None, None, None, 5], 5),
        ("MARTIN Léa", [15, 15, None, 20], 16.67),
        ("MARTIN Léa", [0, 5, None, "excused"], 2.5),
    ]
    rows = results.students
    assert [test.mean for test in results.tests] == [10, 10, 15, 15]
    assert [row.is_current for row in rows] == [True, False, True, True, True]
    assert [row.provisional for row in rows] == [False, False, True, False, False]
    skills = [{k: (it.points, it.max_points, it.level) for k, it in r.skills.items()} for r in rows]
    assert skills[0] == {"Pas": (1, 2, 3), "Vitesse": (9, 9, 4)}
    assert skills[3] == {"Pas": (1, 3, 2), "Vitesse": (9, 9, 4)}
    assert skills[4] == {"Pas": (1, 2, 3), "Vitesse": (0, 6, 1)}
    assert [[each.tests for each in row.mistakes] for row in rows] == [[], [], [], [[0, 1]], []]
    assert results.to_settle == results.problems == []


def test_one_name_in_two_years_is_two_classes(term):
    assert [(each.key, len(each.students)) for each in list_classes(term)] == [
        ("1sti2d-a-2026", 4),
        ("1sti2d-b-2026", 2),
        ("1sti2d-a-2025", 2),
    ]
    with pytest.raises(InputError, match="1sti2d-a-2026, 1sti2d-a-2025"):
        class_results(term, "1STI2D A")
    shown = CliRunner().invoke(cli, ["class", str(term), "1STI2D B", "--json"]).stdout
    assert [row["mean"] for row in json.loads(shown)["students"]] == [20, 5]


def test_the_pages_and_the_workbook_show_that_table(term):
    client, url = client_of(term), "/classes/1sti2d-a-2026"
    page = text_of(client.get(url))
    assert "BLANC Boris hors liste 5 5 Abs – – CARON Zoé 5* – – – 5*" in page
    assert "MARTIN Léa 22002 2,5 0 5 – Disp" in page
    assert "MARTIN Léa 22001 1 4 " in text_of(client.get(f"{url}?view=skills&test=ds1"))
    code = class_results(term, "1sti2d-a-2026").students[3].code
    assert "puissance de dix" in text_of(client.get(f"{url}/students/{code}"))
    sheet = openpyxl.load_workbook(io.BytesIO(client.get(f"{url}/table.xlsx").data)).active
    rows = list(sheet.values)
    assert rows[5][:9] == ("MARTIN Léa", "22002", 0, 5, None, "Disp", 2.5, 3, 1)
    assert rows[3][-1] == "DS3"


def test_home_groups_by_class_and_finds_a_student(term):
    client = client_of(term)
    assert text_of(client.get("/")).count("Page de la classe") == 3
    found = text_of(client.get("/?q=zoe+caron"))
    assert "DS3" in found and "DS1" not in found
    assert "Aucun devoir" in text_of(client.get("/?q=zoe+blanc"))


def test_a_class_is_offered_once_and_its_next_folder_takes_its_title(term, root, monkeypatch):
    shutil.copytree(term, root, dirs_exist_ok=True)
    archive_class(root, "1sti2d-a-2025")
    client = client_of(root)
    name = client.post("/exams/ds1/duplicate").location.split("/")[2]
    url = f"/exams/{name}"
    page = text_of(client.get(f"{url}/class"))
    assert page.count("1STI2D A") == 1 and "1STI2D A · 4 élèves" in page
    send(client, f"{url}/class/reuse", source="class:1sti2d-a-2026")
    save(client, f"{url}/compose/setting", "title", "Contrôle n° 4")

    def untypeset(*names, **options):
        return make_exam(*names, **options, engine="none")

    monkeypatch.setattr("pignon.app.pages.roster.make_exam", untypeset)
    send(client, f"{url}/class/make")
    copies = Desk(root / "controle-n-4").printed.copies
    assert [copy.student for copy in copies] == list(map(student, [ANNE, ZOE, LEA, OTHER_LEA]))
    download = client.get(f"{url}/files/answers.csv")  # by its earlier address
    assert "controle-n-4-1sti2d-a-reponses.csv" in download.headers["Content-Disposition"]
    assert "1 classe archivée" in text_of(client.get("/"))
    send(client, "/classes/1sti2d-a-2025/archive", undo=1)
    assert not any(each.is_archived for each in list_classes(root))


def test_namesakes_with_nothing_else_are_asked_about(root):
    first = exam(root, "ds1", [("MARTIN Léa", 20), ("MARTIN Léa", 0), (ANNE, 5)], date="1/9/2026")
    second = exam(root, "ds2", [("MARTIN Léa", 5), ("MARTIN Léa", 15), (ANNE, 5)], date="2/9/2026")
    results = class_results(root, "1STI2D A")
    assert [(it.code, it.may_be) for it in results.to_settle] == [
        (c, first[:2]) for c in second[:2]
    ]
    assert sorted(row.mean for row in results.students) == [0, 5, 5, 15, 20]
    client = client_of(root)
    assert "2 identités à confirmer" in text_of(client.get("/classes/1sti2d-a-2026"))
    send(client, "/classes/1sti2d-a-2026/same", code=second[0], other=first[1])
    results = class_results(root, "1STI2D A")
    assert [marks for _, marks, _ in table(results)] == [[0, 5], [20, 15], [5, 5]]
    with pytest.raises(InputError, match="already has another copy"):
        class_results(root, "1STI2D A", same={second[1]: first[1]})


@pytest.mark.parametrize(
    ("before", "after", "rows", "questions"),
    [
        (["DURAND Léa"], ["Lea Durand"], 1, 0),
        (["DURAND Léa||22001"], ["PETIT Léa||22001"], 1, 0),
        (["DURAND Léa"], ["DURANT Léa"], 2, 1),
        (["DURAND Léa"], ["DURAND Tom"], 2, 0),
        (["DURAND Léa||22001"], ["DURAND Léa||22002"], 2, 1),
        (["DURAND Léa|a@exemple.fr"], ["DURAND Léo|a@exemple.fr"], 2, 1),
        (["DURAND Léa||1", "PETIT Tom||2"], ["BLANC Zoé||1", "DURAND Léa||2"], 3, 0),
        (["MARTIN Thomas", "THOMAS Martin"], ["THOMAS Martin", "MARTIN Thomas"], 2, 0),
        (["MARTIN Léa", "MARTIN Léa"], ["MARTIN Léa"], 3, 1),
    ],
)
def test_who_is_who_goes_by_evidence(root, before, after, rows, questions):
    for day, names in enumerate((before, after), 1):
        exam(root, f"ds{day}", [(name, None) for name in names], date=f"{day}/9/2026")
    results = class_results(root, "1STI2D A")
    assert (len(results.students), len(results.to_settle)) == (rows, questions)


def test_a_corrected_name_is_followed_and_undated_years_are_told_by_their_lists(root):
    codes = exam(root, "ds1", {"DUPONT Léa": None, ANNE: None})
    exam(root, "ds2", {"DUPONT Léa": None, ANNE: None})
    make_exam(out=root / "ds1", roster=["ROY Léa", ANNE], same={codes[0]: 1}, engine="none")
    exam(root, "ds3", {BORIS: None, ZOE: None})
    first, second = sorted(list_classes(root), key=lambda each: each.exams)
    assert (first.exams, second.exams) == (["ds1", "ds2"], ["ds3"])
    assert len(class_results(root, first.key).students) == 2


def test_the_cache_goes_by_content_and_a_damaged_exam_is_only_left_out(root):
    for day in (1, 2):
        exam(root, f"ds{day}", {ANNE: 20}, date=f"{day}/9/2026")
    assert class_results(root, "1STI2D A").students[0].mean == 20
    Desk(root / "ds2").change(rules={"total": 10})
    assert table(class_results(root, "1STI2D A")) == [(ANNE, [20, 10], 20)]
    path = root / "ds2/changes.toml"
    before = path.stat()
    path.write_bytes(path.read_bytes().replace(b"total = 10", b"total = 40"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert table(class_results(root, "1STI2D A")) == [(ANNE, [20, 40], 20)]
    for cached in (root / ".cache").iterdir():
        cached.write_text("{")
    record = root / "ds1/exam.json"
    record.write_bytes(record.read_bytes()[:900])
    page = text_of(client_of(root).get("/classes/1sti2d-a-2026"))
    assert "ne peut pas être lu" in page and f"{ANNE} 40 40" in page
