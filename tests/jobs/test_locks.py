"""One job at a time in a folder, between threads and between processes."""

import errno
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path, PureWindowsPath

import pytest

from pignon_grader.storage import locks
from pignon_grader.storage.files import Unwritable, write_atomically
from pignon_grader.storage.locks import locked

HOLDER = """
import pathlib, sys
from pignon_grader.storage import locks
if sys.argv[2] == "file":
    locks._try_folder_lock = locks._try_file_lock
with locks.locked(pathlib.Path(sys.argv[1])):
    print("held", flush=True)
    sys.stdin.read()
"""


@pytest.fixture(params=["folder", "file"])
def way(request, monkeypatch):
    """Windows locks a file in the folder."""
    if request.param == "file":
        monkeypatch.setattr(locks, "_try_folder_lock", locks._try_file_lock)
    return request.param


def give_up():
    raise TimeoutError


def test_threads_take_turns_and_one_may_lock_twice(tmp_path, way):
    count = tmp_path / "count"
    count.write_text("0")

    def add_one(_):
        with locked(tmp_path), locked(tmp_path / ".." / tmp_path.name):
            seen = int(count.read_text())
            time.sleep(0.002)
            count.write_text(str(seen + 1))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add_one, range(12)))
    assert count.read_text() == "12"
    assert {path.name for path in tmp_path.iterdir()} <= {"count", locks.LOCK_NAME}


def test_another_account_waits_its_turn_and_a_killed_process_lets_go(tmp_path_factory, way):
    tmp_path, own_temp = tmp_path_factory.mktemp("exam"), str(tmp_path_factory.mktemp("temp"))
    command = [sys.executable, "-c", HOLDER, tmp_path, way]
    account = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), own_temp)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=account, **pipes) as holder:
        assert holder.stdout.readline().strip() == b"held"
        with pytest.raises(TimeoutError), locked(tmp_path, give_up):
            pass
        holder.kill()
    with locked(tmp_path, give_up):
        pass


def test_threads_that_write_one_file_leave_it_whole(tmp_path):
    contents = [bytes([n]) * 50_000 for n in range(16)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda content: write_atomically(tmp_path / "file", content), contents))
    assert [path.read_bytes() in contents for path in tmp_path.iterdir()] == [True]


def test_a_replace_that_is_refused_for_a_moment_is_tried_again(tmp_path, monkeypatch):
    replace, refusals = Path.replace, [PermissionError(13, "Access is denied")] * 2

    def held_by_an_antivirus(draft, target):
        if refusals:
            raise refusals.pop()
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", held_by_an_antivirus)
    write_atomically(tmp_path / "marks.csv", "new")
    assert (tmp_path / "marks.csv").read_text() == "new"


@pytest.mark.parametrize(
    ("path", "code", "advice"),
    [
        (PureWindowsPath("Q:/exams/marks.csv"), errno.ENOENT, "Plug the stick in"),
        (Path("Test 1: gears/marks.csv"), errno.ENOTDIR, "Choose another name"),
        (Path("why?/marks.csv"), errno.EINVAL, "Choose another name"),
        (Path("why?/marks.csv"), errno.EACCES, "Close it"),
        (Path.cwd() / "marks.csv", errno.EINVAL, "Close it"),
    ],
)
def test_a_refused_write_gets_the_advice_that_fits_its_cause(path, code, advice):
    assert advice in str(Unwritable(path, OSError(code, os.strerror(code))))
