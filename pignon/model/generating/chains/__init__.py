"""Turns a `[chain]` of stages into the ordinary givens, laws and questions of an exercise."""

from pignon.model import generating
from pignon_grader.wording.messages import Message


def expand(file: generating.Table) -> tuple[generating.Table, dict[str, str], list[Message]]:
    """Return the parts of `generating.expand`, which takes this function's place."""
    expansion = generating.expand(file)
    return expansion.table, dict(expansion.places), [note for _, note in expansion.notes]
