"""Writes the ordinary exercise of a system: its givens, steps, laws, mistakes and questions.

A question is named after the symbol that it asks, or that symbol and `_literal`, or is one of the
generator's special ones. Whatever the file says of a question, a step or the statement prevails.
A count that the data give only roughly, such as Z2, is rounded from its theoretical value, Z2_th.

>>> from pignon.model.generating.laws import equation
>>> from pignon.model.generating.system import Key, OwnParts, Source
>>> from pignon_grader.wording.messages import Message
>>> rod = {"force": 5000, "ask": ["sigma"]}
>>> system, name = System(OwnParts({"rod": rod}, "rod")), Message("it", "cela")
>>> F = system.read("F", name, Key("force", "N", "effort"), Source("rod", rod))
>>> S, sigma = system.add("S", name, "mm2", "size"), system.add("sigma", name, "MPa", "effort")
>>> system.law(equation(F, sigma * S))
>>> draft = Draft(system, likely_draws=lambda known: iter([("S", {"range": [50, 90]})]))
>>> table = draft.expansion(title="Tie", text="A tie is pulled.").table
>>> list(table["givens"]), table["laws"], table["questions"]["sigma"]["en"]
(['F', 'S'], ['F = sigma*S'], 'Find it.')
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from copy import deepcopy
from typing import NamedTuple

from pignon.model.generating import Expansion, Table
from pignon.model.generating.givens import HIDDEN, Draws, Known, Trial, choose_givens
from pignon.model.generating.laws import SystemLaw, Term, applied, equation
from pignon.model.generating.requirements import Bounded, Requirements
from pignon.model.generating.system import LITERAL, System
from pignon.model.generating.texts import as_heading, in_both, listed, words
from pignon.model.solving.planning import UNSOLVED, closure, formula_for, graph_of
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import Name, symbols_in, to_text, walk
from pignon_grader.wording.messages import InputError, Topic, joined, suggestion

say = Topic("errors/chains")

THEORETICAL = "_th"
NOTICEABLE = 0.025  # the least share by which a mistake must move an answer
_ROUNDINGS = {"nearest": "round", "down": "floor", "up": "ceil"}


class Special(NamedTuple):
    """A question that is no plain number, such as a drawing or the choice of a part."""

    write: Callable[["Draft"], Table]
    needs: Sequence[str] = ()  # the symbols that must be given or worked out for it


class Draft:
    """The exercise while it is written. A generator may add to it, then takes its `expansion`.

    `usual` holds the questions for a file with no `ask`, and `on_demand` the symbols that the
    system only has when they are asked. `choose_givens` explains `likely_draws` and `stand_ins`.
    """

    def __init__(
        self,
        system: System,
        likely_draws: Callable[[Known], Draws],
        *,
        stand_ins: Sequence[str] = (),
        usual: Sequence[str] = (),
        specials: Mapping[str, Special] | None = None,
        on_demand: Sequence[str] = (),
    ) -> None:
        self.system, self.own = system, system.own
        bounded = {s: Bounded(each.unit, each.name) for s, each in system.quantities.items()}
        self._requirements = Requirements(self.own, bounded, system.remedy)
        conclusion = Special(lambda draft: self._requirements.conclusion(), [*self.own.require])
        self._specials = {**(specials or {}), "conclusion": conclusion}
        self._on_demand = on_demand
        self.names = self._question_names(usual)
        unknowns, self._needed = self._needs()
        system.asked = set(unknowns)  # a given may be bounded, yet is not asked
        self._selection = choose_givens(system, self._needed, likely_draws, stand_ins)
        self.plan, self.trials = self._selection.plan, self._selection.trials
        self.graph = graph_of(self.plan)
        self.constraints = list(self._selection.constraints)
        self.notes = list(self._selection.notes)
        self.used = {*self._selection.givens, *filter(system.has, self.plan)}
        self.rounded = [symbol for symbol in self.plan if self._needs_rounding(symbol)]
        self._table: Table = deepcopy(self.own.file)
        self._places: dict[str, str] = {}
        self._table["givens"] = self._givens()
        self.questions: dict[str, Table] = {}
        for name in self.names:
            self.questions[name] = self._question(name)

    def trials_with(self, *symbols: str) -> list[Trial]:
        """Return the trials in which these have a value. The file's own laws may leave none."""
        return [t for t in self.trials if all(math.isfinite(t.get(s, math.nan)) for s in symbols)]

    # What is asked

    def _question_names(self, usual: Sequence[str]) -> list[str]:
        own, place = self.own, f"{self.own.key}.ask"
        names = list(own.ask if own.ask is not None else [] if own.questions else usual)
        for name in names:
            if names.count(name) > 1:
                raise say.error("asked_twice", place=place, name=name)
            if not self._can_ask(name):
                raise (self.system.absence(name) or self._unknown(name)).at(place=place)
        names += [name for name in own.questions if name not in names]
        if "conclusion" in names and not own.require and not own.stands_alone("conclusion"):
            raise say.error("no_requirement", place=place)
        if own.require and "conclusion" not in names:
            names.append("conclusion")
        if not names and "pool" not in own.file:
            raise say.error("nothing_asked", place=place)
        for symbol in own.require:
            if not self.system.has(symbol) and own.entry_of(symbol) is None:
                raise self._unknown(symbol).at(place=f"{own.key}.require")
        return names

    def _can_ask(self, name: str) -> bool:
        symbol = name.removesuffix(LITERAL)
        is_own_literal = symbol != name and self.own.entry_of(symbol) is not None
        is_named = name in self._specials or name in self.own.questions
        return self.system.has(symbol) or is_named or is_own_literal

    def _unknown(self, name: str) -> InputError:
        known = list(dict.fromkeys([*self.system.quantities, *self._on_demand, *self._specials]))
        mend = joined(filter(None, [suggestion(name, known), say("symbols_are", symbols=known)]))
        return say.error("unknown_symbol", name=name, mend=mend)

    def _needs(self) -> tuple[list[str], list[str]]:
        """Return the symbols that the sheet must not give, and all those that it must lead to."""
        system, own = self.system, self.own
        unknowns: list[str] = []
        needed: list[str] = []
        for name in self.names:
            entry = own.questions.get(name, {})
            symbol = entry.get("literal_of") or entry.get("show_that") or name.removesuffix(LITERAL)
            if own.stands_alone(name) and symbol == name:
                continue
            if name in self._specials:
                needed += self._specials[name].needs
            elif isinstance(symbol, str):
                needed.append(symbol)
                unknowns.append(symbol)
        needed += [*own.steps, *(symbol for symbol in system.quantities if symbol in own.mentioned)]
        needed += [symbol for law in system.laws if law.is_own for symbol in sorted(law.symbols)]
        return list(filter(system.has, [*unknowns, *own.steps])), list(dict.fromkeys(needed))

    def _needs_rounding(self, symbol: str) -> bool:
        quantities = self.system.quantities
        counts = {other for other, quantity in quantities.items() if quantity.role == "count"}
        if symbol not in counts or quantities[symbol].formula:
            return False
        is_certain = all(
            source in counts or "value" in self._selection.givens.get(source, {})
            for source in self.graph.names_behind([symbol]) - self.plan.keys()
        )
        is_whole = all(abs(trial[symbol] % 1 - 0.5) > 0.5 - 1e-7 for trial in self.trials)
        return not (is_certain and is_whole)

    def _rounding(self, count: str) -> str:
        return self.own.rounding.get(count, "nearest")

    # Givens, steps and questions

    def _declared(self, symbol: str) -> Table:
        quantity = self.system.quantities[symbol]
        return {"unit": quantity.unit} | ({"shown": quantity.shown} if quantity.shown else {})

    def _givens(self) -> Table:
        givens, system = {}, self.system
        for symbol, entry in self._selection.givens.items():
            quantity = system.quantities[symbol.removesuffix(HIDDEN)]
            needs_words = symbol == quantity.symbol and not {"fr", "en"} & entry.keys()
            heading = in_both(as_heading(quantity.name)) if needs_words else {}
            givens[symbol] = {**self._declared(quantity.symbol), **heading, **entry}
            self._places[f"givens.{symbol}"] = quantity.place
        for symbol, place, entry in self._requirements.limits():
            if symbol in self.own.givens:
                raise say.error("limit_taken", place=place, symbol=symbol)
            self._places[f"givens.{symbol}"], givens[symbol] = place, entry
        return givens | {s: entry for s, entry in self.own.givens.items() if not system.has(s)}

    def _steps(self) -> Table:
        steps, own = {}, self.own.steps
        for symbol in filter(self.system.has, self.plan):
            if symbol in self.rounded:
                steps[symbol + THEORETICAL] = {"unit": "1"}
            if symbol not in self.questions:
                steps[symbol] = self._declared(symbol) | own.get(symbol, {})
        for symbol in (s for law in self._kept_laws() for s in sorted(law.symbols - self.used)):
            if self.system.has(symbol):  # it stands between the laws that one is shown as
                steps[symbol] = self._declared(symbol)
        self._places |= {f"steps.{symbol}": self.own.key for symbol in steps}
        return steps | {symbol: entry for symbol, entry in own.items() if symbol not in steps}

    def _question(self, name: str) -> Table:
        theirs = self.own.questions.get(name, {})
        ours = {} if self.own.stands_alone(name) else self._generated_question(name)
        if "fr" in theirs or "en" in theirs:
            ours = {key: value for key, value in ours.items() if key not in ("fr", "en")}
        if not theirs:
            self._places[f"questions.{name}"] = f"{self.own.key}.ask.{name}"
        return ours | theirs

    def _generated_question(self, name: str) -> Table:
        if quantity := self.system.quantities.get(name):
            key = f"find_{self._rounding(name)}" if name in self.rounded else "find"
            text = words(key, name=quantity.name)
            exact = {"tolerance": "exact"} if quantity.role == "count" else {}
            return self._declared(name) | in_both(text) | exact
        if name.endswith(LITERAL):
            return self._literal(name.removesuffix(LITERAL))
        return self._specials[name].write(self) if name in self._specials else {}

    def _literal(self, symbol: str) -> Table:
        """Return the question on a symbol's expression, in the data and the answers so far."""
        system, own, behind = self.system, self.own, self.graph.names_behind
        known = [s for s in self.questions if s in self.plan and symbol not in behind([s])]
        needed = behind([symbol], known)
        order = dict.fromkeys([*system.quantities, *own.givens, *own.questions])
        using = [s for s in order if s in needed and (s in known or s not in self.plan)]
        using = own.questions.get(symbol + LITERAL, {}).get("using", using)
        target = symbol + THEORETICAL if symbol in self.rounded else symbol
        entry: Table = {"literal_of": target, "using": using}
        if system.has(symbol) and using and isinstance(using, list):
            name, symbols = system.quantities[symbol].name, listed([f"${s}$" for s in using])
            entry |= in_both(words("express", name=name, symbols=symbols))
        return entry

    def formula(self, term: Term) -> str:
        """Return a term in the exercise's symbols, for a figure; "" if they do not fix it."""
        found = graph_of(closure(self.system.laws, self.used)).inlined(term.node)
        is_fixed = self.used.issuperset(symbols_in(found)) and UNSOLVED not in walk(found)
        return to_text(found) if is_fixed else ""

    def add_table(self, name: str, table: Table, earlier: Collection[str] = ()) -> None:
        """Print a table in the last part that one of the `earlier` questions opens, or on top."""
        if name in self.own.tables:
            raise say.error("table_taken", place=f"tables.{name}")
        self._table["tables"] = self._table.get("tables", {}) | {name: table}
        parts = [part for part in self._table.get("parts", ()) if isinstance(part, dict)]
        opened = [part for part in parts if part.get("first_question") in [*earlier]]
        holder = opened[-1] if opened else self._table
        if isinstance(holder.setdefault("print", []), list):
            holder["print"].append(name)

    # Laws and mistakes

    def _kept_laws(self) -> list[SystemLaw]:
        """Return the key's laws, then the other ways that a student may take between symbols."""
        plan, ours = self.plan, self.system.laws
        asked = [name for name in self._needed if name in plan]
        # Where a question needs a later answer, spare laws would be solved as a system instead.
        has_spares = [symbol for symbol in plan if symbol in asked] == asked and not self.rounded
        spare = [
            law
            for law in ours
            if law.is_own or (has_spares and not law.gives and law.symbols <= self.used)
        ]
        kept = (law for law in [*plan.values(), *spare] if law in ours)
        return list(dict.fromkeys(each for law in kept for each in law.shown_as or [law]))

    def _written_laws(self, laws: list[SystemLaw]) -> Iterator[object]:
        """Yield the entries of `laws`. Only sizes follow from a count's whole number."""
        leading_to = {
            count: [self.plan[step] for step in self.graph.steps_behind([count])]
            for count in self.rounded
        }
        for law in laws:
            counts = [c for c in self.rounded if not law.is_geometric or law in leading_to[c]]
            text = law.renamed({count: Name(count + THEORETICAL) for count in counts}).text
            entry: Table = in_both(law.name) if law.name else {}
            if law.reasoning is not None:
                entry["reasoning"] = list(law.reasoning)
            yield {"law": text, **entry} if entry else text
        for count in self.rounded:
            way = self._rounding(count)
            law = equation(Term.of(count), applied(_ROUNDINGS[way], Term.of(count + THEORETICAL)))
            yield {"law": law.text, **in_both(words(f"law_{way}"))}

    def _negligible_mistakes(self, laws: list[SystemLaw]) -> Iterator[str]:
        """Yield the shared mistakes that the values make too small to tell from a right answer.

        Forgetting an efficiency of 0.995 moves no answer out of its tolerance. Such a mistake
        would make every draw unfair, and the author never asked for it.
        """
        for target in (symbol for symbol in self.plan if symbol in self.questions):
            steps = self.graph.steps_behind([target], known=self.questions.keys() - {target})
            for position, symbol in enumerate(steps):
                later = {step: self.graph.formulas[step] for step in steps[position + 1 :]}
                for mistake in (m for law in laws if symbol in law.symbols for m in law.mistakes):
                    if symbol in symbols_in(mistake.equation) and not mistake.is_slight:
                        wrong = StepGraph({symbol: formula_for(mistake.equation, symbol), **later})
                        if self._is_unnoticed(wrong, target):
                            yield mistake.id

    def _is_unnoticed(self, wrong: StepGraph, target: str) -> bool:
        pairs = [(trial.get(target, 0), wrong.worked_out(trial)[target]) for trial in self.trials]
        near = [k for k, found in pairs if 1e-9 * abs(k) < abs(found - k) < NOTICEABLE * abs(k)]
        return len(near) > len(pairs) / 2

    # The whole

    def expansion(self, title: str, text: str, figure: Table | None = None) -> Expansion:
        """Return the exercise. The file's own text and figure come before these."""
        table, key = self._table, self.own.key
        table["questions"], table["steps"] = self.questions, self._steps()
        if self.own.require:
            self.add_table("requirements", self._requirements.table())
        table.setdefault("title", in_both(title))
        table["text"] = text_after(table.get("text", ""), in_both(text))
        if figure:
            theirs = table.get("figure") or []
            figures = [*(theirs if isinstance(theirs, list) else [theirs]), figure]
            table["figure"] = figures if len(figures) > 1 else figure
        laws = self._kept_laws()
        added: dict[str, Sequence[object]] = {
            "laws": list(self._written_laws(laws)),
            "constraints": self.constraints,
            "ignore_mistakes": list(dict.fromkeys(self._negligible_mistakes(laws))),
        }
        for name, ours in added.items():
            theirs = self.own.listed(name)
            table[name] = [*theirs, *ours]
            self._places |= {f"{name}[{n}]": key for n in range(len(theirs), len(table[name]))}
        first = len(self.own.listed("laws"))
        authors = {first + n for n, law in enumerate(laws) if law.is_own}
        vouched = (f"laws[{n}]" for n in range(first, len(table["laws"])) if n not in authors)
        return Expansion(table, key, self._places, tuple(self.notes), frozenset(vouched))


def text_after(written: object, ours: dict[str, str]) -> dict[str, str]:
    """Return the file's text, then ours, in each language."""
    theirs: Table = written if isinstance(written, dict) else {"fr": written}
    if theirs.keys() - ours.keys() or not all(isinstance(text, str) for text in theirs.values()):
        raise say.error("text_form", place="text")
    either = max(theirs.values(), key=len, default="")
    return {lang: f"{theirs.get(lang) or either}\n\n{ours[lang]}" for lang in ours}
