"""Checks the keys of `[statics]`, and builds the structure that they describe."""

import math
import re
import unicodedata
from collections import Counter

from pignon.model.generating import Table
from pignon.model.generating.statics.amounts import Amounts, Wanted, say
from pignon.model.generating.statics.ledger import Ledger, Result, words
from pignon.model.generating.statics.structure import (
    Action,
    Part,
    Solid,
    Structure,
    X,
    Y,
    point_name,
)
from pignon.model.generating.statics.sums import Sum, degrees, sine
from pignon.model.generating.system import OwnParts, checked_table, read_number
from pignon.model.generating.texts import in_both, listed
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import call
from pignon_grader.wording.messages import Message, suggestion

MAX_SOLIDS, MAX_POINTS, MAX_JOINTS, MAX_LOADS = 6, 24, 18, 12
UNKNOWN = "?"  # a load's size, to be found
FRAME = "frame"

KEYS = (
    *("points", "joints", "loads", "solids", "ask", "require", "slope", "gravity"),
    *("describe", "diagram", "picture"),
)
JOINT_KEYS = {  # beside at, kind, of, on and name
    "pin": ("diameter", "planes", "allowed"),
    "fixed": (),
    "slider": ("axis",),
    "contact": ("normal", "friction", "friction_along", "lifts", "both_ways"),
}
LOAD_KEYS = ("on", "at", "name", "force", "direction", "mass", "couple")
SOLID_KEYS = (
    "fr",
    "en",
    "outline",
    "bore",
    "rod",
    "pressure",
    "pulls",
    "diameter",
    "area",
    "allowed",
)
_SOLID_SIZES = {  # each key's symbol and unit
    "bore": ("D", "mm"),
    "rod": ("d", "mm"),
    "pressure": ("p", "bar"),
    "diameter": ("d", "mm"),
    "area": ("S", "mm2"),
    "allowed": ("sigma_adm_", "MPa"),
}
_PIN_SIZES = {"diameter": ("d", "mm"), "allowed": ("tau_adm_", "MPa")}
_POINT = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,9}'?")
_SOLID = re.compile(r"\w[\w '’-]{0,29}")
_SQUARE = math.sin(math.radians(89))  # published directions are rounded


def read_structure(file: Table) -> Structure:
    table = checked_table(file["statics"], "statics", KEYS, flags=("describe", "diagram"))
    ledger = Ledger(OwnParts(file, "statics"))
    return _Reader(Structure(ledger, Amounts(ledger), table)).read()


