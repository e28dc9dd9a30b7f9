"""Writes an exercise of format 3 from a few words, and works it out for other values."""

import json
from pathlib import Path

from pignon.model.loading import load_model
from pignon_grader.record.calculation import Calculator

SPREAD = 0.15  # of each range, around its worked value


def parsed_givens(givens):
    """Return "D=10 mm, Z=4" as {symbol: (value, unit)}."""
    entries = (one.replace("=", " ").split() for one in givens.split(", "))
    return {symbol: (float(value), unit[0] if unit else "1") for symbol, value, *unit in entries}


def inline(table):
    return "{ " + ", ".join(f"{key} = {json.dumps(value)}" for key, value in table.items()) + " }"


def exercise_text(laws, givens, unknowns, results=None, asked=1, top="", rest="", words="Valeur"):
    """The first of the `unknowns` are asked. `results` go with the worked values, or are a list."""
    givens = parsed_givens(givens)
    lines = ["format = 3", 'title = "Essai"', f"laws = {json.dumps(laws.split('; '))}", top]
    if isinstance(results, dict):
        results = [{symbol: value for symbol, (value, _) in givens.items()} | results]
    if results:
        lines.append(f"example = [{', '.join(map(inline, results))}]")
    for symbol, (value, unit) in givens.items():
        low, high = sorted(float(f"{value * (1 + side * SPREAD):.4g}") for side in (-1, 1))
        draw = {"range": [low, high], "step": (high - low) / 30} if value else {"range": [0, 60]}
        lines.append(f"givens.{symbol} = {inline({'unit': unit, 'fr': words, **draw})}")
    for number, (symbol, *unit) in enumerate(one.split() for one in unknowns.split(", ")):
        entry = {"unit": unit[0] if unit else "1", "fr": words}
        lines.append(f"{'questions' if number < asked else 'steps'}.{symbol} = {inline(entry)}")
    return "\n".join([*lines, rest])


def model_of(text):
    return load_model(Path("essai.toml"), "fr", text)


def value_of(model, symbol, **givens):
    calculator = Calculator(model.exercise)
    return calculator.start(givens)[symbol] / calculator.factors[symbol]
