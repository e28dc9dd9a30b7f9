"""Describes the figures: the system as the statement shows it, and each isolated group."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from pignon.figures import statics_scene as drawn
from pignon.model.generating import Table
from pignon.model.generating.statics.amounts import say
from pignon.model.generating.statics.description import is_unknown
from pignon.model.generating.statics.ledger import words
from pignon.model.generating.statics.structure import Action, Solid, Structure, point_name
from pignon.model.generating.statics.sums import Sum, degrees, split_turns
from pignon.model.generating.statics.unknowns import SIZE_HEADS, holds_both_ways
from pignon.model.generating.statics.working import Applied
from pignon.model.generating.system import checked_table
from pignon.model.generating.texts import in_both
from pignon_grader.formulas.tree import Name, Number, call, substitute, to_text
from pignon_grader.wording.messages import joined

_UNTRUE = Number(1.2)  # times a length or an angle that is asked, on the statement's figure
_MOST_CORNERS = 24


class _SceneWriter:
    """`asked` holds the symbols that the figure must not draw true."""

    def __init__(self, structure: Structure, asked: Collection[str] = ()) -> None:
        self.structure, self.ledger = structure, structure.ledger
        self.untrue = {symbol: call("*", _UNTRUE, Name(symbol)) for symbol in asked}
        self.parameters: dict[tuple[str, str], str] = {}  # by formula and unit
        self.ranks: dict[str, int] = {}  # of the places that are points
        self.scene = drawn.Scene(places=[])
        self.scene.slope = self.number(structure.slope, "deg")

    def entry(self) -> Table:
        self.scene.units = [unit for _, unit in self.parameters]
        bound = {name: formula for (formula, _), name in self.parameters.items()}
        return {"name": self.scene.name, **bound}

    def number(self, amount: Sum, unit: str) -> drawn.Number:
        if not amount.symbols:
            return round(self.ledger.typical(amount) / self.ledger.typical(Number(1, unit)), 6)
        key = to_text(substitute(amount.node, self.untrue)), unit
        return self.parameters.setdefault(key, f"v{len(self.parameters) + 1}")

    def place(self, markup: str, x: Sum, y: Sum) -> int:
        self.scene.places.append(drawn.Place(markup, self.number(x, "mm"), self.number(y, "mm")))
        return len(self.scene.places) - 1

    def rank(self, point: str) -> int:
        if point not in self.ranks:
            self.ranks[point] = self.place(point_name(point), *self.structure.points[point])
        return self.ranks[point]

    def tag(self, amount: Sum, unit: str) -> drawn.Tag:
        """Return a datum's label, which has its value if it is one given."""
        markup = f"${amount}$".replace("[deg]", "°")
        if self.ledger.is_given(str(amount)):
            unit = self.ledger.units[str(amount)].name
            return drawn.Tag(markup, self.number(amount, unit), unit)
        return drawn.Tag(markup, self.number(amount, unit))

    def mark(self, angle: Sum) -> drawn.Mark | None:
        quarters, _, rest = split_turns(angle)
        return drawn.Mark(90.0 * quarters, self.tag(rest, "deg")) if rest else None

    def add_body(self, solid: Solid) -> None:
        actions = (*self.structure.joints, *self.structure.loads)
        points = dict.fromkeys(a.point for a in actions if solid in (a.of, a.on) and a.point)
        body = drawn.Body(solid.number, list(map(self.rank, points)), list(self._outline(solid)))
        self.scene.bodies.append(body)

    def _outline(self, solid: Solid) -> Iterator[int]:
        written, place = solid.table.get("outline"), f"statics.solids.{solid.key}.outline"
        if written is not None and not (
            isinstance(written, list) and 2 < len(written) <= _MOST_CORNERS
        ):
            raise say.error("not_an_outline", place=place, most=_MOST_CORNERS)
        for corner in written or ():
            if isinstance(corner, str) and corner in self.structure.points:
                yield self.rank(corner)
            elif isinstance(corner, list) and len(corner) == 2:
                yield self.place("", *(self._coordinate(each, place) for each in corner))
            else:
                raise say.error("not_an_outline", place=place, most=_MOST_CORNERS)

    def _coordinate(self, written: object, place: str) -> Sum:
        entry = self.structure.amounts.entry(written, "mm", place)
        if isinstance(entry, Sum):
            return entry
        if not isinstance(entry.get("value"), int | float):
            raise say.error("not_an_outline", place=place, most=_MOST_CORNERS)
        return Sum.of(Number(1.0, entry["unit"])) * float(entry["value"])

    def add_joint(self, joint: Action) -> None:
        assert joint.of
        of, on, angle = joint.of.number, joint.on.number, joint.angle
        if not on:
            of, on, angle = on, of, angle + degrees(180)
        is_guide = joint.kind == "contact" and holds_both_ways(self.structure, joint)
        kind: Any = "guide" if is_guide else joint.table["kind"]
        mark = None if self.scene.is_sketch else self.mark(angle)
        direction = self.number(angle, "deg")
        self.scene.joints.append(drawn.Joint(kind, self.rank(joint.point), of, on, direction, mark))

    def couple_place(self, action: Action) -> int:
        joints = (each for each in self.structure.joints if action.on in (each.of, each.on))
        return self.rank(action.point or next(joints).point)

    def add_load(self, load: Action) -> None:
        """Add a load as the statement gives it: an unknown one is drawn along its `direction`."""
        if load.kind == "couple":
            size = -load.couple if load.couple.is_negative else load.couple
            tag = drawn.Tag(f"${size}$") if is_unknown(load) else self.tag(size, "N.m")
            sense = -1 if load.couple.is_negative else 1
            self.scene.couples.append(drawn.Couple(self.couple_place(load), sense, tag))
        for part in load.parts:
            size, angle = part.oriented()
            if load.kind == "weight" or is_unknown(load):
                angle, tag = load.angle, drawn.Tag(f"${size_symbol(load)}$")
            else:
                tag = self.tag(size, "N")
            mark = None if load.kind == "weight" else self.mark(angle)
            direction, pulls = self.number(angle, "deg"), load.kind == "weight"
            self.scene.arrows.append(
                drawn.Arrow(self.rank(load.point), direction, tag, pulls, mark)
            )

    def add_dimensions(self) -> None:
        """Dimension each point from the one that gives the simplest label."""
        structure, dimensions = self.structure, self.scene.dimensions
        points = list(structure.points)
        origin = origin_of(structure)
        start = (
            self.rank(origin) if origin in points else self.place(point_name(origin), Sum(), Sum())
        )
        by_axes, marked = [], set[Sum]()
        for index, point in enumerate(points):
            segments = ((other, structure.polar(other, point)) for other in points[:index])
            other, segment = next((pair for pair in segments if pair[1]), ("", None))
            if not segment:
                by_axes.append(point)
                continue
            rest = split_turns(segment.angle)[2]
            mark, tag = (
                None if rest in marked else self.mark(segment.angle),
                self.tag(segment.size, "mm"),
            )
            marked.add(rest)
            dimensions.append(
                drawn.Dimension("along", self.rank(other), self.rank(point), tag, mark)
            )
        for axis in (0, 1):
            anchors = {Sum(): start}
            for point in sorted(by_axes, key=lambda it: len(structure.points[it][axis].terms)):
                if (coordinate := structure.points[point][axis]) not in anchors:
                    anchor = min(anchors, key=lambda it: len((coordinate - it).terms))
                    length = coordinate - anchor
                    tag = self.tag(-length if length.is_negative else length, "mm")
                    anchors[coordinate] = self.rank(point)
                    dimensions.append(
                        drawn.Dimension(
                            "y" if axis else "x", anchors[anchor], self.rank(point), tag, None
                        )
                    )


