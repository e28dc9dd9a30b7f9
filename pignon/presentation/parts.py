"""Says why a part is chosen from a table, as a teacher would: by comparing the values."""

from functools import reduce

from pignon.markup.writer import Writer
from pignon.presentation.values import VariantValues, rounded
from pignon.presentation.working import state_test
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, names_in, substitute
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Question, Step, kinds


class PartChoice:
    def __init__(
        self, writer: Writer, values: VariantValues, question: Question, step: Step
    ) -> None:
        self.writer = writer
        self.values = values
        best_row = parse(step.formula)
        assert isinstance(best_row, Call)
        self.rank, self.condition = best_row.operands
        self.row = round(values.variant.values[step.symbol]) - 1
        self.columns = {column.name: column for column in values.exercise.columns}
        self.parts = list(map(writer.text, kinds.PartKind(question).references(values.exercise)))

    def reason(self) -> str:
        """Return why the part just below fails, why this one will do, and the choice."""
        rows = sorted(range(len(self.parts)), key=lambda row: self._value(self.rank, row))
        at = rows.index(self.row)
        failing = [row for row in rows[:at] if not self._value(self.condition, row)]
        sentences = [self._verdict(failing[-1], is_met=False)] if failing else []
        sentences.append(self._verdict(self.row, is_met=True))
        return " ".join([*sentences, self._choice(rows[at + 1 :])])

    def _filled(self, node: Node, row: int) -> Node:
        columns = (self.columns[name] for name in names_in(node) if name in self.columns)
        return substitute(node, {it.name: Number(float(it.cells[row]), it.unit) for it in columns})

    def _value(self, node: Node, row: int) -> float:
        return self.values.of(self._filled(node, row))

    def _headings(self, node: Node) -> str:
        """Return the headings of its columns, as they read inside a sentence."""
        headings = (self.columns[name].heading for name in names_in(node) if name in self.columns)
        lowered = (it[0].lower() + it[1:] if it[1:3].islower() else it for it in headings)
        return ", ".join(map(self.writer.prose, lowered))

    def _verdict(self, row: int, *, is_met: bool) -> str:
        say, stated = self.writer.message, []
        for criterion in _criteria(self.condition):
            if bool(self._value(criterion, row)) == is_met:
                text = state_test(self.writer, self._filled(criterion, row), self.values)
                note = self._headings(criterion)
                stated.append(say("noted", text=text, note=note) if note else text)
        facts = reduce(lambda one, other: say("both", first=one, second=other), stated)
        return say("part_meets" if is_met else "part_fails", part=self.parts[row], facts=facts)

    def _choice(self, later: list[int]) -> str:
        """Name the runner-up too, where what decides is none of the criteria, such as a price."""
        writer, rank, part = self.writer, self.rank, self.parts[self.row]
        other = next((row for row in later if self._value(self.condition, row)), None)
        is_a_criterion = set(names_in(rank)) <= set(names_in(self.condition))
        if (
            other is None
            or is_a_criterion
            or self._value(rank, other) == self._value(rank, self.row)
        ):
            return writer.message("part_chosen", part=part)
        name = self._headings(rank) if isinstance(rank, Name) else writer.formula(rank)
        if not (unit := self.values.unit_of(rank, {})):
            return writer.message("part_least", part=part, other=self.parts[other], rank=name)
        own, others = (
            writer.quantity(rounded(self._value(rank, row) / unit_named(unit).factor, unit))
            for row in (self.row, other)
        )
        fields = {"part": part, "other": self.parts[other], "rank": name}
        return writer.message("part_preferred", own=own, others=others, **fields)


def _criteria(condition: Node) -> list[Node]:
    if isinstance(condition, Call) and condition.operator in ("and", "or"):
        return [criterion for part in condition.operands for criterion in _criteria(part)]
    return [condition]
