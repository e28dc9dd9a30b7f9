"""The columns that say who a row is about."""

import re
from collections.abc import Sequence

from pignon_grader.identity.directory import words_of
from pignon_grader.record import Student
from pignon_grader.storage.cleaning import fold
from pignon_grader.tables.headers import Role, identity_role
from pignon_grader.tables.rows import Row

_ADDRESS = re.compile(r"[^\s<>,;:@]{1,100}@[^\s<>,;]+")


class IdentityColumns:
    """The columns of a header that identify a student; false when there is none."""

    def __init__(self, header: Sequence[str]) -> None:
        self.columns: dict[Role, list[int]] = {}
        for column, text in enumerate(header):
            if role := identity_role(text):
                self.columns.setdefault(role, []).append(column)
        # An institution's own number is the one that other files share.
        self.columns.get("id", []).sort(key=lambda column: fold(header[column]) == "id")

    def __bool__(self) -> bool:
        return bool(self.columns)

    def code(self, row: Row) -> str:
        return self._text(row, "code")

    def student(self, row: Row) -> Student:
        login = self._text(row, "login")
        address = _ADDRESS.search(f"{self._text(row, 'email')} {login}")
        number = self._text(row, "id")
        if "id" not in self.columns and not re.fullmatch(r"Participant ?\d+|.*@.*", login):
            number = login  # but a Moodle worksheet's changes with each assignment
        return Student(name=self._name(row), email=address[0] if address else "", id=number)

    def _name(self, row: Row) -> str:
        first, last = self._text(row, "first"), self._text(row, "last")
        name = self._text(row, "name")
        if first and last:
            return f"{first} {last}"
        if full := self._text(row, "full"):
            name = name or full
        part = first or last
        if not name or not part:
            return full or name or part
        if set(words_of(part)) < set(words_of(name)):
            return name
        return f"{first} {name}" if first else f"{name} {last}"

    def _text(self, row: Row, role: Role) -> str:
        for column in self.columns.get(role, ()):
            if (text := row.text(column)) not in ("", "-"):
                return text
        return ""
