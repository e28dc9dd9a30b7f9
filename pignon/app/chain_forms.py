"""The form that builds a chain: from its fields to the file's `[chain]`, and back."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import tomlkit
from werkzeug.datastructures import MultiDict

from pignon.app.chain_numbers import as_typed, read_typed
from pignon.figures.kinematics.outline import KINDS, LINEAR_KINDS, MAX_STAGES, MEMBERS
from pignon.model.generating.chains.questions import LITERAL
from pignon.model.generating.chains.schema import (
    LOAD_NUMBERS,
    MOTOR_NUMBERS,
    SIDES,
    STAGE_FLAGS,
    STAGE_NUMBERS,
    TURNING_LOAD_NUMBERS,
    Table,
)
from pignon_grader.resources import Lang

# Those that a new stage starts with.
_EFFICIENCIES = {"worm": 0.7, "screw": 0.4, "reducer": 0.9, "belt": 0.96, "chain": 0.95}
_USUAL_EFFICIENCY = 0.97
_SELDOM_USED = {
    *("idler", "module", "centre_distance", "speed", "torque", "power", "inertia"),
    *("pitch", "starts", "teeth", "ring", "second_planet", "ratio", "internal", "reverses"),
}
_UNITS = {
    "speed": "tr/min", "torque": "N.m", "starting_torque": "N.m", "power": "W", "force": "N",
    "resistance": "N", "inertia": "kg.m2", "mass": "kg", "slope": "deg", "gravity": "m/s2",
    "acceleration": "m/s2", "time": "s", "ramp": "s", "turns": "tr", "travel": "mm",
    "diameter": "mm", "module": "mm", "centre_distance": "mm", "lead": "mm", "pitch": "mm",
}  # fmt: skip


class Field(NamedTuple):
    name: str
    label: str  # a key of the app's texts
    unit: str
    value: Any
    is_flag: bool = False
    is_folded: bool = False


def _numbers(form: Mapping[str, str], prefix: str, keys: tuple[str, ...]) -> Table:
    typed = {key: form.get(f"{prefix}.{key}", "").strip() for key in keys}
    return {key: read_typed(text) for key, text in typed.items() if text}


def _stage_keys(kind: str) -> tuple[str, ...]:
    return (*STAGE_NUMBERS[kind], "efficiency", "inertia")


def chain_from(form: MultiDict[str, str], earlier: Table) -> Table:
    """`earlier` is the file's chain: what the form has no field for is kept."""
    stages = []
    for index, kind in enumerate(form.getlist("kind")[: MAX_STAGES + 1]):
        if kind in KINDS:
            stage = {"kind": kind, **_numbers(form, str(index), _stage_keys(kind))}
            stage |= {key: True for key in STAGE_FLAGS.get(kind, ()) if f"{index}.{key}" in form}
            start, _, end = form.get(f"{index}.members", "").partition("-")
            if start in MEMBERS and end in MEMBERS:
                stage |= {"input": start, "output": end}
            stages.append(stage)
    load = _numbers(form, "load", LOAD_NUMBERS)
    if lifted := form.get("load.lifted"):
        load["lifted"] = lifted == "yes"
    chain = {
        **earlier,
        "motor": _numbers(form, "motor", MOTOR_NUMBERS),
        "stages": stages,
        "load": load,
        "efficiency": _numbers(form, "chain", ("efficiency",)).get("efficiency"),
        "ask": _asked(form, earlier.get("ask") or []) if form.get("chosen") else None,
        "require": {},
    }
    for index, symbol in enumerate(form.getlist("required")):
        if symbol and (limits := _numbers(form, f"require{index}", SIDES)):
            written = earlier.get("require", {}).get(symbol, {})
            aim = {key: text for key, text in written.items() if key not in SIDES}
            chain["require"][symbol] = aim | limits
    return {key: value for key, value in chain.items() if value not in (None, {})}


def _asked(form: MultiDict[str, str], earlier: list[str]) -> list[str]:
    """In the form's order, unless the file has the very same questions in another."""
    names = []
    for name in dict.fromkeys(form.getlist("ask")):
        names += [name + LITERAL] * (name in form.getlist("literal")) + [name]
    return earlier if sorted(names) == sorted(earlier) else names


