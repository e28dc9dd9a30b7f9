"""The table of stages: one row of `ROWS` holds all that the model and the app know of a kind.

A ratio is output speed over input speed, and a reduction is its inverse. A key that changes what
a stage is made of, such as a belt's `toothed`, calls for a row of its own. A row's drawing is in
`figures/kinematics/symbols.py`, under the same word.

>>> row = row_of({"kind": "belt", "toothed": True})
>>> row.name, [key.unit for key in row.sizes], [key.unit for key in KINDS["belt"].sizes]
('belt_toothed', ['1', '1'], ['mm', 'mm'])
"""

import math
from dataclasses import replace
from functools import partial

from pignon.figures.geometry import clamp
from pignon.figures.kinematics.symbols import MAX_FALLS, MEMBERS, TRAIN
from pignon.model.generating import Table
from pignon.model.generating.chains.machine import (
    Drive,
    Ending,
    Flag,
    Reductions,
    Stage,
    Turning,
    Usual,
)
from pignon.model.generating.chains.reasonings import reasoned
from pignon.model.generating.givens import Draws, Known, around, choices, nearest
from pignon.model.generating.laws import PI, SystemLaw, Term, equation, product, shared
from pignon.model.generating.system import Bounds, Key
from pignon_grader.wording.messages import Message, Topic, joined

say = Topic("errors/chains")
words = Topic("chains")

MEMBER_KEYS = ("fixed", "input", "output")
PULLEYS = (50, 56, 63, 71, 80, 90, 100, 112, 125, 140, 160, 180, 200, 224, 250, 280, 315, 355, 400,
           450, 500, 560, 630, 710, 800)  # fmt: skip
REDUCERS = (2, 2.5, 3, 4, 5, 6.3, 8, 10, 12.5, 16, 20, 25, 31.5, 40, 50, 63, 80, 100, 125, 160, 200)
_STARTS = Bounds(1, 2000)


def _count(name: str) -> Key:
    return Key(name, "1", "count", Bounds(6, 2000))


def _length(name: str) -> Key:
    return Key(name, "mm", "size")


def _main(key: Key, label: str = "") -> Key:
    """Return the key of a size that the app always shows, and offers as a question."""
    return key._replace(label=label, is_usual=True, is_offered=True)


# Pairs of wheels


def _pair(law: str, stage: Stage[Turning], *, driver_has: str = "teeth") -> None:
    Z1 = stage.read("driver", f"Z{stage.first}", driver_has, stage.of_part(stage.first))
    stage.machine.law(shared(law, r=stage.ratio, Z1=Z1, Z2=stage.teeth("driven", stage.last)))


def _pitch_diameters(stage: Stage[Turning]) -> Term:
    """Add the module, which is returned, and each gear's diameter."""
    machine = stage.machine
    module = stage.read("module", f"m{stage.link.tag}", "module", stage.of)
    for part in stage.link.parts:
        name = words("pitch_diameter", symbol=f"d{part}", of=stage.of_part(part))
        d = machine.add(f"d{part}", name, "mm", "size", is_core=True)
        Z = Term.of(f"Z{part}")
        machine.law(shared("pitch_diameter", d=d, m=module, Z=Z), is_geometric=True)
    return module


def _bevel(stage: Stage[Turning]) -> None:
    _pair("gear_ratio", stage)
    _pitch_diameters(stage)


def _spur_gears(stage: Stage[Turning], *, is_internal: bool = False) -> None:
    _pair("gear_ratio", stage)
    machine, m, r = stage.machine, _pitch_diameters(stage), stage.ratio
    a = stage.read("centre_distance", f"a{stage.link.tag}", "centre_distance", stage.of)
    driver, driven = (Term.of(f"Z{part}") for part in stage.link.parts)
    if not is_internal:
        law, turns = shared("centre_distance_from_teeth", a=a, m=m, Z1=driver, Z2=driven), 1 / r + 1
    elif _ring_drives(stage):
        law = shared("chain_internal_centre_distance", a=a, m=m, Z1=driven, Z2=driver)
        turns = 1 - 1 / r
    else:
        law = shared("chain_internal_centre_distance", a=a, m=m, Z1=driver, Z2=driven)
        turns = 1 / r - 1
    machine.law(law, is_geometric=True)
    # The same in terms of the ratio, so that a ratio and a distance give both sets of teeth.
    name = words("law_distance_and_ratio")
    machine.law(equation(a, m * driver * turns / 2), name, gives=str(driver))


