"""Draws the answer sheet, at the positions that `pignon.answer_sheets.layout` gives."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from pignon.answer_sheets import compact, large, layout, printed
from pignon.answer_sheets.layout import FIRST, LEFT, PAPER, RIGHT, SPARE, UNIT, Leaf, Row, around
from pignon.figures import model
from pignon.markup.base import on_one_line
from pignon.presentation.table_rows import offered_parts
from pignon.presentation.views import ExerciseView, QuestionView
from pignon.typesetting import large_leaves
from pignon.typesetting.composer import Composer, shortened
from pignon.typesetting.dialects import Picture, Section, Shared
from pignon.typesetting.placed import HEAD_LEFT, HEAD_WIDTH, Placed, line
from pignon_grader.journal.facts import Rectangle
from pignon_grader.record import Copy, option_letter
from pignon_grader.record.kinds import PartKind, kind_of

# The reader locks onto the black frames. Lines between cells are pale, so a comma shows on one.
_FRAME, _BETWEEN, _EXAMPLE = model.Pen(0.3), model.Pen(0.16, grey=0.68), model.Pen(0.2, grey=0.5)
_NAME_BOX = (HEAD_LEFT, 15.5, HEAD_WIDTH, 8.5)
_EXAMPLE_BOXES = layout.number_boxes("", 39.0, spare=False)
_FIGURE_GAP, _CAPTION = 4.0, 9.0
_EXAMPLE_STRIP = (SPARE, 39.0, RIGHT - SPARE, 9.0)
_PROMPT_SIZE, _PROMPT_LINE, _PROMPT_LINES, _LONGEST_PROMPT = 8.5, 3.8, 3, 300
_PROMPT_WIDTH = RIGHT - layout.FRAME_LEFT


class Reprint(NamedTuple):
    """What both engines print alike on a page, for a scan to be compared with."""

    section: Section  # Its lines, its figures and the short texts of its rows.
    lettering: list[Rectangle]  # Where each of those texts is.
    prose: list[Rectangle]  # Left out: the engines set it differently, and a name may change.
    with_figures: set[str]  # The labels of the frames that are not empty.


def answer_sheet(doc: Composer, copy: Copy) -> Section:
    """Return its pages, each in layers: those that other copies have too are laid out once."""
    page_name = partial(printed.page_name, doc.record, copy)  # by the whole exam
    doc, copy = doc.paper_of(copy)
    views = doc.views(copy)
    pages: list[Section] = []
    for rows, leaf in _pages(doc, copy):
        asked: list[Placed] = []
        for row in rows:
            if row.question:
                view = _view_of(doc, row, views)
                asked += (
                    _prompt(doc, copy, row, view) if leaf.is_compact and not leaf.is_large else ()
                )
                asked += _in_frame(doc, row, view)
        own = [*_owner(doc, copy), *_codes(doc, page_name(leaf))]
        places = tuple((row.exercise, row.top, row.question and row.question.label) for row in rows)
        form = doc.kept((leaf, places), partial(_put, doc, _form(doc, rows, leaf, views)))
        layers = (Shared(layer, is_backdrop=True) for layer in (form, _put(doc, asked)) if layer)
        pages.append([*layers, _put(doc, own)])
    return doc.in_its_type(doc.dialect.leaves(pages))


def _form(
    doc: Composer, rows: list[Row], leaf: Leaf, views: list[ExerciseView]
) -> Iterator[Placed]:
    """Yield what is the same on every copy that has these rows."""
    yield Placed(0, 0, doc.dialect.drawing(_lines(leaf)))
    yield from _heading(doc, leaf)
    for row in rows:
        if row.question:
            yield from _question(doc, row, _view_of(doc, row, views), leaf)
            yield from _spare_notes(doc, row) if leaf.is_compact or leaf.is_large else ()
        else:
            yield _title(doc, row, doc.dialect.markup.italic(views[row.exercise].title))


def reprint(doc: Composer, copy: Copy, leaf: Leaf) -> Reprint:
    """Return a page as it was printed. Its stored boxes decide, not this release's layout."""
    doc = doc.sized(large=leaf.is_large)
    views, with_figures = doc.views(copy), set()
    placed: list[Placed] = []
    heading = *_heading(doc, leaf), *_owner(doc, copy)
    prose = [*_pale_frames(leaf), *(each.area for each in heading), *leaf.prose]
    for row in layout.rows_of(doc.record, leaf):
        if row.question:
            view = _view_of(doc, row, views)
            placed += _question(doc, row, view, leaf)
            for figure in _in_frame(doc, row, view):
                placed.append(figure)
                with_figures.add(row.question.label)
                if any(each.caption for each in view.figures):
                    left, _, width, _ = row.boxes[0].cells[0]
                    prose.append((left, figure.y + figure.height, width, _caption_height(doc)))
        else:
            prose.append(_title_area(doc, copy, row))
    page = _put(doc, [Placed(0, 0, doc.dialect.drawing(_lines(leaf))), *placed])
    lettering = [each.area for each in placed if each.width]
    return Reprint(doc.in_its_type(doc.dialect.leaves([[page]])), lettering, prose, with_figures)


