"""What one copy accepts, where the question alone cannot tell."""

from collections.abc import Collection

from msgspec.structs import replace

from pignon_grader.record.exercise import Exercise
from pignon_grader.record.questions import Question, Variant, accepted_ranges


def references(exercise: Exercise, question: Question) -> list[str]:
    """The names of the parts among which a question chooses, in the table's order."""
    cells = next(column.cells for column in exercise.columns if column.name == question.column)
    return [cell if isinstance(cell, str) else f"{cell:.12g}" for cell in cells]


def accepted_words(exercise: Exercise, question: Question, variant: Variant) -> list[str]:
    """The key of a word question, then its synonyms or its equals."""
    if question.column:
        names = references(exercise, question)
        return [names[round(row) - 1] for row, _ in accepted_ranges(question, variant)]
    choice = variant.choices[question.symbol]
    item, right = exercise.items[choice.item], choice.order[choice.right]
    return [item.options[right], *item.synonyms[right]]


def without_allowances(variant: Variant, symbols: Collection[str]) -> Variant:
    """The variant with these questions left to their tolerance alone."""
    return replace(
        variant,
        margins={s: margin for s, margin in variant.margins.items() if s not in symbols},
        ranges={s: ranges for s, ranges in variant.ranges.items() if s not in symbols},
    )
