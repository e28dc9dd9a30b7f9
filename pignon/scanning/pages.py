"""Takes the picture of a page to its state, its readings and its stored picture."""

import io
from pathlib import Path

from msgspec.structs import replace
from PIL import Image

from pignon.answer_sheets.layout import Leaf
from pignon.answer_sheets.printed import PrintedLeaves
from pignon.scanning.accounting import read_page
from pignon.scanning.originals import Originals
from pignon.scanning.sightings import is_blank, why_unread
from pignon.scanning.straightening import Sighting, Straight, evenly_lit, has_frames, straighten
from pignon_grader.journal.entries import digest_of
from pignon_grader.journal.facts import Page
from pignon_grader.record import Record
from pignon_grader.scans import picture_path
from pignon_grader.storage.files import write_if_different
from pignon_grader.wording.messages import Topic

say = Topic("errors/scans")


def _fits_too(other: Leaf, leaf: Leaf) -> bool:
    """Tell whether two pages have the same frames, as those in large print often do."""
    return [box.cells for box in other.boxes] == [box.cells for box in leaf.boxes]


class PageReader:
    def __init__(self, record: Record, folder: Path) -> None:
        self._lang = record.lang
        self._folder = folder
        self._printed = PrintedLeaves(record, folder)
        self._originals = Originals(record)
        self._front = self._printed.front()

    def read(self, image: Image.Image, page: Page, sighting: Sighting | None) -> Page:
        """Return `page` with its state. Whether it is a duplicate is not known here."""
        grey = image.convert("L")
        if sighting and (leaf := self._printed.named(sighting.name)):
            page = replace(page, other_codes=list(sighting.over), glimpsed=list(sighting.beside))
            straight = straighten(grey, leaf, sighting)
            return self._placed(page, sighting.name.code, leaf, straight, image)
        if sighting:
            page = replace(page, status="other-exam", foreign_name=sighting.name)
        elif is_blank(lit := evenly_lit(grey)):
            page = replace(page, status="blank")
        elif flaw := why_unread(grey, lit):
            page = replace(page, flaw=flaw)
        elif has_frames(lit, self._front):
            page = replace(page, flaw="no_corners")
        return replace(page, as_scanned=self._keep(image))

    def read_as(self, page: Page, code: str, number: int | None) -> Page:
        """Read a page as that copy's. Without `number`, its lines say which page it is."""
        leaves = [leaf for leaf in self._printed.of_copy(code) if number in (None, leaf.number)]
        if not leaves:
            raise say.error("no_leaf", code=code, number=number)
        path = picture_path(self._folder, page.as_scanned)
        try:
            with Image.open(path, formats=["JPEG"]) as stored:
                image = stored.convert("L" if stored.mode == "L" else "RGB")
        except OSError as error:
            raise say.error("lost_image", file=path) from error
        tries = []
        for leaf in leaves:
            straight = straighten(image.convert("L"), leaf, None)
            tries.append((straight, leaf))
            if straight.is_trusted and leaf.count == 1:
                break
        # The count of frames decides, since all those of a short page may be found on a long one.
        straight, leaf = max(tries, key=lambda each: (each[0].is_trusted, each[0].found))
        if any(other.number != leaf.number and _fits_too(other, leaf) for other in leaves):
            raise say.error("which_leaf", code=code)
        placed = self._placed(page, code, leaf, straight, image)
        return replace(placed, by_hand=True, is_set_aside=False)

    def _placed(
        self, page: Page, code: str, leaf: Leaf, straight: Straight, image: Image.Image
    ) -> Page:
        read = read_page(straight, self._originals.of(code, leaf), image, self._lang)
        return replace(
            page,
            status="placed",
            code=code,
            leaf=leaf.number,
            leaves=leaf.count,
            readings=read.readings,
            flaw=read.flaw,
            strays=read.strays,
            strips=read.strips,
            ticked=[box.label for box in leaf.boxes if box.parts and not box.spare],
            straightened=self._keep(read.picture),
        )

    def _keep(self, image: Image.Image) -> str:
        """Store the picture, and return its digest."""
        image.save(stream := io.BytesIO(), "JPEG", quality=70)
        digest = digest_of(stream.getvalue())
        write_if_different(picture_path(self._folder, digest), stream.getvalue())
        return digest
