"""No answer of the catalogue depends on the unit in which a symbol is declared."""

import copy
import tomllib
from math import pi, tau
from random import Random

import pytest
import tomlkit

from pignon.draws.variants import VariantDrawer
from pignon.model.loading import load_model
from pignon.model.reading.catalogue import catalogue_files
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.sections import illustrations_of

# Units of one kind, with their worth in the first.
KINDS = [
    {"tr/min": 1, "rad/s": 60 / tau, "Hz": 60, "deg/s": 1 / 6},
    {"deg": 1, "rad": 180 / pi, "tr": 360, "Mtr": 360e6},
    {"mm": 1, "m": 1000, "µm": 1e-3},
    {"mm/tr": 1, "m/rad": 1000 * tau},
    {"N": 1, "kN": 1000, "daN": 10},
    {"N.m": 1, "mN.m": 1e-3, "N.mm": 1e-3},
    {"MPa": 1, "bar": 0.1, "GPa": 1000},
    {"W": 1, "kW": 1000},
    {"m/s": 1, "mm/min": 1 / 60_000, "km/h": 1 / 3.6, "m/min": 1 / 60},
    {"s": 1, "h": 3600, "min": 60},
]
LEADS = {"mm": 1, "mm/tr": 1, "mm/rad": tau}


def symbols_of(table):
    sections = (table.get(section, {}) for section in ("givens", "steps", "questions"))
    return {symbol: entry for section in sections for symbol, entry in section.items()}


def re_expressions(table, random):
    """Each angle, speed of rotation and lead in every other unit; then all else at once."""
    others = {}
    for symbol, entry in symbols_of(table).items():
        if symbol in table.get("chain", {}).get("require", {}):
            continue  # its bound is written in its unit
        unit = entry.get("unit")
        kind = LEADS if symbol == "ph" else next((kind for kind in KINDS if unit in kind), {})
        choices = [(other, kind[unit] / kind[other]) for other in kind if other != unit]
        if kind in (*KINDS[:2], LEADS):
            yield from ({symbol: choice} for choice in choices)
        elif choices:
            others[symbol] = random.choice(choices)
    yield others


def rewritten(table, changes):
    table = copy.deepcopy(table)
    for symbol, (unit, scale) in changes.items():
        entry = symbols_of(table)[symbol]
        entry["unit"] = unit
        if symbol in table.get("example", {}):
            table["example"][symbol] *= scale
        for key in entry.keys() & {"value", "step"}:
            entry[key] *= scale
        for key in entry.keys() & {"values", "range"}:
            entry[key] = [value * scale for value in entry[key]]
        if "range" in entry and not entry.keys() & {"step", "table", "formula"}:
            entry["step"] = scale
        if "range" in entry and "table" in entry:  # its bounds may be cells, now off by float noise
            entry["range"] = [entry["range"][0] * (1 - 1e-9), entry["range"][1] * (1 + 1e-9)]
    return tomlkit.dumps(table)


def what_follows(model, values):
    """Every step in its own unit, then the right options and the values of figures."""
    calculator = Calculator(model.exercise)
    work = calculator.start(values)
    steps = {symbol: work[symbol] / calculator.factors[symbol] for symbol in calculator.formulas}
    formulas = [item.right for item in model.exercise.items]
    formulas += [f for figure in illustrations_of(model.exercise) for f in figure.values.values()]
    return steps, [evaluate(formula, work) for formula in formulas]


@pytest.mark.parametrize("name", catalogue_files())
def test_a_symbol_in_another_unit_changes_no_answer(name):
    path, random = catalogue_files()[name], Random(name)
    table, model = tomllib.loads(path.read_text(encoding="utf-8")), load_model(path, "fr")
    values = VariantDrawer(model).draw(random).values
    steps, others = what_follows(model, values)
    for changes in re_expressions(table, random):
        scales = {symbol: scale for symbol, (_, scale) in changes.items()}
        changed = load_model(path, "fr", rewritten(table, changes))
        scaled = {symbol: value * scales.get(symbol, 1) for symbol, value in values.items()}
        new_steps, new_others = what_follows(changed, scaled)
        expected = {symbol: value * scales.get(symbol, 1) for symbol, value in steps.items()}
        assert new_steps == pytest.approx(expected, rel=1e-9), changes
        assert new_others == pytest.approx(others, rel=1e-9), changes
