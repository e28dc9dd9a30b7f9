"""A QTI 1.2 package for Canvas, with a quiz for each set of values.

An item holds one answer, and items drawn at random would each come from another variant.
"""

import hashlib
import io
import zipfile
from html import escape
from typing import NamedTuple
from urllib.parse import quote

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
from pignon.exports.cloze import number_text
from pignon.exports.ranges import key_range
from pignon.markup.html import HtmlTex
from pignon.presentation import FigureView
from pignon_grader.lms.layout import online_questions
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.record import Copy, Record, Variant
from pignon_grader.resources import messages

MANY_QUIZZES = 8
SMALLEST_NUMBER = 1e-4  # Canvas is said to keep four decimals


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
    bounds: tuple[str, ...] = ()  # the key, the lowest and the highest
    options: tuple[str, ...] = ()
    right: int = 0


def qti_bank(record: Record, *, free_text: bool) -> Bank:
    warnings = open_question_warnings(record)
    images: dict[str, bytes] = {}
    writers = [
        _ItemWriter(record, position, free_text, images)
        for position, exercise in enumerate(record.exercises)
        if online_questions(exercise)
    ]
    quizzes: dict[tuple[int, ...], Copy] = {}
    for copy in record.copies:
        quizzes.setdefault(tuple(copy.variants), copy)
    files, names = {}, []
    for copy in quizzes.values():
        name = f"pignon_{record.id}_{copy.code}" + "_text" * free_text
        items = [item for each in writers for item in each.items(copy.variants[each.position])]
        fields = {"quiz": name, "title": _title(record, copy), "items": items, "record": record}
        files[f"{name}/{name}.xml"] = xml_bytes("qti_quiz.xml", **fields)
        files[f"{name}/assessment_meta.xml"] = xml_bytes("qti_settings.xml", **fields)
        names.append(name)
    manifest = xml_bytes("qti_manifest.xml", record=record, quizzes=names, images=list(images))
    by_version = all(copy.version for copy in record.copies)
    notes = [
        f"Quizzes: {len(names)}, one for each {'version' if by_version else 'copy'}. "
        "In Canvas, assign each to its own students, then publish it."
    ]
    warnings += _warnings(record, free_text, writers, len(names))
    return Bank(_zipped({"imsmanifest.xml": manifest} | files | images), notes, warnings)


def _title(record: Record, copy: Copy) -> str:
    version = messages("lms", record.lang)["version"].format(version=copy.version)
    return f"{record.header.title[:200] or 'Pignon'} – {version if copy.version else copy.code}"


def _warnings(
    record: Record, free_text: bool, writers: list["_ItemWriter"], quizzes: int
) -> list[str]:
    warnings = []
    if labels := "all but the choices" if free_text else labels_of(record, "formula"):
        warnings.append(
            f"Canvas collects some answers as essays ({labels}), which earn nothing there until "
            "they are marked. `pignon grade` marks them from the Student Analysis."
        )
    if tiny := [label for writer in writers for label in writer.tiny]:
        warnings.append(
            f"Canvas may round keys and margins under {SMALLEST_NUMBER} ({', '.join(tiny)}). "
            "Mark the Student Analysis with `pignon grade` rather than trust its score."
        )
    if quizzes > MANY_QUIZZES:
        warnings.append(
            f"each of the {quizzes} quizzes has to be assigned by hand. "
            "An exam made with `pignon make --versions 4` gives four."
        )
    return warnings


def _zipped(files: dict[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)  # undated, so that one record gives one package
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


class _ItemWriter(ExerciseExport):
    def __init__(
        self, record: Record, position: int, free_text: bool, images: dict[str, bytes]
    ) -> None:
        super().__init__(record, position, _CanvasHtml())
        self.free_text = free_text
        self.images = images
        self.tiny: dict[str, None] = {}  # labels, in order

    def items(self, number: int) -> list[_Item]:
        """The statement, then an item for each question."""
        variant = self.exercise.variants[number]
        view, asked = self.present(variant)
        fields = self.fields() | {"view": view, "image": self._image}
        instructions = self.how_to_type(free_text=self.free_text)
        statement = template("qti_statement.html").render(fields, instructions=instructions)
        title = self.exercise.title
        items = [_Item(f"E{self.position + 1}", title, "text_only_question", statement)]
        for one in asked:
            label, reference = one.question.label, self.reference(number)
            text = template("qti_item.html").render(fields, one=one, reference=reference)
            solution = template("solution.html").render(fields, asked=[one])
            item = _Item(label, label, "essay_question", text, one.question.points, solution)
            items.append(self._with_key(item, one, variant))
        return items

    def _with_key(self, item: _Item, asked: Asked, variant: Variant) -> _Item:
        question = asked.question
        if question.kind == "choice":
            right = variant.choices[question.symbol].right
            options = tuple(asked.options)
            return item._replace(kind="multiple_choice_question", options=options, right=right)
        if question.kind == "formula" or self.free_text:
            return item
        key, margin = key_range(question, variant)[:2]
        if any(0 < abs(value) < SMALLEST_NUMBER for value in (key, margin)):
            self.tiny[question.label] = None
        bounds = (number_text(without_noise(key + sign * margin)) for sign in (0, -1, 1))
        return item._replace(kind="numerical_question", bounds=tuple(bounds))

    def _image(self, figure: FigureView) -> str:
        content, extension, description = picture(figure)
        name = f"images/{hashlib.sha256(content).hexdigest()[:16]}.{extension}"
        self.images[name] = content
        return f'src="%24IMS-CC-FILEBASE%24/{name}" alt="{escape(description)}"'
