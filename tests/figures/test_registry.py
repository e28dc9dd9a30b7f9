import ast
import inspect
import math
import re
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path
from random import Random

import pytest

from pignon.figures import draw, figure_names, parameters, registry
from pignon.figures.canvas import MAX_EXTENT, Canvas
from pignon.figures.drawings import FAMILIES
from pignon.figures.latex import to_latex
from pignon.figures.svg import to_svg
from pignon.model.reading.catalogue import exercise_ids
from pignon_grader.resources import data_folder
from pignon_grader.wording.messages import InputError, Topic
from tests.figures.collisions import collisions
from tests.figures.samples import drawn, figures_of

ODD_FACTORS = (0, -1, 1e-9, 1e-3, 0.1, 0.5, 3, 10, 1e3, 1e6, 1e300, math.inf, math.nan)


def test_a_name_is_a_family_or_one_of_its_views():
    assert {"screw-nut", "screw-nut:blocks"} <= set(figure_names())
    assert parameters("cone-clutch") == {"Re": "mm", "Ri": "mm", "alpha": "deg"}


@pytest.mark.parametrize(
    "name",
    [
        *("", "os", "../model", "screw_nut", "screw-nut:guided-nut", "screw-nut:", "--init--"),
        *("screws", "screw-nut/belt", "gear-train/belt", "chain"),
    ],
)
def test_nothing_else_is_reachable(name):
    with pytest.raises(InputError, match="unknown figure"):
        parameters(name)


@pytest.mark.parametrize("module", FAMILIES)
def test_a_module_draws_the_families_listed_for_it_and_defines_no_name_twice(module):
    drawings = import_module(f"pignon.figures.drawings.{module}")
    own = [each for each in vars(drawings).values() if isinstance(each, registry.Drawing)]
    generated = {module} if hasattr(drawings, "variant") else set()  # its forms follow a slash
    assert {each.name.partition(":")[0] for each in own} | generated == set(FAMILIES[module])
    assert len({each.name for each in own}) == len(own)
    assert all(each.function.__name__ in Topic(f"figures/{module}") for each in own)
    statements = ast.parse(inspect.getsource(drawings)).body
    targets = [each.targets[0] for each in statements if isinstance(each, ast.Assign)]
    names = [node.id for each in targets for node in ast.walk(each) if isinstance(node, ast.Name)]
    assert len(set(names)) == len(names)


def test_any_family_may_read_what_follows_a_slash(monkeypatch):
    def variant(head, rest):
        return registry.figure(head, **dict.fromkeys(rest.split(), "mm"))(lambda canvas: None)

    monkeypatch.setattr("pignon.figures.drawings.screws.variant", variant, raising=False)
    assert parameters("screw-nut/a b") == {"a": "mm", "b": "mm"}


def test_a_figure_imports_only_its_own_subject():
    code = "import sys, pignon.figures as f; f.parameters('involute'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert [name for name in loaded if ".drawings." in name] == [
        "pignon.figures.drawings.straight_gears"
    ]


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
    module["pulley"].function(canvas, d=120, bore=30)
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
