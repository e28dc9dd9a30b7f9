"""The example's pile, and the files of handwriting that the tools take."""

from random import Random

import numpy as np
import pytest

import pignon
from pignon.handwriting import pile
from tests.scanning.sheets import RIGHT, texts
from tools.handwriting.glyphs import load_hands, moved
from tools.handwriting.training_rows import training_rows
from tools.handwriting.writing import Pen


def test_the_example_pile_is_read_and_holds_right_and_wrong_answers(exam, tmp_path):
    pile.save_pdf(list(pile.filled_pages(exam)), tmp_path / "pile.pdf")
    scanned = pignon.scan_exam(exam, tmp_path / "pile.pdf")
    assert [page.status for page in scanned.pages] == ["placed"] * 3
    keys = {"Q1": 37.5, "Q2": 150, "Q3": 4.5e-4}
    factors = []
    for read in map(texts, scanned.answers.values()):
        assert (read["Q4"], read["Q5"]) == (RIGHT["Q4"], RIGHT["Q5"])
        factors += [float(read[label].replace(",", ".")) / key for label, key in keys.items()]
    slips = [factor for factor in factors if factor != pytest.approx(1)]
    assert 0 < len(slips) < len(factors) / 2
    assert all(pytest.approx(slip, rel=1e-3) in pile.SLIPS for slip in slips)


@pytest.fixture
def strokes(tmp_path):
    """Ann writes a 1 in one stroke, Bob a 7 in two, and Cy, of another source, a dash."""
    np.savez(
        tmp_path / "strokes.npz",
        char=["1", "7", "-"],
        writer=["ann", "bob", "cy"],
        source=["tablet", "tablet", "drawn"],
        glyph_len=[1, 2, 1],
        stroke_len=[2, 3, 2, 2],
        points=[(0, 0), (0, 1), (0, 0), (1, 0), (0, 1), (0, 0.5), (1, 0.5), (0, 0), (1, 0)],
    )
    return tmp_path / "strokes.npz"


@pytest.fixture
def ink(tmp_path):
    """A pale L, 20 pixels wide and 40 high."""
    pixels = np.zeros((40, 20), np.uint8)
    pixels[:, :4] = pixels[-4:] = 51
    fields = {"shape": [(40, 20)], "px_a_mm": [10], "char": ["1"], "writer": ["ann"]}
    np.savez(tmp_path / "ink.npz", pixels=pixels.ravel(), **fields)
    return tmp_path / "ink.npz"


def test_a_file_of_strokes_gives_its_writers_by_source(strokes):
    (ann, bob), (cy,) = load_hands(strokes)
    assert (list(ann), list(cy)) == (["1"], ["-"])
    ((top, bar),) = bob["7"]
    assert (top.tolist(), bar.tolist()) == ([[0, 0], [1, 0], [0, 1]], [[0, 0.5], [1, 0.5]])
    for choice in ({"only": "b.b"}, {"without": "ann|cy|b"}):
        assert [[list(hand) for hand in each] for each in load_hands(strokes, **choice)] == [
            [["7"]]
        ]


def test_scanned_ink_goes_on_paper_upright_and_as_dark_as_the_pen(ink):
    (((patch,),),) = [hand["1"] for (hand,) in load_hands(ink)]
    placed = moved(patch, lambda points: points * 8 + (3, 1))  # 4 by 8 mm
    page = Pen(0.4, 0.5, 0).ink([placed], np.zeros((100, 100), np.float32), 10, Random(0))
    expected = np.zeros((100, 100))
    expected[10:90, 30:38] = expected[82:90, 30:70] = 0.5
    assert np.array_equal(page > 0.25, expected > 0) and page.max() == pytest.approx(0.5)


def test_training_rows_are_seeded_and_use_the_files_given(strokes, ink):
    def rows(*paths):
        sources = [source for path in paths for source in load_hands(path)]
        return [(grey.tobytes(), text) for grey, text in training_rows(sources, 30, seed=1)]

    assert rows(strokes, ink) == rows(strokes, ink) != rows(strokes) != rows()
