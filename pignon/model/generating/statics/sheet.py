"""Writes the ordinary exercise of a structure. Whatever the file itself says prevails."""

import re
from collections.abc import Iterator
from copy import deepcopy

from pignon.model.generating import Expansion, Table
from pignon.model.generating.draft import text_after
from pignon.model.generating.requirements import Bounded, Requirements
from pignon.model.generating.statics.amounts import say
from pignon.model.generating.statics.carrying import Routes, noticeable_mistakes
from pignon.model.generating.statics.ledger import Law, Step, words
from pignon.model.generating.statics.questions import Special, specials, usual_questions
from pignon.model.generating.statics.scenes import picture_figure, system_figure
from pignon.model.generating.statics.sizing import add_sizing
from pignon.model.generating.statics.statement import reasonings, statement_text
from pignon.model.generating.statics.structure import Structure
from pignon.model.generating.statics.working import Working
from pignon.model.generating.system import LITERAL, checked_table
from pignon.model.generating.texts import in_both, listed, rewritten
from pignon.model.generating.texts import words as common
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, symbols_in, to_text
from pignon_grader.wording.messages import InputError, Message, joined, suggestion

ASK = "statics.ask"
_MOST_LISTED = 30


def write_exercise(structure: Structure) -> Expansion:
    return Sheet(structure).expansion()


