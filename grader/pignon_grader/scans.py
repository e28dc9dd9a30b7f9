"""The scanned pages of a journal: which are in use, what they say, and what a teacher does to them.

| a page that is | has | and then |
|---|---|---|
| `placed` | a code and readings | is marked |
| `duplicate` | the same, but another page answers its questions | can be used instead |
| `unknown` | no code that could be read | can be placed by hand, and taken back |
| `blank` | no ink | can be restored to `unknown` |
| `other-exam` | the code of another exam | is of no use |

Any that is not `placed` can be set aside. The journal stores a duplicate as `placed`: which page
is in use is worked out here, so that two machines that scan one sheet agree.

>>> def scanned(name, text):
...     box = Reading(text=text, confidence=1, is_sure=True, regions=[])
...     return Page(id=name, file=name, page=1, status="placed", code="A", readings={"Q1": box})
>>> journal = Journal("K7M4XA")
>>> pile = [scanned("untouched", ""), scanned("first", "12"), scanned("second", "17")]
>>> scans = Scans(journal := journal.after(Scans(journal).filing(pile)))
>>> [page.status for page in scans.pages], scans.readings["A"]["Q1"].doubt
(['duplicate', 'placed', 'duplicate'], 'duplicate')
>>> Scans(journal.after(scans.using(scans.page("second")))).readings["A"]["Q1"].text
'17'
"""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from msgspec.structs import replace

from pignon_grader.journal.entries import Journal, Write
from pignon_grader.journal.facts import Confirmation, Page, Reading
from pignon_grader.record import Record, Student
from pignon_grader.submissions.submission import Submission
from pignon_grader.wording.messages import Topic

PICTURES_NAME = "scans"

say = Topic("errors/scans")
phrase = Topic("problems")


def picture_path(folder: Path, digest: str) -> Path:
    return folder / PICTURES_NAME / f"{digest}.jpg"


def picture_of(folder: Path, page: Page) -> Path:
    """Return the page straightened if it is known to be a copy's, and otherwise as scanned."""
    return picture_path(folder, page.straightened if page.code else page.as_scanned)


def has_pictures(folder: Path, page: Page) -> bool:
    """Tell whether the page's pictures are there, up to the two bytes that end a JPEG."""
    paths = [picture_path(folder, each) for each in (page.straightened, page.as_scanned) if each]
    return all(path.is_file() and path.read_bytes().endswith(b"\xff\xd9") for path in paths)


