"""Loads an exercise file as a model, and tells what to warn of in it.

A generator first expands its short description into an ordinary file. The file's format is then
chosen, here alone, and `reading` does the rest with the help of `solving`.

>>> text = '''
... format = 3
... title = "Pignon"
... laws = ["d = m*Z"]
... example = { Z = 30 }
... givens = { m = { unit = "mm", value = 2 }, d = { unit = "mm", value = 60 } }
... questions.Z = { fr = "Calculer $Z$." }
... '''
>>> [(step.symbol, step.formula) for step in load_model(Path("a.toml"), "fr", text).exercise.steps]
[('Z', 'd/m')]
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from pignon.model.generating import expand
from pignon.model.reading.entries import Entries, FaultList, each_of
from pignon.model.reading.formats import Caveat, Format, Wording
from pignon.model.reading.givens import GivenRule, declare_given, read_rule
from pignon.model.reading.laws import Law, equations_of, read_laws
from pignon.model.reading.proof.doubts import ExampleError, KeptReading
from pignon.model.reading.proof.format import Format3
from pignon.model.reading.proof.problems import problem_of
from pignon.model.reading.questions import ChoiceSource, QuestionWriter, kind_written, selection_law
from pignon.model.reading.reasonings import ReasoningReader, read_finding, symbols_needed
from pignon.model.reading.schema import EXERCISE_FORMAT, LawEntry
from pignon.model.reading.scope import Scope, check_name
from pignon.model.reading.skills import name_skills
from pignon.model.reading.statements import check_parts, read_statement
from pignon.model.reading.steps import StepWriter
from pignon.model.solving.curve_readings import rounded_readings
from pignon.model.solving.planning import Derivation, Planner
from pignon.model.solving.sympy_client import WorkerFailure
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, call, symbols_in, to_text
from pignon_grader.record import Exercise, Step, Variant
from pignon_grader.resources import Lang
from pignon_grader.storage.toml_files import parse_toml, read_text
from pignon_grader.wording.messages import InputError, Message, Note, Topic

MAX_UNKNOWNS = 120  # marking recurses through the steps

say = Topic("errors/symbols")
_warning = Topic("errors/meaning")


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
    losses: Sequence[Message] = ()  # the warnings about what its drawings will not print
    caveats: Sequence[Caveat] = ()
    readings: Mapping[str, KeptReading] = field(default_factory=dict)  # of own laws, by place
    remarks: Mapping[str, Message] = field(default_factory=dict)  # for `check` alone, by place
    other_readings: Wording | None = None  # the note on a file of an older format
    doubts: Sequence[ExampleError] = ()  # only a draft has any
    # Of a generated exercise: its key, where each expanded key was written, and what was left out.
    generator: str = ""
    written_place: Callable[[str], str] = lambda place: place
    notes: Sequence[Message] = ()


def load_model(path: Path, lang: Lang, text: str | None = None) -> Model:
    """Return the model of a file, or of `text` in its stead.

    Raises InputError, or `Faults` for several errors.
    """
    model = load_draft(path, lang, text)
    with InputError.located(file=path):
        faults = FaultList()
        for doubt in model.doubts:
            faults.add(doubt)
        faults.raise_any()
    return model


def load_draft(path: Path, lang: Lang, text: str | None = None) -> Model:
    """Do as `load_model`, but leave in `doubts` what the example fails to prove.

    A model with doubts serves to preview a sheet. Its key is a guess, which is not to be shown.
    """
    with InputError.located(file=path):
        try:
            return _load(path, lang, read_text(path) if text is None else text)
        except WorkerFailure as failure:
            raise InputError(failure.cause, failure.mend) from failure


def _load(path: Path, lang: Lang, text: str) -> Model:
    table, number = parse_toml(text, EXERCISE_FORMAT, path)
    if "exercises" in table:
        raise say.error("exam_file")
    if isinstance(unfinished := table.get("unfinished"), list) and unfinished:
        raise say.error("unfinished", first=str(unfinished[0]))
    expansion = expand(table, number)
    entries = Entries(expansion.table)
    format: Format = Format3(expansion.vouched)
    if number < format.number:
        from pignon.older_formats.exercise_files import older_format

        format = older_format(number, entries, expansion.vouched if expansion.key else None)
    try:
        model = ExerciseReader(path, text, entries, format, lang).model()
    except InputError as error:
        for one in {error, *each_of(error)}:
            one.place = expansion.written_place(one.place)
        raise
    key, notes = expansion.key, expansion.notes
    name_skills(model.exercise, model.laws, entries, key, lang)
    return replace(model, generator=key, written_place=expansion.written_place, notes=notes)


def file_warnings(model: Model, variant: Variant) -> list[Message]:
    """Return what `make` and `solve` say of a file that loads: its warnings, then its `Note`s."""

    def located(place: str, text: Message) -> Message:
        where = ": ".join(filter(None, (str(model.path), place)))
        return _warning("located", where=where, text=text)

    warnings = [located(*one) for one in placed_warnings(model, variant)]
    notes = (located(*one) for one in placed_notes(model, variant))
    return [*warnings, *(Note(note.text("en"), note.text("fr"), note.key) for note in notes)]


def placed_notes(model: Model, variant: Variant | None) -> list[tuple[str, Message]]:
    """Do as `placed_warnings`, for what is worth knowing yet is no fault."""
    notes = [(model.generator, note) for note in model.notes]
    other = model.other_readings and model.other_readings(model.exercise, variant)
    return [*notes, ("", other)] if other else notes


def placed_warnings(model: Model, variant: Variant | None) -> list[tuple[str, Message]]:
    """Return each warning after its place. `variant` lends its values to those that quote some."""
    caveats = [(place, warning(model.exercise, variant)) for place, warning in model.caveats]
    return [("", text) for text in model.warnings] + [(at, text) for at, text in caveats if text]


class ExerciseReader:
    """Reads symbols, then laws, draws, questions, the steps that these need, and the statement.

    An error is noted and the reading goes on, so that the author sees all of them at once.
    """

    def __init__(self, path: Path, text: str, entries: Entries, format: Format, lang: Lang) -> None:
        self.path = path
        self.text = text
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
        is_whole &= faults.count == before
        rules = self._rules()
        if is_whole and isinstance(scope.format, Format3):
            before, units = faults.count, dict(scope.units)
            with faults.at("laws"):
                problem = problem_of(self.entries, self.text, rules, scope)
                laws = scope.format.settle(laws, problem, scope.positives)
            is_whole = faults.count == before
            if any(scope.units[symbol] != unit for symbol, unit in units.items()):
                rules = self._rules()  # some temperatures have turned out to be differences
        if is_whole:
            scope.equations = [law.equation for law in laws]
        for symbol, entry in self.entries.symbols.items():
            entry.unit = scope.units[symbol].name if symbol in scope.units else entry.unit
        constraints = self._conditions("constraints", file.constraints)
        preferred = self._conditions("prefer", file.prefer)
        asker, needs = self._questions()
        writer = StepWriter(scope, laws, self.entries.mistakes, file.ignore_mistakes)
        plan, steps = self._plan(needs), []
        for derivation in plan:
            with faults.at(laws[derivation.laws[0]].place):
                steps.append(writer.write(derivation))
        if not faults.count:
            self._add_reasonings(steps, [[laws[at].place for at in each.laws] for each in plan])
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
        if scope.format.works_as_a_teacher and exercise.columns:
            laws = _read_by_eye(exercise, plan, laws)
        own = {law.place: law.written for law in laws if law.written and not law.shared}
        proof = scope.format if isinstance(scope.format, Format3) else Format3()
        return Model(
            path=self.path,
            exercise=exercise,
            rules=rules,
            factors={symbol: unit.factor for symbol, unit in scope.units.items()},
            constraints=[*constraints, *preferred],
            laws=[law for law in laws if law.is_exact],
            choices=asker.sources,
            is_translated=isinstance(file.title, str) or bool(getattr(file.title, scope.lang)),
            unused=[s for s in (*self.entries.givens, *self.entries.steps) if s not in scope.used],
            positive_roots=writer.positive_roots,
            format=scope.format.number,
            preferred=tuple(preferred),
            warnings=[*scope.format.warnings, *scope.format.losses],
            losses=scope.format.losses,
            caveats=scope.format.caveats(equations_of(laws), plan),
            readings=proof.told,
            remarks=proof.remarks,
            doubts=proof.doubts,
            other_readings=scope.format.other_readings(own, equations_of(laws), plan),
        )

    def _add_reasonings(self, steps: list[Step], places: list[list[str]]) -> None:
        """Give each step the reasonings of its laws, which stand at these places."""
        worked = [step.symbol for step in steps]
        reader = ReasoningReader(self.scope, self.path.parent, self.entries.reasonings, worked)
        reasonings = {}
        for place, entry in self.entries.laws:
            is_written = not isinstance(entry, str) and entry.reasoning is not None
            if is_written or any(place in own for own in places):
                with self.faults.at(place):
                    reasonings[place] = reader.of(entry)
        for step, own in zip(steps, places, strict=True):
            for reasoning in (each for place in own for each in reasonings.get(place, ())):
                if reasoning not in step.reasonings:
                    step.reasonings.append(reasoning)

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
        elif kind_written(entries.questions[symbol]).is_step or symbol in scope.units:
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
                    findings = [read_finding(each, self.scope) for each in question.findings]
                    asker.questions[-1].findings = findings
                    needs += [(place, s) for it in findings for s in symbols_needed(it, self.scope)]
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
        scope, asked = self.scope, self.entries.questions
        if scope.equations is None:
            return []
        planner = Planner(
            scope.equations, scope.givens, asked, closes_loops=scope.format.proves_laws
        )
        for place, symbol in needs:
            try:
                planner.reach(symbol)
            except InputError as error:
                self.faults.add(error.at(place=place))
                planner.known.add(symbol)  # what follows from it is no further error
        return planner.plan


def _read_by_eye(exercise: Exercise, plan: list[Derivation], laws: list[Law]) -> list[Law]:
    """Round the steps that are read off a curve, and return the laws that then hold."""
    readings, laws = rounded_readings(exercise), list(laws)
    for step, derivation in zip(exercise.steps, plan, strict=True):
        if step.symbol in readings and len(derivation.laws) == 1:
            at, step.formula = derivation.laws[0], to_text(readings[step.symbol])
            equation = call("=", Name(step.symbol), readings[step.symbol])
            laws[at] = laws[at]._replace(equation=equation)
    return laws


def _in_drawing_order(rules: dict[str, GivenRule], exercise: Exercise) -> dict[str, GivenRule]:
    formulas = {symbol: rule.formula or "0" for symbol, rule in rules.items()}
    formulas |= {step.symbol: step.formula for step in exercise.steps}
    needs = {symbol: symbols_in(parse(formula)) for symbol, formula in formulas.items()}
    try:
        return {s: rules[s] for s in TopologicalSorter(needs).static_order() if s in rules}
    except CycleError as error:
        raise say.error("circular_givens", symbols=error.args[1]) from error
