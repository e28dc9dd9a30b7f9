"""Proposes a symbol, a label and a range for a datum, from the words around its number.

>>> text = "Le diamètre du piston est de 50 mm, sous p = 6 bars."
>>> from pignon.authoring.quantities import quantities_in
>>> [named(text, each, "fr")[:2] for each in quantities_in(text, "fr")]
[('', 'Diamètre du piston'), ('p', 'Pression')]
"""

import math
import re
import tomllib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import msgspec

from pignon.authoring.board import WORD, is_symbol
from pignon.authoring.draws import proposed_modules, proposed_range
from pignon.authoring.quantities import Quantity, plain, quantities_in, unit_written
from pignon.authoring.statements import COUNTED
from pignon_grader.quantities.units import unit_named
from pignon_grader.resources import Lang

ARTICLE = r"(?:(?:l[ea]|s(?:on|a)|the|its) |l')"
_LONGEST_LABEL = 60
SMALL_COUNT = 8  # so few things are a part of the design, and stay
_CONSTANTS = (3.14, 8.314, 9.8, 9.81, 273, 273.15, 1013, 1.013, 101325)
_LINK = (
    r"(?:[ :=(,≈Øø⌀]|\b(?:de|d'|à|est|sont|vaut|valant|égale?s?|environ|fixée?|notée?|soit|sera|"
    r"étant|fait|mesure|être|doit|pour|of|is|are|equal|to|about)\b)*$"
)
_ANOTHER_CLAUSE = re.compile(r"[,(:]| (?:est|sont|qui|que|dont|et|a|sous|avec|is|and|which|has) ")
_SHORT_WORD = re.compile(
    r"[ayà]|On|Un|L[ea]|Il|En|Sa|Ce|Si|A[un]|In|"
    r"[cdlmnst]e|[lmstv]a|[dnov]u|[eiou]n|[ns]i|a[nstu]|[ot]o|[bm]y|[io][fr]|[ie][st]|il|[cmk][mg]"
)
_LIKE_A_SYMBOL = re.compile(
    r".'*|.*[\d_₀-₉α-ωΔ].*|[A-Z][a-zA-Z]{1,2}|[a-zA-Z]m(?:ax|in)i?|[a-z][a-zA-Z]"
)
_PARTS = {
    "du ": "pignon|piston|tambour|vérin|moteur|câble|tube|ressort",
    "de la ": "roue|couronne|poulie|tige|vis|poutre|clavette",
    "de l’": "arbre|axe",
    "of the ": "pinion|wheel|gear|rod|drum|shaft|pulley",
}


class Noun(msgspec.Struct):
    kind: str
    words: str
    symbols: str
    fr: str
    en: str
    draw: str = ""  # "fixed", "count" or "modules"
    values: list[float] = []  # in base units, which tell it without a word
    constants: list[float] = []  # values that are standard, and stay


_ANY = Noun("", "", "k", "", "")


class Named(NamedTuple):
    symbol: str  # the statement's own, if it has one
    label: str
    noun: Noun
    is_said: bool = False  # the noun stands in the statement
    part: str = ""  # the number of the part that it belongs to, as in "pignon 2"
    is_bound: bool = False  # one of a pair, as in "de 20 à 30 mm", which cannot vary alone


@cache
def _all_nouns() -> list[Noun]:
    table = tomllib.loads(Path(__file__).with_name("nouns.toml").read_text(encoding="utf-8"))
    return msgspec.convert(table["nouns"], list[Noun])


@cache
def _nouns(kind: str) -> list[Noun]:
    nouns = _all_nouns()
    return [n for n in nouns if kind == (unit_named(n.kind).kind if "/" in n.kind else n.kind)]


def asks_for_a_quantity(question: str) -> bool:
    """Tell "Donner la course" from "Donner un avantage"."""
    verb = r"(?:donne[rz]|indique[rz]|précise[rz]|relève[rz]|relever|give) (?=l[ae] |l'|the )"
    found = re.match(verb, plain(question), re.IGNORECASE)
    return bool(found and opens_with_a_quantity(plain(question)[found.end() :]))


def opens_with_a_quantity(text: str) -> bool:
    """Tell "la vitesse de…", "l'allongement ΔL" and "N2" from "le vérin" and "F = 3 N"."""
    nouns = "|".join(noun.words for noun in _all_nouns())
    if re.match(r"[^.,;]{0,60}?(?:[=≈] ?\d|\b(?:est|étant|vaut|valant|is|being)\b)", text):
        return False
    found = re.match(
        rf"(?:{ARTICLE}[^\W\d]+ )?({WORD})(?= *(?:[.,;(]|$)| (?:et|puis|en|and|in) )", text
    )
    return bool(re.match(rf"{ARTICLE}(?:{nouns})\b", text) or (found and _is_alone(found[1])))


