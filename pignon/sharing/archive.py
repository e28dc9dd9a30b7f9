"""The zip that goes to a colleague. Its members are read into memory, and never extracted."""

import io
import posixpath
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Literal

import tomlkit

from pignon.model.reading.schema import Strict
from pignon_grader.storage.decoding import decode_text
from pignon_grader.storage.files import MEGABYTE, read_bytes
from pignon_grader.storage.names import WINDOWS_DEVICE
from pignon_grader.storage.toml_files import MAX_TOML_BYTES, convert, parse_toml
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.problems import quoted

SHARED_FORMAT = 1
SUFFIX = ".pignon.zip"
MANIFEST_NAME = "pignon.toml"
MAX_SHARED_BYTES = 50 * MEGABYTE  # packed, and unpacked too
MAX_MEMBERS = 2000
_ENCRYPTED = 0x1
_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"|?*]|[ .]$')  # in a name, on Windows
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OverflowError)

say = Topic("errors/sharing")


class Manifest(Strict, kw_only=True):
    kind: Literal["exercise", "exam"]
    file: str  # the member to open


def packed(manifest: Manifest, files: Mapping[str, bytes]) -> bytes:
    """Return the zip. It has no date, owner or system, so the same files give the same bytes."""
    head = tomlkit.dumps({"format": SHARED_FORMAT, "kind": manifest.kind, "file": manifest.file})
    members, stream = {MANIFEST_NAME: head.encode(), **files}, io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            member = zipfile.ZipInfo(name)
            member.create_system, member.external_attr = 3, (stat.S_IFREG | 0o644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    _check_size(len(members), max(stream.tell(), sum(map(len, members.values()))))
    return stream.getvalue()


def _check_size(count: int, size: int) -> None:
    if count > MAX_MEMBERS or size > MAX_SHARED_BYTES:
        raise say.error("too_large", megabytes=MAX_SHARED_BYTES // MEGABYTE, most=MAX_MEMBERS)


class Archive:
    """A received file, which may have been unpacked and packed again by Windows or macOS."""

    def __init__(self, path: Path) -> None:
        data = read_bytes(path, MAX_SHARED_BYTES)
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE as error:
            raise say.error("damaged" if data.startswith(b"PK") else "not_shared") from error
        self._content = cache(self._unpacked)
        members = self._zip.infolist()
        _check_size(len(members), sum(member.file_size for member in members))
        self._members: dict[str, zipfile.ZipInfo] = {}
        for member in members:
            _check_member(member)
            is_folder = member.filename.endswith(("/", "\\"))
            if not is_folder and self._members.setdefault(_key(member.filename), member) != member:
                raise say.error("twice", name=quoted(member.filename))
        tops = [name for name in self._members if posixpath.basename(name) == MANIFEST_NAME]
        if len(tops) != 1:
            raise say.error("several" if tops else "not_shared")
        self._top = posixpath.dirname(tops[0])
        with InputError.located(place=MANIFEST_NAME):
            table, _ = parse_toml(self.text(MANIFEST_NAME), SHARED_FORMAT, path)
            self.manifest = convert(table, Manifest)

    def read(self, name: str, limit: int) -> bytes:
        """Return a member, by its path from the manifest's folder."""
        member = self._members.get(posixpath.join(self._top, _key(named_from("", name))))
        if member is None:
            raise say.error("lacks", name=quoted(name))
        if member.file_size > limit:
            raise say.error("member_too_large", name=quoted(name), megabytes=limit // MEGABYTE)
        try:
            return self._content(member)
        except _DAMAGE as error:
            raise say.error("damaged") from error

    def _unpacked(self, member: zipfile.ZipInfo) -> bytes:
        with self._zip.open(member) as stream:
            return stream.read(
                member.file_size + 1
            )  # with no bound, zlib would outrun a false size

    def text(self, name: str) -> str:
        return decode_text(self.read(name, MAX_TOML_BYTES))


def named_from(member: str, name: str) -> str:
    r"""Return the path of the file that a member calls `name`, which must be in the archive too.

    >>> named_from("exercises/arm.toml", r"photos\arm.jpg")
    'exercises/photos/arm.jpg'
    """
    path = posixpath.normpath(posixpath.join(posixpath.dirname(member), name.replace("\\", "/")))
    if path.startswith("/") or ".." in path.split("/") or ":" in path:
        raise say.error("names_outside", name=quoted(name))
    return path


def _key(name: str) -> str:
    """Return one spelling for the names that Windows or macOS takes for one file."""
    return posixpath.normpath(unicodedata.normalize("NFC", name).replace("\\", "/").casefold())


def _check_member(member: zipfile.ZipInfo) -> None:
    """Refuse what would do harm if the teacher unpacked it, even where Pignon would not read it."""
    name, shown = member.orig_filename.replace("\\", "/"), quoted(member.orig_filename)
    parts = [part for part in name.split("/") if part not in ("", ".")]
    if ".." in parts or re.match(r"/|[A-Za-z]:", name):
        raise say.error("leaves_folder", name=shown)
    if stat.S_IFMT(member.external_attr >> 16) not in (0, stat.S_IFREG, stat.S_IFDIR):
        raise say.error("link", name=shown)
    if any(WINDOWS_DEVICE.fullmatch(part) or _FORBIDDEN.search(part) for part in parts):
        raise say.error("reserved_name", name=shown)
    if member.flag_bits & _ENCRYPTED:
        raise say.error("encrypted")
    # Python unpacks the other methods with no bound on memory.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise say.error("compression")
