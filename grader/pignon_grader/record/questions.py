"""What an exercise asks."""

from typing import Literal

from pignon_grader.quantities.tolerance import DEFAULT_TOLERANCE, Tolerance
from pignon_grader.record.part import Part
from pignon_grader.record.statements import Illustration

QuestionKind = Literal["number", "choice", "formula", "open"]


class ChoiceItem(Part, kw_only=True):
    prompt: str  # prose
    options: list[str]  # prose, in the author's order
    right: str  # formula that gives the index of the right option
    explanation: str = ""  # prose, for the key
    figure: Illustration | None = None


class Question(Part, kw_only=True):
    label: str  # "Q3", numbered through the whole sheet
    symbol: str  # a step's symbol for a number; otherwise just the question's name
    kind: QuestionKind
    points: float
    prompt: str = ""  # prose; a choice has it in its item
    heading: str = ""  # prose that opens a part of a long problem, before this question
    unit: str = "1"  # of the number, or of the formula's result
    tolerance: Tolerance = DEFAULT_TOLERANCE
    explanation: str = ""  # prose, for the key
    # Formula: the step `target` as a function of the given `variable`, each in its own unit.
    target: str = ""
    variable: str = ""
    # Open: height left on the sheet in mm, and what is printed there.
    space: float = 0.0
    figure: Illustration | None = None
    answer_figure: Illustration | None = None  # drawn in the key, for a number too


class Choice(Part, kw_only=True):
    """One copy's form of a choice question."""

    item: int  # index in Exercise.items
    order: list[int]  # indexes of the options printed as A, B, C...
    right: int  # position in `order`


class Variant(Part, kw_only=True):
    """One set of values for an exercise."""

    values: dict[str, float]  # every given as printed, and every step's key
    texts: dict[str, str] = {}  # names drawn with the givens, such as a steel grade
    choices: dict[str, Choice] = {}  # by question symbol
    margins: dict[str, float] = {}  # tolerances widened so that rounding costs no point


def accepted_margin(question: Question, variant: Variant, key: float) -> float:
    """The half-width of the accepted range around `key`, in the question's unit."""
    return max(question.tolerance.margin(key), variant.margins.get(question.symbol, 0.0))


def option_letter(position: int) -> str:
    return chr(ord("A") + position)
