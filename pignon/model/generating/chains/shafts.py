"""Speeds, torques and powers, from the motor's shaft to the last one that turns.

A stage of ratio r and efficiency eta gives N2 = r*N1, P2 = eta*P1 and so C2 = eta*C1/r. Power
always flows from the motor to the load, whichever way the calculation runs.
"""

from pignon.model.generating.chains.machine import Machine, Role
from pignon.model.generating.chains.stages import StageWriter, of_part, of_stage
from pignon.model.generating.chains.texts import words
from pignon_grader.wording.messages import Message, Topic

say = Topic("errors/chains")

_AT_A_SHAFT: tuple[tuple[str, str, str, Role], ...] = (
    ("speed", "N", "tr/min", "speed"),
    ("torque", "C", "N.m", "effort"),
    ("power", "P", "W", "effort"),
)


def of_shaft(machine: Machine, index: int) -> Message:
    if index == 0:
        return words("of_motor")
    link = machine.links[index - 1]
    if index == len(machine.tags) - 1:
        end = machine.end
        return of_part(end, end.parts[0]) if end else words("of_output_shaft")
    return of_part(link, link.output)


def power_at(machine: Machine, index: int) -> str:
    """Ps is the load's, which is less than the last shaft's if the last stage has losses."""
    if index and machine.end and index == len(machine.tags) - 1:
        return f"P{machine.end.parts[0]}"
    return f"P{machine.tags[index]}"


def add_shaft(machine: Machine, index: int) -> None:
    chain, tag, of = machine.chain, machine.tags[index], of_shaft(machine, index)
    sources = [("chain.motor", chain.motor)]
    if index:
        sources = [(f"chain.stages[{index - 1}]", chain.stages[index - 1])]
    if index == len(machine.tags) - 1:
        keys = ("torque",) if machine.end else ("speed", "torque", "power")
        sources.append(("chain.load", {key: chain.load[key] for key in keys if key in chain.load}))
    for key, letter, unit, role in _AT_A_SHAFT:
        symbol = power_at(machine, index) if key == "power" else letter + tag
        found = [(place, table) for place, table in sources if key in table]
        if len(found) > 1:
            raise say.error(
                "written_twice", place=f"chain.load.{key}", other=f"{found[0][0]}.{key}"
            )
        place, table = found[0] if found else sources[-1 if index else 0]
        name = words(f"{key}_of_motor" if not index else key, symbol=symbol, of=of)
        is_core = tag in ("e", "s")
        machine.add(symbol, unit, name, role, f"{place}.{key}", table.get(key), is_core=is_core)
    omega = f"omega_{tag}"
    machine.add(omega, "rad/s", words("angular_speed", symbol=omega, of=of), "speed", is_core=True)
    machine.law(f"angular_speed(omega={omega}, N=N{tag})")
    machine.law(f"rotating_power(P={power_at(machine, index)}, C=C{tag}, omega={omega})")


def add_stages(machine: Machine) -> None:
    count = len(machine.tags) - 1
    add_shaft(machine, 0)
    for index in range(count):
        writer, link = StageWriter(machine, index), machine.links[index]
        has_own_symbol = count > 1 or link.kind == "reducer" or "ratio" in writer.written
        machine.ratios.append(f"r{link.tag}" if has_own_symbol else "r")
        writer.add_ratio(machine.ratios[-1])
        add_efficiency(writer)
        add_shaft(machine, index + 1)
    machine.add("r", "1", words("overall_ratio"), "ratio", is_core=True)
    name, written = words("overall_efficiency"), machine.chain.top.get("efficiency")
    machine.add("eta", "1", name, "efficiency", "chain.efficiency", written, is_core=True)


def add_efficiency(writer: StageWriter) -> None:
    machine, symbol = writer.machine, f"eta{writer.link.tag}"
    if "efficiency" in writer.written or machine.wants(symbol) or symbol in machine.own.givens:
        writer.number("efficiency", symbol, "1", "efficiency", "efficiency", of_stage(writer.link))
    machine.efficiencies.append(symbol if machine.has(symbol) else "")


