"""The finders of matters about students and pages, in the order in which these are shown."""

from pignon_grader.grading.matters import Finder

FINDERS: list[Finder] = []
