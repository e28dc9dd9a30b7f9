"""Draws until a variant is sound, fair and new."""

import time
from collections import Counter
from collections.abc import Hashable, Iterable
from random import Random
from typing import NamedTuple

from pignon.draws.fairness import Flaws, Screen
from pignon.draws.values import Draw, Impossible, ValueDrawer
from pignon.model.loading import Model
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import symbols_in
from pignon_grader.record import Choice, Variant
from pignon_grader.wording.errors import InputError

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
        failures: Counter[str] = Counter()
        deadline, sound = time.monotonic() + MAX_DRAW_SECONDS, 0
        for _ in range(MAX_DRAW_ATTEMPTS):
            if time.monotonic() > deadline:
                cause = f"drawing one copy takes over the limit of {MAX_DRAW_SECONDS:g} s"
                raise InputError(cause, "Run `pignon check` on it.", file=self.model.path)
            try:
                draw = self.values.draw(random)
                broken = [condition for condition in draw.broken if condition not in self.waived]
                failures.update(f"'{condition}' is not met" for condition in broken)
                if broken and (not self.lenient or (best and len(broken) >= len(best[1].broken))):
                    continue
                candidate = self.complete(draw, random)
            except Impossible as reason:
                failures[str(reason)] += 1
                continue
            weight, uses = (
                candidate.flaws.weight,
                self.uses[identity(self.model, candidate.variant)],
            )
            rank = (len(broken), weight[:2], uses, weight[2:])
            if best is None or rank < best[0]:
                best = rank, candidate
            sound += not broken
            if sound >= self._patience(best[1]):
                break
        if best is None:
            cause = f"no draw in {MAX_DRAW_ATTEMPTS} is sound: {failures.most_common(1)[0][0]}"
            mend = "Change the pinned values, widen the ranges or loosen the constraints."
            raise InputError(cause, mend, file=self.model.path, place="givens")
        return self._accept(best[1])

    def _patience(self, best: Candidate) -> int:
        if self.uses[identity(self.model, best.variant)] and not self.is_exhausted:
            return PATIENCE_UNFAIR + 10 * len(self.uses)
        if any(best.flaws.weight[:2]):
            return PATIENCE_UNFAIR
        return PATIENCE_SLIGHT if any(best.flaws.weight) or self.is_exhausted else 1

    def complete(self, draw: Draw, random: Random) -> Candidate:
        """Work out a draw's keys and choices, and judge it. Raises Impossible."""
        exercise = self.model.exercise
        values = {given.symbol: draw.values[given.symbol] for given in exercise.givens}
        values |= self.values.keys(draw)
        choices = self._choices(draw, random)
        conditions = {symbol: exercise.items[c.item].right for symbol, c in choices.items()}
        flaws = self.screen.flaws(values, conditions)
        variant = Variant(values=values, texts=draw.texts, choices=choices, margins=flaws.margins)
        return Candidate(variant, draw.broken, flaws)

    def _choices(self, draw: Draw, random: Random) -> dict[str, Choice]:
        choices: dict[str, Choice] = {}
        for symbol, source in self.model.choices.items():
            taken = {choice.item for choice in choices.values()}
            index = random.choice([index for index in source.items if index not in taken])
            item = self.model.exercise.items[index]
            try:
                right = round(evaluate(item.right, draw.calculation))
            except Undefined as error:
                raise Impossible(f"the condition of {symbol} has no value") from error
            wrong = [option for option in range(len(item.options)) if option != right]
            order = [right, *random.sample(wrong, min(len(wrong), source.option_count - 1))]
            random.shuffle(order)
            choices[symbol] = Choice(item=index, order=order, right=order.index(right))
        return choices

    def _accept(self, candidate: Candidate) -> Variant:
        variant, flaws = candidate.variant, candidate.flaws
        notes = [f"these values do not meet '{condition}'" for condition in candidate.broken]
        notes += [f"rounding to three figures can change {name}" for name in flaws.thresholds]
        notes += [
            f"the mistake '{mistake.id}' falls inside the tolerance of {symbol}"
            for symbol, mistake in flaws.hidden
            if not mistake.of_units
        ]
        if self.uses[identity(self.model, variant)]:
            self.is_exhausted = True
            notes.append("too few different sets of values exist, so some copies share theirs")
        self.uses[identity(self.model, variant)] += 1
        self.warnings |= dict.fromkeys(f"{self.model.exercise.id}: {note}" for note in notes)
        return variant
