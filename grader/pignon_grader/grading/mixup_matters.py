"""Asks about answers that fit another copy: were the sheets swapped, the statements, or nothing?

The numbers cannot tell which, since both swaps put the same answers on the same sheets. The
handwriting can, so the pages are shown.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from msgspec.structs import replace

from pignon_grader.analysis.lookalikes import Dealt
from pignon_grader.grading.fits import Fit, FitFinder
from pignon_grader.grading.matters import MarkedClass, Matter, ShownPage, Way, matter_id
from pignon_grader.grading.mixups import Mixups
from pignon_grader.identity.directory import describe
from pignon_grader.journal.entries import Write, digest_of, encoded
from pignon_grader.journal.facts import Decision, Mixup
from pignon_grader.record import Copy
from pignon_grader.record.kinds import kind_of
from pignon_grader.submissions.submission import comparable
from pignon_grader.wording.messages import Message, Topic, joined
from pignon_grader.wording.problems import listing, quoted

_LEAST_SIGNS = 2  # numbers, to doubt the teacher's word
_MOST_SHOWN = 4  # sheets of one matter

say = Topic("matters")
refusals = Topic("errors/grading")


class MixupMatters:
    """A sheet is known by the position of its seat."""

    def __init__(self, marked: MarkedClass, finder: FitFinder, settled: Mixups) -> None:
        self._marked, self._finder, self._settled = marked, finder, settled
        self._seats, self._journal = marked.seats, marked.journal
        self._exercises = [[q.label for q in each.questions] for each in marked.record.exercises]

    def find(self) -> Iterator[Matter]:
        fits = self._finder.find()
        for mixup in self._settled.facts:
            yield from self._doubt(mixup, fits)
        fits = {at: fit for at, fit in fits.items() if self._is_free(at) and self._dealt(fit)}
        sources = {at: self._source(at, fits) for at in fits}
        wanted = Counter(sources.values())
        steps = {at: to for at, to in sources.items() if to is not None and wanted[to] == 1}
        left = dict(fits)
        # From the start of each chain; what is then left of the steps are circles.
        for at in sorted(fits, key=set(steps.values()).__contains__):
            if at in left and (circle := self._circle(at, steps, left)):
                for other in circle:
                    left.pop(other, None)
                yield from self._ask_of_circle(circle)
        for at, fit in left.items():
            yield from self._ask_of_one(at, fit)

    @cached_property
    def _positions(self) -> dict[str, int]:
        """By code, without the sheets that two students share."""
        counts = Counter(seat.code for seat in self._seats)
        return {seat.code: at for at, seat in enumerate(self._seats) if counts[seat.code] == 1}

    @cached_property
    def _copies(self) -> dict[Dealt, list[Copy]]:
        copies: dict[Dealt, list[Copy]] = {}
        for copy in self._marked.record.copies:
            copies.setdefault(tuple(copy.variants), []).append(copy)
        return copies

    def _dealt(self, fit: Fit) -> list[Copy]:
        return self._copies.get(fit.values, [])

    def _is_free(self, at: int) -> bool:
        code = self._seats[at].code
        is_own = code in self._positions and code not in self._settled.codes
        return is_own and self._finder.is_one_sheet(at)

    def _holders(self, sheet: int, fit: Fit) -> list[int]:
        """Return the other sheets that were dealt these values, and that could be handed back."""
        found = {self._positions.get(copy.code) for copy in self._dealt(fit)} - {sheet}
        return [at for at in found if at is not None and self._is_free(at) and self._is_named(at)]

    @cached_property
    def _has_list(self) -> bool:
        return any(describe(copy.student) for copy in self._marked.record.copies)

    def _is_named(self, at: int) -> bool:
        return bool(describe(self._seats[at].student)) or not self._has_list

    def _values(self, at: int) -> Dealt:
        return tuple(self._marked.students[at].variants)

    def _source(self, at: int, fits: Mapping[int, Fit]) -> int | None:
        """Return whose statement it fits. Of many with one version, only one may be astray."""
        holders = self._holders(at, fits[at]) if self._is_named(at) else []
        if len(self._dealt(fits[at])) > 1:
            holders = [other for other in holders if other in fits]
        return holders[0] if len(holders) == 1 else None

    def _circle(self, at: int, steps: Mapping[int, int], fits: Mapping[int, Fit]) -> dict[int, Fit]:
        """Return sheets of which each fits the next one's statement, and the last the first's.

        The last may be too weak to show it, or empty, so long as it does not fit its own.
        """
        start, circle = at, {}
        while at in steps and at in fits and at not in circle:
            circle[at], at = fits[at], steps[at]
        if at == start:
            return circle
        if at in steps or (at in fits and fits[at].values != self._values(start)):
            return {}
        last = self._finder.fit(at, self._values(start))
        labels = self._part(circle) or [label for each in self._exercises for label in each]
        return circle | {at: last} if _balance([last], labels) >= 0 else {}

    def _part(self, fits: Mapping[int, Fit]) -> tuple[str, ...]:
        """Return the labels that were swapped, by page or else by exercise; none if all were."""
        scanned = (self._marked.scans.in_use.get(self._seats[at].code, {}) for at in fits)
        pages = {page.leaf: list(page.readings) for each in scanned for page in each.values()}
        labels = [label for each in self._exercises for label in each]
        groups = list(pages.values()) if pages else self._exercises
        balances = [_balance(list(fits.values()), group) for group in groups]
        if min(balances) >= 0:
            return ()
        part = {e for group, n in zip(groups, balances, strict=True) if n > 0 for e in group}
        if not part and not pages:  # a leaf may end in the middle of an exercise
            places = [labels.index(label) for fit in fits.values() for label in fit.gained]
            part = set(labels[min(places) : max(places) + 1])
        return tuple(label for label in labels if label in part)

    def _ask_of_circle(self, circle: Mapping[int, Fit]) -> Iterator[Matter]:
        codes = [self._seats[at].code for at in circle]
        writers = dict(zip(codes, [*codes[1:], codes[0]], strict=True))
        used = {
            at: fit for at, fit in circle.items() if self._marked.students[at].status != "absent"
        }
        titles = [self._seats[at].title for at in circle]
        if len(used) == 1:
            text = say("fits_absent", student=titles[0], other=titles[1])
            handed = say("way_written_by", student=titles[1])
            owner = self._owner(next(iter(used.values())))
            remarked = say("way_values_of", student=titles[0], other=owner)
        else:
            key = "fits_pair" if len(codes) == 2 else "fits_circle"
            text = say(key, student=titles[0], other=titles[1], students=listing(titles))
            handed, remarked = say("way_sheets"), say("way_statements")
        blank, ways = Mixup(codes=tuple(sorted(codes)), swapped="nothing"), []
        if writes := self._handing_back(blank, writers, used):
            ways.append(Way("sheets", handed, writes))
        statements = {code: writers[code] for code in codes if self._positions[code] in used}
        ways += self._remarking(blank, statements, used, remarked)
        yield from self._ask(blank, text, ways, used, codes)

    def _ask_of_one(self, at: int, fit: Fit) -> Iterator[Matter]:
        seat, owner = self._seats[at], self._owner(fit)
        blank, fits = Mixup(codes=(seat.code,), swapped="nothing"), {at: fit}
        text = say("way_values_of", student=seat.title, other=owner)
        ways = self._remarking(blank, {seat.code: self._dealt(fit)[0].code}, fits, text)

        def swapping(code: str) -> list[Write | None]:
            if self._positions.get(code) not in self._holders(at, fit):
                raise refusals.error("other_values", code=code)
            pair = replace(blank, codes=tuple(sorted((seat.code, code))))
            return self._handing_back(pair, {seat.code: code, code: seat.code}, fits)

        is_swappable = self._is_named(at) and (self._part(fits) or _balance([fit], None) > 0)
        if len(self._dealt(fit)) > 1 and is_swappable:
            ways.append(Way("sheets", say("way_swapped_with"), [], for_student=swapping))
        if ways:  # or else its own values suit it better, and the report's note is enough
            text = say("fits_one", student=seat.title, other=owner)
            yield from self._ask(blank, text, ways, fits, [seat.code])

    def _handing_back(
        self, blank: Mixup, writers: dict[str, str], fits: Mapping[int, Fit]
    ) -> list[Write | None]:
        """Return the writes that give answers to their writers; none if no swap explains them."""
        journal, labels = self._journal, self._part(fits)
        if _balance(list(fits.values()), labels or None) <= 0:
            return []
        # They were made on what another student wrote, and a drawing's stamp would not show it.
        decided = [e for e in journal.facts(Decision) if e.code in writers and e.label in labels]
        mixup = replace(blank, swapped="sheets", fits=writers, labels=labels)
        return [journal.stating(mixup), *map(journal.removing, decided)]

    def _remarking(
        self, blank: Mixup, statements: dict[str, str], fits: Mapping[int, Fit], text: Message
    ) -> list[Way]:
        """Return the way that takes the other values, in the exercises that they suit, if any."""
        balances = [_balance(list(fits.values()), labels) for labels in self._exercises]
        suited = tuple(at for at, balance in enumerate(balances) if balance > 0)
        part = suited if min(balances) < 0 else ()
        mixup = replace(blank, swapped="statements", fits=statements, exercises=part)
        return [Way("statements", text, [self._journal.stating(mixup)])] if suited else []

    def _ask(
        self,
        blank: Mixup,
        text: Message,
        ways: list[Way],
        fits: Mapping[int, Fit],
        codes: list[str],
    ) -> Iterator[Matter]:
        kept = replace(blank, evidence=self._evidence(fits))
        if kept not in self._journal.facts(Mixup):
            ways = [*ways, Way("keep", say("way_unchanged"), [self._journal.stating(kept)])]
            matter = matter_id(kept.evidence)
            yield Matter(matter, "fits-another-copy", codes, text, ways, *self._shown(fits))

    def _doubt(self, mixup: Mixup, fits: Mapping[int, Fit]) -> Iterator[Matter]:
        """Ask again where the answers no longer bear out the teacher's word."""
        astray = {}
        for at in (self._positions[code] for code in mixup.fits if code in self._positions):
            copy = self._seats[at].copy
            if at in fits:
                astray[at] = fits[at]
            elif copy and self._seats[at].other_values and self._finder.is_one_sheet(at):
                printed = self._finder.fit(at, tuple(copy.variants))
                if _balance([printed], None) >= _LEAST_SIGNS:
                    astray[at] = printed
        if astray:
            pages, facts = self._shown(astray)
            titles = listing([seat.title for seat in self._seats if seat.code in mixup.codes])
            yield from self._marked.asking(
                "fits-another-copy",
                (mixup.gist, self._evidence(astray)),
                list(mixup.codes),
                say("fits_again", students=titles),
                [Way("undo", say("way_undo_swap"), [self._journal.removing(mixup)])],
                keep=say("way_unchanged"),
                pages=pages,
                facts=facts,
            )

    def _evidence(self, fits: Mapping[int, Fit]) -> str:
        students = self._marked.students
        signs = [
            (students[at].code, fit.values, label, comparable(students[at].answers[label].typed))
            for at, fit in fits.items()
            for label in fit.gained
        ]
        return digest_of(encoded(sorted(signs)))

    def _owner(self, fit: Fit) -> Message:
        """Return the words for the statement that has these values."""
        copies = self._dealt(fit)
        if len(copies) > 1 and copies[0].version:
            return say("version", version=copies[0].version)
        held = [self._positions[copy.code] for copy in copies if copy.code in self._positions]
        names = [
            describe(self._seats[at].student) for at in held if not self._seats[at].other_values
        ]
        if names := list(filter(None, names)):
            return say("statement_of", student=listing(names))
        return say("statement", code=listing([copy.code for copy in copies]))

    def _shown(self, fits: Mapping[int, Fit]) -> tuple[list[ShownPage], list[Message]]:
        pages, facts = list[ShownPage](), list[Message]()
        for at, fit in list(fits.items())[:_MOST_SHOWN]:
            seat = self._seats[at]
            sheet = say("sheet_of", student=seat.title)
            scanned = self._marked.scans.in_use.get(seat.code, {})
            if label := next((each for each in (*fit.gained, *scanned) if each in scanned), None):
                pages.append(ShownPage(scanned[label].id, sheet))
            counts = {"count": len(fit.gained), "own": len(fit.lost), "other": self._owner(fit)}
            fact = say("right_for", sheet=sheet, **counts)
            facts.append(joined((fact, self._example(at, fit))) if fit.gained else fact)
        return pages, facts

    def _example(self, at: int, fit: Fit) -> Message:
        record, student, label = self._marked.record, self._marked.students[at], fit.gained[0]
        position = next(n for n, labels in enumerate(self._exercises) if label in labels)
        exercise = record.exercises[position]
        kind = kind_of(exercise.questions[self._exercises[position].index(label)])
        own, other = (
            kind.short_key(exercise, exercise.variants[values[position] or 0], record.lang)
            for values in (self._values(at), fit.values)
        )
        typed = quoted(student.answers[label].typed)
        return say("for_instance", label=label, answer=typed, own=own, other=other)


def _balance(fits: Sequence[Fit], labels: Sequence[str] | None) -> int:
    """Return how many more numbers are right under the other values: among `labels`, or in all."""
    return sum(
        sign
        for fit in fits
        for sign, found in ((1, fit.gained), (-1, fit.lost))
        for label in found
        if labels is None or label in labels
    )
