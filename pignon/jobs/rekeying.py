"""Corrects a key after printing: first what that would do, then the act itself."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pignon.exams.correcting import changed_keys, correct_exam
from pignon.jobs.folder import ExamFolder
from pignon.model.loading import load_model
from pignon_grader.grading.marking import Marking
from pignon_grader.journal.entries import Journal, digest_of, encoded, storable
from pignon_grader.journal.facts import Rekeying
from pignon_grader.marking.results import StudentResult
from pignon_grader.storage.replaced import Replaced
from pignon_grader.wording.messages import Message, Topic, joined
from pignon_grader.wording.problems import Problems, quoted

say = Topic("rekeying")

_EXPORTS = ("moodle.xml", "qti.zip", "*.mbz", "homework.*")


class Rekey(NamedTuple):
    """A correction that is worked out, and not stored yet."""

    before: Marking
    after: Marking
    titles: list[str]  # of the exercises that it changes; none if it changes nothing
    labels: list[str]  # of the questions whose key it changes
    warnings: list[str]
    digest: str  # of all that it would store

    @property
    def moves(self) -> list[tuple[StudentResult, StudentResult]]:
        """Each student whose mark it moves, before and after."""
        pairs = zip(self.before.students, self.after.students, strict=True)
        return [(old, new) for old, new in pairs if old.mark != new.mark]

    @property
    def notes(self) -> list[Message]:
        if not self.titles:
            return [say("nothing_new")]
        titles = list(map(quoted, self.titles))
        notes = [say("done" if self.labels else "same_keys", titles=titles, labels=self.labels)]
        moves = [
            say("move", student=new.name or new.title, before=old.mark, after=new.mark)
            for old, new in self.moves
        ]
        if moves:
            listed = joined(moves, say("between_differences"))
            notes.append(say("moved", count=len(moves), moves=listed))
        elif self.after.has_answers:
            notes.append(say("unmoved"))
        return notes


def try_rekey(folder: ExamFolder, paths: Sequence[Path]) -> Rekey:
    """Return what these corrected exercises would do. It writes nothing."""
    sources = folder.read()
    before = folder.mark(sources)
    printed, journal = before.printed, before.journal
    current = folder.keys(journal).record.exercises
    titles, labels, warnings, digests = list[str](), list[str](), list[str](), list[str]()
    for path in paths:
        for position, correction, told in correct_exam(printed, load_model(path, printed.lang)):
            exercise, data = correction.exercise, encoded(correction)
            warnings += told
            if exercise == current[position]:
                continue
            moved = changed_keys(current[position], exercise)
            keys = changed_keys(printed.exercises[position], exercise)
            # A checksum also covers the copies added since: a key that stays must keep its own.
            for earlier in (each for each in journal.facts(Rekeying) if each.position == position):
                keys |= {
                    at: key for at, key in earlier.keys.items() if at in keys and at not in moved
                }
            fact = Rekeying(
                position=position,
                title=exercise.title,
                file=storable(path.name),
                digest=digest_of(data),
                keys=keys,
            )
            journal = _stating(journal, fact, data, exercise == printed.exercises[position])
            titles.append(exercise.title)
            labels += moved
            digests.append(fact.digest)
    sent = sorted(path.name for pattern in _EXPORTS for path in folder.path.glob(pattern))
    if titles and sent:
        warnings.append(say("export_again", files=sent))
    after = folder.mark(sources, act=lambda _: journal) if titles else before
    return Rekey(before, after, titles, labels, warnings, digest_of(encoded(digests)))


def _stating(journal: Journal, fact: Rekeying, data: bytes, is_as_printed: bool) -> Journal:
    if is_as_printed:
        return journal.after([journal.removing(fact)])
    # The file is included even if the fact stands, since only the file may have been lost.
    return journal.after([journal.stating(fact)]).including({}, [data])


def store_rekey(folder: ExamFolder, rekey: Rekey) -> None:
    """Store it. The folder must have been held since it was tried."""
    if rekey.titles:
        folder.save(rekey.after.journal)
        folder.write_files(folder.mark(folder.read()), Replaced(), Problems())
