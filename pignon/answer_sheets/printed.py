"""What the exam's folder keeps of its printed answer sheets."""

from collections.abc import Mapping
from pathlib import Path

import msgspec

from pignon.answer_sheets.corner_codes import PageName, page_name
from pignon.answer_sheets.layout import Leaf
from pignon_grader.record import Record
from pignon_grader.scans.store import load_versioned
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import Topic

say = Topic("errors/scans")

LAYOUTS_NAME = "answer-sheet-layouts.json"


class _Layouts(msgspec.Struct):
    """Every distinct page ever printed here. It only grows, so old paper stays readable."""

    format: int = 1
    leaves: list[Leaf] = []


def save_printed(leaves: Mapping[str, list[Leaf]], path: Path) -> None:
    """Keeps these copies' layouts, and writes to `path` where each cell stands in their PDF."""
    kept = load_versioned(path.with_name(LAYOUTS_NAME), _Layouts)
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
        self._kept = load_versioned(folder / LAYOUTS_NAME, _Layouts).leaves
        if not self._kept:
            raise say.error("never_printed", file=folder)

    def of_copy(self, code: str) -> list[Leaf]:
        """The layouts that this copy may have been printed with, the latest first."""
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
        """None for a page of another exam."""
        if copy := self._copies.get(name.code):
            for leaf in self.of_copy(name.code):
                if page_name(self._record, copy, leaf) == name:
                    return leaf
        return None
