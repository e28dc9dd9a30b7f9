"""The questions that a structure can ask: each result, its expression, and the choices."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from pignon.model.generating import Table
from pignon.model.generating.statics.description import JOINT_KEYS, is_unknown
from pignon.model.generating.statics.ledger import words
from pignon.model.generating.statics.scenes import isolated_figure
from pignon.model.generating.statics.sizing import Check
from pignon.model.generating.statics.statement import on_bar
from pignon.model.generating.statics.structure import Action, Bar, Solid, Structure, point_name
from pignon.model.generating.statics.sums import ZERO
from pignon.model.generating.statics.unknowns import SIZE_HEADS, holds_both_ways, symbol_of
from pignon.model.generating.statics.working import Working
from pignon.model.generating.texts import in_both, listed
from pignon.model.generating.texts import words as common

_MOST_USUAL = 6


class Special(NamedTuple):
    """A question that is no number."""

    text: str
    write: Callable[[], Table]  # its other keys


def usual_questions(structure: Structure) -> list[str]:
    """Return those of a file with no `ask`: each unknown load, then each joint's norm."""
    names = []
    for load in filter(is_unknown, structure.loads):
        head = "m" if load.kind == "weight" else SIZE_HEADS[load.kind]
        names.append(symbol_of(structure, load, head))
    twins = [bar.ends[1] for bar in structure.bars]
    joints = [joint for joint in structure.joints if joint.unknowns and joint not in twins]
    for joint in sorted(joints, key=lambda joint: len(joint.unknowns)):
        names += [f"F{joint.tag}", *([f"M{joint.tag}"] if joint.couple else [])]
    return names[:_MOST_USUAL]


def specials(working: Working, checks: Mapping[str, Check]) -> dict[str, Special]:
    return dict(_specials(working, checks))


def _specials(working: Working, checks: Mapping[str, Check]) -> Iterator[tuple[str, Special]]:
    structure = working.structure
    for joint in structure.joints:
        at, tag = point_name(joint.point), joint.tag
        fields = {"at": at, "of": joint.of and joint.of.number, "on": joint.on.number}
        yield f"joint_{tag}", Special(words("ask_joint", **fields), partial(_joint_kind, joint))
        if joint.parts:
            text = words("ask_unknowns", **fields)
            yield f"unknowns_{tag}", Special(text, partial(_joint_unknowns, joint))
    yield "unknowns", Special(words("ask_all_unknowns"), partial(_all_unknowns, structure))
    for action in (each for each in structure.actions if each.parts):
        text = words("ask_direction", action=action.name)
        yield f"direction_{action.tag}", Special(text, partial(_direction, action))
    for solid in structure.solids[1:]:
        text = words("ask_isolate", solid=solid.name)
        yield f"isolate_{solid.stem}", Special(text, partial(_inventory, working, solid))
    for bar in structure.bars:
        text = words("ask_state", solid=bar.solid.name)
        yield f"state_{bar.solid.stem}", Special(text, partial(_state, structure, bar))
    for name, check in checks.items():
        yield name, Special(words("ask_holds", part=check.part), partial(_holds, check))
    contacts = [each for each in structure.joints if each.kind == "contact" and each.parts]
    if resting := [each for each in contacts if not holds_both_ways(structure, each)]:
        yield "tips", Special(words("ask_tips"), partial(_tips, resting))
    if rough := [each for each in contacts if each.is_rough and "friction" in each.sizes]:
        text = words("ask_slips", at=listed([point_name(each.point) for each in rough]))
        yield "slips", Special(text, partial(_slips, rough))


def _options(texts: list[str], right: int, why: str) -> Table:
    options = [{**in_both(text), "right": rank == right} for rank, text in enumerate(texts)]
    return {"options": options, "why": in_both(why), "points": 0.5, "shuffle": False}


def _joint_kind(joint: Action) -> Table:
    kinds = list(JOINT_KEYS)
    texts: list[str] = [words(f"kind_{kind}") for kind in kinds]
    return _options(texts, kinds.index(joint.kind), words(f"why_{joint.kind}")) | {"shuffle": True}


