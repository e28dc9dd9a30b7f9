"""A printed exam takes a late student, whatever has become of its exercises since.

The records of `printed-with-format-1/` were made by the first release, and are never edited.
"""

import gzip
import json
import shutil

import pytest

import pignon
from pignon.exams import exam_file
from pignon.exams.continuing import continue_record
from pignon.older_formats import records
from pignon_grader.record.record_file import load_record, save_record
from tests.model.own_exercise import write_exercise
from tests.support import DATA, run, run_json

PRINTED = DATA / "printed-with-format-1"


def unpacked(name, folder):
    (folder / "exam.json").write_bytes(gzip.decompress((PRINTED / f"{name}.json.gz").read_bytes()))
    return load_record(folder)


def add(count, names, folder):
    """The record with this many more copies, once the earlier ones are seen to be untouched."""
    before = load_record(folder)
    made = pignon.make_exam(names, out=folder, copies=len(before.copies) + count, engine="none")
    after = load_record(folder)
    late = [exercise.variants[len(before.copies) :] for exercise in after.exercises]
    for exercise in after.exercises:
        del exercise.variants[len(before.copies) :]
    assert (after.exercises, after.copies[:-count]) == (before.exercises, before.copies)
    return late, made.warnings


@pytest.mark.parametrize("is_named", [True, False])
def test_every_exercise_of_the_first_release_takes_one(tmp_path, is_named):
    record = unpacked("catalogue", tmp_path)
    names = [exercise.id for exercise in record.exercises]
    late, warnings = add(1, names if is_named else (), tmp_path)
    assert len(names) == 42 and (warnings == [] or not is_named)
    for exercise, [variant] in zip(record.exercises, late, strict=True):
        first = exercise.variants[0]
        assert (variant.values.keys(), variant.choices.keys()) == (
            first.values.keys(),
            first.choices.keys(),
        )
        assert variant not in exercise.variants or not is_named
    copy = run_json("show", tmp_path)["copies"][-1]
    answers = [answer for each in copy["exercises"] for answer in each["answers"].values()]
    typed = {
        answer["label"]: str(answer["value"]) for answer in answers if answer["value"] is not None
    }
    table = tmp_path / "late.csv"
    table.write_text(f"code;{';'.join(typed)}\n{copy['code']};{';'.join(typed.values())}", "utf-8")
    marked = pignon.grade_exam(tmp_path, table).students[-1].answers
    assert {marked[label].verdict for label in typed} == {"correct"}


@pytest.mark.parametrize(
    "names", [PRINTED / "pinned.toml", ()], ids=["with its file", "with the folder alone"]
)
def test_the_late_copies_keep_to_the_exams_pins(tmp_path, names):
    record = unpacked("pinned", tmp_path)
    (gears, fits, clutches), warnings = add(8, names, tmp_path)
    assert warnings == [] or not names
    for values in (variant.values for variant in gears):
        assert (values["m"], values["N1"] in (1000, 1500)) == (2, True) and 20 <= values["Z1"] <= 25
        assert values["a"] == values["Z1"] + values["Z2"]
    assert {variant.texts["fit"] for variant in fits} == {"H7/g6"}
    assert all(variant not in record.exercises[2].variants for variant in clutches)


def test_a_teachers_own_exercise_of_format_1(tmp_path):
    stored = shutil.copytree(DATA / "format-1", tmp_path / "stored")
    before = run_json("grade", stored / "made", stored / "made/answers.csv")["students"]
    _, warnings = add(1, stored / "exam.toml", stored / "made")
    assert not [warning for warning in warnings if "have changed" in warning]
    (stored / "winch.toml").unlink()
    ([variant], *_), warnings = add(1, (), stored / "made")
    assert variant in load_record(stored / "made").exercises[0].variants[:-1]
    assert any("values of an earlier one" in warning for warning in warnings)
    assert run_json("grade", stored / "made")["students"][:2] == before


