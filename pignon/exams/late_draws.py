"""Draws more variants for a printed exercise, within ranges that its record may not tell."""

from collections import Counter
from dataclasses import replace
from random import Random

from pignon.draws.variants import VariantDrawer
from pignon.exams.recipes import format_1_recipe, model_of
from pignon.model.loading import Model
from pignon_grader.record import Exercise, Variant
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/exams")

_MOST_PINNED_VALUES = 8


class LateDrawer:
    """Where no new values are known to be sound, the late student shares those of another copy."""

    def __init__(self, model: Model | None, exercise: Exercise) -> None:
        self._drawer = model and VariantDrawer(model, exercise.variants)
        self._exercise = exercise
        self._first = list(exercise.variants)
        self.warnings: dict[str, None] = {}

    def draw(self, random: Random) -> Variant:
        if self._drawer:
            try:
                variant = self._drawer.draw(random)
            except InputError:
                self._drawer = None
            else:
                self.warnings |= self._drawer.warnings
                return variant
        self.warnings[say("shared_values", id=self._exercise.id)] = None
        return self._first[len(self._exercise.variants) % len(self._first)]


def model_from_variants(kept: Exercise) -> Model | None:
    """For a record of format 1. Nothing tells what makes a teacher's own exercise sound."""
    recipe = format_1_recipe(kept)
    return narrowed_to_variants(model_of(recipe, kept), kept) if recipe else None


def narrowed_to_variants(model: Model, kept: Exercise) -> Model:
    """Whatever the exam pinned, the values that its copies already have are within its pins."""
    rules, constraints = dict(model.rules), list(model.constraints)
    for symbol, rule in model.rules.items():
        if rule.is_text:
            names = dict.fromkeys(variant.texts.get(symbol, "") for variant in kept.variants)
            rules[symbol] = rule if "" in names else replace(rule, names=tuple(names))
        elif symbol in kept.variants[0].values:
            seen = Counter(variant.values[symbol] for variant in kept.variants)
            if not rule.formula or len(seen) == 1:
                rules[symbol] = rule.limited_to(tuple(seen))
                continue
            # It follows from other givens, and still has to. Values that repeat may be pinned.
            rules[symbol] = replace(rule, bounds=(min(seen), max(seen)))
            if 2 * len(seen) <= seen.total():
                values = (value * model.factors[symbol] for value in seen)
                tests = (f"abs({symbol} - ({v:.15g})) <= {abs(v) * 1e-9:.3g}" for v in values)
                constraints += [" or ".join(tests)] * (len(seen) <= _MOST_PINNED_VALUES)
    return replace(model, rules=rules, constraints=constraints)