def _put(doc: Composer, placed: Iterable[Placed]) -> str:
    return "\n".join(doc.dialect.put(each.x, each.y, each.markup) for each in placed)


def _view_of(doc: Composer, row: Row, views: list[ExerciseView]) -> QuestionView:
    assert row.question
    questions = doc.record.exercises[row.exercise].questions
    return views[row.exercise].questions[questions.index(row.question)]


def _title(doc: Composer, row: Row, markup: str) -> Placed:
    return line(doc, LEFT, row.top + 1, RIGHT - LEFT, markup, 9)


def _title_area(doc: Composer, copy: Copy, row: Row) -> Rectangle:
    title = _ruled(doc, copy, row.exercise).title
    width = min(1.04 * doc.page.width_of(title, 9) / doc.page.type_scale + 2, RIGHT - LEFT)
    return _title(doc, row, "")._replace(width=width).area


def _ruled(doc: Composer, copy: Copy, index: int) -> ExerciseView:
    return doc.variants.ruled(index, copy.variants[index], solved=False)


def save_leaves(doc: Composer, copies: Sequence[Copy], pdf: Path) -> Path:
    """Write, beside the PDF of these copies' answer sheets, where its cells stand."""
    path = pdf.with_suffix(".json")
    leaves = {c.code: [leaf for _, leaf in _pages(*doc.paper_of(c))] for c in copies}
    printed.save_printed(leaves, path)
    return path


def side_count(doc: Composer, copy: Copy) -> int:
    return len(_lay_out(*doc.paper_of(copy)))


def _pages(doc: Composer, copy: Copy) -> Iterator[tuple[list[Row], Leaf]]:
    pages = _lay_out(doc, copy)
    for rows, leaf in zip(pages, layout.leaves_of(pages), strict=True):
        if doc.options.compact or doc.page.is_large:
            areas = (area for row in rows for area in _prose_areas(doc, copy, row))
            prose = tuple((x, round(y, 1), round(w, 1), round(h, 1)) for x, y, w, h in areas)
            leaf = replace(leaf, is_compact=doc.options.compact, prose=prose)
        yield rows, replace(leaf, is_large=doc.page.is_large, without=tuple(copy.exempt))


def _prose_areas(doc: Composer, copy: Copy, row: Row) -> Iterator[Rectangle]:
    if not row.question:
        yield _title_area(doc, copy, row)
    elif row.boxes[0].role == "free" and not doc.page.is_large:
        yield LEFT, row.top - 0.6, RIGHT - LEFT, row.boxes[0].cells[0][1] - row.top - 0.3
    yield from (each.area for each in _spare_notes(doc, row))


