"""Turns question entries and pools into the record's questions and choice items.

A file never names a question's kind: the keys that are written call for it.

>>> [kind_written(QuestionEntry(**keys)).name for keys in ({"unit": "mm"}, {"answer": "clavette"})]
['number', 'word']
"""

from collections import Counter
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple, assert_never

from msgspec import Struct
from msgspec.structs import replace

from pignon.model.reading import schema
from pignon.model.reading.schema import QuestionEntry, in_language
from pignon.model.reading.scope import Scope
from pignon.model.reading.statements import read_illustration
from pignon.model.reading.tolerances import add_handbook_routes, set_defaults
from pignon_grader import record
from pignon_grader.formulas import tree
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Node, Number, call, symbols_in, to_text
from pignon_grader.marking.scheme import is_algebra
from pignon_grader.quantities.tolerance import Tolerance, parse_tolerance
from pignon_grader.reading.choices import essence, reference_essence
from pignon_grader.record import MARKING_RULES, ChoiceItem, Exercise, Question, kinds
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import LiteralKind, kind_of, questions_of_kind
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError, Topic, suggestion

SPACE_FOR_A_PROOF = 30.0  # mm

_KEPT_IN_ORDER = ({"oui", "non"}, {"yes", "no"}, {"vrai", "faux"}, {"true", "false"})

say = Topic("errors/questions")
words = Topic("literal_questions")


class _Form(NamedTuple):
    """One way for an author to write a question."""

    kind: type[kinds.AnyKind]
    keys: tuple[str, ...]  # any of these calls for it
    others: tuple[str, ...]  # that it also takes


# The first form with a key that is written is the one.
_FORMS = {
    "multiple": _Form(
        kinds.MultipleKind, ("several",), ("options", "shuffle", "partial", "rests_on")
    ),
    "typed": _Form(kinds.WordKind, ("typed",), ("options", "wrong", "otherwise", "rests_on")),
    "choice": _Form(kinds.ChoiceKind, ("options",), ("shuffle", "rests_on")),
    "word": _Form(kinds.WordKind, ("answer",), ("wrong", "otherwise")),
    "part": _Form(kinds.PartKind, ("choose",), ("where", "least")),
    "literal": _Form(kinds.LiteralKind, ("literal_of",), ("using",)),
    "formula": _Form(kinds.FormulaKind, ("formula_of",), ("variable", "tolerance")),
    "open": _Form(kinds.OpenKind, ("space", "show_that", "criteria"), ("working",)),
    "number": _Form(kinds.NumberKind, (), ("unit", "shown", "quiet", "tolerance", "bound", "also")),
}
NO_NUMBER_KEYS = {k for f in _FORMS.values() if f.kind.answered_by != "number" for k in f.keys}
_UNWRITTEN = QuestionEntry()


