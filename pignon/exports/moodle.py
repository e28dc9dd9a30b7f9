"""Moodle XML: a category for each exercise, and in it a cloze question for each variant."""

from base64 import b64encode

from pignon.exports.bank import Advance, Bank, xml_bytes
from pignon.exports.moodle_questions import Category, categories_of, moodle_name
from pignon_grader.record import Record
from pignon_grader.resources import messages
from pignon_grader.wording.messages import Topic

say = Topic("errors/exports")


def moodle_bank(record: Record, *, free_text: bool, advance: Advance | None = None) -> Bank:
    categories, warnings = categories_of(record, free_text, advance, has_true_points=False)
    if free_text:
        warnings.append(say("free_text_bank"))
    notes: list[str] = [
        say("add_to_quiz", exercise=each.id, count=len(each.questions), points=f"{each.points:g}")
        for each in categories
    ]
    by_path = {_path(record, each, free_text): each.questions for each in categories}
    return Bank(xml_bytes("moodle.xml", categories=by_path, base64=_base64), notes, warnings)


def _path(record: Record, category: Category, free_text: bool) -> str:
    mode = f", {messages('lms', record.lang)['free_text_category']}" if free_text else ""
    exam = f"{moodle_name(record.header.title) or 'Pignon'} ({record.id}{mode})"
    return "$course$/top/" + "/".join(level.replace("/", "//") for level in (exam, category.name))


def _base64(content: bytes) -> str:
    return b64encode(content).decode("ascii")
