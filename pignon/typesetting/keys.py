"""Writes each copy's key: its answers at a glance, then worked solutions, as feedback has too."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import zip_longest
from typing import assert_never

from pignon.presentation import ExerciseView, QuestionView
from pignon.typesetting.composer import Composer
from pignon.typesetting.dialects import Line, Section, Shared, source_of
from pignon.typesetting.layout import in_two_columns
from pignon_grader.record import Copy
from pignon_grader.record.kinds import AnsweredBy

_GLANCE_ROWS = 40  # under one line of headings
_LEAST_SPARE = 42.0  # mm of a page that a group kept whole must leave, its height being rough
_NAMED: tuple[AnsweredBy, ...] = ("option", "options", "word")  # answers that no working leads to
_WIDEST_BESIDE = 60.0  # mm, of a figure that has its answer beside it
_LONGEST_SHARED = 2500  # characters; a longer text may have to break across pages


def key(doc: Composer, copy: Copy) -> Section:
    views = [doc.solved(index, number) for index, number in enumerate(copy.variants)]
    body: list[Line] = [
        Shared(doc.header(doc.say("key_title", title=doc.title), copy.version)),
        doc.identity(copy.code, copy.student.name),
        *_at_a_glance(doc, [question for view in views for question in view.questions]),
    ]
    for index, view in enumerate(views):
        points = doc.points(sum(question.points for question in view.questions))
        body += exercise_opening(doc, index, view, points)
        for group, is_whole in _groups(doc, index, view.questions, is_last=view is views[-1]):
            lines = [
                line for each in group for line in solution(doc, each, doc.points(each.points))
            ]
            body += [Shared(doc.dialect.call("Whole", source_of(lines)))] if is_whole else lines
    return doc.section(copy.code, copy.student.name, body)


def _at_a_glance(doc: Composer, questions: Sequence[QuestionView]) -> Iterator[Line]:
    m, say = doc.dialect.call, doc.say
    cells = [
        (doc.label(each), *_short_answer(doc, each), doc.number(each.points)) for each in questions
    ]
    for left, right in in_two_columns(cells, _GLANCE_ROWS):
        headings = m("GlanceHeadings", say("answer"), say("accepted"), say("points_heading"))
        yield Shared(headings, is_heading=True)
        for first, second in zip_longest(left, right, fillvalue=("", "", "", "")):
            yield m("GlanceRow", *first, *second)


def _short_answer(doc: Composer, question: QuestionView) -> tuple[str, str]:
    """Return the answer, and its accepted range if it is a number."""
    strong = doc.dialect.markup.strong
    match question.kind.answered_by:
        case "number":
            return (
                f"{question.symbol}{doc.verbatim(' = ')}{strong(question.answer)}",
                question.accepted,
            )
        case "expression" if question.units_note:
            return doc.say("noted", text=question.answer, note=question.units_note), ""
        case "expression":
            return question.answer, ""
        case "option" | "options" | "word":
            return strong(question.answer), ""
        case "work":
            return doc.say("see_below"), ""
        case _:
            assert_never(question.kind.answered_by)


def _groups(
    doc: Composer, index: int, questions: list[QuestionView], *, is_last: bool
) -> list[tuple[list[QuestionView], bool]]:
    """Return an exercise's questions in groups, and whether no page break may cut each group.

    The last question is never alone on its page, and a diagram stays with its question.
    """

    def fits(places: slice) -> bool:
        # The first variant's text stands for all: only its numbers differ.
        ruled = doc.variants.ruled(index, 0, solved=True).questions[places]
        height = sum(map(partial(_most_height, doc), questions[places], ruled))
        return height < doc.page.text_height - _LEAST_SPARE

    groups = [
        ([each], bool(each.answer_figures) and fits(slice(place, place + 1)))
        for place, each in enumerate(questions)
    ]
    if is_last and len(questions) > 2 and fits(slice(-2, None)):
        groups[-2:] = [(questions[-2:], True)]
    return groups


def _most_height(doc: Composer, question: QuestionView, ruled: QuestionView) -> float:
    """Return a bound on the height of a solution. `ruled` is the same question, to measure."""
    page = doc.page
    texts = [ruled.prompt, ruled.explanation, *(text for _, text in ruled.criteria)]
    prose = sum(page.height_of(text, page.prompt_width) + 2 for text in texts)
    lines = [line for step in ruled.steps for line in step.lines]
    working = sum(2 * page.height_of(line, page.prompt_width) for line in lines)  # as if fractions
    shown = [] if question.kind.is_marked_by_hand else question.figures
    rows = doc.figure_rows(question.answer_figures + shown)
    return prose + working + sum(row.height + 10 for row in rows)


def exercise_opening(doc: Composer, index: int, view: ExerciseView, points: str) -> Iterator[Line]:
    """Yield an exercise's title, and its data on one line."""
    yield Shared(doc.exercise_heading(index, view, points), is_heading=True)
    equals = doc.verbatim("\u00a0=\u00a0")
    if givens := [given.symbol + equals + given.value for given in view.all_givens]:
        text = doc.text("; ").join([*view.names, *givens])
        yield doc.dialect.call("Lead", doc.say("labelled", label=doc.say("givens"), text=text))


def pieces(doc: Composer, texts: Sequence[str]) -> str:
    """Join texts so that a line breaks only between two of them."""
    m = doc.dialect.call
    return m("Gap").join([m("Piece", text) for text in texts])


def solution(
    doc: Composer, question: QuestionView, points: str, verdict: Sequence[str] = ()
) -> Iterator[Line]:
    """Yield a question and its worked solution, with `verdict` between them."""
    m = doc.dialect.call
    if question.heading:
        yield Shared(m("Subheading", question.heading), is_heading=True)
    prompt = m("Solved", doc.label(question), question.prompt, points)
    yield Shared(prompt, is_heading=True) if len(prompt) < _LONGEST_SHARED else prompt
    rows = doc.figure_rows(question.figures if question.kind.answered_by in _NAMED else ())
    lines = list(_working(doc, question))
    if len(rows) == 1 and rows[0].width <= _WIDEST_BESIDE and not (verdict or question.steps):
        width = doc.page.text_width - _WIDEST_BESIDE - 4
        yield m("Beside", width, "\n".join(lines), rows[0].markup)
    else:
        yield from (m("Together", m("Centred", row.markup)) for row in rows)
        yield from verdict
        yield from (Shared(line) if len(line) < _LONGEST_SHARED else line for line in lines)
    for row in doc.figure_rows(question.answer_figures):
        yield Shared(m("Centred", row.markup))
    for worth, text in question.criteria:
        yield m("Criterion", doc.points(worth), text)
    yield m("EndSolved")


def _working(doc: Composer, question: QuestionView) -> Iterator[str]:
    m, say = doc.dialect.call, doc.say
    for step in question.steps:
        name = "" if step.name == question.prompt else step.name
        yield m("Step", name, pieces(doc, step.lines))
    if question.kind.answered_by in _NAMED or (question.answer and not question.steps):
        answer = doc.dialect.markup.strong(question.answer)
        if question.accepted:
            answer = say("noted", text=answer, note=question.accepted)
        reason = question.reason and m("Piece", question.reason) + m("Gap")
        yield m("Remark", reason + say("labelled", label=say("answer"), text=answer))
    if question.explanation:
        yield m("Remark", question.explanation)
