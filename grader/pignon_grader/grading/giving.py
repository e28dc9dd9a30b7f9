"""Moves copies to those who really sat them, as the teacher said with `--give`.

Say that Hugo sat Léa's copy. He takes it, with its rows. If nothing was written on his own, Léa is
shown absent on that one. If something was, it is nobody's until its row or the teacher names its
writer. And if the rows of her copy bear both names, it was photocopied: each is marked on theirs.
"""

from collections.abc import Mapping, Sequence

from pignon_grader.grading.seats import Seat, holds_answers
from pignon_grader.identity.directory import Directory, describe, real_name
from pignon_grader.identity.names import name_key, names_agree
from pignon_grader.record import Copy, Record, Student
from pignon_grader.record.codes import is_well_formed, normalise_code
from pignon_grader.submissions.submission import Submission
from pignon_grader.wording.messages import Topic, suggestion
from pignon_grader.wording.problems import listing, quoted

say = Topic("errors/grading")


def directory_of(copies: Sequence[Copy]) -> Directory:
    return Directory([copy.student for copy in copies], [copy.former_names for copy in copies])


def checked_gifts(
    gifts: Mapping[str, Sequence[str]], record: Record, is_new: bool = True
) -> dict[str, list[str]]:
    """A listed student becomes the code of their own copy, which no correction of a name moves."""
    copies = {copy.code: copy for copy in record.copies}
    directory = directory_of(record.copies) if gifts else Directory([])
    checked: dict[str, list[str]] = {}
    for written, students in gifts.items():
        if (code := normalise_code(written)) not in copies:
            mend = suggestion(written, copies)
            raise say.error("give_no_copy", mend=mend, code=quoted(written))
        found = [_taker(each.strip(), copies[code], record, directory, is_new) for each in students]
        checked[code] = list(dict.fromkeys([*checked.get(code, ()), *found]))
    takers = [taker for students in checked.values() for taker in students]
    if twice := next((taker for taker in takers if takers.count(taker) > 1), None):
        name = describe(copies[twice].student) if twice in copies else twice
        raise say.error("give_twice", student=name)
    return checked


def _taker(written: str, given: Copy, record: Record, directory: Directory, is_new: bool) -> str:
    copies, code = record.copies, normalise_code(written)
    found = [at for at, copy in enumerate(copies) if copy.code == code and describe(copy.student)]
    for person in (Student(email=written), Student(name=written), Student(id=written)):
        found = found or directory.candidates(person)
    found = found or directory.bearers(written)
    if len(found) == 1:
        return copies[found[0]].code
    near = found or directory.alike(written)
    titles = listing([Seat(copies[at], copies[at].student).title for at in near])
    if found:
        raise say.error("give_ambiguous", student=quoted(written), students=titles)
    is_slip = near and is_new  # one that was stored may have met its like since
    if is_slip or describe(given.student) or is_well_formed(code) or not name_key(written):
        mend = say("give_near", students=titles) if near else ""
        raise say.error("give_unlisted", mend=mend, student=quoted(written))
    return written  # a spare copy may go to somebody who is not in the list


def hand_over(seats: list[Seat], gifts: Mapping[str, Sequence[str]]) -> list[Seat]:
    """`seats` are the record's copies. Gives back seats for those who now have none among them."""
    owners = {seat.code: seat for seat in seats}
    dealt = {seat: (seat.copy, seat.rows) for seat in seats}
    added: list[Seat] = []
    sat: dict[Seat, tuple[Copy | None, list[Submission]]] = {}
    for code, students in gifts.items():
        owner, (copy, rows) = owners[code], dealt[owners[code]]
        takers = [owners.get(student) or _newcomer(student, owner, added) for student in students]
        has_another = any(code in others for other, others in gifts.items() if other != code)
        for taker, own_rows in _shared_out(rows, takers, None if has_another else owner).items():
            sat[taker] = copy, own_rows
    displaced = [owners[code] for code in gifts if owners[code] not in sat]
    left = [dealt[seat] for seat in seats if seat in sat and seat.code not in gifts]
    unused = [copy for copy, rows in left if not any(map(holds_answers, rows))]
    for seat in displaced:
        seat.copy, seat.rows = unused.pop(0) if unused else None, []
    for seat, (copy, rows) in sat.items():
        seat.copy, seat.rows = copy, rows
    written_on = ((copy, list(filter(holds_answers, rows))) for copy, rows in left)
    return added + [Seat(copy, Student(), rows) for copy, rows in written_on if rows]


def _newcomer(name: str, spare: Seat, added: list[Seat]) -> Seat:
    if not describe(spare.student):
        spare.student = Student(name=name)
        return spare
    added.append(Seat(None, Student(name=name)))
    return added[-1]


def _shared_out(
    rows: list[Submission], takers: list[Seat], owner: Seat | None
) -> dict[Seat, list[Submission]]:
    """All the rows go to a single taker, whatever name they bear, unless they bear two."""
    people = takers if owner is None or owner in takers else [*takers, owner]
    named = [(row, _writer(row, people)) for row in rows]
    # What was typed in the app bears the name that the copy then had, which proves nothing.
    writers = {w for row, w in named if w and holds_answers(row) and row.origin != "typed"}
    if len(takers) == 1 and len(writers) < 2:
        # The owner's row may well say ABS.
        own = [row for row, writer in named if holds_answers(row) or writer is takers[0]]
        return {takers[0]: own}
    shares: dict[Seat, list[Submission]] = {s: [] for s in people if s in takers or s in writers}
    usual = owner if owner and owner in shares else takers[0]
    for row, writer in named:
        if writer in shares or holds_answers(row):
            shares[writer if writer and writer in shares else usual].append(row)
    return shares


def _writer(row: Submission, people: list[Seat]) -> Seat | None:
    found = Directory([seat.student for seat in people]).candidates(row.student)
    if not found and (name := real_name(row.student)):
        found = [at for at, seat in enumerate(people) if names_agree(name, seat.student.name)]
    return people[found[0]] if len(found) == 1 else None