def change_stages(chain: Table, action: str) -> None:
    """`add:belt`, `remove:2`, `up:2`. A last stage stays last, and takes the place of another."""
    verb, _, target = action.partition(":")
    stages = chain["stages"]
    was_linear = ends_on_a_line(chain)
    if verb == "add" and target in KINDS:
        efficiency = _EFFICIENCIES.get(target, _USUAL_EFFICIENCY)
        stage = {"kind": target} | ({} if "efficiency" in chain else {"efficiency": efficiency})
        if was_linear and target in LINEAR_KINDS:
            stages[-1] = stage
        elif len(stages) < MAX_STAGES:
            stages.insert(len(stages) - was_linear, stage)
    elif target.isdecimal() and (index := int(target)) < len(stages):
        if verb == "remove":
            del stages[index]
        elif verb == "up" and 0 < index < len(stages) - was_linear:
            stages[index - 1], stages[index] = stages[index], stages[index - 1]
    if ends_on_a_line(chain) != was_linear:  # its speed would change its unit and its meaning
        chain.pop("load", None)


def ends_on_a_line(chain: Table) -> bool:
    return any(stage["kind"] in LINEAR_KINDS for stage in chain["stages"][-1:])


def _field(prefix: str, table: Table, key: str, lang: Lang, is_folded: bool) -> Field:
    value = as_typed(table[key], lang) if key in table else ""
    return Field(f"{prefix}.{key}", key, _UNITS.get(key, ""), value, False, is_folded and not value)


def motor_fields(chain: Table, lang: Lang) -> list[Field]:
    usual, motor = ("speed", "torque", "power"), chain.get("motor", {})
    fields = [_field("motor", motor, key, lang, key not in usual) for key in MOTOR_NUMBERS]
    overall = _field("chain", chain, "efficiency", lang, True)
    return [*fields, overall._replace(label="overall_efficiency")]


def stage_fields(index: int, stage: Table, lang: Lang) -> Iterator[Field]:
    kind = stage["kind"]
    for key in _stage_keys(kind):
        is_folded = key in _SELDOM_USED and (kind, key) != ("reducer", "ratio")
        field = _field(str(index), stage, key, lang, is_folded)
        if key in ("driver", "driven"):
            is_plain_belt = kind == "belt" and not stage.get("toothed")
            what = "pulley" if is_plain_belt else "worm" if kind == "worm" else "teeth"
            field = field._replace(label=f"{key}_{what}", unit="mm" * is_plain_belt)
        elif key in ("speed", "torque", "power"):
            field = field._replace(label=f"output_{key}")
        yield field
    for key in STAGE_FLAGS.get(kind, ()):
        is_set = bool(stage.get(key))
        yield Field(f"{index}.{key}", key, "", is_set, True, key in _SELDOM_USED and not is_set)


def load_fields(chain: Table, lang: Lang) -> Iterator[Field]:
    is_linear = ends_on_a_line(chain)
    usual = ("force", "mass", "speed") if is_linear else ("torque", "speed")
    for key in dict.fromkeys((*usual, *(LOAD_NUMBERS if is_linear else TURNING_LOAD_NUMBERS))):
        field = _field("load", chain.get("load", {}), key, lang, key not in usual)
        yield field._replace(unit="m/s") if is_linear and key == "speed" else field


def file_text(earlier: str, title: str, lang: Lang, chain: Table) -> str:
    """The earlier file with this title and this chain; its other lines and comments stay."""
    document = tomlkit.parse(earlier or "format = 2\n")
    titles = document.get("title")
    if title and isinstance(titles, dict):
        titles[lang] = title
    elif title:
        document["title"] = title
    elif isinstance(titles, str):
        del document["title"]
    table = document.setdefault("chain", tomlkit.table())
    for key in [key for key in table if key not in chain]:
        del table[key]
    for key, value in chain.items():
        if table.get(key) != value:
            table[key] = _inline(value).multiline(True) if key == "stages" else _inline(value)
    return tomlkit.dumps(document)


def _inline(value: object) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value
