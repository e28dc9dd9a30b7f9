"""What sympy derives: closed forms, derivatives and systems, and the cache of them."""

import json
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest
import sympy

from pignon.jobs.solving import load_exercise
from pignon.model.loading import load_model
from pignon.model.reading.catalogue import exercise_ids
from pignon.model.solving import sympy_client
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.wording.messages import InputError
from tests.model.own_exercise import loaded, write_exercise
from tests.support import run

GEARS = ["d = m*Z", "da = d + 2*m", "r = Z/Z2", "N2 = N*Z/Z2"]
GEAR_GIVENS = {"m": "2 mm", "Z": "20", "Z2": "50", "N": "900 tr/min"}
GEAR_ANSWERS = {"d": "mm", "da": "mm", "r": "1", "N2": "tr/min"}


def test_solve_and_solution():
    screw = load_exercise("screw-nut")
    assert screw.solve(p=4, Z=2, N="2,5 tr/s")["v"] == pytest.approx(0.02)
    assert screw.solution("v") == sympy.sympify("Z*p*N", {"N": sympy.Symbol("N")})
    in_own_units = screw.solution("v", in_own_units=True)
    assert in_own_units.subs({"p": 4, "Z": 2, "N": 150}) == sympy.Rational(1, 50)
    with pytest.raises(InputError, match="no numeric answer"):
        screw.solution("p")


@pytest.mark.parametrize("name", exercise_ids())
def test_a_closed_form_gives_the_answer_from_the_givens_alone(name):
    exercise = load_exercise(name)
    answers = exercise.solve()
    givens = {sympy.Symbol(s): sympy.Rational(str(value)) for s, value in answers.givens.items()}
    for symbol, answer in answers.items():
        if not isinstance(answer, str):
            closed = exercise.solution(symbol, in_own_units=True)
            assert float(closed.xreplace(givens)) == pytest.approx(answer), symbol


def literal(folder, target, using):
    question = {"law": f"literal_of = {target!r}, using = {using!r}"}
    path = write_exercise(folder, GEARS, GEAR_GIVENS, GEAR_ANSWERS | question, "format = 2")
    return load_model(path, "fr").exercise.questions[-1].expression


@pytest.mark.parametrize(
    ("target", "using", "value"),
    [
        ("da", {"m": 3, "Z": 10}, 36),
        ("da", {"d": 30, "Z": 10}, 36),
        ("N2", {"r": 0.2, "N": 7}, 1.4),
    ],
)
def test_a_closed_form_in_chosen_symbols(tmp_path, target, using, value):
    assert evaluate(literal(tmp_path, target, list(using)), using) == pytest.approx(value)


def test_symbols_that_do_not_suffice(tmp_path):
    with pytest.raises(InputError, match=r"da cannot be written with Z alone\. It also needs m"):
        literal(tmp_path, "da", ["Z"])


def test_derivatives_go_through_the_other_laws(tmp_path):
    laws = ["a = diff(v, t)", "v = diff(x, t)", "x = R*cos(theta)", "theta = 2*pi*N*t"]
    givens, steps = {"R": "50 mm", "N": "600 tr/min", "t": "10 ms"}, '[steps]\ntheta.unit = "deg"'
    questions = {"x": "mm", "v": "m/s", "a": "m/s2"}
    answers = loaded(tmp_path, laws, givens, questions, rest=steps).solve()
    omega = 20 * math.pi
    assert answers["v"] == pytest.approx(-0.05 * omega * math.sin(omega / 100))
    assert answers["a"] == pytest.approx(-0.05 * omega**2 * math.cos(omega / 100))
    assert "v = dx / dt" in run("solve", tmp_path / "own.toml").output


@pytest.mark.parametrize("angle", ["30 deg", f"{1 / 12} tr"])
def test_a_derivative_by_an_angle_is_per_radian(tmp_path, angle):
    laws = ["x = R*cos(theta)", "v = omega*diff(x, theta)"]
    givens = {"R": "2 m", "omega": "3 rad/s", "theta": angle}
    assert loaded(tmp_path, laws, givens, {"x": "m", "v": "m/s"}).solve()["v"] == pytest.approx(-3)


