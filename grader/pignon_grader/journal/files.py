"""The journal on disk: `journal/`, which holds a file for each writer and a line for each entry.

A line is `{"pignon":"DIGEST","entry":{...}}`, so it can be checked alone and counts once, however
many copies of its file there are. A writer only appends to its own file, and then renames it after
its number of entries: an earlier copy of that file, brought back on a stick, cannot overwrite it.
"""

import os
import re
import secrets
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec

from pignon_grader.journal import JOURNAL_NAME
from pignon_grader.journal.entries import (
    FIRST_FORMAT,
    JOURNAL_FORMAT,
    Entry,
    Journal,
    digest_of,
    encoded,
)
from pignon_grader.storage.files import (
    MEGABYTE,
    Unwritable,
    make_folder,
    read_bytes,
    write_if_different,
)
from pignon_grader.storage.toml_files import check_format
from pignon_grader.wording.messages import InputError, Message, Topic
from pignon_grader.wording.problems import listing

MAX_FILE_BYTES = 500 * MEGABYTE

_KEPT = "kept"
_SUFFIX = ".jsonl"
_OPENING, _MIDDLE, _CLOSING = b'{"pignon":"', b'","entry":', b"}"
_DIGEST = slice(len(_OPENING), len(_OPENING) + len(digest_of(b"")))
_ENTRY = slice(_DIGEST.stop + len(_MIDDLE), -len(_CLOSING))
_NAME = re.compile(r"(_[\da-f]{8})\.(\d{1,9})")  # its writer, and its number of entries
_LISTINGS = 5  # tries, since another process may rename its file while we read

say = Topic("matters")


class Damage(NamedTuple):
    """A file of the journal, some of whose entries cannot be used."""

    file: str
    text: Message
    digest: str  # of all that is left out
    entries: set[str]  # the digests that its damaged lines bear


class _File(NamedTuple):
    size: int
    entries: dict[str, Entry]
    damage: Damage | None = None
    lines: int = 0  # a torn one included


class _Format(msgspec.Struct):
    format: int


_decode = msgspec.json.Decoder(Entry).decode


