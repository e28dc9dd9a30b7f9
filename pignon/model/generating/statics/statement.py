"""Words the statement, and the reasoning that the key gives for each isolated solid."""

from collections.abc import Collection, Iterator

from pignon.model.generating import Table
from pignon.model.generating.statics.description import is_unknown
from pignon.model.generating.statics.ledger import words
from pignon.model.generating.statics.scenes import isolated_figure, origin_of, size_symbol
from pignon.model.generating.statics.structure import Action, Bar, Structure, X, Y, point_name
from pignon.model.generating.statics.sums import Sum, cosine, split_turns, total
from pignon.model.generating.statics.unknowns import holds_both_ways
from pignon.model.generating.statics.working import Applied, Isolation, Working, reasoning_name
from pignon.model.generating.texts import in_both, listed
from pignon_grader.wording.messages import Message, joined


def statement_text(structure: Structure, names: Collection[str]) -> Message:
    """Return the description, unless the author has their own, then the conventions."""
    paragraphs = [_axes(structure)]
    if structure.table.get("describe", True):
        joints = (
            _joint(structure, each, f"joint_{each.tag}" in names) for each in structure.joints
        )
        loads = (_load(structure, load) for load in structure.loads if load in structure.actions)
        solids = words("solids", solids=listed([solid.name for solid in structure.solids]))
        paragraphs = [joined([solids, *paragraphs]), _list("joints", joints), _list("loads", loads)]
    return joined([*paragraphs, joined(_assumptions(structure, names))], "\n\n")


def _list(heading: str, items: Iterator[str]) -> Message:
    lines = [joined(["- ", item], "") for item in items]
    return (
        joined([words(heading), "\n", joined(lines, words("next_item")), "."], "")
        if lines
        else joined([])
    )


def _axes(structure: Structure) -> Message:
    origin = origin_of(structure)
    points = [
        words("coordinates", at=point_name(point), x=f"${x}$", y=f"${y}$")
        for point, (x, y) in structure.points.items()
        if point != origin
    ]
    key, slope = "axes_slope" if structure.slope else "axes", f"${structure.slope}$"
    sentences = [words(key, origin=point_name(origin), slope=slope)]
    return joined([*sentences, words("points", points=points)] if points else sentences)


def _joint(structure: Structure, joint: Action, is_to_be_named: bool) -> Message:
    assert joint.of
    fields = {"at": point_name(joint.point), "of": joint.of.number, "on": joint.on.number}
    direction = (
        structure.direction_words(joint.angle) if joint.kind in ("slider", "contact") else ""
    )
    kind, table = joint.kind, joint.table
    if kind == "contact" and holds_both_ways(structure, joint):
        kind = "guide"
    quarters, _, rest = split_turns(joint.angle)
    if kind in ("slider", "guide") and not rest:
        direction = words(f"line_{'axes' if structure.slope else 'level'}_{quarters % 2}")
    if is_to_be_named:
        texts = [words("joint_unnamed", **fields)]
    else:
        texts = [words(f"joint_{kind}", **fields, direction=direction)]
    if table.get("lifts"):
        texts.append(words("lifting"))
    elif "friction_along" in table:
        along = structure.direction_words(joint.sizes["friction_along"])
        texts.append(words("sliding", f=f"${joint.sizes['friction']}$", direction=along, **fields))
    elif "friction" in joint.sizes:
        texts.append(words("rough", f=f"${joint.sizes['friction']}$"))
    elif joint.is_rough:
        texts.append(words("gripping"))
    if joint.kind == "pin" and joint.sizes:
        texts.append(words(f"planes_{table.get('planes', 1):.0f}"))
    return joined(texts, ", ")


def _load(structure: Structure, load: Action) -> Message:
    fields = {"at": point_name(load.point), "on": load.on.number}
    if load.kind == "couple":
        sense = -1 if load.couple.is_negative else 1
        is_signed = structure.ledger.sign(structure.ledger.values(load.couple)) != sense
        key = "signed" if is_signed or is_unknown(load) else "left" if sense > 0 else "right"
        size = load.couple if key == "signed" else load.couple * sense
        return words("load_couple", size=f"${size}$", sense=words(f"turning_{key}"), **fields)
    if load.kind == "weight":
        mass = load.symbols["m"] if is_unknown(load) else load.sizes["mass"]
        return words("load_weight", size=f"${size_symbol(load)}$", mass=f"${mass}$", **fields)
    if is_unknown(load):
        direction = structure.direction_words(load.angle)
        is_reversed = structure.ledger.sign(structure.ledger.values(load.parts[0].size)) != 1
        key = "load_unknown_line" if is_reversed else "load_unknown"
        return words(key, size=f"${size_symbol(load)}$", direction=direction, **fields)
    size, angle = load.parts[0].oriented()
    if len(load.parts) > 1 or structure.ledger.sign(structure.ledger.values(size)) != 1:
        return words("load_components", x=f"${load.along(X)}$", y=f"${load.along(Y)}$", **fields)
    return words(
        "load_force", size=f"${size}$", direction=structure.direction_words(angle), **fields
    )


