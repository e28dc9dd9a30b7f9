"""Checks an exercise file, and gives all that was found as data, each finding with its line."""

import math
import re
import tomllib
from bisect import bisect_left
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pignon.checking import findings
from pignon.checking.findings import Finding, Trial, implausible_values
from pignon.checking.loopholes import measurable_answers, near_misses
from pignon.checking.slips import slips_in
from pignon.model.loading import Model, load_draft, load_model
from pignon.model.reading.entries import each_of
from pignon.model.reading.laws import parse_equation
from pignon.model.solving.curve_readings import reading_in
from pignon.model.solving.loops import projections, without_angle
from pignon.model.solving.polynomials import Polynomial
from pignon.model.solving.sympy_client import Algebra, OutOfTime, WorkerFailure
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, Number, call, calls_in, symbols_in, to_text
from pignon_grader.record import Exercise, Step, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import kind_of
from pignon_grader.resources import LANGUAGES, Lang
from pignon_grader.storage.toml_files import NotToml, UnknownKey, read_text
from pignon_grader.wording.messages import InputError, Message, Topic

QUICK_DRAWS = 100
QUICK_SECONDS = 0.3
_MOST_LINES = 3000


@dataclass
class Report:
    text: str = ""  # of the file
    findings: list[Finding] = field(default_factory=list)  # errors first
    summary: list[Message] = field(default_factory=list)
    model: Model | None = None  # if the file loads
    variant: Variant | None = None  # a fair one, if there is any
    error_lines: dict[Finding, int | None] = field(default_factory=dict)

    def line_of(self, finding: Finding) -> int | None:
        """Return the line of the file that a finding is about, from 1."""
        return self.error_lines.get(finding) or line_of(finding.place, self.text)

    def add_error(self, error: InputError) -> None:
        finding = Finding("error", error.place, InputError(error.cause, error.mend).message)
        if finding not in self.findings:
            self.findings.append(finding)
        if isinstance(error, NotToml):
            self.error_lines[finding] = error.line
        elif isinstance(error, UnknownKey):
            self.error_lines[finding] = line_of(f"{error.place}.{error.name}", self.text)

    def add_slips(self) -> None:
        """Add the slips of the text. One that explains an error takes the place of that error."""
        for slip in slips_in(self.text):
            if slip.is_error and self.model:
                continue
            if slip.is_error:  # TOML gives up on the line after a missing comma
                lines = (slip.line, slip.line + (len(self.findings) == 1))
                self.findings = [each for each in self.findings if self.line_of(each) not in lines]
            level = "error" if slip.is_error else findings.new_warning(self.model)
            finding = Finding(level, "", slip.text)
            self.findings.insert(0 if slip.is_error else len(self.findings), finding)
            self.error_lines[finding] = slip.line


def check_exercise(
    path: Path,
    *,
    text: str | None = None,
    lang: Lang = "fr",
    quick: bool = False,
    draws: int = 1000,
    draft: bool = False,
) -> Report:
    """Check a file, or `text` in its stead. A `quick` check suits an editor, between two keys.

    What the example of a `draft` leaves in doubt is no finding: it stays in the model's `doubts`.
    """
    report = Report()
    try:
        report.text = read_text(path) if text is None else text
    except InputError as error:
        report.add_error(error)
        return report
    # Each language's texts hold formulas of their own.
    for each in sorted(LANGUAGES, key=lambda each: each == lang):
        try:
            model = (load_draft if draft else load_model)(path, each, report.text)
        except InputError as errors:
            for one in each_of(errors):
                report.add_error(one)
    if report.findings:
        report.add_slips()
        return report
    limits = (QUICK_DRAWS, QUICK_SECONDS) if quick else (draws, findings.MAX_TRIAL_SECONDS)
    trial = findings.run_trial(model, *limits)
    report.model, report.variant = model, next(iter(trial.variants), None)
    report.summary = list(findings.summary(model, trial))
    found = findings_of(model, trial, quick=quick)
    if not quick:
        lines, unproven = prove(model.exercise, trial.variants)
        report.summary += lines
        found += unproven
    found.sort(key=lambda finding: findings.SEVERITIES.index(finding.level))
    report.findings = [one._replace(place=model.written_place(one.place)) for one in found]
    report.add_slips()
    return report


def findings_of(model: Model, trial: Trial, *, quick: bool = False) -> list[Finding]:
    """Return all the findings but sympy's. `quick` leaves out those that take time."""
    found = [
        *findings.in_the_file(model, trial),
        *findings.in_the_draws(trial),
        *findings.in_the_answers(model, trial),
    ]
    if trial.fair:
        found += implausible_values(model.exercise, trial.variants)
    if trial.fair and not quick:
        found += measurable_answers(model.exercise, trial.variants)
        found += near_misses(model, trial)
    return found


# The proof

DRAWS_COMPARED = 3
AGREEMENT = 1e-8

say = Topic("errors/findings")


