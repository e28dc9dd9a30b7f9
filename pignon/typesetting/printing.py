"""Writes the documents of an exam into its folder, with the engine that suits their characters."""

import re
import tempfile
import unicodedata
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import msgspec

from pignon.markup.base import on_one_line
from pignon.markup.latex import lacking_in_latex
from pignon.typesetting import engines
from pignon.typesetting.brief_copies import brief_copy
from pignon.typesetting.composer import Composer, Pictures, Variants, in_rows
from pignon.typesetting.dialects import LatexDialect, Section, TypstDialect, source_of
from pignon.typesetting.engines import Compiled
from pignon.typesetting.keys import COPIES_IN_A_SECTION, class_answers, feedback, key
from pignon.typesetting.marked import Additions, with_variants
from pignon.typesetting.options import PrintOptions
from pignon.typesetting.sheets import Sheets
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.record import Copy, Record
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import Topic

say = Topic("errors/typesetting")

Progress = Callable[[int, int], None]  # how much is done, out of how much
Sections = Callable[[Composer], Iterable[Section]]  # of one document, a student at a time

_MOST_LISTED = 10  # characters in a warning
_MOST_RUNNING = 2  # engines: each takes up to 150 MB, and more would only wait for their source
_MOST_CODES_IN_A_NAME = 4
_LONGEST_FILE_NAME = 60  # bytes of the student's name
_LEAVES, _CLASS = "answer-sheets", "class-answers"


class Characters:
    """The text that users gave a document, and what of it is beyond LaTeX."""

    def __init__(self, record: Record, names: list[tuple[str, str]], written: str = "") -> None:
        """`names` pairs each code with a name; `written` is any other text from outside."""
        self.names = [(code, on_one_line(name)) for code, name in names]
        self.text = written + msgspec.json.encode([record.header, record.exercises]).decode()
        self.beyond_latex = lacking_in_latex(self.text + " ".join(name for _, name in names))

    @classmethod
    def of_copies(cls, record: Record, copies: Iterable[Copy]) -> "Characters":
        return cls(record, [(copy.code, copy.student.name) for copy in copies])

    @classmethod
    def of_results(cls, record: Record, students: list[StudentResult]) -> "Characters":
        answers = (answer for student in students for answer in student.answers.values())
        written = "".join({answer.typed + answer.feedback for answer in answers})
        written += "".join(student.comment for student in students)
        return cls(record, [(student.code, student.name) for student in students], written)

    def warnings(self, doc: Composer) -> list[str]:
        """Return what the pages that `doc` has written could not show."""
        lacking, engine = doc.lacking, doc.dialect.name
        mend = say(f"letters_mend_{engine}")
        warnings: list[str] = [
            say("name_lacking", name=name, code=code, mend=mend)
            for code, name in self.names
            if not lacking.isdisjoint(name)
        ]
        if missing := sorted(lacking.intersection(self.text)):
            listed = [f"{each} (U+{ord(each):04X})" for each in missing[:_MOST_LISTED]]
            if len(missing) > _MOST_LISTED:
                listed.append("...")
            shown = "?" if engine == "latex" else say("a_box")
            warnings.append(say("characters_lacking", shown=shown, listed=listed, mend=mend))
        if doc.pictures.has_unreadable:
            warnings.append(say("image_left_out"))
        return warnings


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


