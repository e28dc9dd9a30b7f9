"""The classes as the pages see them, and the lists that a new exam can take again."""

from typing import NamedTuple

from flask import abort

from pignon.app.texts import shown
from pignon.app.workspace import workspace
from pignon.classes.grouping import SchoolClass, classes_of
from pignon.classes.listings import listing_of, listings_in
from pignon.classes.people import Person, roll_of


class Reusable(NamedTuple):
    key: str
    label: str
    name: str  # as a header gives it
    people: list[Person]


def every_class() -> list[SchoolClass]:
    return classes_of(listings_in(workspace().root))


def class_called(key: str) -> SchoolClass:
    """A class gains its year with its first date or answer; its earlier address still works."""
    classes = every_class()
    found = [each for each in classes if each.key == key]
    found = found or [each for each in classes if each.key == f"{key}-{each.year}"]
    return found[0] if found else abort(404)


def reusable_classes() -> list[Reusable]:
    """Return each class that is not archived, once, with its current list."""
    classes = [each for each in every_class() if not each.is_archived]
    names = [each.name for each in classes]
    found = []
    for each in classes:
        label = shown(each.title)
        label = f"{label} {each.years}".strip() if names.count(each.name) > 1 else label
        found.append(Reusable(each.key, label, each.name, roll_of(each.exams, {}).current))
    return [each for each in found if each.people]


def reusable_class(source: str) -> Reusable:
    """Return the list of a class, by `class:KEY`; or one exam's own, by its folder."""
    if source.startswith("class:"):
        group = class_called(source.removeprefix("class:"))
        return Reusable(group.key, "", group.name, roll_of(group.exams, {}).current)
    exam = listing_of((workspace().exam(source) or abort(404)).folder)
    if exam.error:
        raise exam.error
    return Reusable(source, "", exam.header.group, roll_of([exam], {}).current)
