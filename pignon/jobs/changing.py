"""Turns the changes that a teacher asks for after the exam into those to keep."""

from collections.abc import Iterable, Mapping, Sequence

from pignon.jobs.arguments import texts_of
from pignon_grader.grading.changes import Changes, checked, combine, without
from pignon_grader.record import Record
from pignon_grader.storage.toml_files import convert


def changed(
    earlier: Changes,
    record: Record,
    void: str | Iterable[str] = (),
    points: Mapping[str, float] | None = None,
    tolerance: Mapping[str, str | float] | None = None,
    give: Mapping[str, str | Sequence[str]] | None = None,
    undo: str | Iterable[str] = (),
    rules: Mapping[str, object] | None = None,
) -> Changes:
    """What is undone goes first, so that one call can undo a change and make another."""
    asked = {
        "void": [label for text in texts_of(void) for label in text.split(",")],
        "points": dict(points or {}),
        "tolerance": dict(tolerance or {}),
        "give": {code: texts_of(who) for code, who in (give or {}).items()},
    }
    later = convert(asked | ({"rules": dict(rules)} if rules else {}), Changes)
    return combine(without(earlier, texts_of(undo), record), checked(later, record))