def origin_of(structure: Structure) -> str:
    """Return the point at the origin, or else a name for the origin."""
    named = (point for point, pair in structure.points.items() if not any(pair))
    return next(named, None) or next(o for o in ("O", "O'", "O''") if o not in structure.points)


def size_symbol(load: Action) -> str:
    """Return what stands for the size of a weight or of an unknown force."""
    if not is_unknown(load):
        return str(load.parts[0].size)
    return load.symbols[SIZE_HEADS[load.kind]]


def system_figure(structure: Structure, asked: Collection[str]) -> Table:
    """Return the statement's figure, which is distorted if a question asks for its geometry."""
    ledger = structure.ledger
    kinds = {symbol: ledger.units[symbol].kind for symbol in asked if symbol in ledger.units}
    sizes = [symbol for symbol, kind in kinds.items() if kind in ("length", "angle")]
    writer = _SceneWriter(structure, [symbol for symbol in sizes if symbol not in ledger.results])
    for solid in structure.solids[1:]:
        writer.add_body(solid)
    for joint in structure.joints:
        writer.add_joint(joint)
    for load in structure.loads:
        writer.add_load(load)
    writer.add_dimensions()
    if structure.slope:
        writer.scene.slope_tag = writer.tag(structure.slope, "deg")
    is_untrue = any(
        s in writer.untrue for pair in structure.points.values() for c in pair for s in c.symbols
    )
    writer.scene.is_distorted = is_untrue or "angle" in kinds.values()
    return writer.entry()


