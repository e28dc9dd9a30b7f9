"""Accounts for all the new ink of a page: it is read in its cells, or shown to the teacher.

Each answer owns its row, from one edge of the paper to the other. Ink there that its boxes did not
read makes a doubt, and widens its crop. Ink between two rows is a doubt for both, and ink far from
any row is a stray. Nothing here knows the key.

| doubt | besides those of `reading`, the answer has |
|---|---|
| `red` | red or green ink, on a page with another ink: it may be the teacher's |
| `sign` | a minus before its cells |
| `letter` | an option's letter circled or crossed |
| `unit_changed` | ink on or by its printed unit |
| `outside` | any other ink outside its boxes |
| `streak` | a feeder's streak or a fold through it |
| `working` | no number, but ink in its strip |
| `misplaced` | a frame that was not found, or that glare or a slip of paper hides in part |
| `poor_scan` | no ink, or a reading short of certain, on a page with a flaw |
"""

from itertools import groupby
from typing import NamedTuple

import numpy as np
from PIL import Image

from pignon.answer_sheets.layout import PAPER, PIXELS_A_MM, around
from pignon.scanning import reading, workings
from pignon.scanning.colours import Colours, without
from pignon.scanning.flaws import judged
from pignon.scanning.masks import Mask, grown, parts, window
from pignon.scanning.new_ink import GRID, Mark, NewInk, grain_of, new_ink
from pignon.scanning.originals import Original
from pignon.scanning.reading import SURE, Answer, Written
from pignon.scanning.straightening import Frame, Points, Straight, warped
from pignon_grader.journal.facts import Reading, Rectangle, Strip
from pignon_grader.record import option_letter
from pignon_grader.resources import Lang

SURE_ON_A_POOR_SCAN = 0.98

# How far writing may run out of its box, in mm, and still be read: left, up, right and down.
_OVERRUN = {
    "number": (2.2, 2.4, 1.5, 3.0),
    "exponent": (1.5, 2.4, 1.5, 2.5),
    "choice": (2.0, 2.0, 2.0, 2.0),
    "free": (0.0, 0.0, 0.0, 0.0),
}
_STRIKE_OVERRUN = 7.0
_SPECK, _LEAST_STRAY = 1.6, 3.0  # mm
_TAIL = (1.9, 3.2)  # mm: what is smaller, just outside a box, is a comma or the end of a stroke.
_BEND = 0.55  # mm: the most that either strays from a line, unlike a small digit.
_NEAR = 6.0  # mm from a row.
_BEFORE = 6.5  # mm in which a minus is sought.


class PageReading(NamedTuple):
    readings: dict[str, Reading]
    flaw: str
    strays: list[Rectangle]
    picture: Image.Image  # To store: in colour if the teacher must see some.
    strips: dict[str, Strip]


class _Row:
    """An answer, with the marks that are its own."""

    def __init__(self, frames: list[Frame], answer: Answer) -> None:
        self.frames, self.answer = frames, answer
        self.label, self.role = frames[0].box.label, frames[0].box.role
        self.firsts = [frame for frame in frames if not frame.box.spare]
        self.bounds = around(tuple(map(_placed, frames)))
        self.inside: list[Mark] = []  # Those that touch its cells.
        self.loose: list[Mark] = []  # Those that were not read, or not whole.


def read_page(
    straight: Straight, original: Original, image: Image.Image, lang: Lang
) -> PageReading:
    """Read a straightened page, whose scan was `image`."""
    dark = 255 - np.asarray(straight.page)
    grain = grain_of(dark)
    flaw, spread = judged(straight, image, has_grain=grain > 0)
    boxes = list(map(_placed, straight.frames))
    ink = new_ink(dark, lambda scan: original.laid_on(scan, straight.frames, spread), boxes, grain)
    answers = [frame for frame in straight.frames if frame.box.role != "working"]
    ink, strips = _without_workings(ink, straight.frames)
    groups = (list(own) for _, own in groupby(answers, lambda frame: frame.box.label))
    rows = [_Row(frames, _answer(ink, frames)) for frames in groups]
    strays = _share_out(ink.marks, rows)
    for row in rows:
        row.loose += _passed_over(row)

    picture, red, without_red = _in_colour(straight, image, ink, rows)
    readings = {}
    for row in rows:
        written = _with_loose_ink(row, ink)
        if any(id(mark) in red for mark in row.inside + row.loose):
            own = reading.read_answer(without_red, row.frames, ink.overlay).written
            written = (own if own.text else written)._replace(doubt="red")
        doubt = written.doubt or _doubt_of_the_scan(row, written, ink, straight.is_trusted, flaw)
        regions, strip = _regions(row, original.unit), strips.get(row.label)
        if strip and strip.is_written and not written.text:  # The result may stand in it.
            doubt, regions = doubt or "working", [around((*regions, strip.region))]
        if row.frames[0].box.parts and len(written.text) > 1:
            doubt = doubt or "two_answers"
        readings[row.label] = Reading(
            text=_as_typed(written.text, row, lang),
            confidence=round(written.confidence / 2 if doubt else written.confidence, 4),
            is_sure=written.confidence >= SURE and not doubt,
            regions=regions,
            doubt=doubt,
        )
    return PageReading(readings, flaw, _gathered(strays), picture, strips)


