"""Moved to `pignon_grader.identity.directory`."""

from pignon_grader.identity.directory import (
    Likeness,
    is_spoilt,
    name_key,
    names_agree,
    plain_key,
    words_of,
)

__all__ = ["Likeness", "is_spoilt", "name_key", "names_agree", "plain_key", "words_of"]
