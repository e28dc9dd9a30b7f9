"""What follows from the forces: a ram's pressure, a tie in tension, a pin in shear."""

from typing import NamedTuple

from pignon.model.generating.statics.amounts import say
from pignon.model.generating.statics.ledger import Result, words
from pignon.model.generating.statics.structure import Action, Bar, Solid, Structure, point_name
from pignon.model.generating.statics.sums import ZERO, Sum
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, Node, call, substitute

_RAM_KEYS = {"bore", "rod", "pressure"}


class Check(NamedTuple):
    """A stress that a question may compare with the allowed one."""

    part: str  # as the question says it
    stress: str
    allowed: Sum


def _formula(text: str, **symbols: Node | Sum | str) -> Node:
    nodes = {
        key: Name(each) if isinstance(each, str) else each.node if isinstance(each, Sum) else each
        for key, each in symbols.items()
    }
    return substitute(parse(text), nodes)


def _result(solid: Solid, key: str, unit: str, shown: str) -> Result:
    skill = {"p": "forces", "S": "forces" if _RAM_KEYS & solid.sizes.keys() else "sections"}
    name = words(f"result_{key}", solid=solid.name, number=solid.number)
    return Result(unit, name, shown, skill.get(shown[0], "sizing" if "min" in key else "stresses"))


def _piston_area(structure: Structure, solid: Solid, tension: Sum, sign: int) -> str:
    """Add the area on which the pressure acts. `sign` is the tension's, or 0 if it may change."""
    sizes, place = solid.sizes, f"statics.solids.{solid.key}"
    if sign >= 0 and "rod" not in sizes:
        raise say.error("no_rod", place=place, name=solid.key)
    named = {"D": sizes["bore"], "d": sizes.get("rod", Sum()), "N": tension}
    full, ring = "pi*D^2/4", "pi*(D^2 - d^2)/4"
    right = {-1: full, 1: ring, 0: f"if(N > 0, {ring}, {full})"}[sign]
    wrong = {"diameter-for-radius": right.replace("/4", "")}
    if "rod" in sizes:
        structure.ledger.guard("<", sizes["rod"].node, sizes["bore"].node)
        if all(each <= 0 for each in structure.ledger.values(sizes["bore"] - sizes["rod"])):
            raise say.error("rod_too_large", place=f"{place}.rod")
        wrong |= {"wrong-chamber": ring if sign < 0 else full} if sign else {}
    return structure.ledger.define(
        f"S_{solid.stem}",
        _result(solid, "piston", "mm2", f"S_{solid.number}"),
        _formula(right, **named),
        words({-1: "law_pushing", 1: "law_pulling", 0: "law_piston"}[sign]),
        [(key, _formula(text, **named)) for key, text in wrong.items()],
    )


def ram_force(structure: Structure, bar: Bar) -> Sum | None:
    """Return the tension of a ram whose bore and pressure are both given."""
    solid, end = bar.solid, bar.ends[0]
    if not {"bore", "pressure"} <= solid.sizes.keys():
        return None
    sign = 1 if solid.table.get("pulls") else -1
    area = _piston_area(structure, solid, Sum(), sign)
    result = Result("N", words("result_F", action=end.name), skill="forces")
    force = _formula("p*S", p=solid.sizes["pressure"], S=area)
    end.symbols["F"] = structure.ledger.define(f"F{end.tag}", result, force, words("law_pressure"))
    return Sum.of(end.symbols["F"]) * sign


def add_sizing(structure: Structure) -> dict[str, Check]:
    """Add the steps that the sizes of solids and pins allow; return the checks by question."""
    checks: dict[str, Check] = {}
    for solid in (solid for solid in structure.solids if solid.sizes):
        end = _lone_end(structure, solid)
        if _RAM_KEYS & solid.sizes.keys():
            _add_ram(structure, solid)
        if solid.sizes.keys() - _RAM_KEYS:
            checks |= _add_tie(structure, solid, end)
    for pin in (joint for joint in structure.joints if joint.kind == "pin" and joint.sizes):
        checks |= _add_pin(structure, pin)
    return checks


def _lone_end(structure: Structure, solid: Solid) -> Action:
    """Return the pin that carries the whole force of a solid which is loaded at two points."""
    actions = [each for each in structure.actions if solid in (each.of, each.on)]
    points = [action.point for action in actions]
    bar = next((bar for bar in structure.bars if bar.solid is solid), None)
    lone = [each for each in actions if each.kind == "pin" and points.count(each.point) == 1]
    if not solid.number or len({*points}) != 2 or any(each.couple for each in actions) or not lone:
        raise say.error("not_a_bar", place=f"statics.solids.{solid.key}", name=solid.key)
    return bar.ends[0] if bar else lone[0]