def _ring_drives(stage: Stage[Turning]) -> bool:
    """Tell by the teeth, of which the ring has more; if they are unknown, it is driven."""
    gears = [stage.machine.quantities.get(f"Z{part}") for part in stage.link.parts]
    tables = stage.machine.own.tables
    driver, driven = (choices(g.entry, "1", tables) if g and g.entry else [] for g in gears)
    if driver and driven and driver[0] <= driven[-1] and driven[0] <= driver[-1]:
        raise say.error("internal_ring", place=stage.source.place)
    return bool(driver and driven) and driver[0] > driven[0]


def _with_idler(stage: Stage[Turning]) -> None:
    Z1, idler, Z2 = map(stage.teeth, ("driver", "idler", "driven"), stage.link.parts)
    stage.machine.law(shared("chain_idler_ratio", r=stage.ratio, Z1=Z1, idler=idler, Z2=Z2))
    _pitch_diameters(stage)
    if "centre_distance" in stage.written:
        raise say.error("idler_distance", place=f"{stage.source.place}.centre_distance")


def _not_internal(table: Table, place: str) -> Table:
    if table.get("internal"):
        raise say.error("internal_idler", place=place)
    return table


def _meshes(stage: Stage[Turning]) -> list[Message]:
    return [words("mesh", first=part, last=part + 1) for part in stage.link.parts[:-1]]


def _teeth_draws(usual: float, stage: Stage[Turning], known: Known, reduction: float) -> Draws:
    """Yield the draws of a pair whose smaller wheel has about `usual` teeth."""
    driver = usual / min(1, reduction)
    driver = max(13, known.typical(f"Z{stage.last}", driver * reduction) / reduction)
    yield f"Z{stage.first}", around(driver, 1.2, 1)
    yield _driven_teeth(stage, known, driver, reduction)
    yield f"m{stage.link.tag}", {"table": "modules.m", "range": [1.5, 4]}


def _driven_teeth(
    stage: Stage[Turning], known: Known, driver: float, reduction: float
) -> tuple[str, Table]:
    driven = known.typical(f"Z{stage.first}", driver) * reduction
    return f"Z{stage.last}", around(clamp(driven, 20, 400), 1.25, 1)


def _worm_draws(stage: Stage[Turning], known: Known, reduction: float) -> Draws:
    starts = clamp(round(known.typical(f"Z{stage.last}", 42) / reduction), 1, 4)
    yield f"Z{stage.first}", {"values": [starts] if starts == 1 else [starts, starts + 1]}
    yield _driven_teeth(stage, known, starts, reduction)


def _pulleys(stage: Stage[Turning]) -> None:
    d1 = stage.read("driver", f"d{stage.first}", "diameter", stage.of_part(stage.first))
    d2 = stage.read("driven", f"d{stage.last}", "diameter", stage.of_part(stage.last))
    stage.machine.law(shared("chain_pulley_ratio", r=stage.ratio, d1=d1, d2=d2))


def _pulley_draws(stage: Stage[Turning], known: Known, reduction: float) -> Draws:
    driver = 95 / min(1, reduction)
    driver = known.typical(f"d{stage.last}", driver * reduction / 1000) * 1000 / reduction
    yield f"d{stage.first}", nearest(PULLEYS, driver)
    driver = known.typical(f"d{stage.first}", driver / 1000) * 1000
    yield f"d{stage.last}", nearest(PULLEYS, driver * reduction)


# A reducer of which only the ratio is known


def _reducer_draws(stage: Stage[Turning], known: Known, reduction: float) -> Draws:
    yield f"i{stage.link.tag}", nearest(REDUCERS, reduction)


def _reducer_reversals(stage: Stage[Turning]) -> list[Message]:
    return [words("reversing_reducer", number=stage.first)] if stage.written.get("reverses") else []


# Epicyclic trains

