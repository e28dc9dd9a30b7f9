"""Reads what an exercise shows before its questions: text, data, figures and tables."""

from collections.abc import Mapping
from pathlib import Path

from pignon.model import schema
from pignon.model.catalogue import topic_of
from pignon.model.dimensions import check_condition
from pignon.model.illustrations import read_illustration
from pignon.model.scope import Scope, check_name
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in
from pignon_grader.record import Exercise, Given, PrintedTable
from pignon_grader.wording.errors import InputError


def read_statement(
    path: Path, file: schema.ExerciseFile, scope: Scope, entries: Mapping[str, schema.StepEntry]
) -> Exercise:
    """The exercise without its steps and questions. `entries` holds every declared symbol."""
    exercise = Exercise(
        id=path.stem,
        topic=topic_of(path),
        title=schema.in_language(file.title, scope.lang),
        level=file.level,
        minutes=file.minutes,
        text="",
        givens=[],
        steps=[],
        questions=[],
        layout="table" if file.answer_table else "list",
        shown={symbol: entry.shown for symbol, entry in entries.items() if entry.shown},
        quiet=[symbol for symbol, entry in entries.items() if entry.quiet],
    )
    for symbol, shown in exercise.shown.items():
        with InputError.located(place=f"{symbol}.shown"):
            check_name(shown)
    with InputError.located(place="text"):
        exercise.text = scope.prose(file.text)
    with InputError.located(place="figure"):
        exercise.figure = read_illustration(file.figure, scope, path.parent)
    for symbol in scope.givens:
        given = entries[symbol]
        with InputError.located(place=f"givens.{symbol}"):
            description = scope.prose(given)
        exercise.givens.append(Given(symbol=symbol, unit=given.unit, description=description))
    for index, entry in enumerate(file.print):
        with InputError.located(place=f"print[{index}]"):
            exercise.tables.append(_printed_table(entry, scope))
    return exercise


def _printed_table(entry: str | schema.PrintEntry, scope: Scope) -> PrintedTable:
    entry = schema.PrintEntry(table=entry) if isinstance(entry, str) else entry
    table = scope.table(entry.table)
    names = [scope.column(f"{entry.table}.{c}").name for c in entry.columns or table.columns]
    if entry.where:
        scope.resolve(parse(entry.where), by_row=True)
        check_condition(parse(entry.where), scope.units)
        others = set(names_in(parse(entry.where))) & scope.columns.keys()
        if any(not name.startswith(f"{entry.table}.") for name in others):
            raise InputError("`where` names another table", "Use this table's columns.")
    return PrintedTable(title=scope.prose(table.title), columns=names, where=entry.where)


def check_parts(exercise: Exercise) -> None:
    """Refuse a given that is listed after a question that needs it."""
