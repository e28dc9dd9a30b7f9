"""Runs pdflatex or Typst on batches of copies, each in a timed process, and joins their PDFs.

A block that many copies share, such as a question, is laid out only once, as a stamp. LaTeX keeps
it in a box. Typst has none, so each stamp becomes a page of a first PDF, which the copies then
include. Text stays text either way.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from pignon.pdfium import opened, saved
from pignon.typesetting.dialects import Line, Section, Shared, font_folders, source_of
from pignon_grader.wording.messages import InputError, Topic

MAX_ENGINE_SECONDS = 120.0  # for one batch, which takes a second or two
_LEAST_REPEATS = 3  # of a block that becomes a stamp
_SECONDS_BETWEEN_TICKS = 0.1
_NO_WINDOW: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)  # Windows would flash a console
_DEBIAN_PACKAGES = "texlive-latex-base lmodern texlive-lang-french"
_MISSING_FILE = re.compile(r"File `([^']+)' not found|Font \S+=(\S+).* not loadable")
_TEX_ERROR = re.compile(r"^! ?(.+)", re.MULTILINE)
_TEX_PAGE_COUNT = re.compile(r"^Pages of this copy: (\d+)", re.MULTILINE)

say = Topic("errors/typesetting")


class EngineFailure(InputError):
    """One engine could not typeset, so the other may be tried."""


def _failure(key: str, **fields: Any) -> EngineFailure:
    return EngineFailure(*say.cause_and_mend(key, **fields))


def find_pdflatex() -> str | None:
    return shutil.which("pdflatex")


class Compiled(NamedTuple):
    pdf: Path
    page_counts: list[int]  # of each section, without the blank page that may follow it


class Batch(ABC):
    """Takes sections until it is full, is started, and then gives its PDF."""

    engine: str
    marks: tuple[str, ...]  # what starts a macro call, a formula, a label or a cell
    capacity: int  # in marks, which bound the engine's time and memory

    def __init__(self, stem: Path, document: Callable[[str], str]) -> None:
        """`document` makes a whole source file of its body."""
        self.stem = stem
        self.document = document
        self.lines: list[Line] = []
        self.count = self.size = 0
        self._backdrops: Counter[Shared] = Counter()
        self.process: subprocess.Popen[bytes] | None = None

    @property
    def is_full(self) -> bool:
        return self.size >= self.capacity

    def add(self, section: Section) -> None:
        self.lines += section
        self.count += 1
        self._backdrops.update(it for it in section if isinstance(it, Shared) and it.is_backdrop)
        laid_out = (
            line
            for line in section
            if isinstance(line, str) or self._backdrops[line] < _LEAST_REPEATS
        )
        self.size += sum(map(source_of(laid_out).count, self.marks))

    @abstractmethod
    def start(self) -> None: ...

    @abstractmethod
    def _explained(self, output: str) -> EngineFailure: ...

    @abstractmethod
    def _page_counts(self, output: str) -> list[int]: ...

    def finish(self, tick: Callable[[], None]) -> Compiled:
        """Wait for the engine. `tick` is called often meanwhile, and may raise to stop."""
        assert self.process is not None
        deadline = time.monotonic() + MAX_ENGINE_SECONDS
        while True:
            with suppress(subprocess.TimeoutExpired):
                printed, _ = self.process.communicate(timeout=_SECONDS_BETWEEN_TICKS)
                break
            if time.monotonic() > deadline:
                raise _failure("too_slow", engine=self.engine, seconds=f"{MAX_ENGINE_SECONDS:g}")
            tick()
        output, pdf = printed.decode(errors="replace").strip(), self.stem.with_suffix(".pdf")
        if self.process.returncode != 0 or not pdf.is_file():
            raise self._explained(output or f"exit status {self.process.returncode}")
        return Compiled(pdf, self._page_counts(output))

    def stop(self) -> None:
        if self.process is not None:
            with suppress(OSError), self.process:
                self.process.kill()

    def _write(self, ending: str, body: str) -> str:
        path = self.stem.with_name(self.stem.name + ending)
        path.write_bytes(self.document(body).encode())
        self.lines = []
        return path.name

    def _run(self, command: list[str], settings: dict[str, str]) -> None:
        try:
            self.process = subprocess.Popen(
                command,
                cwd=self.stem.parent,
                env=os.environ | settings,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                creationflags=_NO_WINDOW,
            )
        except OSError as error:
            raise _failure("not_started", engine=self.engine, reason=error.strerror) from error


class LatexBatch(Batch):
    engine = "pdflatex"
    marks = ("\\", "$")
    capacity = 150_000

    def start(self) -> None:
        program = find_pdflatex()
        if program is None:
            raise _failure("no_pdflatex")
        options = ["-no-shell-escape", "-interaction=batchmode", "-halt-on-error"]
        settings = {"openin_any": "p", "openout_any": "p", "max_print_line": "1000"}

        def use(number: int, stamp: Shared) -> str:
            if stamp.is_backdrop:
                return rf"\Backdrop{{{number}}}"
            return rf"\Stamp{{{number}}}{{{10000 if stamp.is_heading else 1000}}}"

        stamps, body = _with_stamps(self.lines, use)
        boxes = "".join(
            f"\\New{'Backdrop' if each.is_backdrop else 'Stamp'}{{{number}}}{{{each.markup}}}\n"
            for number, each in enumerate(stamps, 1)
        )
        source = self._write(".tex", boxes + body)
        # MiKTeX would wait in a window to offer a missing package. TeX Live skips this option.
        self._run([program, "--disable-installer", *options, source], settings)

    def _log(self) -> str:
        path = self.stem.with_suffix(".log")
        return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""

    def _page_counts(self, output: str) -> list[int]:
        return [int(count) for count in _TEX_PAGE_COUNT.findall(self._log())]

    def _explained(self, output: str) -> EngineFailure:
        told = self._log() + "\n" + output
        if missing := _MISSING_FILE.search(told):
            return _failure("tex_lacks", name=missing[1] or missing[2], packages=_DEBIAN_PACKAGES)
        error = _TEX_ERROR.search(told)
        cause = error[1] if error else output.splitlines()[-1]
        return _failure("pdflatex_failed", reason=cause.rstrip("."))


class TypstBatch(Batch):
    engine = "Typst"
    marks = ("#", "$", "place(", "],[", "#Put(")
    capacity = 16_000

    def __init__(
        self, stem: Path, document: Callable[[str], str], *, system_fonts: bool, counts_pages: bool
    ) -> None:
        super().__init__(stem, document)
        self.counts_pages = counts_pages
        flags = {"--system-fonts": system_fonts, "--count": counts_pages}
        self.options = [flag for flag, is_set in flags.items() if is_set]

    def start(self) -> None:
        file = f"{self.stem.name}-stamps.pdf"

        def use(number: int, stamp: Shared) -> str:
            if stamp.is_backdrop:
                return f'#Backdrop("{file}", {number})'
            return f'#Stamp("{file}", {number}, {json.dumps(stamp.is_heading)})'

        stamps, body = _with_stamps(self.lines, use)
        pages = "".join(
            f"#{'Backdrop' if each.is_backdrop else 'Stamp'}Page[{each.markup}]\n"
            for each in stamps
        )
        sources = [self._write("-stamps.typ", pages)] if stamps else []
        sources.append(self._write(".typ", body))
        worker = str(Path(__file__).with_name("typst_worker.py"))
        # The batches already share out the cores, and Typst's own threads would only add work.
        settings = {"RAYON_NUM_THREADS": "1"}
        fonts = [f"--fonts={folder}" for folder in font_folders(body)]
        self._run([sys.executable, "-P", worker, *self.options, *fonts, *sources], settings)

    def _page_counts(self, output: str) -> list[int]:
        counts: list[int] = json.loads(output.splitlines()[-1]) if self.counts_pages else []
        return counts

    def _explained(self, output: str) -> EngineFailure:
        return _failure("typst_failed", reason=output.splitlines()[-1])


def _with_stamps(
    lines: Sequence[Line], use: Callable[[int, Shared], str]
) -> tuple[list[Shared], str]:
    """Return the stamps, and the source made to `use` each by its number.

    >>> _with_stamps([Shared("a"), "b"] * 3 + [Shared("c")], lambda number, it: f"<{number}>")[1]
    '<1>\\nb\\n<1>\\nb\\n<1>\\nb\\nc'
    """
    counts = Counter(line for line in lines if isinstance(line, Shared))
    stamps = [line for line, count in counts.items() if count >= _LEAST_REPEATS]
    uses: dict[Line, str] = {it: use(number, it) for number, it in enumerate(stamps, 1)}
    return stamps, source_of([uses.get(it, it) for it in lines])


def whole_pdf(batches: Sequence[Compiled]) -> bytes:
    if len(batches) == 1:
        return batches[0].pdf.read_bytes()
    return _one_after_another([batch.pdf.read_bytes() for batch in batches])


def _one_after_another(pdfs: Sequence[bytes]) -> bytes:
    with opened() as whole:
        for pdf in pdfs:
            with opened(pdf) as part:
                whole.import_pages(part)
        return saved(whole)


def _pages(batches: Sequence[Compiled], *, padded: bool, first: int = 0) -> Iterator[range]:
    """Yield each section's pages. In a `padded` document, a blank page follows an odd count."""
    for count in (count for batch in batches for count in batch.page_counts):
        yield range(first, first + count)
        first += count + count % 2 if padded else count


