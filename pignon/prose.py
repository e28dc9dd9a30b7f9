"""An author's prose: text with `$formula$` and `{symbol}`, the copy's value of it.

Marked-up prose, that of format 2, also has bold, italics, lists and displayed formulas.
It is read in three levels, which follow each other here: a formula, which is only printed and so
may say more than a law can; running text; and paragraphs, cut into sentences, lists and displays.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from pignon.symbols import ACCENTS, GREEK_NAMES, check_spelling, spelt
from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.parser import MAX_FORMULA_LENGTH, SYMBOL, parse
from pignon_grader.formulas.tree import PRECEDENCE, Call, Name, Node, substitute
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
    """Read a formula of prose.

    Each part that the formula language lacks is parsed as a symbol, then put back.

    >>> read_maths("F' = {k}*[omega_4/0]").formula.operands[0]
    Name(name="[F'_]")
    """
    if "\\" in text:
        raise say.error("latex_in_formula", formula=text)
    parts: dict[str, Node] = {}
    values: list[str] = []

    def stand_in(token: re.Match[str]) -> str:
        if token["number"] and "[" in token[0]:
            parse(token[0])  # an unknown unit has an error of its own
        if token["number"] or token["name"] in (*FUNCTIONS, *PRECEDENCE):
            return token[0]
        if token["value"]:
            values.append(token["value"])
        name = f"{_STAND_IN}{len(parts)}"
        parts[name] = _part(token)
        return f" {name} "

    try:
        return Maths(parse(text))
    except InputError as as_written:
        simplified = _TOKEN.sub(stand_in, text.translate(_SIGNS))
        try:
            formula = parse(simplified)
        except InputError:
            if not parts or len(simplified) > MAX_FORMULA_LENGTH:
                raise
            # This error may quote the stand-ins, which the author never wrote.
            is_plain = all(isinstance(it, Name) and it.name.isidentifier() for it in parts.values())
            is_plain &= text.isascii()
            raise (as_written if is_plain else say.error("formula", formula=text)) from None
    return Maths(substitute(formula, parts), tuple(values))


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
        symbol = _spelt_out(letters + more if "_" in more else f"{letters}{more}_{subscript}")
    else:
        symbol = Name(name)
    return Call("of", (symbol, parse(token["argument"]))) if token["argument"] else symbol


def _spelt_out(spelling: str) -> Name:
    check_spelling(spelling)
    return Name(f"[{spelling}]")


AS_TYPED = "\N{WORD JOINER}"  # after a star or a doubled dollar, which then opens nothing
_MARKED = re.compile(rf"\$\$|\{{\{{|\}}\}}|\$[^$]+\$|\{{{SYMBOL}\}}|\$")
# Stars count only around words, so that 2*3 and a footnote's star stay as they are.
_STARRED = re.compile(
    rf"(?<![\w*])(\*{{1,3}})(?![\s*{AS_TYPED}])(.{{1,600}}?)(?<![\s*])\1(?![\w*{AS_TYPED}])",
    re.DOTALL,
)


class Value(NamedTuple):
    symbol: str


class Emphasis(NamedTuple):
    style: Literal["strong", "italic"]
    opens: bool


Piece = str | Maths | Value | Emphasis
_OPENED = {
    "*": [Emphasis("italic", True)],
    "**": [Emphasis("strong", True)],
    "***": [Emphasis("strong", True), Emphasis("italic", True)],
}


def _masked(text: str) -> str:
    """The text with letters in the place of its formulas and values, whose signs are no markup."""
    return _MARKED.sub(lambda mark: "x" * len(mark[0]), text)


@lru_cache(maxsize=4096)
def read_sentences(text: str, is_marked_up: bool) -> tuple[Piece, ...]:
    """Read running text into its pieces. A doubled `$`, `{` or `}` is that character itself.

    >>> read_sentences("*a* 2*3", True)
    (Emphasis(style='italic', opens=True), 'a', Emphasis(style='italic', opens=False), ' 2*3')
    """
    if not is_marked_up or "*" not in text:
        return tuple(_unstarred(text, is_marked_up))
    pieces: list[Piece] = []
    start = 0
    for starred in _STARRED.finditer(_masked(text)):
        opened = _OPENED[starred[1]]
        pieces += [*_unstarred(text[start : starred.start()], True), *opened]
        pieces += read_sentences(text[starred.start(2) : starred.end(2)], True)
        pieces += [each._replace(opens=False) for each in reversed(opened)]
        start = starred.end()
    return (*pieces, *_unstarred(text[start:], is_marked_up))


def _unstarred(text: str, is_marked_up: bool) -> list[Piece]:
    pieces: list[Piece] = []
    start = 0
    for found in _MARKED.finditer(text):
        pieces.append(text[start : found.start()])
        mark, start = found[0], found.end()
        if mark == "$":
            raise say.error("unclosed_dollar")
        if mark in ("$$", "{{", "}}"):
            pieces.append(mark[0])
        elif mark[0] == "$":
            pieces.append(read_maths(mark[1:-1]) if is_marked_up else Maths(parse(mark[1:-1])))
        else:
            pieces.append(Value(mark[1:-1]))
    pieces.append(text[start:])
    pieces = [each.replace(AS_TYPED, "") if isinstance(each, str) else each for each in pieces]
    return [piece for piece in pieces if piece != ""]


MAX_LIST_DEPTH = 3
_BLANK_LINE = re.compile(r"\n\s*\n")
_ITEM = re.compile(r"(\s*)(?:[-*•–]|([0-9]{1,2}[.)]|[a-z]\)))\s+(?=\S)")
_FIRST_NUMBERS = ("1.", "1)", "a)")
_PUNCTUATION = r"[ \t]*(?P<after>[.,;:]?)"
_ALONE = re.compile(
    rf"^[ \t]*(?P<fence>\$\$?)(?!{SYMBOL}\$|{AS_TYPED})(?P<formula>[^$]+)(?P=fence)"
    rf"{_PUNCTUATION}[ \t]*$",
    re.MULTILINE,
)
# As in "5 $$ or 6 $$", dollars with a space inside them are money.
_DOUBLED = re.compile(
    rf"(?<![0-9])\$\$(?![\s.,;:){AS_TYPED}])(?P<formula>[^$]+)(?<!\s)\$\${_PUNCTUATION}"
)


class Sentences(NamedTuple):
    text: str


class Displayed(NamedTuple):
    maths: Maths
    after: str  # the punctuation that ends its sentence


class Items(NamedTuple):
    items: list[tuple[str, list["Block"]]]  # each with its number, such as "a)", or none


Block = Sentences | Displayed | Items


@lru_cache(maxsize=4096)
def read_paragraphs(prose: str, is_marked_up: bool) -> list[list[Block]]:
    """Return the blocks of each paragraph.

    >>> read_paragraphs("Given:\\n- a\\n- b", True)[0][1]
    Items(items=[('', [Sentences(text='a')]), ('', [Sentences(text='b')])])
    """
    texts = [text for text in _BLANK_LINE.split(prose) if text.strip()]
    if not is_marked_up:
        return [[Sentences(text.strip())] for text in texts]
    if "\n" not in prose.strip():  # such as the option "- 5" or "$m*Z$": neither list nor display
        return [list(_around_formulas(text, has_lines=False)) for text in texts]
    return [_blocks(text.split("\n"), MAX_LIST_DEPTH) for text in texts]


def _blocks(lines: list[str], depth: int) -> list[Block]:
    blocks: list[Block] = []
    running: list[str] = []
    while lines:
        item = _ITEM.match(lines[0]) if depth else None
        # A line that was wrapped before "2." goes on with its sentence.
        if item and (not running or item[2] in (None, *_FIRST_NUMBERS)):
            blocks += _around_formulas("\n".join(running), has_lines=True)
            items, lines = _list(lines, len(item[1]), bool(item[2]), depth)
            blocks.append(items)
            running = []
        else:
            running, lines = [*running, lines[0]], lines[1:]
    return [*blocks, *_around_formulas("\n".join(running), has_lines=True)]


def _list(lines: list[str], indent: int, is_numbered: bool, depth: int) -> tuple[Items, list[str]]:
    """The list that the lines start with, and the lines after it."""
    items: list[tuple[str, list[str]]] = []
    for line in lines:
        item, text = _ITEM.match(line), line.lstrip()
        is_indented = len(line) - len(text) > indent
        if item and not is_indented and bool(item[2]) == is_numbered:
            items.append((item[2] or "", [line[item.end() :]]))
        elif is_indented or (text[:1].islower() and not item):
            items[-1][1].append(line)
        else:
            break
    rest = lines[sum(len(own) for _, own in items) :]
    return Items([(number, _item(own, depth - 1)) for number, own in items]), rest


def _item(lines: list[str], depth: int) -> list[Block]:
    # The word joiner keeps its first line a sentence, even "- 5 °C" or a lone formula.
    first, *others = _blocks(["\u2060" + lines[0], *lines[1:]], depth)
    assert isinstance(first, Sentences)
    return [Sentences(first.text[1:]), *others]


def _around_formulas(text: str, has_lines: bool) -> Iterator[Block]:
    start = place = 0
    while mark := _MARKED.search(text, place):
        line_start = text.rfind("\n", 0, mark.start()) + 1
        shown = _DOUBLED.match(text, mark.start()) if mark[0] == "$$" else None
        if not shown and (has_lines or mark[0] == "$$") and line_start >= start:
            is_first = not text[line_start : mark.start()].strip()
            shown = _ALONE.match(text, line_start) if is_first else None
        place = (shown or mark).end()
        if shown:
            if before := text[start : shown.start()].strip():
                yield Sentences(before)
            yield Displayed(read_maths(shown["formula"]), shown["after"])
            start = place
    if rest := text[start:].strip():
        yield Sentences(rest)


def parse_prose(prose: str, is_marked_up: bool = False) -> tuple[str | Maths | Value, ...]:
    """Return the texts, formulas and values of some prose, without their layout.

    >>> parse_prose("Here $m$ is {m}")
    ('Here ', Maths(formula=Name(name='m'), values=()), ' is ', Value(symbol='m'))
    """
    paragraphs = read_paragraphs(prose, is_marked_up)
    return tuple(piece for blocks in paragraphs for piece in _pieces(blocks, is_marked_up))


def _pieces(blocks: Iterable[Block], is_marked_up: bool) -> Iterator[str | Maths | Value]:
    for block in blocks:
        if isinstance(block, Items):
            for _, inner in block.items:
                yield from _pieces(inner, is_marked_up)
            continue
        pieces = read_sentences(block.text, is_marked_up) if isinstance(block, Sentences) else block
        for piece in pieces:
            if not isinstance(piece, Emphasis):
                yield piece
            if isinstance(piece, Maths):
                yield from map(Value, piece.values)
