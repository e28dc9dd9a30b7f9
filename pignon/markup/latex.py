"""LaTeX for pdflatex."""

import re
from collections.abc import Sequence

from pignon.markup.base import Written
from pignon.markup.latex_characters import latex_for
from pignon.markup.tex_maths import TexMaths
from pignon.markup.typography import with_break_points

_LIGATURES = re.compile(r"([-,<>’‘])(?=\1)|[!?](?=‘)")  # TeX would join each pair into one sign


class _Characters(dict[int, str]):
    def __missing__(self, code: int) -> str:
        written = latex_for(chr(code))
        self[code] = "?" if written is None else written
        return self[code]


_CHARACTERS = _Characters()


class Latex(TexMaths):
    def escape(self, text: str) -> str:
        return _LIGATURES.sub(r"\g<0>{}", with_break_points(text).translate(_CHARACTERS))

    def boxed(self, markup: str) -> str:
        return rf"\mbox{{{markup}}}"

    def strong(self, markup: str) -> str:
        return rf"\textbf{{{markup}}}"

    def italic(self, markup: str) -> str:
        return rf"\textit{{{markup}}}"

    def flow(self, blocks: Sequence[Written]) -> str:
        return r"\NextBlock{}".join(block.markup for block in blocks)

    def items(self, items: Sequence[tuple[str, str]]) -> str:
        return "".join(rf"\Item{{{number or '•'}}}{{{item}}}" for number, item in items)

    def displayed(self, markup: str) -> str:
        return rf"\Displayed{{{markup}}}"

    def maths(self, formula: str, *, large: bool = False) -> str:
        style = r"\displaystyle " if large and r"\frac" in formula else ""
        return f"${style}{formula.strip()}$"

    def words(self, text: str) -> str:
        breaks = r"\allowbreak " if text.endswith(" ") else ""
        return rf"\textnormal{{{self.escape(text)}}}{breaks}"
