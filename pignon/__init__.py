"""Generator of individual mechanical-engineering exercises, sheets and keys."""

from importlib import import_module
from typing import Any

# Each is imported when first used, so that a command loads only what it needs.
_HOMES = {
    "Cancelled": "pignon.jobs.watching",
    "InputError": "pignon_grader.wording.errors",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pignon' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*globals(), *_HOMES]
