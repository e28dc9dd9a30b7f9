"""What a description's `require` becomes: limits to draw, a table on the sheet, and a conclusion.

>>> own = OwnParts({"tie": {"require": {"d": {"max": 14}}}}, "tie")
>>> diameter = Bounded("mm", Message("the diameter $d$", "le diamètre $d$"))
>>> [cell["en"] for cell in Requirements(own, {"d": diameter}).table()["rows"][0]]
['R1', 'Diameter $d$', 'at most {d_max}']
"""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from pignon.model.generating import Table
from pignon.model.generating.system import SIDES, OwnParts, read_number
from pignon.model.generating.texts import as_heading, in_both, listed, rewritten, words
from pignon_grader.wording.messages import InputError, Message, Topic, joined

say = Topic("errors/chains")

_SIGNS = {"min": ">=", "max": "<="}
# In a question, the words that name a symbol: from their article, which follows no "de" or "of".
_NAMING = r".*(?<!de )(?<!of )\b((?:le |la |l’|the )[^$.,:;]+?) \${symbol}\b"


class Bounded(NamedTuple):
    """A generator's quantity that a requirement may bound."""

    unit: str
    name: Message  # with its article and its symbol


class Requirements:
    """`remedy` gives the generator's own advice for a symbol that fails on its "min" or "max"."""

    def __init__(
        self,
        own: OwnParts,
        quantities: Mapping[str, Bounded],
        remedy: Callable[[str, str], Message | None] = lambda symbol, side: None,
    ) -> None:
        self.own, self.quantities, self.remedy = own, quantities, remedy

    def _sides(self, symbol: str) -> list[str]:
        return [side for side in SIDES if side in self.own.require[symbol]]

    def limits(self) -> Iterator[tuple[str, str, Table]]:
        """Yield each limit's symbol, place and given. It is in the unit of what it bounds."""
        for symbol, limits in self.own.require.items():
            quantity = self.quantities.get(symbol)
            unit = quantity.unit if quantity else (self.own.entry_of(symbol) or {}).get("unit", "1")
            for side in self._sides(symbol):
                place = f"{self.own.key}.require.{symbol}.{side}"
                number = read_number(limits[side], place)
                entry = {"formula": number} if isinstance(number, str) else number
                heading = in_both(words(side, symbol=symbol))
                yield f"{symbol}_{side}", place, {"unit": unit, **heading, **entry}

    def _written(self, symbol: str, key: str) -> Message | None:
        with InputError.located(place=f"{self.own.key}.require.{symbol}.{key}"):
            return _text(self.own.require[symbol].get(key))

    def _criterion(self, symbol: str) -> Message:
        """Return the quantity in words, then its symbol, since the table comes before its name."""
        name = self._written(symbol, "criterion")
        if not name and symbol in self.quantities:
            name = as_heading(self.quantities[symbol].name)
        if not name and (name := _text(self.own.entry_of(symbol))) and symbol in self.own.questions:
            name = rewritten(name, partial(_named_in, symbol))
        shown = f"${symbol}$"
        return rewritten(
            name or Message("", ""), lambda t: t if shown in t else f"{t} {shown}".strip()
        )

    def table(self) -> Table:
        rows = []
        for rank, (symbol, limits) in enumerate(self.own.require.items(), 1):
            name = words("requirement", rank=rank)
            if aim := _text(limits):
                name = words("requirement_with_aim", name=name, aim=aim)
            levels = listed([words(f"level_{side}", symbol=symbol) for side in self._sides(symbol)])
            rows.append([in_both(name), in_both(self._criterion(symbol)), in_both(levels)])
        columns = {key: in_both(words(f"requirement_{key}")) for key in ("name", "aim", "level")}
        return {"title": in_both(words("requirements")), "columns": columns, "rows": rows}

    def conclusion(self) -> Table:
        """Return the question. Of two requirements, the student also says which one fails."""
        met = [
            " and ".join(_test(symbol, side) for side in self._sides(symbol))
            for symbol in self.own.require
        ]
        options = [{**in_both(words("yes")), "when": " and ".join(met)}, in_both(words("no"))]
        if len(met) == 2:
            options[1:] = [
                {**in_both(words("only_one_fails", rank=1)), "when": met[1]},
                {**in_both(words("only_one_fails", rank=2)), "when": met[0]},
                in_both(words("both_fail")),
            ]
        question = {**in_both(words("conclusion")), "options": options, "shuffle": False}
        return question | {"findings": list(self._findings())}

    def _findings(self) -> Iterator[Table]:
        for rank, symbol in enumerate(self.own.require, 1):
            sides = self._sides(symbol)
            for side in sides:
                remedy = self._written(symbol, "remedy") or self.remedy(symbol, side)
                unmet = [
                    words("unmet", rank=rank),
                    remedy or words(f"remedy_{side}", symbol=symbol),
                ]
                yield {
                    "test": _test(symbol, side),
                    "met": in_both(words("met" if len(sides) == 1 else f"met_{side}", rank=rank)),
                    "unmet": in_both(joined(unmet)),
                }


def _named_in(symbol: str, question: str) -> str:
    """Return the words that name a symbol in a question; "" if there are none.

    >>> _named_in("I", "Lire sur la courbe le courant de la bobine $I$.")
    'Courant de la bobine'
    """
    found = re.match(_NAMING.format(symbol=re.escape(symbol)), question, re.DOTALL)
    return str(as_heading(Message(found[1], found[1]))) if found else ""


def _test(symbol: str, side: str) -> str:
    return f"{symbol} {_SIGNS[side]} {symbol}_{side}"


def _text(written: object) -> Message | None:
    """Return a text of the file, or a table's `fr` and `en`, of which each stands for the other."""
    if written is None:
        return None
    table = written if isinstance(written, dict) else {"fr": written}
    english, french = table.get("en", ""), table.get("fr", "")
    if not (isinstance(english, str) and isinstance(french, str)):
        raise say.error("text_form")
    return Message(english or french, french or english) if english or french else None
