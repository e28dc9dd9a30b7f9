"""Has Typst lay out only once a block that many sheets share, such as a question.

Each such block becomes a page of a first PDF, which the sheets then include. Its text stays text.
This halves the time of a class's sheets.
"""

from collections import Counter
from collections.abc import Sequence

from pignon.typesetting.dialects import Shared

_LEAST_REPEATS = 3


def with_stamps(lines: Sequence[str], stamps_file: str) -> tuple[str, str]:
    """The source of the stamps, and the copies' source made to use them."""
    counts = Counter[str](line for line in lines if isinstance(line, Shared))
    shared = [line for line, count in counts.items() if count >= _LEAST_REPEATS]
    stamps = "".join(f"#StampPage[{line}]\n" for line in shared)
    uses = {line: f'#Stamp("{stamps_file}", {page})' for page, line in enumerate(shared, 1)}
    return stamps, "\n".join(uses.get(line, line) for line in lines)
