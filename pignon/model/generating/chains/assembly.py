"""Builds the machine that a `[chain]` describes: its shafts, its load, its motion and its inertia.

Every quantity is unsigned. A stage of ratio r and efficiency eta gives N2 = r*N1, P2 = eta*P1 and
so C2 = eta*C1/r: power flows from the motor to the load, whichever way the calculation runs.
The order of the laws matters, since the first of two equal ways makes the key.

>>> from pignon_grader.formulas.tree import to_text
>>> winch = {"stages": [{"kind": "drum"}], "load": {"mass": 50}}
>>> machine = assemble(read_chain({"chain": winch}), is_overall=False)
>>> machine.path, [to_text(law.equation) for law in machine.laws if "F" in law.symbols]
('lifted', ['Ps = F*v', 'Ce = F*d1/2', 'F = m*g', 'Pe = F*v'])
"""

import re
from functools import partial
from typing import Any

from pignon.figures.kinematics.symbols import MAX_STAGES
from pignon.model.generating import Table, system
from pignon.model.generating.chains.machine import (
    GRAVITY,
    INERTIA,
    LINEAR_LOAD,
    MOTOR,
    OUTPUT,
    OVERALL_EFFICIENCY,
    RATIO,
    TURNING_LOAD,
    Chain,
    Ending,
    Machine,
    Reductions,
    Stage,
    Turning,
)
from pignon.model.generating.chains.reasonings import load_law, with_energies
from pignon.model.generating.chains.stages import KINDS, MEMBER_KEYS, row_of
from pignon.model.generating.givens import choices
from pignon.model.generating.laws import Term, applied, equation, product, shared, total
from pignon.model.generating.system import OwnParts, Source, checked_table, read_number
from pignon.model.generating.texts import in_both
from pignon.model.solving.planning import closure
from pignon_grader.quantities.numbers import round_figures, without_noise
from pignon_grader.wording.messages import InputError, Message, Topic, suggestion

RATING = "Pn"  # of the motor that the student chooses
SHOWN = "_shown"  # ends the name of a question that states a result, to be shown
_RISE_AND_RUN = re.compile(  # "1/20", "1 sur 20"
    r"\s*(\d+(?:[.,]\d+)?)\s*(?:[/:]|sur|pour|in)\s*([1-9]\d*(?:[.,]\d+)?)\s*"
)

say = Topic("errors/chains")
words = Topic("chains")

_FLAGS = ("describe", "diagram", "joints", "inertia_losses")
_KEYS = ("motor", "stages", "load", "efficiency", "ask", "require", "round", *_FLAGS)
_NAMEPLATE_RATIO = re.compile(r"\s*(?:1\s*:\s*(\d+[.,]?\d*)|(\d+[.,]?\d*)\s*:\s*1)\s*")

# The symbols of the two ends.
Ne, Ns, Ce, Cs, Pe, Ps = map(Term.of, ("Ne", "Ns", "Ce", "Cs", "Pe", "Ps"))
r, eta, omega_e = map(Term.of, ("r", "eta", "omega_e"))


def read_chain(file: Table) -> Chain:
    """Return the file's description, once its keys are checked. docs/chains.md explains them."""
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
    load_keys = (*LINEAR_LOAD, "lifted", "name")
    load = checked_table(top.get("load", {}), "chain.load", load_keys, ["lifted"])
    linear_keys = [key for key in load if key not in (*TURNING_LOAD, "name")]
    if linear_keys and isinstance(rows[-1], Turning):
        raise say.error("load_turns", place=f"chain.load.{linear_keys[0]}", name=linear_keys[0])
    motor = checked_table(top.get("motor", {}), "chain.motor", [*MOTOR, "brake"], ["brake"])
    own = OwnParts(file, "chain")
    if bounds_rating := RATING in own.require and own.entry_of(RATING) is None:
        if "motor" not in (own.ask or ()):
            raise say.error("rating_without_motor", place=f"chain.require.{RATING}")
        own.steps[RATING] = {"unit": "kW", **in_both(words("rating"))}
    for symbol, way in checked_table(top.get("round", {}), "chain.round").items():
        if way not in ("down", "up", "nearest"):
            raise say.error("round_form", place=f"chain.round.{symbol}")
        own.rounding[symbol] = way
    for name in (name for name in own.ask or () if name.endswith(SHOWN)):
        symbol = name.removesuffix(SHOWN)
        own.questions[name] = {"show_that": symbol} | own.questions.get(name, {})
        own.named.add(symbol)
    return Chain(own, motor, stages, load, top, bounds_rating)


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


