"""Says why a part is the one to choose from its table."""

from msgspec.structs import replace

from pignon.markup.writer import Writer
from pignon.presentation.conditions import state_facts, take_branches
from pignon.presentation.values import VariantValues
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    call,
    names_in,
    substitute,
    to_text,
)
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Question, Step
from pignon_grader.record.kinds import PartKind

_JOINERS = ("and", "or")


def part_reason(
    writer: Writer, exercise: Exercise, question: Question, step: Step, values: VariantValues
) -> str:
    """Return why the part just below fails, why this one will do, and why no other is better."""
    best_row, row = parse(step.formula), round(values.variant.values[step.symbol]) - 1
    assert isinstance(best_row, Call)
    rank, condition = best_row.operands
    columns = {column.name: column for column in exercise.columns}
    parts = PartKind(question).references(exercise)

    def filled(node: Node, row: int) -> Node:
        cells: dict[str, Node] = {
            name: Number(float(columns[name].cells[row]), columns[name].unit)
            for name in names_in(node)
            if name in columns
        }
        return substitute(node, cells)

    def verdict(row: int, is_met: bool) -> str:
        stated = []
        for criterion in _criteria(condition):
            if bool(values.of(test := filled(criterion, row))) == is_met:
                _, facts = take_branches(call("if", test, Number(1), Number(0)), values)
                named = (columns[name].heading for name in names_in(criterion) if name in columns)
                text, label = (
                    state_facts(writer, facts, values),
                    ", ".join(map(writer.prose, named)),
                )
                stated.append(writer.message("labelled", label=label, text=text) if label else text)
        key = "part_meets" if is_met else "part_fails"
        return writer.message(key, part=writer.text(parts[row]), facts=" ; ".join(stated))

    ranks = [(values.of(filled(rank, other)), other) for other in range(len(parts))]
    failing = [
        each for each in ranks if each < ranks[row] and not values.of(filled(condition, each[1]))
    ]
    sentences = [verdict(max(failing)[1], is_met=False)] if failing else []
    sentences.append(verdict(row, is_met=True))
    if not names_in(rank):
        return " ".join([*sentences, writer.message("part_first")])
    is_column = isinstance(rank, Name) and rank.name in columns
    name = writer.prose(columns[names_in(rank)[0]].heading) if is_column else writer.formula(rank)
    return " ".join([*sentences, writer.message("part_least", rank=name)])


def with_cells(step: Step, exercise: Exercise, values: VariantValues) -> Step:
    """Return the step with the chosen part's data in place of each cell(column, part)."""
    units = {column.name: column.unit for column in exercise.columns}

    def filled(node: Node) -> Node:
        match node:
            case Call("cell", (Name(column), _)):
                value = values.of(node) / unit_named(units[column]).factor
                return Number(without_noise(value), units[column])
            case Call(operator, operands):
                return Call(operator, tuple(map(filled, operands)))
        return node

    formula, *laws = (to_text(filled(parse(text))) for text in (step.formula, *step.laws))
    return replace(step, formula=formula, laws=laws)


def _criteria(condition: Node) -> list[Node]:
    if isinstance(condition, Call) and condition.operator in _JOINERS:
        return [criterion for part in condition.operands for criterion in _criteria(part)]
    return [condition]
