"""What the exports share: which variants go out, and a variant as pieces of HTML."""

import io
import re
import zipfile
from collections.abc import Callable
from functools import cache, partial
from html import escape
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from pignon.markup.base import Markup
from pignon.markup.html import unbroken_numbers
from pignon.markup.plain import Plain
from pignon.presentation import Presenter
from pignon.presentation.values import VariantValues, points_text
from pignon.presentation.views import ExerciseView, QuestionView, StatementView
from pignon.presentation.web_images import WebImage
from pignon_grader.lms import Reference, online_questions
from pignon_grader.marking import Marker
from pignon_grader.record import Question, Record, Variant
from pignon_grader.record.durations import lengthened, minutes_of
from pignon_grader.record.kinds import AnsweredBy, kind_of
from pignon_grader.resources import data_folder
from pignon_grader.wording.messages import Topic

say = Topic("errors/exports")
words = Topic("lms")

Advance = Callable[[int, int], None]  # how much is done, out of how much

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
LONGEST_TITLE = 150  # Moodle stores 255 characters of a name
_LONGEST_OPTION = 60  # characters; a drop-down does not wrap on a phone


class Bank(NamedTuple):
    content: bytes
    notes: list[str]  # what was written, and what to do with it
    warnings: list[str]


class OnlineQuestion(NamedTuple):
    """A question of one variant, as an LMS asks it."""

    question: Question
    view: QuestionView
    options: list[str]  # in plain text, as they come back in a report
    lettered: bool  # then `options` are letters, and the text lists what they stand for
    parts: list[StatementView]  # to show before it


@cache
def template(name: str) -> Template:
    return Environment(
        loader=FileSystemLoader(data_folder("templates") / "lms"),
        autoescape=name.endswith(".xml"),  # views are already in HTML
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    ).get_template(name)


def xml_bytes(name: str, **fields: object) -> bytes:
    return _NOT_XML.sub("", template(name).render(fields)).encode("utf-8")


def zipped(files: dict[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)  # undated, so that one record gives one package
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def exam_title(record: Record) -> str:
    """Return the exam's title, or else its exercises': an LMS lists activities by name alone."""
    titles = ", ".join(dict.fromkeys(exercise.title for exercise in record.exercises))
    title = record.header.title or titles
    return title if len(title) <= LONGEST_TITLE else f"{title[: LONGEST_TITLE - 1]}…"


def time_limit_notes(record: Record) -> list[str]:
    duration = record.header.duration
    if minutes := minutes_of(duration):
        return [say("time_limit", minutes=minutes)]
    return [say("no_time_limit", duration=duration)] if duration else []


def adaptation_warnings(record: Record) -> list[str]:
    """Return what a quiz, which is the same for all, cannot do for adapted papers."""
    said, duration = Topic("errors/adaptations"), record.header.duration
    named = [(copy.student.name or copy.code, copy) for copy in record.copies]
    exempt = [f"{name} ({', '.join(copy.exempt)})" for name, copy in named if copy.exempt]
    timed = [
        f"{name} ({longer})"
        for name, copy in named
        if copy.extra_time and (longer := lengthened(duration, copy.extra_time))
    ]
    listed = {"lms_questions": exempt, "lms_time": timed}
    return [said(key, students=students) for key, students in listed.items() if students]


def labels_of(record: Record, answered_by: AnsweredBy) -> str:
    """Return the labels of the questions that are answered in this way, as one text."""
    questions = (question for exercise in record.exercises for question in exercise.questions)
    return ", ".join(each.label for each in questions if kind_of(each).answered_by == answered_by)


def open_question_warnings(record: Record) -> list[str]:
    if not any(map(online_questions, record.exercises)):
        raise say.error("only_open")
    labels = labels_of(record, "work")
    return [say("open_left_out", labels=labels)] if labels else []


class ExerciseExport:
    """One exercise of a record, as an LMS asks it."""

    def __init__(self, record: Record, position: int, free_text: bool, markup: Markup) -> None:
        self.record = record
        self.free_text = free_text
        self.position = position
        self.reference = partial(Reference, record.id, position)  # of a variant, by its number
        self.exercise = exercise = record.exercises[position]
        self.questions = online_questions(exercise)
        self.lang = record.lang
        self.presenter = Presenter(exercise, record.lang, markup)
        self._plain = Presenter(exercise, record.lang, Plain())
        self._marker = Marker(exercise, record.rules, record.lang)

    def present(self, variant: Variant) -> tuple[ExerciseView, list[OnlineQuestion]]:
        left_out = [it.label for it in self.exercise.questions if it not in self.questions]
        view = self.presenter.view(variant, left_out=left_out)
        plain = self._plain.view(variant, solved=False) if variant.choices else view
        asked, parts = [], []
        for question, shown, in_text in zip(
            self.exercise.questions, view.questions, plain.questions, strict=True
        ):
            # A part of a long problem keeps its text and data when its first question is left out.
            parts += [shown.part] if shown.part else []
            if question in self.questions:
                texts = [option.text for option in in_text.options]
                lettered = bool(texts) and not self._can_be_listed(question, variant, texts)
                if texts and not lettered:  # then the student never sees a letter
                    shown.answer = next(each.text for each in shown.options if each.is_right)
                letters = [option.letter for option in shown.options]
                options = letters if lettered else texts
                asked.append(OnlineQuestion(question, shown, options, lettered, parts))
                parts = []
            elif shown.kind.is_marked_by_hand and question.target:  # later ones use its value
                parts += [self._stated(question.target, variant)]
        return view, asked

    def _stated(self, symbol: str, variant: Variant) -> StatementView:
        writer = self.presenter.writer
        amount = VariantValues(self.exercise, self.presenter.calculator, variant).amount(symbol)
        equality = f"{writer.symbol(symbol)} = {writer.quantity(amount)}"
        text = words.text("admitted", self.lang, equality=equality)
        return StatementView(title="", paragraphs=[text], givens=[], tables=[], figures=[])

    def _can_be_listed(self, question: Question, variant: Variant, texts: list[str]) -> bool:
        """Whether the options are short words that the marker knows when they come back."""
        choice = variant.choices[question.symbol]
        options = self.exercise.items[choice.item].options
        # A `<` would cut off the rest of the answers in Moodle's report.
        if kind_of(question).answered_by != "option" or re.search("[${<]", "".join(options)):
            return False
        label, mark = question.label, partial(self._marker.mark, excused=self._marker.judges)
        return all(
            len(text) <= _LONGEST_OPTION
            and mark(variant, {label: text})[label].verdict
            == ("correct" if position == choice.right else "wrong")
            for position, text in enumerate(texts)
        )

    def points_text(self, points: float) -> str:
        return points_text(self.presenter.writer, points)

    def image_attributes(self, address: str, image: WebImage) -> str:
        description = escape(image.description or words.text("figure", self.lang))
        return f'src="{address}" alt="{description}" width="{round(image.width)}"'

    def fields(self) -> dict[str, object]:
        """Return what the macros of `exercise.html` need."""
        return {
            "words": words.patterns(self.lang),
            "say": self.presenter.writer.message,
            "points": self.points_text,
            "unbroken": unbroken_numbers,
            "units_required": self.record.rules.require_units,
        }

    def how_to_type(self) -> str:
        if all(kind_of(each).answered_by != "number" for each in self.questions):
            return ""
        if self.record.rules.require_units:
            return words.text("how_to_type_units", self.lang)
        return words.text("how_to_type_free" if self.free_text else "how_to_type", self.lang)
