"""One exam on two machines, and the ways in which their folders meet."""

import shutil

import pignon
from tests.grading.exam import Exam


def twin_of(exam, folder):
    """The exam, as copied to another machine."""
    twin = Exam(shutil.copytree(exam.folder, folder, dirs_exist_ok=True))
    shutil.copy(exam.folder / "exam.json", folder)
    return twin


def copy_over(source, target):
    """As from a stick, answering "replace all"."""
    shutil.copytree(source, target, dirs_exist_ok=True)


def synchronise(source, target):
    """As a sync tool does: where both have a file and it differs, the other's gets a new name."""
    for path in filter(lambda path: path.is_file(), source.rglob("*")):
        arrived = target / path.relative_to(source)
        if arrived.exists() and arrived.read_bytes() != path.read_bytes():
            arrived = arrived.with_stem(f"{path.stem} (copie en conflit de MAISON 2027-01-12)")
        arrived.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, arrived)


def points(folder, **options):
    """Each student's points by first name, and the kinds of the matters that wait."""
    graded = pignon.grade_exam(folder, **options)
    marked = {
        each.name.split()[0]: each.points for each in graded.students if each.mark is not None
    }
    return marked, [matter.kind for matter in graded.to_settle]
