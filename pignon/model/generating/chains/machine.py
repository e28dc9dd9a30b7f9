"""The types of a chain: its keys, a row of the table of stages, and the machine that they make.

Parts are numbered from the motor on, as on the diagram, and a symbol takes its part's number: Z3,
N4. The motor's shaft has the subscript e, and the last one that turns has s.
"""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from pignon.figures.kinematics.symbols import Link, numbered, shaft_tags
from pignon.model.generating import Table, system
from pignon.model.generating.chains.load_names import read_name
from pignon.model.generating.givens import Draws, Known, around, choices
from pignon.model.generating.laws import SystemLaw, Term
from pignon.model.generating.system import Bounds, Key, OwnParts, Source, System, read_number
from pignon_grader.wording.messages import InputError, Message, Topic

say = Topic("errors/chains")
words = Topic("chains")

GRAVITY = 9.81
_PINION_TEETH = 30  # at most, where the other wheel's are unknown


def by_name(*keys: Key) -> dict[str, Key]:
    return {key.name: key for key in keys}


SPEED = Key("speed", "tr/min", "speed")
TORQUE = Key("torque", "N.m", "effort")
POWER = Key("power", "W", "effort")
INERTIA = Key("inertia", "kg.m2", "inertia")
RATIO = Key("ratio", "1", "ratio", is_offered=True)
EFFICIENCY = Key("efficiency", "1", "efficiency", Bounds(1e-12, 1, "efficiency"), is_usual=True)
OVERALL_EFFICIENCY = EFFICIENCY._replace(label="overall_efficiency", is_usual=False)
OUTPUT = by_name(*(key._replace(label=f"output_{key.name}") for key in (SPEED, TORQUE, POWER)))
MOTOR = by_name(
    SPEED._replace(is_usual=True),
    TORQUE._replace(is_usual=True, rank=2),  # most often worked out from the power, then rounded
    POWER._replace(is_usual=True, rank=1),
    INERTIA,
    Key("starting_torque", "N.m", "inertia"),
    Key("margin", "%", "size", Bounds(0.02, 3, "margin")),
)
_MOVE = (Key("turns", "tr", "motion"), Key("time", "s", "motion"), Key("ramp", "s", "motion"))
TURNING_LOAD = by_name(
    TORQUE._replace(is_usual=True), SPEED._replace(is_usual=True), POWER, INERTIA, *_MOVE
)
LINEAR_LOAD = by_name(
    Key("force", "N", "effort", system.ZERO_OR_MORE, is_usual=True),
    Key("mass", "kg", "weight", is_usual=True),
    Key("slope", "deg", "weight", Bounds(0, math.pi / 2, "slope")),
    Key("friction", "1", "weight", system.ZERO_OR_MORE),
    Key("resistance", "N", "weight", system.ZERO_OR_MORE),
    Key("gravity", "m/s2", "weight"),
    Key("travel", "mm", "motion"),
    Key("acceleration", "m/s2", "motion"),
    Key("speed", "m/s", "speed", is_usual=True),
    *(TORQUE, POWER, INERTIA, *_MOVE),
)


_PACES = {"speed", "time", "power"}  # the load's keys that may fix a ratio


class Flag(NamedTuple):
    """A key that is true or false."""

    name: str
    is_usual: bool = False  # the form shows it even when it is not set


@dataclass(frozen=True, kw_only=True)
class Row:
    """What any kind of stage says of itself."""

    kind: str
    variant: str = ""  # the key that calls for this row, in place of its kind's plain one
    nouns: tuple[str, ...]  # of its parts, as in the texts `of_NOUN`
    sizes: tuple[Key, ...]
    flags: tuple[Flag, ...] = ()
    arrangements: tuple[tuple[str, str], ...] = ()  # what its keys `input` and `output` may name
    settle: Callable[[Table, str], Table] = lambda table, place: table  # checks and completes it
    efficiency: float = 0.97  # of a stage just added in the app
    efficiencies: tuple[float, float] = (0.9, 0.97)  # drawn, where one is needed
    assumes: str = ""  # a text of the sheet's assumptions

    @property
    def name(self) -> str:
        """Its name in the texts `stage_NAME` and `title_NAME`."""
        return f"{self.kind}_{self.variant}" if self.variant else self.kind

    @property
    def numbers(self) -> dict[str, Key]:
        return by_name(*self.sizes, EFFICIENCY, INERTIA)


