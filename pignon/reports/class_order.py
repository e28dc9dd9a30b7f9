"""The order of the class in each column of marks, be it copied from the app or read in a file."""

from contextlib import suppress
from pathlib import Path

from pignon_grader.analysis.class_statistics import expected
from pignon_grader.grading.marking import Marking
from pignon_grader.identity.alphabet import by_surname, with_latecomers_placed
from pignon_grader.marking.results import StudentResult
from pignon_grader.storage.files import write_if_different
from pignon_grader.wording.messages import InputError

ORDERS = ("list", "name", "surname")
_FILE_NAME = ".column-order"


def chosen_order(folder: Path) -> str:
    """Return the order that the teacher last chose; empty if they never did."""
    with suppress(OSError):
        if (order := (folder / _FILE_NAME).read_text("ascii", "replace").strip()) in ORDERS:
            return order
    return ""


def choose_order(folder: Path, order: str) -> None:
    with suppress(OSError, InputError):  # the folder may be read-only
        write_if_different(folder / _FILE_NAME, order.encode())


def in_order(marking: Marking, order: str) -> list[StudentResult]:
    """Return the class. With no order, a newcomer on a spare copy joins an alphabetical list."""
    students = expected(marking.record, marking.results)
    names = [student.name for student in students]
    listed = min(sum(bool(copy.student.name) for copy in marking.printed.copies), len(names))
    if order in ("name", "surname"):
        ranks = by_surname(names, listed, is_last=order == "surname")
    elif order == "list" or listed == len(names):
        return students
    else:
        ranks = with_latecomers_placed(names, listed) or list(range(len(names)))
    return [students[rank] for rank in ranks]
