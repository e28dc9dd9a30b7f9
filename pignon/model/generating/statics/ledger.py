"""The symbols of a statics exercise while it is written: givens, steps, and their sample values.

Samples are in base units. They choose signs and wording, and find what to refuse, yet no key
rests on them: whatever they suggest is also a `guard`, which every copy must meet.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from random import Random
from typing import NamedTuple

from pignon.model.generating import Table
from pignon.model.generating.givens import choices
from pignon.model.generating.statics.linear import Echelon
from pignon.model.generating.statics.sums import Sum
from pignon.model.generating.system import OwnParts, value_or_nan
from pignon.model.generating.texts import in_both
from pignon.model.solving.planning import closure, formula_for, graph_of
from pignon_grader.formulas.evaluation import Values, evaluator, value_of
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, symbols_in, to_text
from pignon_grader.quantities.units import Unit, unit_named
from pignon_grader.wording.messages import InputError, Topic

words = Topic("statics")

SAMPLES = 32  # the typical one, then as many at the ends of the ranges as inside them

Sample = dict[str, float]
_compiled = lru_cache(maxsize=4096)(evaluator)


def value(node: Node | Sum, sample: Values) -> float:
    """Return a formula's value, or NaN."""
    try:
        return value_of(_compiled(node.node if isinstance(node, Sum) else node), sample)
    except KeyError:
        return math.nan


@dataclass
class Law:
    equation: Call
    name: str = ""
    reasonings: Sequence[str] = ()
    mistakes: list[tuple[str, Call]] = field(default_factory=list)  # each after its id


@dataclass
class Step:
    """A symbol and its law, or the unknowns of linear laws that are solved together."""

    symbols: Sequence[str]
    laws: Sequence[Law]

    @cached_property
    def inputs(self) -> set[str]:
        return {s for law in self.laws for s in symbols_in(law.equation)} - {*self.symbols}

    def results(self, sample: Sample) -> Sample:
        if len(self.symbols) == 1:
            (symbol,) = self.symbols
            return {symbol: value(formula_for(self.laws[0].equation, symbol), sample)}
        zero, rows = sample | dict.fromkeys(self.symbols, 0.0), []
        for gap in (Call("-", law.equation.operands) for law in self.laws):
            rest = value(gap, zero)
            size = abs(rest) or 1.0
            row = [(value(gap, zero | {s: size}) - rest) / size for s in self.symbols]
            rows.append([cell / (max(map(abs, row)) or 1.0) for cell in (*row, -rest)])
        return dict(zip(self.symbols, Echelon(rows, len(rows)).solution(), strict=True))


class Result(NamedTuple):
    """What a question may ask for."""

    unit: str
    name: str = ""  # as a question says it, with $$ for its symbol
    shown: str = ""
    skill: str = "equilibrium"


