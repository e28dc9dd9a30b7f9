"""Cuts a question's worked solution into help that comes by steps."""

from typing import Literal, NamedTuple

from pignon.markup.writer import Writer
from pignon.presentation import QuestionView
from pignon_grader.quantities.numbers import format_number


class Line(NamedTuple):
    text: str  # in the view's markup
    is_name: bool = False  # of the law that follows


class Hint(NamedTuple):
    kind: Literal["law", "substitution", "solution"]
    lines: list[Line]


def points_text(writer: Writer, points: float) -> str:
    is_one = points < 2 if writer.lang == "fr" else points == 1
    return writer.message(
        "point" if is_one else "points", points=format_number(points, writer.lang)
    )


def hints_for(question: QuestionView, writer: Writer) -> list[Hint]:
    """Only the last one, the solution, gives a result. A step with nothing to say is left out."""
    law: list[Line] = []
    substitution: list[Line] = []
    solution: list[Line] = []
    for step in question.steps:
        name = [Line(step.name, is_name=True)] if step.name else []
        laws = [text for text in step.laws if text != step.result]
        if step.rearranged and step.rearranged != step.result:
            rearranged = step.rearranged
            laws.append(writer.message("hence", formula=rearranged) if laws else rearranged)
        law += [*name, *map(Line, laws)]
        if step.substitution and not step.substitution.endswith(step.result):
            substitution += map(Line, (*step.conversions, step.substitution))
        solution += [*name, *map(Line, step.lines)]
    solution += [Line(text) for text in (question.reason, question.explanation) if text]
    for points, text in question.criteria:
        label = points_text(writer, points)
        solution.append(Line(writer.message("labelled", label=label, text=text)))
    if question.answer:
        answer = writer.markup.strong(question.answer)
        if question.accepted:
            answer = writer.message("noted", text=answer, note=question.accepted)
        solution.append(
            Line(writer.message("labelled", label=writer.message("answer"), text=answer))
        )
    hints = [Hint("law", law), Hint("substitution", substitution)]
    has_solution = bool(solution or question.answer_figures)
    return [hint for hint in hints if hint.lines] + [Hint("solution", solution)] * has_solution
