"""The keys of an exercise file, a shared law and a table. docs/exercise-format.md explains them."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from pignon_grader.record import Bound, Level
from pignon_grader.resources import Lang

EXERCISE_FORMAT = 3
MAX_MAGNITUDE = 1e15

Finite = Annotated[float, Meta(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Positive = Annotated[float, Meta(ge=1 / MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Share = Annotated[float, Meta(ge=0, le=1)]
Points = Annotated[float, Meta(ge=0, le=1000)]


# Left raw, since a named figure's keys are its parameters.
FigureEntry = str | dict[str, Any] | Annotated[list[str | dict[str, Any]], Meta(max_length=12)]
Percent = Annotated[float, Meta(ge=0, le=100)]


class Strict(Struct, forbid_unknown_fields=True, kw_only=True):
    pass


class Worded(Strict, kw_only=True):
    fr: str = ""
    en: str = ""


Text = str | Worded
Skills = Text | Annotated[list[Text], Meta(max_length=8)]  # each an id of skills.toml, or own words


def in_language(text: Text, lang: Lang) -> str:
    """Return the text in `lang`, or else in the one language that it has."""
    if isinstance(text, Worded):
        text = (text.fr or text.en) if lang == "fr" else (text.en or text.fr)
    return text.strip()


class StepEntry(Worded, kw_only=True):
    unit: str = "1"
    shown: str = ""
    quiet: bool = False
    signed: bool = False


class GivenEntry(StepEntry, kw_only=True):
    value: Finite | str | None = None  # a text is a fraction
    values: list[Finite | str] = []
    range: tuple[Finite, Finite] | None = None
    step: Positive | None = None
    table: str = ""
    formula: str = ""
    figures: Annotated[int, Meta(ge=1, le=10)] = 4
    hidden: bool = False
    notation: Literal["", "fraction", "power"] = ""


class MistakeEntry(Worded, kw_only=True):
    law: str | list[str] = []  # none, to reword a shared law's mistake
    share: Share = 0.0
    once: bool = False
    slight: bool = False


class SharedMistake(MistakeEntry, kw_only=True):
    since: int = 1  # the first exercise format to have it: a new mistake would move older draws


class ReasoningEntry(Worded, kw_only=True):
    title: Text = ""
    figure: FigureEntry = ""
    table: Annotated[list[Annotated[list[Text], Meta(max_length=8)]], Meta(max_length=20)] = []
    then: Text = ""


class LawEntry(Worded, kw_only=True):
    law: str
    mistakes: dict[str, SharedMistake] = {}
    # Written in place, or named. A shared law brings its own, unless this is set.
    reasoning: ReasoningEntry | str | Annotated[list[str], Meta(max_length=12)] | None = None


class SharedLaw(LawEntry, kw_only=True):
    turns: list[str] = []  # its symbols that count turns; any other angle counts radians
    per_turn: list[str] = []  # its symbols that are a length per turn, whatever their unit says


class Captioned(Worded, kw_only=True):
    """The words of a figure. `fr` and `en` are short for `caption.fr` and `caption.en`."""

    caption: Text = ""
    alt: Text = ""


class LabelEntry(Worded, kw_only=True):
    at: tuple[Percent, Percent]
    text: Text = ""


class ImageEntry(Captioned, kw_only=True):
    image: str
    width: Annotated[float, Meta(ge=5, le=178)] | None = None
    page: Annotated[int, Meta(ge=1)] | None = None
    labels: Annotated[list[LabelEntry], Meta(max_length=50)] = []


class PlotEntry(Captioned, kw_only=True):
    plot: str
    x: str = ""
    y: str | Annotated[list[str], Meta(max_length=6)] = []
    width: Annotated[float, Meta(ge=40, le=150)] = 110.0
    height: Annotated[float, Meta(ge=30, le=150)] = 60.0


class ColumnEntry(Worded, kw_only=True):
    unit: str = "1"


class TableEntry(Strict, kw_only=True):
    columns: dict[str, ColumnEntry]
    rows: Annotated[list[list[Finite | str | Worded]], Meta(min_length=1, max_length=500)]
    title: Text = ""


class IntervalEntry(Strict, kw_only=True):
    columns: tuple[str, str]
    of: Text


class PrintEntry(Strict, kw_only=True):
    table: str
    columns: list[str] = []
    where: str = ""
    title: Text = ""
    headings: dict[str, Text] = {}
    bold: str = ""
    interval: IntervalEntry | None = None


class PartEntry(Strict, kw_only=True):
    first_question: str
    title: Text = ""
    text: Text = ""
    givens: list[str] = []
    print: Annotated[list[str | PrintEntry], Meta(max_length=20)] = []
    figure: FigureEntry = ""


class OptionEntry(Worded, kw_only=True):
    right: bool = False
    when: str = ""


class CriterionEntry(Worded, kw_only=True):
    points: Points


class FindingEntry(Strict, kw_only=True):
    test: str
    met: Text = ""
    unmet: Text = ""


class QuestionEntry(StepEntry, kw_only=True):
    points: Points | None = None
    heading: Text = ""
    why: Text = ""
    skills: Skills = ""
    findings: Annotated[list[FindingEntry], Meta(max_length=12)] = []
    figure: FigureEntry = ""
    answer_figure: FigureEntry = ""
    tolerance: str | Finite | None = None
    bound: Bound | None = None
    also: Annotated[list[str], Meta(max_length=4)] = []
    options: Annotated[list[OptionEntry], Meta(max_length=12)] = []
    shuffle: bool | None = None
    rests_on: Annotated[list[str], Meta(max_length=20)] | None = None
    several: bool = False
    partial: bool = True
    typed: bool = False
    answer: Text = ""
    wrong: Text = ""
    otherwise: Literal["review", "wrong"] = "review"
    choose: str = ""
    where: str = ""
    least: str = ""
    literal_of: str = ""
    using: Annotated[list[str], Meta(max_length=20)] = []
    formula_of: str = ""
    variable: str = ""
    space: Annotated[float, Meta(ge=0, le=200)] | None = None
    show_that: str = ""
    working: Annotated[list[str], Meta(max_length=40)] = []
    criteria: Annotated[list[CriterionEntry], Meta(max_length=20)] = []

    def symbols_named(self) -> set[str]:
        """Return the symbols that its keys name outright, as opposed to in a formula."""
        targets = (self.literal_of, self.formula_of, self.show_that, self.variable)
        return {*targets, *self.using, *self.working} - {""}


class PoolItemEntry(Worded, kw_only=True):
    right: Text
    wrong: list[Text] = []
    why: Text = ""
    figure: FigureEntry = ""
    group: str = ""


class PoolEntry(Worded, kw_only=True):
    draw: Annotated[int, Meta(ge=1, le=100)]
    items: Annotated[list[PoolItemEntry], Meta(max_length=300)]
    options: Annotated[int, Meta(ge=2, le=12)] = 4
    points: Points = 1.0
    typed: bool = False


class ExerciseFile(Strict, kw_only=True):
    """The top-level keys. Laws and sections stay raw, to be converted one by one."""

    title: Text
    level: Level | None = None
    minutes: Annotated[int, Meta(ge=0, le=600)] = 0
    skills: Skills = ""  # of the questions that name none
    text: Text = ""
    figure: FigureEntry = ""
    answer_table: bool = False
    laws: Annotated[list[Any], Meta(max_length=200)] = []
    unfinished: list[str] = []  # what the teacher's form still asks
    example: dict[str, Any] | Annotated[list[dict[str, Any]], Meta(max_length=20)] = {}
    constraints: Annotated[list[str], Meta(max_length=100)] = []
    prefer: Annotated[list[str], Meta(max_length=100)] = []
    ignore_mistakes: list[str] = []
    print: Annotated[list[str | PrintEntry], Meta(max_length=20)] = []
    parts: Annotated[list[PartEntry], Meta(max_length=20)] = []
    givens: Annotated[dict[str, Any], Meta(max_length=100)] = {}
    steps: Annotated[dict[str, Any], Meta(max_length=100)] = {}
    questions: Annotated[dict[str, Any], Meta(max_length=100)] = {}
    mistakes: Annotated[dict[str, Any], Meta(max_length=100)] = {}
    tables: Annotated[dict[str, Any], Meta(max_length=20)] = {}
    reasonings: Annotated[dict[str, Any], Meta(max_length=40)] = {}
    pool: PoolEntry | None = None
