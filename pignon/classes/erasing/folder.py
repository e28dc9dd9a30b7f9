"""Erases a student from one exam's folder, and knows when that has to be done again.

A note in `.erased/` comes first. Until the work is done it holds the `Trace`, so an erasure that
was cut short can be finished. It then only holds hashes, by which the student's copy and files are
known again if another machine's folder brings them back.
"""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec
from msgspec import Struct

from pignon.classes import say
from pignon.classes.erasing.files import mentions, without
from pignon.classes.erasing.journal import (
    JournalEraser,
    is_kept,
    journal_files,
    lines_in,
)
from pignon.classes.erasing.traces import GONE, Finder, Trace
from pignon.classes.listings import is_exam, listing_of
from pignon.classes.summaries import own_copies
from pignon.jobs.desk import Desk, open_desk
from pignon.jobs.folder import ExamFolder
from pignon.older_formats.stores import read_stores
from pignon_grader.grading.marking import Marking
from pignon_grader.grading.matters import code_of
from pignon_grader.identity.directory import describe, name_key
from pignon_grader.journal import JOURNAL_NAME
from pignon_grader.journal.facts import Page
from pignon_grader.record import Copy, Student
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.scans import PICTURES_NAME
from pignon_grader.storage.files import check_free, write_atomically
from pignon_grader.storage.locks import LOCK_NAME, locked
from pignon_grader.storage.names import BIN_FOLDER, EXERCISES_FOLDER, free_path
from pignon_grader.storage.replaced import HISTORY_NAME
from pignon_grader.wording.messages import InputError

NOTES_NAME = ".erased"

_CODE = re.compile(rb"[A-Z]\d[A-Z][A-Z\d]{3}")


class _Note(Struct, kw_only=True, omit_defaults=True):
    unfinished: Trace | None = None
    code: str = ""  # this and the next two are hashed
    sat: list[str] = []
    gone: list[str] = []
    files: list[tuple[int, str]] = []  # the size and the hash of each that held the student


class _Copies(Struct):
    copies: list[Copy]


class Plan(NamedTuple):
    written: dict[Path, bytes]  # in the order in which it is safe to do so
    deleted: list[Path]
    renamed: list[Path]


def _hashed(data: bytes | str) -> str:
    return hashlib.sha256(data.encode() if isinstance(data, str) else data).hexdigest()[:16]


def trace_in(marking: Marking | None, trace: Trace) -> Trace:
    """Complete a student's details with the copies that are theirs alone, in a made exam."""
    if marking is None:
        return trace
    own = own_copies(marking)
    sat, needed, borrowed = set[str](), set[str](), list[list[int]]()
    for at, seat in enumerate(marking.seats):
        if _is_theirs(marking, at, own[at], trace):
            is_own_work = seat.has_answers() or seat.code == trace.code
            sat |= {seat.code} if seat.code and is_own_work else set()
            trace.emails += filter(None, [seat.student.email])
            trace.ids += filter(None, [seat.student.id])
        elif seat.has_answers():
            needed.add(seat.code)
            # A homework is marked by the code of the sheet that was opened, whoever's it is.
            rows = (row for row in seat.rows if row.score and row.score.is_by_our_rules)
            borrowed += (it for row in rows if (it := list(row.variants.values())) != seat.variants)
    copies = {copy.code: copy for copy in marking.printed.copies}
    spares = {code for code in sat if not describe(copies[code].student)}
    lent = {page.printed_for for page in marking.journal.facts(Page) if page.code not in sat}
    lent |= {copy.code for copy in copies.values() if copy.variants in borrowed}
    trace.sat = sorted(sat - needed)
    trace.gone = sorted(({trace.code} & copies.keys() | spares) - needed - lent)
    mixed_up = marking.mixups.codes.union(*(each.fits.values() for each in marking.mixups.facts))
    trace.gone = [code for code in trace.gone if code not in mixed_up]
    return trace


