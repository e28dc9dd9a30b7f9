"""Turns a `[chain]` of stages into the ordinary givens, laws and questions of an exercise.

    machine      the types: a chain as it is written, a row of the table of stages, a machine
    stages       that table: all that the model and the app know of each kind of stage
    assembly     checks the keys of `[chain]`, and builds the machine that they describe
    load_names   the load's name, with its French articles
    likely       draws what is left free, so that the whole is a likely machine
    earlier      the frozen draws of formats 1 and 2
    doubts       refuses the impossible, and notes the unlikely
    sheet        the statement, the special questions and the figures

>>> pair = {"kind": "gears", "driver": 20, "driven": 60}
>>> expand({"chain": {"stages": [pair], "ask": ["Ns"]}}).table["laws"]
['gear_ratio()', 'speed_ratio(N2=Ns, N1=Ne)']
"""

from pignon.model.generating import Expansion, Table
from pignon.model.generating.chains.assembly import assemble, read_chain
from pignon.model.generating.chains.sheet import write_exercise
from pignon.model.generating.givens import Conflict


def expand(file: Table) -> Expansion:
    chain = read_chain(file)
    if any("efficiency" in table for _, table in chain.stages):
        return write_exercise(assemble(chain, is_overall=False))
    is_overall = "efficiency" in chain.top or "eta" in chain.own.givens
    try:
        return write_exercise(assemble(chain, is_overall=is_overall))
    except Conflict as conflict:
        # Both ends are given and no efficiency is: the one that is asked accounts for the gap.
        may_be_losses = conflict.quantity.role == "effort" or not conflict.is_certain
        if is_overall or not may_be_losses or "eta" not in (chain.own.ask or ()):
            raise
        return write_exercise(assemble(chain, is_overall=True))
