"""The QR code in each corner of a page. Any one of the four says which page it is.

`PK7M4XA012BQ3ZT5` is copy K7M4XA, its page 01, corner 2, and the seal BQ3ZT5. The seal is a hash of
the exam, the copy's values and the page's boxes. So a page is never read against another exam's
key, nor with the boxes of another printing.

Printed paper depends on all that is here: a change needs a new first letter.
"""

import base64
import hashlib
import re
from typing import Any, NamedTuple

import msgspec

from pignon.answer_sheets.layout import Leaf
from pignon_grader.record import Copy, Record

MODULES = 21
SIDE = 11.55  # mm
# The top left corner of each code, clockwise from the page's own.
CORNERS = ((9.0, 9.0), (189.45, 9.0), (189.45, 277.45), (9.0, 277.45))

_TEXT = re.compile(r"P([A-Z0-9]{6})(\d\d)([0-3])([A-Z2-7]{6})")


class PageName(NamedTuple):
    code: str
    number: int
    seal: str


def page_name(record: Record, copy: Copy, leaf: Leaf) -> PageName:
    drawn = []
    for exercise, number in zip(record.exercises, copy.variants, strict=True):
        variant = exercise.variants[number]
        drawn.append([f"{variant.values[given.symbol]:.9g}" for given in exercise.givens])
        drawn.append([f"{each.item}{each.order}" for _, each in sorted(variant.choices.items())])
    boxes = [
        (box.label, box.role, [f"{length:.1f}" for cell in box.cells for length in cell])
        for box in leaf.boxes
    ]
    digest = hashlib.sha256(msgspec.json.encode([record.id, copy.code, drawn, boxes])).digest()
    return PageName(copy.code, leaf.number, base64.b32encode(digest).decode()[:6])


def parse(text: str) -> tuple[PageName, int] | None:
    """Return the page and the corner that a code names; None if it is not one of ours."""
    found = _TEXT.fullmatch(text)
    return (PageName(found[1], int(found[2]), found[4]), int(found[3])) if found else None


def dark_runs(name: PageName, corner: int) -> list[tuple[int, int, int]]:
    """Return the code's black modules, as (row, first column, column after the last)."""
    import zxingcpp

    text = f"P{name.code}{name.number:02}{corner}{name.seal}"
    code = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.QRCode, ec_level="Q")
    image: Any = code.to_image(scale=1, add_quiet_zones=False)
    pixels = bytes(memoryview(image))
    return [
        (row, *run.span())
        for row in range(MODULES)
        for run in re.finditer(b"\0+", pixels[row * MODULES : (row + 1) * MODULES])
    ]
