"""Parses arithmetic as students write it, with products left implicit, into a formula tree."""

from collections.abc import Mapping
from functools import cache

from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.tree import PI, Name, Node, Number, call
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import pattern, reading_data
from pignon_grader.resources import Lang

MAX_TOKENS = 120
MAX_NESTING = 20
MAX_WORD_LENGTH = 24
DOT = "·"  # in a literal, a token of its own, since a dot binds more than a times sign does

Token = Number | Name | str  # a text is an operator, a bracket or a function


@cache
def vocabulary(name: str) -> dict[str, Token]:
    table = reading_data("notation")["vocabulary"][name]
    return {word: PI if token == "pi" else token for token in table for word in table[token]}


def read_numeral(text: str, lang: Lang) -> float:
    """Return a numeral's value. One comma or point is the decimal mark, but for the English 1,712.

    >>> [read_numeral(text, "fr") for text in ("1,712", "1.234,5", "1,250,000")]
    [1.712, 1234.5, 1250000.0]
    """
    ungrouped, grouped = pattern("ungrouped").match(text), pattern("grouped").match(text)
    is_english_thousands = lang == "en" and grouped and grouped[2] == "," and not grouped[5]
    found = grouped if is_english_thousands else ungrouped or grouped
    if not found:
        raise UnreadableAnswer(text)
    whole = found[1].replace(found[2], "")
    return float(f"0{whole}.{(found[4] or '').replace(' ', '')}0{found[5] or ''}")


def scan(text: str, words: Mapping[str, Token], lang: Lang) -> tuple[list[Token], str]:
    """Return the tokens up to the last operand or closing bracket, and the text after them."""
    tokens: list[Token] = []
    position = count = end = 0
    while position < len(text) and len(tokens) < MAX_TOKENS:
        if text[position] == " ":
            position += 1
            continue
        if numeral := pattern("numeral").match(text, position):
            word = numeral[0]
            tokens.append(Number(read_numeral(word, lang)))
        else:
            ahead = text[position : position + MAX_WORD_LENGTH]
            word = next((ahead[:n] for n in range(len(ahead), 0, -1) if ahead[:n] in words), "")
            if not word:
                break
            tokens.append(words[word])
        position += len(word)
        if tokens[-1] == ")" or not isinstance(tokens[-1], str):
            count, end = len(tokens), position
    return tokens[:count], text[end:].strip(" ")


def parse_tokens(tokens: list[Token], *, sums: bool) -> list[Node]:
    """Return one tree, or two where a division comes before an implicit product, as in 60/2π.

    Without `sums`, + and - must be in brackets: 12-13 is more likely a range or a date.
    """
    trees: list[Node] = []
    for grip in (0, 1):
        parser = Parser(tokens, grip)
        tree = parser.sum(0) if sums else parser.product(0)
        parser.expect("")
        if tree not in trees:
            trees.append(tree)
    return trees


class Parser:
    """A division takes one factor (`grip` 0), a product such as πd (1), or even π.d (2)."""

    def __init__(self, tokens: list[Token], grip: int) -> None:
        self.pending: list[Token] = ["", *reversed(tokens)]
        self.grip = grip

    def take(self, *operators: str) -> str:
        return str(self.pending.pop()) if self.pending[-1] in operators else ""

    def expect(self, token: str) -> None:
        if self.pending.pop() != token:
            raise UnreadableAnswer(token)

    def is_factor_ahead(self) -> bool:
        ahead = self.pending[-1]
        return isinstance(ahead, Name) or ahead == "(" or ahead in FUNCTIONS

    def sum(self, depth: int) -> Node:
        node = self.product(depth)
        while operator := self.take("+", "-"):
            node = call(operator, node, self.product(depth))
        return node

    def product(self, depth: int) -> Node:
        node = self.signed(depth)
        while (operator := self.take("*", "/", DOT)) or self.is_factor_ahead():
            factor = self.signed(depth)
            while operator == "/" and self.divisor_goes_on():
                factor = call("*", factor, self.signed(depth))
            node = call("/" if operator == "/" else "*", node, factor)
        return node

    def divisor_goes_on(self) -> bool:
        takes_dot = self.grip == 2 and bool(self.take(DOT))
        return takes_dot or (self.grip > 0 and self.is_factor_ahead())

    def signed(self, depth: int, *, is_exponent: bool = False) -> Node:
        sign = self.take("+", "-")
        node = self.operand(depth)
        if not is_exponent and self.take("^"):
            node = call("^", node, self.signed(depth, is_exponent=True))
        return call("neg", node) if sign == "-" else node

    def operand(self, depth: int) -> Node:
        token = self.pending.pop()
        if not isinstance(token, str):
            return token
        if depth >= MAX_NESTING or (token != "(" and token not in FUNCTIONS):
            raise UnreadableAnswer(token)
        if token != "(":
            return call(token, self.operand(depth + 1))
        node = self.sum(depth + 1)
        self.expect(")")
        return node