class Ledger:
    def __init__(self, own: OwnParts) -> None:
        self.own = own
        self.givens: dict[str, Table] = {}
        self.results: dict[str, Result] = {}
        self.steps: list[Step] = []
        self.guards: list[Call] = []
        self.places: dict[str, str] = {}  # where each given was written
        self.units: dict[str, Unit] = {}
        self.samples: list[Sample] = [{} for _ in range(SAMPLES)]
        # Its values are all moved, so that nothing lines up or balances by their coincidence.
        self.generic: Sample = {}
        self.is_certain = True  # or else some samples stand for values that cannot be foreseen
        self._theirs = self._sample_own_parts()

    def _sample_own_parts(self) -> set[str]:
        """Sample the file's givens, and what its laws give; return the symbols that it keeps."""
        own = self.own
        for section in ("givens", "steps", "questions"):
            for symbol, entry in getattr(own, section).items():
                with InputError.located(place=f"{section}.{symbol}"):
                    self.units[symbol] = unit_named(str(entry.get("unit", "1")))
        waiting = dict(own.givens)
        while waiting:
            ready = (s for s, entry in waiting.items() if waiting.keys().isdisjoint(_needs(entry)))
            symbol = next(ready, next(iter(waiting)))
            with InputError.located(place=f"givens.{symbol}"):
                self._sample(symbol, waiting.pop(symbol))
        plan = closure(own.laws, own.givens)
        graph = graph_of(plan)
        *self.samples, self.generic = map(graph.worked_out, (*self.samples, self.generic))
        for text in own.listed("constraints"):
            self.keep(value_or_nan(str(text), sample) != 0 for sample in self.samples)
        defined = {to_text(law.equation.operands[0]) for law in own.laws} - own.named
        return {*own.givens, *plan, *(s for s in defined if "unit" in (own.entry_of(s) or {}))}

    def _sample(self, symbol: str, entry: Table) -> None:
        unit, random = self.units[symbol], Random(symbol)
        possible = choices(entry, unit.name, self.own.tables) or [math.nan]
        for rank, sample in enumerate(self.samples):
            pool = (possible[0], possible[-1]) if rank % 2 else possible
            drawn = random.choice(pool) if rank else possible[len(possible) // 2]
            formula = entry.get("formula")
            sample[symbol] = value_or_nan(formula, sample) if formula else drawn * unit.factor
        self.generic[symbol] = (self.samples[0][symbol] or unit.factor) * random.uniform(1.02, 1.2)

    def keep(self, verdicts: Iterable[bool]) -> None:
        """Keep the samples whose verdict is true, unless there is none."""
        pairs = zip(self.samples, verdicts, strict=True)
        self.samples = [sample for sample, is_kept in pairs if is_kept] or self.samples

    def stand_in_for(self, symbols: Iterable[str]) -> None:
        """Give an arbitrary value to the symbols that only the finished exercise works out."""
        for symbol in symbols:
            self._theirs.add(symbol)
            self.keep(math.isfinite(sample.get(symbol, math.nan)) for sample in self.samples)
            for sample in (*self.samples, self.generic):
                if not math.isfinite(sample.get(symbol, math.nan)):
                    sample[symbol] = Random(symbol).uniform(0.2, 0.9)
                    self.is_certain &= sample is self.generic

    # Symbols

    def free(self, symbol: str) -> str:
        """Return the symbol, or another if it already stands for something else."""
        is_taken = symbol in self._theirs or symbol in self.givens or symbol in self.results
        return self.free(f"{symbol}_2") if is_taken else symbol

    def is_given(self, symbol: str) -> bool:
        return symbol in self.givens or symbol in self.own.givens

    def give(self, symbol: str, entry: Table, heading: str, place: str) -> str:
        """Add a given, and return the symbol that it gets."""
        symbol = self.free(f"{symbol}_2" if self.own.keeps_for_itself(symbol) else symbol)
        self.givens[symbol] = entry if {"fr", "en"} & entry.keys() else in_both(heading) | entry
        self.units[symbol], self.places[f"givens.{symbol}"] = unit_named(entry["unit"]), place
        self._sample(symbol, entry)
        if not math.isfinite(self.samples[0][symbol]):
            self.stand_in_for([symbol])
        return symbol

    def declare(self, symbol: str, result: Result) -> str:
        """Add an unknown, whose law comes later, and return the symbol that it gets."""
        symbol = self.free(symbol)
        self.results[symbol], self.units[symbol] = result, unit_named(result.unit)
        return symbol

    def define(
        self,
        symbol: str,
        result: Result,
        formula: Node,
        name: str = "",
        mistakes: Iterable[tuple[str, Node]] = (),
        reasonings: Sequence[str] = (),
    ) -> str:
        """Add a step and its formula, and return the symbol that it gets."""
        symbol = self.declare(symbol, result)
        wrong = [(key, call("=", Name(symbol), each)) for key, each in mistakes]
        self.add(Step([symbol], [Law(call("=", Name(symbol), formula), name, reasonings, wrong)]))
        return symbol

    def add(self, step: Step) -> None:
        symbol, law = step.symbols[0], step.laws[0]
        if law.equation.operands == (Name(symbol), Number(0.0)):  # the key prints it only once
            law.equation = call("=", Name(symbol), Number(0.0, self.results[symbol].unit))
        self.steps.append(step)
        for sample in (*self.samples, self.generic):
            sample |= step.results(sample)

    def guard(self, operator: str, left: Node, right: Node) -> None:
        if (condition := call(operator, left, right)) not in self.guards:
            self.guards.append(condition)

    def behind(self, symbols: Iterable[str], known: Collection[str] = ()) -> set[str]:
        """Return these symbols and all that they need, without looking behind the known ones."""
        needed = set(symbols)
        for step in reversed(self.steps):
            if any(symbol in needed and symbol not in known for symbol in step.symbols):
                needed |= {*step.inputs, *step.symbols}
        return needed

    # What the samples say

    def values(self, formula: Node | Sum) -> list[float]:
        return [value(formula, sample) for sample in self.samples]

    def typical(self, formula: Node | Sum) -> float:
        return value(formula, self.samples[0])

    def sign(self, values: Iterable[float]) -> int:
        """Return the sign that all these sample values have, or else 0."""
        signs = {(each > 0) - (each < 0) for each in values}
        return signs.pop() if len(signs) == 1 and self.is_certain else 0


def _needs(entry: Table) -> list[str]:
    with suppress(InputError):  # the reader words it, with its place
        return symbols_in(parse(str(entry.get("formula", "0"))))
    return []
