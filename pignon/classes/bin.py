"""The bin of a teacher's folder: what is in it, bringing that back, and deleting for good."""

import secrets
import shutil
import stat
from pathlib import Path

from pignon.classes import say
from pignon.classes.summaries import forget
from pignon_grader.storage.files import move
from pignon_grader.storage.locks import locked
from pignon_grader.storage.names import BIN_FOLDER, EXERCISES_FOLDER, free_path
from pignon_grader.wording.messages import suggestion

_GOING = ".erasing"  # holds what is being deleted, so that no page meets half an exam


def binned(root: Path) -> list[Path]:
    return sorted((root / BIN_FOLDER).glob("[!.]*"))


def bring_back(root: Path, name: str) -> Path:
    """Move an exam or an exercise out of the bin, under a free name, and return its new path."""
    paths = {path.name: path for path in binned(root)}
    if name not in paths:
        raise say.error("not_in_bin", mend=suggestion(name, paths), name=name)
    path = paths[name]
    if path.is_dir():
        target = free_path(root, path.name)
    else:
        (root / EXERCISES_FOLDER).mkdir(exist_ok=True)
        target = free_path(root / EXERCISES_FOLDER, path.stem, path.suffix)
    move(path, target)
    return target


def destroy(root: Path, paths: list[Path]) -> None:
    """Delete these for good, with whatever an earlier call was stopped from deleting."""
    going = root / _GOING
    for path in sorted(paths, reverse=True):  # an exam's backup before the exam
        with locked(path):
            pass  # a command's turn has ended; Windows would not move a folder that we hold
        going.mkdir(exist_ok=True)
        move(path, going / secrets.token_hex(8))
    forget(root)
    if going.exists():
        for path in going.rglob("*"):
            if not path.is_symlink():  # Windows deletes nothing that is read-only
                path.chmod(path.stat().st_mode | stat.S_IWUSR)
        shutil.rmtree(going)


def is_half_destroyed(root: Path) -> bool:
    return (root / _GOING).exists()
