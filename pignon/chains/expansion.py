"""From the table of a file with a `[chain]` to the table of an ordinary exercise."""

import re
from collections.abc import Collection
from copy import deepcopy
from typing import NamedTuple

from pignon.chains import questions, requirements, statement
from pignon.chains.assembly import assemble
from pignon.chains.fairness import negligible_mistakes
from pignon.chains.figures import Figures
from pignon.chains.machine import Machine
from pignon.chains.own_parts import OwnParts
from pignon.chains.questions import LITERAL, NAMED
from pignon.chains.relations import Relation, behind
from pignon.chains.requests import Requests, read_requests
from pignon.chains.schema import Chain, Table, read_chain
from pignon.chains.selection import Selection, select
from pignon.chains.texts import as_heading, in_both, listed, say, words
from pignon_grader.wording.errors import InputError
from pignon_grader.wording.messages import Message, joined


class Expansion(NamedTuple):
    table: Table
    places: dict[str, str]  # from those of `table` to the keys that the author wrote
    notes: list[Message]


def expand(file: Table) -> Expansion:
    chain, own = read_chain(file["chain"]), OwnParts(file)
    has_efficiencies = any("efficiency" in stage for stage in chain.stages)
    is_overall = ("efficiency" in chain.top or "eta" in own.givens) and not has_efficiencies
    try:
        return _expanded(chain, own, is_overall)
    except InputError as error:
        # Both ends are given and no efficiency is: the one that is asked accounts for the gap.
        is_unknown = "eta" in (chain.ask or ()) and not has_efficiencies and not is_overall
        if not is_unknown or not error.key.endswith(("contradiction_effort", "too_many")):
            raise
        return _expanded(chain, own, is_overall=True)


def _expanded(chain: Chain, own: OwnParts, is_overall: bool) -> Expansion:
    named = [name.removesuffix(LITERAL) for name in chain.ask or ()]
    machine = assemble(chain, own, {*named, *chain.require}, is_overall=is_overall)
    requests = read_requests(machine)
    machine.asked = set(requests.unknowns)
    return _Writer(machine, requests, select(machine, requests.unknowns, requests.needed)).write()


