"""The correction to project: new values for each exercise, and how the class did."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

from msgspec.structs import replace

from pignon.exams.continuing import continue_record
from pignon.jobs import Watch, task_named
from pignon.jobs.practice_page import other_variants
from pignon.site.projection import Chapter, Lesson, projection_page
from pignon_grader.analysis.tallies import Given, tally
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in
from pignon_grader.grading.marking import Marking
from pignon_grader.grading.methods import method_text
from pignon_grader.record import Choice, Exercise, Question, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import quoted

CORRECTION_NAME = "correction.html"
_TRIES = 5  # draws, of which the first that is new and sound is kept

say = Topic("projection")


def correction_page(
    folder: Path, marking: Marking, seed: str | None, watch: Watch
) -> tuple[str, list[str]]:
    """Return the page, and warnings."""
    printed, record = marking.printed, marking.record
    drawn = continue_record(printed, None, folder, None, None, None)
    advance, chapters = watch.task(task_named("drawing")), []
    for position, exercise in enumerate(record.exercises):
        random = Random(f"{seed or printed.seed}/correction/{position}")
        new = other_variants(printed, drawn, position, _TRIES, random)
        lessons = list(_lessons(marking, position, (new or exercise.variants)[0]))
        chapters.append(Chapter(exercise, lessons, not new and bool(exercise.givens)))
        advance(position + 1, len(record.exercises))
    reused = [quoted(each.exercise.title) for each in chapters if each.is_on_printed_values]
    warnings: list[str] = [say("printed_values", titles=reused)] if reused else []
    return projection_page(record.header.title, record.lang, chapters), warnings


def _lessons(marking: Marking, position: int, shown: Variant) -> Iterator[Lesson]:
    """Yield one for each question; for those drawn from a pool, for each item that was dealt."""
    exercise, lang = marking.record.exercises[position], marking.record.lang
    answers = [
        _given(marking, at, question, exercise.variants[number])
        for at, student in enumerate(marking.students)
        if student.status == "graded" and (number := student.variants[position]) is not None
        for question in exercise.questions
        if question.label in student.answers
    ]
    dealt = list({id(it.variant): it.variant for it in answers}.values()) or exercise.variants
    seen: set[int] = set()
    for place, question in enumerate(exercise.questions):
        symbol = question.symbol
        if symbol not in shown.choices:
            own = [each for each in answers if each.question is question]
            yield Lesson(place, [], shown, tally(exercise, own, lang))
            continue
        choices = {each.choices[symbol].item: each.choices[symbol] for each in dealt}
        for item in sorted(choices.keys() - seen):
            seen.add(item)
            holders = {s for it in dealt for s, choice in it.choices.items() if choice.item == item}
            labels = [each.label for each in exercise.questions if each.symbol in holders]
            own = [
                each
                for each in answers
                if each.question.symbol in holders
                and each.variant.choices[each.question.symbol].item == item
            ]
            variant = shown
            if shown.choices[symbol].item != item:
                choice = _on_values(exercise, choices[item], shown)
                variant = replace(shown, choices=shown.choices | {symbol: choice})
            is_pooled = len(choices) > 1 or len(holders) > 1
            yield Lesson(place, labels if is_pooled else [], variant, tally(exercise, own, lang))


def _given(marking: Marking, at: int, question: Question, variant: Variant) -> Given:
    """Return the answer of the student at this position, less the word on their own method."""
    answer = marking.students[at].answers[question.label]
    decision = marking.decisions.applied.get((at, question.label))
    feedback = answer.feedback.removesuffix(method_text(answer, marking.record)).strip()
    is_commented = bool(decision and decision.comment)
    return Given(question, variant, replace(answer, feedback=feedback), is_commented)


def _on_values(exercise: Exercise, dealt: Choice, variant: Variant) -> Choice:
    """Return a copy's choice, with the options that are right on these other values."""
    item, work = exercise.items[dealt.item], Calculator(exercise).start(variant.values)
    if not any(names_in(parse(each)) for each in (item.right, *item.conditions)):
        return dealt
    rights = [at for at, holds in enumerate(item.conditions) if evaluate(holds, work)]
    right = rights[0] if rights else round(evaluate(item.right, work))
    return Choice(item=dealt.item, order=list(range(len(item.options))), right=right, rights=rights)
