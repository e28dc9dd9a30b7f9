"""Ties a printed page to its layout, by its corner codes and by what the exam's folder keeps.

Any one of a page's four QR codes says which page it is. Its seal is a hash of the exam, the copy's
values and the page's boxes. So a page is never read against another exam's key, nor with the boxes
of another printing. Printed paper depends on the codes: a change needs a new first letter.

>>> parse("PK7M4XA012BQ3ZT5")
(PageName(code='K7M4XA', number=1, seal='BQ3ZT5'), 2)
"""

import base64
import hashlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from pignon.answer_sheets.layout import Box, Leaf
from pignon.presentation.table_rows import offered_parts
from pignon_grader.record import Copy, Record
from pignon_grader.record.kinds import PartKind, kind_of
from pignon_grader.storage.files import MEGABYTE, copies_of, read_bytes, write_atomically
from pignon_grader.storage.toml_files import check_format
from pignon_grader.wording.messages import Topic

say = Topic("errors/scans")

MODULES = 21
SIDE = 11.55  # mm
# The top left corner of each code, clockwise from the page's own.
CORNERS = ((9.0, 9.0), (189.45, 9.0), (189.45, 277.45), (9.0, 277.45))

_TEXT = re.compile(r"P([A-Z0-9]{6})(\d\d)([0-3])([A-Z2-7]{6})")

LAYOUTS_NAME = "answer-sheet-layouts.json"
LAYOUTS_FORMAT = 2  # 1 has no compact or adapted page, and is still written while there is none.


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
        (
            box.label,
            box.role,
            [f"{length:.1f}" for cell in box.cells for length in cell],
            *box.parts,
        )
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


class _Layouts(msgspec.Struct):
    """Every distinct page ever printed here. It only grows, so old paper stays readable."""

    format: int = 1
    leaves: list[Leaf] = []


class _Format(msgspec.Struct):
    format: int


def _printed_leaves(folder: Path) -> list[Leaf]:
    """Return every layout that the folder knows, in a conflicted copy of its file too."""
    leaves = []
    for path in copies_of(folder / LAYOUTS_NAME):
        data = read_bytes(path, 200 * MEGABYTE)
        try:
            check_format(msgspec.json.decode(data, type=_Format).format, LAYOUTS_FORMAT, path)
            leaves += msgspec.json.decode(data, type=_Layouts).leaves
        except (msgspec.MsgspecError, UnicodeDecodeError) as error:
            raise say.error("damaged_store", file=path, error=str(error)) from error
    return list(dict.fromkeys(leaves))


def save_printed(leaves: Mapping[str, list[Leaf]], path: Path) -> None:
    """Keep these copies' layouts, and write to `path` where each cell stands in their PDF."""
    kept = _Layouts(leaves=_printed_leaves(path.parent))
    printed = [(code, leaf) for code, own in leaves.items() for leaf in own]
    kept.leaves = list(dict.fromkeys(kept.leaves + [leaf for _, leaf in printed]))
    is_newer = any(leaf.is_compact or leaf.is_large or leaf.without for leaf in kept.leaves)
    kept.format = LAYOUTS_FORMAT if is_newer else 1
    write_atomically(path.with_name(LAYOUTS_NAME), msgspec.json.encode(kept))
    copies: dict[str, list[object]] = {code: [] for code in leaves}
    for page, (code, leaf) in enumerate(printed, 1):
        copies[code] += [
            {"page": page, "label": b.label, "role": b.role, "spare": b.spare, "cells": b.cells}
            | ({"parts": b.parts} if b.parts else {})
            for b in leaf.boxes
        ]
    write_atomically(path, msgspec.json.encode({"format": 1, "copies": copies}))


class PrintedLeaves:
    """Finds the layout of a page of this exam."""

    def __init__(self, record: Record, folder: Path) -> None:
        self._record = record
        self._copies = {copy.code: copy for copy in record.copies}
        self._kept = _printed_leaves(folder)
        if not self._kept:
            raise say.error("never_printed", file=folder)

    def of_copy(self, code: str) -> list[Leaf]:
        """Return the layouts that this copy may have been printed with, the latest first."""
        options: dict[str, int] = {}
        parts: dict[str, tuple[str, ...]] = {}
        copy = self._copies[code]
        for exercise, number in zip(self._record.exercises, copy.variants, strict=True):
            variant = exercise.variants[number]
            for question in exercise.questions:
                if choice := variant.choices.get(question.symbol):
                    options[question.label] = len(choice.order)
                elif isinstance(kind := kind_of(question), PartKind):
                    parts[question.label] = offered_parts(kind, exercise, variant)

        def fits(box: Box) -> bool:
            if box.parts:
                return box.parts == parts.get(box.label)
            return box.role != "choice" or len(box.cells) == options.get(box.label)

        # With other questions left out, the same boxes would stand for other labels.
        own = (leaf for leaf in reversed(self._kept) if list(leaf.without) == copy.exempt)
        fitting = (leaf for leaf in own if all(map(fits, leaf.boxes)))
        return sorted(fitting, key=lambda leaf: leaf.is_large != copy.large)

    def front(self) -> Leaf:
        """Return the layout of a first page. Some copies may never have been printed."""
        codes = sorted(self._copies, key=lambda code: bool(self._copies[code].exempt))
        leaves = next(filter(None, map(self.of_copy, codes)), self._kept)
        return min(leaves, key=lambda leaf: (leaf.number, leaf.is_large))

    def named(self, name: PageName) -> Leaf | None:
        """Return the layout of the page of this name, or None if it is another exam's."""
        if copy := self._copies.get(name.code):
            for leaf in reversed(self._kept):
                if leaf.number == name.number and page_name(self._record, copy, leaf) == name:
                    return leaf
        return None
