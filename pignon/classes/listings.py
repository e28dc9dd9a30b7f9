"""Finds the exams of a teacher's folder, and reads of each its header and its class list."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path

from pignon.classes.dates import day_in
from pignon.exams.exam_file import EXAM_FILE_NAME, load_exam_file
from pignon_grader.identity.directory import describe, name_key
from pignon_grader.journal import JOURNAL_NAME
from pignon_grader.record import Copy, Header
from pignon_grader.record.record_file import RECORD_NAME, load_record
from pignon_grader.storage.caching import until_changed
from pignon_grader.storage.files import system_error
from pignon_grader.storage.names import BIN_FOLDER
from pignon_grader.tables.roster import read_roster
from pignon_grader.wording.messages import InputError

CLASS_NAME = "class.csv"
ARCHIVED_NAME = ".archived"  # an empty file in each exam of an archived class

_TIME = re.compile(rb'"time":"(\d{4}-\d\d-\d\dT[\d:]{8})')
_GROUP = re.compile(rb'"group":\s*"([^"\\]*)"')


@dataclass(eq=False)
class Listing:
    """An exam, made or not. One that cannot be read has an `error`, and what was salvaged."""

    folder: Path
    is_made: bool
    is_aside: bool = False  # it is in the bin, or `make --force` has replaced it
    header: Header = field(default_factory=Header)
    exercises: list[str] = field(default_factory=list)  # their titles
    copies: list[Copy] = field(default_factory=list)  # the named ones; a draft's code is its row
    error: InputError | None = None

    @property
    def title(self) -> str:
        return self.header.title or ", ".join(self.exercises) or self.folder.name

    @cached_property
    def is_archived(self) -> bool:
        return (self.folder / ARCHIVED_NAME).exists()

    @cached_property
    def names(self) -> set[str]:
        return {name_key(describe(copy.student)) for copy in self.copies}

    @cached_property
    def first_act(self) -> str:
        """The time that its journal first gives, in ISO 8601; empty until something is done."""
        times = []
        for path in (self.folder / JOURNAL_NAME).glob("*.jsonl"):
            with suppress(OSError, ValueError), path.open("rb") as stream:
                if found := _TIME.search(stream.read(2000)):
                    date.fromisoformat(found[1][:10].decode())
                    times.append(found[1].decode())
        return min(times, default="")

    @cached_property
    def stated_day(self) -> date | None:
        has_year = re.search(r"\d{4}", self.header.date)
        near = None if has_year or not self.header.date else self._day_of_first_act
        return day_in(self.header.date, near or date.today())

    @property
    def _day_of_first_act(self) -> date | None:
        return date.fromisoformat(self.first_act[:10]) if self.first_act else None

    @property
    def day(self) -> date | None:
        return self.stated_day or self._day_of_first_act

    @property
    def rank(self) -> tuple[object, ...]:
        """Its place in time. One that has neither a date nor an answer is still to come."""
        numbers = [int(digits) for digits in re.findall(r"\d{1,9}", self.header.title)]
        acted = "" if self.stated_day else self.first_act
        return self.day or date.max, acted, numbers, self.title, self.folder


def is_exam(folder: Path) -> bool:
    return any((folder / name).is_file() for name in (RECORD_NAME, EXAM_FILE_NAME))


def listings_in(root: Path, *, with_aside: bool = False) -> list[Listing]:
    """Return the folder's exams, the earliest first."""
    folders = [root] if (root / RECORD_NAME).is_file() else []
    folders += _exams_in(root)
    found = [listing_of(folder) for folder in folders]
    if with_aside:
        aside = list(_exams_in(root / BIN_FOLDER))
        for folder in (*folders, *aside):
            aside += (each for each in _exams_in(folder, "backup-*") if each not in folders)
        found += (listing_of(folder, is_aside=True) for folder in aside)
    return sorted(found, key=lambda each: each.rank)


def _exams_in(parent: Path, pattern: str = "[!.]*") -> Iterator[Path]:
    for folder in sorted(parent.glob(pattern)):
        with suppress(OSError, ValueError):  # unreadable, or a name that no address can hold
            folder.name.encode()
            if folder.resolve().is_relative_to(parent.resolve()) and is_exam(folder):
                yield folder


def listing_of(folder: Path, *, is_aside: bool = False) -> Listing:
    listing = Listing(folder, (folder / RECORD_NAME).is_file(), is_aside)
    try:
        if listing.is_made:
            listing.header, copies, listing.exercises = outline_of(folder / RECORD_NAME)
            listing.copies = [copy for copy in copies if describe(copy.student)]
        else:
            _read_draft(listing)
    except (InputError, OSError) as error:
        listing.error = error if isinstance(error, InputError) else system_error(error)
        with suppress(InputError, OSError):
            _read_draft(listing)
        with suppress(OSError):
            if found := _GROUP.search((folder / RECORD_NAME).read_bytes()):
                listing.header.group = found[1].decode(errors="replace")
    return listing


def _read_draft(listing: Listing) -> None:
    listing.header = load_exam_file(listing.folder / EXAM_FILE_NAME).header
    if (path := listing.folder / CLASS_NAME).exists():
        listing.copies = _rows_of(path)


@until_changed(300)
def _rows_of(path: Path) -> list[Copy]:
    students = enumerate(read_roster(path)[0], 1)
    return [Copy(code=str(row), student=student, variants=[]) for row, student in students]


@until_changed(300)
def outline_of(path: Path) -> tuple[Header, list[Copy], list[str]]:
    """Return a record's header, its copies and its exercises' titles."""
    record = load_record(path.parent)
    return record.header, record.copies, [each.title for each in record.exercises]
