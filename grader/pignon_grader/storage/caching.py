"""Remembers what was worked out from a file, for as long as its content stays the same."""

from collections.abc import Callable
from functools import lru_cache, wraps
from hashlib import blake2s
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

_P = ParamSpec("_P")
_R = TypeVar("_R")

_clearers: list[Callable[[], None]] = []


def until_changed(
    size: int,
) -> Callable[[Callable[Concatenate[Path, _P], _R]], Callable[Concatenate[Path, _P], _R]]:
    """Return an `lru_cache` for a function whose first argument is a file."""

    def decorate(read: Callable[Concatenate[Path, _P], _R]) -> Callable[Concatenate[Path, _P], _R]:
        def stamped(stamp: bytes, /, *args: Any, **kwargs: Any) -> _R:
            return read(*args, **kwargs)

        cached = lru_cache(maxsize=size)(stamped)
        _clearers.append(cached.cache_clear)
        remembered: Callable[..., _R] = cached

        @wraps(read)
        def current(path: Path, /, *args: _P.args, **kwargs: _P.kwargs) -> _R:
            return remembered(blake2s(path.read_bytes()).digest(), path, *args, **kwargs)

        return current

    return decorate


def forget_all() -> None:
    """Drop what was remembered of every file, as when a student is erased."""
    for clear in _clearers:
        clear()
