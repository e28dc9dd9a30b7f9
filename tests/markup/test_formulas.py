import xml.etree.ElementTree as ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pignon.markup.formulas import Amount, FormulaPrinter
from pignon.markup.html import HtmlMathml, HtmlTex
from pignon.markup.latex import Latex
from pignon.markup.plain import Plain
from pignon.markup.typst import Typst
from pignon.markup.writer import Writer
from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, Number, call


def plain(formula, lang="fr", **amounts):
    known = {Name(symbol): Amount(*amount) for symbol, amount in amounts.items()}
    text = FormulaPrinter(Plain(), lang).formula(parse(formula), known)
    return text.replace("\u00a0", " ").replace("\u202f", " ")


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        ("b + a", "b + a"),
        ("a - (b - c)", "a − (b − c)"),
        ("a + (b - c)", "a + b − c"),
        ("a - -b", "a − (−b)"),
        ("-(a + b)", "−(a + b)"),
        ("a/(b*c)", "a / (b·c)"),
        ("a/b*c", "(a / b)·c"),
        ("(a^2)^3", "(a²)³"),
        ("(-a)^2", "(−a)²"),
        ("-a^2", "−a²"),
        ("a^(10/3)", "a^(10 / 3)"),
        ("a*2.5", "a × 2,5"),
        ("cos(beta)^3", "cos³(β)"),
        ("atan(Z1/Z2)", "arctan(Z1 / Z2)"),
        ("90[deg] - gamma", "90° − γ"),
        ("max(a, 1.5)", "max(a ; 1,5)"),
        ("max(max(max(a, b), c), min(d, e))", "max(a ; b ; c ; min(d ; e))"),
        ("a <= b and b != c", "a ≤ b et b ≠ c"),
        ("if(a > 0, b, c)", "b si a > 0, sinon c"),
        ("2*next(modules.m, m_min)", "2·(valeur du tableau supérieure ou égale à m_min)"),
        ("0.000000125", "1,25 × 10⁻⁷"),
    ],
)
def test_rules(formula, printed):
    assert plain(formula) == printed


def test_english():
    assert plain("min(a, 1.5)*1[tr/min]", "en") == "min(a, 1.5) × 1 rpm"


def test_substituted_values_keep_their_sign_and_unit_together():
    assert plain("pi*d^3/16", d=(45, "mm")) == "π × (45 mm)³ / 16"
    assert plain("a - b", a=(-3, "N"), b=(-4, "N")) == "−3 N − (−4 N)"
    assert plain("a*b^2", a=(-3,), b=(-4,)) == "(−3) × (−4)²"


@pytest.mark.parametrize(
    ("markup", "expected"),
    [
        (Latex(), r"$\frac{1{,}5\,\theta_{\mathrm{a}}}{{d_{1}}^{2}} < 1$"),
        (HtmlTex(), r"\(\frac{1{,}5\,\theta_{\mathrm{a}}}{{d_{1}}^{2}} &lt; 1\)"),
        (Typst(), '$frac("1,5" thin θ_"a",  attach(d_1, tr: 2)) < 1$'),
    ],
)
def test_back_ends(markup, expected):
    assert Writer(markup, "fr").formula(parse("1.5*theta_a/d1^2 < 1")) == expected


def test_a_fraction_too_wide_for_a_line_is_written_flat():
    wide = parse("(" + " + ".join(["1234.5"] * 12) + ")/2")
    assert "frac" not in Writer(Latex(), "fr").formula(wide)


TREES = st.recursive(
    st.sampled_from([Name("a"), Name("b"), Name("c"), Number(2.0), Number(3.5)]),
    lambda parts: (
        st.builds(call, st.sampled_from("+-*/"), parts, parts)
        | st.builds(call, st.just("neg"), parts)
        | st.builds(call, st.just("^"), parts, st.just(Number(2.0)))
    ),
    max_leaves=8,
)


@given(TREES)
def test_what_is_printed_has_the_value_of_the_formula(tree):
    values = {"a": 1.37, "b": -2.11, "c": 0.59}
    amounts = {Name(name): Amount(value) for name, value in values.items()}
    printed = FormulaPrinter(Plain(), "en").formula(tree, amounts)
    for sign, typed in {"−": "-", "×": "*", "²": "^2"}.items():
        printed = printed.replace(sign, typed)
    try:
        expected = evaluator(tree)(values)
    except ZeroDivisionError:
        return
    assert evaluator(parse(printed))({}) == pytest.approx(expected)


@given(TREES)
def test_mathml_is_well_formed(tree):
    root = ElementTree.fromstring(Writer(HtmlMathml(), "fr").formula(tree))
    assert all(len(part) == 2 for part in root.iter() if part.tag in ("mfrac", "msup", "msub"))
