"""`scan_exam`, and what a teacher does to scanned pages and to their readings."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from pignon.answer_sheets.layout import PAPER
from pignon.jobs import Progress, Watch, explained, paths_of
from pignon.jobs.desk import Desk
from pignon_grader.grading.marking import Marking
from pignon_grader.journal.entries import storable
from pignon_grader.journal.facts import Confirmation, Page, PageStatus
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Record
from pignon_grader.record.kinds import kind_of
from pignon_grader.record.record_file import load_copies
from pignon_grader.scans import Scans, has_pictures
from pignon_grader.wording.messages import InputError, Topic, joined

if TYPE_CHECKING:
    from pignon.scanning.files import PageFile
    from pignon.scanning.pages import PageReader

MAX_READING_LENGTH = 200

State = Literal["accepted", "to-confirm", "blank"]

say = Topic("errors/scans")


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
    missing_leaves: dict[str, list[int]]  # Which pages, unless it is all of them.
    warnings: list[str]  # Files and pages that were refused, and sheets with nothing on them.


@explained()
def scan_exam(
    folder: Path | str,
    files: Path | str | Iterable[Path | str] = (),
    *,
    place: Mapping[tuple[str, int], str] | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Scanned:
    """Read scanned answer sheets into the exam's folder; a folder stands for the files in it.

    `place` gives the code of the copy for a (file, page) whose corner codes cannot be read.
    A file that is refused is a warning, unless no file could be read. Cancelling keeps the
    pages that were read, and the same files then go on from there.
    """
    desk, paths = Desk(Path(folder)), paths_of(files)
    record = desk.marking().printed
    refused: list[InputError] = []
    pages: list[Page] = []
    if paths:
        from pignon.scanning.pages import PageReader

        advance = Watch(progress, cancel).task(say("scanning"))
        reader = PageReader(record, desk.folder)
        pages = _scan(desk, list(_opened(paths, refused)), reader, refused, advance)
    if refused and not pages:
        raise (
            refused[0]
            if len(refused) == 1
            else InputError(joined((e.message for e in refused), "\n"))
        )
    for (file, number), code in (place or {}).items():
        placed = place_page(desk, _named(desk.marking().scans, file, number).id, code)
        pages = [placed if page.id == placed.id else page for page in pages]
    marking = desk.marking()
    told, missing = pages if paths else marking.scans.pages, marking.scans.missing_leaves(record)
    return Scanned(
        [ScannedPage(page.file, page.page, page.code, page.status) for page in told],
        list(missing),
        answer_states(marking),
        missing,
        [error.message for error in refused] + list(_unwritten(pages, record)),
    )


def place_page(desk: Desk, page_id: str, code: str) -> Page:
    """Read a page as that copy's. It is a duplicate if the copy already has that page."""
    from pignon.scanning.pages import PageReader

    record, (copy,) = load_copies(desk.folder, [code])
    with desk.acting() as marking:
        scans, page = marking.scans, marking.scans.page(page_id)
        if page.code == copy.code:
            return page
        if page.status == "other-exam" or (page.code and not page.by_hand):
            key = "already_placed" if page.code else "other_exam"
            where = say("page_place", page=page.page)
            raise say.error(key, file=page.file, place=where, code=page.code)
        placed = PageReader(record, desk.folder).read_as(page, copy.code, None)
        desk.write(marking, scans.filing([placed]))
        return desk.marking().scans.page(page_id)


def change_page(desk: Desk, page_id: str, action: Literal["use", "undo", "restore"]) -> None:
    """Use a duplicate instead, undo a placing by hand, or bring back a page passed over."""
    with desk.acting() as marking:
        scans, page = marking.scans, marking.scans.page(page_id)
        acts = {"use": scans.using, "undo": scans.unplacing, "restore": scans.restoring}
        desk.write(marking, acts[action](page))