def assemble(chain: Chain, *, is_overall: bool) -> Machine:
    """Return the machine. A mass with no word of its path is lifted, unless that is of no use."""
    assembled = partial(_assembled, chain, is_overall=is_overall)
    load, (row, _) = chain.load, chain.stages[-1]
    if not isinstance(row, Ending):
        return assembled("", weighs=False)
    if (path := _stated_path(chain, row)) is not None:
        has_forces = {"friction", "resistance"} & load.keys() or {"f", "F0"} & chain.own.named
        return assembled(path, weighs=bool(path or has_forces))
    level, hangs = assembled("", weighs=False), row.lifts == "usually"
    if row.lifts != "never" and _lifts_its_mass(level, hangs=hangs):
        return assembled("lifted", weighs=True)
    if hangs and ("mass" not in load or _is_weight(load)):
        return assembled("lifted", weighs=False)
    if row.lifts == "never" and _mass_would_be_idle(level):
        rubbed = chain._replace(load=load | {"friction": row.usual.friction})
        return _assembled(rubbed, "", is_overall=is_overall, weighs=True)
    return level


def _wants_a_force(machine: Machine) -> bool:
    """Tell whether a question needs one. Before format 3, the usual questions did not count."""
    own = machine.own
    efforts = [s for s, quantity in machine.quantities.items() if quantity.role == "effort"]
    asks_as_usual = own.format >= 3 and own.ask is None and not own.questions
    return asks_as_usual or machine.wants(*efforts, "Cd", "motor")


def _mass_would_be_idle(machine: Machine) -> bool:
    """Tell whether a written mass would serve nothing, beside a force drawn apart from it."""
    if machine.own.format < 3 or not machine.is_written("m") or _wants_inertia(machine):
        return False
    return _wants_a_force(machine) and not _fixes_the_force(machine)


def _fixes_the_force(machine: Machine) -> bool:
    efforts = [s for s, quantity in machine.quantities.items() if quantity.role == "effort"]
    return any(machine.is_written(symbol) or symbol in machine.own.in_laws for symbol in efforts)


def _stated_path(chain: Chain, row: Ending) -> str | None:
    """Return "lifted", "slope" or "" for the level; None if no key tells."""
    load, asked = chain.load, chain.own.named
    slope = load.get("slope")
    is_lifted = load.get("lifted", slope == 90)
    if "lifted" in load and slope is not None and is_lifted != (slope == 90):
        raise say.error("lifted_and_slope", place="chain.load.slope")
    if is_lifted and row.lifts == "never":
        raise say.error("cannot_lift", place="chain.load")
    if is_lifted:
        return "lifted"
    if slope not in (None, 0) or "beta" in asked:
        return "slope"
    is_level = {"lifted", "slope", "friction", "resistance"} & load.keys() or "f" in asked
    return "" if is_level else None


def _is_weight(load: Table) -> bool:
    force, mass = load.get("force"), load.get("mass")
    if not (isinstance(force, int | float) and isinstance(mass, int | float)):
        return False
    return abs(force - mass * GRAVITY) <= 0.025 * force  # g may have been taken as 10


def _lifts_its_mass(machine: Machine, *, hangs: bool) -> bool:
    """Tell whether F = m*g, where no key says so. `hangs` is for a winch's rope."""
    load, own = machine.chain.load, machine.own
    if not machine.has("m") or "m" in machine.asked:
        return machine.has("m")
    has_inertia = _wants_inertia(machine)
    if "mass" not in load:
        return hangs and has_inertia and load.get("force") != 0
    if "force" in load:
        return False
    written = [symbol for symbol, quantity in machine.quantities.items() if quantity.entry]
    if "F" in closure(machine.laws + own.laws, [*written, *own.givens]):
        return hangs and not has_inertia
    efforts = [s for s, quantity in machine.quantities.items() if quantity.role == "effort"]
    ties_an_effort = not has_inertia and any(map(machine.is_written, efforts))
    return hangs or ties_an_effort or _wants_a_force(machine)


