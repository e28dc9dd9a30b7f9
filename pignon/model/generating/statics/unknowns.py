"""Gives each joint and each unknown load its unknowns, once the system is known to be solvable.

A force of known line has one unknown, which is signed. Where the samples all give it one sign, it
is replaced by its norm, along its true sense, as a teacher would draw it; a guard then holds every
copy to that sense.
"""

from pignon.model.generating.statics.amounts import say
from pignon.model.generating.statics.description import is_unknown, names_its_size
from pignon.model.generating.statics.equilibrium import solved_samples
from pignon.model.generating.statics.ledger import Result, words
from pignon.model.generating.statics.sizing import ram_force
from pignon.model.generating.statics.structure import (
    Action,
    Bar,
    Part,
    Solid,
    Structure,
    X,
    Y,
    point_name,
)
from pignon.model.generating.statics.sums import ZERO, Sum, cosine, degrees
from pignon_grader.formulas.tree import Number, call

SIZE_HEADS = {"force": "F", "weight": "P", "couple": "C"}  # by the kind of load
SIGNED = "_alg"  # ends the symbol of a force's signed size
_SURE = 0.1  # of its greatest sample: a force that comes nearer to zero may well change sign


def result_of(action: Action, head: str) -> Result:
    """Return what the action's symbol of this head stands for."""
    unit = {"M": "N.m", "C": "N.m", "theta_": "deg", "m": "kg"}.get(head, "N")
    name = words(
        f"result_{head.rstrip('_')}",
        action=action.name,
        at=point_name(action.point),
        on=action.on.number,
    )
    return Result(unit, name, skill="forces" if head == "theta_" else "equilibrium")


def set_unknowns(structure: Structure) -> None:
    """Fill in the forces of every action. Raises InputError for a system that is refused."""
    for solid in structure.solids[1:]:
        _find_bar(structure, solid)
    for joint in structure.joints:
        if not structure.bar_of(joint) and not joint.table.get("lifts"):
            _open_joint(structure, joint)
    for load in filter(is_unknown, structure.loads):
        if load.kind == "couple":
            load.couple = _unknown(structure, load, "C")
        else:
            load.parts = [Part(_signed(structure, load, SIZE_HEADS[load.kind]), load.angle)]
    found = solved_samples(structure)
    for joint in structure.joints:
        if joint.kind == "contact" and joint.parts:
            found = _keep_pressing(structure, joint, found)
    for action in structure.actions:
        bar = structure.bar_of(action)
        if not bar or action is bar.ends[0]:
            for symbol in [symbol for symbol in action.unknowns if SIGNED in symbol]:
                _settle(structure, action, symbol, [each[symbol] for each in found])


def symbol_of(structure: Structure, action: Action, head: str) -> str:
    """Return a result's symbol. The size of an unknown load goes by its name, if it has one."""
    is_size = not action.of and is_unknown(action) and head == SIZE_HEADS[action.kind]
    is_named = is_size and names_its_size(structure, action)
    return action.tag if is_named and not structure.wants(head + action.tag) else head + action.tag


def _unknown(structure: Structure, action: Action, head: str) -> Sum:
    symbol = structure.ledger.declare(symbol_of(structure, action, head), result_of(action, head))
    action.unknowns.append(symbol)
    action.symbols[head] = symbol
    return Sum.of(symbol)


def _signed(structure: Structure, action: Action, head: str) -> Sum:
    result = Result("N", shown=f"bar({head})_{action.tag}")
    action.unknowns.append(structure.ledger.declare(head + action.tag + SIGNED, result))
    return Sum.of(action.unknowns[-1])


def _open_joint(structure: Structure, joint: Action) -> None:
    if joint.kind in ("pin", "fixed"):
        joint.parts = [
            Part(_unknown(structure, joint, h), axis) for h, axis in (("X", X), ("Y", Y))
        ]
    elif joint.kind == "slider":
        joint.parts = [Part(_signed(structure, joint, "F"), joint.angle + degrees(90))]
    elif "friction" not in joint.table and not structure.wants(f"N{joint.tag}"):
        joint.parts = [Part(_signed(structure, joint, "F"), joint.angle)]
    else:
        joint.parts = [Part(pressing := _unknown(structure, joint, "N"), joint.angle)]
        if joint.is_rough:
            joint.parts.append(Part(_signed(structure, joint, "T"), joint.angle - degrees(90)))
        elif "friction" in joint.table:
            sizes = joint.sizes
            joint.parts.append(Part(sizes["friction"] * pressing, sizes["friction_along"]))
    if joint.kind in ("fixed", "slider"):
        joint.couple = _unknown(structure, joint, "M")


# Solids under two forces


def _find_bar(structure: Structure, solid: Solid) -> None:
    ends = [joint for joint in structure.joints if solid in (joint.of, joint.on)]
    is_loaded = any(load.on is solid for load in structure.loads)
    if (
        is_loaded
        or [end.kind for end in ends] != ["pin", "pin"]
        or any(map(structure.bar_of, ends))
    ):
        return

    def rank(end: Action) -> tuple[bool, bool]:
        is_asked = any(structure.wants(head + end.tag) for head in "FXY")
        return not is_asked, structure.solids[0] in (end.of, end.on)

    first, last = sorted(ends, key=rank)
    if (line := _line(structure, first.point, last.point)) is None:
        return
    structure.bars.append(Bar(solid, (first, last), line))
    tension = ram_force(structure, structure.bars[-1]) or _signed(structure, first, "F")
    last.unknowns = first.unknowns
    for end, towards in ((first, line), (last, line + degrees(180))):
        end.parts = [Part(tension if end.of is solid else -tension, towards)]