class ChoiceSource(Struct):
    """What a question that has options is drawn from. A record's recipe stores it."""

    first_item: int  # in Exercise.items
    item_count: int
    option_count: int
    is_shuffled: bool = True
    groups: tuple[str, ...] = ()  # for each item of a pool; two of one group never share a copy

    @property
    def items(self) -> range:
        return range(self.first_item, self.first_item + self.item_count)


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
                record.Criterion(share=c.points / total, text=scope.prose(c, also=scope.unknowns))
                for c in entry.criteria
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
        named = tree.names_in(parse(selection_law(entry, question.symbol)))
        if {name.partition(".")[0] for name in named if "." in name} != {table}:
            raise say.error("criteria_of_another_table", table=table)
        return [question.symbol]

    def _with_item(self, kind: kinds.Kind, entry: QuestionEntry) -> list[str]:
        question, item = kind.question, self._item(entry, kind)
        is_ordered = {option.lower().rstrip(".") for option in item.options} in _KEPT_IN_ORDER
        shuffled = kind.has_options and (not is_ordered if entry.shuffle is None else entry.shuffle)
        source = ChoiceSource(len(self.items), 1, len(item.options), shuffled)
        self.sources[question.symbol] = source
        self.items.append(item)
        question.prompt = question.explanation = ""
        return [name for text in (item.right, *item.conditions) for name in symbols_in(parse(text))]

    def add_pool(self, pool: schema.PoolEntry) -> None:
        groups = tuple(item.group or f"#{index}" for index, item in enumerate(pool.items))
        if pool.draw > len(set(groups)):
            count = len(set(groups))
            raise say.error("pool_too_small", place="pool.draw", draw=pool.draw, count=count)
        source = ChoiceSource(len(self.items), len(pool.items), pool.options, True, groups)
        for index, item in enumerate(pool.items):
            with InputError.located(place=f"pool.items[{index}]"):
                self.items.append(self._pool_item(item, pool))
        for number in range(1, pool.draw + 1):
            question = Question(
                label="",
                symbol=f"item{number}",
                kind="word" if pool.typed else "choice",
                points=pool.points,
                marking=MARKING_RULES,
            )
            self.sources[question.symbol] = source
            self.questions.append(question)

    def _item(self, entry: QuestionEntry, kind: kinds.Kind) -> ChoiceItem:
        item = ChoiceItem(
            prompt=self.scope.prose(entry, also=self._stated),
            options=[],
            right="0",
            explanation=self.scope.prose(entry.why, also=self.scope.unknowns),
            figure=read_illustration(entry.figure, self.scope, self.folder),
        )
        if not kind.has_options:
            answers: list[schema.Text] = [*entry.options] or [entry.answer]
            texts = [in_language(answer, self.scope.lang) for answer in answers]
            wrong = _names(in_language(entry.wrong, self.scope.lang))
            item.options, item.synonyms = _words([*texts, *wrong])
        else:
            texts = [self.scope.prose(option, also=self._stated) for option in entry.options]
            item.options = _distinct(texts)
        if kind.answered_by == "options":
            item.conditions = self._conditions(entry.options)
        elif entry.options:
            item.right = to_text(self._right_option(entry.options))
        return item

    def _pool_item(self, entry: schema.PoolItemEntry, pool: schema.PoolEntry) -> ChoiceItem:
        """Return a pool's item. If it has no wrong answers, it takes the others' right ones."""
        prose = self.scope.prose
        right = prose(entry.right)
        others = dict.fromkeys(prose(other.right) for other in pool.items)
        wrong = [prose(text) for text in entry.wrong]
        if not (prose(entry) or prose(pool)):
            raise say.error("item_without_text")
        item = ChoiceItem(
            prompt=prose(entry) or prose(pool),
            options=[],
            right="0",
            explanation=prose(entry.why),
            figure=read_illustration(entry.figure, self.scope, self.folder),
        )
        if pool.typed:
            item.options, item.synonyms = _words([right, *wrong])
        else:
            item.options = _distinct([right, *(wrong or [a for a in others if a != right])])
        return item

    def _right_option(self, options: list[schema.OptionEntry]) -> Node:
        """Return the first option whose `when` holds, or else the one marked `right`."""
        marked = [index for index, option in enumerate(options) if option.right]
        plain = [index for index, option in enumerate(options) if not option.when]
        if len(marked) > 1:
            raise say.error("several_right")
        if len(marked := marked or plain) != 1 or options[marked[0]].when:
            raise say.error("right_unclear")
        right: Node = Number(float(marked[0]))
        for index, option in reversed(list(enumerate(options))):
            if option.when:
                right = call("if", self.scope.condition(option.when), Number(float(index)), right)
        return right

    def _conditions(self, options: list[schema.OptionEntry]) -> list[str]:
        if not any(option.right or option.when for option in options):
            raise say.error("none_right")
        if any(option.right and option.when for option in options):
            raise say.error("right_and_when")
        return [
            to_text(self.scope.condition(option.when)) if option.when else str(int(option.right))
            for option in options
        ]

    def finish(self, exercise: Exercise) -> None:
        """Add what follows from the steps: literal keys, other right ways, default tolerances."""
        add_handbook_routes(exercise)
        for question in exercise.questions:
            with InputError.located(place=f"questions.{question.symbol}"):
                kind = kind_of(question)
                if isinstance(kind, kinds.FormulaKind):
                    target, variable = question.target, question.variable
                    if variable not in Calculator(exercise).graph.names_behind([target]):
                        raise say.error("independent", target=target, variable=variable)
                elif isinstance(kind, kinds.LiteralKind):
                    complete_literal(question, exercise, self.scope.lang)
                elif isinstance(kind, kinds.PartKind):
                    _check_references(kind, exercise)
                    exercise.quiet.append(question.symbol)
                elif kind.answered_by == "number":
                    self._add_routes(question.symbol, exercise)
                elif kind.has_item and question.symbol in self._entries:
                    question.rests_on = self._grounds(question, exercise)
        exercise.columns = list(self.scope.columns.values())
        set_defaults(exercise, self._entries)

    def _grounds(self, question: Question, exercise: Exercise) -> list[str]:
        """Return what a conclusion rests on: by default, the last results that lead to it."""
        before = exercise.questions[: exercise.questions.index(question)]
        asked = [each.symbol for each in before if kind_of(each).is_step]
        if (written := self._entries[question.symbol].rests_on) is not None:
            for name in written:
                if name not in asked:
                    raise say.error("rests_on_unknown", mend=suggestion(name, asked), symbol=name)
            return [symbol for symbol in asked if symbol in written]
        if kind_of(question).answered_by != "option":  # a word or a set is seldom hit by luck
            return []
        item = self.items[self.sources[question.symbol].first_item]
        named = symbols_in(parse(item.right))
        stated = [each.target for each in before if kind_of(each).is_marked_by_hand]
        behind = Calculator(exercise).graph.names_behind(named, known=[*asked, *stated])
        return [symbol for symbol in asked if symbol in behind]

    def _add_routes(self, symbol: str, exercise: Exercise) -> None:
        order = [step.symbol for step in exercise.steps]
        position = order.index(symbol)
        for text in self._entries[symbol].also:
            route = self.scope.quantity(text, self.scope.units[symbol].name, symbol=symbol)
            if later := [name for name in symbols_in(route) if name in order[position:]]:
                raise say.error("also_too_early", symbol=symbol, later=later[0])
            exercise.steps[position].routes.append(to_text(route))


