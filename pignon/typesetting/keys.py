"""Writes each copy's key: its answers at a glance, then every step."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from pignon.presentation import QuestionView
from pignon.typesetting.composer import Composer
from pignon.typesetting.dialects import Heading, Section, Shared
from pignon.typesetting.layout import in_two_columns
from pignon.typesetting.solutions import exercise_opening, solution
from pignon_grader.record import Copy

_GLANCE_ROWS = 40  # under one line of headings
_TALLEST_WHOLE = 220.0  # mm


def key(doc: Composer, copy: Copy) -> Section:
    views = [doc.solved(index, number) for index, number in enumerate(copy.variants)]
    body = [
        Shared(doc.header(doc.say("key_title", title=doc.title), copy.version)),
        doc.identity(copy.code, copy.student.name),
        *_at_a_glance(doc, [question for view in views for question in view.questions]),
    ]
    for index, view in enumerate(views):
        points = doc.points(sum(question.points for question in view.questions))
        body += exercise_opening(doc, index, view, points)
        for group, is_whole in _groups(doc, view.questions, is_last=view is views[-1]):
            lines = [
                line for each in group for line in solution(doc, each, doc.points(each.points))
            ]
            body += [Shared(doc.dialect.call("Whole", "\n".join(lines)))] if is_whole else lines
    return doc.section(copy.code, copy.student.name, body)


def _at_a_glance(doc: Composer, questions: Sequence[QuestionView]) -> Iterator[str]:
    m, say = doc.dialect.call, doc.say
    cells = [
        (doc.label(each), *_short_answer(doc, each), doc.number(each.points)) for each in questions
    ]
    for left, right in in_two_columns(cells, _GLANCE_ROWS):
        yield Heading(m("GlanceHeadings", say("answer"), say("accepted"), say("points_heading")))
        for first, second in zip_longest(left, right, fillvalue=("", "", "", "")):
            yield m("GlanceRow", *first, *second)


def _short_answer(doc: Composer, question: QuestionView) -> tuple[str, str]:
    """With its accepted range, if it is a number."""
    strong = doc.dialect.markup.strong
    match question.kind:
        case "number":
            return (
                f"{question.symbol}{doc.verbatim(' = ')}{strong(question.answer)}",
                question.accepted,
            )
        case "formula" if question.units_note:
            return doc.say("noted", text=question.answer, note=question.units_note), ""
        case "formula":
            return question.answer, ""
        case "open":
            return doc.say("see_below"), ""
    return strong(question.answer), ""


def _groups(
    doc: Composer, questions: list[QuestionView], *, is_last: bool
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
    lines = sum(1 + text.count("Item") + 3 * text.count("Displayed") for text in texts)
    rows = doc.figure_rows(question.answer_figures + question.figures * (question.kind != "open"))
    return 6 * lines + sum(map(len, texts)) / 25 + sum(row.height + 10 for row in rows)
