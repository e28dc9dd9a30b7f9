"""Turns a `[beam]` into the ordinary givens, laws and questions of an exercise.

    mechanics         the sign conventions, and the formulas of a beam as trees
    description       checks the keys of `[beam]`, and puts its points in order
    results           the results that a beam offers, each written only when it is needed
    reactions         equilibrium, and the redundant supports
    internal_forces   T and Mf: at a point, by segment, and the greatest
    cross_sections    I and W, stresses, and the section to choose
    deflection        the slope and the deflection
    pictures          the figure, the free body and the diagrams
    sheet             the statement, the questions and the key's reasoning

>>> wall, load = {"at": 0, "kind": "fixed"}, {"at": 900, "force": -50}
>>> beam = {"length": 900, "supports": [wall], "loads": [load], "ask": ["YA", "Mf_A"]}
>>> [law["law"] for law in expand({"beam": beam}).table["laws"][:2]]
['YA - F1 = 0', 'Mf_A = -(F1*L)']
"""

from pignon.model.generating import Expansion, Table
from pignon.model.generating.beams.description import read_beam
from pignon.model.generating.beams.sheet import write_exercise


def expand(file: Table) -> Expansion:
    return write_exercise(read_beam(file))
