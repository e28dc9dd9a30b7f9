"""The scanned pages of a journal: which are in use, what they say, and what a teacher does to them.

| a page that is | has | and then |
|---|---|---|
| `placed` | a code and readings | is marked |
| `duplicate` | the same, but another page answers its questions | can be used instead |
| `unknown` | no code that could be read | can be placed by hand, and taken back |
| `blank` | no ink | can be restored to `unknown` |
| `other-exam` | the code of another exam | is of no use |

Any that is not `placed` can be set aside. The journal stores a duplicate as `placed`: which page
is in use is worked out here, so that two machines that scan one sheet agree. A sound scan comes
before a poor one, which is then superseded.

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
from pignon_grader.journal.facts import Confirmation, Mixup, Page, Reading, Strip
from pignon_grader.record import Question, Record, Student
from pignon_grader.record.kinds import kind_of
from pignon_grader.submissions.submission import Submission
from pignon_grader.wording.messages import Message, Topic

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


def fault_of(page: Page) -> Message:
    """Return why a page is `unknown` or its scan is poor, and what to do about it."""
    return Topic("pages")(f"fault_{page.flaw or 'no_code'}")


class Scans:
    """The methods that end in -ing return the writes of an act, and change nothing."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._stored = {page.id: page for page in journal.facts(Page)}
        # Whose answers they are, by sheet and label, where the teacher says leaves were swapped.
        self._writers = {at: to for one in journal.facts(Mixup) for at, to in one.writers.items()}
        self.in_use: dict[str, dict[str, Page]] = {}  # by code and label
        pages = []
        for page in sorted(map(self._as_written, self._stored.values()), key=_priority):
            if page.code and self.in_use.setdefault(page.code, {}).keys() & page.readings:
                page = replace(page, status="duplicate")
            elif page.code:
                page = replace(page, is_set_aside=False)
                self.in_use[page.code or ""] |= dict.fromkeys(page.readings, page)
            pages.append(page)
        self.pages = sorted(pages, key=lambda page: (page.rank, page.id))
        self.confirmed: dict[str, dict[str, str]] = {}  # by code and label
        self._overtaken: list[tuple[str, str]] = []  # confirmed, but on a scan that showed less
        for each in journal.facts(Confirmation):
            code = self._writers.get((each.code, each.label), each.code)
            if self._applies(each, code):
                self.confirmed.setdefault(code, {})[each.label] = each.text
            elif (seen := self._stored.get(each.page)) and seen.code == each.code and seen.flaw:
                self._overtaken += [(code, each.label)] if each.text else []

    def _as_written(self, page: Page) -> Page:
        writer = self._writers.get((page.code or "", next(iter(page.readings), "")))
        return replace(page, code=writer) if writer else page

    def _applies(self, confirmed: Confirmation, code: str) -> bool:
        """Tell whether its page is still that copy's, and the one in use shows nothing new."""
        seen, label = self._stored.get(confirmed.page), confirmed.label
        if not (used := self.page_of(code, label)):  # It may say that a missing page is blank.
            return code in self.in_use and not (confirmed.page or confirmed.text)
        if not (seen and seen.code == self._stored[used.id].code and label in seen.readings):
            return False
        then, now = seen.readings[label], used.readings[label]
        if now.shows_ink and not (confirmed.text or then.shows_ink):
            return False
        if seen.id != used.id and are_two_sheets(seen, used):
            return bool(now.text) and now.text in (then.text, confirmed.text)
        is_corrected = confirmed.text not in ("", then.text)
        outweighs = is_corrected and bool(seen.flaw) and not now.is_sure
        return outweighs or now.text in (then.text, confirmed.text)

    def page(self, page_id: str) -> Page:
        if found := next((page for page in self.pages if page.id == page_id), None):
            return found
        raise say.error("no_page", page=page_id)

    def page_of(self, code: str, label: str) -> Page | None:
        """Return the page in use on which this copy answers this question."""
        return self.in_use.get(code, {}).get(label)

    def strips_of(self, code: str) -> dict[str, Strip]:
        """Return, by label, the strips for working on this copy's pages in use."""
        pages = self.in_use.get(code, {}).items()
        return {label: page.strips[label] for label, page in pages if label in page.strips}

    def is_read(self, code: str, question: Question) -> bool:
        """Tell whether the scan reads this answer; otherwise the teacher sees its picture."""
        page = self.page_of(code, question.label)
        return kind_of(question).is_read_from_scan or bool(page and question.label in page.ticked)

    def is_superseded(self, page: Page) -> bool:
        """Tell whether this is a poor scan, or a double feed, that a better one has replaced."""
        if page.status != "duplicate" or not (page.flaw or page.other_codes):
            return False
        used = filter(None, (self.page_of(page.code or "", label) for label in page.readings))
        return all(
            _faults(each) < _faults(page) and not are_two_sheets(each, page) for each in used
        )

    def sheets(self) -> dict[tuple[str, int], list[list[Page]]]:
        """Return, by code and leaf, the scans of each different sheet; the one in use leads."""
        found: dict[tuple[str, int], list[list[Page]]] = {}
        kept = [page for page in self.pages if page.code and not page.is_set_aside]
        for page in sorted(kept, key=_priority):
            sheets = found.setdefault((page.code or "", page.leaf), [])
            if own := next((each for each in sheets if not are_two_sheets(each[0], page)), None):
                own.append(page)
            else:
                sheets.append([page])
        return found

    @cached_property
    def readings(self) -> dict[str, dict[str, Reading]]:
        """Those in use, by code and label. One that a duplicate contradicts is no longer sure.

        The duplicate may be a second sheet that the student filled in, or a better scan.
        """
        readings = {
            code: {label: page.readings[label] for label, page in pages.items()}
            for code, pages in self.in_use.items()
        }

        def doubt(code: str, label: str, why: str) -> None:
            readings[code][label] = replace(readings[code][label], is_sure=False, doubt=why)

        for code, label in self._overtaken:
            if self.page_of(code, label) and readings[code][label].is_sure:
                doubt(code, label, "rescanned")
        for page in self.pages:
            own = readings.get(code := page.code or "", {})
            if page.status == "placed" and page.other_codes:
                for label in (label for label in page.readings if not own[label].doubt):
                    doubt(code, label, "two_codes")
            elif page.status == "duplicate" and not (page.is_set_aside or self.is_superseded(page)):
                for label, other in page.readings.items():
                    if label in own and _contradicts(other, own[label]):
                        doubt(code, label, "duplicate")
        return readings

    def submissions(self, record: Record) -> list[Submission]:
        """Return a row for each copy. A question on a page that is missing is doubtful."""
        labels = {question.label for each in record.exercises for question in each.questions}
        rows = []
        for code, readings in self.readings.items():
            confirmed = {k: text for k, text in self.confirmed.get(code, {}).items() if k in labels}
            read = {label: each for label, each in readings.items() if label in labels}
            unseen = {label for label, each in read.items() if each.is_sure} - confirmed.keys()
            row = Submission(
                source=phrase("scanned_sheet", code=code),
                row=0,
                student=Student(),
                state="answered",
                origin="scan",
                code=code,
                answers={label: each.text for label, each in read.items()} | confirmed,
                doubtful=frozenset(labels - unseen - confirmed.keys()),
                unseen=frozenset(label for label in unseen if read[label].text),
                strips={label: each.is_written for label, each in self.strips_of(code).items()},
                variants=self._printed_variants(code, record),
            )
            rows.append(row)
        return rows

    def _printed_variants(self, code: str, record: Record) -> dict[int, int]:
        """Return the values of the exercises that this student did on another's photocopy."""
        pages = self.in_use[code]
        borrowed = next((page.printed_for for page in pages.values() if page.printed_for), None)
        copy = next((c for c in record.copies if c.code == borrowed), None) if borrowed else None
        variants = {}
        for position, variant in enumerate(copy.variants if copy else ()):
            questions = record.exercises[position].questions
            on = [pages[question.label] for question in questions if question.label in pages]
            if any(page.printed_for for page in on) or all(page.is_unwritten for page in on):
                variants[position] = variant
        return variants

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

    def outdoing(self, pages: Iterable[Page]) -> list[Write | None]:
        """Give a flaw to each page of an earlier release that one of these shows to be poor.

        Those releases judged no scan, so a better one is the only evidence.
        """
        outdone = {
            old.id: old
            for page in pages
            if (old := self.page_of(page.code or "", next(iter(page.readings), "")))
            if not (old.part or old.flaw or old.preference) and _shows_more(page, old)
        }
        return [self.changing(old, flaw="outdone") for old in outdone.values()]

    def changing(self, page: Page, **fields: object) -> Write | None:
        return self._journal.stating(replace(self._stored[page.id], **fields))

    def confirming(self, page: Page, label: str, text: str) -> Write | None:
        code = self._stored[page.id].code or ""
        return self._journal.stating(Confirmation(code=code, label=label, text=text, page=page.id))

    def unconfirming(self, page: Page, label: str) -> Write | None:
        code = self._stored[page.id].code or ""
        return self._journal.removing(Confirmation(code=code, label=label, text=""))

    def giving(self, page: Page, code: str) -> list[Write | None]:
        """Count a photocopied sheet as this student's, with what was confirmed on it."""
        printed = page.printed_for or self._stored[page.id].code
        confirmed = (each for each in self._journal.facts(Confirmation) if each.page == page.id)
        return [
            self.changing(page, code=code, printed_for="" if printed == code else printed),
            *(self._journal.stating(replace(each, code=code)) for each in confirmed),
        ]

    def discarding(self, page: Page) -> Write | None:
        """Set aside a page that has a code, even if its copy has no other."""
        return self._journal.stating(replace(_unknown(page), is_set_aside=True))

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
        if page.printed_for:
            return self.giving(page, page.printed_for)
        return [self._journal.stating(_unknown(page))] if page.by_hand else []

    def restoring(self, page: Page) -> list[Write | None]:
        """Bring back a page that was set aside, or that was taken for a blank one."""
        stored = self._stored[page.id]
        status = "unknown" if stored.status == "blank" else stored.status
        return [self.changing(page, is_set_aside=False, status=status)]


