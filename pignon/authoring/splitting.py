"""Cuts a question that asks for several results into one for each: a question has one box.

>>> [text.typed for text in one_result_each(Text("Calculer N2 puis la vitesse V, en m/s."))]
['Calculer N2.', 'Calculer la vitesse V, en m/s.']
"""

import re
from collections.abc import Iterator

from msgspec.structs import replace

from pignon.authoring.forms import Text
from pignon.authoring.naming import ARTICLE, opens_with_a_quantity
from pignon.authoring.quantities import plain
from pignon.authoring.statements import ASKS, TO_CALCULATE, Asked, Span, kind_asked, points_of
from pignon.authoring.texts import part_of
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import number_in

_VERB = re.compile(rf"\b(?:{TO_CALCULATE})\b", re.IGNORECASE)
_ASKING = re.compile(rf"(?:^|[.,:?] )({TO_CALCULATE})\b", re.IGNORECASE)
_JOINT = re.compile(
    r"(?:,? (?P<then>(?:et )?puis|(?:and )?then)|,? (?:et|and|ainsi que)|,|(?P<stop>[.?])) "
)
# After these, "et la vitesse" goes on with what is known, or with the same quantity.
_GOES_ON = re.compile(
    r"\b(?:entre|fonction|partir|sachant|avec|pour|si|lorsque|quand|connaissant|utilisant|"
    r"aide|après|écart|différence|somme|produit|rapport de la|par|"
    r"between|from|given|with|for|if|when|using)\b",
    re.IGNORECASE,
)
_CASE = re.compile("(?:pour|avec|à|for|with|at) ")  # pour N = 300 tr/min, puis pour N = 500 tr/min
_LEAST_POINTS = 0.25


def questions_of(whole: Text, asked: Asked, lang: Lang) -> Iterator[tuple[Text, str]]:
    """Yield the texts that a question of a statement comes to, each with its share of points."""
    *opening, last = asked.spans
    points, stem = _without_points(whole, last)
    if not asked.sought:
        yield from _shared(part_of(whole, [*opening, stem]), points, lang)
        return
    stem = (stem[0], stem[0] + len(whole.typed[slice(*stem)].rstrip(" :\u00a0\u202f")))
    verb = [*_VERB.finditer(plain(whole.typed), *stem)][-1]
    shares = _shares(points, len(asked.sought), lang)
    for rank, span in enumerate(asked.sought):
        own, item = _without_points(whole, span)
        before = [(verb.start(), stem[1])] if rank else [*opening, stem]
        text = part_of(whole, [*before, item], " ")
        yield from _shared(_as_a_sentence(text), own or shares[rank], lang)


def _without_points(whole: Text, span: Span) -> tuple[str, Span]:
    points, length = points_of(whole.typed[slice(*span)])
    return points, (span[0], span[0] + length)


def _shared(text: Text, points: str, lang: Lang) -> Iterator[tuple[Text, str]]:
    texts = one_result_each(replace(text, typed=re.sub(r"(?<![.:?])\n", " ", text.typed)))
    return zip(texts, _shares(points, len(texts), lang), strict=True)


def _shares(points: str, count: int, lang: Lang) -> list[str]:
    """Return quarters of a point that add up to `points`; the last takes what is left."""
    if not points or count == 1:
        return [points] * count
    total = float(points.replace(",", "."))
    each = total / count // _LEAST_POINTS * _LEAST_POINTS or round(total / count, 2)
    return [number_in(share, lang) for share in (*[each] * (count - 1), total - each * (count - 1))]


def one_result_each(text: Text) -> list[Text]:
    typed = plain(text.typed).replace("\n", " ")
    for joint in _JOINT.finditer(typed):
        head = typed[: joint.start()]
        is_whole = ASKS.search(head + joint[0]) and head.count("(") <= head.count(")")
        if is_whole and (halves := _halves(typed, joint)):
            first, others = (_as_a_sentence(part_of(text, spans, " ")) for spans in halves)
            return [first, *one_result_each(others)]
    return [text]


def _halves(typed: str, joint: re.Match[str]) -> tuple[list[Span], list[Span]] | None:
    """Return the words of the questions before and after a joint, if it parts two."""
    before, after = (0, joint.start()), (joint.end(), len(typed))
    head, rest = typed[slice(*before)], typed[slice(*after)]
    if joint["stop"]:
        return (
            ([(0, joint.end())], [after]) if rest[:1].isupper() and _ASKING.search(rest) else None
        )
    sentence = re.split(r"[.?] (?=[A-ZÀÉ])", head)[-1]
    if own := _VERB.match(rest):
        if " " in sentence and ASKS.search(sentence):
            return [before], [after]
        shared = (joint.end() + own.end() + 1, len(typed))  # Exprimer puis calculer V
        is_literal = " " not in sentence and kind_asked(sentence) == "expression"
        return ([before, shared], [after]) if is_literal else None
    if not (verb := next(reversed([*_ASKING.finditer(head)]), None)):
        return None
    first = head[verb.end() :]
    if joint["then"] and (case := _CASE.match(rest)) and f" {case[0]}" in first:
        return [before], [(verb.start(1), head.rindex(f" {case[0]}")), after]
    return ([before], [verb.span(1), after]) if _is_next_result(first, joint, rest) else None


def _is_next_result(first: str, joint: re.Match[str], rest: str) -> bool:
    """Tell whether the verb that asks for `first` also asks for `rest`."""
    is_aside = first.startswith(",") and first.count(",") == 1  # Calculer, en kW, la puissance
    if is_aside or not (re.search(r"\w", first) and opens_with_a_quantity(rest)) or ". " in first:
        return False
    if joint["then"]:
        return True
    is_symbol, has_article = not re.search(r"[^\W\d]{4}", first), bool(re.match(ARTICLE, rest))
    # "E, l'énergie" is one result, and "les réactions RA et RB" would lose half its words.
    is_apart = is_symbol != has_article if joint[0] == ", " else is_symbol or has_article
    return is_apart and not _GOES_ON.search(first)


def _as_a_sentence(text: Text) -> Text:
    typed = text.typed.rstrip("\n ;,\u00a0\u202f")
    ending = "" if typed.endswith((".", "?")) else "."
    return replace(
        text, typed=re.sub("^[a-zé](?=[a-zé])", lambda it: it[0].upper(), typed) + ending
    )
