"""Files that the teacher drops: bounded, and put in a temporary folder under harmless names."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial, wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

from flask import request

from pignon.app.safety import MAX_LARGE_REQUEST_BYTES
from pignon.app.texts import UPLOAD_PREFIX, refusal

_P = ParamSpec("_P")
_R = TypeVar("_R")

_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"|?*]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def safe_name(sent: str) -> str:
    r"""The name as the teacher knows it, accents included, less what a path could misuse.

    >>> safe_name("../../1re élèves.csv"), safe_name(r"C:\a\<b>.csv"), safe_name("nul.txt")
    ('1re élèves.csv', '_b_.csv', '_nul.txt')
    """
    name = Path(_FORBIDDEN.sub("_", re.split(r"[\\/]", sent)[-1]).strip(". ") or "file")
    short = name.stem.encode()[:150].decode(errors="ignore") + name.suffix[:10]
    return f"_{short}" if _WINDOWS_DEVICE.fullmatch(short) else short


def kept_uploads(field: str) -> tuple[list[Path], Callable[[], None]]:
    """The files sent, and the function that removes them."""
    sent = [file for file in request.files.getlist(field) if file.filename]
    if not sent:
        raise refusal("common.no_file")
    folder = Path(tempfile.mkdtemp(prefix=UPLOAD_PREFIX))
    cleanup = partial(shutil.rmtree, folder, ignore_errors=True)
    # A folder each, since two files may have one name.
    paths = [folder / str(n) / safe_name(file.filename or "") for n, file in enumerate(sent)]
    try:
        for file, path in zip(sent, paths, strict=True):
            path.parent.mkdir()
            file.save(path)
    except OSError:
        cleanup()
        raise
    return paths, cleanup


@contextmanager
def uploaded(field: str) -> Iterator[list[Path]]:
    paths, cleanup = kept_uploads(field)
    try:
        yield paths
    finally:
        cleanup()


@contextmanager
def as_file(name: str, content: bytes) -> Iterator[Path]:
    """For a job that reads files, what came in a form's field."""
    with tempfile.TemporaryDirectory(prefix=UPLOAD_PREFIX) as folder:
        path = Path(folder, "0", safe_name(name))
        path.parent.mkdir()
        path.write_bytes(content)
        yield path


def accept_large(view: Callable[_P, _R]) -> Callable[_P, _R]:
    """Lift a view's bound to that of scans."""

    @wraps(view)
    def with_large_bound(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        request.max_content_length = MAX_LARGE_REQUEST_BYTES
        return view(*args, **kwargs)

    return with_large_bound
