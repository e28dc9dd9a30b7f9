"""Writes each student's marked copy: their answers, the verdicts and the worked solutions."""

from collections.abc import Iterator, Mapping, Sequence

import msgspec

from pignon.presentation import FigureView, QuestionView
from pignon.typesetting.composer import Composer, shortened
from pignon.typesetting.dialects import Line, Section
from pignon.typesetting.keys import exercise_opening, pieces, solution
from pignon_grader.marking.results import AnswerResult, StudentResult
from pignon_grader.record import Record
from pignon_grader.wording.messages import Topic

_LONGEST_ANSWER = 1000  # characters printed
_CROP_PIXELS_PER_MM = 8.0  # about four fifths of the size at which it was written
_CROP_ROOM = (160.0, 120.0)  # mm


def with_variants(record: Record, students: Sequence[StudentResult]) -> list[StudentResult]:
    """Return the results, with their copy's variants where they do not say which were marked."""
    dealt = {copy.code: list[int | None](copy.variants) for copy in record.copies}
    return [
        msgspec.structs.replace(student, variants=student.variants or dealt.get(student.code, []))
        for student in students
    ]


def feedback(doc: Composer, student: StudentResult, crops: Mapping[str, bytes]) -> Section:
    """Return a student's marked copy. `crops` are pictures of what they wrote, by label."""
    say, name = doc.say, student.name or student.email or student.id
    mark = doc.verbatim(" / ").join(map(doc.number, (student.mark or 0, doc.record.rules.total)))
    total = say(
        "total_points", points=doc.number(student.points), most=doc.number(student.max_points)
    )
    if any(each.verdict == "review" and each.max_points for each in student.answers.values()):
        total += " " + say("provisional")
    body: list[Line] = [
        doc.header(say("feedback_title", title=doc.title)),
        doc.identity(student.code, name, mark),
        doc.dialect.call("Instructions", total),
    ]
    for index, number in enumerate(student.variants):
        if number is not None:
            body += _exercise(doc, index, number, student.answers, crops)
    return doc.section(student.code, name, body)


def _exercise(
    doc: Composer,
    index: int,
    number: int,
    answers: Mapping[str, AnswerResult],
    crops: Mapping[str, bytes],
) -> Iterator[Line]:
    view = doc.solved(index, number)
    labels = [question.label for question in doc.record.exercises[index].questions]
    own = [answers[label] for label in labels if label in answers]
    points = doc.points(sum(each.points for each in own), sum(each.max_points for each in own))
    yield from exercise_opening(doc, index, view, points)
    for label, question in zip(labels, view.questions, strict=True):
        if answer := answers.get(label):
            verdict = list(_verdict(doc, question, answer, crops.get(label)))
            yield from solution(
                doc, question, doc.points(answer.points, answer.max_points), verdict
            )
        else:
            yield from solution(doc, question, doc.say("verdict_void"))


def _verdict(
    doc: Composer, question: QuestionView, answer: AnswerResult, crop: bytes | None
) -> Iterator[str]:
    m = doc.dialect.call
    if question.options:
        options = [it.letter + doc.verbatim(".\u00a0") + it.text for it in question.options]
        yield m("Together", m("Remark", pieces(doc, options)))
    if picture := crop and _handwriting(doc, crop):
        yield m("Together", m("Remark", picture))
    typed = doc.verbatim(shortened(answer.typed.strip(), _LONGEST_ANSWER))
    why = doc.text(shortened(answer.feedback.strip(), _LONGEST_ANSWER))
    if answer.feedback == Topic("feedback").patterns(doc.record.lang).get(answer.verdict):
        why = ""  # it only says the verdict again
    verdict = "partial" if answer.verdict == "wrong" and answer.points > 0 else answer.verdict
    word = doc.say(f"verdict_{verdict}" if answer.max_points else "verdict_void")
    yield m("Verdict", word, typed and doc.say("your_answer", typed=typed), why)


def _handwriting(doc: Composer, crop: bytes) -> str:
    from pignon.figures.images import in_plain_form

    bitmap = in_plain_form(crop)
    if bitmap is None:
        return ""
    tallest = _CROP_ROOM[1] * bitmap.across / bitmap.down
    width = min(bitmap.across / _CROP_PIXELS_PER_MM, _CROP_ROOM[0], tallest)
    return doc.picture(FigureView("", (), doc.record.lang, crop, width=width))[0]
