"""Has an engine lay out only once a block that many copies share, such as a question.

LaTeX keeps such a stamp in a box. Typst has none, so each stamp becomes a page of a first PDF,
which the copies then include. Text stays text either way.
"""

from collections import Counter
from collections.abc import Callable, Sequence

from pignon.typesetting.dialects import Heading, Shared

_LEAST_REPEATS = 3


def with_stamps(lines: Sequence[str], use: Callable[[int, bool], str]) -> tuple[list[str], str]:
    """The stamps, and the source made to `use` each by its number and whether it is a heading."""
    counts = Counter[str](line for line in lines if isinstance(line, Shared))
    stamps = [line for line, count in counts.items() if count >= _LEAST_REPEATS]
    uses = {line: use(number, isinstance(line, Heading)) for number, line in enumerate(stamps, 1)}
    return stamps, "\n".join([uses.get(line, line) for line in lines])
