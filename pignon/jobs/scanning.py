"""`scan_exam`, and what a teacher does to scanned pages and to their readings."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import Literal, NamedTuple

from msgspec import Struct

from pignon.answer_sheets.layout import PAPER
from pignon.answer_sheets.printed import LAYOUTS_NAME, PageName, PrintedLeaves
from pignon.jobs import Progress, Watch, explained, paths_of
from pignon.jobs.desk import Desk
from pignon_grader.grading.marking import Marking
from pignon_grader.grading.matters import Matter
from pignon_grader.journal.entries import storable
from pignon_grader.journal.facts import Page, PageStatus, Reading
from pignon_grader.quantities.units import unit_named
from pignon_grader.record.record_file import load_copies, load_record
from pignon_grader.scans import Scans, fault_of
from pignon_grader.wording.messages import InputError, Message, Topic, joined

MAX_READING_LENGTH = 200

State = Literal["accepted", "to-confirm", "blank"]

say = Topic("errors/scans")
about = Topic("pages")


class ScannedPage(Struct, omit_defaults=True):
    file: str
    page: int
    code: str | None
    status: PageStatus
    reason: str = ""  # Why it is of no use, or what is wrong with its scan.


class ScannedAnswer(Struct, omit_defaults=True):
    text: str
    confidence: float
    state: State
    doubt: str = ""  # Why it is to confirm, unless only because it loses points.


class Scanned(Struct):
    pages: list[ScannedPage]  # Of the files given, or all that the folder keeps if none was.
    missing: list[str]  # Copies that lack a page, over all batches.
    answers: dict[str, dict[str, ScannedAnswer]]  # By code and label, over all batches.
    missing_leaves: dict[str, list[int]]  # Which pages, unless it is all of them.
    warnings: list[str]  # Files and pages that were refused.
    to_settle: list[Matter]  # As when the folder is graded.
    other_exams: list[Message]  # Those, beside this folder, that some of the pages belong to.


@explained()
def scan_exam(
    folder: Path | str,
    files: Path | str | Iterable[Path | str] = (),
    *,
    place: Mapping[tuple[str, int], str] | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Scanned:
    """Read scanned answer sheets into the exam's folder; a folder or a zip stands for its files.

    `place` gives the code of the copy for a (file, page) whose corner codes cannot be read.
    A file that is refused is a warning, unless no file could be read. Cancelling keeps the
    pages that were read, and the same files then go on from there.
    """
    desk, paths = Desk(Path(folder)), paths_of(files)
    record = desk.marking().printed
    refused: list[InputError] = []
    pages: list[Page] = []
    if paths:
        from pignon.jobs.pile import Pile

        pile = Pile(desk)
        pages = pile.scan(paths, Watch(progress, cancel).task(say("scanning")))
        refused = pile.refused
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
    owners = other_exams(desk.folder, told)
    return Scanned(
        [ScannedPage(p.file, p.page, p.code, p.status, reason_of(p, owners)) for p in told],
        list(missing),
        answer_states(marking),
        missing,
        [error.message for error in refused],
        marking.matters,
        list(dict.fromkeys(exam.name for exam in owners.values())),
    )


class OtherExam(NamedTuple):
    folder: Path
    name: Message


def other_exams(folder: Path, pages: Iterable[Page]) -> dict[str, OtherExam]:
    """Return, by id, the exam of each page that belongs to one of the folders beside this one."""
    names = {page.id: PageName(*page.foreign_name) for page in pages if page.foreign_name}
    found: dict[str, OtherExam] = {}
    for other in _printed_beside(folder) if names else ():
        with suppress(InputError):
            record = load_record(other)
            printed = PrintedLeaves(record, other)
            title = record.header.title or ", ".join(each.title for each in record.exercises)
            exam = OtherExam(other, about("exam", title=title, folder=storable(other.name)))
            found |= {page_id: exam for page_id, name in names.items() if printed.named(name)}
    return found


def _printed_beside(folder: Path) -> Iterator[Path]:
    with suppress(OSError):
        for other in sorted(folder.resolve().parent.iterdir()):
            with suppress(OSError):
                if (other / LAYOUTS_NAME).is_file():
                    yield other


def reason_of(page: Page, owners: Mapping[str, OtherExam]) -> str:
    """Return why a page is of no use, or what is wrong with it; nothing if it is sound."""
    if page.status == "other-exam":
        exam = owners.get(page.id)
        return about("of_exam", exam=exam.name) if exam else about("of_no_exam")
    if page.other_codes:
        return about("fault_two_codes")
    return fault_of(page) if page.flaw or page.status == "unknown" else ""


def place_page(desk: Desk, page_id: str, code: str) -> Page:
    """Read a page as that copy's. It is a duplicate if the copy already has that page."""
    from pignon.jobs.pile import Pile

    _, (copy,) = load_copies(desk.folder, [code])
    with desk.acting() as marking:
        scans, page = marking.scans, marking.scans.page(page_id)
        if page.code == copy.code:
            return page
        if page.status == "other-exam" or (page.code and not page.by_hand):
            key = "already_placed" if page.code else "other_exam"
            where = say("page_place", page=page.page)
            raise say.error(key, file=page.file, place=where, code=page.code)
        placed = Pile(desk).read_as(page, copy.code)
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
                    writes.append(scans.confirming(page, label, text))
        desk.write(marking, writes)
    return done


