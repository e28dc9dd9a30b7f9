"""Puts the page together: a practice book, or the checker of a class's homework.

Each exercise's variants are laid out as HTML, and packed with their marking scheme. In an LMS, the
page finds a student's copy by fingerprints, which `page/owners.js` works out too: it holds no name.
"""

import base64
import gzip
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, partial
from html import escape
from typing import Any, NamedTuple

import msgspec
from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from pignon.markup.html import HtmlMathml, unbroken_numbers
from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon.practice.hints import VERDICTS, Hint, hints_for, verdict_text
from pignon.presentation import Presenter
from pignon.presentation.exempted import without
from pignon.presentation.values import points_text
from pignon.presentation.views import QuestionView
from pignon.presentation.web_images import figure_html
from pignon.site.grader_data import grader_data, linked_script, marking_scheme
from pignon_grader.reading.notation import MAX_ANSWER_LENGTH
from pignon_grader.record import Copy, Exercise, Record, Student, Variant
from pignon_grader.record.kinds import kind_of
from pignon_grader.resources import data_folder
from pignon_grader.wording.messages import Topic

say = Topic("errors/exports")
site = Topic("site", punctuated=True)
feedback = Topic("feedback")

MAX_PAGE_VARIANTS = 20_000  # of all the exercises together

Progress = Callable[[int, int], None]

VARIANTS_PER_PACK = 50  # a phone unpacks only the pack that it shows

_LONGEST_UNBROKEN = 16  # characters
_TAG = re.compile(r"<(/?)[^>]*>")

_FNV_OFFSET, _FNV_PRIME = 0x811C9DC5, 0x01000193


class _Listed(NamedTuple):
    anchor: str
    title: str
    length: str  # "3 questions"


class _Packed(NamedTuple):
    exercise: Exercise
    variants: list[Variant]  # those that the page holds
    number: int  # its place on a sheet; 0 in a practice book


def check_size(variants: int) -> None:
    if variants > MAX_PAGE_VARIANTS:
        raise say.error("page_too_large", count=variants, most=MAX_PAGE_VARIANTS)


def book_page(record: Record, advance: Progress | None = None) -> str:
    """Return a page with every variant of the record, by topic."""
    topics: dict[str, list[_Listed]] = {}
    anchors: list[str] = []
    for exercise in record.exercises:
        anchor = exercise.id
        while anchor in anchors:  # an exam may hold an exercise twice
            anchor += "+"
        anchors.append(anchor)
        length = site.text("question_count", record.lang, count=len(exercise.questions))
        listed = _Listed(anchor, exercise.title, length)
        topics.setdefault(exercise.topic, []).append(listed)
    packed = [_Packed(exercise, exercise.variants, 0) for exercise in record.exercises]
    return _page(record, packed, {"anchors": anchors}, topics, advance, counted=False)


def homework_page(
    record: Record, advance: Progress | None = None, *, in_lms: bool = False, counted: bool = False
) -> str:
    """Return a page with every copy under its code, with no name and not in the list's order.

    A `counted` one holds no solution, and lets no answer be tried twice.
    """
    # An exercise that some copies have in part is packed once more for them, without the rest.
    forms: dict[tuple[int, tuple[str, ...]], dict[int, int]] = {}
    forms |= {(position, ()): {} for position in range(len(record.exercises))}
    labels = [[question.label for question in each.questions] for each in record.exercises]
    copies, places = dict[str, list[int]](), dict[str, list[int]]()
    for copy in sorted(record.copies, key=lambda copy: copy.code):
        copies[copy.code] = []
        for position, (own, number) in enumerate(zip(labels, copy.variants, strict=True)):
            exempt = tuple(label for label in own if label in copy.exempt)
            if len(exempt) < len(own):
                seen = forms.setdefault((position, exempt), {})
                copies[copy.code].append(seen.setdefault(number, len(seen)))
                if copy.exempt:
                    places.setdefault(copy.code, []).append(list(forms).index((position, exempt)))
    packed = []
    for (position, exempt), seen in forms.items():
        exercise = without(record.exercises[position], exempt)
        packed.append(_Packed(exercise, [exercise.variants[at] for at in seen], position + 1))
    owners = _owners(record.copies, record.id) if in_lms else None
    index = {"copies": copies, "places": places, "owners": owners}
    return _page(record, packed, index, None, advance, counted=counted)


def _page(
    record: Record,
    packed: list[_Packed],
    index: dict[str, Any],
    topics: dict[str, list[_Listed]] | None,
    advance: Progress | None,
    *,
    counted: bool,
) -> str:
    total, done = sum(len(each.variants) for each in packed), 0
    check_size(total)
    exercises = []
    for exercise, drawn, number in packed:
        packs = []
        for pack in _packs(record, exercise, drawn, number, counted):
            packs.append(pack)
            if advance:
                advance(done + min(len(packs) * VARIANTS_PER_PACK, len(drawn)), total)
        done += len(drawn)
        exercises.append({"count": len(drawn), "packs": packs})
    words = site.patterns(record.lang)
    data = {
        "id": record.id,
        "lang": record.lang,
        "rules": record.rules,
        "counted": counted,
        "messages": {"site": words, "feedback": feedback.patterns(record.lang)},
        "verdicts": {each: verdict_text(each, record.lang) for each in VERDICTS},
        "grader": grader_data(),
        "variants_per_pack": VARIANTS_PER_PACK,
        "exercises": exercises,
    }
    kind = "book" if topics else "counted" if counted else "homework"
    return _template("page.html").render(
        lang=record.lang,
        title=record.header.title or words[f"{kind}_title"],
        counted=counted,
        words=words,
        topics=topics,
        # No "</script>" or "<!--" can then come from a text.
        data=msgspec.json.encode(data | index).decode().replace("<", r"\u003c"),
        script=linked_script(),
        style=(data_folder("templates") / "site" / "style.css").read_text(encoding="utf-8"),
    )