class _Job:
    """One run of typesetting, in a scratch folder."""

    def __init__(
        self, record: Record, characters: Characters, scratch: Path, progress: Progress | None
    ) -> None:
        self.characters = characters
        self.scratch = scratch  # where the engine runs
        self.progress = progress or (lambda done, total: None)
        self.pictures = Pictures()
        self.composer = partial(Composer, Variants(record), self.pictures, PrintOptions.of(record))
        self.latex = self.composer(LatexDialect(), characters.beyond_latex)
        self.engine = ""
        self.warnings: list[str] = []
        self.counts_pages = False
        self.by_typst: Collection[str] = ()  # documents that LaTeX never sets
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
                if name not in self.by_typst
            }
            self.engine = "latex"
            try:
                compiled = self._run(engines.LatexBatch, self.latex, written)
            except engines.EngineFailure as failure:
                if engine == "latex":
                    raise
                self.warnings.append(say("typst_instead", cause=failure.cause))
            else:
                others = {name: documents[name] for name in self.by_typst}
                return compiled | self._with_typst(others, beyond_latex) if others else compiled
        self.engine, self._done = "typst", 0
        return self._with_typst(documents, lacking)

    def _with_typst(
        self, documents: Mapping[str, Sections], lacking: Collection[str]
    ) -> dict[str, list[Compiled]]:
        typst = self.composer(TypstDialect(), lacking)
        fonts, counts = bool(self.characters.beyond_latex), self.counts_pages
        batch = partial(engines.TypstBatch, system_fonts=fonts, counts_pages=counts)
        return self._run(batch, typst, {name: write(typst) for name, write in documents.items()})

    def _run(
        self,
        new_batch: Callable[[Path, Callable[[str], str]], engines.Batch],
        doc: Composer,
        documents: Mapping[str, Iterable[Section]],
    ) -> dict[str, list[Compiled]]:
        """Return the batches of each document, compiled while the next ones are being written.

        Progress is told often, and what that raises stops the engines.
        """
        compiled: dict[str, list[Compiled]] = {name: [] for name in documents}
        running: deque[tuple[str, engines.Batch]] = deque()

        def wait_until(most_running: int) -> None:
            while len(running) > most_running:
                name, oldest = running[0]
                compiled[name].append(oldest.finish(self._advance))
                running.popleft()
                self._advance(oldest.count)

        try:
            for name, sections in documents.items():
                pending = iter(sections)
                for number, first in enumerate(pending):
                    batch = new_batch(self.scratch / f"{name}{number}", doc.document)
                    batch.add(first)
                    while not batch.is_full and (section := next(pending, None)) is not None:
                        batch.add(section)
                        self._advance()
                    wait_until(_MOST_RUNNING - 1)
                    self._write_images()
                    running.append((name, batch))
                    batch.start()
            self._finish_sources()
            wait_until(0)
        finally:
            for _, batch in running:
                batch.stop()
        if doc.dialect.name == self.engine:
            self.warnings += self.characters.warnings(doc)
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
        # PyLaTeX copies its content at each level: hundreds of MB for thousands of copies.
        frame = self.latex.document("\0").encode()
        for name, path in tex_paths.items():
            write_atomically(path, frame.replace(b"\0", self._sources[name].draft.read_bytes()))
        for folder in {path.parent for path in tex_paths.values()}:
            for name in self._images:
                write_atomically(folder / name, (self.scratch / name).read_bytes())


def lacking_in_typst(characters: Collection[str]) -> set[str]:
    """Return the characters that no font here has. PDF/A refuses them, which serves as the test."""
    if not characters:
        return set()
    import typst

    compiler = typst.Compiler()

    def lacking(group: list[str]) -> set[str]:
        escapes = " ".join(f"a\\u{{{ord(character):x}}}" for character in group)
        try:
            compiler.compile(escapes.encode(), format="pdf", pdf_standards="a-2b")
        except typst.TypstError:
            half = len(group) // 2
            return lacking(group[:half]) | lacking(group[half:]) if half else set(group)
        return set()

    return lacking(sorted(characters))


class Typeset(NamedTuple):
    engine: str  # "latex" or "typst"; empty when there was nothing to print
    files: list[Path]
    warnings: list[str]


def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="pignon-", ignore_cleanup_errors=True)