def set_aside(desk: Desk, page_ids: Iterable[str]) -> None:
    with desk.acting() as marking:
        scans, wanted = marking.scans, set(page_ids)
        unused = (page for page in scans.pages if page.id in wanted and page.status != "placed")
        desk.write(marking, [scans.changing(page, is_set_aside=True) for page in unused])


class Checked(NamedTuple):
    """A reading that the teacher has looked at."""

    page: str  # its id
    label: str
    shown: str
    text: str  # as they left it


def confirm_readings(desk: Desk, readings: Iterable[Checked]) -> list[tuple[str, str]]:
    """Return the codes and labels of those that are now confirmed.

    Another tab may have replaced the page since it was shown, or corrected the reading.
    """
    with desk.acting() as marking:
        scans, done, writes = marking.scans, [], []
        pages = {page.id: page for page in scans.pages if page.status == "placed"}
        for page_id, label, shown, typed in readings:
            page, text = pages.get(page_id), storable(typed.strip()[:MAX_READING_LENGTH])
            if page and page.code and label in page.readings and "?" not in text:
                done.append((page.code, label))
                if text != shown or label not in scans.confirmed.get(page.code, {}):
                    fact = Confirmation(code=page.code, label=label, text=text, page=page.id)
                    writes.append(marking.journal.stating(fact))
        desk.write(marking, writes)
    return done


def answer_states(marking: Marking) -> dict[str, dict[str, ScannedAnswer]]:
    """Return each scanned answer by code and label, and whether the teacher must see it."""
    scans, record = marking.scans, marking.record
    held = {(marking.students[position].code, label) for position, label in marking.held}
    labels = [question.label for exercise in record.exercises for question in exercise.questions]

    def answer(code: str, label: str) -> ScannedAnswer:
        if (reading := scans.readings[code].get(label)) is None:
            return ScannedAnswer("", 0.0, "to-confirm")  # Its page is missing.
        text, confidence = reading.text, reading.confidence
        if (confirmed := scans.confirmed.get(code, {}).get(label)) is not None:
            text, confidence = confirmed, 1.0
        elif (code, label) in held:
            return ScannedAnswer(text, confidence, "to-confirm")
        is_blank = not text and (reading.is_sure or confirmed is not None)
        return ScannedAnswer(text, confidence, "blank" if is_blank else "accepted")

    codes = [copy.code for copy in record.copies if copy.code in scans.readings]
    return {code: {label: answer(code, label) for label in labels} for code in codes}


class ShownReading(NamedTuple):
    """A reading, as the teacher is shown it."""

    code: str
    label: str
    name: str
    text: str
    doubt: str
    page: str  # The id of the page that the crop comes from.
    down: float  # How far down that page it is, from 0 to 1.

    @property
    def key(self) -> str:
        return f"{self.code}-{self.label}"


def readings_by_state(marking: Marking) -> dict[str, list[ShownReading]]:
    """Return those `waiting`, `accepted` and `confirmed`, by question, and the waiting `frames`.

    In this order, an answer that only carries from a doubtful one is mostly accepted by itself
    before its turn comes.
    """
    lists: dict[str, list[ShownReading]] = {
        "waiting": [],
        "accepted": [],
        "confirmed": [],
        "frames": [],
    }
    scans, record, states = marking.scans, marking.record, answer_states(marking)
    names = {copy.code: copy.student.name for copy in record.copies}
    for question in (question for each in record.exercises for question in each.questions):
        label = question.label
        for code, answers in states.items():
            if not (reading := scans.readings[code].get(label)):
                continue
            text, doubt, waits = answers[label].text, "", answers[label].state == "to-confirm"
            if not kind_of(question).is_read_from_scan:
                state = "frames" if waits else ""
            elif label in scans.confirmed.get(code, {}):
                state = "confirmed"
            elif waits:
                state, doubt = "waiting", reading.doubt or ("" if reading.is_sure else "unsure")
            else:
                state = "accepted" if reading.is_sure else ""  # Else typed over, or decided.
            if doubt == "unit" and text:
                text += f" {unit_named(question.unit).printed(record.lang)}"
            if state:
                place = (scans.in_use[code][label].id, reading.regions[0][1] / PAPER[1])
                lists[state].append(
                    ShownReading(code, label, names[code] or code, text, doubt, *place)
                )
    return lists


