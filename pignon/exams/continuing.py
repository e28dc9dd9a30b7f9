"""Carries on with an exam that is already printed: a late student gets a copy of that very exam."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path

from msgspec import structs

from pignon.draws.drawable import check_figures
from pignon.exams.exam_file import ExerciseEntry, Order
from pignon.exams.late_draws import LateDrawer, model_from_variants, narrowed_to_variants
from pignon.exams.plans import shaped
from pignon.exams.recipes import Recipe, format_1_recipe, model_of, stored_recipe
from pignon.model.loading import Model, file_warnings, load_model
from pignon.model.reading.catalogue import catalogue_files, find_exercise
from pignon_grader.record import Exercise, Header, Record, Rules
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.questions import has_default_tolerance
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/exams")


@dataclass
class Continuation:
    drawn: int  # how many variants each exercise already had
    models: list[Model | None] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def drawer(self, record: Record, position: int) -> LateDrawer:
        return LateDrawer(self.models[position], record.exercises[position])

    def check_drawn(self, record: Record, with_figures: bool) -> list[str]:
        for exercise in record.exercises if with_figures else ():
            check_figures(exercise, exercise.variants[self.drawn :])
        return []


def continue_record(
    record: Record,
    order: Order | None,
    folder: Path,
    lang: str | None,
    seed: str | None,
    versions: int | None,
) -> Continuation:
    """Refuse anything but the same exam, and take its file's new header and rules.

    With no order, the exam is whatever the folder holds.
    """
    for what, is_same in (
        ("other_exercises", not order or len(order.file.exercises) == len(record.exercises)),
        ("other_language", (order.file.lang if order else lang) in (None, record.lang)),
        ("other_seed", seed in (None, record.seed)),
        ("other_versions", versions in (None, record.versions)),
    ):
        if not is_same:
            raise _refusal(what, folder)
    continuation = Continuation(len(record.exercises[0].variants))
    for position, kept in enumerate(record.exercises):
        recipe = stored_recipe(record, position)
        if order is None:
            model = model_of(recipe, kept) if recipe else model_from_variants(kept)
        else:
            own = _own_model(record, position, order, folder)
            continuation.warnings += file_warnings(own, kept.variants[0]) if own else []
            model, is_edited = _ordered(record, position, recipe, own, order)
            if is_edited:
                continuation.warnings.append(say("edits_ignored", id=kept.id))
        continuation.models.append(model)
    if order and order.path:
        record.header, record.rules = order.file.header, order.file.rules
    return continuation


def _refusal(what: str, folder: Path) -> InputError:
    return say.error("folder_taken", file=folder / RECORD_NAME, what=say(what))


def _own_model(record: Record, position: int, order: Order, folder: Path) -> Model | None:
    """Refuses another exercise than the printed one. Of the catalogue's, no file is read."""
    kept, entry = record.exercises[position], order.file.entries()[position]
    if entry.id in catalogue_files():
        known = stored_recipe(record, position) or format_1_recipe(kept)
        if kept.topic == "own" or not known or not _asks_the_same(entry, known, kept):
            raise _refusal("other_exercises", folder)
        return None
    with InputError.located(file=order.path or ""):
        whole = load_model(find_exercise(entry.id, order.folder), record.lang)
        own = shaped(whole, entry, record.lang, f"exercises[{position}]")[0]
    if not _is_same_exercise(own.exercise, kept):
        raise _refusal("other_exercises", folder)
    return own


def _ordered(
    record: Record, position: int, recipe: Recipe | None, own: Model | None, order: Order
) -> tuple[Model | None, bool]:
    """How to draw this exercise, and whether the order sets it otherwise than it was printed."""
    kept, entry = record.exercises[position], order.file.entries()[position]
    if recipe:
        is_edited = structs.replace(entry, id=recipe.entry.id) != recipe.entry
        if own:
            is_edited = _wording(own.exercise) != _wording(kept) or not _fits(own, kept)
        return model_of(recipe, kept), is_edited
    asked = own or _set_again(kept, entry, record)
    if not asked or not _fits(asked, kept):
        return model_from_variants(kept), True
    model = replace(asked, exercise=structs.replace(kept, variants=[]))
    is_edited = _wording(asked.exercise) != _wording(kept)
    # A header comes from an exam file, whose pins a bare list of exercises does not tell.
    lacks_pins = not order.path and (record.header, record.rules) != (Header(), Rules())
    return narrowed_to_variants(model, kept) if lacks_pins else model, is_edited


def _asks_the_same(entry: ExerciseEntry, recipe: Recipe, kept: Exercise) -> bool:
    printed = {question.symbol for question in kept.questions}.intersection(recipe.questions)
    return (
        entry.id == kept.id
        and set(entry.questions or recipe.questions) == printed
        and (entry.literal or False) == (recipe.entry.literal or False)
    )


def _is_same_exercise(ours: Exercise, kept: Exercise) -> bool:
    """By what it asks and the keys that it gives: releases write the same steps differently."""

    def outline(exercise: Exercise) -> object:
        return (
            exercise.id,
            [(given.symbol, given.unit) for given in exercise.givens],
            [(question.symbol, question.kind, question.unit) for question in exercise.questions],
            [len(item.options) for item in exercise.items],
        )

    if outline(ours) != outline(kept):
        return False
    calculator = Calculator(ours)
    numbers = [question.symbol for question in kept.questions if question.kind == "number"]
    try:
        return all(
            math.isclose(
                work[symbol] / calculator.factors[symbol], variant.values[symbol], abs_tol=1e-12
            )
            for variant in kept.variants[:30]
            for work in [calculator.start(variant.values)]
            for symbol in numbers
        )
    except ArithmeticError:
        return False


def _wording(exercise: Exercise) -> object:
    """What a teacher edits. A tolerance left to the model is not among it, as its default moves."""
    return (
        exercise.title,
        exercise.text,
        [(question.prompt, question.points) for question in exercise.questions],
        [None if has_default_tolerance(q) else q.tolerance for q in exercise.questions],
        [(item.prompt, item.options, item.right) for item in exercise.items],
    )


def _fits(model: Model, kept: Exercise) -> bool:
    drawn = (variant.values | variant.texts for variant in kept.variants)
    return all(
        rule.allows(values[symbol])
        for values in drawn
        for symbol, rule in model.rules.items()
        if values.get(symbol, "") != ""
    )


def _set_again(kept: Exercise, entry: ExerciseEntry, record: Record) -> Model | None:
    """A catalogue exercise of format 1 with the entry's pins, if they suit it."""
    recipe = format_1_recipe(kept)
    assert recipe is not None
    try:
        return shaped(model_of(recipe, kept), entry, record.lang, "")[0]
    except InputError:
        return None
