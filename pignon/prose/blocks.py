"""Cuts prose into paragraphs, and each of those into sentences, lists and displayed formulas."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from pignon.prose.maths import Maths, read_maths
from pignon.prose.sentences import MARKED
from pignon_grader.formulas.parser import SYMBOL

MAX_LIST_DEPTH = 3
_BLANK_LINE = re.compile(r"\n\s*\n")
_ITEM = re.compile(r"(\s*)(?:[-*•–]|([0-9]{1,2}[.)]|[a-z]\)))\s+(?=\S)")
_FIRST_NUMBERS = ("1.", "1)", "a)")
_PUNCTUATION = r"[ \t]*(?P<after>[.,;:]?)"
_ALONE = re.compile(
    rf"^[ \t]*(?P<fence>\$\$?)(?!{SYMBOL}\$)(?P<formula>[^$]+)(?P=fence){_PUNCTUATION}[ \t]*$",
    re.MULTILINE,
)
# As in "5 $$ or 6 $$", dollars with a space inside them are money.
_DOUBLED = re.compile(rf"(?<![0-9])\$\$(?![\s.,;:)])(?P<formula>[^$]+)(?<!\s)\$\${_PUNCTUATION}")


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
    """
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
    while mark := MARKED.search(text, place):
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
