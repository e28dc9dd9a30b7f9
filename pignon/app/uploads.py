"""Files that the teacher drops: bounded, and put in a temporary folder under harmless names."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path

from flask import request

from pignon.app.safety import MAX_LARGE_REQUEST_BYTES
from pignon.app.texts import UPLOAD_PREFIX, refusal
from pignon_grader.storage.names import WINDOWS_DEVICE

_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"|?*]')


def safe_name(sent: str) -> str:
    r"""Return the name as the teacher knows it, accents included, less what a path could misuse.

    >>> safe_name("../../1re élèves.csv"), safe_name(r"C:\a\<b>.csv"), safe_name("nul.txt")
    ('1re élèves.csv', '_b_.csv', '_nul.txt')
    """
    name = Path(_FORBIDDEN.sub("_", re.split(r"[\\/]", sent)[-1]).strip(". ") or "file")
    short = name.stem.encode()[:150].decode(errors="ignore") + name.suffix[:10]
    return f"_{short}" if WINDOWS_DEVICE.fullmatch(short) else short


def kept_uploads() -> tuple[list[Path], Callable[[], None]]:
    """Return the form's `files`, which may be large scans, and the function that removes them."""
    request.max_content_length = MAX_LARGE_REQUEST_BYTES
    sent = [file for file in request.files.getlist("files") if file.filename]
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


def uploaded() -> AbstractContextManager[Path]:
    """Return the form's one `file`, to be used in a `with`."""
    if not (sent := request.files.get("file")):
        raise refusal("common.no_file")
    return as_file(sent.filename or "", sent.read())


@contextmanager
def as_file(name: str, content: bytes) -> Iterator[Path]:
    """Yield a temporary file with this content, for a job that reads files."""
    with tempfile.TemporaryDirectory(prefix=UPLOAD_PREFIX) as folder:
        path = Path(folder, "0", safe_name(name))
        path.parent.mkdir()
        path.write_bytes(content)
        yield path
