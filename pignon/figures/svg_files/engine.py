"""Has Typst draw a plain SVG, with no file of this computer in its reach but the fonts."""

import tempfile
import unicodedata
from typing import Any, Literal

import typst

from pignon.figures.svg_files import fonts
from pignon.pdfium import opened

_PAGE = "#set page(width: auto, height: auto, margin: 0pt, fill: none)\n"
_CONTENTS = {
    "pdf": '#image("figure.svg")',
    "png": """#context {
      let size = measure(image("figure.svg"))
      image("figure.svg", width: 12in * (size.width / calc.max(size.width, size.height)))
    }""",
}


def drawn(svg: bytes, form: Literal["pdf", "png"], *, has_text: bool = True) -> bytes:
    """Return a PDF at the drawing's own size, or a PNG of bounded size."""
    files: Any = {"main.typ": (_PAGE + _CONTENTS[form]).encode(), "figure.svg": svg}
    known = fonts.installed() if has_text else typst.Fonts(include_system_fonts=False)
    with tempfile.TemporaryDirectory() as empty:  # the only folder that Typst may read
        result = typst.compile(files, root=empty, font_paths=known, format=form)
    assert isinstance(result, bytes)
    return result


def lacking(characters: set[str]) -> list[str]:
    """Return those that no font has: once printed, they cannot be read back."""
    rare = sorted(each for each in characters if each > "ſ" and each.isprintable())
    if not rare:
        return []
    family = fonts.choose("sans-serif").family
    lines = "".join(f'<text y="{20 * n}">a{each}</text>' for n, each in enumerate(rare, 1))
    size = f'width="60" height="{20 * len(rare) + 20}"'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="\'{family}\'">{lines}</svg>'
    with opened(drawn(svg.encode(), "pdf")) as document:
        text = _folded(document[0].get_textpage().get_text_range())
    return [each for each in rare if _folded(each) not in text]


def _folded(text: str) -> str:
    """Return the text with one spelling for the characters that a font draws alike."""
    return unicodedata.normalize("NFKD", text)