def _opened(paths: list[Path], refused: list[InputError]) -> Iterator["PageFile"]:
    from pignon.scanning.files import PageFile, files_in

    for path in paths:
        for file in files_in(path):
            try:
                yield PageFile(file)
            except InputError as error:
                refused.append(error)


def _scan(
    desk: Desk,
    files: list["PageFile"],
    reader: "PageReader",
    refused: list[InputError],
    advance: Callable[[int, int], None],
) -> list[Page]:
    """Read and file the pages. The folder is locked only to file them, so work can go on."""
    known = {page.id: page for page in desk.marking().scans.pages if page.code or page.is_set_aside}
    wanted = [(file, index) for file in files for index in range(file.count)]
    told: list[Page] = []
    fresh: list[Page] = []
    restored: list[Page] = []  # known pages whose pictures were lost
    try:
        for done, (file, index) in enumerate(wanted):
            advance(done, len(wanted))
            name, number = storable(file.path.name), index + 1
            page = Page(id=f"{file.digest}-{number}", file=name, page=number, status="unknown")
            old = known.get(page.id)
            try:
                if not old:
                    page = known[page.id] = _read(file, index, page, reader)
                    fresh.append(page)
                elif not has_pictures(desk.folder, old):
                    again = _read(file, index, page, reader)
                    if old.by_hand and old.code and again.as_scanned:
                        again = reader.read_as(again, old.code, old.leaf)
                    restored.append(again)
            except InputError as error:
                if error.file != str(file.path):
                    raise  # The exam's folder cannot be written.
                refused.append(error)
                continue
            if old:
                page = replace(page, code=old.code, status="duplicate" if old.code else old.status)
            told.append(page)
    finally:
        filed = _file_pages(desk, fresh, restored)
    return [filed.get(page.id, page) if page.readings else page for page in told]


def _read(file: "PageFile", index: int, page: Page, reader: "PageReader") -> Page:
    from pignon.scanning.sightings import find_sheets

    image = file.page(index)
    return reader.read(image, page, next(iter(find_sheets(image.convert("L"))), None))


def _file_pages(desk: Desk, fresh: list[Page], restored: list[Page]) -> dict[str, Page]:
    """Return the folder's pages by id, once these are among them."""
    with desk.acting() as marking:
        scans = marking.scans
        placed = {page.id for page in scans.pages if page.code}  # by another run, meanwhile
        writes = scans.filing(page for page in fresh if page.id not in placed)
        for page in restored:
            pictures = {"straightened": page.straightened, "as_scanned": page.as_scanned}
            writes.append(scans.changing(page, **pictures))
        if any(writes):
            desk.write(marking, writes)
        return {page.id: page for page in desk.marking().scans.pages}


def _unwritten(pages: list[Page], record: Record) -> Iterator[str]:
    """Warn of each empty sheet: it may be an absent student's, or a pencil that was lost."""
    names = {copy.code: copy.student.name or copy.code for copy in record.copies}
    for page in pages:
        if page.status == "placed" and page.is_unwritten:
            yield say("unwritten", file=page.file, page=page.page, name=names[page.code or ""])


def _named(scans: Scans, file: str, number: int) -> Page:
    """Return the page. Copiers reuse names, so one that waits comes first, then the latest."""
    found = [p for p in reversed(scans.pages) if (p.file, p.page) == (Path(file).name, number)]
    if not found:
        raise say.error("no_page", page=f"{file}:{number}")
    return min(found, key=lambda page: page.status != "unknown")
