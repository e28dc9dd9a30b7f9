"""The cross-section: its second moment I, its modulus W, the stresses, and the one to choose.

A section is written by its sizes, by its I, as a standard profile, or as a table to choose from.
"""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from pignon.model.generating import Table
from pignon.model.generating.beams.description import say, words
from pignon.model.generating.beams.internal_forces import MOMENT, InternalForces
from pignon.model.generating.beams.mechanics import LEFT, Point
from pignon.model.generating.beams.results import Result, Results
from pignon.model.generating.system import Bounds, Key, Source, checked_table
from pignon.model.generating.texts import in_both
from pignon.model.reading.catalogue import standard_table
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, Node, call, substitute, to_text
from pignon_grader.wording.messages import Message, suggestion


class Shape(NamedTuple):
    """Formulas in the symbols of its keys. An empty one is given, or cannot be known."""

    symbols: Mapping[str, str]  # by key
    second_moment: str = ""
    modulus: str = ""
    condition: str = ""
    # By mistake: the wrong second moment, then the wrong modulus.
    mistakes: Mapping[str, tuple[str, str]] = {}


SHAPES = {
    "round": Shape(
        {"diameter": "d"},
        "pi*d^4/64",
        "pi*d^3/32",
        mistakes={"polar-moment": ("pi*d^4/32", "pi*d^3/16")},
    ),
    "tube": Shape(
        {"diameter": "D", "bore": "d"},
        "pi*(D^4 - d^4)/64",
        "pi*(D^4 - d^4)/(32*D)",
        "d < D",
        {"polar-moment": ("pi*(D^4 - d^4)/32", "pi*(D^4 - d^4)/(16*D)")},
    ),
    "walled_tube": Shape(
        {"diameter": "D", "thickness": "e"},
        "pi*(D^4 - (D - 2*e)^4)/64",
        "pi*(D^4 - (D - 2*e)^4)/(32*D)",
        "2*e < D",
        {"one-wall": ("pi*(D^4 - (D - e)^4)/64", "pi*(D^4 - (D - e)^4)/(32*D)")},
    ),
    "rectangle": Shape(
        {"width": "b", "height": "h"},
        "b*h^3/12",
        "b*h^2/6",
        mistakes={
            "width-for-height": ("h*b^3/12", "h*b^2/6"),
            "height-for-half": ("b*h^3/12", "b*h^2/12"),
        },
    ),
    "box": Shape(
        {"width": "b", "height": "h", "thickness": "e"},
        "(b*h^3 - (b - 2*e)*(h - 2*e)^3)/12",
        "(b*h^3 - (b - 2*e)*(h - 2*e)^3)/(6*h)",
        "2*e < min(b, h)",
    ),
    "I": Shape({"I": "I"}),
    "W": Shape({"W": "W"}),
    "I_and_W": Shape({"I": "I", "W": "W"}),
    "I_and_v": Shape({"I": "I", "v": "v"}, modulus="I/v"),
    "I_and_height": Shape(
        {"I": "I", "height": "h"}, modulus="I/(h/2)", mistakes={"height-for-half": ("I", "I/h")}
    ),
}
# The standard tables, by what a file calls them. Each has a name, a mass, an I and a W.
TABLES = {
    **{family: family.lower() for family in ("IPE", "HEA", "HEB")},
    "round": "round_bars",
    "tube": "round_tubes",
    "rectangle": "flat_bars",
}
KEYS = (*{key: 0 for shape in SHAPES.values() for key in shape.symbols}, "profile", "choose")
CHOICE = "profile"  # the question, and the symbol of the row

_ABOVE_ZERO = Bounds(1e-24, 1e12)  # a wire's I is very small in m⁴
_UNITS = {"I": "mm4", "W": "mm3"}
_KINDS = {"I": "second_moment", "W": "modulus"}
_SHOWN = {"I": "I_Gz", "W": ""}


