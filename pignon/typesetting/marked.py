"""What the full and the brief marked copy share: the mark, the verdicts and the student's ink."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import msgspec

from pignon.presentation.views import FigureView, QuestionView
from pignon.typesetting.composer import Composer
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
    """Return the results, with their copy's variants where they do not say which were marked."""
    dealt = {copy.code: list[int | None](copy.variants) for copy in record.copies}
    return [
        msgspec.structs.replace(student, variants=student.variants or dealt.get(student.code, []))
        for student in students
    ]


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
    if not answer.max_points:
        return "void"
    return "partial" if answer.verdict == "wrong" and answer.points > 0 else answer.verdict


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
