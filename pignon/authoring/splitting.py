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
from pignon.authoring.statements import ASKS, TO_CALCULATE, Asked, Span, points_of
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
    r"aide|après|somme|produit|rapport de la|par|between|from|given|with|for|if|when|using)\b",
    re.IGNORECASE,
)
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
        head, rest = typed[: joint.start()], typed[joint.end() :]
        if not ASKS.search(head + joint[0]) or head.count("(") > head.count(")"):
            continue
        sentence = re.split(r"[.?] (?=[A-ZÀÉ])", head)[-1]
        verb, spans = next(reversed([*_ASKING.finditer(head)]), None), [(joint.end(), len(typed))]
        if joint["stop"]:
            is_cut = rest[:1].isupper() and bool(_ASKING.search(rest))
        elif _VERB.match(rest):
            is_cut = bool(ASKS.search(sentence)) and not _VERB.fullmatch(sentence)
        elif verb:
            is_cut = _is_next_result(head[verb.end() :], joint, rest)
            spans.insert(0, verb.span(1))
        else:
            continue
        if is_cut:
            first = part_of(text, [(0, joint.end() if joint["stop"] else joint.start())])
            others = _as_a_sentence(part_of(text, spans, " "))
            return [_as_a_sentence(first), *one_result_each(others)]
    return [text]


def _is_next_result(first: str, joint: re.Match[str], rest: str) -> bool:
    """Tell whether the verb that asks for `first` also asks for `rest`."""
    is_aside = first.startswith(",") and first.count(",") == 1  # Calculer, en kW, la puissance
    if is_aside or not (re.search(r"\w", first) and opens_with_a_quantity(rest)) or ". " in first:
        return False
    # "Les réactions RA et RB" and "aux points A et B" would be left with half their words.
    is_whole = re.match(ARTICLE, rest) or not re.search(r"[^\W\d]{4}", first)
    return bool(joint["then"] or (is_whole and not _GOES_ON.search(first)))


def _as_a_sentence(text: Text) -> Text:
    typed = text.typed.rstrip("\n ;,\u00a0\u202f")
    ending = "" if typed.endswith((".", "?")) else "."
    return replace(
        text, typed=re.sub("^[a-zé](?=[a-zé])", lambda it: it[0].upper(), typed) + ending
    )
