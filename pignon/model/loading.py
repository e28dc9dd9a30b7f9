"""Loads an exercise file as a model: the record's exercise, and how to draw its values."""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any, TypeVar

from pignon.model import schema
from pignon.model.dimensions import check_condition
from pignon.model.givens import GivenRule, declare_given, read_rule
from pignon.model.laws import Law, WrongLaw, read_law, wrong_laws
from pignon.model.planning import Planner
from pignon.model.questions import ChoiceSource, QuestionWriter, check_formula_questions, kind_of
from pignon.model.scope import Scope, check_name
from pignon.model.statements import read_statement
from pignon.model.steps import StepWriter
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import symbols_in, to_text
from pignon_grader.record import Exercise
from pignon_grader.resources import Lang
from pignon_grader.storage.toml_files import convert, read_toml
from pignon_grader.wording.errors import InputError

MAX_UNKNOWNS = 120  # marking recurses through the steps

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class Model:
    path: Path
    exercise: Exercise  # with no variant yet, and its questions labelled from Q1
    rules: dict[str, GivenRule]  # in drawing order; hidden givens and texts too
    factors: dict[str, float]  # to base units, for every symbol
    constraints: list[str]
    laws: list[Law]
    choices: dict[str, ChoiceSource]
    is_translated: bool  # written in the language asked for
    unused: list[str]
    positive_roots: list[str]
    is_pinned: bool = False


def load_model(path: Path, lang: Lang) -> Model:
    with InputError.located(file=path):
        table = read_toml(path, schema.EXERCISE_FORMAT)
        if "exercises" in table:
            raise InputError("this is an exam file", "Give it alone, to `pignon make`.")
        return _Loader(path, convert(table, schema.ExerciseFile), lang).model()


def _section(name: str, entries: dict[str, Any], kind: type[Entry]) -> dict[str, Entry]:
    return {key: convert(entry, kind, f"{name}.{key}") for key, entry in entries.items()}


class _Loader:
    def __init__(self, path: Path, file: schema.ExerciseFile, lang: Lang) -> None:
        self.path = path
        self.file = file
        self.scope = Scope(lang, _section("tables", file.tables, schema.TableEntry))
        self.givens = _section("givens", file.givens, schema.GivenEntry)
        self.steps = _section("steps", file.steps, schema.StepEntry)
        self.questions = _section("questions", file.questions, schema.QuestionEntry)

    def model(self) -> Model:
        file, scope = self.file, self.scope
        self._declare_symbols()
        laws = []
        for index, entry in enumerate(file.laws):
            with InputError.located(place=f"laws[{index}]"):
                laws.append(read_law(entry, scope, f"laws[{index}]"))
        rules = {}
        for symbol, given in self.givens.items():
            with InputError.located(place=f"givens.{symbol}"):
                rules[symbol] = read_rule(symbol, given, scope)
        self._check_constraints()
        asker, planner = self._plan(laws)
        writer = StepWriter(scope, laws, self._own_mistakes(), file.ignore_mistakes)
        entries = {**self.givens, **self.steps, **self.questions}
        exercise = read_statement(self.path, file, scope, entries)
        exercise.steps = [writer.write(derivation) for derivation in planner.plan]
        exercise.questions, exercise.items = asker.questions, asker.items
        exercise.columns = list(scope.columns.values())
        check_formula_questions(exercise)
        return Model(
            path=self.path,
            exercise=exercise,
            rules=_in_drawing_order(rules, exercise),
            factors={symbol: unit.factor for symbol, unit in scope.units.items()},
            constraints=file.constraints,
            laws=laws,
            choices=asker.sources,
            is_translated=isinstance(file.title, str) or bool(getattr(file.title, scope.lang)),
            unused=[s for s in (*self.givens, *self.steps) if s not in scope.used],
            positive_roots=writer.positive_roots,
        )

    def _declare_symbols(self) -> None:
        scope = self.scope
        for symbol, given in self.givens.items():
            with InputError.located(place=f"givens.{symbol}"):
                declare_given(symbol, given, scope)
        for symbol, step in self.steps.items():
            with InputError.located(place=f"steps.{symbol}"):
                scope.declare(symbol, step.unit, scope.unknowns)
        for symbol, question in self.questions.items():
            with InputError.located(place=f"questions.{symbol}"):
                check_name(symbol)
                if kind_of(question) == "number" or symbol in scope.units:
                    scope.declare(symbol, question.unit, scope.unknowns)
        if len(scope.unknowns) > MAX_UNKNOWNS:
            cause = f"over the limit of {MAX_UNKNOWNS} steps and numeric questions"
            raise InputError(cause, "Split the exercise.")

    def _check_constraints(self) -> None:
        for index, constraint in enumerate(self.file.constraints):
            with InputError.located(place=f"constraints[{index}]"):
                self.scope.resolve(parse(constraint), with_hidden=True)
                check_condition(parse(constraint), self.scope.units)

    def _plan(self, laws: list[Law]) -> tuple[QuestionWriter, Planner]:
        asker = QuestionWriter(self.scope, self.path.parent)
        planner = Planner(laws, self.scope.givens, self.questions)
        for symbol, question in self.questions.items():
            with InputError.located(place=f"questions.{symbol}"):
                for needed in asker.add(symbol, question):
                    planner.reach(needed)
        for symbol in self.steps:
            with InputError.located(place=f"steps.{symbol}"):
                planner.reach(symbol)
        if self.file.pool:
            with InputError.located(place="pool"):
                asker.add_pool(self.file.pool)
        if not asker.questions:
            raise InputError("the exercise has no question", "Add a [questions] section.")
        if len({question.symbol for question in asker.questions}) < len(asker.questions):
            raise InputError("a question has a pool's name, such as item1", "Rename it.")
        for number, written in enumerate(asker.questions, 1):
            written.label = f"Q{number}"
        return asker, planner

    def _own_mistakes(self) -> list[WrongLaw]:
        found = []
        for name, entry in _section("mistakes", self.file.mistakes, schema.MistakeEntry).items():
            with InputError.located(place=f"mistakes.{name}"):
                for wrong in wrong_laws(name, entry, self.scope.lang):
                    self.scope.resolve(wrong.equation)
                    if to_text(wrong.equation.operands[0]) not in self.scope.unknowns:
                        cause = "a mistake must have a question's or step's symbol on its left"
                        raise InputError(cause, "Write what the student finds: d = m*Z/2.")
                    found.append(wrong)
        return found


def _in_drawing_order(rules: dict[str, GivenRule], exercise: Exercise) -> dict[str, GivenRule]:
    formulas = {symbol: rule.formula or "0" for symbol, rule in rules.items()}
    formulas |= {step.symbol: step.formula for step in exercise.steps}
    needs = {symbol: symbols_in(parse(formula)) for symbol, formula in formulas.items()}
    try:
        return {s: rules[s] for s in TopologicalSorter(needs).static_order() if s in rules}
    except CycleError as error:
        cause = f"these symbols are worked out from each other: {', '.join(error.args[1])}"
        raise InputError(cause, "Draw one of them from a range.", place="givens") from error
