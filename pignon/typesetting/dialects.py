"""The two source languages. Documents are written as calls of macros that each of them defines.

An argument is finished markup, in which users' text is already escaped, or a length in mm.

>>> LatexDialect().call("Field", 36.0, "a"), TypstDialect().call("Field", 36.0, "a")
('\\\\Field{36mm}{a}', '#Field(36mm, [a]);')
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import lru_cache
from importlib import resources
from itertools import count
from typing import TYPE_CHECKING, Literal, NamedTuple

import pylatex
from pylatex import Command, NoEscape

from pignon.figures.model import MM_PER_POINT
from pignon.markup.base import Markup
from pignon.markup.latex import Latex
from pignon.markup.typst import Typst
from pignon.typesetting.options import PageGeometry
from pignon_grader.resources import Lang, data_folder

if TYPE_CHECKING:
    from pignon.figures import Figure

SANS = "Source Sans Pro"  # of large print, in Typst, which has no such font of its own
_LATEX_MACROS = ("latex/macros.tex", "latex/marked.tex", "latex/large.tex")
_RAGGED = {"left": r"\raggedright", "center": r"\centering", "right": r"\raggedleft"}


class Image(NamedTuple):
    file: str  # beside the document
    width: float  # mm
    height: float


class Picture(NamedTuple):
    """A drawing, an image, or an image under the drawing of its labels."""

    width: float  # mm
    height: float
    drawing: "Figure | None" = None
    image: Image | None = None


class Grid(NamedTuple):
    """A table, or a part of one, that fits on a page."""

    widths: list[float]
    rows: list[list[str]]


class Shared(NamedTuple):
    """A block that other copies may have too, and that no page break needs to cut."""

    markup: str
    is_heading: bool = False  # then it stays on the page of what follows it
    is_backdrop: bool = False  # what is `put` on a whole page of an answer sheet


Argument = str | float
Line = str | Shared
Section = list[Line]  # one student's pages


def source_of(lines: Iterable[Line]) -> str:
    return "\n".join([line if isinstance(line, str) else line.markup for line in lines])


def font_folders(source: str) -> list[str]:
    """Return the folders of the fonts that a Typst source needs beyond Typst's own."""
    if SANS not in source:
        return []
    return [str(resources.files("font_source_sans_pro") / "files")]


def _macros(*names: str) -> str:
    return "".join((data_folder("templates") / name).read_text(encoding="utf-8") for name in names)


class Dialect(ABC):
    name: Literal["latex", "typst"]
    markup: Markup

    @abstractmethod
    def call(self, macro: str, *arguments: Argument) -> str: ...

    @abstractmethod
    def copy(self, *footer: str) -> tuple[str, str]:
        """Return what opens and closes one student's pages. See `BeginCopy` for the footer."""

    @abstractmethod
    def comment(self, text: str) -> str:
        """Return a comment, whose `text` holds no line end."""

    @abstractmethod
    def grid(self, grid: Grid, macro: str = "Grid") -> str: ...

    @abstractmethod
    def figures(self, columns: Sequence[tuple[float, str, str]]) -> str:
        """Return figures side by side, from the width, the picture and the caption of each."""

    @abstractmethod
    def leaves(self, pages: Sequence[Sequence[Line]]) -> Section:
        """Return one student's answer sheets, whose content is `put` in place."""

    @abstractmethod
    def modules(self, runs: Sequence[tuple[int, int, int]], count: int, side: float) -> str:
        """Return a square code, `count` modules wide. A black run is (row, first, after last)."""

    @abstractmethod
    def paragraph(self, markup: str, width: float, size: float, align: str = "left") -> str:
        """Return a box of text, whose `size` is in points."""

    @abstractmethod
    def document(self, body: str, page: PageGeometry, lang: Lang) -> str:
        """Return a whole source file: the page's lengths, the macros, and `body`."""

    @abstractmethod
    def large_print(self, page: PageGeometry) -> tuple[str, str]:
        """Return what opens and closes whole pages in large print, within any document."""

    @abstractmethod
    def _image(self, image: Image) -> str: ...

    @abstractmethod
    def _figure(self, drawing: "Figure", is_sans: bool) -> str: ...

    def drawing(self, picture: Picture, *, is_sans: bool = False) -> str:
        image = self._image(picture.image) if picture.image else ""
        if picture.drawing is None:
            return image
        if picture.image is None:
            return self._figure(picture.drawing, is_sans)
        left, bottom, _, _ = picture.drawing.box
        corner = -left, -bottom - picture.image.height
        return self.call("Overlay", *corner, image, self._figure(picture.drawing, is_sans))

    def put(self, x: float, y: float, markup: str) -> str:
        """Place markup on a leaf, with its top left corner this many mm from the paper's."""
        return self.call("Put", x, y, markup)

    def fit(self, markup: str, width: float) -> str:
        """Return markup on one line, shrunk if it is wider."""
        return self.call("Fit", width, markup)


@lru_cache(maxsize=4096)
def _length(millimetres: float) -> str:
    return f"{round(millimetres, 2):g}mm"


def _lengths(page: PageGeometry) -> dict[str, str]:
    """Return what the macros know of the page. `Pt` is the unit of their sizes of type."""
    lengths = {name: _length(length) for name, length in page.for_macros().items()}
    return lengths | {"Pt": f"{page.type_scale:g}pt"}


