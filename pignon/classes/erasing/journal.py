"""What is left of a journal without a student.

Every entry that does not speak of them stays as it is, digest and all. The others are dropped, or
written again with their clock and their writes' ids. One new entry lists the digests that went, so
that these are neither missed, nor counted if another machine's files bring them back.
"""

import re
import secrets
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from zlib import crc32

import msgspec
from msgspec.structs import replace

from pignon.classes.erasing.files import changes_without, record_without
from pignon.classes.erasing.traces import GONE, Finder
from pignon_grader.grading.acts import codes_of
from pignon_grader.grading.kept_tables import Sheet
from pignon_grader.grading.matters import matter_id
from pignon_grader.grading.mixups import Mixups
from pignon_grader.journal import JOURNAL_NAME, facts
from pignon_grader.journal.entries import JOURNAL_FORMAT, Entry, Journal, Write, digest_of, encoded
from pignon_grader.journal.files import digest_in, entry_in, line_of
from pignon_grader.record.codes import is_well_formed

_NAME = re.compile(r"[\w-]+")
_NOT_TEXTS = ("is", "label", "kind", "status", "standing", "stamp", "swapped")
# Their code is that of the copy which was sat. Any other fact's is that of the student's own.
_OF_A_SHEET = (
    facts.Typed,
    facts.Presence,
    facts.Decision,
    facts.Confirmation,
    facts.Settlement,
    facts.WayTaken,
)


def journal_files(folder: Path) -> list[Path]:
    folders = filter(Path.is_dir, folder.glob(f"{JOURNAL_NAME}*"))
    return sorted(path for each in folders for path in each.rglob("*") if path.is_file())


def is_kept(path: Path) -> bool:
    return path.parent.name.startswith("kept")


def lines_in(path: Path, data: bytes) -> Iterator[tuple[bytes, Entry | None]]:
    for line in filter(None, map(bytes.strip, data.removeprefix(b"\xef\xbb\xbf").split(b"\n"))):
        yield line, entry_in(line, path)


