"""Rearranges a law whose unknown stands once, as one does by hand, keeping the order of terms."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial, reduce

from pignon_grader.formulas import tree
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, calls_in, symbols_in

_INVERSES = {"sin": "asin", "cos": "acos", "tan": "atan", "exp": "ln"}
_INVERSES |= {inverse: function for function, inverse in _INVERSES.items()}
_ROOTS = {"sqrt": Number(2.0), "cbrt": Number(3.0)}
_REVERSIBLE = {"=", "+", "-", "*", "/", "^", "neg", "log10", *_INVERSES, *_ROOTS}
ONE = Number(1.0)


def can_be_solved_for(node: Node, unknown: str) -> bool:
    """Tell whether the unknown stands outside any look-up, rounding or condition."""
    return all(c.operator in _REVERSIBLE or unknown not in symbols_in(c) for c in calls_in(node))


def isolate(equation: Call, unknown: str) -> Node | None:
    """Return the unknown's formula, with positive roots and the principal values of angles.

    >>> from pignon_grader.formulas.parser import parse
    >>> from pignon_grader.formulas.tree import to_text
    >>> to_text(isolate(parse("a = m*(Z1 + Z2)/2"), "m"))
    '2*a/(Z1 + Z2)'
    """
    stands_once = list(tree.walk(equation)).count(Name(unknown)) == 1
    if not stands_once or not can_be_solved_for(equation, unknown):
        return None
    side, other = equation.operands
    if unknown not in symbols_in(side):
        side, other = other, side
    order = symbols_in(equation)
    while isinstance(side, Call):
        position = 0 if unknown in symbols_in(side.operands[0]) else 1
        other = undone(side, position, other, order)
        side = side.operands[position]
    return other


def takes_positive_root(equation: Call, unknown: str) -> bool:
    powers = (power.operands for power in calls_in(equation, "^"))
    even = (base for base, n in powers if isinstance(n, Number) and n.value % 2 == 0)
    return any(unknown in symbols_in(base) for base in even)


def undone(operation: Call, position: int, result: Node, order: list[str]) -> Node:
    """Return the operand at `position`, knowing the operation's result."""
    operator, rest = operation.operator, operation.operands[position - 1]
    match operator, position:
        case "neg", _:
            return negative(result)
        case "+", _:
            return added(result, negative(rest))
        case "-", 0:
            return added(result, rest)
        case "-", 1:
            return added(rest, negative(result))
        case "*", _:
            return product([result], [rest], order)
        case "/", 0:
            return product([result, rest], [], order)
        case "/", 1:
            return product([rest], [result], order)
        case "^", 0:
            roots = [name for name, degree in _ROOTS.items() if degree == rest]
            return call(roots[0], result) if roots else call("^", result, product([], [rest]))
        case "^", 1:
            return call("/", call("ln", result), call("ln", rest))
        case "log10", _:
            return call("^", Number(10.0), result)
        case _ if operator in _ROOTS:
            return call("^", result, _ROOTS[operator])
    return call(_INVERSES[operator], result)


def negative(node: Node) -> Node:
    if isinstance(node, Call) and node.operator == "neg":
        return node.operands[0]
    return node if node == Number(0) else call("neg", node)


def added(left: Node, right: Node) -> Node:
    if Number(0) in (left, right):
        return right if left == Number(0) else left
    if isinstance(right, Call) and right.operator == "neg":
        return call("-", left, negative(right))
    is_negative = isinstance(left, Call) and left.operator == "neg"
    return call("-", right, negative(left)) if is_negative else call("+", left, right)


def substituted(equation: Call, replacements: Mapping[str, Node]) -> Call:
    return call(equation.operator, *(tree.substitute(o, replacements) for o in equation.operands))


def flattened(node: Node) -> Node:
    """Write each product as one fraction, without the factors that cancel.

    >>> from pignon_grader.formulas.parser import parse
    >>> from pignon_grader.formulas.tree import to_text
    >>> to_text(flattened(parse("pi*d*(omega/(2*pi))")))
    'd*omega/2'
    """
    if not isinstance(node, Call):
        return node
    node = Call(node.operator, tuple(map(flattened, node.operands)))
    if node.operator not in ("*", "/"):
        return node
    above, below, is_negative = factors_in([node], [])
    for factor in list(above):
        if factor in below:
            above.remove(factor)
            below.remove(factor)
    fraction = product(_as_powers(above), _as_powers(below))
    return negative(fraction) if is_negative else fraction


def _as_powers(factors: list[Node]) -> list[Node]:
    def raised(node: Node, count: int) -> Node:
        if isinstance(node, Number) and node.unit == "1" and node.value < 10:
            return Number(node.value**count)
        return node if count == 1 else call("^", node, Number(float(count)))

    return [raised(node, count) for node, count in Counter(factors).items()]


def product(above: list[Node], below: list[Node], order: Sequence[str] = ()) -> Node:
    """Return one fraction, its sign in front; each line has numbers, then symbols in `order`."""
    above, below, is_negative = factors_in(above, below)
    top, bottom = _multiplied(above, order), _multiplied(below, order)
    fraction = top if bottom == ONE else call("/", top, bottom)
    return negative(fraction) if is_negative else fraction


def factors_in(above: list[Node], below: list[Node]) -> tuple[list[Node], list[Node], bool]:
    """Return the factors of a fraction's two lines, and whether it is negative."""
    lines: tuple[list[Node], list[Node]] = ([], [])
    is_negative = False

    def gather(node: Node, line: int) -> None:
        nonlocal is_negative
        if isinstance(node, Call) and node.operator == "neg":
            is_negative = not is_negative
            gather(node.operands[0], line)
        elif isinstance(node, Call) and node.operator in ("*", "/"):
            gather(node.operands[0], line)
            gather(node.operands[1], 1 - line if node.operator == "/" else line)
        elif node != ONE:
            lines[line].append(node)

    for line, nodes in enumerate((above, below)):
        for node in nodes:
            gather(node, line)
    return *lines, is_negative


def _multiplied(factors: list[Node], order: Sequence[str]) -> Node:
    def rank(node: Node) -> int:
        if node == tree.PI or (isinstance(node, Number) and node.unit == "1"):
            return -1 if node == tree.PI else -2
        places = [order.index(symbol) for symbol in symbols_in(node) if symbol in order]
        return min(places, default=len(order))

    return reduce(partial(call, "*"), sorted(factors, key=rank) or [ONE])
