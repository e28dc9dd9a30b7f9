"""sympy's process: what its time limit counts, and what is said when it fails."""

import sys
from pathlib import Path

import pytest

from pignon.checking.report import check_exercise
from pignon.model.loading import load_model
from pignon.model.solving import solver, sympy_client
from pignon_grader.formulas.parser import parse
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
        if sympy_client._worker.cache_info().currsize:
            sympy_client._worker().stop()
        sympy_client._worker.cache_clear()

    def use(command):
        forget_worker()
        monkeypatch.setattr(sympy_client, "_COMMAND", command)

    monkeypatch.setenv(sympy_client.CACHE_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setattr(sympy_client, "recalled", {})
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
    sympy_client.warm_up()
    (finding,) = check_exercise(exercise(tmp_path, "a = 3*x"), draws=100).findings
    assert (finding.level, finding.place) == ("warning", "")
    assert cause in finding.text


def test_a_stuck_worker_is_a_failure_and_the_next_one_serves(worker_command, monkeypatch):
    usual, request = sympy_client._COMMAND, {"equations": ["2*x = a"], "unknowns": ["x"]}
    worker_command((sys.executable, "-c", "input()"))
    with monkeypatch.context() as patch:
        patch.setattr(sympy_client, "MAX_SILENT_SECONDS", 0.1)
        with pytest.raises(sympy_client.WorkerFailure):
            sympy_client.Algebra().ask("roots", **request, positive=False)
    monkeypatch.setattr(sympy_client, "_COMMAND", usual)
    assert sympy_client.Algebra().ask("roots", **request, positive=False) == ["a/2"]


@pytest.mark.parametrize("platform", sorted({sys.platform, "win32"}))
def test_the_limit_counts_work_and_not_waiting(worker_command, platform):
    script = (
        "import sys, time; from pignon.model.solving import sympy_worker as worker\n"
        f"time.sleep(0.3); sys.platform = '{platform}'\n"
        "worker._TASKS['wait'] = lambda: [time.sleep(0.4)]\n"
        "worker._TASKS['work'] = lambda: [n for n in range(10**12) if n < 0]\n"
        "worker.main()"
    )
    worker_command((sys.executable, "-c", script))
    asker = sympy_client.Algebra()
    asker.seconds_left = 0.2
    assert asker.ask("wait") == [None]
    assert asker.seconds_left > 0
    with pytest.raises(sympy_client.OutOfTime):
        asker.ask("work")


@pytest.mark.parametrize(("formula", "status"), [("a/3", 0), ("a/3 + a^2/10^12", 1)])
def test_strict_check_fails_on_a_step_that_is_not_proven(tmp_path, monkeypatch, formula, status):
    """A solver that is wrong by too little for any draw to show it."""
    monkeypatch.setattr(solver, "isolate", lambda law, unknown: parse(formula))
    result = run("check", exercise(tmp_path, "a = 3*x"), "--strict", "--draws", 100)
    assert result.exit_code == status
    assert f"{1 - status} of 1 steps proven" in result.output
    assert ("questions.x: sympy could not prove" in result.output) == bool(status)


def test_strict_check_fails_on_a_proof_that_is_out_of_time(tmp_path, monkeypatch):
    monkeypatch.setattr(sympy_client, "MAX_SOLVING_SECONDS", 0)
    result = run("check", exercise(tmp_path, "a = 3*x"), "--strict", "--draws", 100)
    assert result.exit_code == 1
    assert "did not finish its proof in time" in result.output


def is_proven(formulas, laws, *draws):
    found = sympy_client.Algebra().ask(
        "proven", formulas=formulas, columns={}, laws={"x": laws}, draws=draws
    )
    return found == ["x"]


# With a = 0.5, b = 2 and g = -0.5. Most wrong formulas give the right number for those.
@pytest.mark.parametrize(
    ("law", "right", "wrong"),
    [
        ("a = x/(1 + x)", "a/(1 - a)", "a/(1 + a)"),
        ("a = atan(x)", "tan(a)", "tan(1 - a)"),
        ("g = asin(x)", "sin(g)", "-sin(a)"),
        ("b = acos(x)", "cos(b)", "cos(1/a)"),
        ("a = 2*atan(x/(b - a)) - g", "tan((a + g)/2)*(b - a)", "0"),
        ("g = (a - b)*x^(1/3)", "(g/(a - b))^3", "(a/(b - a))^3"),
        ("b = (b - a)*x^a", "(b/(b - a))^(1/a)", "(b/(b - a))^b"),
        ("g = cbrt(x)", "g^3", "-(g^3)"),
        ("b = (b - a)/sqrt(1 - x^2)", "sqrt(1 - ((b - a)/b)^2)", "sqrt(1 - (b - a)/b)"),
        ("g = (b - a)*ln(x)", "exp(g/(b - a))", "exp(a/(a - b))"),
        ("x = abs(g)", "-g", "g"),
    ],
)
def test_a_wrong_formula_is_not_proven_and_a_right_one_is(law, right, wrong):
    draw = {"a": 0.5, "b": 2, "g": -0.5}
    assert is_proven({"x": right}, [law], draw)
    assert not is_proven({"x": wrong}, [law], draw)


@pytest.mark.parametrize(
    ("law", "formula", "inside", "outside"),
    [
        ("a = atan(x)", "tan(a)", 1.57, 1.58),
        ("a = asin(x)", "sin(a)", -1.57, -1.58),
        ("a = acos(x)", "cos(a)", 0.01, -0.01),
        ("a - 1 = sqrt(x)", "(a - 1)^2", 1.01, 0.99),
    ],
)
def test_a_step_is_not_proven_if_one_draw_is_on_another_branch(law, formula, inside, outside):
    assert is_proven({"x": formula}, [law], {"a": inside})
    assert not is_proven({"x": formula}, [law], {"a": inside}, {"a": outside})


@pytest.mark.parametrize(
    ("formula", "holds"),
    [
        ("det(e, b, f, d)/det(a, b, c, d)", True),
        ("det(f, b, e, d)/det(a, b, c, d)", False),
        ("det(e, d, f, b)/det(a, d, c, b)", False),
        ("det(e, a, f, c)/det(b, a, d, c)", False),  # that is y
    ],
)
def test_determinants_are_held_to_the_system(formula, holds):
    laws, draw = ["a*x + b*y = e", "c*x + d*y = f"], dict(zip("abcdef", range(1, 7), strict=True))
    assert is_proven({"x": formula, "y": "(e - a*x)/b"}, laws, draw) == holds


def test_a_system_in_symbols_is_proven(tmp_path):
    laws = [" + ".join(f"a{i}{j}*x{j}" for j in range(4)) + " = b" for i in range(4)]
    givens = {f"a{i}{j}": str((i + 2) ** j) for i in range(4) for j in range(4)} | {"b": "3"}
    path = write_exercise(tmp_path, laws, givens, {f"x{j}": "1" for j in range(4)}, "format = 2")
    assert "4 of 4 steps proven" in run("check", path, "--draws", 10).output


def test_a_closed_loop_is_proven(tmp_path):
    laws = ["R*cos(theta) = L*cos(phi)", "R*sin(theta) + H = L*sin(phi)"]
    givens = {"R": "25 mm", "H": "70 mm", "theta": "40 deg"}
    path = write_exercise(tmp_path, laws, givens, {"L": "mm", "phi": "deg"}, "format = 2")
    assert "2 of 2 steps proven" in run("check", path, "--draws", 10).output


def test_a_long_system_is_proven(tmp_path):
    laws = [" + ".join(f"{(i + 2) ** j}*x{j}" for j in range(6)) + f" = b{i}" for i in range(6)]
    givens = {f"b{i}": str(sum((i + 2) ** j for j in range(6))) for i in range(6)}
    path = write_exercise(tmp_path, laws, givens, {f"x{j}": "1" for j in range(6)}, "format = 2")
    assert "6 of 6 steps proven" in run("check", path, "--draws", 10).output
