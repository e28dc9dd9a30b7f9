"""Tells which laws of a system say something new, from their slopes at an arbitrary point."""

from collections.abc import Mapping, Sequence
from random import Random

from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.tree import Call, Name, Node, names_in, symbols_in, to_text

_STEP = 1e-4
_NEGLIGIBLE = 1e-7
_POINTS_TRIED = 20


def independent_laws(equations: Mapping[int, Call], unknowns: Sequence[str]) -> list[int]:
    """The first laws that do not follow from those before them; at most one for each unknown.

    Once x is known, x + y + z = 9 and 2*x + y + z = 10 say the same of y and z.
    """
    gaps = {i: _simplified(Call("-", law.operands), unknowns) for i, law in equations.items()}
    names = sorted({name for gap in gaps.values() for name in names_in(gap)})
    random = Random(0)
    for _ in range(_POINTS_TRIED):
        point = {name: random.uniform(0.2, 0.9) for name in names}
        try:
            return _spanning({i: _slopes(gap, point, unknowns) for i, gap in gaps.items()})
        except (ArithmeticError, ValueError):
            continue
    return list(equations)[: len(unknowns)]  # sympy will tell


def _simplified(node: Node, unknowns: Sequence[str]) -> Node:
    """A root or a table's reading that holds no unknown is just one more symbol."""
    if not isinstance(node, Call):
        return node
    is_arithmetic = node.operator in ("+", "-", "*", "/", "neg")
    if is_arithmetic or any(symbol in unknowns for symbol in symbols_in(node)):
        return Call(node.operator, tuple(_simplified(part, unknowns) for part in node.operands))
    return Name(to_text(node))


def _slopes(gap: Node, point: dict[str, float], unknowns: Sequence[str]) -> list[float]:
    compute = evaluator(gap)
    slopes = [
        compute(point | {name: point.get(name, 0) + _STEP})
        - compute(point | {name: point.get(name, 0) - _STEP})
        for name in unknowns
    ]
    largest = max(map(abs, slopes)) or 1.0
    return [slope / largest for slope in slopes]


def _spanning(rows: dict[int, list[float]]) -> list[int]:
    """Gaussian elimination, row by row."""
    kept: dict[int, tuple[int, list[float]]] = {}
    for index, row in rows.items():
        for pivot, other in kept.values():
            share = row[pivot] / other[pivot]
            row = [ours - share * theirs for ours, theirs in zip(row, other, strict=True)]
        sizes = list(map(abs, row))
        if max(sizes) > _NEGLIGIBLE:
            kept[index] = (sizes.index(max(sizes)), row)
    return list(kept)