class Reductions(NamedTuple):
    least: float
    usual: float
    most: float


@dataclass(frozen=True, kw_only=True)
class Turning(Row):
    """A kind of stage that drives another shaft."""

    laws: Callable[["Stage[Turning]"], None]  # adds its sizes, and the law of its ratio
    reductions: Reductions | Callable[[Table], float]  # or its usual ratio, if it has little play
    draws: Callable[["Stage[Turning]", Known, float], Draws]  # its sizes, for a reduction
    # What turns its output the other way; None if its two shafts are not parallel.
    reversals: Callable[["Stage[Turning]"], list[Message]] | None
    is_boxed: bool = False  # its inside is hidden: the sheet gives its ratio and its direction
    form: Callable[[Table], str] = lambda table: ""  # ends the word of its drawing
    sentence: Callable[["Stage[Turning]"], Message] = lambda stage: stage.sentence()

    @property
    def numbers(self) -> dict[str, Key]:
        ratio = RATIO._replace(is_usual=self.is_boxed)
        return by_name(*self.sizes, ratio, *OUTPUT.values(), EFFICIENCY, INERTIA)


class Usual(NamedTuple):
    """A last stage's lead or diameter, and what its kind of load usually does, in base units."""

    size: float
    speed: float
    speeds: tuple[float, float]  # outside these, the machine is unlikely
    acceleration: float
    most_acceleration: float
    force: float
    mass: float  # of a load that is not lifted
    travel: float
    drag: float = 0.2  # the force on the level, over the weight
    slopes: tuple[int, int] = (10, 30)  # in degrees

    @property
    def friction(self) -> Table:
        """The draw of its coefficient of friction, or of rolling resistance."""
        return around(0.7 * self.drag, 1.4)


class Drive(NamedTuple):
    """How a rotation becomes a travel."""

    laws: Callable[["Stage[Ending]", Term | None], None]  # of speed and force, for an efficiency
    turn: Callable[["Stage[Ending]"], Term]  # the travel for one turn
    usual_turn: Callable[["Stage[Ending]", Known], float]
    travel: Callable[["Stage[Ending]", Term], SystemLaw]  # for a number of turns
    radius: Callable[["Stage[Ending]", Term | None], SystemLaw]  # Req, for a ratio before it
    # The motor's torque from the force, for a drive whose losses cannot be counted before it.
    balance: Callable[["Stage[Ending]", Term | None], SystemLaw] | None = None


@dataclass(frozen=True, kw_only=True)
class Ending(Row):
    """A kind of last stage, which moves the load along a line."""

    laws: Callable[["Stage[Ending]"], object]  # adds its sizes
    drive: Drive
    draws: Callable[["Stage[Ending]"], Draws]
    usual: Usual
    lifts: Literal["never", "if_needed", "usually"]  # a mass that comes with no word of its path
    is_vehicle: bool = False
    load: str = "load"  # as in the texts `usual_LOAD`


class Chain(NamedTuple):
    """A file's description. Every key is known and in its place; numbers are as written."""

    own: OwnParts
    motor: Table
    stages: list[tuple[Turning | Ending, Table]]
    load: Table
    top: Table  # the other keys
    bounds_rating: bool  # a requirement is on the chosen motor's rated power


AnyRow = TypeVar("AnyRow", bound=Row, covariant=True)


