"""The journal's own files, and those that are written from it, as folders really treat them."""

import errno
import json
import os
from hashlib import blake2s

import pytest

import pignon
from pignon.jobs.desk import Desk
from tests.grading.exam import ANNE, BORIS, HEADER, RIGHT
from tests.grading.test_review import save_as_workbook
from tests.journal.machines import points
from tests.support import contents, run, run_json

WORKED = {"Anne": 5.5, "Boris": 6}


@pytest.fixture
def worked(exam):
    """Q1 is worth 12 and then 3, Q4 is void, and Q5 is decided. Gives each file's older content."""
    exam.grade(exam.file(HEADER, f"{ANNE};{RIGHT[ANNE]}", f"{BORIS};{RIGHT[BORIS]}"))
    desk = Desk(exam.folder)
    desk.change(points={"Q1": 12})
    desk.decide(ANNE, "Q5", 0.25)
    older = contents(exam.folder)
    desk.change(points={"Q1": 3}, void="Q4", rules={"total": 100})
    desk.decide(ANNE, "Q5", 0.5, "Schéma à finir")
    desk.decide(BORIS, "Q5", 1)
    return older


def longest_journal_file(exam):
    return max(exam.folder.glob("journal/*.jsonl"), key=lambda path: path.read_bytes().count(b"\n"))


@pytest.mark.parametrize("name", ["review.csv", "changes.toml"])
@pytest.mark.parametrize("fate", ["older", "emptied", "zeroed", "gone"])
def test_a_stale_empty_or_missing_file_undoes_nothing(exam, worked, name, fate):
    path = exam.folder / name
    whole = path.read_bytes()
    path.unlink()
    if fate != "gone":
        path.write_bytes({"older": worked[path], "emptied": b"", "zeroed": b"\0" * 300}[fate])
    students, problems = exam.grade()
    assert (students["Anne"]["mark"], problems) == (91.67, "") and name in exam.notes
    assert students["Anne"]["answers"]["Q5"]["feedback"] == "Schéma à finir"
    assert path.read_bytes()[:-10] == whole[:-10]  # all but the version that ends changes.toml
    assert points(exam.folder) == (WORKED, []) and name not in exam.grade()[1] + exam.notes


@pytest.mark.parametrize("name", ["review.csv", "changes.toml"])
def test_a_file_cut_anywhere_undoes_nothing(exam, worked, name):
    path, desk = exam.folder / name, Desk(exam.folder)
    whole, right = path.read_bytes(), desk.marking().students
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        marking = desk.marking()
        assert (marking.students, marking.problems) == (right, []), whole[:length]


def test_edits_of_changes_toml_become_acts(exam, worked):
    path = exam.folder / "changes.toml"
    text = path.read_text(encoding="utf-8").replace('void = ["Q4"]\n', "").replace("3.0", "2")
    path.write_text(f"# Vu en conseil\n{text}", encoding="utf-8", newline="\r\n")
    assert points(exam.folder) == ({"Anne": 5.5, "Boris": 6}, [])
    last = pignon.exam_history(exam.folder).acts[0]
    texts = [text.removeprefix("Marking scheme: ") for text in last.texts]
    assert (last.source, texts) == ("changes.toml", ["Q4 void (removed)", "Q1 out of 2"])
    pignon.exam_history(exam.folder, take_back=last.id)
    assert pignon.grade_exam(exam.folder).changes.void == ["Q4"]
    assert "# Vu en conseil" in path.read_text(encoding="utf-8")


def test_an_edit_made_on_an_old_copy_is_asked_about(exam, worked):
    review = exam.folder / "review.csv"
    review.write_bytes(worked[review].replace(b'"0,25"', b"1"))
    assert points(exam.folder) == ({"Anne": 6, "Boris": 6}, ["machines-disagree"])


def test_points_can_go_back_to_an_earlier_value_in_the_review_file(exam, worked):
    for given in ("1", "0,5", "1", "", "1"):
        exam.decide(ANNE, "Q5", given)
        anne = 5 + float(given.replace(",", ".") or 0)
        assert points(exam.folder) == ({"Anne": anne, "Boris": 6}, [])


def test_an_added_row_counts_once_and_can_be_added_again(exam, worked):
    exam.decide(BORIS, "Q2", "0")
    added = (exam.folder / "review.csv").read_bytes()
    assert points(exam.folder)[0]["Boris"] == 5
    Desk(exam.folder).decide(BORIS, "Q2", None)
    (exam.folder / "review.csv").write_bytes(added)
    assert points(exam.folder) == (WORKED, [])
    exam.save_review([*exam.review(), {"code": BORIS, "question": "Q2", "points": "0"}])
    assert points(exam.folder) == ({"Anne": 5.5, "Boris": 5}, [])


