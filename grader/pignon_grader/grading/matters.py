"""Matters to settle: what Pignon cannot know, each with its evidence and its ways out.

They are worked out at each marking, so one stays in sight until a way is chosen. A way either
changes what raised the matter, or stores the teacher's word on that very evidence.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from pignon_grader.grading.seating import Seat
from pignon_grader.journal.entries import Journal, Write, digest_of, encoded
from pignon_grader.journal.facts import Rectangle, Settlement
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Record
from pignon_grader.scans import Scans
from pignon_grader.wording.messages import Message, Topic

MatterKind = Literal[
    "absent-yet-answered",
    "untouched-sheet",
    "fits-another-copy",
    "two-sheets",
    "two-codes",
    "missing-page",
    "unknown-page",
    "poor-scan",
    "stray-ink",
    "lms-score",
    "decided-before-rekey",
    "machines-disagree",
    "second-record",
    "damaged-journal",
]
ABOUT_FILES = ("machines-disagree", "second-record", "damaged-journal")


class Way(NamedTuple):
    name: str
    text: Message
    writes: list[Write | None]
    record: bytes = b""  # to put in the place of exam.json
    # If it needs a student: gives its writes from the code of their copy.
    for_student: Callable[[str], list[Write | None]] | None = None


class ShownPage(NamedTuple):
    id: str  # of a scanned page
    caption: Message
    regions: Sequence[Rectangle] = ()  # to point out on it


class Matter(NamedTuple):
    id: str
    kind: MatterKind
    codes: list[str]  # of the copies whose marks it may move; none if it may move any
    text: Message
    ways: list[Way]
    pages: Sequence[ShownPage] = ()
    facts: Sequence[Message] = ()

    @property
    def title(self) -> Message:
        return Topic("matters")(f"kind_{self.kind}")


class MarkedClass(NamedTuple):
    """What a finder looks at."""

    journal: Journal
    record: Record  # with the changes applied
    scans: Scans
    seats: Sequence[Seat]
    students: Sequence[StudentResult]  # one for each seat

    def asking(
        self,
        kind: MatterKind,
        evidence: object,
        codes: list[str],
        text: Message,
        ways: Iterable[Way] = (),
        *,
        keep: Message | None = None,
        pages: Sequence[ShownPage] = (),
        facts: Sequence[Message] = (),
    ) -> Iterator[Matter]:
        """Yield the matter, unless the teacher has chosen to `keep` things as they are.

        That choice is the last way, and holds until `evidence`, any JSON value, changes.
        """
        matter, ways = matter_id((kind, evidence)), list(ways)
        kept = Settlement(matter=matter, file="", kind=kind, codes=tuple(codes))
        if self.journal.gist(kept.key) is None:
            if keep is not None:
                ways.append(Way("keep", keep, [self.journal.stating(kept)]))
            yield Matter(matter, kind, codes, text, ways, pages, facts)


def code_of(student: StudentResult) -> str:
    """Return what stands for a student in a matter's `codes`. An LMS's may have no copy."""
    return student.code or student.email or student.id or student.name


def matter_id(evidence: object) -> str:
    return digest_of(encoded(evidence))[:6]
