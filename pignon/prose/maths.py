"""Reads a formula in prose. It is only printed, so it may say more than a law can."""

import re
from typing import NamedTuple

from pignon.symbols import ACCENTS, GREEK_NAMES, check_spelling, spelt
from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.parser import SYMBOL, parse
from pignon_grader.formulas.tree import PRECEDENCE, Call, Name, Node
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/statements")

_STAND_IN = "spelt_out_"
_SIGNS = str.maketrans(
    {"·": "*", "×": "*", "−": "-", "≤": "<=", "≥": ">=", "≠": "!=", "²": "^2", "³": "^3"}
)
_LETTER = f"[A-Za-z{''.join(GREEK_NAMES)}]"
_MARKS = "".join(ACCENTS.values())
_INDEX = r"(?:_\{[^{}]+\}|_?[₀-₉]+(?:/[₀-₉]+)?|_[A-Za-z0-9_]+)"
_TOKEN = re.compile(
    rf"""(?P<number>[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?(?:\s*\[[^\]]*\])?)
    |\[(?P<spelling>[^\]]+)\]
    |\{{(?P<value>{SYMBOL})\}}
    |(?P<accented>(?:{"|".join(ACCENTS)})\({_LETTER}\w*\)['′’]*{_INDEX}?)
    |(?P<name>{_LETTER}(?:{_LETTER}|[0-9]|_(?![{{₀-₉]))*)(?P<more>[{_MARKS}]?['′’]*{_INDEX}?['′’]*)
     (?:\((?P<argument>{SYMBOL}|[0-9]+)\))?""",
    re.VERBOSE,
)


class Maths(NamedTuple):
    formula: Node
    values: tuple[str, ...] = ()  # symbols whose value is printed: each is `Name("{symbol}")`


def read_maths(text: str) -> Maths:
    """Each part that the formula language lacks is parsed as a symbol, then put back.

    >>> read_maths("F' = {k}*[omega_4/0]").formula.operands[0]
    Name(name="[F'_]")
    """
    if "\\" in text:
        raise say.error("latex_in_formula", formula=text)
    parts: dict[str, Node] = {}
    values: list[str] = []

    def stand_in(token: re.Match[str]) -> str:
        if token["number"] or token["name"] in (*FUNCTIONS, *PRECEDENCE):
            return token[0]
        values.extend(filter(None, [token["value"]]))
        name = f"{_STAND_IN}{len(parts)}"
        parts[name] = _part(token)
        return f" {name} "

    def put_back(node: Node) -> Node:
        if isinstance(node, Call):
            return Call(node.operator, tuple(map(put_back, node.operands)))
        return parts.get(node.name, node) if isinstance(node, Name) else node

    try:
        return Maths(parse(text))
    except InputError as as_written:
        try:
            formula = parse(_TOKEN.sub(stand_in, text.translate(_SIGNS)))
        except InputError as error:
            if _STAND_IN not in str(error):
                raise
            is_plain = all(isinstance(it, Name) and it.name.isidentifier() for it in parts.values())
            is_plain &= text.isascii()
            raise (as_written if is_plain else say.error("formula", formula=text)) from None
    return Maths(put_back(formula), tuple(values))


def _part(token: re.Match[str]) -> Node:
    if token["value"]:
        return Name(token[0])
    if spelling := token["spelling"] or token["accented"]:
        return _spelt_out(spelling)
    name, more = token["name"], token["more"]
    if name[0] in GREEK_NAMES and not name[1:].isalpha():
        name = GREEK_NAMES[name[0]] + name[1:]
    if not name.isascii():
        symbol = _spelt_out(name + more)
    elif more:
        letters, _, _, subscript = spelt(name)
        symbol = _spelt_out(letters + more + f"_{subscript}" * ("_" not in more))
    else:
        symbol = Name(name)
    return Call("of", (symbol, parse(token["argument"]))) if token["argument"] else symbol


def _spelt_out(spelling: str) -> Name:
    check_spelling(spelling)
    return Name(f"[{spelling}]")
