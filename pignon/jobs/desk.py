"""What a teacher does to one exam, an act at a time: type, drop files, decide, change, take back.

Each act is in the journal when its method returns. The reports are left to `grade_exam`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from threading import RLock
from typing import get_args

from msgspec.structs import replace

from pignon.jobs import PathLike, check_choice, texts_of
from pignon.jobs.folder import ExamFolder
from pignon_grader.grading.acts import History
from pignon_grader.grading.changes import asked_changes, changing
from pignon_grader.grading.kept_tables import GivenTable
from pignon_grader.grading.lost_marks import lost_marks, marks_in
from pignon_grader.grading.marking import Marking, Sources
from pignon_grader.grading.paper_marking import PaperMarker
from pignon_grader.journal.entries import Journal, Write, storable
from pignon_grader.journal.facts import Attempt, AttemptRule, Typed
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Record
from pignon_grader.record.exemptions import labels_in
from pignon_grader.storage.cleaning import clean
from pignon_grader.storage.locks import locked
from pignon_grader.storage.replaced import Replaced
from pignon_grader.wording.messages import InputError, Message, Topic, joined
from pignon_grader.wording.problems import Problems, phrase, quoted

MAX_TEXT_LENGTH = 2000  # of an answer or a comment
_MOST_OPEN = 64
_PROBLEMS_IN_A_REFUSAL = 2

say = Topic("errors/grading")


def open_desk(folder: PathLike) -> "Desk":
    """Return this process's desk for the folder, which remembers its last marking."""
    return _desk(Path(folder).resolve())