def are_two_sheets(one: Page, other: Page) -> bool:
    """Tell whether two pages with one code are two pieces of paper, and not two scans of one.

    Two students may give the same answers, so the ink decides where it could be compared.
    """
    if one.other_codes or other.other_codes:
        return False
    is_same_hand = one.same_hand.get(other.id, other.same_hand.get(one.id))
    pairs = [(one.readings[k], other.readings[k]) for k in one.readings if k in other.readings]
    both = [(a, b) for a, b in pairs if a.text and b.text]
    clashes = sum(a.is_sure and b.is_sure and a.text != b.text for a, b in both)
    if is_same_hand is not None:
        return not is_same_hand or clashes > 2
    if both:
        return clashes >= min(len(both), 2)
    # Ink may be added between two scans, or lost by one of them; but not both.
    return any(_adds(a, b) for a, b in pairs) and any(_adds(b, a) for a, b in pairs)


def _shows_more(page: Page, other: Page) -> bool:
    """Tell whether it is a sound scan of that sheet, on which more answers can be read."""
    if page.flaw or page.other_codes or are_two_sheets(page, other):
        return False
    return _legibility(page) > _legibility(other)


def _legibility(page: Page) -> tuple[int, int]:
    """Return how many answers are surely read, and how many are read at all."""
    read = [each for each in page.readings.values() if each.text]
    return sum(each.is_sure for each in read), len(read)


