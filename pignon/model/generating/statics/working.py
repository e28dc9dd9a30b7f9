"""Writes the key's laws in letters: each equation of equilibrium, and each result that follows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pignon.model.generating.statics.equilibrium import (
    IMBALANCE,
    Equation,
    Numbers,
    basic_equations,
)
from pignon.model.generating.statics.isolations import Group, Isolator, Stage
from pignon.model.generating.statics.ledger import Law, Result, Step, value, words
from pignon.model.generating.statics.structure import Action, Part, Structure, X, Y, point_name
from pignon.model.generating.statics.sums import (
    ZERO,
    Sum,
    balance,
    cosine,
    degrees,
    sine,
    split_turns,
    total,
)
from pignon.model.generating.statics.unknowns import holds_both_ways, result_of, symbol_of
from pignon.model.generating.texts import listed
from pignon.model.solving.isolation import negative
from pignon.model.solving.planning import MAX_SYSTEM_SIZE
from pignon_grader.formulas.tree import Call, Name, Node, Number, call
from pignon_grader.quantities.numbers import round_figures

_TWO = Number(2.0)


class Applied(NamedTuple):
    """An action as an isolated group bears it."""

    action: Action
    sign: int
    parts: list[Part]
    couple: Sum


class Isolation(NamedTuple):
    actions: list[Applied]
    sought: list[str]  # the unknowns that it has when it is first isolated
    equations: list[Equation]


def reasoning_name(group: Group) -> str:
    return "isolating_" + "_".join(str(solid.number) for solid in group)


class Working:
    """Fills the ledger. `asked` holds the names of the questions, in their order."""

    def __init__(self, structure: Structure, asked: Sequence[str]) -> None:
        self.structure, self.ledger = structure, structure.ledger
        ranks: dict[str, int] = {}
        for rank, name in enumerate(asked):
            for action in structure.actions:
                own = [name] if name in action.unknowns else action.unknowns
                if name in action.unknowns or name.removeprefix("theta")[1:] == action.tag:
                    ranks = dict.fromkeys(own, rank) | ranks
        self.isolator = Isolator(structure, ranks)
        self.isolations: dict[Group, Isolation] = {}
        self.known: set[str] = set()
        self.finished: list[Action] = []  # whose results are all written
        self._finish_actions()
        for stage in self.isolator.stages():
            self._solve(stage)
            self.known.update(stage.unknowns)
            self._finish_actions()
        self._guard_freedoms()

    # Equations

    def applied(self, group: Group, *, by_answers: bool = False) -> list[Applied]:
        """Return the actions on a group. `by_answers` writes a known one by asked components."""
        found = []
        for action, sign in self.structure.external(group):
            parts = action.parts
            is_asked = any(self.structure.wants(action.symbols.get(head, "")) for head in "XY")
            if by_answers and is_asked and action in self.finished:
                axes = [(head, axis) for head, axis in (("X", X), ("Y", Y)) if action.along(axis)]
                parts = [Part(Sum.of(action.symbols[head]), axis) for head, axis in axes]
            parts = [Part(size.bracketed() * sign, angle) for size, angle in parts]
            found.append(Applied(action, sign, parts, action.couple * sign))
        return found

    def terms(self, equation: Equation, actions: Sequence[Applied]) -> Sum:
        """Return the side of an equation that is zero, with no unknown that drops out of it."""
        terms = total(self._term(equation, each) for each in actions)
        held = self.isolator.holds[equation]
        return terms.without(*(s for s in self.isolator.unknowns if s not in held))

    def _term(self, equation: Equation, applied: Applied) -> Sum:
        if not equation.about:
            return total(size * cosine(angle - equation.axis) for size, angle in applied.parts)
        offset = self.structure.offset(equation.about, applied.action.point or equation.about)
        dx, dy = map(self.structure.length, offset)
        moments = (size * (dx * sine(angle) - dy * cosine(angle)) for size, angle in applied.parts)
        return total(moments) + applied.couple

    def _solve(self, stage: Stage) -> None:
        sides, laws = [], []
        for equation in stage.equations:
            actions = self.applied(equation.group, by_answers=True)
            held = dict.fromkeys(symbol for each in actions for symbol in each.action.unknowns)
            isolation = Isolation(actions, [s for s in held if s not in self.known], [])
            self.isolations.setdefault(equation.group, isolation).equations.append(equation)
            sides.append(self.terms(equation, actions))
            bars = [self.structure.bar_of(each.action) for each in actions]
            groups = [*((bar.solid,) for bar in bars if bar), equation.group]
            reasonings = list(dict.fromkeys(map(reasoning_name, groups)))
            laws.append(Law(balance(sides[-1], stage.unknowns), self._name(equation), reasonings))
            if len(stage.unknowns) == 1:
                pivot = sides[0].coefficient(stage.unknowns[0])
                if len({*self.ledger.values(pivot)}) > 1:  # a draw may be a dead centre
                    self.ledger.guard("!=", pivot.node, ZERO)
                laws[0].mistakes = list(self._mistakes(equation, actions, stage.unknowns[0]))
        if len(laws) > MAX_SYSTEM_SIZE:
            self._substitute(list(stage.unknowns), sides, laws)
        else:
            self.ledger.add(Step(stage.unknowns, laws))

    def _substitute(self, unknowns: list[str], sides: list[Sum], laws: list[Law]) -> None:
        """Shrink a system that is too large for sympy, by its simplest equations."""
        last: list[Step] = []
        while len(unknowns) > MAX_SYSTEM_SIZE - 2:
            pivots = [
                (len(factor.symbols), len(side.terms), at, symbol)
                for at, side in enumerate(sides)
                for symbol in unknowns
                if abs(self.ledger.typical(factor := side.coefficient(symbol))) > 1e-9
            ]
            symbols, _, at, symbol = min(pivots)
            if symbols and len(unknowns) <= MAX_SYSTEM_SIZE:
                break
            pivot, law = sides.pop(at), laws.pop(at)
            last.insert(0, Step([symbol], [law]))
            unknowns.remove(symbol)
            for at, side in enumerate(sides):
                if share := side.coefficient(symbol).bracketed():
                    side = side.without(symbol) * pivot.coefficient(symbol).bracketed()
                    side -= pivot.without(symbol) * share
                    gone = [
                        s for s in unknowns if not value(side.coefficient(s), self.ledger.generic)
                    ]
                    sides[at] = side.without(*gone)
                    reasonings = list(dict.fromkeys([*laws[at].reasonings, *law.reasonings]))
                    laws[at] = Law(balance(sides[at], unknowns), words("law_combined"), reasonings)
        for step in (Step(unknowns, laws), *last):
            self.ledger.add(step)

    def _name(self, equation: Equation) -> str:
        numbers = [str(solid.number) for solid in self.structure.with_bars(equation.group)]
        group = listed(numbers) if len(numbers) == 1 else f"({' + '.join(numbers)})"
        if equation.about:
            return words("law_moment", group=group, at=point_name(equation.about))
        if not split_turns(equation.axis)[2]:
            return words("law_resultant", group=group, axis="$x$" if equation.axis == X else "$y$")
        direction = self.structure.direction_words(equation.axis)
        return words("law_resultant_askew", group=group, direction=direction)

    def _mistakes(
        self, equation: Equation, actions: list[Applied], unknown: str
    ) -> Iterator[tuple[str, Call]]:
        right = self.terms(equation, actions)
        wrong = [("action-for-reaction", right.replaced(unknown, -Sum.of(unknown)))]
        owner = next(each for each in self.structure.actions if unknown in each.unknowns)
        if not owner.of or unknown not in map(owner.symbols.get, "XYM"):
            wrong = []  # a norm has no sign
        for at, each in enumerate(actions):
            for key, other in self._misread(equation, each):
                changed = self.terms(equation, [*actions[:at], other, *actions[at + 1 :]])
                wrong.append((key, changed))
        if equation.about:
            wrong += (("wrong-lever-arm", terms) for terms in self._wrong_arms(equation, actions))
        seen = {right}
        for key, terms in wrong:
            is_solvable = self.ledger.typical(terms.coefficient(unknown)) and terms.without(unknown)
            if terms not in seen and is_solvable:
                seen.add(terms)
                yield key, balance(terms, [unknown])

    def _misread(self, equation: Equation, applied: Applied) -> Iterator[tuple[str, Applied]]:
        """Yield each wrong way to take one action into an equation."""
        action, parts = applied.action, applied.parts
        if any(split_turns(angle)[2] for _, angle in parts):
            yield "sine-for-cosine", applied._replace(parts=list(map(_mirrored, parts)))
            if equation.about and len(parts) == 1:
                ((size, angle),) = parts
                upright = applied._replace(parts=[Part(size * sine(angle), Y)])
                yield "component-forgotten", upright
        if action.of and applied.sign < 0 and action in self.finished:
            reversed_parts = [Part(-size, angle) for size, angle in parts]
            yield (
                "action-for-reaction",
                applied._replace(parts=reversed_parts, couple=-applied.couple),
            )
        if "friction_along" in action.sizes and action not in self.finished:
            pressing, (size, angle) = parts
            yield "friction-reversed", applied._replace(parts=[pressing, Part(-size, angle)])

    def _wrong_arms(self, equation: Equation, actions: list[Applied]) -> Iterator[Sum]:
        """Yield the moments with the loads' arms taken from the unknown's point, or swapped."""
        turning = [each for each in actions if each.parts and self.terms(equation, [each])]
        sought = [each for each in turning if each.action not in self.finished]
        if len(sought) != 1:
            return
        right, point = self.terms(equation, actions), sought[0].action.point
        for each in (each for each in turning if each is not sought[0]):
            ours, theirs = (
                self._term(equation, each),
                self._term(equation._replace(about=point), each),
            )
            is_opposed = self.ledger.typical(ours) * self.ledger.typical(theirs) < 0
            if theirs:
                yield right - ours + (-theirs if is_opposed else theirs)
        arms = [self._lone_arm(equation, each) for each in turning]
        if len(arms) == 2 and arms[0] and arms[1]:
            (first, first_arm), (last, last_arm) = arms[0], arms[1]
            yield right + (first - last) * (last_arm - first_arm)

    def _lone_arm(self, equation: Equation, applied: Applied) -> tuple[Sum, Sum] | None:
        """Return a force and its positive arm, whose product is the action's whole moment."""
        if len(applied.parts) != 1 or applied.couple:
            return None
        size, angle = applied.parts[0]
        arm = self._term(equation, applied._replace(parts=[Part(Sum.of(Number(1.0)), angle)]))
        return (-size, -arm) if self.ledger.typical(arm) < 0 else (size, arm)

    def _guard_freedoms(self) -> None:
        """Hold every copy to the spare equations, where only its values can meet them."""
        ledger = self.ledger
        samples = [Numbers(self.structure, each) for each in (ledger.generic, *ledger.samples[:4])]
        for equation in basic_equations(self.structure):
            terms = self.terms(equation, self.applied(equation.group))
            scale = max(each.load * (each.span if equation.about else 1) for each in samples)
            if abs(value(terms, ledger.generic)) > 1e-7 * scale:
                bound = Number(
                    round_figures(3 * IMBALANCE * scale, 2), "N.m" if equation.about else "N"
                )
                ledger.guard("<=", call("abs", terms.node), bound)

    # What follows from an action's unknowns

    def _finish_actions(self) -> None:
        for action in self.structure.actions:
            if action not in self.finished and self.known.issuperset(action.unknowns):
                self.finished.append(action)
                if action.kind == "contact":
                    self._finish_contact(action)
                if action.parts:
                    self._finish_force(action)
                else:
                    self._define(action, "M", action.couple.node, "")

    def _define(
        self, action: Action, head: str, formula: Node, name: str, *mistakes: tuple[str, Node]
    ) -> Name:
        if head not in action.symbols and formula == Name(head + action.tag):
            action.symbols[head] = head + action.tag  # a given
        if head not in action.symbols:
            bar = self.structure.bar_of(action)
            reasonings = [reasoning_name((bar.solid,))] if bar else []
            result = result_of(action, head)
            action.symbols[head] = self.ledger.define(
                symbol_of(self.structure, action, head), result, formula, name, mistakes, reasonings
            )
        return Name(action.symbols[head])

    def _finish_force(self, action: Action) -> None:
        components = []
        for head, axis in (("X", X), ("Y", Y)):
            right = action.along(axis)
            swapped = total(size * cosine(a - axis) for size, a in map(_mirrored, action.parts))
            wrong = {
                "sine-for-cosine": swapped,
                "action-for-reaction": -right if action.of else right,
            }
            mistakes = [(key, each.node) for key, each in wrong.items() if each != right]
            name = words("law_projection", axis=f"${head.lower()}$")
            components.append(self._define(action, head, right.node, name, *mistakes))
        if len(action.parts) == 1:
            norm = self._define(
                action, "F", self._unsigned(action, action.parts[0].size), words("law_norm")
            )
        else:
            is_asked = all(self.structure.wants(each.name) for each in components)
            sides = [part.oriented().size.node for part in action.parts]
            norm = self._norm(action, components if is_asked else sides)
        x, y = components
        angle = call("atan", call("abs", call("/", y, x)))
        wrong_angle = call("atan", call("abs", call("/", x, y)))
        if not all(self.ledger.values(x)):
            angle = call("acos", call("/", call("abs", x), norm))
        self._define(
            action, "theta_", angle, words("law_direction"), ("tangent-inverted", wrong_angle)
        )
        if action.of and not action.couple:
            self._define(action, "M", ZERO, words("law_no_moment"))
        if action.kind == "weight" and action.unknowns:
            weight = Name(action.unknowns[0])
            mass = call("/", weight, self.structure.amounts.gravity().node)
            wrong_mass = call("/", weight, Number(1.0, "m/s2"))
            self._define(action, "m", mass, words("law_weight"), ("mass-for-weight", wrong_mass))

    def _norm(self, action: Action, sides: Sequence[Node]) -> Name:
        formula = call("sqrt", call("+", *(call("^", side, _TWO) for side in sides)))
        added = call("+", *(call("abs", side) for side in sides))
        return self._define(action, "F", formula, words("law_norm"), ("components-added", added))

    def _unsigned(self, action: Action, size: Sum) -> Node:
        """Return the absolute value, with no bars if its sign is sure."""
        node = negative(size.node) if size.is_negative else size.node
        signed = [s for s in size.symbols if call(">=", Name(s), ZERO) not in self.ledger.guards]
        if self.known.isdisjoint(signed) and self.ledger.sign(self.ledger.values(node)) == 1:
            if self.structure.wants(f"F{action.tag}") or action.unknowns:
                self.ledger.guard(">=", node, ZERO)
            return node
        return call("abs", node)

    def _finish_contact(self, contact: Action) -> None:
        structure, ledger, pressing = self.structure, self.ledger, contact.parts[0].size
        is_bilateral = holds_both_ways(structure, contact)
        if not is_bilateral and not structure.wants("tips"):
            ledger.guard(">=", pressing.node, ZERO)
        normal = self._define(contact, "N", pressing.node, words("law_normal"))
        if len(contact.parts) == 1:
            return
        name = words("law_norm" if contact.is_rough else "law_coulomb")
        tangential = self._define(
            contact, "T", self._unsigned(contact, contact.parts[1].size), name
        )
        if contact.is_rough:
            result = Result(
                "1", words("result_f_min", at=point_name(contact.point)), skill="friction"
            )
            wrong = [("tangent-inverted", call("/", normal, tangential))]
            ratio = call("/", tangential, normal)
            ledger.define(f"f{contact.tag}_min", result, ratio, words("law_grip"), wrong)
            if "friction" in contact.sizes and not structure.wants("slips"):
                limit = call("*", contact.sizes["friction"].node, call("abs", normal))
                ledger.guard("<=", tangential, limit)


def _mirrored(part: Part) -> Part:
    """Return a force whose angle is taken from the wrong axis, in the same quadrant."""
    quarters, sign, rest = split_turns(part.angle)
    if not rest:
        return part
    return Part(part.size, degrees(90 * (quarters + sign)) - rest * sign)
