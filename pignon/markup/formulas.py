"""The rules for printing a formula, whatever the back end. Terms stay in the author's order."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from pignon.markup.base import JUXTAPOSED, Markup
from pignon.symbols import spelt
from pignon_grader.formulas.tree import ATOM, PI, PRECEDENCE, Call, Name, Node, Number
from pignon_grader.quantities import numbers
from pignon_grader.quantities.numbers import ALL_FIGURES, MINUS, format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Topic

_SUM, _PRODUCT, _POWER = PRECEDENCE["+"], PRECEDENCE["*"], PRECEDENCE["^"]
_QUANTITY = _PRODUCT + 1  # 45 mm: a factor as it stands, but no base of a power
_WORDED = 0
# In characters. A fraction or a root cannot break across lines, so a wider one is written flat.
_WIDEST_BLOCK = 64
_LARGEST_DENOMINATOR = 1_000_000
_PLAIN_DECIMALS = (1e-5, 1e12)  # outside this range, a number gets a power of ten
_SIGNS = {"-": "−", "!=": "≠", "<=": "≤", ">=": "≥"}
_FUNCTION_NAMES = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "log10": "log"}
_TRIGONOMETRY = ("sin", "cos", "tan")
SHEET = Topic("sheet")
TABLE_FUNCTIONS = ("next", "nearest", "lookup", "interpolate")


class Amount(NamedTuple):
    """A value in a unit, and how many figures of it are printed."""

    value: float
    unit: str = "1"
    figures: int = ALL_FIGURES
    decimals: int = 0  # at least this many, as in the limit of size 55,030
    notation: str = ""  # "fraction" for 1/10, "power" for 1,2 × 10⁻⁵
    is_signed: bool = False

    def number(self, lang: Lang) -> str:
        mark = "," if lang == "fr" else "."
        whole, _, decimals = format_number(self.value, lang, self.figures).partition(mark)
        sign = "+" if self.is_signed and self.value > 0 else ""
        return (sign + whole + mark + decimals.ljust(self.decimals, "0")).removesuffix(mark)

    @property
    def is_exact(self) -> bool:
        """Whether its figures say all of it."""
        whole = 0 if self.needs_power_of_ten else len(f"{abs(self.value):.0f}")
        kept = min(max(self.figures, whole), ALL_FIGURES)
        return numbers.round_figures(self.value, kept) == numbers.without_noise(self.value)

    @property
    def needs_power_of_ten(self) -> bool:
        """Whether it has a power of ten or is a fraction, and so is printed as maths."""
        is_usual = _PLAIN_DECIMALS[0] <= abs(self.value) < _PLAIN_DECIMALS[1]
        return self.value != 0 and (bool(self.notation) or not is_usual)


class Piece(NamedTuple):
    """A part of a formula, with what its parent needs to know of it."""

    markup: str
    level: int  # how tightly it binds
    width: int
    tall: bool = False
    opening: str = ""  # "digit" or "minus", when it starts with one


Amounts = Mapping[Node, Amount]  # what is printed in place of a symbol or a look-up


class FormulaPrinter:
    def __init__(
        self,
        markup: Markup,
        lang: Lang,
        shown: Mapping[str, str] | None = None,
        column_titles: Mapping[str, str] | None = None,
    ) -> None:
        self.markup = markup
        self.lang = lang
        self.shown = shown or {}
        self.column_titles = column_titles or {}
        self.texts = SHEET.patterns(lang)
        self._name = cache(self._new_name)
        self._amount = lru_cache(maxsize=4096)(self._new_amount)

    def formula(self, node: Node, amounts: Amounts | None = None) -> str:
        """Return a formula as a part of maths, with `amounts` in place of their symbols.

        >>> from pignon.markup.plain import Plain
        >>> from pignon_grader.formulas.parser import parse
        >>> FormulaPrinter(Plain(), "fr").formula(parse("a = m*(Z1 + Z2)/(2*cos(beta))"))
        'a = m·(Z1 + Z2) / (2·cos(β))'
        """
        return self._piece(node, amounts or {}, not self.markup.stacks_fractions).markup

    def flat(self, node: Node) -> Piece:
        """Return a formula with a slash for each fraction."""
        return self._piece(node, {}, True)

    def amount(self, amount: Amount) -> str:
        return self._amount(amount).markup

    def equalities(self, *sides: str) -> str:
        parts = [part for side in sides for part in (self.markup.sign("="), side)]
        return self.markup.row(*parts[1:])

    def _piece(self, node: Node, amounts: Amounts, flat: bool) -> Piece:
        if node in amounts:
            return self._amount(amounts[node])
        if isinstance(node, Number):
            return self._amount(Amount(node.value, node.unit))
        if isinstance(node, Name):
            return self._name(node.name)
        if node.operator == "^":
            return self._raised(node, amounts, flat)
        if node.operator == "diff":
            return self._derivative(node, flat)
        match node:
            case Call("min" | "max", (Call() as first, *rest)) if first.operator == node.operator:
                return self._piece(Call(node.operator, (*first.operands, *rest)), amounts, flat)
        inner_flat = flat or node.operator == "/"  # a fraction within a fraction would be tiny
        parts = [self._piece(operand, amounts, inner_flat) for operand in node.operands]
        match node.operator:
            case "*":
                return self._product(node, parts[0], parts[1], amounts)
            case "/":
                return self._quotient(parts[0], parts[1], flat)
            case "of":  # only in prose: θ(t)
                return self._row(ATOM, parts[0], self._fenced(parts[1]))
            case "neg" if node.operands[0] in amounts and not amounts[node.operands[0]].value:
                return parts[0]
            case "neg":
                operand = self._following(parts[0], _PRODUCT)
                markup = self.markup.negative(operand.markup)
                return Piece(markup, _PRODUCT, operand.width + 1, operand.tall, "minus")
            case "and" | "or":
                level = PRECEDENCE[node.operator]
                left, right = (self._at_least(part, level) for part in parts)
                return self._row(level, left, self._words(f" {self.texts[node.operator]} "), right)
            case operator if operator in PRECEDENCE:
                return self._sum_or_relation(operator, parts[0], parts[1])
        return self._function(node, parts)

    def _new_name(self, name: str) -> Piece:
        if "." in name:
            return self._words(self.column_titles.get(name) or name.partition(".")[2])
        spelling = spelt(name, self.shown)
        return Piece(self.markup.spelt(spelling), ATOM, 2 + len(spelling.subscript))

    def _new_amount(self, amount: Amount) -> Piece:
        value, unit = amount.value, unit_named(amount.unit).printed(self.lang)
        if amount.notation == "fraction" and not float(value).is_integer():
            ratio = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
            if math.isclose(ratio, value, rel_tol=1e-11):
                number = f"{ratio.numerator}/{ratio.denominator}".replace("-", MINUS)
                markup = self.markup.quantity(number, unit)
                opening = "minus" if value < 0 else "digit"
                return Piece(markup, _SUM, len(number) + len(unit), opening=opening)
        if amount.needs_power_of_ten and amount.notation != "fraction":
            value = numbers.round_figures(value, amount.figures)
            exponent = math.floor(math.log10(abs(value)) + 1e-12)
            decimals = 0 if amount.is_exact else amount.figures - 1
            mantissa = self._amount(Amount(value / 10.0**exponent, decimals=decimals))
            ten = self.markup.power(self.amount(Amount(10)), self.amount(Amount(exponent)))
            tail = Piece(self.markup.row(ten, self.markup.quantity("", unit)), ATOM, 5 + len(unit))
            if amount.notation and value == 10.0**exponent:
                return tail._replace(level=_QUANTITY, opening="digit")
            return self._row(_PRODUCT, mantissa, self._sign("×"), tail)
        number = amount.number(self.lang)
        is_negative = number.startswith(MINUS)
        level = _QUANTITY if unit or is_negative else ATOM
        markup, width = self.markup.quantity(number, unit), len(f"{number} {unit}".rstrip())
        return Piece(markup, level, width, opening="minus" if is_negative else "digit")

    def _sum_or_relation(self, operator: str, left: Piece, right: Piece) -> Piece:
        level = PRECEDENCE[operator]
        if level == _SUM:
            right = self._following(right, level + 1 if operator == "-" else level)
        elif operator != "=":
            right = self._at_least(right, level)
        sign = self._sign(_SIGNS.get(operator, operator))
        return self._row(level, self._at_least(left, level), sign, right)

    def _product(self, node: Call, left: Piece, right: Piece, amounts: Amounts) -> Piece:
        left, right = self._at_least(left, _PRODUCT), self._following(right, _PRODUCT)
        first, second = node.operands
        if first in amounts and left.opening == "minus":
            left = self._fenced(left)._replace(opening="digit")
        if isinstance(first, Call) and first.operator == "/" and left.level == _PRODUCT:
            left = self._fenced(left)  # a / b·c would read two ways
        is_coefficient = isinstance(first, Number) and first.unit == "1" and left.level == ATOM
        is_quotient = isinstance(second, Call) and second.operator == "/"  # 2 ½ is no product
        if is_coefficient and second == PI:
            sign = JUXTAPOSED
        elif amounts or right.opening == "digit":
            sign = "×"
        else:
            sign = JUXTAPOSED if is_coefficient and not is_quotient else "·"
        return self._row(_PRODUCT, left, self._sign(sign), right)

    def _quotient(self, above: Piece, below: Piece, flat: bool) -> Piece:
        width = max(above.width, below.width)
        if flat or width > _WIDEST_BLOCK:
            left, right = self._at_least(above, _PRODUCT), self._following(below, _POWER)
            return self._row(_PRODUCT, left, self._sign("/"), right)
        return Piece(self.markup.fraction(above.markup, below.markup), _QUANTITY, width + 1, True)

    def _derivative(self, node: Call, flat: bool) -> Piece:
        (function, variable), order = node.operands, 1
        while (
            isinstance(function, Call)
            and function.operator == "diff"
            and function.operands[1] == variable
        ):
            function, order = function.operands[0], order + 1
        above, below = self._words("d"), self._piece(variable, {}, True)
        if order > 1:
            degree = self._amount(Amount(order))
            above, below = self._power(above, degree), self._power(below, degree)
        above = self._row(ATOM, above, self._at_least(self._piece(function, {}, True), ATOM))
        return self._quotient(above, self._row(ATOM, self._words("d"), below), flat)

    def _raised(self, node: Call, amounts: Amounts, flat: bool) -> Piece:
        base, exponent = node.operands[0], self._piece(node.operands[1], amounts, flat=True)
        is_whole = isinstance(node.operands[1], Number) and node.operands[1].value.is_integer()
        if isinstance(base, Call) and base.operator in _TRIGONOMETRY and is_whole:
            angle = self._fenced(self._piece(base.operands[0], amounts, flat))
            return self._row(_POWER, self._power(self._words(base.operator), exponent), angle)
        return self._power(self._piece(base, amounts, flat), exponent)

    def _power(self, base: Piece, exponent: Piece) -> Piece:
        if base.width > _WIDEST_BLOCK:  # on the closing parenthesis alone, so that lines can break
            closing = Piece(self.markup.power(self.markup.words(")"), exponent.markup), ATOM, 3)
            return self._row(_POWER, self._words("("), base, closing)
        base = self._at_least(base, ATOM)
        markup = self.markup.power(base.markup, exponent.markup)
        return Piece(markup, _POWER, base.width + exponent.width, base.tall, base.opening)

    def _function(self, node: Call, parts: list[Piece]) -> Piece:
        name, last = node.operator, parts[-1]
        if name in ("sqrt", "cbrt"):
            degree = 2 if name == "sqrt" else 3
            if last.width > _WIDEST_BLOCK:
                return self._power(last, self._words(f"1/{degree}"))
            return Piece(self.markup.root(last.markup, degree), _POWER, last.width + 2, last.tall)
        if name == "abs" and last.width <= _WIDEST_BLOCK:
            return self._fenced(last, "||")
        if name == "if":
            condition, then, otherwise = parts
            when = self._words(f" {self.texts['if']} ")
            rest = self._words(f", {self.texts['otherwise']} ")
            return self._row(_WORDED, self._at_least(then, _SUM), when, condition, rest, otherwise)
        if name in (*TABLE_FUNCTIONS, "cell"):
            column = node.operands[0]
            title = self.column_titles.get(column.name, "") if isinstance(column, Name) else ""
            words = SHEET.text(f"inline_{name}", self.lang, column=title or self.texts["value"])
            return self._row(_WORDED, self._words(f"{words} "), last)
        for part in reversed(parts[:-1]):
            last = self._row(_WORDED, part, self._sign(";" if self.lang == "fr" else ","), last)
        word = self.texts.get(f"function_{name}") or _FUNCTION_NAMES.get(name, name)
        return self._row(_POWER, self._words(word), self._fenced(last))

    def _sign(self, character: str) -> Piece:
        return Piece(self.markup.sign(character), ATOM, 3)

    def _words(self, text: str) -> Piece:
        return Piece(self.markup.words(text), ATOM, len(text))

    def _row(self, level: int, *parts: Piece) -> Piece:
        markups, _, widths, talls, openings = zip(*parts, strict=True)
        return Piece(self.markup.row(*markups), level, sum(widths), any(talls), openings[0])

    def _fenced(self, inside: Piece, fences: str = "()") -> Piece:
        stretches = inside.tall and inside.width <= _WIDEST_BLOCK
        markup = self.markup.fenced(inside.markup, fences, tall=stretches)
        return Piece(markup, ATOM, inside.width + 2, inside.tall)

    def _at_least(self, piece: Piece, level: int) -> Piece:
        return piece if piece.level >= level else self._fenced(piece)

    def _following(self, piece: Piece, level: int) -> Piece:
        """An operand after a sign: two signs never meet."""
        return self._fenced(piece) if piece.opening == "minus" else self._at_least(piece, level)
