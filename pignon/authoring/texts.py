"""Goes between a file's prose and the teacher's plain text, and keeps its marks through edits."""

import re
from collections.abc import Callable, Iterable, Mapping
from difflib import SequenceMatcher
from typing import TypeVar

from msgspec.structs import replace

from pignon.authoring.board import WORD, compact, is_symbol
from pignon.authoring.forms import Form, Mark, Text, kept, say
from pignon.authoring.quantities import Quantity, plain, quantities_in
from pignon.authoring.statements import Span, goes_on
from pignon.prose import AS_TYPED, Displayed, Emphasis, read_paragraphs, read_sentences
from pignon_grader.formulas.parser import SYMBOL
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError

_Stretch = TypeVar("_Stretch", Mark, Quantity)
_MARKUP = re.compile(
    rf"(?P<literal>\$\$|\*){AS_TYPED}|"
    rf"(?<!\d)\$\$(?![\s.,;:)])(?P<displayed>[^$]+)(?<!\s)\$\$|(?P<doubled>\$\$|\{{\{{|\}}\}})"
    rf"|\$(?P<formula>[^$]+)\$|\{{(?P<value>{SYMBOL})\}}|\*{{1,3}}|(?<!\n)\n(?!\n)"
)
_TOKEN = re.compile(r"\d+|[^\W\d]+|.", re.DOTALL)
_LONGEST_RETYPED = 25  # characters: more than that is another text, not another number
_BULLET = re.compile(r"(?m)^[ \t]*(?:[·▪●◦➢→-]|o(?=\t))[ \t\u00a0]+")
_LIST_ITEM = re.compile(r"\s*(?:[-*•–·▪●◦➢→]|\d{1,2}[.)]|[a-z]\))\s")
_ALSO_WORDS = {"a", "y", "A", "I", "On", "Un", "Le", "La", "Ce", "Ne", "Se", "Si", "de", "du", "en"}


def text_of(
    prose: str, values: Mapping[str, tuple[str, str]], formula: Callable[[str], str]
) -> Text:
    """Return a file's prose as plain text. `values` has each symbol's row and value."""
    typed, marks, position = "", [], 0
    for found in _MARKUP.finditer(prose):
        typed += prose[position : found.start()]
        position, row, shown = found.end(), "", found[0]
        if found["doubled"] or found["literal"]:
            typed += found[0][0]
            continue
        if found["value"] in values:
            row, shown = values[found["value"]]
        elif written := found["formula"] or found["displayed"]:
            shown = formula(written)
        marks.append(Mark(len(typed), len(typed) + len(shown), row, found[0]))
        typed += shown
    return Text(typed + prose[position:], tuple(marks))


def prose_of(text: Text, keys: Mapping[str, str], symbols: Mapping[str, str]) -> str:
    """Return a text as a file's prose. `keys` are by row, and `symbols` by compact spelling.

    >>> prose_of(Text("Soit D = 50 mm, à 3 $ {HT}.", (Mark(9, 14, "n1"),)), {"n1": "D"}, {"D": "D"})
    'Soit $D$ = {D}, à 3 $$ {{HT}}.'
    """
    prose, position, bare = "", 0, ""
    for mark in (*text.marks, Mark(len(text.typed), len(text.typed), source=" ")):
        source = f"{{{keys[mark.row]}}}" if mark.row in keys else "" if mark.row else mark.source
        if source:
            bare += text.typed[position : mark.start] + "x"
            prose += _escaped(text.typed, position, mark.start, symbols) + source
            position = mark.end
    prose = _BULLET.sub("- ", prose) if "\n" in prose else prose
    if "*" in bare and _has_emphasis(bare):
        prose = re.sub(r"\0(?! )", f"*{AS_TYPED}", prose)
    if "$" in bare and _has_display(bare):
        prose = prose.replace("\1", f"$${AS_TYPED}")
    return prose.replace("\0", "*").replace("\1", "$$").strip()


def _has_emphasis(bare: str) -> bool:
    return any(isinstance(piece, Emphasis) for piece in read_sentences(_doubled(bare), True))


def _has_display(bare: str) -> bool:
    try:
        paragraphs = read_paragraphs(_doubled(bare), True)
    except InputError:
        return True
    return any(isinstance(block, Displayed) for blocks in paragraphs for block in blocks)


def _doubled(text: str) -> str:
    return re.sub(r"[${}]", r"\g<0>\g<0>", text)


def _escaped(whole: str, start: int, end: int, symbols: Mapping[str, str]) -> str:
    """Return a stretch of plain text as prose, with its symbols set as maths.

    Characters 0 and 1 stand for its stars and its dollars.
    """
    text = plain(whole)

    def written(found: re.Match[str]) -> str:
        at, after = start + found.start(), text[start + found.end() :]
        if found[0] == "\n":
            is_listed = _LIST_ITEM.match(after) or "\n" in (text[at - 1 : at], after[:1])
            return "\n" if is_listed or goes_on(text, at) else "\n\n"
        if found[0] in "${}*\0\1":
            return {"*": "\0", "$": "\1", "\0": "", "\1": ""}.get(found[0], 2 * found[0])
        is_unit = re.search(r"(?:\d ?|\b(?:en|in) |[/.·°'$-])$", text[max(at - 4, 0) : at])
        is_word = found[0] in _ALSO_WORDS or re.match(r"[/$-]|\.\w", after)
        is_meant = re.match(" ?=", after) or not (is_unit or is_word)
        key = symbols.get(compact(found[0]))
        return f"${key}$" if key and is_meant and is_symbol(found[0]) else found[0]

    return re.sub(rf"[\n${{}}*\0\x01]|(?<!\w){WORD}", written, whole[start:end])


