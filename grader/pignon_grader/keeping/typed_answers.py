"""The answers that the teacher typed in the app."""

from pathlib import Path
from typing import Literal

from msgspec import Struct

from pignon_grader.keeping.stores import Store, encoded, load_store
from pignon_grader.record import Record, Student
from pignon_grader.storage.files import write_atomically
from pignon_grader.submissions.submission import State, Submission
from pignon_grader.wording.problems import phrase

TYPED_NAME = "typed-answers.json"

Presence = Literal["unsaid", "present", "absent"]


class TypedSheet(Struct, kw_only=True):
    code: str
    name: str  # as the app showed it; it tells apart two students on one photocopied sheet
    answers: dict[str, str] = {}  # by label; only those that were typed, or emptied
    presence: Presence = "unsaid"

    @property
    def state(self) -> State:
        if self.presence == "absent":
            return "absent"
        return "answered" if self.presence == "present" or any(self.answers.values()) else "empty"


class TypedAnswers(Store, kw_only=True):
    sheets: list[TypedSheet] = []

    def submissions(self) -> list[Submission]:
        """In the order of `sheets`."""
        source = phrase("typed_in_app")
        return [
            Submission(
                source=source,
                row=0,
                student=Student(name=sheet.name),
                state=sheet.state,
                origin="typed",
                code=sheet.code,
                answers=dict(sheet.answers),
            )
            for sheet in self.sheets
        ]

    def save(self, folder: Path) -> None:
        write_atomically(folder / TYPED_NAME, encoded(self))


def load_typed(folder: Path, record: Record) -> TypedAnswers:
    return load_store(folder / TYPED_NAME, TypedAnswers, record.id)
