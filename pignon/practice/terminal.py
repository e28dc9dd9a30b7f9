"""Practice in a terminal: a student picks an exercise, then answers draws of it for a score."""

import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from random import Random
from typing import NamedTuple

import click
from msgspec.structs import replace

from pignon.markup.plain import Plain
from pignon.model.reading.catalogue import catalogue_files, topic_of
from pignon.model.reading.schema import EXERCISE_FORMAT, Worded, in_language
from pignon.practice.hints import Hint, echo, hints_for, verdict_text
from pignon.presentation import Presenter
from pignon.presentation.plain import statement_lines
from pignon.presentation.views import FigureView, QuestionView, StatementView
from pignon.presentation.web_images import web_image
from pignon_grader.marking import Marker
from pignon_grader.marking.results import AnswerResult
from pignon_grader.quantities.numbers import format_number
from pignon_grader.reading.notation import normalise
from pignon_grader.record import Exercise, Question, Rules, Variant
from pignon_grader.resources import Lang
from pignon_grader.storage.files import write_atomically
from pignon_grader.storage.toml_files import convert, read_toml
from pignon_grader.wording.messages import Topic

practice = Topic("practice", punctuated=True)
site = Topic("site", punctuated=True)

_WIDEST = 100  # columns; longer lines are hard to read
_NO_BREAK_SPACES = re.compile("[\u00a0\u202f]")  # which many terminal fonts lack

_INDENT = 4
_YES = ("o", "oui", "y", "yes")
_COLOURS = {"correct": "green", "carried": "cyan", "wrong": "red"}


class Leave(Exception):
    """The student asked to stop, pressed Ctrl-C, or has no more input."""


class Terminal:
    """Speaks with one student. Figures are written into `folder`."""

    def __init__(self, lang: Lang, folder: Path) -> None:
        self.lang = lang
        self.folder = folder
        self.is_interactive = sys.stdin.isatty() and sys.stdout.isatty()
        self._files: dict[FigureView, Path] = {}
        if self.is_interactive:
            with suppress(ImportError):
                import readline  # noqa: F401  (gives input() arrow keys and a history)

    def say(self, text: str = "", indent: int = 0, colour: str = "", *, bold: bool = False) -> None:
        """Print wrapped text. A line that is already indented belongs to a table, and stays."""
        width, margin = min(shutil.get_terminal_size().columns, _WIDEST) - 1, " " * indent
        for line in text.split("\n"):
            if not line.startswith(" "):
                line = textwrap.fill(
                    line,
                    max(width, indent + 20),
                    initial_indent=margin,
                    subsequent_indent=margin,
                    break_long_words=False,
                    break_on_hyphens=False,
                )
            click.secho(_NO_BREAK_SPACES.sub(" ", line), fg=colour or None, bold=bold or None)

    def ask(self, prompt: str) -> str:
        """Return the line that the student types. Raises Leave."""
        try:
            text = input(_NO_BREAK_SPACES.sub(" ", prompt))
        except (EOFError, KeyboardInterrupt):
            click.echo()
            raise Leave from None
        except UnicodeDecodeError:
            text = "\ufffd"
        if not self.is_interactive:
            click.echo()
        text = text.strip()
        if text.lower().startswith("/q") or text.lower() in ("quit", "quitter", "exit"):
            raise Leave
        return text

    def describe(self, figures: list[FigureView], indent: int = 0) -> None:
        for figure in figures:
            description = figure.description()
            if not description.startswith(figure.caption):
                description = f"{figure.caption} {description}"
            self.say(practice.text("figure_described", self.lang, description=description), indent)

    def open(self, figure: FigureView) -> None:
        """Print the path of a figure's file, and open it where the system has a viewer."""
        if figure not in self._files:
            image = web_image(figure)
            path = self.folder / f"figure-{len(self._files) + 1}.{image.extension}"
            write_atomically(path, image.data)
            self._files[figure] = path
        click.echo(practice.text("figure_file", self.lang, path=self._files[figure]))
        # With no desktop, the viewer is a text browser, which takes the terminal over.
        has_display = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
        if self.is_interactive and (has_display or sys.platform in ("win32", "darwin")):
            click.launch(str(self._files[figure]))


class MenuItem(NamedTuple):
    id: str
    topic: str
    title: str


