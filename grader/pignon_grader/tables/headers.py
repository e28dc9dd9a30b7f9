"""What a header says, in French or English: who a row is about, and which question is where."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from pignon_grader.identity.directory import words_of
from pignon_grader.record import Student
from pignon_grader.storage.cleaning import clean, fold
from pignon_grader.tables.rows import Row, Table

Role = Literal["code", "email", "id", "login", "full", "name", "last", "first"]

_MAX_HEADER_LENGTH = 200  # a longer cell is prose
_STUDENT = r"(?:eleve|etudiante?|apprenante?|apprentie?|stagiaire|candidate?|student|pupil)s?"
_OWNER = re.compile(
    rf"^(?:quel est )?(?:votre|vos|ton|tes|(?:what is )?your) |^{_STUDENT} (?:s )?(?=\w\w)"
    rf"| (?:de l ?|des? |du |d )?{_STUDENT}(?: e)?$| (?:e|s|e s)$"
)
_FIRST = r"(?:(?:premier |1er )?prenoms?(?: usuel| d usage| 1)?|(?:first|given|fore) ?names?|first)"
_LAST = (
    r"(?:noms? (?:de famille|de naissance|d usage|usuel|patronymique)"
    r"|(?:last|family|sur) ?names?|last)"
)
_NAME = r"(?:nom|name)s?"
_NUMBER = r"(?:numero|num|no|n|number)"
_PATTERNS: dict[Role, str] = {
    "code": r"(?:(?:copy|sheet|exam) )?code"
    r"(?: (?:de |du |of )?(?:la |votre |ta |the |your )?(?:copie|sujet|feuille|copy|sheet))?",
    "email": r"(?:adresse (?:de )?)?(?:e ?mail|mail|mel|courriel|messagerie|electronique)s?"
    r"(?: address| 1)?",
    "id": rf"id|id number|sis (?:user )?id|ine|matricule|{_NUMBER} (?:d )?(?:identification|ine)"
    rf"|{_STUDENT} (?:id|{_NUMBER})|(?:{_NUMBER}|id|code) (?:d |de l )?{_STUDENT}",
    "login": r"identifiant|identifier|login|sis login id|user ?name|nom d ?utilisateur",
    "first": _FIRST,
    "last": _LAST,
    "name": rf"{_NAME} ?1?",  # the surname if another column has the first name
    "full": rf"{_STUDENT}|nom complet|full ?name|identite|participants?"
    rf"|(?:{_NAME}|{_LAST}) ?(?:et |and )?{_FIRST}|{_FIRST} ?(?:et |and )?(?:{_NAME}|{_LAST})"
    r"|name (?:and )?surname",
}
# The names of columns in the exports of Apogée and SIECLE.
_EXPORTED: dict[str, Role] = {
    **dict.fromkeys(("apol a01 code", "cod etu", "code nip", "nip", "elenoet"), "id"),
    **dict.fromkeys(("identifiant unique", "id national", "identifiant national"), "id"),
    **dict.fromkeys(("apol a02 nom", "lib nom pat ind", "lib nom usu ind", "elenom"), "last"),
    **dict.fromkeys(("apol a03 prenom", "lib pr1 ind", "elepre"), "first"),
}
_ROLE = re.compile("|".join(f"(?P<{role}>{pattern})" for role, pattern in _PATTERNS.items()))
_LABEL = re.compile(r"[\s\"]*q(?:uestion)?[\s._-]*(?:n[°o]\s*)?(\d{1,4})(?![^\W_]|[.,]\d)", re.I)
_ADDRESS = re.compile(r"[^\s<>,;:@]{1,100}@[^\s<>,;]+")
# What a Google Forms quiz adds after each question, under the question's own title.
_FORM_EXTRA = re.compile(r".*\[(?:score|commentaires?|feedback|comments?)\]", re.IGNORECASE)


@lru_cache(maxsize=4096)
def identity_role(header: str) -> Role | None:
    """Return what a column tells of a student, if anything.

    >>> identity_role("Prénom de l'élève"), identity_role("Classe")
    ('first', None)
    """
    if len(header) > _MAX_HEADER_LENGTH:
        return None
    words = fold(header)
    without_aside = fold(re.sub(r"\([^()]*\)\W*$", "", header))
    for text in (words, _OWNER.sub("", words), _OWNER.sub("", without_aside)):
        if text in _EXPORTED:
            return _EXPORTED[text]
        if found := _ROLE.fullmatch(text):
            return next(role for role in _PATTERNS if found[role])
    return None


def question_label(header: str) -> str | None:
    """Return the label with which a header starts, if any.

    >>> [question_label(header) for header in ("Q3 v (m/s)", "q03.", "Question 3", "Q3b")]
    ['Q3', 'Q3', 'Q3', None]
    """
    found = _LABEL.match(unicodedata.normalize("NFKC", clean(header[:_MAX_HEADER_LENGTH])))
    return found and f"Q{int(found[1])}"


def is_known_header(header: str) -> bool:
    return bool(identity_role(header) or question_label(header))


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


class AnswerColumns(NamedTuple):
    header: Row
    identity: IdentityColumns
    questions: dict[int, str]  # the label of each column that has one


def is_form_extra(header: str) -> bool:
    return bool(_FORM_EXTRA.fullmatch(header))


def find_answer_columns(table: Table) -> AnswerColumns | None:
    """Return the row that heads most columns, among those with a question's label."""
    found = []
    for row in table.top():
        labels = {
            column: label
            for column, text in enumerate(row.cells)
            if (label := question_label(text)) and not is_form_extra(row.text(column))
        }
        if labels:
            found.append(AnswerColumns(row, IdentityColumns(row.cells), labels))
    return max(found, key=lambda each: (bool(each.identity), len(each.questions)), default=None)
