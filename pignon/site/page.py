"""Puts the page together: a practice book, or the checker of a class's homework."""

from collections.abc import Callable
from typing import Any, NamedTuple

import msgspec

from pignon.practice.hints import VERDICTS, verdict_text
from pignon.site.grader_data import grader_data
from pignon.site.owners import owners_of
from pignon.site.packs import VARIANTS_PER_PACK, Packer, template
from pignon.site.scripts import linked_script
from pignon_grader.record import Record, Variant
from pignon_grader.resources import data_folder
from pignon_grader.wording.messages import Topic

say = Topic("errors/exports")
site = Topic("site", punctuated=True)
feedback = Topic("feedback")

MAX_PAGE_VARIANTS = 20_000  # of all the exercises together

Progress = Callable[[int, int], None]


class _Listed(NamedTuple):
    anchor: str
    title: str
    length: str  # "3 questions"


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
    variants = [exercise.variants for exercise in record.exercises]
    return _page(record, variants, {"anchors": anchors}, topics, advance)


def homework_page(record: Record, advance: Progress | None = None, *, in_lms: bool = False) -> str:
    """Return a page with every copy under its code, with no name and not in the list's order."""
    places: list[dict[int, int]] = [{} for _ in record.exercises]
    copies = {
        copy.code: [
            seen.setdefault(index, len(seen))
            for index, seen in zip(copy.variants, places, strict=True)
        ]
        for copy in sorted(record.copies, key=lambda copy: copy.code)
    }
    variants = [
        [exercise.variants[index] for index in seen]
        for exercise, seen in zip(record.exercises, places, strict=True)
    ]
    index = {"copies": copies, "owners": owners_of(record.copies, record.id) if in_lms else None}
    return _page(record, variants, index, None, advance)


def _page(
    record: Record,
    variants: list[list[Variant]],
    index: dict[str, Any],
    topics: dict[str, list[_Listed]] | None,
    advance: Progress | None,
) -> str:
    total, done = sum(map(len, variants)), 0
    check_size(total)
    exercises = []
    for number, (exercise, drawn) in enumerate(zip(record.exercises, variants, strict=True), 1):
        packs = []
        for pack in Packer(exercise, record.rules, record.lang, 0 if topics else number).packs(
            drawn
        ):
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
        "messages": {"site": words, "feedback": feedback.patterns(record.lang)},
        "verdicts": {each: verdict_text(each, record.lang) for each in VERDICTS},
        "grader": grader_data(record.lang),
        "variants_per_pack": VARIANTS_PER_PACK,
        "exercises": exercises,
    }
    return template("page.html").render(
        lang=record.lang,
        title=record.header.title or words["book_title" if topics else "homework_title"],
        words=words,
        topics=topics,
        # No "</script>" or "<!--" can then come from a text.
        data=msgspec.json.encode(data | index).decode().replace("<", r"\u003c"),
        script=linked_script(),
        style=(data_folder("templates") / "site" / "style.css").read_text(encoding="utf-8"),
    )
