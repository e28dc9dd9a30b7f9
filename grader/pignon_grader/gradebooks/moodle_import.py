"""Joined into `pignon_grader.gradebooks`."""

from pignon_grader.gradebooks import IMPORT_NAME, gradebook_import

__all__ = ["IMPORT_NAME", "gradebook_import"]