def _count(joint: Action) -> int:
    return 2 if joint.is_rough else {"pin": 2, "fixed": 3, "slider": 2, "contact": 1}[joint.kind]


def _joint_unknowns(joint: Action) -> Table:
    kind = "rough" if joint.is_rough else "sliding" if "friction" in joint.table else joint.kind
    return _options(["1", "2", "3"], _count(joint) - 1, words(f"why_{kind}"))


def _all_unknowns(structure: Structure) -> Table:
    joints = [joint for joint in structure.joints if joint.parts]
    count = sum(map(_count, joints))
    first = max(1, count - 1 - len(structure.points) % 3)
    each = [words("count_at", number=_count(j), at=point_name(j.point)) for j in joints]
    why = words("why_all_unknowns", counts=each, total=count)
    return _options([str(first + step) for step in range(5)], count - first, why)


def _direction(action: Action) -> Table:
    x, y = action.symbols["X"], action.symbols["Y"]
    signs = [(a, b) for a in (">", "=", "<") for b in (">", "=", "<")]
    options = [
        {**in_both(words(f"sense_{rank}")), "when": f"{x} {across} 0 and {y} {up} 0"}
        for rank, (across, up) in enumerate(signs)
    ]
    del options[4]["when"]  # the force is zero
    findings = [
        _finding(f"{x} > 0", "forwards", axis="$x$"),
        _finding(f"{y} > 0", "forwards", axis="$y$"),
    ]
    return {
        "options": options,
        "findings": findings,
        "shuffle": False,
        "points": 0.5,
        "skills": "forces",
    }


def _inventory(working: Working, solid: Solid) -> Table:
    structure = working.structure
    bar = next((bar for bar in structure.bars if bar.solid is solid), None)
    actions = on_bar(bar) if bar else working.applied((solid,))
    criteria = [{"points": 0.5, **in_both(words(f"inventory_criterion_{n}"))} for n in (1, 2)]
    figure = isolated_figure(structure, [solid], actions)
    return {"space": 45, "criteria": criteria, "answer_figure": figure}


def _state(structure: Structure, bar: Bar) -> Table:
    tension = bar.tension()
    texts: list[str] = [words(f"state_{key}") for key in ("stretched", "compressed", "idle")]
    if sign := structure.ledger.sign(structure.ledger.values(tension)):
        structure.ledger.guard(">", (tension * sign).node, ZERO)
        why = words("why_stretched" if sign > 0 else "why_compressed")
        return _options(texts[:2], 0 if sign > 0 else 1, why)
    conditions = [f"{tension} > 0", f"{tension} < 0", ""]
    options = [
        {**in_both(text), "when": when} for text, when in zip(texts, conditions, strict=True)
    ]
    return {"options": options, "shuffle": False, "points": 0.5}


def _yes_or_no(condition: str, findings: list[Table], skill: str) -> Table:
    options = [{**in_both(common("yes")), "when": condition}, in_both(common("no"))]
    return {"options": options, "findings": findings, "skills": skill}


def _finding(test: str, key: str, **fields: str) -> Table:
    met, unmet = (in_both(words(f"{key}_{side}", **fields)) for side in ("met", "unmet"))
    return {"test": test, "met": met, "unmet": unmet}


def _holds(check: Check) -> Table:
    test = f"{check.stress} <= {check.allowed}"
    return _yes_or_no(test, [_finding(test, "holds")], "sizing")


def _tips(contacts: list[Action]) -> Table:
    sizes = {each: each.parts[0].size for each in contacts}
    findings = [_finding(f"{n} >= 0", "presses", at=point_name(c.point)) for c, n in sizes.items()]
    return _yes_or_no(" or ".join(f"{n} < 0" for n in sizes.values()), findings, "equilibrium")


def _slips(contacts: list[Action]) -> Table:
    sides = {c: (c.symbols["T"], f"({c.sizes['friction']})*{c.symbols['N']}") for c in contacts}
    findings = [
        _finding(f"{t} <= {most}", "grips", at=point_name(c.point))
        for c, (t, most) in sides.items()
    ]
    return _yes_or_no(
        " or ".join(f"{t} > {most}" for t, most in sides.values()), findings, "friction"
    )
