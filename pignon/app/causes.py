"""Words what the system refuses. It imports no library, since one may be what has failed."""

import errno
import os
from pathlib import Path

from pignon_grader.storage.files import reason_of
from pignon_grader.wording.messages import InputError, Topic

say = Topic("app/life", punctuated=True)

# Windows's own codes: not a program, a virus, a bad signature, AppLocker, Smart App Control.
_BLOCKED = {193, 225, 226, 577, 1260, 4551}
_BAD_NAME = {123, 161, 267}


def cause_of(error: Exception) -> InputError | None:
    """Return what to tell the teacher, unless it is a fault of ours."""
    if isinstance(error, InputError):
        return error
    # A library may raise its own error from the one that names the file.
    inner: BaseException | None = error
    blocked = None
    while inner:
        if isinstance(inner, ImportError) or getattr(inner, "winerror", None) in _BLOCKED:
            blocked = inner
        inner = inner.__cause__
    if blocked:
        file = getattr(blocked, "path", None) or ""
        return say.error("blocked", file=file, error=str(blocked).strip())
    if not isinstance(error, OSError):
        return None
    file = str(error.filename or "")
    drive = Path(file).anchor
    if drive and not os.access(drive, os.F_OK):
        return say.error("no_drive", file=file, drive=drive)
    if getattr(error, "winerror", None) in _BAD_NAME or (file and error.errno == errno.EINVAL):
        return say.error("bad_name", file=file)
    is_lost = isinstance(error, FileNotFoundError | FileExistsError | NotADirectoryError)
    mend = say("check_path" if is_lost else "close_it")
    return say.error("refused", file=file, mend=mend, reason=reason_of(error))