class Desk:
    """Safe between threads and processes. `who` is one of `marking().keys`.

    The methods that can take a mark away return messages that say who lost one.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._files = ExamFolder(folder)
        self._turn = RLock()
        self._last: tuple[Sources, Marking] | None = None
        self._marker: PaperMarker | None = None

    @property
    def printed(self) -> Record:
        with self._turn:
            return self._files.printed

    def is_printed(self) -> bool:
        with self._turn:
            return self._files.is_printed()

    def marking(self) -> Marking:
        """Return the marks as the folder now stands. It writes nothing."""
        with self._turn:
            sources = self._files.read()
            if not self._last or self._last[0] != sources or self._last[1].lacks_a_table:
                self._last = sources, self._files.mark(sources, self._marker_for)
            return self._last[1]

    def _marker_for(self, record: Record) -> PaperMarker:
        if not self._marker:
            self._marker = PaperMarker(record, remembers=True)
        elif self._marker.record != record:
            self._marker = self._marker.changed_to(record)
        return self._marker

    @contextmanager
    def acting(self) -> Iterator[Marking]:
        """Hold the folder, and give its marking, on which to base a `write`."""
        with locked(self.folder), self._turn:
            yield self.marking()

    def write(self, before: Marking, writes: Iterable[Write | None]) -> list[Message]:
        """Store one act, inside `acting`."""
        return self._save(before, before.journal.after(writes))

    def _save(self, before: Marking, journal: Journal) -> list[Message]:
        self._files.save(journal)
        after = self.marking()
        # The act is stored: a file that cannot follow it now will at the next one.
        with suppress(InputError):
            self._files.save(after.journal)
            self._files.write_files(after, Replaced(), Problems())
        lost = lost_marks(marks_in(before.students), after.students)
        return [phrase("lost_marks", students=lost)] if lost else []

    def type_answers(self, who: str, answers: Mapping[str, str]) -> StudentResult:
        texts = {self._label(label): checked_text(text) for label, text in answers.items()}
        with self.acting() as marking:
            journal, absence = marking.journal, marking.absence(who)
            writes = [typing_in(marking, who, label, text) for label, text in texts.items()]
            if any(texts.values()) and journal.gist(absence.key):
                writes.append(journal.removing(absence))
            self.write(marking, writes)
            return self.marking().student(who)

    def set_absent(self, who: str, absent: bool) -> StudentResult:
        """Note an absence. False takes one back, or else says that the copy was sat."""
        with self.acting() as marking:
            journal, absence = marking.journal, marking.absence(who)
            if not absent and journal.gist(absence.key):
                self.write(marking, [journal.removing(absence)])
            else:
                self.write(marking, [journal.stating(replace(absence, is_absent=absent))])
            return self.marking().student(who)

    def _label(self, label: str) -> str:
        labels = [q.label for exercise in self.printed.exercises for q in exercise.questions]
        if label not in labels:
            raise say.error("no_label", label=quoted(label), last=len(labels))
        return label

    def decide(
        self,
        who: str,
        label: str,
        points: float | None,
        comment: str = "",
        seen: str | None = None,
    ) -> StudentResult:
        """Give points or a comment; neither undoes. `seen` is the answer that was on the page."""
        label, comment = self._label(label), checked_text(comment)
        with self.acting() as marking:
            student, journal = marking.student(who), marking.journal
            typed = student.answers[label].typed
            if seen is not None and clean(seen) != clean(typed):
                raise say.error("answer_changed", answer=quoted(typed))
            writes = [marking.deciding(who, label, points, comment)]
            if student.is_excluded:
                raise say.error("is_excluded", student=student.name or student.code)
            if student.status == "absent":
                seat, absence = marking.seats[marking.position(who)], marking.absence(who)
                if points is None or seat.has_answers() or journal.gist(absence.key) is not None:
                    raise say.error("is_absent", student=student.name or student.code)
                writes.append(journal.stating(replace(absence, is_absent=False)))  # it was sat
            self.write(marking, writes)
            return self.marking().student(who)

    def adjust(
        self,
        who: str,
        *,
        exempt: str | Iterable[str] | None = None,
        bonus: float | None = None,
        comment: str | None = None,
        status: str | None = None,
    ) -> StudentResult:
        """Set the teacher's last word on a student. What is None stays as it is.

        `exempt` is all their exemptions. No label, a bonus of 0, "" and "graded" take one back.
        """
        labels = None if exempt is None else labels_in(self.printed, exempt)
        comment = comment and checked_text(comment)
        with self.acting() as marking:
            writes = marking.last_words.writing(
                marking.position(who), exempt=labels, bonus=bonus, comment=comment, status=status
            )
            self.write(marking, writes)
            return self.marking().student(who)

    def add_file(self, path: Path) -> list[Message]:
        """Take a table of answers, if it answers for somebody; or a review file's decisions."""
        with self.acting() as before:
            tables = self._files.tables
            given = tables.read_file(path, self.folder, is_upload=True)
            if not isinstance(given, GivenTable):
                decided = self._files.mark(self._files.read([given]), self._marker_for)
                return self._save(before, decided.journal)
            journal = tables.adding(before.journal, [given], before.changes.gifts)
            after = self._files.mark(self._files.read(), self._marker_for, lambda _: journal)
            if not after.answers_for_somebody(given.fact):
                problems = [text for text in after.problems if text not in before.problems]
                mend = joined(problems[:_PROBLEMS_IN_A_REFUSAL])
                raise say.error("marks_nobody", mend=mend, file=path.name)
            return self._save(before, journal)

    def remove_file(self, name: str) -> list[Message]:
        with self.acting() as marking:
            if name not in marking.tables:
                raise say.error("no_kept_file", name=quoted(name))
            return self.write(marking, [marking.journal.removing(marking.tables[name])])

    def set_attempt(self, attempt: Attempt | None) -> list[Message]:
        with self.acting() as marking:
            return self.write(marking, [choosing_attempt(marking.journal, attempt)])

    def change(
        self,
        void: str | Iterable[str] = (),
        points: Mapping[str, float] | None = None,
        tolerance: Mapping[str, str | float] | None = None,
        rules: Mapping[str, object] | None = None,
        give: Mapping[str, str | Sequence[str]] | None = None,
        undo: str | Iterable[str] = (),
    ) -> list[Message]:
        with self.acting() as marking:
            printed = marking.printed
            asked = asked_changes(printed, texts_of(void), points, tolerance, give, rules)
            return self.write(marking, changing(marking.journal, printed, asked, texts_of(undo)))

    def settle(self, matter: str, way: str) -> list[Message]:
        with self.acting() as marking:
            self._files.settle(marking.journal, marking.way(matter, way))
            return self._save(marking, self._files.journal())

    def drop_outdated_decisions(self) -> None:
        """Take back those made on answers that have changed since. No mark moves."""
        with self.acting() as marking:
            outdated = (each for found in marking.decisions.outdated.values() for each in found)
            self.write(marking, map(marking.journal.removing, outdated))

    def take_back(self, act: str) -> list[Message]:
        """Undo an act of the history, by its id. That is one more act, which can be taken back."""
        with self.acting() as marking:
            writes = History(marking.journal, marking.printed).taking_back(act)
            return self._save(marking, marking.journal.after(writes, is_undoing=True))


_desk = lru_cache(maxsize=_MOST_OPEN)(Desk)


def check_attempt(attempt: Attempt | None) -> None:
    check_choice("attempt", attempt, (None, *get_args(Attempt)))


def choosing_attempt(journal: Journal, attempt: Attempt | None) -> Write | None:
    check_attempt(attempt)
    rule = AttemptRule(attempt=attempt or "best")
    return journal.stating(rule) if attempt else journal.removing(rule)


def typing_in(marking: Marking, who: str, label: str, text: str) -> Write | None:
    owner = marking.absence(who)
    code = marking.mixups.sheet_of(owner.code, label)
    typed = Typed(code=code, sharer=owner.sharer, name=owner.name, label=label, text=text)
    return marking.journal.stating(typed)


def checked_text(text: str) -> str:
    if len(text) > MAX_TEXT_LENGTH:
        raise say.error("long_text", most=MAX_TEXT_LENGTH)
    return clean(storable(text))
