"""Remembers the formulas that sympy gave, by request.

Those of the catalogue are shipped with it. The others go to the user's cache folder, one small
file each. A formula is text for the formula parser, and a file that fails its checksum is ignored.
"""

import hashlib
import json
import os
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

from pignon_grader.resources import data_folder

FOLDER_VARIABLE = "PIGNON_CACHE"
_VERSION = 2  # raise it when a request's answer changes

recalled: dict[str, list[str]] = {}  # all that this process has asked for


def shipped_file() -> Path:
    return data_folder("exercises") / "derived.json"


@cache
def _shipped() -> dict[str, list[str]]:
    try:
        return {
            json.dumps(asked): found for asked, found in json.loads(shipped_file().read_bytes())
        }
    except (OSError, ValueError, TypeError):
        return {}


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps([_VERSION, *parts]).encode()).hexdigest()


def _file(request: str) -> Path:
    from platformdirs import user_cache_dir

    folder = os.environ.get(FOLDER_VARIABLE) or user_cache_dir("pignon", appauthor=False)
    return Path(folder) / "derived" / f"{_digest(request)}.json"


def recall(request: str) -> list[str] | None:
    found = recalled.get(request, _shipped().get(request))
    if found is None:
        with suppress(OSError, ValueError, TypeError, RecursionError):
            checksum, formulas = json.loads(_file(request).read_bytes())
            if checksum == _digest(request, formulas):
                found = formulas
    if found is not None:
        recalled[request] = found
    return found


def remember(request: str, formulas: list[str]) -> None:
    recalled[request] = formulas
    if not formulas:  # the failure may be that of this machine or of this sympy
        return
    path = _file(request)
    draft = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(json.dumps([_digest(request, formulas), formulas]), encoding="utf-8")
        draft.replace(path)
