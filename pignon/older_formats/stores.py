"""The stores that came before the journal, conflicted copies included, as entries of a journal.

An entry depends on its file alone, and has no time: two machines that take in one store make the
same entry. The files stay where they are. `review.csv` and `changes.toml` are read as any edit is.
"""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Literal

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from pignon_grader.grading.kept_tables import Sheet
from pignon_grader.grading.review_edits import UNVERSIONED
from pignon_grader.grading.review_file import REVIEW_NAME, ReviewRow
from pignon_grader.identity.directory import name_key
from pignon_grader.journal import facts
from pignon_grader.journal.entries import (
    FIRST_FORMAT,
    Entry,
    Journal,
    Write,
    digest_of,
    encoded,
    storable,
    write_of,
)
from pignon_grader.journal.files import MAX_FILE_BYTES
from pignon_grader.storage.files import copies_of, read_bytes
from pignon_grader.storage.toml_files import check_format
from pignon_grader.wording.messages import InputError, Message, Topic

say = Topic("errors/files")

Contents = Iterator[facts.AnyFact | Write | bytes]  # the bytes are the tables that facts name


class _Head(Struct):
    format: int
    exam: str = ""  # the index of scans has none


class _Sheet(Struct):
    code: str
    name: str
    answers: dict[str, str] = {}
    presence: Literal["unsaid", "present", "absent"] = "unsaid"


class _TypedAnswers(Struct):
    sheets: list[_Sheet] = []


def _typed_answers(data: bytes) -> Contents:
    codes = set()
    for sheet in msgspec.json.decode(data, type=_TypedAnswers).sheets:
        code, name, sharer = sheet.code, sheet.name, sheet.name if sheet.code in codes else ""
        codes.add(code)
        for label, text in sheet.answers.items():
            yield facts.Typed(code=code, sharer=sharer, name=name, label=label, text=text)
        if sheet.presence != "unsaid":
            is_absent = sheet.presence == "absent"
            yield facts.Presence(code=code, sharer=sharer, name=name, is_absent=is_absent)


class _File(Struct):
    name: str
    origin: str
    checksum: int
    sheets: list[Sheet]


class _AnswerFiles(Struct):
    attempt: facts.Attempt | None = None
    files: list[_File] = []


def _answer_files(data: bytes) -> Contents:
    store = msgspec.json.decode(data, type=_AnswerFiles)
    if store.attempt:
        yield facts.AttemptRule(attempt=store.attempt)
    for file in store.files:
        yield (cells := encoded(file.sheets))
        yield facts.AnswerTable(
            name=file.name, digest=digest_of(cells), origin=file.origin, checksum=file.checksum
        )


class _Scans(Struct):
    pages: list[dict[str, object]] = []
    confirmed: dict[str, dict[str, str]] = {}


def _scans(data: bytes) -> Contents:
    store = msgspec.json.decode(data, type=_Scans)
    pages = msgspec.convert(store.pages, list[facts.Page])
    rivalled = {page.code for page in pages if page.status == "duplicate" and not page.is_unwritten}
    for rank, page in enumerate(pages, 1):
        yield replace(
            page,
            status="placed" if page.code else page.status,
            rank=rank,
            preference=1 if page.status == "placed" and page.code in rivalled else 0,
            straightened=page.id if page.code else "",
            as_scanned=f"{page.id}-as-scanned" if page.by_hand or not page.code else "",
        )
    used = {(p.code, label): p.id for p in pages if p.status == "placed" for label in p.readings}
    for code, texts in store.confirmed.items():
        for label, text in texts.items():
            seen = used.get((code, label), "")
            yield facts.Confirmation(code=code, label=label, text=text, page=seen)


class _Row(Struct):
    code: str
    name: str
    label: str
    stamp: str
    points: float | None
    out_of: float | None
    comment: str


class _ReviewMemory(Struct):
    seen: dict[str, list[_Row]] = {}  # the decisions last read in each other file, by its name
    written: list[_Row] = []  # those last written in review.csv
    shared: list[str] = []  # the codes that two students then had


