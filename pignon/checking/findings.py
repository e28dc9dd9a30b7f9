"""Draws an exercise many times, and tells its author what happened: a summary, and findings.

>>> trial = Trial(attempts=200, sound=4, fair=4, broken=Counter({"d < 20[mm]": 196}))
>>> [(finding.level, finding.place) for finding in in_the_draws(trial)]
[('warning', 'constraints')]
"""

import math
import re
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Literal, NamedTuple

from pignon.draws.drawable import undrawable_figures
from pignon.draws.fairness import Flaws
from pignon.draws.variants import Impossible, NoSuitablePart, VariantDrawer, identity
from pignon.model.loading import Model, placed_notes, placed_warnings
from pignon.model.solving.curve_readings import printed_columns, read_off_curve
from pignon.model.solving.dimensions import as_printed
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in, symbols_in
from pignon_grader.quantities.numbers import format_number, round_figures
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Variant
from pignon_grader.record.kinds import kind_of
from pignon_grader.wording.messages import Message, Topic, joined

MAX_ATTEMPTS_PER_DRAW = 200
MAX_TRIAL_SECONDS = 60.0  # of processor time, so that a busy machine finds the same
LEAST_ATTEMPTS = 50
FIGURES_DRAWN = 20
VARIANTS_KEPT = 200
SELDOM = 0.05
FEW_VARIANTS = 100
LOPSIDED = 0.85


Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")

say = Topic("errors/findings")


class Finding(NamedTuple):
    """One thing that `check` tells an author."""

    level: Severity
    place: str  # a key of the file, such as laws[2] or givens.D; may be empty
    text: Message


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
                _tally(trial, model, *drawer.complete(draw, random))
        except Impossible as reason:
            trial.impossible[reason.args[0]] += 1
            if isinstance(reason, NoSuitablePart):
                trial.lacking_a_part.add(reason.args[0])
    return trial


def _tally(trial: Trial, model: Model, variant: Variant, flaws: Flaws) -> None:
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


def summary(model: Model, trial: Trial) -> Iterator[Message]:
    """Yield how many variants exist, and the range of each answer."""
    yield say("draws", sound=trial.sound, attempts=trial.attempts, fair=trial.fair)
    if not trial.fair:
        return
    if count := trial.distinct_variants():
        yield say("variants_about", count=_count(round_figures(count, 2)))
    else:
        yield say("variants_over", count=_count(round_figures(max(trial.fair**2 / 6, 1), 1)))
    for question in model.exercise.questions:
        about = {"label": question.label, "symbol": question.symbol}
        is_number = kind_of(question).answered_by == "number"
        if is_number and (values := trial.values.get(question.symbol)):
            name, low, high = question.unit.removeprefix("Δ"), min(values), max(values)
            unit = Message(f" {name}", f" {unit_named(name).fr}") if name != "1" else ""
            yield say("range", **about, low=as_printed(low), high=as_printed(high), unit=unit)
        elif _depends_on_values(model, question.symbol):
            options = model.exercise.items[model.choices[question.symbol].items[0]].options
            outcomes = trial.outcomes[question.symbol]
            shares = [f"{text} {outcomes[n] / trial.fair:.0%}" for n, text in enumerate(options)]
            yield say("outcomes", **about, shares=shares)


def _count(value: float) -> Message:
    return Message(f"{value:,.0f}", format_number(value, "fr"))


def _share(share: float) -> Message:
    return Message(f"{share:.1%}", f"{share * 100:.1f}\N{NO-BREAK SPACE}%".replace(".", ","))


def _depends_on_values(model: Model, symbol: str) -> bool:
    source = model.choices.get(symbol)
    return bool(source and names_in(parse(model.exercise.items[source.items[0]].right)))


def new_warning(model: Model | None) -> Severity:
    """Return the level of a warning that came with format 3: older files still pass `--strict`."""
    return "note" if model and model.format < 3 else "warning"


