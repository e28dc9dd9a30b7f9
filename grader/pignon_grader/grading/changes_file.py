"""`changes.toml`: written from the journal, and read for what the teacher has edited in it.

Each text that Pignon writes ends with a line that names it, and is kept in the journal. A file that
is the start of such a text is old or cut, and says nothing. Any other is compared with the text
that its last line names, and only the differences count.
"""

import re
import secrets
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pignon_grader.grading.changes import Changes, changes_in, checked, describe_change
from pignon_grader.journal.entries import Journal, Write, digest_of, write_of
from pignon_grader.journal.facts import Change, Import, Key, Output
from pignon_grader.record import Record
from pignon_grader.storage.decoding import decode_text, with_plain_line_ends
from pignon_grader.storage.toml_files import convert, parse_toml
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.problems import Problems, sparing_copies

CHANGES_NAME = "changes.toml"
CHANGES_FORMAT = 2  # 1 has no `give`

_OPENING = "# Changes made after the exam, from its journal. Delete a line to undo it.\n"
_FORMER_OPENING = "# Changes made after the exam. Delete a line to undo it.\n"  # before the journal
_CLOSING = "# Keep this last line: it tells your edits from an old or a cut copy. Version {}\n"
_VERSION = re.compile(r"^# Keep this last line.* Version (\w+)[ \t]*$\n?", re.MULTILINE)

say = Topic("errors/grading")


