"""Moodle XML: a category for each exercise, and in it a cloze question for each variant."""

import re
import unicodedata
from base64 import b64encode
from typing import NamedTuple, assert_never

from pignon.exports import cloze
from pignon.exports.bank import (
    Advance,
    Bank,
    ExerciseExport,
    OnlineQuestion,
    labels_of,
    open_question_warnings,
    template,
    xml_bytes,
)
from pignon.exports.maths import WrappingTex
from pignon.exports.ranges import MistakeRanges, right_ranges
from pignon.presentation import FigureView
from pignon.presentation.web_images import WebImage, web_image
from pignon_grader.lms import moodle_questions
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.record import Record, Variant, right_letters
from pignon_grader.record.kinds import kind_of
from pignon_grader.wording.messages import Topic

say = Topic("errors/exports")
words = Topic("lms")

_LONGEST_TITLE = 150  # Moodle stores 255 characters of a name
_BOX = "<box>"  # stands for a part while the text around it is protected
_BETWEEN_LETTERS = ("", " ", ",", ", ", " et ", " and ")


class Cloze(NamedTuple):
    name: str
    reference: str
    texts: list[str]  # HTML: before the first part, between parts, and after the last
    parts: list[cloze.Part]
    solution: str
    files: dict[str, WebImage]  # by name

    @property
    def source(self) -> str:
        """Its text, as a teacher would write it."""
        return self._text_with([part.source for part in self.parts])

    @property
    def numbered_text(self) -> str:
        """Its text as Moodle stores it, with the parts apart."""
        return self._text_with([f"{{#{number}}}" for number in range(1, len(self.parts) + 1)])

    def _text_with(self, boxes: list[str]) -> str:
        return "".join(text + box for text, box in zip(self.texts, [*boxes, ""], strict=True))


class Category(NamedTuple):
    id: str  # the exercise's
    name: str
    points: float
    questions: list[Cloze]


def categories_of(
    record: Record, free_text: bool, advance: Advance | None, *, has_true_points: bool
) -> tuple[list[Category], list[str]]:
    """Return the categories, and warnings. Without `has_true_points`, Moodle shows weights."""
    warnings = open_question_warnings(record)
    if not free_text and (labels := labels_of(record, "expression")):
        warnings.append(say("formulas_left_out", labels=labels))
    used = {
        position: sorted({copy.variants[position] for copy in record.copies})
        for position, exercise in enumerate(record.exercises)
        if moodle_questions(exercise, free_text=free_text)
    }
    if not used:
        raise say.error("nothing_to_mark")
    categories, done = [], 0
    for position, variants in used.items():
        writer = _ClozeWriter(record, position, free_text, has_true_points)
        categories.append(category := writer.category())
        for variant in variants:
            category.questions.append(writer.question(variant))
            if advance:
                advance(done := done + 1, sum(map(len, used.values())))
    return categories, warnings


def moodle_name(text: str) -> str:
    """Return a name that Moodle keeps whole: with nothing like a tag, and no leading slash."""
    return " ".join(re.sub("[<>]", " ", text).split()).lstrip("/ ")[:_LONGEST_TITLE]


