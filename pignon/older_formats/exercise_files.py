"""Exercise files of format 1, whose laws are taken as written with a turn counting as 1.

They keep the values that they gave. Where format 2 would give another value or refuse the law,
the teacher is warned with both.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from pignon.model.reading.entries import Entries
from pignon.model.reading.formats import Caveat, Equations, Format, Wording
from pignon.model.reading.schema import ImageEntry
from pignon.model.solving.dimensions import as_printed, constant_value, powers_of
from pignon.model.solving.planning import Derivation
from pignon.model.solving.solver import Solver
from pignon.older_formats.meaning import Format2, meaning_of
from pignon.older_formats.meaning.turns import TwoReadings
from pignon_grader.formulas import tree
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.tree import PI, Call, Node, Number, calls_in, names_in, to_text, walk
from pignon_grader.quantities.units import Unit, all_units, unit_named
from pignon_grader.record import Exercise, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.wording.messages import InputError, Message, Topic, suggestion

_FACTORS = {60, 1000, 3600, 9549, 9550, 60_000, 1e-3, 1e-6, 1e6}
_FACTORS_WITH_PI = {30, 180, 360, 30_000}
# Their last two operands must have one dimension.
_OF_LIKE_TERMS = {"+", "-", "min", "max", "if", "next", "nearest", "lookup", "interpolate"}
_LATER_UNITS = {"Wh", "VA", "ch", "cP", "cSt"}

say = Topic("errors/meaning")
_figures = Topic("errors/statements")


def older_format(number: int, entries: Entries, generated: Collection[str] | None) -> Format:
    """Return the rules of a file that states this format. `generated` is as for `Format2`.

    A file with a generator, or a unit that format 1 lacked, was written for format 2.
    """
    if entries.file.example:
        entries.faults.add(Topic("errors/proof").error("example_too_new", place="example"))
    if number != Format1.number or generated is not None:
        return Format2(generated or ())
    units = {entry.unit for entry in entries.symbols.values()}
    units |= {column.unit for one in entries.tables.values() for column in one.columns.values()}
    known = {name for name, unit in all_units().items() if not any(unit.powers[5:])}
    return Format1() if units <= known - _LATER_UNITS else Format2()


class Format1(Format2):
    number = 1
    has_markup = False
    lists_drawn_names = False

    def law(self, place: str, equation: Call) -> Call:
        if calls_in(equation, "diff"):  # which came with format 2
            return super().law(place, equation)
        _check_relation(equation, self.units)
        kinds = {self.units[name].kind for name in names_in(equation)}
        factors = _factors_in(list(walk(equation))) - ({1e6} if "turns" in kinds else set())
        if factors and kinds - {"number"}:
            number, mend = f"{min(factors):g}", say("factor_in_format_1")
            raise say.error("conversion_factor", mend=mend, number=number, law=to_text(equation))
        return equation

    def relation(self, relation: Call, units: Mapping[str, Unit]) -> Call:
        _check_relation(relation, {**self.units, **units})
        return relation

    def caveats(self, laws: Equations, plan: Sequence[Derivation]) -> list[Caveat]:
        found: list[Caveat] = []
        equations = list(laws.values())
        for index, (place, law) in enumerate(laws.items()):
            other, advice = (None, "") if place in self.counts else self._in_format_2(law)
            if not advice:
                continue
            derivation, step = next((one for one in plan if index in one.laws), None), None
            if derivation and isinstance(other, Call):
                system = [other if n == index else equations[n] for n in derivation.laws]
                unknowns = derivation.unknowns
                with suppress(InputError):
                    step = unknowns[0], to_text(Solver().solve(system, unknowns).formula)
            found.append((place, partial(_warning, {"law": to_text(law), "advice": advice}, step)))
        return found

    def other_readings(
        self, own: Equations, laws: Equations, plan: Sequence[Derivation]
    ) -> Wording | None:
        """Leave out the laws that already have a warning."""
        quiet = {place: law for place, law in own.items() if not self._in_format_2(law)[1]}
        return super().other_readings(quiet, laws, plan)

    def _in_format_2(self, law: Call) -> tuple[Node | None, str]:
        """Return the law as format 2 would or might read it, and advice if that differs."""
        try:
            meant, _ = meaning_of(law, self.notation)
        except InputError as error:
            readings = error.readings if isinstance(error, TwoReadings) else []
            other = next((reading for reading in readings if reading != law), None)
            return other, say("choose_in_format_2", advice=error.mend)
        return meant, say("right_in_format_2") if meant != law else ""

    def figure_keys(self, written: dict[str, Any]) -> dict[str, Any]:
        """Return the keys without an image's unknown ones, and with `fr` and `en` unprinted."""
        known, keys = ImageEntry.__struct_fields__, dict(written)
        for key in written:
            if "image" in written and key not in known:
                del keys[key]
                mend = suggestion(key, known, _figures("keys_are", keys=known))
                name = str(written["image"])
                self.warnings.append(_figures("image_key_unknown", key=key, name=name, mend=mend))
        if keys.keys() & known <= {"image", "fr", "en"}:
            words = [lang for lang in ("fr", "en") if isinstance(keys.get(lang), str)]
            keys["alt"] = {lang: keys.pop(lang) for lang in words}
        return keys

    def damaged_image(self, error: InputError) -> None:
        self.warnings.append(error.message)