def add_flow(machine: Machine) -> None:
    tags, ratios, is_overall = machine.tags, machine.ratios, machine.is_overall
    lossy = [symbol for symbol in machine.efficiencies if symbol]
    if len(ratios) > 1:
        machine.law(f"chain_ratios(product={'*'.join(ratios)}, sum={' + '.join(ratios)})")
    elif ratios != ["r"]:
        machine.law(f"r = {ratios[0] if ratios else 1}", words(f"law_stages_{len(ratios)}"))
    if len(lossy) > 1:
        mean = f"({' + '.join(lossy)})/{len(lossy)}"
        machine.law(f"chain_efficiencies(product={'*'.join(lossy)}, mean={mean})")
    elif not is_overall:
        machine.law(f"eta = {lossy[0] if lossy else 1}", words(f"law_losses_{len(lossy)}"))
    overall = "eta" if lossy or is_overall else ""
    _power(machine, "Pe", "Ps", overall)
    if not ratios:
        return
    machine.law("speed_ratio(N1=Ne, N2=Ns)")
    turning = [symbol for symbol in machine.efficiencies[: len(ratios)] if symbol]
    # A screw has losses of its own, which one efficiency for the whole chain does not tell apart.
    if not (is_overall and machine.end and machine.end.kind == "screw"):
        _torque(machine, "Ce", "Cs", "r", overall if turning == lossy else "*".join(turning))
    for index, ratio in enumerate(ratios):
        before, after, efficiency = tags[index], tags[index + 1], machine.efficiencies[index]
        if len(ratios) > 1:
            machine.law(f"speed_ratio(r={ratio}, N1=N{before}, N2=N{after})")
        if not is_overall:
            _power(machine, power_at(machine, index), power_at(machine, index + 1), efficiency)
            if len(ratios) > 1:
                _torque(machine, f"C{before}", f"C{after}", ratio, efficiency)
    if machine.end and not is_overall:
        _power(machine, power_at(machine, len(ratios)), "Ps", machine.efficiencies[-1])


def _power(machine: Machine, before: str, after: str, efficiency: str) -> None:
    if efficiency:
        machine.law(f"chain_power(P1={before}, P2={after}, eta={efficiency})")
    else:
        machine.law(f"{after} = {before}", words("law_no_losses"))


def _torque(machine: Machine, before: str, after: str, ratio: str, efficiency: str) -> None:
    if efficiency:
        machine.law(f"chain_torque(C1={before}, C2={after}, r={ratio}, eta={efficiency})")
    else:
        machine.law(f"lossless_torque(C1={before}, C2={after}, r={ratio})")


def add_other_names(machine: Machine) -> None:
    """Symbols that are another's under a second name, such as N3 where 3 turns with 2."""
    if machine.wants("i"):
        machine.add("i", "1", words("overall_reduction"), "ratio")
        machine.law("chain_reduction")
    same: dict[str, tuple[str, Message]] = {}
    if machine.ratios == ["r"]:
        link = machine.links[0]
        same[f"r{link.tag}"] = "r", words("ratio", symbol=f"r{link.tag}", of=of_stage(link))
    for index, link in enumerate(machine.links):
        driver = link.input
        on_shafts = {} if link.kind == "reducer" else {str(driver): index}
        on_shafts |= {} if link.is_linear else {str(link.output): index + 1}
        on_shafts |= {} if machine.ratios else {"s": 0}
        for tag, shaft in on_shafts.items():
            of = of_part(link, int(tag) if tag != "s" else driver)
            for text, head in (("speed", "N"), ("torque", "C"), ("angular_speed", "omega_")):
                name = words(text, symbol=head + tag, of=of)
                same[head + tag] = head + machine.tags[shaft], name
    for symbol, (other, name) in same.items():
        if machine.wants(symbol) and not machine.has(symbol) and machine.has(other):
            like = machine.quantities[other]
            machine.add(symbol, like.usual_unit, name, like.role)
            law = words("law_stages_1" if other == "r" else "law_same_shaft")
            machine.law(f"{symbol} = {other}", law)
