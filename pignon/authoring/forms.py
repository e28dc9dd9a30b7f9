"""What the form holds: each field as it was typed, whether or not it can be read yet.

A row has an `id` that never changes, and its fields are named `ID.attribute`. A row that the file
had also has its `key` there, which stays whatever symbol the teacher gives it, so that the laws,
mistakes and figures that the form does not show still hold.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeVar

from msgspec import Struct

from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Topic

# "kept" is any kind that only the file can describe: its text and points can still be changed.
Kind = Literal["number", "expression", "choice", "word", "open", "show", "step", "kept"]
OFFERED_KINDS: tuple[Kind, ...] = ("number", "expression", "choice", "word", "open", "show")
Level = Literal["error", "ask", "todo", "warning", "info", "ok"]
WITH_FORMULA = ("number", "expression", "show", "step")
PROVEN_FORMAT = 3  # the first whose files hold the author's results

say = Topic("authoring", punctuated=True)


class Mark(Struct, frozen=True):
    """A stretch of a text that is a `row`'s value, or that the file writes as `source`.

    With neither, it is a number that is to stay as it is.
    """

    start: int
    end: int
    row: str = ""
    source: str = ""


class Text(Struct, frozen=True):
    """A text as the teacher reads it: with their numbers, and no markup."""

    typed: str = ""
    marks: tuple[Mark, ...] = ()  # in order


class Row(Struct, kw_only=True):
    id: str
    key: str = ""
    is_removed: bool = False  # and can be put back
    is_generated: bool = False  # by a chain
    settled: list[str] = []  # the attributes that the teacher has set, and the doubts answered


class Datum(Row, kw_only=True):
    symbol: str = ""
    name: str = ""  # its last symbol that was sound, which the formulas use
    label: Text = Text()
    value: str = ""  # the teacher's, with its unit
    draw: str = ""
    is_fixed: bool = False
    is_computed: bool = False  # drawn from a table or by a formula
    twin: str = ""  # another datum that this one may only repeat
    unit: str = ""  # that its value had before it was retyped
    is_named: bool = False  # by the statement

    @property
    def has_proposed_symbol(self) -> bool:
        return not self.is_named and "symbol" not in self.settled


class Option(Row, kw_only=True):
    text: Text = Text()
    when: str = ""


class Question(Row, kw_only=True):
    """A question, or a step on the way to its `owner`."""

    kind: Kind
    text: Text = Text()
    heading: Text = Text()
    why: Text = Text()
    points: str = "1"
    owner: str = ""
    target: str = ""  # the key of its quantity, if the file has it
    law: int = -1  # the place of its formula among the file's laws
    formula: str = ""
    result: str = ""
    other_values: dict[str, str] = {}  # by datum, where one result is not enough
    other_result: str = ""
    options: list[Option] = []
    right: str = ""  # an option's id
    depends: bool = False  # on the values, so that its options have conditions
    answer: str = ""
    space: str = ""


class Label(Row, kw_only=True):
    at: tuple[float, float]
    datum: str = ""
    text: Text = Text()


class Photo(Row, kw_only=True):
    image: str
    page: int | None = None
    caption: Text = Text()
    labels: list[Label] = []


class Form(Row, kw_only=True):
    lang: Lang
    format: int
    title: str = ""
    text: Text = Text()
    data: list[Datum] = []
    questions: list[Question] = []
    steps: list[Question] = []
    photos: list[Photo] = []
    spellings: dict[str, str] = {}  # of the file's symbols, by key
    units: dict[str, str] = {}
    unfinished: list[str] = []  # as the file had it
    count: int = 0  # of the ids given out

    def new_id(self) -> str:
        self.count += 1
        return f"n{self.count}"

    def rows(self) -> Iterator[Row]:
        yield from (self, *self.data, *self.steps, *self.questions, *self.photos)
        yield from (option for question in self.questions for option in question.options)
        yield from (label for photo in self.photos for label in photo.labels)

    def row(self, id: str) -> Row:
        """Raises LookupError."""
        return {row.id: row for row in self.rows()}[id]

    def calculations(self) -> list[Question]:
        """Return the rows that have a formula, each step before its question."""
        rows = [
            row for question in kept(self.questions) for row in (*self.steps_of(question), question)
        ]
        return [row for row in (*self.steps_of(self), *rows) if row.kind in WITH_FORMULA]

    def steps_of(self, owner: Row) -> list[Question]:
        return [step for step in kept(self.steps) if step.owner == owner.id]


_Row = TypeVar("_Row", bound=Row)


def kept(rows: list[_Row]) -> list[_Row]:
    return [row for row in rows if not row.is_removed]


class Way(NamedTuple):
    """A button that answers a remark: an act of `editing` on a row, or "set" on a field."""

    text: str
    act: str
    row: str
    value: str = ""
    is_formula: bool = False  # `value` is one, to be shown typeset


class Remark(NamedTuple):
    """What is said beside a field. The first three levels keep the exercise from being printed."""

    field: str
    level: Level
    text: str
    ways: tuple[Way, ...] = ()

    @property
    def blocks(self) -> bool:
        return self.level in ("error", "ask", "todo")
