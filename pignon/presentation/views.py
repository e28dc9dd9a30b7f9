"""One variant of an exercise, ready to lay out. Strings are in the markup unless noted."""

from typing import TYPE_CHECKING

from msgspec import Struct

from pignon_grader.record.kinds import AnyKind
from pignon_grader.resources import Lang

if TYPE_CHECKING:
    from pignon.figures import Figure
    from pignon.figures.toolkit.plots import Chart


class FigureView(Struct, frozen=True):
    """The author's image if there is one, and otherwise a figure or curves to draw."""

    name: str
    values: tuple[tuple[str, float], ...]  # in base units
    lang: Lang
    image: bytes = b""  # PNG or JPEG
    image_description: str = ""  # plain text; a named figure can do without
    caption: str = ""
    width: float = 0.0  # of the image, in mm; 0 to fit it
    labels: tuple[tuple[str, float, float], ...] = ()  # over the image: see `label_layer`
    chart: "Chart | None" = None
    spellings: tuple[tuple[str, str], ...] = ()

    def draw(self) -> "Figure":
        if self.chart:
            from pignon.figures.toolkit.plots import draw_chart

            return draw_chart(self.chart, self.lang, self.image_description)
        from pignon.figures import draw

        return draw(self.name, dict(self.values), self.lang, dict(self.spellings))

    def description(self) -> str:
        """Return plain text, for a reader who cannot see it."""
        return self.image_description or ("" if self.image else self.draw().description)


class GivenView(Struct):
    description: str
    symbol: str
    value: str  # with its unit


class TableView(Struct):
    title: str
    headings: list[str]  # with their units
    rows: list[list[str]]
    has_sentences: bool = False  # then it stays upright, with its cells on the left


class StatementView(Struct, kw_only=True):
    """What is read before some questions. A paragraph may hold lists and displayed formulas."""

    title: str
    paragraphs: list[str]
    givens: list[GivenView]
    stated: list[GivenView] = []  # by a list of the text, and so not among `givens`
    tables: list[TableView]
    figures: list[FigureView]


class OptionView(Struct):
    letter: str
    text: str
    is_right: bool


class ReasoningView(Struct, kw_only=True):
    """What a key says before a step. Its paragraphs may hold lists and displayed formulas."""

    title: str = ""
    paragraphs: list[str] = []
    table: TableView | None = None
    plain_table: TableView | None = None  # the same in plain text, to measure
    then: list[str] = []  # paragraphs, after the table
    figures: list[FigureView] = []

    @property
    def has_words(self) -> bool:
        return bool(self.title or self.paragraphs or self.table or self.then)


class WorkedStep(Struct, kw_only=True):
    """One step of a key. `laws` and `rearranged` hold no number of the copy, so serve as hints."""

    name: str  # may be empty
    laws: list[str] = []  # empty when an earlier step showed the same system, or none is to be seen
    rearranged: str = ""  # empty when the law already has that form
    conversions: list[str] = []
    substitution: str = ""  # empty when there is nothing to substitute
    result: str
    lines: list[str]  # all but the name, as a key prints it: in order, linked, with no repeat
    reasonings: list[ReasoningView] = []  # those that no earlier step has shown
    abridged: "WorkedStep | None" = None

    @property
    def in_sequence(self) -> "WorkedStep":
        """The step as a key that is read from the top has it: less what that key has just said."""
        return self.abridged or self


class QuestionView(Struct, kw_only=True):
    label: str
    kind: AnyKind
    points: float
    part: StatementView | None = None  # of a long problem, which opens before this question
    heading: str  # that part's title
    prompt: str
    symbol: str = ""  # of a number, or of a formula's result
    unit: str = ""
    options: list[OptionView] = []  # in the copy's order
    precision: str = ""  # empty for the default tolerance
    units_note: str = ""  # of a formula: "v en m/s, N en tr/min"
    units_reminder: str = ""  # the same, unless the prompt already states those units
    answer: str = ""  # a quantity, "B. option" or a numeric law; empty for an open question
    accepted: str = ""  # "de 39,6 à 40,4 mm"
    reason: str = ""  # of a choice that depends on values: the comparison that decides it
    explanation: str = ""
    steps: list[WorkedStep] = []  # its own, after those it needs that were not shown yet
    criteria: list[tuple[float, str]] = []  # of an open question: points, and what earns them
    space: float = 0.0  # left for an open question, in mm
    figures: list[FigureView] = []
    answer_figures: list[FigureView] = []


class ExerciseView(StatementView, kw_only=True):
    """A whole exercise. Its statement is the one at the top; each part has its own."""

    names: list[str]  # drawn with the givens and told in the statement, such as a steel grade
    questions: list[QuestionView]
    answers_in_table: bool

    @property
    def all_givens(self) -> list[GivenView]:
        parts = (question.part for question in self.questions if question.part)
        return [given for each in (self, *parts) for given in (*each.givens, *each.stated)]
