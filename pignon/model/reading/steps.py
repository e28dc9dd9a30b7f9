"""Turns a plan into the record's steps: solved laws, other routes, conversions and mistakes.

A step's mistakes are the exercise's own, its shared laws', and those of units. Like the right
formula, each holds in base units and gives the step from what is known by then. A mistake of units
is written as a number that is read in the wrong unit:

>>> units = {"C": unit_named("N.m"), "F": unit_named("N"), "R": unit_named("mm")}
>>> (missed,) = _unit_mistakes("C", parse("F*R"), {"R": "m"}, units, "en")
>>> missed.id, missed.formula
('missed-conversion', 'F*(R/1[mm]*1[m])')
"""

from collections.abc import Collection, Iterator, Mapping, Sequence

from pignon.model.reading.gravity import G_AS_TEN, g_as_ten
from pignon.model.reading.laws import Law, WrongLaw, equations_of, wrong_laws
from pignon.model.reading.schema import MistakeEntry, in_language
from pignon.model.reading.scope import Scope
from pignon.model.solving.dimensions import CELSIUS_OFFSET, TWO_PI, check_unit, find_conversions
from pignon.model.solving.isolation import can_be_solved_for, flattened, isolate
from pignon.model.solving.planning import Derivation
from pignon.model.solving.simplifying import simplified
from pignon.model.solving.solver import Solver, Unsolvable
from pignon_grader.formulas import tree
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, symbols_in, to_text, walk
from pignon_grader.quantities.units import Unit, unit_named
from pignon_grader.record import Mistake, Step
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError, Topic, suggestion

_feedback = Topic("unit_mistakes")
say = Topic("errors/laws")


