"""Keeps each file that a run replaces, in `history/`, under the time of that run."""

import shutil
import time
from itertools import count
from pathlib import Path

from pignon_grader.storage.files import reason_of, write_atomically
from pignon_grader.wording.messages import Topic

say = Topic("errors/files")

HISTORY_NAME = "history"


class History:
    """One run's. Its folder is made beside the first file that it has to keep."""

    def __init__(self) -> None:
        self.kept: dict[Path, Path] = {}  # each replaced file, and where its old content is
        self._folders: dict[Path, Path] = {}

    @property
    def folders(self) -> list[Path]:
        return list(self._folders.values())

    def replace(self, path: Path, content: bytes | str) -> None:
        data = content.encode("utf-8") if isinstance(content, str) else content
        if not holds(path, data):
            self.keep(path)
        write_atomically(path, data)

    def keep(self, path: Path) -> None:
        if path in self.kept or not path.is_file():
            return
        try:
            self.kept[path] = Path(shutil.copy2(path, self._folder_in(path.parent)))
        except OSError as error:
            raise say.error("unwritable", file=path, reason=reason_of(error)) from error

    def _folder_in(self, parent: Path) -> Path:
        if parent not in self._folders:
            now = parent / HISTORY_NAME / time.strftime("%Y-%m-%d_%H-%M-%S")
            names = (now.with_name(f"{now.name}_{n}") if n > 1 else now for n in count(1))
            folder = next(name for name in names if not name.exists())
            folder.mkdir(parents=True)
            self._folders[parent] = folder
        return self._folders[parent]


def holds(path: Path, data: bytes) -> bool:
    try:
        return path.stat().st_size == len(data) and path.read_bytes() == data
    except OSError:
        return False
