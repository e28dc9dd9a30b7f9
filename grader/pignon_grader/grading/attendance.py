"""Who was there: an untouched answer sheet, and an absence beside answers, are for the teacher."""

from collections.abc import Callable, Iterable, Iterator

from msgspec.structs import replace

from pignon_grader.grading.matters import MarkedClass, Matter, ShownPage, Way, matter_id
from pignon_grader.grading.seating import Seat, holds_answers
from pignon_grader.identity.directory import describe
from pignon_grader.journal.entries import FIRST_FORMAT, Journal, digest_of, encoded
from pignon_grader.journal.facts import Page, Presence
from pignon_grader.scans import Scans, fault_of
from pignon_grader.submissions.submission import Submission, comparable
from pignon_grader.wording.messages import Message, Topic, joined
from pignon_grader.wording.problems import listing, quoted

say = Topic("matters")


def empty_untouched(rows: Iterable[Submission], scans: Scans, journal: Journal) -> None:
    """Make the scanned row of an untouched sheet an empty one, which gives no mark.

    Earlier releases gave such a sheet 0. It keeps that mark until the teacher has chosen.
    """
    if not (untouched := [row for row in rows if _is_untouched(row, scans)]):
        return
    earlier = {
        write.fact.id
        for entry in journal.entries.values()
        if entry.format == FIRST_FORMAT
        for write in entry.writes
        if isinstance(write.fact, Page)
    }
    for row in untouched:
        if not any(page.id in earlier for page in scans.in_use[row.code].values()):
            row.state = "empty"


def overrule_absences(seats: Iterable[Seat], journal: Journal) -> None:
    """Leave out a file's ABS where the teacher has said that the answers beside it count."""
    counted = {each.code for each in journal.facts(Presence) if each.despite and not each.is_absent}
    for seat in seats if counted else ():
        if seat.code in counted and seat.has_answers():
            seat.rows = [row for row in seat.rows if row.state != "absent" or row.origin == "typed"]


def find_attendance(marked: MarkedClass, absence_at: Callable[[int], Presence]) -> Iterator[Matter]:
    """`absence_at` gives the fact that would say absent the student at a position."""
    scans, has_list = marked.scans, any(describe(copy.student) for copy in marked.record.copies)
    for position, seat in enumerate(marked.seats):
        absences = [row for row in seat.rows if row.state == "absent"]
        if seat.standing or not (seat.copy and (absences or seat.code in scans.in_use)):
            continue
        written = [row for row in seat.rows if _is_written(row, scans)]
        is_marked = marked.students[position].mark is not None
        if absences and written:
            yield from _answered(marked, seat, absence_at(position), absences, written, is_marked)
        elif not written and any(_is_untouched(row, scans) for row in seat.rows):
            is_spare = has_list and not describe(seat.student)
            if is_marked or not (absences or is_spare):
                yield from _untouched(marked, seat, absence_at(position), is_marked)


def _untouched(
    marked: MarkedClass, seat: Seat, absence: Presence, is_marked: bool
) -> Iterator[Matter]:
    journal = marked.journal
    if journal.gist(absence.key) is not None:
        return
    ways = [
        Way("absent", say("way_absent"), [journal.stating(absence)]),
        Way("blank", say("way_blank"), [journal.stating(replace(absence, is_absent=False))]),
    ]
    text = joined((say("untouched", student=seat.title), _meanwhile(is_marked)))
    matter, pages = matter_id(("untouched", absence.key)), _shown_sheet(marked.scans, seat.code)
    scanned = marked.scans.in_use.get(seat.code, {}).values()
    faults = {page.flaw: fault_of(page) for page in scanned if page.flaw}
    yield Matter(matter, "untouched-sheet", [seat.code], text, ways, pages, list(faults.values()))


def _answered(
    marked: MarkedClass,
    seat: Seat,
    absence: Presence,
    absences: list[Submission],
    written: list[Submission],
    is_marked: bool,
) -> Iterator[Matter]:
    journal, scans = marked.journal, marked.scans
    seen = replace(absence, despite=_digest(written, scans))
    said = next((each for each in journal.facts(Presence) if each.key == absence.key), None)
    if said and (said.despite == seen.despite if said.is_absent else is_marked):
        return
    ways = [
        Way("count", say("way_count"), [journal.stating(replace(seen, is_absent=False))]),
        Way("absent", say("way_still_absent"), [journal.stating(seen)]),
    ]
    text = joined((say("absent_answered", student=seat.title), _meanwhile(is_marked)))
    facts = [say("absence_from", place=row.place) for row in absences]
    facts += (_described(row) for row in written)
    pages = _shown_sheet(scans, seat.code) if any(row.origin == "scan" for row in written) else []
    matter = matter_id((absence.key, seen.despite))
    yield Matter(matter, "absent-yet-answered", [seat.code], text, ways, pages, facts)


def _shown_sheet(scans: Scans, code: str) -> list[ShownPage]:
    """Return the pages in use of a copy's answer sheet."""
    pages = {page.leaf: page for page in scans.in_use.get(code, {}).values()}
    return [
        ShownPage(page.id, say("scanned_page", file=page.file, page=page.page))
        for _, page in sorted(pages.items())
    ]


def _meanwhile(is_marked: bool) -> Message:
    return say("meanwhile_marked" if is_marked else "meanwhile_unmarked")


def _described(row: Submission) -> Message:
    answers = [joined((label, quoted(text))) for label, text in row.answers.items() if text]
    key = "answers_from" if answers else "ink_from"
    return say(key, place=row.place, answers=listing(answers))


def _has_ink(code: str, scans: Scans) -> bool:
    confirmed = scans.confirmed.get(code, {})
    readings = scans.readings[code].items()
    return any(confirmed.get(label, each.shows_ink) for label, each in readings)


def _is_untouched(row: Submission, scans: Scans) -> bool:
    """Tell whether it is a scan with no ink, and with no page missing that might have some."""
    is_whole = row.origin == "scan" and row.doubtful.issubset(row.answers)
    return is_whole and not _has_ink(row.code, scans)


def _is_written(row: Submission, scans: Scans) -> bool:
    if row.origin == "scan":
        return _has_ink(row.code, scans)
    return any(row.answers.values()) if row.origin == "typed" else holds_answers(row)


def _digest(written: list[Submission], scans: Scans) -> str:
    """Return a digest of the answers that neither their order nor their file's name changes."""
    answers = {
        (label, comparable(text)) for row in written for label, text in row.answers.items() if text
    }
    # A later sheet may be filed as a duplicate of the one that was seen, or only hold drawings.
    codes = {row.code for row in written if row.origin == "scan"}
    answers.update(
        (label, comparable(reading.text))
        for page in scans.pages
        if page.code in codes
        for label, reading in page.readings.items()
        if reading.shows_ink
    )
    return digest_of(encoded(sorted(answers)))
