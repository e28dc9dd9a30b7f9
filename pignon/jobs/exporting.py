"""Puts an exam online: in an LMS, or as a page on which students check their own answers."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from threading import Event
from typing import Literal, NamedTuple

from pignon.exports.bank import adaptation_warnings
from pignon.exports.moodle import moodle_bank, moodle_quiz
from pignon.exports.qti import qti_bank
from pignon.exports.scorm import scorm_package
from pignon.jobs import Progress, Watch, texts_of
from pignon.jobs.folder import ExamFolder
from pignon.model.reading.catalogue import exercise_ids
from pignon.site.page import book_page, check_size, homework_page
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.resources import Lang
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import InputError, Topic, joined

Target = Literal["moodle", "qti", "scorm"]

USUAL_NAMES = {"moodle": "moodle.xml", "qti": "qti.zip", "scorm": "homework.zip"}
_SUFFIXES = {"moodle": (".mbz", ".xml"), "qti": (".zip",), "scorm": (".zip",)}
# What `make` and `grade` keep in the exam's folder, some of which cannot be made again.
_OTHER_FILES = (".json", ".csv", ".xlsx", ".toml", ".pdf", ".tex")

say = Topic("errors/exports")
say_of_practice = Topic("errors/practice_page")
say_of_correction = Topic("projection")
MAX_VARIANTS = 1000
USUAL_VARIANTS = 30


class Exported(NamedTuple):
    file: Path
    notes: list[str]  # what to do with it
    warnings: list[str]


def export_exam(
    folder: Path | str,
    target: Target,
    *,
    out: Path | str | None = None,
    free_text: bool = False,
    opens: datetime | None = None,
    closes: datetime | None = None,
    counted: bool = False,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Exported:
    """`pignon export`. For Moodle, an `out` that ends in .mbz is a ready quiz, with these times."""
    folder, watch = Path(folder), Watch(progress, cancel)
    if target not in USUAL_NAMES:
        raise say.error("unknown_target", target=target, targets=list(USUAL_NAMES))
    if counted and target != "scorm":
        raise say.error("counted_needs_homework")
    with watch.holding(folder):
        record = ExamFolder(folder).changed_record()
    file = Path(out) if out else folder / USUAL_NAMES[target]
    is_quiz = file.suffix.lower() == ".mbz"
    if file.suffix.lower() in _OTHER_FILES or (is_quiz and target != "moodle"):
        suffixes = joined(_SUFFIXES[target], say("or"))
        raise say.error("wrong_suffix", file=file, suffix=file.suffix, suffixes=suffixes)
    if (opens or closes) and not is_quiz:
        raise say.error("times_need_quiz", file=file)
    warnings: list[str] = []
    if record.rules.require_units and not free_text and target != "scorm":
        warnings.append(say("units_need_free_text"))
        free_text = True
    advance = watch.task(say("exporting"))
    with InputError.located(file=folder):
        if is_quiz:
            bank = moodle_quiz(record, free_text, opens, closes, advance)
        elif target == "scorm":
            bank = scorm_package(record, advance, counted=counted)
            warnings += _exposure(counted, is_for_paper=any(folder.glob("sheets*.pdf")))
        else:
            write_bank = moodle_bank if target == "moodle" else qti_bank
            bank = write_bank(record, free_text=free_text, advance=advance)
    warnings += [] if target == "scorm" else adaptation_warnings(record)
    watch.check()
    write_atomically(file, bank.content)
    return Exported(file, bank.notes, warnings + bank.warnings)


def _exposure(counted: bool, *, is_for_paper: bool) -> list[str]:
    """Return the warnings on what a homework page gives away."""
    limits = say("counted_limits" if counted else "holds_answers")
    return [say("gives_exam_away"), limits] if is_for_paper else [limits]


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
    counted: bool = False,
    practice: bool = False,
    correction: bool = False,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> WrittenPage:
    """`pignon site`: homework from an exam's folder, or else a practice book.

    With `practice`, a folder gives a book on its exercises, with none of the printed values.
    With `correction`, it gives the correction to project, on such values too.
    """
    listed, watch = texts_of(names), Watch(progress, cancel)
    file = Path(out) if out else None
    if file and file.suffix.lower() not in (".html", ".htm"):
        raise say.error("not_a_page", file=file)
    if variants is not None and not 1 <= variants <= MAX_VARIANTS:
        raise say.error("variant_count", most=MAX_VARIANTS)
    folder = _exam_folder(listed)
    if correction and (practice or counted or variants or not folder):
        raise say_of_correction.error("needs_folder")
    if practice and (counted or not folder):
        raise say_of_practice.error("needs_folder")
    if folder and lang and lang != (own := ExamFolder(folder).printed.lang):
        raise say.error("other_language", file=folder, lang=own)
    if folder and correction:
        from pignon.jobs.projecting import CORRECTION_NAME, correction_page

        with watch.holding(folder):
            exam = ExamFolder(folder)
            html, warnings = correction_page(folder, exam.mark(exam.read()), seed, watch)
        write_atomically(file := file or folder / CORRECTION_NAME, html)
        return WrittenPage(file, say_of_correction("content"), warnings)
    if folder and practice:
        from pignon.jobs.practice_page import write_practice_page

        file = file or folder / "practice.html"
        count, warnings = write_practice_page(folder, file, variants or USUAL_VARIANTS, seed, watch)
        exercises = say("exercises", count=count)
        return WrittenPage(file, say_of_practice("content", exercises=exercises), warnings)
    if folder:
        if variants or seed is not None:
            raise say.error("already_drawn", file=folder)
        file = file or folder / "homework.html"
        with watch.holding(folder):
            record = ExamFolder(folder).changed_record()
        with InputError.located(file=folder):
            html = homework_page(record, watch.task(say("writing_page")), counted=counted)
        content = say("homework_content", sheets=say("sheets", count=len(record.copies)))
        warnings = _exposure(counted, is_for_paper=True)  # its codes come from the sheets
    elif counted:
        raise say.error("counted_needs_homework")
    else:
        from pignon.exams.dealing import Audience, deal, new_record
        from pignon.exams.plans import read_plan

        file = file or Path("build", "practice.html")
        plan, count = read_plan(listed or exercise_ids(), lang), variants or USUAL_VARIANTS
        check_size(count * len(plan.models))
        for model in plan.models:  # in a book, each exercise stands alone
            for number, question in enumerate(model.exercise.questions, 1):
                question.label = f"Q{number}"
        # An exam made with the same seed must not find its answers in the book.
        record = new_record(plan, None if seed is None else f"{seed}/practice")
        dealt = deal(record, plan, Audience(copies=count), watch.task(say("drawing")))
        html, warnings = book_page(record, watch.task(say("writing_page"))), plan.warnings + dealt
        exercises = say("exercises", count=len(plan.models))
        content = say("book_content", exercises=exercises, variants=say("variants", count=count))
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
