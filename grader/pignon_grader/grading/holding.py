"""Which answers cannot be trusted until the teacher has seen them, and what follows from them."""

from collections.abc import Mapping

from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import symbols_in
from pignon_grader.marking.results import AnswerResult
from pignon_grader.record import Exercise, Question


def earlier_questions(exercise: Exercise) -> dict[str, set[str]]:
    """For each label, those of the answers that may carry into it."""
    uses = {step.symbol: [step.formula, *step.routes] for step in exercise.steps}
    conditions = [text for item in exercise.items for text in (item.right, *item.conditions)]

    def behind(formulas: list[str]) -> set[str]:
        found = {symbol for formula in formulas for symbol in symbols_in(parse(formula))}
        for symbol in reversed(uses):
            if symbol in found:
                found.update(name for text in uses[symbol] for name in symbols_in(parse(text)))
        return found

    def step_of(question: Question) -> str:
        return "" if question.kind == "open" else question.target or question.symbol

    # A formula in one variable, such as v = f(N), hands nothing on.
    givers = [each for each in exercise.questions if each.kind != "formula" or each.using]
    sources = {}
    for question in exercise.questions:
        step = step_of(question)
        symbols = behind([step] if step in uses else conditions if step else [])
        sources[question.label] = {
            other.label for other in givers if other is not question and step_of(other) in symbols
        }
    return sources


def untrusted_labels(
    answers: Mapping[str, AnswerResult], doubtful: frozenset[str], unseen: frozenset[str]
) -> set[str]:
    """No point is lost on a reading that nobody has checked, however sure the reader was."""
    return set(doubtful) | {
        label
        for label in unseen
        if answers[label].verdict not in ("correct", "carried")
        or answers[label].points < answers[label].max_points
    }
