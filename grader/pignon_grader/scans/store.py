"""Loads and saves `scans/index.json`: every scanned page, its readings, and the confirmations."""

from pathlib import Path
from typing import Literal, TypeVar

import msgspec
from msgspec import Struct

from pignon_grader.storage.files import MEGABYTE, read_bytes, write_atomically
from pignon_grader.storage.toml_files import check_format
from pignon_grader.wording.messages import Topic

SCANS_INDEX = "scans/index.json"

Rectangle = tuple[float, float, float, float]  # Left, top, width and height, in mm.
PageStatus = Literal["placed", "duplicate", "blank", "unknown", "other-exam"]
Stored = TypeVar("Stored")

say = Topic("errors/scans")


class Reading(Struct, kw_only=True):
    """A clean empty box has no text and is sure. A frame is never read: it has no text either."""

    text: str
    confidence: float
    is_sure: bool
    regions: list[Rectangle]  # What to show the teacher, on the straightened page.
    doubt: str = ""  # Why it is not sure, if not for its confidence alone.


class Page(Struct, kw_only=True):
    id: str  # From the file's content and the page's place in it. It names the page's image.
    file: str
    page: int
    status: PageStatus
    code: str | None = None
    leaf: int = 0  # Which page of the copy's answer sheet it is, out of `leaves`.
    leaves: int = 0
    readings: dict[str, Reading] = {}
    by_hand: bool = False  # The teacher said whose it is.
    is_set_aside: bool = False  # The teacher has seen it, and it is of no use.

    @property
    def is_unwritten(self) -> bool:
        return all(each.is_sure and not each.text for each in self.readings.values())


class Scans(Struct):
    format: int = 1
    pages: list[Page] = []
    # By code and label. Kept apart from the pages, so that no later scan undoes one.
    confirmed: dict[str, dict[str, str]] = {}

    def placed(self) -> list[Page]:
        return [page for page in self.pages if page.status == "placed"]


class _Versioned(Struct):
    format: int


def load_versioned(path: Path, schema: type[Stored]) -> Stored:
    """A JSON file of format 1; the schema's defaults if there is none."""
    if not path.exists():
        return schema()
    data = read_bytes(path, 200 * MEGABYTE)
    try:
        check_format(msgspec.json.decode(data, type=_Versioned).format, 1, path)
        return msgspec.json.decode(data, type=schema)
    except (msgspec.MsgspecError, UnicodeDecodeError) as error:
        raise say.error("damaged_store", file=path, error=str(error)) from error


def load_scans(folder: Path) -> Scans:
    return load_versioned(folder / SCANS_INDEX, Scans)


def save_scans(scans: Scans, folder: Path) -> None:
    write_atomically(folder / SCANS_INDEX, msgspec.json.encode(scans))


def image_path(folder: Path, page: Page) -> Path:
    """Straightened if the page is known to be a copy's, and otherwise as it was scanned."""
    return (folder / SCANS_INDEX).with_name(f"{page.id}{'' if page.code else '-as-scanned'}.jpg")
