"""Where the app keeps its notes for this account. A failure to start relies on it, so it imports
only Python's own modules until it is called."""

import logging
from pathlib import Path

LOG_NAME = "app.log"


def state_folder() -> Path:
    import platformdirs

    folder = platformdirs.user_state_path("pignon", appauthor=False)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def kept_log() -> str:
    """Return the file that this run logs to: none, if it was started in a terminal."""
    handlers = logging.getLogger("pignon").handlers
    return next((each.baseFilename for each in handlers if hasattr(each, "baseFilename")), "")
