"""A student's copy as the pages that mark it show it: each question, its key and its verdict."""

from collections.abc import Iterator
from typing import NamedTuple

from flask import abort

from pignon.app.texts import language, t
from pignon.markup.html import HtmlMathml
from pignon.presentation import ExerciseView, Presenter, key_text
from pignon_grader.analysis.class_statistics import mark_statistics, marks_of
from pignon_grader.grading.marking import Marking
from pignon_grader.marking.results import AnswerResult, StudentResult
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Question, Record, Variant
from pignon_grader.record.kinds import kind_of
from pignon_grader.wording.messages import number_in


class PlacedQuestion(NamedTuple):
    position: int  # of its exercise
    exercise: Exercise
    question: Question


def questions_of(record: Record) -> Iterator[PlacedQuestion]:
    for position, exercise in enumerate(record.exercises):
        for question in exercise.questions:
            yield PlacedQuestion(position, exercise, question)


def asked_as(record: Record, label: str) -> PlacedQuestion:
    return {each.question.label: each for each in questions_of(record)}.get(label) or abort(404)


def student_of(marking: Marking, who: str) -> StudentResult:
    return marking.student(who) if who in marking.keys else abort(404)


def variant_of(record: Record, student: StudentResult, position: int) -> Variant | None:
    """Return the student's variant of an exercise; None where an LMS gave them none."""
    own = (copy.variants[position] for copy in record.copies if copy.code == student.code)
    index = student.variants[position] if student.variants else next(own, None)
    return None if index is None else record.exercises[position].variants[index]


def view_of(record: Record, position: int, variant: Variant) -> ExerciseView:
    return Presenter(record.exercises[position], record.lang, HtmlMathml()).view(variant)


def key_of(record: Record, asked: PlacedQuestion, variant: Variant) -> str:
    """Return a right answer as one would type it, with its unit, which the exam may require."""
    _, exercise, question = asked
    text = key_text(exercise, variant, question, record.lang)
    if kind_of(question).answered_by != "number" or question.unit == "1":
        return text
    return f"{text} {unit_named(question.unit).printed(record.lang)}"


def name_of(student: StudentResult) -> str:
    return student.name or student.email or t("answers.unnamed", code=student.code)


def mark_text(mark: float | None, record: Record) -> str:
    return "—" if mark is None else _out_of(mark, record.rules.total)


def _out_of(points: float, most: float) -> str:
    return f"{number_in(points, language())} / {number_in(most, language())}"


def score_text(answer: AnswerResult) -> str:
    return _out_of(round(answer.points, 2), round(answer.max_points, 2))


def mean_of(marking: Marking) -> float | None:
    figures = mark_statistics(marks_of(marking.results))
    return round(figures.mean, 2) if figures else None


def waiting_of(student: StudentResult) -> int:
    return sum(answer.verdict == "review" for answer in student.answers.values())


def state_of(marking: Marking, who: str, label: str) -> dict[str, object]:
    """Return one answer, for a page and for its script."""
    answer, decision = marking.student(who).answers[label], marking.decision(who, label)
    points = decision.points if decision else None
    shade = answer.outcome
    badge = t(f"common.verdict_{shade}") + ("" if shade == "review" else f" · {score_text(answer)}")
    # A student needs to read "Right answer" or "Marked by the teacher"; the teacher does not.
    # Nor that it is held, which is all that is said of a reading or of what follows from one.
    place = marking.position(who), label
    is_unreadable = answer.typed and place in marking.to_decide and place not in marking.set_aside
    is_telling = shade in ("wrong", "carried") or (shade == "review" and is_unreadable)
    return {
        "typed": answer.typed,
        "verdict": shade,
        "badge": badge if answer.max_points else t("common.not_counted"),
        "feedback": answer.feedback if (is_telling or answer.mistake) and not decision else "",
        "points": "" if points is None else number_in(round(points, 4), language()),
        "comment": decision.comment if decision else "",
    }