def test_a_maximum_is_where_a_derivative_is_zero(tmp_path):
    laws, givens = ["M = q*x*(L - x)/2", "diff(M, x) = 0"], {"q": "2 kN/m", "L": "4 m"}
    answers = loaded(tmp_path, laws, givens, {"x": "m", "M": "kN.m"}).solve()
    assert answers == pytest.approx({"x": 2, "M": 4})


@pytest.mark.parametrize(
    ("law", "cause"),
    [("y = diff(a, b)", "does not depend"), ("y = diff(floor(a), a)", "cannot be differentiated")],
)
def test_derivatives_that_make_no_sense(tmp_path, law, cause):
    with pytest.raises(InputError, match=cause):
        loaded(tmp_path, [law], {"a": "2", "b": "3"}, {"y": "1"})


def system(rows, roots, in_symbols):
    """Laws that hold for these roots, their givens and their questions."""
    laws, givens = [], {}
    for i, row in enumerate(rows):
        givens[f"b{i}"] = str(sum(a * x for a, x in zip(row, roots, strict=True)))
        givens |= {f"a{i}_{j}": str(a) for j, a in enumerate(row) if in_symbols}
        terms = (f"a{i}_{j}*x{j}" if in_symbols else f"{a}*x{j}" for j, a in enumerate(row) if a)
        laws.append(f"{' + '.join(terms)} = b{i}")
    return laws, givens, {f"x{j}": "1" for j in range(len(roots))}


@pytest.mark.parametrize("size", range(2, 7))
def test_any_independent_linear_system_solves(tmp_path, size):
    random, roots = Random(size), list(range(1, size + 1))
    for _ in range(3):
        rows = [[0]]
        while not sympy.Matrix(rows).det():
            rows = [[random.choice((0, 1, 1, 2)) for _ in roots] for _ in roots]
        answers = loaded(tmp_path, *system(rows, roots, False)).solve()
        assert list(answers.values()) == pytest.approx(roots), rows
    rows = [[(i + 2) ** j for j in range(size)] for i in range(size)]
    answers = loaded(tmp_path, *system(rows, roots, True)).solve()
    assert list(answers.values()) == pytest.approx(roots, rel=1e-6)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[(i + 1) ** j for j in range(7)] for i in range(7)], "over the limit of 6 laws"),
        ([[1, 1, 1], [1, 2, 3], [2, 3, 4]], "not independent"),
    ],
)
def test_a_system_that_is_refused_says_why(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        loaded(tmp_path, *system(rows, [1] * len(rows), False))


def test_check_has_sympy_prove_the_key():
    assert "3 of 3 closed forms give the key" in run("check", "spur-from-centre-distance").output


def test_the_catalogue_loads_without_sympy(tmp_path, monkeypatch):
    """If not, run `python -m tools.ship_formulas`."""
    monkeypatch.setenv(sympy_client.CACHE_VARIABLE, str(tmp_path))
    script = (
        "import sys; from pignon.model import loading\n"
        "from pignon.model.reading import catalogue\n"
        "from pignon.model.solving import sympy_client\n"
        "for path in catalogue.catalogue_files().values(): loading.load_model(path, 'fr')\n"
        "sys.exit('sympy' in sys.modules or sympy_client._worker.cache_info().misses)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.fixture
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setenv(sympy_client.CACHE_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setattr(sympy_client, "recalled", {})
    return tmp_path / "cache"


def root_of(folder, factor):
    folder.mkdir(exist_ok=True)
    return loaded(folder, [f"x + {factor}*x = a"], {"a": "12"}, {"x": "1"}).solve()["x"]


@pytest.mark.parametrize("damage", ["", "[1", json.dumps(["0", ["a"]]), "7"])
def test_a_damaged_cache_is_ignored(tmp_path, cache_folder, damage):
    assert root_of(tmp_path, 2) == 4
    (file,) = cache_folder.rglob("*.json")
    file.write_text(damage)
    sympy_client.recalled.clear()
    assert root_of(tmp_path, 2) == 4


def test_a_cache_that_cannot_be_written_is_harmless(tmp_path, cache_folder):
    cache_folder.write_text("a file is in the way")
    assert root_of(tmp_path, 3) == 3


def test_threads_get_their_own_answers(tmp_path, cache_folder):
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda n: root_of(tmp_path / str(n), n), range(2, 10)))
    assert found == pytest.approx([12 / (n + 1) for n in range(2, 10)])