class _Reader:
    def __init__(self, structure: Structure) -> None:
        self.structure, self.table = structure, structure.table
        self.ledger, self.amounts = structure.ledger, structure.amounts
        self.solids: dict[str, Solid] = {}

    def read(self) -> Structure:
        structure = self.structure
        if "gravity" in self.table:
            self.amounts.gravity(self.table["gravity"])
        self._read_points()
        self._read_slope()
        joints, loads = self._listed("joints", MAX_JOINTS), self._listed("loads", MAX_LOADS)
        self._read_solids(joints)
        structure.joints = [self._joint(*each) for each in joints]
        structure.loads = [self._load(*each) for each in loads]
        self._tag()
        for load in structure.loads:
            self._read_load(load)
        for joint in structure.joints:
            self._read_joint(joint)
        return structure

    def _listed(self, key: str, most: int) -> list[tuple[str, Table]]:
        place, written = f"statics.{key}", self.table.get(key)
        if not isinstance(written, list) or not written:
            raise say.error(f"no_{key}", place=place)
        if len(written) > most:
            raise say.error("too_many", place=place, most=most)
        places = [f"{place}[{index}]" for index in range(len(written))]
        return [(at, checked_table(each, at)) for at, each in zip(places, written, strict=True)]

    # Points

    def _read_points(self) -> None:
        """Read the coordinates. Those that have one fixed value share a symbol."""
        written = checked_table(self.table.get("points", {}), "statics.points")
        if not 0 < len(written) <= MAX_POINTS:
            key = "too_many" if written else "no_points"
            raise say.error(key, place="statics.points", most=MAX_POINTS)
        fixed: dict[tuple[str, str, float], tuple[Sum, list[str]]] = {}
        for point, pair in written.items():
            place, found = f"statics.points.{point}", []
            if not _POINT.fullmatch(point):
                raise say.error("bad_name", place=place, name=point)
            if not isinstance(pair, list) or len(pair) != 2:
                raise say.error("not_a_point", place=place)
            for axis, number in zip("xy", pair, strict=True):
                entry = self.amounts.entry(number, "mm", place)
                heading = words(f"coordinate_{axis}", at=point_name(point))
                wanted = Wanted(axis + point.replace("'", "p"), "mm", heading, place)
                if isinstance(entry, Sum) or entry.keys() != {"unit", "value"}:
                    found.append(self.amounts.given(entry, wanted))
                    continue
                alike = axis, entry["unit"], entry["value"]
                if alike not in fixed:
                    fixed[alike] = self.amounts.given(entry, wanted), []
                coordinate, points = fixed[alike]
                points.append(point_name(point))
                heading = words(f"coordinate_{axis}", at=listed(points))
                self.ledger.givens[str(coordinate)] |= in_both(heading)
                found.append(coordinate)
            self.structure.points[point] = found[0], found[1]

    def _read_slope(self) -> None:
        written, place = self.table.get("slope", 0), "statics.slope"
        number = read_number(written, place)
        if isinstance(number, dict) and number.get("unit") == "%":
            gradient = self.amounts.given(number, Wanted("p", "%", words("gradient"), place))
            result = Result("deg", words("the_slope"), skill="forces")
            angle = self.ledger.define("beta", result, call("atan", gradient.node), words("slope"))
            self.structure.slope = Sum.of(angle)
        else:
            wanted = Wanted("beta", "deg", words("slope"), place)
            self.structure.slope = self.amounts.signed(written, wanted)

    def _point(self, table: Table, place: str) -> str:
        point, points = table.get("at"), self.structure.points
        if not isinstance(point, str) or point not in points:
            key = "unknown_point" if "at" in table else "no_point"
            raise say.error(key, place=f"{place}.at", name=str(point), points=list(points))
        return point

    # Solids

    def _read_solids(self, joints: list[tuple[str, Table]]) -> None:
        """Number the solids: in the order of `solids` if it has them all, or else of the joints."""
        tables = checked_table(self.table.get("solids", {}), "statics.solids")
        named = []
        for place, key, name in ((p, k, t.get(k)) for p, t in joints for k in ("of", "on")):
            if not isinstance(name, str) or not _SOLID.fullmatch(name):
                raise say.error("no_solid", place=f"{place}.{key}", name=key)
            named.append(name)
        frame = next((name for name in named if _stem(name).lower() in (FRAME, "bati")), None)
        if frame is None:
            raise say.error("no_frame", place="statics.joints", names=list(dict.fromkeys(named)))
        for key in tables:
            if key not in named:
                raise self._unknown_solid(key, named, f"statics.solids.{key}")
        keys = list(
            dict.fromkeys([frame, *(tables if {*named} <= {frame, *tables} else ()), *named])
        )
        if len(keys) > MAX_SOLIDS + 1:
            raise say.error("too_many_solids", place="statics.joints", names=keys[1:])
        for number, key in enumerate(keys):
            place = f"statics.solids.{key}"
            table = checked_table(tables.get(key, {}), place, SOLID_KEYS, flags=("pulls",))
            solid = Solid(key, number, _solid_name(key, number, table), _stem(key), table)
            for size in (size for size in _SOLID_SIZES if size in table):
                (head, unit), heading = _SOLID_SIZES[size], words(f"size_{size}", number=number)
                wanted = Wanted(f"{head}{number}", unit, heading, f"{place}.{size}")
                solid.sizes[size] = self.amounts.positive(table[size], wanted)
            self.solids[key] = solid
        self.structure.solids = list(self.solids.values())

    def _unknown_solid(self, name: str, known: list[str], place: str) -> Exception:
        mend = suggestion(name, known, say("unknown_solid_mend", names=list(dict.fromkeys(known))))
        return say.error("unknown_solid", mend=mend, place=place, name=name)

    # Joints and loads

    def _joint(self, place: str, table: Table) -> Action:
        kind = table.get("kind")
        if not isinstance(kind, str) or kind not in JOINT_KEYS:
            raise say.error("unknown_kind", place=f"{place}.kind", kinds=list(JOINT_KEYS))
        keys = ("at", "kind", "of", "on", "name", *JOINT_KEYS[kind])
        checked_table(table, place, keys, flags=("lifts", "both_ways"))
        of, on = self.solids[table["of"]], self.solids[table["on"]]
        if of is on:
            raise say.error("joined_to_itself", place=place, name=on.key)
        return Action(kind, "", self._point(table, place), of, on, place, table)

    def _load(self, place: str, table: Table) -> Action:
        checked_table(table, place, LOAD_KEYS)
        on = self.solids.get(str(table.get("on")))
        if "on" not in table:
            raise say.error("no_solid", place=f"{place}.on", name="on")
        if on is None:
            raise self._unknown_solid(str(table["on"]), list(self.solids)[1:], f"{place}.on")
        if not on.number:
            raise say.error("load_on_frame", place=f"{place}.on")
        is_force = "force" in table or "direction" in table
        written = {"force": is_force, "weight": "mass" in table, "couple": "couple" in table}
        kinds = [kind for kind, is_written in written.items() if is_written]
        if len(kinds) != 1:
            raise say.error("unclear_load", place=place)
        point = "" if kinds == ["couple"] and "at" not in table else self._point(table, place)
        return Action(kinds[0], "", point, None, on, place, table)

    def _tag(self) -> None:
        """Give each action its name, or else its point, which is numbered where it is shared.

        A joint has its point before an unknown load does, and that before a known load.
        """
        actions, taken = [*self.structure.joints, *self.structure.loads], set[str]()
        for action in (action for action in actions if "name" in action.table):
            name, place = str(action.table["name"]), f"{action.place}.name"
            if not _POINT.fullmatch(name):
                raise say.error("bad_name", place=place, name=name)
            action.tag = name.replace("'", "p")
            if action.tag in taken:
                raise say.error("name_twice", place=place, name=name)
            taken.add(action.tag)
        loads = self.structure.loads
        known = [load for load in loads if not is_unknown(load)]
        for rank in (self.structure.joints, filter(is_unknown, loads), known):
            stems = {a: a.point.replace("'", "p") or str(a.on.number) for a in rank if not a.tag}
            counts = Counter(stems.values())
            for action, stem in stems.items():
                tags = [stem] if counts[stem] == 1 else []
                others = (f"{stem}{n}" for n in range(1, 99))
                tags += [tag for tag in others if tag not in self.structure.points]
                action.tag = next(tag for tag in tags if tag not in taken)
                taken.add(action.tag)

    def _wanted(self, action: Action, key: str, head: str, unit: str, heading: str = "") -> Wanted:
        text = words(heading or f"given_{key}", at=point_name(action.point), on=action.on.number)
        return Wanted(head + action.tag, unit, text, f"{action.place}.{key}")

    def _angle(self, action: Action, key: str) -> Sum:
        if key not in action.table:
            raise say.error(f"no_{key}", place=action.place)
        acute = self._wanted(action, key, "alpha_", "deg")
        signed = self._wanted(action, key, "alpha_", "deg", f"given_{key}_signed")
        return self.amounts.angle(action.table[key], acute, signed)

    def _read_load(self, load: Action) -> None:
        table, amounts = load.table, self.amounts
        if load.kind == "weight":
            load.angle = degrees(-90) - self.structure.slope
        elif load.kind == "force" and not isinstance(table.get("force"), list):
            load.angle = self._angle(load, "direction")
        elif "direction" in table:
            raise say.error("direction_twice", place=load.place)
        if is_unknown(load):
            return
        if load.kind == "couple":
            wanted = self._own_name(load, self._wanted(load, "couple", "C", "N.m"))
            signed = wanted._replace(heading=words("given_couple_signed", on=load.on.number))
            entry = amounts.entry(table["couple"], "N.m", wanted.place)
            load.couple = amounts.size(entry, wanted, signed)
        elif load.kind == "weight":
            wanted = self._wanted(load, "mass", "m", "kg")
            mass = load.sizes["mass"] = amounts.positive(table["mass"], wanted, may_be_zero=True)
            weight = self.ledger.define(
                self._own_name(load, wanted._replace(symbol=f"P{load.tag}")).symbol,
                Result("N", words("result_P", at=point_name(load.point)), skill="forces"),
                call("*", mass.node if mass else parse("0[kg]"), amounts.gravity().node),
                words("law_weight"),
                [("mass-for-weight", call("*", mass.node, parse("1[m/s2]")))] if mass else [],
            )
            load.parts = [Part(Sum.of(weight), load.angle)]
        else:
            load.parts = [part for part in self._force(load) if part.size]

    def _force(self, load: Action) -> list[Part]:
        written, amounts = load.table["force"], self.amounts
        wanted = self._own_name(load, self._wanted(load, "force", "F", "N"))
        if not isinstance(written, list):
            entry = amounts.entry(written, "N", wanted.place)
            return [Part(amounts.size(entry, wanted, wanted), load.angle)]
        if len(written) != 2:
            raise say.error("not_a_force", place=wanted.place)
        entries, parts = [amounts.entry(each, "N", wanted.place) for each in written], []
        for entry, head, axis in zip(entries, "XY", (X, Y), strict=True):
            signed = self._wanted(load, "force", head, "N", f"given_{head}")
            size = (
                amounts.given(entry, signed)
                if all(entries)
                else amounts.size(entry, wanted, signed)
            )
            parts.append(Part(size, axis))
        return parts

    def _own_name(self, load: Action, wanted: Wanted) -> Wanted:
        return wanted._replace(symbol=load.tag) if names_its_size(self.structure, load) else wanted

    def _read_joint(self, joint: Action) -> None:
        table, amounts = joint.table, self.amounts
        if joint.kind in ("slider", "contact"):
            joint.angle = self._angle(joint, "axis" if joint.kind == "slider" else "normal")
        for key in (key for key in _PIN_SIZES if key in table):
            joint.sizes[key] = amounts.positive(
                table[key], self._wanted(joint, key, *_PIN_SIZES[key])
            )
        if table.get("planes", 1) not in (1, 2):
            raise say.error("planes", place=f"{joint.place}.planes")
        if table.get("friction", True) is not True:
            wanted = self._wanted(joint, "friction", "f", "1")
            joint.sizes["friction"] = amounts.positive(table["friction"], wanted, may_be_zero=True)
            if not joint.sizes["friction"]:  # it is smooth
                joint.table = {k: v for k, v in table.items() if not k.startswith("friction")}
                del joint.sizes["friction"]
        if "friction_along" in joint.table:
            self._read_friction(joint)

    def _read_friction(self, joint: Action) -> None:
        """Keep only the side of the normal to which the friction points."""
        place = f"{joint.place}.friction_along"
        if "friction" not in joint.sizes:
            raise say.error("no_friction", place=place)
        entry = self.amounts.entry(joint.table["friction_along"], "deg", place)
        if not isinstance(entry, Sum):
            if len(set(possible := self.amounts.choices(entry))) != 1:
                raise say.error("friction_askew", place=place)
            entry = Sum.of(parse(f"{possible[0]}[{entry['unit']}]"))
        sines = self.ledger.values(sine(entry - joint.angle))
        side = 1 if sines[0] > 0 else -1
        if self.ledger.is_certain and not all(side * each > _SQUARE for each in sines):
            raise say.error("friction_askew", place=place)
        joint.sizes["friction_along"] = joint.angle + degrees(90 * side)


def is_unknown(load: Action) -> bool:
    key = {"weight": "mass"}.get(load.kind, load.kind)
    return bool(load.table.get(key, UNKNOWN) == UNKNOWN)


def names_its_size(structure: Structure, load: Action) -> bool:
    """Tell whether a load's `name` is the symbol of its size, as P is, and not a point's."""
    return "name" in load.table and load.tag.rstrip("0123456789") not in structure.points


def _stem(name: str) -> str:
    plain = unicodedata.normalize("NFD", name).encode("ascii", "ignore").decode()
    return re.sub(r"\W+", "_", plain)[:20]


def _solid_name(key: str, number: int, table: Table) -> Message:
    """Return the author's words, or ours for a usual solid, with its number."""
    theirs = [str(table[lang]) for lang in ("en", "fr") if lang in table]
    noun = f"solid_{_stem(key).lower() if number else FRAME}"
    if not theirs and noun not in words:
        return words("numbered_solid" if key.isdigit() else "other_solid", number=number, name=key)
    name = Message(theirs[0], theirs[-1]) if theirs else words(noun)
    return words("named_solid", name=name, number=number)