class StepWriter:
    """Writes the steps of one exercise. `entries` are its own mistakes, by name."""

    def __init__(
        self,
        scope: Scope,
        laws: Sequence[Law],
        entries: Mapping[str, MistakeEntry],
        ignored: Collection[str],
    ) -> None:
        self.scope = scope
        self.laws = laws
        self.solver = Solver(scope.format.witnesses)
        self.known = set(scope.givens)  # and the steps written so far
        self.positive_roots: list[str] = []
        self.ignored = ignored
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

    def check_reworded_were_met(self) -> None:
        if name := next((name for name in self.reworded if name not in self.met), None):
            mend = suggestion(name, self.met, say("nothing_to_reword_mend"))
            raise say.error("nothing_to_reword", mend=mend, place=f"mistakes.{name}", name=name)

    def write(self, derivation: Derivation) -> Step:
        """Return the next step. Derivations must come in the plan's order."""
        unknowns, laws = derivation.unknowns, [self.laws[index] for index in derivation.laws]
        symbol, units, known = unknowns[0], self.scope.units, set(self.known)
        self.known.add(symbol)
        equations = [law.equation for law in laws]
        formula, is_positive_root, is_reduced = self.solver.solve(equations, unknowns)
        recounted = self.scope.format.recounted(equations_of(laws))
        formula = flattened(formula) if recounted else formula  # the 2π of each side may cancel
        as_solved = formula
        printed = self.scope.format.printed(equations_of(laws), symbol, formula)
        is_solved_by_hand = len(equations) == 1 and Name(symbol) in equations[0].operands
        if not is_solved_by_hand and not is_reduced and not printed:
            formula = simplified(formula, self.scope.positives)
        if is_positive_root:
            self.positive_roots.append(symbol)
        routes = [*self._routes(symbol, known, laws), self.scope.format.unrounded(as_solved)]
        in_si = self.scope.format.works_as_a_teacher
        step = Step(
            symbol=symbol,
            unit=units[symbol].name,
            name=" ; ".join(dict.fromkeys(law.name for law in laws if law.name)),
            names=[law.name for law in laws] if len(laws) > 1 else [],
            laws=[to_text(law.stated or law.equation) for law in laws],
            formula=to_text(formula),
            working=self.solver.eliminations(equations, unknowns),
            routes=[to_text(one) for one in routes if one != as_solved],
            conversions=find_conversions(symbol, formula, units, has_si_speeds=in_si) or {},
            per_turn=self._leads_in(formula, symbol),
            recounted=recounted,
            printed=printed,
        )
        mistakes = self._mistakes(step, unknowns, laws, known)
        step.mistakes = [each for each in mistakes if each.formula != to_text(as_solved)]
        return step

    def _routes(self, symbol: str, known: set[str], own: Sequence[Law]) -> Iterator[Node]:
        """Yield what each law gives. Where the key chose a root, its own laws give no other."""
        others = [law for law in self.laws if law not in own or not self.solver.witnesses]
        laws = (law for law in others if set(symbols_in(law.equation)) - known == {symbol})
        return filter(None, (self.solver.rearranged(law.equation, symbol) for law in laws))

    def _leads_in(self, formula: Node, symbol: str) -> list[str]:
        """Return the leads that meet turns here, so that the key writes 9 mm/tr × 25 tr."""
        has_turns = any(self.scope.units[s].powers[4] for s in (symbol, *symbols_in(formula)))
        return [s for s in symbols_in(formula) if has_turns and s in self.scope.format.leads]

    def _mistakes(
        self, step: Step, unknowns: Sequence[str], laws: Sequence[Law], known: set[str]
    ) -> list[Mistake]:
        """Return the mistakes of a step: the first of `unknowns`, by `laws` from `known`."""
        scope, right = self.scope, parse(step.formula)
        formulas = [*self._own(step.symbol, laws, known), *self._shared(unknowns, laws, known)]
        mistakes = [
            Mistake(
                id=wrong.id,
                formula=to_text(self._on_printed_numbers(step, formula)),
                feedback=wrong.feedback,
                share=wrong.share,
                once=wrong.once,
                is_slight=wrong.is_slight,
            )
            for wrong, formula in formulas
            if formula != right
        ]
        if all(mistake.id != G_AS_TEN for mistake in mistakes):
            mistakes += g_as_ten(step.formula, scope.gravities, scope.lang)
        mistakes += _unit_mistakes(step.symbol, right, step.conversions, scope.units, scope.lang)
        for mistake in mistakes:
            self.met.add(mistake.id)
            if entry := self.reworded.get(mistake.id):
                mistake.feedback = in_language(entry, scope.lang)
                mistake.share = entry.share or mistake.share
                mistake.once = entry.once or mistake.once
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
            meant = self.scope.format.wrong_law(wrong.equation, equations_of(laws))
            yield wrong, right if meant == wrong.equation else isolate(meant, symbol) or right

    def _shared(
        self, unknowns: Sequence[str], laws: Sequence[Law], known: set[str]
    ) -> Iterator[tuple[WrongLaw, Node]]:
        """Yield the shared mistakes that can be made here: one may name a symbol that we lack."""
        for law in laws:
            for wrong in law.mistakes:
                missing = set(symbols_in(wrong.equation)) - known
                is_solvable = all(can_be_solved_for(wrong.equation, s) for s in missing)
                is_here = bool(missing) and missing <= {*unknowns}
                if wrong.id in self.ignored or not is_here or not is_solvable:
                    continue
                self.scope.resolve(wrong.equation)
                meant = self.scope.format.wrong_law(wrong.equation, equations_of([law]))
                system = [meant if other is law else other.equation for other in laws]
                try:
                    yield wrong, self.solver.usual(system, unknowns).formula
                except Unsolvable:
                    continue

    def _on_printed_numbers(self, step: Step, formula: Node) -> Node:
        """Make a formula of the wrong dimension, such as Z/m, work on the student's numbers."""
        units, symbol = self.scope.units, step.symbol
        try:
            check_unit(formula, step.unit, units)
        except InputError:
            symbols = (*symbols_in(formula), symbol)
            working = {s: step.conversions.get(s, units[s].name) for s in symbols}
            numbers = {
                name: _read_as(Name(name), unit, "1")
                for name, unit in working.items()
                if any(units[name].powers[:3]) or any(units[name].powers[5:])
            }
            result = tree.substitute(formula, numbers)
            return _read_as(result, "1", working[symbol]) if symbol in numbers else result
        return formula


