"""An exam as Moodle's cloze questions, one for each variant of each exercise."""

import re
import unicodedata
from typing import NamedTuple

from pignon.exports import cloze
from pignon.exports.bank import (
    Advance,
    Asked,
    ExerciseExport,
    labels_of,
    open_question_warnings,
    template,
)
from pignon.exports.maths import WrappingTex
from pignon.exports.ranges import MistakeRanges, right_ranges
from pignon.presentation import FigureView
from pignon.presentation.web_images import WebImage, web_image
from pignon_grader.lms.layout import moodle_questions
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.record import Record, Variant
from pignon_grader.record.keys import accepted_words
from pignon_grader.record.questions import right_letters
from pignon_grader.wording.messages import Topic

say = Topic("errors/exports")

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
        """As a teacher would write it."""
        return self._text_with([part.source for part in self.parts])

    @property
    def numbered_text(self) -> str:
        """As Moodle stores it, with the parts apart."""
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
    """And warnings. Without `has_true_points`, Moodle will show each part's whole weight."""
    warnings = open_question_warnings(record)
    if not free_text and (labels := labels_of(record, "formula")):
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
    """Moodle strips what looks like a tag from a name, and a leading slash would end a level."""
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
            return self.words["weight"].format(weight=self.weights[points])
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
            return f"{typing} {self.words['marked_later']}".strip()
        return typing and f"{typing} {self.words['how_to_type_moodle']}"

    def _part(self, asked: Asked, variant: Variant) -> cloze.Part:
        question = asked.question
        worth = question.points, self.weights[question.points]
        if question.kind == "choice":
            right = variant.choices[question.symbol].right
            return cloze.drop_down_part(*worth, asked.options, right)
        if self.free_text:
            return cloze.free_text_part(*worth, self.words["recorded"])
        if question.kind == "multiple":
            letters = right_letters(question, variant)
            return cloze.text_part(*worth, [each.join(letters) for each in _BETWEEN_LETTERS])
        if question.kind == "word":
            words = accepted_words(self.exercise, question, variant)
            return cloze.text_part(*worth, [form for word in words for form in _as_typed(word)])
        ranges = [*right_ranges(question, variant), *self.mistakes.of(question, variant)]
        return cloze.numerical_part(*worth, ranges)


def _as_typed(word: str) -> list[str]:
    """Moodle forgives the case alone; Pignon, marking the report, forgives more.

    >>> _as_typed("écrou d’arrêt")
    ['écrou d’arrêt', "écrou d'arrêt", "ecrou d'arret"]
    """
    plain = word.replace("’", "'")
    letters = unicodedata.normalize("NFD", plain)
    return [word, plain, "".join(each for each in letters if not unicodedata.combining(each))]
