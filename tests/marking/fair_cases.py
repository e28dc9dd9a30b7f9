"""Answers to a small sizing exercise, with what a teacher gives each, for both markers.

By hand: d_min = 12.1 mm, so size B of 12.5 mm; F = 22 563 N, so rope C7; m_min = 1.08 mm;
C_max = 118 N.m, and P_max = 1.5446 kW; M(x) = 210 − 26.25 x, which is nil at 8 m.
"""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.marking.winch import _each
from tests.support import record_of

FILE = """format = 2
title = "Treuil"
print = ["sizes", "ropes"]
laws = [
  "d_min = 1.21*a", "d = next(sizes.d, d_min)", "e_min = 1.21*a", "m_min = 0.108*a",
  "C_max = 2*C", "P_max = 2*pi*N*C_max", "F = m*g", "W = m*g*a", "M = M0 - R*x",
]
[givens]
a = { unit = "mm", value = 10, fr = "a" }
C = { unit = "N.m", value = 59, fr = "C" }
N = { unit = "tr/min", value = 125, fr = "N" }
m = { unit = "kg", value = 2300, fr = "m" }
g = { unit = "m/s2", value = 9.81, fr = "g" }
M0 = { unit = "N.m", value = 210, fr = "M0" }
R = { unit = "N", value = 26.25, fr = "R" }
x = { unit = "m", value = 8, fr = "x" }
[steps]
M = { unit = "N.m" }
[questions]
d_min = { unit = "mm", bound = "min", tolerance = "1%", fr = "?" }
d = { unit = "mm", tolerance = "exact", fr = "?" }
e_min = { unit = "mm", bound = "min", tolerance = "1%", fr = "?" }
m_min = { unit = "mm", bound = "min", tolerance = "1%", fr = "?" }
C_max = { unit = "N.m", bound = "max", fr = "?" }
P_max = { unit = "kW", bound = "max", fr = "?" }
F = { unit = "N", fr = "?" }
W = { unit = "J", fr = "?" }
rope = { choose = "ropes.name", where = "ropes.breaking >= F", fr = "?" }
law = { formula_of = "M", variable = "x", fr = "?" }
[questions.holds]
fr = "?"
options = [{ fr = "oui", when = "P_max > 1[kW] and F < 30[kN]" }, { fr = "non" }]
[tables.sizes]
columns = { name = { fr = "Taille" }, d = { unit = "mm", fr = "d" } }
rows = [["A", 12], ["B", 12.5], ["C", 14], ["D", 16]]
[tables.ropes]
columns.name = { fr = "Câble" }
columns.d = { unit = "mm", fr = "d" }
columns.breaking = { unit = "kN", fr = "F" }
rows = [["C6", 6, 21], ["C7", 7, 29], ["C8", 8, 37.5], ["D8", 8, 47]]
"""


def loaded(text):
    with TemporaryDirectory() as folder:
        (path := Path(folder) / "own.toml").write_text(text, encoding="utf-8")
        return record_of(path, copies=1).exercises[0]


@cache
def exercise():
    return loaded(FILE)


def by_label(typed):
    labels = {question.symbol: question.label for question in exercise().questions}
    return {labels[symbol]: text for symbol, text in typed.items()}


CASES = [
    *_each("e_min", "correct", "12,1", "12,5", "13"),
    *_each("e_min", "wrong", "12,7", "14"),
    *_each("m_min", "correct", "1,08", "1,1"),
    *_each("m_min", "over-rounded", "2", "1,5"),
    *_each("m_min", "unsafe-min", "1"),
    *_each("d_min", "correct", "12,1", "12,5"),
    *_each("d_min", "over-rounded", "13"),
    *_each("d", "carried", "14", d_min="13"),
    *_each("d", "correct", "12,5", d_min="13"),
    *_each("d", "wrong", "14", d_min="12,5"),
    *_each("d", "correct", "B", "taille b"),
    *_each("d", "wrong", "C"),
    *_each("d", "review", "Z", "B ou C", "il y a un souci"),
    *_each("C_max", "correct", "118", "115", "110"),
    *_each("C_max", "wrong", "100"),
    *_each("P_max", "correct", "1,5", "1,54", "1,55"),  # 118 × 13,1
    *_each("P_max", "wrong", "1,56"),
    *_each("P_max", "over-rounded", "1"),
    *_each("P_max", "correct", "1,51", C_max="115"),
    *_each("F", "g-as-ten", "23000", "23 kN"),
    *_each("rope", "correct", "7 mm", "câble de 7mm", "29 kN"),
    *_each("rope", "oversized-part", "37,5 kN"),
    *_each("rope", "unsuitable-part", "6 mm"),
    *_each("rope", "review", "8 mm", "7,5 mm", "6 mm ou 7 mm", "C6 7 mm C8", "7"),
    *_each("law", "correct", "210 - 26,3x", "210 - 26,2x"),
    *_each("law", "wrong", "210 - 27x", "215 - 26,3x"),
    *_each("holds", "correct", "oui", P_max="1,54", F="22600"),
    *_each("holds", "correct", "oui", P_max="0,5", F="22600"),
    *_each("holds", "correct", "oui", P_max="1,54", F="22 600 ou 22 500"),
    *_each("holds", "carried", "non", P_max="0,5", F="22600"),
    *_each("holds", "wrong", "non", P_max="1,54", F="22600"),
    *_each("holds", "unsupported", "oui"),
    *_each("holds", "unsupported", "oui", P_max="1,54"),
    *_each("holds", "unsupported", "non", P_max="0,5", F="-"),
    *_each("holds", "unsupported", "oui", P_max="1,54", F="je ne sais pas"),
    *_each("holds", "unsupported", "oui", P_max="5", F="5", W="5"),
    *_each("holds", "blank", ""),
]