def _assumptions(structure: Structure, names: Collection[str]) -> Iterator[Message]:
    has_friction = any("friction" in joint.table for joint in structure.joints)
    has_weights = any(load.kind == "weight" for load in structure.loads)
    yield words("assumed_if_held" if {"tips", "slips"} & {*names} else "assumed")
    yield words("other_joints_perfect" if has_friction else "joints_perfect")
    yield words("other_weights_neglected" if has_weights else "weights_neglected")
    for solid in (
        solid for solid in structure.solids if {"bore", "pressure"} <= solid.sizes.keys()
    ):
        yield words("ram_pulls" if solid.table.get("pulls") else "ram_pushes", solid=solid.name)
    yield words("signs")


# The key


def reasonings(working: Working) -> dict[str, Table]:
    """Return the reasoning of each solid under two forces, and of each isolated group."""
    structure = working.structure
    found = {reasoning_name((bar.solid,)): _of_bar(structure, bar) for bar in structure.bars}
    for group, isolation in working.isolations.items():
        names = [solid.name for solid in structure.with_bars(group)]
        title = words("isolate" if len(names) == 1 else "isolate_group", solids=listed(names))
        found[reasoning_name(group)] = {
            "title": in_both(title),
            **in_both(words("inventory")),
            "figure": isolated_figure(structure, group, isolation.actions),
            "table": _table(isolation.actions),
            "then": in_both(joined(_method(working, isolation))),
        }
    return found


def on_bar(bar: Bar) -> list[Applied]:
    signs = ((end, 1 if end.on is bar.solid else -1) for end in bar.ends)
    return [
        Applied(end, sign, [part._replace(size=part.size * sign) for part in end.parts], Sum())
        for end, sign in signs
    ]


def _of_bar(structure: Structure, bar: Bar) -> Table:
    first, last = (point_name(end.point) for end in bar.ends)
    size = bar.ends[0].parts[0].oriented().size
    sign = structure.ledger.sign(structure.ledger.values(bar.tension()))
    state = {1: "bar_stretched", -1: "bar_compressed", 0: "bar_either"}[sign]
    is_norm = str(size) == bar.ends[0].symbols["F"]
    text = [words("two_forces", first=first, last=last)]
    if is_norm or not sign:
        text.append(words(state if is_norm else "bar_either", size=f"${size}$"))
    return {
        "title": in_both(words("isolate", solids=bar.solid.name)),
        **in_both(joined(text)),
        "figure": isolated_figure(structure, [bar.solid], on_bar(bar)),
    }


def _table(actions: list[Applied]) -> list[list[object]]:
    has_couples = any(each.couple for each in actions)
    headings = ["action", "point", "x", "y", *(["couple"] if has_couples else [])]
    rows: list[list[object]] = [[in_both(words(f"column_{key}")) for key in headings]]
    for action, sign, parts, couple in actions:
        name = words(f"row_{action.kind}") if not action.of else ""
        if action.of:
            of, on = (action.of.number, action.on.number)[::sign]
            name = words("row_joint", of=of, on=on)
        sums = [total(size * cosine(angle - axis) for size, angle in parts) for axis in (X, Y)]
        cells = [f"${each}$" for each in (*sums, couple)]
        rows.append([in_both(name), point_name(action.point) or "–", *cells[: len(headings) - 2]])
    return rows


def _method(working: Working, isolation: Isolation) -> Iterator[Message]:
    sought = [f"${symbol}$" for symbol in isolation.sought]
    yield words("principle", count=len(sought), unknowns=listed(sought))
    for equation in [each for each in isolation.equations if each.about][:1]:
        held = working.isolator.holds[equation]
        if removed := [f"${symbol}$" for symbol in isolation.sought if symbol not in held]:
            yield words("why_moments", at=point_name(equation.about), unknowns=listed(removed))