def _assembled(chain: Chain, path: str, *, is_overall: bool, weighs: bool) -> Machine:
    """Build it whole. With `weighs`, the force follows from the mass, or else it is only inert."""
    machine = Machine(chain, path, is_overall=is_overall)
    _add_shaft(machine, 0)
    for stage in machine.turning:
        _add_ratio(stage)
        stage.row.laws(stage)
        _add_efficiency(stage)
        _add_shaft(machine, stage.index + 1)
    machine.add("r", words("overall_ratio"), "1", "ratio", is_core=True)
    top = Source("chain", chain.top)
    machine.read("eta", words("overall_efficiency"), OVERALL_EFFICIENCY, top, is_core=True)
    if end := machine.end:
        _add_end(end)
        if chain.load.get("mass") != 0:
            name = words("total_mass" if end.row.is_vehicle else "mass", of=machine.load_name.of)
            mass = machine.read_load("mass", "m", name, is_core=weighs)
            if weighs:
                _add_forces(end, mass)
    _add_flow(machine)
    _add_travel(machine)
    _add_inertia(machine)
    _add_brake(machine)
    if "margin" in chain.motor:
        machine.read("km", words("margin"), MOTOR["margin"], machine.motor)
    if end:  # ways from end to end, which a student may take too
        if machine.is_overall and (balance := end.row.drive.balance):
            machine.law(balance(end, r if machine.turning else None), words("law_balance"))
        taken = eta * Pe if machine.is_overall or machine.has_losses else Pe
        machine.law(equation(taken, Term.of("F") * Term.of("v")), words("law_balance"))
    _add_other_names(machine)
    return machine


# Stages and shafts


def of_shaft(machine: Machine, index: int) -> Message:
    """Return the end of the name of a shaft's speed or torque. The motor's shaft is 0."""
    if index == 0:
        return words("of_motor")
    if index < len(machine.turning):
        stage = machine.turning[index - 1]
        return stage.of_part(stage.link.output)
    return machine.end.of_part(machine.end.first) if machine.end else words("of_output_shaft")


def _power_at(machine: Machine, index: int) -> Term:
    """Return a shaft's power. Ps is the load's, which a last stage's losses make less."""
    if index and machine.end and index == len(machine.turning):
        return Term.of(f"P{machine.end.first}")
    return Term.of(f"P{machine.tags[index]}")


def _add_shaft(machine: Machine, index: int) -> None:
    tag, of = machine.tags[index], of_shaft(machine, index)
    before = machine.turning[index - 1].source if index else machine.motor
    N, C, P = Term.of(f"N{tag}"), Term.of(f"C{tag}"), _power_at(machine, index)
    for name, symbol in (("speed", N), ("torque", C), ("power", P)):
        key, source = (OUTPUT if index else MOTOR)[name], before
        # A load that moves along a line has a speed and a power of its own.
        if index == len(machine.turning) and (name == "torque" or not machine.end):
            if name in machine.load.table and name in before.table:
                other = f"{before.place}.{name}"
                raise say.error("written_twice", place=f"chain.load.{name}", other=other)
            if name in machine.load.table or (index and name not in before.table):
                source = machine.load
        if symbol == Cs:
            key = key._replace(bounds=system.ZERO_OR_MORE)
        text = words(name if index else f"{name}_of_motor", symbol=str(symbol), of=of)
        machine.read(str(symbol), text, key, source, is_core=tag in ("e", "s"))
    text = words("angular_speed", symbol=f"omega_{tag}", of=of)
    omega = machine.add(f"omega_{tag}", text, "rad/s", "speed", is_core=True)
    machine.law(shared("angular_speed", omega=omega, N=N))
    machine.law(shared("rotating_power", P=P, C=C, omega=omega))


