"""Writes the page on which students check their own answers."""

from collections.abc import Sequence
from pathlib import Path
from threading import Event
from typing import NamedTuple

from pignon.exams.dealing import Audience, deal, new_record
from pignon.exams.plans import read_plan
from pignon.jobs.folder import ExamFolder
from pignon.jobs.watching import Progress, Watch
from pignon.model.reading.catalogue import exercise_ids
from pignon.site.page import book_page, check_size, homework_page
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.resources import Lang
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import InputError, Topic

MAX_VARIANTS = 1000
USUAL_VARIANTS = 30

say = Topic("errors/exports")


class WrittenPage(NamedTuple):
    file: Path
    content: str  # in a few words
    warnings: list[str]


def make_page(
    names: Path | str | Sequence[Path | str] = (),
    *,
    out: Path | str | None = None,
    variants: int | None = None,
    seed: str | None = None,
    lang: Lang | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> WrittenPage:
    """`pignon site`: homework from an exam's folder, or else a practice book."""
    listed = [str(name) for name in ([names] if isinstance(names, Path | str) else names)]
    file, watch = Path(out) if out else None, Watch(progress, cancel)
    if file and file.suffix.lower() not in (".html", ".htm"):
        raise say.error("not_a_page", file=file)
    if variants is not None and not 1 <= variants <= MAX_VARIANTS:
        raise say.error("variant_count", most=MAX_VARIANTS)
    if folder := _exam_folder(listed):
        if variants or seed is not None:
            raise say.error("already_drawn", file=folder)
        file = file or folder / "homework.html"
        html, content, warnings = _homework(folder, lang, watch)
    else:
        file = file or Path("build", "practice.html")
        html, content, warnings = _book(listed, variants or USUAL_VARIANTS, seed, lang, watch)
    watch.check()
    write_atomically(file, html)
    return WrittenPage(file, content, warnings)


def _exam_folder(names: list[str]) -> Path | None:
    """Return the folder that is named. Only one with a record comes before an exercise."""
    for name in names:
        path = Path(name)
        if path.name == RECORD_NAME and path.is_file():
            path = path.parent
        is_exercise = name in exercise_ids() or Path(f"{name}.toml").is_file()
        has_record = (path / RECORD_NAME).is_file() and len(names) == 1
        if has_record or (path.is_dir() and not is_exercise):
            if len(names) > 1:
                raise say.error("folder_among_names", file=path)
            return path
    return None


def _homework(folder: Path, lang: Lang | None, watch: Watch) -> tuple[str, str, list[str]]:
    with watch.holding(folder):
        record = ExamFolder(folder).changed_record()
    if lang not in (None, record.lang):
        raise say.error("other_language", file=folder, lang=record.lang)
    with InputError.located(file=folder):
        html = homework_page(record, watch.task(say("writing_page")))
    content = say("homework_content", sheets=say("sheets", count=len(record.copies)))
    return html, content, [say("holds_answers")]


def _book(
    names: list[str], variants: int, seed: str | None, lang: Lang | None, watch: Watch
) -> tuple[str, str, list[str]]:
    plan = read_plan(names or exercise_ids(), lang)
    check_size(variants * len(plan.models))
    for model in plan.models:  # in a book, each exercise stands alone
        for number, question in enumerate(model.exercise.questions, 1):
            question.label = f"Q{number}"
    # An exam made with the same seed must not find its answers in the book.
    record = new_record(plan, None if seed is None else f"{seed}/practice")
    warnings = deal(record, plan, Audience(copies=variants), watch.task(say("drawing")))
    html = book_page(record, watch.task(say("writing_page")))
    exercises = say("exercises", count=len(plan.models))
    content = say("book_content", exercises=exercises, variants=say("variants", count=variants))
    return html, content, [*plan.warnings, *warnings]
