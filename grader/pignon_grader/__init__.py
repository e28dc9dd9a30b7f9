"""Reads typed answers and marks them against an exam record."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["UnreadableAnswer", "WrongDimension", "read_answer"]

if TYPE_CHECKING:
    from pignon_grader.reading.errors import UnreadableAnswer, WrongDimension
    from pignon_grader.reading.quantities import read_answer
else:
    # Imported when first used, so that messages can still be worded when a library is damaged.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'pignon_grader' has no attribute '{name}'")
        home = "quantities" if name == "read_answer" else "errors"
        return getattr(import_module(f"pignon_grader.reading.{home}"), name)

    def __dir__():
        return [*globals(), *__all__]
