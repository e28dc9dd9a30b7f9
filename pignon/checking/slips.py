"""Finds the slips of someone who writes TOML as they would write French, and words each one.

TOML's own errors point at what follows a slip, and a decimal comma in a list is no error at all.

>>> [(slip.line, slip.is_error) for slip in slips_in("a = 1\\nvalues = [31,5, 40, 50]")]
[(2, False)]
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pignon.model.reading.catalogue import standard_table_files
from pignon.model.reading.schema import EXERCISE_FORMAT
from pignon_grader.storage.toml_files import NotToml, parse_toml
from pignon_grader.wording.messages import InputError, Message, Topic

say = Topic("errors/slips")

_TEXT = r'"(?:\\.|[^"\\\n])*"'
_LONG_TEXT_OR_COMMENT = re.compile(rf'(?s)""".*?"""|\'\'\'.*?\'\'\'|({_TEXT})|#[^\n]*')
_LIST = re.compile(r"\b(values|range) *= *\[([-\d.,; e]*)\]")
_DOTTED = re.compile(r'"\w+ *=[^"$]*?\b([A-Za-z]\w*)\.([A-Za-z]\w*)[^"]*"')
_FRENCH_KEYS = {
    "unité": "unit", "unite": "unit", "titre": "title", "texte": "text", "énoncé": "text",
    "enonce": "text", "valeur": "value", "valeurs": "values", "pas": "step", "lois": "laws",
    "plage": "range", "intervalle": "range", "données": "givens", "donnees": "givens",
    "tolérance": "tolerance", "réponse": "answer", "exemple": "example", "barème": "points",
}  # fmt: skip


class Slip(NamedTuple):
    line: int  # from 1
    text: Message
    is_error: bool = True  # it explains why a file is refused, but is no reason to refuse one


def slips_in(text: str) -> Iterator[Slip]:
    broken_line = None
    try:
        parse_toml(text, EXERCISE_FORMAT, Path())
    except InputError as error:
        broken_line = error.line if isinstance(error, NotToml) else None
    # Texts of several lines may hold anything.
    lines = _LONG_TEXT_OR_COMMENT.sub(lambda it: it[1] or "\n" * it[0].count("\n"), text).split(
        "\n"
    )
    for number, line in enumerate(lines, 1):
        bare = re.sub(_TEXT, '""', line)
        for found in _LIST.finditer(bare):
            yield from _in_a_list(number, found[1], found[2].strip())
        for product in _DOTTED.finditer(line if broken_line is None else ""):
            if (
                not re.search(rf"\btables\.{product[1]}\b", text)
                and product[1] not in standard_table_files()
            ):
                yield Slip(number, say("dot_for_times", left=product[1], right=product[2]))
    if broken_line and broken_line <= len(lines):
        yield from _where_broken(lines, broken_line)


def _in_a_list(line: int, key: str, listed: str) -> Iterator[Slip]:
    """Tell a comma within a number from the others: by its spacing, or by the order that breaks."""
    items = [item for item in re.split(r" *; *|, +", listed.rstrip(",")) if item]
    has_decimals = len(items) > 1 and any(re.fullmatch(r"-?\d+,\d+", item) for item in items)
    if has_decimals or ";" in listed:
        meant = ", ".join(item.replace(",", ".") for item in items)
        text = say("decimal_comma", written=f"[{listed}]", meant=f"[{meant}]")
        yield Slip(line, text, is_error=key == "range" or ";" in listed)
    elif re.fullmatch(r"\d+(,\d+){2,}", listed):
        numbers = list(map(int, listed.split(",")))
        if sorted(numbers) not in (numbers, numbers[::-1]):
            yield Slip(line, say("tight_commas", written=f"[{listed}]"), is_error=False)


def _where_broken(lines: list[str], number: int) -> Iterator[Slip]:
    line = lines[number - 1].strip()
    bare = re.sub(_TEXT, '""', line)
    earlier = [(n, each.strip()) for n, each in enumerate(lines[: number - 1], 1) if each.strip()]
    words = re.findall(r"(?:^|[{,\[]) *([^\W\d]+) *[=\].]", bare)
    if french := [word for word in words if not word.isascii()]:
        known = _FRENCH_KEYS.get(french[0].lower())
        key = "french_key" if known else "accent_in_key"
        yield Slip(number, say(key, word=french[0], key=known or ""))
    elif (
        line[:1] in ('"', "{")
        and earlier
        and re.fullmatch(r'(laws *= *\[)? *["{].*["}]', earlier[-1][1])
    ):
        yield Slip(earlier[-1][0], say("missing_comma"))
    elif re.search(r'"" +""', bare):
        yield Slip(number, say("missing_comma_between"))
    elif bare.count('"') % 2:
        yield Slip(number, say("open_text"))
    elif re.search(r'""[^,\]}=.]*[^\s,\]}=.][^,\]}=]*""', bare):
        yield Slip(number, say("quotes_in_text"))
    elif "=" not in bare and re.match(r"[^\W\d]\S* +\S", bare):
        yield Slip(number, say("plain_words"))
