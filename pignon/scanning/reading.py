"""Reads every answer of a straightened page. It knows the boxes, and nothing of the key."""

from itertools import groupby

import numpy as np
from PIL import Image

from pignon.answer_sheets.layout import PIXELS_A_MM, around
from pignon.scanning.crosses import read_crosses
from pignon.scanning.frames import Frame
from pignon.scanning.ink import Written, cut, has_mark, printed_lines
from pignon.scanning.numbers import read_number
from pignon.scanning.straightening import Straight
from pignon.scanning.strips import darkness
from pignon_grader.journal.facts import Reading, Rectangle
from pignon_grader.resources import Lang

SURE = 0.85  # The least confidence at which a reading may stand unseen.


def read_page(straight: Straight, lang: Lang) -> dict[str, Reading]:
    readings = {}
    for label, own in groupby(straight.frames, lambda frame: frame.box.label):
        frames = list(own)
        written, shown = _read_answer(straight.page, frames)
        # A frame that is not seen may be hidden, with what is written in it.
        found = np.mean([frame.found for frame in frames])
        if not straight.is_trusted or found < (0.6 if written.text else 1):
            written = written._replace(doubt=written.doubt or "misplaced")
        readings[label] = Reading(
            text=written.text if lang == "fr" else written.text.replace(",", "."),
            confidence=round(
                min(written.confidence, 0.5) if written.doubt else written.confidence, 4
            ),
            is_sure=written.confidence >= SURE and not written.doubt,
            regions=[_region(each) for each in shown],
            doubt=written.doubt,
        )
    return readings


def _read_answer(page: Image.Image, frames: list[Frame]) -> tuple[Written, list[list[Frame]]]:
    """Return what counts as the answer, and the groups of frames that the teacher should see."""
    firsts, spares = ([f for f in frames if f.box.spare == spare] for spare in (False, True))
    if frames[0].box.role == "free":
        if _has_ink(page, frames[0]):  # A printed grid counts, so the teacher always sees it.
            return Written("", 0.0, True, doubt="frame"), [firsts]
        return Written("", 1.0, False), [firsts]
    first, spare = (
        read_number(page, *each[:2])
        if each[0].box.role == "number"
        else read_crosses(page, each[0])
        for each in (firsts, spares)
    )
    written = _chosen(first, spare)
    if firsts[-1].box.role == "free" and _has_ink(page, firsts[-1]):
        written = written._replace(doubt="unit")
    return written, [firsts, spares] if spare.is_marked else [firsts]


def _chosen(first: Written, spare: Written) -> Written:
    """Return the spare if the first is struck out. Any other use of both is for the teacher."""
    confidence = first.confidence * spare.confidence
    if spare.text:
        if first.is_struck:
            return spare._replace(confidence=confidence)
        is_whole = first.text and not first.doubt and first.confidence >= 0.9
        return (first if is_whole else spare)._replace(confidence=confidence, doubt="two_answers")
    if first.is_struck:
        return first._replace(doubt="struck")
    doubt = first.doubt or spare.doubt
    if not first.text and (first.is_marked or spare.is_marked):
        doubt = doubt or "faint"
    return first._replace(confidence=confidence, doubt=doubt)


def _has_ink(page: Image.Image, frame: Frame) -> bool:
    area = around(frame.box.cells)
    dark = darkness(np.asarray(cut(page, frame, area)))
    return has_mark(dark, printed_lines(dark.shape, area, [area], 0.9))


def _region(frames: list[Frame]) -> Rectangle:
    left, top, width, height = around(tuple(cell for each in frames for cell in each.box.cells))
    before = 5 if frames[0].box.role == "choice" else 2.2  # To show the first option's letter.
    corners = frames[0].corners(left - before, top - 1.8, left + width + 1.4, top + height + 2)
    low, high = corners.min(0) / PIXELS_A_MM, corners.max(0) / PIXELS_A_MM
    x, y, across, down = (round(float(each), 1) for each in (*low, *(high - low)))
    return x, y, across, down
