"""What the exam's folder keeps of its printed answer sheets."""

from collections.abc import Mapping
from pathlib import Path

import msgspec

from pignon.answer_sheets.corner_codes import PageName, page_name
from pignon.answer_sheets.layout import Leaf
from pignon_grader.record import Record
from pignon_grader.storage.files import MEGABYTE, copies_of, read_bytes, write_atomically
from pignon_grader.storage.toml_files import check_format
from pignon_grader.wording.messages import Topic

say = Topic("errors/scans")

LAYOUTS_NAME = "answer-sheet-layouts.json"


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
            check_format(msgspec.json.decode(data, type=_Format).format, 1, path)
            leaves += msgspec.json.decode(data, type=_Layouts).leaves
        except (msgspec.MsgspecError, UnicodeDecodeError) as error:
            raise say.error("damaged_store", file=path, error=str(error)) from error
    return list(dict.fromkeys(leaves))


def save_printed(leaves: Mapping[str, list[Leaf]], path: Path) -> None:
    """Keep these copies' layouts, and write to `path` where each cell stands in their PDF."""
    kept = _Layouts(leaves=_printed_leaves(path.parent))
    printed = [(code, leaf) for code, own in leaves.items() for leaf in own]
    kept.leaves = list(dict.fromkeys(kept.leaves + [leaf for _, leaf in printed]))
    write_atomically(path.with_name(LAYOUTS_NAME), msgspec.json.encode(kept))
    copies: dict[str, list[object]] = {code: [] for code in leaves}
    for page, (code, leaf) in enumerate(printed, 1):
        copies[code] += [
            {"page": page, "label": b.label, "role": b.role, "spare": b.spare, "cells": b.cells}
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
        options = {
            question.label: len(choice.order)
            for exercise, number in zip(
                self._record.exercises, self._copies[code].variants, strict=True
            )
            for question in exercise.questions
            if (choice := exercise.variants[number].choices.get(question.symbol))
        }
        return [
            leaf
            for leaf in reversed(self._kept)
            if all(b.role != "choice" or len(b.cells) == options.get(b.label) for b in leaf.boxes)
        ]

    def named(self, name: PageName) -> Leaf | None:
        """Return the layout of the page of this name, or None if it is another exam's."""
        if copy := self._copies.get(name.code):
            for leaf in self.of_copy(name.code):
                if page_name(self._record, copy, leaf) == name:
                    return leaf
        return None
