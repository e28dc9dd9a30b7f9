"""Exports an exam to an LMS."""

from datetime import datetime
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Literal, NamedTuple

from pignon.jobs.folder import ExamFolder
from pignon.jobs.watching import Progress, Watch
from pignon_grader.record import Record
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import InputError, Topic, joined

if TYPE_CHECKING:
    from pignon.exports.bank import Advance, Bank

Target = Literal["moodle", "qti", "scorm"]

USUAL_NAMES = {"moodle": "moodle.xml", "qti": "qti.zip", "scorm": "homework.zip"}
_SUFFIXES = {"moodle": (".mbz", ".xml"), "qti": (".zip",), "scorm": (".zip",)}
# What `make` and `grade` keep in the exam's folder, some of which cannot be made again.
_OTHER_FILES = (".json", ".csv", ".xlsx", ".toml", ".pdf", ".tex")

say = Topic("errors/exports")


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
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Exported:
    """`pignon export`. For Moodle, an `out` that ends in .mbz is a ready quiz, with these times."""
    folder, watch = Path(folder), Watch(progress, cancel)
    if target not in USUAL_NAMES:
        raise say.error("unknown_target", target=target, targets=list(USUAL_NAMES))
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
            from pignon.exports.moodle_quiz import moodle_quiz

            bank = moodle_quiz(record, free_text, opens, closes, advance)
        else:
            bank = _bank(record, target, free_text, advance)
    watch.check()
    write_atomically(file, bank.content)
    return Exported(file, bank.notes, warnings + bank.warnings)


def _bank(record: Record, target: Target, free_text: bool, advance: "Advance") -> "Bank":
    if target == "scorm":
        from pignon.exports.scorm import scorm_package

        return scorm_package(record, advance)
    from pignon.exports.moodle import moodle_bank
    from pignon.exports.qti import qti_bank

    write_bank = moodle_bank if target == "moodle" else qti_bank
    return write_bank(record, free_text=free_text, advance=advance)
