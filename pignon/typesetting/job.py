"""Chooses the engine for a set of documents, and runs it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path

from pignon.typesetting import engines
from pignon.typesetting.characters import Characters, lacking_in_typst
from pignon.typesetting.composer import Composer, Variants
from pignon.typesetting.dialects import LatexDialect, Section, TypstDialect, source_of
from pignon.typesetting.engines import Compiled
from pignon.typesetting.options import PrintOptions
from pignon.typesetting.pictures import Pictures
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import Topic

say = Topic("errors/typesetting")

Progress = Callable[[int, int], None]  # how much is done, out of how much
Sections = Callable[[Composer], Iterable[Section]]  # of one document, a student at a time


class _LatexSource:
    """A document's sections, written once for both pdflatex and the .tex file."""

    def __init__(self, sections: Iterable[Section], draft: Path) -> None:
        self.sections = iter(sections)
        self.draft = draft
        draft.touch()

    def __iter__(self) -> Iterator[Section]:
        for section in self.sections:
            with self.draft.open("ab") as file:
                file.write(source_of(section).encode())
            yield section


class Job:
    """One run of typesetting, in a scratch folder."""

    def __init__(
        self,
        variants: Variants,
        options: PrintOptions,
        characters: Characters,
        scratch: Path,
        progress: Progress | None,
    ) -> None:
        self.variants = variants
        self.options = options
        self.characters = characters
        self.scratch = scratch  # where the engine runs
        self.progress = progress or (lambda done, total: None)
        self.pictures = Pictures()
        self.latex = Composer(
            variants, LatexDialect(), self.pictures, characters.beyond_latex, options
        )
        self.engine = ""
        self.warnings: list[str] = []
        self.counts_pages = False
        self._sources: dict[str, _LatexSource] = {}
        self._images: list[str] = []
        self._done = self._total = 0

    def compile(
        self,
        documents: Mapping[str, Sections],
        total: int,
        engine: str,
        tex_paths: Mapping[str, Path],
    ) -> dict[str, list[Compiled]]:
        """Return the batches of each document, which have `total` sections among them.

        Whatever the engine, and even if it fails, `tex_paths` get the LaTeX of their documents.
        """
        self._total = total
        for name in tex_paths:
            sections = documents[name](self.latex)
            self._sources[name] = _LatexSource(sections, self.scratch / f"{name}.draft")
        try:
            compiled = self._with_engine(documents, engine)
        except engines.EngineFailure:
            self._save_sources(tex_paths)  # they can still be compiled elsewhere
            raise
        self._save_sources(tex_paths)
        if self.pictures.has_unreadable:
            self.warnings.append(say("image_left_out"))
        return compiled

    def _with_engine(
        self, documents: Mapping[str, Sections], engine: str
    ) -> dict[str, list[Compiled]]:
        beyond_latex = self.characters.beyond_latex
        lacking = set() if engine == "latex" else lacking_in_typst(beyond_latex)
        suits_latex = lacking == beyond_latex and engines.find_pdflatex()
        if engine == "latex" or (engine == "auto" and suits_latex):
            written = {
                name: self._sources.get(name) or sections(self.latex)
                for name, sections in documents.items()
            }
            try:
                return self._run(engines.LatexBatch, self.latex, written)
            except engines.EngineFailure as failure:
                if engine == "latex":
                    raise
                self.warnings.append(say("typst_instead", cause=failure.cause))
        typst = Composer(self.variants, TypstDialect(), self.pictures, lacking, self.options)
        fonts, counts = bool(beyond_latex), self.counts_pages
        batch = partial(engines.TypstBatch, system_fonts=fonts, counts_pages=counts)
        return self._run(batch, typst, {name: write(typst) for name, write in documents.items()})

    def _run(
        self,
        new_batch: Callable[[Path, Callable[[str], str]], engines.Batch],
        composer: Composer,
        documents: Mapping[str, Iterable[Section]],
    ) -> dict[str, list[Compiled]]:
        self.engine, self._done = composer.dialect.name, 0
        compiled = engines.compile_in_batches(
            documents,
            lambda name: new_batch(self.scratch / name, composer.document),
            prepare=self._write_images,
            advance=self._advance,
            meanwhile=self._finish_sources,
        )
        self.warnings += self.characters.warnings(composer.lacking, self.engine)
        return compiled

    def _advance(self, count: int = 0) -> None:
        self._done += count
        self.progress(self._done, self._total)

    def _write_images(self) -> None:
        """Move the images from memory to the folder: a class's handwriting makes thousands."""
        while self.pictures.files:
            name, image = self.pictures.files.popitem()
            if not (self.scratch / name).exists():
                (self.scratch / name).write_bytes(image)
                self._images.append(name)

    def _finish_sources(self) -> None:
        for source in self._sources.values():
            for _ in source:
                self._advance()

    def _save_sources(self, tex_paths: Mapping[str, Path]) -> None:
        self._finish_sources()
        self._write_images()
        for name, path in tex_paths.items():
            body = self._sources[name].draft.read_bytes().decode()
            write_atomically(path, self.latex.document(body).encode())
        for folder in {path.parent for path in tex_paths.values()}:
            for name in self._images:
                write_atomically(folder / name, (self.scratch / name).read_bytes())
