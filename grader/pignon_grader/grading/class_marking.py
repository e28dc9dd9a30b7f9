"""Marks a class: every seat's paper, then the teacher's decisions, then the totals."""

import math
from collections.abc import Callable
from typing import NamedTuple

from pignon_grader.grading.decisions import Review
from pignon_grader.grading.paper_marking import MarkedPaper, PaperMarker
from pignon_grader.grading.papers import Paper, PaperPicker
from pignon_grader.grading.seats import Seat
from pignon_grader.grading.totals import mark_of
from pignon_grader.keeping.answer_files import Attempt
from pignon_grader.marking.results import AnswerResult, StudentResult
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.resources import messages
from pignon_grader.wording.problems import Problems


class ClassMarks(NamedTuple):
    students: list[StudentResult]  # one for each seat
    held: dict[str, frozenset[str]]  # by code: scanned readings that the teacher has yet to see
    following: set[tuple[int, str]]  # by position and label: answers that only wait on another


class ClassMarker:
    def __init__(self, marker: PaperMarker, problems: Problems) -> None:
        self._marker = marker
        self._record = record = marker.record
        self._problems = problems
        self._texts = messages("tables", record.lang)
        self._questions = {q.label: q for exercise in record.exercises for q in exercise.questions}
        self._to_type = [q.label for q in self._questions.values() if q.kind != "open" and q.points]
        self._open = [q.label for q in self._questions.values() if q.kind == "open" and q.points]
        self._max_points = without_noise(math.fsum(q.points for q in self._questions.values()))
        # So that every student has every question; an absent one's are all blank, and shared.
        self._blanks = {
            label: AnswerResult(verdict="blank", points=0.0, max_points=question.points)
            for label, question in self._questions.items()
        }

    def mark(
        self,
        seats: list[Seat],
        review: Review,
        attempt: Attempt | None,
        advance: Callable[[int, int], None] | None = None,
    ) -> ClassMarks:
        picker = PaperPicker(len(self._record.exercises), attempt, self._score, self._problems)
        in_quizzes = frozenset().union(*{row.quiz for seat in seats for row in seat.rows})
        students, online = [], []
        holding: dict[int, MarkedPaper] = {}
        for position, seat in enumerate(seats):
            students.append(student := self._absent(seat))
            if paper := picker.pick(seat):
                marked = self._marker.mark(paper)
                student.status, student.variants = "graded", paper.variants
                student.answers = marked.answers
                if marked.readings or marked.set_aside:
                    holding[position] = marked
                if paper.from_lms:
                    self._excuse_unasked(student, seat, paper, in_quizzes)
                    online.append(student)
                else:
                    self._note_missing_columns(seat, paper)
            for row in seat.rows:  # the results now hold what was typed
                row.answers = {}
            if advance:
                advance(position + 1, len(seats))
        review.place(students)
        for label in self._questions:
            for marked in holding.values():
                marked.release(label)
            review.apply(label)
        self._excuse_open(online)
        for student in students:
            if student.status == "graded":
                self._add_up(student)
        following = {(at, label) for at, marked in holding.items() for label in marked.following()}
        return ClassMarks(students, _still_held(students, holding, review), following)

    def _absent(self, seat: Seat) -> StudentResult:
        unsat = [None] * len(self._record.exercises)
        return StudentResult(
            code=seat.code,
            name=seat.student.name or seat.student.email,
            email=seat.student.email,
            id=seat.student.id,
            status="absent",
            points=0.0,
            max_points=self._max_points,
            mark=None,
            answers=self._blanks,
            variants=list(seat.copy.variants if seat.copy else unsat),
        )

    def _score(self, paper: Paper) -> tuple[float, float]:
        """The share of the points earned, then of those that a review may still give."""
        marked = self._marker.mark(paper).answers
        answers = [marked[label] for label in paper.answers.keys() | paper.lost]
        at_stake = math.fsum(answer.max_points for answer in answers) or 1
        earned = math.fsum(answer.points for answer in answers)
        pending = math.fsum(answer.max_points for answer in answers if answer.verdict == "review")
        return round(earned / at_stake, 9), pending / at_stake

    def _note_missing_columns(self, seat: Seat, paper: Paper) -> None:
        if missing := [label for label in self._to_type if label not in paper.answers]:
            rows = [row for row in seat.rows if row.state == "answered"]
            if all(row.origin in ("table", "form") for row in rows):
                self._problems.add_shared(rows[0].source, "missing_columns", labels=tuple(missing))

    def _excuse_unasked(
        self, student: StudentResult, seat: Seat, paper: Paper, in_quizzes: frozenset[str]
    ) -> None:
        """What no quiz put to this student is left out of their total; a missed quiz is not."""
        unasked, missed = [], []
        for exercise, variant in zip(self._record.exercises, paper.variants, strict=True):
            for question in exercise.questions:
                label = question.label
                is_open = question.kind == "open"
                if (
                    label in paper.answers
                    or label in paper.lost
                    or not question.points
                    or (is_open and variant is not None)
                ):
                    continue
                if label in in_quizzes and label not in paper.quizzes:
                    missed.append(label)
                    continue
                unasked.append(label)
                answer = student.answers[label]
                answer.verdict, answer.max_points = "blank", 0.0
                answer.feedback = self._texts["not_asked"]
        if unasked:
            self._problems.notes.add_shared(seat.title, "not_asked", labels=tuple(unasked))
        if missed:
            self._problems.add_at(seat.title, "missed_quiz", labels=tuple(missed))

    def _excuse_open(self, online: list[StudentResult]) -> None:
        """An LMS asks no open question. One counts, for all, once the teacher starts marking it."""
        waiting = []
        for label in self._open:
            answers = [each.answers[label] for each in online if each.answers[label].max_points]
            if answers and all(answer.verdict == "review" for answer in answers):
                waiting.append(label)
                for answer in answers:
                    answer.verdict, answer.max_points = "blank", 0.0
                    answer.feedback = self._texts["not_asked"]
        if waiting:
            self._problems.notes.add("open_online", labels=tuple(waiting))

    def _add_up(self, student: StudentResult) -> None:
        answers = student.answers.values()
        for answer in answers:
            if answer.points not in (0, answer.max_points):
                answer.points = without_noise(answer.points)
        if max_points := without_noise(math.fsum(answer.max_points for answer in answers)):
            student.points = without_noise(math.fsum(answer.points for answer in answers))
            student.max_points = max_points
            student.mark = mark_of(student.points, max_points, self._record.rules)
        else:
            student.status, student.answers = "absent", self._blanks
            self._problems.add_at(student.name or student.code, "worth_nothing")


def _still_held(
    students: list[StudentResult], holding: dict[int, MarkedPaper], review: Review
) -> dict[str, frozenset[str]]:
    held: dict[str, frozenset[str]] = {}
    for position, marked in holding.items():
        rows = {label: review.current.get((position, label)) for label in marked.readings}
        if labels := {label for label, row in rows.items() if not row or row.points is None}:
            code = students[position].code
            held[code] = held.get(code, frozenset()) | labels
    return held
