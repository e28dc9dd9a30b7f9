"""Judges a machine once its data are chosen: refuses the impossible, and notes the unlikely.

An unlikely machine is still made, since its author may know better. Where only some of the
generator's own draws would be unlikely, those are avoided instead.
"""

import math
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from pignon.model.generating.chains.likely import SLOWEST_MOTOR
from pignon.model.generating.chains.machine import Machine, Stage, Turning
from pignon.model.generating.draft import Draft
from pignon.model.generating.laws import Term
from pignon.model.generating.texts import plain
from pignon.model.solving.dimensions import as_printed
from pignon_grader.quantities.numbers import round_figures
from pignon_grader.wording.messages import Message, Topic

say = Topic("errors/chains")

_MOST_BETWEEN_MODULES = 2.5  # the factor between those of a stepped planet's two meshes
_FASTEST_MOTOR = 8000 / 60  # tr/s
_LOSSY_KINDS = ("worm", "screw")


class Limit(NamedTuple):
    """What a quantity keeps to in a likely machine, in base units, and the note for each side."""

    symbol: str
    least: float
    most: float
    too_low: str
    too_high: str


def _limits(machine: Machine) -> Iterator[Limit]:
    if not machine.is_written("Ne"):
        yield Limit("Ne", 0, _FASTEST_MOTOR, "", "motor_too_fast")
    if machine.end:
        usual = machine.end.row.usual
        if not machine.is_written("v"):
            yield Limit("v", *usual.speeds, "load_too_slow", "load_too_fast")
        yield Limit("a", 0, usual.most_acceleration, "", "start_too_hard")


def _values(draft: Draft, symbol: str) -> list[float]:
    """Return its trial values, if the sheet gives it or fixes it, asked or not."""
    is_fixed = symbol in draft.used or (draft.system.has(symbol) and draft.formula(Term.of(symbol)))
    return [trial[symbol] for trial in draft.trials_with(symbol)] if is_fixed else []


def is_drawn(machine: Machine, draft: Draft, symbol: str) -> bool:
    """Tell whether it rests on a value that the author left free."""
    data = draft.graph.names_behind([symbol]) - draft.plan.keys()
    return any(machine.has(datum) and not machine.is_written(datum) for datum in data)


def is_geared(machine: Machine, draft: Draft) -> bool:
    """Tell whether the motor's speed is left free, and is that of a geared motor's output."""
    speeds = [] if machine.own.format < 3 or machine.is_written("Ne") else _values(draft, "Ne")
    return bool(speeds) and median(speeds) < SLOWEST_MOTOR


def preferences(machine: Machine, draft: Draft) -> Iterator[str]:
    """Yield the conditions that keep the generator's own draws within the limits."""
    for symbol, least, most, _, _ in _limits(machine):
        if symbol in draft.used and is_drawn(machine, draft, symbol):
            values, quantity = _values(draft, symbol), machine.quantities[symbol]
            if values and least <= median(values) <= most:
                low, high = (f"{b / quantity.factor:.6g}[{quantity.unit}]" for b in (least, most))
                yield f"{low} <= {symbol} <= {high}" if least else f"{symbol} <= {high}"


def signed_answers(machine: Machine, draft: Draft) -> list[str]:
    """Return the file's own answers that have a sign, whether it says so or not."""
    return [
        symbol
        for symbol, entry in machine.own.questions.items()
        if entry.get("signed") or any(trial[symbol] < 0 for trial in draft.trials_with(symbol))
    ]


def doubts(machine: Machine, draft: Draft) -> Iterator[Message]:
    """Yield a note on what can be solved, yet is unlikely to be what the author means."""
    for symbol in signed_answers(machine, draft):
        if not machine.own.questions[symbol].get("signed"):
            yield say("negative_answer", symbol=symbol)
    for stage in machine.turning:
        if "second_planet" in stage.written:
            yield from _stepped_planet(stage, draft)
    for limit in _limits(machine):
        yield from _outside(machine, draft, limit)
    slope = machine.chain.load.get("slope")
    if isinstance(slope, float) and 0 < slope < 1:
        yield say("slope_in_degrees", slope=slope, percent=round_figures(100 * slope, 4))
    if machine.is_written("beta") and "m" not in draft.used:
        yield say("slope_unused")
    if "eta" in draft.questions and not (machine.has_losses or machine.is_overall):
        yield say("no_efficiency")
    elif "motor" in draft.questions and not machine.is_overall:
        for stage in machine.stages:
            if stage.row.kind in _LOSSY_KINDS and not stage.efficiency:
                yield say("lossless_stage", rank=stage.index + 1)


def _outside(machine: Machine, draft: Draft, limit: Limit) -> Iterator[Message]:
    value = median(_values(draft, limit.symbol) or [math.nan])
    if value < limit.least or value > limit.most:
        quantity, is_low = machine.quantities[limit.symbol], value < limit.least
        found, usual = (
            as_printed(round_figures(each / quantity.factor, 2), quantity.unit)
            for each in (value, limit.least if is_low else limit.most)
        )
        key = limit.too_low if is_low else limit.too_high
        yield say(key, name=plain(quantity.name), found=found, usual=usual)


def _stepped_planet(stage: Stage[Turning], draft: Draft) -> Iterator[Message]:
    """Check the ring's teeth, which no law ties to the others when all four are written."""
    sun, planet, ring = (f"Z{part}" for part in stage.link.parts[:3])
    second = f"{planet}b"
    trials = draft.trials_with(sun, planet, ring, second)
    fits = [trial[ring] > max(trial[sun], trial[second]) for trial in trials]
    is_current = stage.machine.own.format >= 3  # an older file still opens, with the note below
    if is_current and trials and not any(fits):
        raise say.error("ring_inside", place=f"{stage.source.place}.ring")
    if is_current and not all(fits) and {sun, ring, second} <= draft.used:
        draft.constraints.append(f"{ring} > {sun} and {ring} > {second}")
    for trial in trials[:1]:
        # Both meshes have one centre distance, so this is the ratio of their modules.
        if (trial[ring] - trial[second]) / (trial[sun] + trial[planet]) < 1 / _MOST_BETWEEN_MODULES:
            yield say("ring_too_small", rank=stage.index + 1)
