"""What any generator stands on, tried with one that is no chain; and the table of stages."""

import re
import sys
from math import pi
from pathlib import Path
from types import SimpleNamespace

import pytest

from pignon.draws.drawable import undrawable_figures
from pignon.figures.kinematics.symbols import SYMBOLS
from pignon.model.generating import GENERATORS
from pignon.model.generating.chains.machine import Ending
from pignon.model.generating.chains.sheet import menu_of
from pignon.model.generating.chains.stages import ROWS
from pignon.model.generating.draft import Draft
from pignon.model.generating.laws import PI, Term, equation, shared
from pignon.model.generating.system import (
    ANY_SIGN,
    POSITIVE,
    Bounds,
    Key,
    OwnParts,
    Source,
    System,
    checked_table,
    read_number,
)
from pignon.model.loading import load_model
from pignon_grader.record.sections import illustrations_of
from pignon_grader.wording.messages import InputError, Message, Topic
from tests.chains.files import drawn, model_of


def expand_tie(file):
    written = checked_table(file["tie"], "tie", ["force", "diameter", "stress", "ask", "require"])
    system, source = System(OwnParts(file, "tie")), Source("tie", written)
    F, d, sigma = (
        system.read(symbol, Message(f"the {key.name} ${symbol}$", f"${symbol}$"), key, source)
        for symbol, key in (
            ("F", Key("force", "N", "effort")),
            ("d", Key("diameter", "mm", "size")),
            ("sigma", Key("stress", "MPa", "effort")),
        )
    )
    S = system.add("S", Message("the area $S$", "l’aire $S$"), "mm2", "size")
    system.law(equation(S, PI * d**2 / 4))
    system.law(equation(sigma, F / S))
    draws = [("d", {"range": [8, 20]}), ("F", {"range": [2000, 9000], "step": 100})]
    draft = Draft(system, lambda known: iter(draws), usual=["S", "sigma"])
    return draft.expansion("Tie", "A round tie is pulled.")


@pytest.fixture
def tie(monkeypatch):
    monkeypatch.setitem(sys.modules, "ties", SimpleNamespace(expand=expand_tie))
    monkeypatch.setitem(GENERATORS, "tie", "ties")
    return lambda text: load_model(Path("tie.toml"), "en", text)


def test_a_generator_gets_its_givens_chosen_in_any_direction(tie):
    forwards = drawn(tie("[tie]\nforce = 5000")).values
    assert forwards["sigma"] == pytest.approx(20_000 / pi / forwards["d"] ** 2)
    model = tie('[tie]\nforce = 5000\nask = ["d"]\nrequire.d = { max = 14.5 }')
    backwards = drawn(model).values
    assert backwards["d"] == pytest.approx((20_000 / pi / backwards["sigma"]) ** 0.5)
    assert [question.symbol for question in model.exercise.questions] == ["d", "conclusion"]


def test_its_errors_stand_at_the_keys_that_the_author_wrote(tie):
    with pytest.raises(InputError, match=r"tie\.stress: .*contradict.*63\.66 MPa \(diameter, f"):
        tie('[tie]\nforce = 5000\ndiameter = 10\nstress = 80\nask = ["S"]')
    with pytest.raises(InputError, match=r"tie\.diameter: .*must be positive"):
        tie("[tie]\ndiameter = -1")


@pytest.mark.parametrize(
    "text",
    [
        "tie = 3",
        "tie.ask = 3",
        'tie.ask = ["Q"]',
        'tie.ask = ["conclusion"]',
        "tie.require.d = {}",
        "tie.force = 5\ngivens.F.value = 3",
        "tie.require.d.max = 9\ntables.requirements = {}",
        'tie = { force = "5[N]", diameter = "2[mm]", stress = "9[MPa]" }',
        "tie = { force = 5, diameter = 1e-8 }",
    ],
)
def test_its_errors_never_speak_of_a_chain(tie, text):
    with pytest.raises(InputError) as caught:
        tie(text)
    assert caught.value.key.startswith("errors/chains.")
    said = caught.value.text("en") + caught.value.text("fr")
    assert not re.search(r"chain|transmission|stage|étage|speed|\b(Ns|v)\b", said)


