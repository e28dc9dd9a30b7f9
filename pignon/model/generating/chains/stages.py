"""The sizes and the ratio of each stage that turns."""

import re

from pignon.figures.kinematics.outline import Link
from pignon.model.generating.chains.machine import Machine, Role
from pignon.model.generating.chains.numbers import choices, read_number
from pignon.model.generating.chains.texts import words
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.wording.messages import InputError, Message, Topic

say = Topic("errors/chains")

_RATIO_LAWS = {
    "gears": "gear_ratio",
    "bevel": "gear_ratio",
    "worm": "chain_worm_ratio",
    "belt": "chain_sprocket_ratio",
    "chain": "chain_sprocket_ratio",
}


def part_noun(link: Link, part: int) -> str:
    """The key of its name in the messages."""
    position = link.parts.index(part)
    match link.kind:
        case "epicyclic":
            return ("sun", "planet", "ring", "carrier")[position]
        case "gears" | "bevel":
            return "gear"
        case "worm":
            return ("worm", "gear")[position]
        case "belt":
            return "pulley"
        case "chain":
            return "sprocket"
        case "rack":
            return "pinion"
    return link.kind


def of_part(link: Link, part: int) -> Message:
    return words(f"of_{part_noun(link, part)}", number=part)


def of_stage(link: Link) -> Message:
    return words(f"of_stage_{link.kind}", first=link.parts[0], last=link.parts[-1])


_NAMEPLATE_RATIO = re.compile(r"\s*(?:1\s*:\s*(\d+[.,]?\d*)|(\d+[.,]?\d*)\s*:\s*1)\s*")


