"""An exam for Moodle: a category for each exercise, and in it a cloze question for each variant.

It goes out as a bank in Moodle XML, or as a ready quiz: the backup of one activity (.mbz), with a
random slot for each exercise. Its categories belong to the quiz and not to the course, so that
restoring twice doubles no question.
"""

import hashlib
import json
import time
from base64 import b64encode
from datetime import UTC, datetime
from itertools import count
from typing import NamedTuple

from pignon.exports.bank import (
    Advance,
    Bank,
    exam_title,
    labels_of,
    open_question_warnings,
    time_limit_notes,
    xml_bytes,
    zipped,
)
from pignon.exports.cloze import Category, Cloze, ClozeWriter, moodle_name
from pignon.presentation.web_images import WebImage
from pignon_grader.lms import moodle_questions
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.record import Record
from pignon_grader.record.durations import minutes_of
from pignon_grader.wording.messages import Message, Topic

say = Topic("errors/exports")
words = Topic("lms")

# When a student may review something: each of Moodle's review settings is a sum of these.
DURING, JUST_AFTER, WHILE_OPEN, ONCE_CLOSED = 0x10000, 0x1000, 0x100, 0x10

_TOP_CATEGORY = 1
_YEARS = range(2000, 2200)
_ACTIVITY = "activities/quiz_1"
# Moodle does not restore without these, though they hold nothing.
_EMPTY_FILES = {
    "roles.xml": "roles_definition",
    "scales.xml": "scales_definition",
    "outcomes.xml": "outcomes_definition",
    "groups.xml": "groups",
    f"{_ACTIVITY}/roles.xml": "roles",
}


def _categories(
    record: Record, free_text: bool, advance: Advance | None, *, has_true_points: bool
) -> tuple[list[Category], list[str]]:
    """Return the categories, and warnings. Without `has_true_points`, Moodle shows weights."""
    warnings = open_question_warnings(record)
    if not free_text and (labels := labels_of(record, "expression")):
        warnings.append(say("formulas_left_out", labels=labels))
    used = {
        position: sorted({copy.variants[position] for copy in record.copies})
        for position, exercise in enumerate(record.exercises)
        if moodle_questions(exercise, free_text=free_text)
    }
    if not used:
        raise say.error("nothing_to_mark")
    categories, done = [], 0
    for position, variants in used.items():
        writer = ClozeWriter(record, position, free_text, has_true_points)
        categories.append(category := writer.category())
        for variant in variants:
            category.questions.append(writer.question(variant))
            if advance:
                advance(done := done + 1, sum(map(len, used.values())))
    return categories, warnings


def moodle_bank(record: Record, *, free_text: bool, advance: Advance | None = None) -> Bank:
    categories, warnings = _categories(record, free_text, advance, has_true_points=False)
    if free_text:
        warnings.append(say("free_text_bank"))
    notes: list[str] = [
        say("add_to_quiz", exercise=each.id, count=len(each.questions), points=f"{each.points:g}")
        for each in categories
    ]
    by_path = {_path(record, each, free_text): each.questions for each in categories}
    return Bank(xml_bytes("moodle.xml", categories=by_path, base64=b64encode), notes, warnings)


def _path(record: Record, category: Category, free_text: bool) -> str:
    mode = f", {words.text('free_text_category', record.lang)}" if free_text else ""
    exam = f"{moodle_name(exam_title(record)) or 'Pignon'} ({record.id}{mode})"
    return "$course$/top/" + "/".join(level.replace("/", "//") for level in (exam, category.name))


class _Question(NamedTuple):
    id: int
    cloze: Cloze
    part_ids: list[int]  # each box is a question too


class _Slot(NamedTuple):
    category_id: int
    category: Category
    questions: list[_Question]

    @property
    def condition(self) -> str:
        options = {"includesubcategories": False}
        category = {"jointype": 1, "values": [self.category_id], "filteroptions": options}
        return json.dumps({"filter": {"category": category}})


class _File(NamedTuple):
    question_id: int
    area: str
    name: str
    hash: str
    image: WebImage


