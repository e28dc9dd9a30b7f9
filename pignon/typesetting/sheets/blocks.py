"""The unit of a sheet's layout: some markup, and how much height it takes."""

from collections.abc import Callable
from typing import NamedTuple

from pignon.typesetting.sheets.pagination import Extent


class Block(NamedTuple):
    write: Callable[[float], str]  # its markup, given the height that it gains
    extent: Extent
    repeated: str = ""  # the table's headings, printed again if a page starts with this block

    def costing(self, break_cost: float) -> "Block":
        return self._replace(extent=self.extent._replace(break_cost=break_cost))


def fixed(markup: str, height: float, break_cost: float) -> Block:
    return Block(lambda gain: markup, Extent(height, break_cost))


def joined(first: Block, second: Block) -> Block:
    """One block, in which the second may gain height."""
    above, below = first.extent, second.extent
    extent = above._replace(
        height=above.height + below.height, wanted=below.wanted, most=below.most
    )
    return Block(lambda gain: f"{first.write(0.0)}\n{second.write(gain)}", extent)
