"""Keeps the PDFs of the keys true to the key that applies, however that came to change.

The journal notes each file under the key that it shows. One that it does not know shows the key
as it was printed.
"""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from pignon.exams.corrected_keys import CorrectedKeys, keys_in_use
from pignon.jobs import Watch, task_named
from pignon_grader.journal.entries import digest_of
from pignon_grader.journal.facts import Output, Rekeying
from pignon_grader.journal.files import MAX_FILE_BYTES, JournalFolder
from pignon_grader.record import Record
from pignon_grader.record.codes import is_well_formed
from pignon_grader.storage.files import read_bytes
from pignon_grader.storage.replaced import Replaced
from pignon_grader.wording.messages import InputError, Topic

KEYS_NAME = "keys.pdf"

say = Topic("rekeying")


class KeyFiles:
    """Hold the folder's lock while you use it."""

    def __init__(self, printed: Record, folder: Path) -> None:
        self._folder, self._files = folder, JournalFolder(folder)
        self._journal = self._files.read(printed.id)
        keyed = CorrectedKeys(printed, self._files.kept)(self._journal)
        self.record = keyed.record
        self._in_use = keys_in_use(self._journal) + (" unusable" if keyed.matters else "")

    def _paths(self) -> list[Path]:
        """Return the class's file, and those of copies that were printed apart."""
        apart = self._folder.glob("keys-*.pdf")
        ours = (path for path in apart if is_well_formed(path.stem.split("-")[1]))
        return [path for path in (self._folder / KEYS_NAME, *sorted(ours)) if path.is_file()]

    def _output(self, path: Path) -> Output:
        digest = digest_of(read_bytes(path, MAX_FILE_BYTES))
        return Output(name=KEYS_NAME, digest=digest, text=self._in_use)

    def _is_outdated(self, path: Path) -> bool:
        noted = self._journal.gist(self._output(path).key)
        return (noted.text if isinstance(noted, Output) else "") != self._in_use

    def note(self, written: Iterable[Path]) -> None:
        """Note which key these files show."""
        if self._journal.last_writes(Rekeying):
            outputs = map(self._output, {*written}.intersection(self._paths()))
            self._journal = self._journal.after(map(self._journal.stating, outputs))
            with suppress(InputError):  # they are then only typeset once more
                self._files.save(self._journal)

    def refresh(self, engine: str, watch: Watch) -> tuple[list[Path], list[str]]:
        """Typeset again the keys that are out of date. Return the files written, and warnings."""
        files, warnings = list[Path](), list[str]()
        if self._journal.last_writes(Rekeying):
            for path in filter(self._is_outdated, self._paths()):
                try:
                    files += self._replace(path, engine, watch)
                except InputError as error:  # the marks do not depend on it
                    warnings.append(say("keys_not_typeset", error=error.message))
        return files, warnings

    def _replace(self, path: Path, engine: str, watch: Watch) -> list[Path]:
        from pignon.typesetting import typeset_exam

        codes = path.stem.split("-")[1:]
        copies = [copy for copy in self.record.copies if copy.code in codes or not codes]
        files = []
        if len(copies) >= len(codes):  # otherwise its name does not list them all
            split, advance = (self._folder / "keys").is_dir(), watch.task(task_named("typesetting"))
            files = typeset_exam(
                self.record, copies, self._folder, engine, split, advance, with_sheets=False
            ).files
            self.note(files)
        if path not in files:
            Replaced().keep(path)
            path.unlink()
        return files
