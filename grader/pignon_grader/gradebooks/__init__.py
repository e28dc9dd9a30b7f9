"""Takes marks back to an LMS."""

from pignon_grader.gradebooks.downloads import fill_gradebook

__all__ = ["fill_gradebook"]
