"""Draws until a variant is sound, fair and new."""

import time
from collections import Counter
from collections.abc import Hashable, Iterable
from random import Random
from typing import NamedTuple

from pignon.draws.choices import draw_choices
from pignon.draws.fairness import Flaws, Screen
from pignon.draws.values import Draw, Impossible, ValueDrawer
from pignon.model.loading import Model
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import symbols_in
from pignon_grader.record import Variant
from pignon_grader.wording.messages import Topic

say = Topic("errors/variants")

MAX_DRAW_ATTEMPTS = 10_000  # for one variant
MAX_DRAW_SECONDS = 30.0
# How many sound draws are tried before the best of them is taken, by what is wrong with it.
PATIENCE_UNFAIR = 300
PATIENCE_SLIGHT = 25


class Candidate(NamedTuple):
    variant: Variant
    broken: list[str]
    flaws: Flaws


def identity(model: Model, variant: Variant) -> Hashable:
    """What two copies should not share."""
    givens = tuple(variant.values[given.symbol] for given in model.exercise.givens)
    return givens, frozenset(choice.item for choice in variant.choices.values())


class VariantDrawer:
    """`lenient` takes the nearest draw, with a warning, where none meets the constraints."""

    def __init__(self, model: Model, earlier: Iterable[Variant] = (), *, lenient: bool = False):
        self.model = model
        self.lenient = lenient
        self.values = ValueDrawer(model)
        self.screen = Screen(model.exercise)
        self.uses = Counter(identity(model, variant) for variant in earlier)
        self.waived = self._settled_constraints()
        self.warnings: dict[str, None] = {}  # an ordered set
        self.is_exhausted = False

    def _settled_constraints(self) -> set[str]:
        """Those that no draw can change, since all their givens are pinned."""
        calculator, rules = self.values.calculator, self.model.rules

        def is_settled(condition: str) -> bool:
            formulas = [
                condition,
                *map(calculator.formulas.get, calculator.steps_behind(condition)),
            ]
            symbols = (s for formula in formulas for s in symbols_in(parse(formula or "0")))
            return all(len(rules[symbol].values) == 1 for symbol in symbols if symbol in rules)

        return set(filter(is_settled, self.model.constraints))

    def draw(self, random: Random) -> Variant:
        best: tuple[tuple[object, ...], Candidate] | None = None
        unmet: Counter[str] = Counter()  # by constraint
        failures: Counter[str] = Counter()  # by reason
        deadline, sound = time.monotonic() + MAX_DRAW_SECONDS, 0
        for _ in range(MAX_DRAW_ATTEMPTS):
            if time.monotonic() > deadline:
                raise say.error("too_slow", file=self.model.path, seconds=f"{MAX_DRAW_SECONDS:g}")
            try:
                draw = self.values.draw(random)
                broken = [condition for condition in draw.broken if condition not in self.waived]
                unmet.update(broken)
                if broken and (not self.lenient or (best and len(broken) >= len(best[1].broken))):
                    continue
                candidate = self.complete(draw, random)
            except Impossible as reason:
                failures[reason.args[0]] += 1
                continue
            uses = self.uses[identity(self.model, candidate.variant)]
            rank = (len(broken), candidate.flaws.grave, uses, candidate.flaws.slight)
            if best is None or rank < best[0]:
                best = rank, candidate
            sound += not broken
            if sound >= self._patience(best[1]):
                break
        if best is None and (soft := [c for c in self.model.preferred if c not in self.waived]):
            self.waived.add(max(soft, key=unmet.__getitem__))  # a preference gives way to pins
            return self.draw(random)
        if best is None:
            failures.update({say("unmet", condition=one): count for one, count in unmet.items()})
            cause, file = failures.most_common(1)[0][0], self.model.path
            raise say.error(
                "no_sound_draw", file=file, place="givens", count=MAX_DRAW_ATTEMPTS, reason=cause
            )
        return self._accept(best[1])

    def _patience(self, best: Candidate) -> int:
        if self.uses[identity(self.model, best.variant)] and not self.is_exhausted:
            return PATIENCE_UNFAIR + 10 * len(self.uses)
        if best.flaws.is_unfair:
            return PATIENCE_UNFAIR
        return PATIENCE_SLIGHT if any(best.flaws.slight) or self.is_exhausted else 1

    def complete(self, draw: Draw, random: Random) -> Candidate:
        """Work out a draw's keys and choices, and judge it. Raises Impossible."""
        exercise = self.model.exercise
        values = {given.symbol: draw.values[given.symbol] for given in exercise.givens}
        values |= self.values.keys(draw)
        choices = draw_choices(self.model, draw.calculation, random)
        conditions = [
            (symbol, condition)
            for symbol, choice in choices.items()
            for condition in exercise.items[choice.item].conditions
            or [exercise.items[choice.item].right]
        ]
        flaws, margins, ranges = self.screen.judge(values, conditions)
        variant = Variant(
            values=values, texts=draw.texts, choices=choices, margins=margins, ranges=ranges
        )
        return Candidate(variant, draw.broken, flaws)

    def _accept(self, candidate: Candidate) -> Variant:
        variant, flaws = candidate.variant, candidate.flaws
        notes = [say("broken", condition=condition) for condition in candidate.broken]
        notes += [say("threshold", symbol=symbol) for symbol in flaws.thresholds]
        notes += [
            say("hidden", mistake=mistake.id, symbol=symbol)
            for symbol, mistake in flaws.hidden
            if not mistake.of_units
        ]
        if self.uses[identity(self.model, variant)]:
            self.is_exhausted = True
            notes.append(say("exhausted"))
        self.uses[identity(self.model, variant)] += 1
        name = self.model.exercise.id
        self.warnings |= dict.fromkeys(say("about", exercise=name, note=note) for note in notes)
        return variant
