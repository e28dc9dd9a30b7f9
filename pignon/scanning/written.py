"""What one place for an answer holds: the first, or its spare."""

from typing import NamedTuple


class Written(NamedTuple):
    text: str
    confidence: float  # That `text` is exact, or that it is indeed struck out.
    is_marked: bool  # There is ink, even if no text was made of it.
    is_struck: bool = False
    doubt: str = ""
