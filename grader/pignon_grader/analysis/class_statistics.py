"""What a class's results say of the class and of each question. Those with no mark are left out."""

import math
import statistics
from collections import Counter
from typing import NamedTuple

from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.quantities.tolerance import FLOAT_NOISE
from pignon_grader.record import Exercise, Question, Record

MIN_FOR_DISCRIMINATION = 5  # students; a correlation over fewer is noise
_BAR_WIDTHS = (1, 2, 2.5, 5, 10)
_MOST_BARS = 20


class MarkStatistics(NamedTuple):
    mean: float
    median: float
    deviation: float
    lowest: float
    highest: float


class Bar(NamedTuple):
    low: float  # included
    high: float  # included only in the last bar
    students: int


class CommonMistake(NamedTuple):
    label: str
    feedback: str
    students: int


class QuestionStatistics(NamedTuple):
    exercise: Exercise
    question: Question
    verdicts: Counter[str]
    success: float | None  # the mean share of the points, among the answers already decided
    discrimination: float | None  # correlation with the points earned on the other questions
    mistakes: list[CommonMistake]


def graded(results: Results) -> list[StudentResult]:
    return [student for student in results.students if student.status == "graded"]


def expected(record: Record, results: Results) -> list[StudentResult]:
    """Return everyone in the roster's order, without the spare copies that nobody took."""
    if not any(copy.student.name for copy in record.copies):
        return results.students
    return [each for each in results.students if each.name or each.status != "absent"]


def provisional(record: Record, results: Results) -> list[StudentResult]:
    """Return those whose mark, or absence, waits for the teacher."""
    return [each for each in expected(record, results) if each.provisional]


def marks_of(results: Results) -> list[float]:
    return [student.mark for student in results.students if student.mark is not None]


def mark_statistics(marks: list[float]) -> MarkStatistics | None:
    if not marks:
        return None
    mean = statistics.fmean(marks)
    deviation = math.sqrt(statistics.fmean((mark - mean) ** 2 for mark in marks))
    return MarkStatistics(mean, statistics.median(marks), deviation, min(marks), max(marks))


def histogram(marks: list[float], total: float) -> list[Bar]:
    """Return bars of a round width, from 0 to `total`.

    >>> [bar.students for bar in histogram([0, 9.99, 10, 20], 20) if bar.students]
    [1, 1, 1, 1]
    """
    power = 10.0 ** math.floor(math.log10(total / _MOST_BARS))
    width = next(each * power for each in _BAR_WIDTHS if total / (each * power) <= _MOST_BARS)
    count = math.ceil(round(total / width, 9))
    heights = Counter(min(max(int(round(mark / width, 9)), 0), count - 1) for mark in marks)
    return [Bar(n * width, min((n + 1) * width, total), heights[n]) for n in range(count)]


def question_statistics(record: Record, results: Results) -> list[QuestionStatistics]:
    students = graded(results)
    return [
        _statistics_of(exercise, question, students)
        for exercise in record.exercises
        for question in exercise.questions
    ]


def commonest_mistakes(questions: list[QuestionStatistics], count: int) -> list[CommonMistake]:
    mistakes = [mistake for question in questions for mistake in question.mistakes]
    return sorted(mistakes, key=lambda mistake: -mistake.students)[:count]


def _statistics_of(
    exercise: Exercise, question: Question, students: list[StudentResult]
) -> QuestionStatistics:
    verdicts, shares, others = [], [], []
    named: dict[str, list[str]] = {}
    for student in students:
        if not (answer := student.answers.get(question.label)) or question.label in student.exempt:
            continue
        verdicts.append(answer.verdict)
        if answer.mistake:
            named.setdefault(answer.mistake, []).append(answer.feedback)
        if answer.verdict != "review" and answer.max_points > 0:
            shares.append(answer.points / answer.max_points)
            rest = student.max_points - answer.max_points  # not the same on every copy
            others.append((student.points - answer.points) / rest if rest else 0.0)
    # One mistake can have several wordings, such as a teacher's comment: show the usual one.
    mistakes = [
        CommonMistake(question.label, statistics.mode(texts), len(texts))
        for texts in named.values()
    ]
    success = statistics.fmean(shares) if shares else None
    correlation = _correlation(shares, others)
    return QuestionStatistics(exercise, question, Counter(verdicts), success, correlation, mistakes)


def _correlation(shares: list[float], others: list[float]) -> float | None:
    if len(shares) < MIN_FOR_DISCRIMINATION:
        return None
    if any(max(values) - min(values) < FLOAT_NOISE for values in (shares, others)):
        return None
    return statistics.correlation(shares, others)
