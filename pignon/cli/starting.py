"""The commands that a newcomer starts with: `app`, `list`, `example` and `new`."""

from itertools import groupby
from pathlib import Path
from typing import Any

import click

from pignon.cli.shared import PATH, json_option, json_text, lang_option
from pignon.model.reading.catalogue import catalogue_files, topic_of
from pignon.model.reading.schema import EXERCISE_FORMAT, Worded, in_language
from pignon_grader.resources import LANGUAGES, Lang, data_folder
from pignon_grader.storage.files import write_atomically
from pignon_grader.storage.toml_files import convert, read_toml
from pignon_grader.wording.messages import InputError


@click.command()
@click.argument("folder", required=False, type=click.Path(path_type=Path, file_okay=False))
@click.option("--port", type=click.IntRange(0, 65535), help="0 takes a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option("--lang", type=click.Choice(LANGUAGES), help="The app's language.  [default: fr]")
@click.option("--quit", "quits", is_flag=True, help="End this account's running apps instead.")
def app_command(
    folder: Path | None, port: int | None, no_browser: bool, lang: Lang | None, quits: bool
) -> None:
    """Do the whole job in a browser, for the exams in FOLDER.

    FOLDER is the one last chosen in the app, and Documents/Pignon at first. The app serves this
    machine alone. Stop it with its Quit button, with Ctrl+C, or with --quit, which gives a running
    job a minute to finish, and otherwise leaves its app running and exits 3.
    """
    if quits:
        if folder:
            raise click.UsageError("--quit ends every running app: give it no folder.")
        raise click.exceptions.Exit(_quit_apps())
    import threading
    import webbrowser

    from pignon.app import folders
    from pignon.app.serving import serve

    def announce(address: str) -> None:
        click.echo(f"Pignon is at {address}")
        if not no_browser:  # some browsers hold their caller until they close
            threading.Thread(target=webbrowser.open, args=(address,)).start()

    if folder and not folders.is_folder(folder):
        folders.create(folder)
        click.echo(f"Created the folder {folder}.", err=True)
    serve(folder or folders.starting_folder(), port, lang, announce)


def _quit_apps() -> int:
    """Return the exit code."""
    from pignon.app.running import end_all

    endings = end_all(lambda job: click.echo(f"Waiting for a job that is running: {job}"))
    if "busy" in endings:
        click.echo("A job is still running, so Pignon was left open. Try again later.", err=True)
        return 3
    if "silent" in endings:
        click.echo("Pignon does not answer. End it in the system's task manager.", err=True)
        return 1
    click.echo("Pignon has stopped." if endings else "Pignon is not running.")
    return 0


@click.command()
@lang_option
@json_option
def list_command(lang: Lang | None, as_json: bool) -> None:
    """List the catalogue, with each exercise's level and the time that a student needs."""
    rows: list[dict[str, Any]] = []
    for name, path in catalogue_files().items():
        table = read_toml(path, EXERCISE_FORMAT)
        title = in_language(convert(table["title"], Worded), lang or "fr")
        about = {"level": table.get("level"), "minutes": table.get("minutes")}
        rows.append({"id": name, "topic": topic_of(path), "title": title} | about)
    if as_json:
        click.echo(json_text(rows))
        return
    width = max(len(row["id"]) for row in rows)
    for topic, group in groupby(rows, key=lambda row: row["topic"]):
        click.secho(topic, bold=True)
        for row in group:
            minutes = f"{row['minutes']} min" if row["minutes"] else ""
            columns = f"{row['level'] or '':11}  {minutes:>7}"
            click.echo(f"  {row['id']:{width}}  {columns}  {row['title']}")


@click.command()
@click.argument("folder", metavar="[DIR]", type=PATH, default="example")
def example_command(folder: Path) -> None:
    """Write example exams, exercises, a class list and its answers into DIR (default: example)."""
    examples = data_folder("examples")
    contents = {
        path.relative_to(examples): path.read_bytes()
        for path in sorted(examples.rglob("*"))
        if path.suffix in (".toml", ".csv", ".svg")
    }
    for name, content in contents.items():
        if (target := folder / name).exists() and target.read_bytes() != content:
            cause = "this file would be overwritten"
            raise InputError(cause, "Choose another folder.", file=target)
    for name, content in contents.items():
        write_atomically(folder / name, content)
    written = dict.fromkeys(name.parts[0] for name in contents)
    click.echo(f"Wrote {', '.join(written)} in {folder}.")
    click.echo("From that folder, try:")
    click.echo("  pignon make kinematics.toml --roster class.csv --seed demo --out test")
    click.echo("  pignon grade test class-answers.csv --feedback")


@click.command()
@click.argument("name")
@click.option("--from", "statement", type=PATH, metavar="TEXTFILE", help="Your own statement.")
@lang_option
def new_command(name: str, statement: Path | None, lang: Lang | None) -> None:
    """Write NAME.toml: a commented exercise that already works, or the start of your own."""
    path = Path(name if name.lower().endswith(".toml") else f"{name}.toml")
    if path.exists():
        raise InputError("this file already exists", "Choose another name.", file=path)
    if statement:
        from pignon.authoring.drafts import file_text, start_from_statement

        start_from_statement(path, file_text(statement), lang or "fr")
    else:
        write_atomically(path, (data_folder("templates") / "new-exercise.toml").read_bytes())
    quoted = f'"{path}"' if " " in str(path) else path
    click.echo(f"Wrote {path}. Edit it, then try:")
    for words in (f"check {quoted}", f"solve {quoted}", f"make {quoted} --copies 3 --out trial"):
        click.echo(f"  pignon {words}")
