"""The results that a beam offers. Each is written only when a question or another one needs it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeGuard

from pignon.model.generating import Table
from pignon.model.generating.beams.description import Axis, Beam, say
from pignon.model.generating.beams.mechanics import (
    Action,
    Point,
    Support,
    concentrated,
    magnitude,
    sense_of,
)
from pignon.model.generating.laws import SystemLaw, Term
from pignon.model.generating.system import ANY_SIGN, Key, Source, checked_table
from pignon.model.solving.isolation import isolate
from pignon.model.solving.simplifying import shortest, sympy_forms
from pignon_grader.formulas.tree import Call, Name, Node, call, substitute, symbols_in, to_text
from pignon_grader.wording.messages import InputError, Message


@dataclass(frozen=True)
class Result:
    name: Message  # as a question says it
    unit: str
    formula: Node  # or an equation that gives it
    how: str  # the name of its law in the key
    reasoning: tuple[str, ...] = ()
    shown: str = ""
    routes: Sequence[Node] = ()  # other right formulas
    mistakes: Mapping[str, Node] = field(default_factory=dict)  # wrong ones, by id
    entry: Table = field(default_factory=dict)  # more keys for its question
    is_quiet: bool = False
    signs: str = ""  # the convention that the sheet must state if it is asked


class Results:
    """Symbols go by their usual names, such as YA, which the file's `symbols` may replace."""

    def __init__(self, beam: Beam) -> None:
        self.beam, self.system = beam, beam.system
        self.renamed = checked_table(beam.top.get("symbols", {}), "beam.symbols")
        if not all(isinstance(one, str) and one.isidentifier() for one in self.renamed.values()):
            raise say.error("symbols", place="beam.symbols")
        self.offers: dict[str, Callable[[str], Result]] = {}
        self.written: dict[str, Result] = {}
        self.reasonings: dict[str, Callable[[], Table]] = {}

    def symbol(self, usual: str) -> str:
        return str(self.renamed.get(usual, usual))

    def offer(self, usual: str, write: Callable[[str], Result]) -> Name:
        """Offer a result, and return its symbol, which `write` takes too."""
        self.offers[symbol := self.symbol(usual)] = write
        return Name(symbol)

    def refuse(self, usual: str, error: InputError) -> None:
        self.system.refusals[self.symbol(usual)] = error

    def is_wanted(self, symbol: str) -> bool:
        """Tell whether it is asked, or used by the file, which neither gives nor defines it."""
        own = self.system.own
        is_defined = any(law.equation.operands[0] == Name(symbol) for law in own.laws)
        is_theirs = symbol in own.givens or (is_defined and own.entry_of(symbol) is not None)
        return not is_theirs and (symbol in own.named or own.uses(symbol))

    def name_of(self, point: Point, prefix: str, suffix: str = "") -> str:
        """Return the name under which a point's result is asked, or else its first."""
        wanted = (n for n in point.names if self.is_wanted(self.symbol(f"{prefix}_{n}{suffix}")))
        return next(wanted, point.name)

    def need(self, formula: Node) -> Node:
        """Write the results that a formula names, and return it."""
        for symbol in symbols_in(formula):
            if symbol in self.offers and symbol not in self.written:
                self._write(symbol)
            elif symbol in self.system.refusals and not self.system.has(symbol):
                raise self.system.refusals[symbol].at(place="beam.ask")
        return formula

    def _write(self, symbol: str) -> None:
        if symbol in self.system.own.givens:
            raise say.error("result_given", place=f"givens.{symbol}", symbol=symbol)
        self.written[symbol] = result = self.offers[symbol](symbol)
        formula = self.need(result.formula)
        law = formula if _is_equation(formula) else call("=", Name(symbol), formula)
        key = Key("", result.unit, "effort", ANY_SIGN._replace(low=-1e18, high=1e18))
        self.system.read(
            symbol, result.name, key, Source("beam", {}), is_core=True, shown=result.shown
        )
        if not self.system.has(symbol):  # the file declares it, as another kind of quantity
            raise say.error("result_given", place="beam", symbol=symbol)
        # Not by `System.law`, since it may name the file's own symbols.
        reasoning = result.reasoning or None
        self.system.laws.append(SystemLaw(law, result.how, gives=symbol, reasoning=reasoning))

    def solved(self, symbol: str) -> Node:
        """Return the formula of a result that is offered."""
        law = self.offers[symbol](symbol).formula
        return (isolate(law, symbol) or law) if _is_equation(law) else law

    def unseen(self, symbol: str, unit: str, formula: Node, shown: str = "") -> Name:
        """Offer a step that the key does not work out, and that no student is taken to round."""
        result = Result(Message("", ""), unit, formula, "", shown=shown, is_quiet=True)
        return self.offer(symbol, lambda _: result)

    def unrounded(self, formula: Node) -> Node:
        """Return it in unseen twins of the reactions: their rounding would swamp a deflection."""
        twins: dict[str, Node] = {}
        for reaction in self.reactions():
            if (symbol := to_text(reaction.size)) in symbols_in(formula):
                unit = "N" if reaction.kind == "force" else "N.m"
                own = self.unrounded(self.solved(symbol))
                twins[symbol] = self.unseen(f"EI_exact_{symbol}", unit, own)
        return substitute(formula, twins)

    def rigidity_unit(self, power: int) -> str:
        """Return the unit of E·I times a slope (2) or a deflection (3)."""
        lengths = (self.system.quantities.get(one) for one in symbols_in(self.beam.length))
        entries = (self.system.own.entry_of(one) or {} for one in symbols_in(self.beam.length))
        units = {*(one.unit for one in lengths if one), *(one.get("unit") for one in entries)}
        return f"N.{'m' if 'm' in units else 'mm'}{power}"

    # What acts on the beam

    def reaction(self, support: Support, axis: Axis = "y") -> Action:
        symbol = self.symbol(f"{axis.upper()}{support.name}")
        return concentrated("force", support.point, Name(symbol))

    def couple(self, support: Support) -> Action:
        return concentrated("couple", support.point, Name(self.symbol(f"M{support.name}")))

    def reactions(self, axis: Axis = "y") -> list[Action]:
        found = []
        for support in self.beam.supports:
            found.append(self.reaction(support, axis))
            found += [self.couple(support)] if support.kind == "fixed" else []
        return found

    def acting(self, axis: Axis = "y") -> list[Action]:
        return [*self.reactions(axis), *self.beam.loads[axis]]

    def common_sense(self) -> int:
        """Return 1 or -1 if all the loads push up, or all down, which becomes a condition; or 0."""
        beam = self.beam
        sizes = [
            s for load in beam.loads["y"] for s in (load.size, load.last_size) if symbols_in(s)
        ]
        senses = {sense_of(size) for size in sizes}
        has_couple = any(load.kind == "couple" for load in beam.loads["y"])
        if len(senses) != 1 or has_couple or beam.may_reverse or beam.has_two_planes:
            return 0
        beam.conditions += [f"{Term(magnitude(size))} >= 0" for size in sizes]
        return senses.pop()


def _is_equation(node: Node) -> TypeGuard[Call]:
    return isinstance(node, Call) and node.operator == "="


def tidied(formula: Node) -> Node:
    """Return the shortest of sympy's ways to write it."""
    return shortest([formula, *sympy_forms(formula, ())]) if symbols_in(formula) else formula