_TRAIN_RATIOS = {
    ("sun", "carrier"): 0.22,
    ("ring", "carrier"): 0.78,
    ("sun", "ring"): 0.29,
    ("carrier", "sun"): 4.5,
    ("carrier", "ring"): 1.29,
    ("ring", "sun"): 3.5,
}


def _with_members(table: Table, place: str) -> Table:
    """Give those left out their usual places: the ring is held, and the sun or the ring drives."""
    named = [table[key] for key in MEMBER_KEYS if key in table]
    if any(member not in MEMBERS for member in named) or len(set(named)) < len(named):
        raise say.error("members", place=place)
    preferences = {"fixed": ("ring", "sun", "carrier"), "input": MEMBERS, "output": MEMBERS}
    for key, members in preferences.items():
        if key not in table:
            table[key] = next(member for member in members if member not in named)
            named.append(table[key])
    return table


def _train_form(table: Table) -> str:
    return f"{table['input']}-{table['output']}{'-stepped' if 'second_planet' in table else ''}"


def _train(stage: Stage[Turning]) -> None:
    machine, keys = stage.machine, TRAIN[:3]
    S, P, R = map(stage.teeth, keys, stage.link.parts)
    same_module = words("one_module", first=stage.first, last=stage.last)
    machine.sizing_conventions |= {str(teeth): same_module for teeth in (S, P, R)}
    if "second_planet" in stage.written:
        of = words("of_second_planet", number=stage.first + 1)
        Q = stage.read("second_planet", f"{P}b", "teeth", of)
        # With every count written, the two meshes of a stepped planet may differ in module.
        if not stage.written.keys() >= set(keys):
            machine.law(shared("chain_stepped_coaxial", S=S, P=P, R=R, Q=Q), is_geometric=True)
        machine.law(_willis(stage, sun=S * Q, ring=R * P))
    else:
        machine.law(shared("chain_coaxial", S=S, P=P, R=R), is_geometric=True)
        machine.law(_willis(stage, sun=S, ring=R))
        # The same without the ring, so that a ratio and a planet give the sun.
        machine.law(_willis(stage, sun=1, ring=1 + 2 * P / S), gives=str(S))


def _willis(stage: Stage[Turning], **weights: Term | float) -> SystemLaw:
    """Return the ratio that follows from sun*N_sun + ring*N_ring = (sun + ring)*N_carrier."""
    held, start, end = (stage.written[key] for key in MEMBER_KEYS)
    if held == "carrier":
        law = shared("chain_carrier_held", r=stage.ratio, A=weights[start], B=weights[end])
    elif end == "carrier":
        law = shared("chain_to_carrier", r=stage.ratio, A=weights[start], B=weights[held])
    else:
        law = shared("chain_from_carrier", r=stage.ratio, A=weights[end], B=weights[held])
    stepped = 1 if "second_planet" in stage.written else None
    return reasoned(
        law, f"willis_{held}_held", S=weights["sun"], R=weights["ring"], stepped=stepped
    )


def _train_draws(stage: Stage[Turning], known: Known, reduction: float) -> Draws:
    """Yield multiples of 3, so that three planets fit at equal angles."""
    sun, planet, ring = (f"Z{part}" for part in stage.link.parts[:3])
    if ring in known:
        yield planet, around(max(0.34 * known.typical(ring, 80), 7), 1.1, 1)
    yield sun, {"range": [18, 27], "step": 3}
    yield planet, {"range": [21, 42], "step": 3}


def _train_sentence(stage: Stage[Turning]) -> Message:
    parts = dict(zip(TRAIN, stage.link.parts, strict=True))
    members = {key: stage.written[key] for key in MEMBER_KEYS}
    text = stage.sentence(**{k: words(f"the_{m}", number=parts[m]) for k, m in members.items()})
    is_stepped = "second_planet" in stage.written
    return joined([text, words("stepped", middle=parts["planet"])]) if is_stepped else text


# A screw

_LEAD = _main(_length("lead"))


