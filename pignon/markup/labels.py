"""The markup of a figure's labels, which `pignon.figures.lettering` reads."""

from collections.abc import Sequence

from pignon.markup.base import Written
from pignon.markup.plain import Plain
from pignon.symbols import Spelling


class Labels(Plain):
    def escape(self, text: str) -> str:
        return text.replace("$", "$$")

    def flow(self, blocks: Sequence[Written]) -> str:
        return " ".join(super().flow(blocks).split("\n")).strip()

    def spelt(self, spelling: Spelling) -> str:
        return f"$[{spelling.head}_{spelling.subscript}]$"
