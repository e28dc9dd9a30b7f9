"""Sorts exams into classes: by the class's name and school year, and else by who is listed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from pignon.classes import say
from pignon.classes.dates import school_year
from pignon.classes.listings import Listing
from pignon_grader.storage.cleaning import fold
from pignon_grader.storage.names import slug
from pignon_grader.wording.messages import Message, joined

_FEW = 1 / 4  # of a class: so short a list, such as a resit's, is no sign of another class


@dataclass(eq=False)
class SchoolClass:
    year: int | None  # in which its school year began
    every_exam: list[Listing] = field(default_factory=list)  # with those set aside
    key: str = ""  # names it in an address or a command

    @property
    def exams(self) -> list[Listing]:
        return [each for each in self.every_exam if not each.is_aside]

    @property
    def name(self) -> str:
        groups = (each.header.group for each in reversed(self.exams or self.every_exam))
        return next(filter(None, groups), "")

    @property
    def years(self) -> str:
        return f"{self.year}-{self.year + 1}" if self.year else ""

    @property
    def title(self) -> Message:
        first = (self.exams or self.every_exam)[0]
        return joined([self.name]) if self.name else say("unnamed", title=first.title)

    @property
    def is_archived(self) -> bool:
        return bool(self.exams) and all(each.is_archived for each in self.exams)

    def shared_with(self, exam: Listing) -> float:
        """Return the greatest share of the exam's list, or of one of its own, that is in both."""
        lists = [each.names for each in self.every_exam if each.names and exam.names]
        # A part of another list, such as one student's own paper, tells nothing more.
        lists = [own for own in lists if not any(own < other for other in lists)]
        shares = (len(own & exam.names) / min(len(own), len(exam.names)) for own in lists)
        return max(shares, default=0)

    def may_take(self, exam: Listing) -> bool:
        """Tell whether nothing speaks against an exam that bears its name."""
        sizes = sorted([len(exam.names), max(len(each.names) for each in self.every_exam)])
        return self.shared_with(exam) >= 1 / 2 or sizes[0] <= _FEW * sizes[1]


def classes_of(listings: Iterable[Listing]) -> list[SchoolClass]:
    """Return the classes, the latest year first. An exam with no class and no list is in none."""
    exams = [each for each in listings if _name_of(each) or each.names]
    classes: list[SchoolClass] = []
    # The surest evidence first, and whole lists before the parts that they tie together.
    for exam in sorted(
        exams, key=lambda it: (not _name_of(it), not it.stated_day, not it.day, -len(it.names))
    ):
        year = school_year(exam.day) if exam.day else None
        if not (home := _class_for(exam, year, classes)):
            classes.append(home := SchoolClass(year))
        home.every_exam.append(exam)
    for each in classes:
        each.every_exam.sort(key=lambda exam: exam.rank)
    # Keys are given in an order that neither the bin nor a later exam changes.
    met = Counter[str]()
    for each in sorted(classes, key=lambda it: (not it.exams, (it.exams or it.every_exam)[0].rank)):
        name = slug(each.name or (each.exams or each.every_exam)[0].title)
        key = f"{name}-{each.year}" if each.year else name
        met[key] += 1
        each.key = key if met[key] == 1 else f"{key}~{met[key]}"
    return sorted(classes, key=lambda each: (-(each.year or date.max.year), each.key))


def _name_of(exam: Listing) -> str:
    return fold(exam.header.group).replace(" ", "")


def _class_for(exam: Listing, year: int | None, classes: list[SchoolClass]) -> SchoolClass | None:
    name, found = _name_of(exam), []
    for each in classes:
        if year is None and each.is_archived and not (exam.is_archived or exam.is_aside):
            continue
        if year is not None and each.year != year:
            continue
        if not name:
            fits = each.shared_with(exam) > 1 / 2
        else:
            is_named_so = _name_of(each.every_exam[0]) == name
            fits = is_named_so and (bool(exam.stated_day) or each.may_take(exam))
        found += [each] if fits else []
    return max(
        found, key=lambda each: (each.shared_with(exam) >= 1 / 2, each.year or 0), default=None
    )