def _add_ram(structure: Structure, solid: Solid) -> None:
    ledger, sizes = structure.ledger, solid.sizes
    bar = next((bar for bar in structure.bars if bar.solid is solid), None)
    if bar is None:
        raise say.error("not_a_bar", place=f"statics.solids.{solid.key}", name=solid.key)
    if len({"bore", "pressure"} & sizes.keys()) != 1:
        return
    tension, force = bar.tension(), bar.ends[0].symbols["F"]
    if sign := ledger.sign(ledger.values(tension)):
        ledger.guard(">=", (tension * sign).node, ZERO)
    if "bore" in sizes:
        formula = _formula("F/S", F=force, S=_piston_area(structure, solid, tension, sign))
        result = _result(solid, "pressure", "bar", f"p_{solid.number}")
        ledger.define(f"p_{solid.stem}", result, formula, words("law_pressure"))
        return
    if sign >= 0 and "rod" not in sizes:
        raise say.error("no_rod", place=f"statics.solids.{solid.key}", name=solid.key)
    result = _result(solid, "piston", "mm2", f"S_{solid.number}")
    area = _formula("F/p", F=force, p=sizes["pressure"])
    named = {"d": sizes.get("rod", Sum()), "N": tension}
    symbol = ledger.define(f"S_{solid.stem}", result, area, words("law_pressure"))
    full, ring = "sqrt(4*S/pi)", "sqrt(4*S/pi + d^2)"
    right = {-1: full, 1: ring, 0: f"if(N > 0, {ring}, {full})"}[sign]
    ledger.define(
        f"D_{solid.stem}_min",
        _result(solid, "bore_min", "mm", f"D_{solid.number} min"),
        _formula(right, S=symbol, **named),
        words({-1: "law_pushing", 1: "law_pulling", 0: "law_piston"}[sign]),
        [("diameter-for-radius", _formula(right.replace("4*", ""), S=symbol, **named))],
    )


def _round_area(structure: Structure, symbol: str, result: Result, diameter: Sum) -> str:
    right, wrong = (_formula(text, d=diameter) for text in ("pi*d^2/4", "pi*d^2"))
    mistakes = [("diameter-for-radius", wrong)]
    return structure.ledger.define(symbol, result, right, words("law_disc"), mistakes)


def _add_tie(structure: Structure, solid: Solid, end: Action) -> dict[str, Check]:
    ledger, sizes, number, force = structure.ledger, solid.sizes, solid.number, end.symbols["F"]
    if "allowed" in sizes:
        named: dict[str, Sum | str] = {"F": force, "allowed": sizes["allowed"]}
        ledger.define(
            f"d_{solid.stem}_min",
            _result(solid, "diameter_min", "mm", f"d_{number} min"),
            _formula("sqrt(4*F/(pi*allowed))", **named),
            words("law_strength"),
            [("diameter-for-radius", _formula("sqrt(F/(pi*allowed))", **named))],
        )
    area: Sum | str | None = sizes.get("area")
    if "diameter" in sizes:
        if area:
            raise say.error("two_sections", place=f"statics.solids.{solid.key}")
        result = _result(solid, "section", "mm2", f"S_{number}")
        area = _round_area(structure, f"S_{solid.stem}", result, sizes["diameter"])
    if area is None:
        return {}
    result = _result(solid, "stress", "MPa", f"sigma_{number}")
    formula = _formula("F/S", F=force, S=area)
    stress = ledger.define(f"sigma_{solid.stem}", result, formula, words("law_tension"))
    if "allowed" not in sizes:
        return {}
    return {f"holds_{solid.stem}": Check(solid.name, stress, sizes["allowed"])}


def _add_pin(structure: Structure, pin: Action) -> dict[str, Check]:
    ledger, sizes, tag, at = structure.ledger, pin.sizes, pin.tag, point_name(pin.point)
    planes, wrong_planes = ("2*", "") if pin.table.get("planes") == 2 else ("", "2*")
    force = Name(pin.symbols["F"])
    if "allowed" in sizes:
        texts = [f"sqrt(4*F/({n}pi*allowed))" for n in (planes, wrong_planes)]
        texts.append(texts[0].replace("4*", ""))
        right, *wrong = (_formula(text, F=force, allowed=sizes["allowed"]) for text in texts)
        result = Result("mm", words("result_pin_min", at=at), f"d_{tag} min", "sizing")
        mistakes = zip(("shear-planes", "diameter-for-radius"), wrong, strict=True)
        ledger.define(f"d{tag}_min", result, right, words("law_strength"), mistakes)
    if "diameter" not in sizes:
        return {}
    result = Result("mm2", words("result_pin_section", at=at), skill="sections")
    area = _round_area(structure, f"S{tag}", result, sizes["diameter"])
    right, other = (call("/", force, _formula(f"{n}S", S=area)) for n in (planes, wrong_planes))
    result = Result("MPa", words("result_shear", at=at), skill="stresses")
    stress = ledger.define(
        f"tau_{tag}", result, right, words("law_shear"), [("shear-planes", other)]
    )
    if "allowed" not in sizes:
        return {}
    return {f"holds_{tag}": Check(words("the_pin", at=at), stress, sizes["allowed"])}