def _is_theirs(marking: Marking, position: int, own: Copy | None, trace: Trace) -> bool:
    handles = marking.keys[position], code_of(marking.students[position])
    if own:
        return own.code == trace.code
    is_named = bool(describe(marking.seats[position].student))
    return is_named and trace.code == handles["~" not in handles[0]]


def _files_of(folder: Path) -> Iterator[Path]:
    """Yield the exam's files. The teacher's folder may itself be an exam, and hold others."""
    for parent, folders, names in os.walk(folder):
        apart = (NOTES_NAME, ".cache", BIN_FOLDER, EXERCISES_FOLDER)
        inner = (Path(parent, name) for name in folders if name not in apart)
        is_history = Path(parent).is_relative_to(folder / HISTORY_NAME)
        folders[:] = [it.name for it in inner if is_history or not is_exam(it)]
        paths = (Path(parent, name) for name in sorted(names) if not name.startswith(LOCK_NAME))
        yield from (path for path in paths if not path.is_symlink())


class FolderEraser:
    def __init__(self, folder: Path, trace: Trace) -> None:
        self.folder, self.trace = folder, trace
        self._note_path = folder / NOTES_NAME / f"{_hashed(trace.code)}.json"

    @property
    def _is_made(self) -> bool:
        return (self.folder / RECORD_NAME).is_file()

    def finder(self, marking: Marking | None) -> Finder:
        trace = self.trace
        if marking is None:
            copies = listing_of(self.folder).copies
            names = [name_key(copy.student.name) for copy in copies]
            # A draft's rows move up once one has gone.
            is_there = names.count(name_key("".join(trace.names[:1]))) >= trace.bearers
            others = [it.student for it in copies if not is_there or it.code != trace.code]
            return Finder(trace, others, ())
        seats = zip(marking.seats, own_copies(marking), strict=True)
        others = [
            seat.student
            for at, (seat, own) in enumerate(seats)
            if not _is_theirs(marking, at, own, trace)
        ]
        return Finder(trace, others, (copy.code for copy in marking.printed.copies))

    def check(self) -> None:
        """Try it on a copy of the folder, and refuse if another student's result would change."""
        if not self._is_made:
            return
        with locked(self.folder), tempfile.TemporaryDirectory(prefix="pignon-") as scratch:
            trial = FolderEraser(Path(scratch), self.trace)
            for path in _files_of(self.folder):
                relative = path.relative_to(self.folder)
                if relative.parts[0] != "history" and path.suffix not in (".pdf", ".jpg", ".tex"):
                    (trial.folder / relative).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(path, trial.folder / relative)
            before = trial._results()
            trial.erase()
            after = trial._results()
        if moved := [name for key, (name, *_) in before.items() if after.get(key) != before[key]]:
            raise say.error("would_move", file=self.folder, students=moved)

    def _results(self) -> dict[str, tuple[str, object]]:
        marking = Desk(self.folder).marking()
        results: dict[str, tuple[str, object]] = {}
        for at, own in enumerate(own_copies(marking)):
            student = marking.students[at]
            if student.name and not _is_theirs(marking, at, own, self.trace):
                points = [(it.points, it.max_points) for it in student.answers.values()]
                key = own.code if own else f"{student.name} {student.email} {student.id}"
                results[key] = student.name, (student.status, student.mark, points)
        return results

    def announce(self) -> None:
        """Note what is to be done, before anything is."""
        note = _note_in(self._note_path)
        note.unfinished = self.trace
        write_atomically(self._note_path, msgspec.json.encode(note))

    def erase(self) -> list[Path]:
        """Erase them, and return the files that were deleted whole."""
        with locked(self.folder):
            marking = self._store_edits() if self._is_made else None
            finder, note = self.finder(marking), _note_in(self._note_path)
            plan = self._plan(finder, marking, note)
            for path in (*plan.written, *plan.deleted):
                check_free(path)
            note.unfinished, note.files = self.trace, sorted({*note.files, *_held(plan, finder)})
            write_atomically(self._note_path, msgspec.json.encode(note))
            self._apply(plan, finder)
            if not self._is_made:
                shutil.rmtree(self._note_path.parent)
                return plan.deleted
            with (desk := open_desk(self.folder)).acting() as marking:
                desk.write(marking, [])  # which brings the edited files up to the journal
            trace = self.trace
            sat, gone = (list(map(_hashed, codes)) for codes in (trace.sat, trace.gone))
            done = _Note(code=_hashed(trace.code), sat=sat, gone=gone, files=note.files)
            write_atomically(self._note_path, msgspec.json.encode(done))
        return plan.deleted

    def _store_edits(self) -> Marking:
        """Take into the journal all that is only in an edited file, or in an older store."""
        files = ExamFolder(self.folder)
        marking = files.mark(files.read())
        files.save(marking.journal)
        return marking

    def _plan(self, finder: Finder, marking: Marking | None, note: _Note) -> Plan:
        journal, stores = journal_files(self.folder), [p for _, p in read_stores(self.folder)]
        plan, replaced = Plan({}, [], []), dict[bytes, bytes]()
        paths = [path for path in _files_of(self.folder) if path not in (*journal, *stores)]
        for path in sorted(paths, key=lambda each: each == self.folder / RECORD_NAME):
            if path.parent.name.startswith(PICTURES_NAME) and path.suffix == ".jpg":
                continue
            data = path.read_bytes()
            is_known = (len(data), _hashed(data)) in note.files and path.name != RECORD_NAME
            if marking is None and note.files and not is_known:
                continue  # a draft's rows must not move up twice
            left = without(finder, path, data)
            is_table = path.suffix.lower() in (".csv", ".xlsx", ".toml", ".tsv", ".txt")
            is_named = finder.is_in(path.relative_to(self.folder).as_posix())
            is_own = is_named or any(code in path.name for code in self.trace.sat)
            if left is None or (is_known and left == data) or (is_own and not is_table):
                plan.deleted.append(path)
                continue
            if left != data:
                plan.written[path] = replaced[data] = left
            if finder.is_in(path.name):
                plan.renamed.append(path)
        if marking is None:
            return plan
        eraser = JournalEraser(self.folder, marking.journal, finder, replaced)
        shown = (it for it in paths if it.name in eraser.piles or _shows(it, eraser.pictures))
        # Pictures go before the entries that tell whose they are.
        deleted = list(dict.fromkeys([*plan.deleted, *shown, *stores, *eraser.deleted]))
        return Plan(eraser.written | plan.written, deleted, plan.renamed)

    def _apply(self, plan: Plan, finder: Finder) -> None:
        """At each step the others' marks stand. The record, which names the student, goes last."""
        record = self.folder / RECORD_NAME
        for path, data in plan.written.items():
            if path != record:
                write_atomically(path, data)
        for path in plan.deleted:
            path.unlink(missing_ok=True)
        for path in plan.renamed:
            name = Path(finder.without(path.name))
            path.rename(free_path(path.parent, name.stem, name.suffix))
        for parent in {path.parent for path in plan.deleted} - {self.folder}:
            with suppress(OSError):  # unless it still holds something
                parent.rmdir()
        if record in plan.written:
            write_atomically(record, plan.written[record])


