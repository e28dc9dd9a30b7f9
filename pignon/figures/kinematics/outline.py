"""Numbers the parts of a chain, from the words that stand for its stages in a figure's name.

>>> links = read_outline("belt gears+idler drum+lifted")
>>> [list(link.parts) for link in links], shaft_tags(links)
([[1, 2], [3, 4, 5], [6]], ['e', '2', 's'])
"""

from collections.abc import Iterable

from pignon.figures.kinematics.symbols import SYMBOLS, Ending, Link
from pignon_grader.wording.messages import Topic

say = Topic("errors/chains")

MAX_STAGES = 8
MAX_FALLS = 12


def numbered(words: Iterable[str]) -> tuple[Link, ...]:
    """Return the links of these words, their parts numbered from the motor on."""
    links, first = [], 1
    for word in words:
        links.append(Link(word, range(first, first + SYMBOLS[word].part_count)))
        first = links[-1].parts.stop
    return tuple(links)


def read_outline(text: str) -> tuple[Link, ...]:
    """Return the links of a figure's name, which a file or a record may have written wrong."""
    words = [word.removesuffix("+") for word in text.split()]
    goes_on = any(isinstance(SYMBOLS.get(word), Ending) for word in words[:-1])
    if goes_on or not SYMBOLS.keys() >= set(words) or not 1 <= len(words) <= MAX_STAGES:
        raise say.error("outline", text=text)
    return numbered(words)


def shaft_tags(links: Iterable[Link]) -> list[str]:
    """Return the subscript of each shaft's speed: e, then a part's number, and s for the last."""
    outputs = [str(link.output) for link in links if not link.is_linear]
    return ["e", *outputs[:-1], "s"] if outputs else ["e"]
