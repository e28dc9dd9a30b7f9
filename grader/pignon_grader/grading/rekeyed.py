"""A corrected key, and what it leaves to settle: the points given by hand under another."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from msgspec import UNSET, Struct
from msgspec.structs import replace

from pignon_grader.grading.matters import MarkedClass, Matter, Way, code_of, matter_id
from pignon_grader.journal.entries import Journal, Write, write_of
from pignon_grader.journal.facts import Decision, Key, Rekeying
from pignon_grader.record import Exercise, Record
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import listing

say = Topic("rekeying")

_Known = Mapping[Key, tuple[int, Write]]  # each exercise's latest correction, after its rank


class Correction(Struct):
    """A printed exercise with its corrected key, as the journal keeps it."""

    exercise: Exercise
    laws: list[str]  # which every copy's key must satisfy


class Keyed(NamedTuple):
    record: Record  # as printed, but for its corrected keys
    matters: Sequence[Matter] = ()  # about the corrections that could not be applied


Keys = Callable[[Journal], Keyed]


def decided_under_another_key(
    marked: MarkedClass, applied: Mapping[tuple[int, str], Decision]
) -> Iterator[Matter]:
    """Ask about each question. `applied` has the decisions in use, by position and label."""
    journal = marked.journal
    if not journal.last_writes(Rekeying):
        return
    now = {label: key for each in journal.facts(Rekeying) for label, key in each.keys.items()}
    seen, outdated = _keys_seen(journal), dict[str, dict[int, Write]]()
    for (position, label), decision in applied.items():
        write, answer = journal.standing[decision.key][-1], marked.students[position].answers[label]
        counts = answer.max_points and (
            decision.points is not None or answer.method_points is not UNSET
        )
        if counts and seen[write.id].get(label) != now.get(label):
            outdated.setdefault(label, {})[position] = write
    for label, writes in outdated.items():
        students = [marked.students[position] for position in writes]
        names = [student.name or student.title for student in students]
        kept: list[Write | None] = [write_of(each.fact, [each.id]) for each in writes.values()]
        yield Matter(
            matter_id(sorted(write.id for write in writes.values())),
            "decided-before-rekey",
            list(map(code_of, students)),
            say("decided_before", label=label, count=len(names), students=listing(names)),
            [
                Way("reopen", say("way_reopen"), [_reopening(journal, w) for w in writes.values()]),
                Way("keep", say("way_keep"), kept),
            ],
            facts=[
                say("given", student=name, points=answer.points, most=answer.max_points)
                for name, answer in zip(names, (s.answers[label] for s in students), strict=True)
            ],
        )


def _reopening(journal: Journal, write: Write) -> Write | None:
    """Return the write that takes a decision's points away, and leaves its comment."""
    decision = write.fact
    assert isinstance(decision, Decision)
    if decision.comment:
        return journal.stating(replace(decision, points=None, method=None))
    return journal.removing(decision)


def _keys_seen(journal: Journal) -> dict[str, dict[str, str]]:
    """Return, by the id of each decision, the corrected keys that its machine knew of."""
    known: dict[str, _Known] = {}
    seen: dict[str, dict[str, str]] = {}
    for rank, (digest, entry) in enumerate(journal.entries.items()):
        before = [pair for each in entry.after for pair in known.get(each, {}).items()]
        own = known[digest] = dict(sorted(before, key=lambda pair: pair[1][0]))
        for write in entry.writes:
            if isinstance(write.fact, Rekeying):
                own[write.fact.key] = rank, write
            elif isinstance(write.fact, Decision):
                facts = (each.fact for _, each in own.values() if not each.is_gone)
                keys = (fact.keys.items() for fact in facts if isinstance(fact, Rekeying))
                seen[write.id] = dict(pair for each in keys for pair in each)
    # An undoing brings back a decision as it was made.
    restored = (write for write in journal.writes.values() if write.restores in seen)
    return seen | {write.id: seen[write.restores] for write in restored}
