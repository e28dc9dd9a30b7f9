"""What any generator stands on, tried with one that is no chain; and the table of stages."""

import sys
from math import pi
from pathlib import Path
from types import SimpleNamespace

import pytest

from pignon.figures.kinematics.symbols import SYMBOLS
from pignon.model.generating import GENERATORS
from pignon.model.generating.chains.machine import Ending
from pignon.model.generating.chains.sheet import menu_of
from pignon.model.generating.chains.stages import ROWS
from pignon.model.generating.draft import Draft
from pignon.model.generating.laws import PI, Term, equation, shared
from pignon.model.generating.system import Key, OwnParts, Source, System, checked_table
from pignon.model.loading import load_model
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


def test_a_mistyped_symbol_is_never_dropped_in_silence():
    system = System(OwnParts({"tie": {}}, "tie"))
    with pytest.raises(LookupError, match="sigam"):
        system.law(equation(Term.of("sigam"), 1))
    with pytest.raises(LookupError, match="Z3"):
        shared("gear_ratio", Z3=Term.of("Z3"))


def test_a_count_is_renamed_where_a_shared_law_leaves_it_unbound():
    law = shared("chain_rope_speed").renamed({"n": Term.of("n_th").node})
    assert law.text == "chain_rope_speed(n=n_th)" and law.symbols == {"vc", "n_th", "v"}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.name)
def test_each_row_makes_a_sheet_and_has_the_apps_words(row):
    stage = {"kind": row.kind}
    if row.variant:
        stage[row.variant] = 30 if row.variant in row.numbers else True
    model = model_of({"stages": [stage]})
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
