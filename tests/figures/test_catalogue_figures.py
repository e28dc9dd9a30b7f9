import pytest

from pignon.model.reading.catalogue import exercise_ids
from tests.figures.collisions import collisions
from tests.figures.samples import figures_of

# The width of the text on a sheet, and the height of a key's largest diagram.
WIDEST, TALLEST = 165, 130


@pytest.mark.parametrize(("lang", "copies"), [("fr", 40), ("en", 8)])
@pytest.mark.parametrize("exercise", exercise_ids())
def test_every_draw_is_clear_and_fits_the_page(exercise, lang, copies):
    for name, values, figure in figures_of(exercise, copies, lang):
        assert collisions(figure) == [], (name, values)
        assert figure.width <= WIDEST and figure.height <= TALLEST, (name, values)
        assert len(figure.description) > 10, name