def _lay_out(doc: Composer, copy: Copy) -> list[list[Row]]:
    needs, views = {}, None
    for index, exercise in enumerate(doc.record.exercises):
        for place, question in enumerate(exercise.questions):
            is_frame = kind_of(question).field == "frame"
            room = doc.rooms(index)[place] if is_frame or doc.options.compact else 0.0
            if is_frame and question.figure:
                views = views or doc.views(copy)
                room = max(room, _figures(doc, views[index].questions[place])[1] + 4)
            need = compact.Need(room)
            needs[question.label] = (
                _need(doc, copy, index, place, need) if doc.options.compact else need
            )
    if doc.page.is_large:
        return large.lay_out(doc.record, copy, needs)
    if doc.options.compact:
        drawn = zip(doc.record.exercises, copy.variants, strict=True)
        choices = (it for each, number in drawn for it in each.variants[number].choices.items())
        options = tuple((symbol, len(choice.order)) for symbol, choice in choices)
        key = options, tuple(needs.values())
        return doc.kept(key, partial(compact.lay_out, doc.record, copy, needs))
    return layout.lay_out(doc.record, copy, {label: need.room for label, need in needs.items()})


def _need(doc: Composer, copy: Copy, index: int, place: int, need: compact.Need) -> compact.Need:
    """Return a question's need, with its parts to tick or else the prompt of its frame."""
    exercise = doc.record.exercises[index]
    kind = kind_of(exercise.questions[place])
    if isinstance(kind, PartKind):
        parts = offered_parts(kind, exercise, exercise.variants[copy.variants[index]])
        width = 1.04 * max(doc.page.width_of(each, 9) for each in parts)
        if doc.page.is_large:
            return need._replace(parts=parts, part_width=width)
        width /= doc.page.type_scale
        if compact.is_ticked(ticked := need._replace(parts=parts, part_width=width)):
            return ticked
    if kind.is_read_from_scan:
        return need
    lines = _prompt_lines(doc, _ruled(doc, copy, index).questions[place].prompt)
    return need._replace(prompt=min(lines, _PROMPT_LINES) * _PROMPT_LINE + 1.4)


def _prompt_lines(doc: Composer, text: str) -> int:
    """Return its lines, with room for a wider font. A list or a displayed formula has too many."""
    if text != on_one_line(text):
        return _PROMPT_LINES + 1
    return doc.page.lines_of(text, 0.92 * _PROMPT_WIDTH * doc.page.type_scale, _PROMPT_SIZE)


def _prompt(doc: Composer, copy: Copy, row: Row, view: QuestionView) -> Iterator[Placed]:
    """Yield the label and the prompt above a frame. The statement has the whole of a long one."""
    if row.boxes[0].role != "free":
        return
    plain = _view_of(doc, row, [_ruled(doc, copy, at) for at in range(len(copy.variants))]).prompt
    markup = view.prompt
    if _prompt_lines(doc, plain) > _PROMPT_LINES:
        markup = doc.text(shortened(" ".join(on_one_line(plain).split()), _LONGEST_PROMPT))
    yield line(doc, LEFT, row.top, 7.5, doc.dialect.markup.strong(view.label), 9.5)
    prompt = doc.dialect.paragraph(markup, _PROMPT_WIDTH, _PROMPT_SIZE, "left")
    yield Placed(layout.FRAME_LEFT, row.top + 0.3, prompt)


def _spare_notes(doc: Composer, row: Row) -> Iterator[Placed]:
    """Yield the words before a spare, which has no column of its own on a compact page."""
    if doc.page.is_large:
        yield from large_leaves.notes(doc, row)
    elif spare := next((box for box in row.boxes if box.spare), None):
        _, top, _, height = spare.cells[0]
        left = LEFT + 2 if spare.role == "number" else UNIT[0] + 0.5
        note = doc.dialect.markup.italic(doc.say("leaf_if_struck"))
        yield line(doc, left, top + height / 2 - 1.4, 12.5, note, 7.5, "right")