class CrossSection:
    def __init__(self, results: Results, forces: InternalForces) -> None:
        self.results, self.beam, self.forces = results, results.beam, forces
        self.properties: dict[str, Node] = {}  # I and W, if they are known
        self.table = ""  # to choose from
        self.sentence: Message | None = None  # for the statement
        top = self.beam.top
        self.allowed = self._material("allowed_stress", "sigma_adm")
        modulus = self._material("E", "E")
        if "section" in top:
            self._read(top["section"])
        second_moment = self.properties.get("I")
        self.rigidity = [modulus, second_moment] if modulus and second_moment else []
        self._offer_stresses()

    def _material(self, key: str, symbol: str) -> Node | None:
        if key not in self.beam.top:
            return None
        source = Source("beam", self.beam.top)
        return self.beam.number(symbol, words(key), Key(key, "MPa", "effort"), source)

    def _read(self, written: object) -> None:
        place = "beam.section"
        table = {"profile": written} if isinstance(written, str) else written
        table = checked_table(table, place, KEYS)
        if table.keys() == {"profile"}:
            return self._standard(str(table["profile"]))
        if table.keys() == {"choose"}:
            return self._chosen(str(table["choose"]))
        form = next(
            (form for form, one in SHAPES.items() if one.symbols.keys() == table.keys()), ""
        )
        if not form:
            raise say.error("section_keys", place=place)
        shape, sizes = SHAPES[form], {}
        for key, symbol in shape.symbols.items():
            name = words(_KINDS.get(key, key), s=symbol)
            read = Key(key, _UNITS.get(key, "mm"), "size", _ABOVE_ZERO)
            sizes[symbol] = self.beam.number(symbol, name, read, Source(place, table))
        if shape.condition:
            self.beam.conditions.append(to_text(substitute(parse(shape.condition), sizes)))
        self.sentence = words(f"shape_{form}") if shape.second_moment else None
        for rank, (usual, text) in enumerate((("I", shape.second_moment), ("W", shape.modulus))):
            if usual in sizes:
                self.properties[usual] = sizes[usual]
            elif text:
                wrong = {k: substitute(parse(t[rank]), sizes) for k, t in shape.mistakes.items()}
                self._offer(usual, substitute(parse(text), sizes), _UNITS[usual], wrong)
        return None

    def _offer(self, usual: str, formula: Node, unit: str, wrong: Mapping[str, Node]) -> None:
        def write(symbol: str) -> Result:
            name, how = words(_KINDS[usual], s=symbol), words(f"{_KINDS[usual]}_law")
            entry = {"skills": "sections"}
            return Result(name, unit, formula, how, (), _SHOWN[usual], (), wrong, entry)

        self.properties[usual] = self.results.offer(usual, write)

    def _standard(self, written: str) -> None:
        rows = {
            str(row[0]): dict(zip(table.columns, row, strict=True))
            for table in map(standard_table, ("ipe", "hea", "heb"))
            for row in table.rows
        }
        plain = written.upper().replace(" ", "")
        name = next((name for name in rows if name.replace(" ", "") == plain), "")
        if not name:
            mend = suggestion(written, rows, say("unknown_profile_mend"))
            raise say.error("unknown_profile", place="beam.section", name=written, mend=mend)
        self.sentence = words("shape_profile", name=name)
        for usual, unit in (("I", "cm4"), ("W", "cm3")):
            self.properties[usual] = self.results.system.read(
                usual,
                words(_KINDS[usual], s=usual),
                Key(usual, unit, "size", _ABOVE_ZERO),
                Source("beam.section", {}),
                is_core=True,
                shown=_SHOWN[usual],
                default=float(str(rows[name][usual])),
            ).node

    def _chosen(self, name: str) -> None:
        own = self.results.system.own.tables
        self.table = name if name in own else TABLES.get(name, "")
        if not self.table:
            raise say.error("unknown_table", place="beam.section.choose", names=[*TABLES, *own])
        columns = (
            own[name].get("columns", {}) if name in own else standard_table(self.table).columns
        )
        if not isinstance(columns, dict) or not {"name", "W"} <= columns.keys():
            raise say.error("table_columns", place=f"tables.{name}")
        if not self.allowed:
            raise say.error("no_allowed_stress", place="beam.section.choose")
        least = f"{self.table}.{'mass' if 'mass' in columns else 'W'}"
        where = f"{self.table}.W >= {self.results.symbol('W_min')}"
        wording = words("choose_lightest" if "mass" in columns else "choose_smallest")
        self.question: Table = {"choose": f"{self.table}.name", "where": where, "least": least}
        self.question |= {**in_both(wording), "skills": "sizing"}
        row = Result(wording, "1", parse(f"best_row({least}, {where})"), "")
        symbol = self.results.offer(CHOICE, lambda _: row).name
        for usual, unit in (("I", "cm4"), ("W", "cm3")):
            if usual in columns:
                self._offer(usual, parse(f"cell({self.table}.{usual}, {symbol})"), unit, {})

    # Stresses

    def _offer_stresses(self) -> None:
        results, own = self.results, self.results.system.own
        greatest = Name(results.symbol("Mf_max"))
        moments: dict[str, tuple[Message, Node]] = {"max": (words("along_the_beam"), greatest)}
        for point in self.beam.points:
            for name in point.names:
                moments[name] = words("at", point=name), self._moment(point)
        for name, (where, moment) in moments.items():
            if "W" in self.properties:
                results.offer(f"sigma_{name}", partial(self._stress, where, moment))
            elif not own.keeps_for_itself(f"sigma_{name}"):
                results.refuse(f"sigma_{name}", say.error("no_modulus", symbol=f"sigma_{name}"))
        sizes = {
            "W_min": ("cm3", "M/allowed", {}),
            "d_min": ("mm", "cbrt(32*M/(pi*allowed))", {"polar-moment": "cbrt(16*M/(pi*allowed))"}),
        }
        for usual, (unit, text, wrong) in sizes.items():
            if self.allowed:
                known = {"M": greatest, "allowed": self.allowed}
                mistakes = {name: substitute(parse(one), known) for name, one in wrong.items()}
                formula = substitute(parse(text), known)
                results.offer(usual, partial(_least, usual, unit, formula, mistakes))
            elif not own.keeps_for_itself(usual):
                results.refuse(usual, say.error("no_allowed_stress"))

    def _moment(self, point: Point) -> Node:
        """Return the size of the moment at a point: the larger, where it jumps."""
        sides = {self.forces.at(MOMENT, point, side): 0 for side in (LEFT, -LEFT)}
        sizes = [call("abs", one) for one in sides]
        return call("max", *sizes) if len(sizes) > 1 else sizes[0]

    def _stress(self, where: Message, moment: Node, symbol: str) -> Result:
        formula = call("/", moment, self.properties["W"])
        name = words("stress", s=symbol, where=where)
        return Result(name, "MPa", formula, words("stress_law"))


def _least(usual: str, unit: str, formula: Node, wrong: Mapping[str, Node], symbol: str) -> Result:
    name, entry = words(usual, s=symbol), {"skills": "sizing"}
    return Result(name, unit, formula, words("strength"), mistakes=wrong, entry=entry)
