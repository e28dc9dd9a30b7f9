"""Entries, and the facts that stand after them.

An entry is one act: a list of writes. A write states a fact or takes it away, and names the writes
that it replaces. So nothing depends on a clock or on the order in which files arrive, and two
writes that settle one thing, neither knowing of the other, both stand: they disagree.

>>> from pignon_grader.journal.facts import Confirmation
>>> def read(journal, text):
...     return journal.after([journal.stating(Confirmation(code="A", label="Q1", text=text))])
>>> start = read(Journal("K7M4XA"), "12")
>>> school, home = read(start, "17"), read(start, "72")
>>> merged = start.including(school.entries | home.entries)
>>> [sorted(write.fact.text for write in writes) for writes in merged.disagreements()]
[['17', '72']]
>>> settled = read(merged, "72")
>>> [fact.text for fact in settled.facts(Confirmation)], settled.disagreements()
(['72'], [])
"""

import os
import platform
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from datetime import datetime
from functools import cached_property
from hashlib import blake2s
from typing import TypeVar

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from pignon_grader.journal.facts import AnyFact, Fact, Key

JOURNAL_FORMAT = 2  # 1 lacks some facts and fields, and means the same by the others
FIRST_FORMAT = 1
FIRST_CLOCK = 2  # those before are for what earlier releases stored

SomeFact = TypeVar("SomeFact", bound=Fact)

# A text of a subclass of `str`, such as a message, is stored as plain text.
encoded = msgspec.json.Encoder(enc_hook=str.__str__).encode


def digest_of(data: bytes) -> str:
    return blake2s(data, digest_size=8).hexdigest()


class Write(Struct, frozen=True, omit_defaults=True, gc=False):
    id: str
    fact: AnyFact
    over: tuple[str, ...] = ()  # the writes that it replaces
    is_gone: bool = False  # it takes the fact away
    restores: str = ""  # the write that an undoing brings back
    edits: tuple[str, ...] = ()  # the file and the version of it in which the teacher made it

    @property
    def gist(self) -> object:
        return None if self.is_gone else self.fact.gist

    @property
    def origin(self) -> str:
        return self.restores or self.id


def write_of(fact: AnyFact, over: Iterable[str] = (), *, is_gone: bool = False) -> Write:
    """Return a write whose id is its meaning: two machines that read one file make the same one."""
    replaced = tuple(sorted(over))
    meaning = (fact.key, None if is_gone else fact.gist, replaced)
    return Write(digest_of(encoded(meaning)), fact, replaced, is_gone)


def restoring(fact: AnyFact, earlier: Iterable[Write], standing: Iterable[Write]) -> list[Write]:
    """Return the writes that bring back the `earlier` ones, or that take the fact away if none."""
    over = [each.id for each in standing]
    return [
        replace(write_of(each.fact, over, is_gone=each.is_gone), restores=each.origin)
        for each in earlier
    ] or [write_of(fact, over, is_gone=True)]


def _act(fact: AnyFact, standing: Iterable[Write], *, is_gone: bool = False) -> Write:
    """Return the write of an act. The same words on two machines are two acts."""
    write = write_of(fact, (each.id for each in standing), is_gone=is_gone)
    return write if fact.is_read_from_file else replace(write, id=os.urandom(8).hex())


class Entry(Struct, frozen=True, kw_only=True, omit_defaults=True, gc=False):
    format: int
    exam: str  # Record.id
    clock: int  # above that of every entry that its writer had seen
    after: tuple[str, ...] = ()  # the last of those, so that a missing file is noticed
    time: str = ""  # for the teacher to read
    machine: str = ""
    source: str = ""  # the file that it was taken from, if it was not done in Pignon
    is_from_copy: bool = False  # that file was a conflicted copy
    is_undoing: bool = False
    erases: tuple[str, ...] = ()  # entries that were taken out for good, with a student
    writes: list[Write]