@pytest.mark.parametrize("name", ["x (conflit).jsonl", "x.jsonl.sync-conflict", "sauve/x", ".x"])
def test_a_journal_file_counts_under_any_name_and_only_once(exam, worked, name):
    path, renamed = longest_journal_file(exam), exam.folder / "journal" / name
    renamed.parent.mkdir(exist_ok=True)
    renamed.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))
    (exam.folder / "journal/desktop.ini").write_bytes(b"[.ShellClassInfo]\r\n")
    (exam.folder / f"journal/._{path.name}").write_bytes(b"\0\5\x16\7\n\n")
    acts = pignon.exam_history(exam.folder).acts
    path.unlink()
    assert (points(exam.folder), pignon.exam_history(exam.folder).acts) == ((WORKED, []), acts)


def test_a_torn_last_line_is_left_out_and_nothing_is_added_after_it(exam, worked):
    path = longest_journal_file(exam)
    torn = path.read_bytes()[:-20]
    path.write_bytes(torn)
    (exam.folder / "review.csv").unlink()
    assert points(exam.folder) == ({"Anne": 5.5, "Boris": 5}, [])
    assert path.read_bytes() == torn


def test_other_damage_is_named_until_it_is_mended_or_accepted(exam, worked):
    path = longest_journal_file(exam)
    whole = path.read_bytes()
    path.write_bytes(whole.replace(b'"value":12.0', b'"value":13.0'))
    results = run_json("grade", exam.folder)
    assert f"journal/{path.name} is damaged at line 1" in results["problems"][0]
    assert all(student["provisional"] for student in results["students"])
    assert (
        run_json("grade", exam.folder, "--settle", f"{results['to_settle'][0]['id']}=ignore")[
            "problems"
        ]
        == []
    )


def test_a_missing_file_or_table_is_a_matter(exam, worked):
    exam.grade()
    [table] = exam.folder.glob("journal/kept/*")
    table.write_bytes(b"")
    Desk(exam.folder).type_answers(ANNE, {"Q1": "25"})
    assert "in.csv are missing" in exam.grade()[1]
    assert points(exam.folder, files=exam.folder / "in.csv") == (WORKED, [])
    longest_journal_file(exam).unlink()
    assert "Part of the folder journal is missing" in exam.grade()[1]


@pytest.mark.parametrize(
    ("entry", "code", "told"),
    [
        ({"format": 3, "shape": "unknown"}, 2, "Upgrade Pignon"),
        ({"format": 1, "exam": "H3A4XA", "clock": 2, "writes": []}, 0, "another exam"),
    ],
)
def test_a_newer_or_foreign_journal_is_named(exam, worked, entry, code, told):
    text = json.dumps(entry)
    digest = blake2s(text.encode(), digest_size=8).hexdigest()
    (exam.folder / "journal/z.jsonl").write_text(f'{{"pignon":"{digest}","entry":{text}}}\n')
    result = run("grade", exam.folder)
    assert result.exit_code == code and told in result.output and "z.jsonl" in result.output


def test_a_full_disk_refuses_the_act_and_leaves_no_part_of_any_file(exam, worked, monkeypatch):
    desk = Desk(exam.folder)
    desk.decide(BORIS, "Q5", 0)
    before = contents(exam.folder)

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        for act in (lambda: desk.decide(BORIS, "Q5", 1), lambda: pignon.grade_exam(exam.folder)):
            with pytest.raises(pignon.InputError, match="No space left"):
                act()
        with pytest.raises(pignon.InputError, match="No space left"):  # it must keep marks.csv
            pignon.grade_exam(exam.folder, give={ANNE: "Chloé"})
    assert contents(exam.folder) == before
    assert all(any(folder.iterdir()) for folder in exam.folder.glob("history/*"))
    desk.decide(ANNE, "Q5", 1)
    assert points(exam.folder) == ({"Anne": 6, "Boris": 5}, [])


