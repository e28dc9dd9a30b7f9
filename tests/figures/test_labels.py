from dataclasses import replace

import pytest

from pignon.figures.canvas import Canvas
from pignon.figures.clearance import Spot, around
from pignon.figures.geometry import DOWN, UP
from pignon.figures.lettering import lettering
from pignon.figures.model import BLACK, GRID, WHITE, Box
from tests.figures.collisions import collisions

CROSSED = ["'word' is crossed by a line"]


@pytest.mark.parametrize(
    ("markup", "runs"),
    [
        ("$da1$", [("d", "symbol"), ("a1", "below")]),
        ("$[Mf_max]$", [("Mf", "plain"), ("max", "below")]),
        ("$Z*d^2$", [("Z", "symbol"), ("×", "plain"), ("d", "symbol"), ("2", "above")]),
        ("a $cos beta$", [("a cos ", "plain"), ("β", "symbol")]),
    ],
)
def test_markup(markup, runs):
    assert list(lettering(markup).runs) == runs


@pytest.mark.parametrize(
    ("drawing", "faults"),
    [
        (lambda canvas: canvas.line(-20, 20), CROSSED),
        (lambda canvas: canvas.line(-9 - 9j, 9 + 9j), CROSSED),
        (lambda canvas: canvas.line(-9, 9j), []),
        (lambda canvas: canvas.circle(20j, 20), CROSSED),
        (lambda canvas: canvas.circle(0j, 20), []),
        (lambda canvas: canvas.circle(0j, 20, fill=BLACK), CROSSED),
        (lambda canvas: canvas.polygon([9j, 9 + 0j, -9j]), CROSSED),
        (lambda canvas: (canvas.line(-20, 20), canvas.circle(0j, 8, fill=WHITE)), []),
        (lambda canvas: (canvas.circle(0j, 8, fill=WHITE), canvas.line(-20, 20)), CROSSED),
        (lambda canvas: canvas.text("other", 2), ["'word' meets 'other'"]),
    ],
)
def test_collisions(drawing, faults):
    canvas = Canvas("fr")
    canvas.text("word", 0j)
    drawing(canvas)
    assert collisions(canvas.finish()) == faults


def test_what_leaves_the_box_is_clipped():
    canvas = Canvas("fr")
    canvas.text("word", 0j)
    assert collisions(replace(canvas.finish(), box=Box(0, -5, 9, 5))) == ["'word' is clipped"]


def test_a_label_avoids_lines_and_labels_that_come_after_it():
    canvas = Canvas("fr")
    canvas.label("word", around(0j, 2))
    canvas.line(2j, 9j)
    canvas.text("fixed", -2j, DOWN)
    figure = canvas.finish()
    assert collisions(figure) == []
    assert figure.labels[-1].box.left > 2


def test_only_the_chosen_spot_draws_its_leader():
    canvas = Canvas("fr")
    canvas.rectangle(-1 + 9j, 1 + 12j)
    canvas.label("word", [Spot(9j, UP, leader=(0j, 9j)), Spot(-9j, DOWN, leader=(0j, -9j))])
    assert [shape.contours[0].points for shape in canvas.finish().shapes[1:]] == [(0j, -9j)]


def test_a_label_on_a_grid_is_backed_with_white():
    canvas = Canvas("fr")
    canvas.line(-20, 20, pen=GRID)
    canvas.text("word", 0j)
    figure = canvas.finish()
    assert collisions(figure) == []
    assert figure.layers[-1].fill == WHITE
