"""The eight kinds of question, one class each: all that the product asks of a kind.

Ask `kind_of(question)` for what you need, and never compare `Question.kind`. That is only the name
under which a question is stored and published, and two pairs of kinds share theirs.

Where a trait is not enough, `match` on the class or on `answered_by`, and end with `assert_never`:
mypy then names each place that a new kind needs.

>>> question = Question(label="Q1", symbol="law", kind="formula", points=1, target="v", using=["N"])
>>> kind = kind_of(question)
>>> kind.name, kind.answered_by, kind.field, kind.hands_on, kind.caption("en")
('literal', 'expression', 'line', 'v', 'v = f(N)')
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from typing import ClassVar, Literal, assert_never, final

from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name
from pignon_grader.quantities.numbers import ALL_FIGURES, figures_for, format_number, without_noise
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import (
    Column,
    Exercise,
    Question,
    QuestionKind,
    Variant,
    accepted_ranges,
    right_letters,
)
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Topic

AnsweredBy = Literal["number", "option", "options", "expression", "word", "work"]
Field = Literal["cells", "boxes", "line", "frame"]

say = Topic("tables")


class Kind(ABC):
    """One question, seen as its kind. Each kind must set every one of these traits."""

    name: ClassVar[str]
    stored_as: ClassVar[QuestionKind]  # in the record and the public JSON
    answered_by: ClassVar[AnsweredBy]  # what the student gives, on paper, in an LMS or on a page
    field: ClassVar[Field]  # what an answer sheet prints for it
    is_step: ClassVar[bool]  # its symbol is a step, which laws may use
    has_item: ClassVar[bool]  # each copy draws a `ChoiceItem` for it, which holds its prompt
    takes_tolerance: ClassVar[bool]

    def __init__(self, question: Question) -> None:
        self.question = question

    @property
    def is_marked_by_hand(self) -> bool:
        """Whether only the teacher can mark it. Then nothing is typed, and no LMS asks it."""
        return self.answered_by == "work"

    @property
    def is_read_from_scan(self) -> bool:
        """Whether a scan reads its answer; otherwise the teacher sees its picture."""
        return self.field in ("cells", "boxes")

    @property
    def has_options(self) -> bool:
        """Whether options are printed, to be answered by their letters."""
        return self.answered_by in ("option", "options")

    @property
    def is_in_symbols(self) -> bool:
        """Whether its answer is an expression that holds none of the copy's numbers."""
        return self.answered_by == "expression" and not self.question.variable

    @property
    @abstractmethod
    def step(self) -> str:
        """The step that it asks for, as a value or as an expression; empty if there is none."""

    @property
    def hands_on(self) -> str:
        """The step for which later questions may use the student's answer; empty if none."""
        return self.step

    def carried_from(self, exercise: Exercise) -> list[str]:
        """Return the formulas through which earlier answers may carry into this one."""
        return [self.step] if self.step else []

    @abstractmethod
    def keys(self, exercise: Exercise, variant: Variant, lang: Lang) -> list[str]:
        """Return right answers as a student would type them, with no unit: the key, then others.

        An expression has none here, since it must be printed: see `presentation.key_text`.
        """

    def typed_keys(self, exercise: Exercise, variant: Variant, lang: Lang) -> list[str]:
        """Return the keys, and the other ways to give them that an LMS must be told of."""
        return self.keys(exercise, variant, lang)

    def short_key(self, exercise: Exercise, variant: Variant, lang: Lang) -> str:
        """Return the key for a cell of the teacher's tables; empty if it fits in none."""
        return next(iter(self.keys(exercise, variant, lang)), "")

    @abstractmethod
    def caption(self, lang: Lang) -> str:
        """Return what follows the label at the head of its column of answers."""


