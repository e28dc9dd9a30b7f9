"""Reads an exercise's entries into a model: the record's exercise, and how to draw its values.

Symbols come first, then laws, draws, questions, the steps that these need, and the statement. An
error is noted and the reading goes on, so that the author sees all of them at once.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from pignon.model.reading.entries import Entries
from pignon.model.reading.formats import Caveat, Format
from pignon.model.reading.givens import GivenRule, declare_given, read_rule
from pignon.model.reading.laws import Law, equations_of, read_laws
from pignon.model.reading.questions import (
    ChoiceSource,
    QuestionWriter,
    declares_symbol,
    selection_law,
)
from pignon.model.reading.schema import EXERCISE_FORMAT, LawEntry
from pignon.model.reading.scope import Scope, check_name
from pignon.model.reading.statements import check_parts, read_statement
from pignon.model.reading.steps import StepWriter
from pignon.model.solving.planning import Derivation, Planner
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import symbols_in
from pignon_grader.record import Exercise
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError, Message, Topic

MAX_UNKNOWNS = 120  # marking recurses through the steps

say = Topic("errors/symbols")


@dataclass(frozen=True)
class Model:
    """An exercise that is read and solved, from which variants are drawn."""

    path: Path
    exercise: Exercise  # with no variant yet, and its questions labelled from Q1
    rules: dict[str, GivenRule]  # in drawing order; hidden givens and texts too
    factors: dict[str, float]  # to base units, for every symbol
    constraints: list[str]
    laws: list[Law]
    choices: dict[str, ChoiceSource]
    preferred: tuple[str, ...] = ()  # the constraints that give way when pins leave no draw
    is_pinned: bool = False
    is_translated: bool = True  # written in the language asked for
    format: int = EXERCISE_FORMAT
    unused: Sequence[str] = ()
    positive_roots: Sequence[str] = ()
    warnings: Sequence[Message] = ()
    caveats: Sequence[Caveat] = ()
    # Of a generated exercise: where its author wrote each expanded key, and notes on the way.
    written_place: Callable[[str], str] = lambda place: place
    placed_notes: Sequence[tuple[str, Message]] = ()

    @property
    def notes(self) -> list[Message]:
        return [note for _, note in self.placed_notes]


class ExerciseReader:
    def __init__(self, path: Path, entries: Entries, format: Format, lang: Lang) -> None:
        self.path = path
        self.entries = entries
        self.file = entries.file
        self.scope = Scope(lang, entries.tables, format, entries.faults)
        self.faults = entries.faults

    def model(self) -> Model:
        """Return the model. Raises InputError, or `Faults` for several errors."""
        file, scope, faults = self.file, self.scope, self.faults
        self._declare_symbols()
        before = faults.count
        laws = read_laws(self._law_entries(), self.entries.symbols, scope)
        is_whole = self.entries.has_all_laws and scope.faulty.isdisjoint(self.entries.symbols)
        if is_whole and faults.count == before:
            scope.equations = [law.equation for law in laws]
        for symbol, entry in self.entries.symbols.items():
            entry.unit = scope.units[symbol].name if symbol in scope.units else entry.unit
        rules = self._rules()
        constraints = self._conditions("constraints", file.constraints)
        preferred = self._conditions("prefer", file.prefer)
        asker, needs = self._questions()
        writer = StepWriter(scope, laws, self.entries.mistakes, file.ignore_mistakes)
        plan, steps = self._plan(needs), []
        for derivation in plan:
            with faults.at(laws[derivation.laws[0]].place):
                steps.append(writer.write(derivation))
        with faults.at(""):
            exercise = read_statement(self.path, file, scope, self.entries.symbols)
        faults.raise_any()
        exercise.steps, exercise.columns = steps, list(scope.columns.values())
        for given_or_step in exercise.givens + exercise.steps:
            given_or_step.is_signed = self.entries.symbols[given_or_step.symbol].signed
        exercise.questions, exercise.items = asker.questions, asker.items
        with faults.at("givens"):
            rules = _in_drawing_order(rules, exercise)
        for check in (asker.finish, check_parts, lambda _: writer.check_reworded_were_met()):
            with faults.at(""):
                check(exercise)
        faults.raise_any()
        return Model(
            path=self.path,
            exercise=exercise,
            rules=rules,
            factors={symbol: unit.factor for symbol, unit in scope.units.items()},
            constraints=[*constraints, *preferred],
            laws=laws,
            choices=asker.sources,
            is_translated=isinstance(file.title, str) or bool(getattr(file.title, scope.lang)),
            unused=[s for s in (*self.entries.givens, *self.entries.steps) if s not in scope.used],
            positive_roots=writer.positive_roots,
            format=scope.format.number,
            preferred=tuple(preferred),
            warnings=scope.format.warnings,
            caveats=scope.format.caveats(equations_of(laws), plan),
        )

    def _declare_symbols(self) -> None:
        scope, file, entries = self.scope, self.file, self.entries
        sections = {"givens": file.givens, "steps": file.steps, "questions": file.questions}
        for section, symbol in ((name, s) for name in sections for s in sections[name]):
            place, before = f"{section}.{symbol}", self.faults.count
            with self.faults.at(place):
                if place not in entries.faulty:
                    self._declare(section, symbol)
            if place in entries.faulty or self.faults.count > before:
                scope.faulty.add(symbol)
        if len(scope.unknowns) > MAX_UNKNOWNS:
            raise say.error("too_many_unknowns", limit=MAX_UNKNOWNS)

    def _declare(self, section: str, symbol: str) -> None:
        scope, entries = self.scope, self.entries
        if section == "givens":
            declare_given(symbol, entries.givens[symbol], scope)
            return
        check_name(symbol)
        if section == "steps":
            scope.declare(symbol, entries.steps[symbol], scope.unknowns)
        elif declares_symbol(entries.questions[symbol]) or symbol in scope.units:
            scope.declare(symbol, entries.questions[symbol], scope.unknowns)

    def _law_entries(self) -> list[tuple[str, str | LawEntry]]:
        laws = list(self.entries.laws)
        for symbol, question in self.entries.questions.items():
            if question.choose and symbol not in self.scope.faulty:
                with self.faults.at(f"questions.{symbol}"):
                    laws.append((f"questions.{symbol}", selection_law(question, symbol)))
        return laws

    def _rules(self) -> dict[str, GivenRule]:
        rules = {}
        for symbol, given in self.entries.givens.items():
            if symbol not in self.scope.faulty:
                with self.faults.at(f"givens.{symbol}"):
                    rules[symbol] = read_rule(symbol, given, self.scope)
        return rules

    def _conditions(self, key: str, texts: list[str]) -> list[str]:
        found = []
        for index, text in enumerate(texts):
            with self.faults.at(f"{key}[{index}]"):
                found.append(self.scope.quoted_condition(text, with_hidden=True))
        return found

    def _questions(self) -> tuple[QuestionWriter, list[tuple[str, str]]]:
        """Return the questions, and each symbol to work out after the place that asks for it."""
        asker, needs = QuestionWriter(self.scope, self.path.parent), []
        for symbol, question in self.entries.questions.items():
            if self.scope.faulty.isdisjoint({symbol, *question.symbols_named()}):
                with self.faults.at(place := f"questions.{symbol}"):
                    needs += [(place, needed) for needed in asker.add(symbol, question)]
        if self.file.pool:
            with self.faults.at("pool"):
                asker.add_pool(self.file.pool)
        if not asker.questions and not self.faults.count:
            self.faults.add(say.error("no_question"))
        if len({question.symbol for question in asker.questions}) < len(asker.questions):
            self.faults.add(say.error("named_like_a_pool_item"))
        for number, written in enumerate(asker.questions, 1):
            written.label = f"Q{number}"
        return asker, needs + [(f"steps.{symbol}", symbol) for symbol in self.entries.steps]

    def _plan(self, needs: list[tuple[str, str]]) -> list[Derivation]:
        if self.scope.equations is None:
            return []
        planner = Planner(self.scope.equations, self.scope.givens, self.entries.questions)
        for place, symbol in needs:
            try:
                planner.reach(symbol)
            except InputError as error:
                self.faults.add(error.at(place=place))
                planner.known.add(symbol)  # what follows from it is no further error
        return planner.plan


def _in_drawing_order(rules: dict[str, GivenRule], exercise: Exercise) -> dict[str, GivenRule]:
    formulas = {symbol: rule.formula or "0" for symbol, rule in rules.items()}
    formulas |= {step.symbol: step.formula for step in exercise.steps}
    needs = {symbol: symbols_in(parse(formula)) for symbol, formula in formulas.items()}
    try:
        return {s: rules[s] for s in TopologicalSorter(needs).static_order() if s in rules}
    except CycleError as error:
        raise say.error("circular_givens", symbols=error.args[1]) from error