def _add_ratio(stage: Stage[Turning]) -> None:
    """Add a stage's ratio, which is the chain's own if no other stage turns, and its reduction."""
    machine, reduction = stage.machine, f"i{stage.link.tag}"
    if len(machine.turning) == 1 and not stage.row.is_boxed and "ratio" not in stage.written:
        stage.ratio = r
    written, is_reduction = _written_ratio(stage)
    given, free = (stage.source._replace(table=table) for table in ({"ratio": written}, {}))
    name = words("ratio", symbol=str(stage.ratio), of=stage.of)
    machine.read(str(stage.ratio), name, RATIO, free if is_reduction else given)
    if is_reduction or stage.row.is_boxed or machine.wants(reduction):
        name = words("reduction", symbol=reduction, of=stage.of)
        i = machine.read(reduction, name, RATIO, given if is_reduction else free)
        machine.law(shared("chain_reduction", r=stage.ratio, i=i))


def _written_ratio(stage: Stage[Turning]) -> tuple[object, bool]:
    """Return what to give, and whether it is a reduction: 20, 0.05 and "1/20" are one ratio."""
    own, written = stage.machine.own, stage.written.get("ratio")
    place = f"{stage.source.place}.ratio"
    if isinstance(written, str) and (found := _NAMEPLATE_RATIO.fullmatch(written)):
        written = float((found[1] or found[2]).replace(",", "."))
    number = None if written is None else read_number(written, place)
    # A given's name counts as its values.
    drawn = own.givens.get(number.strip()) if isinstance(number, str) else number
    if drawn is None:
        return number, False
    with InputError.located(place=place):
        values = choices(drawn, "1", own.tables)
    if isinstance(written, str) and "/" in written:
        inverse = without_noise(1 / values[0]) if 0 < values[0] < 1 else 0
        return (inverse, True) if inverse and inverse == round(inverse, 2) else (number, False)
    if values and values[0] < 1 < values[-1]:
        raise say.error("ratio_both_ways", place=place)
    usual = stage.row.reductions
    can_reduce = isinstance(usual, Reductions) or usual(stage.written) < 1
    return number, bool(values) and values[-1] > 1 and can_reduce


def _add_efficiency(stage: Stage[Any]) -> None:
    machine, symbol = stage.machine, f"eta{stage.link.tag}"
    is_given = "efficiency" in stage.written or symbol in machine.own.givens
    if is_given or machine.wants(symbol) or machine.draws_losses:
        has_block = stage is machine.end and machine.has("n")
        of = words("with_block", of=stage.of) if has_block else stage.of
        efficiency = stage.read("efficiency", symbol, "efficiency", of)
        stage.efficiency = efficiency if machine.has(symbol) else None


def _add_flow(machine: Machine) -> None:
    """Add the laws from end to end, then those of each stage."""
    end, is_overall = machine.end, machine.is_overall
    ratios = [stage.ratio for stage in machine.turning]
    lossy = [stage.efficiency for stage in machine.stages if stage.efficiency]
    if len(ratios) > 1:
        machine.law(shared("chain_ratios", product=product(ratios), sum=total(ratios)))
    elif ratios != [r]:
        machine.law(equation(r, product(ratios)), words(f"law_stages_{len(ratios)}"))
    if len(lossy) > 1:
        mean = total(lossy) / len(lossy)
        machine.law(shared("chain_efficiencies", product=product(lossy), mean=mean))
    elif not is_overall:
        machine.law(equation(eta, product(lossy)), words(f"law_losses_{len(lossy)}"))
    overall = eta if lossy or is_overall else None
    _add_power(machine, Pe, Ps, overall)
    if not ratios:
        return
    machine.law(shared("speed_ratio", N1=Ne, N2=Ns))
    if not (is_overall and end and end.row.drive.balance):
        turning = _losses_before(machine, len(ratios))
        _add_torque(machine, Ce, Cs, r, turning if end and end.efficiency else overall)
    for index, stage in enumerate(machine.turning):
        N1, N2, C1, C2 = (Term.of(s + tag) for s in "NC" for tag in machine.tags[index : index + 2])
        if len(ratios) > 1:
            machine.law(shared("speed_ratio", r=stage.ratio, N1=N1, N2=N2))
        if not is_overall:
            P1, P2 = _power_at(machine, index), _power_at(machine, index + 1)
            _add_power(machine, P1, P2, stage.efficiency)
            if len(ratios) > 1:
                _add_torque(machine, C1, C2, stage.ratio, stage.efficiency)
    if end and not is_overall:
        _add_power(machine, _power_at(machine, len(ratios)), Ps, end.efficiency)


