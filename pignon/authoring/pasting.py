r"""Tidies a text that comes from a word processor or a PDF: its signs, cut words and tables.

>>> print(tidied("Vc (m/min)\tZ\n250\t5"))
- Vc = 250 m/min
- Z = 5
"""

import re
import unicodedata

from pignon.authoring.board import is_symbol
from pignon.authoring.quantities import plain, quantities_in, read_quantity, unit_written

# Word hands over the letters of its Symbol font as private characters.
_SYMBOL_FONT = dict(
    zip(
        "abgdehqlmnprstfjwDSW\xb4\xb0\xb7\xa7\xc6\xa3\xb3=",
        "αβγδεηθλμνπρστφφωΔΣΩ×°••Ø≤≥=",
        strict=True,
    )
)
_TIDIED = {0xF000 + ord(code): sign for code, sign in _SYMBOL_FONT.items()} | dict.fromkeys(
    map(ord, "\u00ad\u200b\ufeff"), ""
)
_STYLED_LETTERS = re.compile("[\ufb00-\ufb06\u210e\U0001d400-\U0001d7ff]")
_CUT_WORD = re.compile(r"([^\W\d]+)-\n([a-zà-ÿ]+)")
_SHORTEST_HALF = 5  # letters, of a compound such as bielle-manivelle
# Word also puts a tab after a bullet or a question's number.
_TABLE = re.compile(r"(?m)(?:^(?!(?:\W|o|Q?[\d.]+[.)]|Q\d+|\w\))\t)[^\n=?]*\t[^\n=?]*$\n?){2,}")
_UNIT_IN_A_HEADING = re.compile(r" *(?:[(\[](?:en |in )?(.+)[)\]]|\b(?:en|in) (\S+))$")


def tidied(text: str) -> str:
    """Return the text without what only a word processor shows rightly."""
    text = _STYLED_LETTERS.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
    text = re.sub("[\v\f\u2028\u2029]", "\n", text.replace("℃", "°C").translate(_TIDIED))
    text = _CUT_WORD.sub(_joined, unicodedata.normalize("NFC", text))
    return _with_millimetres(_TABLE.sub(_listed, text))


def _joined(found: re.Match[str]) -> str:
    is_compound = min(map(len, found.groups())) >= _SHORTEST_HALF
    is_asking = re.fullmatch("t|ils?|elles?|on", found[2]) or found[1] == "t"
    return ("-" if is_compound or is_asking else "").join(found.groups())


def _with_millimetres(text: str) -> str:
    """Give Ø63 the unit that drawings leave out. A fit, Ø 50 H7, and Ø 20 x 80 stay."""
    for found in reversed(list(quantities_in(text, "fr"))):
        is_diameter = re.search("[Øø⌀] ?$", plain(text[: found.start]))
        goes_on = re.match(
            r"\w| ?(?:[A-Za-z]{1,2}\d|[x×±/-]|à [\d,]+ ?[cm]?m\b)", plain(text[found.end :])
        )
        if is_diameter and found.unit == "1" and not (goes_on or found.notation):
            text = f"{text[: found.end]} mm{text[found.end :]}"
    return text


def _listed(table: re.Match[str]) -> str:
    """Return a table of data as a list. One with several values of a quantity stays as it is."""
    rows = [[cell.strip() for cell in line.split("\t")] for line in table[0].splitlines()]
    counts = [sum(map(_is_value, row)) for row in rows]
    if max(counts) == sum(counts) > 1 and len(set(map(len, rows))) == 1:  # a datum a column
        rows = [list(column) for column in zip(*rows, strict=True)]
    elif max(counts) != 1:
        return table[0]
    if re.search(r"\bval(?:eur|ue)s?\b", " ".join(rows[0]), re.I):
        rows = rows if any(map(_is_value, rows[0])) else rows[1:]
    lines = [f"- {_datum_line([cell for cell in row if cell])}" for row in rows if any(row)]
    return "\n".join(lines) + ("\n" if table[0].endswith("\n") else "")


def _is_value(cell: str) -> bool:
    return read_quantity(cell, "fr") is not None


def _datum_line(cells: list[str]) -> str:
    at = next((place for place, cell in enumerate(cells) if _is_value(cell)), 0)
    if not at:
        return " : ".join(cells)
    names, value, rest = cells[:at], cells[at], cells[at + 1 :]
    if rest and unit_written(rest[0]):
        value += f" {rest.pop(0)}"
    elif value[-1].isdigit() and len(names) > 2 and unit_written(names[-1]):
        value += f" {names.pop()}"
    for place, name in enumerate(names):
        found = _UNIT_IN_A_HEADING.search(name)
        if found and value[-1].isdigit() and unit_written(unit := found[1] or found[2]):
            names[place], value = name[: found.start()], f"{value} {unit}"
    symbol = next((name for name in names[::-1] if len(name) <= 4 and is_symbol(name)), "")
    words = [name.rstrip(" :") for name in names if name and name != symbol]
    rest = [f"({cell})" for cell in rest if cell not in "-–/"]
    return " : ".join([*words, " ".join([f"{symbol} = {value}" if symbol else value, *rest])])