def catalogue_entries(lang: Lang) -> list[MenuItem]:
    entries = []
    for name, path in catalogue_files().items():
        title = convert(read_toml(path, EXERCISE_FORMAT)["title"], Worded)
        entries.append(MenuItem(name, topic_of(path), in_language(title, lang)))
    return entries


def choose(entries: Sequence[MenuItem], terminal: Terminal, random: Random) -> int:
    """Return the position of the entry named by its number, its id or a part of its title."""
    lang = terminal.lang
    for topic, group in groupby(enumerate(entries, 1), key=lambda pair: pair[1].topic):
        terminal.say(site.text(f"topic_{topic}", lang), bold=True)
        for number, entry in group:
            terminal.say(f" {number:3}  {entry.title} ({entry.id})")
    terminal.say()
    while text := normalise(terminal.ask(f"{practice.text('choose', lang)} > ")).lower():
        found = [n for n, one in enumerate(entries) if text in (str(n + 1), one.id.lower())]
        if not found and not text.isdigit():
            names = [normalise(f"{one.id} {one.title}").lower() for one in entries]
            found = [n for n, name in enumerate(names) if text in name]
        if len(found) == 1:
            return found[0]
        numbers = ", ".join(str(position + 1) for position in found)
        key = "several_exercises" if found else "unknown_exercise"
        terminal.say(practice.text(key, lang, numbers=numbers))
    return random.randrange(len(entries))


@dataclass
class Score:
    most: float = 0.0
    points: float = 0.0
    at_first_try: float = 0.0


@dataclass
class _Turn:
    """Where the student stands on one question."""

    question: Question
    view: QuestionView
    hints: list[Hint]  # not yet shown
    score: Score
    figures: list[FigureView]
    is_first_try: bool = True
    has_seen_solution: bool = False


def practise(
    exercise: Exercise, rules: Rules, variants: Iterator[Variant], terminal: Terminal
) -> None:
    """Drill the student on one draw after another. However they leave, the score is told."""
    lang, drills = terminal.lang, []
    with suppress(Leave, KeyboardInterrupt):
        for variant in variants:
            drills.append(drill := _Drill(exercise, rules, variant, terminal))
            try:
                drill.run()
            finally:
                terminal.say()
                terminal.say(_score_text(drill.scores, terminal), bold=True)
            if terminal.ask(f"{practice.text('again', lang)} ").lower() not in _YES:
                break
    if len(drills) > 1:
        terminal.say("\n" + practice.text("total", lang, count=len(drills)))
        scores = [score for drill in drills for score in drill.scores]
        terminal.say(_score_text(scores, terminal), bold=True)


def _score_text(scores: list[Score], terminal: Terminal) -> str:
    lang = terminal.lang
    points, most, at_first_try = (
        format_number(sum(getattr(score, name) for score in scores), terminal.lang)
        for name in ("points", "most", "at_first_try")
    )
    text = site.text("score", lang, points=points, most=most)
    if points == "0":
        return text
    return practice.text("first_try", lang, score=text, points=at_first_try)


