"""The matters that scanned pages raise: whose they are, what is missing, and what they may hide."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial

from msgspec.structs import replace

from pignon_grader.grading.matters import MarkedClass, Matter, MatterKind, ShownPage, Way, matter_id
from pignon_grader.journal.entries import Write
from pignon_grader.journal.facts import Confirmation, Decision, Page, Presence, Settlement
from pignon_grader.scans import fault_of
from pignon_grader.wording.messages import Message, Topic
from pignon_grader.wording.problems import listing

_MOST_SHOWN = 4  # pages, of a matter about a whole pile

say = Topic("pages")


def page_matters(marked: MarkedClass) -> Iterator[Matter]:
    if marked.scans.pages:
        pile = _Pile(marked)
        yield from pile.two_sheets()
        yield from pile.two_codes()
        yield from pile.unknown_pages()
        yield from pile.missing_pages()
        yield from pile.poor_scans()
        yield from pile.marked_on_poor_scans()
        yield from pile.stray_ink()


class _Pile:
    def __init__(self, marked: MarkedClass) -> None:
        self._marked, self._scans, self._journal = marked, marked.scans, marked.journal
        self._students = {student.code: student for student in marked.students}
        self._kept = [page for page in self._scans.pages if not page.is_set_aside]
        # A sheet that looks untouched is in use: a poor scan may have wiped its pencil away.
        absent = {
            seat.code
            for seat, student in zip(marked.seats, marked.students, strict=True)
            if seat.standing
            or (student.mark is None and any(row.state == "absent" for row in seat.rows))
        }
        self._in_use = [p for p in self._kept if p.status == "placed" and p.code not in absent]

    def _name(self, code: str | None) -> str:
        student = self._students.get(code or "")
        return student.name if student and student.name else say("copy", code=code)

    def _names(self, codes: Iterable[str]) -> Message:
        return listing([self._name(code) for code in codes])

    @cached_property
    def _awaited(self) -> list[str]:
        """The students of whom nothing has come, not even word of their absence."""
        told = {fact.code for fact in self._journal.facts(Presence)}
        pairs = zip(self._marked.seats, self._marked.students, strict=True)
        return [
            seat.code
            for seat, student in pairs
            if seat.code and student.name and student.status == "absent"
            if seat.code not in told and not any(row.state != "empty" for row in seat.rows)
        ]

    def _settlement(self, kind: MatterKind, page: Page) -> Settlement:
        """Return the teacher's word on one page, which holds whatever becomes of the others."""
        codes = (page.code,) if page.code else ()
        return Settlement(matter=matter_id((kind, page.id)), file="", kind=kind, codes=codes)

    def _is_settled(self, kind: MatterKind, page: Page) -> bool:
        return self._journal.gist(self._settlement(kind, page).key) is not None

    def two_sheets(self) -> Iterator[Matter]:
        if all(page.status != "duplicate" for page in self._kept):
            return
        found = self._scans.sheets()
        photocopied = {code for (code, _), sheets in found.items() if sheets[1:]}
        photocopied |= {page.printed_for for page in self._kept}
        for (code, _), (first, *others) in found.items():
            # Of two sheets, each back is somebody's, be it blank or a drawing that no reading tells
            # from the other. The first need not be the owner's.
            if code in photocopied and not first[0].is_unwritten:
                rest = [page for page in first[1:] if not _may_be_a_rescan(page, first[0])]
                blank = [page for page in rest if page.is_unwritten]
                others += [[page] for page in rest if page not in blank] + (
                    [blank] if blank else []
                )
                first = [page for page in first if page not in rest]
            for second in others:
                yield from self._two_sheets(code, first, second)

    def _two_sheets(self, code: str, first: list[Page], second: list[Page]) -> Iterator[Matter]:
        one, other = first[0], second[0]
        clashes = [
            say("clash", label=label, first=a.text, second=b.text)
            for label, a in one.readings.items()
            if (b := other.readings.get(label)) and a.text and b.text and a.text != b.text
        ]
        ways = [
            Way("second-is", say("second_is"), [], for_student=partial(self._of, second, first)),
            Way("first-is", say("first_is"), [], for_student=partial(self._of, first, second)),
            Way("first", say("only_first"), self._only(first, second)),
            Way("second", say("only_second"), self._only(second, first)),
        ]
        yield from self._marked.asking(
            "two-sheets",
            sorted([one.id, other.id]),
            [code],
            say("two_sheets", name=self._name(code), first=_where(one), second=_where(other)),
            ways,
            pages=[
                ShownPage(one.id, say("first", page=_where(one))),
                ShownPage(other.id, say("second", page=_where(other))),
            ],
            facts=[listing(clashes, say("and"))] if clashes else [],
        )

    def _only(self, sheet: list[Page], other: list[Page]) -> list[Write | None]:
        """Return the writes that set `other` aside, so that `sheet` counts."""
        writes = [self._scans.changing(page, is_set_aside=True) for page in other]
        if other[0].status == "placed":
            writes.append(self._scans.changing(sheet[0], preference=other[0].preference + 1))
            writes += map(self._journal.removing, self._decided_by_eye(other[0]))
        return writes

    def _of(self, sheet: list[Page], other: list[Page], code: str) -> list[Write | None]:
        """Return the writes that make `sheet` this student's, and leave `other` where it is."""
        page = sheet[0]
        if code == page.code:
            return self._only(sheet, other)
        decided = self._decided_by_eye(page) if page.status == "placed" else []
        writes = [write for each in sheet for write in self._scans.giving(each, code)]
        return [*writes, *map(self._journal.removing, decided)]

    def _decided_by_eye(self, page: Page) -> list[Decision]:
        """Return the decisions on its frames and strips, which no text ties to the writing."""
        return [
            decision
            for decision in self._journal.facts(Decision)
            if decision.code == page.code and decision.label in page.readings
            if (decision.points is not None and not decision.answer)
            or decision.method not in (None, 1)
        ]

    def two_codes(self) -> Iterator[Matter]:
        for page in self._kept:
            if not (page.other_codes or page.glimpsed) or self._is_settled("two-codes", page):
                continue
            others = list(dict.fromkeys(page.other_codes + page.glimpsed))
            awaited = [code for code in others if code in self._awaited]
            fields = {"page": _where(page), "name": self._name(page.code)}
            shown = [ShownPage(page.id, _where(page))]
            if page.status == "placed" and page.other_codes:
                yield from self._marked.asking(
                    "two-codes",
                    page.id,
                    [page.code or "", *awaited],
                    say("two_codes", others=self._names(others), **fields),
                    self._ways_to_disown(page),
                    keep=say("all_of", name=self._name(page.code)),
                    pages=shown,
                )
            elif awaited:
                text = say("hidden_sheet", others=self._names(awaited), **fields)
                yield from self._marked.asking(
                    "two-codes", page.id, awaited, text, keep=say("do_without"), pages=shown
                )

    def _ways_to_disown(self, page: Page) -> Iterator[Way]:
        """Set a double feed aside, or give it to another copy. Its readings then stay in doubt."""
        undecided = list(map(self._journal.removing, self._decided_by_eye(page)))
        yield Way("aside", say("discard"), [self._scans.discarding(page), *undecided])
        settled = self._journal.stating(self._settlement("two-codes", page))
        for code in dict.fromkeys(page.other_codes):
            if code in self._students and code != page.code:
                moved = self._scans.changing(page, code=code, other_codes=[page.code])
                text = say("all_of", name=self._name(code))
                yield Way(code.lower(), text, [moved, settled, *undecided])

    def unknown_pages(self) -> Iterator[Matter]:
        pages = [page for page in self._kept if page.status == "unknown" and page.flaw]
        if pages and self._awaited:
            aside = [self._scans.changing(page, is_set_aside=True) for page in pages]
            yield from self._marked.asking(
                "unknown-page",
                sorted(page.id for page in pages),
                self._awaited,
                say("unknown", count=len(pages), names=self._names(self._awaited)),
                [Way("aside", say("set_aside", count=len(pages)), aside)],
                pages=_shown(pages),
                facts=[say("at", page=_where(p), fault=fault_of(p)) for p in pages[:_MOST_SHOWN]],
            )

    def missing_pages(self) -> Iterator[Matter]:
        scanned = {page.leaf for page in self._kept}
        groups: dict[tuple[str, tuple[int, ...]], list[str]] = {}
        for code, leaves in self._scans.missing_leaves(self._marked.record).items():
            if leaves and self._unseen_labels(code):
                # If nobody has those pages, it is one slip: only one side was scanned.
                whose = "" if scanned.isdisjoint(leaves) else code
                groups.setdefault((whose, tuple(leaves)), []).append(code)
        for (_, numbers), codes in groups.items():
            blanks = [
                self._journal.stating(Confirmation(code=code, label=label, text=""))
                for code in codes
                for label in self._unseen_labels(code)
            ]
            pages = say("leaves", count=len(numbers), pages=numbers)
            yield from self._marked.asking(
                "missing-page",
                (codes, numbers),
                codes,
                say("missing", count=len(codes), names=self._names(codes), pages=pages),
                [Way("blank", say("is_blank"), blanks)],
                pages=_shown([page for page in self._in_use if page.code in codes]),
                facts=[say("questions", labels=self._unseen_labels(codes[0]))],
            )

    def _unseen_labels(self, code: str) -> list[str]:
        """Return the questions of a missing page that nothing else has answered."""
        student = self._students.get(code)
        return [
            label
            for label, answer in (student.answers.items() if student else ())
            if answer.verdict == "review" and not answer.typed
            if not self._scans.page_of(code, label)
        ]

    def poor_scans(self) -> Iterator[Matter]:
        by_flaw: dict[str, list[Page]] = {}
        for page in self._in_use:
            if page.flaw and not self._is_settled("poor-scan", page):
                by_flaw.setdefault(page.flaw, []).append(page)
        for pages in by_flaw.values():
            codes = list(dict.fromkeys(page.code or "" for page in pages))
            kept = [self._journal.stating(self._settlement("poor-scan", page)) for page in pages]
            yield from self._marked.asking(
                "poor-scan",
                sorted(page.id for page in pages),
                codes,
                say("poor", count=len(pages), names=self._names(codes), fault=fault_of(pages[0])),
                [Way("keep", say("keep_scan"), kept)],
                pages=_shown(pages),
            )

    def marked_on_poor_scans(self) -> Iterator[Matter]:
        """Ask about frames that lost points on a poor scan, or were marked on a double feed."""
        poor = {(p.code, p.leaf): p for p in self._scans.pages if self._scans.is_superseded(p)}
        order = {write: at for at, write in enumerate(self._journal.writes)} if poor else {}
        for page in self._in_use:
            if not (before := poor.get((page.code, page.leaf))):
                continue
            filed = order[self._journal.past(page.key)[0].id]
            decided = [
                decision
                for decision in self._decided_by_eye(page)
                if order.get(self._journal.standing[decision.key][-1].origin, 0) < filed
                if before.other_codes or _may_earn_more(decision, page)
            ]
            if labels := [decision.label for decision in decided]:
                regions = [each for label in labels for each in page.readings[label].regions]
                yield from self._marked.asking(
                    "poor-scan",
                    (page.id, before.id, "decided"),
                    [page.code or ""],
                    say("marked_on_poor", name=self._name(page.code), labels=labels),
                    [Way("again", say("mark_again"), list(map(self._journal.removing, decided)))],
                    keep=say("keep_points"),
                    pages=[ShownPage(each.id, _where(each), regions) for each in (before, page)],
                )

    def stray_ink(self) -> Iterator[Matter]:
        for page in self._in_use:
            if page.strays and not page.other_codes and not self._is_settled("stray-ink", page):
                yield from self._marked.asking(
                    "stray-ink",
                    page.id,
                    [page.code or ""],
                    say("strays", name=self._name(page.code), page=_where(page)),
                    [Way("reread", say("reread"), self._rereading(page))],
                    keep=say("no_answer"),
                    pages=[ShownPage(page.id, _where(page), page.strays)],
                )

    def _rereading(self, page: Page) -> list[Write | None]:
        """Send a page's readings back to be confirmed, where any of them can be corrected."""
        questions = (q for exercise in self._marked.record.exercises for q in exercise.questions)
        frames = {q.label for q in questions if not self._scans.is_read(page.code or "", q)}
        readings = {
            label: replace(each, is_sure=False, doubt=each.doubt or "stray")
            for label, each in page.readings.items()
            if label not in frames
        }
        return [
            self._scans.changing(page, readings=page.readings | readings),
            *(self._scans.unconfirming(page, label) for label in readings),
            self._journal.stating(self._settlement("stray-ink", page)),
        ]


def _may_be_a_rescan(page: Page, used: Page) -> bool:
    """Tell whether it has the ink of the page in use, or is a spoilt scan that nobody needs."""
    is_same_hand = page.same_hand.get(used.id) or used.same_hand.get(page.id)
    return bool(is_same_hand or page.flaw or page.other_codes)


def _may_earn_more(decision: Decision, page: Page) -> bool:
    return (decision.points or 0) < decision.out_of and page.readings[decision.label].shows_ink


def _where(page: Page) -> Message:
    return say("where", file=page.file, page=page.page)


def _shown(pages: Sequence[Page]) -> list[ShownPage]:
    return [ShownPage(page.id, _where(page)) for page in pages[:_MOST_SHOWN]]
