"""Generator of individual mechanical-engineering exercises, sheets and keys."""

from importlib import import_module
from typing import Any

# Each is imported when first used, so that a command loads only what it needs.
_HOMES = {
    "make_exam": "pignon.jobs.making",
    "print_exam": "pignon.jobs.printing",
    "grade_exam": "pignon.jobs.grading",
    "scan_exam": "pignon.jobs.scanning",
    "exam_history": "pignon.jobs.history",
    "export_exam": "pignon.jobs.exporting",
    "make_page": "pignon.jobs.exporting",
    "share": "pignon.jobs.sharing",
    "receive": "pignon.jobs.sharing",
    "list_classes": "pignon.classes.jobs",
    "class_results": "pignon.classes.jobs",
    "archive_class": "pignon.classes.jobs",
    "restore": "pignon.classes.jobs",
    "empty_bin": "pignon.classes.jobs",
    "erase_student": "pignon.classes.removing",
    "erase_class": "pignon.classes.removing",
    "finish_erasing": "pignon.classes.removing",
    "load_exercise": "pignon.jobs.solving",
    "LoadedExercise": "pignon.jobs.solving",
    "Doubts": "pignon.exams.enrolling",
    "Cancelled": "pignon.jobs",
    "InputError": "pignon_grader.wording.messages",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pignon' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*globals(), *_HOMES]