def _line(structure: Structure, start: str, end: str) -> Sum | None:
    """Return the direction from one point to another, on every draw; None if they coincide."""
    ledger, (dx, dy) = structure.ledger, structure.offset(start, end)
    if not any(ledger.values(dx)) and not any(ledger.values(dy)):
        return None
    polar = structure.polar(start, end)
    if not polar and not (dx and dy):
        polar = Part(dx or dy, X if dx else Y)
    if polar and (sign := ledger.sign(ledger.values(polar.size))):
        ledger.guard(">", (polar.size * sign).node, ZERO)
        return polar.angle + degrees(0 if sign > 0 else 180)
    symbol, ends = f"alpha_{start}{end}".replace("'", "p"), f"({start}{end})"
    across, up = (ledger.sign(ledger.values(each)) for each in (dx, dy))
    if across and up:
        ledger.guard(">", (dx * across).node, ZERO)
        ratio = call("/", (dy * up).node, (dx * across).node)
        result = Result("deg", words("result_line", line=ends), skill="forces")
        wrong = [("tangent-inverted", call("atan", call("/", *ratio.operands[::-1])))]
        name = words("law_line", line=ends)
        acute = Sum.of(ledger.define(symbol, result, call("atan", ratio), name, wrong))
        return degrees(0 if across > 0 else 180) + acute * (across * up)
    squares = [call("^", each.node, Number(2.0)) for each in (dx, dy) if each]
    length = call("sqrt", call("+", *squares) if len(squares) == 2 else squares[0])
    angle = call("acos", call("/", dx.node, length)) if dx else degrees(90).node
    if dy:
        angle = call("if", call(">=", dy.node, ZERO), angle, call("neg", angle))
    result = Result("deg", words("result_line_signed", line=start + end), skill="forces")
    return Sum.of(ledger.define(symbol, result, angle, words("law_line", line=ends)))


# Signs


def holds_both_ways(structure: Structure, contact: Action) -> bool:
    """Tell whether a contact may pull: it is said to, or it is a bearing of an upright shaft."""
    if "both_ways" in contact.table or "friction" in contact.table:
        return bool(contact.table.get("both_ways"))
    return not cosine(contact.angle - Y) and any(
        pin.kind == "pin"
        and {pin.of, pin.on} == {contact.of, contact.on}
        and not structure.offset(pin.point, contact.point)[0]
        for pin in structure.joints
    )


def _keep_pressing(
    structure: Structure, contact: Action, found: list[dict[str, float]]
) -> list[dict[str, float]]:
    """Keep the samples in which a contact neither pulls nor slips, and refuse it if none is."""
    ledger, pressing, at = structure.ledger, contact.unknowns[0], contact.point
    if holds_both_ways(structure, contact):
        return found
    verdicts = [each[pressing] >= 0 or structure.wants("tips") for each in found]
    if not any(verdicts) and ledger.is_certain:
        raise say.error("would_pull", place=contact.place, at=at)
    if contact.is_rough and "friction" in contact.sizes and not structure.wants("slips"):
        limits = zip(verdicts, found, ledger.values(contact.sizes["friction"]), strict=True)
        verdicts = [
            is_kept and abs(each[contact.unknowns[1]]) <= f * abs(each[pressing]) * (1 + 1e-9)
            for is_kept, each, f in limits
        ]
        if not any(verdicts) and ledger.is_certain:
            raise say.error("would_slip", place=contact.place, at=at)
    ledger.keep(verdicts)
    return [each for each, is_kept in zip(found, verdicts, strict=True) if is_kept] or found


def _settle(structure: Structure, action: Action, signed: str, values: list[float]) -> None:
    """Replace a signed size by the component that is asked, or by the norm if its sign is sure."""
    ledger, head = structure.ledger, signed[0]
    part = next(part for part in action.parts if signed in part.size.symbols)
    is_lone = len(action.parts) == 1 and not structure.wants(symbol_of(structure, action, head))
    for name, axis in (("X", X), ("Y", Y)):
        share = part.size.coefficient(signed) * cosine(part.angle - axis)
        if is_lone and share and not share.symbols and structure.wants(name + action.tag):
            _replace(structure, signed, share * _unknown(structure, action, name))
            return
    is_near_zero = min(map(abs, values)) < _SURE * max(map(abs, values))
    sign = 0 if is_near_zero else ledger.sign(values)
    if action.kind == "contact" and head == "F" and not holds_both_ways(structure, action):
        sign = 0 if structure.wants("tips") else 1
    if head == "P":
        if ledger.is_certain and all(each < 0 for each in values):
            raise say.error("negative_mass", place=action.place)
        sign = 1
    if sign:
        norm = _unknown(structure, action, head)
        _replace(structure, signed, norm * sign)
        ledger.guard(">=", norm.node, ZERO)


def _replace(structure: Structure, symbol: str, other: Sum) -> None:
    del structure.ledger.results[symbol]
    for action in structure.actions:
        action.parts = [Part(size.replaced(symbol, other), angle) for size, angle in action.parts]
        if symbol in action.unknowns:
            action.unknowns.remove(symbol)