def _losses_before(machine: Machine, shaft: int) -> Term | None:
    """Return the efficiency from the motor to a shaft; None if no stage there has one."""
    efficiencies = [stage.efficiency for stage in machine.turning[:shaft]]
    return product(efficiencies) if any(efficiencies) else None


def _add_power(machine: Machine, P1: Term, P2: Term, efficiency: Term | None) -> None:
    if efficiency:
        machine.law(shared("chain_power", P1=P1, P2=P2, eta=efficiency))
    else:
        machine.law(equation(P2, P1), words("law_no_losses"))


def _add_torque(machine: Machine, C1: Term, C2: Term, ratio: Term, efficiency: Term | None) -> None:
    if efficiency:
        machine.law(shared("chain_torque", C1=C1, C2=C2, r=ratio, eta=efficiency))
    else:
        machine.law(shared("lossless_torque", C1=C1, C2=C2, r=ratio))


def _add_other_names(machine: Machine) -> None:
    """Add the symbols that are another's under a second name, such as N3 where 3 turns with 2."""
    if machine.wants("i"):
        machine.add("i", words("overall_reduction"), "1", "ratio")
        machine.law(shared("chain_reduction"))
    same: dict[str, tuple[str, Message]] = {}
    for stage in machine.stages:
        link = stage.link
        if stage.ratio == r:
            same[f"r{link.tag}"] = "r", words("ratio", symbol=f"r{link.tag}", of=stage.of)
        # For each subscript, its part and its shaft. A boxed stage's one part is its output.
        tags = {str(link.input): (link.input, stage.index)}
        if not link.is_linear:
            tags[str(link.output)] = link.output, stage.index + 1
        if not machine.turning:
            tags["s"] = link.input, 0
        for tag, (part, shaft) in tags.items():
            for text, head in (("speed", "N"), ("torque", "C"), ("angular_speed", "omega_")):
                name = words(text, symbol=head + tag, of=stage.of_part(part))
                same[head + tag] = head + machine.tags[shaft], name
    for symbol, (other, name) in same.items():
        if machine.wants(symbol) and not machine.has(symbol) and machine.has(other):
            like = machine.quantities[other].key
            law = equation(machine.add(symbol, name, like.unit, like.role), Term.of(other))
            machine.law(law, words("law_stages_1" if other == "r" else "law_same_shaft"))


# The load


def _add_end(end: Stage[Ending]) -> None:
    machine, load_name = end.machine, end.machine.load_name
    end.row.laws(end)
    _add_efficiency(end)
    for key, symbol in (("speed", "v"), ("force", "F"), ("power", "Ps")):
        is_tractive = end.row.is_vehicle and key != "speed"
        name = words(f"tractive_{key}" if is_tractive else f"load_{key}", **load_name._asdict())
        machine.read_load(key, symbol, name, is_core=True)
    machine.law(shared("chain_linear_power", P=Ps))
    end.row.drive.laws(end, eta if machine.is_overall and not machine.turning else end.efficiency)


def _add_forces(end: Stage[Ending], m: Term) -> None:
    """Add F = m*g*(sin(beta) + f*cos(beta)) + F0, with only the terms that this load has."""
    machine, load = end.machine, end.machine.load
    has_friction = "friction" in load.table or "f" in machine.asked
    if machine.path == "lifted" and has_friction:
        raise say.error("lifted_friction", place="chain.load.friction")
    g = f = F0 = None
    if machine.path or has_friction:
        key = LINEAR_LOAD["gravity"]
        g = machine.read("g", words("gravity"), key, load, is_core=True, default=GRAVITY)
    angle = _add_slope(machine) if machine.path == "slope" else None
    if has_friction:
        name = words("rolling" if end.row.is_vehicle else "friction", the=machine.load_name.the)
        f = machine.read_load("friction", "f", name)
    if "resistance" in load.table or "F0" in machine.asked:
        F0 = machine.read_load("resistance", "F0", words("resistance"))
    machine.law(load_law(m, g, angle, f, F0, rolls=end.row.is_vehicle))