def _figures(doc: Composer, view: QuestionView) -> tuple[list[Placed], float]:
    """Return its rows of figures, about x = 0 and from y = 0; and the height of them all."""
    placed, top = [], 0.0
    for row in doc.figure_rows(view.figures, to_draw_on=True):
        placed.append(Placed(-row.width / 2, top, row.markup, height=row.height))
        has_caption = any(view.figures[at].caption for at, _ in row.columns)
        top += row.height + (_caption_height(doc) if has_caption else 0.0) + _FIGURE_GAP
    return placed, top - _FIGURE_GAP


def _caption_height(doc: Composer) -> float:
    return _CAPTION * doc.page.line_scale


def _owner(doc: Composer, copy: Copy) -> Iterator[Placed]:
    if doc.page.is_large:
        yield from large_leaves.owner(doc, copy)
        return
    say, strong = doc.say, doc.dialect.markup.strong
    yield line(doc, HEAD_LEFT + 2, 18, 118, f"{say('leaf_name')} {strong(doc.name(copy))}", 11)
    code = f"{say('leaf_code')} {strong(doc.verbatim(copy.code))}"
    yield line(doc, HEAD_LEFT + 120, 18, 38, code, 11, "right")


def _heading(doc: Composer, leaf: Leaf) -> Iterator[Placed]:
    if leaf.is_large:
        yield from large_leaves.heading(doc, leaf)
        return
    say, strong, paragraph = doc.say, doc.dialect.markup.strong, doc.dialect.paragraph
    title = strong(say("leaf_title")) + doc.verbatim(" – ") + doc.title
    yield line(doc, HEAD_LEFT, 9, HEAD_WIDTH, title, 13, "center")
    page = say("leaf_page", number=doc.number(leaf.number), count=doc.number(leaf.count))
    yield line(doc, HEAD_LEFT, 284, 100, say("leaf_footer"), 8)
    yield line(doc, HEAD_LEFT + 144, 284, 16, page, 8, "right")
    digits, exponent = _EXAMPLE_BOXES
    top = layout.LATER_TOP - 5
    if leaf.number == 1:
        top = digits.cells[0][1] - 3.8
        rules = paragraph(
            say("leaf_rules_compact" if leaf.is_compact else "leaf_rules"),
            RIGHT - LEFT,
            8.5,
            "left",
        )
        yield Placed(LEFT, 26.0, rules, RIGHT - LEFT, 7.0)
        yield from _example(doc, leaf)
    if leaf.is_compact:
        spares = [box.spare for box in leaf.boxes if box.role == "number"]
        mend = say("leaf_mend_compact" if any(spares) or not spares else "leaf_mend_in_strip")
        yield line(doc, HEAD_LEFT, 279.5, HEAD_WIDTH, mend, 8)
    for left, width, key in (
        (FIRST, 50, "leaf_answer"),
        (exponent.cells[0][0], 15, "leaf_power"),
        (UNIT[0], UNIT[1], "leaf_unit"),
        (SPARE, RIGHT - SPARE, "leaf_working" if leaf.is_compact else "leaf_spare"),
    ):
        yield line(doc, left, top, width, strong(say(key)), 8)


def _example(doc: Composer, leaf: Leaf) -> Iterator[Placed]:
    digits, exponent = _EXAMPLE_BOXES
    top, italic = digits.cells[0][1], doc.dialect.markup.italic
    yield line(doc, LEFT, top + 3, 19, italic(doc.say("leaf_example")), 9)
    point = "," if doc.record.lang == "fr" else "."
    for box, text in ((digits, f"−12{point}5"), (exponent, "3")):
        for (x, y, width, height), character in zip(box.cells, text, strict=False):
            yield line(doc, x, y + height / 2 - 2.6, width, doc.verbatim(character), 15, "center")
    yield _times_ten(doc, digits)
    if leaf.is_compact:
        yield line(
            doc, SPARE + 3, top + 2.4, RIGHT - SPARE - 6, doc.say("leaf_example_working"), 12
        )
        return
    mend = doc.dialect.paragraph(doc.say("leaf_mend"), RIGHT - SPARE, 8, "left")
    yield Placed(SPARE, top + 0.5, mend, RIGHT - SPARE, 7.0)


