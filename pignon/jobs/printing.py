"""`print_exam`: sheets and keys, from the record alone."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, NamedTuple

from pignon.exams.adapting import Adaptation, ExtraTimes, Requests, Students, changes_since
from pignon.jobs import (
    ENGINES,
    PathLike,
    Progress,
    Watch,
    check_choice,
    task_named,
    texts_of,
)
from pignon_grader.journal import JOURNAL_NAME
from pignon_grader.record import Copy, Record
from pignon_grader.record.record_file import load_copies
from pignon_grader.wording.messages import Topic

if TYPE_CHECKING:
    from pignon.jobs.folder import ExamFolder


class Printed(NamedTuple):
    engine: str  # "latex" or "typst"
    files: list[Path]
    warnings: list[str]


def print_exam(
    folder: PathLike,
    codes: str | Iterable[str] = (),
    *,
    engine: str = "auto",
    split: bool = False,
    answer_sheets: bool | None = None,
    compact: bool | None = None,
    large: Students = (),
    extra_time: ExtraTimes = (),
    ordinary: Students = (),
    practice: bool = False,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Printed:
    """`pignon print`. With codes, only those copies are printed, to files named after them.

    With `practice`, one sheet on values that no copy has goes with its key to the subfolder
    `practice`, and the exam stays as it is.
    """
    folder, watch = Path(folder), Watch(progress, cancel)
    check_choice("engine", engine, ENGINES)
    requests = Requests.of(ordinary, large, extra_time)
    with watch.holding(folder):
        if practice:
            if any(requests):
                raise Topic("errors/adaptations").error("not_for_practice")
            if texts_of(codes) or split or answer_sheets:
                raise Topic("errors/practice_page").error("sheet_alone")
            return _print_practice(folder, engine, compact, watch)
        record, copies = load_copies(folder, texts_of(codes))
        before = record.answer_sheets, record.compact
        adapted = _adaptations(record)
        requests.apply(record)
        if answer_sheets is not None:
            record.answer_sheets = answer_sheets
        if compact is not None:
            record.compact = compact
        if (record.answer_sheets, record.compact) != before or _adaptations(record) != adapted:
            opened(folder).change_record(record)
        printed = typeset(record, copies, folder, engine, split, watch)
        return printed._replace(warnings=changes_since(adapted, record) + printed.warnings)


def _adaptations(record: Record) -> dict[str, Adaptation]:
    return {copy.code: Adaptation.of(copy) for copy in record.copies}


def _print_practice(folder: Path, engine: str, compact: bool | None, watch: Watch) -> Printed:
    from pignon.jobs.practice_sheet import practice_record

    record, out = practice_record(folder), folder / "practice"
    if compact is not None:
        record.compact = compact
    out.mkdir(exist_ok=True)
    return typeset(record, record.copies, out, engine, False, watch)


def typeset(
    record: Record, copies: Sequence[Copy], folder: Path, engine: str, split: bool, watch: Watch
) -> Printed:
    from pignon.typesetting import typeset_exam

    advance = watch.task(task_named("typesetting"))
    if not (folder / JOURNAL_NAME).exists():
        return Printed(*typeset_exam(record, copies, folder, engine, split, advance))
    from pignon.jobs.key_files import KeyFiles

    keys = KeyFiles(record, folder)
    done = typeset_exam(keys.record, copies, folder, engine, split, advance)
    keys.note(done.files)
    if len(copies) == len(record.copies):
        opened(folder).note_printed()
    return Printed(*done)


def opened(folder: Path) -> "ExamFolder":
    """Return the folder, imported late: a new exam is made without loading the marking."""
    from pignon.jobs.folder import ExamFolder

    return ExamFolder(folder)
