"""Finds the line of an exercise file that a place such as laws[2] or givens.D stands for."""

import re
import tomllib
from typing import Any

_MOST_LINES = 3000


def line_of(place: str, text: str) -> int | None:
    """From 1; that of the nearest enclosing key, if the place itself is not written.

    >>> line_of("laws[1]", 'title = "a"\\nlaws = [\\n  "x = y",\\n  "y = z",\\n]')
    4
    """
    path = [key or int(index) for key, index in re.findall(r"([^.\[\]]+)|\[(\d+)\]", place)]
    lines = text.splitlines()[:_MOST_LINES]
    depth = _depth_reached(path, lines)
    if not depth:
        return None
    low, high = 1, len(lines)
    while low < high:  # the shortest beginning of the file that holds the place
        middle = (low + high) // 2
        low, high = (
            (low, middle) if _depth_reached(path, lines[:middle]) >= depth else (middle + 1, high)
        )
    return low


def _depth_reached(path: list[Any], lines: list[str]) -> int:
    inside: Any = _parsed(lines)
    for depth, key in enumerate(path):
        try:
            inside = inside[key]
        except (KeyError, IndexError, TypeError):
            return depth
    return len(path)


def _parsed(lines: list[str]) -> dict[str, Any]:
    """The beginning of a file, with whatever it leaves open closed."""
    for ending in ("", "]", '"""', "]]", "] }", "'''"):
        try:
            return tomllib.loads("\n".join([*lines, ending]))
        except ValueError:
            continue
    return {}
