"""A row of a class list, and telling the titles, totals and comments from the students."""

import re
from typing import NamedTuple

from pignon_grader.record import Student
from pignon_grader.storage.cleaning import fold
from pignon_grader.tables.rows import Row
from pignon_grader.wording.messages import Topic

say = Topic("errors/class_lists")

# These patterns are tried on folded text: lower case, with no accent or punctuation.
_SUMMARY = re.compile(
    r"(?:moyennes?|effectif|nombre|total|note|average)(?: \d+| (?:de |d |des |la |du )*"
    r"(?:classe|groupe|generale|globale|eleves?|etudiants?|min\w*|max\w*|plus \w+))*"
    r"|overall average|points possible|student test"
    r"|\d+ (?:eleve|etudiant|student|inscrit|apprenti|fille|garcon)e?s?(?: .*)?"
)
_GROUP = re.compile(
    r"(?:demi |sous )?(?:groupe?s?|grp?|tp|td)(?: ?\d.*| \w{1,2}(?: .*)?)?"
    r"|(?:demi |sous )?(?:groupe|tp|td) .*|g ?\d\w?"
    r"|(?:classe?|section|division|equipe|team|promo(?:tion)?|option|serie|salle|binome|atelier)"
    r"(?: (?:de|d|du|des) .*| \w| .*\d.*)"
    r"|(?:(?:classe|section) )?(?:bts|but|dut|cpge|bac pro|terminale|premiere|seconde|tle|ptsi)"
    r"(?:[ \d].*)?"
    r"|\d ?(?:re|ere|er|e|eme|nde|nd|st) (?:annee|year|.*\d.*|\w{1,4})|\d?[t1]? ?sti ?2d.*"
)
_HEADING = re.compile(
    r"(?:listes?|roster|effectif|trombinoscope|emargement|lycee|iut|universite|academie"
    r"|etablissement|semestre|trimestre|professeure?s?|enseignante?s?|teacher|edite|imprime"
    r"|exporte|printed|eleves|etudiants|students|apprentis|redoublants|absents|filles|garcons"
    r"|class list|list of|feuille de?|annee (?:scolaire|universitaire|\d+)|mis a jour)(?: .*)?"
    r"|page \d.*|(?:le )?\d\d? \d\d? \d{4}.*|20\d\d 20\d\d|xx apo .*|apo col .*"
)
_OTHER_PEOPLE = re.compile(
    r"\b(?:responsables?|resp|representants?|parents?|pere|mere|tuteurs?|tutrices?|maitres?"
    r"|professeure?s?|enseignante?s?|contacts?|entreprises?|guardians?|teachers?|tutors?)\b"
)
# As in Auto-Multiple-Choice's lists; but neither a row's number nor a spreadsheet's error.
_COMMENT = re.compile(r"#(?!\d*$|N/A$|[A-Z/0]+ ?[!?]$)|//")
_LABELLED = re.compile(r"[^\W\d][\w ’']* ?: .*")  # "Professeur principal : M. Untel"


class Entry(NamedTuple):
    row: Row
    student: Student | None  # None for a row that names nobody
    is_doubtful: bool = False  # it may be a title


def is_summary(name: str) -> bool:
    return bool(_SUMMARY.fullmatch(fold(name)))


def is_group(text: str) -> bool:
    """Some of these words are surnames too, so they count only beside a number or a letter.

    >>> [is_group(text) for text in ("Groupe B", "TP2", "Classe de 1re B", "CLASSE Marie")]
    [True, True, True, False]
    """
    return bool(_GROUP.fullmatch(fold(text)))


def is_title(text: str) -> bool:
    words = fold(text)
    is_known = is_group(text) or _HEADING.fullmatch(words) or _LABELLED.fullmatch(text)
    return bool(is_known or text.endswith(":") or not words)


def is_comment(row: Row) -> bool:
    return bool(_COMMENT.match(next(filter(None, row.texts()), "")))


def names_other_people(title: str) -> bool:
    """Whether the names under this title are those of parents or staff.

    >>> names_other_people("Responsable légal 1"), names_other_people("Groupe A, enseignant X")
    (True, False)
    """
    return bool(_OTHER_PEOPLE.match(fold(title)))


def part_of(row: Row, columns: range) -> Row:
    """The row with only these columns left, which keep their places."""
    return Row(row.number, [""] * columns.start + row.cells[columns.start : columns.stop])
