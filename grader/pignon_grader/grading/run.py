"""One run of grading: the answers in, the results and the next review file out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pignon_grader.grading.changes import Changes
from pignon_grader.grading.class_marking import ClassMarker
from pignon_grader.grading.decisions import Review
from pignon_grader.grading.paper_marking import PaperMarker
from pignon_grader.grading.review_file import is_review, saved_reviews
from pignon_grader.grading.seating import Seating
from pignon_grader.grading.seats import Seat, SeatDoubt
from pignon_grader.keeping.answer_files import AnswerFile, Attempt, answer_file
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Record, Student
from pignon_grader.submissions.recognition import SubmissionReader
from pignon_grader.submissions.submission import Submission
from pignon_grader.tables.reader import read_tables
from pignon_grader.wording.messages import InputError
from pignon_grader.wording.problems import Problems, phrase

SCANS_FOLDER = "scans"

Advance = Callable[[int, int], None]


@dataclass
class GivenFiles:
    rows: list[Submission] = field(default_factory=list)
    answer_files: list[AnswerFile] = field(default_factory=list)
    reviews: list[Path] = field(default_factory=list)  # those saved under another name


class Run(NamedTuple):
    students: list[StudentResult]
    seats: list[Seat]  # one for each student
    doubts: list[SeatDoubt]
    held: dict[str, frozenset[str]]
    following: set[tuple[int, str]]
    review: Review


def read_files(
    record: Record,
    folder: Path,
    paths: Sequence[Path],
    problems: Problems,
    advance: Advance | None = None,
    names: Mapping[Path, str] | None = None,
) -> GivenFiles:
    """`names` are those of uploads, whose paths are temporary."""
    reader, given = SubmissionReader(record, problems), GivenFiles()
    own_reviews = {path.resolve() for path in saved_reviews(folder)}
    distinct = {path.resolve(): path for path in paths}
    for done, (resolved, path) in enumerate(distinct.items(), 1):
        if resolved in own_reviews:
            continue
        name = names[path] if names else ""
        try:
            tables = [table._replace(path=Path(name or path)) for table in read_tables(path)]
        except InputError as error:
            error.file = name or error.file
            raise
        if any(map(is_review, tables)):
            given.reviews.append(path)
        else:
            given.rows += reader.read(tables)
            given.answer_files.append(answer_file(path, tables, folder, name))
        if advance:
            advance(done, len(distinct))
    return given


def kept_rows(
    record: Record, folder: Path, files: Iterable[AnswerFile], problems: Problems
) -> list[Submission]:
    reader, rows = SubmissionReader(record, problems), []
    for file in files:
        if file.has_changed(folder):
            problems.add("file_changed", file=file.origin)
        rows += reader.read(file.tables())
    return rows


def scanned_rows(record: Record, folder: Path) -> list[Submission]:
    """A question whose page was never scanned is doubtful, and not blank."""
    if not (folder / SCANS_FOLDER).is_dir():
        return []
    from pignon_grader.scans.answers import scanned_answers

    labels = {question.label for exercise in record.exercises for question in exercise.questions}
    return [
        Submission(
            source=phrase("scanned_sheet", code=code),
            row=0,
            student=Student(),
            state="answered",
            origin="scan",
            code=code,
            answers={label: text for label, text in scanned.texts.items() if label in labels},
            doubtful=(scanned.doubtful & labels) | (labels - scanned.texts.keys()),
            unseen=scanned.unseen & labels,
        )
        for code, scanned in scanned_answers(folder).items()
    ]


def mark_class(
    marker: PaperMarker,
    rows: list[Submission],
    changes: Changes,
    review: Review,
    problems: Problems,
    attempt: Attempt | None = None,
    advance: Advance | None = None,
) -> Run:
    """Writes nothing. The marker's record has the changes applied, and `rows` are used up."""
    seating = Seating(marker.record, rows, changes.gifts, problems)
    marks = ClassMarker(marker, problems).mark(seating.seats, review, attempt, advance)
    return Run(marks.students, seating.seats, seating.doubts, marks.held, marks.following, review)