def _add_slope(machine: Machine) -> Term:
    """Add an angle, or a gradient in %; return the angle."""
    key, load = LINEAR_LOAD["slope"], machine.load
    if percent := _as_gradient(load.table.get("slope")):
        load = load._replace(table=load.table | {"slope": percent})
    number = read_number(load.table["slope"], "chain.load.slope") if "slope" in load.table else None
    if isinstance(number, dict) and number.get("unit") == "%":
        gradient = machine.read("beta", words("gradient"), key._replace(unit="%"), load, shown="p")
        return applied("atan", gradient)
    return machine.read("beta", words("slope"), key, load)


def _as_gradient(written: object) -> Table | None:
    """Return the given, in %, of a slope that is written as fractions with no unit."""
    entry: Table = written if isinstance(written, dict) else {"value": written}
    entry = {"values": written} if isinstance(written, list) else entry
    key = "values" if isinstance(entry.get("values"), list) else "value"
    values: list[object] = entry[key] if key == "values" else [entry.get(key)]
    found = [_RISE_AND_RUN.fullmatch(str(value)) for value in values]
    if entry.get("unit", "1") != "1" or not any(found):
        return None
    if not all(found):
        raise say.error("mixed_slopes", place="chain.load.slope")
    pairs = [[float(n.replace(",", ".")) for n in each.groups()] for each in found if each]
    percents = [round_figures(100 * rise / run, 4) for rise, run in pairs]
    return entry | {"unit": "%", key: percents if key == "values" else percents[0]}


def _add_brake(machine: Machine) -> None:
    """Add the torque that holds a lifted load. No loss is counted on, since it would only help."""
    if machine.end and machine.path == "lifted" and machine.has_brake and machine.holds:
        name = words("holding_torque", the=machine.load_name.the)
        Cb = machine.add("Cb", name, "N.m", "inertia")
        weight = Term.of("m") * Term.of("g") if machine.has("m", "g") else Term.of("F")
        Req = Term.of("Req") if machine.has("Req") else _add_radius(machine.end)
        machine.law(equation(Cb, weight * Req), words("law_holding"))
        machine.conventions["Cb"] = words("holding")


# Motion and inertia


def _add_travel(machine: Machine) -> None:
    end, last = machine.end, len(machine.turning)
    if last:
        name = words("turns", symbol="theta_e", of=of_shaft(machine, 0))
        machine.read("theta_e", name, TURNING_LOAD["turns"], machine.load._replace(table={}))
    symbol = f"theta_{machine.tags[last]}"
    name = words("turns", symbol=symbol, of=of_shaft(machine, last))
    distance, speed = machine.read_load("turns", symbol, name), Ns
    if last:
        machine.law(shared("chain_turns", theta1=Term.of("theta_e"), theta2=distance))
    if end:
        travel = end.row.drive.travel(end, distance)
        name = words("distance" if end.row.is_vehicle else "travel", **machine.load_name._asdict())
        distance, speed = machine.read_load("travel", "x", name), Term.of("v")
        machine.law(travel)
    t = machine.read_load("time", "t", words("time"))
    is_started = "starting_torque" in machine.motor.table
    is_ramped = {"ramp", "acceleration"} & machine.load.table.keys() or is_started
    if not is_ramped and not machine.wants("ta", "a", "alpha_e", "Cd"):
        machine.law(equation(distance, speed * t), words("law_steady_travel"))
        machine.conventions["t"] = words("no_ramps")
        return
    ta = machine.read_load("ramp", "ta", words("ramp"))
    alpha_e = machine.add("alpha_e", words("angular_acceleration"), "rad/s2", "motion")
    machine.conventions["ta"] = words("ramps")
    machine.law(shared("chain_trapezoid", x=distance, v=speed))
    machine.law(equation(alpha_e, omega_e / ta), words("law_acceleration"))
    if end:
        a = machine.read_load("acceleration", "a", words("acceleration"))
        machine.law(equation(a, speed / ta), words("law_acceleration"))


def _wants_inertia(machine: Machine) -> bool:
    return machine.wants("Jeq", "Cd", "Req", "Je", "Js") or "starting_torque" in machine.motor.table


