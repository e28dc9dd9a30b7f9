"""Turns question entries and pools into the record's questions and choice items."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple, assert_never

from pignon.model.reading.illustrations import read_illustration
from pignon.model.reading.literals import complete_literal
from pignon.model.reading.options import ChoiceSource, ItemWriter, is_shuffled
from pignon.model.reading.schema import PoolEntry, QuestionEntry
from pignon.model.reading.scope import Scope
from pignon.model.reading.tolerances import add_handbook_routes, set_defaults
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in, symbols_in, to_text
from pignon_grader.quantities.tolerance import Tolerance, parse_tolerance
from pignon_grader.reading.words import reference_essence
from pignon_grader.record import (
    MARKING_RULES,
    ChoiceItem,
    Criterion,
    Exercise,
    Question,
    kinds,
)
from pignon_grader.record.calculation import Calculator
from pignon_grader.wording.messages import InputError, Topic, suggestion

__all__ = ["ChoiceSource", "QuestionWriter", "declares_symbol", "selection_law"]

say = Topic("errors/questions")

SPACE_FOR_A_PROOF = 30.0  # mm


class _Form(NamedTuple):
    """One way for an author to write a question."""

    kind: type[kinds.AnyKind]
    keys: tuple[str, ...]  # any of these calls for it
    others: tuple[str, ...]  # that it also takes


# The first form with a key that is written is the one.
_FORMS = {
    "multiple": _Form(kinds.MultipleKind, ("several",), ("options", "shuffle", "partial")),
    "typed": _Form(kinds.WordKind, ("typed",), ("options", "wrong", "otherwise")),
    "choice": _Form(kinds.ChoiceKind, ("options",), ("shuffle",)),
    "word": _Form(kinds.WordKind, ("answer",), ("wrong", "otherwise")),
    "part": _Form(kinds.PartKind, ("choose",), ("where", "least")),
    "literal": _Form(kinds.LiteralKind, ("literal_of",), ("using",)),
    "formula": _Form(kinds.FormulaKind, ("formula_of",), ("variable", "tolerance")),
    "open": _Form(kinds.OpenKind, ("space", "show_that", "criteria"), ("working",)),
    "number": _Form(kinds.NumberKind, (), ("unit", "shown", "quiet", "tolerance", "bound", "also")),
}
_UNWRITTEN = QuestionEntry()


def kind_written(entry: QuestionEntry) -> type[kinds.AnyKind]:
    """Return the kind that an entry's keys call for, or refuse keys of two kinds."""
    keys = dict.fromkeys(key for form in _FORMS.values() for key in (*form.keys, *form.others))
    written = [key for key in keys if getattr(entry, key) != getattr(_UNWRITTEN, key)]
    name = next(name for name, form in _FORMS.items() if not form.keys or {*form.keys} & {*written})
    form = _FORMS[name]
    for key in written:
        if key not in (*form.keys, *form.others):
            raise say.error("key_of_another_kind", key=key, kind=say(f"kind_{name}"))
    return form.kind


def declares_symbol(entry: QuestionEntry) -> bool:
    """Whether laws may use the question's name: for its number, or for its part's row."""
    return kind_written(entry).is_step


def selection_law(entry: QuestionEntry, symbol: str) -> str:
    """Return the law that gives the row of the part to be chosen."""
    if not entry.where:
        raise say.error("part_without_criteria")
    rank, condition = (to_text(parse(text)) for text in (entry.least or "0", entry.where))
    return f"{symbol} = best_row({rank}, {condition})"


