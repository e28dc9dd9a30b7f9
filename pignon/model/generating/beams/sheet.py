"""Writes a beam's exercise: what is asked, the statement, the mistakes and the key's reasoning."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from pignon.model.generating import Expansion, Table
from pignon.model.generating.beams import pictures
from pignon.model.generating.beams.cross_sections import CHOICE, CrossSection
from pignon.model.generating.beams.deflection import Deflection
from pignon.model.generating.beams.description import Beam, say, words
from pignon.model.generating.beams.internal_forces import BY_SEGMENT, Effort, InternalForces, X
from pignon.model.generating.beams.mechanics import ZERO, Action, magnitude, sense_of
from pignon.model.generating.beams.reactions import offer_reactions
from pignon.model.generating.beams.results import Results
from pignon.model.generating.draft import NOTICEABLE, Draft, Special
from pignon.model.generating.system import LITERAL, Key, Source, value_or_nan
from pignon.model.generating.texts import in_both, listed
from pignon_grader.formulas.parser import MAX_FORMULA_LENGTH, SYMBOL
from pignon_grader.formulas.tree import Name, Node, symbols_in, to_text
from pignon_grader.wording.messages import InputError, Message, joined

# Where a law in x is tried against a student's, as a share of the length: off the usual points.
_TRIED_AT = 0.67
_SIGNED = ("reaction", "couple", "shear", "moment", "deflection", "slope")
_IN_PASSING = re.compile(rf"^EI_|{BY_SEGMENT}$")  # steps that no question may ask


def write_exercise(beam: Beam) -> Expansion:
    with InputError.located(place="beam"):
        return _Sheet(beam).expansion()


class _Sheet:
    def __init__(self, beam: Beam) -> None:
        self.beam, self.own = beam, beam.system.own
        self.results = results = Results(beam)
        offer_reactions(results)
        self.forces = InternalForces(results)
        self.section = CrossSection(results, self.forces)
        Deflection(results, self.section.rigidity)
        self.reactions = [
            to_text(one.size) for axis in beam.loads for one in results.reactions(axis)
        ]
        self.specials = {"diagrams": Special(self._diagrams, self.reactions)}
        self._offer_laws()
        self._settle_questions()
        offered = [
            s for s in results.offers if not re.search(f"{_IN_PASSING.pattern}|_left|_right", s)
        ]
        self.draft = Draft(
            beam.system, lambda known: iter(()), specials=self.specials, on_demand=offered
        )

    # What is asked

    def _offer_laws(self) -> None:
        """Offer T1, Mf1... for each segment: as a law in x, or as a number if it is constant."""
        results = self.results
        for effort in self.forces.efforts:
            for rank in range(len(self.beam.segments)):
                usual = f"{effort.prefix}{rank + 1}"
                step = results.symbol(usual + BY_SEGMENT)
                if X.name in symbols_in(self.forces.law(effort, rank)):
                    self.specials[usual] = Special(partial(self._law, effort, rank, step), [step])
                else:
                    results.offer(usual, results.offers[step])

    def _settle_questions(self) -> None:
        own, results, segments = self.own, self.results, range(1, len(self.beam.segments) + 1)
        if own.ask is None and not own.questions:
            extras = [CHOICE] if self.section.table else []
            extras += [s for s in ("sigma_max", "y_max") if s in results.offers]
            usual = ["diagrams", "Mf_max", *extras]
            own.ask = [*self.reactions, *map(results.symbol, usual)]
        laws = {f"{e.prefix}(x)": [f"{e.prefix}{n}" for n in segments] for e in self.forces.efforts}
        own.ask = [each for name in own.ask or () for each in laws.get(name, [name])]
        own.named = {*(name.removesuffix(LITERAL) for name in own.ask), *own.require}
        names = [*own.ask, *(name for name in own.questions if not own.stands_alone(name))]
        needed = [s for name in names if name in self.specials for s in self.specials[name].needs]
        if any(symbol.endswith(BY_SEGMENT) for symbol in needed):
            self._add_variable()
        wanted = [s for s in (*results.offers, *results.system.refusals) if results.is_wanted(s)]
        offered = {*results.offers}
        for symbol in dict.fromkeys([*needed, *wanted]):
            if symbol in offered or symbol in own.named or not own.entry_of(symbol):
                results.need(Name(symbol))
        for name in names:
            if name in results.written and (name not in offered or _IN_PASSING.search(name)):
                raise say.error("in_passing", place="beam.ask", symbol=name)
        choice = results.symbol(CHOICE)
        if choice in results.written and choice not in names:
            later = (n for n, name in enumerate(own.ask) if self._rests_on(name, choice))
            own.ask.insert(next(later, len(own.ask)), choice)

    def _rests_on(self, name: str, symbol: str) -> bool:
        result = self.results.written.get(name := name.removesuffix(LITERAL))
        inputs = {*symbols_in(result.formula)} - {name} if result else ()
        return name == symbol or any(self._rests_on(other, symbol) for other in inputs)

    def _add_variable(self) -> None:
        entry = {"formula": f"{_TRIED_AT}*({to_text(self.beam.length)})", "quiet": True}
        source, key = Source("beam", {"ask": entry}), Key("ask", "m", "size")
        self.beam.system.read(X.name, words("variable"), key, source, is_core=True)

    def _law(self, effort: Effort, rank: int, step: str, draft: Draft) -> Table:
        result, law = self.results.written[step], self.forces.law(effort, rank)
        start, end = (to_text(point.x) for point in self.beam.segments[rank])
        fields = {"name": result.name, "start": start, "end": end}
        why = words("law_found", how=result.how, s=step, law=to_text(law))
        return {
            "formula_of": step,
            "variable": X.name,
            **in_both(words("give_law", **fields)),
            "why": in_both(why),
            **result.entry,
        }

    def _diagrams(self, draft: Draft) -> Table:
        beam, efforts = self.beam, self.forces.efforts
        lines: list[str] = [words(self.forces.method)]
        for rank, (start, end) in enumerate(beam.segments):
            laws = (f"${e.prefix}(x) = {to_text(self.forces.law(e, rank))}$" for e in efforts)
            lines.append(words("laws_on", start=start.name, end=end.name, laws=listed(list(laws))))
        criteria = [words(f"criterion_{effort.kind}", s=effort.prefix) for effort in efforts]
        return {
            **in_both(words("diagrams_in_two_planes" if beam.has_two_planes else "diagrams")),
            "space": 0,
            "figure": pictures.frames(beam),
            "answer_figure": pictures.diagrams(self.results),
            "working": self.reactions,
            "why": in_both(joined(lines, "\n")),
            "criteria": [{"points": 1, **in_both(text)} for text in criteria],
            "skills": "internal_forces",
        }

    # The statement

    def _text(self) -> Message:
        beam = self.beam
        held = [words(f"support_{one.kind}", point=one.name) for one in beam.supports]
        loads = [self._load(load, axis) for axis, each in beam.loads.items() for load in each]
        sentences = [words("beam", length=to_text(beam.length), supports=listed(held))]
        sentences.append(words("bears", loads=joined(loads, words("between_loads"))))
        sentences += [words("may_reverse")] if beam.may_reverse else []
        has_spread = any(load.kind == "spread" for load in beam.loads["y"])
        sentences.append(words("no_other_load" if has_spread else "no_weight"))
        sentences += [self.section.sentence] if self.section.sentence else []
        is_redundant = len(self.reactions) > 2 * len(beam.loads)
        sentences += [words("constant_section")] if is_redundant else []
        if any(symbol.startswith("EI_") for symbol in self.draft.plan):
            sentences.append(words("keep_figures"))
        return joined([joined(sentences), self._signs()], "\n\n")

    def _signs(self) -> Message:
        """Return the conventions that the questions need."""
        written, topics = self.results.written, set()
        for name in self.draft.questions:
            symbols = self.specials[name].needs if name in self.specials else [name]
            found = (written.get(symbol.removesuffix(LITERAL)) for symbol in symbols)
            topics |= {"shear", "moment"} if name == "diagrams" else {r.signs for r in found if r}
        keys = {topic: topic for topic in _SIGNED}
        if self.beam.has_two_planes:
            keys |= dict.fromkeys(("shear", "moment"), "in_two_planes")
        elif self.beam.shear_sign < 0:
            keys["shear"] = "shear_from_left"
        stated = dict.fromkeys(key for topic, key in keys.items() if topic in topics)
        return joined(
            [words("signs"), *(words(f"signs_{key}") for key in stated)] if stated else []
        )

    def _load(self, load: Action, axis: str) -> Message:
        is_linear = load.size != load.last_size
        sense = sense_of(load.size if load.size != ZERO else load.last_size)
        ways = [sense, sense_of(load.last_size) if load.last_size != ZERO else sense]
        kind = "turning" if load.kind == "couple" else "towards"
        first, last = (words(f"{kind}_{axis}_{'up' if way > 0 else 'down'}") for way in ways)
        sizes = {"size": to_text(magnitude(load.size)), "last": to_text(magnitude(load.last_size))}
        key = ("reversing" if ways[0] != ways[1] else "linear") if is_linear else load.kind
        points = {"start": load.start.name, "end": load.end.name}
        return words(f"bears_{key}", way=first, last_way=last, **sizes, **points)

    # The whole

    def expansion(self) -> Expansion:
        beam, draft, results = self.beam, self.draft, self.results
        for name, question in draft.questions.items():
            if name in results.written and not self.own.stands_alone(name):
                routes = self._routes(name)
                draft.questions[name] = results.written[name].entry | routes | question
        if (choice := results.symbol(CHOICE)) in draft.questions and self.section.table:
            draft.questions[choice] = self.section.question | self.own.questions.get(choice, {})
        conditions = list(dict.fromkeys(beam.conditions))
        draft.constraints += conditions
        draft.notes += beam.notes
        text = self._text() if beam.top.get("text", True) else ""
        expansion = draft.expansion(words("title"), text)
        table = expansion.table
        if beam.top.get("figure", True):
            theirs = table.get("figure") or []
            ours = [pictures.loaded(beam, axis) for axis in beam.loads]
            table["figure"] = [*(theirs if isinstance(theirs, list) else [theirs]), *ours]
        is_printed = self.section.table in str([table.get("print"), table.get("parts")])
        if choice in draft.questions and not is_printed:
            table["print"] = [*table.get("print", []), self.section.table]
        for symbol, result in results.written.items():
            if result.is_quiet and symbol in table["steps"]:
                table["steps"][symbol]["quiet"] = True
        used = {name for law in draft.plan.values() for name in law.reasoning or ()}
        ours_too = {name: write() for name, write in results.reasonings.items() if name in used}
        for key, entries in (("reasonings", ours_too), ("mistakes", self._mistakes())):
            if isinstance(table.setdefault(key, {}), dict):
                table[key] = entries | table[key]
        return self._guarded(expansion, conditions)

    def _guarded(self, expansion: Expansion, conditions: list[str]) -> Expansion:
        """Make each condition a law too: pinned values may break a constraint, but never a law.

        The reader writes the law of a choice itself, so the first of these takes its place.
        """
        laws = expansion.table["laws"]
        guards = [f"if({condition}, 1, 0) = 1" for condition in conditions]
        for index, law in enumerate(laws):
            if f"laws[{index}]" in expansion.vouched and "best_row(" in str(law):
                laws[index] = guards.pop(0)
        places = {f"laws[{len(laws) + n}]": "beam" for n in range(len(guards))}
        laws += guards
        vouched = expansion.vouched | places.keys()
        return replace(expansion, places={**expansion.places, **places}, vouched=frozenset(vouched))

    def _routes(self, symbol: str) -> Table:
        """Return those of its other formulas that need only what is known by then."""
        draft = self.draft
        known = {*draft.plan[symbol].symbols, *draft.used - draft.plan.keys(), *self.own.givens}
        for name, question in draft.questions.items():
            if symbol in draft.graph.names_behind([name, *re.findall(SYMBOL, str(question))]):
                break
            known.add(name)
        result = self.results.written[symbol]
        routes = [one for one in result.routes if _is_usable(one, known - {symbol})]
        if result.entry.get("skills") == "deflection":  # each route widens what is accepted
            routes = [one for one in routes if self._is_steady(one)]
        texts = [to_text(one) for one in routes if one not in (result.formula, ZERO)]
        return {"also": texts} if texts and result.formula != ZERO else {}

    def _is_steady(self, formula: Node) -> bool:
        """Tell whether it moves by little more than the reactions that it is worked out from."""
        text, trial = to_text(formula), self.draft.trials[0]
        value = value_or_nan(text, trial)
        nudged = (trial | {s: 1.01 * trial[s]} for s in self.reactions if s in trial)
        return sum(abs(value_or_nan(text, one) - value) for one in nudged) < 0.04 * abs(value)

    def _mistakes(self) -> Table:
        laws: dict[str, list[str]] = {}
        for symbol, name, formula in self._noticeable_mistakes():
            laws.setdefault(name, []).append(f"{symbol} = {to_text(formula)}")
        return {
            name: {"law": texts, **in_both(words(f"mistake_{name}"))}
            for name, texts in laws.items()
        }

    def _noticeable_mistakes(self) -> Iterator[tuple[str, str, Node]]:
        """Yield those of the answers, but for any that most draws would hide in the tolerance."""
        draft = self.draft
        for symbol, result in self.results.written.items():
            if symbol not in draft.plan or not (
                symbol in draft.questions or symbol.endswith(BY_SEGMENT)
            ):
                continue
            known = {*draft.plan[symbol].symbols, *draft.used - draft.plan.keys(), *self.own.givens}
            for name, formula in result.mistakes.items():
                if formula == result.formula or not _is_usable(formula, known - {symbol}):
                    continue
                pairs = [(t[symbol], value_or_nan(to_text(formula), t)) for t in draft.trials]
                near = [abs(found - key) <= NOTICEABLE * abs(key) for key, found in pairs]
                if sum(near) <= len(near) / 2:
                    yield symbol, name, formula


def _is_usable(formula: Node, known: set[str]) -> bool:
    return known.issuperset(symbols_in(formula)) and len(to_text(formula)) < MAX_FORMULA_LENGTH / 2
