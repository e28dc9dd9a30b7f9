"""The closed table of units. Base units are N, m, s, rad and tr."""

import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pignon_grader.resources import Lang
from pignon_grader.wording.errors import InputError, suggestion


class Unit(NamedTuple):
    name: str
    kind: str
    powers: tuple[int, ...]  # of newton, metre, second, radian, turn
    factor: float  # a value times this is in base units
    fr: str
    en: str

    def printed(self, lang: Lang) -> str:
        return self.fr if lang == "fr" else self.en


@cache
def all_units() -> dict[str, Unit]:
    table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {
        name: Unit(
            name,
            row["kind"],
            tuple(table["kinds"][row["kind"]]),
            float(row["factor"]),
            row.get("fr", name),
            row.get("en", name),
        )
        for name, row in table["units"].items()
    }


def unit_named(name: str) -> Unit:
    units = all_units()
    if name in units:
        return units[name]
    printed = {text: unit.name for unit in units.values() for text in (unit.fr, unit.en)}
    mend = (
        f"Write '{printed[name]}'."
        if name in printed
        else suggestion(name, units, f"The units are: {', '.join(units)}.")
    )
    raise InputError(f"unknown unit '{name}'", mend)
