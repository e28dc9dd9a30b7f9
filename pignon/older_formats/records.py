"""Gives a late student a copy of an exam whose record, of format 1, holds no recipe.

Those of the catalogue as it then was are in `exercises/format-1-recipes.json`, which is never
edited. They lack the exam's pins, which come from its file or else from the values of its copies.
"""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cache

import msgspec

from pignon.exams.exam_file import ExerciseEntry
from pignon.exams.plans import Recipe, allows_values, is_reworded, model_of, set_by_entry
from pignon.model.loading import Model
from pignon_grader.record import Exercise, Header, Record, Rules
from pignon_grader.resources import data_folder
from pignon_grader.wording.messages import InputError

_MOST_PINNED_VALUES = 8


class LostRecipe:
    """Stands for `StoredRecipe`. Nothing tells what makes a teacher's own exercise sound."""

    def __init__(self, record: Record, position: int) -> None:
        self.record = record
        self.kept = record.exercises[position]
        self.recipe = None if self.kept.topic == "own" else _catalogue_recipes().get(self.kept.id)

    def model(self) -> Model | None:
        if not self.recipe:
            return None
        return _narrowed_to_variants(model_of(self.recipe, self.kept), self.kept)

    def as_ordered(
        self, entry: ExerciseEntry, own: Model | None, *, has_exam_file: bool
    ) -> tuple[Model | None, bool]:
        record, kept, asked = self.record, self.kept, own
        if not own and self.recipe:
            with suppress(InputError):  # the entry's pins may not suit the catalogue as it was
                asked = set_by_entry(model_of(self.recipe, kept), entry, record.lang, "")[0]
        if not asked or not allows_values(asked, kept):
            return self.model(), True
        model = replace(asked, exercise=msgspec.structs.replace(kept, variants=[]))
        # A header comes from an exam file, whose pins a bare list of exercises does not tell.
        if not has_exam_file and (record.header, record.rules) != (Header(), Rules()):
            model = _narrowed_to_variants(model, kept)
        return model, is_reworded(asked, kept)


@cache
def _catalogue_recipes() -> dict[str, Recipe]:
    path = data_folder("exercises") / "format-1-recipes.json"
    return msgspec.json.decode(path.read_bytes(), type=dict[str, Recipe])


def _narrowed_to_variants(model: Model, kept: Exercise) -> Model:
    """Return the model with only the values that the copies have, which were within any pins."""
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
            if len(seen) <= min(seen.total() // 2, _MOST_PINNED_VALUES):
                values = (value * model.factors[symbol] for value in seen)
                tests = (f"abs({symbol} - ({v:.15g})) <= {abs(v) * 1e-9:.3g}" for v in values)
                constraints.append(" or ".join(tests))
    return replace(model, rules=rules, constraints=constraints)
