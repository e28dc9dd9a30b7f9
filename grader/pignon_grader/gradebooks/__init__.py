"""Takes marks back to an LMS."""

from pathlib import Path
from typing import Any

from pignon_grader.gradebooks.downloads import fill_gradebook

__all__ = ["fill_download", "fill_gradebook"]


def fill_download(*arguments: Any) -> Path:
    return fill_gradebook(*arguments)[0]
