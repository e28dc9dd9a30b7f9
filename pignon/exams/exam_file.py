"""Reads an exam file, or makes the same plan from a bare list of exercises."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta, structs

from pignon.draws.pins import Pin, pinned
from pignon.model.catalogue import catalogue_files, find_exercise
from pignon.model.loading import Model, load_model
from pignon.model.schema import Finite, Points, Share, Strict
from pignon_grader.quantities.tolerance import DEFAULT_TOLERANCE, parse_tolerance
from pignon_grader.record import Header, Question, Rules
from pignon_grader.resources import Lang
from pignon_grader.storage.toml_files import convert, read_toml
from pignon_grader.wording.errors import InputError, suggestion

EXAM_FORMAT = 1
MAX_EXERCISES = 100

Line = Annotated[str, Meta(max_length=200)]
WrittenTolerance = str | Finite


class _ExerciseEntry(Strict, kw_only=True):
    id: str
    questions: list[str] | None = None
    points: Points | dict[str, Points] | None = None
    tolerance: WrittenTolerance | dict[str, WrittenTolerance] | None = None
    givens: dict[str, Any] = {}


class _ExamFile(Strict, kw_only=True):
    exercises: Annotated[list[Any], Meta(min_length=1)]
    title: Line = ""
    school: Line = ""
    group: Line = ""
    date: Line = ""
    duration: Line = ""
    instructions: Annotated[str, Meta(max_length=3000)] = ""
    lang: Lang = "fr"
    total: Annotated[float, Meta(gt=0, le=10_000)] = 20.0
    round_to: Annotated[float, Meta(ge=0.001, le=100)] = 0.01
    rounding: Literal["nearest", "up", "down"] = "nearest"
    require_units: bool = False
    carried_share: Share = 1.0
    unit_mistake_share: Share = 0.0


@dataclass
class ExamPlan:
    models: list[Model]
    lang: Lang
    header: Header | None = None  # None without an exam file
    rules: Rules | None = None
    warnings: list[str] = field(default_factory=list)


def read_plan(names: Sequence[str], lang: Lang | None, usual_lang: Lang = "fr") -> ExamPlan:
    """`lang` overrides the exam file's language, which overrides `usual_lang`."""
    paths = [find_exercise(name) for name in names]
    table = {}
    if len(paths) == 1 and names[0] not in catalogue_files():
        table = read_toml(paths[0], EXAM_FORMAT)
    if "exercises" in table or "exercise" in table:
        with InputError.located(file=paths[0]):
            plan = _exam_plan({"lang": usual_lang} | table, paths[0].parent, lang)
    else:
        _check_count(len(paths))
        plan = ExamPlan(
            [load_model(path, lang or usual_lang) for path in paths], lang or usual_lang
        )
    questions = [question for model in plan.models for question in model.exercise.questions]
    for number, question in enumerate(questions, 1):
        question.label = f"Q{number}"
    if not any(question.points for question in questions):
        raise InputError("no question is worth any points", "Give some points.", file=paths[0])
    plan.warnings += [
        f"{model.exercise.id} is not written in '{plan.lang}', and prints in its own language"
        for model in plan.models
        if not model.is_translated
    ]
    return plan


def _check_count(count: int) -> None:
    if count > MAX_EXERCISES:
        raise InputError(f"over the limit of {MAX_EXERCISES} exercises", "Split the exam.")


def _exam_plan(table: dict[str, Any], folder: Path, lang: Lang | None) -> ExamPlan:
    if isinstance(table.get("date"), datetime.date):
        is_french = (lang or table["lang"]) == "fr"
        table["date"] = table["date"].strftime("%d/%m/%Y" if is_french else "%Y-%m-%d")
    if isinstance(table.get("duration"), int):
        table["duration"] = f"{table['duration']} min"
    file = convert(table, _ExamFile)
    _check_count(len(file.exercises))
    plan = ExamPlan(
        [],
        lang or file.lang,
        Header(**{key: getattr(file, key).strip() for key in Header.__struct_fields__}),
        Rules(**{key: getattr(file, key) for key in Rules.__struct_fields__}),
    )
    for index, written in enumerate(file.exercises):
        place = f"exercises[{index}]"
        entry = convert(
            {"id": written} if isinstance(written, str) else written, _ExerciseEntry, place
        )
        with InputError.located(place=f"{place}.id"):
            path = find_exercise(entry.id, folder)
        model = load_model(path, plan.lang)
        with InputError.located(place=f"{place}.givens"):
            model, warnings = pinned(model, _pins(entry.givens, f"{place}.givens"))
        plan.models.append(_with_questions(model, entry, place))
        plan.warnings += warnings
    return plan


def _pins(givens: dict[str, Any], place: str) -> dict[str, Pin]:
    schema: Any = Pin
    return {symbol: convert(pin, schema, f"{place}.{symbol}") for symbol, pin in givens.items()}


def _with_questions(model: Model, entry: _ExerciseEntry, place: str) -> Model:
    questions = model.exercise.questions
    with InputError.located(place=f"{place}.questions"):
        if entry.questions is not None:
            questions = _subset(questions, entry.questions)
    with InputError.located(place=f"{place}.points"):
        _set_points(questions, entry.points)
    with InputError.located(place=f"{place}.tolerance"):
        if isinstance(entry.tolerance, dict):
            for symbol, written in entry.tolerance.items():
                _named(questions, symbol).tolerance = parse_tolerance(written)
        elif entry.tolerance is not None:
            for question in questions:
                if question.tolerance == DEFAULT_TOLERANCE:
                    question.tolerance = parse_tolerance(entry.tolerance)
    kept = {question.symbol for question in questions}
    return replace(
        model,
        exercise=structs.replace(model.exercise, questions=questions),
        choices={symbol: source for symbol, source in model.choices.items() if symbol in kept},
    )


def _named(questions: list[Question], symbol: str) -> Question:
    by_symbol = {question.symbol: question for question in questions}
    if symbol not in by_symbol:
        mend = f"{suggestion(symbol, by_symbol)} The questions are: {', '.join(by_symbol)}."
        raise InputError(f"no question '{symbol}'", mend.strip())
    return by_symbol[symbol]


def _subset(questions: list[Question], symbols: list[str]) -> list[Question]:
    """In the exercise's order. A part's heading moves to its first question that stays."""
    if not [_named(questions, symbol) for symbol in symbols]:
        raise InputError("no question is kept", "Name one or more, or remove the key.")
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