def answer_states(marking: Marking) -> dict[str, dict[str, ScannedAnswer]]:
    """Return each scanned answer by code and label, and whether the teacher must see it."""
    scans, record = marking.scans, marking.record
    held = {(marking.students[position].code, label) for position, label in marking.held}
    marked = {student.code for student in marking.students if student.status == "graded"}
    labels = [question.label for exercise in record.exercises for question in exercise.questions]

    def answer(code: str, label: str) -> ScannedAnswer:
        confirmed = scans.confirmed.get(code, {}).get(label)
        if (reading := scans.readings[code].get(label)) is None:
            if confirmed is None:
                return ScannedAnswer("", 0.0, "to-confirm", "missing_page")
            return ScannedAnswer("", 1.0, "blank")
        text, confidence = reading.text, reading.confidence
        if confirmed is not None:
            text, confidence = confirmed, 1.0
        elif (code, label) in held or not (reading.is_sure or code in marked):
            return ScannedAnswer(text, confidence, "to-confirm", _doubt(reading))
        is_blank = not text and (reading.is_sure or confirmed is not None)
        return ScannedAnswer(text, confidence, "blank" if is_blank else "accepted")

    return {
        copy.code: {label: answer(copy.code, label) for label in labels if label not in copy.exempt}
        for copy in record.copies
        if copy.code in scans.readings
    }


def _doubt(reading: Reading) -> str:
    return reading.doubt or ("" if reading.is_sure else "unsure")


class ShownReading(NamedTuple):
    """A reading, as the teacher is shown it."""

    code: str
    label: str
    name: str
    text: str
    doubt: str
    page: str  # The id of the page that the crop comes from.
    down: float  # How far down that page it is, from 0 to 1.
    is_wide: bool  # Its crop needs more room than a row of cells.

    @property
    def key(self) -> str:
        return f"{self.code}-{self.label}"


def readings_by_state(marking: Marking) -> dict[str, list[ShownReading]]:
    """Return those `waiting`, `accepted`, `blank` and `confirmed`, and the waiting `frames`.

    The doubtful come first; then they go by question, so an answer that only carries from a
    doubtful one is mostly accepted by itself before its turn comes.
    """
    lists: dict[str, list[ShownReading]] = {
        name: [] for name in ("waiting", "accepted", "blank", "confirmed", "frames")
    }
    scans, record, states = marking.scans, marking.record, answer_states(marking)
    # The readings of a copy that has no mark can wait until it has one.
    students = {each.code: each for each in marking.students if each.status == "graded"}
    # Those that are seen with their working, and those that may only carry from another.
    apart = marking.to_judge | (marking.held - marking.to_confirm)
    elsewhere = {(marking.students[position].code, label) for position, label in apart}
    for question in (question for each in record.exercises for question in each.questions):
        label = question.label
        for code, answers in states.items():
            reading = scans.readings[code].get(label)
            if not (code in students and label in answers and reading):
                continue
            answer, student = answers[label], students[code]
            text, waits = answer.text, answer.state == "to-confirm"
            is_confirmed = label in scans.confirmed.get(code, {})
            if answer.state == "blank" and not is_confirmed:
                mark = student.answers[label]
                state = "" if mark.typed or mark.points else "blank"
            elif not scans.is_read(code, question):
                state = "frames" if waits else ""
            elif waits and (code, label) in elsewhere:
                state = ""
            elif is_confirmed or waits:
                state = "confirmed" if is_confirmed else "waiting"
            else:
                state = "accepted" if reading.is_sure else ""  # Else typed over, or decided.
            if answer.doubt == "unit" and text:
                text += f" {unit_named(question.unit).printed(record.lang)}"
            if state:
                place = (scans.in_use[code][label].id, reading.regions[0][1] / PAPER[1])
                is_wide = max(width for _, _, width, _ in reading.regions) > 0.6 * PAPER[0]
                lists[state].append(
                    ShownReading(
                        code, label, student.name or code, text, answer.doubt, *place, is_wide
                    )
                )
    lists["waiting"].sort(key=lambda each: not each.doubt)
    return lists


def _named(scans: Scans, file: str, number: int) -> Page:
    """Return the page. Copiers reuse names, so one that waits comes first, then the latest."""
    alike = [
        p for p in scans.pages[::-1] if (Path(p.file).name, p.page) == (Path(file).name, number)
    ]
    found = [page for page in alike if page.file == file] or alike  # In a zip, it has a path.
    if not found:
        raise say.error("no_page", page=f"{file}:{number}")
    return min(found, key=lambda page: page.status != "unknown")
