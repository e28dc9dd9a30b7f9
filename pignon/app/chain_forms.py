"""The form that builds a chain: from its fields to the file's `[chain]`, and back."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import tomlkit
from werkzeug.datastructures import MultiDict

from pignon.app.forms import as_typed, read_typed
from pignon.figures.kinematics.symbols import MAX_STAGES
from pignon.model.generating import Table
from pignon.model.generating.chains.machine import (
    LINEAR_LOAD,
    MOTOR,
    OVERALL_EFFICIENCY,
    TURNING_LOAD,
    Ending,
)
from pignon.model.generating.chains.stages import KINDS, row_of
from pignon.model.generating.system import LITERAL, SIDES, Key
from pignon_grader.resources import Lang


class Field(NamedTuple):
    name: str
    label: str  # ends a key of the app's texts
    unit: str
    value: Any
    is_folded: bool
    is_flag: bool = False


def _numbers(form: Mapping[str, str], prefix: str, keys: Iterable[str]) -> Table:
    typed = {key: form.get(f"{prefix}.{key}", "").strip() for key in keys}
    return {key: read_typed(text) for key, text in typed.items() if text}


def chain_from(form: MultiDict[str, str], earlier: Table) -> Table:
    """Return the form's chain. What it has no field for is kept from the file's `earlier` one."""
    stages = []
    for index, kind in enumerate(form.getlist("kind")[: MAX_STAGES + 1]):
        if row := KINDS.get(kind):
            stage = {"kind": kind, **_numbers(form, str(index), row.numbers)}
            stage |= {flag.name: True for flag in row.flags if f"{index}.{flag.name}" in form}
            start, _, end = form.get(f"{index}.members", "").partition("-")
            if (start, end) in row.arrangements:
                stage |= {"input": start, "output": end}
            stages.append(stage)
    load = _numbers(form, "load", LINEAR_LOAD)
    if lifted := form.get("load.lifted"):
        load["lifted"] = lifted == "yes"
    chain = {
        **earlier,
        "motor": _numbers(form, "motor", MOTOR),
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
    """Return the questions in the form's order, unless the file has the same ones in another."""
    names = []
    for name in dict.fromkeys(form.getlist("ask")):
        names += [name + LITERAL, name] if name in form.getlist("literal") else [name]
    return earlier if sorted(names) == sorted(earlier) else names


def change_stages(chain: Table, action: str) -> None:
    """Do `add:belt`, `remove:2` or `up:2`. A last stage stays last, and replaces another."""
    verb, _, target = action.partition(":")
    stages = chain["stages"]
    was_linear = ends_on_a_line(chain)
    turning = len(stages) - 1 if was_linear else len(stages)
    if verb == "add" and (row := KINDS.get(target)):
        stage = {"kind": target} | ({} if "efficiency" in chain else {"efficiency": row.efficiency})
        if was_linear and isinstance(row, Ending):
            stages[-1] = stage
        elif len(stages) < MAX_STAGES:
            stages.insert(turning, stage)
    elif target.isdecimal() and (index := int(target)) < len(stages):
        if verb == "remove":
            del stages[index]
        elif verb == "up" and 0 < index < turning:
            stages[index - 1], stages[index] = stages[index], stages[index - 1]
    if ends_on_a_line(chain) != was_linear:  # its speed would change its unit and its meaning
        chain.pop("load", None)


def ends_on_a_line(chain: Table) -> bool:
    return any(isinstance(row_of(stage), Ending) for stage in chain["stages"][-1:])


def _fields(prefix: str, table: Table, keys: Iterable[Key], lang: Lang) -> Iterator[Field]:
    for key in keys:
        value = as_typed(table[key.name], lang) if key.name in table else ""
        unit, is_folded = "" if key.unit == "1" else key.unit, not (key.is_usual or value)
        yield Field(f"{prefix}.{key.name}", key.label or key.name, unit, value, is_folded)


def motor_fields(chain: Table, lang: Lang) -> Iterator[Field]:
    yield from _fields("motor", chain.get("motor", {}), MOTOR.values(), lang)
    yield from _fields("chain", chain, [OVERALL_EFFICIENCY], lang)


def stage_fields(index: int, stage: Table, lang: Lang) -> Iterator[Field]:
    row = row_of(stage)
    yield from _fields(str(index), stage, row.numbers.values(), lang)
    for name, is_usual in row.flags:
        is_set = bool(stage.get(name))
        yield Field(f"{index}.{name}", name, "", is_set, not (is_usual or is_set), is_flag=True)


def load_fields(chain: Table, lang: Lang) -> Iterator[Field]:
    keys = (LINEAR_LOAD if ends_on_a_line(chain) else TURNING_LOAD).values()
    usual_first = sorted(keys, key=lambda key: not key.is_usual)
    return _fields("load", chain.get("load", {}), usual_first, lang)


def file_text(earlier: str, title: str, lang: Lang, chain: Table) -> str:
    """Return the earlier file with this title and this chain; its other lines and comments stay."""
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
