"""Lists, emphasis, displayed formulas and spelt symbols, as format 2 reads them."""

from xml.etree import ElementTree

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from pignon.markup.formulas import Amount
from pignon.markup.html import HtmlMathml, HtmlTex
from pignon.markup.latex import Latex
from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon.symbols import check_spelling
from pignon_grader.wording.messages import InputError


def written(prose, markup=None, is_marked_up=True):
    writer = Writer(markup or HtmlTex(), "en", is_marked_up=is_marked_up)
    return writer.prose(prose, lambda symbol: Amount(3))


def displayed(tex):
    return rf'<div style="text-align:center;margin:0.5em 0">\({tex}\)</div>'


@pytest.mark.parametrize(
    ("prose", "html"),
    [
        ("**a *b* c**", "<strong>a <em>b</em> c</strong>"),
        ("***a***, **$m$**", r"<strong><em>a</em></strong>, <strong><var>m</var></strong>"),
        ("2*3 and 4*5, a * b, note*", None),
        ("- 5 degrees", None),
        ("5 $$ or 6 $$", "5 $ or 6 $"),
        ("$m$", "<var>m</var>"),
        ("Given:\n- a\n- b\nFind it.", "Given:<ul><li>a</li><li>b</li></ul><div>Find it.</div>"),
        ("- a long\nline\n- b\n  More", "<ul><li>a long line</li><li>b   More</li></ul>"),
        ("- a\n  - b\n- c", "<ul><li>a<ul><li>b</li></ul></li><li>c</li></ul>"),
        ("- - 5\n- 6", "<ul><li>- 5</li><li>6</li></ul>"),
        ("a) x\nb) y", '<ol type="a"><li value="1">x</li><li value="2">y</li></ol>'),
        ("It drives wheel\n2. Find it.", "It drives wheel 2. Find it."),
        ("So $$a = b$$ here", f"So{displayed('a = b')}<div>here</div>"),
        ("So\n$a = b$\nhere", f"So{displayed('a = b')}<div>here</div>"),
        ("Find\n$m$.", "Find <var>m</var>."),
        ("$$ a/b $$", displayed(r"\displaystyle \frac{a}{b}")),
    ],
)
def test_layout(prose, html):
    assert written(prose) == (html or prose)


def test_format_1_text_keeps_its_stars_and_dashes():
    prose = "**a** *b*\n- c\n1. d $$x$$"
    assert written(prose, Plain(), is_marked_up=False) == "**a** *b* - c 1. d $x$"


@pytest.mark.parametrize(
    ("formula", "plain", "tex"),
    [
        ("[omega_4/0]", "ω₄/₀", r"\omega_{\textnormal{4/0}}"),
        ("ω₄/₀", "ω₄/₀", r"\omega_{\textnormal{4/0}}"),
        ("V_{A,2/0}", "V_(A,2/0)", r"V_{\textnormal{A,2/0}}"),
        ("F'_A", "F′_A", r"F'_{\mathrm{A}}"),
        ("F2''", "F′′2", "F''_{2}"),
        ("dot(theta)", "θ\u0307", r"\dot{\theta }"),
        ("θ\u0307", "θ\u0307", r"\dot{\theta }"),
        ("ddot(x)_G", "x\u0308_G", r"\ddot{x}_{\mathrm{G}}"),
        ("vec(AB)", "AB\u20d7", r"\overrightarrow{\mathrm{AB}}"),
        ("ΔT", "ΔT", r"\Delta T"),
        ("x(t)", "x(t)", "x(t)"),
        ("{a}^2", "3²", "{3}^{2}"),
    ],
)
def test_symbols(formula, plain, tex):
    assert written(f"${formula}$", Plain()) == plain
    assert f"${tex}$" in written(f"${formula}$", Latex())


def test_a_drawn_name_is_text_in_a_sentence_and_in_a_formula():
    html = Writer(HtmlMathml(), "en", is_marked_up=True).prose("{s} $x = {s}$", lambda _: "A<B")
    assert html == "A&lt;B <math><mrow><mi>x</mi><mo>=</mo><mtext>A&lt;B</mtext></mrow></math>"


def test_mathml_has_accent_prime_and_index():
    base = '<mover accent="true"><mi>F</mi><mo>→</mo></mover>'
    scripted = f"<msub><mrow>{base}<mtext>′</mtext></mrow><mtext>A</mtext></msub>"
    assert written("$vec(F)'_A$", HtmlMathml()) == f"<math>{scripted}</math>"


@pytest.mark.parametrize(
    ("prose", "told"),
    [(r"$\frac{a}{b}$", "LaTeX"), ("$2ω$", "'2ω' cannot be read"), ("a $b", "never closed")],
)
def test_a_faulty_formula_is_named(prose, told):
    with pytest.raises(InputError, match=told):
        written(prose)


def test_a_spelling_is_short_and_holds_no_markup():
    check_spelling("F_" + "a" * 28)
    for spelling in ("F_" + "a" * 29, r"\input", "F_<b>", "F''''", "_a"):
        with pytest.raises(InputError, match="cannot be a symbol"):
            check_spelling(spelling)


@seed(1)
@settings(max_examples=150, deadline=None, database=None)
@given(st.lists(st.sampled_from(["*", "**", "\n", "\n- ", "\n  1. ", " ", "Word", "<", "$a/b$ "])))
def test_any_mix_gives_well_formed_html_and_loses_no_word(pieces):
    prose = "".join(pieces)
    text = "".join(ElementTree.fromstring(f"<div>{written(prose, HtmlMathml())}</div>").itertext())
    assert (text.count("Word"), text.count("<")) == (prose.count("Word"), prose.count("<"))