def _screw(stage: Stage[Ending]) -> None:
    machine, written, of = stage.machine, stage.written, stage.of_part(stage.first)
    pitch, starts = f"p{stage.first}", f"Z{stage.first}"
    ph = stage.read(_LEAD._replace(unit="mm/tr"), "ph", "lead", of)  # in mm, it is in mm a turn
    if not {"pitch", "starts"} & written.keys() and not machine.wants(pitch, starts):
        return
    p = stage.read("pitch", pitch, "pitch", of)
    if {"lead", "pitch"} <= written.keys() or "starts" in written or machine.wants(starts):
        Z = stage.read("starts", starts, "starts", of)
        machine.law(shared("lead", Z=Z, p=p), is_geometric=True)
    else:
        machine.law(equation(ph, p), words("law_one_start"), is_geometric=True)
        machine.conventions[pitch] = words("one_start")


def _screw_draws(stage: Stage[Ending]) -> Draws:
    yield f"Z{stage.first}", {"values": [1, 2, 3]}
    yield f"p{stage.first}", {"table": "threads.pitch", "range": [3, 7]}
    yield "ph", {"values": [4, 5, 6, 8, 10]}


def _thread_laws(stage: Stage[Ending], efficiency: Term | None) -> None:
    machine = stage.machine
    N, C = (Term.of(letter + machine.tags[-1]) for letter in "NC")
    machine.law(shared("nut_speed", N=N, p=Term.of(f"p{stage.first}")))
    if efficiency:
        machine.law(shared("chain_screw", C=C, eta=efficiency))
    elif not machine.is_overall:
        machine.law(shared("chain_ideal_screw", C=C))


def _thread_balance(stage: Stage[Ending], r: Term | None) -> SystemLaw:
    eta, Ce, F, ph = map(Term.of, ("eta", "Ce", "F", "ph"))
    return equation(eta * Ce, product([F, r, ph]) / (2 * PI))


_THREAD = Drive(
    laws=_thread_laws,
    turn=lambda stage: Term.of("ph"),
    usual_turn=lambda stage, known: known.typical("ph", stage.row.usual.size),
    travel=lambda stage, turns: shared("nut_travel", theta=turns, p=Term.of(f"p{stage.first}")),
    radius=lambda stage, r: shared(
        "chain_screw_radius", R=Term.of("Req"), radius=product([r, Term.of("ph")]) / (2 * PI)
    ),
    balance=_thread_balance,
)


# A rim: a pinion's, a drum's or a wheel's. Only a drum has falls, `n`.


def _diameter(stage: Stage[Ending], text: str = "diameter") -> Term:
    return stage.read("diameter", f"d{stage.first}", text, stage.of_part(stage.first))


def _rack(stage: Stage[Ending]) -> None:
    d, Z = _diameter(stage, "pitch_diameter"), stage.teeth("teeth", stage.first)
    m = stage.read("module", f"m{stage.link.tag}", "module", stage.of)
    stage.machine.law(shared("pitch_diameter", d=d, m=m, Z=Z), is_geometric=True)


def _rack_draws(stage: Stage[Ending]) -> Draws:
    yield f"m{stage.link.tag}", {"table": "modules.m", "range": [2, 5]}
    yield f"Z{stage.first}", {"range": [17, 28]}


def _drum(stage: Stage[Ending], *, has_rope: bool = True) -> None:
    _diameter(stage)
    if stage.written.get("falls", 1) != 1 or "n" in stage.machine.asked:
        if not has_rope:
            raise say.error("conveyor_falls", place=f"{stage.source.place}.falls")
        stage.read("falls", "n", "falls", "")


def _rim_draws(least: int, most: int, stage: Stage[Ending]) -> Draws:
    yield "n", {"values": [2, 3, 4]}
    yield f"d{stage.first}", {"range": [least, most], "step": 10}


def _rim_laws(stage: Stage[Ending], efficiency: Term | None) -> None:
    machine = stage.machine
    N, omega, C = (Term.of(head + machine.tags[-1]) for head in ("N", "omega_", "C"))
    v, F, d = map(Term.of, ("v", "F", f"d{stage.first}"))
    if machine.has("n"):
        v = machine.add("vc", words("rope_speed"), "m/s", "speed", is_core=True)
        F = machine.add("T", words("rope_tension"), "N", "effort", is_core=True)
        machine.law(shared("chain_rope_speed"))
        machine.law(shared("chain_rope_tension"))
    steps = (
        shared("angular_speed", omega=omega, N=N),
        shared("chain_rim_speed", v=v, d=d, omega=omega),
    )
    law = shared("pitch_line_speed", v=v, d=d, N=N)
    if machine.own.format < 3:  # its steps and mistakes decide which draws are kept
        machine.law(law, words("law_rim_speed"))
    else:
        machine.law(replace(law, shown_as=steps) if machine.has(str(omega)) else law)
    if efficiency:
        machine.law(shared("chain_rim_force", C=C, F=F, d=d, eta=efficiency))
    else:
        machine.law(shared("tangential_force", C=C, F=F, d=d))