@final
class NumberKind(Kind):
    """The value of a step, in the question's unit."""

    name = "number"
    stored_as = "number"
    answered_by = "number"
    field = "cells"
    is_step = True
    has_item = False
    takes_tolerance = True

    @property
    def step(self) -> str:
        return self.question.symbol

    def keys(self, exercise: Exercise, variant: Variant, lang: Lang) -> list[str]:
        key = variant.values[self.step]
        return [format_number(key, lang, figures_for(key, self.question.tolerance.margin(key)))]

    def row_names(self, exercise: Exercise) -> list[tuple[str, float]]:
        """Return the name and the value of each row, if it picks a row: size C, for 112 N·m."""
        formula = next(step.formula for step in exercise.steps if step.symbol == self.step)
        match parse(formula):
            case Call("next" | "nearest", (Name(picked), _)) if self.question.marking > 2:
                columns = _columns_beside(picked, exercise)
            case _:
                return []
        values = next(column for column in columns if column.name == picked)
        factor = unit_named(values.unit).factor / unit_named(self.question.unit).factor
        named = [
            (name, without_noise(float(value) * factor))
            for column in columns
            for name, value in zip(column.cells, values.cells, strict=True)
            if isinstance(name, str) and name and not column.is_prose
        ]
        return _unambiguous(named)

    def short_key(self, exercise: Exercise, variant: Variant, lang: Lang) -> str:
        key = f"{self.step} = {format_number(variant.values[self.step], lang)}"
        return key if self.question.unit == "1" else f"{key} {self.question.unit}"

    def caption(self, lang: Lang) -> str:
        return self.step if self.question.unit == "1" else f"{self.step} ({self.question.unit})"


class _ItemKind(Kind):
    """A question whose right answer is among the options of an item."""

    is_step = False
    has_item = True
    takes_tolerance = False

    @property
    def step(self) -> str:
        return ""

    def carried_from(self, exercise: Exercise) -> list[str]:
        """Return those of every item, since a pool gives each copy its own."""
        return [text for item in exercise.items for text in (item.right, *item.conditions)]


@final
class ChoiceKind(_ItemKind):
    """One right option."""

    name = "choice"
    stored_as = "choice"
    answered_by = "option"
    field = "boxes"

    def keys(self, exercise: Exercise, variant: Variant, lang: Lang) -> list[str]:
        return [right_letters(self.question, variant)]

    def caption(self, lang: Lang) -> str:
        return f"({say.text('letter', lang)})"


@final
class MultipleKind(_ItemKind):
    """Any number of right options."""

    name = "multiple"
    stored_as = "multiple"
    answered_by = "options"
    field = "boxes"

    def keys(self, exercise: Exercise, variant: Variant, lang: Lang) -> list[str]:
        return [right_letters(self.question, variant)]

    def caption(self, lang: Lang) -> str:
        return f"({say.text('letters', lang)})"


@final
class WordKind(_ItemKind):
    """An option that is not printed, and that the student must name."""

    name = "word"
    stored_as = "word"
    answered_by = "word"
    field = "line"

    def keys(self, exercise: Exercise, variant: Variant, lang: Lang) -> list[str]:
        choice = variant.choices[self.question.symbol]
        item, right = exercise.items[choice.item], choice.order[choice.right]
        return [item.options[right], *item.synonyms[right]]

    def caption(self, lang: Lang) -> str:
        return f"({say.text('word', lang)})"


@final
class PartKind(Kind):
    """A part chosen from a table, by its reference. Its step holds the row, from 1."""

    name = "part"
    stored_as = "word"
    answered_by = "word"
    field = "line"
    is_step = True
    has_item = False
    takes_tolerance = False

    @property
    def step(self) -> str:
        return self.question.symbol

    def references(self, exercise: Exercise) -> list[str]:
        """Return the names of the parts, in the table's order."""
        cells = next(each.cells for each in exercise.columns if each.name == self.question.column)
        return [cell if isinstance(cell, str) else f"{cell:.12g}" for cell in cells]

    def keys(self, exercise: Exercise, variant: Variant, lang: Lang) -> list[str]:
        names = self.references(exercise)
        return [names[round(row) - 1] for row, _ in accepted_ranges(self.question, variant)]

    def nicknames(self, exercise: Exercise, lang: Lang) -> list[tuple[str, float]]:
        """Return the quantities that name one part alone, such as 7 mm, with its row from 1."""
        if self.question.marking < 3:
            return []
        named = [
            (
                f"{format_number(cell, lang, ALL_FIGURES)} {unit_named(column.unit).printed(lang)}",
                row,
            )
            for column in _columns_beside(self.question.column, exercise)
            for row, cell in enumerate(column.cells, 1)
            if not isinstance(cell, str) and column.unit != "1"
        ]
        return _unambiguous(named)

    def typed_keys(self, exercise: Exercise, variant: Variant, lang: Lang) -> list[str]:
        rows = [round(row) for row, _ in accepted_ranges(self.question, variant)]
        others = [name for name, row in self.nicknames(exercise, lang) if row in rows]
        spaced = [gap.join(name.split()) for name in others for gap in (" ", "")]
        return [*self.keys(exercise, variant, lang), *spaced]

    def caption(self, lang: Lang) -> str:
        return f"({say.text('word', lang)})"