class LatexDialect(Dialect):
    """PyLaTeX builds the document, its tables and its figures.

    What it is given is `NoEscape`, being markup already. Nothing floats: Pignon plans the pages.
    """

    name = "latex"
    markup = Latex()

    def call(self, macro: str, *arguments: Argument) -> str:
        # Not a `Command`, which is over ten times slower: each copy makes hundreds of calls.
        written = [each if isinstance(each, str) else _length(each) for each in arguments]
        return f"\\{macro}{{{'}{'.join(written)}}}"

    def copy(self, *footer: str) -> tuple[str, str]:
        return self.call("BeginCopy", *footer), self.call("EndCopy")

    def comment(self, text: str) -> str:
        return f"% {text}"

    def grid(self, grid: Grid, macro: str = "Grid") -> str:
        columns = "".join(f"C{{{_length(width)}}}|" for width in grid.widths)
        table = pylatex.Tabular(f"|{columns}", width=len(grid.widths), booktabs=False)
        table.add_hline()
        for row in grid.rows:
            table.add_row(row, escape=False)
            table.add_hline()
        return str(Command(macro, [table]).dumps())

    def figures(self, columns: Sequence[tuple[float, str, str]]) -> str:
        row = pylatex.base_classes.ContainerCommand()
        row.latex_name = "mbox"
        for width, picture, caption in columns:
            if row:
                row.append(pylatex.HorizontalSpace(NoEscape(r"\FigureGap"), star=False))
            with row.create(pylatex.MiniPage(width=_length(width), pos="t", align="c")) as column:
                column.append(NoEscape(picture))
                if caption:
                    column.append(Command("Caption", NoEscape(caption)))
        return str(row.dumps())

    def leaves(self, pages: Sequence[Sequence[Line]]) -> Section:
        return [r"\Leaves{", *(line for page in pages for line in (r"\Leaf{", *page, "}")), "}"]

    def modules(self, runs: Sequence[tuple[int, int, int]], count: int, side: float) -> str:
        path = " ".join([f"{first} {row} {end - first} 1 re" for row, first, end in runs])
        scale = f"{side / count / MM_PER_POINT:.5f}"
        return rf"\pdfliteral{{q {scale} 0 0 -{scale} 0 0 cm 0 g {path} f Q}}"

    def paragraph(self, markup: str, width: float, size: float, align: str = "left") -> str:
        return self.call("TextBox", width, f"{size:g}", _RAGGED[align], markup)

    def document(self, body: str, page: PageGeometry, lang: Lang) -> str:
        document = pylatex.Document(document_options="10pt", page_numbers=False)
        # Not those that `MiniPage` names: it does without ragged2e, which TeX's base lacks.
        document.packages.update(map(pylatex.Package, ("amsmath", "array", "graphicx")))
        for name, length in _lengths(page).items():
            document.preamble.append(Command("newdimen", Command(name)))
            document.change_length(Command(name), length)
        cell = r"m{\dimexpr#1-2\tabcolsep-\arrayrulewidth}"  # C{20mm} is 20 mm between its rules
        document.preamble.append(pylatex.ColumnType("C", cell, r"\CellAlignment"))
        document.preamble.append(NoEscape(_macros(*_LATEX_MACROS)))
        document.append(Command("Hyphenate", "french" if lang == "fr" else "english"))
        document.append(NoEscape(body))
        return f"{document.dumps()}\n"

    def large_print(self, page: PageGeometry) -> tuple[str, str]:
        lengths = " ".join(f"\\{name}={length}" for name, length in _lengths(page).items())
        return rf"\begingroup {lengths} \LargePrint", r"\endgroup"

    def _image(self, image: Image) -> str:
        return str(pylatex.StandAloneGraphic(image.file, f"width={_length(image.width)}").dumps())

    def _figure(self, drawing: "Figure", is_sans: bool) -> str:
        from pignon.figures.latex import to_latex

        return "%\n" + to_latex(drawing, self.markup.escape)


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

    def leaves(self, pages: Sequence[Sequence[Line]]) -> Section:
        return ["#Leaves(", *(line for page in pages for line in ("[", *page, "],")), ");"]

    def modules(self, runs: Sequence[tuple[int, int, int]], count: int, side: float) -> str:
        path = "".join([f"M{first} {row}H{end}v1H{first}z" for row, first, end in runs])
        return f'#Modules({count}, {_length(side)}, "{path}");'

    def paragraph(self, markup: str, width: float, size: float, align: str = "left") -> str:
        return f"#TextBox({_length(width)}, {size:g}pt, {align}, [{markup}]);"

    def document(self, body: str, page: PageGeometry, lang: Lang) -> str:
        return f'{self._preamble(page)}\n#set text(lang: "{lang}")\n{body}\n'

    def large_print(self, page: PageGeometry) -> tuple[str, str]:
        # A macro keeps the lengths that it was defined with, so all are defined again.
        return f'#[#let Sans = "{SANS}"\n{self._preamble(page)}{_macros("typst/large.typ")}', "]"

    def _preamble(self, page: PageGeometry) -> str:
        known = _lengths(page) | {"IsLarge": str(page.is_large).lower()}
        lengths = "".join(f"#let {name} = {value}\n" for name, value in known.items())
        return lengths + _macros("typst/macros.typ", "typst/marked.typ")

    def _image(self, image: Image) -> str:
        return f'#box(image("{image.file}", width: {_length(image.width)}))'

    def _figure(self, drawing: "Figure", is_sans: bool) -> str:
        from pignon.figures.typst import to_typst

        return to_typst(drawing, SANS if is_sans else "")
