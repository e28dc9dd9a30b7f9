"""Formulas as immutable trees that keep the author's order of terms."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple


class Number(NamedTuple):
    value: float  # never negative: a sign is the operator "neg"
    unit: str = "1"


class Name(NamedTuple):
    name: str  # a symbol, "pi", or a table's column such as "keys.width"


class Call(NamedTuple):
    operator: str  # a key of PRECEDENCE, or a function
    operands: tuple["Node", ...]


Node = Number | Name | Call

PI = Name("pi")
COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
PRECEDENCE = {
    "or": 1,
    "and": 2,
    **dict.fromkeys(COMPARISONS, 3),
    "+": 4,
    "-": 4,
    "*": 5,
    "/": 5,
    "neg": 6,
    "^": 7,
}
ATOM = 8


def call(operator: str, *operands: Node) -> Call:
    return Call(operator, operands)


def precedence(node: Node) -> int:
    return PRECEDENCE.get(node.operator, ATOM) if isinstance(node, Call) else ATOM


def walk(node: Node) -> Iterator[Node]:
    """Yield every part, in reading order."""
    pending = [node]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, Call):
            pending += part.operands[::-1]


def calls_in(node: Node, *operators: str) -> list[Call]:
    """Return the parts that apply one of these operators, or any if none is named."""
    return [part for part in _calls(node) if not operators or part.operator in operators]


@lru_cache(maxsize=8192)
def _calls(node: Node) -> tuple[Call, ...]:
    return tuple(part for part in walk(node) if isinstance(part, Call))


@lru_cache(maxsize=8192)
def _names(node: Node) -> tuple[str, ...]:
    found = (part.name for part in walk(node) if isinstance(part, Name) and part != PI)
    return tuple(dict.fromkeys(found))


def names_in(node: Node) -> list[str]:
    """Return symbols and columns, once each, in reading order."""
    return list(_names(node))


def symbols_in(node: Node) -> list[str]:
    return [name for name in _names(node) if "." not in name]


def substitute(node: Node, replacements: Mapping[str, Node]) -> Node:
    if isinstance(node, Call):
        return Call(node.operator, tuple(substitute(part, replacements) for part in node.operands))
    return replacements.get(node.name, node) if isinstance(node, Name) else node


def replace_parts(node: Node, replacements: Mapping[Node, Node]) -> Node:
    """Do as `substitute`, for numbers and whole formulas too."""
    if node in replacements or not isinstance(node, Call):
        return replacements.get(node, node)
    return Call(node.operator, tuple(replace_parts(part, replacements) for part in node.operands))


def to_text(node: Node) -> str:
    """Return the text that parses back to this tree."""
    if isinstance(node, Name):
        return node.name
    if isinstance(node, Number):
        return repr(node.value).removesuffix(".0") + ("" if node.unit == "1" else f"[{node.unit}]")
    if node.operator not in PRECEDENCE:
        return f"{node.operator}({', '.join(map(to_text, node.operands))})"
    level = precedence(node)
    if node.operator == "neg":
        return "-" + _enclosed(node.operands[0], level + 1)
    left, right = node.operands
    sign = node.operator if level >= PRECEDENCE["*"] else f" {node.operator} "
    least_on_the_left = level + 1 if node.operator == "^" else level
    return _enclosed(left, least_on_the_left) + sign + _enclosed(right, level + 1)


def _enclosed(node: Node, least: int) -> str:
    return to_text(node) if precedence(node) >= least else f"({to_text(node)})"
