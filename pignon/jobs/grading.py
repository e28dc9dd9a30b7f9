"""`grade_exam`: from answers to the marks, the reports and the review file."""

import gc
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from threading import Event

from pignon.jobs.arguments import ENGINES, PathLike, check_choice, paths_of
from pignon.jobs.changing import changed
from pignon.jobs.watching import Progress, Watch, task_named
from pignon.reports import MARKS_NAMES, REPORT_NAMES, edited_reports, write_reports
from pignon_grader.analysis.class_statistics import QuestionStatistics, question_statistics
from pignon_grader.gradebooks import fill_gradebook
from pignon_grader.grading import run
from pignon_grader.grading.changes import Changes, apply_changes, load_changes
from pignon_grader.grading.decisions import Review
from pignon_grader.grading.lost_marks import lost_marks, marks_in, written_marks
from pignon_grader.grading.paper_marking import PaperMarker
from pignon_grader.grading.review_file import REVIEW_NAME
from pignon_grader.grading.review_sources import ReviewSources
from pignon_grader.keeping.answer_files import AnswerFiles, Attempt, load_answer_files
from pignon_grader.keeping.history import History
from pignon_grader.keeping.typed_answers import load_typed
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.record import Record
from pignon_grader.record.record_file import load_record
from pignon_grader.submissions.submission import Submission
from pignon_grader.wording.messages import InputError, Topic, joined
from pignon_grader.wording.problems import Problems

say = Topic("errors/grading")

FEEDBACK_NAME = "feedback.pdf"
_PROBLEMS_IN_A_REFUSAL = 5


class Graded(Results, kw_only=True):
    record: Record  # with the changes applied
    changes: Changes
    questions: list[QuestionStatistics]
    files: list[Path]  # those written
    history: list[Path] = []  # the folders that hold the files that were replaced
    engine: str = ""  # that typeset the feedback
    warnings: list[str] = []  # of the typesetting


