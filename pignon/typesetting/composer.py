"""Fills the document templates for one copy at a time."""

import hashlib
from collections.abc import Callable, Collection
from functools import cache, lru_cache
from typing import NamedTuple

import msgspec
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pignon.markup.formulas import Amount
from pignon.markup.plain import Plain
from pignon.markup.typography import on_one_line
from pignon.markup.writer import Writer
from pignon.presentation import ExerciseView, FigureView, Presenter
from pignon.typesetting import layout
from pignon.typesetting.dialects import Dialect
from pignon.typesetting.pictures import Pictures
from pignon_grader.marking.results import AnswerResult, StudentResult
from pignon_grader.quantities.tolerance import DEFAULT_TOLERANCE
from pignon_grader.record import Copy, Record
from pignon_grader.resources import data_folder, messages

_LONGEST_NAME = 200  # characters printed
_LONGEST_ANSWER = 1000
_BLOCKS_REMEMBERED = 1000


class Part(NamedTuple):
    """One exercise of a copy."""

    number: int
    view: ExerciseView
    plain: ExerciseView | None = None  # on a sheet, the same as plain text, to measure
    given_width: float = 0.0  # on a sheet, of the column of "Z1 = 20"
    rooms: tuple[float, ...] = ()  # on a sheet, the height left to work on each question


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(data_folder("templates") / "documents"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        optimized=False,  # compiling would take longer than it saves
    )
    environment.globals["layout"] = layout
    return environment


def _shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[:longest] + "…"


