"""Moodle XML: a category for each exercise, and in it a cloze question for each variant."""

import re
from base64 import b64encode
from html import escape
from typing import NamedTuple

from pignon.exports import cloze
from pignon.exports.bank import (
    Asked,
    Bank,
    ExerciseExport,
    labels_of,
    open_question_warnings,
    picture,
    template,
    xml_bytes,
)
from pignon.exports.ranges import MistakeRanges, key_range
from pignon.markup.html import HtmlTex
from pignon.presentation import FigureView
from pignon_grader.record import Question, Record, Variant
from pignon_grader.wording.errors import InputError

_LONGEST_TITLE = 150  # Moodle stores 255 characters of a name
_BOX = "<box>"  # stands for a part while the text around it is protected


class _Cloze(NamedTuple):
    name: str
    reference: str
    text: str
    solution: str
    files: dict[str, str]  # in base 64, by name


def moodle_bank(record: Record, *, free_text: bool) -> Bank:
    warnings = open_question_warnings(record)
    if free_text:
        warnings.append(
            "Moodle gives full marks to anything typed in a free-text box. Hide its marks in the "
            "quiz's review options, and mark the Responses report with `pignon grade`."
        )
    elif labels := labels_of(record, "formula"):
        warnings.append(
            f"Moodle cannot mark formulas, so they are left out ({labels}). With --free-text it "
            "collects them, for `pignon grade` to mark."
        )
    categories, notes = {}, []
    for position, exercise in enumerate(record.exercises):
        if not any(_is_asked(question, free_text) for question in exercise.questions):
            continue
        writer = _ClozeWriter(record, position, free_text)
        variants = sorted({copy.variants[position] for copy in record.copies})
        categories[writer.category()] = [writer.question(variant) for variant in variants]
        notes.append(
            f"{exercise.id}: {len(variants)} in its category. Add one at random to the quiz, "
            f"with a maximum mark of {sum(writer.points):g}."
        )
    if not categories:
        mend = "Add --free-text to collect formulas."
        raise InputError("Moodle can mark no question of this exam that is worth points", mend)
    return Bank(xml_bytes("moodle.xml", categories=categories), notes, warnings)


def _is_asked(question: Question, free_text: bool) -> bool:
    """A formula's box takes anything, so it has no place in a mark that looks real."""
    is_boxed = question.kind != "open" and (free_text or question.kind != "formula")
    return is_boxed and question.points > 0


class _ClozeWriter(ExerciseExport):
    def __init__(self, record: Record, position: int, free_text: bool) -> None:
        super().__init__(record, position, HtmlTex())
        self.free_text = free_text
        self.mistakes = MistakeRanges(self.exercise, record.rules, record.lang)
        self.left_out = [each.label for each in self.questions if not _is_asked(each, free_text)]
        self.questions = [each for each in self.questions if _is_asked(each, free_text)]
        self.points = [question.points for question in self.questions]
        self.weights = cloze.weights(self.points)

    def category(self) -> str:
        mode = f", {self.words['free_text_category']}" if self.free_text else ""
        levels = (
            f"{_name(self.record.header.title) or 'Pignon'} ({self.record.id}{mode})",
            f"{self.position + 1}. {_name(self.exercise.title)} ({_name(self.exercise.id)[:60]})",
        )
        return "$course$/top/" + "/".join(level.replace("/", "//") for level in levels)

    def question(self, number: int) -> _Cloze:
        variant, reference = self.exercise.variants[number], self.reference(number)
        view, asked = self.present(variant)
        files: dict[str, str] = {}

        def image(figure: FigureView) -> str:
            content, extension, description = picture(figure)
            name = f"figure-{len(files) + 1}.{extension}"
            files[name] = b64encode(content).decode("ascii")
            return f'src="@@PLUGINFILE@@/{name}" alt="{escape(description)}"'

        fields = self.fields() | {"view": view, "asked": asked, "image": image}
        text = template("cloze.html").render(
            fields,
            box=_BOX,
            instructions=self._instructions(),
            reference=reference,
            left_out=", ".join(self.left_out),
        )
        first, *pieces = cloze.protect(text).split(_BOX)
        for weight, one, piece in zip(self.weights, asked, pieces, strict=True):
            first += self._part(weight, one, variant) + piece
        solution = cloze.protect(template("solution.html").render(fields))
        name = f"{_name(self.exercise.id)} {reference}"
        return _Cloze(name, str(reference), first, solution, files)

    def _instructions(self) -> str:
        typing = self.how_to_type(free_text=self.free_text)
        if self.free_text:
            return f"{typing} {self.words['marked_later']}".strip()
        return typing and f"{typing} {self.words['how_to_type_moodle']}"

    def _part(self, weight: int, asked: Asked, variant: Variant) -> str:
        question = asked.question
        if question.kind == "choice":
            right = variant.choices[question.symbol].right
            return cloze.drop_down_part(weight, asked.options, right)
        if self.free_text:
            return cloze.free_text_part(weight, self.words["recorded"])
        ranges = [key_range(question, variant), *self.mistakes.of(question, variant)]
        return cloze.numerical_part(weight, ranges)


def _name(text: str) -> str:
    """Moodle strips what looks like a tag from a name, and a leading slash would end a level."""
    return " ".join(re.sub("[<>]", " ", text).split()).lstrip("/ ")[:_LONGEST_TITLE]
