"""The exercise's table while it is being written, and what its writers share."""

from collections.abc import Collection
from copy import deepcopy

from pignon.model.generating.chains.figures import Figures
from pignon.model.generating.chains.machine import Machine
from pignon.model.generating.chains.relations import behind
from pignon.model.generating.chains.requests import Requests
from pignon.model.generating.chains.schema import Table
from pignon.model.generating.chains.selection import Selection
from pignon_grader.wording.messages import Topic

say = Topic("errors/chains")


class Sheet:
    def __init__(self, machine: Machine, requests: Requests, selection: Selection) -> None:
        self.machine, self.requests, self.selection = machine, requests, selection
        self.table: Table = deepcopy(machine.own.file)
        self.places: dict[str, str] = {}
        self.constraints = list(selection.constraints)
        self.worked = [symbol for symbol in selection.plan if machine.has(symbol)]
        self.used = {*selection.givens, *self.worked}
        self.rounded = list(filter(self._needs_rounding, self.worked))
        self.figures = Figures(machine, self.used, selection.worlds[0])

    def _needs_rounding(self, symbol: str) -> bool:
        """A count that the speeds give only roughly. The laws then hold for `Z2_th`."""
        quantities, selection = self.machine.quantities, self.selection
        if quantities[symbol].role != "count" or quantities[symbol].formula:
            return False
        is_certain = all(
            "value" in selection.givens.get(source, {})
            or (source in quantities and quantities[source].role == "count")
            for source in behind(selection.plan, [symbol]) - selection.plan.keys()
        )
        is_whole = all(abs(world[symbol] % 1 - 0.5) > 0.5 - 1e-7 for world in selection.worlds)
        return not (is_certain and is_whole)

    def declared(self, symbol: str) -> Table:
        quantity = self.machine.quantities[symbol]
        return {"unit": quantity.unit} | ({"shown": quantity.shown} if quantity.shown else {})

    def add_table(self, name: str, table: Table, earlier: Collection[str] = ()) -> None:
        """Print it in the last part that one of the `earlier` questions opens, or at the top."""
        if name in self.machine.own.tables:
            raise say.error("table_taken", place=f"tables.{name}")
        self.table["tables"] = self.table.get("tables", {}) | {name: table}
        parts = [part for part in self.table.get("parts", ()) if isinstance(part, dict)]
        opened = [part for part in parts if part.get("first_question") in [*earlier]]
        holder = opened[-1] if opened else self.table
        if isinstance(holder.setdefault("print", []), list):
            holder["print"].append(name)
