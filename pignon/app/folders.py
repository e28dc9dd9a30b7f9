"""Which folder holds the exams: the teacher's choice, how it is remembered, and what may be one."""

import errno
import os
import re
import secrets
import sys
from contextlib import suppress
from pathlib import Path
from string import ascii_uppercase

import platformdirs

from pignon.app.account import state_folder
from pignon.app.causes import cause_of, say
from pignon_grader.storage.files import reason_of, write_atomically
from pignon_grader.wording.messages import InputError

_PORTABLE_MARK = "portable.txt"
_TRAVELLING_NOTE = "exams-folder.txt"
_NETWORK_DRIVE = 4  # of GetDriveType
# What Windows refuses or changes. It holds on every system, as a folder may travel on a stick.
_BAD_NAME = re.compile(
    r'.*[<>:"/\\|?*\x00-\x1f].*|.*[. ]|(?:con|prn|aux|nul|com\d|lpt\d)(?:\..*)?', re.I | re.S
)


def portable_home() -> Path | None:
    """Return the folder of a copy that was only unzipped, and may move."""
    folders = Path(sys.executable).parents[:2]
    return next((each.resolve() for each in folders if (each / _PORTABLE_MARK).is_file()), None)


def usual_folder() -> Path:
    """Return the folder to propose. Beside a portable copy, it outlives that copy's deletion."""
    home = portable_home()
    if home and _travels(home):
        return home.parent / "Pignon-documents"
    return platformdirs.user_documents_path() / "Pignon"


def starting_folder() -> Path:
    """Return the folder last chosen, even if it is missing.

    An installed copy's first start makes the usual one; a portable copy leaves the app to ask.
    """
    if folder := remembered():
        return folder
    folder = usual_folder()
    if not portable_home():
        with suppress(InputError):  # the app asks for another
            create(folder)
            remember(folder)
    return folder


def remembered() -> Path | None:
    home = portable_home()
    for note in (_account_note(home), *([home / _TRAVELLING_NOTE] if home else [])):
        with suppress(OSError, ValueError):
            if text := note.read_text(encoding="utf-8-sig").strip("\r\n"):
                return Path(os.path.normpath((home or Path.home()) / text))
    return None


def remember(folder: Path) -> None:
    """A folder on a portable copy's drive is noted from that copy, whatever the drive's letter."""
    home = portable_home()
    note, text = _account_note(home), str(folder)
    if home and _drive_of(folder) == _drive_of(home):
        text = os.path.relpath(folder, home)
        if _travels(home):
            note.unlink(missing_ok=True)
            note = home / _TRAVELLING_NOTE
    write_atomically(note, text)


def _account_note(home: Path | None) -> Path:
    return state_folder() / ("portable-folder.txt" if home else "folder.txt")


def _drive_of(folder: Path) -> Path:
    return next(filter(os.path.ismount, (folder, *folder.parents)), Path(folder.anchor))


def _travels(home: Path) -> bool:
    """Tell whether the copy is on a drive of the teacher's own, and not one that others share."""
    if sys.platform == "win32":
        import ctypes

        if ctypes.windll.kernel32.GetDriveTypeW(home.anchor) == _NETWORK_DRIVE:
            return False
    return not write_fault(home)


def is_folder(path: Path) -> bool:
    """Unlike `Path.is_dir`, raise nothing for a drive that is out or forbidden."""
    return os.path.isdir(path)  # noqa: PTH112


def write_fault(folder: Path) -> InputError | None:
    """Return why nothing can be saved there. On Windows, only trying tells."""
    probe = folder / f"~$pignon-{secrets.token_hex(4)}.tmp"
    try:
        probe.touch()
    except OSError as error:
        return say.error("read_only", file=folder, reason=reason_of(error))
    with suppress(OSError):
        probe.unlink()
    return None


def check_name(name: str) -> None:
    if _BAD_NAME.fullmatch(name):
        raise say.error("bad_name", file=name)


def check_outside_program(folder: Path) -> None:
    """Refuse a folder that would go with Pignon's own, at an upgrade."""
    if folder.is_relative_to(portable_home() or Path(sys.prefix).resolve()):
        raise say.error("in_program", file=folder)


def create(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError) as error:
        raise say.error("is_file", file=folder) from error
    except OSError as error:
        if isinstance(error, PermissionError) or error.errno == errno.EROFS:
            raise say.error("read_only", file=folder, reason=reason_of(error)) from error
        raise cause_of(error) or error from error


def drives() -> list[Path]:
    """Return the drives, without reading any: a network drive that is cut would hang."""
    if sys.platform == "win32":
        import ctypes

        present = ctypes.windll.kernel32.GetLogicalDrives()
        return [Path(f"{name}:\\") for n, name in enumerate(ascii_uppercase) if present >> n & 1]
    user = Path.home().name
    shelves = ("/Volumes", f"/media/{user}", f"/run/media/{user}", "/mnt")
    found = [Path("/")]
    for shelf in shelves:
        with suppress(OSError):
            found += sorted(Path(shelf).iterdir())
    return found


def on_other_drives(folder: Path) -> list[Path]:
    """Return where a missing folder may be, now that its stick has another letter."""
    others = (drive.joinpath(*folder.parts[1:]) for drive in drives())
    return list(filter(is_folder, others)) if folder.parts[1:] else []
