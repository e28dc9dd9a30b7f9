"""Killed runs, and files that cannot be written."""

import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import InputError
from tests.grading.exam import ANNE, HEADER, RIGHT
from tests.support import run

DIES_BEFORE_RENAMING = """
import os, pathlib, sys
from pignon_grader.storage.files import write_atomically
pathlib.Path.replace = lambda *_: os._exit(9)
write_atomically(pathlib.Path(sys.argv[1]), "new")
"""


def test_a_killed_run_leaves_the_old_file_and_the_next_clears_its_draft(tmp_path):
    path, other = tmp_path / "marks.csv", tmp_path / ".notes.txt.12.tmp"
    path.write_bytes(b"old")
    other.write_bytes(b"not ours")
    subprocess.run([sys.executable, "-c", DIES_BEFORE_RENAMING, path], check=False)
    assert (path.read_bytes(), len(list(tmp_path.iterdir()))) == (b"old", 3)
    write_atomically(path, "newer")
    assert sorted(tmp_path.iterdir()) == [other, path]


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    path = tmp_path / "marks.csv"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # an administrator may write anything
    with pytest.raises(InputError, match="read-only"):
        write_atomically(path, "new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


def test_a_private_file_stays_private(tmp_path):
    path = tmp_path / "marks.csv"
    path.write_bytes(b"old")
    path.chmod(stat.S_IRUSR | stat.S_IWUSR)
    before = path.stat().st_mode
    write_atomically(path, "new")
    assert path.stat().st_mode == before


def test_a_workbook_open_in_excel_holds_back_no_other_file(exam, monkeypatch):
    replace = Path.replace

    def locked(draft, target):
        if target.suffix == ".xlsx":
            raise PermissionError(13, "Permission denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", locked)
    message = exam.refusal(exam.file(HEADER, f"{ANNE};{RIGHT[ANNE]}"))
    assert message.strip().endswith("Not up to date: marks.xlsx.")
    assert (exam.folder / "report.html").exists()
    assert not list(exam.folder.glob(".*"))


def test_feedback_from_an_earlier_run_is_pointed_out(exam):
    (exam.folder / "feedback.pdf").write_bytes(b"%PDF")
    result = run("grade", exam.folder, exam.file(HEADER, f"{ANNE};{RIGHT[ANNE]}"))
    assert "feedback.pdf is from an earlier run" in result.stdout


def test_a_file_is_no_folder_for_the_marks(exam):
    table = exam.file(HEADER, f"{ANNE};{RIGHT[ANNE]}")
    assert "in.csv: this is not a folder" in exam.refusal(table, "--out", table)
