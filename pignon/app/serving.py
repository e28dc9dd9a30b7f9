"""Starts the app, or opens the one that already serves the folder."""

from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from pignon.app import folders
from pignon.app.running import Presence, note_of
from pignon_grader.resources import Lang


def serve(
    folder: Path,
    port: int | None,
    lang: Lang | None,
    on_address: Callable[[str], object],
    *,
    ends_unused: bool = False,
) -> None:
    """Serve `folder` until the teacher quits. `on_address` gets the address that lets them in.

    A folder that is missing is not created: the app asks.
    """
    with closing(Presence()) as presence:
        if address := presence.enter(folder, joining=port is None):
            on_address(address)
            return
        from pignon.app.server import Server  # a second launch does without

        with closing(Server(folder, port, lang)) as server:
            server.app.extensions["presence"] = presence
            if folders.is_folder(folder):
                note_of(folder, ".used").touch()
            presence.announce(server.address)
            on_address(server.address)
            with suppress(KeyboardInterrupt):
                server.wait(ends_unused)
            presence.withdraw()


def serve_shortcut(folder: Path | None, on_address: Callable[[str], object]) -> None:
    """Serve with no console, so until the app is quit or has long been unused."""
    if folder is None:
        folder = folders.starting_folder()
    elif folders.is_folder(folder.parent) and not note_of(folder, ".used").exists():
        folders.create(folder)
    serve(folder, None, None, on_address, ends_unused=True)
