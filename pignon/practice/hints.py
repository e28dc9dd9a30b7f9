"""Cuts a question's worked solution into help that comes by steps."""

from typing import Literal, NamedTuple

from pignon.markup.writer import Writer
from pignon.presentation import QuestionView
from pignon.presentation.precision import points_text
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Topic

site = Topic("site", punctuated=True)
sheet = Topic("sheet", punctuated=True)

VERDICTS = ("correct", "carried", "partial", "wrong", "blank", "unreadable")


class Line(NamedTuple):
    text: str  # in the view's markup
    is_name: bool = False  # of the law that follows


class Hint(NamedTuple):
    kind: Literal["law", "substitution", "solution"]
    lines: list[Line]


def verdict_text(verdict: str, lang: Lang) -> str:
    """Return one of `VERDICTS` in words: as printed feedback has it, where it has one."""
    return (site if verdict == "unreadable" else sheet).text(f"verdict_{verdict}", lang)


def hints_for(question: QuestionView, writer: Writer) -> list[Hint]:
    """Return the hints that have something to say. Only the last, the solution, gives a result."""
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
    hints = [hint for hint in (Hint("law", law), Hint("substitution", substitution)) if hint.lines]
    return [*hints, Hint("solution", solution)] if solution or question.answer_figures else hints
