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
from pignon_grader.record import Exercise, Step

_JOINERS = ("and", "or")


def part_reason(writer: Writer, exercise: Exercise, step: Step, values: VariantValues) -> str:
    """Such as "C : 19,9 kN ≥ C_min = 17,2 kN", for each criterion, and then why no other part."""
    best_row, row = parse(step.formula), round(values.variant.values[step.symbol]) - 1
    assert isinstance(best_row, Call)
    rank, condition = best_row.operands
    columns = {column.name: column for column in exercise.columns}
    cells: dict[str, Node] = {
        name: Number(float(columns[name].cells[row]), columns[name].unit)
        for name in names_in(best_row)
        if name in columns
    }
    stated = []
    for criterion in _criteria(condition):
        filled = substitute(criterion, cells)
        if values.of(filled):
            _, facts = take_branches(call("if", filled, Number(1), Number(0)), values)
            named = (columns[name].heading for name in names_in(criterion) if name in columns)
            text, label = state_facts(writer, facts, values), ", ".join(map(writer.prose, named))
            stated.append(writer.message("labelled", label=label, text=text) if label else text)
    meets = writer.message("part_meets", facts=" ; ".join(stated))
    if not names_in(rank):
        return f"{meets} {writer.message('part_first')}"
    is_column = isinstance(rank, Name) and rank.name in columns
    name = writer.prose(columns[names_in(rank)[0]].heading) if is_column else writer.formula(rank)
    return f"{meets} {writer.message('part_least', rank=name)}"


def with_cells(step: Step, exercise: Exercise, values: VariantValues) -> Step:
    """The step with the chosen part's data written in, in place of each cell(column, part)."""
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
