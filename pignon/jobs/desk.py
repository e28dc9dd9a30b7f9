"""What a teacher does to one exam, an entry at a time: type, drop files, decide, change.

Each entry is saved at once, in the files that `grade_exam` reads; the reports are left to it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from threading import RLock

from msgspec.structs import replace

from pignon.jobs.arguments import PathLike, check_choice, paths_of
from pignon.jobs.changing import changed
from pignon.jobs.marking import Marking, MarkingCache
from pignon_grader.analysis.class_statistics import QuestionStatistics
from pignon_grader.grading import run
from pignon_grader.grading.changes import Changes, apply_changes
from pignon_grader.grading.changes_writing import save_changes
from pignon_grader.grading.lost_marks import lost_marks, marks_in
from pignon_grader.keeping.answer_files import AnswerFiles, Attempt
from pignon_grader.keeping.history import History
from pignon_grader.keeping.typed_answers import Presence, TypedSheet
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Record
from pignon_grader.storage.cleaning import clean
from pignon_grader.storage.locks import locked
from pignon_grader.wording.messages import Message, Topic
from pignon_grader.wording.problems import Problems, phrase, quoted

say = Topic("errors/grading")

MAX_TEXT_LENGTH = 2000  # of an answer or a comment
_MOST_OPEN = 64


def open_desk(folder: PathLike) -> "Desk":
    return _desk(Path(folder).resolve())


class Desk:
    """Safe between threads and processes. `who` is one of `marking().keys`.

    The methods that can take a mark away return messages that say who lost one.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._cache = MarkingCache(folder)
        self._turn = RLock()

    @property
    def printed(self) -> Record:
        with self._turn:
            return self._cache.printed()

    @property
    def record(self) -> Record:
        """With the changes applied."""
        with self._turn:
            return self._cache.marker().record

    @property
    def changes(self) -> Changes:
        with self._turn:
            return self._cache.changes()

    @property
    def attempt(self) -> Attempt | None:
        with self._turn:
            return self._cache.files().attempt

    def files(self) -> list[str]:
        with self._turn:
            return [file.name for file in self._cache.files().files]

    def marking(self) -> Marking:
        with self._turn:
            return self._cache.marking()

    def statistics(self) -> list[QuestionStatistics]:
        return self.marking().statistics

    @contextmanager
    def _changing(self, *cached: str) -> Iterator[None]:
        with locked(self.folder), self._turn:
            try:
                yield
            finally:
                self._cache.forget(*cached)

    def type_answers(self, who: str, answers: Mapping[str, str]) -> StudentResult:
        texts = {self._label(label): _checked_text(text) for label, text in answers.items()}
        with self._changing("typed"):
            sheet = self._sheet(who)
            sheet.answers |= texts
            if sheet.presence == "absent" and any(texts.values()):
                sheet.presence = "unsaid"
            self._cache.typed().save(self.folder)
        return self.marking().student(who)

    def set_absent(self, who: str, absent: bool) -> StudentResult:
        """False takes an absence back; with none to take back, it says that the copy was sat."""
        with self._changing("typed"):
            sheet = self._sheet(who)
            otherwise: Presence = "unsaid" if sheet.presence == "absent" else "present"
            sheet.presence = "absent" if absent else otherwise
            self._cache.typed().save(self.folder)
        return self.marking().student(who)

    def _sheet(self, who: str) -> TypedSheet:
        marking = self.marking()
        seat = marking.run.seats[marking.position(who)]
        sheet = marking.typed_sheet(who)
        if not sheet and any(row.origin == "lms" and row.state == "answered" for row in seat.rows):
            raise say.error("answered_online", student=seat.title)
        if not seat.copy:
            raise say.error("no_own_copy", student=seat.title)
        if sheet is None:
            self._cache.typed().sheets.append(sheet := TypedSheet(code=seat.code, name=""))
        sheet.name = seat.student.name
        return sheet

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
        """With no points and no comment, it undoes. `seen` is the answer that was on the page."""
        label, comment = self._label(label), _checked_text(comment)
        with self._changing():
            student = self.marking().student(who)
            answer = student.answers[label]
            if seen is not None and clean(seen) != clean(answer.typed):
                raise say.error("answer_changed", answer=quoted(answer.typed))
            sheet = self.marking().typed_sheet(who)
            is_unsaid = not sheet or sheet.presence == "unsaid"
            is_earned = points is not None and 0 <= points <= answer.max_points
            if student.status == "absent" and is_earned and is_unsaid:
                student = self.set_absent(who, False)  # points are given to a copy that was sat
            if student.status == "absent":
                raise say.error("is_absent", student=student.name or student.code)
            marking = self.marking()
            marking.run.review.decide(marking.position(who), label, points, comment)
            marking.run.review.save(None)
        return self.marking().student(who)

    def add_files(
        self, paths: PathLike | Iterable[PathLike], names: Sequence[str] | None = None
    ) -> list[Message]:
        """Each replaces an earlier file of its name. If one is refused, none is kept."""
        files = paths_of(paths)
        with locked(self.folder):
            called = dict(zip(files, names or [path.name for path in files], strict=True))
            given = run.read_files(self.record, self.folder, files, Problems(), names=called)
            with self._turn:
                kept = replace(self._cache.files())
            kept.add(given.answer_files)
            if given.reviews:
                self._take_decisions(given.reviews)
            return self._keep(kept)

    def _take_decisions(self, reviews: list[Path]) -> None:
        with self._changing():
            self._cache.mark(reviews).run.review.save(History())

    def remove_file(self, name: str) -> list[Message]:
        with locked(self.folder), self._turn:
            kept = self._cache.files()
            if name not in self.files():
                raise say.error("no_kept_file", name=quoted(name))
            return self._keep(replace(kept, files=[f for f in kept.files if f.name != name]))

    def set_attempt(self, attempt: Attempt | None) -> list[Message]:
        check_choice("attempt", attempt, (None, "best", "first", "last"))
        with locked(self.folder), self._turn:
            return self._keep(replace(self._cache.files(), attempt=attempt))

    def _keep(self, files: AnswerFiles) -> list[Message]:
        before = self.marking()
        with self._changing("files", "file_rows"):
            files.save(self.folder, History())
        return self._lost_since(before)

    def change(
        self,
        void: str | Iterable[str] = (),
        points: Mapping[str, float] | None = None,
        tolerance: Mapping[str, str | float] | None = None,
        rules: Mapping[str, object] | None = None,
        give: Mapping[str, str | Sequence[str]] | None = None,
        undo: str | Iterable[str] = (),
    ) -> list[Message]:
        with self._changing("changes", "marker"):
            before, printed = self.marking(), self.printed
            changes = changed(self.changes, printed, void, points, tolerance, give, undo, rules)
            apply_changes(printed, changes)  # refuses to leave no question
            save_changes(changes, self.folder, printed, History())
        return self._lost_since(before)

    def _lost_since(self, before: Marking) -> list[Message]:
        lost = lost_marks(marks_in(before.students), self.marking().students)
        return [phrase("lost_marks", students=lost)] if lost else []


_desk = lru_cache(maxsize=_MOST_OPEN)(Desk)


def _checked_text(text: str) -> str:
    if len(text) > MAX_TEXT_LENGTH:
        raise say.error("long_text", most=MAX_TEXT_LENGTH)
    return clean(text.encode("utf-8", "replace").decode())
