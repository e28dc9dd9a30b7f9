"""One row of answers, whatever file it came from, and when its attempt began."""

import re
from collections.abc import Sequence
from datetime import datetime
from typing import Literal, NamedTuple

from msgspec import Struct

from pignon_grader.record import Student
from pignon_grader.storage.cleaning import fold
from pignon_grader.wording.problems import Problems, row_of

# "submitted" is handed in, but the LMS has yet to report its answers.
State = Literal["answered", "empty", "absent", "unfinished", "submitted", "unreadable"]
_MONTH_STARTS = "jan fe[bv] mar(?!di) a[pv]r ma[iy] jui?n jui?l aug|aou sep oct nov dec"
_MONTHS = [re.compile(rf"\b(?:{start})") for start in _MONTH_STARTS.split()]
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?(?:\.\d+)?\s*([ap]m)?", re.IGNORECASE)


class LmsScore(NamedTuple):
    """What an LMS itself holds for an attempt."""

    earned: float
    out_of: float
    margin: float  # that its rounding leaves
    is_by_our_rules: bool  # as the homework page's is, and a quiz's is not


class Submission(Struct, kw_only=True):
    source: str
    row: int  # 0 where the source is no table
    student: Student
    state: State
    origin: Literal["table", "form", "lms", "scan", "typed"]
    code: str = ""  # as typed
    answers: dict[str, str] = {}  # by label, for every question that the student was asked
    # From a scan, the labels that nobody has checked: where the reader is unsure, and where sure.
    doubtful: frozenset[str] = frozenset()
    unseen: frozenset[str] = frozenset()
    strips: dict[str, bool] = {}  # from a scan: whether each number's strip is written in
    started: datetime | None = None
    # From an LMS: the variant drawn for each exercise, and all the labels met in that quiz.
    variants: dict[int, int] = {}
    quiz: frozenset[str] = frozenset()
    lost: frozenset[str] = frozenset()  # labels whose answers its download cut off
    maybe_grouped: frozenset[str] = frozenset()  # labels whose 14,167 may also mean 14 167
    column_maximum: float | None = None  # of the activity's column in Moodle's gradebook
    score: LmsScore | None = None  # if it was given for these questions alone
    is_cut: bool = False  # its download lost an answer, or the end of a question
    remarks: Problems | None = None  # that a better download of this attempt would make untrue

    @property
    def place(self) -> str:
        return row_of(self.source, self.row) if self.row else self.source


def comparable(typed: str) -> str:
    """Return an answer without what passing through a spreadsheet changes in it.

    >>> comparable("12,50") == comparable("12.5")
    True
    """
    try:
        return repr(float(typed.replace(",", ".").replace(" ", "")))
    except ValueError:
        return typed


def read_time(text: str, *, day_first: bool, month_first: bool = False) -> datetime | None:
    """Return a date and time; None where the date is unknown, or 3/4/2026 could be read both ways.

    >>> read_time("18 December 2026  9:07 PM", day_first=False)
    datetime.datetime(2026, 12, 18, 21, 7)
    """
    clock = _CLOCK.search(text[:100])
    if not clock:
        return None
    hour = int(clock[1])
    if clock[4]:
        hour = hour % 12 + (12 if clock[4].lower() == "pm" else 0)
    date = fold(text[: clock.start()])
    numbers = [int(digits) for digits in re.findall(r"\d{1,4}", date)]
    named = [month for month, name in enumerate(_MONTHS, 1) if name.search(date)]
    match numbers, named:
        case [day, year], [month]:
            pass
        case [year, month, day], [] if year > 31:
            pass
        case [day, month, year], [] if day_first:
            pass
        case [month, day, year], [] if month_first:
            pass
        case _:
            return None
    try:
        year = year + 2000 if year < 100 else year
        return datetime(year, month, day, hour, int(clock[2]), int(clock[3] or 0))
    except ValueError:
        return None


def read_times(texts: Sequence[str], is_french: bool) -> list[datetime | None]:
    """Return the times of a column, in which one date may tell whether days or months lead.

    >>> [time.month for time in read_times(["1/2/2027 9:00", "1/15/2027 9:00"], is_french=False)]
    [1, 1]
    """
    by_day = [read_time(text, day_first=True) for text in texts]
    by_month = [read_time(text, day_first=False, month_first=True) for text in texts]
    if by_day.count(None) != by_month.count(None):
        return min(by_day, by_month, key=lambda times: times.count(None))
    positions = range(len(texts))
    orders = (sorted(positions, key=lambda at: str(each[at])) for each in (by_day, by_month))
    if is_french or next(orders) == next(orders):
        return by_day
    return [read_time(text, day_first=False) for text in texts]
