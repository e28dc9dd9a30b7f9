"""What the CSS of a hostile drawing may cost."""

import pytest

from pignon.figures.svg_files import printed
from pignon_grader.wording.messages import InputError


def test_empty_variables_that_double_the_work_are_refused():
    variables = "".join(f"--a{n + 1}: var(--a{n},)var(--a{n},);" for n in range(40))
    svg = f'<svg width="9" height="9" style="{variables} fill: var(--a40, red)"/>'
    with pytest.raises(InputError, match=r"a\.svg"):
        printed(svg.encode(), "a.svg")
