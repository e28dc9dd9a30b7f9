"""The wrong formulas of each step: the exercise's own, its shared laws', and those of units."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from pignon.model.reading.laws import Law, WrongLaw, wrong_laws
from pignon.model.reading.meaning.recounting import TurnCounts, counted
from pignon.model.reading.meaning.temperatures import OFFSET, in_kelvins, levels_in
from pignon.model.reading.schema import MistakeEntry, in_language
from pignon.model.reading.scope import Scope
from pignon.model.reading.unit_mistakes import read_as, unit_mistakes
from pignon.model.solving.dimensions import check_unit
from pignon.model.solving.isolation import can_be_solved_for, isolate
from pignon.model.solving.solver import Solver, Unsolvable
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, substitute, symbols_in, to_text, walk
from pignon_grader.record import Mistake, Step
from pignon_grader.wording.messages import InputError, Topic, suggestion

say = Topic("errors/laws")


class MistakeWriter:
    def __init__(
        self,
        scope: Scope,
        entries: Mapping[str, MistakeEntry],
        ignored: Collection[str],
        laws: Sequence[Law],
    ) -> None:
        self.scope = scope
        self.ignored = ignored
        self.counts = {node: n for law in reversed(laws) for node, n in law.counts.items()}
        self.reworded = {name: entry for name, entry in entries.items() if not entry.law}
        self.met = {wrong.id for law in laws for wrong in law.mistakes}
        self.own: list[WrongLaw] = []
        for name, entry in entries.items():
            with scope.faults.at(f"mistakes.{name}"):
                self.own += map(self._checked, wrong_laws(name, entry, scope.lang))

    def _checked(self, wrong: WrongLaw) -> WrongLaw:
        self.scope.resolve(wrong.equation)
        if to_text(wrong.equation.operands[0]) not in self.scope.unknowns:
            raise say.error("mistake_without_result")
        return wrong

    def check_all_were_met(self) -> None:
        for name in self.reworded.keys() - self.met:
            mend = suggestion(name, self.met, say("nothing_to_reword_mend"))
            raise say.error("nothing_to_reword", mend=mend, place=f"mistakes.{name}", name=name)

    def of_step(
        self,
        step: Step,
        unknowns: Sequence[str],
        laws: Sequence[Law],
        known: set[str],
        solver: Solver,
    ) -> list[Mistake]:
        """`laws` give the step, the first of `unknowns`, from the symbols `known`."""
        scope, right = self.scope, parse(step.formula)
        formulas = [
            *self._own(step.symbol, laws, known),
            *self._shared(unknowns, laws, known, solver),
        ]
        mistakes = [
            Mistake(
                id=wrong.id,
                formula=to_text(self._on_printed_numbers(step, formula)),
                feedback=wrong.feedback,
                share=wrong.share,
                once=wrong.once,
            )
            for wrong, formula in formulas
            if formula != right
        ]
        mistakes += unit_mistakes(step.symbol, right, step.conversions, scope.units, scope.lang)
        for mistake in mistakes:
            self.met.add(mistake.id)
            if entry := self.reworded.get(mistake.id):
                mistake.feedback = in_language(entry, scope.lang)
                mistake.share, mistake.once = (
                    entry.share or mistake.share,
                    entry.once or mistake.once,
                )
        return [mistake for mistake in mistakes if mistake.id not in self.ignored]

    def _own(
        self, symbol: str, laws: Sequence[Law], known: set[str]
    ) -> Iterator[tuple[WrongLaw, Node]]:
        for wrong in self.own:
            left, right = wrong.equation.operands
            if left != Name(symbol):
                continue
            later = [name for name in symbols_in(right) if name not in known]
            if later and not self.scope.faults.count:
                place = f"mistakes.{wrong.id}"
                raise say.error("mistake_looks_ahead", place=place, later=later[0], symbol=symbol)
            meant = self._as_in(laws, wrong.equation)
            yield wrong, right if meant == wrong.equation else isolate(meant, symbol) or right

    def _shared(
        self, unknowns: Sequence[str], laws: Sequence[Law], known: set[str], solver: Solver
    ) -> Iterator[tuple[WrongLaw, Node]]:
        """Those that can be made here: a shared mistake may name a symbol that we lack."""
        for law in laws:
            for wrong in law.mistakes:
                missing = set(symbols_in(wrong.equation)) - known
                is_solvable = all(can_be_solved_for(wrong.equation, s) for s in missing)
                if wrong.id in self.ignored or not (
                    missing and missing <= {*unknowns} and is_solvable
                ):
                    continue
                self.scope.resolve(wrong.equation)
                meant = self._as_in([law], wrong.equation)
                system = [meant if other is law else other.equation for other in laws]
                try:
                    yield wrong, solver.solve(system, unknowns).formula
                except Unsolvable:
                    continue

    def _as_in(self, laws: Sequence[Law], wrong: Call) -> Call:
        """A wrong law is not put right: its symbols count as they do in the right one."""
        notation = self.scope.notation

        def dimension(node: Node) -> tuple[int, ...]:
            powers = notation.unit_of(node).powers
            return (*powers[:3], sum(powers[3:5]))

        own = {node: count for law in laws for node, count in law.counts.items()}
        alike = {dimension(node): count for node, count in own.items()}
        counts: TurnCounts = {}
        for node in walk(wrong):
            count = own.get(node, alike.get(dimension(node), self.counts.get(node)))
            if isinstance(node, Name) and count is not None:
                counts[node] = count
        meant = counted(wrong, counts, notation)
        if any(OFFSET in walk(law.equation) for law in laws):
            meant = in_kelvins(meant, levels_in(wrong, notation), notation)
        assert isinstance(meant, Call)
        return meant

    def _on_printed_numbers(self, step: Step, formula: Node) -> Node:
        """A formula of the wrong dimension, such as Z/m, gives what the student's numbers give."""
        units, symbol = self.scope.units, step.symbol
        try:
            check_unit(formula, step.unit, units)
        except InputError:
            symbols = (*symbols_in(formula), symbol)
            working = {s: step.conversions.get(s, units[s].name) for s in symbols}
            numbers = {
                name: read_as(Name(name), unit, "1")
                for name, unit in working.items()
                if any(units[name].powers[:3]) or any(units[name].powers[5:])
            }
            result = substitute(formula, numbers)
            return read_as(result, "1", working[symbol]) if symbol in numbers else result
        return formula
