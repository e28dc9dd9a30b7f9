from itertools import combinations, pairwise
from random import Random

import pytest

from pignon.figures import draw, parameters
from pignon.figures.kinematics import diagram
from pignon.figures.kinematics.sketch import Sketch
from pignon.figures.kinematics.symbols import SYMBOLS, EndingSymbol, read_outline
from pignon_grader.wording.messages import InputError
from tests.figures.collisions import collisions

WORDS = list(SYMBOLS)
ENDS = [word for word in WORDS if isinstance(SYMBOLS[word], EndingSymbol)]
TURNING = [word for word in WORDS if word not in ENDS]
TURNING_KINDS = list(dict.fromkeys(word.partition("+")[0] for word in TURNING))


def random_outline(seed):
    random = Random(seed)
    kinds = random.choices(TURNING_KINDS, k=seed % 8 + 1)
    words = [random.choice([word for word in TURNING if word.startswith(kind)]) for kind in kinds]
    return " ".join([*words[:-1], random.choice([*ENDS, *words[-1:] * 4])])


EXTREMES = [" ".join([word] * 8) for word in ("worm", "bevel", "reducer", "epicyclic+ring-carrier")]
OUTLINES = [*WORDS, *EXTREMES, *map(random_outline, range(24))]


def drawn(outline, head="chain", lang="fr"):
    name, random = f"{head}/{outline}", Random(outline)
    values = {key: random.choice([0.02, 0.3, 0.6, 1, 3]) for key in parameters(name)}
    return draw(name, values | {"n": random.choice([1, 2, 3, 4, 12])}, lang)


def segments(sketch, placement, first=0):
    moved = Sketch(sketch)
    sketch.play(moved, placement)
    contours = [contour for shape in moved.shapes[first:] for contour in shape.contours]
    return [pair for c in contours for pair in pairwise(c.points + c.points[:1] * c.closed)]


def cross(first, second):
    def side(line, point):
        return ((point - line[0]) * (line[1] - line[0]).conjugate()).imag

    return all(side(a, b[0]) * side(a, b[1]) < -1e-9 for a, b in ((first, second), (second, first)))


@pytest.mark.parametrize("outline", OUTLINES)
def test_labels_are_clear_parts_are_apart_and_each_is_numbered(outline, monkeypatch):
    layouts, joined = [], diagram._joined
    monkeypatch.setattr(diagram, "_joined", lambda layout: layouts.append(layout) or joined(layout))
    diagram._drawn.cache_clear()
    figure = drawn(outline)
    assert collisions(figure) == []
    assert figure.width <= 165 and figure.height <= 175
    numbers = {label.text for label in figure.labels if label.text.isdigit()}
    assert numbers == set(map(str, range(read_outline(outline)[-1].parts[-1] + 1)))
    for layout in layouts:
        for (i, one), (j, other) in combinations(enumerate(layout.pieces), 2):
            # A shaft, which is its piece's first line, runs into the two stages that it joins.
            ours = segments(*one, first=int(j == i + 1 and i % 2 == 1))
            theirs = segments(*other, first=int(j == i + 1 and j % 2 == 1))
            assert not any(cross(a, b) for a in ours for b in theirs), (i, j)


@pytest.mark.parametrize("head", ["chain:blocks", "chain:power"])
@pytest.mark.parametrize("outline", OUTLINES[::3] + EXTREMES)
def test_the_keys_figures_are_clear_and_fit_the_page(outline, head):
    figure = drawn(outline, head, "en" if len(outline) % 2 else "fr")
    assert collisions(figure) == [] and figure.width <= 165


def test_each_shaft_has_one_named_joint_and_a_worm_opens_a_view():
    texts = [label.text for label in drawn("belt worm bevel gears+idler screw").labels]
    # Five shafts, the idler's, the nut and its slide.
    assert sorted(text for text in texts if len(text) == 1 and text in "ABCDEGHIJ") == [*"ABCDEGHI"]
    assert [text for text in texts if text.startswith("Vue")] == [
        "Vue 1, suivant z",
        "Vue 2, suivant x",
    ]


def test_a_quarter_turn_looks_along_the_worm():
    # The worm lay along x above its wheel, whose shaft was along z.
    turned = diagram.FRONT.turned(1j, 1j, 1)
    assert (turned.right, turned.up, turned.out) == ((0, 0, 1), (0, 1, 0), (-1, 0, 0))
    assert diagram.FRONT.spun(1j) == ((0, -1, 0), (1, 0, 0))


@pytest.mark.parametrize("name", ["chain/", "chain/screw gears", "chain/cam", "chain:front/gears"])
def test_a_name_that_is_no_chain_is_refused(name):
    with pytest.raises(InputError):
        parameters(name)
