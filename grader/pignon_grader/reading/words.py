"""Joined into `pignon_grader.reading.choices`."""

from pignon_grader.reading.choices import (
    LETTERS_PER_TYPO,
    MAX_REFERENCE_WORDS,
    essence,
    reference_essence,
)

__all__ = ["LETTERS_PER_TYPO", "MAX_REFERENCE_WORDS", "essence", "reference_essence"]