class Stage(Generic[AnyRow]):
    """One stage of a machine."""

    def __init__(self, machine: "Machine", index: int, row: AnyRow, link: Link) -> None:
        self.machine, self.index, self.row, self.link = machine, index, row, link
        self.written = machine.chain.stages[index][1]
        self.source = Source(f"chain.stages[{index}]", self.written, say("stage", rank=index + 1))
        self.first, self.last = link.parts[0], link.parts[-1]
        self.of = words(f"of_stage_{row.kind}", first=self.first, last=self.last)
        self.ratio = Term.of(f"r{link.tag}")
        self.efficiency: Term | None = None  # None for no losses

    @cached_property
    def nouns(self) -> tuple[str, ...]:
        """Those of its parts. Of a pair of gears, the smaller is a pinion, where that is known."""
        nouns = self.row.nouns
        if nouns[0] != "gear":
            return nouns
        driver, driven = (self._written_teeth(key) for key in ("driver", "driven"))
        if driver and driven:
            first, last = driver[-1] < driven[0], driven[-1] < driver[0]
        elif driver or driven:
            first, last = (bool(z) and z[-1] <= _PINION_TEETH for z in (driver, driven))
        else:  # drawn to slow down, unless other values fix the ratio
            chain = self.machine.chain
            is_fixed = self.written.keys() & {"ratio", "driver", "driven", *OUTPUT}
            first, last = not (is_fixed or (chain.motor and chain.load.keys() & _PACES)), False
        return "pinion" if first else "gear", *nouns[1:-1], "pinion" if last else "gear"

    def _written_teeth(self, key: str) -> list[float]:
        place = f"{self.source.place}.{key}"
        with InputError.located(place=place):
            number = read_number(self.written[key], place) if key in self.written else ""
            return [] if isinstance(number, str) else choices(number, "1", self.machine.own.tables)

    def of_part(self, part: int) -> Message:
        return words(f"of_{self.nouns[part - self.first]}", number=part)

    def read(self, key: str | Key, symbol: str, text: str, of: str) -> Term:
        """Add the quantity that a key gives. Its name is the text `text`, which `of` ends."""
        key = self.row.numbers[key] if isinstance(key, str) else key
        name = words(text, symbol=symbol, of=of)
        return self.machine.read(symbol, name, key, self.source, is_core=True)

    def teeth(self, key: str, part: int) -> Term:
        return self.read(key, f"Z{part}", "teeth", self.of_part(part))

    def sentence(self, **fields: str) -> Message:
        """Return the text `stage_NAME`, which says what it is mounted on."""
        mounted, driver = words("on_motor"), words("the_motor")
        if self.index:
            before = self.machine.turning[self.index - 1]
            noun = "reducer" if before.row.is_boxed else "shaft"
            keys = f"on_{noun}", f"the_{noun}"
            mounted, driver = (words(key, number=before.link.output) for key in keys)
        numbers = {"first": self.first, "middle": self.first + 1, "last": self.last}
        if self.row.nouns[0] == "gear":
            fields |= {"one": words(f"one_{self.nouns[0]}"), "other": words(self.nouns[-1])}
        return words(f"stage_{self.row.name}", mounted=mounted, driver=driver, **numbers, **fields)


_REMEDIED_LIKE = {"Ns": "v", "vc": "v", "omega_s": "v", "Cs": "F", "Pn": "Pe", "alpha_e": "a"}


def _word(row: Turning | Ending, table: Table, path: str) -> str:
    """Return the word of a stage's symbol on the diagram."""
    detail = path if isinstance(row, Ending) else row.form(table)
    form = "-".join(filter(None, (row.variant, detail)))
    return f"{row.kind}+{form}" if form else row.kind


