"""Tells an author what a trial showed."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from pignon.checking.trial import Trial
from pignon.model.loading import Model
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in
from pignon_grader.quantities.numbers import format_number, round_figures

SELDOM = 0.05
FEW_VARIANTS = 100
LOPSIDED = 0.85


class Finding(NamedTuple):
    level: Literal["error", "warning", "note"]
    place: str
    text: str


def summary(model: Model, trial: Trial) -> Iterator[str]:
    """How many variants exist, and the range of each answer."""
    yield f"{trial.sound} sound draws in {trial.attempts} attempts, {trial.fair} of them fair"
    if not trial.fair:
        return
    count = trial.distinct_variants()
    at_least = f"{round_figures(max(trial.fair**2 / 6, 1), 1):,.0f}"
    about = f"about {round_figures(count, 2):,.0f}" if count else f"over {at_least}"
    yield f"distinct variants: {about}"
    for question in model.exercise.questions:
        if values := trial.values.get(question.symbol):
            low, high = (format_number(bound(values), "en") for bound in (min, max))
            unit = "" if question.unit == "1" else f" {question.unit}"
            yield f"{question.label} {question.symbol}: {low} to {high}{unit}"
        elif _depends_on_values(model, question.symbol):
            options = model.exercise.items[model.choices[question.symbol].items[0]].options
            outcomes = trial.outcomes[question.symbol]
            shares = (f"{text} {outcomes[n] / trial.fair:.0%}" for n, text in enumerate(options))
            yield f"{question.label} {question.symbol}: {', '.join(shares)}"


def findings(model: Model, trial: Trial) -> list[Finding]:
    found = [*_in_the_file(model), *_in_the_draws(trial), *_in_the_answers(model, trial)]
    return sorted(found, key=lambda finding: ("error", "warning", "note").index(finding.level))


def _depends_on_values(model: Model, symbol: str) -> bool:
    source = model.choices.get(symbol)
    return bool(source and names_in(parse(model.exercise.items[source.items[0]].right)))


def _in_the_file(model: Model) -> Iterator[Finding]:
    exercise = model.exercise
    for symbol in model.unused:
        yield Finding("warning", f"givens.{symbol}", f"{symbol} is unused. Use it or remove it.")
    for symbol in model.positive_roots:
        text = f"the laws have several roots for {symbol}; the positive one is taken."
        yield Finding("note", "laws", text)
    printed = {name for table in exercise.tables for name in table.columns}
    needed = {name for step in exercise.steps for name in names_in(parse(step.formula))}
    for name in sorted(name for name in needed - printed if "." in name):
        text = f'the laws read {name}, which the sheet lacks. Add "{name.split(".")[0]}" to it.'
        yield Finding("warning", "print", text)


def _in_the_draws(trial: Trial) -> Iterator[Finding]:
    for constraint, count in trial.broken.items():
        if (met := 1 - count / trial.attempts) < SELDOM:
            text = (
                f"'{constraint}' is seldom met: in {met:.1%} of draws. Move the ranges toward it."
            )
            yield Finding("warning" if met else "error", "constraints", text)
    for reason, count in trial.impossible.items():
        text = f"{reason}, in {count} draws. Correct it, or exclude such draws by a constraint."
        yield Finding("warning" if trial.sound else "error", "laws", text)
    if trial.sound < SELDOM / 5 * trial.attempts:
        text = "hardly any draw meets them all. Widen them, or move the ranges toward them."
        yield Finding("warning" if trial.sound else "error", "constraints", text)
    elif not trial.fair:
        yield Finding("error", "givens", "no draw is fair, for the reasons given here.")
    if (trial.distinct_variants() or FEW_VARIANTS) < FEW_VARIANTS:
        yield Finding("warning", "givens", "few distinct variants exist. Widen the ranges.")
    for name, cause in trial.undrawable.items():
        yield Finding("error", "figure", f"{name} cannot be drawn: {cause}")


def _in_the_answers(model: Model, trial: Trial) -> Iterator[Finding]:
    for symbol, count in trial.rounding.items():
        text = f"rounding to three figures loses the point in {count / trial.sound:.1%} of draws"
        mend = "Widen its tolerance, or avoid a difference of close numbers."
        yield _by_frequency(count / trial.sound, symbol, text, mend)
    for (symbol, mistake), count in trial.hidden.items():
        text = (
            f"the mistake '{mistake}' is inside the tolerance in {count / trial.sound:.1%} of draws"
        )
        mend = "Tighten the tolerance, change the ranges, or list it in ignore_mistakes."
        yield _by_frequency(count / trial.sound, symbol, text, mend)
    for symbol, outcomes in trial.outcomes.items():
        if _depends_on_values(model, symbol) and max(outcomes.values()) > LOPSIDED * trial.fair:
            text = "nearly every draw has the same right option. Move the ranges."
            yield Finding("warning", f"questions.{symbol}", text)


def _by_frequency(share: float, symbol: str, text: str, mend: str) -> Finding:
    if share > 1 - SELDOM:
        return Finding("warning", f"questions.{symbol}", f"{text}. {mend}")
    return Finding("note", f"questions.{symbol}", f"{text}, which make avoids.")