def _times_ten(doc: Composer, digits: layout.Box) -> Placed:
    left, top, width, _ = around(digits.cells)
    return line(doc, left + width + 1.3, top + 5, 5.2, doc.verbatim("×10"), 8)


def _question(doc: Composer, row: Row, view: QuestionView, leaf: Leaf) -> Iterator[Placed]:
    if leaf.is_large:
        yield from large_leaves.question(doc, row, view)
        return
    _, top, _, height = around(row.boxes[0].cells)
    top += min(height, 9) / 2 - 1.7
    if not (leaf.is_compact and row.boxes[0].role == "free"):  # There it stands by the prompt.
        yield line(doc, LEFT, top, 7.5, doc.dialect.markup.strong(view.label), 9.5)
    if view.symbol:
        yield line(doc, LEFT + 8, top, FIRST - LEFT - 10.4, view.symbol, 10, "right")
    if view.kind.field == "cells" and view.unit and not doc.record.rules.require_units:
        yield line(doc, UNIT[0], top, UNIT[1], view.unit, 10)
    for box in row.boxes:
        if box.role == "number":
            yield _times_ten(doc, box)
        elif box.role == "choice":
            for option, (x, y, _, _) in enumerate(box.cells):
                name = doc.text(box.parts[option]) if box.parts else option_letter(option)
                width = box.before - 1 if box.parts else 3.4
                yield line(doc, x - width - 1, y + 2, width, name, 9, "right")


def _in_frame(doc: Composer, row: Row, view: QuestionView) -> Iterator[Placed]:
    """Yield the figures of an open question, in the middle of its frame."""
    if view.kind.field == "frame":
        left, top, width, height = row.boxes[0].cells[0]
        figures, filled = _figures(doc, view)
        for each in figures:
            yield each._replace(x=left + width / 2 + each.x, y=top + (height - filled) / 2 + each.y)


def _pale_frames(leaf: Leaf) -> list[Rectangle]:
    """Return the frame of the name, and that of the example's working if it has one."""
    if leaf.is_large:
        return [large_leaves.NAME_BOX]
    return [_NAME_BOX, _EXAMPLE_STRIP] if leaf.is_compact and leaf.number == 1 else [_NAME_BOX]


@lru_cache(maxsize=32)
def _lines(leaf: Leaf) -> Picture:
    examples: tuple[layout.Box, ...]
    examples = large_leaves.EXAMPLE_BOXES if leaf.is_large else _EXAMPLE_BOXES
    examples = examples if leaf.number == 1 else ()
    rows = [box for box in leaf.boxes + examples if box.role in ("number", "exponent")]
    between = [(x, y, 0, height) for box in rows for x, y, _, height in box.cells[1:]]
    frames = [frame for box in leaf.boxes for frame in box.frames]
    name, *strips = _pale_frames(leaf)
    pale = [name, *(around(box.cells) for box in examples), *strips]
    return _on_page((between, _BETWEEN), (frames, _FRAME), (pale, _EXAMPLE))


def _codes(doc: Composer, name: printed.PageName) -> Iterator[Placed]:
    for corner, (left, top) in enumerate(printed.CORNERS):
        runs = printed.dark_runs(name, corner)
        yield Placed(left, top, doc.dialect.modules(runs, printed.MODULES, printed.SIDE))


def _on_page(*layers: tuple[Sequence[Rectangle], model.Pen]) -> Picture:
    """Return a drawing as large as the paper."""
    page = model.Box(0, -PAPER[1], PAPER[0], 0)
    shapes = []
    for rectangles, pen in layers:
        contours = []
        for left, top, width, height in rectangles:
            corner = complex(left, -top)
            points = (corner, corner + width, corner + width - height * 1j, corner - height * 1j)
            contours.append(model.Contour(points if width else points[1:3], closed=bool(width)))
        if contours:
            shapes.append(model.Shape(tuple(contours), pen, None, page))
    return Picture(*PAPER, model.Figure(tuple(shapes), (), page, ""))