class Scans:
    """The methods that end in -ing return the writes of an act, and change nothing."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._stored = {page.id: page for page in journal.facts(Page)}
        self.in_use: dict[str, dict[str, Page]] = {}  # by code and label
        pages = []
        for page in sorted(self._stored.values(), key=_priority):
            if page.code and self.in_use.setdefault(page.code, {}).keys() & page.readings:
                page = replace(page, status="duplicate")
            elif page.code:
                page = replace(page, is_set_aside=False)
                self.in_use[page.code or ""] |= dict.fromkeys(page.readings, page)
            pages.append(page)
        self.pages = sorted(pages, key=lambda page: (page.rank, page.id))
        self.confirmed: dict[str, dict[str, str]] = {}  # by code and label
        for each in filter(self._applies, journal.facts(Confirmation)):
            self.confirmed.setdefault(each.code, {})[each.label] = each.text

    def _applies(self, confirmed: Confirmation) -> bool:
        """Tell whether its page is still that copy's, and the one in use shows nothing new."""
        seen, label = self._stored.get(confirmed.page), confirmed.label
        used = self.page_of(confirmed.code, label)
        if not (seen and used and seen.code == used.code and label in seen.readings):
            return False
        return used.readings[label].text in (seen.readings[label].text, confirmed.text)

    def page(self, page_id: str) -> Page:
        if found := next((page for page in self.pages if page.id == page_id), None):
            return found
        raise say.error("no_page", page=page_id)

    def page_of(self, code: str, label: str) -> Page | None:
        """Return the page in use on which this copy answers this question."""
        return self.in_use.get(code, {}).get(label)

    @cached_property
    def readings(self) -> dict[str, dict[str, Reading]]:
        """Those in use, by code and label. One that a duplicate contradicts is no longer sure.

        The duplicate may be a second sheet that the student filled in, or a better scan.
        """
        readings = {
            code: {label: page.readings[label] for label, page in pages.items()}
            for code, pages in self.in_use.items()
        }
        for page in self.pages:
            if page.status == "duplicate" and not page.is_set_aside:
                own = readings[page.code or ""]
                for label, other in page.readings.items():
                    if label in own and _contradicts(other, own[label]):
                        own[label] = replace(own[label], is_sure=False, doubt="duplicate")
        return readings

    def submissions(self, record: Record) -> list[Submission]:
        """Return a row for each copy. A question on a page that is missing is doubtful."""
        labels = {question.label for each in record.exercises for question in each.questions}
        rows = []
        for code, readings in self.readings.items():
            confirmed = self.confirmed.get(code, {})
            read = {label: each for label, each in readings.items() if label in labels}
            sure = {label for label, each in read.items() if each.is_sure or label in confirmed}
            row = Submission(
                source=phrase("scanned_sheet", code=code),
                row=0,
                student=Student(),
                state="answered",
                origin="scan",
                code=code,
                answers={label: confirmed.get(label, each.text) for label, each in read.items()},
                doubtful=frozenset(labels - sure),
                unseen=frozenset(label for label in sure - confirmed.keys() if read[label].text),
            )
            rows.append(row)
        return rows

    def missing_leaves(self, record: Record) -> dict[str, list[int]]:
        """Return the copies that lack a page, with those pages: none if it lacks them all."""
        missing = {}
        for copy in record.copies:
            pages = self.in_use.get(copy.code, {}).values()
            count = max((page.leaves for page in pages), default=0)
            lacking = sorted(set(range(1, count + 1)) - {page.leaf for page in pages})
            if lacking or not pages:
                missing[copy.code] = lacking
        return missing

    def filing(self, pages: Iterable[Page]) -> list[Write | None]:
        """Add pages, or renew them, after all the others."""
        first = max((page.rank for page in self.pages), default=0) + 1
        return [
            self._journal.stating(replace(page, rank=rank, preference=0))
            for rank, page in enumerate(pages, first)
        ]

    def changing(self, page: Page, **fields: object) -> Write | None:
        return self._journal.stating(replace(self._stored[page.id], **fields))

    def using(self, page: Page) -> list[Write | None]:
        """Put a duplicate to use, and set aside the page that it replaces."""
        if page.status != "duplicate" or not page.code:
            return []
        preference = max(each.preference for each in self.pages) + 1
        used = (self.page_of(page.code, label) for label in page.readings)
        rivals = {rival.id: rival for rival in used if rival}
        aside = [self.changing(rival, is_set_aside=True) for rival in rivals.values()]
        return [self.changing(page, is_set_aside=False, preference=preference), *aside]

    def unplacing(self, page: Page) -> list[Write | None]:
        """Undo a placing by hand."""
        if not page.by_hand:
            return []
        unknown = Page(id=page.id, file=page.file, page=page.page, status="unknown", rank=page.rank)
        return [self._journal.stating(replace(unknown, as_scanned=page.as_scanned))]

    def restoring(self, page: Page) -> list[Write | None]:
        """Bring back a page that was set aside, or that was taken for a blank one."""
        stored = self._stored[page.id]
        status = "unknown" if stored.status == "blank" else stored.status
        return [self.changing(page, is_set_aside=False, status=status)]


def _priority(page: Page) -> tuple[bool, int, bool, int, str]:
    """Of like pages, the teacher's choice is used; or else the first with something on it."""
    return page.is_set_aside, -page.preference, page.is_unwritten, page.rank, page.id


def _contradicts(other: Reading, used: Reading) -> bool:
    if used.is_sure and not used.text:
        return bool(other.text) or other.doubt == "frame"
    return other.is_sure and other.text not in ("", used.text)
