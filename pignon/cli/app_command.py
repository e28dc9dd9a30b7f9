"""`pignon app`."""

import threading
import webbrowser
from pathlib import Path

import click

from pignon.app.launcher import launch, usual_folder
from pignon_grader.resources import LANGUAGES, Lang


@click.command()
@click.argument("folder", required=False, type=click.Path(path_type=Path, file_okay=False))
@click.option("--port", type=click.IntRange(0, 65535), help="0 takes a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option("--lang", type=click.Choice(LANGUAGES), help="The app's language.  [default: fr]")
def command(folder: Path | None, port: int | None, no_browser: bool, lang: Lang | None) -> None:
    """Do the whole job in a browser, for the exams in FOLDER (default: Documents/Pignon).

    It serves this machine alone. Stop it with its Quit button, or with Ctrl+C.
    """

    def announce(address: str) -> None:
        click.echo(f"Pignon is at {address}")
        if not no_browser:  # some browsers hold their caller until they close
            threading.Thread(target=webbrowser.open, args=(address,)).start()

    launch(folder or usual_folder(), port, lang, announce)
