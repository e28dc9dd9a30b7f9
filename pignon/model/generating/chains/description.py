"""Reads and checks the keys of `[chain]`. docs/chains.md explains them."""

from pignon.figures.kinematics.outline import MAX_STAGES
from pignon.model.generating import Table
from pignon.model.generating.chains.machine import (
    LINEAR_LOAD,
    MOTOR,
    TURNING_LOAD,
    Chain,
    Ending,
    Turning,
)
from pignon.model.generating.chains.stages import KINDS, MEMBER_KEYS, row_of
from pignon.model.generating.system import OwnParts, checked_table
from pignon_grader.wording.messages import Topic, suggestion

say = Topic("errors/chains")

_FLAGS = ("describe", "diagram", "inertia_losses")
_KEYS = ("motor", "stages", "load", "efficiency", "ask", "require", *_FLAGS)


def read_chain(file: Table) -> Chain:
    top = checked_table(file["chain"], "chain", _KEYS, _FLAGS)
    listed = top.get("stages")
    if not isinstance(listed, list) or not listed:
        raise say.error("no_stage", place="chain.stages")
    if len(listed) > MAX_STAGES:
        raise say.error("too_many_stages", place="chain.stages", count=len(listed), most=MAX_STAGES)
    stages = [_stage(stage, f"chain.stages[{index}]") for index, stage in enumerate(listed)]
    rows = [row for row, _ in stages]
    for index, row in enumerate(rows[:-1], 1):
        if isinstance(row, Ending):
            place = f"chain.stages[{index}]"
            raise say.error("after_the_end", place=place, last=row.kind, next=rows[index].kind)
    load = checked_table(top.get("load", {}), "chain.load", (*LINEAR_LOAD, "lifted"), ["lifted"])
    linear_keys = [key for key in load if key not in TURNING_LOAD]
    if linear_keys and isinstance(rows[-1], Turning):
        raise say.error("load_turns", place=f"chain.load.{linear_keys[0]}", name=linear_keys[0])
    motor = checked_table(top.get("motor", {}), "chain.motor", list(MOTOR))
    return Chain(OwnParts(file, "chain"), motor, stages, load, top)


def _stage(written: object, place: str) -> tuple[Turning | Ending, Table]:
    table = checked_table(written, place)
    kind, kinds = table.get("kind"), list(KINDS)
    if kind not in kinds:
        mend = suggestion(str(kind), kinds, say("kinds_are", kinds=kinds))
        raise say.error("unknown_kind" if kind else "no_kind", place=place, kind=kind, mend=mend)
    row = row_of(table)
    flags = [flag.name for flag in row.flags]
    keys = ["kind", *row.numbers, *flags, *(MEMBER_KEYS if row.arrangements else ())]
    return row, row.settle(checked_table(table, place, keys, flags), place)