def _add_turning_inertias(machine: Machine) -> dict[Term, int]:
    """Add the inertias that turn; return each with the rank of its shaft."""
    last = len(machine.turning)
    sources = [("Je", words("of_motor"), machine.motor, 0)]
    for stage in machine.stages:
        part, symbol = stage.link.output, f"J{stage.link.output}"
        if "inertia" in stage.written or machine.own.uses(symbol) or symbol in machine.asked:
            if stage is machine.end:
                of = stage.of_part(part)
            else:
                of = words("of_shaft" if stage.row.is_boxed else "of_shaft_with", number=part)
            sources.append((symbol, of, stage.source, min(stage.index + 1, last)))
    has_other = len(sources) > 1 or machine.end
    if "inertia" in machine.load.table or machine.wants("Js") or not has_other:
        sources.append(("Js", machine.load_name.of, machine.load, last))
    shafts = {}
    for symbol, of, source, shaft in sources:
        if source.table.get("inertia") != 0:
            name = words("inertia", symbol=symbol, of=of)
            shafts[machine.read(symbol, name, INERTIA, source, is_core=True)] = shaft
    return shafts


def _add_radius(end: Stage[Ending]) -> Term:
    """Add the load's travel for one radian of the motor."""
    machine, name = end.machine, words("law_radius")
    Req = machine.add("Req", words("radius"), "mm", "size", is_core=True)
    machine.law(end.row.drive.radius(end, r if machine.turning else None))
    machine.law(equation(Term.of("v"), Req * omega_e), name, gives="Req")
    if machine.has("alpha_e"):
        machine.law(equation(Term.of("a"), Req * Term.of("alpha_e")), name, gives="alpha_e")
    return Req


def _add_inertia(machine: Machine) -> None:
    """Add the inertia that the motor sees, and the torque that starts it all."""
    shafts = _add_turning_inertias(machine)
    if not _wants_inertia(machine):
        return
    ratios: dict[Term, Term] = {}  # from the motor, for the inertias of other shafts
    for J, shaft in shafts.items():
        if shaft:
            is_last = shaft == len(machine.turning)
            ratios[J] = r if is_last else product(s.ratio for s in machine.turning[:shaft])
    seen = {J: J * ratios[J] ** 2 if J in ratios else J for J in shafts}
    losses = [_losses_before(machine, shaft) for shaft in shafts.values()]
    speeds = {J: (Term.of(f"omega_{machine.tags[at]}"), ratios.get(J)) for J, at in shafts.items()}
    rotors, m = list(seen.values()), Term.of("m")
    mass = unsquared_mass = unreferred_mass = None
    if machine.end and machine.has("m"):
        radius = _add_radius(machine.end)
        seen[m] = mass = m * radius**2
        unsquared_mass = m * radius
        unreferred_mass = m * (radius / r) ** 2 if machine.turning else mass
        speeds[m] = Term.of("v"), radius
        losses.append(eta if machine.has_losses else None)
    if not seen:
        raise say.error("no_inertia", place="chain.motor.inertia")
    Jeq = machine.add("Jeq", words("equivalent_inertia"), "kg.m2", "inertia", is_core=True)
    driven = [term for J, term in seen.items() if Term.of("Je") != J]
    law = shared(
        "chain_inertia",
        J=Jeq,
        total=total(seen.values()),
        unsquared=total([*(product([J, ratios.get(J)]) for J in shafts), mass]),
        unreduced=total([*shafts, mass]),
        driven=total(driven or seen.values()),
        unsquared_radius=total([*rotors, unsquared_mass]),
        load_forgotten=total(rotors or seen.values()),
        unreferred=total([*shafts, unreferred_mass]),
        unreferred_mass=total([*rotors, unreferred_mass]),
    )
    machine.law(with_energies(law, speeds))
    machine.conventions["Jeq"] = words("other_inertias")
    machine.read("Cd", words("starting_torque"), MOTOR["starting_torque"], machine.motor)
    started = Jeq
    if machine.chain.top.get("inertia_losses"):
        if machine.is_overall:
            raise say.error("overall_inertia_losses", place="chain.inertia_losses")
        pairs = zip(seen.values(), losses, strict=True)
        started = total(J / efficiency if efficiency else J for J, efficiency in pairs)
        machine.conventions["Cd"] = words("losses_on_all")
    elif machine.has_losses or machine.is_overall:
        machine.conventions["Cd"] = words("losses_on_load")
    if machine.has("alpha_e"):
        machine.law(shared("chain_start", C=Ce, J=started, alpha=Term.of("alpha_e")))
