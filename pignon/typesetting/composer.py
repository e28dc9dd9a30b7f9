"""What every document is written with: words, numbers, figures and headers, in one dialect."""

import hashlib
import math
from collections.abc import Callable, Collection, Hashable, Sequence
from functools import cache, cached_property, lru_cache, partial
from itertools import combinations
from typing import Any, NamedTuple, TypeVar

from msgspec.structs import replace

from pignon.markup.base import Markup, on_one_line
from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.model.solving.curve_readings import only_read
from pignon.presentation import Presenter
from pignon.presentation.exempted import Paper, paper_of
from pignon.presentation.values import VariantValues
from pignon.presentation.views import ExerciseView, FigureView, QuestionView
from pignon.typesetting.dialects import Dialect, Image, Line, Picture, Section, source_of
from pignon.typesetting.options import PrintOptions, Ruler
from pignon_grader.record import Copy, Record
from pignon_grader.record.calculation import Calculator

LONGEST_NAME = 200  # characters printed
_NARROWEST_CAPTION = 50.0  # mm
_SMALLEST_IMAGE = 42.0  # mm along its longer side, once shrunk to stand beside a diagram
_SHRINKING = 0.95
_AFTER_LABEL = 2.2
_MOST_KEPT = 128
# A figure in large print: its least lettering in points, zoom if it has none, and room in mm.
_LARGE_LETTERING, _LARGE_ZOOM, _TALLEST_LARGE = 14.2, 1.5, 150.0

_HANDWRITING = 1.3  # how much larger a drawing is by hand than in the key
_WRITTEN_LINE = 7.0

Item = TypeVar("Item")


class FigureRow(NamedTuple):
    """Figures side by side, each over its caption."""

    markup: str
    width: float
    height: float  # without the captions
    columns: list[tuple[int, float]]  # of each figure: its index in the list, and its width


