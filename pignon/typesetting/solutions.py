"""Fills the templates of the key and of the feedback, for one student at a time."""

from collections.abc import Mapping
from functools import cache, partial

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pignon.presentation import FigureView, QuestionView
from pignon.typesetting import layout
from pignon.typesetting.composer import Composer, shortened
from pignon.typesetting.dialects import Section
from pignon_grader.marking.results import AnswerResult, StudentResult
from pignon_grader.record import Copy
from pignon_grader.resources import data_folder, messages

_LONGEST_ANSWER = 1000  # characters printed
_CROP_PIXELS_PER_MM = 8.0  # about four fifths of the size at which it was written
_CROP_ROOM = (160.0, 120.0)  # mm
_TALLEST_WHOLE = 220.0  # mm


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


def _filled(doc: Composer, template: str, **fields: object) -> list[str]:
    source = _environment().get_template(f"{template}.j2")
    return [source.render(doc=doc, m=doc.dialect.call, say=doc.say, **fields).strip()]


def key(doc: Composer, copy: Copy) -> Section:
    views = [doc.solved(index, number) for index, number in enumerate(copy.variants)]
    body = _filled(doc, "key", copy=copy, views=views, groups=partial(_groups, doc))
    return doc.section(copy.code, copy.student.name, body)


def _groups(
    doc: Composer, questions: list[QuestionView], is_last: bool
) -> list[tuple[list[QuestionView], bool]]:
    """The questions in order, and whether no page break may cut each group of them.

    The last question is never alone on its page, and a diagram stays with its question.
    """

    def fits(group: list[QuestionView]) -> bool:
        return sum(_most_height(doc, question) for question in group) < _TALLEST_WHOLE

    has_ending = is_last and len(questions) > 2 and fits(questions[-2:])
    alone = questions[:-2] if has_ending else questions
    groups = [([each], bool(each.answer_figures) and fits([each])) for each in alone]
    return groups + [(questions[-2:], True)] * has_ending


def _most_height(doc: Composer, question: QuestionView) -> float:
    """Of its solution, roughly: markup is longer than what it prints."""
    texts = [question.prompt, question.explanation, *(text for _, text in question.criteria)]
    texts += [line for step in question.steps for line in step.lines]
    figures = doc.figure_rows(
        question.answer_figures + question.figures * (question.kind != "open")
    )
    return sum(6 + len(text) / 25 for text in texts) + sum(row.height + 10 for row in figures)


def feedback(doc: Composer, student: StudentResult, crops: Mapping[str, bytes]) -> Section:
    """`crops` are pictures of what the student wrote, by label."""
    name = student.name or student.email or student.id
    views = {
        index: doc.solved(index, number)
        for index, number in enumerate(student.variants)
        if number is not None
    }
    marked = _Marked(doc, crops)
    body = _filled(doc, "feedback", student=student, name=name, views=views, marked=marked)
    return doc.section(student.code, name, body)


class _Marked:
    """What the feedback says of each answer."""

    def __init__(self, doc: Composer, crops: Mapping[str, bytes]) -> None:
        self.doc = doc
        self.crops = crops

    def typed(self, answer: AnswerResult) -> str:
        return self.doc.verbatim(shortened(answer.typed.strip(), _LONGEST_ANSWER))

    def why(self, answer: AnswerResult) -> str:
        if answer.feedback == messages("feedback", self.doc.record.lang).get(answer.verdict):
            return ""  # it only says the verdict again
        return self.doc.text(shortened(answer.feedback.strip(), _LONGEST_ANSWER))

    def verdict(self, answer: AnswerResult) -> str:
        if answer.max_points == 0:
            return self.doc.say("verdict_void")
        is_partial = answer.verdict == "wrong" and answer.points > 0
        return self.doc.say("verdict_partial" if is_partial else f"verdict_{answer.verdict}")

    def crop(self, label: str) -> str:
        if label not in self.crops:
            return ""
        from pignon.figures.images import in_plain_form

        bitmap = in_plain_form(self.crops[label])
        if bitmap is None:
            return ""
        tallest = _CROP_ROOM[1] * bitmap.across / bitmap.down
        width = min(bitmap.across / _CROP_PIXELS_PER_MM, _CROP_ROOM[0], tallest)
        image = FigureView("", (), self.doc.record.lang, self.crops[label], width=width)
        return self.doc.picture(image)[0]