def moodle_quiz(
    record: Record,
    free_text: bool,
    opens: datetime | None = None,
    closes: datetime | None = None,
    advance: Advance | None = None,
) -> Bank:
    start, end, now = _unix_time(opens), _unix_time(closes), int(time.time())
    if end and end <= start:
        raise say.error("closes_first")
    categories, warnings = _categories(record, free_text, advance, has_true_points=True)
    ids = count(_TOP_CATEGORY + 1)
    slots, figures = [], []
    for category in categories:
        slots.append(slot := _Slot(next(ids), category, []))
        for cloze in category.questions:
            question = _Question(next(ids), cloze, [next(ids) for _ in cloze.parts])
            slot.questions.append(question)
            areas = {"questiontext": cloze.files, "generalfeedback": cloze.solution_files}
            for area, images in areas.items():
                for name, image in images.items():
                    digest = hashlib.sha1(image.data, usedforsecurity=False).hexdigest()
                    figures.append(_File(question.id, area, name, digest, image))
    parts = (part for each in categories for cloze in each.questions for part in cloze.parts)
    fields = {
        "record": record,
        "title": moodle_name(exam_title(record)) or "Pignon",
        "duration": words.text("duration", record.lang, duration=record.header.duration),
        "minutes": minutes_of(record.header.duration),
        "now": now,
        "top": _TOP_CATEGORY,
        "slots": slots,
        "figures": figures,
        "answers_per_box": max(len(part.alternatives) for part in parts),
        "opens": start,
        "closes": end,
        "points": without_noise(sum(category.points for category in categories)),
        # Moodle gives free text full marks, which must reach no gradebook.
        "total": 0 if free_text else record.rules.total,
        "reviews": _reviews(free_text),
    }
    names = ["moodle_backup.xml", "questions.xml", "files.xml"]
    names += [f"{_ACTIVITY}/{name}.xml" for name in ("quiz", "module", "grades", "inforef")]
    files = {name: xml_bytes(f"quiz/{name.rpartition('/')[2]}", **fields) for name in names}
    files |= {name: xml_bytes("quiz/empty.xml", root=root) for name, root in _EMPTY_FILES.items()}
    files |= {f"files/{each.hash[:2]}/{each.hash}": each.image.data for each in figures}
    applies = {
        "free_text_quiz": free_text,
        "already_closed": 0 < end <= now,
        "one_variant": all(len(category.questions) == 1 for category in categories),
    }
    warnings += map(say, filter(applies.get, applies))
    notes = [say("restore"), _times_note(opens, closes), *time_limit_notes(record)]
    return Bank(zipped(files), notes, warnings)


def _unix_time(moment: datetime | None) -> int:
    """Return a time in seconds, or 0 for none. One with no zone is in this computer's."""
    if moment and moment.year not in _YEARS:
        raise say.error("bad_year", time=moment.isoformat(" ", "minutes"))
    return int(moment.astimezone(UTC).timestamp()) if moment else 0


def _times_note(opens: datetime | None, closes: datetime | None) -> str:
    def written(moment: datetime) -> Message:
        zoned = moment if moment.tzinfo else moment.astimezone()
        return Message(f"{zoned:%Y-%m-%d %H:%M %z}", f"{zoned:%d/%m/%Y} à {zoned:%H:%M}")

    start = say("on", time=written(opens)) if opens else say("once_restored")
    if closes:
        return say("times", opens=start, closes=written(closes))
    return say("no_closing", opens=start)


def _reviews(free_text: bool) -> dict[str, int]:
    """Return review options that show no answer before the quiz closes: variants are shared."""
    moodles_verdict = 0 if free_text else ONCE_CLOSED
    return {
        "attempt": DURING | ONCE_CLOSED,
        "correctness": moodles_verdict,
        "maxmarks": DURING | JUST_AFTER | WHILE_OPEN | ONCE_CLOSED,
        "marks": moodles_verdict,
        "specificfeedback": ONCE_CLOSED,
        "generalfeedback": ONCE_CLOSED,
        "rightanswer": moodles_verdict,
        "overallfeedback": ONCE_CLOSED,
    }
