"""An adapted paper among the others, as each engine prints it."""

import ctypes
import math

import pypdfium2
import pytest
from pypdfium2 import raw

from pignon import make_exam
from pignon.typesetting.engines import find_pdflatex
from pignon_grader.record import Header
from tests.scanning.sheets import CLASS, PLATE
from tests.typesetting.pages import pages_of

NO_TEX = pytest.mark.skipif(not find_pdflatex(), reason="needs pdflatex")


def letters_of(page):
    """Yield each letter's size on paper in points, and its font's name."""
    text, matrix = page.get_textpage(), raw.FS_MATRIX()
    for at in range(text.count_chars()):
        if chr(raw.FPDFText_GetUnicode(text, at)).isalnum():
            raw.FPDFText_GetMatrix(text, at, matrix)
            size = raw.FPDFText_GetFontSize(text, at) * math.hypot(matrix.a, matrix.b)
            name = ctypes.create_string_buffer(128)
            raw.FPDFText_GetFontInfo(text, at, name, len(name), None)
            yield size, name.value.decode()


@pytest.mark.parametrize(
    ("engine", "compact"), [pytest.param("latex", False, marks=NO_TEX), ("typst", True)]
)
def test_one_paper_is_large_shorter_and_longer_in_time(tmp_path, engine, compact):
    made = make_exam(
        [PLATE, PLATE],
        out=tmp_path,
        roster=CLASS,
        header=Header(duration="1 h 30"),
        engine=engine,
        compact=compact,
        answer_sheets=True,
        large="Bruno",
        extra_time="Bruno",
        exempt="Bruno=Q1-Q7,Q9",
    )
    path = tmp_path / "sheets-with-answer-sheets.pdf"
    pages = pages_of(path)
    first, second, third = (
        [at for at, page in enumerate(pages) if copy.code in page] for copy in made.record.copies
    )
    assert max(first) < min(second) and max(second) < min(third)
    leaves = [at for at, page in enumerate(pages) if "Exemple" in page]
    assert len(leaves) == 3
    assert all(at % 2 == 0 for at in (second[0], third[0], *leaves))

    with pypdfium2.PdfDocument(path) as document:
        large = [letter for at in second for letter in letters_of(document[at])]
        usual = list(letters_of(document[third[0]]))
    assert min(size for size, _ in large) >= 14 > min(size for size, _ in usual)
    # Greek letters are the one exception, under LaTeX: the density is written rho.
    assert all("Sans" in font or "MathItalic" in font for _, font in large)
    assert sum("Sans" not in font for _, font in large) <= 2
    assert sum("Sans" in font for _, font in usual) < len(usual) / 10

    own, other = ("".join(pages[at] for at in places) for places in (second, third))
    assert "Durée:2h" in own and "Durée:1h30" in other
    assert "Exercice2" in own and "Exercice1" not in own and "V=150mm3" in own
    assert "Q9" not in own and "Q8" in own and "Q10" in own and "Q9" in other
    keys = "".join(page for page in pages_of(tmp_path / "keys.pdf") if "Bruno" in page)
    assert "Q9" not in keys and "Q10" in keys