class Sheet:
    def __init__(self, structure: Structure) -> None:
        self.structure, self.ledger, self.own = structure, structure.ledger, structure.ledger.own
        own = self.own
        names = (
            own.ask if own.ask is not None else [] if own.questions else usual_questions(structure)
        )
        closing = ["conclusion"] if own.require else []
        self.names = [
            *names,
            *(n for n in dict.fromkeys([*own.questions, *closing]) if n not in names),
        ]
        self.working = Working(structure, [name.removesuffix(LITERAL) for name in self.names])
        self.specials = specials(self.working, add_sizing(structure))
        bounded = {
            s: Bounded(it.unit, joined([self._named(s)])) for s, it in self.ledger.results.items()
        }
        self.requirements = Requirements(own, bounded)
        if own.require:
            self.specials["conclusion"] = Special("", self.requirements.conclusion)
        self.routes = Routes(self.working)
        self.reached: set[str] = set()  # what the key has worked out so far
        self.answers: list[str] = []  # our results that are asked so far
        self.questions: dict[str, Table] = {}
        self._check_names()
        for name in self.names:
            self.questions[name] = self._question(name)

    # Questions

    def _check_names(self) -> None:
        if not self.names and "pool" not in self.own.file:
            raise say.error("nothing_asked", place=ASK)
        for symbol in self.own.require:
            if symbol not in self.ledger.units:
                raise self._unknown(symbol)
        for name in self.names:
            symbol = name.removesuffix(LITERAL)
            if self.names.count(name) > 1:
                raise say.error("asked_twice", place=ASK, name=name)
            if self.ledger.is_given(symbol) and not self.own.stands_alone(name):
                raise say.error("given_and_asked", place=ASK, name=symbol)
            is_theirs = name in self.own.questions or (
                symbol != name and self.own.entry_of(symbol) is not None
            )
            if not (symbol in self.ledger.results or name in self.specials or is_theirs):
                raise self._unknown(symbol)

    def _unknown(self, name: str) -> InputError:
        actions = [*self.structure.joints, *self.structure.loads]
        shared = [each.tag for each in actions if name[1:] == each.point != each.tag]
        if shared:
            return say.error(
                "shared_point", place=ASK, name=name, tags=[name[0] + t for t in shared]
            )
        if re.fullmatch(r"(p|sigma|holds|S|D|d)_.+|tau_.+|d.+_min|slips|tips", name):
            return say.error("needs_size", place=ASK, name=name)
        known = [symbol for symbol, result in self.ledger.results.items() if result.name]
        sought = [each.symbols[h] for each in actions if each.unknowns for h in each.symbols]
        examples = say("can_ask", names=[s for s in known if s in sought][:_MOST_LISTED])
        mend = joined(filter(None, [suggestion(name, [*known, *self.specials]), examples]))
        return say.error("unknown_question", mend=mend, place=ASK, name=name)

    def _question(self, name: str) -> Table:
        theirs, ours = self.own.questions.get(name, {}), Table()
        symbol = name.removesuffix(LITERAL)
        if self.own.stands_alone(name) and not (name != symbol and "using" in theirs):
            ours = {}
        elif name in self.ledger.results:
            ours = self._number(name)
        elif name in self.specials:
            ours = in_both(self.specials[name].text) | self.specials[name].write()
        elif name != symbol:
            ours = self._literal(symbol)
        if theirs.keys() & {"fr", "en"}:
            ours = {key: each for key, each in ours.items() if key not in ("fr", "en")}
        if not ours or symbol not in self.ledger.results:  # its own laws may need any result
            self.reached |= self.ledger.behind(self.own.mentioned)
        self.reached |= self.ledger.behind([symbol, *_symbols_of(ours)])
        return ours | theirs

    def _declared(self, symbol: str) -> Table:
        result = self.ledger.results[symbol]
        return {"unit": result.unit} | ({"shown": result.shown} if result.shown else {})

    def _number(self, symbol: str) -> Table:
        result = self.ledger.results[symbol]
        text = common("find", name=self._named(symbol))
        entry = {**self._declared(symbol), **in_both(text), "skills": result.skill}
        if symbol.endswith("_min"):
            entry["bound"] = "min"
        if symbol not in self.reached and (routes := self.routes.to(symbol, self.answers)):
            entry["also"] = routes
        self.answers.append(symbol)
        return entry

    def _named(self, symbol: str) -> str:
        """Return a result's name, with its symbol where the name has a place for it."""
        name = self.ledger.results[symbol].name
        return (
            rewritten(name, lambda text: text.replace("$$", f"${symbol}$"))
            if isinstance(name, Message)
            else f"${symbol}$"
        )

    def _literal(self, symbol: str) -> Table:
        """Return the question on an expression, in the data and the answers so far."""
        ledger = self.ledger
        if symbol not in ledger.results:
            return {"literal_of": symbol}
        known = [each for each in self.answers if symbol not in ledger.behind([each])]
        # A line's angle stays whole: no student would write the cosine of an arc tangent.
        angles = [s for s in ledger.results if ledger.results[s].unit == "deg" and s != symbol]
        needed = ledger.behind([symbol], [*known, *angles])
        order = dict.fromkeys(
            [
                *self.own.givens,
                *ledger.givens,
                *self.own.steps,
                *self.own.questions,
                *known,
                *angles,
            ]
        )
        using = [
            s for s in order if s in needed and (s not in ledger.results or s in (*known, *angles))
        ]
        if not using:
            raise say.error("no_expression", place=ASK, name=symbol)
        using = self.own.questions.get(symbol + LITERAL, {}).get("using", using)
        entry: Table = {
            "literal_of": symbol,
            "using": using,
            "skills": ledger.results[symbol].skill,
        }
        if using and isinstance(using, list):
            symbols = listed(
                [self._named(s) if s in angles and s not in known else f"${s}$" for s in using]
            )
            entry |= in_both(common("express", name=self._named(symbol), symbols=symbols))
        return entry

    # The whole

    def _figures(self) -> Iterator[Table]:
        table = self.structure.table
        if "picture" in table:
            yield picture_figure(self.structure)
        if table.get("diagram", "picture" not in table):
            yield system_figure(self.structure, self.questions.keys())

    def _steps(self, tables: object) -> list[Step]:
        """Return the steps that the questions, the guards, the file and these figures need."""
        guarded = (symbol for guard in self.ledger.guards for symbol in symbols_in(guard))
        seeds = [
            *self.reached,
            *self.own.mentioned,
            *self.own.steps,
            *guarded,
            *_symbols_of(tables),
        ]
        needed = self.ledger.behind(seeds)
        return [step for step in self.ledger.steps if needed.intersection(step.symbols)]

    def _add_requirements(self, table: Table) -> None:
        for symbol, place, entry in self.requirements.limits():
            if symbol in table["givens"] or symbol in self.ledger.results:
                raise say.error("limit_taken", place=place, symbol=symbol)
            bounded, _, side = symbol.rpartition("_")
            if bounded in self.ledger.results and (shown := self.ledger.results[bounded].shown):
                entry = {"shown": f"{shown} {side}", **entry}
            table["givens"][symbol], self.ledger.places[f"givens.{symbol}"] = entry, place
        table["tables"] = {"requirements": self.requirements.table()} | self.own.tables
        table["print"] = [*self.own.listed("print"), "requirements"]

    def expansion(self) -> Expansion:
        ledger, own, table = self.ledger, self.own, deepcopy(self.own.file)
        figures, explained = list(self._figures()), reasonings(self.working)
        steps = self._steps([figures, explained])
        symbols = [symbol for step in steps for symbol in step.symbols]
        table.setdefault("title", in_both(words("title")))
        text = in_both(statement_text(self.structure, self.names))
        table["text"] = text_after(table.get("text", ""), text)
        theirs = table.get("figure") or []
        if figures := [*(theirs if isinstance(theirs, list) else [theirs]), *figures]:
            table["figure"] = figures if len(figures) > 1 else figures[0]
        table["givens"] = own.givens | ledger.givens
        if own.require:
            self._add_requirements(table)
        ours = {
            s: self._declared(s) | own.steps.get(s, {}) for s in symbols if s not in self.questions
        }
        table["steps"], table["questions"] = (
            ours | {s: e for s, e in own.steps.items() if s not in ours},
            self.questions,
        )
        mistakes = noticeable_mistakes(ledger, steps, self.answers)
        laws = [_written(law, mistakes[at]) for at, step in enumerate(steps) for law in step.laws]
        used = {name for law in laws for name in law.get("reasoning", ())}
        explained = {name: each for name, each in explained.items() if name in used}
        table["reasonings"] = explained | checked_table(table.get("reasonings", {}), "reasonings")
        guards = list(map(to_text, ledger.guards))
        # A constraint gives way to an exam's pinned values, and a law never does.
        laws += [{"law": f"if({guard}, 1, 0) = 1"} for guard in guards]
        places = ledger.places | {f"steps.{symbol}": "statics" for symbol in ours}
        places |= {f"questions.{n}": f"{ASK}.{n}" for n in self.names if n not in own.questions}
        places |= {f"reasonings.{name}": "statics" for name in explained}
        if "picture" in self.structure.table and not theirs:
            places["figure"] = "statics.picture"
        added: dict[str, list[object]] = {"laws": [*laws], "constraints": [*guards]}
        for key, entries in added.items():
            table[key] = [*own.listed(key), *entries]
            places |= {
                f"{key}[{n}]": "statics" for n in range(len(own.listed(key)), len(table[key]))
            }
        vouched = frozenset(place for place in places if place.startswith("laws["))
        return Expansion(table, "statics", places, (), vouched)


def _written(law: Law, mistakes: list[tuple[str, Call]]) -> Table:
    entry: Table = {"law": to_text(law.equation), **(in_both(law.name) if law.name else {})}
    if law.reasonings:
        entry["reasoning"] = list(law.reasonings)
    for key, equation in mistakes:
        blank = {"law": [], **in_both(words(f"mistake_{key}"))}
        entry.setdefault("mistakes", {}).setdefault(key, blank)["law"].append(to_text(equation))
    return entry


def _symbols_of(node: object) -> Iterator[str]:
    """Yield the symbols of the conditions and of the figures' parameters in generated tables."""
    if isinstance(node, list):
        for item in node:
            yield from _symbols_of(item)
    elif isinstance(node, dict):
        for key, item in node.items():
            is_formula = isinstance(item, str) and re.fullmatch(r"when|test|v\d+", key)
            yield from symbols_in(parse(item)) if is_formula else _symbols_of(item)
