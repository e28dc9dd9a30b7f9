"""What a student should revise: the laws and the habits behind the points that they lost."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pignon.markup.writer import Writer
from pignon.presentation.views import QuestionView
from pignon_grader.marking.results import AnswerResult
from pignon_grader.record import Exercise
from pignon_grader.record.kinds import PartKind

_MOST_LAWS = 2  # of a system whose laws are recalled

# Mistakes that any number invites, and that say nothing against the student's knowledge of its law.
_HABITS = {
    "units": (
        *("power-of-ten", "wrong-dimension", "wrong-unit", "missing-unit", "missed-conversion"),
        *("rpm-for-rad-s", "two-pi", "conversion-factor", "percentage", "unconverted"),
    ),
    "rounding": ("over-rounded", "too-few-decimals", "unsafe-min", "unsafe-max"),
    "signs": ("sign",),
}
_HABIT_OF = {mistake: habit for habit, mistakes in _HABITS.items() for mistake in mistakes}


class Missed(NamedTuple):
    exercise: Exercise
    question: QuestionView  # solved
    answer: AnswerResult
    is_quotable: bool  # its prompt is short, and makes sense alone


def to_revise(
    writer: Writer, missed: Sequence[Missed], most: int, *, with_laws: bool = True
) -> list[str]:
    """Return the subjects that cost the most points, in the sheet's order, with their questions."""
    costs: dict[tuple[str, str], dict[str, float]] = {}
    for each in missed:
        lost = each.answer.max_points - each.answer.points
        for rank, subject in enumerate(_subjects(writer, each), 1):
            costs.setdefault(subject, {})[each.question.label] = lost / rank
    labels = [each.question.label for each in missed]
    by_name: dict[str, tuple[str, dict[str, float]]] = {}
    for (name, law), cost in costs.items():  # one law may serve for several pairs of gears
        by_name.setdefault(name or law, (law if name and with_laws else "", {}))[1].update(cost)
    dearest = sorted(by_name, key=lambda name: -sum(by_name[name][1].values()))[:most]
    return [
        writer.message(
            "noted",
            text=writer.message("labelled", label=name, text=law) if law else name,
            note=", ".join(label for label in labels if label in cost),
        )
        for name, (law, cost) in by_name.items()
        if name in dearest
    ]


def _subjects(writer: Writer, missed: Missed) -> Iterator[tuple[str, str]]:
    """Yield the name and the formula of each, the likeliest cause first."""
    exercise, question, answer, is_quotable = missed
    steps = [step for step in reversed(question.steps) if step.laws]
    own = {each.id: each for step in exercise.steps for each in step.mistakes}
    mistake = own.get(answer.mistake or "")
    habit = (
        ("units" if mistake.of_units else "") if mistake else _HABIT_OF.get(answer.mistake or "")
    )
    if habit:
        yield writer.message(f"revise_{habit}"), ""
    elif isinstance(question.kind, PartKind):
        yield writer.message("revise_parts"), ""
    elif not steps and question.reason:
        yield writer.message("revise_concluding"), ""
    elif not steps and is_quotable:
        yield question.prompt, ""
    elif not steps:
        yield writer.message("revise_course", title=writer.text(exercise.title)), ""
    else:
        for step in steps:
            is_short = len(step.laws) <= _MOST_LAWS or not step.name
            yield step.name, writer.text("; ").join(step.laws) if is_short else ""
