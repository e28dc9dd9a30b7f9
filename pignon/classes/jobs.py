"""`pignon class` and `pignon bin`. `folder` is the teacher's, which holds one for each exam."""

from collections.abc import Mapping
from pathlib import Path

from msgspec import Struct

from pignon.classes import say
from pignon.classes.bin import binned, bring_back, destroy
from pignon.classes.grouping import SchoolClass, classes_of
from pignon.classes.listings import ARCHIVED_NAME, Listing, listings_in
from pignon.classes.people import Member, Roll, roll_of
from pignon.classes.results import ClassResults, marked, results_of, shown_exams, table_file
from pignon.jobs import PathLike, check_choice, explained
from pignon.jobs.desk import open_desk
from pignon_grader.journal.facts import Sameness
from pignon_grader.record.codes import normalise_code
from pignon_grader.resources import LANGUAGES, Lang
from pignon_grader.storage.cleaning import fold
from pignon_grader.storage.files import write_atomically

NEW = "new"  # the answer for a student who is none of those proposed


class Listed(Struct, kw_only=True):
    key: str
    name: str
    year: str
    is_archived: bool
    students: list[str]  # the current list
    exams: list[str]  # their folders


def root_of(folder: PathLike) -> Path:
    if not Path(folder).is_dir():
        raise say.error("no_folder", file=Path(folder))
    return Path(folder).resolve()


def find_class(root: Path, name: str) -> SchoolClass:
    """Return the class that has this key, or the only one that has this name."""
    classes = classes_of(listings_in(root))
    found = [each for each in classes if each.key == name]
    found = found or [each for each in classes if fold(name) == fold(each.name) != ""]
    if len(found) != 1:
        keys = [each.key for each in found or classes]
        raise say.error("several_classes" if found else "no_class", name=name, keys=keys or "–")
    return found[0]


def list_classes(folder: PathLike) -> list[Listed]:
    """Return the folder's classes, the latest year first."""
    with explained():
        return [
            Listed(
                key=each.key,
                name=each.name,
                year=each.years,
                is_archived=each.is_archived,
                students=[person.student.name for person in roll_of(each.exams, {}).current],
                exams=[exam.folder.name for exam in each.exams],
            )
            for each in classes_of(listings_in(root_of(folder)))
        ]


def class_results(
    folder: PathLike,
    name: str,
    *,
    same: Mapping[str, str] | None = None,
    out: PathLike | None = None,
    lang: Lang = "fr",
) -> ClassResults:
    """Return a class's marks and skills, and write them to `out`, a .csv or an .xlsx.

    `same` answers `to_settle`: for a copy's code, that student's code in another exam, or "new".
    """
    check_choice("lang", lang, LANGUAGES)
    if out and Path(out).suffix.lower() not in (".csv", ".xlsx"):
        raise say.error("not_a_table", file=Path(out))
    with explained():
        group = find_class(root := root_of(folder), name)
        for code, other in (same or {}).items():
            settle(root, group, code, other)
        results = results_of(group, marked(shown_exams(group), root))
        if out:
            write_atomically(Path(out), table_file(results, lang, Path(out).suffix.lower()))
    return results


def settle(root: Path, group: SchoolClass, code: str, other: str) -> None:
    """Store the teacher's word on who a student is, in the journal of the exam in doubt."""
    roll = marked(with_aside(root, group), root).roll
    member = _member(roll, code)
    if other != NEW:
        known = _member(roll, other, but=member)
        person = next(each for each in roll.people if known in each.members)
        if any(each.exam is member.exam and each is not member for each in person.members):
            raise say.error("both_listed", student=known.student.name, title=member.exam.title)
        other = known.code
    with (desk := open_desk(member.exam.folder)).acting() as marking:
        answer = Sameness(code=member.code, other="" if other == NEW else other)
        desk.write(marking, [marking.journal.stating(answer)])


def _member(roll: Roll, code: str, but: Member | None = None) -> Member:
    # Exams of one seed share their codes: the one that is asked about comes first.
    members = (it for person in (*roll.in_doubt, *roll.people) for it in person.members)
    for member in members:
        if (
            member.exam.is_made
            and member.code in (code, normalise_code(code))
            and member is not but
        ):
            return member
    raise say.error("no_code", code=code)


def with_aside(root: Path, group: SchoolClass) -> list[Listing]:
    """Return a class's exams, with those of its exams that are in the bin or were replaced."""
    folders = {exam.folder for exam in group.exams}
    every = classes_of(listings_in(root, with_aside=True))
    own = (each for each in every if any(exam.folder in folders for exam in each.exams))
    exams = (it for each in own for it in each.every_exam if it.is_aside or it.folder in folders)
    return sorted(exams, key=lambda exam: exam.rank)


def archive_class(folder: PathLike, name: str, *, archived: bool = True) -> None:
    """Put a class out of sight, or bring it back. No file is moved."""
    with explained():
        for exam in find_class(root_of(folder), name).exams:
            if archived:
                write_atomically(exam.folder / ARCHIVED_NAME, b"")
            else:
                (exam.folder / ARCHIVED_NAME).unlink(missing_ok=True)


def restore(folder: PathLike, name: str) -> Path:
    """Bring an exam or an exercise back from the bin, and return its path."""
    with explained():
        return bring_back(root_of(folder), name)


def empty_bin(folder: PathLike) -> None:
    """Delete for good all that is in the bin."""
    with explained():
        destroy(root := root_of(folder), binned(root))
