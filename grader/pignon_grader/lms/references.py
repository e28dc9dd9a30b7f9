"""The reference printed in an LMS question, which tells the exam, exercise and variant."""

import re
from typing import NamedTuple

_WRITTEN = re.compile(r"PGN-([A-Z0-9]{6})-(\d{1,3})-(\d{1,6})", re.IGNORECASE)


class Reference(NamedTuple):
    exam: str  # Record.id
    exercise: int  # index in Record.exercises
    variant: int  # index in Exercise.variants

    def __str__(self) -> str:
        return f"PGN-{self.exam}-{self.exercise + 1}-{self.variant + 1:03}"


def find_reference(text: str) -> Reference | None:
    """
    >>> find_reference("Réf. PGN-K7M4XA-2-014")
    Reference(exam='K7M4XA', exercise=1, variant=13)
    """
    found = _WRITTEN.search(text)
    return found and Reference(found[1].upper(), int(found[2]) - 1, int(found[3]) - 1)