def isolated_figure(
    structure: Structure, group: Collection[Solid], actions: Sequence[Applied]
) -> Table:
    """Return the sketch of a group, with each action along the sense in which its symbol counts."""
    writer, inside = _SceneWriter(structure), structure.with_bars(group)
    writer.scene.is_sketch = True
    for solid in inside:
        writer.add_body(solid)
    for joint in structure.joints:
        if joint.of in inside and joint.on in inside:
            writer.add_joint(joint)
    for action, _, parts, couple in actions:
        for size, angle in (part.oriented() for part in parts):
            tag, direction = drawn.Tag(f"${size}$"), writer.number(angle, "deg")
            writer.scene.arrows.append(
                drawn.Arrow(writer.rank(action.point), direction, tag, True, None)
            )
        if couple:
            sense = -1 if couple.is_negative else 1
            tag = drawn.Tag(f"${couple * sense}$")
            writer.scene.couples.append(drawn.Couple(writer.couple_place(action), sense, tag))
    return writer.entry()


def picture_figure(structure: Structure) -> Table:
    """Return the author's own picture, with each point that they place named, beside its loads."""
    place = "statics.picture"
    keys = ("image", "width", "page", "points", "labels", "caption", "alt")
    picture = checked_table(structure.table["picture"], place, keys)
    spots = checked_table(picture.pop("points", {}), f"{place}.points", list(structure.points))
    if "image" not in picture or not isinstance(picture.get("labels", []), list):
        raise say.error("no_image", place=place)
    labels = []
    for point, spot in spots.items():
        loads = [load for load in structure.loads if load.point == point]
        sizes = [
            part.oriented().size for load in loads if not is_unknown(load) for part in load.parts
        ]
        sizes += [
            each.couple * (-1 if each.couple.is_negative else 1) for each in loads if each.couple
        ]
        texts = [f"${size_symbol(load)}$" for load in loads if is_unknown(load) and load.parts]
        texts += [
            f"${s}$ = {{{s}}}" if structure.ledger.is_given(str(s)) else f"${s}$" for s in sizes
        ]
        text = words("point_and_loads", at=point_name(point), loads=joined(texts, " ; "))
        labels.append({"at": spot, **in_both(text if texts else point_name(point))})
    return picture | {"labels": [*labels, *picture.get("labels", [])]}