def _read_as(node: Node, unit: str, other_unit: str) -> Node:
    """Return the number that `node` has in `unit`, taken to be in `other_unit`."""
    return call("*", call("/", node, Number(1, unit)), Number(1, other_unit))


def _unit_mistakes(
    symbol: str, formula: Node, conversions: dict[str, str], units: Mapping[str, Unit], lang: Lang
) -> list[Mistake]:
    found = [
        *(("rpm-for-rad-s", wrong, "") for wrong in _without_two_pi(symbol, formula, units)),
        *(("calculator-in-radians", wrong, "") for wrong in _in_radians(symbol, formula, units)),
    ]
    if CELSIUS_OFFSET in walk(formula):
        in_celsius = tree.replace_parts(formula, {CELSIUS_OFFSET: Number(0.0)})
        found.append(("celsius-for-kelvins", in_celsius, ""))
    omissions = [[name] for name in conversions]
    if len(conversions) > 1:
        omissions.append(list(conversions))
    for missed in omissions:
        # The result is converted from its working unit, and the data into theirs.
        pairs = {s: (units[s].name, conversions[s]) for s in missed}
        wrong = tree.substitute(formula, {s: _read_as(Name(s), *pair) for s, pair in pairs.items()})
        if symbol in pairs:
            pairs[symbol] = conversions[symbol], units[symbol].name
            wrong = _read_as(wrong, *pairs[symbol])
        changes = (
            " → ".join(unit_named(u).printed(lang) or "1" for u in p) for p in pairs.values()
        )
        found.append(("missed-conversion", wrong, ", ".join(dict.fromkeys(changes))))
    mistakes = []
    for name, wrong, what in found:
        feedback = _feedback.text(name, lang, units=what)
        mistakes.append(Mistake(id=name, formula=to_text(wrong), feedback=feedback, of_units=True))
    return mistakes


def _without_two_pi(symbol: str, formula: Node, units: Mapping[str, Unit]) -> Iterator[Node]:
    """Yield the formula with a rotation speed used as an angular speed, divided by 60 or not."""
    symbols = [*symbols_in(formula), symbol]
    speeds = [name for name in symbols if units[name].kind == "rotation_speed"]
    per_radian = any(units[name].kind in ("angular_speed", "torque") for name in symbols)
    if len(speeds) != 1 or not per_radian or tree.PI not in walk(formula):
        return
    speed = speeds[0]
    for unit in dict.fromkeys((units[speed].name, "tr/s")):
        if speed == symbol:
            yield _read_as(call("*", formula, TWO_PI), "rad/s", unit)
        else:
            confused = call("/", _read_as(Name(speed), unit, "rad/s"), TWO_PI)
            yield tree.substitute(formula, {speed: confused})


def _in_radians(symbol: str, formula: Node, units: Mapping[str, Unit]) -> Iterator[Node]:
    def miscalculated(node: Node) -> Node:
        if not isinstance(node, Call):
            return node
        operands = tuple(map(miscalculated, node.operands))
        if node.operator in ("sin", "cos", "tan"):
            return call(node.operator, _read_as(operands[0], "deg", "rad"))
        if node.operator in ("asin", "acos", "atan"):
            return _read_as(Call(node.operator, operands), "rad", "deg")
        return Call(node.operator, operands)

    names = {units[name].name for name in (*symbols_in(formula), symbol)}
    names |= {part.unit for part in walk(formula) if isinstance(part, Number)}
    if "deg" in names and (wrong := miscalculated(formula)) != formula:
        yield wrong
