"""The last stage, which turns a rotation into a travel, and the force of its load."""

from pignon.model.generating.chains.machine import Machine
from pignon.model.generating.chains.numbers import read_number
from pignon.model.generating.chains.shafts import add_efficiency
from pignon.model.generating.chains.stages import StageWriter, of_part, of_stage
from pignon.model.generating.chains.texts import words
from pignon_grader.wording.messages import Topic

say = Topic("errors/chains")

GRAVITY = 9.81


def has_falls(machine: Machine) -> bool:
    return machine.links[-1].kind == "drum" and machine.has("n")


def travel_per_turn(machine: Machine) -> str:
    link = machine.links[-1]
    return "ph" if link.kind == "screw" else f"pi*d{link.parts[0]}" + "/n" * has_falls(machine)


def add_end(machine: Machine) -> None:
    writer = StageWriter(machine, len(machine.links) - 1)
    link, load, tag = writer.link, machine.chain.load, machine.tags[-1]
    _add_sizes(writer)
    add_efficiency(writer)
    for key, symbol, unit in (("speed", "v", "m/s"), ("force", "F", "N"), ("power", "Ps", "W")):
        name = words(f"load_{key}" + "_of_vehicle" * (link.kind == "wheel"))
        machine.add(symbol, unit, name, "speed" if key == "speed" else "effort",
                    f"chain.load.{key}", load.get(key), is_core=True)  # fmt: skip
    machine.law("chain_linear_power(P=Ps)")
    efficiency = "eta" if machine.is_overall and not machine.ratios else machine.efficiencies[-1]
    if link.kind == "screw":
        machine.law(f"nut_speed(N=N{tag}, p=p{link.parts[0]})")
        if efficiency:
            machine.law(f"chain_screw(C=C{tag}, eta={efficiency})")
        elif not machine.is_overall:
            machine.law(f"chain_ideal_screw(C=C{tag})")
        return
    speed, force, diameter = "v", "F", f"d{link.parts[0]}"
    if has_falls(machine):
        speed, force = "vc", "T"
        machine.add("vc", "m/s", words("rope_speed"), "speed", is_core=True)
        machine.add("T", "N", words("rope_tension"), "effort", is_core=True)
        machine.law("chain_rope_speed(n=n)")
        machine.law("chain_rope_tension(n=n)")
    machine.law(f"pitch_line_speed(v={speed}, d={diameter}, N=N{tag})", words("law_rim_speed"))
    if efficiency:
        machine.law(f"chain_rim_force(C=C{tag}, F={force}, d={diameter}, eta={efficiency})")
    else:
        machine.law(f"tangential_force(C=C{tag}, F={force}, d={diameter})")


def _add_sizes(writer: StageWriter) -> None:
    machine, link, part = writer.machine, writer.link, writer.link.parts[0]
    of = of_part(link, part)
    if link.kind == "screw":
        writer.number("lead", "ph", "mm/tr", "lead", "size", of)
        if {"pitch", "starts"} & writer.written.keys() or machine.wants(f"p{part}", f"Z{part}"):
            writer.number("pitch", f"p{part}", "mm", "pitch", "size", of)
            has_both = {"lead", "pitch"} <= writer.written.keys()
            if has_both or "starts" in writer.written or machine.wants(f"Z{part}"):
                writer.number("starts", f"Z{part}", "1", "starts", "count", of)
                machine.law(f"lead(Z=Z{part}, p=p{part})", is_geometric=True)
            else:
                machine.law(f"ph = p{part}", words("law_one_start"), is_geometric=True)
                machine.conventions[f"p{part}"] = words("one_start")
    elif link.kind == "rack":
        writer.number("diameter", f"d{part}", "mm", "pitch_diameter", "size", of)
        teeth = writer.teeth("teeth", part)
        module = writer.number("module", f"m{link.tag}", "mm", "module", "size", of_stage(link))
        machine.law(f"pitch_diameter(d=d{part}, m={module}, Z={teeth})", is_geometric=True)
    else:
        writer.number("diameter", f"d{part}", "mm", "diameter", "size", of)
    if link.kind == "drum" and (writer.written.get("falls", 1) != 1 or "n" in machine.asked):
        if link.form.startswith("conveyor"):
            raise say.error("conveyor_falls", place=f"{writer.place}.falls")
        writer.number("falls", "n", "1", "falls", "count", "")


def add_mass(machine: Machine, *, weighs: bool) -> None:
    """With `weighs`, the force follows from the mass; otherwise the mass only has inertia."""
    load, link = machine.chain.load, machine.links[-1]
    name = words("mass_of_vehicle" if link.kind == "wheel" else "mass")
    machine.add("m", "kg", name, "weight", "chain.load.mass", load.get("mass"), is_core=weighs)
    if not weighs:
        return
    is_lifted, is_sloped = link.form == "lifted", link.form.endswith("slope")
    has_friction = "friction" in load or "f" in machine.asked
    if is_lifted and has_friction:
        raise say.error("lifted_friction", place="chain.load.friction")
    if is_lifted or is_sloped or has_friction:
        gravity = load.get("gravity", None if "g" in machine.own.givens else GRAVITY)
        name = words("gravity")
        machine.add("g", "m/s2", name, "weight", "chain.load.gravity", gravity, is_core=True)
    angle = _add_slope(machine) if is_sloped else ""
    if has_friction:
        name = words("rolling" if link.kind == "wheel" else "friction")
        machine.add("f", "1", name, "weight", "chain.load.friction", load.get("friction"))
    has_resistance = "resistance" in load or "F0" in machine.asked
    if has_resistance:
        place = "chain.load.resistance"
        machine.add("F0", "N", words("resistance"), "weight", place, load.get("resistance"))

    def forces(g: str = "g", sin: str = "sin", cos: str = "cos", rubs: bool = has_friction) -> str:
        """The mass stands once, so that it can be the unknown."""
        weight = f"m*{g}" if is_lifted else f"f*m*{g}" if has_friction else ""
        if angle:
            along = f"{sin}({angle})"
            weight = f"m*{g}*({along} + f*{cos}({angle}))" if rubs else f"m*{g}*{along}"
        return " + ".join(filter(None, [weight, "F0" * has_resistance]))

    wrong = f"weightless={forces(g='1[m/s2]')}, swapped={forces(sin='cos', cos='sin')}"
    machine.law(f"chain_load(forces={forces()}, {wrong}, frictionless={forces(rubs=False)})")


def _add_slope(machine: Machine) -> str:
    """An angle, or a gradient in %; returns the angle's formula."""
    written = machine.chain.load.get("slope")
    number = None if written is None else read_number(written, "chain.load.slope")
    is_gradient = isinstance(number, dict) and number.get("unit") == "%"
    name = words("gradient" if is_gradient else "slope")
    unit, shown = ("%", "p") if is_gradient else ("deg", "")
    machine.add("beta", unit, name, "weight", "chain.load.slope", written, shown=shown)
    return "atan(beta)" if is_gradient else "beta"
