"""The command line. A command's module is imported only when it runs."""

import gc
import io
import sys
from importlib import import_module

import click

from pignon_grader.wording.messages import InputError, suggestion

COMMANDS = {  # the module that has `NAME_command`, and the line of `--help`
    "app": ("starting", "Do it all in your browser, from a class list to the marks."),
    "list": ("starting", "List the catalogue."),
    "solve": ("exercises", "Work out one exercise, step by step."),
    "make": ("exams", "Make a sheet and a worked key for every student."),
    "print": ("exams", "Typeset sheets and keys again, from the record."),
    "show": ("exercises", "Show copies with their givens and answers."),
    "scan": ("marking", "Read scanned answer sheets."),
    "grade": ("marking", "Mark the answers: in tables, scanned or typed in the app."),
    "history": ("marking", "List what has been done to an exam, and take an act back."),
    "class": ("classes", "List the classes, or give one's marks and skills over the year."),
    "bin": ("classes", "List the bin, bring something back from it, or empty it."),
    "erase": ("classes", "Erase a student or a class for good."),
    "export": ("online", "Write a Moodle quiz, a SCORM package or a question bank."),
    "practice": ("exercises", "Practise in the terminal."),
    "site": ("online", "Write a self-checking web page, in one file."),
    "new": ("starting", "Start an exercise file."),
    "check": ("exercises", "Stress-test exercises."),
    "share": ("sharing", "Write an exercise or a blank exam as one file, for a colleague."),
    "receive": ("sharing", "Open such a file from a colleague."),
    "example": ("starting", "Write the example exams into a folder."),
}


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            ctx.fail(f"No such command '{cmd_name}'. {suggestion(cmd_name, COMMANDS)}")
        module = import_module(f"pignon.cli.{COMMANDS[cmd_name][0]}")
        command: click.Command = getattr(module, f"{cmd_name}_command")
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, line) for name, (_, line) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _BadInput(str(error)) from error
        except BrokenPipeError:
            raise  # click ends quietly on it
        except OSError as error:
            from pignon_grader.storage.files import system_error

            raise _BadInput(str(system_error(error))) from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pignon")
def cli() -> None:
    """Individual mechanical-engineering exam sheets, worked keys and fair marking."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A legacy console lacks Greek letters; a file or a pipe need not.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    gc.set_threshold(100_000)  # commands make many small objects and next to no cycles
    try:
        cli(prog_name="pignon")
    finally:
        gc.freeze()  # spares a last collection on the way out
