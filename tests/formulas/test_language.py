import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, Number, call, to_text
from pignon_grader.wording.messages import InputError

TABLE = {"t.x": [1.0, 2.0, 4.0], "t.y": [10.0, 30.0, 20.0]}
TREES = st.recursive(
    st.sampled_from([Name("a"), Name("pi"), Number(2.5), Number(1e-7), Number(3.0, "mm")]),
    lambda inner: (
        st.builds(call, st.sampled_from("+-*/^"), inner, inner)
        | st.builds(call, st.sampled_from(["neg", "sqrt"]), inner)
    ),
    max_leaves=12,
)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("2 + 3*4", 14),
        ("8/4/2", 1),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1", 0.5),
        ("sin(30[deg])", 0.5),
        ("60[tr/min]", 1),
        ("1 < 2 < 3", 1),
        ("1 < 3 < 2", 0),
        ("1 > 2 or 2 >= 2 and 3 != 4", 1),
        ("0.1 + 0.2 <= 0.3", 1),
        ("if(1 < 2, 5, 1/0)", 5),
        ("ceil(0.1*30) + floor(0.29*100) + round(2.5)", 35),
        ("next(t.x, 2) + next(t.x, 2.01)", 6),
        ("nearest(t.x, 2.9)", 2),
        ("lookup(t.y, t.x, 2) + lookup(t.y, t.x, 2.5)", 50),
        ("interpolate(t.y, t.x, 3) + interpolate(t.y, t.x, 0) + interpolate(t.y, t.x, 9)", 55),
    ],
)
def test_values(formula, expected):
    assert evaluate(formula, TABLE) == pytest.approx(expected)


def test_cancelling_terms_give_a_true_zero():
    assert evaluate("0.1 + 0.2 - 0.3", {}) == 0


@pytest.mark.parametrize(
    "formula", ["1/0", "sqrt(-1)", "(-8)^0.5", "9^9^9", "1e308*10 - 1", "next(t.x, 5)", "acos(2)"]
)
def test_no_value(formula):
    with pytest.raises(Undefined):
        evaluate(formula, TABLE)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("__import__('os')", "unexpected '_'"),
        ("open(x)", "unknown function 'open'"),
        ("2 m", "unexpected 'm'"),
        ("2,5*m", "unexpected ','"),
        ("(a + b", "unexpected end"),
        ("sqrt(2,5)", "takes 1 argument"),
        ("3[furlong]", "unknown unit"),
        ("1e999", "unexpected"),
        ("(" * 100 + "1" + ")" * 100, "nested"),
        ("+".join("a" * 500), "nested"),
        ("a" * 3000, "characters"),
    ],
)
def test_refusals(formula, cause):
    with pytest.raises(InputError, match=cause):
        parse(formula)


@given(TREES)
def test_a_tree_survives_its_text(tree):
    assert parse(to_text(tree)) == tree


@given(st.text(alphabet="019.e+-*/^()[],<=> aqrstimnp²π", max_size=25))
def test_any_text_gives_a_value_or_a_clear_error(text):
    class Ones(dict):
        def __missing__(self, name):
            return 1.0

    try:
        assert math.isfinite(evaluate(text, Ones()))
    except InputError as error:
        assert error.mend
    except Undefined:
        pass
