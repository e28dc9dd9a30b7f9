"""What a column's header says of it, in French or English."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from pignon_grader.storage.cleaning import clean, fold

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


@lru_cache(maxsize=4096)
def identity_role(header: str) -> Role | None:
    """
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
    """
    >>> [question_label(header) for header in ("Q3 v (m/s)", "q03.", "Question 3", "Q3b")]
    ['Q3', 'Q3', 'Q3', None]
    """
    found = _LABEL.match(unicodedata.normalize("NFKC", clean(header[:_MAX_HEADER_LENGTH])))
    return found and f"Q{int(found[1])}"


def is_known_header(header: str) -> bool:
    return bool(identity_role(header) or question_label(header))