def typeset_exam(
    record: Record,
    copies: Sequence[Copy],
    folder: Path,
    engine: str = "auto",
    split: bool = False,
    progress: Progress | None = None,
    *,
    with_sheets: bool = True,
) -> Typeset:
    """Write the keys of these copies, and their sheets.

    Unless they are the whole class, their files are named after their codes.
    """
    if not copies:
        return Typeset("", [], [say("no_copy")])
    ending, options = _ending(record, copies), PrintOptions.of(record)
    groups = [] if ending else in_rows(copies, COPIES_IN_A_SECTION)
    # In the order that starts an engine soonest, and so keeps two cores busy.
    documents: dict[str, Sections] = {
        _CLASS: lambda doc: (class_answers(doc, group) for group in groups),
        "keys": lambda doc: (key(*doc.paper_of(copy, large=False)) for copy in copies),
    }
    if with_sheets:
        documents["sheets"] = lambda doc: map(Sheets(doc).write, copies)
    if with_sheets and options.answer_sheets:
        from pignon.typesetting import leaves

        documents[_LEAVES] = lambda doc: (leaves.answer_sheet(doc, copy) for copy in copies)
    total = len(groups) + (len(documents) - 1) * len(copies)
    written = ["sheets", "keys"] if with_sheets else ["keys"]
    sources = {name: folder / f"{name}{ending}.tex" for name in written}
    with scratch_folder() as scratch:
        job = _Job(record, Characters.of_copies(record, copies), Path(scratch), progress)
        job.counts_pages = split or options.answer_sheets
        if _LEAVES in documents and any(copy.large for copy in copies):
            job.by_typst = [_LEAVES]  # see `large_leaves`
        compiled = job.compile(documents, total, engine, sources)
        files = []

        def write(name: str, pdf: bytes) -> None:
            files.append(folder / name)
            write_atomically(files[-1], pdf)

        for name in filter(compiled.get, ("sheets", "keys", _CLASS, _LEAVES)):
            write(f"{name}{ending}.pdf", engines.whole_pdf(compiled[name]))
        if _LEAVES in documents:
            files.append(leaves.save_leaves(job.latex, copies, files[-1]))
            both = engines.with_leaves(compiled["sheets"], compiled[_LEAVES])
            write(f"sheets-with-{_LEAVES}{ending}.pdf", both)
        files += sources.values()
        if split:
            for name in sources:
                pdfs = engines.each_copy(compiled[name])
                if name == "sheets" and options.answer_sheets:
                    pdfs = engines.each_copy_with_leaf(compiled[name], compiled[_LEAVES])
                for copy, pdf in zip(copies, pdfs, strict=True):
                    write(f"{name}/{_file_name(copy)}", pdf)
    return Typeset(job.engine, files, job.warnings)


def typeset_feedback(
    record: Record,
    results: Results,
    folder: Path,
    engine: str = "auto",
    progress: Progress | None = None,
    additions: Callable[[StudentResult], Additions] = lambda student: Additions(),
    *,
    brief: bool = False,
) -> Typeset:
    """Write the marked copy of each student who was graded."""
    students = with_variants(record, [it for it in results.students if it.status == "graded"])
    if not students:
        return Typeset("", [], [say("no_feedback")])

    def sections(doc: Composer) -> Iterator[Section]:
        write, large = brief_copy if brief else feedback, large_codes(record)
        return (write(doc.sized(large=it.code in large), it, additions(it)) for it in students)

    with scratch_folder() as scratch:
        job = _Job(record, Characters.of_results(record, students), Path(scratch), progress)
        compiled = job.compile({"feedback": sections}, len(students), engine, {})
        write_atomically(folder / "feedback.pdf", engines.whole_pdf(compiled["feedback"]))
    return Typeset(job.engine, [folder / "feedback.pdf"], job.warnings)


def large_codes(record: Record) -> set[str]:
    return {copy.code for copy in record.copies if copy.large}


def _ending(record: Record, copies: Sequence[Copy]) -> str:
    if len(copies) == len(record.copies):
        return ""
    codes = [copy.code for copy in copies[:_MOST_CODES_IN_A_NAME]]
    others = len(copies) - len(codes)
    return "-" + "-".join(codes) + (f"-and-{others}-more" if others else "")


def _file_name(copy: Copy) -> str:
    """Return a name that is safe on every system, and unique since it ends with the code."""
    name = unicodedata.normalize("NFC", copy.student.name).encode()[:_LONGEST_FILE_NAME]
    return "-".join(re.findall(r"[^\W_]+", f"{name.decode(errors='ignore')} {copy.code}")) + ".pdf"
