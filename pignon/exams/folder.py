"""Guards a folder that already holds an exam: printed sheets depend on its record."""

import shutil
from itertools import count
from pathlib import Path

import msgspec

from pignon.exams.exam_file import ExamPlan
from pignon_grader.record import Exercise, Record
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.wording.errors import InputError

# What Pignon writes about one exam. The record is last, so that a run cut short can start again.
_EXAM_FILES = (
    "answers.csv",
    "answers.xlsx",
    "review.*",
    "changes.toml",
    "marks.csv",
    "marks.xlsx",
    "report.html",
    "feedback.pdf",
    "moodle-gradebook.csv",
    "image-????????????.[pj][np]g",
    *(
        document + ending
        for document in ("sheets", "keys")
        for ending in (".pdf", ".tex", "-[A-Z][0-9][A-Z]*.pdf", "-[A-Z][0-9][A-Z]*.tex", "/")
    ),
    RECORD_NAME,
)
_MEND = "Choose another folder with --out, or add --force to start again and keep a backup."


def continue_record(
    record: Record, plan: ExamPlan, folder: Path, seed: str | None, versions: int | None
) -> list[str]:
    """Refuse anything but the same exam; take the new header and rules; return warnings."""
    ours = [model.exercise for model in plan.models]
    for what, is_same in (
        ("other exercises", list(map(_substance, ours)) == list(map(_substance, record.exercises))),
        ("another language", plan.lang == record.lang),
        ("another seed", seed in (None, record.seed)),
        ("another number of versions", versions in (None, record.versions)),
    ):
        if not is_same:
            cause = f"this folder holds an exam with {what}, which printed sheets may depend on"
            raise InputError(cause, _MEND, file=folder / RECORD_NAME)
    record.header = plan.header or record.header
    record.rules = plan.rules or record.rules
    warnings = []
    for model, kept in zip(plan.models, record.exercises, strict=True):
        rules = [rule for symbol, rule in model.rules.items() if symbol in kept.variants[0].values]
        fits = all(r.allows(variant.values[r.symbol]) for variant in kept.variants for r in rules)
        if not fits or msgspec.structs.replace(kept, variants=[]) != model.exercise:
            warnings.append(
                f"{kept.id}: its texts, points or ranges have changed, but the record keeps the "
                "old ones; add --force to start again"
            )
    return warnings


def _substance(exercise: Exercise) -> object:
    return (
        exercise.id,
        [(given.symbol, given.unit) for given in exercise.givens],
        [(step.symbol, step.unit, step.formula) for step in exercise.steps],
        [(question.symbol, question.kind) for question in exercise.questions],
        [(item.right, len(item.options)) for item in exercise.items],
        [(column.name, column.cells) for column in exercise.columns],
    )


def back_up(folder: Path) -> Path:
    """Move the old exam's files into a new folder beside them, or else leave them all in place."""
    backup = next(path for n in count(1) if not (path := folder / f"backup-{n}").exists())
    backup.mkdir()
    moved: list[Path] = []
    try:
        for path in [path for pattern in _EXAM_FILES for path in folder.glob(pattern)]:
            moved.append(path.rename(backup / path.name))
    except OSError as error:
        for path in moved:
            path.rename(folder / path.name)
        shutil.rmtree(backup)
        cause = f"cannot be moved to a backup ({error.strerror})"
        raise InputError(cause, "Close it and try again.", file=error.filename) from error
    return backup
