"""Keeps each file that a run replaces, in `history/`, under the time of that run."""

import time
from contextlib import suppress
from itertools import count
from pathlib import Path

from pignon_grader.storage.files import MEGABYTE, holds, read_bytes, write_atomically
from pignon_grader.wording.messages import InputError

HISTORY_NAME = "history"
_MAX_BYTES = 2000 * MEGABYTE


class Replaced:
    """The files that one run has replaced. Its folder is made beside the first of them."""

    def __init__(self) -> None:
        self.kept: dict[Path, Path] = {}  # each replaced file, and where its old content is
        self._folders: dict[Path, Path] = {}

    @property
    def folders(self) -> list[Path]:
        return list(dict.fromkeys(path.parent for path in self.kept.values()))

    def replace(self, path: Path, content: bytes | str) -> None:
        """Write the file, once what it held is kept."""
        data = content.encode("utf-8") if isinstance(content, str) else content
        if not holds(path, data):
            self.keep(path)
            write_atomically(path, data)

    def keep(self, path: Path) -> None:
        """Keep a whole copy of the file, or none."""
        if path in self.kept or not path.is_file():
            return
        folder = self._folder_in(path.parent)
        try:
            write_atomically(folder / path.name, read_bytes(path, _MAX_BYTES), like=path)
        except InputError as error:
            error.file = str(path)
            with suppress(OSError):
                folder.rmdir()
            raise
        self.kept[path] = folder / path.name

    def _folder_in(self, parent: Path) -> Path:
        if parent not in self._folders:
            now = parent / HISTORY_NAME / time.strftime("%Y-%m-%d_%H-%M-%S")
            names = (now.with_name(f"{now.name}_{n}") if n > 1 else now for n in count(1))
            self._folders[parent] = next(name for name in names if not name.exists())
        return self._folders[parent]
