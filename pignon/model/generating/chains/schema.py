"""The keys of `[chain]`. docs/chains.md explains them."""

from typing import Any, NamedTuple

from pignon.figures.kinematics.outline import KINDS, LINEAR_KINDS, MAX_STAGES, MEMBERS
from pignon_grader.wording.messages import Topic, suggestion

say = Topic("errors/chains")

Table = dict[str, Any]

_PAIR = ("driver", "driven")
_OUTPUT = ("speed", "torque", "power")  # of the shaft that a stage drives
STAGE_NUMBERS: dict[str, tuple[str, ...]] = {
    "gears": (*_PAIR, "idler", "module", "centre_distance", "ratio", *_OUTPUT),
    "bevel": (*_PAIR, "module", "ratio", *_OUTPUT),
    "worm": (*_PAIR, "ratio", *_OUTPUT),
    "belt": (*_PAIR, "ratio", *_OUTPUT),
    "chain": (*_PAIR, "ratio", *_OUTPUT),
    "reducer": ("ratio", *_OUTPUT),
    "epicyclic": ("sun", "planet", "ring", "second_planet", "ratio", *_OUTPUT),
    "screw": ("lead", "pitch", "starts"),
    "rack": ("diameter", "module", "teeth"),
    "drum": ("diameter", "falls"),
    "wheel": ("diameter",),
}
STAGE_FLAGS: dict[str, tuple[str, ...]] = {
    "gears": ("internal",),
    "belt": ("toothed",),
    "reducer": ("reverses",),
    "drum": ("conveyor",),
}
_MEMBER_KEYS = ("fixed", "input", "output")
MOTOR_NUMBERS = ("speed", "torque", "power", "inertia", "starting_torque")
TURNING_LOAD_NUMBERS = ("speed", "torque", "power", "inertia", "turns", "time", "ramp")
LOAD_NUMBERS = (
    *("force", "mass", "slope", "friction", "resistance", "gravity", "travel", "acceleration"),
    *TURNING_LOAD_NUMBERS,
)
SIDES = ("min", "max")  # of a requirement
_FLAGS = ("describe", "diagram", "inertia_losses")
_TOP = ("motor", "stages", "load", "efficiency", "ask", "require", *_FLAGS)


class Chain(NamedTuple):
    """Every key is known and in its place; numbers are still as they were written."""

    motor: Table
    stages: list[Table]
    load: Table
    ask: list[str] | None
    require: dict[str, Table]
    top: Table  # the other keys

    @property
    def ends_on_a_line(self) -> bool:
        return self.stages[-1]["kind"] in LINEAR_KINDS


def read_chain(written: object) -> Chain:
    top = _table(written, "chain", _TOP, _FLAGS)
    listed = top.get("stages")
    if not isinstance(listed, list) or not listed:
        raise say.error("no_stage", place="chain.stages")
    if len(listed) > MAX_STAGES:
        raise say.error("too_many_stages", place="chain.stages", count=len(listed), most=MAX_STAGES)
    stages = [_stage(stage, f"chain.stages[{index}]") for index, stage in enumerate(listed)]
    for index, stage in enumerate(stages[:-1]):
        if stage["kind"] in LINEAR_KINDS:
            names = {"last": stage["kind"], "next": stages[index + 1]["kind"]}
            raise say.error("after_the_end", place=f"chain.stages[{index + 1}]", **names)
    load = _table(top.get("load", {}), "chain.load", (*LOAD_NUMBERS, "lifted"), ("lifted",))
    if stages[-1]["kind"] not in LINEAR_KINDS:
        for key in (key for key in load if key not in TURNING_LOAD_NUMBERS):
            raise say.error("load_turns", place=f"chain.load.{key}", name=key)
    ask = top.get("ask")
    if ask is not None and not (isinstance(ask, list) and all(isinstance(a, str) for a in ask)):
        raise say.error("ask_form", place="chain.ask")
    limits = _table(top.get("require", {}), "chain.require")
    require = {s: _table(limits[s], f"chain.require.{s}", (*SIDES, "fr", "en")) for s in limits}
    if not all(entry.keys() & SIDES for entry in require.values()):
        raise say.error("no_limit", place="chain.require")
    motor = _table(top.get("motor", {}), "chain.motor", MOTOR_NUMBERS)
    return Chain(motor, stages, load, ask, require, top)


def _table(
    written: object, place: str, keys: tuple[str, ...] = (), flags: tuple[str, ...] = ()
) -> Table:
    if not isinstance(written, dict):
        raise say.error("not_a_table", place=place)
    for key, value in written.items():
        if keys and key not in keys:
            mend = suggestion(key, keys, say("keys_are", keys=keys))
            raise say.error("unknown_key", place=place, name=key, mend=mend)
        if key in flags and not isinstance(value, bool):
            raise say.error("not_a_flag", place=f"{place}.{key}")
    return dict(written)


def _stage(written: object, place: str) -> Table:
    kind = _table(written, place).get("kind")
    if kind not in KINDS:
        mend = suggestion(str(kind), KINDS, say("kinds_are", kinds=KINDS))
        raise say.error("unknown_kind" if kind else "no_kind", place=place, kind=kind, mend=mend)
    flags = STAGE_FLAGS.get(kind, ())
    keys = ("kind", *STAGE_NUMBERS[kind], "efficiency", "inertia", *flags)
    stage = _table(written, place, keys + _MEMBER_KEYS * (kind == "epicyclic"), flags)
    if "idler" in stage and stage.get("internal"):
        raise say.error("internal_idler", place=place)
    return _with_members(stage, place) if kind == "epicyclic" else stage


def _with_members(stage: Table, place: str) -> Table:
    """Those left out take the usual places: the ring is held, and the sun or the ring drives."""
    named = [stage[key] for key in _MEMBER_KEYS if key in stage]
    if any(member not in MEMBERS for member in named) or len(set(named)) < len(named):
        raise say.error("members", place=place)
    preferences = {"fixed": ("ring", "sun", "carrier"), "input": MEMBERS, "output": MEMBERS}
    for key, members in preferences.items():
        if key not in stage:
            stage[key] = next(member for member in members if member not in named)
            named.append(stage[key])
    return stage
