import ast
import math
import re
import tomllib
from pathlib import Path
from random import Random

import pytest

from pignon.figures import draw, figure_names, parameters, registry
from pignon.figures.canvas import MAX_EXTENT, Canvas
from pignon.figures.latex import to_latex
from pignon.figures.svg import to_svg
from pignon.model.reading.catalogue import exercise_ids
from pignon_grader.resources import data_folder
from pignon_grader.wording.messages import InputError
from tests.figures.collisions import collisions
from tests.figures.samples import drawn, figures_of

ODD_FACTORS = (0, -1, 1e-9, 1e-3, 0.1, 0.5, 3, 10, 1e3, 1e6, 1e300, math.inf, math.nan)


def test_a_name_is_a_module_or_one_of_its_functions():
    assert {"screw-nut", "screw-nut:blocks"} <= set(figure_names())
    assert parameters("cone-clutch") == {"Re": "mm", "Ri": "mm", "alpha": "deg"}


@pytest.mark.parametrize(
    "name", ["", "os", "../model", "screw_nut", "screw-nut:guided-nut", "screw-nut:", "--init--"]
)
def test_nothing_else_is_reachable(name):
    with pytest.raises(InputError, match="unknown figure"):
        parameters(name)


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'spur-geometry'"):
        draw("spur-geometrie", {}, "fr")


def test_values_arrive_in_base_units_and_print_in_the_language():
    values = {"p": 0.00175, "Z": 2}
    french, english = (draw("screw-nut", values, lang) for lang in ("fr", "en"))
    assert "p = 1,75\u202fmm" in [label.text for label in french.labels]
    assert "pitch 1.75 mm" in english.description


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("spur-geometry", {"Z1": 20, "Z2": 1e6, "m": 2}, "Z2 must be a whole number"),
        ("spur-geometry", {"Z1": 20.5, "Z2": 40, "m": 2}, "Z1 must be a whole number"),
        ("spur-geometry", {"Z1": 20, "Z2": 40}, "no value for m"),
        ("parallel-key", {"d": 0, "l": 30, "a": 8, "b": 7}, "d must be positive"),
        ("cone-clutch", {"Re": 80, "Ri": 90, "alpha": 12}, "Ri must be less than Re"),
    ],
)
def test_values_that_make_no_drawing_are_named(name, values, cause):
    with pytest.raises(InputError, match=f"'{name}' cannot be drawn: .*{cause}"):
        drawn(name, **values)


@pytest.mark.parametrize("exercise", exercise_ids())
def test_any_values_give_a_figure_or_a_message(exercise):
    random = Random(exercise)
    for name, usual, _ in figures_of(exercise, copies=1):
        for _ in range(40 if usual else 0):
            changed = random.sample(list(usual), min(len(usual), random.choice((1, 1, 2))))
            values = usual | {key: usual[key] * random.choice(ODD_FACTORS) for key in changed}
            try:
                figure = draw(name, values, "fr")
            except InputError as error:
                assert name in error.cause
            else:
                assert max(figure.width, figure.height) < MAX_EXTENT, (name, values)
                assert len(to_svg(figure)) + len(to_latex(figure)) < 400_000, (name, values)


def test_every_text_has_both_languages():
    folder = data_folder("templates") / "messages"
    for path in [folder / "figures.toml", *(folder / "figures").glob("*.toml")]:
        for key, texts in tomllib.loads(path.read_text(encoding="utf-8")).items():
            assert set(texts) == {"fr", "en"}, (path.name, key)


def test_the_manuals_example_draws():
    page = (Path(__file__).parents[2] / "docs" / "figures.md").read_text(encoding="utf-8")
    module = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], module)
    canvas = Canvas("fr", {"rim": "jante"})
    module["draw"].function(canvas, d=120, bore=30)
    figure = canvas.finish()
    assert {label.text for label in figure.labels} == {"d = 120\u202fmm", "jante"}
    assert collisions(figure) == []


@pytest.mark.parametrize(
    ("name", "values", "french"),
    [
        ("cone-clutch", {"Re": 80, "Ri": 90, "alpha": 12}, "Ri doit être inférieur à Re"),
        ("cone-clutch", {"Re": 90, "Ri": 80, "alpha": 90}, "alpha doit être inférieur à 90°"),
        ("belt-drive", {"d1": 100, "d2": 400, "a": 150}, "a doit dépasser la différence"),
    ],
)
def test_a_refusal_is_told_in_french_too(name, values, french):
    with pytest.raises(InputError) as raised:
        drawn(name, **dict.fromkeys(parameters(name), 1) | values)
    assert french in raised.value.text("fr")


def test_every_refusal_has_its_text():
    sources = (path.read_text("utf-8") for path in Path(registry.__file__).parent.rglob("*.py"))
    calls = [
        node
        for source in sources
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "require"
    ]
    assert calls
    for call in calls:
        fields = {keyword.arg: "x" for keyword in call.keywords}
        with pytest.raises(InputError) as raised:
            registry.require(False, call.args[1].value, **fields)
        assert raised.value.text("fr") != raised.value.text("en")
