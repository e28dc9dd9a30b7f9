"""Engines are stopped on demand, run side by side, and never wait for anyone."""

import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from pignon.typesetting import engines, typeset_exam
from pignon_grader.wording.messages import InputError
from tests.support import record_of
from tests.typesetting.pages import pages_of


class Stop(Exception):
    pass


@pytest.fixture
def started(monkeypatch):
    processes, start = [], subprocess.Popen

    def watched(*arguments, **options):
        processes.append(start(*arguments, **options))
        return processes[-1]

    monkeypatch.setattr(subprocess, "Popen", watched)
    return processes


def test_what_progress_raises_stops_the_engines_and_writes_nothing(engine, started, tmp_path):
    record = record_of("cone-clutch")
    started.clear()

    def progress(done, total):
        if len(started) == 2:
            raise Stop

    with pytest.raises(Stop):
        typeset_exam(record, record.copies, tmp_path, engine, progress=progress)
    assert [process.poll() is None for process in started] == [False, False]
    assert list(tmp_path.iterdir()) == []


def test_two_threads_print_and_split_at_once(tmp_path):
    records = [record_of("cone-clutch", seed=seed) for seed in "ab"]

    def print_exam(record):
        return typeset_exam(record, record.copies, tmp_path / record.seed, "typst", split=True)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(print_exam, records))
    for record in records:
        for copy in record.copies:
            (page,) = pages_of(tmp_path / record.seed / "keys" / f"{copy.code}.pdf")
            assert copy.code in page


@pytest.mark.tex
def test_pdflatex_is_told_not_to_offer_packages(started, tmp_path):
    record = record_of("cone-clutch", copies=1)
    started.clear()
    typeset_exam(record, record.copies, tmp_path, "latex")
    assert ["--disable-installer" in process.args for process in started] == [True] * 3


def test_a_failure_is_told_in_french_too(tmp_path, monkeypatch):
    monkeypatch.setattr(engines, "find_pdflatex", lambda: None)
    record = record_of("cone-clutch", copies=1)
    with pytest.raises(InputError) as raised:
        typeset_exam(record, record.copies, tmp_path, "latex")
    assert raised.value.text("fr").startswith("pdflatex n'est pas installé")
