"""The finders of matters about students and pages, in the order in which these are shown."""

from pignon_grader.grading.matters import Finder
from pignon_grader.grading.page_matters import page_matters

FINDERS: list[Finder] = [page_matters]