class QuestionWriter:
    """Writes an exercise's questions: `add` each, then `finish` once it has its steps."""

    def __init__(self, scope: Scope, folder: Path) -> None:
        self.scope = scope
        self.folder = folder
        self.questions: list[Question] = []
        self.items: list[ChoiceItem] = []
        self.sources: dict[str, ChoiceSource] = {}
        self._entries: dict[str, QuestionEntry] = {}
        self._stated: list[str] = []  # results that a "montrer que" has given so far
        self._item_writer = ItemWriter(scope, folder, self._stated)

    def add(self, symbol: str, entry: QuestionEntry) -> list[str]:
        """Add a question, and tell which symbols its answer needs."""
        scope, written = self.scope, kind_written(entry)
        if entry.show_that:
            self._stated.append(self._result("show_that", entry.show_that))
        total = sum(criterion.points for criterion in entry.criteria) or 1.0
        question = Question(
            label="",
            symbol=symbol,
            kind=written.stored_as,
            points=total if entry.points is None else entry.points,
            prompt=scope.prose(entry, also=self._stated),
            heading=scope.prose(entry.heading, also=self._stated),
            unit=entry.unit,
            tolerance=parse_tolerance("1%" if entry.tolerance is None else entry.tolerance),
            explanation=scope.prose(entry.why, also=scope.unknowns),
            marking=MARKING_RULES,
            partial=entry.partial,
            is_closed=entry.otherwise == "wrong",
            criteria=[
                Criterion(share=one.points / total, text=scope.prose(one, also=scope.unknowns))
                for one in entry.criteria
            ],
            answer_figure=read_illustration(entry.answer_figure, scope, self.folder),
        )
        kind = written(question)
        if not question.prompt and not isinstance(kind, kinds.LiteralKind):
            raise say.error("no_text")
        self.questions.append(question)
        self._entries[symbol] = entry
        if not kind.has_item:
            question.figure = read_illustration(entry.figure, scope, self.folder)
        match kind:
            case kinds.NumberKind():
                return [symbol]
            case kinds.ChoiceKind() | kinds.MultipleKind() | kinds.WordKind():
                return self._with_item(kind, entry)
            case kinds.PartKind():
                return self._part(question, entry)
            case kinds.FormulaKind() | kinds.LiteralKind():
                return self._expression(question, entry)
            case kinds.OpenKind():
                question.space = SPACE_FOR_A_PROOF if entry.space is None else entry.space
                question.target = entry.show_that
                question.working = [self._result("working", name) for name in entry.working]
                return [*question.working, *filter(None, [entry.show_that])]
            case _:
                assert_never(kind)

    def _result(self, key: str, symbol: str) -> str:
        if symbol not in self.scope.unknowns:
            raise say.error("unknown_result", key=key, symbol=symbol)
        self.scope.used.add(symbol)
        return symbol

    def _expression(self, question: Question, entry: QuestionEntry) -> list[str]:
        scope = self.scope
        key = "literal_of" if entry.literal_of else "formula_of"
        question.target = self._result(key, entry.literal_of or entry.formula_of)
        question.unit = scope.units[question.target].name
        if entry.formula_of and entry.variable not in scope.givens:
            raise say.error("variable_not_given")
        known = [name for name in (*scope.givens, *scope.unknowns) if name != question.target]
        for name in entry.using:
            if name not in known:
                raise say.error("using_unknown", mend=suggestion(name, known), symbol=name)
        question.variable, question.using = entry.variable, list(dict.fromkeys(entry.using))
        if question.using:
            question.expression = to_text(scope.closed_form(question.target, question.using))
        return [*(name for name in entry.using if name in scope.unknowns), question.target]

    def _part(self, question: Question, entry: QuestionEntry) -> list[str]:
        table = entry.choose.partition(".")[0]
        question.column = self.scope.column(entry.choose).name
        question.tolerance = Tolerance("exact")
        named = names_in(parse(selection_law(entry, question.symbol)))
        if {name.partition(".")[0] for name in named if "." in name} != {table}:
            raise say.error("criteria_of_another_table", table=table)
        return [question.symbol]

    def _with_item(self, kind: kinds.Kind, entry: QuestionEntry) -> list[str]:
        question, item = kind.question, self._item_writer.of_question(entry, kind)
        place = range(len(self.items), len(self.items) + 1)
        shuffled = kind.has_options and is_shuffled(entry, item)
        self.sources[question.symbol] = ChoiceSource(place, len(item.options), shuffled)
        self.items.append(item)
        question.prompt = question.explanation = ""
        return [name for text in (item.right, *item.conditions) for name in symbols_in(parse(text))]

    def add_pool(self, pool: PoolEntry) -> None:
        groups = tuple(item.group or f"#{index}" for index, item in enumerate(pool.items))
        if pool.draw > len(set(groups)):
            count = len(set(groups))
            raise say.error("pool_too_small", place="pool.draw", draw=pool.draw, count=count)
        place = range(len(self.items), len(self.items) + len(pool.items))
        for index, item in enumerate(pool.items):
            with InputError.located(place=f"pool.items[{index}]"):
                self.items.append(self._item_writer.of_pool(item, pool))
        for number in range(1, pool.draw + 1):
            question = Question(
                label="",
                symbol=f"item{number}",
                kind="word" if pool.typed else "choice",
                points=pool.points,
                marking=MARKING_RULES,
            )
            self.sources[question.symbol] = ChoiceSource(place, pool.options, True, groups)
            self.questions.append(question)

    def finish(self, exercise: Exercise) -> None:
        """Add what follows from the steps: literal keys, other right ways, default tolerances."""
        add_handbook_routes(exercise)
        for question in exercise.questions:
            with InputError.located(place=f"questions.{question.symbol}"):
                kind = kinds.kind_of(question)
                if isinstance(kind, kinds.FormulaKind):
                    _check_variable(question, Calculator(exercise))
                elif isinstance(kind, kinds.LiteralKind):
                    complete_literal(question, exercise, self.scope.lang)
                elif isinstance(kind, kinds.PartKind):
                    _check_references(kind, exercise)
                    exercise.quiet.append(question.symbol)
                elif isinstance(kind, kinds.NumberKind):
                    self._add_routes(question.symbol, exercise)
        exercise.columns = list(self.scope.columns.values())
        set_defaults(exercise, self._entries)

    def _add_routes(self, symbol: str, exercise: Exercise) -> None:
        order = [step.symbol for step in exercise.steps]
        position = order.index(symbol)
        for text in self._entries[symbol].also:
            route = self.scope.quantity(text, self.scope.units[symbol].name, symbol=symbol)
            if later := [name for name in symbols_in(route) if name in order[position:]]:
                raise say.error("also_too_early", symbol=symbol, later=later[0])
            exercise.steps[position].routes.append(to_text(route))


def _check_variable(question: Question, calculator: Calculator) -> None:
    if question.variable not in calculator.graph.names_behind([question.target]):
        raise say.error("independent", target=question.target, variable=question.variable)


def _check_references(part: kinds.PartKind, exercise: Exercise) -> None:
    names = part.references(exercise)
    counts = Counter(map(reference_essence, names))
    if twice := [name for name in names if counts[reference_essence(name)] > 1]:
        raise say.error("reference_twice", reference=twice[0], column=part.question.column)