class StageWriter:
    def __init__(self, machine: Machine, index: int) -> None:
        self.machine = machine
        self.link = machine.links[index]
        self.written = machine.chain.stages[index]
        self.place = f"chain.stages[{index}]"

    def number(
        self, key: str, symbol: str, unit: str, text: str, role: Role, of: str, shown: str = ""
    ) -> str:
        """The quantity that `key` gives; `of` ends its name."""
        name, place = words(text, symbol=symbol, of=of), f"{self.place}.{key}"
        written = self.written.get(key)
        self.machine.add(symbol, unit, name, role, place, written, is_core=True, shown=shown)
        return symbol

    def teeth(self, key: str, part: int) -> str:
        text = "starts" if part_noun(self.link, part) == "worm" else "teeth"
        return self.number(key, f"Z{part}", "1", text, "count", of_part(self.link, part))

    def add_ratio(self, ratio: str) -> None:
        """`ratio` is its symbol: the chain's own if no other stage turns."""
        link, machine = self.link, self.machine
        written, is_reduction = self._written_ratio()
        place, reduction = f"{self.place}.ratio", f"i{link.tag}"
        name = words("ratio", symbol=ratio, of=of_stage(link))
        machine.add(ratio, "1", name, "ratio", place, None if is_reduction else written)
        if is_reduction or link.kind == "reducer" or machine.wants(reduction):
            name = words("reduction", symbol=reduction, of=of_stage(link))
            machine.add(reduction, "1", name, "ratio", place, written if is_reduction else None)
            machine.law(f"chain_reduction(r={ratio}, i={reduction})")
        if link.kind == "epicyclic":
            self._epicyclic(ratio)
        elif link.kind != "reducer":
            self._pair(ratio)

    def _written_ratio(self) -> tuple[object, bool]:
        """What to give, and whether it is a reduction: 20, 0.05 and "1/20" are one ratio."""
        written, place = self.written.get("ratio"), f"{self.place}.ratio"
        if isinstance(written, str) and (found := _NAMEPLATE_RATIO.fullmatch(written)):
            written = float((found[1] or found[2]).replace(",", "."))
        number = None if written is None else read_number(written, place)
        named = self.machine.own.givens.get(number.strip()) if isinstance(number, str) else None
        drawn = named if isinstance(named, dict) else number  # a given's name counts as its values
        if not isinstance(drawn, dict):
            return number, False
        with InputError.located(place=place):
            values = choices(drawn, "1", self.machine.own.tables)
        if isinstance(written, str) and "/" in written:
            inverse = without_noise(1 / values[0]) if 0 < values[0] < 1 else 0
            return (inverse, True) if inverse and inverse == round(inverse, 2) else (number, False)
        if values and values[0] < 1 < values[-1]:
            raise say.error("ratio_both_ways", place=place)
        can_only_raise = self.link.form.startswith(("carrier", "ring-sun"))
        return number, bool(values) and values[-1] > 1 and not can_only_raise

    def _pair(self, ratio: str) -> None:
        link, machine = self.link, self.machine
        first, last = link.parts[0], link.parts[-1]
        if (link.kind, link.form) == ("belt", ""):
            for key, part in (("driver", first), ("driven", last)):
                self.number(key, f"d{part}", "mm", "diameter", "size", of_part(link, part))
            machine.law(f"chain_pulley_ratio(r={ratio}, d1=d{first}, d2=d{last})")
            return
        teeth = f"r={ratio}, Z1={self.teeth('driver', first)}"
        if link.form == "idler":
            teeth += f", idler={self.teeth('idler', first + 1)}"
        law = "chain_idler_ratio" if link.form == "idler" else _RATIO_LAWS[link.kind]
        machine.law(f"{law}({teeth}, Z2={self.teeth('driven', last)})")
        if link.kind in ("gears", "bevel"):
            self._gear_sizes()

    def _gear_sizes(self) -> None:
        link, machine = self.link, self.machine
        first, last = link.parts[0], link.parts[-1]
        module = self.number("module", f"m{link.tag}", "mm", "module", "size", of_stage(link))
        for part in link.parts:
            self.number("", f"d{part}", "mm", "pitch_diameter", "size", of_part(link, part))
            machine.law(f"pitch_diameter(d=d{part}, m={module}, Z=Z{part})", is_geometric=True)
        if link.form == "idler" and "centre_distance" in self.written:
            raise say.error("idler_distance", place=f"{self.place}.centre_distance")
        if link.kind == "bevel" or link.form == "idler":
            return
        distance = f"a{link.tag}"
        self.number("centre_distance", distance, "mm", "centre_distance", "size", of_stage(link))
        small, large, turns = first, last, f"1/{machine.ratios[-1]} + 1"
        if link.form == "internal":
            turns = f"1/{machine.ratios[-1]} - 1"
            if self._ring_drives():
                small, large, turns = last, first, f"1 - 1/{machine.ratios[-1]}"
        law = "chain_internal_centre_distance" if link.form else "centre_distance_from_teeth"
        machine.law(f"{law}(a={distance}, m={module}, Z1=Z{small}, Z2=Z{large})", is_geometric=True)
        # The same in terms of the ratio, so that a ratio and a distance give both sets of teeth.
        equation = f"{distance} = {module}*Z{first}*({turns})/2"
        machine.law(equation, words("law_distance_and_ratio"), gives=f"Z{first}")

    def _ring_drives(self) -> bool:
        """The ring of an internal pair has the more teeth; if unknown, it is the driven gear."""
        entries = [self.machine.quantities.get(f"Z{part}") for part in self.link.parts]
        tables = self.machine.own.tables
        driver, driven = (choices(e.entry, "1", tables) if e and e.entry else [] for e in entries)
        if driver and driven and driver[0] <= driven[-1] and driven[0] <= driver[-1]:
            raise say.error("internal_ring", place=self.place)
        return bool(driver and driven) and driver[0] > driven[0]

    def _epicyclic(self, ratio: str) -> None:
        link, machine = self.link, self.machine
        teeth = {key: self.teeth(key, link.member(key)) for key in ("sun", "planet", "ring")}
        coaxial = "chain_coaxial(S={sun}, P={planet}, R={ring})".format_map(teeth)
        if link.is_stepped:
            second, of = f"{teeth['planet']}b", words("of_second_planet", number=link.parts[1])
            self.number("second_planet", second, "1", "teeth", "count", of)
            coaxial = "chain_stepped_coaxial(S={sun}, P={planet}, R={ring}".format_map(teeth)
            coaxial += f", Q={second})"
        # With every count written, the two meshes of a stepped planet may differ in module.
        if not (link.is_stepped and teeth.keys() <= self.written.keys()):
            machine.law(coaxial, is_geometric=True)
        machine.law(_willis(link, ratio, link.weights()))
        if not link.is_stepped:
            # The same without the ring, so that a ratio and a planet give the sun.
            relative = {"sun": "1", "ring": "1 + 2*{planet}/{sun}".format_map(teeth)}
            machine.law(_willis(link, ratio, relative), gives=teeth["sun"])


def _willis(link: Link, ratio: str, weights: dict[str, str]) -> str:
    start, end, held = link.members
    if held == "carrier":
        return f"chain_carrier_held(r={ratio}, A={weights[start]}, B={weights[end]})"
    if end == "carrier":
        return f"chain_to_carrier(r={ratio}, A={weights[start]}, B={weights[held]})"
    return f"chain_from_carrier(r={ratio}, A={weights[end]}, B={weights[held]})"