def in_the_file(model: Model, trial: Trial) -> Iterator[Finding]:
    exercise = model.exercise
    variant = trial.variants[0] if trial.variants else None
    for place, text in placed_warnings(model, variant):
        yield Finding(new_warning(model) if text in model.losses else "warning", place, text)
    for place, text in (*placed_notes(model, variant), *model.remarks.items()):
        yield Finding("note", place, text)
    for place, kept in model.readings.items():
        if not kept.is_plain:
            text = Topic("errors/proof")("kept", law=kept.law, reading=kept.description)
            yield Finding("note", place, text)
    for symbol in model.unused:
        section = "givens" if symbol in model.rules else "steps"
        yield Finding("warning", f"{section}.{symbol}", say("unused", symbol=symbol))
    for symbol in model.positive_roots:
        yield Finding("note", "laws", say("positive_root", symbol=symbol))
    on_the_sheet = printed_columns(exercise) | read_off_curve(exercise)
    needed = {name for step in exercise.steps for name in names_in(parse(step.formula))}
    for name in sorted(name for name in needed - on_the_sheet if "." in name):
        yield Finding("warning", "print", say("unprinted", name=name, table=name.split(".")[0]))


def in_the_draws(trial: Trial) -> Iterator[Finding]:
    for constraint, count in trial.broken.items():
        if (met := 1 - count / trial.attempts) < SELDOM:
            text = say("seldom_met", constraint=constraint, share=_share(met))
            yield Finding("warning" if met else "error", "constraints", text)
    for reason, count in trial.impossible.items():
        share = count / (count + trial.sound)
        if reason in trial.lacking_a_part and trial.sound:
            text = say("no_part_suits", share=_share(share))
            yield Finding("warning" if share > 0.5 else "note", "questions", text)
            continue
        text = say("impossible", reason=reason, count=count)
        yield Finding("warning" if trial.sound else "error", "laws", text)
    if trial.sound < SELDOM / 5 * trial.attempts:
        if trial.broken:
            yield Finding("warning" if trial.sound else "error", "constraints", say("hardly_any"))
    elif not trial.fair:
        yield Finding("error", "givens", say("none_fair"))
    if (trial.distinct_variants() or FEW_VARIANTS) < FEW_VARIANTS:
        yield Finding("warning", "givens", say("few_variants"))
    for name, cause in trial.undrawable.items():
        yield Finding("error", "figure", say("undrawable", name=name, cause=cause))


def in_the_answers(model: Model, trial: Trial) -> Iterator[Finding]:
    for symbol, count in trial.rounding.items():
        yield _by_frequency("rounding", count / trial.sound, symbol)
    for (symbol, mistake), count in trial.hidden.items():
        yield _by_frequency("hidden", count / trial.sound, symbol, mistake=mistake)
    for symbol, outcomes in trial.outcomes.items():
        if _depends_on_values(model, symbol) and max(outcomes.values()) > LOPSIDED * trial.fair:
            yield Finding("warning", f"questions.{symbol}", say("lopsided"))


def _by_frequency(key: str, share: float, symbol: str, **fields: str) -> Finding:
    text, place = say(key, share=_share(share), **fields), f"questions.{symbol}"
    if share > 1 - SELDOM:
        return Finding("warning", place, joined([text, say(f"{key}_mend")], ". "))
    return Finding("note", place, say("avoided", text=text))


# Draws that no real machine would have. A symbol is recognised by its unit and by the words that
# describe it. The limits are wide: they catch a slipped range, and leave design to the author.

RARE = 0.02  # of the draws
OVERSPEED = 1.5  # times a motor's rated speed
_soundness = Topic("errors/soundness")


class Described(NamedTuple):
    """What a symbol stands for: the kind of its unit, and a pattern in its description."""

    unit: str
    words: str


class Limit(NamedTuple):
    name: str
    quantity: Described
    least: float
    most: float
    machine: str = ""  # a pattern in the statement, if the limit is not for every machine


FRICTION = Described("1", r"(coefficient|facteur) d(e frottement|.adhérence)|friction coefficient")
STARTS = Described("1", r"nombre de filets|number of starts")
HALF_ANGLE = Described("rad", r"demi-angle|half-angle")
MOTOR_SPEED = Described(
    "tr/min", r"vitesse (de rotation )?(\S+ )?du moteur|motor(.s)? speed|speed (\S+ )?of the motor"
)
_KEY = r"clavet|\bkey"
LIMITS = (
    Limit("efficiency", Described("1", r"\brendement|\befficiency"), 0.02, 1),
    Limit("friction", FRICTION, 0.001, 1.2),
    Limit("teeth", Described("1", r"^(nombre de )?dents d|^(number of )?teeth on"), 6, 1000),
    Limit("safety_factor", Described("1", r"^coefficient de sécurité|^safety factor"), 1, 20),
    Limit(
        "key_pressure", Described("MPa", r"pression .*admissible|allowed .*pressure"), 0, 200, _KEY
    ),
    Limit("stress", Described("MPa", r"contrainte|limite d.élasticité|stress|yield"), -4000, 4000),
    Limit("motor_speed", MOTOR_SPEED, -30_000, 30_000),
)
_SELF_LOCKING = r"\bétau|\bcric\b|serre-joint|\bvice\b(?![- ]versa)"
_CLUTCH = r"embrayage|clutch"