class JournalFolder:
    """One writer's view of an exam's journal. Hold the folder's lock to `save`."""

    def __init__(self, exam_folder: Path) -> None:
        self._exam_folder = exam_folder
        self._files: dict[Path, _File] = {}
        self._journal = Journal("")
        self._own: Path | None = None
        self._own_size = 0

    @property
    def damage(self) -> list[Damage]:
        damaged = (file.damage for file in self._files.values() if file.damage)
        found = [each for each in damaged if not each.entries <= self._journal.entries.keys()]
        # A name tells how many lines its writer had stored. Some copy of the file must have them.
        counts = {path: _NAME.search(path.name) for path in self._files if path.name[0] != "."}
        most: dict[str, int] = {}
        for path, name in counts.items():
            if name:
                most[name[1]] = max(most.get(name[1], 0), self._files[path].lines)
        for path, name in counts.items():
            if name and most[name[1]] < int(name[2]):
                file = f"{JOURNAL_NAME}/{path.name}"
                found.append(Damage(file, say("cut", file=file), name[0], set()))
        return found

    def read(self, exam: str) -> Journal:
        """Return the journal as it now is on disk: the same object, if nothing has changed."""
        if exam != self._journal.exam:
            self._files, self._journal = {}, Journal(exam)
        earlier, self._files = self._files, self._read_files()
        if any(self._files.get(path) is not file for path, file in earlier.items()):
            present = set[str]().union(*(file.entries for file in self._files.values()))
            if not present.issuperset(self._journal.entries):
                earlier, self._journal = {}, Journal(exam)
        new: dict[str, Entry] = {}
        for path, file in self._files.items():
            if earlier.get(path) is not file:
                new |= file.entries
        self._journal = self._journal.including(new)
        return self._journal

    def _folders(self) -> list[Path]:
        """A sync tool may give a conflict name to a folder too."""
        return sorted(filter(Path.is_dir, self._exam_folder.glob(f"{JOURNAL_NAME}*")))

    def _read_files(self) -> dict[Path, _File]:
        for _ in range(_LISTINGS - 1):
            with suppress(OSError, InputError):
                return self._list_and_read()
        return self._list_and_read()

    def _list_and_read(self) -> dict[Path, _File]:
        files, folders = {}, self._folders()
        for folder in folders:
            for path in sorted(folder.iterdir()):
                if path.is_dir() and not (path.name.startswith(_KEPT) or path.is_symlink()):
                    folders.append(path)
                elif path.is_file() or _NAME.search(path.name):  # which may just have been renamed
                    known = self._files.get(path)
                    is_known = known and not known.damage and known.size == path.stat().st_size
                    files[path] = known if known and is_known else self._read_file(path)
        return files

    def _read_file(self, path: Path) -> _File:
        # Systems leave files of their own in any folder, such as macOS's "._NAME".
        is_named = _SUFFIX in path.name and path.parent.name == JOURNAL_NAME
        if not is_named or path.name.startswith("."):
            with path.open("rb") as stream:
                if _OPENING not in stream.read(MEGABYTE):
                    return _File(path.stat().st_size, {})
        data = read_bytes(path, MAX_FILE_BYTES)
        entries, left_out, numbers, other_exam = {}, [], [], ""
        lines = data.removeprefix(b"\xef\xbb\xbf").split(b"\n")
        for number, line in enumerate(map(bytes.strip, lines), 1):
            entry = entry_in(line, path)
            if entry and entry.exam == self._journal.exam:
                entries[digest_in(line)] = entry
            elif entry:
                other_exam = entry.exam
                left_out.append(line)
            elif line and number < len(lines):  # a last line with no end was torn by a crash
                numbers.append(str(number))
                left_out.append(line)
        name = path.relative_to(self._exam_folder).as_posix()
        if other_exam:
            text = say("other_exam", file=name, found=other_exam, exam=self._journal.exam)
        else:
            text = say("damaged", file=name, count=len(numbers), lines=listing(numbers))
        borne = {line[_DIGEST].decode(errors="replace") for line in left_out}
        damage = Damage(name, text, digest_of(b"".join(left_out)), borne) if left_out else None
        return _File(len(data), entries, damage, sum(1 for line in lines if line.strip(b"\0 \r")))

    def save(self, journal: Journal) -> None:
        """Store what this journal has more than the one last read. It is on disk on return."""
        for digest, data in journal.attachments.items():
            write_if_different(self._exam_folder / JOURNAL_NAME / _KEPT / f"{digest}.json", data)
        stored = self._journal.entries
        if new := {key: journal.entries[key] for key in journal.entries if key not in stored}:
            self._append(new)
            self._journal = self._journal.including(new)

    def _append(self, new: dict[str, Entry]) -> None:
        data = b"".join(line_of(entry, digest) + b"\n" for digest, entry in new.items())
        # After a failure, the next entry starts another file: a torn line must stay the last.
        path, self._own = self._own, None
        if not path or path not in self._files or self._files[path].size != self._own_size:
            stem = f"{time.strftime('%Y-%m-%d_%H-%M')}_{secrets.token_hex(4)}"
            path = self._exam_folder / JOURNAL_NAME / f"{stem}.0{_SUFFIX}"
            make_folder(path.parent)
        earlier = self._files.get(path, _File(0, {}))
        _append_whole(path, data, earlier.size)
        file = _File(
            earlier.size + len(data), earlier.entries | new, None, earlier.lines + len(new)
        )
        self._files.pop(path, None)
        with suppress(OSError):  # on Windows, while a sync tool reads it
            name = f"{path.name.partition('.')[0]}.{file.lines}{_SUFFIX}"
            path = path.replace(path.with_name(name))
        _flush_names(path.parent)
        self._files[path], self._own, self._own_size = file, path, file.size

    def kept(self, digest: str) -> bytes | None:
        """Return a table or a record by its digest, or None if it is missing or damaged."""
        for folder in self._folders():
            for path in folder.glob(f"{_KEPT}*/*{digest}*"):
                with suppress(InputError):
                    if digest_of(data := read_bytes(path, MAX_FILE_BYTES)) == digest:
                        return data
        return None


def line_of(entry: Entry, digest: str = "") -> bytes:
    text = encoded(entry)
    return b"".join((_OPENING, (digest or digest_of(text)).encode(), _MIDDLE, text, _CLOSING))


def digest_in(line: bytes) -> str:
    return line[_DIGEST].decode()


def entry_in(line: bytes, path: Path) -> Entry | None:
    text = line[_ENTRY]
    if digest_of(text).encode() != line[_DIGEST]:
        return None
    try:
        if FIRST_FORMAT <= (entry := _decode(text)).format <= JOURNAL_FORMAT:
            return entry
    except (msgspec.MsgspecError, UnicodeError):
        pass  # it may be of a newer format
    with suppress(msgspec.MsgspecError, UnicodeError):
        check_format(msgspec.json.decode(text, type=_Format).format, JOURNAL_FORMAT, path)
    return None


def _append_whole(path: Path, data: bytes, size: int) -> None:
    """Append and flush, or else put the file back to `size`: a refused act must not count."""
    try:
        with path.open("ab") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
    except OSError as error:
        with suppress(OSError):
            if size:
                os.truncate(path, size)
            else:
                path.unlink()
        raise Unwritable(path.parent, error) from error


def _flush_names(folder: Path) -> None:
    """Make a new name outlast a power cut. Windows cannot open a folder, and needs no such step."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
