"""Builds the machine that a chain describes, settling what its keys leave unsaid."""

from collections.abc import Collection

from pignon.figures.kinematics.outline import numbered
from pignon.model.generating.chains import loads, motion, shafts
from pignon.model.generating.chains.machine import Machine
from pignon.model.generating.chains.own_parts import OwnParts
from pignon.model.generating.chains.relations import closure
from pignon.model.generating.chains.schema import Chain, Table
from pignon.model.generating.chains.texts import words
from pignon_grader.wording.messages import Topic

say = Topic("errors/chains")


def assemble(chain: Chain, own: OwnParts, asked: Collection[str], *, is_overall: bool) -> Machine:
    """A mass that comes with no word of its path is lifted, unless that would be of no use."""
    if not chain.ends_on_a_line:
        return _assembled(chain, own, asked, "", is_overall, weighs=False)
    load, last = chain.load, chain.stages[-1]
    path = _stated_path(chain, asked)
    if path is not None:
        has_forces = bool({"friction", "resistance"} & load.keys() or {"f", "F0"} & set(asked))
        return _assembled(chain, own, asked, path, is_overall, weighs=bool(path) or has_forces)
    level = _assembled(chain, own, asked, "", is_overall, weighs=False)
    hangs = last["kind"] == "drum" and not last.get("conveyor")
    if last["kind"] == "wheel" or last.get("conveyor"):
        return level
    if _lifts_its_mass(level, hangs=hangs):
        return _assembled(chain, own, asked, "lifted", is_overall, weighs=True)
    if hangs and ("mass" not in load or _is_weight(load)):
        return _assembled(chain, own, asked, "lifted", is_overall, weighs=False)
    return level


def _is_weight(load: Table) -> bool:
    force, mass = load.get("force"), load.get("mass")
    if not (isinstance(force, int | float) and isinstance(mass, int | float)):
        return False
    return abs(force - mass * loads.GRAVITY) <= 0.025 * force  # g may have been taken as 10


def _lifts_its_mass(machine: Machine, *, hangs: bool) -> bool:
    """Whether F = m*g, where no key says so. `hangs` is for a winch's rope."""
    load, own = machine.chain.load, machine.own
    if not machine.has("m") or "m" in machine.asked:
        return machine.has("m")
    has_inertia = motion.wants_inertia(machine)
    if "mass" not in load:
        return hangs and has_inertia and load.get("force") != 0
    if "force" in load:
        return False
    written = [symbol for symbol, quantity in machine.quantities.items() if quantity.entry]
    if "F" in closure(machine.relations + own.relations, [*written, *own.givens]):
        return hangs and not has_inertia
    efforts = [s for s, quantity in machine.quantities.items() if quantity.role == "effort"]
    ties_an_effort = not has_inertia and any(map(machine.is_written, efforts))
    return hangs or ties_an_effort or machine.wants(*efforts, "Cd", "motor")


def _stated_path(chain: Chain, asked: Collection[str]) -> str | None:
    """The last stage's form: "lifted", "slope" or "" for the level; None if no key tells."""
    load, last = chain.load, chain.stages[-1]
    slope = load.get("slope")
    is_lifted = load.get("lifted", slope == 90)
    if "lifted" in load and slope is not None and is_lifted != (slope == 90):
        raise say.error("lifted_and_slope", place="chain.load.slope")
    if is_lifted and (last["kind"] == "wheel" or last.get("conveyor")):
        raise say.error("cannot_lift", place="chain.load")
    if is_lifted:
        return "lifted"
    if slope not in (None, 0) or "beta" in asked:
        return "slope"
    is_level = {"lifted", "slope", "friction", "resistance"} & load.keys() or "f" in asked
    return "" if is_level else None


def _form(stage: Table, path: str) -> str:
    match stage["kind"]:
        case "gears":
            return "idler" if "idler" in stage else "internal" if stage.get("internal") else ""
        case "belt":
            return "toothed" if stage.get("toothed") else ""
        case "epicyclic":
            return f"{stage['input']}-{stage['output']}" + "-stepped" * ("second_planet" in stage)
        case "drum" if stage.get("conveyor"):
            return "conveyor-slope" if path else "conveyor"
        case "screw" | "rack" | "drum" | "wheel":
            return path
    return ""


def _assembled(
    chain: Chain, own: OwnParts, asked: Collection[str], path: str, is_overall: bool, weighs: bool
) -> Machine:
    links = numbered((stage["kind"], _form(stage, path)) for stage in chain.stages)
    machine = Machine(chain, links, own, asked, is_overall)
    shafts.add_stages(machine)
    if machine.end:
        loads.add_end(machine)
        if chain.load.get("mass") != 0:
            loads.add_mass(machine, weighs=weighs)
    shafts.add_flow(machine)
    motion.add_travel(machine)
    motion.add_inertia(machine)
    if machine.end:
        # Ways from end to end, which a student may take too.
        losses = "eta*" if is_overall or any(machine.efficiencies) else ""
        if is_overall and machine.end.kind == "screw":
            machine.law(f"eta*Ce = F*{'r*' * bool(machine.ratios)}ph/(2*pi)", words("law_balance"))
        machine.law(f"{losses}Pe = F*v", words("law_balance"))
    shafts.add_other_names(machine)
    return machine
