"""What the full and the brief marked copy share: the mark, the verdicts and the student's ink."""

import io
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import msgspec

from pignon.markup.writer import Writer
from pignon.presentation.views import FigureView, QuestionView
from pignon.typesetting.composer import Composer
from pignon_grader.analysis.levels import LEVELS
from pignon_grader.grading.methods import method_text
from pignon_grader.marking.results import AnswerResult, StudentResult
from pignon_grader.record import Record
from pignon_grader.wording.messages import Topic

LONGEST_TYPED = 1000  # characters printed
CROP_PIXELS_PER_MM = 8.0  # about four fifths of the size at which it was written


class Additions(NamedTuple):
    """What a student's marked copy shows beyond their results, by label."""

    crops: Mapping[str, bytes] = {}  # pictures of their answers
    workings: Mapping[str, bytes] = {}  # and of the strips beside their numbers
    comments: Mapping[str, str] = {}  # the teacher's


def with_variants(record: Record, students: Sequence[StudentResult]) -> list[StudentResult]:
    """Return the results, with their copy's variants where they do not say which were marked.

    An exercise that was not on a student's paper has none.
    """
    dealt = {copy.code: list[int | None](copy.variants) for copy in record.copies}
    labels = [{question.label for question in each.questions} for each in record.exercises]

    def shown(student: StudentResult) -> list[int | None]:
        pairs = zip(student.variants or dealt.get(student.code, []), labels, strict=False)
        return [None if own.issubset(student.unprinted) else number for number, own in pairs]

    return [msgspec.structs.replace(student, variants=shown(student)) for student in students]


def name_of(student: StudentResult) -> str:
    return student.name or student.email or student.id


def identity(doc: Composer, student: StudentResult) -> str:
    mark = doc.verbatim(" / ").join(map(doc.number, (student.mark or 0, doc.record.rules.total)))
    return doc.identity(student.code, name_of(student), mark)


def total_text(doc: Composer, student: StudentResult) -> str:
    """Return the sum of the points, and why the mark may not be that."""
    say, strong = doc.say, doc.dialect.markup.strong
    points, most = doc.number(student.points), doc.number(student.max_points)
    total = say("total_points", points=points, most=most)
    if student.bonus:
        key = "with_bonus" if student.bonus > 0 else "with_penalty"
        total += " " + say(key, points=doc.number(abs(student.bonus)))
    if any(each.verdict == "review" and each.max_points for each in student.answers.values()):
        total += " " + strong(say("provisional"))
    elif student.provisional:
        total += " " + strong(say("provisional_matter"))
    earned = sum(each.points for each in student.answers.values())
    if not math.isclose(earned, student.points, abs_tol=1e-6):
        total += " " + doc.text(Topic("lms").text("set_by_teacher", doc.record.lang))
    return total


def outcome_of(answer: AnswerResult) -> str:
    """Return its verdict, or "partial" for a wrong answer with points, or "void"."""
    return answer.outcome if answer.max_points else "void"


def general_comment(writer: Writer, student: StudentResult) -> str:
    words = writer.markup.italic(writer.text(student.comment))
    return f"{writer.markup.strong(writer.message('general_comment'))} {words}"


def skill_levels(writer: Writer, student: StudentResult) -> list[str]:
    """Return a heading, then each level that was reached with its skills, the highest first."""
    strong = writer.markup.strong
    pieces = [
        f"{strong(writer.message(f'mastery_{level}'))} {writer.text('; '.join(names))}"
        for level in reversed(LEVELS)
        if (names := [name for name, reached in student.levels.items() if reached == level])
    ]
    return [strong(writer.message("mastery")), *pieces] if pieces else []


def summary(doc: Composer, student: StudentResult) -> Iterator[str]:
    """Yield what the full copy says under the mark."""
    m = doc.dialect.call
    yield m("Instructions", total_text(doc, student))
    if student.comment:
        yield m("Instructions", general_comment(doc.writer, student))
    for line in skill_levels(doc.writer, student):
        yield m("Instructions", line)


def sign(doc: Composer, outcome: str) -> str:
    return doc.dialect.call(f"Sign{outcome.title()}")


def reason_of(doc: Composer, question: QuestionView, answer: AnswerResult) -> str:
    """Return its feedback in plain text, less what the page already shows."""
    record, reason = doc.record, answer.feedback
    reason = reason.removeprefix(Topic("feedback").patterns(record.lang).get(answer.verdict, ""))
    if not answer.typed or question.kind.is_marked_by_hand:  # who else could have marked it?
        reason = reason.removeprefix(Topic("tables").text("decided", record.lang))
    if told := method_text(answer, record):  # a comment takes the place of this sentence
        reason = f"{reason.removesuffix(told).strip()} {told}"
    return reason.strip()


class Ink(NamedTuple):
    """A crop of a scan, with the size in mm at which it is printed."""

    jpeg: bytes
    width: float
    height: float

    @classmethod
    def of(cls, crop: bytes | None) -> "Ink | None":
        from PIL import Image

        try:
            with Image.open(io.BytesIO(crop or b"")) as image:
                return cls(crop or b"", *(side / CROP_PIXELS_PER_MM for side in image.size))
        except OSError:
            return None

    def within(self, width: float, height: float) -> "Ink":
        share = min(width / self.width, height / self.height, 1.0)
        return Ink(self.jpeg, share * self.width, share * self.height)

    def markup(self, doc: Composer) -> str:
        return doc.picture(FigureView("", (), doc.record.lang, self.jpeg, width=self.width))[0]