class _ExpressionKind(Kind):
    """A question that asks how its target is worked out."""

    answered_by = "expression"
    field = "line"
    is_step = False
    has_item = False
    takes_tolerance = True  # a literal ignores it, but an exam's stored changes may hold one

    @property
    def step(self) -> str:
        return self.question.target

    def keys(self, exercise: Exercise, variant: Variant, lang: Lang) -> list[str]:
        return []


@final
class FormulaKind(_ExpressionKind):
    """A law in one variable, with the copy's numbers in it: v = 0,008 N."""

    name = "formula"
    stored_as = "formula"

    @property
    def hands_on(self) -> str:
        return ""

    def caption(self, lang: Lang) -> str:
        return f"{self.step} = f({self.question.variable})"


@final
class LiteralKind(_ExpressionKind):
    """An expression in symbols alone: v = Z·p·N."""

    name = "literal"
    stored_as = "formula"

    def caption(self, lang: Lang) -> str:
        return f"{self.step} = f({' '.join(self.question.using)})"


@final
class OpenKind(Kind):
    """A proof, a sketch or an explanation."""

    name = "open"
    stored_as = "open"
    answered_by = "work"
    field = "frame"
    is_step = False
    has_item = False
    takes_tolerance = False

    @property
    def step(self) -> str:
        return ""  # the value that it shows is printed, so nobody is asked for it

    def keys(self, exercise: Exercise, variant: Variant, lang: Lang) -> list[str]:
        return []

    def caption(self, lang: Lang) -> str:
        return f"({say.text('handed_in', lang)})"


AnyKind = (
    NumberKind
    | ChoiceKind
    | MultipleKind
    | WordKind
    | PartKind
    | FormulaKind
    | LiteralKind
    | OpenKind
)


def kind_of(question: Question) -> AnyKind:
    """Return the question as its kind. Nothing else reads the stored name."""
    match question.kind:
        case "number":
            return NumberKind(question)
        case "choice":
            return ChoiceKind(question)
        case "multiple":
            return MultipleKind(question)
        case "word":
            return PartKind(question) if question.column else WordKind(question)
        case "formula":
            return FormulaKind(question) if question.variable else LiteralKind(question)
        case "open":
            return OpenKind(question)
        case _:
            assert_never(question.kind)


def _columns_beside(name: str, exercise: Exercise) -> list[Column]:
    """Return the columns of this one's table."""
    table = name.partition(".")[0]
    return [column for column in exercise.columns if column.name.partition(".")[0] == table]


def _unambiguous(named: Sequence[tuple[str, float]]) -> list[tuple[str, float]]:
    pairs = list(dict.fromkeys(named))
    counts = Counter(name for name, _ in pairs)
    return [pair for pair in pairs if counts[pair[0]] == 1]


def questions_answered_by(exercise: Exercise, way: AnsweredBy) -> list[Question]:
    """Return the exercise's questions that are answered in this way, in their order."""
    return [question for question in exercise.questions if kind_of(question).answered_by == way]


def questions_of_kind(exercise: Exercise, *kinds: type[Kind]) -> list[Question]:
    """Return the exercise's questions of these kinds, in their order."""
    return [question for question in exercise.questions if isinstance(kind_of(question), kinds)]