def prove(exercise: Exercise, variants: list[Variant]) -> tuple[list[Message], list[Finding]]:
    """Have sympy vouch for the key, which is worked out without it; return a summary and findings.

    Each step's formula, put back into its laws, must give an identity around the draws. And each
    answer's closed form in the givens must give the key's value. What sympy does not prove, for any
    reason, is a warning.

    >>> from pignon.model.reading.catalogue import find_exercise
    >>> model = load_model(find_exercise("spur-from-centre-distance"), "en")
    >>> prove(model.exercise, findings.run_trial(model, draws=3).variants)[1]
    []
    """
    if not exercise.steps or not variants:
        return [], []
    algebra, calculator, variants = Algebra(), Calculator(exercise), variants[:DRAWS_COMPARED]
    answers = [q.symbol for q in exercise.questions if kind_of(q).answered_by == "number"]
    draws = [{s: v.values[s] * calculator.factors[s] for s in calculator.givens} for v in variants]
    work = {"formulas": calculator.formulas, "columns": calculator.columns, "draws": draws}
    order = list(calculator.formulas)
    wanted = (_laws_to_prove(step, order[n + 1 :]) for n, step in enumerate(exercise.steps))
    laws = {symbol: own for symbol, own in zip(order, wanted, strict=True) if own}
    try:
        closed = algebra.ask("closed_values", **work, answers=answers)
        proven = algebra.ask("proven", **work, laws=laws)
    except OutOfTime:
        return [], [Finding("warning", "laws", say("no_proof"))]
    except WorkerFailure as failure:
        text = say("no_sympy", cause=failure.cause, advice=failure.mend)
        return [], [Finding("warning", "", text)]
    agreements = _agreements(dict(zip(answers, closed, strict=False)), variants, calculator)
    unproven = [symbol for symbol in laws if symbol not in proven]
    asked = {question.symbol for question in exercise.questions}
    found = [
        Finding("warning", f"questions.{symbol}", say("disagreement"))
        for symbol, agrees in agreements.items()
        if not agrees
    ]
    for symbol in unproven:
        place = f"questions.{symbol}" if symbol in asked else f"steps.{symbol}"
        found.append(Finding("warning", place, say("unproven", symbol=symbol)))
    steps, agreeing = len(exercise.steps), sum(agreements.values())
    counts = {"proven": steps - len(unproven), "steps": steps, "agreeing": agreeing}
    return [say("proof", **counts, answers=len(answers))], found


def _agreements(
    closed: dict[str, list[float | None]], variants: list[Variant], calculator: Calculator
) -> dict[str, bool]:
    """Tell whether each answer's closed form gives its key. One with no value is left out."""
    agreements = {}
    for symbol, values in closed.items():
        keys = [variant.values[symbol] * calculator.factors[symbol] for variant in variants]
        pairs = [(key, value) for key, value in zip(keys, values, strict=True) if value is not None]
        margin = AGREEMENT * (max(map(abs, keys)) or 1.0)
        if pairs:
            agreements[symbol] = all(math.isclose(*pair, abs_tol=margin) for pair in pairs)
    return agreements


def _laws_to_prove(step: Step, later: list[str]) -> list[str]:
    """Return its laws, but one that is its very formula, or whose derivative sympy worked out.

    A loop is proven in two halves: its closure without the angle, then the angle's tangent.
    """
    if calls_in(parse(step.formula), "zero_of"):  # which is its law's root by definition
        return []
    itself = call("=", Name(step.symbol), reading_in(parse(step.formula)))
    laws = [law for law in map(parse_equation, step.laws) if not calls_in(law, "diff")]
    unknowns = [name for name in later if any(name in symbols_in(law) for law in laws)]
    laws, _, is_loop = without_angle(laws, [step.symbol, *unknowns])
    if is_loop and len(laws) == 1:  # expanded, its squares of sines are gone
        laws = [call("=", Polynomial.of_equation(laws[0], {step.symbol}).tree(), Number(0.0))]
    if len(laws) == 2 and (ratios := projections(laws, step.symbol)):
        sides = zip(ratios, (call(name, Name(step.symbol)) for name in ("sin", "cos")), strict=True)
        laws = [call("=", *(call("*", *side) for side in sides))]
    return [to_text(law) for law in laws if law != itself]


# Lines of the file


def line_of(place: str, text: str) -> int | None:
    """Return the line, from 1, of a place such as laws[2], or else of the nearest key around it.

    >>> line_of("laws[1]", 'title = "a"\\nlaws = [\\n  "x = y",\\n  "y = z",\\n]')
    4
    """
    path = [key or int(index) for key, index in re.findall(r"([^.\[\]]+)|\[(\d+)\]", place)]
    lines = text.splitlines()[:_MOST_LINES]
    depth = _depth_reached(path, lines)
    if not depth:
        return None
    # The shortest beginning of the file that holds the place.
    return bisect_left(range(len(lines)), depth, 1, key=lambda n: _depth_reached(path, lines[:n]))


def _depth_reached(path: list[Any], lines: list[str]) -> int:
    inside: Any = _parsed(lines)
    for depth, key in enumerate(path):
        try:
            inside = inside[key]
        except (KeyError, IndexError, TypeError):
            return depth
    return len(path)


def _parsed(lines: list[str]) -> dict[str, Any]:
    """Parse the beginning of a file, with whatever it leaves open closed."""
    for ending in ("", "]", '"""', "]]", "] }", "'''"):
        try:
            return tomllib.loads("\n".join([*lines, ending]))
        except ValueError:
            continue
    return {}