class Composer:
    """Templates know it as `doc`. Its public texts are all in the dialect's markup."""

    def __init__(
        self, record: Record, dialect: Dialect, pictures: Pictures, lacking: Collection[str]
    ) -> None:
        """A name that holds one of the `lacking` characters gives way to the copy's code."""
        self.record = record
        self.dialect = dialect
        self.pictures = pictures
        self.lacking = frozenset(lacking)
        self.writer = Writer(dialect.markup, record.lang)
        self.say = lru_cache(maxsize=1024)(self.writer.message)
        self.text = lru_cache(maxsize=1024)(self.writer.text)
        self.verbatim = lru_cache(maxsize=1024)(dialect.markup.verbatim)
        self.number = cache(self._number)
        self.points = cache(self._points)
        self.title = self.text(record.header.title) or self.say("default_title")
        self._presenters = [
            Presenter(each, record.lang, dialect.markup) for each in record.exercises
        ]
        self._plain = [Presenter(each, record.lang, Plain()) for each in record.exercises]
        self._sizes = cache(self._sheet_sizes)
        self._blocks: dict[bytes, str] = {}
        self.instructions = self._instructions()

    def sheet(self, copy: Copy) -> str:
        parts = []
        for index, number in enumerate(copy.variants):
            exercise = self.record.exercises[index]
            variant = exercise.variants[number]
            view = self._presenters[index].view(variant, solved=False)
            is_measured = exercise.items or exercise.tables
            plain = self._plain[index].view(variant, solved=False) if is_measured else view
            parts.append(Part(index + 1, view, plain, *self._sizes(index)))
        return self._filled("sheet", copy.code, copy.student.name, copy.version, parts)

    def key(self, copy: Copy) -> str:
        parts = [self._solved(index, number) for index, number in enumerate(copy.variants)]
        return self._filled("key", copy.code, copy.student.name, copy.version, parts)

    def feedback(self, student: StudentResult) -> str:
        parts = [
            self._solved(index, number)
            for index, number in enumerate(student.variants)
            if number is not None
        ]
        name = student.name or student.email or student.id
        return self._filled("feedback", student.code, name, "", parts, student=student)

    def _solved(self, index: int, number: int) -> Part:
        variant = self.record.exercises[index].variants[number]
        return Part(index + 1, self._presenters[index].view(variant))

    def _sheet_sizes(self, index: int) -> tuple[float, tuple[float, ...]]:
        """The same on every copy, so that all have their page breaks in the same places."""
        rooms = tuple(map(layout.room_to_work, self._solved(index, 0).view.questions))
        return layout.given_width(self.record.exercises[index]), rooms

    def _filled(
        self, template: str, code: str, name: str, version: str, parts: list[Part], **more: object
    ) -> str:
        name = _shortened(on_one_line(name).strip(), _LONGEST_NAME)
        body = (
            _environment()
            .get_template(f"{template}.j2")
            .render(
                doc=self,
                m=self.dialect.call,
                say=self.say,
                parts=parts,
                code=self.verbatim(code),
                name=self.verbatim(name if self.lacking.isdisjoint(name) else code),
                version=version and self.say("version", version=self.verbatim(version)),
                **more,
            )
        )
        rule = self.dialect.comment("=" * 70)
        owner = self.dialect.comment(on_one_line(f"{code} {name}").strip())
        return f"\n{rule}\n{owner}\n{rule}\n{body.strip()}\n"

    def _instructions(self) -> list[str]:
        """The teacher's own paragraphs, then the rules that apply to these questions."""
        rules = self.record.rules
        questions = [each for exercise in self.record.exercises for each in exercise.questions]
        kinds = {question.kind for question in questions}
        points, total = (
            self.number(sum(each.points for each in questions)),
            self.number(rules.total),
        )
        key = "scale" if points == total else "scale_converted"
        sentences = [self.say(key, points=points, total=total)]
        if "number" in kinds:
            tolerance = self.writer.quantity(Amount(100 * DEFAULT_TOLERANCE.amount, "%"))
            sentences.append(self.say("rule_numbers", tolerance=tolerance))
            sentences += [self.say("rule_units")] * rules.require_units
        if "choice" in kinds:
            sentences.append(self.say("rule_choices"))
        own = [line.strip() for line in self.record.header.instructions.splitlines()]
        return [*map(self.text, filter(None, own)), " ".join(sentences)]

    def once(self, *inputs: object, caller: Callable[[], str]) -> str:
        """A template's block, written again only for other inputs: copies share most questions."""
        key = hashlib.sha256(msgspec.msgpack.encode(inputs)).digest()
        if key not in self._blocks:
            if len(self._blocks) > _BLOCKS_REMEMBERED:
                self._blocks.clear()
            self._blocks[key] = caller()
        return self._blocks[key]

    def _number(self, value: float) -> str:
        return self.writer.quantity(Amount(round(value, 3)))

    def _points(self, value: float, out_of: float | None = None) -> str:
        most = value if out_of is None else out_of
        is_singular = most < 2 if self.record.lang == "fr" else most == 1
        written = self.number(value) + (
            "" if out_of is None else self.text("/") + self.number(most)
        )
        return self.say("point" if is_singular else "points", points=written)

    def picture(self, figure: FigureView | None) -> tuple[str, float, float]:
        """Its markup, width and height."""
        picture = self.pictures.of(figure)
        if picture is None:
            return (self.say("missing_image"), 35.0, 5.0) if figure else ("", 0.0, 0.0)
        return self.dialect.drawing(picture), picture.width, picture.height

    def typed(self, answer: AnswerResult) -> str:
        return self.verbatim(_shortened(answer.typed.strip(), _LONGEST_ANSWER))

    def why(self, answer: AnswerResult) -> str:
        if answer.feedback == messages("feedback", self.record.lang).get(answer.verdict):
            return ""  # it only says the verdict again
        return self.text(_shortened(answer.feedback.strip(), _LONGEST_ANSWER))

    def verdict(self, answer: AnswerResult) -> str:
        if answer.max_points == 0:
            return self.say("verdict_void")
        is_partial = answer.verdict == "wrong" and answer.points > 0
        return self.say("verdict_partial" if is_partial else f"verdict_{answer.verdict}")