def _held(plan: Plan, finder: Finder) -> Iterator[tuple[int, str]]:
    """Yield the files to know again: not one that may be written once more, for a namesake."""
    for path in filter(Path.exists, (*plan.written, *plan.deleted)):
        data = path.read_bytes()
        is_doubtful = finder.has_namesake and path.suffix in (".html", ".pdf", ".tex", ".zip")
        if plan.written.get(path) != data and (not is_doubtful or mentions(finder, path, data)):
            yield len(data), _hashed(data)


def _shows(path: Path, pictures: set[str]) -> bool:
    """A sync tool's copy of a picture keeps the hash in its name."""
    is_picture = path.parent.name.startswith(PICTURES_NAME) and ".jpg" in path.name
    return is_picture and any(name in path.name for name in pictures)


def _note_in(path: Path) -> _Note:
    with suppress(OSError, msgspec.MsgspecError, UnicodeError):
        return msgspec.json.decode(path.read_bytes(), type=_Note)
    return _Note()


def unfinished(folder: Path) -> list[FolderEraser]:
    """Return the erasures that were cut short here, or that a copied folder has undone."""
    found = []
    for path in sorted((folder / NOTES_NAME).glob("*.json")):
        note = _note_in(path)
        with suppress(OSError, InputError):  # a damaged exam says so for itself
            if note.unfinished or (note.code and _has_come_back(folder, note)):
                eraser = FolderEraser(folder, note.unfinished or _trace_again(folder, note))
                eraser._note_path = path
                found.append(eraser)
    return found


