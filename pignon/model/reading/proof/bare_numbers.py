"""What a law's bare numbers may stand for: a quantity, an angle, or a conversion of units.

>>> from pignon_grader.formulas.parser import parse
>>> from pignon_grader.formulas.tree import to_text
>>> units = {"a": unit_named("deg"), "b": unit_named("deg"), "Z": unit_named("1")}
>>> to_text(with_units(parse("a = 90 - b + asin(sin(180/Z))"), units, "deg"))
'a = 90[deg] - b + asin(sin(180[deg]/Z))'
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, cycle
from random import Random

from pignon.model.reading.proof.senses import INVERSES, TRIGONOMETRY, Units, written_angles
from pignon.model.solving.dimensions import constant_value, powers_of
from pignon.model.solving.isolation import ONE, factors_in, flattened
from pignon_grader.formulas import tree
from pignon_grader.formulas.evaluation import evaluator, value_of
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import PI, Call, Name, Node, Number, call, replace_parts
from pignon_grader.quantities.units import ZERO_CELSIUS, unit_named
from pignon_grader.wording.messages import InputError

Fingerprint = list[list[float]]  # at a few points, an equation's terms as shares of the largest

_PLAIN_NUMBERS = range(7)
_OF_AN_ANGLE = unit_named("rad").powers
LIKE_TERMS = ("+", "-", "min", "max", *tree.COMPARISONS)
_SMOOTH = {*tree.PRECEDENCE, *TRIGONOMETRY, *INVERSES, "sqrt", "cbrt", "exp", "ln", "log10", "abs"}
_LEFT_BY_A_CONVERSION = ("1", "2", "4", "1/2", "pi", "2*pi", "pi/2", "1/(2*pi)")
_ROUNDED = 2e-3  # as 9550 is
# As 3.14, 6.28, 1.57, 0.785, 0.1047 and 0.01745, or their inverses: 318, 0.159, 9550, 57.3.
_OF_PI = [(math.pi / divisor) ** sign for divisor in (1, 5, 2, 4, 3, 18) for sign in (1, -1)]
_SHARES = [[Random(f"{point} {n}").uniform(0.2, 0.9) for n in range(16)] for point in range(3)]


def terms_of(node: Node, operators: Sequence[str] = ("+", "-", "neg")) -> Iterator[Node]:
    if isinstance(node, Call) and node.operator in operators:
        for operand in node.operands:
            yield from terms_of(operand, operators)
    else:
        yield node


def dimension_fault(law: Node, units: Units) -> InputError | None:
    try:
        powers_of(law, units)
    except InputError as error:
        return error
    return None


def constants_in(node: Node) -> list[Node]:
    """Return the bare numbers, exponents aside. A power of ten is one number."""
    if not isinstance(node, Call):
        return [node] if isinstance(node, Number) and node.unit == "1" and node.value else []
    if node.operator == "^" and node.operands[0] == Number(10) and not tree.names_in(node):
        return [node]
    operands = node.operands[:1] if node.operator == "^" else node.operands
    return list(dict.fromkeys(number for one in operands for number in constants_in(one)))


def coefficients_in(node: Node) -> list[Node]:
    """Return the constants that are no small whole number."""
    return [n for n in constants_in(node) if constant_value(n) not in _PLAIN_NUMBERS]


def with_units(law: Call, units: Units, angle: str) -> Call:
    """Give a bare number the unit of what it is added to, and `angle` where it is an angle."""

    def unit_of(node: Node) -> str:
        return units[node.name].name if isinstance(node, Name) and node != PI else "1"

    def is_angle(term: Node) -> bool:
        return not dimension_fault(term, units) and powers_of(term, units) == _OF_AN_ANGLE

    def as_angle(term: Node, is_argument: bool) -> Node:
        parts = list(terms_of(term, ("*", "/", "neg", "+", "-")))
        has_one = any(
            is_angle(part)
            or part == PI
            or written_angles(unit_named(part.unit if isinstance(part, Number) else unit_of(part)))
            for part in parts
        )
        if has_one or term == Number(0):
            return term
        above = [n for n in factors_in([term], [])[0] if isinstance(n, Number)]
        if isinstance(term, Number) or (angle == "deg" and coefficients_in(call("*", *above, ONE))):
            number = max(above or [ONE])
            return replace_parts(term, {number: Number(number.value, angle)})
        return call("*", term, Number(1.0, "deg")) if is_argument and angle == "deg" else term

    def rewritten(node: Node) -> Node:
        if not isinstance(node, Call):
            return node
        if node.operator not in (*LIKE_TERMS, *TRIGONOMETRY):
            return Call(node.operator, tuple(map(rewritten, node.operands)))
        joints = (*LIKE_TERMS, "neg")
        terms = [term for operand in node.operands for term in terms_of(operand, joints)]
        is_argument = node.operator in TRIGONOMETRY
        inner = {term: rewritten(term) for term in terms}
        has_angle = any(map(is_angle, inner.values()))

        def mended(part: Node, beside: str) -> Node:
            if isinstance(part, Call) and part.operator in joints:
                named = (unit_of(term) for term in terms_of(part, joints))
                nearest = next((unit for unit in named if unit not in ("1", "%")), beside)
                return Call(part.operator, tuple(mended(one, nearest) for one in part.operands))
            if is_argument or has_angle:
                return as_angle(inner[part], is_argument)
            if not isinstance(part, Number) or part.unit != "1" or not part.value:
                return inner[part]
            is_offset = beside in ("°C", "K") and part.value in (273, ZERO_CELSIUS)
            return Number(part.value, "ΔK" if is_offset else beside)

        if is_argument:
            return call(node.operator, mended(node.operands[0], "1"))
        return mended(node, "1")

    found = rewritten(law) if constants_in(law) or tree.calls_in(law, *TRIGONOMETRY) else law
    assert isinstance(found, Call)
    return found


def fingerprint(equation: Call, factors: Mapping[str, float]) -> Fingerprint:
    """Return what equal readings share; nothing where a table or a condition may hide a gap."""
    if any(part.operator not in _SMOOTH for part in tree.calls_in(equation)):
        return []
    terms = [evaluator(term) for side in equation.operands for term in terms_of(side)]
    found = []
    for shares in _SHARES:
        point = {name: f * shares[n % len(shares)] for n, (name, f) in enumerate(factors.items())}
        values = [value_of(term, point) for term in terms]
        largest = max(values, key=abs)
        found.append([value / largest for value in values] if largest else [math.nan])
    return found


def are_alike(first: Fingerprint, second: Fingerprint, tolerance: float = 1e-9) -> bool:
    pairs = zip(first, second, strict=False)
    defined = [pair for pair in pairs if math.isfinite(sum(pair[0]) + sum(pair[1]))]
    return bool(defined) and all(
        len(ours) == len(theirs)
        and all(math.isclose(*both, rel_tol=tolerance) for both in zip(ours, theirs, strict=True))
        for ours, theirs in defined
    )


def without_conversion(
    form: Call, printed: Call, factors: Mapping[str, float]
) -> tuple[Call, bool] | None:
    """Return the law in SI units that `printed` comes to, if its numbers only convert units.

    Also tell whether they do so exactly, as 60 does and 9550 does not.
    """
    numbers = [number for number in constants_in(form) if number not in (ONE, Number(2))][:4]
    groups = (group for size in (2, 3) for group in combinations(numbers, size))
    changes: list[dict[Node, Node]] = [dict.fromkeys(group, ONE) for group in groups]
    changes += [{n: parse(rest)} for rest in _LEFT_BY_A_CONVERSION for n in numbers]
    wanted = fingerprint(printed, factors) if changes else []
    if not wanted or are_alike(wanted, fingerprint(form, factors), _ROUNDED):
        return None
    for change in changes:
        law = Call(form.operator, tuple(_but_exponents(side, change) for side in form.operands))
        if law != form and are_alike(wanted, found := fingerprint(law, factors), _ROUNDED):
            return Call(law.operator, tuple(map(flattened, law.operands))), are_alike(wanted, found)
    return None


def with_exact_pi(formula: Node) -> Node:
    """Return it with all the figures of each number that is a rounded π, as 318 is 1000/π."""
    exact: dict[Node, Node] = {}
    for number in (one for one in constants_in(formula) if isinstance(one, Number)):
        for multiple in _OF_PI if number.value not in _PLAIN_NUMBERS else ():
            value = multiple * 10 ** round(math.log10(number.value / multiple))
            if math.isclose(number.value, value, rel_tol=_ROUNDED):
                exact[number] = Number(value)
    return _but_exponents(formula, exact) if exact else formula


def hides_a_factor(equation: Call, units: Units) -> bool:
    """Tell whether the numbers of two terms are much nearer to their conversion factor than to 1.

    With bars, litres a minute and kilowatts, the 540 of P = p*Q/540 is near their 600.
    """
    if any(part.operator not in _SMOOTH for part in tree.calls_in(equation)):
        return False
    if any("." in name for name in tree.names_in(equation)):
        return False  # a table's column has no one value to try
    sines = tree.calls_in(equation, *TRIGONOMETRY)
    angles = {symbol for one in sines for symbol in tree.symbols_in(one)}
    bare = dict(zip(tree.symbols_in(equation), cycle(_SHARES[0])))
    in_si = {s: value if s in angles else value * units[s].factor for s, value in bare.items()}
    sizes = []  # of each term: the logarithms of its numbers, and of its unit
    for term in (term for side in equation.operands for term in terms_of(side)):
        symbols = evaluator(_but_exponents(term, dict.fromkeys([PI, *constants_in(term)], ONE)))
        values = value_of(evaluator(term), bare), value_of(symbols, bare), value_of(symbols, in_si)
        if tree.symbols_in(term) and all(abs(value) > 0 for value in values):
            whole, plain, converted = (math.log(abs(value)) for value in values)
            sizes.append((whole - plain, converted - plain))
    # A 4 or a 6 is mostly geometry, and a 2 always.
    is_small = not coefficients_in(equation)
    if is_small and {*constants_in(equation)} <= {ONE, Number(2)}:
        return False
    gaps = ((ours[0] - theirs[0], ours[1] - theirs[1]) for ours, theirs in combinations(sizes, 2))
    return any(
        abs(number - factor) < (_ROUNDED if is_small else abs(number) / 2) and abs(factor) > 1e-9
        for number, factor in gaps
    )


def _but_exponents(node: Node, change: Mapping[Node, Node]) -> Node:
    if node in change or not isinstance(node, Call):
        return change.get(node, node)
    if node.operator == "^":
        return call("^", _but_exponents(node.operands[0], change), node.operands[1])
    return Call(node.operator, tuple(_but_exponents(one, change) for one in node.operands))