def _warning(
    about: dict[str, str], step: tuple[str, str] | None, exercise: Exercise, variant: Variant | None
) -> Message | None:
    """Warn of a law. `step` is the symbol that it gives, and its formula read the other way."""
    if step and variant:
        (symbol, formula), calculator = step, Calculator(exercise)
        unit, ours = calculator.units[symbol], variant.values[symbol]
        with suppress(Undefined):
            other = evaluate(formula, calculator.start(variant.values)) / unit_named(unit).factor
            values = {"ours": as_printed(ours, unit), "other": as_printed(other, unit)}
            is_same = math.isclose(ours, other, rel_tol=1e-3)  # 3.14 for π
            return None if is_same else say("two_values", symbol=symbol, **about, **values)
    return say("doubtful_law", **about)


def _check_relation(relation: Node, units: Mapping[str, Unit]) -> None:
    """Refuse turns that plainly stand for radians."""
    powers_of(relation, units)
    for part in calls_in(relation):
        if part.operator in ("sin", "cos", "tan"):
            angle = part.operands[0]
            if powers_of(angle, units).turn and PI not in walk(angle):
                raise say.error("turns_in_a_sine", formula=to_text(part))
        elif part.operator in (*_OF_LIKE_TERMS, *tree.COMPARISONS):
            _check_terms(part.operands[-2], part.operands[-1], units)


def _check_terms(left: Node, right: Node, units: Mapping[str, Unit]) -> None:
    if Number(0) in (left, right):
        return
    ours, theirs = powers_of(left, units), powers_of(right, units)
    parts, sides = [*walk(left), *walk(right)], {"left": to_text(left), "right": to_text(right)}
    turns = ours.turn - theirs.turn
    if (ours.radian - theirs.radian) * turns < 0 and PI not in parts:
        raise say.error("turns_for_radians", **sides)
    names = {units[name].name for name in (*names_in(left), *names_in(right))}
    if turns and "Mtr" in names and _factors_in(parts) != {1e6}:
        raise say.error("millions_lack", **sides)


def _factors_in(parts: list[Node]) -> set[float]:
    suspects = _FACTORS | _FACTORS_WITH_PI if PI in parts else _FACTORS
    bare = (
        part.value if isinstance(part, Number) else constant_value(part)
        for part in parts
        if (isinstance(part, Number) and part.unit == "1")
        or (isinstance(part, Call) and part.operator == "^")
    )
    return {value for value in bare if value is not None and value in suspects}