@pytest.fixture
def beam(monkeypatch):
    """A load F at x on a span of 1 m, whose reaction YA has the bounds that a test gives."""

    def load(text, bounds):
        def expand(file):
            system, source = System(OwnParts(file, "beam")), Source("beam", file["beam"])
            name = Message("it", "cela")
            F = system.read("F", name, Key("force", "N", "effort", ANY_SIGN), source)
            x = system.read("x", name, Key("share", "1", "size"), source)
            system.law(equation(system.add("YA", name, "N", "effort", bounds), F * (1 - x)))
            return Draft(system, lambda known: iter([]), usual=["YA"]).expansion("Beam", "A beam.")

        monkeypatch.setitem(sys.modules, "beams", SimpleNamespace(expand=expand))
        monkeypatch.setitem(GENERATORS, "beam", "beams")
        return load_model(Path("beam.toml"), "en", f"[beam]\n{text}")

    return load


@pytest.mark.parametrize(
    ("bounds", "reactions"),
    [
        (ANY_SIGN, {500, -500}),
        (POSITIVE, {500}),
        (Bounds(-1e12, 0), {-500}),
        (Bounds(-499, 500), {500}),
        (Bounds(-501, 499), {-500}),
    ],
)
def test_a_result_keeps_to_its_own_bounds_and_no_others(beam, bounds, reactions):
    model = beam("force = 1000\nshare = [0.5, 1.5]", bounds)
    assert {drawn(model, seed).values["YA"] for seed in range(12)} == reactions


def test_a_signed_value_may_have_a_unit(beam):
    assert drawn(beam('force = "-5 kN"\nshare = 0.25', ANY_SIGN)).values["YA"] == -3750
    with pytest.raises(InputError, match="far too large"):
        beam("force = -1e13\nshare = 0.25", ANY_SIGN)
    read = [read_number(text, "") for text in ("+1,5 m", "\N{MINUS SIGN}2 000 N", "-30°", "2 -x")]
    assert [tuple(entry.values()) for entry in read[:3]] == [(1.5, "m"), (-2000, "N"), (-30, "deg")]
    assert read[3] == "2 -x"


def test_a_mistyped_symbol_is_never_dropped_in_silence():
    system = System(OwnParts({"tie": {}}, "tie"))
    with pytest.raises(LookupError, match="sigam"):
        system.law(equation(Term.of("sigam"), 1))
    with pytest.raises(LookupError, match="Z3"):
        shared("gear_ratio", Z3=Term.of("Z3"))


def test_a_count_is_renamed_where_a_shared_law_leaves_it_unbound():
    law = shared("chain_rope_speed").renamed({"n": Term.of("n_th").node})
    assert law.text == "chain_rope_speed(n=n_th)" and law.symbols == {"vc", "n_th", "v"}


def stage_of(row):
    variant = {row.variant: 30 if row.variant in row.numbers else True} if row.variant else {}
    return {"kind": row.kind, **variant}


def forms_of(row):
    """Yield each chain of this one stage that has a drawing of its own."""
    stage = stage_of(row)
    yield {"stages": [stage]}
    for driving, driven in row.arrangements:
        yield {"stages": [stage | {"input": driving, "output": driven}]}
    if isinstance(row, Ending):
        yield {"stages": [stage], "load": {"mass": 50, "slope": 10}}
        if row.lifts != "never":
            yield {"stages": [stage], "load": {"mass": 50, "lifted": True}}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.name)
def test_each_row_draws_its_three_figures_in_each_of_its_forms(row):
    for chain in forms_of(row):
        model = model_of(chain | {"ask": ["Ce", "blocks", "power_chain"]})
        heads = {figure.name.partition("/")[0] for figure in illustrations_of(model.exercise)}
        drawn_for_it = {head for head in heads if not head.startswith("sketch:")}
        assert drawn_for_it == {"chain", "chain:blocks", "chain:power"}
        assert undrawable_figures(model.exercise, drawn(model)) == {}, chain


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.name)
def test_each_row_makes_a_sheet_and_has_the_apps_words(row):
    model = model_of({"stages": [stage_of(row)]})
    assert drawn(model).values["Ce"] > 0
    assert ("v" in model.factors) == isinstance(row, Ending)
    labels = [key.label or key.name for key in row.numbers.values()] + [f.name for f in row.flags]
    texts = [f"kind_{row.kind}", *(f"key_{label}" for label in labels)]
    assert [text for text in texts if text not in Topic("app/chains")] == []


def test_each_drawing_has_a_row():
    assert {word.partition("+")[0] for word in SYMBOLS} == {row.kind for row in ROWS}


@pytest.mark.parametrize(("asked", "is_offered"), [("Ns", True), ("Ns_literal", False)])
def test_a_lone_rack_offers_the_output_speed_only_once_it_is_asked(asked, is_offered):
    menu = menu_of({"chain": {"stages": [{"kind": "rack"}], "ask": [asked]}})
    assert ("Ns" in [offer.name for offer in menu.offers]) == is_offered
