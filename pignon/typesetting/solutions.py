"""A question with its worked solution, as keys and feedback print it."""

from collections.abc import Iterator, Sequence

from pignon.presentation import ExerciseView, QuestionView
from pignon.typesetting.composer import Composer
from pignon.typesetting.dialects import Heading, Shared
from pignon.typesetting.layout import TEXT_WIDTH

_NAMED_KINDS = ("choice", "multiple", "word")  # whose answer no working leads to
_WIDEST_BESIDE = 60.0  # mm, of a figure that has its answer beside it
_LONGEST_SHARED = 2500  # characters; a longer text may have to break across pages


def exercise_opening(doc: Composer, index: int, view: ExerciseView, points: str) -> Iterator[str]:
    """Its title, and its data on one line."""
    yield Heading(doc.exercise_heading(index, view, points))
    equals = doc.verbatim("\u00a0=\u00a0")
    if givens := [given.symbol + equals + given.value for given in view.all_givens]:
        text = doc.text("; ").join([*view.names, *givens])
        yield doc.dialect.call("Lead", doc.say("labelled", label=doc.say("givens"), text=text))


def pieces(doc: Composer, texts: Sequence[str]) -> str:
    """One after the other, with a line break only between two of them."""
    m = doc.dialect.call
    return m("Gap").join([m("Piece", text) for text in texts])


def solution(
    doc: Composer, question: QuestionView, points: str, verdict: Sequence[str] = ()
) -> Iterator[str]:
    """`verdict` comes between the question and its working."""
    m = doc.dialect.call
    if question.heading:
        yield Heading(m("Subheading", question.heading))
    prompt = m("Solved", doc.label(question), question.prompt, points)
    yield Heading(prompt) if len(prompt) < _LONGEST_SHARED else prompt
    rows = doc.figure_rows(question.figures if question.kind in _NAMED_KINDS else ())
    lines = list(_working(doc, question))
    if len(rows) == 1 and rows[0].width <= _WIDEST_BESIDE and not (verdict or question.steps):
        yield m("Beside", TEXT_WIDTH - _WIDEST_BESIDE - 4, "\n".join(lines), rows[0].markup)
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
        yield m("Step", step.name * (step.name != question.prompt), pieces(doc, step.lines))
    if question.kind in _NAMED_KINDS or (question.answer and not question.steps):
        answer = doc.dialect.markup.strong(question.answer)
        if question.accepted:
            answer = say("noted", text=answer, note=question.accepted)
        reason = question.reason and m("Piece", question.reason) + m("Gap")
        yield m("Remark", reason + say("labelled", label=say("answer"), text=answer))
    if question.explanation:
        yield m("Remark", question.explanation)
