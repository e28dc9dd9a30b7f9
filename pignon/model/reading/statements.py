"""Reads what an exercise shows around its questions: text, data, figures, tables and parts."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from pignon.figures import optional_parameters, parameters
from pignon.model.reading import schema
from pignon.model.reading.catalogue import topic_of
from pignon.model.reading.scope import Scope
from pignon.symbols import check_spelling
from pignon_grader import record
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, Node, Number, call, names_in, replace_parts, to_text
from pignon_grader.record import Exercise, Illustration, PrintedTable, Section
from pignon_grader.record.sections import names_behind
from pignon_grader.storage.toml_files import convert
from pignon_grader.wording.messages import InputError, Topic, suggestion

MAX_LABEL_LENGTH = 80
_CAPTION_KEYS = schema.Captioned.__struct_fields__
_LEAST_STEP = 9.0  # mm between two numbers of an axis
_LEAST_SQUARE = 1.75  # mm
_NEAR_ZERO = 0.4  # an axis starts from zero if that leaves no more than this share of it empty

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
        statement=record.Statement(is_marked_up=scope.format.has_markup),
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
                given = record.Given(symbol=symbol, unit=entry.unit, description=scope.prose(entry))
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


def _starts(entries: Sequence[schema.PartEntry], questions: list[str]) -> list[int]:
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
    entries: Sequence[str | schema.PrintEntry], scope: Scope, place: str
) -> list[PrintedTable]:
    tables = []
    for index, entry in enumerate(entries):
        with scope.faults.at(f"{place}[{index}]"):
            whole = schema.PrintEntry(table=entry) if isinstance(entry, str) else entry
            tables.append(_table(whole, scope))
    return tables


def _table(entry: schema.PrintEntry, scope: Scope) -> PrintedTable:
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
    condition = scope.quoted_condition(text, by_row=True)
    node = parse(condition)
    cells: list[Node] = [Name(name) for name in names_in(node) if name.startswith(f"{table}.")]
    try:
        scope.resolve(replace_parts(node, dict.fromkeys(cells, Number(0.0))))
    except InputError as error:
        raise say.error("other_table", key=key) from error
    return condition


def read_illustration(entry: schema.FigureEntry, scope: Scope, folder: Path) -> Illustration | None:
    """Return the figure of a key. A list is read as its first, which holds the others."""
    if not entry:
        return None
    listed = entry if isinstance(entry, list) else [entry]
    first, *others = (_single(each, scope, folder) for each in listed)
    first.others = others
    return first


def image_named(figure: object) -> str:
    """Return the file that one figure names, as it is written; "" if it is no image."""
    if isinstance(figure, dict):
        return str(name) if isinstance(name := figure.get("image"), str) else ""
    return str(figure) if isinstance(figure, str) and "." in figure else ""


def _single(entry: str | dict[str, Any], scope: Scope, folder: Path) -> Illustration:
    if isinstance(entry, str):
        entry = {"image" if image_named(entry) else "name": entry}
    entry = scope.format.figure_keys(entry)
    if "image" in entry:
        words = _keys(entry, schema.ImageEntry)
        figure = _image(words, scope, folder)
    elif "plot" in entry:
        words = _keys(entry, schema.PlotEntry)
        figure = Illustration(curves=_curves(words, scope))
    elif "name" in entry:
        words = _keys({key: entry[key] for key in entry if key in _CAPTION_KEYS}, schema.Captioned)
        figure = _named(str(entry["name"]), entry, scope)
    else:
        raise say.error("figure_unnamed")
    figure.description = schema.in_language(words.alt, scope.lang)
    if words.caption and (words.fr or words.en):
        raise say.error("two_captions")
    figure.caption = scope.prose(words.caption or words)
    return figure


def _keys(entry: object, kind: Any) -> Any:
    """Convert a figure's keys. An error names the key; the caller knows the figure's place."""
    try:
        return convert(entry, kind)
    except InputError as error:
        if not error.place:
            raise
        raise say.error("figure_key", key=error.place, cause=error.cause, mend=error.mend) from None


def _image(entry: schema.ImageEntry, scope: Scope, folder: Path) -> Illustration:
    from pignon.figures.images import in_plain_form
    from pignon.model.reading.image_files import read_image

    spots = tuple((label.at[0] / 100, label.at[1] / 100) for label in entry.labels)
    image = read_image(folder, entry.image, entry.page, spots)
    scope.format.losses += [each for each in image.warnings if each not in scope.format.losses]
    if in_plain_form(image.data) is None:
        scope.format.damaged_image(say.error("image_damaged", name=entry.image))
    labels = []
    for label, (x, y) in zip(entry.labels, image.spots, strict=True):
        text = scope.prose(label.text or label)
        if not 0 < len(text) <= MAX_LABEL_LENGTH or (label.text and (label.fr or label.en)):
            raise say.error("label_text", most=MAX_LABEL_LENGTH)
        labels.append(record.ImageLabel(text=text, x=x, y=y))
    return Illustration(image=image.data, width=entry.width or image.width, labels=labels)


def _named(name: str, entry: dict[str, Any], scope: Scope) -> Illustration:
    units = parameters(name)
    if extra := [key for key in entry if key not in ("name", *_CAPTION_KEYS, *units)]:
        raise say.error("no_parameter", name=name, key=extra[0], known=list(units) or say("none"))
    values = {}
    for parameter, unit in units.items():
        if parameter not in entry and parameter in optional_parameters(name):
            continue
        if parameter not in (*entry, *scope.units, *scope.faulty):
            raise say.error("needs_parameter", name=name, parameter=parameter)
        written = _keys(entry.get(parameter, parameter), str | schema.Finite)
        if not isinstance(written, str):
            number = Number(abs(written), unit)
            written = call("neg", number) if written < 0 else number
        values[parameter] = to_text(scope.quantity(written, unit))
    return Illustration(name=name, values=values)


def _curves(entry: schema.PlotEntry, scope: Scope) -> record.Curves:
    """Return a plot. By default the first column goes across, and all the others upwards."""
    table = scope.table(entry.plot)
    across = entry.x or next(iter(table.columns), "")
    upwards = [entry.y] if isinstance(entry.y, str) else entry.y
    upwards = upwards or [name for name in table.columns if name != across]
    x, *ys = (scope.column(f"{entry.plot}.{name}") for name in (across, *upwards))
    if not 1 <= len(ys) <= 6 or len(x.cells) < 2:
        raise say.error("plot_size", table=entry.plot)
    if len({column.unit for column in ys}) > 1:
        raise say.error("plot_units", table=entry.plot, first=upwards[0])
    xs = _numbers(x)
    if xs != sorted(xs) or xs[0] == xs[-1]:
        raise say.error("plot_order", column=x.name)
    return record.Curves(x=_axis([x], entry.width), y=_axis(ys, entry.height))


def _numbers(column: record.Column) -> list[float]:
    numbers = [cell for cell in column.cells if not isinstance(cell, str)]
    if len(numbers) < len(column.cells):
        raise say.error("plot_text", column=column.name)
    return numbers


def _axis(columns: list[record.Column], length: float) -> record.CurveAxis:
    from pignon.figures.toolkit.plots import round_axis

    numbers = [number for column in columns for number in _numbers(column)]
    low, high = min(numbers), max(numbers)
    low = 0.0 if 0 < low <= _NEAR_ZERO * high else low
    _, low, high, step, *_ = round_axis("", low, high, int(length / _LEAST_STEP) - 1)
    step_length = length * step / (high - low)
    # A square is worth 1, 2 or 5 times a power of ten, so that squares can be counted.
    counts = {"1": (10, 5, 2), "2": (10, 4, 2), "5": (10, 5)}[f"{step:e}"[0]]
    divisions = next((count for count in counts if step_length / count >= _LEAST_SQUARE), 1)
    names = [column.name for column in columns]
    return record.CurveAxis(
        columns=names, low=low, high=high, step=step, divisions=divisions, length=length
    )