def _without_workings(ink: NewInk, frames: list[Frame]) -> tuple[NewInk, dict[str, Strip]]:
    """Return the ink that is not a strip's, and each strip by its label."""
    strips = [frame for frame in frames if frame.box.role == "working"]
    if not strips:
        return ink, {}
    boxes = [_placed(frame) for frame in frames if frame.box.role != "working"]
    marks, own = workings.set_apart(ink.marks, list(map(_placed, strips)), boxes)
    found = {
        frame.box.label: Strip(
            _on_the_page(workings.with_spill(_placed(frame), written)),
            workings.is_written(frame, written, ink),
        )
        for frame, written in zip(strips, own, strict=True)
    }
    return ink._replace(marks=marks), found


def _as_typed(text: str, row: _Row, lang: Lang) -> str:
    if parts := row.frames[0].box.parts:
        return " ; ".join(part for at, part in enumerate(parts) if option_letter(at) in text)
    return text if lang == "fr" else text.replace(",", ".")


def _in_colour(
    straight: Straight, image: Image.Image, ink: NewInk, rows: list[_Row]
) -> tuple[Image.Image, set[int], Image.Image]:
    """Return the picture to store, the ids of any corrections, and the page without those.

    A highlighter's mark joins the loose ones of a row of options, where it may be the answer.
    """
    if image.mode != "RGB":
        return straight.page, set(), straight.page
    colours, is_highlighted = Colours(image, straight.matrix), False
    for row in rows:
        if row.role == "choice" and (yellow := colours.highlighted(_with_letters(row))):
            row.loose += yellow
            is_highlighted = True
    corrections, channel = colours.corrections(ink.marks)
    if not (corrections or is_highlighted):
        return straight.page, set(), straight.page
    picture = Image.merge("RGB", [warped(each, straight.matrix) for each in image.split()])
    return picture, set(map(id, corrections)), without(channel, picture)


def _with_letters(row: _Row) -> Rectangle:
    left, top, width, height = row.bounds
    return left - 5, top, width + 5, height


def _answer(ink: NewInk, frames: list[Frame]) -> Answer:
    """Read it without what shows through; but a row is only blank if nothing at all is there."""
    answer = reading.read_answer(ink.page, frames, ink.overlay)
    if ink.ghosts and not answer.written.is_marked:
        top, height = around(tuple(map(_placed, frames)))[1::2]
        if any(
            (abs(mark.points[:, 1] - top - height / 2) < height / 2).any() for mark in ink.ghosts
        ):
            return answer._replace(written=Written("", 0.5, True, doubt="faint"))
    return answer


def _placed(frame: Frame, area: Rectangle | None = None) -> Rectangle:
    """Return where an area by the frame is on the scan, or else the frame itself."""
    left, top, width, height = area or around(frame.box.cells)
    corners = frame.corners(left, top, left + width, top + height) / PIXELS_A_MM
    (x, y), (right, bottom) = corners.min(0).tolist(), corners.max(0).tolist()
    return x, y, right - x, bottom - y


