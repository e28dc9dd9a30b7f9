"""Reads the teacher's own results, and the units that they give to the questions."""

import re

from pignon.authoring.forms import PROVEN_FORMAT, Question, Remark, Way, say
from pignon.authoring.meaning import Meaning
from pignon.authoring.quantities import read_quantity, unit_asked, unit_written
from pignon_grader.formulas.tree import Call, Name, symbols_in
from pignon_grader.quantities.units import all_units, unit_conversion, unit_named
from pignon_grader.wording.messages import InputError


def read_result(meaning: Meaning, row: Question) -> None:
    field, key, typed = f"{row.id}.result", meaning.keys.get(row.id), row.result.strip()
    value = read_quantity(typed, meaning.lang)
    if value:
        meaning.values[row.id] = value
    if not key or meaning.form.format < PROVEN_FORMAT or meaning.is_blank(row):
        return
    if not meaning.has_changed(row, "result", "formula", "text"):
        return
    is_owed = row.kind in ("number", "show")
    unit = value.unit if value else "" if is_owed else unit_written(typed)
    if typed and not unit:
        meaning.refuse(row, Remark(field, "error", say("bad_result", text=typed)))
        return
    if is_owed and not value:
        if meaning.has_changed(row, "result", "formula") and row.id not in meaning.unsettled:
            meaning.refuse(row, Remark(field, "todo", say("no_result")))
        return
    asked = unit_asked(row.text.typed) if meaning.has_changed(row, "text") else ""
    is_bare = not value or (unit == "1" and not re.search(r"[^\W\d]{2}", typed))
    if is_bare and unit in ("", "1"):
        unit = asked or meaning.units.get(key) or _inferred_unit(meaning, row, is_owed)
        if not unit:
            way = Way(
                say("has_no_unit"),
                "set",
                field,
                f"{typed} {say.text('no_unit_typed', meaning.lang)}",
            )
            if row.id not in meaning.unsettled:
                meaning.refuse(row, Remark(field, "todo", say("no_unit"), (way,) if value else ()))
            return
        if value:
            meaning.values[row.id] = value._replace(unit=unit)
    if asked and unit_conversion(unit_named(unit), unit_named(asked)):
        unit = asked
    if not meaning.is_same_unit(key, unit) and (asked or meaning.has_changed(row, "result")):
        meaning.units[key] = unit


def _inferred_unit(meaning: Meaning, row: Question, has_value: bool) -> str:
    """Return the unit that a formula leaves no doubt about; for a bare result, only none."""
    law, key = meaning.laws.get(row.id), meaning.keys[row.id]
    try:
        if not isinstance(law, Call) or law.operands[0] != Name(key):
            return ""
        powers = meaning.powers_of(law.operands[1])
    except (InputError, KeyError):
        return ""
    if not any(powers):
        return "1"
    own = [unit_named(meaning.units[name]) for name in symbols_in(law) if name in meaning.units]
    lengths = [unit.name for unit in own if unit.kind == "length"][:1]
    usual = [*own, *(unit_named(f"{name}{n}") for name in lengths for n in (2, 3, 4))]
    usual += [unit for unit in all_units().values() if unit.factor == 1]
    found = next((unit for unit in usual if unit.powers == tuple(powers)), None)
    is_doubtful = powers.radian or powers.turn or powers.kelvin
    return "" if has_value or is_doubtful or not found or found.kind == "energy" else found.name
