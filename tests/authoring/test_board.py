"""Formulas as a teacher writes them on the board."""

import tomllib

import pytest

from pignon.authoring.board import (
    board_text,
    compact,
    declared,
    read_board,
    read_condition,
    spelling_of,
)
from pignon.model.reading.catalogue import catalogue_files
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import symbols_in, to_text
from pignon_grader.wording.messages import InputError

TYPED = ["F", "p", "S", "D", "d", "N", "g", "h", "m", "v", "η", "D1", "F_A", "α", "ω", "Δp", "F'"]
SYMBOLS = {compact(typed): declared(typed)[0] for typed in TYPED}


def readings(text, read=read_board):
    return [to_text(each) for each in read(text, SYMBOLS, "fr")]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("F = p.S", "F = p*S"),
        ("π×D²/4", "pi*D^2/4"),
        ("0,9 p S", "0.9*p*S"),
        ("2πN/60", "2*pi*N/60"),
        ("2.pi.N/60", "2*pi*N/60"),
        ("pS", "p*S"),
        ("p x S", "p*S"),
        ("pxS", "p*S"),
        ("√(2gh)", "sqrt(2*g*h)"),
        ("racine(2 g h)", "sqrt(2*g*h)"),
        ("F_A sin 30°", "F_A*sin(30[deg])"),
        ("FA cosα", "F_A*cos(alpha)"),
        ("sin 2α", "sin(2*alpha)"),
        ("eta·D₁", "eta*D1"),
        ("½mv²", "1/2*m*v^2"),
        ("π(D²−d²)/4", "pi*(D^2 - d^2)/4"),
        ("Δp.S + F’", "Delta_p*S + Fp"),
        ("p.10^5", "p*10^5"),
        ("tan⁻¹(h/D)", "atan(h/D)"),
        ("F = p × S = 6 × 19,6 = 1 178 N", "F = p*S"),
        ("min(D ; 2,5×d)", "min(D, 2.5*d)"),
        ("F = k.x", "F = [k]*[x]"),
    ],
)
def test_a_clear_formula_has_one_reading(typed, meant):
    assert readings(typed) == [meant]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("4F/πD²", ["4*F/pi*D^2", "4*F/(pi*D^2)"]),
        ("F/p.S", ["F/p*S", "F/(p*S)"]),
        ("√2gh", ["sqrt(2)*g*h", "sqrt(2*g*h)"]),
        ("F cos α/2", ["F*cos(alpha)/2", "F*cos(alpha/2)"]),
    ],
)
def test_an_ambiguous_formula_has_each_of_its_readings(typed, meant):
    assert readings(typed) == meant


@pytest.mark.parametrize("typed", ["(p.S", "p,S", "p +", "F = ", "p S ?", "2 3", "p" * 600, "{[("])
def test_what_is_no_formula_is_refused(typed):
    with pytest.raises(InputError):
        readings(typed)


def test_a_condition_takes_units_and_several_comparisons():
    assert readings("F ≥ 1,5 kN et 0,2 < v ≤ 2 m/s ou pS > F", read_condition) == [
        "F >= 1.5[kN] and (0.2 < v and v <= 2[m/s]) or p*S > F"
    ]


def test_each_law_of_the_catalogue_reads_back_from_the_board():
    files = [tomllib.loads(path.read_text("utf-8")) for path in catalogue_files().values()]
    laws = [law if isinstance(law, str) else law["law"] for f in files for law in f.get("laws", [])]
    own = [parse(law) for law in laws if "=" in law.partition("(")[0]]
    assert len(own) > 50
    for law in own:
        spellings = {key: spelling_of(key) for key in symbols_in(law)}
        symbols = {compact(spelling): key for key, spelling in spellings.items()}
        assert read_board(board_text(law, spellings, "fr"), symbols, "fr") == [law]