class _Writer:
    def __init__(self, machine: Machine, requests: Requests, selection: Selection) -> None:
        self.machine, self.own = machine, machine.own
        self.requests, self.selection = requests, selection
        self.worked = [symbol for symbol in selection.plan if machine.has(symbol)]
        self.used = {*selection.givens, *self.worked}
        self.figures = Figures(machine, self.used, selection.worlds[0])
        self.table: Table = deepcopy(self.own.file)
        self.places: dict[str, str] = {}
        self.constraints = list(selection.constraints)
        # Counts that the speeds give only roughly: the laws hold for the theoretical value.
        self.rounded = [
            symbol
            for symbol in self.worked
            if machine.quantities[symbol].role == "count" and not self._is_whole(symbol)
        ]
        self.relations = self._relations()

    def _relations(self) -> list[Relation]:
        """The key's laws, then the other ways that a student may take between the same symbols."""
        plan, ours = self.selection.plan, self.machine.relations
        asked = [name for name in self.requests.needed if name in plan]
        # Where a question needs a later answer, spare laws would be solved as a system instead.
        is_in_order = [symbol for symbol in plan if symbol in asked] == asked
        has_spares = is_in_order and not self.rounded
        spare = [law for law in ours if law.is_own or (has_spares and law.symbols <= self.used)]
        return [law for law in dict.fromkeys([*plan.values(), *spare]) if law in ours]

    def _is_whole(self, symbol: str) -> bool:
        sources = behind(self.selection.plan, [symbol])
        is_exact = not any("formula" in self.selection.givens.get(s, {}) for s in sources)
        values = [world[symbol] for world in self.selection.worlds]
        return is_exact and all(abs(value % 1 - 0.5) > 0.5 - 1e-7 for value in values)

    def write(self) -> Expansion:
        table, own, selection = self.table, self.own, self.selection
        table["givens"] = self._givens()
        table["questions"] = self._questions()
        table["steps"] = self._steps()
        if self.machine.chain.require:
            self._print(requirements.TABLE, requirements.table(self.machine))
        self._laws()
        self._statement()
        table["constraints"] = [*own.listed("constraints"), *self.constraints]
        for index in range(len(own.listed("constraints")), len(table["constraints"])):
            self.places[f"constraints[{index}]"] = "chain"
        unnoticed = negligible_mistakes(
            selection.plan, self.relations, table["questions"], selection.worlds
        )
        table["ignore_mistakes"] = [*own.listed("ignore_mistakes"), *unnoticed]
        return Expansion(table, self.places, selection.notes)

    def _declared(self, symbol: str) -> Table:
        quantity = self.machine.quantities[symbol]
        return {"unit": quantity.unit} | ({"shown": quantity.shown} if quantity.shown else {})

    def _givens(self) -> Table:
        givens, quantities = {}, self.machine.quantities
        for symbol, entry in self.selection.givens.items():
            quantity = quantities[symbol if symbol in quantities else symbol.removesuffix("_drawn")]
            has_words = "fr" in entry or "en" in entry or symbol not in quantities
            heading = {} if has_words else in_both(as_heading(quantity.name))
            givens[symbol] = {**self._declared(quantity.symbol), **heading, **entry}
            self.places[f"givens.{symbol}"] = quantity.place
        for symbol, (place, entry) in requirements.limits(self.machine).items():
            self.places[f"givens.{symbol}"], givens[symbol] = place, entry
        return givens | {s: e for s, e in self.own.givens.items() if not self.machine.has(s)}

    def _steps(self) -> Table:
        steps = {}
        for symbol in self.worked:
            if symbol in self.rounded:
                steps[f"{symbol}_th"] = {"unit": "1"}
            if symbol not in self.table["questions"]:
                steps[symbol] = self._declared(symbol) | self.own.steps.get(symbol, {})
        self.places |= {f"steps.{symbol}": "chain" for symbol in steps}
        return steps | {s: entry for s, entry in self.own.steps.items() if s not in steps}

    def _questions(self) -> Table:
        written: Table = {}
        for name in self.requests.names:
            entry = self.own.questions.get(name, {})
            base = {} if self.own.stands_alone(name) else self._question(name, list(written))
            if "fr" in entry or "en" in entry:
                base = {key: value for key, value in base.items() if key not in ("fr", "en")}
            written[name] = base | entry
            if not entry:
                self.places[f"questions.{name}"] = f"chain.ask.{name}"
        self._add_figures(written)
        return written

    def _question(self, name: str, earlier: list[str]) -> Table:
        machine = self.machine
        if machine.has(name):
            quantity = machine.quantities[name]
            text = words("find_whole" if name in self.rounded else "find", name=quantity.name)
            exact = {"tolerance": "exact"} if quantity.role == "count" else {}
            return self._declared(name) | in_both(text) | exact
        if name.endswith(LITERAL):
            return self._literal(name.removesuffix(LITERAL), earlier)
        if name not in NAMED:
            return {}
        if name == "direction":
            return questions.direction(machine)
        if name == "conclusion":
            return requirements.conclusion(machine)
        if name == "motor":
            question, motors, limits = questions.motor_choice(self.selection.worlds)
            self._print(questions.MOTORS, motors, earlier=[*earlier, name])
            self.constraints += limits
            return question
        figure = self.figures.blocks() if name == "blocks" else self.figures.power()
        return questions.drawing(machine, name) | {"answer_figure": figure}

    def _print(self, name: str, table: Table, earlier: Collection[str] = ()) -> None:
        """In the last part that one of the `earlier` questions opens, or else at the top."""
        if name in self.own.tables:
            raise say.error("table_taken", place=f"tables.{name}")
        self.table["tables"] = self.table.get("tables", {}) | {name: table}
        parts = [part for part in self.table.get("parts") or () if isinstance(part, dict)]
        opened = [part for part in parts if part.get("first_question") in earlier]
        holder = opened[-1] if opened else self.table
        if isinstance(holder.setdefault("print", []), list):
            holder["print"].append(name)

    def _literal(self, symbol: str, earlier: list[str]) -> Table:
        """In terms of the data and of the answers so far."""
        plan = self.selection.plan
        known = [
            s for s in earlier if s in plan and s != symbol and symbol not in behind(plan, [s])
        ]
        needed = behind(plan, [symbol], stop=known)
        order = [*self.machine.quantities, *self.own.givens, *self.own.questions]
        using = [s for s in dict.fromkeys(order) if s in needed and (s in known or s not in plan)]
        using = self.own.questions.get(symbol + LITERAL, {}).get("using", using)
        entry: Table = {"literal_of": symbol + "_th" * (symbol in self.rounded), "using": using}
        if self.machine.has(symbol) and using:
            symbols = listed([f"${each}$" for each in using])
            name = self.machine.quantities[symbol].name
            entry |= in_both(words("express", name=name, symbols=symbols))
        return entry

    def _add_figures(self, written: Table) -> None:
        """The key draws the block diagram and the power chain, asked or not."""
        machine, plan = self.machine, self.selection.plan
        numbers = [name for name in written if machine.has(name)]
        for name, symbols, figure in (
            ("blocks", ("r", "i", "Ne", "Ns", "v"), self.figures.blocks),
            ("power_chain", ("eta", "Pe", "Ce", "Ps", "Cs"), self.figures.power),
        ):
            fitting = [symbol for symbol in numbers if symbol in symbols]
            if fitting and name not in written and len(machine.links) > 1:
                written[fitting[-1]].setdefault("answer_figure", figure())
        if machine.has("t", "ta") and {"t", "ta"} <= self.used:
            timed = [n for n in written if {"t", "ta"} <= behind(plan, [n.removesuffix(LITERAL)])]
            for symbol in timed[:1]:
                written[symbol].setdefault("figure", "chain:trapezoid")

    def _laws(self) -> None:
        own_laws = self.own.listed("laws")
        laws: list[object] = []
        for relation in self.relations:
            text = self._with_theoretical_counts(relation)
            laws.append({"law": text, **in_both(relation.name)} if relation.name else text)
        for symbol in self.rounded:
            laws.append({"law": f"{symbol} = round({symbol}_th)", **in_both(words("law_whole"))})
        self.table["laws"] = [*own_laws, *laws]
        self.places |= {f"laws[{len(own_laws) + n}]": "chain" for n in range(len(laws))}

    def _with_theoretical_counts(self, relation: Relation) -> str:
        """Sizes follow from the whole number; speeds and torques from the theoretical one."""
        text, plan = relation.text, self.selection.plan
        for symbol in self.rounded:
            gives_it = relation in (plan.get(other) for other in behind(plan, [symbol]))
            if gives_it or not relation.is_geometric:
                # In a shared law's bindings, its own symbols stand before an = with no space.
                text = re.sub(rf"\b{symbol}\b(?!=)", f"{symbol}_th", text)
        return text

    def _statement(self) -> None:
        machine, table, top = self.machine, self.table, self.machine.chain.top
        table.setdefault("title", in_both(statement.title(machine)))
        ours = [statement.description(machine)] if top.get("describe", True) else []
        assumed = statement.conventions(machine, self.used, self.requests.names)
        is_followed = self.rounded and self.requests.names[-1] not in self.rounded
        ours.append(joined([assumed, words("unrounded")]) if is_followed else assumed)
        theirs = table.get("text", "")
        if not isinstance(theirs, dict):
            theirs = {"fr": theirs, "en": theirs}
        if theirs.keys() - {"fr", "en"} or not all(isinstance(t, str) for t in theirs.values()):
            raise say.error("text_form", place="text")
        table["text"] = {
            lang: f"{theirs.get(lang) or theirs.get(other, '')}\n\n{text}".strip()
            for (lang, text), other in zip(
                in_both(joined(ours, "\n\n")).items(), ("en", "fr"), strict=True
            )
        }
        if top.get("diagram", True):
            theirs = table.get("figure") or []
            figures = [*(theirs if isinstance(theirs, list) else [theirs]), self.figures.diagram()]
            table["figure"] = figures if len(figures) > 1 else figures[0]
