"""Parses the formula language against its allow-list. No text is ever run."""

import math
import re
from functools import lru_cache

from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.tree import COMPARISONS, PRECEDENCE, Call, Name, Node, Number, call
from pignon_grader.quantities.units import unit_named
from pignon_grader.wording.errors import InputError, suggestion

MAX_FORMULA_LENGTH = 2000
MAX_FORMULA_DEPTH = 60
SYMBOL = r"[A-Za-z][A-Za-z0-9_]*"
_TOKEN = re.compile(
    rf"[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?|{SYMBOL}(?:\.{SYMBOL})?|\[[^\]]*\]|[<>!=]=|\*\*|\S"
)
_SYNONYMS = {"**": "^", "==": "="}
_MEND = "Use symbols, numbers with a decimal point, + - * / ^ and parentheses; write every *."


@lru_cache(maxsize=4096)
def parse(text: str) -> Node:
    """
    >>> parse("2*m")
    Call(operator='*', operands=(Number(value=2.0, unit='1'), Name(name='m')))
    """
    if len(text) > MAX_FORMULA_LENGTH:
        cause = f"a formula is over the limit of {MAX_FORMULA_LENGTH} characters"
        raise InputError(cause, "Split it into several laws.")
    parser = _Parser(text)
    node = parser.expression(0, 0)
    parser.expect("")
    _check_depth(_depth(node))
    return node


def _depth(root: Node) -> int:
    depth, level = 0, [root]
    while level:
        depth += 1
        level = [part for node in level if isinstance(node, Call) for part in node.operands]
    return depth


def _check_depth(depth: int) -> None:
    if depth > MAX_FORMULA_DEPTH:
        cause = f"a formula is nested over the limit of {MAX_FORMULA_DEPTH} levels"
        raise InputError(cause, "Split it into several laws.")


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        tokens = [_SYNONYMS.get(token, token) for token in _TOKEN.findall(text)]
        self.pending: list[str] = ["", *reversed(tokens)]

    @property
    def ahead(self) -> str:
        return self.pending[-1]

    def unexpected(self) -> InputError:
        found = f"'{self.ahead}'" if self.ahead else "end"
        return InputError(f"unexpected {found} in the formula '{self.text}'", _MEND)

    def expect(self, token: str) -> None:
        if self.ahead != token:
            raise self.unexpected()
        self.pending.pop()

    def expression(self, above: int, depth: int) -> Node:
        _check_depth(depth)
        node = self.operand(depth)
        compared: Node | None = None
        while self.ahead != "neg" and (level := PRECEDENCE.get(self.ahead, 0)) > above:
            operator = self.pending.pop()
            right = self.expression(level - (operator == "^"), depth + 1)
            if operator in COMPARISONS and compared is not None:
                node = call("and", node, call(operator, compared, right))  # a < b < c
            else:
                node = call(operator, node, right)
            compared = right if operator in COMPARISONS else None
        return node

    def operand(self, depth: int) -> Node:
        token = self.ahead
        if token == "-":
            self.pending.pop()
            return call("neg", self.expression(PRECEDENCE["neg"], depth + 1))
        if token == "(":
            self.pending.pop()
            node = self.expression(0, depth + 1)
            self.expect(")")
            return node
        if not token.isascii() or not token[:1].isalnum() or token in PRECEDENCE:
            raise self.unexpected()
        if token[0].isdigit():
            return self.number()
        self.pending.pop()
        return self.function(token, depth) if self.ahead == "(" else Name(token)

    def number(self) -> Number:
        if not math.isfinite(float(self.ahead)):
            raise self.unexpected()
        value = float(self.pending.pop())
        if len(self.ahead) > 1 and self.ahead.startswith("["):
            return Number(value, unit_named(self.pending.pop()[1:-1].strip()).name)
        return Number(value)

    def function(self, name: str, depth: int) -> Call:
        if name not in FUNCTIONS:
            listed = f"Write {name}*(...) for a product. The functions are: {', '.join(FUNCTIONS)}."
            mend = suggestion(name, FUNCTIONS, listed) if len(name) > 2 else listed
            raise InputError(f"unknown function '{name}' in '{self.text}'", mend)
        operands: list[Node] = []
        while self.ahead == ("," if operands else "("):
            self.pending.pop()
            operands.append(self.expression(0, depth + 1))
        self.expect(")")
        if len(operands) != FUNCTIONS[name].arity:
            cause = f"{name} takes {FUNCTIONS[name].arity} argument(s) in '{self.text}'"
            raise InputError(cause, "Write decimals with a point; commas separate arguments.")
        return Call(name, tuple(operands))
