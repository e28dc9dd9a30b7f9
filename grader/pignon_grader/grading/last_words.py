"""The teacher's last word on a student: exemptions, a bonus, a comment, or no mark at all.

Unlike a decision, which stays with its sheet, these follow the student whichever copy they sat.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Any, get_args

from pignon_grader.grading.seating import Seat
from pignon_grader.identity.directory import name_key
from pignon_grader.journal.entries import Journal, Write
from pignon_grader.journal.facts import Bonus, Comment, Exemption, Unmarked
from pignon_grader.marking.results import Standing, StudentResult
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.record import Record
from pignon_grader.wording.messages import Message, Topic
from pignon_grader.wording.problems import Problems, quoted

Word = Exemption | Bonus | Comment | Unmarked

say = Topic("last_words")


class LastWords:
    """Those of the journal, placed in a class. It gives each seat its exemptions and standing."""

    def __init__(self, journal: Journal, seats: Sequence[Seat], record: Record) -> None:
        self._journal, self._seats, self._record = journal, seats, record
        filed: dict[tuple[str, str], list[Word]] = {}
        words: list[Word] = [*journal.facts(Exemption), *journal.facts(Bonus)]
        for word in (*words, *journal.facts(Comment), *journal.facts(Unmarked)):
            filed.setdefault((word.code, word.sharer), []).append(word)
        self._of: dict[int, list[Word]] = {}
        for position, seat in enumerate(seats if filed else ()):
            own = [word for name in reversed(self._names(seat)) for word in filed.get(name, ())]
            self._of[position] = own
            seat.exempt = frozenset(word.label for word in own if isinstance(word, Exemption))
            for word in own:
                if isinstance(word, Unmarked):
                    seat.standing = word.standing

    @cached_property
    def _sitters(self) -> Counter[str]:
        return Counter(seat.code for seat in self._seats)

    def _names(self, seat: Seat) -> list[tuple[str, str]]:
        """Return the codes and sharers under which a student's facts are filed, the usual first."""
        student, copy = seat.student, seat.copy
        if not (copy or seat.own):
            return [(student.email or student.id or student.name, "")]
        is_spare = bool(copy and not copy.student.name and self._sitters[seat.code] == 1)
        if seat.own:  # a spare copy may have been given a word before it was known to be theirs
            return [(seat.own.code, ""), *([(seat.code, "")] if is_spare else [])]
        return [(seat.code, "" if is_spare else name_key(student.name) or "?")]

    def apply(self, students: Sequence[StudentResult], problems: Problems) -> None:
        """Add the comments and the bonuses, once the marks are otherwise final."""
        total = self._record.rules.total
        for position, words in self._of.items():
            student = students[position]
            for word in words:
                if isinstance(word, Comment):
                    student.comment = word.text
                elif isinstance(word, Bonus):
                    student.bonus = round(word.points / word.out_of * total, 4)
            if student.bonus and student.mark is not None:
                student.mark = without_noise(min(max(student.mark + student.bonus, 0.0), total))
            elif student.bonus:
                problems.notes.add("idle_bonus", student=student.title)

    def writing(
        self,
        position: int,
        *,
        exempt: Collection[str] | None = None,
        bonus: float | None = None,
        comment: str | None = None,
        status: str | None = None,
    ) -> list[Write | None]:
        """Return the writes that set these for one student. What is None stays as it is."""
        seat, total = self._seats[position], self._record.rules.total
        code, sharer = self._names(seat)[0]
        who: dict[str, Any] = {"code": code, "sharer": sharer, "name": seat.student.name}
        wanted: dict[type[Word], list[Word]] = {}
        if exempt is not None:
            self._check_some_remain(seat, exempt)
            labels = (label for label in exempt if label not in seat.exempt_at_making)
            wanted[Exemption] = [Exemption(label=label, **who) for label in labels]
        if bonus is not None:
            if not -total <= bonus <= total:
                raise say.error("bad_bonus", bonus=float(bonus), total=total)
            wanted[Bonus] = [Bonus(points=float(bonus), out_of=total, **who)] if bonus else []
        if comment is not None:
            wanted[Comment] = [Comment(text=comment, **who)] if comment else []
        if status is not None:
            standings = [each for each in get_args(Standing) if each == status]
            if not standings and status != "graded":
                raise say.error("bad_status", status=quoted(status))
            wanted[Unmarked] = [Unmarked(standing=each, **who) for each in standings]
        return list(self._replacing(self._of.get(position, []), wanted))

    def _check_some_remain(self, seat: Seat, exempt: Collection[str]) -> None:
        off = {*exempt, *seat.exempt_at_making}
        questions = (question for each in self._record.exercises for question in each.questions)
        if exempt and not any(each.points for each in questions if each.label not in off):
            raise say.error("nothing_left", student=seat.title)

    def _replacing(
        self, earlier: list[Word], wanted: dict[type[Word], list[Word]]
    ) -> Iterator[Write | None]:
        new = {word.key: word for words in wanted.values() for word in words}
        for word in earlier:
            if type(word) in wanted and word.key not in new:
                yield self._journal.removing(word)
        yield from map(self._journal.stating, new.values())


def describe_word(word: Word) -> Message:
    student = word.name or word.code
    match word:
        case Exemption():
            return say("exempt", student=student, label=word.label)
        case Bonus():
            key = "bonus" if word.points > 0 else "penalty"
            return say(key, student=student, points=abs(word.points), total=word.out_of)
        case Comment():
            return say("comment", student=student, text=quoted(word.text))
        case Unmarked():
            return say(word.standing, student=student)
