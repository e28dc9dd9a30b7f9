import math
from contextlib import suppress
from functools import cache

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pignon_grader import UnreadableAnswer, WrongDimension, read_answer
from pignon_grader.marking import Marker
from pignon_grader.quantities.numbers import ALL_FIGURES, format_number
from pignon_grader.quantities.units import all_units
from pignon_grader.reading.notation import reading_data
from pignon_grader.record import Rules
from tests.marking import winch
from tests.marking.hand_built import GEARS, SCREW, mark

UNITS = list(all_units().values())
LANGS = st.sampled_from(["fr", "en"])
PIECES = [
    *"0123456789.,  +-*/^()[]=:;'\"°%eExπ√²⁻½₁\n\u202f\u200b",
    *["10", "000", "1e99", "9^99", "pi", "mm", "tr", "min", "h", "N", "N1", "Z", "p", "v", "cos"],
    *[" avec ", " en ", " ou ", "million", "réponse ", "B", "oui"],
]
TEXTS = st.text(max_size=40) | st.lists(st.sampled_from(PIECES), max_size=14).map("".join)


@pytest.mark.parametrize("unit", UNITS, ids=lambda unit: unit.name)
@pytest.mark.parametrize("lang", ["fr", "en"])
def test_every_printed_unit_converts_to_its_kind(unit, lang):
    """Temperatures have an offset too, and a difference of them is typed with no Δ."""
    alike = [other for other in UNITS if other.kind == unit.kind]
    for other in [unit] if "temperature" in unit.kind else alike:
        for spelling in {unit.printed(lang), unit.name.removeprefix("Δ")} - {"", "1"}:
            text = f"{format_number(-1234.5, lang, ALL_FIGURES)}\u00a0{spelling}"
            expected = -1234.5 * unit.factor / other.factor
            assert read_answer(text, other.name, lang) == pytest.approx(expected, rel=1e-9, abs=0)


@given(st.floats(1e-12, 1e12), st.sampled_from([1, -1]), st.sampled_from(UNITS), LANGS)
def test_what_is_printed_reads_back(size, sign, unit, lang):
    text = f"{format_number(sign * size, lang, ALL_FIGURES)} {unit.printed(lang)}"
    assert read_answer(text, unit.name, lang) == pytest.approx(sign * size, rel=1e-10, abs=0)


@settings(max_examples=600)
@given(TEXTS, st.sampled_from(UNITS), LANGS)
@example("9^9^9", UNITS[0], "fr")
@example("(" * 240 + "1" + ")" * 240, UNITS[0], "fr")
@example("√" * 400 + "2", UNITS[0], "fr")
@example("1*" * 240 + "1", UNITS[0], "fr")
@example("1 " + "t." * 240, UNITS[0], "fr")
@example("9" * 1_000_000, UNITS[0], "fr")
def test_any_text_gives_a_value_or_one_of_the_two_errors(text, unit, lang):
    with suppress(UnreadableAnswer, WrongDimension):
        value = read_answer(text, unit.name, lang)
        assert value is None or math.isfinite(value)


@settings(max_examples=300)
@given(st.lists(TEXTS, min_size=3, max_size=3), LANGS)
def test_any_texts_can_be_marked(texts, lang):
    for exercise, labels in ((SCREW, ("r", "v", "law")), (GEARS, ("gap", "Z3", "fits"))):
        results = mark(exercise, dict(zip(labels, texts, strict=True)), lang)
        assert [results[label].typed for label in labels] == texts
        assert all(0 <= result.points <= 2 for result in results.values())


@pytest.mark.parametrize(
    ("spelling", "unit", "pint_unit", "pint_asked"),
    [
        ("ch", "W", "metric_horsepower", "W"),
        ("hp", "W", "horsepower", "W"),
        ("psi", "MPa", "psi", "MPa"),
        ("hbar", "MPa", "hectobar", "MPa"),
        ("lbf.ft", "N.m", "lbf*ft", "N*m"),
        ("kgf/in2", "bar", "kgf/inch**2", "bar"),
        ("Wh", "kJ", "Wh", "kJ"),
        ("rpm", "rad/s", "rpm", "rad/s"),
        ("arcmin", "rad", "arcminute", "rad"),
    ],
)
def test_conversions_agree_with_pint(spelling, unit, pint_unit, pint_asked):
    import pint

    expected = pint.get_application_registry().Quantity(3, pint_unit).to(pint_asked).magnitude
    assert read_answer(f"3 {spelling}", unit) == pytest.approx(expected, rel=1e-9)


def test_every_spelling_reads_as_some_unit():
    for words in reading_data("spellings")["words"].values():
        for word in words:
            values = []
            for unit in UNITS:
                with suppress(UnreadableAnswer, WrongDimension):
                    values.append(read_answer(f"3 {word}", unit.name))
            assert values, word


def test_patterns_use_nothing_that_javascript_lacks():
    data = reading_data("notation")
    rules = [found for rules in data["rewrites"].values() for found, _ in rules.values()]
    for found in (*data["patterns"].values(), *data["doubts"].values(), *rules):
        assert not any(mark in found for mark in ("(?<", "(?P", "(?i", "(?>", r"\A", r"\Z", r"\s"))


LONG_TEXTS = [
    "9" * 400 + "F",
    "0," + "0" * 400 + "123 F",
    "FxD" * 40,
    "sin " * 100 + "α",
    "F D " * 100,
]


@given(TEXTS | st.sampled_from(LONG_TEXTS), LANGS)
def test_any_text_in_any_kind_of_box_gets_a_verdict(text, lang):
    exercise = winch.exercise()
    typed = {question.label: text for question in exercise.questions}
    for result in _winch_marker(lang).mark(exercise.variants[0], typed).values():
        assert 0 <= result.points <= result.max_points


@cache
def _winch_marker(lang):
    return Marker(winch.exercise(), Rules(), lang)
