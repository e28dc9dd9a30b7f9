"""Writes catalogue.md and its pictures from the catalogue: `python docs/build_catalogue.py`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import groupby
from pathlib import Path

from pignon.exams.dealing import Audience, deal, new_record
from pignon.exams.plans import read_plan
from pignon.figures import draw, parameters
from pignon.figures.svg import to_svg
from pignon.model.loading import Model, load_model
from pignon.model.reading import catalogue
from pignon.model.reading.givens import GivenRule
from pignon.model.reading.schema import in_language
from pignon.prose import Maths, parse_prose
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.formulas.tree import to_text
from pignon_grader.record import Exercise, Illustration, Question
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.sections import illustrations_of
from pignon_grader.resources import Lang
from pignon_grader.storage.files import write_atomically

DOCS = Path(__file__).parent
SEED = "catalogue"
LEVELS = {
    "bac-pro": "bac pro",
    "lycee": "lycée",
    "bts": "BTS/IUT",
    "engineering": "school of engineering",
    "": "any level",
}
INTRODUCTION = """\
# Catalogue

Each exercise, with the names and units that an [exam file](exam-file.md) and `pignon solve` use.
An [exercise of your own](authoring.md) may use any figure, [shared law](#shared-laws) or
[standard table](#standard-tables) listed here. Every numeric question also recognises the mistakes
of units. `python docs/build_catalogue.py` writes this page and its pictures."""


@cache
def model_of(name: str, lang: Lang = "en") -> Model:
    return load_model(catalogue.catalogue_files()[name], lang)


def illustrations(exercise: Exercise) -> dict[str, Illustration]:
    """By name, each as it is first used."""
    found: dict[str, Illustration] = {}
    for each in illustrations_of(exercise):
        if each.name:
            found.setdefault(each.name, each)
    return found


def picture_path(figure: str) -> str:
    """A figure's name may hold a colon, a slash or a space, which a file's may not."""
    return f"figures/{re.sub(r'[^a-z0-9-]+', '.', figure)}.svg"


def pictures() -> dict[str, str]:
    """Each figure's SVG, by its path; a shared figure is drawn for the first exercise."""
    plan = read_plan(catalogue.exercise_ids(), "en")
    record = new_record(plan, SEED)
    deal(record, plan, Audience(copies=1))
    drawn: dict[str, str] = {}
    for exercise in record.exercises:
        known = Calculator(exercise).start(exercise.variants[0].values)
        for name, each in illustrations(exercise).items():
            values = {key: evaluate(formula, known) for key, formula in each.values.items()}
            drawn.setdefault(
                picture_path(name), to_svg(draw(name, values, "en", exercise.shown)) + "\n"
            )
    return drawn


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(cell.replace('|', '&#124;') for cell in row)} |" for row in rows]
    head = [f"| {' | '.join(headings)} |", "|---" * len(headings) + "|"]
    return "\n".join(head + lines) if lines else ""


def _names(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in dict.fromkeys(names))


def _unit(unit: str) -> str:
    return "" if unit == "1" else unit


def _with_units(units: dict[str, str]) -> str:
    return ", ".join(f"`{key}`" + (_unit(unit) and f" ({unit})") for key, unit in units.items())


def _prose(prose: str) -> str:
    """On one line, with formulas and quoted givens as code."""
    pieces = [
        piece
        if isinstance(piece, str)
        else f"`{to_text(piece[0]) if isinstance(piece, Maths) else piece[0]}`"
        for piece in parse_prose(prose, is_marked_up=True)
    ]
    return " ".join("".join(pieces).split())


def _usual_values(rule: GivenRule) -> str:
    if rule.is_text:
        return ", ".join(dict.fromkeys(map(str, rule.cells)))
    if not (bounds := rule.usual_range()):
        return "follows the others"
    return " to ".join(dict.fromkeys(f"{bound:.10g}" for bound in bounds))


def _symbol(model: Model, symbol: str) -> str:
    shown = model.exercise.shown.get(symbol, symbol)
    return f"`{symbol}`" + (f", printed `{shown}`" if shown != symbol else "")


def _givens(model: Model) -> Iterator[list[str]]:
    for given in model.exercise.givens:
        if given.symbol not in model.exercise.quiet:
            usual = _usual_values(model.rules[given.symbol])
            yield [
                _symbol(model, given.symbol),
                _unit(given.unit),
                usual,
                _prose(given.description),
            ]
    for symbol, rule in model.rules.items():
        if rule.is_text:
            yield [f"`{symbol}`", "text", _usual_values(rule), f"From `{rule.column}`"]


def _question(model: Model, question: Question) -> list[str]:
    prompt = question.prompt
    if question.symbol in model.choices:
        items = model.choices[question.symbol].items
        prompt = model.exercise.items[items[0]].prompt
        if len(items) > 1:
            prompt = f"Drawn from a pool of {len(items)}."
    points = f"{question.points:g}"
    name = _symbol(model, question.symbol)
    return [name, question.kind, _unit(question.unit), points, _prose(prompt)]


def _exercise(name: str) -> Iterator[str]:
    model = model_of(name)
    exercise = model.exercise
    yield f"### {name}"
    titles = f"**{exercise.title}** · *{model_of(name, 'fr').exercise.title}*"
    yield f"{titles} · {LEVELS[exercise.level or '']}, {exercise.minutes} min"
    figures = illustrations(exercise)
    yield "\n".join(f'![{each}]({picture_path(each)} "{each}")' for each in figures)
    yield _table(["given", "unit", "usual values", "meaning"], _givens(model))
    questions = (_question(model, question) for question in exercise.questions)
    yield _table(["question", "kind", "unit", "points", "text"], questions)
    mistakes = (each for step in exercise.steps for each in step.mistakes if not each.of_units)
    if ids := _names(mistake.id for mistake in mistakes):
        yield f"Typical mistakes: {ids}."
    rows = (
        [f"[`{each}`]({picture_path(each)})", _with_units(parameters(each)) or "none"]
        for each in figures
    )
    yield _table(["figure", "parameters"], rows)


def _blocks() -> Iterator[str]:
    files = catalogue.catalogue_files()
    groups = groupby(files, key=lambda name: catalogue.topic_of(files[name]))
    topics = {topic: list(names) for topic, names in groups}
    yield INTRODUCTION
    links = (
        [topic, ", ".join(f"[{name}](#{name})" for name in names)]
        for topic, names in topics.items()
    )
    yield _table(["topic", "exercises"], links)
    for topic, names in topics.items():
        yield f"## {topic.capitalize()}"
        for name in names:
            yield from _exercise(name)
    yield "## Shared laws"
    yield "An entry of [`laws`](exercise-format.md#laws) names one, and gains its mistakes."
    laws = (
        [f"`{name}`", _prose(in_language(law, "en")), f"`{law.law}`", _names(law.mistakes)]
        for name, law in catalogue.shared_laws().items()
    )
    yield _table(["law", "meaning", "equation", "mistakes"], laws)
    yield "## Standard tables"
    yield "A given or a formula names a column as `table.column`."
    yield _table(["table", "title", "rows", "columns"], _standard_tables())


def _standard_tables() -> Iterator[list[str]]:
    for name in sorted(catalogue.standard_table_files()):
        table = catalogue.standard_table(name)
        columns = _with_units({key: column.unit for key, column in table.columns.items()})
        yield [f"`{name}`", _prose(in_language(table.title, "en")), str(len(table.rows)), columns]


def page() -> str:
    return "\n\n".join(block for block in _blocks() if block) + "\n"


def main() -> None:
    files = pictures() | {"catalogue.md": page()}
    for old in DOCS.glob("figures/*.svg"):
        if old.relative_to(DOCS).as_posix() not in files:
            old.unlink()
    for path, text in files.items():
        write_atomically(DOCS / path, text)
    print(f"Wrote catalogue.md and {len(files) - 1} pictures in {DOCS}.")


if __name__ == "__main__":
    main()