def _share_out(marks: list[Mark], rows: list[_Row]) -> list[Mark]:
    """Give each mark to its rows, and return those that have none."""
    shape = (round(PAPER[1] * GRID), round(PAPER[0] * GRID))
    owners, overrun, cancelled = np.full(shape, -1, np.int8), *np.zeros((2, *shape), bool)
    for index, row in enumerate(rows):
        for frame in row.frames:
            before, above, after, below = _OVERRUN[frame.box.role]
            for outline in frame.box.frames:
                left, top, width, height = _placed(frame, outline)
                owners[window((left, top, width, height), GRID)] = index
                zone = (left - before, top - above, width + before + after, height + above + below)
                overrun[window(zone, GRID)] = True
        if row.answer.is_first_struck:
            struck = around(tuple(map(_placed, row.firsts[:2])))
            overrun[window(struck, GRID, 3.5)] = cancelled[window(struck, GRID, 0.5)] = True
            ends = (
                struck[0] - _STRIKE_OVERRUN,
                struck[1],
                struck[2] + 2 * _STRIKE_OVERRUN,
                struck[3],
            )
            overrun[window(ends, GRID)] = True
            if row.role == "choice":
                cancelled[window(ends, GRID)] = True

    strays = []
    for mark in marks:
        at = mark.on_grid
        counts = np.bincount(owners[at] + 1, minlength=1)[1:]
        homes = [rows[index] for index in np.flatnonzero(counts >= 3) if not mark.is_on_print]
        for row in homes:
            row.inside.append(mark)
        beyond = mark.points[~overrun[at]]
        if homes:
            is_loose = len(beyond) >= 4 or any(_is_raised(mark, row) for row in homes)
        else:
            _, _, width, height = mark.bounds
            is_tail = len(beyond) < 4 and width < _TAIL[0] and height < _TAIL[1]
            is_speck = (is_tail and mark.bend < _BEND) or mark.size < _SPECK
            is_loose = not is_speck and not cancelled[at].all()
        if is_loose:
            near = homes + _rows_by(
                Mark(beyond) if homes and len(beyond) else mark, rows, _NEAR if not homes else 0
            )
            for row in dict.fromkeys(near):
                row.loose.append(mark)
            strays += [] if near else [mark]
    return strays


def _is_raised(mark: Mark, row: _Row) -> bool:
    """Tell whether it is a character astride the top of the cells: a power, or a correction."""
    _, top, _, height = mark.bounds
    is_astride = top < row.bounds[1] - 0.5 and top + height < row.bounds[1] + 2.5
    return row.role == "number" and is_astride and height > _SPECK and mark.bend > _BEND


def _rows_by(mark: Mark, rows: list[_Row], reach: float) -> list[_Row]:
    """Return the rows that it is level with; or else those within `reach`, above and below."""
    _, top, _, height = mark.bounds
    overlaps = [
        min(top + height, row.bounds[1] + row.bounds[3]) - max(top, row.bounds[1]) for row in rows
    ]
    least = min(height / 2, 3.0) if max(overlaps) >= min(height / 2, 3.0) or not reach else -reach
    return [row for row, overlap in zip(rows, overlaps, strict=True) if overlap >= least]


def _passed_over(row: _Row) -> list[Mark]:
    """Return the marks in its cells that a plain reading leaves out, such as an arrow."""
    written, read_from = row.answer.written, row.answer.read_from
    if not written.text or written.doubt:
        return []
    passed_over = []
    texts = dict(zip(map(id, read_from), written.text.partition("e")[::2], strict=False))
    for frame in row.frames:
        if frame.box.spare or not row.answer.is_first_struck:
            box, text = _placed(frame), texts.get(id(frame), "")
            marks = [each for each in row.inside if each.size > _TAIL[1] and _is_within(each, box)]
            span = around(tuple(each.bounds for each in marks))[2] if marks else 0.0
            is_wider = row.role == "number" and span > (len(text) + 1.5) * frame.box.cells[0][2]
            passed_over += marks if is_wider or not text else []
    return passed_over


def _with_loose_ink(row: _Row, ink: NewInk) -> Written:
    """Return the best reading of all that is in the row, with what makes it doubtful."""
    written = row.answer.written
    if row.role == "number" and (signed := _with_minus(row, ink.marks)):
        return written._replace(text=signed, doubt="sign")
    if not row.loose:
        return written
    if row.role == "free":
        return written._replace(confidence=0.0, doubt="frame" if written.is_marked else "outside")
    if written.doubt in ("filled", "unit"):  # Such ink often runs out of its box.
        return written
    if row.role == "choice":
        letters = _letters_marked(row)
        return written._replace(
            text=written.text or letters, doubt="letter" if letters else "outside"
        )
    left, width = ink.overlay.unit
    unit = (left - 1, row.bounds[1] - 2, width + 2, row.bounds[3] + 4)
    if written.text:
        is_by_unit = any(_is_within(mark, unit) for mark in row.loose)
        return written._replace(doubt="unit_changed" if is_by_unit else written.doubt or "outside")
    note = around(tuple(mark.bounds for mark in row.loose))
    return written._replace(text=reading.read_note(ink.page, note, ink.overlay), doubt="outside")


def _is_within(mark: Mark, area: Rectangle) -> bool:
    """Tell whether most of it is in the area."""
    return bool(_within(mark.points, area).mean() > 0.5)


def _within(points: Points, area: Rectangle) -> Mask:
    offsets = points - area[:2]
    return np.asarray(((offsets >= 0) & (offsets <= area[2:])).all(1))


