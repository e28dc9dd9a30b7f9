"""Marks a class: every seat's paper, then the teacher's decisions, then the totals."""

import math
import sys

from pignon_grader.grading.decisions import Review
from pignon_grader.grading.papers import Attempt, Paper, PaperPicker
from pignon_grader.grading.seating import Seat, seat_submissions
from pignon_grader.grading.totals import mark_of
from pignon_grader.marking import Marker
from pignon_grader.marking.results import AnswerResult, StudentResult
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.record import Exercise, Record
from pignon_grader.resources import messages
from pignon_grader.submissions.submission import Submission
from pignon_grader.wording.problems import Problems


class ClassMarker:
    def __init__(self, record: Record, problems: Problems) -> None:
        self._record = record
        self._problems = problems
        self._points: dict[float, float] = {}
        self._texts = messages("tables", record.lang)
        self._markers = [Marker(each, record.rules, record.lang) for each in record.exercises]
        self._questions = {q.label: q for exercise in record.exercises for q in exercise.questions}
        self._to_type = [q.label for q in self._questions.values() if q.kind != "open" and q.points]
        self._void = [label for label, question in self._questions.items() if not question.points]
        self._open = [q.label for q in self._questions.values() if q.kind == "open" and q.points]
        self._choices = [label for label, q in self._questions.items() if q.kind == "choice"]
        self._max_points = without_noise(math.fsum(q.points for q in self._questions.values()))

    def mark(
        self, rows: list[Submission], review: Review, attempt: Attempt | None
    ) -> list[StudentResult]:
        picker = PaperPicker(len(self._markers), attempt, self._score, self._problems)
        in_quizzes = frozenset().union(*{row.quiz for row in rows})
        students, online = [], []
        for seat in seat_submissions(self._record, rows, self._problems):
            student = self._absent(seat)
            students.append(student)
            if paper := picker.pick(seat):
                student.status, student.variants = "graded", paper.variants
                student.answers = self._mark_paper(paper)
                if paper.from_lms:
                    self._excuse_unasked(student, seat, paper, in_quizzes)
                    online.append(student)
                else:
                    self._note_missing_columns(seat, paper)
            for row in seat.rows:  # the results now hold what was typed
                row.answers.clear()
        review.apply(self._record, students)
        self._excuse_open(online)
        for student in students:
            if student.status == "graded":
                self._add_up(student)
        self._fill_in_absent(students)
        return students

    def _absent(self, seat: Seat) -> StudentResult:
        return StudentResult(
            code=seat.code,
            name=seat.student.name or seat.student.email,
            email=seat.student.email,
            id=seat.student.id,
            status="absent",
            points=0.0,
            max_points=self._max_points,
            mark=None,
            answers={},
            variants=list(seat.copy.variants) if seat.copy else [None] * len(self._markers),
        )

    def _fill_in_absent(self, students: list[StudentResult]) -> None:
        """So that every student has every question; theirs are all blank, and shared."""
        blanks = {
            label: AnswerResult(verdict="blank", points=0.0, max_points=question.points)
            for label, question in self._questions.items()
        }
        for student in students:
            if student.status == "absent":
                student.answers = blanks

    def _mark_paper(self, paper: Paper) -> dict[str, AnswerResult]:
        typed = paper.answers
        for label in self._choices:
            if typed.get(label) in ("TRUE", "FALSE"):  # what a spreadsheet makes of "Vrai"
                typed[label] = self._texts[typed[label].lower()]
        answers: dict[str, AnswerResult] = {}
        for exercise, marker, variant in zip(
            self._record.exercises, self._markers, paper.variants, strict=True
        ):
            if variant is None:
                answers |= self._unanswered(exercise)
            else:
                answers |= marker.mark(exercise.variants[variant], typed)
        for answer in answers.values():  # a class gives the same few points and sentences
            answer.points = self._points.setdefault(answer.points, answer.points)
            answer.feedback = sys.intern(answer.feedback)
        for label in self._void:
            answer = answers[label]
            answer.feedback, answer.mistake = self._texts["void"], None
            if answer.verdict == "review":  # nothing is left to decide
                answer.verdict = "wrong" if answer.typed else "blank"
        return answers

    def _unanswered(self, exercise: Exercise) -> dict[str, AnswerResult]:
        return {
            question.label: AnswerResult(
                verdict="blank",
                points=0.0,
                max_points=question.points,
                feedback=self._texts["quiz_missed"],
            )
            for question in exercise.questions
        }

    def _score(self, paper: Paper) -> tuple[float, float]:
        """The share of the points earned, then of those that a review may still give."""
        marked = self._mark_paper(paper)
        answers = [marked[label] for label in paper.answers]
        at_stake = sum(answer.max_points for answer in answers) or 1
        earned = sum(answer.points for answer in answers)
        pending = sum(answer.max_points for answer in answers if answer.verdict == "review")
        return round(earned / at_stake, 9), pending / at_stake

    def _note_missing_columns(self, seat: Seat, paper: Paper) -> None:
        if missing := [label for label in self._to_type if label not in paper.answers]:
            source = next(row.source for row in seat.rows if row.state == "answered")
            self._problems.add_shared(source, "missing_columns", labels=tuple(missing))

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
            student.status = "absent"
            self._problems.add_at(student.name or student.code, "worth_nothing")