def part_of(text: Text, spans: Iterable[Span], separator: str = "\n") -> Text:
    """Return these stretches of a text, one after the other."""
    typed, marks, last = "", [], 0
    for start, end in spans:
        if typed:
            typed += "\n\n" if re.fullmatch(r"\n\s*\n", text.typed[last:start]) else separator
        shift, last = len(typed) - start, end
        marks += [
            _moved(mark, shift) for mark in text.marks if start <= mark.start < mark.end <= end
        ]
        typed += text.typed[start:end]
    return Text(typed, tuple(marks))


def _moved(mark: Mark, shift: int) -> Mark:
    return replace(mark, start=mark.start + shift, end=mark.end + shift)


def with_value(text: Text, row: str, value: str) -> Text:
    """Return the text with a row's new value wherever it shows."""
    typed, marks, position = "", [], 0
    for mark in text.marks:
        typed += text.typed[position : mark.start]
        shown = value if mark.row == row else text.typed[mark.start : mark.end]
        marks.append(replace(mark, start=len(typed), end=len(typed) + len(shown)))
        typed, position = typed + shown, mark.end
    return Text(typed + text.typed[position:], tuple(marks))


def with_symbol(text: Text, row: str, old: str, new: str) -> Text:
    """Return the text with a row's new symbol wherever it says `old =` before the row's value."""
    for mark in reversed(text.marks):
        found = re.search(rf"(?<!\w){re.escape(old)}(?=\s*=\s*$)", text.typed[: mark.start])
        if found and mark.row == row:
            text = _spliced(text, *found.span(), new)
    return text


def with_words(text: Text, row: str, lang: Lang) -> Text:
    """Return the text with "the value found" in place of a row's value.

    >>> with_words(Text("Sachant que S = 2 m², calculer F.", (Mark(16, 20, "n1"),)), "n1", "fr")
    Text(typed='Sachant que S a la valeur trouvée, calculer F.', marks=())
    """
    for mark in reversed([mark for mark in text.marks if mark.row == row]):
        before = text.typed[: mark.start]
        equal = re.search(r"\s*[=≈]\s*$", before)
        is_clause = re.search(r"\b(?:que?|si|that|if)\b[^,.;]*$", before, re.IGNORECASE)
        words = say.text("found_is" if is_clause else "found_aside", lang)
        start, words = (
            (equal.start(), f" {words}") if equal else (mark.start, say.text("found", lang))
        )
        text = _spliced(text, start, mark.end, words)
    return text


def _spliced(text: Text, start: int, end: int, words: str) -> Text:
    marks = [mark for mark in text.marks if mark.end <= start]
    marks += [_moved(m, len(words) - (end - start)) for m in text.marks if m.start >= end]
    return Text(text.typed[:start] + words + text.typed[end:], tuple(marks))


def with_marks(text: Text, marks: Iterable[Mark]) -> Text:
    return Text(text.typed, tuple(sorted(marks, key=lambda mark: mark.start)))


def overlapping(stretches: Iterable[_Stretch], place: Mark | Quantity) -> _Stretch | None:
    return next((it for it in stretches if it.start < place.end and place.start < it.end), None)


def fixed_numbers(form: Form) -> set[float]:
    """Return what every copy prints as it is: the 12 of "vis M12", or a number of the title."""
    texts = [Text(form.title), form.text]
    texts += [text for row in kept(form.questions) for text in (row.heading, row.text)]
    return {
        found.value
        for text in texts
        for found in quantities_in(re.sub(r"[A-Za-z](?=\d)", " ", text.typed), form.lang)
        if not any(mark.row for mark in text.marks if overlapping([mark], found))
    }


def followed(text: Text, typed: str) -> list[tuple[Mark, Mark]]:
    """Return each mark with what stands in its place in the new text, which may differ.

    >>> [new for _, new in followed(Text("de 50 mm", (Mark(3, 8),)), "Tige de 125 mm")]
    [Mark(start=8, end=14, row='', source='')]
    """
    if not text.marks:
        return []
    old, new = _TOKEN.findall(text.typed), _TOKEN.findall(typed)
    old_at, new_at = _offsets(old), _offsets(new)
    blocks = [
        (tag == "equal", old_at[a], old_at[b], new_at[c], new_at[d])
        for tag, a, b, c, d in SequenceMatcher(
            None, old, new, autojunk=len(new) > 1500
        ).get_opcodes()
    ]
    pairs = []
    for mark in text.marks:
        stretches = [
            (max(mark.start, a) - a + c, min(mark.end, b) - a + c) if is_same else (c, d)
            for is_same, a, b, c, d in blocks
            if a < mark.end and b > mark.start
        ]
        start, end = (stretches[0][0], stretches[-1][1]) if stretches else (0, 0)
        if 0 < end - start <= mark.end - mark.start + _LONGEST_RETYPED:
            pairs.append((mark, replace(mark, start=start, end=end)))
    return pairs


def _offsets(tokens: list[str]) -> list[int]:
    offsets = [0]
    for token in tokens:
        offsets.append(offsets[-1] + len(token))
    return offsets
