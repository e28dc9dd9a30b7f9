"""Takes several downloads of an LMS's reports together: one attempt may be in more than one."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

from pignon_grader.identity.directory import identity_keys
from pignon_grader.submissions.submission import Submission
from pignon_grader.wording.problems import Problems

_PROGRESS = {"unfinished": 1, "submitted": 2, "answered": 3}


def best_downloads(rows: list[Submission], problems: Problems) -> list[Submission]:
    """Return the rows, less those of an attempt that another file has further on, or more whole.

    The remarks on those that stay go to `problems`.
    """
    attempts = [row for row in rows if row.origin == "lms"]
    outdone: set[int] = set()
    if len({row.source for row in attempts}) > 1:
        by_student = defaultdict[tuple[str, str, str], list[Submission]](list)
        for row in attempts:
            by_student[identity_keys(row.student)].append(row)
        for own in by_student.values():
            outdone.update(id(row) for row in own if any(_outdoes(other, row) for other in own))
    for row in attempts:
        if row.remarks and id(row) not in outdone:
            problems.update(row.remarks)
    return [row for row in rows if id(row) not in outdone] if outdone else rows


def _outdoes(other: Submission, row: Submission) -> bool:
    shared = row.variants.keys() & other.variants.keys()
    is_same_attempt = (
        (row.started == other.started is not None or row.state == "empty")
        and bool(shared or not row.variants)
        and all(row.variants[exercise] == other.variants[exercise] for exercise in shared)
    )
    return other.source != row.source and is_same_attempt and _worth(other) > _worth(row)


def _worth(row: Submission) -> tuple[int, int, bool]:
    return _PROGRESS.get(row.state, 0), -len(row.lost), not row.is_cut


def column_maxima(rows: Iterable[Submission]) -> list[float]:
    """Return the maximum grades of the activities in whose own columns the marks belong.

    There are none where quizzes on different questions add up: the mark is none of theirs.
    """
    answered = [row for row in rows if row.origin == "lms" and row.state == "answered"]
    if any(a.isdisjoint(b) for a, b in combinations({row.quiz for row in answered}, 2)):
        return []
    return list(dict.fromkeys(row.column_maximum for row in answered if row.column_maximum))


def is_unfinished(rows: Iterable[Submission]) -> bool:
    """Whether a student has begun an attempt, whose answers the LMS does not report yet."""
    return any(row.state in ("unfinished", "submitted") for row in rows)
