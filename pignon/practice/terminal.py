"""The student's terminal: wrapped text out, lines in, and figures by way of a file."""

import os
import re
import shutil
import sys
import textwrap
from contextlib import suppress
from pathlib import Path

import click

from pignon.presentation import FigureView
from pignon.presentation.web_images import web_image
from pignon_grader.resources import Lang
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import Topic

practice = Topic("practice", punctuated=True)

_WIDEST = 100  # columns; longer lines are hard to read
_NO_BREAK_SPACES = re.compile("[\u00a0\u202f]")  # which many terminal fonts lack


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
        if self.is_interactive and _has_desktop():
            click.launch(str(self._files[figure]))


def _has_desktop() -> bool:
    """Whether there is one. If not, the viewer is a text browser, which takes the terminal over."""
    has_display = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    return has_display or sys.platform in ("win32", "darwin")
