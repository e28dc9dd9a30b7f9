"""The exam record, `exam.json`: all that marking, exporting and reprinting need, in one language.

Formulas are texts of the formula language and work in base units. Stored values are in the unit
of their symbol. Fields noted as prose may hold `$formula$` and `{symbol}`; others are plain text.
"""

from collections.abc import Collection
from typing import Any, Literal

from msgspec import Struct, field
from msgspec.structs import replace

from pignon_grader.quantities.tolerance import DEFAULT_TOLERANCE, ROUNDING_ONLY, Tolerance
from pignon_grader.resources import Lang

RECORD_FORMAT = 3
USUAL_RECORD_FORMAT = 2  # has no compact sheet and no rule for the working
MARKING_RULES = 3  # the edition that new questions are marked by
LEAST_PERCENTAGE = 10  # a smaller number is a wrong efficiency, and not a percentage

# The stored and published name of a question's kind. Ask `kinds.kind_of` for anything else.
QuestionKind = Literal["number", "choice", "multiple", "formula", "word", "open"]
Bound = Literal["none", "min", "max"]
Range = tuple[float, float]
Notation = Literal["fraction", "power"]
Level = Literal["bac-pro", "lycee", "bts", "engineering"]


class Stored(Struct, kw_only=True):
    """A piece of the record. All its fields are written, so a new default changes no exam."""


class Given(Stored, kw_only=True):
    symbol: str
    unit: str
    description: str  # prose
    is_signed: bool = False  # a positive value is printed with its +


class Mistake(Stored, kw_only=True):
    """A wrong way to work out one step."""

    id: str
    formula: str  # stands in for the step's formula
    feedback: str  # one or two sentences of plain text that hold no value of the key
    share: float = 0.0  # of the question's points
    of_units: bool = False  # then the exam's share for unit mistakes applies
    once: bool = False  # a habit, charged at the first question where it shows
    is_slight: bool = False  # a draw on which it hardly shows is fair all the same


class Elimination(Stored, kw_only=True):
    """One substitution in the solving of a system, whose laws are numbered from 1."""

    source: int
    equation: str  # that law, solved for the unknown that goes
    results: dict[int, str]  # what the other laws become


class PrintedLaw(Stored, kw_only=True):
    """A handbook's formula as its author wrote it, which holds on bare numbers."""

    law: str
    formula: str  # the law solved for the step's symbol
    units: dict[str, str]  # that each symbol's number is in


class Reasoning(Stored, kw_only=True):
    """What a key says before the first step that rests on it. Its prose is always marked up."""

    name: str = ""  # of a shared one, which a key gives once, under the symbols of its first use
    title: str = ""  # prose
    text: str = ""  # prose
    table: list[list[str]] = []  # prose, under a row of headings
    then: str = ""  # prose, after the table
    figure: "Illustration | None" = None


class Step(Stored, kw_only=True):
    """How one unknown, asked or not, follows from the givens and the earlier steps."""

    symbol: str
    unit: str
    name: str  # prose: what the law is called; may be empty
    laws: list[str]  # equations as the author wrote them; several for a system
    formula: str  # the laws solved for the symbol
    routes: list[str] = []  # other right formulas, from laws that the key does not use
    mistakes: list[Mistake] = []
    # Symbols that the key converts before substituting, and to which unit. If the step's own
    # symbol is here, the result comes out in that unit and is then converted to `unit`.
    conversions: dict[str, str] = {}
    names: list[str] = []  # prose: of each law of a system, which `name` joins
    working: list[Elimination] = []  # from a system to one equation in the symbol
    per_turn: list[str] = []  # symbols that are a length per turn, though their unit omits it
    # Symbols that the author's law counts otherwise than their unit does, such as an ω declared in
    # tr/min. The law's number is their value in base units, times 2π to this power.
    recounted: dict[str, int] = {}
    printed: PrintedLaw | None = None  # what the key shows in place of `laws` and `formula`
    reasonings: list[Reasoning] = []  # of its laws; one that steps share is shown once
    is_signed: bool = False


class ImageLabel(Stored, kw_only=True):
    text: str  # prose
    x: float  # of its centre, as a share of the image's width from the left
    y: float  # as a share of the height, from the top


class CurveAxis(Stored, kw_only=True):
    """One axis of a plot, in the unit of its columns."""

    columns: list[str]  # names in Exercise.columns: one across, and one for each curve upwards
    low: float
    high: float
    step: float  # between two numbers
    divisions: int  # squares of the grid in a step
    length: float  # mm


class Curves(Stored, kw_only=True):
    """A table plotted on a grid, for students to read."""

    x: CurveAxis
    y: CurveAxis


