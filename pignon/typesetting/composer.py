"""What every document is written with: words, numbers, figures and headers, in one dialect."""

from collections.abc import Collection, Sequence
from functools import cache, lru_cache

from pignon.markup.formulas import Amount
from pignon.markup.typography import on_one_line
from pignon.markup.writer import Writer
from pignon.model.solving.curve_readings import only_read
from pignon.presentation import ExerciseView, FigureView, QuestionView
from pignon.typesetting import layout
from pignon.typesetting.dialects import Dialect, Section
from pignon.typesetting.pictures import Pictures
from pignon.typesetting.variants import Variants
from pignon_grader.record import Copy

_LONGEST_NAME = 200  # characters printed
_NARROWEST_CAPTION = 50.0  # mm
_WIDEST_LABEL = 7.8
_BETWEEN_FIGURES = 6.0


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[:longest] + "…"


class Composer:
    """Its public texts are all in the dialect's markup."""

    def __init__(
        self,
        variants: Variants,
        dialect: Dialect,
        pictures: Pictures,
        lacking: Collection[str],
        *,
        two_sided: bool = True,
    ) -> None:
        """A name that holds one of the `lacking` characters gives way to the copy's code."""
        self.variants = variants
        self.record = record = variants.record
        self.dialect = dialect
        self.pictures = pictures
        self.lacking = frozenset(lacking)
        self.two_sided = two_sided  # then a blank page evens out each copy
        self.writer = Writer(dialect.markup, record.lang)
        self.say = lru_cache(maxsize=1024)(self.writer.message)
        self.text = lru_cache(maxsize=1024)(self.writer.text)
        self.verbatim = lru_cache(maxsize=1024)(dialect.markup.verbatim)
        self.number = cache(self._number)
        self.points = cache(self._points)
        self.picture = lru_cache(maxsize=64)(self._picture)
        self.rooms = cache(self._rooms)
        self.title = self.text(record.header.title) or self.say("default_title")

    def views(self, copy: Copy) -> list[ExerciseView]:
        """Of its exercises, with no answers."""
        return [
            self.variants.view(self.dialect.markup, index, number, solved=False)
            for index, number in enumerate(copy.variants)
        ]

    def solved(self, index: int, number: int) -> ExerciseView:
        return self.variants.view(self.dialect.markup, index, number, solved=True)

    def _rooms(self, index: int) -> list[float]:
        """The height that each answer of an exercise takes by hand, the same on every copy."""
        exercise, rooms = self.record.exercises[index], []
        read = only_read(exercise)
        for question, view in zip(exercise.questions, self.solved(index, 0).questions, strict=True):
            drawn = sum(row.height for row in self.figure_rows(view.answer_figures))
            is_reading = question.symbol in read and len(view.steps) <= 1
            rooms.append(0.0 if is_reading else layout.room_to_answer(view, drawn))
        return rooms

    def label(self, question: QuestionView) -> str:
        """From Q100 it is shrunk, so as not to touch the text beside it."""
        label = question.label
        return self.dialect.fit(label, _WIDEST_LABEL) if len(label) > len("Q99") else label

    def name(self, copy: Copy) -> str:
        return self._name(copy.code, copy.student.name)

    def _name(self, code: str, name: str) -> str:
        name = shortened(on_one_line(name).strip(), _LONGEST_NAME)
        return self.verbatim(name if self.lacking.isdisjoint(name) else code)

    def section(self, code: str, name: str, body: list[str], *, turn_over: bool = False) -> Section:
        """One student's pages, with their footer."""
        say, comment = self.say, self.dialect.comment
        words = say("page"), say("blank_page") * self.two_sided, say("turn_over") * turn_over
        opening, closing = self.dialect.copy(self.verbatim(code), self._name(code, name), *words)
        rule, owner = comment("=" * 70), shortened(on_one_line(f"{code} {name}"), _LONGEST_NAME)
        return ["", rule, comment(owner.strip()), rule, opening, *filter(None, body), closing, ""]

    def header(self, title: str, version: str = "") -> str:
        header, say = self.record.header, self.say
        group = header.group and say("group", group=self.text(header.group))
        duration = header.duration and say("duration", duration=self.text(header.duration))
        version = version and say("version", version=self.verbatim(version))
        lines = (self.text(header.school), group), (self.text(header.date), duration)
        cells = (" – ".join(filter(None, texts)) for texts in (*lines, (title, version)))
        return self.dialect.call("Header", *cells)

    def identity(self, code: str, name: str, mark: str = "", *, to_fill: bool = False) -> str:
        """On a sheet that is `to_fill`, a student who is not named finds lines to write on."""
        m, say = self.dialect.call, self.say
        printed = self._name(code, name)
        who = f"{say('name')} {self.dialect.markup.strong(printed) if printed else m('Line', 80.0)}"
        if to_fill and not printed:
            first_name = say("first_name"), 75.0 if self.record.header.group else 40.0
            lines = [first_name, *[(say("class"), 19.0)] * (not self.record.header.group)]
            who += m("NextBlock") + " ".join(f"{word} {m('Line', width)}" for word, width in lines)
        return m("Identity", who, say("code"), self.verbatim(code), mark and say("mark"), mark)

    def exercise_heading(self, index: int, view: ExerciseView, points: str) -> str:
        title = f"{self.say('exercise', number=str(index + 1))} {view.title}"
        return self.dialect.call("Exercise", title, points)

    def _number(self, value: float) -> str:
        return self.writer.quantity(Amount(round(value, 3)))

    def _points(self, value: float, out_of: float | None = None) -> str:
        most = value if out_of is None else out_of
        is_singular = most < 2 if self.record.lang == "fr" else most == 1
        written = self.number(value) + (
            "" if out_of is None else self.text("/") + self.number(most)
        )
        return self.say("point" if is_singular else "points", points=written)

    def _picture(self, figure: FigureView) -> tuple[str, float, float]:
        """Its markup, width and height."""
        picture = self.pictures.of(figure)
        if picture is None:
            return self.say("missing_image"), 35.0, 5.0
        return self.dialect.drawing(picture), picture.width, picture.height

    def figure_rows(self, figures: Sequence[FigureView]) -> list[layout.FigureRow]:
        if not figures:
            return []
        pictures = [self.picture(figure) for figure in figures]
        widths = [
            max(width, _NARROWEST_CAPTION * bool(figure.caption)) + 0.1
            for figure, (_, width, _) in zip(figures, pictures, strict=True)
        ]
        rows = []
        for row in layout.packed(widths, layout.TEXT_WIDTH, _BETWEEN_FIGURES):
            columns = [(widths[at], pictures[at][0], figures[at].caption) for at in row]
            is_bare = len(columns) == 1 and not columns[0][2]
            markup = columns[0][1] if is_bare else self.dialect.figures(columns)
            width = sum(widths[at] + _BETWEEN_FIGURES for at in row) - _BETWEEN_FIGURES
            height = max(pictures[at][2] for at in row)
            rows.append(layout.FigureRow(markup, width, height, [(at, widths[at]) for at in row]))
        return rows
