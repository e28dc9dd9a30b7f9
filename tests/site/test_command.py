import json
import re

import pytest

from pignon.model.reading.catalogue import catalogue_files
from pignon.site.grader_data import linked_script
from pignon_grader.resources import data_folder
from tests.site.visits import data_in, homework, packs_in, write_site
from tests.support import run

CORE = [name for name, path in catalogue_files().items() if path.parent.name == "core"]


def test_the_core_exercises_at_thirty_variants_weigh_under_three_megabytes(tmp_path):
    page = write_site(tmp_path / "page.html", *CORE, "--seed", 1)
    assert [len(pack["variants"]) for pack in packs_in(page)] == [30] * 8
    assert page.stat().st_size < 3_000_000


def test_the_same_seed_gives_the_same_page_and_never_the_draws_of_an_exam(tmp_path):
    options = ("gear-train", "--variants", 3, "--seed", "tiroir")
    first, second = (write_site(tmp_path / name, *options) for name in ("1.html", "2.html"))
    assert first.read_bytes() == second.read_bytes()
    record, _ = homework(tmp_path / "exam", "gear-train", "--copies", 3)
    drawn = [variant["values"] for variant in packs_in(first)[0]["variants"]]
    assert not any(variant.values in drawn for variant in record.exercises[0].variants)


def test_no_argument_means_the_whole_catalogue(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("site", "--variants", 1).exit_code == 0
    assert data_in(tmp_path / "build" / "practice.html")["anchors"] == list(catalogue_files())


def test_an_exam_file_gives_a_book_with_its_title_rules_and_questions(tmp_path):
    exam = tmp_path / "exam.toml"
    exam.write_text(
        'title = "Révisions"\nlang = "en"\nrequire_units = true\n'
        'exercises = ["spur-geometry", { id = "spur-geometry", questions = ["a"] }]',
        encoding="utf-8",
    )
    page = write_site(tmp_path / "page.html", exam, "--variants", 2)
    data = data_in(page)
    assert (data["lang"], data["rules"]["require_units"]) == ("en", True)
    assert len(set(data["anchors"])) == 2
    assert "<title>Révisions</title>" in page.read_text(encoding="utf-8")
    [question] = packs_in(page)[1]["exercise"]["questions"]
    assert (question["label"], question["symbol"]) == ("Q1", "a")


def test_homework_holds_nothing_of_the_students_nor_the_seed(tmp_path):
    roster = tmp_path / "class.csv"
    rows = [f"Zyxwv{n} Exemple,zyxwv{n}@example.org,STUDENT-{n}" for n in range(12)]
    roster.write_text("\n".join(["name,email,id", *rows]), encoding="utf-8")
    record, page = homework(tmp_path / "exam", "screw-nut", "--roster", roster)
    assert record.copies[0].student.id == "STUDENT-0"
    everything = page.read_text(encoding="utf-8") + json.dumps(packs_in(page))
    assert not re.search("zyxwv|example.org|STUDENT-|tiroir", everything, re.IGNORECASE)
    in_code_order = sorted(copy.code for copy in record.copies)
    assert list(data_in(page)["copies"].items()) == [(c, [n]) for n, c in enumerate(in_code_order)]


def test_homework_comes_with_a_warning_and_goes_to_its_folder(tmp_path):
    homework(tmp_path, "screw-nut")
    result = run("site", tmp_path / "exam.json")
    assert "contains the answers" in result.stderr and "printed exam away" in result.stderr
    assert "not for a live exam" in result.stderr
    assert (tmp_path / "homework.html").is_file()


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["screw-nutt"], "Did you mean 'screw-nut'?"),
        (["empty"], "no exam record"),
        (["exam", "screw-nut"], "one folder alone"),
        (["exam", "--variants", "3"], "already drawn"),
        (["exam", "--lang", "en"], "made in 'fr'"),
        (["exam", "--out", "exam/exam.json"], "End it in .html"),
        (["screw-nut", "--variants", "0"], "--variants"),
        (["--variants", "1000"], "over the limit of 20000"),
    ],
)
def test_bad_input_is_refused_with_its_mend(tmp_path, monkeypatch, arguments, told):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    run("make", "screw-nut", "--engine", "none", "--out", "exam")
    result = run("site", *arguments)
    assert result.exit_code == 2
    assert told in result.stderr
    assert list(tmp_path.rglob("*.html")) == []


def test_every_script_is_linked_and_every_import_is_exported():
    script, folder = linked_script(), data_folder("templates") / "site"
    exports = dict(re.findall(r'^modules\["(.+?)"\].*?^return \{(.*?)\};$', script, re.M | re.S))
    scripts = {path.relative_to(folder).as_posix() for path in folder.rglob("*.js")}
    assert set(exports) == scripts - {"projection/main.js"}  # which is another page's
    for names, path in re.findall(r'const \{([^}]*)\} = modules\["(.+?)"\]', script):
        assert set(re.findall(r"\w+", names)) <= set(re.findall(r"\w+", exports[path])), path
    assert not re.search(r"^(import|export) |</script|<!--", script, re.M)
