"""A class's marks as they stand, from what its folder keeps, quickly enough for each keystroke."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

from msgspec.structs import replace

from pignon_grader.analysis.class_statistics import QuestionStatistics, question_statistics
from pignon_grader.grading import run
from pignon_grader.grading.changes import CHANGES_NAME, Changes, apply_changes, load_changes
from pignon_grader.grading.decisions import Review
from pignon_grader.grading.paper_marking import PaperMarker
from pignon_grader.grading.review_file import saved_reviews
from pignon_grader.grading.review_merging import MEMORY_NAME
from pignon_grader.grading.review_sources import ReviewSources
from pignon_grader.keeping.answer_files import FILES_NAME, AnswerFiles, load_answer_files
from pignon_grader.keeping.typed_answers import TYPED_NAME, TypedAnswers, TypedSheet, load_typed
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.record import Record
from pignon_grader.record.record_file import RECORD_NAME, load_record
from pignon_grader.scans.store import SCANS_INDEX
from pignon_grader.submissions.submission import Submission
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import Problems

say = Topic("errors/grading")

Value = TypeVar("Value")


class Decision(NamedTuple):
    points: float | None
    comment: str


class Marking:
    """Read it, and never change it: every page shares it."""

    def __init__(
        self, record: Record, marked: run.Run, problems: Problems, sheets: dict[int, TypedSheet]
    ) -> None:
        self.record, self.run = record, marked
        self.students, self.doubts, self.held = marked.students, marked.doubts, marked.held
        self.problems, self.notes = problems.messages(), problems.notes.messages()
        self.keys = _keys_of(marked.students)
        self._positions = {key: position for position, key in enumerate(self.keys)}
        self._sheets = sheets  # by the id of the row that each became

    def position(self, who: str) -> int:
        if who not in self._positions:
            raise say.error("no_student")
        return self._positions[who]

    def student(self, who: str) -> StudentResult:
        return self.students[self.position(who)]

    def typed_sheet(self, who: str) -> TypedSheet | None:
        rows = self.run.seats[self.position(who)].rows
        return next((self._sheets[id(row)] for row in rows if row.origin == "typed"), None)

    def decision(self, who: str, label: str) -> Decision | None:
        row = self.run.review.current.get((self.position(who), label))
        return Decision(row.points, row.comment) if row and row.decides else None

    def waits_on_another(self, who: str, label: str) -> bool:
        """Whether settling an earlier answer of the copy may settle this one too."""
        return (self.position(who), label) in self.run.following

    def comments(self, label: str) -> list[str]:
        """Those already given on this question, the most used first."""
        rows = self.run.review.entries
        used = Counter(row.comment for row in rows if row.label == label and row.comment)
        return [comment for comment, _ in used.most_common()]

    @cached_property
    def statistics(self) -> list[QuestionStatistics]:
        return question_statistics(self.record, Results(students=self.students))


def _keys_of(students: list[StudentResult]) -> list[str]:
    """The code; with a number, for the second student on a photocopied sheet."""
    keys, seen = [], Counter[str]()
    for student in students:
        key = student.code or student.email or student.id or student.name
        seen[key] += 1
        keys.append(key if seen[key] == 1 else f"{key}~{seen[key]}")
    return keys


def marking_inputs(folder: Path) -> list[Path]:
    """Every file on which the marks depend."""
    names = (RECORD_NAME, CHANGES_NAME, FILES_NAME, TYPED_NAME, SCANS_INDEX, MEMORY_NAME)
    return [*(folder / name for name in names), *(saved_reviews(folder) if folder.is_dir() else ())]


class MarkingCache:
    """Works each thing out again only when a file behind it has changed. Not thread-safe."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._known: dict[str, tuple[object, Any]] = {}
        self._last_marker: PaperMarker | None = None

    def _cached(self, name: str, files: list[Path | str], work: Callable[[], Value]) -> Value:
        versions = [_version(self.folder / file) for file in (RECORD_NAME, *files)]
        if name not in self._known or self._known[name][0] != versions:
            self._known[name] = versions, work()
        return cast(Value, self._known[name][1])

    def forget(self, *names: str) -> None:
        """After a write, in case a coarse clock hides it."""
        for name in (*names, "marking"):
            self._known.pop(name, None)

    def printed(self) -> Record:
        return self._cached("printed", [], lambda: load_record(self.folder))

    def changes(self) -> Changes:
        return self._cached(
            "changes", [CHANGES_NAME], lambda: load_changes(self.folder, self.printed())
        )

    def marker(self) -> PaperMarker:
        def work() -> PaperMarker:
            record, last = apply_changes(self.printed(), self.changes()), self._last_marker
            marker = last.changed_to(record) if last else PaperMarker(record, remembers=True)
            self._last_marker = marker
            return marker

        return self._cached("marker", [CHANGES_NAME], work)

    def files(self) -> AnswerFiles:
        return self._cached(
            "files", [FILES_NAME], lambda: load_answer_files(self.folder, self.printed())
        )

    def typed(self) -> TypedAnswers:
        return self._cached("typed", [TYPED_NAME], lambda: load_typed(self.folder, self.printed()))

    def marking(self) -> Marking:
        inputs = [path.relative_to(self.folder) for path in marking_inputs(self.folder)]
        return self._cached("marking", list(inputs), self.mark)

    def _file_rows(self) -> tuple[list[Submission], Problems]:
        problems = Problems()
        return run.kept_rows(self.printed(), self.folder, self.files().files, problems), problems

    def mark(self, more_reviews: Sequence[Path] = ()) -> Marking:
        folder, printed, changes, typed = self.folder, self.printed(), self.changes(), self.typed()
        in_files, of_files = self._cached("file_rows", [FILES_NAME], self._file_rows)
        scanned = self._cached("scans", [SCANS_INDEX], lambda: run.scanned_rows(printed, folder))
        by_hand, problems, marker = typed.submissions(), of_files.copy(), self.marker()
        rows = [replace(row) for row in in_files + scanned] + by_hand
        review = Review(ReviewSources(folder, printed, changes.worths, more_reviews), problems)
        marked = run.mark_class(marker, rows, changes, review, problems, self.files().attempt)
        sheets = {id(row): sheet for row, sheet in zip(by_hand, typed.sheets, strict=True)}
        return Marking(marker.record, marked, problems, sheets)


def _version(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return None
    return path.name, status.st_mtime_ns, status.st_size, status.st_ino
