"""Writes a small exercise file, as a teacher would."""

from pignon.jobs.solving import load_exercise
from tests.support import run_json


def write_exercise(folder, laws, givens, questions, top="", rest=""):
    """`givens` maps symbols to "value unit" or to TOML keys; `questions` to a unit or TOML keys."""

    def given(text):
        value, _, unit = text.partition(" ")
        return text if "=" in text else f'value = {value}, unit = "{unit or 1}"'

    def question(text):
        return text if "=" in text else f'unit = "{text}"'

    lines = ['title = "Essai"', f"laws = {list(laws)!r}", top, "[givens]"]
    lines += [f"{symbol} = {{ {given(text)} }}" for symbol, text in givens.items()]
    lines += ["[questions]"]
    lines += [f'{s} = {{ fr = "Calculer.", {question(text)} }}' for s, text in questions.items()]
    path = folder / "own.toml"
    path.write_text("\n".join([*lines, rest]), encoding="utf-8")
    return path


def answers_of(path, *givens):
    return {s: answer["value"] for s, answer in run_json("solve", path, *givens)["answers"].items()}


def loaded(folder, laws, givens, questions, top="format = 2", rest=""):
    return load_exercise(write_exercise(folder, laws, givens, questions, top, rest))
