"""Parses the formula language against its allow-list. No text is ever run."""

import math
import re
from functools import lru_cache
from itertools import islice

from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.tree import (
    COMPARISONS,
    PRECEDENCE,
    Call,
    Name,
    Node,
    Number,
    call,
    substitute,
    walk,
)
from pignon_grader.quantities.units import unit_named
from pignon_grader.wording.messages import InputError, Topic, suggestion

MAX_FORMULA_LENGTH = 2000
MAX_FORMULA_DEPTH = 60
SYMBOL = r"[A-Za-z][A-Za-z0-9_]*"
_TOKEN = re.compile(
    rf"[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?|{SYMBOL}(?:\.{SYMBOL})?|\[[^\]]*\]|[<>!=]=|\*\*|\S"
)
_SYNONYMS = {"**": "^", "==": "="}
# Functions that handbooks use, as the formulas of `x` that they stand for.
SHORTHANDS = {
    **{f"arc{name}": f"a{name}(x)" for name in ("sin", "cos", "tan")},
    "tg": "tan(x)",
    "arctg": "atan(x)",
    "cot": "1/tan(x)",
    "cotan": "1/tan(x)",
    "sinh": "(exp(x) - exp(-x))/2",
    "cosh": "(exp(x) + exp(-x))/2",
    "tanh": "1 - 2/(exp(2*x) + 1)",
    "inv": "tan(x) - x",
    "lg": "log10(x)",
}
_SQUARES = [4, 9, 16, 25, 36]
_SLIPS = {",": "decimal_comma", "°": "degree_sign", "²": "raised_digit", "³": "raised_digit"}

say = Topic("errors/formulas")


@lru_cache(maxsize=4096)
def parse(text: str) -> Node:
    """Return the tree of a formula.

    >>> parse("2*m")
    Call(operator='*', operands=(Number(value=2.0, unit='1'), Name(name='m')))
    """
    if len(text) > MAX_FORMULA_LENGTH:
        raise say.error("too_long", limit=MAX_FORMULA_LENGTH)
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
        raise say.error("too_deep", limit=MAX_FORMULA_DEPTH)


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        tokens = [_SYNONYMS.get(token, token) for token in _TOKEN.findall(text)]
        self.pending: list[str] = ["", *reversed(tokens)]

    @property
    def ahead(self) -> str:
        return self.pending[-1]

    def unexpected(self) -> InputError:
        if not self.ahead:
            return say.error("unexpected_end", mend=say("unexpected_mend"), text=self.text)
        mend = say(_SLIPS.get(self.ahead, "unexpected_mend"))
        if self.ahead.isalpha() and not self.ahead.isascii():
            mend = say("greek_letter")
        return say.error("unexpected", mend=mend, token=self.ahead, text=self.text)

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
            # a^b^c is a^(b^c); the others group from the left.
            right = self.expression(level - 1 if operator == "^" else level, depth + 1)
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

    def function(self, name: str, depth: int) -> Node:
        if name not in FUNCTIONS and name not in SHORTHANDS:
            listed = say("unknown_function_mend", name=name, functions=list(FUNCTIONS))
            mend = suggestion(name, FUNCTIONS, listed) if len(name) > 2 else listed
            raise say.error("unknown_function", mend=mend, name=name, text=self.text)
        operands: list[Node] = []
        while self.ahead == ("," if operands else "("):
            self.pending.pop()
            operands.append(self.expression(0, depth + 1))
        self.expect(")")
        arity = FUNCTIONS[name].arity if name in FUNCTIONS else 1
        if arity < 0:
            arity = -arity * math.ceil(len(operands) / -arity) or -arity
        if len(operands) not in ([arity] if arity else _SQUARES):
            raise say.error("arity", name=name, count=arity or _SQUARES, text=self.text)
        if name not in SHORTHANDS:
            return Call(name, tuple(operands))
        written_out = substitute(parse(SHORTHANDS[name]), {"x": operands[0]})
        if any(islice(walk(written_out), MAX_FORMULA_LENGTH, None)):  # nested, they double
            raise say.error("too_long", limit=MAX_FORMULA_LENGTH)
        return written_out