def _with_minus(row: _Row, marks: list[Mark]) -> str:
    """Return its number with any minus that stands before its cells or its power's; else "".

    Such a minus joins the row's loose marks, however small it is.
    """
    texts, found = list(row.answer.written.text.partition("e")[::2]), []
    for index, frame in enumerate(row.answer.read_from[:2]):
        box = _placed(frame)
        if dashes := [mark for mark in marks if texts[index] and _is_minus_before(mark, box)]:
            texts[index] = "-" + texts[index].lstrip("-+")
            found += dashes
    row.loose += found
    return "e".join(filter(None, texts)) if found else ""


def _is_minus_before(mark: Mark, box: Rectangle) -> bool:
    left, top, _, height = box
    if mark.is_on_print or mark.points[0, 1] > top + height or mark.points[-1, 1] < top:
        return False
    before = Mark(mark.points[mark.points[:, 0] < left])
    if not len(before.points) or not _is_within(before, (left - _BEFORE, top, _BEFORE, height - 1)):
        return False
    start, _, long, thick = before.bounds
    least = 0.5 if start > left - 2.6 else 0.8  # There, the printed symbol may hide most of it.
    return long > least and thick < min(long + 0.1, 1.6)


def _letters_marked(row: _Row) -> str:
    """Return the options whose letter or box has a loose mark on it, or around it."""
    marked = set()
    for frame in row.frames:
        before = frame.box.before
        for option, (x, y, width, height) in enumerate(frame.box.cells):
            area = _placed(frame, (x - before - 0.2, y - 2.5, width + before + 0.5, height + 5))
            if any(_is_within(mark, area) for mark in row.loose):
                marked.add(option)
    return "".join(map(option_letter, sorted(marked)))


def _doubt_of_the_scan(
    row: _Row, written: Written, ink: NewInk, is_trusted: bool, flaw: str
) -> str:
    # A frame that is not seen may be hidden, with what is written in it.
    found = np.mean([frame.found for frame in row.frames])
    if flaw and (not written.text or written.confidence < SURE_ON_A_POOR_SCAN):
        return "poor_scan"
    areas = [_placed(frame, outline) for frame in row.firsts for outline in frame.box.frames]
    is_hidden = any(_within(ink.overlay.faded, around((area,), 1.0)).any() for area in areas)
    if not is_trusted or is_hidden or found < (0.6 if written.text else 1):
        return "misplaced"
    if written.text:
        # It may hide the next character too.
        bounds = (mark.bounds for mark in row.inside if mark.size > _SPECK)
        areas = [(x - 3, row.bounds[1], width + 8, row.bounds[3]) for x, _, width, _ in bounds]
    return "streak" if any(each.crosses(area) for each in ink.streaks for area in areas) else ""


def _regions(row: _Row, units: tuple[float, float]) -> list[Rectangle]:
    """Return the answer, and its spare if that is used; or one area, with all the loose ink."""
    regions = []
    for frames in row.answer.shown:
        left, top, width, height = around(tuple(cell for each in frames for cell in each.box.cells))
        before = (
            frames[0].box.before if row.role == "choice" else 2.2
        )  # To show the first option's letter.
        regions.append(
            _placed(frames[0], (left - before, top - 1.8, width + before + 1.4, height + 3.8))
        )
    if row.loose:
        unit = [(units[0], row.bounds[1], units[1], 1.0)] if row.role == "number" else []
        loose = (around((mark.bounds,), 1.5) for mark in row.loose)
        regions = [around((*regions, *unit, *loose))]
    return list(map(_on_the_page, regions))


def _gathered(strays: list[Mark]) -> list[Rectangle]:
    """Return an area around each group of strays, such as a sentence."""
    step = 3.0  # mm
    inked = np.zeros((int(PAPER[1] / step) + 1, int(PAPER[0] / step) + 1), bool)
    cells = [tuple((mark.points / step).astype(int).T[::-1]) for mark in strays]
    for at in cells:
        inked[at] = True
    joined, numbers = grown(inked, 1), np.zeros(inked.shape, int)
    numbers[joined] = parts(joined)
    groups: dict[int, list[Mark]] = {}
    for mark, at in zip(strays, cells, strict=True):
        groups.setdefault(int(numbers[at][0]), []).append(mark)
    return [
        _on_the_page(around(tuple(mark.bounds for mark in group), 2.0))
        for group in groups.values()
        if max(mark.size for mark in group) >= _LEAST_STRAY or len(group) > 2
    ]


def _on_the_page(area: Rectangle) -> Rectangle:
    low, high = np.clip([area[:2], np.add(area[:2], area[2:])], 0, PAPER)
    x, y, across, down = (round(float(each), 1) for each in (*low, *(high - low)))
    return x, y, across, down
