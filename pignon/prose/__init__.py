"""An author's prose: text with `$formula$` and `{symbol}`, the copy's value of it.

Marked-up prose, that of format 2, also has bold, italics, lists and displayed formulas.
"""

from collections.abc import Iterable, Iterator

from pignon.prose.blocks import Block, Displayed, Items, Sentences, read_paragraphs
from pignon.prose.maths import Maths
from pignon.prose.sentences import Emphasis, Value, read_sentences

__all__ = [
    "Block",
    "Displayed",
    "Emphasis",
    "Items",
    "Maths",
    "Sentences",
    "Value",
    "parse_prose",
    "read_paragraphs",
    "read_sentences",
]


def parse_prose(prose: str, is_marked_up: bool = False) -> tuple[str | Maths | Value, ...]:
    """Its texts, formulas and values, without their layout.

    >>> parse_prose("Here $m$ is {m}")
    ('Here ', Maths(formula=Name(name='m'), values=()), ' is ', Value(symbol='m'))
    """
    paragraphs = read_paragraphs(prose, is_marked_up)
    return tuple(piece for blocks in paragraphs for piece in _pieces(blocks, is_marked_up))


def _pieces(blocks: Iterable[Block], is_marked_up: bool) -> Iterator[str | Maths | Value]:
    for block in blocks:
        if isinstance(block, Items):
            for _, inner in block.items:
                yield from _pieces(inner, is_marked_up)
            continue
        pieces = read_sentences(block.text, is_marked_up) if isinstance(block, Sentences) else block
        for piece in pieces:
            if not isinstance(piece, Emphasis):
                yield piece
            if isinstance(piece, Maths):
                yield from map(Value, piece.values)
