"""Where each part of a statement is printed, whichever questions an exam keeps."""

import msgspec

from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import names_in
from pignon_grader.record import ChoiceItem, Exercise, Illustration, Question, Section, Variant
from pignon_grader.record.kinds import kind_of


def names_behind(exercise: Exercise, question: Question) -> set[str]:
    """Return the symbols and columns whose values its answer needs, directly or not."""
    if kind_of(question).is_in_symbols:
        return set()
    names = [question.target or question.symbol]
    if item := _item_of(exercise, question):
        names = [name for text in (item.right, *item.conditions) for name in names_in(parse(text))]
    graph = StepGraph.parsed({step.symbol: step.formula for step in exercise.steps})
    return graph.names_behind(names)


def _item_of(exercise: Exercise, question: Question) -> ChoiceItem | None:
    """Return its item. Before any draw, questions take the items in order; a pool's come last."""
    if exercise.variants:
        choice = exercise.variants[0].choices.get(question.symbol)
        return exercise.items[choice.item] if choice else None
    asking = [each.symbol for each in exercise.questions if kind_of(each).has_item]
    return dict(zip(asking, exercise.items, strict=False)).get(question.symbol)


def sections(exercise: Exercise) -> tuple[Section, dict[str, list[Section]]]:
    """Return what stands at the top, and the parts that stand before a question, by its symbol.

    A part whose questions were left out goes with the next one, which may rest on its data.
    """
    parts, questions = exercise.statement.parts, exercise.questions
    in_parts = {symbol for part in parts for symbol in part.givens}
    givens = [*exercise.statement.names, *(given.symbol for given in exercise.givens)]
    top = Section(
        questions=[],
        text=exercise.text,
        givens=[symbol for symbol in givens if symbol not in in_parts],
        tables=list(exercise.tables),
        figure=exercise.figure,
    )
    ranks = {symbol: rank for rank, part in enumerate(parts, 1) for symbol in part.questions}
    before: dict[str, list[Section]] = {}
    opened = 0
    for question, following in zip(questions, [*questions[1:], None], strict=True):
        # An exam may ask for the expression just before the number that opens a part.
        is_literal = kind_of(question).is_in_symbols
        is_added = is_literal and following and question.target == following.symbol
        rank = ranks.get(question.symbol) or ranks.get(question.target if is_added else "", 0)
        here = parts[opened:rank]
        if question.heading and here and not here[-1].title:
            here[-1] = msgspec.structs.replace(here[-1], title=question.heading)
        elif question.heading and not here:
            here = [Section(questions=[], title=question.heading)]
        if here:
            before[question.symbol], opened = here, max(opened, rank)
    if before and not parts:
        _hand_down_tables(exercise, top, before)
    return top, before


def _hand_down_tables(exercise: Exercise, top: Section, before: dict[str, list[Section]]) -> None:
    """Move each table to the first part that reads it, where parts are plain headings."""
    waiting, part = list(top.tables), top
    for question in exercise.questions:
        part = before.get(question.symbol, [part])[-1]
        tables = {name.partition(".")[0] for name in names_behind(exercise, question)}
        for table in [each for each in waiting if each.columns[0].partition(".")[0] in tables]:
            waiting.remove(table)
            if part is not top:
                top.tables.remove(table)
                part.tables.append(table)


def illustrations_of(exercise: Exercise, variant: Variant | None = None) -> list[Illustration]:
    """Return every single figure of the exercise, or those that one variant shows."""
    items = exercise.items
    if variant:
        items = [items[at] for at in sorted({choice.item for choice in variant.choices.values()})]
    figures = [exercise.figure, *(part.figure for part in exercise.statement.parts)]
    figures += [item.figure for item in items]
    figures += [reasoning.figure for step in exercise.steps for reasoning in step.reasonings]
    for question in exercise.questions:
        figures += [question.figure, question.answer_figure]
    return [each for figure in figures if figure for each in figure.each()]