def each_copy(batches: Sequence[Compiled], *, padded: bool = True) -> Iterator[bytes]:
    """Yield a PDF of each copy, without the blank page that evens it out."""
    for batch in batches:
        pdf = batch.pdf.read_bytes()
        for pages in _pages([batch], padded=padded):
            with opened(pdf) as source, opened() as single:
                single.import_pages(source, list(pages))
                copy = saved(single)
            yield copy


def with_leaves(sheets: Sequence[Compiled], leaves: Sequence[Compiled]) -> bytes:
    """Return each statement, then its answer sheet, on separate sheets of two-sided paper."""
    statements = list(_pages(sheets, padded=True))
    with opened() as whole, opened() as ordered:
        for batch in (*sheets, *leaves):
            with opened(batch.pdf) as part:
                whole.import_pages(part)
        first_leaf = statements[-1].stop + len(statements[-1]) % 2
        blank = len(whole)
        whole.new_page(*whole.get_page_size(0)).close()
        order: list[int] = []
        answers = _pages(leaves, padded=False, first=first_leaf)
        for statement, leaf in zip(statements, answers, strict=True):
            order += range(statement.start, statement.stop + len(statement) % 2)
            order += [*leaf, *[blank] * (len(leaf) % 2)]
        ordered.import_pages(whole, order)  # in one call, so that the pages share their fonts
        return saved(ordered)


def each_copy_with_leaf(sheets: Sequence[Compiled], leaves: Sequence[Compiled]) -> Iterator[bytes]:
    """Yield a PDF of each copy. Its blank page stays, to give the answer sheet its own paper."""
    evened = [it._replace(page_counts=[n + n % 2 for n in it.page_counts]) for it in sheets]
    pairs = zip(each_copy(evened), each_copy(leaves, padded=False), strict=True)
    return map(_one_after_another, pairs)
