"""Keeps in the record how to draw more variants of an exercise, whatever becomes of its file."""

from pathlib import Path

import msgspec

from pignon.exams.exam_file import ExerciseEntry
from pignon.model.loading import Model
from pignon.model.reading.givens import GivenRule
from pignon.model.reading.laws import Law, parse_equation
from pignon.model.reading.questions import ChoiceSource
from pignon_grader.formulas.tree import to_text
from pignon_grader.record import Exercise, Record, has_default_tolerance
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.wording.messages import Topic

say = Topic("errors/files")


class Recipe(msgspec.Struct, kw_only=True):
    entry: ExerciseEntry  # as the exam file had it
    questions: list[str]  # all that the exercise had, kept or not
    rules: list[GivenRule]  # in drawing order, with the entry's pins
    factors: dict[str, float]
    constraints: list[str]
    preferred: tuple[str, ...] = ()  # the constraints that give way when pins leave no draw
    laws: list[str]
    choices: dict[str, ChoiceSource]


def recipe_of(model: Model, entry: ExerciseEntry, whole: Exercise) -> Recipe:
    return Recipe(
        entry=entry,
        questions=[question.symbol for question in whole.questions],
        rules=list(model.rules.values()),
        factors=model.factors,
        constraints=model.constraints,
        preferred=model.preferred,
        laws=[" = ".join(map(to_text, law.equation.operands)) for law in model.laws],
        choices=model.choices,
    )


def model_of(recipe: Recipe, exercise: Exercise) -> Model:
    """Return a recipe's model, with the steps, texts and tolerances of the printed exercise."""
    asked = {question.symbol for question in exercise.questions}
    return Model(
        path=Path(exercise.id),
        exercise=msgspec.structs.replace(exercise, variants=[]),
        rules={rule.symbol: rule for rule in recipe.rules},
        factors=recipe.factors,
        constraints=recipe.constraints,
        preferred=recipe.preferred,
        laws=[Law(parse_equation(text)) for text in recipe.laws],
        choices={symbol: source for symbol, source in recipe.choices.items() if symbol in asked},
    )


class StoredRecipe:
    """How to draw more of one exercise of a record."""

    def __init__(self, record: Record, position: int) -> None:
        self.kept = record.exercises[position]
        try:
            self.recipe = msgspec.convert(record.recipes[position], Recipe)
        except (msgspec.ValidationError, IndexError) as error:
            raise say.error("damaged_record", file=RECORD_NAME, detail=str(error)) from error

    def model(self) -> Model | None:
        return model_of(self.recipe, self.kept)

    def as_ordered(
        self, entry: ExerciseEntry, own: Model | None, *, has_exam_file: bool
    ) -> tuple[Model | None, bool]:
        """Return the model, and whether the entry or the teacher's `own` file has been edited."""
        if own:
            return self.model(), is_reworded(own, self.kept) or not allows_values(own, self.kept)
        printed = self.recipe.entry
        return self.model(), msgspec.structs.replace(entry, id=printed.id) != printed


def is_reworded(model: Model, kept: Exercise) -> bool:
    return _wording(model.exercise) != _wording(kept)


def _wording(exercise: Exercise) -> object:
    """Return what a teacher edits. A default tolerance is not among it, as releases move it."""
    return (
        exercise.title,
        exercise.text,
        [(question.prompt, question.points) for question in exercise.questions],
        [None if has_default_tolerance(q) else q.tolerance for q in exercise.questions],
        [(item.prompt, item.options, item.right) for item in exercise.items],
    )


def allows_values(model: Model, kept: Exercise) -> bool:
    drawn = (variant.values | variant.texts for variant in kept.variants)
    return all(
        rule.allows(values[symbol])
        for values in drawn
        for symbol, rule in model.rules.items()
        if values.get(symbol, "") != ""
    )
