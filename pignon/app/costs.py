"""What the choices of a draft cost: the students' time, the teacher's marking, and paper."""

from pignon.app.texts import t
from pignon.exams.exam_file import ExamFile
from pignon.typesetting.previews import Sides
from pignon_grader.record.kinds import AnyKind, PartKind

_USUAL_CLASS = 30


def is_marked_by_eye(kind: AnyKind, file: ExamFile) -> bool:
    """Tell whether the teacher must look at each student's answer to give its points."""
    if not file.answer_sheets:
        return kind.is_marked_by_hand
    return not (kind.is_read_from_scan or (file.compact and isinstance(kind, PartKind)))


def paper_text(sides: Sides, students: int) -> str:
    """Return what is printed for a student and for the class; for a usual one, if it has nobody."""
    pages, sheets, count = sum(sides), sides.sheets_of_paper, students or _USUAL_CLASS
    printed = t("compose.sides", count=pages)
    if sides.answer_sheet:
        printed = t("compose.sides_with_leaf", count=pages, leaf=sides.answer_sheet)
    return t(
        "compose.paper",
        sides=printed,
        sheets=t("compose.sheets_of_paper", count=sheets),
        students=t("roster.students", count=count),
        all_sides=t("compose.sides", count=count * pages),
        all_sheets=t("compose.sheets_of_paper", count=count * sheets),
    )
