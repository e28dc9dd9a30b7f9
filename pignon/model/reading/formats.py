"""What one format of exercise file may decide otherwise than another.

The rest of the reader never asks which format it reads: it is handed a `Format`. Above all, a
format says what a written formula means in base units, where a turn counts as 1 and °C has no
offset. `proof.format.Format3` is today's, and `pignon.older_formats` has the earlier ones.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

from pignon.model.reading.schema import StepEntry
from pignon.model.solving.planning import Derivation
from pignon_grader.formulas.evaluation import Values
from pignon_grader.formulas.tree import Call, Node
from pignon_grader.quantities.units import Unit
from pignon_grader.record import Exercise, PrintedLaw, Variant
from pignon_grader.wording.messages import InputError, Message

Equations = Mapping[str, Call]  # laws by their place in the file, such as laws[2]
Wording = Callable[[Exercise, Variant | None], Message | None]  # it may quote a variant's values
Caveat = tuple[str, Wording]  # a law's place, and a warning about it


class SharedUse(NamedTuple):
    """A shared law under an exercise's symbols."""

    turns: tuple[str, ...]  # the symbols that count turns there
    formulas: tuple[Node, ...]  # bound in place of a symbol


class Format(ABC):
    """The rules of one format, as they apply to one file."""

    number: int
    proves_laws = False  # whether an example tells what a law means, and which root it takes
    works_as_a_teacher = False  # whether a key rounds a curve's reading, and keeps speeds in SI
    has_markup = True  # whether prose may hold lists, bold and displayed formulas
    lists_drawn_names = True  # whether a name drawn from a table stands among the data

    def __init__(self) -> None:
        self.units: dict[str, Unit] = {}  # of symbols and columns; the scope fills it
        self.leads: set[str] = set()  # lengths that are per turn, though not by their unit
        self.shared: dict[str, SharedUse] = {}  # by place
        self.witnesses: Sequence[Values] = ()  # see `Solver`
        self.warnings: list[Message] = []
        self.losses: list[Message] = []  # what its drawings will not print

    @abstractmethod
    def survey(
        self, symbols: Mapping[str, StepEntry], laws: Equations, per_turn: Collection[str]
    ) -> None:
        """Settle `units` and `leads`, before any formula is read.

        `laws` are as written, and `per_turn` holds what shared laws know to be leads.
        """

    @abstractmethod
    def law(self, place: str, equation: Call) -> Call:
        """Return a law as it holds in base units. Raises InputError if it has no sure meaning."""

    @abstractmethod
    def relation(self, relation: Call, units: Mapping[str, Unit]) -> Call:
        """Do as `law`, for a comparison or a given's formula. `units` adds to the file's."""

    @abstractmethod
    def wrong_law(self, wrong: Call, laws: Equations) -> Call:
        """Return a mistake in base units, with its symbols counted as in the right `laws`."""

    @abstractmethod
    def recounted(self, laws: Equations) -> dict[str, int]:
        """Return the power of 2π by which these laws count a symbol otherwise than its unit."""

    def printed(self, laws: Equations, symbol: str, formula: Node) -> PrintedLaw | None:
        """Return how the key writes a step whose law is taken as printed."""
        return None

    def unrounded(self, formula: Node) -> Node:
        """Return a step's formula as a student writes it who rounds none of its coefficients."""
        return formula

    def caveats(self, laws: Equations, plan: Sequence[Derivation]) -> list[Caveat]:
        """Return the warnings about a file that has been read whole."""
        return []

    def other_readings(
        self, own: Equations, laws: Equations, plan: Sequence[Derivation]
    ) -> Wording | None:
        """Return the note on answers that no example proves. The `own` laws are as written."""
        return None

    def figure_keys(self, written: dict[str, Any]) -> dict[str, Any]:
        """Return a figure's keys as the schema has them today."""
        return written

    def damaged_image(self, error: InputError) -> None:
        raise error
