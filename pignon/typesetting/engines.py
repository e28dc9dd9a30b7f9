"""Runs pdflatex or Typst on one batch of copies, in a process of its own with a time limit."""

import os
import re
import shutil
import subprocess
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from pignon.typesetting.stamps import with_stamps
from pignon_grader.wording.errors import InputError

MAX_ENGINE_SECONDS = 120.0  # for one batch, which takes a second or two
_DEBIAN_PACKAGES = "texlive-latex-base lmodern texlive-lang-french"
_MISSING_FILE = re.compile(r"File `([^']+)' not found|Font \S+=(\S+).* not loadable")
_TEX_ERROR = re.compile(r"^! ?(.+)", re.MULTILINE)
_LARGE_ALLOCATIONS = "glibc.malloc.hugetlb=1:glibc.malloc.top_pad=8388608:glibc.malloc.arena_max=1"
# A process for each batch gives back the memory that Typst's caches would keep.
_TYPST_SCRIPT = """
import os, sys, typst
fonts = typst.Fonts(include_system_fonts=bool(sys.argv[1]))
try:
    for stem in sys.argv[2:]:
        typst.compile(stem + ".typ", stem + ".pdf", font_paths=fonts, pdf_tags=False)
except typst.TypstError as error:
    sys.exit(error.message)
os._exit(0)
"""


class EngineFailure(InputError):
    pass


def find_pdflatex() -> str | None:
    return shutil.which("pdflatex")


class Batch(ABC):
    """Takes sections until it is full, is closed, and then gives its PDF."""

    engine: str
    marks: tuple[str, ...]  # what starts a macro call, a formula or a label
    capacity: int  # in marks, which bound the engine's time and memory

    def __init__(self, stem: Path, frame: tuple[str, str]) -> None:
        self.stem = stem
        self.opening, self.closing = frame
        self.count = self.size = 0
        self.process: subprocess.Popen[bytes] | None = None

    @property
    def is_full(self) -> bool:
        return self.size >= self.capacity

    def add(self, section: str) -> None:
        self.count += 1
        self.size += sum(map(section.count, self.marks))

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def failure(self, output: str) -> EngineFailure: ...

    def pdf(self) -> Path:
        """Waits for the engine."""
        assert self.process is not None
        # A wait with a timeout only looks every 50 ms.
        waiting = threading.Thread(target=self.process.wait, daemon=True)
        waiting.start()
        waiting.join(MAX_ENGINE_SECONDS)
        if (status := self.process.returncode) is None:
            cause = f"{self.engine} did not finish in the limit of {MAX_ENGINE_SECONDS:g} s"
            raise EngineFailure(cause, "Try the other --engine.")
        if status != 0 or not self.stem.with_suffix(".pdf").is_file():
            raise self.failure(self._read(".out").strip() or f"exit status {status}")
        return self.stem.with_suffix(".pdf")

    def stop(self) -> None:
        if self.process is not None:
            with suppress(OSError), self.process:
                self.process.kill()

    def _write(self, ending: str, text: str) -> str:
        path = self.stem.with_name(self.stem.name + ending)
        path.write_bytes(text.encode())
        return path.name

    def _read(self, suffix: str) -> str:
        path = self.stem.with_suffix(suffix)
        return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""

    def _start(self, command: list[str], settings: dict[str, str]) -> None:
        with self.stem.with_suffix(".out").open("wb") as output:
            try:
                self.process = subprocess.Popen(
                    command,
                    bufsize=0,
                    cwd=self.stem.parent,
                    env=os.environ | settings,
                    stdin=subprocess.PIPE,
                    stdout=output,
                    stderr=subprocess.STDOUT,
                )
            except OSError as error:
                cause = f"{self.engine} cannot be started ({error.strerror})"
                raise EngineFailure(cause, "Try the other --engine.") from error


class LatexBatch(Batch):
    """pdflatex starts at once, and is told of each section as soon as that is written."""

    engine = "pdflatex"
    marks = ("\\", "$")
    capacity = 150_000
    _MOST_SECTIONS = 150  # so that their names never fill a pipe

    def __init__(self, stem: Path, frame: tuple[str, str]) -> None:
        super().__init__(stem, frame)
        program = find_pdflatex()
        if program is None:
            raise EngineFailure("pdflatex is not installed", "Install TeX, or use --engine typst.")
        # In scroll mode, TeX goes on to read its standard input when the file ends.
        source = self._write(".tex", self.opening + "\\scrollmode\n")
        options = ["-no-shell-escape", "-interaction=batchmode", "-halt-on-error"]
        settings = {"openin_any": "p", "openout_any": "p", "max_print_line": "1000"}
        self._start([program, *options, source], settings)

    @property
    def is_full(self) -> bool:
        return super().is_full or self.count >= self._MOST_SECTIONS

    def add(self, section: str) -> None:
        super().add(section)
        self._tell(f"\\input {self._write(f'-{self.count}.tex', section)}\n")

    def close(self) -> None:
        self._tell(self.closing)
        assert self.process is not None and self.process.stdin is not None
        self.process.stdin.close()

    def _tell(self, line: str) -> None:
        assert self.process is not None and self.process.stdin is not None
        with suppress(OSError):  # it has stopped, and its log says why
            self.process.stdin.write(line.encode())

    def failure(self, output: str) -> EngineFailure:
        told = self._read(".log") + "\n" + output
        if missing := _MISSING_FILE.search(told):
            mend = f"Install it (on Debian: {_DEBIAN_PACKAGES}), or use --engine typst."
            return EngineFailure(f"TeX lacks {missing[1] or missing[2]}", mend)
        error = _TEX_ERROR.search(told)
        cause = error[1] if error else output.splitlines()[-1]
        return EngineFailure(f"pdflatex failed ({cause.rstrip('.')})", "Use --engine typst.")


class TypstBatch(Batch):
    engine = "Typst"
    marks = ("#", "$", "place(")
    capacity = 15_000

    def __init__(self, stem: Path, frame: tuple[str, str], *, system_fonts: bool) -> None:
        super().__init__(stem, frame)
        self.system_fonts = system_fonts
        self.sections: list[str] = []

    def add(self, section: str) -> None:
        super().add(section)
        self.sections.append(section)

    def close(self) -> None:
        stamps, body = with_stamps("".join(self.sections), f"{self.stem.name}-stamps.pdf")
        self.sections = []
        sources = [self._write("-stamps.typ", self.opening + stamps)] if stamps else []
        sources.append(self._write(".typ", self.opening + body + self.closing))
        stems = [source.removesuffix(".typ") for source in sources]
        fonts = "system fonts" if self.system_fonts else ""
        # The batches already share out the cores, and Typst's own threads would only add work.
        # Linux's allocator, if it is the one in use, is told to take memory in large steps.
        settings = {"RAYON_NUM_THREADS": "1", "GLIBC_TUNABLES": _LARGE_ALLOCATIONS}
        self._start([sys.executable, "-P", "-c", _TYPST_SCRIPT, fonts, *stems], settings)

    def failure(self, output: str) -> EngineFailure:
        mend = "Check the free space, or use --engine latex."
        return EngineFailure(f"Typst failed ({output.splitlines()[-1]})", mend)


def lacking_in_typst(characters: Collection[str]) -> set[str]:
    """Those that no font on this machine has. PDF/A refuses them, which serves as the test."""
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
