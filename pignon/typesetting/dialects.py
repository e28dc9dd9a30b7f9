"""The two source languages. Documents are written as calls of macros that each of them defines."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import count
from typing import Literal

from pignon.markup.base import Markup
from pignon.markup.latex import Latex
from pignon.markup.typst import Typst
from pignon.typesetting.layout import Grid
from pignon.typesetting.pictures import Image, Picture
from pignon_grader.resources import Lang, data_folder

Argument = str | float  # markup, or a length in mm
Section = list[str]  # the lines of one student's pages

_RAGGED = {"left": r"\raggedright", "center": r"\centering", "right": r"\raggedleft"}


class Shared(str):
    """A block that other copies may have too, and that no page break needs to cut."""


class Heading(Shared):
    """One that stays on the page of what follows it."""


def _macros(name: str) -> str:
    return (data_folder("templates") / name).read_text(encoding="utf-8")


class Dialect(ABC):
    name: Literal["latex", "typst"]
    markup: Markup

    @abstractmethod
    def call(self, macro: str, *arguments: Argument) -> str: ...

    @abstractmethod
    def copy(self, *footer: str) -> tuple[str, str]:
        """What comes before and after one student's pages. See `BeginCopy` for the footer."""

    @abstractmethod
    def comment(self, text: str) -> str:
        """`text` holds no line end."""

    @abstractmethod
    def grid(self, grid: Grid, macro: str = "Grid") -> str: ...

    @abstractmethod
    def figures(self, columns: Sequence[tuple[float, str, str]]) -> str:
        """Side by side: the width, the picture and the caption of each."""

    @abstractmethod
    def leaves(self, pages: Sequence[str]) -> str:
        """One student's answer sheets, whose content is `put` in place."""

    @abstractmethod
    def paragraph(self, markup: str, width: float, size: float, align: str = "left") -> str:
        """A box of text, whose `size` is in points."""

    @abstractmethod
    def frame(self, lang: Lang) -> tuple[str, str]:
        """What comes before the copies, and after."""

    @abstractmethod
    def _image(self, image: Image) -> str: ...

    @abstractmethod
    def _figure(self, picture: Picture) -> str: ...

    def drawing(self, picture: Picture) -> str:
        if picture.image is None:
            return self._figure(picture)
        if picture.drawing is None:
            return self._image(picture.image)
        left, bottom, _, _ = picture.drawing.box
        corner = -left, -bottom - picture.image.height
        return self.call("Overlay", *corner, self._image(picture.image), self._figure(picture))

    def put(self, x: float, y: float, markup: str) -> str:
        """On a leaf, with its top left corner this many mm from the paper's."""
        return self.call("Put", x, y, markup)

    def fit(self, markup: str, width: float) -> str:
        """On one line, and shrunk if it is wider."""
        return self.call("Fit", width, markup)


def _length(millimetres: float) -> str:
    return f"{round(millimetres, 2):g}mm"


class LatexDialect(Dialect):
    name = "latex"
    markup = Latex()

    def call(self, macro: str, *arguments: Argument) -> str:
        written = [each if isinstance(each, str) else _length(each) for each in arguments]
        return f"\\{macro}{{{'}{'.join(written)}}}"

    def copy(self, *footer: str) -> tuple[str, str]:
        return self.call("BeginCopy", *footer), self.call("EndCopy")

    def comment(self, text: str) -> str:
        return f"% {text}"

    def grid(self, grid: Grid, macro: str = "Grid") -> str:
        columns = "".join(f"C{{{_length(width)}}}|" for width in grid.widths)
        rows = "".join("\n  " + " & ".join(row) + r" \NextRow" for row in grid.rows)
        return self.call(macro, columns, rows)

    def figures(self, columns: Sequence[tuple[float, str, str]]) -> str:
        return self.call("Figures", "".join(self.call("Figure", *each) for each in columns))

    def leaves(self, pages: Sequence[str]) -> str:
        return self.call("Leaves", "".join(self.call("Leaf", page) for page in pages))

    def paragraph(self, markup: str, width: float, size: float, align: str = "left") -> str:
        return self.call("TextBox", width, f"{size:g}", _RAGGED[align], markup)

    def frame(self, lang: Lang) -> tuple[str, str]:
        from pylatex import Document, NoEscape, Package

        document = Document(document_options=["a4paper", "10pt"], page_numbers=False)
        for package in ("amsmath", "array", "graphicx"):
            document.packages.append(Package(package))
        document.preamble.append(NoEscape(_macros("latex/macros.tex")))
        document.append(NoEscape(self.call("Hyphenate", "french" if lang == "fr" else "english")))
        opening, end, closing = str(document.dumps()).rpartition(r"\end{document}")
        return opening, f"{end}{closing}\n"

    def _image(self, image: Image) -> str:
        return rf"\includegraphics[width={_length(image.width)}]{{{image.file}}}"

    def _figure(self, picture: Picture) -> str:
        from pignon.figures.latex import to_latex

        assert picture.drawing is not None
        return "%\n" + to_latex(picture.drawing, self.markup.escape)


class TypstDialect(Dialect):
    name = "typst"
    markup = Typst()

    def __init__(self) -> None:
        self.numbers = count()  # tell the copies apart: an LMS's students have no code

    def call(self, macro: str, *arguments: Argument) -> str:
        written = [f"[{each}]" if isinstance(each, str) else _length(each) for each in arguments]
        return f"#{macro}({', '.join(written)});"

    def copy(self, *footer: str) -> tuple[str, str]:
        return f"#Copy({next(self.numbers)}, {', '.join(f'[{each}]' for each in footer)})[", "]"

    def comment(self, text: str) -> str:
        return f"// {text}"

    def grid(self, grid: Grid, macro: str = "Grid") -> str:
        widths = "".join(f"{_length(width)}," for width in grid.widths)
        cells = ",".join(f"[{cell}]" for row in grid.rows for cell in row)
        return f"#{macro}(({widths}), {cells});"

    def figures(self, columns: Sequence[tuple[float, str, str]]) -> str:
        widths, pictures, captions = map(list, zip(*columns, strict=True))
        return self.grid(Grid(widths, [pictures, captions]), "Figures")

    def leaves(self, pages: Sequence[str]) -> str:
        return self.call("Leaves", *pages)

    def paragraph(self, markup: str, width: float, size: float, align: str = "left") -> str:
        return f"#TextBox({_length(width)}, {size:g}pt, {align}, [{markup}]);"

    def frame(self, lang: Lang) -> tuple[str, str]:
        return f'{_macros("typst/macros.typ")}\n#set text(lang: "{lang}")\n', ""

    def _image(self, image: Image) -> str:
        return f'#box(image("{image.file}", width: {_length(image.width)}))'

    def _figure(self, picture: Picture) -> str:
        from pignon.figures.typst import to_typst

        assert picture.drawing is not None
        return to_typst(picture.drawing)
