"""Changes to the stored scans: a page comes in, is put to use or set aside; a reading is confirmed.

One page is in use for each page of a copy's answer sheet. Any other is a duplicate.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pignon_grader.record import Record
from pignon_grader.scans.store import Page, Scans, load_scans, save_scans
from pignon_grader.storage.locks import locked
from pignon_grader.wording.messages import Topic

say = Topic("errors/scans")


@contextmanager
def changing(folder: Path) -> Iterator[Scans]:
    with locked(folder):
        scans = load_scans(folder)
        yield scans
        save_scans(scans, folder)


def file_page(scans: Scans, page: Page) -> None:
    """Adds a page, or renews it. The first of like pages stays in use, unless empty."""
    scans.pages = [each for each in scans.pages if each.id != page.id]
    if page.status == "placed" and (rivals := _rivals(scans, page)):
        replaces = all(rival.is_unwritten for rival in rivals) and not page.is_unwritten
        for each in rivals if replaces else [page]:
            each.status = "duplicate"
    scans.pages.append(page)


def page_with_id(scans: Scans, page_id: str) -> Page:
    for page in scans.pages:
        if page.id == page_id:
            return page
    raise say.error("no_page", page=page_id)


def use_instead(scans: Scans, page: Page) -> None:
    """Puts a duplicate to use. A confirmation stays, unless this page shows something new."""
    if page.status != "duplicate":
        return
    confirmed = scans.confirmed.get(page.code or "", {})
    for rival in _rivals(scans, page):
        rival.status, rival.is_set_aside = "duplicate", True
        for label, reading in page.readings.items():
            old = rival.readings.get(label)
            if reading.text not in (confirmed.get(label), old and old.text):
                confirmed.pop(label, None)
    page.status, page.is_set_aside = "placed", False


def take_back(scans: Scans, page: Page) -> None:
    """Undoes a placing by hand, with what was confirmed on that page: it was not that student's."""
    if not page.by_hand:
        return
    code, labels, was_in_use = page.code, list(page.readings), page.status == "placed"
    page.status, page.code, page.readings, page.by_hand = "unknown", None, {}, False
    page.leaf = page.leaves = 0
    if was_in_use:
        for label in labels:
            scans.confirmed.get(code or "", {}).pop(label, None)
        for other in scans.pages:
            if other.code == code and other.status == "duplicate" and not _rivals(scans, other):
                other.status, other.is_set_aside = "placed", False


def missing_leaves(scans: Scans, record: Record) -> dict[str, list[int]]:
    """The copies that lack a page, in the class's order, with those pages; none if it lacks all."""
    placed: dict[str | None, list[Page]] = {}
    for page in scans.placed():
        placed.setdefault(page.code, []).append(page)
    missing = {}
    for copy in record.copies:
        pages = placed.get(copy.code, [])
        count = max((page.leaves for page in pages), default=0)
        lacking = sorted(set(range(1, count + 1)) - {page.leaf for page in pages})
        if lacking or not pages:
            missing[copy.code] = lacking
    return missing


def _rivals(scans: Scans, page: Page) -> list[Page]:
    """The pages in use that answer some of the same questions."""
    return [
        other
        for other in scans.placed()
        if other.code == page.code and other is not page and other.readings.keys() & page.readings
    ]