class _Draws:
    def __init__(self, exercise: Exercise, variants: Sequence[Variant]) -> None:
        self.variants = variants
        self.statement = f"{exercise.title} {exercise.text}"
        self.givens = {given.symbol for given in exercise.givens}
        numbers = [q for q in exercise.questions if kind_of(q).answered_by == "number"]
        self.described = {g.symbol: (unit_named(g.unit), g.description) for g in exercise.givens}
        self.described |= {q.symbol: (unit_named(q.unit), q.prompt) for q in numbers}
        # What a question has the student judge may well be out of bounds.
        self.judged = {name for item in exercise.items for name in symbols_in(parse(item.right))}

    def of(self, quantity: Described) -> dict[str, list[float]]:
        """Return the values of each such symbol, in the quantity's unit."""
        wanted = unit_named(quantity.unit)
        return {
            symbol: [v.values[symbol] * unit.factor / wanted.factor for v in self.variants]
            for symbol, (unit, text) in self.described.items()
            if unit.kind == wanted.kind and re.search(quantity.words, text, re.I)
        }

    def is_about(self, machine: str) -> bool:
        return bool(re.search(machine, self.statement, re.I))

    def warning(self, key: str, symbol: str, **fields: object) -> Finding:
        section = "givens" if symbol in self.givens else "questions"
        return Finding("warning", f"{section}.{symbol}", _soundness(key, symbol=symbol, **fields))


def implausible_values(exercise: Exercise, variants: Sequence[Variant]) -> Iterator[Finding]:
    draws = _Draws(exercise, variants)
    yield from _out_of_limits(draws)
    yield from _pairs(draws, "overspeed", MOTOR_SPEED, MOTOR_SPEED, _overspeeds)
    if draws.is_about(_CLUTCH):
        yield from _pairs(draws, "wedging", HALF_ANGLE, FRICTION, lambda a, f: math.tan(a) <= f)
    if draws.is_about(_SELF_LOCKING):
        for symbol, starts in draws.of(STARTS).items():
            if symbol not in draws.judged and (share := _share_of_faults([z > 1 for z in starts])):
                yield draws.warning("reversible", symbol, share=share)


def _overspeeds(needed: float, rated: float) -> bool:
    return abs(needed) > OVERSPEED * abs(rated)


def _share_of_faults(faults: Sequence[bool]) -> int:
    """Return the share of faults in per cent, or 0 if they are rare."""
    return round(100 * sum(faults) / len(faults)) if sum(faults) > RARE * len(faults) else 0


def _out_of_limits(draws: _Draws) -> Iterator[Finding]:
    for name, quantity, least, most, machine in LIMITS:
        if not draws.is_about(machine):
            continue
        unit, usual = quantity.unit, _soundness(name)
        for symbol, values in draws.of(quantity).items():
            if share := _share_of_faults([not least <= value <= most for value in values]):
                worst = max(values, key=lambda value: max(least - value, value - most))
                text = joined([as_printed(worst), "" if unit == "1" else f" {unit}"], "")
                yield draws.warning("implausible", symbol, value=text, share=share, usual=usual)


def _pairs(
    draws: _Draws,
    fault: str,
    first: Described,
    second: Described,
    is_faulty: Callable[[float, float], bool],
) -> Iterator[Finding]:
    """Set each symbol of the first kind against each given of the second."""
    for symbol, values in draws.of(first).items():
        for other, others in draws.of(second).items():
            are_both_given = first == second and symbol in draws.givens  # then of two motors
            if are_both_given or other not in draws.givens or {symbol, other} & draws.judged:
                continue
            if share := _share_of_faults(list(map(is_faulty, values, others))):
                yield draws.warning(fault, symbol, other=other, share=share)
