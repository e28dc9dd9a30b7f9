"""What `require` adds to a sheet: its limits, their table, and the conclusion."""

from pignon.model.generating.chains.machine import Machine
from pignon.model.generating.chains.numbers import read_number
from pignon.model.generating.chains.schema import SIDES, Table
from pignon.model.generating.chains.texts import as_heading, in_both, words
from pignon_grader.wording.messages import joined

TABLE = "requirements"
_SIGNS = {"min": ">=", "max": "<="}


def _sides(machine: Machine, symbol: str) -> list[str]:
    return [side for side in SIDES if side in machine.chain.require[symbol]]


def limits(machine: Machine) -> dict[str, tuple[str, Table]]:
    """Each limit's given, after its place. It is in the unit of what it bounds."""
    givens = {}
    for symbol, written in machine.chain.require.items():
        quantity = machine.quantities.get(symbol)
        unit = quantity.unit if quantity else (machine.own.entry_of(symbol) or {}).get("unit", "1")
        for side in _sides(machine, symbol):
            place = f"chain.require.{symbol}.{side}"
            number = read_number(written[side], place)
            entry = {"formula": number} if isinstance(number, str) else number
            heading = in_both(words(side, symbol=symbol))
            givens[f"{symbol}_{side}"] = place, {"unit": unit, **heading, **entry}
    return givens


def table(machine: Machine) -> Table:
    rows = []
    for rank, (symbol, written) in enumerate(machine.chain.require.items(), 1):
        aim: Table = {lang: written[lang] for lang in ("fr", "en") if lang in written}
        quantity = machine.quantities.get(symbol)
        aim = aim or in_both(as_heading(quantity.name) if quantity else f"${symbol}$")
        level = joined(
            (words(f"level_{side}", symbol=symbol) for side in _sides(machine, symbol)),
            words("and"),
        )
        rows.append([in_both(words("requirement", rank=rank)), aim, in_both(level)])
    columns = {key: in_both(words(f"requirement_{key}")) for key in ("name", "aim", "level")}
    return {"title": in_both(words("requirements")), "columns": columns, "rows": rows}


def conclusion(machine: Machine) -> Table:
    """With two requirements, the student also says which one fails."""
    met = []
    for symbol in machine.chain.require:
        sides = _sides(machine, symbol)
        met.append(" and ".join(f"{symbol} {_SIGNS[side]} {symbol}_{side}" for side in sides))
    options = [{**in_both(words("yes")), "when": " and ".join(met)}, in_both(words("no"))]
    if len(met) == 2:
        options[1:] = [
            {**in_both(words("only_one_fails", rank=1)), "when": met[1]},
            {**in_both(words("only_one_fails", rank=2)), "when": met[0]},
            in_both(words("both_fail")),
        ]
    text = in_both(words("conclusion"))
    return {**text, "options": options, "shuffle": False}
