"""`grade_exam`: from answers to the marks, the reports and the review file."""

import gc
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from threading import Event

from pignon.jobs import (
    ENGINES,
    PathLike,
    Progress,
    Watch,
    check_choice,
    paths_of,
    task_named,
    texts_of,
)
from pignon.jobs.desk import Desk, check_attempt, choosing_attempt
from pignon.jobs.folder import ExamFolder
from pignon.jobs.key_files import KeyFiles
from pignon.jobs.last_words import AskedWords, is_about_a_student
from pignon.jobs.returning import fill_in
from pignon.reports import MARKS_NAMES, REPORT_NAMES, Reports, write_reports
from pignon_grader.analysis.class_statistics import QuestionStatistics
from pignon_grader.grading.changes import Changes, asked_changes, changes_in, changing
from pignon_grader.grading.kept_tables import GivenTable
from pignon_grader.grading.lost_marks import lost_marks, marks_in, written_marks
from pignon_grader.grading.marking import Marking
from pignon_grader.grading.matters import Matter
from pignon_grader.grading.review_file import ReviewFile, review_paths
from pignon_grader.journal.entries import Journal, digest_of
from pignon_grader.journal.facts import AnswerTable, Attempt, Output, Rekeying
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.record import Record
from pignon_grader.storage.files import read_bytes
from pignon_grader.storage.replaced import Replaced
from pignon_grader.tables.rows import MAX_TABLE_BYTES
from pignon_grader.wording.messages import InputError, Topic, joined
from pignon_grader.wording.problems import Problems

FEEDBACK_NAME = "feedback.pdf"
_PROBLEMS_IN_A_REFUSAL = 5

say = Topic("errors/grading")


class Graded(Results, kw_only=True):
    to_settle: list[Matter]
    record: Record  # with the changes applied
    changes: Changes
    questions: list[QuestionStatistics]
    files: list[Path]  # those written
    unfinished: list[StudentResult] = []  # whose attempt online is not over
    history: list[Path] = []  # the folders that hold the files that were replaced
    engine: str = ""  # that typeset the feedback
    warnings: list[str] = []  # of the typesetting, and of a corrected key


