"""A move of the load, the inertia that the motor sees, and the torque that starts it all."""

from pignon.model.generating.chains.loads import has_falls, travel_per_turn
from pignon.model.generating.chains.machine import Machine
from pignon.model.generating.chains.shafts import of_shaft
from pignon.model.generating.chains.stages import of_part
from pignon.model.generating.chains.texts import words
from pignon_grader.wording.messages import Topic

say = Topic("errors/chains")

INERTIA_SYMBOLS = ("Jeq", "Cd", "Req", "Je", "Js")


def wants_inertia(machine: Machine) -> bool:
    return machine.wants(*INERTIA_SYMBOLS) or "starting_torque" in machine.chain.motor


def add_travel(machine: Machine) -> None:
    load, tag, end = machine.chain.load, machine.tags[-1], machine.end
    turns = f"theta_{tag}"
    for index in dict.fromkeys((0, len(machine.tags) - 1)):
        symbol = f"theta_{machine.tags[index]}"
        name = words("turns", symbol=symbol, of=of_shaft(machine, index))
        written = load.get("turns") if symbol == turns else None
        machine.add(symbol, "tr", name, "motion", "chain.load.turns", written)
    if machine.ratios:
        machine.law("chain_turns(theta1=theta_e, theta2=theta_s)")
    if end:
        machine.add("x", "mm", words("travel"), "motion", "chain.load.travel", load.get("travel"))
        if end.kind == "screw":
            machine.law(f"nut_travel(theta={turns}, p=p{end.parts[0]})")
        else:
            machine.law(f"chain_rolling_travel(turn={travel_per_turn(machine)}, theta={turns})")
    machine.add("t", "s", words("time"), "motion", "chain.load.time", load.get("time"))
    distance, speed = ("x", "v") if end else (turns, "Ns")
    is_ramped = {"ramp", "acceleration"} & load.keys() or "starting_torque" in machine.chain.motor
    if not is_ramped and not machine.wants("ta", "a", "alpha_e", "Cd"):
        machine.law(f"{distance} = {speed}*t", words("law_steady_travel"))
        machine.conventions["t"] = words("no_ramps")
        return
    machine.add("ta", "s", words("ramp"), "motion", "chain.load.ramp", load.get("ramp"))
    machine.add("alpha_e", "rad/s2", words("angular_acceleration"), "motion")
    machine.conventions["ta"] = words("ramps")
    machine.law(f"chain_trapezoid(x={distance}, v={speed})")
    machine.law("alpha_e = omega_e/ta", words("law_acceleration"))
    if end:
        name, place = words("acceleration"), "chain.load.acceleration"
        machine.add("a", "m/s2", name, "motion", place, load.get("acceleration"))
        machine.law("a = v/ta", words("law_acceleration"))


def _add_inertias(machine: Machine) -> list[tuple[str, int]]:
    """Each turning inertia, with the number of stages between it and the motor."""
    chain, last = machine.chain, len(machine.ratios)
    sources = [("Je", words("of_motor"), "chain.motor", chain.motor, 0)]
    for index, (link, stage) in enumerate(zip(machine.links, chain.stages, strict=True)):
        part = link.parts[0] if link.is_linear else link.output
        if "inertia" in stage or machine.own.uses(f"J{part}") or f"J{part}" in machine.asked:
            of = words("of_shaft" if link.kind == "reducer" else "of_shaft_with", number=part)
            of = of_part(link, part) if link.is_linear else of
            sources.append((f"J{part}", of, f"chain.stages[{index}]", stage, min(index + 1, last)))
    has_other = len(sources) > 1 or machine.end
    if "inertia" in chain.load or machine.wants("Js") or not has_other:
        sources.append(("Js", words("of_turning_load"), "chain.load", chain.load, last))
    found = []
    for symbol, of, place, table, depth in sources:
        if table.get("inertia") != 0:
            name = words("inertia", symbol=symbol, of=of)
            machine.add(symbol, "kg.m2", name, "inertia", f"{place}.inertia", table.get("inertia"),
                        is_core=True)  # fmt: skip
            found.append((symbol, depth))
    return found


def _add_radius(machine: Machine) -> None:
    """The load's travel for one radian of the motor."""
    link = machine.links[-1]
    if link.kind == "screw":
        radius = "ph/(2*pi)"
    else:
        radius = f"d{link.parts[0]}/" + ("(2*n)" if has_falls(machine) else "2")
    machine.add("Req", "mm", words("radius"), "size", is_core=True)
    law = "chain_screw_radius" if link.kind == "screw" else "chain_drum_radius"
    machine.law(f"{law}(R=Req, radius={'r*' * bool(machine.ratios)}{radius})")
    machine.law("v = Req*omega_e", words("law_radius"), gives="Req")
    machine.law("a = Req*alpha_e", words("law_radius"), gives="alpha_e")


def add_inertia(machine: Machine) -> None:
    ratios, chain = machine.ratios, machine.chain
    turning = _add_inertias(machine)
    if not wants_inertia(machine):
        return
    # Each term: an inertia, its ratio to the motor, and the efficiencies on the way.
    terms = []
    for symbol, depth in turning:
        ratio = "r" if 0 < depth == len(ratios) else "*".join(ratios[:depth])
        terms.append((symbol, ratio, "*".join(filter(None, machine.efficiencies[:depth]))))
    if machine.end and machine.has("m"):
        _add_radius(machine)
        terms.append(("m", "Req", "eta" if any(machine.efficiencies) else ""))
    if not terms:
        raise say.error("no_inertia", place="chain.motor.inertia")

    def total(power: str = "^2", *, lossy: bool = False, start: int = 0) -> str:
        written = []
        for symbol, ratio, efficiency in terms[start:]:
            exponent = "^2" if symbol == "m" else power
            factor = f"*({ratio}){exponent}" if ratio and exponent != "^0" else ""
            written.append(symbol + factor + (f"/({efficiency})" if lossy and efficiency else ""))
        return " + ".join(written)

    machine.add("Jeq", "kg.m2", words("equivalent_inertia"), "inertia", is_core=True)
    driven = total(start=terms[0][0] == "Je" and len(terms) > 1)
    wrong = f"unsquared={total('')}, unreduced={total('^0')}, driven={driven}"
    machine.law(f"chain_inertia(J=Jeq, total={total()}, {wrong})")
    machine.conventions["Jeq"] = words("other_inertias")
    place, written = "chain.motor.starting_torque", chain.motor.get("starting_torque")
    machine.add("Cd", "N.m", words("starting_torque"), "inertia", place, written)
    if chain.top.get("inertia_losses"):
        if machine.is_overall:
            raise say.error("overall_inertia_losses", place="chain.inertia_losses")
        machine.law(f"chain_start(C=Ce, J={total(lossy=True)}, alpha=alpha_e)")
        machine.conventions["Cd"] = words("losses_on_all")
    else:
        machine.law("chain_start(C=Ce, J=Jeq, alpha=alpha_e)")
        if any(machine.efficiencies) or machine.is_overall:
            machine.conventions["Cd"] = words("losses_on_load")
