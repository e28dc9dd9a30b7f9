"""What the teacher may set on an exercise of a draft: its questions, points and givens."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from msgspec import structs

from pignon.app import shelf
from pignon.app.forms import pin_text, read_number, read_pin
from pignon.app.texts import refusal, t
from pignon.exams.exam_file import ExamFile, ExerciseEntry
from pignon.exams.plans import plan_of
from pignon.markup.html import HtmlMathml
from pignon.model.loading import Model, load_model
from pignon.model.reading.catalogue import find_exercise
from pignon.model.reading.givens import GivenRule
from pignon.presentation import Presenter
from pignon_grader.resources import Lang
from pignon_grader.storage.caching import until_changed
from pignon_grader.wording.messages import InputError

_LONGEST_LIST = 22  # characters that fit in the box


class QuestionLine(NamedTuple):
    symbol: str
    prompt: str  # HTML
    points: float
    pool: int  # how many it is drawn from, if it has options
    is_asked: bool = True


class GivenLine(NamedTuple):
    symbol: str
    shown: str  # HTML, like the next two
    description: str
    unit: str
    usual: str = ""
    pin: str = ""


class ExerciseForm(NamedTuple):
    title: str
    minutes: int
    questions: list[QuestionLine]
    givens: list[GivenLine]


@until_changed(100)
def _model(path: Path, lang: Lang) -> Model:
    return load_model(path, lang)


@until_changed(100)
def _untouched(path: Path, lang: Lang) -> ExerciseForm:
    exercise = shelf.sample(path, lang).exercises[0]
    presenter = Presenter(exercise, lang, HtmlMathml())
    view, writer = presenter.view(exercise.variants[0], solved=False), presenter.writer
    model, questions = _model(path, lang), []
    # One draw's values would not be the preview's, nor those that the teacher fixes.
    without_values = partial(writer.prose, value_of=lambda symbol: "[…]")
    for question, asked in zip(exercise.questions, view.questions, strict=True):
        items = source.items if (source := model.choices.get(question.symbol)) else range(0)
        written = exercise.items[items[0]].prompt if items else question.prompt
        prompt = without_values(written) or asked.prompt or asked.symbol
        questions.append(QuestionLine(question.symbol, prompt, question.points, len(items)))
    printed = [given for given in exercise.givens if given.symbol not in exercise.quiet]
    givens = [
        GivenLine(
            given.symbol,
            writer.symbol(given.symbol),
            without_values(given.description),
            writer.unit(given.unit) if given.unit != "1" else "",
        )
        for given in printed
    ]
    names = [symbol for symbol, rule in model.rules.items() if rule.is_text]
    for symbol in names:
        description = exercise.statement.names.get(symbol, symbol)
        givens.append(GivenLine(symbol, "", writer.prose(description), ""))
    return ExerciseForm(exercise.title, exercise.minutes, questions, givens)


def form_of(entry: ExerciseEntry, folder: Path, lang: Lang) -> ExerciseForm:
    try:
        path = find_exercise(entry.id, folder)
    except InputError:
        raise refusal("compose.file_gone", name=entry.id) from None
    form, rules = _untouched(path, lang), _model(path, lang).rules
    points = _points_by_question(entry, folder, lang)
    return form._replace(
        questions=[
            line._replace(
                points=points.get(line.symbol, line.points),
                is_asked=entry.questions is None or line.symbol in entry.questions,
            )
            for line in form.questions
        ],
        givens=[
            line._replace(
                usual=_usual(rules[line.symbol]), pin=pin_text(entry.givens.get(line.symbol, ""))
            )
            for line in form.givens
        ],
    )


def _points_by_question(entry: ExerciseEntry, folder: Path, lang: Lang) -> dict[str, float]:
    """A file may give an exercise's total instead, which the plan shares out."""
    if entry.points is None or isinstance(entry.points, dict):
        return dict(entry.points or {})
    plan = plan_of(ExamFile(exercises=[entry], lang=lang), folder)
    return {question.symbol: question.points for question in plan.models[0].exercise.questions}


def _usual(rule: GivenRule) -> str:
    values = list(dict.fromkeys(rule.values or filter(rule.allows, rule.cells)))
    if values and len(pin_text(values)) <= _LONGEST_LIST:
        return pin_text(values)
    if bounds := rule.usual_range():
        return pin_text({"range": bounds})
    return f"{pin_text(values[:3])}…" if values else t("compose.computed")


def change(entry: ExerciseEntry, field: str, value: str, folder: Path, lang: Lang) -> None:
    """`field` is `literal`, or else `asked`, `points` or `given`, a colon and a symbol."""
    kind, _, symbol = field.partition(":")
    form = form_of(entry, folder, lang)
    asked = {line.symbol: line.is_asked for line in form.questions}
    if kind == "literal":
        entry.literal = bool(value)
    elif kind == "asked" and symbol in asked:
        asked[symbol] = bool(value)
        if not any(asked.values()):
            raise refusal("compose.last_question")
        _keep_points(entry, _points_by_question(entry, folder, lang), asked)
        entry.questions = None if all(asked.values()) else [s for s in asked if asked[s]]
    elif kind == "points" and symbol in asked:
        points = _points_by_question(entry, folder, lang) | {symbol: read_number(value, 0, 1000)}
        _keep_points(entry, points, asked)
    elif kind == "given" and any(line.symbol == symbol for line in form.givens):
        entry.givens.pop(symbol, None)
        if value.strip():
            is_text = _model(find_exercise(entry.id, folder), lang).rules[symbol].is_text
            entry.givens[symbol] = read_pin(value, is_text=is_text)
            trial = structs.replace(entry, points=None)
            try:
                plan_of(ExamFile(exercises=[trial], lang=lang), folder)
            except InputError as error:  # its place in the file is of no use beside the box
                raise InputError(error.cause, error.mend) from error
    else:
        raise refusal("common.changed_elsewhere")


def _keep_points(entry: ExerciseEntry, points: dict[str, float], asked: dict[str, bool]) -> None:
    entry.points = {symbol: worth for symbol, worth in points.items() if asked.get(symbol)} or None
