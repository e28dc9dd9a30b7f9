"""The skills that Composer puts on questions, and those that it offers."""

from contextlib import suppress
from pathlib import Path

from pignon.app.texts import refusal
from pignon.app.workspace import workspace
from pignon.exams.exam_file import EXAM_FILE_NAME, ExerciseEntry, load_exam_file
from pignon_grader.record.skills import skill_names, usual_names
from pignon_grader.resources import Lang
from pignon_grader.storage.caching import until_changed
from pignon_grader.wording.messages import InputError

SEPARATOR = " ; "
_MOST, _LONGEST = 8, 200  # as in an exam file


def read_skills(text: str, lang: Lang) -> list[str]:
    names = skill_names(text.split(SEPARATOR.strip()), lang)
    if len(names) > _MOST or any(len(name) > _LONGEST for name in names):
        raise refusal("compose.too_many_skills", most=_MOST, length=_LONGEST)
    return names


def skills_set_by(entry: ExerciseEntry, symbols: list[str], lang: Lang) -> dict[str, list[str]]:
    """Return the teacher's own, by question."""
    written = entry.skills or []
    by_symbol = written if isinstance(written, dict) else dict.fromkeys(symbols, written)
    return {
        symbol: skill_names([names] if isinstance(names, str) else names, lang)
        for symbol, names in by_symbol.items()
    }


def offered_skills(lang: Lang) -> list[str]:
    """Return those that the teacher has used in any exam, then the usual ones."""
    used, usual = set[str](), usual_names(lang).values()
    for exam in workspace().exams():
        with suppress(InputError, OSError):  # its own page tells of a spoilt file
            used |= _used_in(exam.folder / EXAM_FILE_NAME)
    return [*sorted(used.difference(usual), key=str.casefold), *usual]


@until_changed(300)
def _used_in(path: Path) -> set[str]:
    file = load_exam_file(path)
    given = (skills_set_by(entry, [""], file.lang).values() for entry in file.exercises)
    return {name for own in given for names in own for name in names}
