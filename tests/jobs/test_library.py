"""The jobs as a program calls them."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import pytest

import pignon
from pignon.exams.exam_file import (
    ExamFile,
    ExerciseEntry,
    exam_file_of,
    load_exam_file,
    save_exam_file,
)
from pignon.jobs.making import preview_record
from pignon_grader.record import Header
from pignon_grader.record.record_file import load_record
from tests.grading.exam import ANNE, HEADER, RIGHT
from tests.support import contents


def test_a_program_makes_prints_and_grades_in_silence(tmp_path, capfd):
    out, tasks = str(tmp_path / "e"), set()
    options = {"progress": lambda task, done, total: tasks.add(task.text("fr"))}
    made = pignon.make_exam("screw-nut", out=out, roster=["ROY Luc"], engine="none", **options)
    [copy] = made.added
    values = made.record.exercises[0].variants[0].values
    (tmp_path / "a.csv").write_text(f"code;Q1\n{copy.code};{values['Z'] * values['p']}\n")
    graded = pignon.grade_exam(out, [str(tmp_path / "a.csv")], void="Q6", **options)
    assert (graded.students[0].name, graded.students[0].mark) == ("ROY Luc", 4)
    assert graded.problems[0].key == "problems.missing_columns"
    printed = pignon.print_exam(out, engine="typst", **options)
    assert printed.files[0].read_bytes().startswith(b"%PDF")
    assert tasks == {"Tirage des valeurs", "Lecture des réponses", "Correction", "Mise en page"}
    assert capfd.readouterr() == ("", "")


def cancelling():
    cancel = Event()
    return {"cancel": cancel, "progress": lambda *_: cancel.set()}


def test_a_cancelled_job_leaves_the_folder_as_it_was(exam, tmp_path_factory):
    table = exam.file(HEADER, f"{ANNE};{RIGHT[ANNE]}")
    before, new = contents(exam.folder), tmp_path_factory.mktemp("new") / "e"
    for job in (
        lambda: pignon.grade_exam(exam.folder, table, void="Q1", **cancelling()),
        lambda: pignon.make_exam("screw-nut", out=exam.folder, force=True, **cancelling()),
        lambda: pignon.make_exam("screw-nut", out=new, **cancelling()),
    ):
        with pytest.raises(pignon.Cancelled):
            job()
    assert (contents(exam.folder), new.exists()) == (before, False)


def test_jobs_at_once_lose_no_student_and_no_change(tmp_path):
    names, out = ["ROY Luc", "BLANC Tom", "PETIT Zoé", "MOREL Eva"], tmp_path / "e"

    def make(name):
        pignon.make_exam("screw-nut", out=out, roster=[name], seed=1, engine="none")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(make, names))
        assert {copy.student.name for copy in load_record(out).copies} == set(names)
        (table := tmp_path / "a.csv").write_text("nom;Q1\nROY Luc;1\n")
        list(pool.map(lambda n: pignon.grade_exam(out, table, void=f"Q{n}"), range(1, 5)))
    assert sorted(pignon.grade_exam(out).changes.void) == ["Q1", "Q2", "Q3", "Q4"]


def test_a_read_only_folder_is_marked_into_another(exam, tmp_path_factory, monkeypatch):
    table, out = exam.file(HEADER, f"{ANNE};{RIGHT[ANNE]}"), tmp_path_factory.mktemp("out")
    mkdir, before = Path.mkdir, contents(exam.folder)

    def refuse_in_the_folder(path, *options, **more):  # an administrator may write anywhere
        if exam.folder in path.parents:
            raise PermissionError(13, "Permission denied")
        mkdir(path, *options, **more)

    monkeypatch.setattr(Path, "mkdir", refuse_in_the_folder)
    graded = pignon.grade_exam(exam.folder, table, out=out)
    assert (graded.students[0].mark, contents(exam.folder)) == (16, before)
    assert "could not be kept" in " ".join(graded.notes) and (out / "marks.csv").exists()


@pytest.mark.parametrize(
    "options",
    [
        {"engine": "word"},
        {"copies": 0},
        {"lang": "de"},
        {"roster": ["x" * 201]},
        {"copies": 2, "roster": ["ROY Luc"]},
    ],
)
def test_bad_arguments_are_bad_input(tmp_path, options):
    with pytest.raises(pignon.InputError):
        pignon.make_exam("screw-nut", out=tmp_path / "e", **options)
    assert not (tmp_path / "e").exists()


def test_an_exam_is_composed_as_data_previewed_made_and_duplicated(tmp_path):
    entry = ExerciseEntry(
        id="spur-geometry",
        questions=["d1", "a"],
        points={"a": 3},
        givens={"m": 2, "Z1": {"range": [20, 22]}},
        literal=["a"],
    )
    file = ExamFile(exercises=[entry], title='DS "1" \\ é', group="BTS 1", answer_sheets=True)
    record, _ = preview_record(file, tmp_path)
    asked = [(q.label, q.kind, q.points) for q in record.exercises[0].questions]
    assert asked == [("Q1", "number", 1), ("Q2", "formula", 0.5), ("Q3", "number", 3)]
    assert list(tmp_path.iterdir()) == []
    save_exam_file(file, path := tmp_path / "ds.toml")
    assert load_exam_file(path) == file
    made = pignon.make_exam(path, out=tmp_path / "e", engine="none")
    assert (made.record.answer_sheets, made.record.header.group) == (True, "BTS 1")
    assert exam_file_of(tmp_path / "e") == file
    again = pignon.make_exam(out=tmp_path / "e", engine="none", header=Header(title="DS 2"))
    assert (again.record.header.title, again.added) == ("DS 2", [])


def test_a_pipe_gets_utf_8_whatever_the_code_page():
    command = [sys.executable, "-m", "pignon", "solve", "shaft-torsion", "--seed", "1"]
    done = subprocess.run(
        command, capture_output=True, check=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert "τ" in done.stdout.decode("utf-8")