class _ClozeWriter(ExerciseExport):
    def __init__(
        self, record: Record, position: int, free_text: bool, has_true_points: bool
    ) -> None:
        super().__init__(record, position, WrappingTex())
        self.free_text = free_text
        self.mistakes = MistakeRanges(self.exercise, record.rules, record.lang)
        boxed = moodle_questions(self.exercise, free_text=free_text)
        self.left_out = [each.label for each in self.questions if each not in boxed]
        self.questions = boxed
        points = [question.points for question in boxed]
        self.weights = dict(zip(points, cloze.weights(points), strict=True))
        self.shows_weights = not has_true_points and any(p != w for p, w in self.weights.items())

    def points_text(self, points: float) -> str:
        if self.shows_weights:  # or "1 pt" would stand beside Moodle's "out of 2.00"
            return words.text("weight", self.lang, weight=self.weights[points])
        return super().points_text(points)

    def category(self) -> Category:
        exercise = self.exercise
        name = f"{moodle_name(exercise.title)} ({moodle_name(exercise.id)[:60]})"
        points = without_noise(sum(question.points for question in self.questions))
        return Category(exercise.id, f"{self.position + 1}. {name}", points, [])

    def question(self, number: int) -> Cloze:
        variant, reference = self.exercise.variants[number], self.reference(number)
        view, asked = self.present(variant)
        files: dict[str, WebImage] = {}

        def image(figure: FigureView) -> str:
            picture = web_image(figure)
            name = f"figure-{len(files) + 1}.{picture.extension}"
            files[name] = picture
            return self.image_attributes(f"@@PLUGINFILE@@/{name}", picture)

        fields = self.fields() | {"view": view, "asked": asked, "image": image}
        text = template("cloze.html").render(
            fields,
            box=_BOX,
            instructions=self._instructions(),
            reference=reference,
            left_out=", ".join(self.left_out),
        )
        return Cloze(
            name=f"{moodle_name(self.exercise.id)} {reference}",
            reference=str(reference),
            texts=cloze.protect(cloze.whole_in_reports(text)).split(_BOX),
            parts=[self._part(one, variant) for one in asked],
            solution=cloze.protect(template("solution.html").render(fields)),
            files=files,
        )

    def _instructions(self) -> str:
        typing = self.how_to_type(free_text=self.free_text)
        if self.free_text:
            return f"{typing} {words.text('marked_later', self.lang)}".strip()
        return typing and f"{typing} {words.text('how_to_type_moodle', self.lang)}"

    def _part(self, asked: OnlineQuestion, variant: Variant) -> cloze.Part:
        question, kind = asked.question, kind_of(asked.question)
        worth = question.points, self.weights[question.points]
        if self.free_text and kind.answered_by != "option":
            return cloze.free_text_part(*worth, words.text("recorded", self.lang))
        match kind.answered_by:
            case "number":
                ranges = [*right_ranges(question, variant), *self.mistakes.of(question, variant)]
                return cloze.numerical_part(*worth, ranges)
            case "option":
                right = variant.choices[question.symbol].right
                return cloze.drop_down_part(*worth, asked.options, right)
            case "options":
                letters = right_letters(question, variant)
                return cloze.text_part(*worth, [each.join(letters) for each in _BETWEEN_LETTERS])
            case "word":
                keys = kind.keys(self.exercise, variant, self.lang)
                return cloze.text_part(*worth, [form for key in keys for form in _as_typed(key)])
            case "expression" | "work":
                raise AssertionError(
                    f"Moodle cannot mark {question.label}, which should have no box"
                )
            case _:
                assert_never(kind.answered_by)


def _as_typed(word: str) -> list[str]:
    """Return the ways to type a word. Moodle forgives the case alone; Pignon forgives more.

    >>> _as_typed("écrou d’arrêt")
    ['écrou d’arrêt', "écrou d'arrêt", "ecrou d'arret"]
    """
    plain = word.replace("’", "'")
    letters = unicodedata.normalize("NFD", plain)
    return [word, plain, "".join(each for each in letters if not unicodedata.combining(each))]


def moodle_bank(record: Record, *, free_text: bool, advance: Advance | None = None) -> Bank:
    categories, warnings = categories_of(record, free_text, advance, has_true_points=False)
    if free_text:
        warnings.append(say("free_text_bank"))
    notes: list[str] = [
        say("add_to_quiz", exercise=each.id, count=len(each.questions), points=f"{each.points:g}")
        for each in categories
    ]
    by_path = {_path(record, each, free_text): each.questions for each in categories}
    return Bank(xml_bytes("moodle.xml", categories=by_path, base64=_base64), notes, warnings)


def _path(record: Record, category: Category, free_text: bool) -> str:
    mode = f", {words.text('free_text_category', record.lang)}" if free_text else ""
    exam = f"{moodle_name(record.header.title) or 'Pignon'} ({record.id}{mode})"
    return "$course$/top/" + "/".join(level.replace("/", "//") for level in (exam, category.name))


def _base64(content: bytes) -> str:
    return b64encode(content).decode("ascii")
