"""Gaussian elimination on numbers, to learn a system's structure. No key comes from it."""

import math
from collections.abc import Sequence

NEGLIGIBLE = 1e-9  # beside coefficients of about 1


class Echelon:
    """Rows reduced on their first `width` columns. The other columns only follow.

    >>> reduced = Echelon([[1, 1, 3], [2, 2, 6], [1, -1, 1]], width=2)
    >>> reduced.solution(), reduced.spare
    ([2.0, 1.0], [[0.0, 0.0, 0.0]])
    """

    def __init__(self, rows: Sequence[Sequence[float]], width: int) -> None:
        self.width = width
        self.pivots: dict[int, list[float]] = {}  # by column
        self.spare: list[list[float]] = []  # the rows that followed from earlier ones
        # The largest first: a row that only rounding keeps from zero must end up spare.
        left = [list(row) for row in rows]
        while left:
            sizes = [max(map(abs, row[:width]), default=0.0) for row in left]
            if self.take(left.pop(sizes.index(max(sizes)))):
                column, pivot = next(reversed(self.pivots.items()))
                left = [_less(row, pivot, row[column]) for row in left]

    def take(self, given: Sequence[float], least: float = NEGLIGIBLE) -> bool:
        """Add a row, and tell whether it is independent of the earlier ones."""
        row = list(given)
        for column, pivot in self.pivots.items():
            row = _less(row, pivot, row[column])
        column = max(range(self.width), key=lambda at: abs(row[at]), default=0)
        if not self.width or not abs(row[column]) > least:
            self.spare.append(row)
            return False
        row = [cell / row[column] for cell in row]
        self.pivots = {at: _less(other, row, other[column]) for at, other in self.pivots.items()}
        self.pivots[column] = row
        return True

    def solution(self) -> list[float]:
        """Return the unknowns, the next column being the right-hand side; NaN for a free one."""
        rows = map(self.pivots.get, range(self.width))
        return [row[self.width] if row else math.nan for row in rows]

    def undetermined(self) -> list[int]:
        """Return the columns that are free, and those that depend on a free one."""
        free = [at for at in range(self.width) if at not in self.pivots]
        tied = (at for at, row in self.pivots.items() if any(abs(row[f]) > 1e-7 for f in free))
        return sorted([*free, *tied])


def _less(row: list[float], other: list[float], share: float) -> list[float]:
    return [a - share * b for a, b in zip(row, other, strict=True)] if share else row