class JournalEraser:
    """Works out `written`, `deleted`, and the `pictures` and `piles` that show the student.

    `replaced` has the content of the folder's other files, before and after.
    """

    def __init__(
        self, folder: Path, journal: Journal, finder: Finder, replaced: Mapping[bytes, bytes]
    ) -> None:
        self._journal, self._finder, self._trace = journal, finder, finder.trace
        self._mixups = Mixups(journal)
        self.written: dict[Path, bytes] = {}  # in an order that is safe at each step
        self.deleted: list[Path] = []
        self._digests = {digest_of(old): digest_of(new) for old, new in replaced.items()}
        self._checksums = {crc32(old): crc32(new) for old, new in replaced.items()}
        self._emptied: set[str] = set()  # the tables that had no other row
        contents = {path: path.read_bytes() for path in journal_files(folder)}
        for path in filter(is_kept, contents):
            self._take_kept(folder, path, contents[path])
        # The teacher's word on a second record, or on two tables, is filed under their digests.
        self._digests |= {matter_id(old): matter_id(new) for old, new in self._digests.items()}
        tables = {each.digest for each in journal.ever(facts.AnswerTable)}
        for pair in (sorted([one, other]) for one in tables for other in tables - {one}):
            if (now := sorted(self._digests.get(each, each) for each in pair)) != pair:
                self._digests[matter_id(pair)] = matter_id(now)
        files = {p: list(lines_in(p, data)) for p, data in contents.items() if not is_kept(p)}
        every = [entry for lines in files.values() for _, entry in lines if entry]
        self._sort_pages([w.fact for entry in every for w in entry.writes])
        self._take_files(folder, files)

    def _take_kept(self, folder: Path, path: Path, data: bytes) -> None:
        finder, left = self._finder, record_without(self._finder, data)
        with suppress(msgspec.MsgspecError, UnicodeError):
            sheets = msgspec.json.decode(data, type=list[Sheet])
            count = sum(len(sheet.rows) for sheet in sheets)
            for sheet in sheets:
                own = finder.own_rows([cells for _, cells in sheet.rows])
                rows = (row for at, row in enumerate(sheet.rows) if at not in own)
                sheet.rows = [(n, list(map(finder.without, cells))) for n, cells in rows]
                sheet.name = finder.without(sheet.name)
            left = encoded(sheets)
            if count > sum(len(sheet.rows) for sheet in sheets) <= len(sheets):  # only headers
                self._emptied.add(digest_of(data))
                self.deleted.append(path)
                return
        if left and left != data:
            self._digests[digest_of(data)] = digest_of(left)
            self.written[folder / JOURNAL_NAME / "kept" / f"{digest_of(left)}.json"] = left
            self.deleted.append(path)
        elif not left and finder.is_in(data.decode(errors="replace")):  # it is damaged
            self.deleted.append(path)

    def _is_own_sheet(self, code: str, label: str = "") -> bool:
        return self._mixups.writer_of(code, label) in (*self._trace.sat, *self._trace.gone)

    def _sort_pages(self, stated: list[facts.AnyFact]) -> None:
        """A page is theirs if it is now, or if it once was and has gone to nobody else since."""
        pages = [fact for fact in stated if isinstance(fact, facts.Page)]

        def is_own(page: facts.Page) -> bool:
            is_strayed = page.foreign_name and page.foreign_name[0] in self._trace.elsewhere
            label = next(iter(page.readings), "")
            return bool(is_strayed) or self._is_own_sheet(page.code or "", label)

        now = self._journal.facts(facts.Page)
        others = {page.id for page in now if page.code and not is_own(page)}
        self._pages = {page.id for page in pages if is_own(page)} - others
        own = [page for page in pages if page.id in self._pages]
        kept = [page for page in pages if page.id not in self._pages]
        self.pictures = {name for page in own for name in (page.straightened, page.as_scanned)}
        self.pictures -= {"", *(name for it in kept for name in (it.straightened, it.as_scanned))}
        self.piles = {page.file for page in own}

    def _is_theirs(self, fact: facts.AnyFact) -> bool:
        finder, trace = self._finder, self._trace
        match fact:
            case facts.Page():
                return fact.id in self._pages
            case facts.AnswerTable():
                return fact.digest in self._emptied
            case facts.Mixup():
                return any(code in trace.gone for code in fact.codes)
            case facts.Change():
                return fact.name in trace.gone
            case facts.Typed() | facts.Confirmation() if self._mixups.facts:
                return self._is_own_sheet(fact.code, fact.label)
        if codes := codes_of(fact):
            is_own = self._is_own_sheet if isinstance(fact, _OF_A_SHEET) else trace.code.__eq__
            if all(map(is_own, codes)):
                return True
        # One of two students on a photocopy, or one who has no copy at all.
        name, code = getattr(fact, "name", ""), getattr(fact, "code", None)
        if code is None or finder.has_namesake or not finder.is_name(name):
            return bool(code) and not is_well_formed(code or "") and finder.is_in(code or "")
        return bool(getattr(fact, "sharer", "")) or code not in finder.other_codes

    def _redacted(self, value: Any) -> Any:
        if isinstance(value, dict):
            # A field's name is in lower case, unlike a code that serves as a key.
            pairs = ((k if k.islower() else self._redacted(k), it) for k, it in value.items())
            return {key: it if key in _NOT_TEXTS else self._redacted(it) for key, it in pairs}
        if isinstance(value, list | tuple):
            return [self._redacted(each) for each in value]
        if isinstance(value, str):
            left = self._digests.get(value) or self._finder.without(value)
            # What could name a file, such as a page's id, must still be able to.
            return left.replace(GONE, "_") if _NAME.fullmatch(value) and left != GONE else left
        return value

    def _write_without(self, write: Write) -> Write | None:
        fact, is_gone = write.fact, write.is_gone
        if self._is_theirs(fact):
            return None
        if isinstance(fact, facts.Change) and fact.takers:
            # With no taker left it is taken away: dropping it would bring back what it replaced.
            takers = [it for it in fact.takers if it != self._trace.code]
            takers = [it for it in takers if not self._finder.is_in(it)]
            fact, is_gone = replace(fact, value=takers or [GONE]), is_gone or not takers
        elif isinstance(fact, facts.Output):
            fact = replace(fact, text=changes_without(self._finder, fact.text))
        elif isinstance(fact, facts.AnswerTable):
            fact = replace(fact, checksum=self._checksums.get(fact.checksum, fact.checksum))
        fact = msgspec.convert(self._redacted(msgspec.to_builtins(fact)), type(fact))
        return replace(write, fact=fact, is_gone=is_gone, edits=tuple(self._redacted(write.edits)))

    def _entry_without(self, entry: Entry) -> Entry | None:
        writes = list(filter(None, map(self._write_without, entry.writes)))
        if entry.writes and not writes:
            return None
        return replace(entry, writes=writes, source=self._finder.without(entry.source))

    def _take_files(
        self, folder: Path, files: dict[Path, list[tuple[bytes, Entry | None]]]
    ) -> None:
        erased, moved = set[str](), dict[bytes, None]()
        for path, lines in files.items():
            left = []
            for line, entry in lines:
                if entry is None:
                    left += [] if self._finder.is_in(line.decode(errors="replace")) else [line]
                elif digest_in(line) not in self._journal.erased:
                    now = self._entry_without(entry)
                    if now != entry:
                        erased.add(digest_in(line))
                    if now:
                        left.append(line if now == entry else line_of(now))
            if left != [line for line, _ in lines]:
                self.deleted.append(path)
                moved |= dict.fromkeys(left)
        if erased or not self._journal.erased:
            # It is written even for no entry, since an earlier release must refuse this folder.
            erasure = Entry(
                format=JOURNAL_FORMAT,
                exam=self._journal.exam,
                clock=0,
                erases=tuple(sorted(erased)),
                writes=[],
            )
            moved[line_of(erasure)] = None
        if moved:
            name = f"rewritten_{secrets.token_hex(4)}.{len(moved)}.jsonl"
            self.written[folder / JOURNAL_NAME / name] = b"\n".join([*moved, b""])