def grade_exam(
    folder: PathLike,
    files: PathLike | Iterable[PathLike] = (),
    *,
    out: PathLike | None = None,
    feedback: bool = False,
    engine: str = "auto",
    attempt: Attempt | None = None,
    fill: PathLike | None = None,
    column: str | None = None,
    add: bool = False,
    void: str | Iterable[str] = (),
    points: Mapping[str, float] | None = None,
    tolerance: Mapping[str, str | float] | None = None,
    give: Mapping[str, str | Sequence[str]] | None = None,
    undo: str | Iterable[str] = (),
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Graded:
    """`pignon grade`. With no file, it marks the answers that the folder keeps."""
    folder, watch = Path(folder), Watch(progress, cancel)
    check_choice("engine", engine, ENGINES)
    check_choice("attempt", attempt, (None, "best", "first", "last"))
    if column and not fill:
        raise say.error("column_without_fill")
    with watch.holding(folder):
        edit = partial(changed, void=void, points=points, tolerance=tolerance, give=give, undo=undo)
        with _without_collector():
            grading = _Grading(folder, Path(out or folder), edit, watch)
            gradebook = Path(fill) if fill else None
            graded = grading.grade(paths_of(files), add, attempt, gradebook, column, feedback)
        if feedback:
            grading.write_feedback(graded, engine)
        graded.history = grading.history.folders
    return graded


@contextmanager
def _without_collector() -> Iterator[None]:
    """Results only pile up, and looking through them for cycles slows a large class."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if not gc.get_freeze_count():
                # This counts them as old, or the next allocation would look through them all.
                gc.freeze()
                gc.unfreeze()
            gc.enable()


class _Grading:
    """Nothing is written until the whole class is marked, so bad input changes nothing."""

    def __init__(
        self, folder: Path, out: Path, edit: Callable[[Changes, Record], Changes], watch: Watch
    ) -> None:
        self.folder, self.out, self.watch = folder, out, watch
        self.printed = load_record(folder)
        self.earlier = load_changes(folder, self.printed)
        self.changes = edit(self.earlier, self.printed)
        self.record = apply_changes(self.printed, self.changes)
        self.problems, self.history = Problems(), History()
        self.left_out: list[str] = []  # the files that were kept, and that this run replaces

    def grade(
        self,
        paths: list[Path],
        add: bool,
        attempt: Attempt | None,
        fill: Path | None,
        column: str | None,
        feedback: bool,
    ) -> Graded:
        folder, record, problems = self.folder, self.record, self.problems
        _protect_inputs([*paths, *([fill] if fill else [])], self.out)
        reading = self.watch.task(task_named("reading"))
        given = run.read_files(record, folder, paths, problems, reading)
        before = load_answer_files(folder, record)
        kept, rows = self._answers(before, given, add, attempt)
        if not (rows or kept.files):
            raise say.error("only_review" if paths else "no_answers", file=(paths or [folder])[0])
        worths = [*self.earlier.worths, *self.changes.worths]
        review = Review(ReviewSources(folder, self.printed, worths, given.reviews), problems)
        marking = self.watch.task(task_named("marking"))
        students = run.mark_class(
            PaperMarker(record), rows, self.changes, review, problems, kept.attempt, marking
        ).students
        del rows, given
        results = Results(students=students)
        self.watch.check()
        self._guard_earlier_marks(results)
        filled = fill_gradebook(fill, record, results, self.out, problems, column) if fill else []
        if kept != before and (marks_in(students) or not before.files):
            self._keep_files(kept)
        self._keep_decisions(review)
        if not feedback and (self.out / FEEDBACK_NAME).exists():
            problems.notes.add("earlier_feedback", file=FEEDBACK_NAME)
        for path in edited_reports(self.out):
            self.history.keep(path)
            problems.notes.add("edited_output", file=path.name, kept=str(self.history.kept[path]))
        questions = question_statistics(record, results)
        written = write_reports(record, results, questions, problems, self.out, self.history)
        return Graded(
            students=students,
            problems=list(problems.messages()),
            notes=list(problems.notes.messages()),
            record=record,
            changes=self.changes,
            questions=questions,
            files=[*written, *filled],
        )

    def _answers(
        self, before: AnswerFiles, given: run.GivenFiles, add: bool, attempt: Attempt | None
    ) -> tuple[AnswerFiles, list[Submission]]:
        """The files that the folder will keep, and every row to mark."""
        kept = AnswerFiles(exam=before.exam, attempt=attempt)
        others = before.without(given.answer_files)
        if given.answer_files and not add:
            self.left_out = [file.name for file in others]
        else:
            kept.files, kept.attempt = others, attempt or before.attempt
        rows = run.kept_rows(self.record, self.folder, kept.files, self.problems) + given.rows
        kept.add(given.answer_files)
        rows += run.scanned_rows(self.record, self.folder)
        return kept, rows + load_typed(self.folder, self.record).submissions()

    def _guard_earlier_marks(self, results: Results) -> None:
        tables = [self.out / name for name in MARKS_NAMES]
        earlier, notes = written_marks(*tables), self.problems.notes
        if earlier and not marks_in(results.students):
            reasons = joined(self.problems.messages()[:_PROBLEMS_IN_A_REFUSAL])
            raise say.error("nobody_marked", file=self.out, count=len(earlier), problems=reasons)
        if lost := lost_marks(earlier, results.students):
            for path in tables:
                self.history.keep(path)
            notes.add("lost_marks", students=lost)
            notes.add("earlier_kept", folder=str(self.history.folders[0]))
        if self.left_out and (lost or self.out != self.folder):
            notes.add("files_left_out", files=tuple(self.left_out))

    def _keep_files(self, kept: AnswerFiles) -> None:
        try:
            kept.save(self.folder, self.history)
        except InputError as error:  # a read-only folder can still be marked, with --out
            self.problems.notes.add("files_unkept", error=error.message)

    def _keep_decisions(self, review: Review) -> None:
        try:
            review.save(self.history)
        except InputError as error:
            path = str(self.folder / REVIEW_NAME)
            self.problems.add("review_unwritten", file=path, error=str(error))
        if self.changes != self.earlier:
            from pignon_grader.grading.changes_writing import save_changes

            save_changes(self.changes, self.folder, self.printed, self.history)

    def write_feedback(self, graded: Graded, engine: str) -> None:
        from pignon.typesetting import typeset_feedback

        if self.history.kept:
            self.history.keep(self.out / FEEDBACK_NAME)
        advance = self.watch.task(task_named("feedback"))
        typeset = typeset_feedback(self.record, graded, self.out, engine, advance, self._crops())
        graded.files += typeset.files
        graded.engine, graded.warnings = typeset.engine, typeset.warnings

    def _crops(self) -> Callable[[StudentResult], Mapping[str, bytes]] | None:
        """What each student wrote, where the sheets were scanned."""
        if not (self.folder / run.SCANS_FOLDER).is_dir():
            return None
        from pignon.scanning.crops import Crops

        crops = Crops(self.folder)
        return lambda student: crops.of_copy(student.code)


def _protect_inputs(inputs: Sequence[Path], out: Path) -> None:
    outputs = [path for name in (*REPORT_NAMES, FEEDBACK_NAME) if (path := out / name).exists()]
    for path in inputs:
        if path.exists() and any(map(path.samefile, outputs)):
            raise say.error("input_is_output", file=path)
