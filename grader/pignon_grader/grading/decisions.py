"""Applies the teacher's decisions, each to the very answer that it was made for."""

from collections.abc import Collection, Iterator
from functools import cached_property

from msgspec import UNSET
from msgspec.structs import replace

from pignon_grader.grading.following import Follower
from pignon_grader.grading.methods import credit
from pignon_grader.grading.review_file import ReviewRow, owner_stamp, stamp_of
from pignon_grader.identity.directory import Directory, Likeness, name_key, names_agree
from pignon_grader.journal.entries import Journal, Write
from pignon_grader.journal.facts import Decision, Key
from pignon_grader.marking.results import AnswerResult, StudentResult
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.record import Record, Student
from pignon_grader.record.kinds import kind_of
from pignon_grader.storage.cleaning import fold
from pignon_grader.submissions.submission import comparable
from pignon_grader.wording.messages import Message, Topic
from pignon_grader.wording.problems import Problems, phrase, quoted

SHOWN_LENGTH = 300  # of an answer, in its row
MAX_WAITING_ROWS = 100_000  # so that the review file stays within the limits of the reader

Place = tuple[int, str]  # a student's position in the class, and a label

words = Topic("tables")


class Roll:
    """A marked class, as decisions name its students and its answers."""

    def __init__(
        self, students: list[StudentResult], record: Record, printed: Record, follower: Follower
    ) -> None:
        self.students, self.record, self._follower = students, record, follower
        self.questions = {
            question.label: (position, question)
            for position, exercise in enumerate(record.exercises)
            for question in exercise.questions
        }
        self.printed_worths = {q.label: q.points for e in printed.exercises for q in e.questions}
        self._by_code: dict[str, list[int]] = {}
        for position, student in enumerate(students):
            self._by_code.setdefault(student.code, []).append(position)

    def find(self, code: str, name: str) -> int | None:
        """Return a student's position, by their code, or else by their address, id or name."""
        known = code if code in self._by_code else fold(code).replace(" ", "").upper()
        if not known or known not in self._by_code:
            return self._directory.find(Student(name=code or name, email=code, id=code))
        found = self._by_code[known]
        if len(found) > 1:
            found = [at for at in found if self.bears(at, name)]
        return found[0] if len(found) == 1 else None

    def is_shared(self, code: str) -> bool:
        """Tell whether two students sat this copy, which was photocopied."""
        return bool(code) and len(self._by_code.get(code, ())) > 1

    def bears(self, position: int, name: str) -> bool:
        own = self.students[position].name
        return any(names_agree(name, each) for each in (own, *self._former_names.get(own, ())))

    def is_listed(self, name: str) -> bool:
        return bool(self._directory.alike(name, Likeness.PART))

    def stamp(self, student: StudentResult, label: str, typed: str) -> str:
        variant = student.variants[self.questions[label][0]]
        return stamp_of(self.record.id, variant, comparable(typed))

    def worth(self, label: str) -> float:
        """Return what a decision is out of: for a void question, what the sheet says."""
        return self.questions[label][1].points or self.printed_worths[label]

    def undecided(self, position: int, label: str) -> Decision:
        """Return a decision on this student's answer as it now is, with no points or comment."""
        student = self.students[position]
        code, typed = student.code or student.email or student.id, student.answers[label].typed
        return Decision(
            code=code,
            sharer=name_key(student.name) if self.is_shared(code) or not code else "",
            name=student.name,
            label=label,
            stamp=self.stamp(student, label, typed),
            answer=typed[:SHOWN_LENGTH],
            out_of=self.worth(label),
        )

    def key(self, student: StudentResult, label: str) -> str:
        position, question = self.questions[label]
        exercise, drawn = self.record.exercises[position], student.variants[position]
        if drawn is None:
            return ""
        return kind_of(question).short_key(exercise, exercise.variants[drawn], self.record.lang)

    def expected(self, student: StudentResult, label: str) -> str:
        """Return the key, then what follows from the student's own earlier answers."""
        told = self.key(student, label), self._follower.told(student, label)
        return " — ".join(filter(None, told))

    @cached_property
    def _former_names(self) -> dict[str, list[str]]:
        return {copy.student.name: copy.former_names for copy in self.record.copies}

    @cached_property
    def _directory(self) -> Directory:
        return Directory(
            [Student(name=each.name, email=each.email, id=each.id) for each in self.students],
            [self._former_names.get(each.name, ()) for each in self.students],
        )


