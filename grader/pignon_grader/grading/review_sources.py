"""Reads every review file of a run, and writes back the one that replaces them."""

from collections.abc import Iterable
from pathlib import Path

from pignon_grader.grading import review_merging as merging
from pignon_grader.grading.review_file import (
    REVIEW_NAME,
    Entry,
    read_review,
    review_bytes,
    saved_reviews,
)
from pignon_grader.keeping.history import History, holds
from pignon_grader.keeping.stores import encoded, load_store
from pignon_grader.record import Record
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import decimal
from pignon_grader.wording.problems import phrase


class ReviewSources:
    """`record` is the exam as printed, and `worths` what its questions are or were last worth."""

    def __init__(
        self,
        folder: Path,
        record: Record,
        worths: Iterable[tuple[str, float]],
        other_files: Iterable[Path] = (),
    ) -> None:
        self.record = record
        self._folder = folder
        self._memory = load_store(folder / merging.MEMORY_NAME, merging.ReviewMemory, record.id)
        for label, worth in worths:
            self._memory.worths[label] = sorted({*self._memory.worths.get(label, ()), worth})
        own = saved_reviews(folder)
        main = next((path for path in own if path.name.lower() == REVIEW_NAME), None)
        # With review.csv gone, the other files are all that there is.
        seen, self._memory.seen = self._memory.seen if main else {}, {}
        self.rows: list[Entry] = []  # those of the newest file first
        for path in sorted([*own, *other_files], key=lambda path: -path.stat().st_mtime_ns):
            rows = read_review(path, is_main=path is main)
            self.rows += rows
            if path is not main:
                self.rows += merging.compare_with_seen(rows, seen.get(path.name, []), str(path))
                self._memory.seen[path.name] = merging.to_remember(rows)
        # Undone on purpose, or lost when an older copy of the file was saved over it.
        self.gone = tuple(
            phrase(
                "worth", what=f"{each.name or each.code} {each.label}", n=decimal(each.points or 0)
            )
            for each in merging.no_longer_in(self.rows, self._memory.written)
        )

    def worths(self) -> dict[str, list[float]]:
        """All that each question has been worth."""
        return {
            question.label: [question.points, *self._memory.worths.get(question.label, ())]
            for exercise in self.record.exercises
            for question in exercise.questions
        }

    def newly_shared(self, codes: list[str]) -> set[str]:
        """Of the codes that two students have now, those that they did not have last time."""
        earlier, self._memory.shared = self._memory.shared, codes
        return set(codes).difference(earlier)

    def written_names(self) -> set[tuple[str, str]]:
        """Each decision's stamp, with the name that Pignon last wrote beside it."""
        return {(each.stamp, each.name) for each in self._memory.written}

    def save(self, entries: list[Entry], history: History | None) -> None:
        """An unchanged file is left alone: it may be open in a spreadsheet."""
        path, content = self._folder / REVIEW_NAME, review_bytes(entries, self.record.lang)
        if not holds(path, content):
            if history and any(row.is_written_in for row in self.rows):
                history.keep(path)
            write_atomically(path, content)
        self._memory.written = merging.to_remember(entries)
        path, memory = self._folder / merging.MEMORY_NAME, encoded(self._memory)
        is_needed = self._memory != merging.ReviewMemory(exam=self.record.id) or path.exists()
        if is_needed and not holds(path, memory):
            write_atomically(path, memory)
