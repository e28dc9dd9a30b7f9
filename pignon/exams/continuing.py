"""Carries on with an exam that is already printed: a late student gets a copy of that very exam.

>>> model = load_model(catalogue_files()["gear-train"], "fr")
>>> first = VariantDrawer(model).draw(Random(0))
>>> printed = msgspec.structs.replace(model.exercise, variants=[first])
>>> [LateDrawer(kept, printed).draw(Random(0)) == first for kept in (model, None)]  # None: lost
[False, True]
"""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

import msgspec

from pignon.draws.drawable import check_figures
from pignon.draws.variants import Impossible, VariantDrawer
from pignon.exams.corrected_keys import stored_corrections
from pignon.exams.correcting import Reworker
from pignon.exams.exam_file import ExerciseEntry, Order, print_settings
from pignon.exams.plans import Recipe, allows_values, is_reworded, model_of, set_by_entry
from pignon.model.loading import Model, file_warnings, load_model
from pignon.model.reading.catalogue import catalogue_files, find_exercise
from pignon.older_formats.records import LostRecipe
from pignon_grader.grading.rekeyed import Correction
from pignon_grader.record import Exercise, Record, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import kind_of
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.wording.messages import InputError, Topic, joined

say = Topic("errors/exams")
_files = Topic("errors/files")
_rekeying = Topic("rekeying")

_MOST_REDRAWS = 50


class StoredRecipe:
    """How to draw more of one exercise of a record."""

    def __init__(self, record: Record, position: int) -> None:
        self.kept = record.exercises[position]
        try:
            self.recipe = msgspec.convert(record.recipes[position], Recipe)
        except (msgspec.ValidationError, IndexError) as error:
            raise _files.error("damaged_record", file=RECORD_NAME, detail=str(error)) from error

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


class LateDrawer:
    """Draws more variants. Where none is known to be sound, it lends those of another copy."""

    def __init__(
        self, model: Model | None, exercise: Exercise, correction: Correction | None = None
    ) -> None:
        self._reworker = correction and Reworker(correction)
        self._drawer = model and VariantDrawer(model, exercise.variants)
        self._exercise = exercise
        self._first = list(exercise.variants)
        self.warnings: dict[str, None] = {}

    def draw(self, random: Random) -> Variant:
        if self._drawer:
            with suppress(InputError):
                for _ in range(_MOST_REDRAWS):
                    if self._suits_correction(variant := self._drawer.draw(random)):
                        self.warnings |= self._drawer.warnings
                        return variant
            self._drawer = None
        self.warnings[say("shared_values", id=self._exercise.id)] = None
        return self._first[len(self._exercise.variants) % len(self._first)]

    def _suits_correction(self, variant: Variant) -> bool:
        """Values are drawn as the class's were, and must have an answer under a corrected key."""
        try:
            return not self._reworker or not self._reworker.rework(variant).flaws.thresholds
        except Impossible:
            return False


@dataclass
class Continuation:
    """Stands for the plan of an exam that is already printed."""

    drawn: int  # how many variants each exercise already had
    corrections: dict[int, Correction]  # by position
    models: list[Model | None] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def drawer(self, record: Record, position: int) -> LateDrawer:
        exercise = record.exercises[position]
        return LateDrawer(self.models[position], exercise, self.corrections.get(position))

    def check_drawn(self, record: Record, with_figures: bool) -> list[str]:
        if with_figures:
            for exercise in record.exercises:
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
    """Refuse anything but the same exam, and take its file's new header, rules and print settings.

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
    continuation = Continuation(
        len(record.exercises[0].variants), stored_corrections(record, folder)
    )
    kept_as = StoredRecipe if record.recipes else LostRecipe
    for position, kept in enumerate(record.exercises):
        printed = kept_as(record, position)
        if order is None:
            continuation.models.append(printed.model())
            continue
        entry = order.file.entries()[position]
        own = None
        if entry.id in catalogue_files():  # whose file is not read, as it may have changed
            is_same = _asks_the_same(entry, printed.recipe, kept)
        else:
            with InputError.located(file=order.path or ""):
                whole = load_model(find_exercise(entry.id, order.folder), record.lang)
                own, _ = set_by_entry(whole, entry, record.lang, f"exercises[{position}]")
            correction = continuation.corrections.get(position)
            if correction and _is_same_exercise(own.exercise, correction.exercise):
                continuation.models.append(printed.model())
                continue
            is_same = _is_same_exercise(own.exercise, kept)
            if not is_same and _outline(own.exercise) == _outline(kept):
                file = find_exercise(entry.id, order.folder)
                error = _refusal("other_exercises", folder)
                hint = _rekeying("key_changed", folder=str(folder), path=str(file))
                error.mend = joined([hint, error.mend])
                raise error
        if not is_same:
            raise _refusal("other_exercises", folder)
        if own:
            continuation.warnings += file_warnings(own, kept.variants[0])
        model, is_edited = printed.as_ordered(entry, own, has_exam_file=bool(order.path))
        continuation.models.append(model)
        if is_edited:
            continuation.warnings.append(say("edits_ignored", id=kept.id))
    if order and order.path:
        record.header, record.rules = order.file.header, order.file.rules
        for key, is_set in print_settings(order.file).items():
            if is_set:  # only a flag turns one off: a late copy is like those handed out
                setattr(record, key, True)
    return continuation


def _refusal(what: str, folder: Path) -> InputError:
    return say.error("folder_taken", file=folder / RECORD_NAME, what=say(what))


def _asks_the_same(entry: ExerciseEntry, recipe: Recipe | None, kept: Exercise) -> bool:
    if kept.topic == "own" or not recipe:
        return False
    printed = {question.symbol for question in kept.questions}.intersection(recipe.questions)
    return (
        entry.id == kept.id
        and set(entry.questions or recipe.questions) == printed
        and (entry.literal or False) == (recipe.entry.literal or False)
    )


def _outline(exercise: Exercise) -> object:
    givens = [(given.symbol, given.unit) for given in exercise.givens]
    questions = [(one.symbol, kind_of(one).name, one.unit) for one in exercise.questions]
    return exercise.id, givens, questions, [len(item.options) for item in exercise.items]


def _is_same_exercise(ours: Exercise, kept: Exercise) -> bool:
    """Compare what they ask and their keys, since releases write the same steps differently."""
    if _outline(ours) != _outline(kept):
        return False
    calculator = Calculator(ours)
    numbers = [q.symbol for q in kept.questions if kind_of(q).answered_by == "number"]
    for variant in kept.variants[:30]:
        work = calculator.graph.worked_out(calculator.start(variant.values))
        keys = ((work[s] / calculator.factors[s], variant.values[s]) for s in numbers)
        if not all(math.isclose(*pair, abs_tol=1e-12) for pair in keys):
            return False
    return True
