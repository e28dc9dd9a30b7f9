import json

import pytest

from pignon_grader.record.record_file import load_record
from tests.model.own_exercise import write_exercise
from tests.support import record_of, run, run_json


def make(folder, *arguments):
    result = run("make", *arguments, "--engine", "none", "--out", folder)
    assert result.exit_code == 0, result.output
    return result


def copies_in(folder):
    return run_json("show", folder)["copies"]


def givens_of(copy, exercise=0):
    return {
        symbol: given["value"] for symbol, given in copy["exercises"][exercise]["givens"].items()
    }


def roster(folder, *names):
    path = folder / "class.csv"
    path.write_text("\n".join(["Nom", *names]), encoding="utf-8")
    return path


def test_a_seed_gives_the_same_copies_and_none_gives_others(tmp_path):
    for name, seed in (("a", ["--seed", 7]), ("b", ["--seed", 7]), ("c", []), ("d", [])):
        make(tmp_path / name, "screw-nut", "--copies", 4, *seed)
    assert copies_in(tmp_path / "a") == copies_in(tmp_path / "b")
    assert copies_in(tmp_path / "c") != copies_in(tmp_path / "d")


def test_copies_differ_in_values_and_codes_but_not_in_labels(tmp_path):
    make(tmp_path, "spur-geometry", "cone-clutch", "--copies", 200)
    copies = copies_in(tmp_path)
    assert len({copy["code"] for copy in copies}) == 200
    assert len({json.dumps(givens_of(copy, 1)) for copy in copies}) == 200
    for copy in copies:
        labels = [
            a["label"] for exercise in copy["exercises"] for a in exercise["answers"].values()
        ]
        assert len(labels) > 10 and labels == [f"Q{n}" for n in range(1, len(labels) + 1)]


def test_few_variants_are_all_used_before_a_warning(tmp_path):
    path = write_exercise(
        tmp_path, ["d = m*Z"], {"m": "2 mm", "Z": "range = [17, 26]"}, {"d": "mm"}
    )
    assert "too few" not in make(tmp_path / "ten", path, "--copies", 10, "--seed", 1).stderr
    assert "too few" in make(tmp_path / "more", path, "--copies", 11, "--seed", 1).stderr


def test_versions_share_values(tmp_path):
    make(tmp_path, "screw-nut", "--copies", 5, "--versions", 2)
    copies = copies_in(tmp_path)
    assert [copy["version"] for copy in copies] == list("ABABA")
    assert givens_of(copies[0]) == givens_of(copies[2]) != givens_of(copies[1])


def test_making_again_keeps_copies_and_adds_students_in_the_rosters_order(tmp_path):
    make(tmp_path, "screw-nut", "--roster", roster(tmp_path, "Élève A", "Élève C"), "--spare", 1)
    before = copies_in(tmp_path)
    names = ("Élève A", "Élève B", "Élève C")
    make(tmp_path, "screw-nut", "--roster", roster(tmp_path, *names), "--spare", 1)
    after = copies_in(tmp_path)
    assert [copy["name"] for copy in after] == [*names, ""]
    assert [after[0], *after[2:]] == before
    assert givens_of(after[1]) not in map(givens_of, before)


@pytest.mark.parametrize(
    "other", [["gear-train"], ["screw-nut", "--seed", 2], ["screw-nut", "--lang", "en"]]
)
def test_another_exam_is_refused_unless_forced_with_a_backup(tmp_path, other):
    make(tmp_path, "screw-nut", "--seed", 1)
    (tmp_path / "answers.csv").write_text("code;Q1\nX;12\n", encoding="utf-8")
    before = {name: (tmp_path / name).read_bytes() for name in ("exam.json", "answers.csv")}
    result = run("make", *other, "--engine", "none", "--out", tmp_path)
    assert (result.exit_code, (tmp_path / "exam.json").read_bytes()) == (2, before["exam.json"])
    make(tmp_path, *other, "--force")
    assert {name: (tmp_path / "backup-1" / name).read_bytes() for name in before} == before


