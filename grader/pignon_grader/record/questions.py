"""What an exercise asks."""

from typing import Literal

from pignon_grader.quantities.tolerance import DEFAULT_TOLERANCE, ROUNDING_ONLY, Tolerance
from pignon_grader.record.part import Part
from pignon_grader.record.statements import Illustration

QuestionKind = Literal["number", "choice", "multiple", "formula", "word", "open"]
Bound = Literal["none", "min", "max"]
Range = tuple[float, float]

MARKING_RULES = 2  # the edition that new questions are marked by
LEAST_PERCENTAGE = 10  # a smaller number is a wrong efficiency, and not a percentage


class ChoiceItem(Part, kw_only=True):
    prompt: str  # prose
    options: list[str]  # prose, in the author's order
    right: str  # formula that gives the index of the right option
    explanation: str = ""  # prose, for the key
    figure: Illustration | None = None
    conditions: list[str] = []  # several right options: for each, a formula that is 1 if it is one
    synonyms: list[list[str]] = []  # a word: for each option, the other ways to name it


class Criterion(Part, kw_only=True):
    """One line of an open question's marking scheme."""

    share: float  # of the question's points
    text: str  # prose


class Question(Part, kw_only=True):
    label: str  # "Q3", numbered through the whole sheet
    symbol: str  # a step's symbol for a number or a part; otherwise just the question's name
    kind: QuestionKind
    points: float
    prompt: str = ""  # prose; a question that has options has it in its item
    heading: str = ""  # prose that opens a part of a long problem, before this question
    unit: str = "1"  # of the number, or of the formula's result
    tolerance: Tolerance = DEFAULT_TOLERANCE
    explanation: str = ""  # prose, for the key
    # The edition of the marking rules, so that a printed exam never marks differently.
    # From 2, a slip of sign is charged once and a formula may be a law in symbols.
    marking: int = 1
    bound: Bound = "none"  # a least or greatest size, which may be rounded to the safe side
    is_share: bool = False  # an efficiency, for which 93,4 can only mean 93,4 %
    # Formula: the step `target` as a function of the given `variable`, each in its own unit;
    # or, for a literal question, `expression` in the symbols `using`.
    # Open: `target` is the step whose stated value is to be shown.
    target: str = ""
    variable: str = ""
    using: list[str] = []
    expression: str = ""
    partial: bool = True  # several right options: some of them earn some of the points
    is_closed: bool = False  # word: one that nobody foresaw is wrong, and not for review
    column: str = ""  # word: the references of a table's parts; the step holds the row, from 1
    working: list[str] = []  # open: steps that the key works out here
    criteria: list[Criterion] = []
    # Open: height left on the sheet in mm, and what is printed there.
    space: float = 0.0
    figure: Illustration | None = None
    answer_figure: Illustration | None = None  # drawn in the key, for a number too


class Choice(Part, kw_only=True):
    """One copy's form of a choice question."""

    item: int  # index in Exercise.items
    order: list[int]  # indexes of the options printed as A, B, C...
    right: int  # position in `order`
    rights: list[int] = []  # all the right positions, where there may be several


class Variant(Part, kw_only=True):
    """One set of values for an exercise."""

    values: dict[str, float]  # every given as printed, and every step's key
    texts: dict[str, str] = {}  # names drawn with the givens, such as a steel grade
    choices: dict[str, Choice] = {}  # by question symbol
    margins: dict[str, float] = {}  # tolerances widened so that rounding costs no point
    # What a number accepts, where that is not just its key and a margin. The key's range is first.
    ranges: dict[str, list[Range]] = {}


def accepted_margin(question: Question, variant: Variant, key: float) -> float:
    """How far from `key` an answer may be on either side, in the question's unit."""
    if ranges := variant.ranges.get(question.symbol):
        return min(key - ranges[0][0], ranges[0][1] - key)
    return max(question.tolerance.margin(key), variant.margins.get(question.symbol, 0.0))


def accepted_ranges(question: Question, variant: Variant) -> list[Range]:
    """Every number that is right, in the question's unit. The first range holds the key."""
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
