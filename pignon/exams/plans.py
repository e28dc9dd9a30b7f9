"""Loads an exam file's exercises, with their questions, points and ranges as it sets them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from msgspec import Struct, structs

from pignon.draws.drawable import check_figures
from pignon.draws.pins import Pin, pinned
from pignon.draws.variants import VariantDrawer
from pignon.exams.exam_file import (
    ExamFile,
    ExerciseEntry,
    Order,
    WrittenSkills,
    print_settings,
    read_order,
)
from pignon.model.loading import Model, file_warnings, load_model
from pignon.model.reading.catalogue import find_exercise
from pignon.model.reading.givens import GivenRule
from pignon.model.reading.laws import Law, parse_equation
from pignon.model.reading.questions import ChoiceSource, with_literal_questions
from pignon_grader.formulas.tree import to_text
from pignon_grader.quantities.tolerance import parse_tolerance
from pignon_grader.record import Exercise, Header, Question, Record, Rules, has_default_tolerance
from pignon_grader.record.skills import skill_names
from pignon_grader.resources import Lang
from pignon_grader.storage.toml_files import convert
from pignon_grader.wording.messages import InputError, Topic, joined, suggestion

MAX_EXERCISES = 100

say = Topic("errors/exams")


class Recipe(Struct, kw_only=True):
    """How to draw more variants of an exercise, whatever becomes of its file."""

    entry: ExerciseEntry  # as the exam file had it
    questions: list[str]  # all that the exercise had, kept or not
    rules: list[GivenRule]  # in drawing order, with the entry's pins
    factors: dict[str, float]
    constraints: list[str]
    preferred: tuple[str, ...] = ()  # the constraints that give way when pins leave no draw
    laws: list[str]
    choices: dict[str, ChoiceSource]


@dataclass
class ExamPlan:
    """All that a new exam's copies are drawn from."""

    models: list[Model]
    lang: Lang
    header: Header = field(default_factory=Header)
    rules: Rules = field(default_factory=Rules)
    print_settings: dict[str, Any] = field(default_factory=dict)
    recipes: list[Recipe] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def drawer(self, record: Record, position: int) -> VariantDrawer:
        return VariantDrawer(self.models[position], record.exercises[position].variants)

    def check_drawn(self, record: Record, with_figures: bool) -> list[str]:
        """Return the warnings that quote values. Raises if a teacher's values make no figure."""
        warnings: list[str] = []
        for model, exercise in zip(self.models, record.exercises, strict=True):
            warnings += file_warnings(model, exercise.variants[0])
            if with_figures and (model.is_pinned or exercise.topic == "own"):
                check_figures(exercise, exercise.variants)
        return warnings


def read_plan(names: Sequence[str], lang: Lang | None, usual_lang: Lang = "fr") -> ExamPlan:
    return plan_of_order(read_order(names, lang, usual_lang))


def plan_of_order(order: Order) -> ExamPlan:
    with InputError.located(file=order.path or ""):
        return plan_of(order.file, order.folder)


def plan_of(file: ExamFile, folder: Path) -> ExamPlan:
    """Return the plan, with nothing drawn. Paths of own exercises start from `folder`."""
    if not file.exercises:
        raise say.error("no_exercise")
    if len(file.exercises) > MAX_EXERCISES:
        raise say.error("too_many_exercises", most=MAX_EXERCISES)
    plan = ExamPlan([], file.lang, file.header, file.rules, print_settings(file))
    for index, entry in enumerate(file.entries()):
        place = f"exercises[{index}]"
        with InputError.located(place=f"{place}.id"):
            path = find_exercise(entry.id, folder)
        whole = load_model(path, file.lang)
        model, warnings = set_by_entry(whole, entry, file.lang, place)
        plan.models.append(model)
        plan.recipes.append(recipe_of(model, entry, whole.exercise))
        plan.warnings += warnings
        if not model.is_translated:
            plan.warnings.append(say("untranslated", id=model.exercise.id, lang=file.lang))
    questions = [question for model in plan.models for question in model.exercise.questions]
    for number, question in enumerate(questions, 1):
        question.label = f"Q{number}"
    if not any(question.points for question in questions):
        raise say.error("no_points")
    return plan


