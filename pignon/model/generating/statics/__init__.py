"""Turns the points, joints and loads of `[statics]` into an ordinary exercise.

x is to the right, y upwards, and moments are anticlockwise. A joint's symbols are the action of
its solid `of` on its solid `on`. The equations are written here, and solved as any file's are.

    sums, linear   formulas as sums of products; Gaussian elimination on numbers
    ledger         the givens and steps so far, with sample values
    amounts        reads a number that is a value, a draw or a law
    structure      the types: solids, actions, bars
    description    checks the keys, and builds the structure
    unknowns       each joint's unknowns, the solids under two forces, and the signs
    equilibrium    the equations in numbers, and the refusals
    isolations     what to isolate, in which order
    working        the equations in letters, with their usual mistakes
    sizing         rams, ties and pins
    questions, carrying, statement, scenes, sheet    the exercise itself

>>> joints = [
...     {"at": "A", "kind": "pin", "of": "frame", "on": "beam"},
...     {"at": "B", "kind": "contact", "of": "frame", "on": "beam", "normal": 90},
... ]
>>> points = {"A": [0, 0], "C": [300, 0], "B": [900, 0]}
>>> loads = [{"on": "beam", "at": "C", "force": [0, -600]}]
>>> file = {"statics": {"points": points, "joints": joints, "loads": loads, "ask": ["YB", "YA"]}}
>>> [law["law"] for law in expand(file).table["laws"][:2]]
['YB*xB - FC*xC = 0', 'YA + YB - FC = 0']
"""

from pignon.model.generating import Expansion, Table
from pignon.model.generating.statics.description import read_structure
from pignon.model.generating.statics.sheet import write_exercise
from pignon.model.generating.statics.unknowns import set_unknowns


def expand(file: Table) -> Expansion:
    structure = read_structure(file)
    set_unknowns(structure)
    return write_exercise(structure)