def _check_references(part: kinds.PartKind, exercise: Exercise) -> None:
    names = part.references(exercise)
    counts = Counter(map(reference_essence, names))
    if twice := [name for name in names if counts[reference_essence(name)] > 1]:
        raise say.error("reference_twice", reference=twice[0], column=part.question.column)


def _distinct(options: list[str]) -> list[str]:
    if len(options) < 2 or len(set(options) - {""}) < len(options):
        raise say.error("options_alike")
    return options


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split("|") if name.strip()]


def _words(texts: list[str]) -> tuple[list[str], list[list[str]]]:
    """Return each option's first name, and its others. No name may stand for two options."""
    options, seen = list(map(_names, texts)), set[str]()
    for names in options:
        if not names or not all(map(essence, names)):
            raise say.error("empty_word")
        if twice := [name for name in names if essence(name) in seen]:
            raise say.error("word_twice", word=twice[0])
        seen.update(map(essence, names))
    return [names[0] for names in options], [names[1:] for names in options]


# Literal questions: an expression is asked for, in symbols and with no numbers put in


def complete_literal(question: Question, exercise: Exercise, lang: Lang) -> None:
    """Give it what its author left out: its symbols, with their expression, and its text."""
    if not question.using:
        law = _own_law(question.target, exercise)
        question.using, question.expression = symbols_in(law), to_text(law)
    if not is_algebra(parse(question.expression)):
        raise say.error("no_expression", symbol=question.target)
    *first, last = (f"${symbol}$" for symbol in question.using)
    listed = words.text("and", lang, first=", ".join(first), last=last) if first else last
    asked = words.text("express", lang, target=f"${question.target}$", symbols=listed)
    question.prompt = question.prompt or asked


def _own_law(target: str, exercise: Exercise) -> Node:
    """Return the target's formula, with the steps that the sheet never names written out."""
    named = {question.target or question.symbol for question in exercise.questions}
    graph, unnamed = Calculator(exercise).graph, list[str]()
    for step in graph.steps_behind([target]):
        formula = graph.inlined(graph.formulas[step], unnamed)
        if step not in (*named, *exercise.quiet) and is_algebra(formula):
            unnamed.append(step)
    symbols = symbols_in(formula)
    if not symbols or {target, *symbols} & {*exercise.quiet} - named:
        raise say.error("no_expression", symbol=target)
    return formula


def with_literal_questions(
    exercise: Exercise, symbols: Collection[str] | None, lang: Lang, points: float = 0.5
) -> Exercise:
    """Ask for the expression before each of these numbers; with None, wherever there is one."""
    numbers = [q.symbol for q in exercise.questions if kind_of(q).answered_by == "number"]
    for symbol in symbols or ():
        if symbol not in numbers:
            raise say.error("not_a_number", mend=suggestion(symbol, numbers), symbol=symbol)
    has_one = {question.target for question in questions_of_kind(exercise, LiteralKind)}
    wanted = set(numbers if symbols is None else symbols) - has_one
    questions: list[Question] = []
    for question in exercise.questions:
        if question.symbol in wanted:
            literal = Question(
                label="",
                symbol=f"{question.symbol}_literal",
                kind="formula",
                points=points,
                heading=question.heading,
                unit=question.unit,
                marking=MARKING_RULES,
                target=question.symbol,
            )
            try:
                complete_literal(literal, exercise, lang)
            except InputError:
                if symbols is not None:
                    raise
            else:
                # A reading of a chart, or a mere copy of another symbol, is not worth asking.
                is_worked_out = isinstance(parse(literal.expression), tree.Call)
                if symbols is not None or (is_worked_out and literal.target not in exercise.quiet):
                    questions.append(literal)
                    question = replace(question, heading="")
        questions.append(question)
    return replace(exercise, questions=questions)
