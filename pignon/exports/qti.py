"""A QTI 1.2 package for Canvas, with a quiz for each set of values.

An item holds one answer, and items drawn at random would each come from another variant.
"""

import hashlib
from collections.abc import Sequence
from html import escape
from typing import NamedTuple, assert_never
from urllib.parse import quote

from pignon.exports import bank
from pignon.exports.bank import Advance, Bank, ExerciseExport, OnlineQuestion, template, xml_bytes
from pignon.exports.ranges import AcceptedRange, number_text, right_ranges
from pignon.markup.html import HtmlTex
from pignon.presentation.views import FigureView
from pignon.presentation.web_images import web_image
from pignon_grader.lms import online_questions
from pignon_grader.quantities.numbers import round_figures, without_noise
from pignon_grader.quantities.tolerance import within
from pignon_grader.record import Copy, Record, Variant
from pignon_grader.record.durations import minutes_of
from pignon_grader.record.kinds import kind_of
from pignon_grader.wording.messages import Topic

say = Topic("errors/exports")
words = Topic("lms")

MANY_QUIZZES = 8
KEPT_DECIMALS = 4  # of a student's answer


class _CanvasHtml(HtmlTex):
    """Maths as Canvas's own editor writes it."""

    def maths(self, formula: str, *, large: bool = False) -> str:
        address, tex = quote(quote(formula, safe=""), safe=""), escape(formula)
        return (
            f'<img class="equation_image" title="{tex}" src="/equation_images/{address}"'
            f' alt="LaTeX: {tex}" data-equation-content="{tex}">'
        )


class _Item(NamedTuple):
    name: str  # unique in its quiz
    title: str
    kind: str  # Canvas's question type
    text: str
    points: float = 0.0
    solution: str = ""
    bounds: Sequence[list[str]] = ()  # of each right range: middle, lowest, highest
    words: Sequence[str] = ()
    options: Sequence[str] = ()
    rights: Sequence[int] = ()


def qti_bank(record: Record, *, free_text: bool, advance: Advance | None = None) -> Bank:
    warnings = bank.open_question_warnings(record)
    images: dict[str, bytes] = {}
    writers = [
        _ItemWriter(record, position, free_text, images)
        for position, exercise in enumerate(record.exercises)
        if online_questions(exercise)
    ]
    quizzes: dict[tuple[int, ...], Copy] = {}
    for copy in record.copies:
        quizzes.setdefault(tuple(copy.variants), copy)
    files, names, exam = {}, [], bank.exam_title(record)
    for copy in quizzes.values():
        name = f"pignon_{record.id}_{copy.code}" + ("_text" if free_text else "")
        items = [item for each in writers for item in each.items(copy.variants[each.position])]
        version = words.text("version", record.lang, version=copy.version)
        title = f"{exam} – {version if copy.version else copy.code}"
        fields = {"quiz": name, "title": title, "items": items, "record": record}
        fields["minutes"] = minutes_of(record.header.duration)
        files[f"{name}/{name}.xml"] = xml_bytes("qti_quiz.xml", **fields)
        files[f"{name}/assessment_meta.xml"] = xml_bytes("qti_settings.xml", **fields)
        names.append(name)
        if advance:
            advance(len(names), len(quizzes))
    manifest = xml_bytes("qti_manifest.xml", record=record, quizzes=names, images=list(images))
    by_version = all(copy.version for copy in record.copies)
    note = say("quiz_for_each_version" if by_version else "quiz_for_each_copy", count=len(names))
    if labels := say("all_but_choices") if free_text else bank.labels_of(record, "expression"):
        warnings.append(say("essays", labels=labels))
    if tiny := [label for writer in writers for label in writer.tiny]:
        warnings.append(say("tiny_keys", labels=tiny))
    if len(names) > MANY_QUIZZES:
        warnings.append(say("many_quizzes", count=len(names)))
    return Bank(bank.zipped({"imsmanifest.xml": manifest} | files | images), [note], warnings)


class _ItemWriter(ExerciseExport):
    def __init__(
        self, record: Record, position: int, free_text: bool, images: dict[str, bytes]
    ) -> None:
        super().__init__(record, position, free_text, _CanvasHtml())
        self.images = images
        self.tiny: dict[str, None] = {}  # labels, in order

    def items(self, number: int) -> list[_Item]:
        """Return the statement, then an item for each question."""
        variant = self.exercise.variants[number]
        view, asked = self.present(variant)
        fields = self.fields() | {"view": view, "image": self._image}
        statement = template("qti_statement.html").render(fields, instructions=self.how_to_type())
        title = self.exercise.title
        items = [_Item(f"E{self.position + 1}", title, "text_only_question", statement)]
        for one in asked:
            label, reference = one.question.label, self.reference(number)
            kind = one.view.kind
            is_essay = kind.answered_by == "expression" or (self.free_text and not kind.has_options)
            text = template("qti_item.html").render(
                fields, one=one, reference=reference, is_essay=is_essay
            )
            solution = template("solution.html").render(fields, asked=[one])
            item = _Item(label, label, "essay_question", text, one.question.points, solution)
            items.append(item if is_essay else self._with_key(item, one, variant))
        return items

    def _with_key(self, item: _Item, asked: OnlineQuestion, variant: Variant) -> _Item:
        """Return the item with its type and key. It comes as an essay, which has no key."""
        question, kind = asked.question, kind_of(asked.question)
        match kind.answered_by:
            case "number":
                ranges = right_ranges(question, variant)
                if _is_lost_in_rounding(ranges[0]):
                    self.tiny[question.label] = None
                spans = ((value, value - margin, value + margin) for value, margin, *_ in ranges)
                bounds = [[number_text(without_noise(end)) for end in span] for span in spans]
                return item._replace(kind="numerical_question", bounds=bounds)
            case "option" | "options":
                choice = variant.choices[question.symbol]
                name = "multiple_choice" if kind.answered_by == "option" else "multiple_answers"
                rights = choice.rights or [choice.right]
                return item._replace(kind=f"{name}_question", options=asked.options, rights=rights)
            case "word":
                keys = kind.typed_keys(self.exercise, variant, self.lang)
                return item._replace(kind="short_answer_question", words=keys)
            case "expression" | "work":
                return item
            case _:
                assert_never(kind.answered_by)

    def _image(self, figure: FigureView) -> str:
        picture = web_image(figure)
        name = f"images/{hashlib.sha256(picture.data).hexdigest()[:16]}.{picture.extension}"
        self.images[name] = picture.data
        return self.image_attributes(f"%24IMS-CC-FILEBASE%24/{name}", picture)


def _is_lost_in_rounding(key: AcceptedRange) -> bool:
    """Whether Canvas would store a right answer, in full or to three figures, as a wrong one."""
    right = [key.value, round_figures(key.value, 3)]
    return any(
        within(typed, key.value, key.margin)
        and not within(round(typed, KEPT_DECIMALS), key.value, key.margin)
        for typed in right
    )