class _Drill:
    """One draw. A wrong answer that is left as it stands carries into the next questions."""

    def __init__(
        self, exercise: Exercise, rules: Rules, variant: Variant, terminal: Terminal
    ) -> None:
        self.exercise = exercise
        self.rules = rules
        self.variant = variant
        self.terminal = terminal
        self.lang = terminal.lang
        self.marker = Marker(exercise, rules, terminal.lang)
        presenter = Presenter(exercise, terminal.lang, Plain())
        self.writer = presenter.writer
        self.view = presenter.view(variant)
        self.statements: list[StatementView] = [self.view]
        self.typed: dict[str, str] = {}
        questions = self.view.questions
        self.scores = [Score(0 if it.kind.is_marked_by_hand else it.points) for it in questions]

    def run(self) -> None:
        self._state()
        self.terminal.say("\n" + practice.text("commands", self.lang))
        shown = self.view.figures
        questions = zip(self.exercise.questions, self.view.questions, self.scores, strict=True)
        for question, view, score in questions:
            shown = view.part.figures if view.part and view.part.figures else shown
            figures = view.figures or shown
            self._ask(_Turn(question, view, hints_for(view, self.writer), score, figures))

    def _state(self) -> None:
        """Show the statement, with the parts that have opened so far."""
        for statement in self.statements:
            self._show(statement)

    def _show(self, statement: StatementView) -> None:
        if statement.title:
            self.terminal.say("\n" + statement.title, bold=True)
        bare = replace(statement, figures=[])
        if lines := list(statement_lines(bare, self.terminal.lang)):
            self.terminal.say("\n".join(lines) + ("\n" if statement.figures else ""))
        self.terminal.describe(statement.figures)

    def _pose(self, view: QuestionView) -> None:
        say = self.terminal.say
        notes = [view.precision, view.units_reminder]
        if view.kind.answered_by == "number" and view.unit and self.rules.require_units:
            notes.append(site.text("units_required", self.lang))
        note = ", ".join(filter(None, notes))
        say(f"\n{view.label}. {view.prompt}" + (f" ({note})" if note else ""), bold=True)
        self.terminal.describe(view.figures, _INDENT)
        for option in view.options:
            say(f"{option.letter}. {option.text}", _INDENT)
        if view.kind.is_marked_by_hand:
            say(site.text("open_note", self.lang), _INDENT)

    def _prompt(self, view: QuestionView) -> str:
        if view.kind.is_marked_by_hand:
            return f"{practice.text('open_prompt', self.lang)} > "
        if not view.symbol:
            return f"{'/'.join(option.letter for option in view.options)} > ".lstrip()
        return f"{view.symbol} ({view.unit}) = " if view.unit else f"{view.symbol} = "

    def _ask(self, turn: _Turn) -> None:
        if turn.view.part:
            self.statements.append(turn.view.part)
            self._show(turn.view.part)
        self._pose(turn.view)
        while text := self.terminal.ask(self._prompt(turn.view)):
            command = text[:2].lower()
            if text == "?":
                self._help(turn)
            elif command == "/d":
                self._state()
                self._pose(turn.view)
            elif command == "/f":
                for figure in turn.figures:
                    self.terminal.open(figure)
                if not turn.figures:
                    self.terminal.say(practice.text("no_figure", self.lang), _INDENT)
            elif text.startswith("/"):
                self.terminal.say(practice.text("commands", self.lang), _INDENT)
            elif turn.view.kind.is_marked_by_hand or self._check(turn, text):
                return

    def _help(self, turn: _Turn) -> None:
        say = self.terminal.say
        if not turn.hints:
            say(practice.text("no_more_help", self.lang), _INDENT)
            return
        hint, turn.is_first_try = turn.hints.pop(0), False
        say(site.text(f"hint_{hint.kind}", self.lang), _INDENT, bold=True)
        for line in hint.lines:
            say(line.text, _INDENT if line.is_name else 2 * _INDENT)
        if hint.kind == "solution":
            turn.has_seen_solution = True
            if turn.view.answer_figures:
                turn.figures = turn.view.answer_figures
                self.terminal.describe(turn.view.answer_figures, 2 * _INDENT)

    def _check(self, turn: _Turn, text: str) -> bool:
        """Whether the question is done with."""
        say, label = self.terminal.say, turn.question.label
        result = self.marker.mark(self.variant, self.typed | {label: text})[label]
        if result.verdict in ("review", "blank"):  # it costs no try
            say(f"{verdict_text('unreadable', self.lang)}. {result.feedback}", _INDENT, "yellow")
            return False
        self.typed[label] = text
        if reading := echo(text, self.marker.judges[label], self.rules):
            say(reading, _INDENT)
        say(self._verdict(result), _INDENT, _COLOURS[result.verdict])
        if not turn.has_seen_solution:
            turn.score.points = result.points
            if turn.is_first_try:
                turn.score.at_first_try = result.points
            turn.score.at_first_try = min(turn.score.at_first_try, result.points)
        elif result.points:
            say(site.text("not_scored", self.lang), _INDENT)
        turn.is_first_try = False
        if result.verdict == "wrong":
            say(practice.text("try_again", self.lang), _INDENT)
        return result.verdict != "wrong"

    def _verdict(self, result: AnswerResult) -> str:
        kind = result.outcome
        points, most = (format_number(it, self.lang) for it in (result.points, result.max_points))
        earned = site.text("points_out_of", self.lang, points=points, most=most)
        feedback = "" if kind == "correct" else result.feedback
        return f"{verdict_text(kind, self.lang)} ({earned}). {feedback}"