def _review_memory(data: bytes) -> Contents:
    """Yield what `review.csv` last held, over what each other file had given."""
    store = msgspec.json.decode(data, type=_ReviewMemory)
    writes: dict[facts.Key, list[Write]] = {}
    for name, stored in (store.seen | {REVIEW_NAME: store.written}).items():
        for row in (ReviewRow(**msgspec.structs.asdict(each)) for each in stored):
            if row.decides and (stamp := row.stamps()[0]):
                sharer = name_key(row.name) if row.code in store.shared or not row.code else ""
                decision = facts.Decision(
                    code=row.code,
                    sharer=sharer,
                    name=row.name,
                    label=row.label,
                    stamp=stamp,
                    points=row.points,
                    out_of=row.out_of or 0.0,
                    comment=row.comment,
                )
                edits = (f"{name}@", f"{name}@{UNVERSIONED}")
                writes.setdefault(decision.key, []).append(replace(write_of(decision), edits=edits))
    for same in writes.values():
        last = same[-1]
        others = [write for write in same if write.id != last.id]
        yield from others
        if f"{REVIEW_NAME}@" not in last.edits:  # it has since been undone there
            yield from (last, write_of(last.fact, {write.id for write in same}, is_gone=True))
            continue
        files = tuple(edit for write in same if write.id == last.id for edit in write.edits)
        yield replace(write_of(last.fact, {write.id for write in others}), edits=files)


_READERS: dict[str, Callable[[bytes], Contents]] = {
    "answer-files.json": _answer_files,
    "typed-answers.json": _typed_answers,
    "scans/index.json": _scans,
    "review-memory.json": _review_memory,
}
STORE_NAMES = tuple(_READERS)


def read_stores(folder: Path) -> dict[tuple[str, Path], bytes]:
    """Return the content of each store and of each copy of it, by the store's name and its path."""
    return {
        (name, path): read_bytes(path, MAX_FILE_BYTES)
        for name in STORE_NAMES
        for path in copies_of(folder / name)
    }


def with_stores(
    journal: Journal, stores: Mapping[tuple[str, Path], bytes]
) -> tuple[Journal, list[Message]]:
    """Return the journal with an entry for each store, and why some copies cannot be read."""
    entries, tables, unread = {}, [], []
    taken = {each.source for each in journal.entries.values() if not each.time} if stores else ()
    for (name, path), data in stores.items():
        is_itself = path.name == Path(name).name
        try:
            contents = _contents(name, path, data, journal.exam)
        except InputError as error:
            if storable(path.name) not in taken:  # or else it was spoilt once it had served
                if is_itself:
                    raise
                unread.append(error.message)
            continue
        stated = (each for each in contents if not isinstance(each, bytes))
        entry = Entry(
            format=FIRST_FORMAT,  # a store is known again by the digest of its entry
            exam=journal.exam,
            clock=1 if is_itself else 0,
            source=storable(path.name),
            is_from_copy=not is_itself,
            writes=[each if isinstance(each, Write) else write_of(each) for each in stated],
        )
        # Another version of a store that was taken in may be the older one.
        if is_itself and entry.source in taken and digest_of(encoded(entry)) not in journal.entries:
            entry = replace(entry, clock=0, is_from_copy=True)
        if entry.writes and (digest := digest_of(encoded(entry))) not in journal.entries:
            entries[digest] = entry
            tables += [each for each in contents if isinstance(each, bytes)]
    return journal.including(entries, tables), unread


def _contents(name: str, path: Path, data: bytes, exam: str) -> list[facts.AnyFact | Write | bytes]:
    try:
        head = msgspec.json.decode(data, type=_Head)
        check_format(head.format, 1, path)
        if head.exam not in ("", exam):
            raise say.error("foreign_store", file=path, found=head.exam, exam=exam)
        return list(_READERS[name](data))
    except (msgspec.MsgspecError, UnicodeError) as error:
        raise say.error("damaged_store", file=path, detail=str(error)) from error
