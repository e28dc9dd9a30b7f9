from itertools import product
from random import Random

import pytest

from pignon_grader.quantities.numbers import ALL_FIGURES, format_number
from pignon_grader.quantities.tolerance import parse_tolerance, within
from pignon_grader.record.codes import is_well_formed, random_code
from pignon_grader.wording.messages import InputError


@pytest.mark.parametrize(
    ("value", "figures", "printed"),
    [
        (2.675, 3, "2,68"),
        (1712.533, 4, "1 713"),
        (16350.771, 4, "16 351"),
        (0.00146025, 4, "0,00146"),
        (-0.0, 4, "0"),
        (999.96, 4, "1 000"),
        (0.1 + 0.2, ALL_FIGURES, "0,3"),
    ],
)
def test_printed_numbers(value, figures, printed):
    assert format_number(value, "fr", figures) == printed.replace(" ", "\u202f")


@pytest.mark.parametrize(
    ("written", "key", "inside", "outside"),
    [
        ("1%", 200, 202, 202.01),
        ("1 %", 1e-6, 1.01e-6, 0),
        ("1%", 0, -0.005, 0.01),
        (0.1, 2.5, 2.6, 2.601),
        ("2 decimals", 2.675, 2.68, 2.69),
        ("3 figures", 1000, 1005, 1006),
        ("exact", 20, 20.000000000001, 20.001),
    ],
)
def test_tolerances(written, key, inside, outside):
    margin = parse_tolerance(written).margin(key)
    assert within(inside, key, margin)
    assert not within(outside, key, margin)


@pytest.mark.parametrize("written", ["", "tight", "-1%", "150%", "0 figures", "1.5 decimals", -1.0])
def test_bad_tolerances(written):
    with pytest.raises(InputError, match="not a tolerance"):
        parse_tolerance(written)


def test_a_code_shows_any_one_slip_or_swap():
    random = Random(1)
    for code in (random_code(random) for _ in range(50)):
        slips = {code[:n] + c + code[n + 1 :] for n, c in product(range(6), "ACFHJKMNPRTVWXY3479")}
        swaps = {code[:n] + code[n + 1] + code[n] + code[n + 2 :] for n in range(5)}
        assert {typed for typed in slips | swaps if is_well_formed(typed)} == {code}
