"""Reads a teacher's formula as it stands on the board, and writes a file's formula that way.

The grammar is that of a student's expression. But where a student gets the benefit of every
reading, the teacher is shown them all, and a word that is no known symbol is kept, in brackets.

>>> symbols = {name: name for name in "pSD"}
>>> [to_text(law) for law in read_board("F = p.S", symbols, "fr")]
['[F] = p*S']
>>> [to_text(law) for law in read_board("p/2S", symbols, "fr")]
['p/2*S', 'p/(2*S)']
"""

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache, reduce
from itertools import chain, count, islice, product

from pignon.authoring.forms import say
from pignon.authoring.quantities import read_quantity
from pignon.symbols import GREEK, GREEK_NAMES, check_spelling, spelt
from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import (
    PI,
    Name,
    Node,
    Number,
    call,
    calls_in,
    names_in,
    substitute,
    symbols_in,
    to_text,
)
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.arithmetic import DOT, MAX_TOKENS, Token, read_numeral, vocabulary
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import pattern, reading_data, rewrite, spell_greek
from pignon_grader.reading.typed_formulas import HandParser, prepared
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError

MOST_READINGS = 6
# A symbol, or several that are run together. In a sentence, l'arbre is one word and no symbol.
WORD = r"[^\W\d_π²³¼½¾⅓⅔](?:[^\Wπ²³¼½¾⅓⅔]|['′’\"])*"
_SOUND_SYMBOL = re.compile(r"[A-Za-z][A-Za-z0-9]{0,19}['\"]{0,2}")
_RELATION = re.compile(r"(<=|>=|!=|[<>=])")
_EQUALS = re.compile("[<>]?=")  # d ≥ … gives the least d
_AND_OR = re.compile(r" (et|and|ou|or) ")
_UNIT = re.compile(r" ?(?:(°|%)|\[([^\]]+)\])")
_OF_SEVERAL = re.compile(rf"\b(?:{'|'.join(n for n, f in FUNCTIONS.items() if f.arity != 1)}) ?\(")
_INNER_FUNCTION = re.compile(r"((?:arc)?(?:sin|cos|tan)|sqrt)")
_TRIGONOMETRY = ("sin", "cos", "tan")
_BOARD_SIGNS = (
    (r"(?<=\d)\.(?=\d)", "\0"),
    (", ", " ; "),
    (r"\*", " × "),
    (r"\^2(?![\d\0])", "²"),
    (r"\^3(?![\d\0])", "³"),
    (r"\bpi\b", "π"),
    (r"\bsqrt\b", "√"),
    (r"\[deg\]", "°"),
    ("<=", "≤"),
    (">=", "≥"),
)

Symbols = Mapping[str, str]  # keys of the file, by compact spelling


@lru_cache(maxsize=4096)
def compact(symbol: str) -> str:
    """Return one spelling for ω₁, ω_1 and omega1, and for F'_A and F_A'."""
    try:
        letters = re.sub(r"[_ {}]", "", spell_greek(prepared(f"({symbol})")[1:-1]))
    except UnreadableAnswer:
        return symbol
    return re.sub("['\"]", "", letters) + "".join(re.findall("['\"]", letters))


def spelling_of(key: str, shown: str = "") -> str:
    """Return a file's symbol as a teacher types it.

    >>> [spelling_of(key) for key in ("eta12", "d_min", "Ne")], spelling_of("dT", "Delta T")
    (['η12', 'd_min', 'Ne'], 'ΔT')
    """
    written = shown if shown and is_symbol(shown) else key
    first, *rest = re.split(r"(?=[\d_ '])", written, maxsplit=1)
    return GREEK.get(first, first) + "".join(rest).replace(" ", "")


def is_symbol(text: str) -> bool:
    is_taken = compact(text) in FUNCTIONS and compact(text) not in ("min", "max")
    is_prose = re.search("[πÀ-ÿ]", text)  # à is not a
    return bool(_SOUND_SYMBOL.fullmatch(compact(text))) and not (is_prose or is_taken)