def set_by_entry(
    model: Model, entry: ExerciseEntry, lang: Lang, place: str
) -> tuple[Model, list[str]]:
    """Return the exercise as this entry sets it, and warnings."""
    schema: Any = Pin
    with InputError.located(place=f"{place}.givens"):
        pins = {s: convert(pin, schema, f"{place}.givens.{s}") for s, pin in entry.givens.items()}
        model, warnings = pinned(model, pins)
    questions = [structs.replace(question) for question in model.exercise.questions]
    with InputError.located(place=f"{place}.questions"):
        if entry.questions is not None:
            questions = _subset(questions, entry.questions)
    exercise = structs.replace(model.exercise, questions=questions)
    with InputError.located(place=f"{place}.literal"):
        if entry.literal:
            symbols = None if entry.literal is True else entry.literal
            exercise = with_literal_questions(exercise, symbols, lang)
    with InputError.located(place=f"{place}.points"):
        _set_points(exercise.questions, entry.points)
    with InputError.located(place=f"{place}.tolerance"):
        _set_tolerances(exercise.questions, entry.tolerance)
    with InputError.located(place=f"{place}.skills"):
        _set_skills(exercise.questions, entry.skills, lang)
    kept = {question.symbol for question in questions}
    choices = {symbol: source for symbol, source in model.choices.items() if symbol in kept}
    return replace(model, exercise=exercise, choices=choices), warnings


def _named(questions: list[Question], symbol: str) -> Question:
    by_symbol = {question.symbol: question for question in questions}
    if symbol not in by_symbol:
        hints = (suggestion(symbol, by_symbol), say("questions_are", symbols=list(by_symbol)))
        raise say.error("no_question", mend=joined(filter(None, hints)), symbol=symbol)
    return by_symbol[symbol]


def _subset(questions: list[Question], symbols: list[str]) -> list[Question]:
    """Keep these questions, in the exercise's order. A heading moves to the next that stays."""
    if not [_named(questions, symbol) for symbol in symbols]:
        raise say.error("none_kept")
    kept, heading = [], ""
    for question in questions:
        heading = question.heading or heading
        if question.symbol in symbols:
            kept.append(structs.replace(question, heading=heading))
            heading = ""
    return kept


def _set_points(questions: list[Question], points: float | dict[str, float] | None) -> None:
    if isinstance(points, dict):
        for symbol, worth in points.items():
            _named(questions, symbol).points = worth
    elif points is not None:
        # Running totals are rounded, not shares, so that the shares add up exactly.
        weights = [question.points for question in questions]
        given = 0.0
        for count, question in enumerate(questions, 1):
            share = sum(weights[:count]) / sum(weights) if any(weights) else count / len(weights)
            reached = round(points * share, 2)
            question.points, given = round(reached - given, 2), reached


def _set_tolerances(
    questions: list[Question], written: str | float | dict[str, str | float] | None
) -> None:
    if isinstance(written, dict):
        for symbol, tolerance in written.items():
            _named(questions, symbol).tolerance = parse_tolerance(tolerance)
    elif written is not None:
        for question in filter(has_default_tolerance, questions):
            question.tolerance = parse_tolerance(written)


def _set_skills(
    questions: list[Question], written: WrittenSkills | dict[str, WrittenSkills] | None, lang: Lang
) -> None:
    if not isinstance(written, dict):
        written = {question.symbol: written for question in questions} if written else {}
    for symbol, names in written.items():
        question = _named(questions, symbol)
        given = skill_names([names] if isinstance(names, str) else names, lang)
        question.skills = given or question.skills
    # A literal question that the exam added tests what its number does.
    skills = {question.symbol: question.skills for question in questions}
    for question in questions:
        question.skills = question.skills or skills.get(question.target, [])


# Recipes, which the record keeps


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
        exercise=structs.replace(exercise, variants=[]),
        rules={rule.symbol: rule for rule in recipe.rules},
        factors=recipe.factors,
        constraints=recipe.constraints,
        preferred=recipe.preferred,
        laws=[Law(parse_equation(text)) for text in recipe.laws],
        choices={symbol: source for symbol, source in recipe.choices.items() if symbol in asked},
    )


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