def test_an_exam_file_shapes_the_exam(tmp_path):
    (tmp_path / "exam.toml").write_text(
        """
        title = "Contrôle"
        date = 2027-01-15
        total = 10
        round_to = 0.5
        rounding = "up"
        [[exercises]]
        id = "spur-geometry"
        questions = ["a", "d1", "N2"]
        points = 7
        tolerance = { a = 0.5 }
        givens = { m = 2, Z1 = { range = [20, 22] }, N1 = [1000, 1500] }
        [[exercises]]
        id = "cone-clutch"
        points = { Rm = 3 }
        """,
        encoding="utf-8",
    )
    make(tmp_path, tmp_path / "exam.toml", "--copies", 20)
    record = load_record(tmp_path)
    assert (record.header.date, record.rules.total, record.rules.rounding) == (
        "15/01/2027",
        10,
        "up",
    )
    for copy in copies_in(tmp_path):
        givens, (gears, clutch) = givens_of(copy), (e["answers"] for e in copy["exercises"])
        assert (givens["m"], givens["Z1"] in (20, 21, 22), givens["N1"] in (1000, 1500)) == (
            2,
            1,
            1,
        )
        assert [(s, a["label"]) for s, a in gears.items()] == [
            ("d1", "Q1"),
            ("a", "Q2"),
            ("N2", "Q3"),
        ]
        assert (gears["a"]["value"], gears["a"]["margin"]) == (givens["Z1"] + givens["Z2"], 0.5)
        assert (sum(a["points"] for a in gears.values()), clutch["Rm"]["points"]) == (7, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('exercises = ["screwnut"]', "exercises[0].id: unknown exercise"),
        ('titel = "A"\nexercises = ["screw-nut"]', "Did you mean 'title'?"),
        ('exercises = [{ id = "screw-nut", questions = ["w"] }]', "questions: no question 'w'"),
        ('exercises = [{ id = "screw-nut", givens = { v = 1 } }]', "'v' is not a given"),
        (
            'exercises = [{ id = "screw-nut", givens = { Z = { range = [7, 9] } } }]',
            "no value of Z",
        ),
        ('exercises = [{ id = "screw-nut", points = 0 }]', "no question is worth"),
        ("exercises = []", "exercises"),
    ],
)
def test_bad_exam_files(tmp_path, text, message):
    (tmp_path / "exam.toml").write_text(text, encoding="utf-8")
    result = run("make", tmp_path / "exam.toml", "--out", tmp_path / "out")
    assert (result.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert "exam.toml: " in result.stderr
    assert message in result.stderr


def test_pinned_values_get_a_tolerance_that_covers_rounding(tmp_path):
    givens = {"D": "100 mm", "k": "1.0349"}
    path = write_exercise(tmp_path, ["d = k*D", "e = d - D"], givens, {"d": "mm", "e": "mm"})
    (variant,) = record_of(path, copies=1).exercises[0].variants
    assert 3.49 - (103 - 100) <= variant.margins["e"] < 0.6


def test_a_newer_or_damaged_record_is_refused(tmp_path):
    for content, message in (
        ('{"format": 99}', "Upgrade Pignon"),
        ('{"format": 1, "id', "damaged"),
    ):
        (tmp_path / "exam.json").write_text(content, encoding="utf-8")
        assert message in run("show", tmp_path).stderr


def test_a_backup_takes_every_printed_file_and_none_of_the_teachers(tmp_path):
    run("make", "screw-nut", "--copies", 2, "--engine", "typst", "--split", "--out", tmp_path)
    run("print", tmp_path, copies_in(tmp_path)[0]["code"], "--engine", "typst")
    printed = {path.name for path in tmp_path.iterdir()}
    (tmp_path / "sheets-last-year.pdf").write_bytes(b"")
    make(tmp_path, "gear-train", "--force")
    assert {path.name for path in (tmp_path / "backup-1").iterdir()} == printed
    assert {"sheets", "keys"} < printed and (tmp_path / "sheets-last-year.pdf").exists()


def test_values_that_make_no_drawing_are_refused_before_saving(tmp_path):
    exam = tmp_path / "exam.toml"
    exam.write_text('[[exercises]]\nid = "spur-geometry"\ngivens = { Z1 = 20.5, Z2 = 41, m = 2 }')
    result = run("make", exam, "--out", tmp_path / "out")
    assert result.exit_code == 2 and "Z1 must be a whole number" in result.stderr
    assert not (tmp_path / "out").exists()