def declared(symbol: str) -> tuple[str, str]:
    """Return the key under which a file declares a typed symbol, and its `shown` if it needs one.

    >>> declared("ηv"), declared("D₁"), declared("Δp"), declared("F'")
    (('eta_v', ''), ('D1', ''), ('Delta_p', 'Delta p'), ('Fp', "F'"))
    """
    text = prepared(f"({symbol})")[1:-1].replace('"', "''").replace("∆", "Δ").replace(" ", "")
    primes, text = text.count("'"), re.sub(r"_(?=\d+$)|['{}]", "", text).strip("_")
    text = re.sub(r"^Delta_?(?=[A-Za-z])", "Δ", text)
    head, rest = GREEK_NAMES.get(text[0], text[0]), spell_greek(text[1:])
    gap = "_" if len(head) > 1 and rest[:1].isalpha() else ""
    key = f"{head}_{rest}" if head + rest in ("pi", "or", "and", *FUNCTIONS) else head + gap + rest
    if head == "Delta" and gap:
        return key + "p" * primes, f"Delta {rest}" + "'" * primes
    letters, _, _, subscript = spelt(key)
    shown = f"{letters}{chr(39) * primes}_{subscript}".rstrip("_") if primes else ""
    return key + "p" * primes, shown


def free_symbol(wanted: Sequence[str], taken: Container[str]) -> str:
    """Return the first symbol whose compact spelling is not taken, or else number the first."""
    numbered = (f"{wanted[0].rstrip('0123456789')}{n}" for n in count(2))
    return next(symbol for symbol in chain(wanted, numbered) if compact(symbol) not in taken)


def unknown_words(node: Node) -> list[str]:
    return [name[1:-1] for name in names_in(node) if name.startswith("[")]


def board_text(node: Node, spellings: Mapping[str, str], lang: Lang) -> str:
    """Return a text that has this one reading. `spellings` are by key.

    >>> board_text(parse("v = 0.5*pi*D^2/(2*eta)"), {"eta": "η"}, "fr")
    'v = 0,5 × π × D²/(2 × η)'
    """
    names = {n: Name(n[1:-1] if n[0] == "[" else spellings.get(n, n)) for n in symbols_in(node)}
    text = to_text(substitute(node, names))
    for written, sign in _BOARD_SIGNS:
        text = re.sub(written, sign, text)
    if lang == "fr":
        text = text.replace(" and ", " et ").replace(" or ", " ou ")
    return text.replace("\0", "," if lang == "fr" else ".")


def sides_of(text: str) -> list[str]:
    try:
        return [side.strip() for side in _EQUALS.split(_plain(text))]
    except UnreadableAnswer:
        return [text]


def _plain(text: str) -> str:
    text = re.sub("[¼½¾⅓⅔]", r"(\g<0>)", text)
    text = rewrite(rewrite(prepared(text), "literal"), "notation").strip()
    return re.sub(r"\b(sin|cos|tan)\^-1", r"arc\1", text)


def read_board(text: str, symbols: Symbols, lang: Lang) -> list[Node]:
    """Return each reading of a formula, with its left side if it has one. Raises InputError.

    Of `F = p.S = 6 × 19,6 = 1178 N`, the sides in numbers are left out.
    """
    with _reading(text):
        if _OF_SEVERAL.search(text):
            return [_in_file_language(text, symbols)]
        first, *others = _EQUALS.split(_plain(text))
        lefts = _trees(first, symbols, lang)
        if not others:
            return lefts[:MOST_READINGS]
        others = others[:1] + [side for side in others[1:] if not read_quantity(side, lang)]
        rights = [tree for side in others for tree in _trees(side, symbols, lang)]
        rights = [tree for tree in rights if symbols_in(tree)] or rights
        laws: list[Node] = [call("=", *pair) for pair in product(lefts, rights)]
        return list(dict.fromkeys(laws))[:MOST_READINGS]


def read_condition(text: str, symbols: Symbols, lang: Lang) -> list[Node]:
    """Return each reading of such as `F ≥ 1,5 kN et v < vmax`. Raises InputError."""
    with _reading(text):
        if _OF_SEVERAL.search(text):
            return [_in_file_language(text, symbols)]
        parts = _AND_OR.split(text)
        choices = [list(_comparisons(part, symbols, lang)) for part in parts[::2]]
        readings = []
        for chosen in islice(product(*choices), MOST_READINGS):
            groups = [chosen[0]]
            for word, node in zip(parts[1::2], chosen[1:], strict=True):
                groups.append(call("and", groups.pop(), node) if word in ("et", "and") else node)
            readings.append(reduce(lambda one, other: call("or", one, other), groups))
        return readings