def _rim_turn(stage: Stage[Ending]) -> Term:
    turn = PI * Term.of(f"d{stage.first}")
    return turn / Term.of("n") if stage.machine.has("n") else turn


def _rim_radius(stage: Stage[Ending], r: Term | None) -> SystemLaw:
    below = 2 * Term.of("n") if stage.machine.has("n") else 2
    radius = product([r, Term.of(f"d{stage.first}")]) / below
    return shared("chain_drum_radius", R=Term.of("Req"), radius=radius)


_RIM = Drive(
    laws=_rim_laws,
    turn=_rim_turn,
    usual_turn=lambda stage, known: (
        math.pi * known.typical(f"d{stage.first}", stage.row.usual.size) / known.typical("n", 1)
    ),
    travel=lambda stage, turns: shared("chain_rolling_travel", turn=_rim_turn(stage), theta=turns),
    radius=_rim_radius,
)


# Kinds of load, in m, s, kg and N

# fmt: off
#                 size   speed  speeds        acceleration  force  mass  travel
_WINCH    = Usual(0.22,  0.35,  (0.01, 1.5),  0.4, 3,       5000,  1500, 8)
_CONVEYOR = Usual(0.22,  0.5,   (0.02, 2.5),  0.4, 3,       2000,  600,  12,  slopes=(5, 18))
_FEED     = Usual(0.005, 0.04,  (0.0003, 1),  0.4, 10,      4000,  500,  0.5)
_SLIDE    = Usual(0.075, 0.3,   (0.005, 2),   0.6, 10,      1500,  500,  3)
_VEHICLE  = Usual(0.4,   2.5,   (0.1, 40),    0.8, 4,       300,   250,  200, 0.03, slopes=(2, 8))
# fmt: on

# The table. A row that has variants is named first, and they say what they change.

