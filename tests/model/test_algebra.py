"""sympy's process: what its time limit counts, and what is said when it fails."""

import sys
from pathlib import Path

import pytest

from pignon.checking.report import check_exercise
from pignon.model.loading import load_model
from pignon.model.solving import algebra
from pignon_grader.wording.messages import InputError
from tests.model.own_exercise import write_exercise
from tests.support import run

READS_THEN_DIES = "print('ready', flush=True); input(); raise SystemExit(3)"
FAILURES = [
    ((sys.executable, "-c", "import no_such_module"), "could not start (exit status 1)"),
    ((str(Path(__file__).with_name("no-such-program")),), "could not start ("),
    ((sys.executable, "-c", READS_THEN_DIES), "stopped before it had answered (exit status 3)"),
]


@pytest.fixture
def worker_command(monkeypatch, tmp_path):
    """Runs this command as the worker, with nothing remembered."""

    def forget_worker():
        if algebra._worker.cache_info().currsize:
            algebra._worker().stop()
        algebra._worker.cache_clear()

    def use(command):
        forget_worker()
        monkeypatch.setattr(algebra, "_COMMAND", command)

    monkeypatch.setenv(algebra.CACHE_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setattr(algebra, "recalled", {})
    yield use
    forget_worker()


def exercise(folder, law):
    givens = {"a": "range = [0.1, 1.2], step = 0.001"}
    return write_exercise(folder, [law], givens, {"x": "1"}, "format = 2")


@pytest.mark.parametrize(("command", "cause"), FAILURES)
@pytest.mark.parametrize("law", ["x + 2*x = a", "x = diff(a^3, a)"])
def test_a_failed_worker_is_not_blamed_on_the_law(tmp_path, worker_command, command, cause, law):
    worker_command(command)
    with pytest.raises(InputError) as raised:
        load_model(exercise(tmp_path, law), "en")
    assert cause in raised.value.cause
    assert (raised.value.place, raised.value.file) == ("", str(tmp_path / "own.toml"))


@pytest.mark.parametrize(("command", "cause"), FAILURES)
def test_check_warns_that_a_failed_worker_proved_nothing(tmp_path, worker_command, command, cause):
    worker_command(command)
    algebra.warm_up()
    (finding,) = check_exercise(exercise(tmp_path, "a = 3*x"), draws=100).findings
    assert (finding.level, finding.place) == ("warning", "")
    assert cause in finding.text


def test_a_stuck_worker_is_a_failure_and_the_next_one_serves(worker_command, monkeypatch):
    usual, request = algebra._COMMAND, {"equations": ["2*x = a"], "unknowns": ["x"]}
    worker_command((sys.executable, "-c", "input()"))
    with monkeypatch.context() as patch:
        patch.setattr(algebra, "MAX_SILENT_SECONDS", 0.1)
        with pytest.raises(algebra.WorkerFailure):
            algebra.Algebra().ask("roots", **request, positive=False)
    monkeypatch.setattr(algebra, "_COMMAND", usual)
    assert algebra.Algebra().ask("roots", **request, positive=False) == ["a/2"]


def test_the_limit_leaves_out_starting_and_waiting(worker_command):
    script = (
        "import sys, time; from pignon.model.solving import sympy_worker as worker\n"
        "time.sleep(0.3)\n"
        "worker._TASKS['wait'] = lambda: [time.sleep(0 if sys.platform == 'win32' else 0.3)]\n"
        "worker.main()"
    )
    worker_command((sys.executable, "-c", script))
    asker = algebra.Algebra()
    asker.seconds_left = 0.2
    assert asker.ask("wait") == [None]
    assert asker.seconds_left > 0


@pytest.mark.parametrize(("law", "status"), [("a = 3*x", 0), ("a = atan(x)", 1)])
def test_strict_check_fails_on_a_step_that_is_not_proven(tmp_path, law, status):
    """atan(tan(a)) is a only up to π/2, so it is no identity."""
    result = run("check", exercise(tmp_path, law), "--strict", "--draws", 100)
    assert result.exit_code == status
    assert f"{1 - status} of 1 steps proven" in result.output
    assert ("questions.x: sympy could not prove" in result.output) == bool(status)


def test_strict_check_fails_on_a_proof_that_is_out_of_time(tmp_path, monkeypatch):
    monkeypatch.setattr(algebra, "MAX_SOLVING_SECONDS", 0)
    result = run("check", exercise(tmp_path, "a = 3*x"), "--strict", "--draws", 100)
    assert result.exit_code == 1
    assert "did not finish its proof in time" in result.output


def test_a_wrong_formula_is_not_proven_and_a_right_one_is():
    laws = [("x", "a = x/(1 + x)")]
    for formula, holds in (("a/(1 - a)", True), ("a/(1 + a)", False)):
        assert algebra.Algebra().ask("laws_hold", formulas={"x": formula}, laws=laws) == [holds]


def test_a_long_system_is_proven(tmp_path):
    laws = [" + ".join(f"{(i + 2) ** j}*x{j}" for j in range(6)) + f" = b{i}" for i in range(6)]
    givens = {f"b{i}": str(sum((i + 2) ** j for j in range(6))) for i in range(6)}
    path = write_exercise(tmp_path, laws, givens, {f"x{j}": "1" for j in range(6)}, "format = 2")
    assert "6 of 6 steps proven" in run("check", path, "--draws", 10).output