def _comparisons(text: str, symbols: Symbols, lang: Lang) -> Iterator[Node]:
    parts = _RELATION.split(_plain(text))
    if len(parts) < 3:
        raise say.error("no_comparison")
    sides = [_amount(side, lang) or _trees(side, symbols, lang) for side in parts[::2]]
    for chosen in product(*sides):
        links = map(call, parts[1::2], chosen, chosen[1:])
        yield reduce(lambda one, other: call("and", one, other), links)


def _amount(text: str, lang: Lang) -> list[Node]:
    found = read_quantity(text, lang) if re.search(r"\d (?=\D)", text.strip()) else None
    if not found:
        return []
    number = Number(abs(found.value), found.unit)
    return [call("neg", number) if found.value < 0 else number]


@contextmanager
def _reading(text: str) -> Iterator[None]:
    try:
        yield
    except (UnreadableAnswer, IndexError) as error:
        is_open = text.count("(") != text.count(")")
        raise say.error("brackets" if is_open else "unreadable_formula") from error


def _in_file_language(text: str, symbols: Symbols) -> Node:
    """Read a formula with `min(a ; b)` or a table, whose products are all written."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", _plain(text)).replace(";", ",").replace("·", "*")
    text = spell_greek(text.replace("√", "sqrt").replace("°", "[deg]"))
    node = parse(_AND_OR.sub(lambda word: " and " if word[1] in ("et", "and") else " or ", text))
    return substitute(node, {name: _named(name, symbols) for name in symbols_in(node)})


def _named(word: str, symbols: Symbols) -> Name:
    if compact(word) in symbols:
        return Name(symbols[compact(word)])
    if not is_symbol(word):
        raise say.error("stray_sign", sign=word)
    check_spelling(word)
    return Name(f"[{word}]")


def _trees(text: str, symbols: Symbols, lang: Lang) -> list[Node]:
    trees: list[Node] = []
    for form in dict.fromkeys((text, re.sub(r"(\^\d)\.(?=\d)", rf"\1{DOT}", text))):
        choices = list(_tokens(form.strip(), symbols, lang))
        # An x is a times sign wherever it can be one, unless the exercise has an x.
        for pieces in islice(product(*choices), 64):
            tokens = [token for piece in pieces for token in piece]
            for grip, reach in product(range(3), range(3)):
                with suppress(UnreadableAnswer):
                    parser = HandParser(tokens, grip, reach)
                    tree = parser.sum(0)
                    parser.expect("")
                    trees.append(tree)
    if not trees:
        raise UnreadableAnswer(text)
    fewest = min(len(unknown_words(tree)) for tree in trees)
    trees = [tree for tree in dict.fromkeys(trees) if len(unknown_words(tree)) == fewest]
    return [tree for tree in trees if not _has_sine_of_a_factor(tree)] or trees


def _has_sine_of_a_factor(tree: Node) -> bool:
    """Tell the reading of sin 2α as (sin 2)·α, which nobody means."""
    return any(
        part.operands[0] in [Number(2), Number(3), Number(4)]
        for part in calls_in(tree, *_TRIGONOMETRY)
    )


def _signs() -> dict[str, Token]:
    own = {name: name for name, function in FUNCTIONS.items() if function.arity == 1}
    return {**own, **vocabulary("arithmetic"), **vocabulary("functions"), **vocabulary("literal")}


def _tokens(text: str, symbols: Symbols, lang: Lang) -> Iterator[list[list[Token]]]:
    """Yield the ways to read each number, word and sign."""
    signs, position, follows_operand = _signs(), 0, False
    for _ in range(MAX_TOKENS):
        if not (rest := text[position:].lstrip()):
            return
        position = len(text) - len(rest)
        numeral, word = pattern("numeral").match(rest), re.match(WORD, rest)
        if numeral and not (follows_operand and rest[0] == "."):
            unit = _UNIT.match(rest, numeral.end())
            name = _unit_name(unit[1] or unit[2]) if unit else ""
            written = rest[: unit.end()] if unit and name else numeral[0]
            yield [[Number(read_numeral(numeral[0], lang), name or "1")]]
        elif rest.startswith("e^") and "e" not in symbols:
            written = "e^"
            yield [["exp"]]
        elif word:
            written = word[0]
            yield from _word_tokens(written, symbols, signs, lang)
        elif (written := rest[0]) in signs:
            yield [[signs[written]]]
        else:
            raise say.error("stray_sign", sign=written)
        position, follows_operand = position + len(written), written[-1].isalnum() or written == ")"
    raise UnreadableAnswer(text)


def _unit_name(text: str) -> str:
    with suppress(InputError):
        return unit_named(text).name
    return ""


def _word_tokens(
    word: str, symbols: Symbols, signs: Mapping[str, Token], lang: Lang
) -> Iterator[list[list[Token]]]:
    if word in ("x", "X"):
        yield [["*"], [_named(word, symbols)]]
    elif compact(word) in symbols:
        yield [[_named(word, symbols)]]
    elif word in signs:
        yield [[signs[word]]]
    elif splittings := list(islice(_splittings(compact(word), symbols, signs, True), 8)):
        fewest = min(map(len, splittings))
        yield [each for each in splittings if len(each) == fewest or "*" in each]
    elif len(parts := list(filter(None, _INNER_FUNCTION.split(word)))) > 1:
        for part in parts:
            yield from _tokens(part, symbols, lang)
    else:
        yield [[_named(word, symbols)]]


def _splittings(
    word: str, symbols: Symbols, signs: Mapping[str, Token], takes_digits: bool
) -> Iterator[list[Token]]:
    """Yield each way to cut a word into known symbols, functions and times signs."""
    if not word:
        yield []
    for length in range(min(len(word), 24), 0, -1):
        piece, rest = word[:length], word[length:]
        tokens: list[Token] = [Name(symbols[piece])] if piece in symbols else []
        if piece in signs and (rest or signs[piece] == PI or piece == "x") and piece != "X":
            tokens.append(signs[piece])
        if takes_digits and piece.isdigit() and not rest[:1].isdigit():
            tokens.append(Number(float(piece)))
        for token in tokens:
            for others in islice(_splittings(rest, symbols, signs, isinstance(token, str)), 8):
                if others or token != "*":  # Fx is a symbol
                    yield [token, *others]


def other_meanings(word: str, symbols: Symbols) -> list[str]:
    """Return what an unknown word may have been typed for.

    >>> other_meanings("pS", {"p": "p"}), other_meanings("D2", {"D": "D"})
    (['p·S'], ['D²'])
    """
    letters = compact(word)
    alike = [
        spelling_of(key)
        for known, key in symbols.items()
        if looks_of(known) == looks_of(letters) and compact(spelling_of(key)) == known
    ]
    if letters[-1] in "23" and letters[:-1] in symbols:  # Word's superscripts fall when pasted
        return [*alike, word[:-1].rstrip("_") + "²³"[int(letters[-1]) - 2]]
    factors = factors_of(word)
    is_product = len(factors) > 1 and any(compact(factor) in symbols for factor in factors)
    return [*alike, DOT.join(factors)] if is_product else alike


def looks_of(symbol: str) -> str:
    """Return one spelling for the symbols that are typed for each other, such as ω1, w1 and W1."""
    letters, stand_ins = compact(symbol).lower(), reading_data("notation")["stand_ins"]
    head = next((name for name in stand_ins if name in GREEK and letters.startswith(name)), "")
    return f"{stand_ins[head][0]}{letters[len(head) :]}".lower() if head else letters


def factors_of(word: str) -> list[str]:
    """Return the symbols of one letter that a short word may be the product of."""
    factors = re.findall(r"[^\W\d_](?:_[^\W_]+|\d+)?'*", word)
    return [word] if len(factors) > 4 or re.split(r"[\d_]", word)[0] in GREEK else factors


def has_word_apart(text: str, word: str, symbols: Symbols) -> bool:
    """Tell whether a symbol is never run together with another in a typed formula."""
    others = set(map(compact, re.findall(WORD, text))) - symbols.keys() - _signs().keys()
    return not any(compact(word) in other for other in others)


def with_word_replaced(text: str, word: str, other: str) -> str:
    """Return a typed formula with one of its words, however it is spelt there, replaced."""
    return re.sub(WORD, lambda each: other if compact(each[0]) == compact(word) else each[0], text)