def test_every_act_can_be_taken_back_in_turn_and_had_again(exam):
    desk, states = Desk(exam.folder), []
    for act in (
        lambda: desk.add_file(exam.file(HEADER, f"{ANNE};{RIGHT[ANNE]}")),
        lambda: desk.type_answers(ANNE, {"Q1": "26"}),
        lambda: desk.type_answers(ANNE, {"Q1": "25", "Q4": ""}),
        lambda: desk.decide(ANNE, "Q5", 1, "Bien"),
        lambda: desk.change(points={"Q5": 2}, rules={"total": 10}),
        lambda: desk.change(give={ANNE: BORIS}),
        lambda: desk.set_absent(ANNE, True),
    ):
        states.append(desk.marking().students)
        act()
    last, acts = desk.marking().students, run_json("history", exam.folder)["acts"]
    assert (
        "already been taken back or changed"
        in run("history", exam.folder, "--take-back", acts[-2]["id"]).stderr
    )
    for act, state in zip(acts, reversed(states), strict=True):
        assert run("history", exam.folder, "--take-back", act["id"]).exit_code == 0
        assert desk.marking().students == state
    undoings = [act.id for act in pignon.exam_history(exam.folder).acts if act.is_undoing]
    pignon.exam_history(exam.folder, take_back=undoings)
    assert desk.marking().students == last


def test_grading_again_remembers_which_attempt_counts(exam):
    rows = f"2027-01-15 09:00:00;{ANNE};25;;;", f"2027-01-15 10:00:00;{ANNE};{RIGHT[ANNE]}"
    exam.grade(exam.file(f"Timestamp;{HEADER}", *rows), "--attempt", "first")
    assert points(exam.folder)[0] == {"Anne": 1}


def test_a_file_left_open_in_an_editor_can_be_saved_again_and_again(exam, worked):
    review, changes = exam.folder / "review.csv", exam.folder / "changes.toml"
    opened = {path: path.read_bytes() for path in (review, changes)}
    for given, worth in ((1, 2), (0, 4), (1, 2)):
        review.write_bytes(opened[review].replace(b'"0,5"', b"%d" % given))
        changes.write_bytes(opened[changes].replace(b"3.0", b"%d" % worth))
        assert points(exam.folder) == ({"Anne": 2 + worth + given, "Boris": 3 + worth}, [])
    changes.write_bytes(opened[changes].replace(b"3.0", b"5"))
    exam.grade()
    assert "another save of the same version said: Marking scheme: Q1 out of 5" in exam.notes


def test_a_program_may_write_both_files_whole_at_each_run(exam):
    exam.grade(exam.file(HEADER, f"{ANNE};{RIGHT[ANNE]}"))
    for given, worth in ((1, 2), (0, 3), (1, 2)):
        exam.file("code;question;points", f"{ANNE};Q5;{given}", name="review.csv")
        exam.file("[points]", f"Q4 = {worth}", name="changes.toml")
        assert points(exam.folder) == ({"Anne": 3 + worth + given}, [])


def test_an_editors_backup_is_no_conflicted_copy(exam, worked):
    text = (exam.folder / "changes.toml").read_bytes()
    (exam.folder / "changes.toml.bak").write_bytes(text.replace(b"3.0", b"9"))
    assert points(exam.folder) == (WORKED, [])


@pytest.mark.parametrize("lines", [0, 2])
def test_a_journal_file_that_lost_whole_lines_is_named(exam, worked, lines):
    path = longest_journal_file(exam)
    whole = path.read_bytes()
    path.write_bytes(b"".join(whole.splitlines(keepends=True)[:lines]))
    assert f"{path.name} is cut or emptied" in exam.grade()[1]
    path.with_stem(f"{path.stem} (conflit)").write_bytes(whole)
    assert "cut or emptied" not in exam.grade()[1]


def test_taking_back_an_act_spares_a_later_one_that_says_the_same(exam):
    desk = Desk(exam.folder)
    for text in ("25", "26", "25"):
        desk.type_answers(ANNE, {"Q1": text})
    acts = pignon.exam_history(exam.folder).acts
    assert [act.can_take_back for act in acts] == [True, False, False]


@pytest.mark.parametrize("worth", [0.5, 2])
def test_a_row_added_in_a_workbook_is_taken_once(exam, worth):
    exam.grade(exam.file(HEADER, f"{ANNE};25;1;;"))
    rows, desk = exam.review(), Desk(exam.folder)
    added = dict.fromkeys(rows[0]) | {"code": ANNE, "question": "Q2", "points": 1}
    save_as_workbook(exam, [*rows, added])
    desk.change(points={"Q2": worth})
    assert points(exam.folder) == ({"Anne": 1 + worth}, [])
    desk.decide(ANNE, "Q2", None)
    desk.type_answers(ANNE, {"Q2": "2"})
    assert points(exam.folder) == ({"Anne": 1}, [])


def test_a_table_that_was_replaced_since_cannot_be_taken_back(exam):
    for answers in ("25;;;", "25;75;;", "25;75;A;"):
        exam.grade(exam.file(HEADER, f"{ANNE};{answers}"))
    acts = pignon.exam_history(exam.folder).acts
    assert [act.can_take_back for act in acts] == [True, False, False]
