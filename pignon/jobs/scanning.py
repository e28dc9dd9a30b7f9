"""The job of scanning: files in; the state of each page and of each answer out."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Literal

from msgspec import Struct
from msgspec.structs import replace

from pignon.jobs.desk import open_desk
from pignon.jobs.watching import Progress, Watch
from pignon_grader.record import Record
from pignon_grader.record.codes import normalise_code
from pignon_grader.record.record_file import load_copies, load_record
from pignon_grader.scans import filing
from pignon_grader.scans.answers import readings_in_use
from pignon_grader.scans.store import Page, PageStatus, Scans, load_scans
from pignon_grader.wording.messages import InputError, Topic, joined

say = Topic("errors/scans")

if TYPE_CHECKING:
    from pignon.scanning.page_files import PageFile
    from pignon.scanning.pages import PageReader

State = Literal["accepted", "to-confirm", "blank"]


class ScannedPage(Struct):
    file: str
    page: int
    code: str | None
    status: PageStatus


class ScannedAnswer(Struct):
    text: str
    confidence: float
    state: State


class Scanned(Struct):
    pages: list[ScannedPage]  # Of the files given, or all that the folder keeps if none was.
    missing: list[str]  # Copies that lack a page, over all batches.
    answers: dict[str, dict[str, ScannedAnswer]]  # By code and label, over all batches.
    warnings: list[str]  # Files and pages that were refused, and sheets with nothing on them.


def scan_exam(
    folder: Path | str,
    files: Path | str | Iterable[Path | str] = (),
    *,
    place: Mapping[tuple[str, int], str] | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Scanned:
    """Reads scanned answer sheets into the exam's folder; a folder stands for the files in it.

    `place` gives the code of the copy for a (file, page) whose corner codes cannot be read.
    A file that is refused is a warning, unless no file could be read. Cancelling keeps the
    pages that were read, and the same files then go on from there.
    """
    folder = Path(folder)
    record = load_record(folder)
    paths = [Path(files)] if isinstance(files, str | Path) else list(map(Path, files))
    refused: list[InputError] = []
    pages: list[Page] = []
    if paths:
        from pignon.scanning.pages import PageReader

        advance = Watch(progress, cancel).task(say("scanning"))
        pages = _scan(
            folder, list(_opened(paths, refused)), PageReader(record, folder), refused, advance
        )
    if refused and not pages:
        raise (
            refused[0]
            if len(refused) == 1
            else InputError(joined((e.message for e in refused), "\n"))
        )
    for (file, number), code in (place or {}).items():
        placed = place_page(folder, _named(load_scans(folder), file, number).id, code)
        pages = [placed if page.id == placed.id else page for page in pages]
    scans = load_scans(folder)
    return Scanned(
        [ScannedPage(p.file, p.page, p.code, p.status) for p in (pages if paths else scans.pages)],
        list(filing.missing_leaves(scans, record)),
        answer_states(folder, scans),
        [error.message for error in refused] + list(_unwritten(pages, record)),
    )


def place_page(folder: Path, page_id: str, code: str, leaf: int | None = None) -> Page:
    """Reads a page as that copy's. It is a duplicate if the copy already has that page."""
    from pignon.scanning.pages import PageReader

    record, (copy,) = load_copies(folder, [code])
    with filing.changing(folder) as scans:
        page = filing.page_with_id(scans, page_id)
        if page.code == normalise_code(code) and leaf in (None, page.leaf):
            return page
        if page.status == "other-exam" or (page.code and not page.by_hand):
            key = "already_placed" if page.code else "other_exam"
            where = say("page_place", page=page.page)
            raise say.error(key, file=page.file, place=where, code=page.code)
        placed = PageReader(record, folder).read_as(page, copy.code, leaf)
        filing.take_back(scans, page)
        filing.file_page(scans, placed)
    return placed


def answer_states(folder: Path, scans: Scans) -> dict[str, dict[str, ScannedAnswer]]:
    """Marks the readings as they stand today, to tell which of them the teacher must see."""
    if not (readings := readings_in_use(scans)):
        return {}
    desk = open_desk(folder)
    held = desk.marking().held
    labels = [q.label for exercise in desk.record.exercises for q in exercise.questions]

    def answer(code: str, label: str) -> ScannedAnswer:
        if (reading := readings[code].get(label)) is None:
            return ScannedAnswer("", 0.0, "to-confirm")  # Its page is missing.
        text, confidence = reading.text, reading.confidence
        if (confirmed := scans.confirmed.get(code, {}).get(label)) is not None:
            text, confidence = confirmed, 1.0
        elif label in held.get(code, ()):
            return ScannedAnswer(text, confidence, "to-confirm")
        is_blank = not text and (reading.is_sure or confirmed is not None)
        return ScannedAnswer(text, confidence, "blank" if is_blank else "accepted")

    codes = [copy.code for copy in desk.record.copies if copy.code in readings]
    return {code: {label: answer(code, label) for label in labels} for code in codes}


def _opened(paths: list[Path], refused: list[InputError]) -> Iterator["PageFile"]:
    from pignon.scanning.page_files import PageFile, files_in

    for path in paths:
        for file in files_in(path):
            try:
                yield PageFile(file)
            except InputError as error:
                refused.append(error)


def _scan(
    folder: Path,
    files: list["PageFile"],
    reader: "PageReader",
    refused: list[InputError],
    advance: Callable[[int, int], None],
) -> list[Page]:
    """The folder is locked only to file the pages, so the teacher can go on working meanwhile."""
    known = {page.id: page for page in load_scans(folder).pages if page.code or page.is_set_aside}
    wanted = [(file, index) for file in files for index in range(file.count)]
    told: list[Page] = []
    fresh: list[Page] = []
    try:
        for done, (file, index) in enumerate(wanted):
            advance(done, len(wanted))
            page = Page(
                id=f"{file.digest}-{index + 1}",
                file=file.path.name,
                page=index + 1,
                status="unknown",
            )
            if old := known.get(page.id):
                told.append(
                    replace(page, code=old.code, status="duplicate" if old.code else old.status)
                )
                continue
            try:
                page = known[page.id] = reader.read(file.page(index), page)
            except InputError as error:
                if error.file != str(file.path):
                    raise  # The exam's folder cannot be written.
                refused.append(error)
                continue
            told.append(page)
            fresh.append(page)
    finally:
        if fresh:
            with filing.changing(folder) as scans:
                # Another run may have filed the same page meanwhile.
                filed = {page.id for page in scans.pages if page.code}
                for page in fresh:
                    if page.id not in filed:
                        filing.file_page(scans, page)
    return told


def _unwritten(pages: list[Page], record: Record) -> Iterator[str]:
    """An empty sheet earns zero, but it may be an absent student's, or a pencil that was lost."""
    names = {copy.code: copy.student.name or copy.code for copy in record.copies}
    for page in pages:
        if page.status == "placed" and page.is_unwritten:
            yield say("unwritten", file=page.file, page=page.page, name=names[page.code or ""])


def _named(scans: Scans, file: str, number: int) -> Page:
    """Copiers reuse names: a page that waits to be placed comes first, then the latest."""
    found = [p for p in reversed(scans.pages) if (p.file, p.page) == (Path(file).name, number)]
    if not found:
        raise say.error("no_page", page=f"{file}:{number}")
    return min(found, key=lambda page: page.status != "unknown")
