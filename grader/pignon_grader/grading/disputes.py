"""Asks which counts, where two machines have settled one thing in two ways.

The thing is one fact, or a matter. A way out of a matter may write several facts, which stand or
fall together.
"""

from collections.abc import Iterator, Sequence

from pignon_grader.grading.acts import History, codes_of
from pignon_grader.grading.matters import Matter, Way, matter_id
from pignon_grader.journal.entries import Journal, Write, encoded, restoring, write_of
from pignon_grader.journal.facts import Key, WayTaken
from pignon_grader.record import Record
from pignon_grader.wording.messages import Topic, joined
from pignon_grader.wording.problems import listing

say = Topic("matters")


def find_disputes(journal: Journal, record: Record) -> Iterator[Matter]:
    if disputed := journal.disagreements():
        yield from _Disputes(journal, record).of(disputed)


class _Disputes:
    def __init__(self, journal: Journal, record: Record) -> None:
        self._journal, self._history = journal, History(journal, record)
        self._codes = {copy.code for copy in record.copies}
        self._entries = {w.id: entry for entry in journal.entries.values() for w in entry.writes}

    def of(self, disputed: Sequence[Sequence[Write]]) -> Iterator[Matter]:
        of_ways = [writes for writes in disputed if isinstance(writes[0].fact, WayTaken)]
        within = {key for ways in of_ways for key in self._at_stake(ways)}
        for writes in disputed:
            if writes in of_ways or writes[0].fact.key not in within:
                yield self._matter(writes)

    def _act_of(self, way: Write) -> list[Write]:
        """Return what was written when this way was taken; nothing if it has been taken back."""
        entry = self._entries.get(way.origin)
        return entry.writes if entry and not way.is_gone else []

    def _at_stake(self, ways: Sequence[Write]) -> dict[Key, Write]:
        """Return a write of these ways for each fact that no later act has settled."""
        written = [write for way in ways for write in self._act_of(way)]
        before = (each for write in written for each in self._journal.replaced_by(write))
        known = {write.origin for write in (*written, *before)}
        return {
            write.fact.key: write
            for write in written
            if all(w.is_gone or w.origin in known for w in self._journal.standing[write.fact.key])
        }

    def _matter(self, writes: Sequence[Write]) -> Matter:
        latest = {encoded(write.gist): write for write in writes}
        distinct = (write for write in writes if write in latest.values())
        ways = [self._way(str(number), write, writes) for number, write in enumerate(distinct, 1)]
        facts, is_way = [write.fact for write in writes], isinstance(writes[0].fact, WayTaken)
        if is_way:  # a sheet may have gone to a student whom the matter did not name
            facts += (each.fact for write in writes for each in self._act_of(write))
        about = dict.fromkeys(code for fact in facts for code in codes_of(fact))
        said = joined((way.text for way in ways), say("or"))
        return Matter(
            matter_id(sorted(write.id for write in writes)),
            "machines-disagree",
            [code for code in about if code in self._codes],
            say("disagree_ways" if is_way else "disagree", ways=said),
            ways,
        )

    def _way(self, name: str, chosen: Write, writes: Sequence[Write]) -> Way:
        entry, fact = self._entries[chosen.id], self._history.describe(chosen)
        done = [write_of(chosen.fact, [write.id for write in writes], is_gone=chosen.is_gone)]
        if isinstance(chosen.fact, WayTaken):
            entry = self._entries.get(chosen.origin, entry)
            fact = listing(self._history.act(entry).texts, "; ")
            done = list(self._keeping_only(chosen, writes)) or done
        where = filter(None, (entry.source or entry.machine, entry.time[:10]))
        return Way(name, say("said_by", fact=fact, where=list(where)), [*done])

    def _keeping_only(self, chosen: Write, ways: Sequence[Write]) -> Iterator[Write]:
        """Yield the writes that leave things as if no other way had been taken."""
        own = {write.fact.key: write for write in self._act_of(chosen)} | {chosen.fact.key: chosen}
        for key, write in self._at_stake(ways).items():
            standing = self._journal.standing[key]
            wanted = [own[key]] if key in own else self._journal.replaced_by(write)
            if [each.origin for each in standing] != [each.origin for each in wanted]:
                yield from restoring(write.fact, wanted, standing)
