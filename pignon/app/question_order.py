"""The order in which a student can answer an exercise's questions, by what its key works out."""

from pignon.model.generating.system import LITERAL
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import names_in
from pignon_grader.record import Exercise, Question
from pignon_grader.record.kinds import kind_of
from pignon_grader.record.sections import names_behind


def needed_by(exercise: Exercise, question: Question) -> set[str]:
    """Return the symbols that its answer rests on. A drawing rests on the values that it shows."""
    if not (kind_of(question).is_marked_by_hand and question.answer_figure):
        return names_behind(exercise, question)
    shown = [text for figure in question.answer_figure.each() for text in figure.values.values()]
    graph = StepGraph.parsed({step.symbol: step.formula for step in exercise.steps})
    return graph.names_behind([name for text in shown for name in names_in(parse(text))])


def needs_a_later_answer(exercise: Exercise) -> bool:
    """Tell whether a question needs an answer that is only asked after it."""
    later = {question.symbol for question in exercise.questions}
    for question in exercise.questions:
        later.remove(question.symbol)
        if not later.isdisjoint(needed_by(exercise, question)):
            return True
    return False


def answerable_order(exercise: Exercise) -> list[str]:
    """Return the questions' names, each after those that it needs and otherwise where it was.

    An expression comes just before its number.
    """
    names = {question.symbol for question in exercise.questions}
    literals = names & {name + LITERAL for name in names}
    waiting = [question for question in exercise.questions if question.symbol not in literals]
    order: list[str] = []

    def place(question: Question) -> None:
        waiting.remove(question)
        needed = needed_by(exercise, question)
        while earlier := next((each for each in waiting if each.symbol in needed), None):
            place(earlier)
        order.extend([*literals & {question.symbol + LITERAL}, question.symbol])

    while waiting:
        place(waiting[0])
    return order