@cache
def _template(name: str) -> Template:
    return Environment(
        loader=FileSystemLoader(data_folder("templates") / "site"),
        autoescape=name != "exercise.html",  # views are already in HTML
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    ).get_template(name)


def _packs(
    record: Record, exercise: Exercise, variants: Sequence[Variant], number: int, counted: bool
) -> Iterator[str]:
    """Yield an exercise's packs."""
    presenter = Presenter(exercise, record.lang, WrappingMathml())
    spoken = Presenter(exercise, record.lang, Plain())  # for the names that screen readers say
    scheme, writer = marking_scheme(exercise, record.lang), presenter.writer
    fields = {
        "number": number,
        "words": {key: escape(text) for key, text in site.patterns(record.lang).items()},
        "say": writer.message,
        "hints": partial(_laws, exercise, writer) if counted else partial(hints_for, writer=writer),
        "counted": counted,
        "unbroken": unbroken_numbers,
        "points": lambda it: points_text(writer, it) if it else writer.message("verdict_void"),
        "picture": lru_cache(maxsize=64)(figure_html),
        "units_required": record.rules.require_units,
        "longest": MAX_ANSWER_LENGTH,
    }
    render = partial(_template("exercise.html").render, fields)
    for start in range(0, len(variants), VARIANTS_PER_PACK):
        drawn = variants[start : start + VARIANTS_PER_PACK]
        pages = [
            render(view=presenter.view(each), spoken=spoken.view(each, solved=False)).split("\n")
            for each in drawn
        ]
        # A pack holds each line once; sorted, like lines compress together.
        lines = sorted({line for page in pages for line in page})
        places = {line: place for place, line in enumerate(lines)}
        listed = [[places[line] for line in page] for page in pages]
        pack = {"exercise": scheme, "variants": drawn, "lines": lines, "pages": listed}
        yield base64.b64encode(gzip.compress(msgspec.json.encode(pack), 6, mtime=0)).decode()


def _laws(exercise: Exercise, writer: Writer, question: QuestionView) -> list[Hint]:
    """Return the help of counted homework: a number's law, unless a law is itself an answer."""
    symbol = next(each.symbol for each in exercise.questions if each.label == question.label)
    asks_for_a_law = any(
        kind_of(each).name == "literal"
        or (kind_of(each).answered_by == "expression" and each.target == symbol)
        for each in exercise.questions
    )
    if asks_for_a_law or question.kind.answered_by != "number":
        return []
    return [hint for hint in hints_for(question, writer) if hint.kind == "law"]


class WrappingMathml(HtmlMathml):
    """Writes a long formula as several `<math>` elements, cut before its outermost signs."""

    def __init__(self) -> None:
        self._breaks = {self.sign(character) for character in "=≠<≤>≥+−×"}

    def maths(self, formula: str, *, large: bool = False) -> str:
        whole = super().maths
        return "<wbr>".join(whole(piece, large=large) for piece in self._pieces(formula))

    def _pieces(self, element: str) -> list[str]:
        if not element.startswith("<mrow>") or len(_TAG.sub("", element)) <= _LONGEST_UNBROKEN:
            return [element]
        parts = _children(element)
        signs = parts[1::2]
        if not signs or not self._breaks.issuperset(signs):
            return [element]
        pieces = self._pieces(parts[0])
        for sign, operand in zip(signs, parts[2::2], strict=True):
            first, *others = self._pieces(operand)
            pieces += [sign.replace("<mo>", '<mo form="infix">') + first, *others]
        return pieces


def _children(row: str) -> list[str]:
    """Return the elements just inside a row.

    >>> _children("<mrow><mi>a</mi><mrow><mn>2</mn></mrow></mrow>")
    ['<mi>a</mi>', '<mrow><mn>2</mn></mrow>']
    """
    children, depth, start = [], 0, len("<mrow>")
    for tag in _TAG.finditer(row, start):
        depth += -1 if tag[1] else 1
        if depth == 0:
            children.append(row[start : tag.end()])
            start = tag.end()
    return children


def _owners(copies: Sequence[Copy], exam: str) -> dict[str, str]:
    """Return each copy's code, by the fingerprints that belong to its student alone."""
    found = [
        (fingerprint(exam, text), copy.code) for copy in copies for text in _names(copy.student)
    ]
    owners = Counter(mark for mark, _ in set(found))
    return {mark: code for mark, code in sorted(found) if owners[mark] == 1}


def _names(student: Student) -> list[str]:
    """Return what an LMS may call a student. A user name is often the id or the address's start."""
    names = [student.name, student.id, student.email, student.email.partition("@")[0]]
    return [name for name in names if _words(name)]


def _words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text).lower()
    return sorted(re.findall("[a-z0-9]+", re.sub("[\u0300-\u036f'’]", "", letters)))


def fingerprint(exam: str, text: str) -> str:
    """Return the FNV-1a hash of the words, whatever their order, case and accents.

    >>> fingerprint("K7M4XA", "D’ESSAI, Chloé") == fingerprint("K7M4XA", "Chloe D'Essai")
    True
    """
    value = _FNV_OFFSET
    for byte in " ".join([exam, *_words(text)]).encode():
        value = (value ^ byte) * _FNV_PRIME % 2**32
    return str(value)
