"""Reads the pages of scanned files, and files them in an exam's journal."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec.structs import replace

from pignon.answer_sheets.printed import PrintedLeaves
from pignon.jobs.desk import Desk
from pignon.scanning.archives import opened_files
from pignon.scanning.files import PageFile
from pignon.scanning.hands import Hands
from pignon.scanning.pages import PageReader
from pignon_grader.journal.entries import storable
from pignon_grader.journal.facts import Page
from pignon_grader.scans import has_pictures
from pignon_grader.wording.messages import InputError


class Pile:
    """The folder is locked only to file the pages, so work can go on while they are read."""

    def __init__(self, desk: Desk) -> None:
        marking = desk.marking()
        self._desk, self._reader = desk, PageReader(marking.printed, desk.folder)
        self._hands = Hands(PrintedLeaves(marking.printed, desk.folder), desk.folder)
        self._by_image: dict[str, dict[str, Page]] = defaultdict(dict)
        self._by_leaf: dict[tuple[str, int], list[Page]] = defaultdict(list)
        for page in sorted(marking.journal.facts(Page), key=lambda page: page.rank):
            self._remember(page)
        self._fresh: list[Page] = []
        self._restored: list[Page] = []  # known pages whose pictures were lost
        self.refused: list[InputError] = []

    def scan(self, paths: list[Path], advance: Callable[[int, int], None]) -> list[Page]:
        """Return the pages of these files. Those already read are filed even if this fails."""
        told: list[Page] = []
        with TemporaryDirectory(prefix="pignon-", ignore_cleanup_errors=True) as scratch:
            wanted = []
            for file in opened_files(paths, Path(scratch)):
                if isinstance(file, InputError):
                    self.refused.append(file)
                else:
                    wanted += [(file, index) for index in range(file.count)]
            try:
                for done, (file, index) in enumerate(wanted):
                    advance(done, len(wanted))
                    try:
                        told += self._pages(file, index)
                    except InputError as error:
                        if error.file != file.source:
                            raise  # The exam's folder cannot be written.
                        self.refused.append(error)
            finally:
                filed = self._file()
        return [filed.get(page.id, page) if page.readings else page for page in told]

    def read_as(self, page: Page, code: str) -> Page:
        """Return a page read as that copy's, and not yet filed."""
        return self._compared(self._reader.read_as(page, code, None))

    def _pages(self, file: PageFile, index: int) -> Iterator[Page]:
        """Yield a page for each sheet on this image. Only one that is new has its readings."""
        name, number = storable(file.name), index + 1
        first = Page(id=f"{file.digest}-{number}", file=name, page=number, status="unknown")
        known = self._by_image[first.id]
        if known and all(
            old.part and _stands(old) and self._is_whole(old) for old in known.values()
        ):
            yield from [_told_again(old, name) for old in known.values()]
            return
        image, found = file.sheets(index)
        if (old := known.get(first.id)) and not old.part:
            # An earlier release read one sheet of the image, which keeps its id.
            read = old.printed_for or old.code, old.leaf
            found.sort(key=lambda each: each.name[:2] != read)
        for part, sighting in enumerate(found or [None], 1):
            page = replace(first, id=f"{first.id}-{part}" if part > 1 else first.id, part=part)
            if not ((old := known.get(page.id)) and _stands(old)):
                page = self._compared(self._reader.read(image, page, sighting))
                self._fresh.append(page)
                self._remember(page)
                yield page
                continue
            if not self._is_whole(old):
                again = self._reader.read(image, page, sighting)
                if old.by_hand and old.code and again.as_scanned:
                    again = self._reader.read_as(again, old.printed_for or old.code, old.leaf)
                self._restored.append(again)
            yield _told_again(old, name)

    def _is_whole(self, page: Page) -> bool:
        return has_pictures(self._desk.folder, page)

    def _remember(self, page: Page) -> None:
        self._by_image["-".join(page.id.split("-")[:2])][page.id] = page
        if page.code and not page.other_codes:
            self._by_leaf[page.printed_for or page.code, page.leaf].append(page)

    def _compared(self, page: Page) -> Page:
        earlier = [
            p for p in self._by_leaf.get((page.code or "", page.leaf), ()) if p.id != page.id
        ]
        return self._hands.compared(page, earlier) if earlier and not page.other_codes else page

    def _file(self) -> dict[str, Page]:
        """Return the folder's pages by id, once the new ones are among them."""
        with self._desk.acting() as marking:
            scans = marking.scans
            placed = {page.id for page in scans.pages if page.code}  # by another run, meanwhile
            fresh = [page for page in self._fresh if page.id not in placed]
            writes = [*scans.filing(fresh), *scans.outdoing(fresh)]
            for page in self._restored:
                # A page that was discarded has only its straightened picture.
                own = page.as_scanned or ("" if page.id in placed else page.straightened)
                writes.append(scans.changing(page, straightened=page.straightened, as_scanned=own))
            if any(writes):
                self._desk.write(marking, writes)
            return {page.id: page for page in self._desk.marking().scans.pages}


def _stands(page: Page) -> bool:
    """Tell whether reading it again would undo something."""
    return bool(page.code) or page.is_set_aside


def _told_again(page: Page, file: str) -> Page:
    return replace(page, file=file, status="duplicate" if page.code else page.status, readings={})