_TEETH = (_main(_count("driver"), "driver_teeth"), _main(_count("driven"), "driven_teeth"))
_DIAMETER = _main(_length("diameter"))
_GEARS = Turning(
    kind="gears",
    nouns=("gear", "gear"),
    sizes=(*_TEETH, _count("idler"), _length("module"), _length("centre_distance")),
    flags=(Flag("internal"),),
    efficiencies=(0.93, 0.97),
    laws=_spur_gears,
    reductions=Reductions(1.6, 2.8, 5),
    draws=partial(_teeth_draws, 21),
    reversals=_meshes,
)
_BELT = Turning(
    kind="belt",
    nouns=("pulley", "pulley"),
    sizes=(_main(_length("driver"), "driver_pulley"), _main(_length("driven"), "driven_pulley")),
    flags=(Flag("toothed", is_usual=True),),
    efficiency=0.96,
    assumes="no_slip",
    laws=_pulleys,
    reductions=Reductions(1.6, 2.3, 4),
    draws=_pulley_draws,
    reversals=lambda stage: [],
)
_CHAIN = Turning(
    kind="chain",
    nouns=("sprocket", "sprocket"),
    sizes=_TEETH,
    flags=(Flag("crank"),),
    efficiency=0.95,
    laws=partial(_pair, "chain_sprocket_ratio"),
    reductions=Reductions(1.6, 2.3, 4),
    draws=partial(_teeth_draws, 18),
    reversals=lambda stage: [],
)
_DRUM = Ending(
    kind="drum",
    nouns=("drum",),
    sizes=(_DIAMETER, Key("falls", "1", "count", Bounds(1, MAX_FALLS), is_usual=True)),
    flags=(Flag("conveyor", is_usual=True),),
    assumes="thin_rope",
    laws=_drum,
    drive=_RIM,
    draws=partial(_rim_draws, 160, 320),
    usual=_WINCH,
    lifts="usually",
)
ROWS: tuple[Turning | Ending, ...] = (
    _GEARS,
    replace(_GEARS, variant="idler", nouns=("gear",) * 3, settle=_not_internal, laws=_with_idler),
    replace(
        _GEARS,
        variant="internal",
        laws=partial(_spur_gears, is_internal=True),
        reversals=lambda stage: [],
    ),
    Turning(
        kind="bevel",
        nouns=("gear", "gear"),
        sizes=(*_TEETH, _length("module")),
        laws=_bevel,
        reductions=Reductions(1.6, 2.2, 4),
        draws=partial(_teeth_draws, 20),
        reversals=None,
    ),
    Turning(
        kind="worm",
        nouns=("worm", "gear"),
        sizes=(
            _main(Key("driver", "1", "count", _STARTS), "driver_worm"),
            _main(_count("driven"), "driven_worm"),
        ),
        efficiency=0.7,
        efficiencies=(0.55, 0.8),
        laws=partial(_pair, "chain_worm_ratio", driver_has="starts"),
        reductions=Reductions(14, 30, 65),
        draws=_worm_draws,
        reversals=None,
    ),
    _BELT,
    replace(
        _BELT,
        variant="toothed",
        sizes=_TEETH,
        assumes="",
        laws=partial(_pair, "chain_sprocket_ratio"),
        draws=partial(_teeth_draws, 22),
    ),
    _CHAIN,
    replace(_CHAIN, variant="crank", nouns=("chainring", "sprocket")),
    Turning(
        kind="reducer",
        nouns=("reducer",),
        sizes=(),
        flags=(Flag("reverses"),),
        efficiency=0.9,
        efficiencies=(0.8, 0.94),
        laws=lambda stage: None,
        reductions=Reductions(3, 20, 100),
        draws=_reducer_draws,
        reversals=_reducer_reversals,
        is_boxed=True,
    ),
    Turning(
        kind="epicyclic",
        nouns=TRAIN,
        sizes=(
            _main(_count("sun")),
            _count("planet")._replace(is_usual=True),
            _count("ring")._replace(is_offered=True),
            _count("second_planet"),
        ),
        arrangements=tuple(_TRAIN_RATIOS),
        settle=_with_members,
        laws=_train,
        reductions=lambda table: _TRAIN_RATIOS[table["input"], table["output"]],
        draws=_train_draws,
        reversals=lambda stage: _meshes(stage)[:1] if stage.written["fixed"] == "carrier" else [],
        form=_train_form,
        sentence=_train_sentence,
    ),
    Ending(
        kind="screw",
        nouns=("screw",),
        sizes=(_LEAD, _length("pitch"), Key("starts", "1", "count", _STARTS)),
        efficiency=0.4,
        efficiencies=(0.3, 0.5),
        laws=_screw,
        drive=_THREAD,
        draws=_screw_draws,
        usual=_FEED,
        load="carriage",
        lifts="if_needed",
    ),
    Ending(
        kind="rack",
        nouns=("pinion",),
        sizes=(_DIAMETER, _length("module"), _count("teeth")._replace(is_offered=True)),
        laws=_rack,
        drive=_RIM,
        draws=_rack_draws,
        usual=_SLIDE,
        load="carriage",
        lifts="if_needed",
    ),
    _DRUM,
    replace(
        _DRUM,
        variant="conveyor",
        assumes="no_slip",
        laws=partial(_drum, has_rope=False),
        usual=_CONVEYOR,
        load="parcels",
        lifts="never",
    ),
    Ending(
        kind="wheel",
        nouns=("wheel",),
        sizes=(_DIAMETER,),
        laws=_diameter,
        drive=_RIM,
        draws=partial(_rim_draws, 250, 600),
        usual=_VEHICLE,
        lifts="never",
        is_vehicle=True,
    ),
)
KINDS = {row.kind: row for row in ROWS if not row.variant}


def row_of(stage: Table) -> Turning | Ending:
    """Return the row of a stage's table: that of the first variant that it sets, or its kind's."""
    rows = (row for row in ROWS if row.kind == stage["kind"] and row.variant in stage)
    return next((row for row in rows if stage[row.variant] is not False), KINDS[stage["kind"]])
