"""Chooses a sheet's page breaks, then shares each page's free height among its rooms to work.

Every way to cut the blocks into pages has a cost, and the cheapest is taken. Say that an exercise
needs 256 mm at the least, and that its eight rooms would like 80 more. On one page they are
cramped, which costs 8 × 25 × (78/80)² = 190. A second page costs 60, the break 100, and its blank
part about 20, so it takes two pages. Had it needed 220 mm, one page would have cost only 55.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

# What a break before a block costs.
BEFORE_EXERCISE = 0.0
BEFORE_PART = 40.0
BEFORE_QUESTION = 100.0
BEFORE_FIRST_PART = 2_000.0  # which leaves the general statement with no question
IN_STATEMENT = 3_000.0  # or before its first question
NEVER = 100_000.0  # after a heading, or within a question

_CRAMPED = 25.0  # for each room that is left at its least
_USUAL_WANT = 8.0  # mm; a room that wants less, such as a table's row, counts for less
# For a page with nothing on it; half as much blank costs a quarter. The last may well be short.
_EMPTY, _EMPTY_LAST = 400.0, 60.0
_ALONE = 1_000.0  # a question on a page that has nothing else of its exercise
_ROOM_STEP = 2.0  # mm; rooms grow by steps, so that most copies have the same ones


class Paper(NamedTuple):
    """What a page costs, and what a sheet of paper adds to its first page."""

    page: float
    sheet: float


USUAL_PAPER = Paper(60.0, 90.0)
SCARCE_PAPER = Paper(500.0, 10_000.0)  # a statement is cut sooner than a sheet is added


class Extent(NamedTuple):
    """What pagination knows of a block. Heights are in mm."""

    height: float  # the least
    break_cost: float
    wanted: float = 0.0  # more height, to work in comfort
    most: float = 0.0  # the most that it can use
    is_question: bool = False  # the block that starts one
    repeated: float = 0.0  # of the table's headings, repeated above it at the top of a page


Page = tuple[tuple[int, float], ...]  # the index of each block, and the height that it gains


@lru_cache(maxsize=256)
def paginate(
    extents: tuple[Extent, ...], height: float, paper: Paper = USUAL_PAPER
) -> tuple[Page, ...]:
    """Return the pages of these blocks, when each page has this `height` to fill.

    >>> question = Extent(100, BEFORE_QUESTION, wanted=10, most=20, is_question=True)
    >>> first = question._replace(break_cost=NEVER)
    >>> paginate((Extent(30, BEFORE_EXERCISE), first, question), 258)
    (((0, 0.0), (1, 14.0), (2, 14.0)),)
    """
    # For each end, and for an even or odd count of pages: the least cost, and the pages' starts.
    best: list[list[tuple[float, tuple[int, ...]]]] = [[(math.inf, ())] * 2 for _ in extents]
    best = [[(0.0, ()), (math.inf, ())], *best]
    for start in range(len(extents)):
        for end, cost in _page_costs(extents, start, height):
            for parity, (before, starts) in enumerate(best[start]):
                total = before + cost + paper.page + (0.0 if parity else paper.sheet)
                if total < best[end][1 - parity][0]:
                    best[end][1 - parity] = total, (*starts, start)
    starts = min(best[-1])[1]
    ends = (*starts[1:], len(extents))
    return tuple(
        tuple(enumerate(_gains(extents[start:end], height), start))
        for start, end in zip(starts, ends, strict=True)
    )


def _page_costs(extents: Sequence[Extent], start: int, height: float) -> list[tuple[int, float]]:
    """Return the end and the cost of each page that can start here."""
    costs: list[tuple[int, float]] = []
    first = extents[start]
    free, wanted, rooms = height - first.repeated, 0.0, 0.0
    carried = 0  # questions of an exercise that started on an earlier page
    is_carrying = start > 0
    for end, extent in enumerate(extents[start:], start + 1):
        free -= extent.height
        if free < 0 and costs:
            break  # a block that is taller than a page has one to itself, and runs over
        wanted += extent.wanted
        rooms += min(extent.wanted / _USUAL_WANT, 1.0)
        is_carrying &= extent.break_cost != BEFORE_EXERCISE
        if is_carrying and extent.is_question:
            carried += 1
        cost = (first.break_cost if start else 0.0) + (_ALONE if carried == 1 else 0.0)
        if free >= wanted:
            blank = (free - wanted) / height
            cost += (_EMPTY if end < len(extents) else _EMPTY_LAST) * blank**2
        elif wanted:
            cost += _CRAMPED * rooms * min(1 - free / wanted, 1) ** 2
        costs.append((end, cost))
    return costs


def _gains(page: Sequence[Extent], height: float) -> list[float]:
    """Share out the free height by what each wants; what one cannot use goes to the others."""
    free = max(height - page[0].repeated - sum(extent.height for extent in page), 0.0)
    wanted = sum(extent.wanted for extent in page)
    gains = [0.0] * len(page)
    rooms = [index for index, extent in enumerate(page) if extent.wanted]
    for index in sorted(rooms, key=lambda index: page[index].most / page[index].wanted):
        extent = page[index]
        share = min(free * extent.wanted / wanted, extent.most)
        gains[index] = (share + 1e-6) // _ROOM_STEP * _ROOM_STEP
        free, wanted = free - share, wanted - extent.wanted
    return gains


class Block(NamedTuple):
    """The unit of a sheet's layout: some markup, and how much height it takes."""

    write: Callable[[float], str]  # its markup, given the height that it gains
    extent: Extent
    repeated: str = ""  # the table's headings, printed again if a page starts with this block

    def costing(self, break_cost: float) -> "Block":
        return self._replace(extent=self.extent._replace(break_cost=break_cost))


def fixed(markup: str, height: float, break_cost: float) -> Block:
    return Block(lambda gain: markup, Extent(height, break_cost))


def joined(first: Block, second: Block) -> Block:
    """Return one block, in which the second may gain height."""
    above, below = first.extent, second.extent
    extent = above._replace(
        height=above.height + below.height, wanted=below.wanted, most=below.most
    )
    return Block(lambda gain: f"{first.write(0.0)}\n{second.write(gain)}", extent)