class Pictures:
    """Prepares each picture once, and keeps the files that the documents name."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self.has_unreadable = False
        self._drawn = lru_cache(maxsize=256)(self._picture)

    def of(self, figure: FigureView) -> Picture | None:
        return self._drawn(replace(figure, caption=""))  # which each markup writes in its own way

    def _picture(self, figure: FigureView) -> Picture | None:
        if not figure.image:
            drawing = figure.draw()
            return Picture(drawing.width, drawing.height, drawing)
        from pignon.figures.images import in_plain_form, label_layer

        bitmap = in_plain_form(figure.image)
        if bitmap is None:
            self.has_unreadable = True
            return None
        name = f"image-{hashlib.sha256(figure.image).hexdigest()[:12]}.{bitmap.extension}"
        self.files[name] = bitmap.data
        image = Image(name, *bitmap.size(figure.width))
        if not figure.labels:
            return Picture(image.width, image.height, image=image)
        layer = label_layer((image.width, image.height), figure.labels, figure.lang)
        return Picture(layer.width, layer.height, layer, image)


class Variants:
    """The views of an exam's variants, in any markup.

    A variant is viewed up to five times, so its values are worked out and rounded only once.
    """

    def __init__(self, record: Record) -> None:
        self.record = record
        self.values = lru_cache(maxsize=256)(self._values)
        self._calculators = [Calculator(exercise) for exercise in record.exercises]
        self._presenter = cache(self._new_presenter)
        self.ruler = Ruler()
        self.ruled = lru_cache(maxsize=256)(partial(self.view, self.ruler))  # views to measure

    def view(self, markup: Markup, index: int, number: int, *, solved: bool) -> ExerciseView:
        """Return the view of the variant `number` of the exercise `index`."""
        return self._presenter(markup, index).view_of(self.values(index, number), solved=solved)

    def _values(self, index: int, number: int) -> VariantValues:
        exercise = self.record.exercises[index]
        return VariantValues(exercise, self._calculators[index], exercise.variants[number])

    def _new_presenter(self, markup: Markup, index: int) -> Presenter:
        return Presenter(self.record.exercises[index], self.record.lang, markup)


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[:longest] + "…"


class Composer:
    """Writes the parts that documents share. Its public texts are all in the dialect's markup."""

    def __init__(
        self,
        variants: Variants,
        pictures: Pictures,
        options: PrintOptions,
        dialect: Dialect,
        lacking: Collection[str] = (),
        positions: Sequence[int] = (),
    ) -> None:
        """A name that holds one of the `lacking` characters gives way to the copy's code.

        `positions` are those of its exercises in the whole exam, if it is only a part of one.
        """
        self._positions = positions
        self._papers = lru_cache(maxsize=64)(self._paper)
        self.variants = variants
        self.record = record = variants.record
        self.dialect = dialect
        self.pictures = pictures
        self.lacking = frozenset(lacking)
        self.options, self.page = options, options.page
        self.writer = Writer(dialect.markup, record.lang)
        self.say = lru_cache(maxsize=1024)(self.writer.message)
        self.text = lru_cache(maxsize=1024)(self.writer.text)
        self.verbatim = lru_cache(maxsize=1024)(dialect.markup.verbatim)
        self.number = cache(self._number)
        self.points = cache(self._points)
        self.picture = lru_cache(maxsize=64)(self._picture)
        self.rooms = cache(self._rooms)
        self._unsolved = lru_cache(maxsize=256)(
            partial(variants.view, dialect.markup, solved=False)
        )
        self._kept: dict[Hashable, Any] = {}
        self.title = self.text(record.header.title) or self.say("default_title")

    def document(self, body: str) -> str:
        """Return the whole source file that prints these sections."""
        return self.dialect.document(body, self.page, self.record.lang)

    def paper_of(self, copy: Copy, *, large: bool | None = None) -> tuple["Composer", Copy]:
        """Return the composer of what this copy has of the exam, and the copy in its record."""
        doc = self
        if copy.exempt or copy.extra_time:
            doc, paper = self._papers(tuple(copy.exempt), copy.extra_time)
            copy = paper.copy(copy)
        return doc.sized(large=copy.large if large is None else large), copy

    def _paper(self, exempt: tuple[str, ...], extra_time: float) -> tuple["Composer", Paper]:
        paper = paper_of(self.record, exempt, extra_time)
        shared = self.pictures, self.options, self.dialect, self.lacking
        return Composer(Variants(paper.record), *shared, paper.positions), paper

    def sized(self, *, large: bool) -> "Composer":
        """Return itself, or its twin in large print, whose sections go in the same document."""
        return self._in_large_print if large and not self.page.is_large else self

    @cached_property
    def _in_large_print(self) -> "Composer":
        options = self.options._replace(page=self.page.in_large_print())
        others = self.dialect, self.lacking, self._positions
        return Composer(self.variants, self.pictures, options, *others)

    def in_its_type(self, section: Section) -> Section:
        """Return it as any document can take it. Stamps are laid out in the usual type."""
        if not self.page.is_large:
            return section
        opening, closing = self.dialect.large_print(self.page)
        return [opening, *(source_of([line]) for line in section), closing]

    def kept(self, key: Hashable, make: Callable[[], Item]) -> Item:
        """Return what `make` gave for an earlier copy with this key, or else make it."""
        made: Item = self._kept[key] if key in self._kept else make()
        if len(self._kept) < _MOST_KEPT:
            self._kept[key] = made
        return made

    def views(self, copy: Copy) -> list[ExerciseView]:
        """Return the views of its exercises, with no answers."""
        return [self._unsolved(index, number) for index, number in enumerate(copy.variants)]

    def solved(self, index: int, number: int) -> ExerciseView:
        return self.variants.view(self.dialect.markup, index, number, solved=True)

    def _rooms(self, index: int) -> list[float]:
        """Return the height that each answer of an exercise takes by hand, on every copy."""
        exercise = self.record.exercises[index]
        read, solved = only_read(exercise), self.solved(index, 0).questions
        return [
            0.0 if question.symbol in read and len(view.steps) <= 1 else self._room(view)
            for question, view in zip(exercise.questions, solved, strict=True)
        ]

    def _room(self, solved: QuestionView) -> float:
        scale = self.page.box_scale
        working = sum(13.0 if step.conversions else 9.0 for step in solved.steps)
        if not solved.kind.is_marked_by_hand:
            return scale * min(7.0 + max(working, 9.0, 7.0 * min(solved.points, 3)), 60.0)
        # If the question has figures, the answer is drawn on them.
        rows = [] if solved.figures else self.figure_rows(solved.answer_figures, to_draw_on=True)
        drawn = sum(row.height for row in rows)
        needed = _HANDWRITING * drawn + scale * (working + _WRITTEN_LINE)
        room = max(scale * solved.space, needed if drawn or working else 8.0)
        return min(room, self.page.tallest_frame)

    def label(self, question: QuestionView) -> str:
        """Return its label, shrunk from Q100 so as not to touch the text beside it."""
        label, widest = question.label, self.page.label_width - _AFTER_LABEL
        return self.dialect.fit(label, widest) if len(label) > len("Q99") else label

    def name(self, copy: Copy) -> str:
        return self._name(copy.code, copy.student.name)

    def _name(self, code: str, name: str) -> str:
        name = shortened(on_one_line(name).strip(), LONGEST_NAME)
        return self.verbatim(name if self.lacking.isdisjoint(name) else code)

    def section(
        self, code: str, name: str, body: list[Line], *, turn_over: bool = False
    ) -> Section:
        """Return one student's pages, with their footer."""
        say, comment = self.say, self.dialect.comment
        blank = say("blank_page") if self.options.two_sided else ""
        words = say("page"), blank, say("turn_over") if turn_over else ""
        opening, closing = self.dialect.copy(self.verbatim(code), self._name(code, name), *words)
        rule, owner = comment("=" * 70), shortened(on_one_line(f"{code} {name}"), LONGEST_NAME)
        pages = self.in_its_type([opening, *body, closing])
        return ["", rule, comment(owner.strip()), rule, *pages, ""]

    def header(self, title: str, version: str = "") -> str:
        header, say = self.record.header, self.say
        group = header.group and say("group", group=self.text(header.group))
        duration = header.duration and say("duration", duration=self.text(header.duration))
        version = version and say("version", version=self.verbatim(version))
        lines = (self.text(header.school), group), (self.text(header.date), duration)
        cells = (" – ".join(filter(None, texts)) for texts in (*lines, (title, version)))
        return self.dialect.call("Header", *cells)

    def identity(self, code: str, name: str, mark: str = "", *, to_fill: bool = False) -> str:
        """Return the box with the name, the code and the mark."""
        say, who = self.say, self.who(code, name, to_fill=to_fill)
        cells = who, say("code"), self.verbatim(code), mark and say("mark"), mark
        return self.dialect.call("Identity", *cells)

    def who(self, code: str, name: str, *, to_fill: bool = False) -> str:
        """Return the name. On a sheet that is `to_fill`, an unnamed copy has lines to write on."""
        m, say = self.dialect.call, self.say
        printed = self._name(code, name)

        def blank(word: str, width: float) -> str:
            grown = 16 * (self.page.type_scale - 1)  # what larger type adds to the word
            return f"{say(word)} {m('Line', self.page.in_proportion(width) - grown)}"

        strong = self.dialect.markup.strong
        who = f"{say('name')} {strong(printed)}" if printed else blank("name", 80)
        if to_fill and not printed:
            who += m("NextBlock")
            if self.record.header.group:
                who += blank("first_name", 75)
            else:
                who += f"{blank('first_name', 40)} {blank('class', 19)}"
        return who

    def exercise_heading(self, index: int, view: ExerciseView, points: str) -> str:
        position = self._positions[index] if self._positions else index
        title = f"{self.say('exercise', number=str(position + 1))} {view.title}"
        return self.dialect.call("Exercise", title, points)

    def _number(self, value: float) -> str:
        return self.writer.quantity(Amount(round(value, 3)))

    def _points(self, value: float, out_of: float | None = None) -> str:
        if out_of is None:
            return self.say("points", value, points=self.number(value))
        written = self.number(value) + self.text("/") + self.number(out_of)
        return self.say("points", out_of, points=written)

    def _picture(self, figure: FigureView, among: int = 1) -> tuple[str, float, float]:
        """Return its markup, width and height. It shares a frame `among` so many figures."""
        picture = self.pictures.of(figure)
        if picture is None:
            return self.say("missing_image"), 35.0, 5.0
        if not self.page.is_large:
            return self.dialect.drawing(picture), picture.width, picture.height
        sizes = [label.size for label in picture.drawing.labels] if picture.drawing else []
        wanted = _LARGE_LETTERING / min(sizes) if sizes else _LARGE_ZOOM
        room = (self.page.text_width - 0.5) / picture.width, _TALLEST_LARGE / among / picture.height
        zoom = 1.0 if figure.width else max(min(wanted, *room), 1.0)  # a set width may be a scale
        if picture.drawing:
            from pignon.figures.enlarging import with_larger_labels

            drawing = with_larger_labels(picture.drawing, _LARGE_LETTERING / zoom)
            picture = picture._replace(drawing=drawing)
        width, markup = zoom * picture.width, self.dialect.drawing(picture, is_sans=True)
        markup = self.dialect.call("Widened", picture.width, width, markup)
        return markup, width, zoom * picture.height

    def _column_width(self, figure: FigureView, among: int = 1) -> float:
        caption = _NARROWEST_CAPTION * self.page.line_scale if figure.caption else 0.0
        return max(self.picture(figure, among)[1], caption) + 0.1

    def _in_one_row(self, figures: Sequence[FigureView]) -> Sequence[FigureView]:
        """Shrink the images that have no width, if that sets them beside the other figures.

        They stay as they are if that would make them too small, or pile up their labels.
        """
        free = [at for at, figure in enumerate(figures) if figure.image and not figure.width]
        if not free or len(figures) < 2 or self.page.is_large:
            return figures
        room = self.page.text_width - self.page.figure_gap * (len(figures) - 1)
        tried, share = list(figures), 1.0
        while sum(map(self._column_width, tried)) > room:
            share *= _SHRINKING
            for at in free:
                usual = self.pictures.of(figures[at])
                if usual is None or usual.image is None:
                    return figures
                tried[at] = replace(figures[at], width=share * usual.image.width)
                if share * max(usual.image.width, usual.image.height) < _SMALLEST_IMAGE:
                    return figures
        return figures if any(_is_crowded(self.pictures.of(tried[at])) for at in free) else tried

    def figure_rows(
        self, figures: Sequence[FigureView], *, to_draw_on: bool = False
    ) -> list[FigureRow]:
        """Return the figures in rows. Those `to_draw_on` are never made smaller."""
        figures = figures if to_draw_on else self._in_one_row(figures)
        among = len(figures) if to_draw_on else 1
        pictures = [self.picture(figure, among) for figure in figures]
        widths = [self._column_width(figure, among) for figure in figures]
        rows, gap = [], self.page.figure_gap
        for row in packed(widths, self.page.text_width, gap):
            columns = [(widths[at], pictures[at][0], figures[at].caption) for at in row]
            is_bare = len(columns) == 1 and not columns[0][2]
            markup = columns[0][1] if is_bare else self.dialect.figures(columns)
            width = sum(widths[at] + gap for at in row) - gap
            height = max(pictures[at][2] for at in row)
            rows.append(FigureRow(markup, width, height, [(at, widths[at]) for at in row]))
        return rows