def _has_come_back(folder: Path, note: _Note) -> bool:
    sizes = {size for size, _ in note.files}
    for path in _files_of(folder):
        size = path.stat().st_size
        if size in sizes and (size, _hashed(path.read_bytes())) in note.files:
            return True
    # The other machine may have gone on working, in files that were never seen here.
    texts = (it.read_bytes() for it in (*journal_files(folder), *folder.glob("*exam*.json*")))
    codes = {code for text in texts for code in _CODE.findall(text)}
    return any(_hashed(code) in note.gone for code in codes) or any(
        _hashed(copy.code) == note.code for copy in listing_of(folder).copies
    )


def _trace_again(folder: Path, note: _Note) -> Trace:
    """Return who it was, from the records and the entries that have come back."""
    codes, people = set[str](), list[tuple[str, Student]]()
    for path in _files_of(folder):
        if ".json" in path.name or path.suffix in (".csv", ".toml", ".tex"):
            data = path.read_bytes()
            codes.update(code.decode() for code in _CODE.findall(data))
            with suppress(msgspec.MsgspecError, UnicodeError):
                for copy in msgspec.json.decode(data, type=_Copies).copies:
                    people.append((copy.code, copy.student))
                    people += ((copy.code, Student(name=name)) for name in copy.former_names)
            if JOURNAL_NAME in path.parent.name and not is_kept(path):
                stated = (w.fact for _, it in lines_in(path, data) if it for w in it.writes)
                named = ((getattr(it, "code", ""), getattr(it, "name", "")) for it in stated)
                people += ((code, Student(name=name)) for code, name in named if code in codes)
    if (folder / RECORD_NAME).is_file():
        marking = Desk(folder).marking()
        outsiders = zip(marking.students, marking.seats, own_copies(marking), strict=True)
        people += ((code_of(result), seat.student) for result, seat, own in outsiders if not own)
    own = [(code, student) for code, student in people if _hashed(code) == note.code]
    trace = Trace(own[0][0] if own else GONE)
    trace.names = [it.name for _, it in own if it.name and it.name != GONE]
    trace.emails = [it.email for _, it in own if it.email]
    trace.ids = [it.id for _, it in own if it.id]
    trace.sat = [code for code in codes if _hashed(code) in note.sat]
    trace.gone = [code for code in codes if _hashed(code) in note.gone]
    trace.rank, trace.bearers = place_among_namesakes(listing_of(folder).copies, trace.code)
    return trace


def place_among_namesakes(copies: list[Copy], code: str) -> tuple[int, int]:
    """Return their rank among those who bear their name, and how many do."""
    name = next((name_key(copy.student.name) for copy in copies if copy.code == code), None)
    codes = [copy.code for copy in copies if name_key(copy.student.name) == name]
    return (codes.index(code), len(codes)) if codes else (0, 1)