class Illustration(Stored, kw_only=True):
    """A named figure drawn from the copy's values, the author's own image, or curves."""

    name: str = ""
    values: dict[str, str] = {}  # the figure's parameter -> formula
    image: bytes = b""  # PNG or JPEG
    width: float = 0.0  # of the image, in mm; 0 to fit it
    labels: list[ImageLabel] = []
    curves: Curves | None = None
    description: str = ""  # for screen readers
    caption: str = ""  # prose
    symbols: dict[str, str] = {}  # a named figure's own symbol -> the exercise's
    others: list["Illustration"] = []  # those that follow it, side by side

    def each(self) -> list["Illustration"]:
        return [self, *self.others]


class Column(Stored, kw_only=True):
    name: str  # as formulas write it: "keys.width"
    unit: str
    heading: str  # prose
    cells: list[float | str]  # in `unit`
    is_prose: bool = False  # its texts are sentences, which may hold formulas and values


class PrintedTable(Stored, kw_only=True):
    title: str  # prose
    columns: list[str]  # names in Exercise.columns
    where: str = ""  # condition on a row, in which a column's name stands for its cell
    bold: str = ""  # the same, for the rows in bold
    headings: dict[str, str] = {}  # prose, in the place of a column's own
    interval: list[str] = []  # two columns that are printed as one: 17 < d ≤ 22
    interval_of: str = ""  # prose: what lies between them


class Section(Stored, kw_only=True):
    """A part of a long problem: what is printed before its questions."""

    questions: list[str]  # their symbols
    title: str = ""  # prose
    text: str = ""  # prose
    givens: list[str] = []  # symbols listed here, and not at the top
    tables: list[PrintedTable] = []
    figure: Illustration | None = None


class Statement(Stored, kw_only=True):
    # Whether prose may hold lists, bold and displayed formulas. In format 1, * and - were text.
    is_marked_up: bool = False
    parts: list[Section] = []
    names: dict[str, str] = {}  # prose that lists, among the data, a name drawn from a table
    notations: dict[str, Notation] = {}  # of givens that are not printed as plain decimals


class ChoiceItem(Stored, kw_only=True):
    prompt: str  # prose
    options: list[str]  # prose, in the author's order
    right: str  # formula that gives the index of the right option
    explanation: str = ""  # prose, for the key
    figure: Illustration | None = None
    conditions: list[str] = []  # several right options: for each, a formula that is 1 if it is one
    synonyms: list[list[str]] = []  # a word: for each option, the other ways to name it


class Criterion(Stored, kw_only=True):
    """One line of an open question's marking scheme."""

    share: float  # of the question's points
    text: str  # prose


class Finding(Stored, kw_only=True):
    """One comparison that a conclusion rests on, and what the key says after its values."""

    test: str  # a condition
    met: str  # prose
    unmet: str  # prose, with the remedy


class Question(Stored, kw_only=True):
    label: str  # "Q3", numbered through the whole sheet
    symbol: str  # a step's symbol for a number or a part; otherwise just the question's name
    kind: QuestionKind
    points: float
    prompt: str = ""  # prose; a question that has options has it in its item
    heading: str = ""  # prose that opens a part of a long problem, before this question
    unit: str = "1"  # of the number, or of the formula's result
    tolerance: Tolerance = DEFAULT_TOLERANCE
    explanation: str = ""  # prose, for the key
    skills: list[str] = []  # the know-how that it tests; a record that has none gets the usual one
    # The edition of the marking rules, so that a printed exam never marks differently.
    # From 2, a slip of sign is charged once and a formula may be a law in symbols.
    # From 3, a rounding to the safe side keeps two figures and the size that follows.
    marking: int = 1
    bound: Bound = "none"  # a least or greatest size, which may be rounded to the safe side
    is_share: bool = False  # an efficiency, for which 93,4 can only mean 93,4 %
    # Formula: the step `target` as a function of the given `variable`, each in its own unit.
    # Literal: `target` as `expression`, in the symbols `using`.
    # Open: `target` is the step whose stated value is to be shown.
    target: str = ""
    variable: str = ""
    using: list[str] = []
    expression: str = ""
    partial: bool = True  # multiple: some right options earn some of the points
    is_closed: bool = False  # word: one that nobody foresaw is wrong, and not for review
    rests_on: list[str] = []  # a conclusion: the questions without which it earns nothing
    column: str = ""  # part: the references of a table's parts
    working: list[str] = []  # open: steps that the key works out here
    criteria: list[Criterion] = []
    findings: list[Finding] = []  # for the key
    # Open: height left on the sheet in mm, and what is printed there.
    space: float = 0.0
    figure: Illustration | None = None
    answer_figure: Illustration | None = None  # drawn in the key, for a number too


class Choice(Stored, kw_only=True):
    """One copy's form of a choice question."""

    item: int  # index in Exercise.items
    order: list[int]  # indexes of the options printed as A, B, C...
    right: int  # position in `order`
    rights: list[int] = []  # all the right positions, where there may be several


class Variant(Stored, kw_only=True):
    """One set of values for an exercise."""

    values: dict[str, float]  # every given as printed, and every step's key
    texts: dict[str, str] = {}  # names drawn with the givens, such as a steel grade
    choices: dict[str, Choice] = {}  # by question symbol
    margins: dict[str, float] = {}  # tolerances widened so that rounding costs no point
    # What a number accepts, where that is not just its key and a margin. The key's range is first.
    ranges: dict[str, list[Range]] = {}


