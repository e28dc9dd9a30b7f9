"""Turns question entries and pools into the record's questions and choice items."""

from pathlib import Path
from typing import NamedTuple

from pignon.model.dimensions import check_condition
from pignon.model.illustrations import read_illustration
from pignon.model.schema import PoolEntry, PoolItemEntry, QuestionEntry
from pignon.model.scope import Scope
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Node, Number, call, symbols_in, to_text
from pignon_grader.quantities.tolerance import parse_tolerance
from pignon_grader.record import ChoiceItem, Exercise, Question, QuestionKind
from pignon_grader.record.calculation import Calculator
from pignon_grader.wording.errors import InputError

_KEYS_OF_KINDS: dict[QuestionKind, tuple[str, ...]] = {
    "number": ("unit", "shown", "quiet", "tolerance", "answer_figure"),
    "choice": ("options", "figure"),
    "formula": ("formula_of", "variable", "tolerance"),
    "open": ("space", "figure", "answer_figure"),
}


class ChoiceSource(NamedTuple):
    """What a choice question is drawn from."""

    items: range  # indexes in Exercise.items
    option_count: int


def kind_of(entry: QuestionEntry) -> QuestionKind:
    kind: QuestionKind = "number"
    if entry.options:
        kind = "choice"
    elif entry.formula_of:
        kind = "formula"
    elif entry.space is not None:
        kind = "open"
    default = QuestionEntry()
    for key in (key for keys in _KEYS_OF_KINDS.values() for key in keys):
        if key not in _KEYS_OF_KINDS[kind] and getattr(entry, key) != getattr(default, key):
            mend = "A choice has `options`, a formula `formula_of`, and an open question `space`."
            raise InputError(f"'{key}' does not apply to a {kind} question", mend)
    return kind


class QuestionWriter:
    def __init__(self, scope: Scope, folder: Path) -> None:
        self.scope = scope
        self.folder = folder
        self.questions: list[Question] = []
        self.items: list[ChoiceItem] = []
        self.sources: dict[str, ChoiceSource] = {}

    def add(self, symbol: str, entry: QuestionEntry) -> list[str]:
        """Add a question, and tell which symbols its answer needs."""
        scope = self.scope
        question = Question(
            label="",
            symbol=symbol,
            kind=kind_of(entry),
            points=entry.points,
            prompt=scope.prose(entry),
            heading=scope.prose(entry.heading),
            unit=entry.unit,
            tolerance=parse_tolerance(entry.tolerance),
            explanation=scope.prose(entry.why, also=scope.unknowns),
            answer_figure=read_illustration(entry.answer_figure, scope, self.folder),
        )
        if not question.prompt:
            raise InputError("the question has no text", 'Add fr = "..." or en = "...".')
        self.questions.append(question)
        match question.kind:
            case "choice":
                return self._choice(question, entry)
            case "formula":
                return self._formula(question, entry)
            case "open":
                question.space = entry.space or 0.0
                question.figure = read_illustration(entry.figure, scope, self.folder)
                return []
        return [symbol]

    def _formula(self, question: Question, entry: QuestionEntry) -> list[str]:
        if entry.formula_of not in self.scope.unknowns:
            cause = f"formula_of names '{entry.formula_of}', which no question or step declares"
            raise InputError(cause, "Declare it, with its unit, under [steps].")
        if entry.variable not in self.scope.givens:
            raise InputError("a formula needs a given as its variable", 'Add variable = "N".')
        question.target, question.variable = entry.formula_of, entry.variable
        question.unit = self.scope.units[question.target].name
        return [question.target]

    def _choice(self, question: Question, entry: QuestionEntry) -> list[str]:
        right = self._right_option(entry)
        self.sources[question.symbol] = ChoiceSource(
            range(len(self.items), len(self.items) + 1), len(entry.options)
        )
        item = ChoiceItem(
            prompt=question.prompt,
            options=_distinct([self.scope.prose(option) for option in entry.options]),
            right=to_text(right),
            explanation=question.explanation,
            figure=read_illustration(entry.figure, self.scope, self.folder),
        )
        self.items.append(item)
        question.prompt = question.explanation = ""
        return symbols_in(right)

    def _right_option(self, entry: QuestionEntry) -> Node:
        """The first option whose `when` holds, or else the one marked `right`."""
        marked = [index for index, option in enumerate(entry.options) if option.right]
        plain = [index for index, option in enumerate(entry.options) if not option.when]
        if len(marked := marked or plain) != 1 or entry.options[marked[0]].when:
            mend = "Mark one with right = true: it is the answer when no option's `when` holds."
            raise InputError("the right option is not clear", mend)
        right: Node = Number(float(marked[0]))
        for index, option in reversed(list(enumerate(entry.options))):
            if option.when:
                condition = parse(option.when)
                self.scope.resolve(condition)
                check_condition(condition, self.scope.units)
                right = call("if", condition, Number(float(index)), right)
        return right

    def add_pool(self, pool: PoolEntry) -> None:
        if pool.draw > len(pool.items):
            cause = f"{pool.draw} items are drawn out of {len(pool.items)}"
            raise InputError(cause, "Add items, or lower `draw`.", place="pool.draw")
        first = len(self.items)
        answers = list(dict.fromkeys(self.scope.prose(item.right) for item in pool.items))
        for index, item in enumerate(pool.items):
            with InputError.located(place=f"pool.items[{index}]"):
                self.items.append(self._pool_item(item, pool, answers))
        for number in range(1, pool.draw + 1):
            symbol = f"item{number}"
            self.sources[symbol] = ChoiceSource(range(first, len(self.items)), pool.options)
            question = Question(label="", symbol=symbol, kind="choice", points=pool.points)
            self.questions.append(question)

    def _pool_item(self, item: PoolItemEntry, pool: PoolEntry, answers: list[str]) -> ChoiceItem:
        prose = self.scope.prose
        right = prose(item.right)
        wrong = [prose(text) for text in item.wrong] or [a for a in answers if a != right]
        if not (prose(item) or prose(pool)):
            raise InputError("the item has no question", 'Add fr = "..." to it or to the pool.')
        return ChoiceItem(
            prompt=prose(item) or prose(pool),
            options=_distinct([right, *wrong]),
            right="0",
            explanation=prose(item.why),
            figure=read_illustration(item.figure, self.scope, self.folder),
        )


def _distinct(options: list[str]) -> list[str]:
    if len(options) < 2 or len(set(options) - {""}) < len(options):
        raise InputError("a choice needs two or more options, all different", "Check their texts.")
    return options


def check_formula_questions(exercise: Exercise) -> None:
    calculator = Calculator(exercise)
    for question in exercise.questions:
        if question.kind == "formula":
            behind = (calculator.formulas[s] for s in calculator.steps_behind(question.target))
            if not any(question.variable in symbols_in(parse(formula)) for formula in behind):
                cause = f"{question.target} does not depend on {question.variable}"
                place = f"questions.{question.symbol}"
                raise InputError(cause, "Choose another variable.", place=place)