class Decisions:
    """The journal's decisions, placed in a class. Call `apply` for each question in turn."""

    def __init__(self, journal: Journal, roll: Roll, problems: Problems) -> None:
        self.journal, self._roll, self._problems = journal, roll, problems
        self._texts = words.patterns(roll.record.lang)
        self.applied: dict[Place, Decision] = {}  # with their points out of today's worth
        self.outdated: dict[Message, list[Decision]] = {}  # by the problem that tells of them
        # The answers that have a row in the review file: their worth, and whether they waited.
        self._listed: dict[Place, tuple[float, bool]] = {}
        self._placed: dict[Place, dict[str, tuple[Write, Decision]]] = {}  # then by stamp
        self._idle: list[tuple[Write, Decision]] = []  # for students who have no mark this time
        self._place()
        if moves := list(self._sharing()):
            self.journal = journal.after(moves)
            self._place()

    def _place(self) -> None:
        roll, self._placed, self._idle = self._roll, {}, []
        for write in self.journal.last_writes(Decision):
            decision = write.fact
            assert isinstance(decision, Decision)
            position = roll.find(decision.code, decision.name)
            if (
                position is None
                or decision.label not in roll.questions
                or roll.students[position].status != "graded"
                or (decision.sharer and not roll.bears(position, decision.name))
            ):
                self._idle.append((write, decision))
            else:
                by_stamp = self._placed.setdefault((position, decision.label), {})
                by_stamp[decision.stamp] = write, decision

    def _sharing(self) -> Iterator[Write | None]:
        """Give each decision that was made before its copy was shared to one of its students."""
        for (position, _), by_stamp in self._placed.items():
            student = self._roll.students[position]
            for write, decision in by_stamp.values():
                if not (write.is_gone or decision.sharer) and self._roll.is_shared(decision.code):
                    self._problems.add_at(decision.label, "shared_decision", student=student.title)
                    yield self.journal.removing(decision)
                    yield self.journal.stating(replace(decision, sharer=name_key(student.name)))

    def has_method(self, place: Place) -> bool:
        """Tell whether the teacher has judged the working of this answer, as it now reads."""
        earlier = (
            self._standing(place, self._roll.undecided(*place)) if place in self._placed else None
        )
        return earlier is not None and earlier.method is not None

    def is_credited(self, place: Place) -> bool:
        """Tell whether the teacher has given this answer, or its working, some points."""
        if place not in self._placed:
            return False
        decision = self._standing(place, self._roll.undecided(*place))
        return bool(decision and (decision.points or decision.method))

    def _standing(self, place: Place, on: Decision) -> Decision | None:
        write, decision = self._placed.get(place, {}).get(on.stamp, (None, None))
        return decision if write and not write.is_gone else None

    def apply(self, label: str, unworked: Collection[Place] = ()) -> None:
        for position, student in enumerate(self._roll.students):
            answer, place = student.answers[label], (position, label)
            is_waiting = answer.verdict == "review"
            if place in self._placed:
                self._listed[place] = answer.max_points, is_waiting
                self._settle(place, student, answer, is_bare=place in unworked)
            elif is_waiting and len(self._listed) < MAX_WAITING_ROWS:
                self._listed[place] = answer.max_points, True
            elif is_waiting:
                self._problems.add("review_full", count=MAX_WAITING_ROWS)

    def _settle(
        self, place: Place, student: StudentResult, answer: AnswerResult, *, is_bare: bool
    ) -> None:
        by_stamp, label = self._placed[place], place[1]
        stamp = self._roll.stamp(student, label, answer.typed)
        standing = {
            key: decision for key, (write, decision) in by_stamp.items() if not write.is_gone
        }
        if stamp not in standing:
            if standing:
                who = student.name or student.code
                fields = {"answer": quoted(answer.typed), "student": who, "label": label}
                shown = answer.typed[:SHOWN_LENGTH]
                is_same = all(each.answer == shown for each in standing.values())
                key = "decided_on_other_values" if is_same else "outdated_decision"
                self._problems.add(key, **fields)
                self.outdated.setdefault(phrase(key, **fields), []).extend(standing.values())
            return
        decision = self.applied[place] = _out_of(standing[stamp], answer.max_points)
        if not answer.max_points:
            return
        if decision.method is not None:
            credit(answer, decision.method, self._roll.record, is_bare=is_bare)
        if decision.points is not None and (
            answer.verdict == "review" or decision.points != without_noise(answer.points)
        ):
            answer.points, answer.method_points = min(decision.points, answer.max_points), UNSET
            answer.verdict = "correct" if answer.points == answer.max_points else "wrong"
            answer.mistake, answer.feedback = None, self._texts["decided"]
        answer.feedback = decision.comment or answer.feedback

    def deciding(self, place: Place, points: float | None, comment: str) -> Write | None:
        """Return the write that decides on this answer, or with neither undoes. A method stays."""
        decision = self._as_filed(place, self._roll.undecided(*place))
        earlier = self._standing(place, decision)
        method = earlier.method if earlier else None
        return self._stating(replace(decision, points=points, comment=comment, method=method))

    def judging(
        self, place: Place, text: str, method: float | None, comment: str
    ) -> list[Write | None]:
        """Return the writes that give a method to this answer, once it is read as `text`."""
        before = self._as_filed(place, self._roll.undecided(*place))
        stamp = self._roll.stamp(self._roll.students[place[0]], place[1], text)
        after = replace(before, stamp=stamp, answer=text[:SHOWN_LENGTH])
        misread = [self.journal.removing(before)] if stamp != before.stamp else []
        return [*misread, self._stating(replace(after, method=method, comment=comment))]

    def _as_filed(self, place: Place, decision: Decision) -> Decision:
        """Return it under the code and the sharer that an earlier one on this answer has."""
        if earlier := self._placed.get(place, {}).get(decision.stamp):
            return replace(decision, code=earlier[1].code, sharer=earlier[1].sharer)
        return decision

    def _stating(self, decision: Decision) -> Write | None:
        if decision.gives_points or decision.comment:
            return self.journal.stating(decision)
        return self.journal.removing(decision)

    def rows(self) -> Iterator[tuple[Key, ReviewRow]]:
        """Yield the rows of the review file. An undone decision keeps one, to show that it is."""
        for place, (worth, has_waited) in self._listed.items():
            student, blank = self._roll.students[place[0]], self._roll.undecided(*place)
            others = dict(self._placed.get(place, {}))
            write, decision = others.pop(blank.stamp, (None, blank))
            shown = self.applied.get(place) or replace(blank, out_of=worth)
            state = "review" if has_waited else "marked"
            row = self._row(blank, shown, write, "decided" if shown.gives_points else state)
            row.expected = self._roll.expected(student, blank.label)
            yield decision.key, row
            for write, decision in others.values():
                if not write.is_gone:
                    old = replace(blank, stamp=decision.stamp, answer=decision.answer)
                    yield decision.key, self._row(old, decision, write, "outdated")
        for write, decision in self._idle:
            if not write.is_gone:
                yield decision.key, self._row(decision, decision, write, "idle")

    def _row(self, of: Decision, shown: Decision, write: Write | None, state: str) -> ReviewRow:
        stamp = f"{owner_stamp(of.code, of.name, of.label)}-{of.stamp}"
        return ReviewRow(
            code=of.code,
            name=of.name,
            label=of.label,
            answer=of.answer,
            points=shown.points,
            out_of=shown.out_of,
            method=shown.method,
            comment=shown.comment,
            state=self._texts[f"state_{state}"],
            stamp=f"{stamp}-k{write.id}" if write else stamp,
        )


def _out_of(decision: Decision, worth: float) -> Decision:
    """Return the decision with the same share of another worth. It waits while that is nothing."""
    if not worth or worth == decision.out_of:
        return decision
    if decision.points is None:
        return replace(decision, out_of=worth)
    points = without_noise(decision.points / (decision.out_of or worth) * worth)
    return replace(decision, points=points, out_of=worth)