def grade_exam(
    folder: PathLike,
    files: PathLike | Iterable[PathLike] = (),
    *,
    out: PathLike | None = None,
    feedback: bool = False,
    brief: bool = False,
    engine: str = "auto",
    attempt: Attempt | None = None,
    fill: PathLike | None = None,
    column: str | None = None,
    add: bool = False,
    void: str | Iterable[str] = (),
    points: Mapping[str, float] | None = None,
    tolerance: Mapping[str, str | float] | None = None,
    give: Mapping[str, str | Sequence[str]] | None = None,
    exempt: Mapping[str, str | Iterable[str]] | None = None,
    bonus: Mapping[str, float] | None = None,
    comment: Mapping[str, str] | None = None,
    status: Mapping[str, str] | None = None,
    levels: Sequence[float] | None = None,
    undo: str | Iterable[str] = (),
    settle: Mapping[str, str] | None = None,
    rekey: PathLike | Iterable[PathLike] = (),
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Graded:
    """`pignon grade`. With no file, it marks the answers that the folder keeps."""
    folder, watch = Path(folder), Watch(progress, cancel)
    check_choice("engine", engine, ENGINES)
    check_attempt(attempt)
    if column and not fill:
        raise say.error("column_without_fill")
    if brief and not (feedback or fill):
        raise say.error("brief_alone")
    paths, gradebook = paths_of(files), Path(fill) if fill else None
    with watch.holding(folder):
        run = _Grading(ExamFolder(folder), Path(out or folder), watch)
        rules = {"levels": levels} if levels else {}
        asked = asked_changes(run.folder.printed, texts_of(void), points, tolerance, give, rules)
        undone = texts_of(undo)
        personal = list(filter(is_about_a_student, undone))
        words = AskedWords(exempt or {}, bonus or {}, comment or {}, status or {}, personal)
        _protect_inputs([*paths, gradebook] if gradebook else paths, run.out)
        with _without_collector():
            run.read(paths)
            for matter, way in (settle or {}).items():  # each is an act, which is stored at once
                Desk(folder).settle(matter, way)
            if corrected := texts_of(rekey or ()):
                run.rekey(corrected)
            marking = run.mark(
                asked, [it for it in undone if it not in personal], words, add, attempt
            )
            if not marking.has_answers and (paths or not (corrected or levels or any(words))):
                key = "only_review" if paths else "no_answers"
                raise say.error(key, file=(paths or [folder])[0])
            graded = run.write(marking, gradebook, column, feedback, brief)
        if feedback:
            run.write_feedback(marking, graded, engine, brief)
        graded.warnings += run.warnings
        if marking.journal.last_writes(Rekeying):
            typeset, warnings = KeyFiles(marking.printed, folder).refresh(engine, watch)
            graded.files += typeset
            graded.warnings += warnings
        graded.history = run.replaced.folders
    return graded


@contextmanager
def _without_collector() -> Iterator[None]:
    """Stop the collector: results only pile up, and looking through them slows a large class."""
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
    """One run. Nothing is written until the whole class is marked, so bad input changes nothing."""

    def __init__(self, folder: ExamFolder, out: Path, watch: Watch) -> None:
        self.folder, self.out, self.watch = folder, out, watch
        self.replaced = Replaced()
        self._tables: list[GivenTable] = []
        self._reviews: list[ReviewFile] = []
        self._left_out: list[str] = []  # the files that were kept, and that this run replaces
        self._has_changes = False
        self._notes: list[str] = []
        self.warnings: list[str] = []

    def read(self, paths: list[Path]) -> None:
        advance, home = self.watch.task(task_named("reading")), self.folder.path
        own = {path.resolve() for path in review_paths(home)}
        distinct = {path.resolve(): path for path in paths if path.resolve() not in own}
        for done, path in enumerate(distinct.values(), 1):
            given = self.folder.tables.read_file(path, home, is_upload=False)
            if isinstance(given, GivenTable):
                self._tables.append(given)
            else:
                self._reviews.append(given)
            advance(done, len(distinct))

    def rekey(self, names: list[str]) -> None:
        """Store these exercises' keys at once, as an act of its own."""
        from pignon.jobs.rekeying import store_rekey, try_rekey
        from pignon.model.reading.catalogue import find_exercise

        tried = try_rekey(self.folder, list(map(find_exercise, names)))
        self.watch.check()
        store_rekey(self.folder, tried)
        self._notes += tried.notes
        self.warnings += tried.warnings

    def mark(
        self, asked: Changes, undo: list[str], words: AskedWords, add: bool, attempt: Attempt | None
    ) -> Marking:
        record, is_alone = self.folder.printed, bool(self._tables) and not add

        def act(journal: Journal) -> Journal:
            changes = changing(journal, record, asked, undo)
            journal, self._has_changes = journal.after(changes), bool(changes)
            if attempt or is_alone:
                journal = journal.after([choosing_attempt(journal, attempt)])
            if is_alone:
                origins = {each.fact.origin for each in self._tables}
                kept = journal.facts(AnswerTable)
                self._left_out = [table.name for table in kept if table.origin not in origins]
            gifts = changes_in(journal, record, Problems()).gifts
            return self.folder.tables.adding(journal, self._tables, gifts, alone=is_alone)

        sources = self.folder.read(self._reviews)
        if self._tables:  # they are read again, or replaced
            origins = {each.fact.origin for each in self._tables}
            changed = [each for each in sources.changed_tables if each.origin not in origins]
            sources = sources._replace(changed_tables=changed)
        advance = self.watch.task(task_named("marking"))
        marking = self.folder.mark(sources, act=act, advance=advance)
        # Only a marking tells who is who, since an LMS's students may have no copy.
        if any(writes := words.writes(marking)):
            marking = self.folder.mark(sources, act=lambda before: act(before).after(writes))
            self._has_changes = True
        return marking

    def write(
        self,
        marking: Marking,
        gradebook: Path | None,
        column: str | None,
        feedback: bool,
        brief: bool,
    ) -> Graded:
        record, problems, out = marking.record, marking.remarks, self.out
        self.watch.check()
        self._guard_earlier_marks(marking)
        filled = []
        if gradebook:
            filled = fill_in(
                gradebook, column, marking, self.folder.path, out, self.watch, brief=brief
            )
        if not feedback and (out / FEEDBACK_NAME).exists():
            problems.notes.add("earlier_feedback", file=FEEDBACK_NAME)
        self._keep_edited_marks(marking)
        reports = Reports.of(marking, problems, self.folder.path)
        written = []
        if marking.has_answers:
            self._store(marking, reports)
            written = write_reports(reports, out, self.replaced)
        else:  # a key may be corrected, or a student exempted, before any answer is in
            self.folder.save(marking.journal)
        damage = [matter.text for matter in marking.matters if matter.kind == "damaged-journal"]
        return Graded(
            students=marking.students,
            problems=[*damage, *problems.messages()],
            notes=[*self._notes, *problems.notes.messages()],
            to_settle=marking.matters,
            record=record,
            changes=marking.changes,
            questions=reports.statistics,
            files=[*written, *filled],
            unfinished=marking.unfinished,
        )

    def _guard_earlier_marks(self, marking: Marking) -> None:
        tables = [self.out / name for name in MARKS_NAMES]
        earlier, notes = written_marks(*tables), marking.remarks.notes
        if earlier and lost_marks(earlier, marking.students) and not marks_in(marking.students):
            reasons = joined(marking.problems[:_PROBLEMS_IN_A_REFUSAL])
            raise say.error("nobody_marked", file=self.out, count=len(earlier), problems=reasons)
        if lost := lost_marks(earlier, marking.students):
            for path in tables:
                self.replaced.keep(path)
            notes.add("lost_marks", students=lost)
            notes.add("earlier_kept", folder=str(self.replaced.folders[0]))
        if self._left_out and (lost or not earlier or self.out != self.folder.path):
            notes.add("files_left_out", files=tuple(self._left_out))

    def _keep_edited_marks(self, marking: Marking) -> None:
        """Point out a table of marks that is none of those that Pignon has written."""
        for path in filter(Path.is_file, (self.out / name for name in MARKS_NAMES)):
            ours = {each.digest for each in marking.journal.facts(Output) if each.name == path.name}
            if ours and digest_of(read_bytes(path, MAX_TABLE_BYTES)) not in ours:
                self.replaced.keep(path)
                kept = str(self.replaced.kept[path])
                marking.remarks.notes.add("edited_output", file=path.name, kept=kept)

    def _store(self, marking: Marking, reports: Reports) -> None:
        journal, problems = marking.journal, marking.remarks
        outputs = (Output(name=name, digest=digest_of(reports[name])) for name in MARKS_NAMES)
        try:
            self.folder.save(journal.after(map(journal.stating, outputs)))
        except InputError as error:
            # A read-only folder can still be marked, into another.
            if self._has_changes or self.out == self.folder.path:
                raise
            problems.notes.add("files_unkept", error=error.message)
            return
        self.folder.write_files(marking, self.replaced, problems)

    def write_feedback(self, marking: Marking, graded: Graded, engine: str, brief: bool) -> None:
        from pignon.jobs.marked_copies import MarkedCopies

        if self.replaced.kept:
            self.replaced.keep(self.out / FEEDBACK_NAME)
        advance = self.watch.task(task_named("feedback"))
        copies = MarkedCopies(self.folder.path, marking)
        typeset = copies.write(self.out, engine, advance, brief=brief)
        graded.files += typeset.files
        graded.engine, graded.warnings = typeset.engine, typeset.warnings


def _protect_inputs(inputs: Sequence[Path], out: Path) -> None:
    outputs = [path for name in (*REPORT_NAMES, FEEDBACK_NAME) if (path := out / name).exists()]
    for path in inputs:
        if path.exists() and any(map(path.samefile, outputs)):
            raise say.error("input_is_output", file=path)
