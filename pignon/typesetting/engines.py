"""Runs pdflatex or Typst on one batch of copies, in a process of its own with a time limit."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pignon.typesetting.dialects import Section
from pignon.typesetting.stamps import with_stamps
from pignon_grader.wording.messages import InputError, Topic

MAX_ENGINE_SECONDS = 120.0  # for one batch, which takes a second or two
_SECONDS_BETWEEN_TICKS = 0.1
_NO_WINDOW: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)  # Windows would flash a console
_DEBIAN_PACKAGES = "texlive-latex-base lmodern texlive-lang-french"
_MISSING_FILE = re.compile(r"File `([^']+)' not found|Font \S+=(\S+).* not loadable")
_TEX_ERROR = re.compile(r"^! ?(.+)", re.MULTILINE)
_TEX_PAGE_COUNT = re.compile(r"^Pages of this copy: (\d+)", re.MULTILINE)

say = Topic("errors/typesetting")


class EngineFailure(InputError):
    pass


def _failure(key: str, **fields: object) -> EngineFailure:
    return EngineFailure(say(key, **fields), say(f"{key}_mend", **fields))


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

    def __init__(self, stem: Path, frame: tuple[str, str]) -> None:
        self.stem = stem
        self.opening, self.closing = frame
        self.lines: list[str] = []
        self.count = self.size = 0
        self.process: subprocess.Popen[bytes] | None = None

    @property
    def is_full(self) -> bool:
        return self.size >= self.capacity

    def add(self, section: Section) -> None:
        self.lines += section
        self.count += 1
        self.size += sum(map("".join(section).count, self.marks))

    @abstractmethod
    def start(self) -> None: ...

    @abstractmethod
    def _explained(self, output: str) -> EngineFailure: ...

    @abstractmethod
    def _page_counts(self, output: str) -> list[int]: ...

    def finish(self, tick: Callable[[], None]) -> Compiled:
        """Waits for the engine. `tick` is called often meanwhile, and may raise to stop."""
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
        path.write_bytes(f"{self.opening}{body}\n{self.closing}".encode())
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
        stamps, body = with_stamps(
            self.lines, lambda number, holds: rf"\Stamp{{{number}}}{{{10000 if holds else 1000}}}"
        )
        boxes = "".join(f"\\NewStamp{{{n}}}{{{each}}}\n" for n, each in enumerate(stamps, 1))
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
        self, stem: Path, frame: tuple[str, str], *, system_fonts: bool, counts_pages: bool
    ) -> None:
        super().__init__(stem, frame)
        self.options = ["--system-fonts"] * system_fonts + ["--count"] * counts_pages

    def start(self) -> None:
        file = f"{self.stem.name}-stamps.pdf"
        stamps, body = with_stamps(
            self.lines, lambda number, holds: f'#Stamp("{file}", {number}, {json.dumps(holds)})'
        )
        pages = "".join(f"#StampPage[{each}]\n" for each in stamps)
        sources = [self._write("-stamps.typ", pages)] if stamps else []
        sources.append(self._write(".typ", body))
        worker = str(Path(__file__).with_name("typst_worker.py"))
        # The batches already share out the cores, and Typst's own threads would only add work.
        self._run(
            [sys.executable, "-P", worker, *self.options, *sources], {"RAYON_NUM_THREADS": "1"}
        )

    def _page_counts(self, output: str) -> list[int]:
        counts: list[int] = json.loads(output.splitlines()[-1]) if "--count" in self.options else []
        return counts

    def _explained(self, output: str) -> EngineFailure:
        return _failure("typst_failed", reason=output.splitlines()[-1])
