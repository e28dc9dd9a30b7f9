"""Draws an exercise many times, and counts what happens."""

import time
from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from random import Random

from pignon.draws.drawable import undrawable_figures
from pignon.draws.values import Impossible, NoSuitablePart
from pignon.draws.variants import Candidate, VariantDrawer, identity
from pignon.model.loading import Model
from pignon_grader.record import Variant

MAX_ATTEMPTS_PER_DRAW = 200
MAX_TRIAL_SECONDS = 60.0  # of processor time, so that a busy machine finds the same
LEAST_ATTEMPTS = 50
FIGURES_DRAWN = 20
VARIANTS_KEPT = 200


@dataclass
class Trial:
    attempts: int = 0
    sound: int = 0  # draws that meet the constraints and have an answer
    fair: int = 0  # sound draws that `make` would take
    broken: Counter[str] = field(default_factory=Counter)  # by constraint
    impossible: Counter[str] = field(default_factory=Counter)  # by reason
    lacking_a_part: set[str] = field(default_factory=set)  # the reasons that are just that
    rounding: Counter[str] = field(default_factory=Counter)  # by question
    hidden: Counter[tuple[str, str]] = field(default_factory=Counter)  # by question and mistake
    identities: Counter[Hashable] = field(default_factory=Counter)  # of fair draws
    values: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    outcomes: dict[str, Counter[int]] = field(default_factory=lambda: defaultdict(Counter))
    variants: list[Variant] = field(default_factory=list)  # the first fair ones
    undrawable: dict[str, str] = field(default_factory=dict)  # figure -> cause

    def distinct_variants(self) -> int | None:
        """Estimate their number from how often two draws were alike; None if none were."""
        alike = sum(count * (count - 1) for count in self.identities.values())
        return max(len(self.identities), self.fair * (self.fair - 1) // alike) if alike else None


def run_trial(model: Model, draws: int, seconds: float = MAX_TRIAL_SECONDS) -> Trial:
    trial, drawer, random = Trial(), VariantDrawer(model), Random("check")
    deadline = time.thread_time() + seconds
    while (
        trial.sound < draws
        and trial.attempts < MAX_ATTEMPTS_PER_DRAW * draws
        and (trial.attempts < LEAST_ATTEMPTS or time.thread_time() < deadline)
    ):
        trial.attempts += 1
        try:
            draw = drawer.values.draw(random)
            trial.broken.update(draw.broken)
            if not draw.broken:
                _count(trial, model, drawer.complete(draw, random))
        except Impossible as reason:
            trial.impossible[reason.args[0]] += 1
            if isinstance(reason, NoSuitablePart):
                trial.lacking_a_part.add(reason.args[0])
    return trial


def _count(trial: Trial, model: Model, candidate: Candidate) -> None:
    variant, flaws = candidate
    trial.sound += 1
    trial.rounding.update({*flaws.thresholds, *flaws.margins})
    trial.hidden.update({(symbol, mistake.id) for symbol, mistake in flaws.hidden})
    if flaws.is_unfair:
        return
    trial.fair += 1
    if trial.fair <= VARIANTS_KEPT:
        trial.variants.append(variant)
    trial.identities[identity(model, variant.values, variant.choices)] += 1
    for symbol, value in variant.values.items():
        trial.values[symbol].append(value)
    for symbol, choice in variant.choices.items():
        trial.outcomes[symbol][choice.order[choice.right]] += 1
    if trial.fair <= FIGURES_DRAWN:
        for name, error in undrawable_figures(model.exercise, variant).items():
            trial.undrawable[name] = error.message
