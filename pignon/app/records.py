"""What several pages show of an exam, made or not, without reading its record each time."""

from pathlib import Path
from typing import NamedTuple

from pignon.app.drafts import draft_class, draft_of
from pignon.app.texts import t
from pignon.app.workspace import Exam
from pignon_grader.record import Copy, Header, Student
from pignon_grader.record.record_file import RECORD_NAME, load_record
from pignon_grader.storage.caching import until_changed
from pignon_grader.wording.messages import InputError


class Outline(NamedTuple):
    header: Header
    copies: list[Copy]
    exercises: list[str]  # their titles

    @property
    def named(self) -> list[Copy]:
        return [copy for copy in self.copies if copy.student.name]


def outline(exam: Exam) -> Outline:
    """Return the header, copies and titles of a made exam."""
    return _outline(exam.folder / RECORD_NAME)


@until_changed(300)
def _outline(path: Path) -> Outline:
    record = load_record(path.parent)
    return Outline(record.header, record.copies, [each.title for each in record.exercises])


def students_of(exam: Exam) -> list[Student]:
    return [copy.student for copy in outline(exam).named] if exam.is_made else draft_class(exam)[0]


def title_of(exam: Exam) -> str:
    """Return its title, or else its exercises'. It never fails: an error's page shows it."""
    try:
        if exam.is_made:
            return outline(exam).header.title or ", ".join(outline(exam).exercises)
        return draft_of(exam).title or t("home.untitled")
    except (InputError, OSError):
        return exam.folder.name


def group_of(exam: Exam) -> str:
    return outline(exam).header.group if exam.is_made else draft_of(exam).group
