"""Chooses the engine for a set of documents, runs it, and tells what it could not print."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path

import msgspec

from pignon.markup.latex_characters import lacking_in_latex
from pignon.markup.typography import on_one_line
from pignon.typesetting import engines
from pignon.typesetting.batches import compile_in_batches
from pignon.typesetting.composer import Composer
from pignon.typesetting.dialects import LatexDialect, TypstDialect
from pignon.typesetting.pictures import Pictures
from pignon_grader.record import Record
from pignon_grader.storage.files import write_atomically

Progress = Callable[[int, int], None]  # how much is done, out of how much
Sections = Callable[[Composer], Iterable[str]]  # of one document, a student at a time

_MOST_LISTED = 10


class _LatexSource:
    """A document's sections, written once for both pdflatex and the .tex file."""

    def __init__(self, sections: Sections, composer: Composer, path: Path | None) -> None:
        self.sections = iter(sections(composer))
        self.composer = composer
        self.path = path
        self.written: list[bytes] = []

    def __iter__(self) -> Iterator[str]:
        for section in self.sections:
            if self.path:
                self.written.append(section.encode())
            yield section

    def save(self) -> None:
        path, self.path = self.path, None
        if path is None:
            return
        opening, closing = self.composer.dialect.frame(self.composer.record.lang)
        rest = map(str.encode, self.sections)
        write_atomically(path, b"".join([opening.encode(), *self.written, *rest, closing.encode()]))
        self.written = []
        for name, image in self.composer.pictures.files.items():
            write_atomically(path.with_name(name), image)


class Job:
    def __init__(
        self, record: Record, names: list[tuple[str, str]], written: str, progress: Progress | None
    ) -> None:
        """`names` pairs each code with a name; `written` is any other text from outside."""
        self.record = record
        self.names = names
        self.progress = progress or (lambda done, total: None)
        self.text = written + msgspec.json.encode([record.header, record.exercises]).decode()
        self.beyond_latex = lacking_in_latex(self.text + " ".join(name for _, name in names))
        self.engine = ""
        self.warnings: list[str] = []
        self._sources: dict[str, _LatexSource] = {}

    def compile(
        self,
        documents: Mapping[str, Sections],
        engine: str,
        scratch: Path,
        tex_paths: Mapping[str, Path],
    ) -> dict[str, list[Path]]:
        """The PDFs of each document's batches. Whatever the engine, `tex_paths` get the LaTeX."""
        pictures = Pictures(scratch)
        latex = Composer(self.record, LatexDialect(), pictures, self.beyond_latex)
        for name, sections in documents.items():
            self._sources[name] = _LatexSource(sections, latex, tex_paths.get(name))
        lacking = set() if engine == "latex" else engines.lacking_in_typst(self.beyond_latex)
        suits_latex = lacking == self.beyond_latex and engines.find_pdflatex()
        try:
            if engine == "latex" or (engine == "auto" and suits_latex):
                try:
                    return self._run("latex", engines.LatexBatch, latex, self._sources, scratch)
                except engines.EngineFailure as failure:
                    if engine == "latex":
                        raise
                    self.warnings.append(f"{failure.cause}, so Typst is used instead.")
            typst = Composer(self.record, TypstDialect(), pictures, lacking)
            batch = partial(engines.TypstBatch, system_fonts=bool(self.beyond_latex))
            written = {name: sections(typst) for name, sections in documents.items()}
            return self._run("typst", batch, typst, written, scratch)
        except engines.EngineFailure:
            self._save_sources()  # they can still be compiled elsewhere
            raise

    def _save_sources(self) -> None:
        for source in self._sources.values():
            source.save()

    def _run(
        self,
        engine: str,
        new_batch: Callable[[Path, tuple[str, str]], engines.Batch],
        composer: Composer,
        documents: Mapping[str, Iterable[str]],
        scratch: Path,
    ) -> dict[str, list[Path]]:
        self.engine, done = engine, 0
        frame = composer.dialect.frame(self.record.lang)

        def advance(count: int) -> None:
            nonlocal done
            done += count
            self.progress(done, len(documents) * len(self.names))

        compiled = compile_in_batches(
            documents, lambda name: new_batch(scratch / name, frame), advance, self._save_sources
        )
        self._warn_of(composer.lacking)
        if composer.pictures.has_unreadable:
            self.warnings.append("an exercise's image is damaged or too large, and is left out.")
        return compiled

    def _warn_of(self, lacking: frozenset[str]) -> None:
        is_latex = self.engine == "latex"
        mend = "Try --engine typst." if is_latex else "Install a font that has them."
        for code, name in self.names:
            if not lacking.isdisjoint(on_one_line(name)):
                self.warnings.append(
                    f"no font has the letters of '{on_one_line(name)}', so copy {code} "
                    f"shows its code instead. {mend}"
                )
        if missing := sorted(lacking.intersection(self.text)):
            listed = ", ".join(f"{each} (U+{ord(each):04X})" for each in missing[:_MOST_LISTED])
            listed += ", ..." * (len(missing) > _MOST_LISTED)
            shown = "?" if is_latex else "a box"
            self.warnings.append(
                f"no font has these characters, shown as {shown}: {listed}. {mend}"
            )
