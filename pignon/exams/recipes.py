"""How to draw more variants of a printed exercise, whatever has become of its file.

A record of format 2 stores a recipe for each exercise. One of format 1 has none, so those of the
catalogue as it then was are kept in `exercises/format-1-recipes.json`, which is never edited.
"""

from functools import cache
from pathlib import Path
from typing import Any

import msgspec

from pignon.exams.exam_file import ExerciseEntry
from pignon.model.loading import Model
from pignon.model.reading.givens import GivenRule
from pignon.model.reading.laws import Law, parse_equation
from pignon.model.reading.options import ChoiceSource
from pignon_grader.formulas.tree import to_text
from pignon_grader.record import Exercise, Record
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.resources import data_folder
from pignon_grader.wording.messages import Topic

say = Topic("errors/files")


class _Options(msgspec.Struct):
    first_item: int
    item_count: int
    option_count: int
    is_shuffled: bool = True
    groups: tuple[str, ...] = ()


class Recipe(msgspec.Struct, kw_only=True):
    entry: ExerciseEntry  # as the exam file had it
    questions: list[str]  # all that the exercise had, kept or not
    rules: list[GivenRule]  # in drawing order, with the entry's pins
    factors: dict[str, float]
    constraints: list[str]
    preferred: tuple[str, ...] = ()  # the constraints that give way when pins leave no draw
    laws: list[str]
    choices: dict[str, _Options]


def recipe_of(model: Model, entry: ExerciseEntry, whole: Exercise) -> Recipe:
    return Recipe(
        entry=entry,
        questions=[question.symbol for question in whole.questions],
        rules=list(model.rules.values()),
        factors=model.factors,
        constraints=model.constraints,
        preferred=model.preferred,
        laws=[" = ".join(map(to_text, law.equation.operands)) for law in model.laws],
        choices={
            symbol: _Options(s.items.start, len(s.items), s.option_count, s.is_shuffled, s.groups)
            for symbol, s in model.choices.items()
        },
    )


def model_of(recipe: Recipe, exercise: Exercise) -> Model:
    """The steps, texts and tolerances are those of `exercise`, as it was printed."""
    asked = {question.symbol for question in exercise.questions}
    return Model(
        path=Path(exercise.id),
        exercise=msgspec.structs.replace(exercise, variants=[]),
        rules={rule.symbol: rule for rule in recipe.rules},
        factors=recipe.factors,
        constraints=recipe.constraints,
        preferred=recipe.preferred,
        laws=[Law(parse_equation(text)) for text in recipe.laws],
        choices={
            symbol: ChoiceSource(
                range(o.first_item, o.first_item + o.item_count),
                o.option_count,
                o.is_shuffled,
                o.groups,
            )
            for symbol, o in recipe.choices.items()
            if symbol in asked
        },
    )


def stored(recipes: list[Recipe]) -> list[dict[str, Any]]:
    """As they will be read back, with lists for tuples."""
    return msgspec.json.decode(msgspec.json.encode(recipes), type=list[dict[str, Any]])


def stored_recipe(record: Record, position: int) -> Recipe | None:
    try:
        return msgspec.convert(record.recipes[position], Recipe) if record.recipes else None
    except (msgspec.ValidationError, IndexError) as error:
        raise say.error("damaged_record", file=RECORD_NAME, detail=str(error)) from error


def format_1_recipe(exercise: Exercise) -> Recipe | None:
    """Without the exam's pins, which its record does not hold. None for a teacher's own."""
    return None if exercise.topic == "own" else _format_1_recipes().get(exercise.id)


@cache
def _format_1_recipes() -> dict[str, Recipe]:
    path = data_folder("exercises") / "format-1-recipes.json"
    return msgspec.json.decode(path.read_bytes(), type=dict[str, Recipe])
