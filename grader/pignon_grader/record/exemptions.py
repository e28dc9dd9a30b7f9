"""Which questions a copy goes without, and which of their values it must state instead."""

import re
from collections.abc import Collection, Iterable

from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import names_in
from pignon_grader.record import ChoiceItem, Exercise, Question, Record
from pignon_grader.record.kinds import kind_of
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import quoted

say = Topic("errors/adaptations")

_RUN = re.compile(r"Q?0*(\d{1,5})(?:-Q?0*(\d{1,5}))?")
_FORMULA = re.compile(r"\$([^$]+)\$")


def labels_in(record: Record, named: str | Iterable[str]) -> list[str]:
    """Return the labels that texts such as "Q3,Q5-Q7" name, in the exam's order."""
    labels = [question.label for each in record.exercises for question in each.questions]
    text = named if isinstance(named, str) else ",".join(named)
    wanted = set()
    for word in re.findall(r"[^\s,;]+", re.sub(r"\s*[-–]\s*", "-", text)):
        found = _RUN.fullmatch(word.upper())
        ends = [f"Q{number}" for number in (found[1], found[2] or found[1])] if found else []
        places = [labels.index(end) for end in ends if end in labels]
        if len(places) < 2 or places[0] > places[1]:
            raise say.error("no_question", text=quoted(word), first=labels[0], last=labels[-1])
        wanted.update(labels[places[0] : places[1] + 1])
    return [label for label in labels if label in wanted]


def stated_symbols(exercise: Exercise, exempt: Collection[str]) -> dict[str, str]:
    """Return the steps that only exempt questions find and that the others need.

    Each has the label of the first question that needs it.
    """
    kept = [each for each in exercise.questions if each.label not in exempt]
    lost = {
        step for each in exercise.questions if each.label in exempt for step in steps_found(each)
    }
    lost -= {step for each in kept for step in steps_found(each)}
    lost -= set(exercise.quiet) - {each.symbol for each in exercise.questions}
    if not lost:
        return {}
    graph = StepGraph.parsed({step.symbol: step.formula for step in exercise.steps})
    stated: dict[str, str] = {}
    for question in kept:
        # A law in one variable cannot be built on a value that moves with that variable.
        usable = lost - set(graph.steps_after([question.variable]))
        names = graph.names_behind(_sought(exercise, question), usable) & usable
        if not kind_of(question).is_step:  # a law that is quoted for a number is no need
            names |= _named(exercise, question) & lost
        stated = dict.fromkeys(names, question.label) | stated
    return {step: stated[step] for step in graph.formulas if step in stated}


def steps_found(question: Question) -> list[str]:
    """Return the steps that answering it works out."""
    return [step for step in (kind_of(question).step or question.target, *question.working) if step]


def _sought(exercise: Exercise, question: Question) -> list[str]:
    """Return the names whose values its answer is made of."""
    if kind_of(question).is_in_symbols:
        return []
    formulas = []
    for item in _items(exercise, question):
        formulas += [item.right, *item.conditions]
    for figure in question.answer_figure.each() if question.answer_figure else []:
        formulas += figure.values.values() if kind_of(question).is_marked_by_hand else []
    return steps_found(question) + [name for text in formulas for name in names_in(parse(text))]


def _named(exercise: Exercise, question: Question) -> set[str]:
    """Return the symbols that its text speaks of."""
    texts = [question.prompt]
    for item in _items(exercise, question):
        texts += [item.prompt, *item.options]
    return {*question.using, *re.findall(r"\w+", " ".join(_FORMULA.findall(" ".join(texts))))}


def _items(exercise: Exercise, question: Question) -> list[ChoiceItem]:
    """Return every item that it drew, on any copy."""
    choices = (variant.choices.get(question.symbol) for variant in exercise.variants)
    return [exercise.items[at] for at in {choice.item for choice in choices if choice}]