def named(text: str, found: Quantity, lang: Lang) -> Named:
    text = plain(text)
    whole, after = text[max(found.start - 200, 0) : found.start], text[found.end :][:40]
    before = re.split(r"[.;?!] |\n(?![a-zé\d]|$)", whole)[-1].replace("\n", " ")
    earlier = [each.end for each in quantities_in(before, lang) if each.unit != "1"]
    before = before[max(earlier, default=0) :]
    unit = unit_named(found.unit)
    nouns = _nouns(unit.kind) or [_ANY]
    symbol, before = _own_symbol(before, nouns)
    mentions = [
        (word.end(), -word.start(), rank)
        for rank, noun in enumerate(nouns)
        for word in re.finditer(rf"(?<!\w)(?:{noun.words})s?(?![^\W\d])", before, re.IGNORECASE)
        if noun.words
    ]
    is_counted = re.match(COUNTED, after)
    following = (
        n for n in nouns if re.match(rf"\s(?:de |d'|in )?(?:{n.words})\b", after) and n.words
    )
    told = (n for n in nouns if any(math.isclose(found.value * unit.factor, v) for v in n.values))
    spelt = (n for n in nouns if symbol and symbol.rstrip("0123456789") in n.symbols.split())
    label, noun = "", next(following, None) if is_counted or after[:2] in (" d", " i") else None
    if mentions and not noun:
        end, start, rank = max(mentions)
        noun, words = nouns[rank], re.sub(_LINK, "", before[-start:], flags=re.IGNORECASE)
        label = _ANOTHER_CLAUSE.split(words)[0].strip() if end + start > 1 else ""
        label = re.sub(rf" {WORD}$", lambda word: "" if _is_alone(word[0][1:]) else word[0], label)
    is_said, noun = noun is not None, noun or next(told, None) or next(spelt, None)
    # The statement's Rpg is no "Pression": no label is better than a wrong one.
    is_nameless = not noun and (bool(symbol) or nouns == [_ANY])
    noun = noun or nouns[0]
    label = label[:1].upper() + label[1:] if len(label) <= _LONGEST_LABEL else ""
    owner, index = _part_named(before, lang)
    if " " not in label and not is_nameless:
        label = label or getattr(noun, lang)
        label += f" {owner}" if owner and unit.kind in ("length", "number") else ""
    is_bound = bool(
        re.search(r"(?<!\b0)(?<=\d) ?(?:à|x|×|et|to|and|-|±) ?$", whole) or re.match(r" \d", after)
    )
    return Named(symbol, label, noun, is_said, index, is_bound)


def _part_named(before: str, lang: Lang) -> tuple[str, str]:
    """Return the last part of a machine that is named, as "du pignon 1", and its number."""
    found = [
        (part.start(), article + part[0].lower(), (part[1] or "").strip())
        for article, words in _PARTS.items()
        for part in re.finditer(rf"\b(?:{words})\b( \d\b)?", before, re.IGNORECASE)
        if article.startswith("of") == (lang == "en")
    ]
    return max(found)[1:] if found else ("", "")


def _is_alone(word: str) -> bool:
    return (
        bool(_LIKE_A_SYMBOL.fullmatch(word)) and not _SHORT_WORD.fullmatch(word) and is_symbol(word)
    )


def _own_symbol(before: str, nouns: list[Noun]) -> tuple[str, str]:
    """Return the symbol that the statement gives just before a number, and the words before it."""
    if equal := re.search(rf"(?<![\w'])({WORD}) ?[=≈] ?[Øø⌀]? ?$", before):
        word = equal[1].lstrip("Øø")
        if len(word) > 1 and re.search(r"\d ?$", before[: equal.start()]) and unit_written(word):
            return "", before
        if word and is_symbol(word) and (len(word) <= 4 or _is_alone(word) or not word.islower()):
            return (word, before[: equal.start()]) if len(word) <= 8 else ("", before)
    last = re.search(
        rf"(?<=[^\W\d] )(?<!\ben )(?<!point )\(?({WORD})\)?$", re.sub(_LINK, "", before)
    )
    if not last or not _is_alone(last[1]) or re.search(r"\d\d|^[A-Z]{3}", last[1]):  # S235, PVC
        return "", before
    # In "la force F à 6 bar", F is not the pressure.
    words = before[: last.start()]
    is_named = any(re.search(rf"\b(?:{noun.words})\b[^,]*$", words, re.I) for noun in nouns)
    is_equal = re.search(r"\b(?:vaut|valant|égale?|equal)\b", before[last.end() :])
    return (last[1], words) if is_named or is_equal else ("", before)


def symbols_in_question(text: str) -> list[str]:
    """Return the words of a question that look like symbols.

    >>> symbols_in_question("En déduire l'effort Fp sur la tige, en N.")
    ['Fp']
    """
    words = re.findall(rf"(?<=[\w,] )(?<!\ben )(?<!\bin )(?<!\d )\(?({WORD})(?![/-])", plain(text))
    return [word for word in words if _is_alone(word)]


def proposed_draw(
    own: Quantity, name: Named, others: Sequence[Quantity], lang: Lang
) -> tuple[str, bool]:
    """Return a range for a datum, and whether it had better stay fixed."""
    noun = name.noun
    is_whole = own.unit == "1" and own.value.is_integer()
    if noun.draw == "modules" and own.unit == "mm":
        return proposed_modules(own.value, lang), False
    others = [each for each in others if own.unit != "1" or each.value.is_integer() == is_whole]
    draw = proposed_range(own, others, lang, is_count=is_whole)
    is_constant = (
        noun.draw == "fixed" or own.value in (*noun.constants, *_CONSTANTS) or name.is_bound
    )
    is_few = is_whole and own.value < SMALL_COUNT
    return draw, not draw or is_constant or is_few or own.notation == "fraction"