def _adds(one: Reading, other: Reading) -> bool:
    return one.is_sure and bool(one.text) and not other.shows_ink


def _unknown(page: Page) -> Page:
    unknown = Page(id=page.id, file=page.file, page=page.page, status="unknown", rank=page.rank)
    return replace(unknown, part=page.part, as_scanned=page.as_scanned or page.straightened)


def _faults(page: Page) -> tuple[bool, bool, int]:
    doubts = sum(not each.is_sure for each in page.readings.values()) if page.flaw else 0
    return bool(page.other_codes), bool(page.flaw), doubts


def _priority(page: Page) -> tuple[object, ...]:
    """Of like pages with ink on them, the best scan is used: the chosen, or else the first."""
    # A poor scan's specks must not keep it in use before a sound scan of an empty page.
    is_specks = page.flaw and not any(r.text or r.doubt == "frame" for r in page.readings.values())
    is_empty = bool(page.is_unwritten or is_specks) and not page.preference
    is_of_no_use = page.is_set_aside, bool(page.other_codes), is_empty
    return is_of_no_use, _faults(page), -page.preference, page.rank, page.id


def _contradicts(other: Reading, used: Reading) -> bool:
    if used.is_sure and not used.text:
        return bool(other.text) or other.doubt == "frame"
    return other.is_sure and other.text not in ("", used.text)
