"""Decides whether a law counts each of its symbols in turns or in radians.

The law's form decides, not the declared units: omega = 2*pi*N holds with N in rad/s too. Where
the form allows two values, the declared units decide if nothing speaks against them. Otherwise
the law is refused, with a mend for each reading.
"""

from collections.abc import Sequence
from itertools import product

from pignon.model.reading.meaning.angle_fit import Angles, Fit, RatioFit
from pignon.model.reading.meaning.notation import Notation
from pignon.model.reading.meaning.ratios import RADIAN, ratios_in
from pignon.model.reading.meaning.recounting import TurnCounts, angles_in, counted
from pignon_grader.formulas.tree import Node, Number, call, replace_parts, to_text
from pignon_grader.wording.messages import InputError, Topic

MAX_ANGLES = 12  # in one law; every way of counting them is tried

say = Topic("errors/meaning")


class TwoReadings(InputError):
    """`readings` holds the law as it would be in base units, for each."""

    def __init__(self, cause: str, mend: str, readings: list[Node]) -> None:
        super().__init__(cause, mend)
        self.readings = readings


def read_turns(law: Node, notation: Notation) -> TurnCounts:
    angles = angles_in(law, notation)
    declared = {node: own.turns for node, own in angles.items() if own.written}
    if len(declared) > MAX_ANGLES:
        raise say.error("too_many_angles", limit=MAX_ANGLES)
    return _Reader(law, notation, angles, declared).counts() if declared else {}


class _Reader:
    def __init__(
        self, law: Node, notation: Notation, angles: dict[Node, Angles], declared: TurnCounts
    ) -> None:
        self.law = law
        self.notation = notation
        self.angles = angles
        self.declared = declared
        every = [RatioFit(ratio, angles, notation) for ratio in ratios_in(law, notation)]
        self.ratios = [ratio for ratio in every if ratio.counted]
        self.is_in_radians = any(RADIAN in ratio.factors for ratio in every) or any(
            own.unwritten for own in angles.values()
        )

    def counts(self) -> TurnCounts:
        ways = product(*((0, self.angles[node].written) for node in self.declared))
        every = [dict(zip(self.declared, way, strict=True)) for way in ways]
        fitting = [counts for counts in every if self._fit(counts) != Fit.NONE]
        fitting.sort(key=lambda counts: len(self._changed(counts)))
        if not fitting:
            if in_turns := [node for node, turns in self.declared.items() if turns]:
                raise self._refusal(in_turns[0], [])
            return self.declared
        for ratio in self._disputed(fitting):
            if ratio.is_of_leads:
                lead, count = ratio.counted[0], self._count_of_lead(ratio)
                fitting = [counts for counts in fitting if counts[lead] == count] or fitting
        if disputed := self._disputed(fitting):
            for ratio in disputed:
                self._confirm_declared(ratio, fitting)
            settled = [(ratio, ratio.turns(self.declared)) for ratio in disputed]
            fitting = [c for c in fitting if all(r.turns(c) == turns for r, turns in settled)]
            if not fitting:
                raise self._refusal(disputed[0].counted[0], disputed[0].per_turn_candidates)
        self._confirm_change(fitting[0])
        return fitting[0]

    def _fit(self, counts: TurnCounts) -> Fit:
        return max((ratio.fit(counts) for ratio in self.ratios), default=Fit.EXACT)

    def _changed(self, counts: TurnCounts) -> list[Node]:
        return [node for node in counts if counts[node] != self.declared[node]]

    def _disputed(self, fitting: list[TurnCounts]) -> list[RatioFit]:
        return [r for r in self.ratios if len({r.turns(counts) for counts in fitting}) > 1]

    def _count_of_lead(self, ratio: RatioFit) -> int:
        """For a quantity per angle set against plain ones: ph = Z*p per turn, k = R per radian."""
        lead, notation, plain = ratio.counted[0], self.notation, ratio.per_turn_candidates
        is_radius = ratio.role == "sides" and any(map(notation.looks_like_a_radius, plain))
        if self.declared[lead]:
            if self.angles[lead].unwritten or (is_radius and ratio.fit(self.declared) != Fit.EXACT):
                raise self._refusal(lead, [])
            return self.declared[lead]
        is_lead = not is_radius and any(map(notation.looks_like_a_lead, (lead, *plain)))
        return self.angles[lead].written if is_lead else 0

    def _confirm_declared(self, ratio: RatioFit, fitting: list[TurnCounts]) -> None:
        """The ratio has two values: refuse it unless names bear out the declared units."""
        notation, fit = self.notation, ratio.fit(self.declared)
        may_hide = any(ratio.fit(counts) == Fit.HIDDEN_TURN for counts in fitting)
        plain = ratio.per_turn_candidates if may_hide else []
        sizes = [node for node in plain if notation.unit_of(node).kind in ("length", "volume")]
        for node in ratio.counted:
            if self.angles[node].written < 0 or isinstance(node, Number):
                is_sure = fit != Fit.NONE
            elif self.declared[node]:
                is_plain = fit < Fit.HIDDEN_TURN or (fit == Fit.HIDDEN_TURN and not sizes)
                is_sure = is_plain and notation.is_named_for_turns(node)
            else:
                is_sure = fit < Fit.HIDDEN_TURN and not notation.is_named_for_turns(node)
                is_sure &= not any(map(notation.looks_like_a_lead, sizes))
            if not is_sure:
                raise self._refusal(node, sizes)

    def _confirm_change(self, counts: TurnCounts) -> None:
        """Turns become radians only on a sign of it: F = m*R*omega^2, but not L10 = (C/P)^3."""
        for node in self._changed(counts):
            if self.declared[node] <= 0:
                continue
            has_sign = self.is_in_radians or self.notation.is_named_for_radians(node)
            for ratio in self.ratios:
                is_unbalanced = node in ratio.counted and ratio.imbalance and not ratio.has_pi
                if is_unbalanced and (not has_sign or ratio.is_bare or self._is_a_life(node)):
                    raise self._refusal(node, [])

    def _is_a_life(self, node: Node) -> bool:
        notation = self.notation
        return notation.unit_of(node).name == "Mtr" and not notation.is_named_for_radians(node)

    def _refusal(self, node: Node, sizes: Sequence[Node]) -> TwoReadings:
        notation, law, power = self.notation, self.law, self.angles[node].written
        readings = [counted(law, self.declared | {node: n}, notation) for n in (0, power)]

        def with_unit(unit: str) -> str:
            explicit = call("/" if power > 0 else "*", node, Number(1, unit))
            return to_text(replace_parts(law, {node: explicit}))

        fields = {"law": to_text(law), "symbol": to_text(node), "in_radians": with_unit("rad")}
        if sizes:
            size = max(sizes, key=notation.looks_like_a_lead)
            if self.declared == {node: 1} and not any(ratio.has_pi for ratio in self.ratios):
                fields["in_radians"] = to_text(readings[0])
            unit = f"{notation.unit_of(size).name}/tr"
            mend = say(
                "lead_or_radius", **fields, size=to_text(size), unit=unit, in_turns=with_unit("tr")
            )
        elif self._is_a_life(node):
            mend = say("millions_or_turns", millions=with_unit("Mtr"), in_turns=with_unit("tr"))
        else:
            mend = say("turns_or_radians", **fields, in_turns=with_unit("tr"))
        return TwoReadings(say("two_readings", **fields), mend, readings)