class Exercise(Stored, kw_only=True):
    id: str
    topic: str
    title: str
    level: Level | None = None
    minutes: int = 0  # that a student needs; 0 if unknown
    text: str  # prose; a blank line parts paragraphs
    givens: list[Given]
    steps: list[Step]  # each uses only givens, columns and earlier steps
    questions: list[Question]
    statement: Statement = field(default_factory=Statement)
    figure: Illustration | None = None
    layout: Literal["list", "table"] = "list"  # "table": numbers are answered in one table
    shown: dict[str, str] = {}  # symbols not printed the usual way; "_" starts the subscript
    # Symbols whose working a student never sees, such as the fit behind a chart: the sheet does
    # not list them, and the key gives no formula for them or with them.
    quiet: list[str] = []
    columns: list[Column] = []
    tables: list[PrintedTable] = []
    items: list[ChoiceItem] = []
    variants: list[Variant] = []


class Student(Stored, kw_only=True):
    name: str = ""  # as printed; empty on an unnamed copy
    email: str = ""
    id: str = ""


class Copy(Stored, kw_only=True):
    code: str
    student: Student
    variants: list[int]  # for each exercise, an index in its variants
    version: str = ""  # "A", "B"... when copies share sets of values
    former_names: list[str] = []  # before the class list was corrected; a sheet may bear one
    # An adapted paper. Nothing here says why, and nothing printed or exported may.
    exempt: list[str] = []  # labels of the questions that are not on this copy, nor in its maximum
    large: bool = False  # large print
    extra_time: float = 0.0  # as a share of the duration: a third is 1/3
    fewer_questions: bool = False  # a standing need, for which each exam has its own `exempt`


class Header(Stored, kw_only=True):
    title: str = ""
    school: str = ""
    group: str = ""  # the class, such as "BTS CPI 1"
    date: str = ""
    duration: str = ""
    instructions: str = ""


class Rules(Stored, kw_only=True):
    total: float = 20.0
    round_to: float = 0.01
    rounding: Literal["nearest", "up", "down"] = "nearest"
    require_units: bool = False
    carried_share: float = 1.0
    unit_mistake_share: float = 0.0
    method_share: float = 0.5  # of a number's points, that the working in its strip can earn
    show_unworked: bool = False  # a right number with an empty strip waits for the teacher
    levels: tuple[float, float, float] = (0.25, 0.5, 0.75)  # shares that reach levels 2, 3 and 4


class Record(Stored, kw_only=True):
    format: int = USUAL_RECORD_FORMAT
    id: str  # short; tells this exam from any other in an LMS or on a practice page
    seed: str
    lang: Lang
    header: Header
    rules: Rules
    versions: int = 0  # how many sets of values are dealt out; 0 for one a copy
    answer_sheets: bool = False  # results go on a separate leaf, to be scanned
    compact: bool = False  # the statement has no frames; it changes no value and no mark
    exercises: list[Exercise]
    copies: list[Copy]  # in the roster's order
    erased: int = 0  # copies taken out for good; they still count when a late student is dealt one
    # For each exercise, how to draw more variants. The generator reads them; format 1 has none.
    recipes: list[dict[str, Any]] = []


def accepted_margin(question: Question, variant: Variant, key: float) -> float:
    """Return how far from `key` an answer may be on either side, in the question's unit."""
    if ranges := variant.ranges.get(question.symbol):
        return min(key - ranges[0][0], ranges[0][1] - key)
    return max(question.tolerance.margin(key), variant.margins.get(question.symbol, 0.0))


def accepted_ranges(question: Question, variant: Variant) -> list[Range]:
    """Return every right number, in the question's unit. The first range holds the key."""
    key = variant.values[question.symbol]
    margin = accepted_margin(question, variant, key)
    ranges = variant.ranges.get(question.symbol) or [(key - margin, key + margin)]
    if question.is_share and 100 * key >= LEAST_PERCENTAGE:
        return ranges + [(100 * low, 100 * high) for low, high in ranges]
    return ranges


def has_default_tolerance(question: Question) -> bool:
    """Whether the author left the tolerance to the model."""
    return question.tolerance in (DEFAULT_TOLERANCE, ROUNDING_ONLY)


def right_letters(question: Question, variant: Variant) -> str:
    choice = variant.choices[question.symbol]
    return "".join(map(option_letter, choice.rights or [choice.right]))


def option_letter(position: int) -> str:
    return chr(ord("A") + position)


def without_allowances(variant: Variant, symbols: Collection[str]) -> Variant:
    """Return the variant with these questions left to their tolerance alone."""
    return replace(
        variant,
        margins={s: margin for s, margin in variant.margins.items() if s not in symbols},
        ranges={s: ranges for s, ranges in variant.ranges.items() if s not in symbols},
    )
