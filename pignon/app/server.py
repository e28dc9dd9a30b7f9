"""Serves the app on loopback, until the teacher quits it."""

import logging
import secrets
import socket
import sys
import threading
from pathlib import Path

from waitress.server import create_server

from pignon.app.factory import create_app
from pignon.app.safety import HOST, MAX_LARGE_REQUEST_BYTES
from pignon.app.texts import refusal
from pignon_grader.resources import Lang
from pignon_grader.storage.files import MEGABYTE

USUAL_PORT = 8745  # the same each time, so that a tab left open works again after a restart


class Server:
    def __init__(self, folder: Path, port: int | None = None, lang: Lang | None = None) -> None:
        """Start serving. `port` 0 takes a free one; None takes the usual one, if it is free."""
        listener = _listener(port)
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        self.app = create_app(folder, token, port, lang)
        self.url = f"http://{HOST}:{port}"
        self.address = f"{self.url}/?token={token}"
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page of pictures is no load
        self._waitress = create_server(
            self.app,
            sockets=[listener],
            threads=8,
            # A little over the app's own bound, which answers in the teacher's language.
            max_request_body_size=MAX_LARGE_REQUEST_BYTES + 20 * MEGABYTE,
        )
        threading.Thread(target=self._waitress.run, daemon=True).start()

    def wait(self) -> None:
        """Wait until the teacher quits. Windows delivers Ctrl+C only between two waits."""
        while not self.app.extensions["quitting"].wait(0.5):
            pass

    def close(self) -> None:
        """Stop the long jobs, and finish answering the requests that have started."""
        self.app.extensions["tasks"].stop_all()
        self._waitress.task_dispatcher.shutdown(cancel_pending=False)
        self._waitress.trigger.pull_trigger(self._waitress.close)


def _listener(port: int | None) -> socket.socket:
    """Return a bound socket. waitress's own would let another program share it on Windows."""
    listener = socket.socket()
    if sys.platform == "win32":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:  # elsewhere this only allows a prompt restart
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        listener.close()
        if port is None:
            return _listener(0)
        raise refusal("common.port_taken", port=port) from error
    return listener
