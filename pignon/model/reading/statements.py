"""Reads what an exercise shows around its questions: text, data, figures, tables and parts."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path

from pignon.model.reading import schema
from pignon.model.reading.catalogue import topic_of
from pignon.model.reading.illustrations import read_illustration
from pignon.model.reading.schema import PartEntry, PrintEntry
from pignon.model.reading.scope import Scope
from pignon.symbols import check_spelling
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, to_text
from pignon_grader.record import Exercise, Given, PrintedTable
from pignon_grader.record.sections import names_behind
from pignon_grader.record.statements import Section, Statement
from pignon_grader.wording.messages import InputError, Topic, suggestion

say = Topic("errors/statements")


def read_statement(
    path: Path, file: schema.ExerciseFile, scope: Scope, entries: Mapping[str, schema.StepEntry]
) -> Exercise:
    """Return the exercise without its steps and questions. `entries` has every symbol."""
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
        statement=Statement(is_marked_up=scope.format.has_markup),
    )
    for symbol, shown in exercise.shown.items():
        with scope.faults.at(f"{symbol}.shown"):
            check_spelling(shown)
    with scope.faults.at("text"):
        exercise.text = scope.prose(file.text)
    with scope.faults.at("figure"):
        exercise.figure = read_illustration(file.figure, scope, path.parent)
    _read_givens(exercise, scope, entries)
    exercise.tables = _read_printed_tables(file.print, scope, "print")
    with scope.faults.at("parts"):
        exercise.statement.parts = _read_parts(file, exercise, scope, path.parent)
    return exercise


def _read_givens(exercise: Exercise, scope: Scope, entries: Mapping[str, schema.StepEntry]) -> None:
    for symbol in (*scope.givens, *scope.texts):
        entry = entries[symbol]
        assert isinstance(entry, schema.GivenEntry)
        is_listed = scope.format.lists_drawn_names and not entry.quiet
        with scope.faults.at(f"givens.{symbol}"):
            if symbol in scope.givens:
                given = Given(symbol=symbol, unit=entry.unit, description=scope.prose(entry))
                exercise.givens.append(given)
            elif is_listed and (description := scope.prose(entry)):
                exercise.statement.names[symbol] = description
                scope.used.add(symbol)
        if entry.notation:
            exercise.statement.notations[symbol] = entry.notation


def _read_parts(
    file: schema.ExerciseFile, exercise: Exercise, scope: Scope, folder: Path
) -> list[Section]:
    drawn = file.pool.draw if file.pool else 0
    questions = [*file.questions, *(f"item{number}" for number in range(1, drawn + 1))]
    unlisted = [*scope.givens, *exercise.statement.names]
    bounds = pairwise([*_starts(file.parts, questions), len(questions)])
    parts = []
    for index, (entry, (start, end)) in enumerate(zip(file.parts, bounds, strict=True)):
        part, place = Section(questions=questions[start:end]), f"parts[{index}]"
        with scope.faults.at(f"{place}.title"):
            part.title = scope.prose(entry.title)
        with scope.faults.at(f"{place}.text"):
            part.text = scope.prose(entry.text)
        with scope.faults.at(f"{place}.figure"):
            part.figure = read_illustration(entry.figure, scope, folder)
        with scope.faults.at(f"{place}.givens"):
            for symbol in entry.givens:
                if symbol in scope.faulty:
                    continue
                if symbol not in unlisted:
                    mend = suggestion(symbol, unlisted) if symbol not in scope.units else ""
                    raise say.error("part_given", symbol=symbol, mend=mend)
                part.givens.append(unlisted.pop(unlisted.index(symbol)))
        part.tables = _read_printed_tables(entry.print, scope, f"{place}.print")
        parts.append(part)
    return parts


def _starts(entries: Sequence[PartEntry], questions: list[str]) -> list[int]:
    starts: list[int] = []
    for index, entry in enumerate(entries):
        name, place = entry.first_question, f"parts[{index}].first_question"
        if name not in questions:
            mend = suggestion(name, questions, say("questions_are", names=questions))
            raise say.error("part_question", name=name, mend=mend, place=place)
        if starts and questions.index(name) <= starts[-1]:
            raise say.error("part_order", name=name, place=place)
        starts.append(questions.index(name))
    return starts


def check_parts(exercise: Exercise) -> None:
    """Refuse a given that is listed after a question that needs it."""
    order = [question.symbol for question in exercise.questions]
    for index, part in enumerate(exercise.statement.parts):
        if not part.givens:
            continue
        start = min((order.index(each) for each in part.questions if each in order), default=0)
        for question in exercise.questions[:start]:
            if late := names_behind(exercise, question).intersection(part.givens):
                place = f"parts[{index}].givens"
                raise say.error("given_late", symbol=min(late), name=question.symbol, place=place)


def _read_printed_tables(
    entries: Sequence[str | PrintEntry], scope: Scope, place: str
) -> list[PrintedTable]:
    tables = []
    for index, entry in enumerate(entries):
        with scope.faults.at(f"{place}[{index}]"):
            tables.append(
                _table(PrintEntry(table=entry) if isinstance(entry, str) else entry, scope)
            )
    return tables


def _table(entry: PrintEntry, scope: Scope) -> PrintedTable:
    table = scope.table(entry.table)
    shown = entry.columns or list(table.columns)
    named = [*entry.headings, *entry.interval.columns] if entry.interval else list(entry.headings)
    for name in named:
        if name not in shown:
            raise say.error("column_not_printed", name=name, shown=shown)
    printed = PrintedTable(
        title=scope.prose(entry.title or table.title),
        columns=[scope.column(f"{entry.table}.{name}").name for name in shown],
        where=_condition(entry.where, "where", entry.table, scope),
        bold=_condition(entry.bold, "bold", entry.table, scope),
        headings={f"{entry.table}.{k}": scope.prose(text) for k, text in entry.headings.items()},
    )
    if entry.interval:
        printed.interval = [f"{entry.table}.{name}" for name in entry.interval.columns]
        printed.interval_of = scope.prose(entry.interval.of)
        printed.headings.setdefault(printed.interval[0], printed.interval_of)
    return printed


def _condition(text: str, key: str, table: str, scope: Scope) -> str:
    """Return a condition on one row, in which a column of this table stands for its cell."""
    if not text:
        return ""
    condition = scope.condition(text, by_row=True)
    try:
        scope.resolve(_with_cells(condition, table))
    except InputError as error:
        raise say.error("other_table", key=key) from error
    return text if condition == parse(text) else to_text(condition)


def _with_cells(node: Node, table: str) -> Node:
    if isinstance(node, Call):
        return Call(node.operator, tuple(_with_cells(each, table) for each in node.operands))
    return Number(0.0) if isinstance(node, Name) and node.name.startswith(f"{table}.") else node
