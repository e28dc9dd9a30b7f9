"""Applies to a printed record the keys that were corrected since.

`exam.json` stays as it was printed. The journal keeps each corrected exercise whole, so that it
marks the same with its file changed or gone; only a later copy's key remains to be worked out.
"""

from collections.abc import Callable
from pathlib import Path

import msgspec
from msgspec.structs import replace

from pignon_grader.grading.matters import Matter, Way, matter_id
from pignon_grader.grading.rekeyed import Correction, Keyed
from pignon_grader.journal.entries import Journal, digest_of
from pignon_grader.journal.facts import Rekeying
from pignon_grader.journal.files import JournalFolder
from pignon_grader.record import Exercise, Record, Variant
from pignon_grader.wording.messages import Message, Topic
from pignon_grader.wording.problems import quoted

say = Topic("rekeying")


class CorrectedKeys:
    """The keys of one record. `load` gives a kept file by its digest."""

    def __init__(self, printed: Record, load: Callable[[str], bytes | None]) -> None:
        self._printed, self._load = printed, load
        self._corrections: dict[str, Correction | Message] = {}  # or why one cannot be applied

    def __call__(self, journal: Journal) -> Keyed:
        if not (facts := journal.facts(Rekeying)):
            return Keyed(self._printed)
        exercises, matters = list(self._printed.exercises), []
        for fact in facts:
            if isinstance(found := self.correction(fact, journal), Correction):
                exercises[fact.position] = found.exercise
            else:
                text = say("unusable", title=quoted(fact.title), file=fact.file, cause=found)
                way = Way("ignore", say("way_printed"), [journal.removing(fact)])
                matters.append(Matter(matter_id(fact.digest), "damaged-journal", [], text, [way]))
        return Keyed(replace(self._printed, exercises=exercises), matters)

    def correction(self, fact: Rekeying, journal: Journal) -> Correction | Message:
        """Return it with a variant for each printed one, or else why that cannot be."""
        if fact.digest not in self._corrections:
            if not (data := journal.attachments.get(fact.digest) or self._load(fact.digest)):
                return say("lost")
            correction = msgspec.json.decode(data, type=Correction)
            printed = self._printed.exercises[fact.position]
            self._corrections[fact.digest] = _completed(correction, printed)
        return self._corrections[fact.digest]


def _completed(correction: Correction, printed: Exercise) -> Correction | Message:
    def drawn(variant: Variant) -> object:
        givens = [variant.values[given.symbol] for given in printed.givens]
        return givens, {symbol: (it.item, it.order) for symbol, it in variant.choices.items()}

    variants: list[Variant] = []
    # A late student's may differ, if each of two machines has added one.
    for kept, variant in zip(correction.exercise.variants, printed.variants, strict=False):
        if drawn(kept) != drawn(variant):
            break
        variants.append(kept)
    if later := printed.variants[len(variants) :]:
        from pignon.draws.variants import Impossible
        from pignon.exams.correcting import Reworker

        reworker = Reworker(correction)
        try:
            variants += (reworker.rework(variant).variant for variant in later)
        except Impossible as reason:
            return say("fails_later", reason=reason.args[0])
    return replace(correction, exercise=replace(correction.exercise, variants=variants))


def stored_corrections(record: Record, folder: Path) -> dict[int, Correction]:
    """Return those that apply to the folder's record, by the position of their exercise."""
    files = JournalFolder(folder)
    journal, keys = files.read(record.id), CorrectedKeys(record, files.kept)
    found = {fact.position: keys.correction(fact, journal) for fact in journal.facts(Rekeying)}
    return {position: each for position, each in found.items() if isinstance(each, Correction)}


def with_corrected_keys(record: Record, folder: Path) -> Record:
    """Return the folder's record with the keys that now apply. It must not be saved."""
    files = JournalFolder(folder)
    return CorrectedKeys(record, files.kept)(files.read(record.id)).record


def keys_in_use(journal: Journal) -> str:
    """Return a name for the corrections that apply; empty for the keys as they were printed."""
    digests = sorted(fact.digest for fact in journal.facts(Rekeying))
    return digest_of(" ".join(digests).encode()) if digests else ""
