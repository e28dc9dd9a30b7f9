"""Turns what `grade` is asked to say of some students into one act of the journal."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from pignon.jobs.desk import checked_text
from pignon_grader.grading.marking import Marking
from pignon_grader.grading.seating import seat_named
from pignon_grader.journal.entries import Write
from pignon_grader.record.exemptions import labels_in
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import quoted

_WITHDRAWN: dict[str, object] = {"exempt": set(), "bonus": 0.0, "comment": "", "status": "graded"}

say = Topic("last_words")


def is_about_a_student(undone: str) -> bool:
    """Tell an `--undo bonus:STUDENT` from one that takes back a change."""
    return ":" in undone and undone.partition(":")[0].strip() in _WITHDRAWN


class AskedWords(NamedTuple):
    """Each is by the student's name, address, id or code."""

    exempt: Mapping[str, str | Iterable[str]]
    bonus: Mapping[str, float]
    comment: Mapping[str, str]
    status: Mapping[str, str]
    undo: list[str]

    def writes(self, marking: Marking) -> list[Write | None]:
        """Return the writes that undo some, then add the others."""
        asked: dict[int, dict[str, Any]] = {}

        def of(student: str) -> tuple[set[str], dict[str, Any]]:
            """Return their exemptions so far, and what is asked for them."""
            position = seat_named(student, marking.seats)
            own = asked.setdefault(position, {})
            return set(own.get("exempt", marking.seats[position].exempt)), own

        for written in self.undo:
            kind, _, student = (part.strip() for part in written.partition(":"))
            student, _, labels = student.partition("=")
            exempt, own = of(student)
            undone = _undone(marking, seat_named(student, marking.seats), kind, labels, written)
            own[kind] = exempt - undone if kind == "exempt" else _WITHDRAWN[kind]
        for student, given in self.exempt.items():
            exempt, own = of(student)
            own["exempt"] = exempt.union(labels_in(marking.printed, given))
        for student, points in self.bonus.items():
            of(student)[1]["bonus"] = points
        for student, text in self.comment.items():
            of(student)[1]["comment"] = checked_text(text)
        for student, status in self.status.items():
            of(student)[1]["status"] = status
        words = marking.last_words
        return [write for at, own in asked.items() for write in words.writing(at, **own)]


def _undone(marking: Marking, position: int, kind: str, labels: str, written: str) -> set[str]:
    """Return the exemptions that it names, or refuse to undo what is not there."""
    seat, student = marking.seats[position], marking.students[position]
    named = set(labels_in(marking.printed, labels)) if labels else set(seat.exempt)
    if kind == "exempt" and (fixed := seat.exempt_at_making.intersection(named or student.exempt)):
        labels_in_order = [label for label in student.exempt if label in fixed]
        raise say.error("never_printed", labels=labels_in_order, student=seat.title)
    given = {"exempt": named & seat.exempt, "status": seat.standing}
    if not given.get(kind, getattr(student, kind)):
        raise say.error("nothing_to_undo", name=quoted(written))
    return named
