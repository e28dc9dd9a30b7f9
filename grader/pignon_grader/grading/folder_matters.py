"""The matters about a folder's files: two versions of a table, a second record, damage."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

import msgspec

from pignon_grader.grading.matters import Matter, Way, matter_id
from pignon_grader.journal import JOURNAL_NAME
from pignon_grader.journal.entries import Journal, digest_of
from pignon_grader.journal.facts import AnswerTable, Edition, Settlement
from pignon_grader.journal.files import Damage
from pignon_grader.record import Record
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import listing

say = Topic("matters")


class FolderMatters:
    def __init__(self, journal: Journal, record: Record) -> None:
        self._journal, self._record = journal, record
        self._settled = {each.matter: each for each in journal.facts(Settlement)}

    def _way(self, name: str, matter: str, file: str, choice: str = "") -> Way:
        settlement = Settlement(matter=matter, file=file, choice=choice)
        return Way(name, say(f"way_{name}", file=file), [self._journal.stating(settlement)])

    def two_versions(self, tables: Mapping[str, AnswerTable]) -> tuple[list[Matter], set[str]]:
        """Ask about two versions of one table, by name. Return also the names of those unused."""
        (old_name, old), (name, new) = tables.items()
        matter = matter_id(sorted([old.digest, new.digest]))
        if settled := self._settled.get(matter):
            return [], {
                name for name, it in tables.items() if settled.choice not in ("", it.digest)
            }
        ways = [
            self._way("later", matter, name, new.digest),
            self._way("earlier", matter, old_name, old.digest),
            self._way("both", matter, f"{old_name}, {name}"),
        ]
        text = say("two_tables", earlier=old_name, later=name)
        return [Matter(matter, "machines-disagree", [], text, ways)], {old_name}

    def lost_table(self, name: str, table: AnswerTable) -> Matter:
        way = Way("ignore", say("way_ignore"), [self._journal.removing(table)])
        return Matter(
            matter_id(table.key), "damaged-journal", [], say("lost_table", file=name), [way]
        )

    def damage(self, damages: Sequence[Damage]) -> Iterator[Matter]:
        faults = [(each.digest, each.file, each.text) for each in damages]
        # An entry whose line is damaged is missing too, and is told once.
        if missing := self._journal.missing.difference(*(each.entries for each in damages)):
            faults.append(
                (" ".join(sorted(missing)), JOURNAL_NAME, say("missing", folder=JOURNAL_NAME))
            )
        for evidence, file, text in faults:
            if (matter := matter_id(evidence)) not in self._settled:
                yield Matter(
                    matter, "damaged-journal", [], text, [self._way("ignore", matter, file)]
                )

    def second_records(self, own: bytes, others: Iterable[tuple[str, bytes]]) -> Iterator[Matter]:
        """Ask about each record that differs from `own`: a file by its name, or the journal's."""
        met = {digest_of(own)}
        for name, data in others:
            if (digest := digest_of(data)) in met:
                continue
            met.add(digest)
            with suppress(msgspec.MsgspecError, UnicodeError):  # it is some other file
                other = msgspec.json.decode(data, type=Record)
                if other != self._record:
                    yield from self._second_record(name, other, data, own)

    def _second_record(self, name: str, other: Record, data: bytes, own: bytes) -> Iterator[Matter]:
        ours, theirs = ({copy.code: copy for copy in each.copies} for each in (self._record, other))
        codes = [code for code in ours | theirs if ours.get(code) != theirs.get(code)]
        edition = Edition(digest=digest_of(data), copies=len(other.copies))
        if other.id == self._record.id:
            here, there = (
                [f"{side[code].student.name} ({code})".strip() for code in codes if code in side]
                for side in (ours, theirs)
            )
            sides = "differ" if here and there else "here" if here else "there"
            key = f"copies_{sides}" if codes else "header_differs"
            how = say(key, here=listing(here), there=listing(there))
        else:
            how, codes = say("another_exam"), []
        text = say(
            "second_file" if name else "older_record", file=name, record=RECORD_NAME, how=how
        )
        matter, of_ours = matter_id(edition.digest), matter_id(digest_of(own))
        # Where each machine has kept its own, the two records have since changed places.
        if matter in self._settled and of_ours not in self._settled:
            return
        ways = [self._way("keep", matter, name or RECORD_NAME)]
        ways[0].writes.append(self._journal.removing(Settlement(matter=of_ours, file="")))
        if other.id == self._record.id:
            chosen = [
                self._journal.removing(Settlement(matter=matter, file="")),
                self._journal.removing(Edition(digest=digest_of(own), copies=0)),
                self._journal.stating(edition),
            ]
            ways.append(Way("other", say("way_other"), chosen, data))
        yield Matter(matter, "second-record", codes, text, ways)