class Journal:
    """A set of entries by their digest, in order. It never changes: an act gives a new journal."""

    def __init__(self, exam: str) -> None:
        self.exam = exam
        self.entries: dict[str, Entry] = {}
        self.writes: dict[str, Write] = {}
        self.attachments: dict[str, bytes] = {}  # tables and records that are not yet stored
        # For each key, the writes that none replaces. The last one applies.
        self.standing: dict[Key, tuple[Write, ...]] = {}
        self._replaced: set[str] = set()
        self.missing: set[str] = set()  # entries that another comes after, and that are missing
        self.erased: frozenset[str] = frozenset()  # never missed, and ignored if they come back
        self._tips: set[str] = set()  # entries that none comes after

    def including(
        self, entries: Mapping[str, Entry], attachments: Sequence[bytes] = ()
    ) -> "Journal":
        """Return the journal of these entries and its own, with these files to keep."""
        unknown = (pair for pair in entries.items() if pair[0] not in self.entries)
        new = sorted((pair for pair in unknown if pair[0] not in self.erased), key=_rank)
        if not (new or attachments):
            return self
        journal, erased = Journal(self.exam), [each for _, entry in new for each in entry.erases]
        last = next(reversed(self.entries.items()), None)
        if erased or (last and new and _rank(new[0]) < _rank(last)):
            journal.erased = self.erased.union(erased)
            every = (*self.entries.items(), *new)
            new = sorted((pair for pair in every if pair[0] not in journal.erased), key=_rank)
        else:
            for name in vars(journal):
                setattr(journal, name, copy(getattr(self, name)))
        journal.attachments = self.attachments | {digest_of(data): data for data in attachments}
        for digest, entry in new:
            journal._apply(digest, entry)
        return journal

    def _apply(self, digest: str, entry: Entry) -> None:
        self.entries[digest] = entry
        for each in entry.after:
            if each not in self.entries and each not in self.erased:
                self.missing.add(each)
        self._tips.difference_update(entry.after)
        self._tips.add(digest)
        for write in entry.writes:
            self.writes[write.id] = write
            self._replaced.update(write.over)
            key = write.fact.key
            standing: tuple[Write, ...] = () if write.id in self._replaced else (write,)
            if earlier := self.standing.pop(key, None):
                others = [w for w in earlier if w.id != write.id and w.id not in self._replaced]
                standing = (*others, *standing)
            self.standing[key] = standing

    def after(
        self,
        writes: Iterable[Write | None],
        *,
        source: str = "",
        is_from_copy: bool = False,
        is_undoing: bool = False,
        attachments: Sequence[bytes] = (),
    ) -> "Journal":
        """Return the journal with one more entry, or itself if there is nothing to write."""
        if not (done := [write for write in writes if write]):
            return self
        last = next(reversed(self.entries.values()), None)
        entry = Entry(
            format=JOURNAL_FORMAT,
            exam=self.exam,
            clock=max(last.clock + 1 if last else 0, FIRST_CLOCK),
            after=tuple(sorted(self._tips)),
            time=datetime.now().astimezone().isoformat(timespec="seconds"),
            machine=storable(platform.node()),
            source=storable(source),
            is_from_copy=is_from_copy,
            is_undoing=is_undoing,
            writes=done,
        )
        return self.including({digest_of(encoded(entry)): entry}, attachments)

    def stating(self, fact: AnyFact) -> Write | None:
        """Return the write that makes this fact stand alone, or None if it already does."""
        standing = self.standing.get(fact.key, ())
        if len(standing) == 1 and not standing[0].is_gone and standing[0].fact == fact:
            return None
        return _act(fact, standing)

    def removing(self, fact: AnyFact) -> Write | None:
        """Return the write that takes away whatever has this fact's key, or None if nothing has."""
        standing = self.standing.get(fact.key, ())
        if all(write.is_gone for write in standing):
            return None
        return _act(standing[-1].fact, standing, is_gone=True)

    def editing(
        self, fact: AnyFact, edit: str, seen: Collection[str], *, is_gone: bool, is_fresh: bool
    ) -> Write | None:
        """Return the write for a line that was edited in a file, or None if it is no news.

        `edit` names the file and its version, and `seen` the writes that this version showed. The
        line replaces those, and what an earlier save of that version said. If none of them stands,
        the file is old: a line that was already taken is ignored, and any other disagrees with
        what stands, unless the caller knows that it `is_fresh`.

        >>> from pignon_grader.journal.facts import Change
        >>> one, two, three = (Change(kind="points", name="Q1", value=n) for n in (1, 2, 3))
        >>> start = Journal("K7M4XA").after([shown := write_of(one)])
        >>> def saved(journal, fact, file):
        ...     write = journal.editing(fact, file, [shown.id], is_gone=False, is_fresh=False)
        ...     return journal.after([write])
        >>> edited = saved(start, two, "changes.toml")
        >>> saved(edited, one, "old copy") is edited
        True
        >>> [len(saved(edited, three, file).disagreements()) for file in ("changes.toml", "copy")]
        [0, 1]
        """
        standing, gist = self.standing.get(fact.key, ()), None if is_gone else fact.gist
        shown = [write.id for write in standing if write.id in seen]
        if gist in [write.gist for write in (standing[-1:] if shown else standing)] or (
            is_gone and not standing
        ):
            return None
        if not (over := shown + [write.id for write in standing if edit in write.edits]):
            if any(write.gist == gist for write in self.past(fact.key)):
                return None
            over = [write.id for write in standing] if is_fresh else list(seen)
        return replace(write_of(fact, set(over), is_gone=is_gone), edits=(edit,) if edit else ())

    def is_second_save(self, write: Write) -> bool:
        """Tell whether it replaces an edit of the same version of the same file."""
        earlier = (self.writes[each] for each in write.over if each in self.writes)
        return any(edit in write.edits[:1] for each in earlier for edit in each.edits)

    def undoing(self, write: Write) -> list[Write]:
        """Return the writes that bring back what this one replaced, unless it has changed since."""
        standing = self.standing.get(write.fact.key, ())
        others = [each for each in standing if each.origin != write.origin]  # they disagree with it
        if write.fact.is_bookkeeping or len(others) == len(standing):
            return []
        return restoring(write.fact, others or self.replaced_by(write), standing)

    def replaced_by(self, write: Write) -> list[Write]:
        """Return what stood before it, in order: where they disagreed, the last one applied."""
        if len(write.over) > 1:
            return [each for each in self.past(write.fact.key) if each.id in write.over]
        return [self.writes[each] for each in write.over if each in self.writes]

    def last_writes(self, kind: type[Fact]) -> list[Write]:
        """Return the write that applies to each key of this kind, the oldest first."""
        return self._last_writes.get(kind, [])

    def facts(self, kind: type[SomeFact]) -> list[SomeFact]:
        """Return those of this kind that apply, the oldest first."""
        standing = (write.fact for write in self.last_writes(kind) if not write.is_gone)
        return [fact for fact in standing if isinstance(fact, kind)]

    def gist(self, key: Key) -> object:
        """Return the gist of what applies to this key, or None if nothing does."""
        return next((write.gist for write in reversed(self.standing.get(key, ()))), None)

    def past(self, key: Key) -> list[Write]:
        """Return every write to this key, replaced or not."""
        return self._by_key.get(key, [])

    def ever(self, kind: type[SomeFact]) -> Iterator[SomeFact]:
        """Yield every fact of this kind that was written, replaced or not."""
        return (write.fact for write in self.writes.values() if isinstance(write.fact, kind))

    def disagreements(self) -> list[tuple[Write, ...]]:
        """Return the standing writes of each key that was settled in more than one way."""
        return [
            writes
            for writes in self.standing.values()
            if len(writes) > 1
            and not writes[0].fact.is_bookkeeping
            and any(write.gist != writes[0].gist for write in writes)
        ]

    @cached_property
    def _by_key(self) -> dict[Key, list[Write]]:
        by_key: dict[Key, list[Write]] = {}
        for write in self.writes.values():
            by_key.setdefault(write.fact.key, []).append(write)
        return by_key

    @cached_property
    def _last_writes(self) -> dict[type[Fact], list[Write]]:
        by_kind: dict[type[Fact], list[Write]] = {}
        for writes in filter(None, self.standing.values()):
            by_kind.setdefault(type(writes[-1].fact), []).append(writes[-1])
        return by_kind


def _rank(pair: tuple[str, Entry]) -> tuple[int, str, str]:
    """The time only breaks ties between entries that did not know of each other."""
    digest, entry = pair
    return entry.clock, entry.time, digest


def storable(text: str) -> str:
    """Return valid Unicode, which a file's name need not be."""
    return text.encode("utf-8", "replace").decode()
