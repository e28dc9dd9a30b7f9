"""Reads a formula in a student's notation, in every way that it may be meant."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress

from pignon_grader.formulas.tree import Call, Name, Node, Number, call, substitute
from pignon_grader.reading.arithmetic import Token, parse_tokens, scan, vocabulary
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import pattern, reading_data, rewrite
from pignon_grader.reading.typed_units import conversion_factor
from pignon_grader.resources import Lang

DEGREE = Number(math.pi / 180)


def symbol_spellings(
    symbols: list[str], shown: Mapping[str, str], preferred: list[str]
) -> dict[str, str]:
    """Return each way to write a symbol that can mean no other, or no other of the `preferred`.

    >>> spellings = symbol_spellings(["N1", "Z1", "Z2"], {}, [])
    >>> spellings["N"], spellings["z_1"], "Z" in spellings
    ('N1', 'Z1', False)
    """
    levels: list[dict[str, set[str]]] = [{}, {}, {}, {}]
    for symbol in symbols:
        for written in (symbol, shown.get(symbol, symbol)):
            heads, index = _heads_and_index(written)
            marks = ("", "_") if index else ("",)
            whole = [head + mark + index for head in heads for mark in marks]
            short = heads if symbol in preferred or index.isdigit() else []
            recased = [case for form in whole + short for case in (form.lower(), form.upper())]
            for level, forms in zip(levels, ([symbol], whole, short, recased), strict=True):
                for form in forms:
                    level.setdefault(form, set()).add(symbol)
    spellings: dict[str, str] = {}
    for level in levels:
        for form, meant in level.items():
            likely = meant.intersection(preferred) or meant
            spellings.setdefault(form, min(likely) if len(likely) == 1 else "")
    return {form: symbol for form, symbol in spellings.items() if symbol}


def _heads_and_index(symbol: str) -> tuple[list[str], str]:
    letters = re.split("[0-9_]", symbol)[0]
    greek = [sign for sign, name in reading_data("notation")["greek"].items() if name == letters]
    head = letters if greek else symbol[:1]
    return [head, *greek], symbol[len(head) :].replace("_", "")


class FormulaReader:
    """Reads `target` as a function of `variable`. In the trees, symbols are in their own units."""

    def __init__(
        self, target: str, variable: str, units: Mapping[str, str], shown: Mapping[str, str]
    ) -> None:
        self.target = target
        self.variable = variable
        self.units = units
        self.spellings = symbol_spellings(list(units), shown, [variable, target])
        names: dict[str, Token] = {form: Name(symbol) for form, symbol in self.spellings.items()}
        words = vocabulary("functions") | names | vocabulary("arithmetic")
        # An x is a times sign, a symbol of the exercise, or the variable of a maths lesson.
        self.vocabularies = [words, words | names, words | dict.fromkeys("xX", Name(variable))]

    def read(self, text: str, lang: Lang) -> list[Node]:
        """Return every reading of a clean text. Raises UnreadableAnswer."""
        forms = dict.fromkeys((text, rewrite(text, "power_as_factor")))
        trees = [
            tree for form in forms for tree in self._read_form(rewrite(form, "notation"), lang)
        ]
        if not trees:
            raise UnreadableAnswer(text)
        return list(dict.fromkeys(trees))

    def _read_form(self, text: str, lang: Lang) -> Iterator[Node]:
        text, scales = self._without_units(text)
        if pattern("doubtful_chain").search(text):
            raise UnreadableAnswer(text)
        for body, factor in self._endings(self._side(text, lang), scales.pop(self.target, 1.0)):
            scaled = {name: call("/", Name(name), Number(scale)) for name, scale in scales.items()}
            for tree in self._trees(body, lang):
                yield call("*", substitute(tree, scaled), Number(factor))

    def _side(self, text: str, lang: Lang) -> str:
        """Return the side of an equation that gives the target."""
        sides = [side.strip(" ") for side in text.split("=")]
        if len(sides) > 1 and self.spellings.get(sides[-1]) == self.target:
            sides.reverse()
        if len(sides) > 1 and self.spellings.get(sides[0]) == self.variable:
            raise UnreadableAnswer(text)
        return sides[-1]

    def _without_units(self, text: str) -> tuple[str, dict[str, float]]:
        """Take out "avec N en tr/min" and "N (tr/min)", and tell each such unit's factor."""
        scales: dict[str, float] = {}
        if start := pattern("remarks").search(text):
            text, remarks = text[: start.start()], text[start.end() :].rstrip(")")
            text = text.rstrip(" ,;(")
            for remark in pattern("remark_separator").split(remarks):
                found = pattern("remark").match(remark)
                symbol = self.spellings.get(found[1]) if found else None
                if not found or not symbol or not (factor := self._factor(found[2], symbol)):
                    raise UnreadableAnswer(text)
                scales[symbol] = factor

        def note(found: re.Match[str]) -> str:
            if found[1] not in self.spellings:
                for symbol in filter(None, (self.variable, self.target)):
                    if factor := self._factor(found[1], symbol):
                        scales[symbol] = factor
                        return ""
            return found[0]

        return pattern("bracketed").sub(note, text), scales

    def _factor(self, unit_text: str, symbol: str) -> float | None:
        with suppress(UnreadableAnswer):
            return conversion_factor(unit_text, self.units[symbol])
        return None

    def _endings(self, text: str, factor: float) -> Iterator[tuple[str, float]]:
        """Yield the whole text, and the text less any last words that can be the result's unit."""
        yield text, factor
        for space in re.finditer(" (?=[A-Za-zμ°%])", text):
            if ending := self._factor(text[space.end() :], self.target):
                yield text[: space.start()].rstrip(" ,"), ending

    def _trees(self, text: str, lang: Lang) -> Iterator[Node]:
        for words in self.vocabularies if "x" in text.lower() else self.vocabularies[:1]:
            for numerals in dict.fromkeys((lang, "fr")):
                with suppress(UnreadableAnswer):
                    tokens, rest = scan(text, words, numerals)
                    if not rest:
                        for tree in parse_tokens(tokens, sums=True):
                            yield from (in_degrees(tree), tree)


def in_degrees(node: Node) -> Node:
    """Return the formula as a calculator in degree mode takes it."""
    if not isinstance(node, Call):
        return node
    operands = tuple(map(in_degrees, node.operands))
    if node.operator in ("sin", "cos", "tan"):
        return call(node.operator, call("*", operands[0], DEGREE))
    inner = Call(node.operator, operands)
    return call("/", inner, DEGREE) if node.operator in ("asin", "acos", "atan") else inner
