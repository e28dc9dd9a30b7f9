from functools import cache
from random import Random

import pytest

from pignon.model.reading.catalogue import exercise_ids
from pignon_grader.marking import Marker
from pignon_grader.quantities.tolerance import is_among
from pignon_grader.record import Rules, accepted_ranges
from tests import students
from tests.support import record_of

pytestmark = pytest.mark.parametrize("exercise_id", exercise_ids())
DRAWS = 8


@cache
def drawn(exercise_id):
    exercise = record_of(exercise_id, copies=DRAWS).exercises[0]
    return exercise, Marker(exercise, Rules(), "fr")


def lost(exercise, results):
    """The questions, open ones aside, that did not earn all their points."""
    closed = (q for q in exercise.questions if q.kind != "open")
    return {q.label: results[q.label] for q in closed if results[q.label].points < q.points}


def number_of(exercise, variant, slip):
    return float(students.mistaken(exercise, variant, slip, "en").get(slip.question.label, 0))


@pytest.mark.parametrize("student", [students.exact, students.rounding])
def test_right_work_is_correct_throughout(exercise_id, student):
    exercise, marker = drawn(exercise_id)
    for variant in exercise.variants:
        results = marker.mark(variant, student(exercise, variant))
        for question in exercise.questions:
            expected = "review" if question.kind == "open" else "correct"
            assert results[question.label].verdict == expected, results[question.label]
        assert not lost(exercise, results)


def test_one_mistake_costs_one_question_and_is_named(exercise_id):
    exercise, marker = drawn(exercise_id)
    slips = students.slips(exercise)
    for variant in exercise.variants[:3]:
        for slip in slips:
            question = slip.question
            typed = students.mistaken(exercise, variant, slip)
            value = number_of(exercise, variant, slip)
            if question.label not in typed or is_among(value, accepted_ranges(question, variant)):
                continue
            results = marker.mark(variant, typed)
            # A mistake in an unasked step shows in the first question that starts from it.
            spoilt = {other.question.label for other in slips if other.step == slip.step}
            spoilt |= {q.label for q in exercise.questions if q.kind == "formula"}
            answered = {label for label in lost(exercise, results) if typed.get(label)}
            assert len(answered) == 1, (slip.mistake, {q: results[q] for q in answered})
            assert answered <= spoilt, (slip.mistake, results)
            if question.label not in answered:
                continue
            margin = max(question.tolerance.margin(value), 0.011 * abs(value)) * 1.02
            alike = {
                other.mistake.id
                for other in slips
                if other.question is question
                and abs(number_of(exercise, variant, other) - value) <= margin
            }
            assert results[question.label].mistake in alike, (slip.mistake, results[question.label])


def test_one_miscalculation_costs_one_question(exercise_id):
    exercise, marker = drawn(exercise_id)
    for variant in exercise.variants[:3]:
        for question in (q for q in exercise.questions if q.kind == "number"):
            typed = students.miscalculating(exercise, variant, question, 1.37)
            expressions = {q.label for q in exercise.questions if q.kind == "formula"}
            typed = {label: text for label, text in typed.items() if label not in expressions}
            results = marker.mark(variant, typed)
            answered = {label for label in lost(exercise, results) if typed.get(label)}
            assert answered <= {question.label}, (question.symbol, [results[q] for q in answered])


@pytest.mark.parametrize("with_units", [False, True])
@pytest.mark.parametrize("number", [0, 1, 2])
def test_one_number_everywhere_earns_only_where_it_is_the_key(exercise_id, number, with_units):
    exercise, marker = drawn(exercise_id)
    typed = students.repeating(exercise, number, with_units=with_units)
    for variant in exercise.variants:
        results = marker.mark(variant, typed)
        for question in (q for q in exercise.questions if results[q.label].points):
            assert is_among(number, accepted_ranges(question, variant)), (
                question.symbol,
                variant.values,
            )


def test_every_answer_of_a_mixed_class_gets_points_in_range_and_feedback(exercise_id):
    exercise, marker = drawn(exercise_id)
    random = Random(exercise_id)
    for variant in exercise.variants:
        results = marker.mark(variant, students.ordinary(exercise, variant, random))
        assert list(results) == [question.label for question in exercise.questions]
        for result in results.values():
            assert 0 <= result.points <= result.max_points
            assert result.feedback
            assert "{" not in result.feedback