class ChangesFile:
    """The file and its conflicted copies, by path. `journal` has their edits taken in."""

    def __init__(
        self, files: Mapping[Path, bytes], journal: Journal, record: Record, problems: Problems
    ) -> None:
        self.journal, self._record, self._problems = journal, record, problems
        self._text = ""  # of the file itself, if it is whole
        outputs = (each for each in journal.facts(Output) if each.name == CHANGES_NAME)
        self._written = {each.digest: each.text for each in outputs}
        self._stored, self._has_copies = journal, len(files) > 1
        for path, data in files.items():
            with sparing_copies(not _is_itself(path), problems), InputError.located(file=path):
                self._take(path, data)
        changes = changes_in(self.journal, record, Problems())
        if self._said(self._text) != changes.facts():
            described = changes.describe(record) or [say("no_change")]
            problems.notes.add("stale_changes", file=CHANGES_NAME, changes=tuple(described))

    def _said(self, text: str, path: Path = Path(CHANGES_NAME)) -> dict[Key, Change]:
        changes = convert(parse_toml(text, CHANGES_FORMAT, path)[0], Changes)
        if changes.exam not in ("", self._record.id):
            raise say.error(
                "foreign_changes", place="exam", found=changes.exam, exam=self._record.id
            )
        # A gift that the journal has was checked, perhaps against another machine's record.
        gifts = Changes(give=changes.give).facts()
        known = {k: it for k, it in gifts.items() if it in (w.fact for w in self._stored.past(k))}
        changes.give = {k: v for k, v in changes.give.items() if ("change", "give", k) not in known}
        return checked(changes, self._record, is_new=False).facts() | known

    def _take(self, path: Path, data: bytes) -> None:
        bare = data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n").rstrip(b"\0 \n")
        known = [text for text in self._written.values() if text.encode().startswith(bare)]
        if known or not bare:
            if _is_itself(path) and known and known[0].encode().rstrip() == bare:
                self._text = known[0]
            return
        text = with_plain_line_ends(decode_text(data)).rstrip("\x1a")
        said, digest = self._said(text, path), digest_of(text.encode("utf-8", "replace"))
        if _is_itself(path):
            self._text = text
        read = Import(name=path.name, digest=digest)
        if self.journal.gist(read.key) != read:
            writes = list(filter(None, self._edits(said, text, read)))
            if gone := [w.fact for w in writes if w.is_gone and isinstance(w.fact, Change)]:
                undone = tuple(describe_change(fact, self._record) for fact in gone)
                self._problems.notes.add("undone_changes", file=path.name, changes=undone)
            self.journal = self.journal.after(
                [*writes, self.journal.stating(read)],
                source=path.name,
                is_from_copy=not _is_itself(path),
            )

    def _edits(self, said: dict[Key, Change], text: str, read: Import) -> Iterator[Write | None]:
        """Yield a write for each difference from the text that was edited."""
        version, stored = "".join(_VERSION.findall(text)[-1:]), self._stored
        is_unsigned = read.name.lower() == CHANGES_NAME and not version
        # Beside a conflicted copy, another save of this version may be the other machine's.
        edit = "" if self._has_copies else f"{read.name}@{version}"
        is_current = all(each.digest != read.digest for each in stored.ever(Import))
        is_former = is_unsigned and _FORMER_OPENING in text
        if version in self._written:
            before = self._said(self._written[version])
        elif is_unsigned and not (is_former or _OPENING in text):  # a program wrote all of it
            is_current |= all(edit in write.edits for write in stored.last_writes(Change))
            before = {fact.key: fact for fact in stored.facts(Change)} if is_current else {}
        else:  # its end is gone, or it is an earlier release's, or its journal is yet to come
            before, is_current = {}, False
        for key, fact in (before | said).items():
            if said.get(key) != before.get(key):
                is_same = self.journal.gist(key) == before.get(key)
                standing = self.journal.standing.get(key, ())
                if is_current and is_same:
                    seen = [w.id for w in standing]
                else:
                    seen = [version] if version else []
                is_fresh = is_same or (is_unsigned and not is_former)
                write = self.journal.editing(
                    fact, edit, seen, is_gone=key not in said, is_fresh=is_fresh
                )
                if write and is_former and self._written:
                    # It may be older than the journal: what stands stays, and the teacher is asked.
                    now = standing[-1] if standing else write_of(fact, is_gone=True)
                    yield write_of(fact, [read.digest])
                    yield write_of(now.fact, [read.digest, now.id], is_gone=now.is_gone)
                else:
                    yield write

    def output(self, changes: Changes) -> Output | None:
        """Return the text that the file should hold, with the teacher's comments, if it differs."""
        last = next(reversed(self._written.values()), _OPENING)
        if self._said(self._text) == changes.facts() and self._text in (last, ""):
            return None
        import tomlkit

        document = tomlkit.parse(
            _VERSION.sub("", self._text or last).replace(_FORMER_OPENING, _OPENING)
        )
        document["format"] = CHANGES_FORMAT if changes.give else document.get("format", 1)
        document["exam"] = self._record.id
        if changes.void or "void" in document:
            document["void"] = changes.void
        names = {copy.code: " ".join(copy.student.name.split()) for copy in self._record.copies}
        gifts = {}
        for code, takers in changes.gifts.items():
            gifts[code] = tomlkit.item(takers[0] if len(takers) == 1 else takers)
            known = ", ".join(names[taker] for taker in takers if taker in names)
            is_inline = isinstance(document.get("give"), tomlkit.items.InlineTable)
            if known and known.isprintable() and not is_inline:
                gifts[code].comment(known)
        tables: dict[str, Mapping[str, Any]] = {
            "points": changes.points,
            "tolerance": changes.tolerance,
            "rules": {it.name: it.value for it in changes.facts().values() if it.kind == "rules"},
            "give": gifts,
        }
        for key, values in tables.items():
            if values or key in document:
                _update(document.setdefault(key, tomlkit.table()), values)
        version = secrets.token_hex(4)
        text = f"{tomlkit.dumps(document).rstrip()}\n\n{_CLOSING.format(version)}"
        return Output(name=CHANGES_NAME, digest=version, text=text)


def _is_itself(path: Path) -> bool:
    return path.name.lower() == CHANGES_NAME


def _update(table: dict[str, Any], values: Mapping[str, Any]) -> None:
    for written in set(table) - set(values):  # undone, or spelt another way, such as q4
        del table[written]
    for name, new in values.items():
        if table.get(name) != new:
            table[name] = new