class Machine(System):
    """A chain's system. Its load's `path` is "lifted", "slope", or "" for the level."""

    def __init__(self, chain: Chain, path: str, *, is_overall: bool) -> None:
        super().__init__(chain.own)
        self.chain, self.path = chain, path
        self.is_overall = is_overall  # the whole's efficiency is known, not where the losses are
        self.motor, self.load = Source("chain.motor", chain.motor), Source("chain.load", chain.load)
        self.links = numbered(_word(row, table, path) for row, table in chain.stages)
        self.tags = shaft_tags(self.links)
        self.stages: list[Stage[Any]] = [
            Stage(self, index, row, self.links[index])
            for index, (row, _) in enumerate(chain.stages)
        ]
        self.turning: list[Stage[Turning]] = [s for s in self.stages if isinstance(s.row, Turning)]
        self.end: Stage[Ending] | None = self.stages[-1] if self.links[-1].is_linear else None
        self.load_name = read_name(chain.load.get("name", {}), self._usual_name())
        # Assumptions for the sheet, by the symbol that needs each: if used, or if not written too.
        self.conventions: dict[str, Message] = {}
        self.sizing_conventions: dict[str, Message] = {}

    def _usual_name(self) -> Message:
        """Return the load's name by its kind; a neutral one beside a text that may tell of it."""
        row = self.end.row if self.end else None
        if row and row.is_vehicle:
            return words("usual_vehicle")
        if "text" in self.own.file or "title" in self.own.file:
            return words("usual_load")
        load = row.load if row else "machine"
        is_platform = load == "carriage" and self.path == "lifted"
        return words("usual_platform" if is_platform else f"usual_{load}")

    @property
    def has_brake(self) -> bool:
        """Whether the motor has one. By default a hoist's does, unless a worm may hold the load."""
        is_hoist = self.links[-1].word == "drum+lifted"
        has_worm = any(stage.row.kind == "worm" for stage in self.stages)
        return bool(self.chain.motor.get("brake", (is_hoist and not has_worm) or self.holds))

    @property
    def holds(self) -> bool:
        """Whether the brake's torque is wanted. An older file may have a Cb of its own."""
        return self.wants("Cb") and not (self.own.format < 3 and self.own.keeps_for_itself("Cb"))

    @cached_property
    def draws_losses(self) -> bool:
        """Whether each stage's efficiency is drawn: a question needs them, and none is given."""
        chain, own = self.chain, self.own
        tables = [table for _, table in chain.stages]
        if own.format < 3:
            return False  # such a file keeps the answers that it had
        symbols = [f"eta{link.tag}" for link in self.links]
        has_one = any("efficiency" in table for table in tables) or any(map(own.uses, symbols))
        efforts = {"torque", "power", "force", "mass"}
        ends = sum(bool(efforts & table.keys()) for table in (chain.motor, *tables, chain.load))
        is_needed = bool({"eta", "motor"} & own.named) and not own.named.intersection(symbols)
        return is_needed and ends < 2 and not (has_one or self.is_overall)

    @property
    def ratios(self) -> list[str]:
        return [str(stage.ratio) for stage in self.turning]

    @property
    def has_losses(self) -> bool:
        """Whether a stage has an efficiency of its own."""
        return any(stage.efficiency for stage in self.stages)

    def read_load(self, key: str, symbol: str, name: Message, *, is_core: bool = False) -> Term:
        keys = LINEAR_LOAD if self.end else TURNING_LOAD
        return self.read(symbol, name, keys[key], self.load, is_core=is_core)

    def absence(self, name: str) -> InputError | None:
        if name.removesuffix(system.LITERAL) == "Cb":
            return say.error("nothing_to_hold")
        is_linear = name.removesuffix(system.LITERAL) in ("v", "F", "x", "m", "a")
        return say.error("needs_a_line", name=name) if is_linear else None

    def remedy(self, symbol: str, side: str) -> Message | None:
        symbol = _REMEDIED_LIKE.get(symbol, symbol)
        key = f"remedy_{symbol}_{side}"
        return words(key, load=self.load_name.the) if key in words else None

    def why_unknown(self, symbol: str, *, is_fixed: bool) -> str:
        if symbol == "m" and not self.has("g"):
            return "weightless"
        return "losses_unplaced" if self.is_overall and not is_fixed else "undetermined"

    def contradiction(self, quantity: system.Quantity, sources: Collection[str]) -> str:
        if quantity.symbol == "F" and "m" in sources:
            return "contradiction_force"
        return "contradiction_effort" if quantity.role == "effort" else "contradiction"
