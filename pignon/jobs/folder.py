"""An exam's folder: reads all that its marks depend on, and stores what is done to it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from pignon.exams.corrected_keys import CorrectedKeys
from pignon.older_formats.stores import read_stores, with_stores
from pignon_grader.grading.changes import apply_changes, changes_in
from pignon_grader.grading.changes_file import CHANGES_NAME, ChangesFile
from pignon_grader.grading.class_marking import Advance
from pignon_grader.grading.kept_tables import KeptTables, has_changed
from pignon_grader.grading.marking import Acting, Marking, Sources
from pignon_grader.grading.matters import Way
from pignon_grader.grading.paper_marking import PaperMarker
from pignon_grader.grading.review_file import REVIEW_NAME, ReviewFile, review_paths
from pignon_grader.journal.entries import Journal, Write, digest_of, encoded
from pignon_grader.journal.facts import AnswerTable, Edition, Import, Output
from pignon_grader.journal.files import JournalFolder
from pignon_grader.record import Record
from pignon_grader.record.record_file import (
    MAX_RECORD_BYTES,
    RECORD_NAME,
    format_to_save,
    read_record,
)
from pignon_grader.storage.files import check_free, copies_of, holds, read_bytes, write_atomically
from pignon_grader.storage.replaced import Replaced
from pignon_grader.storage.toml_files import MAX_TOML_BYTES
from pignon_grader.tables.rows import MAX_TABLE_BYTES
from pignon_grader.wording.messages import InputError, Message
from pignon_grader.wording.problems import Problems

SHEETS_NAME = "sheets.pdf"


class ExamFolder:
    """One run's, or one launch's, way into a folder, with a journal file of its own.

    Files are compared by content, never by time. Hold the folder's lock from `read` to `save`.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._journal = JournalFolder(path)
        self._record: tuple[bytes, Record, KeptTables] | None = None
        self._keys: CorrectedKeys | None = None
        self._with_stores: tuple[tuple[Journal, object], Journal, list[Message]] | None = None
        self._own_review: bytes | None = None  # as last written here, if it holds only our cells

    def _opened(self) -> tuple[bytes, Record, KeptTables]:
        if not (self._record and holds(self.path / RECORD_NAME, self._record[0])):
            data, record = read_record(self.path)
            self._record = data, record, KeptTables(record, self._journal.kept)
            self._keys = CorrectedKeys(record, self._journal.kept)
        return self._record

    @property
    def printed(self) -> Record:
        """The record, without the changes made after the exam."""
        return self._opened()[1]

    @property
    def tables(self) -> KeptTables:
        return self._opened()[2]

    @property
    def keys(self) -> CorrectedKeys:
        self._opened()
        assert self._keys
        return self._keys

    def journal(self) -> Journal:
        """Return the journal as it is stored, with what earlier releases kept."""
        found = self._journal.read(self.printed.id), read_stores(self.path)
        if not self._with_stores or self._with_stores[0] != found:
            self._with_stores = (found, *with_stores(*found))
        return self._with_stores[1]

    def read(self, more_reviews: Sequence[ReviewFile] = ()) -> Sources:
        # Before the journal, which is always written first.
        changes, reviews = self._changes_files(), list(self._review_files())
        is_ours = any(each.role == "itself" and each.data == self._own_review for each in reviews)
        others = [each for each in reviews if each.role != "itself"]
        itself = [each for each in reviews if each.role == "itself" and not is_ours]
        journal, record = self.journal(), self._opened()[0]
        assert self._with_stores
        (stored, _), _, unread = self._with_stores
        return Sources(
            record=record,
            journal=journal,
            damage=self._journal.damage,
            unread=unread,
            stored=stored,
            changes=changes,
            reviews=[*others, *more_reviews, *itself],
            is_review_ours=is_ours,
            other_records=list(self._other_records(journal, record)),
            changed_tables=[
                t for t in journal.facts(AnswerTable) if has_changed(t, self.path, journal)
            ],
        )

    def _changes_files(self) -> dict[Path, bytes]:
        paths = copies_of(self.path / CHANGES_NAME)
        return {path: read_bytes(path, MAX_TOML_BYTES) for path in paths}

    def _review_files(self) -> Iterator[ReviewFile]:
        for path, role in review_paths(self.path).items():
            name = REVIEW_NAME if role == "itself" else path.name
            yield ReviewFile(path, read_bytes(path, MAX_TABLE_BYTES), role, name)

    def _other_records(self, journal: Journal, own: bytes) -> Iterator[tuple[str, bytes]]:
        for path in copies_of(self.path / RECORD_NAME)[:-1]:
            yield path.name, read_bytes(path, MAX_RECORD_BYTES)
        for edition in journal.facts(Edition):
            if edition.digest != digest_of(own) and (data := self._journal.kept(edition.digest)):
                yield "", data

    def mark(
        self,
        sources: Sources,
        marker_for: Callable[[Record], PaperMarker] = PaperMarker,
        act: Acting | None = None,
        advance: Advance | None = None,
    ) -> Marking:
        _, record, tables = self._opened()
        return Marking(sources, record, tables, self.keys, marker_for, act, advance)

    def changed_record(self) -> Record:
        """Return the record with the changes made after the exam. It marks nobody."""
        record, unsaid = self.printed, Problems()
        journal = ChangesFile(self._changes_files(), self.journal(), record, unsaid).journal
        return apply_changes(self.keys(journal).record, changes_in(journal, record, unsaid))

    def save(self, journal: Journal) -> None:
        self._journal.save(journal)

    def write_files(self, marking: Marking, replaced: Replaced, problems: Problems) -> None:
        """Bring `changes.toml` and `review.csv` up to this marking, whose journal is saved."""
        for name, write in (("changes", self._write_changes), ("review", self._write_review)):
            try:
                write(marking, replaced)
            except InputError as error:
                problems.add(f"{name}_unwritten", error=error.message)

    def _write_changes(self, marking: Marking, replaced: Replaced) -> None:
        if output := marking.changes_file.output(marking.changes):
            self._note(lambda journal: journal.stating(output))
            replaced.replace(self.path / CHANGES_NAME, output.text)
            self._note(lambda journal: journal.removing(Import(name=CHANGES_NAME, digest="")))

    def _write_review(self, marking: Marking, replaced: Replaced) -> None:
        path, review = self.path / REVIEW_NAME, marking.review
        if not marking.has_answers:
            return
        if not holds(path, content := marking.review_content()):
            check_free(path)
            if review.is_edited or review.has_other_cells:
                replaced.keep(path)
            write_atomically(path, content)
        self._own_review = None if review.has_other_cells else content

    def _note(self, write_for: Callable[[Journal], Write | None]) -> None:
        journal = self.journal()
        self.save(journal.after([write_for(journal)]))

    def settle(self, journal: Journal, way: Way) -> None:
        """Store the way out of a matter, after whatever `journal` has that is not yet stored."""
        self.save(journal.after(way.writes, attachments=[way.record] if way.record else []))
        if way.record:
            Replaced().replace(self.path / RECORD_NAME, way.record)

    def change_record(self, record: Record) -> None:
        """Replace the record. The journal keeps it too: a copied folder may bring the old back."""
        (old, _, _), journal = self._opened(), self._journal.read(record.id)
        record.format = format_to_save(record)
        data = encoded(record)
        writes = [
            journal.removing(Edition(digest=digest_of(old), copies=0)),
            journal.stating(Edition(digest=digest_of(data), copies=len(record.copies))),
        ]
        self.save(journal.after(writes, attachments=[data]))
        Replaced().replace(self.path / RECORD_NAME, data)

    def _printing(self, journal: Journal) -> Output | None:
        """Return the fact that the sheets show the record; None if it has never changed."""
        if not journal.last_writes(Edition):
            return None
        return Output(name=SHEETS_NAME, digest=digest_of(self._opened()[0]))

    def note_printed(self) -> None:
        with suppress(InputError):  # the sheets are printed all the same
            journal = self._journal.read(self.printed.id)
            if printing := self._printing(journal):
                earlier = (e for e in journal.facts(Output) if e.name == SHEETS_NAME)
                gone = [journal.removing(each) for each in earlier if each != printing]
                self.save(journal.after([*gone, journal.stating(printing)]))

    def is_printed(self) -> bool:
        """Tell whether the sheets were printed since the last change of class or header."""
        printing = self._printing(journal := self.journal())
        return (self.path / SHEETS_NAME).exists() and (
            not printing or journal.gist(printing.key) == printing
        )