def _is_crowded(picture: Picture | None) -> bool:
    """Tell whether two of its labels overlap."""
    labels = picture.drawing.labels if picture and picture.drawing else ()
    return any(one.box.meets(other.box) for one, other in combinations(labels, 2))


def in_rows(items: Sequence[Item], length: int) -> list[Sequence[Item]]:
    return [items[start : start + length] for start in range(0, len(items), length)]


def in_two_columns(items: Sequence[Item], longest: int) -> list[list[Sequence[Item]]]:
    """Return blocks of two columns, each of at most `longest` items; the second may be empty."""
    blocks = math.ceil(len(items) / (2 * longest))
    return [
        [block[: math.ceil(len(block) / 2)], block[math.ceil(len(block) / 2) :]]
        for block in in_rows(items, math.ceil(len(items) / blocks) if items else 1)
    ]


def packed(widths: Sequence[float], room: float, gap: float = 0.0) -> list[list[int]]:
    """Return the indexes of each row, when items of these widths follow each other.

    >>> packed([60, 60, 60, 200], 130, gap=5)
    [[0, 1], [2], [3]]
    """
    rows: list[list[int]] = []
    filled = math.inf
    for index, width in enumerate(widths):
        if filled + width > room:
            rows.append([])
            filled = 0.0
        rows[-1].append(index)
        filled += width + gap
    return rows