@pytest.mark.parametrize("other", ['id = "bevel-gears"', 'id = "cone-clutch"\nquestions = ["Rm"]'])
def test_another_exam_is_still_refused(tmp_path, other):
    unpacked("pinned", tmp_path)
    text = (PRINTED / "pinned.toml").read_text(encoding="utf-8")
    (tmp_path / "other.toml").write_text(text.replace('id = "cone-clutch"', other), "utf-8")
    result = run("make", tmp_path / "other.toml", "--engine", "none", "--out", tmp_path)
    assert result.exit_code == 2 and "other exercises" in result.stderr


@pytest.mark.parametrize(("old", "new"), [("m = 2", "m = 3"), ("points = 6", "points = 9")])
@pytest.mark.parametrize("is_old", [True, False])
def test_an_edited_exam_file_changes_no_late_copy(tmp_path, is_old, old, new):
    if is_old:
        unpacked("pinned", tmp_path)
    else:
        pignon.make_exam(PRINTED / "pinned.toml", out=tmp_path, engine="none")
    text = (PRINTED / "pinned.toml").read_text(encoding="utf-8")
    (tmp_path / "edited.toml").write_text(text.replace(old, new), "utf-8")
    ([variant], *_), warnings = add(1, tmp_path / "edited.toml", tmp_path)
    assert variant.values["m"] == 2
    assert warnings[0].startswith("spur-geometry: its texts, points or ranges have changed")


def test_a_new_record_needs_neither_its_files_nor_the_catalogue(tmp_path, monkeypatch):
    givens = {"m": "2 mm", "Z": "range = [17, 26]"}
    path, out = write_exercise(tmp_path, ["d = m*Z"], givens, {"d": "mm"}), tmp_path / "e"
    pignon.make_exam([path, "gear-knowledge"], out=out, engine="none")
    path.unlink()
    monkeypatch.setattr(records, "_catalogue_recipes", None)
    (late, _), warnings = add(9, (), out)
    teeth = {variant.values["Z"] for variant in load_record(out).exercises[0].variants}
    assert (teeth, warnings) == (set(range(17, 27)), [])
    assert all(variant.values["d"] == 2 * variant.values["Z"] for variant in late)


def test_a_changed_law_is_another_exercise(tmp_path):
    givens, out = {"m": "2 mm", "Z": "range = [17, 26]"}, tmp_path / "e"
    pignon.make_exam(
        write_exercise(tmp_path, ["d = m*Z"], givens, {"d": "mm"}), out=out, engine="none"
    )
    path = write_exercise(tmp_path, ["d = m*(Z + 2)"], givens, {"d": "mm"})
    with pytest.raises(pignon.InputError, match="other exercises"):
        pignon.make_exam(path, out=out, copies=2, engine="none")


def test_a_record_saved_again_keeps_all_that_it_held(tmp_path):
    def holds(new, old):
        if isinstance(old, dict):
            return all(holds(new[key], value) for key, value in old.items())
        if isinstance(old, list):
            return all(holds(*pair) for pair in zip(new, old, strict=True))
        return new == old

    record = unpacked("catalogue", tmp_path)
    before = json.loads((tmp_path / "exam.json").read_bytes())
    save_record(record, tmp_path)
    assert holds(json.loads((tmp_path / "exam.json").read_bytes()), before | {"format": 2})
    assert load_record(tmp_path).exercises == record.exercises


def test_the_file_turns_a_print_setting_on_and_never_off(tmp_path):
    pignon.make_exam(["gear-train"], out=tmp_path, copies=1, engine="none", compact=True)
    record = load_record(tmp_path)
    file = exam_file.ExamFile(
        exercises=[exam_file.ExerciseEntry(id="gear-train")], answer_sheets=True
    )
    continue_record(record, exam_file.Order(file, tmp_path / "a.toml"), tmp_path, None, None, None)
    assert (record.compact, record.answer_sheets) == (True, True)
