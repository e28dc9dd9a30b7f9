"""Marks a class: every seat's paper, then the teacher's decisions, then the totals."""

import math
from collections.abc import Callable

from pignon_grader.analysis.levels import SkillCounter
from pignon_grader.grading.decisions import Decisions, Place
from pignon_grader.grading.paper_marking import MarkedPaper, PaperMarker, stop_waiting
from pignon_grader.grading.papers import Paper, PaperPicker
from pignon_grader.grading.seating import Seat
from pignon_grader.journal.facts import Attempt
from pignon_grader.marking.marker import UNSUPPORTED
from pignon_grader.marking.results import AnswerResult, StudentResult
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.record import Rules
from pignon_grader.record.kinds import kind_of
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import Problems

Advance = Callable[[int, int], None]


class ClassMarker:
    """Call `mark`, which fills `students`, and then `finish`."""

    def __init__(self, marker: PaperMarker, problems: Problems) -> None:
        self._marker = marker
        self._record = record = marker.record
        self._problems = problems
        self._texts = Topic("tables").patterns(record.lang)
        self._questions = {q.label: q for exercise in record.exercises for q in exercise.questions}
        counted = [question for question in self._questions.values() if question.points]
        self._open = [q.label for q in counted if kind_of(q).is_marked_by_hand]
        self._to_type = [q.label for q in counted if q.label not in self._open]
        self.students: list[StudentResult] = []  # one for each seat
        self.held: set[Place] = set()  # scanned readings that the teacher has yet to see
        self.following: set[Place] = set()  # answers that only wait on another
        self.set_aside: set[Place] = set()  # answers that were held for what may carry into them
        self.methods: set[Place] = set()  # numbers whose working the teacher has yet to see
        self.with_strips: dict[int, Paper] = {}  # by position
        self._online: list[StudentResult] = []
        self._holding: dict[int, MarkedPaper] = {}
        self._grounds = set[str]().union(*marker.grounds)
        self._unfounded: dict[int, Paper] = {}  # that may lack a value on which a conclusion rests
        self._skills = SkillCounter(record)
        self._max_points = without_noise(math.fsum(q.points for q in self._questions.values()))
        # So that every student has every question; an absent one's are all blank, and shared.
        self._blanks = {
            label: AnswerResult(verdict="blank", points=0.0, max_points=question.points)
            for label, question in self._questions.items()
        }

    def mark(self, seats: list[Seat], attempt: Attempt | None, advance: Advance | None) -> None:
        picker = PaperPicker(len(self._record.exercises), attempt, self._score, self._problems)
        in_quizzes = frozenset().union(*{row.quiz for seat in seats for row in seat.rows})
        for position, seat in enumerate(seats):
            self.students.append(student := self._absent(seat))
            if paper := picker.pick(seat):
                marked = self._marker.mark(paper)
                student.variants, student.answers = paper.variants, marked.answers
                if paper.exempt:
                    self._note_exemptions(student, paper.exempt, paper.unprinted)
                if seat.standing:  # their answers stay in sight, and none waits
                    for answer in marked.answers.values():
                        stop_waiting(answer)
                else:
                    self._enter(position, seat, paper, marked, in_quizzes)
            if advance:
                advance(position + 1, len(seats))

    def _enter(
        self, position: int, seat: Seat, paper: Paper, marked: MarkedPaper, quizzes: frozenset[str]
    ) -> None:
        student = self.students[position]
        student.status = "graded"
        if marked.readings or marked.set_aside or paper.strips:
            self._holding[position] = marked
        if paper.strips:
            self.with_strips[position] = paper
        if self._grounds and (
            position in self._holding  # where a verdict may be hidden
            or any(answer.mistake == UNSUPPORTED for answer in marked.answers.values())
        ):
            self._unfounded[position] = paper
        if paper.from_lms:
            self._excuse_unasked(student, seat, paper, quizzes)
            self._online.append(student)
        else:
            self._note_missing_columns(seat, paper)

    def _note_exemptions(
        self, student: StudentResult, exempt: frozenset[str], unprinted: frozenset[str]
    ) -> None:
        student.exempt = [label for label in self._questions if label in exempt]
        student.unprinted = [label for label in student.exempt if label in unprinted]
        uncounted = AnswerResult(verdict="blank", points=0.0, max_points=0.0)
        if student.answers is self._blanks:
            student.answers = self._blanks | dict.fromkeys(student.exempt, uncounted)
        student.max_points = without_noise(
            math.fsum(a.max_points for a in student.answers.values())
        )

    def finish(self, decisions: Decisions) -> None:
        """Apply the teacher's decisions, and add up."""
        for position, paper in (self.with_strips | self._unfounded).items():
            judged = frozenset(k for k in paper.strips if decisions.has_method((position, k)))
            credited = frozenset(k for k in self._grounds if decisions.is_credited((position, k)))
            if judged or credited:
                self._mark_again(position, paper.with_judged(judged)._replace(credited=credited))
        unworked = {(at, label) for at, each in self._holding.items() for label in each.unworked}
        for label in self._questions:
            for marked in self._holding.values():
                marked.release(label)
            decisions.apply(label, unworked)
        self._excuse_open(self._online)
        for student in self.students:
            if student.status == "graded":
                self._add_up(student)
        decided = {at for at, decision in decisions.applied.items() if decision.points is not None}
        for position, marked in self._holding.items():
            self.following.update((position, label) for label in marked.following())
            self.set_aside.update((position, label) for label in marked.set_aside)
            self.held.update({(position, label) for label in marked.readings} - decided)
            self.methods.update({(position, label) for label in marked.methods} - decided)

    def _mark_again(self, position: int, paper: Paper) -> None:
        marked, student = self._marker.mark(paper), self.students[position]
        marked.answers |= {k: each for k, each in student.answers.items() if not each.max_points}
        student.answers = marked.answers
        if position in self._holding:
            self._holding[position] = marked

    def _absent(self, seat: Seat) -> StudentResult:
        unsat = [None] * len(self._record.exercises)
        student = StudentResult(
            code=seat.code,
            name=seat.student.name or seat.student.email,
            email=seat.student.email,
            id=seat.student.id,
            status=seat.standing or "absent",
            points=0.0,
            max_points=self._max_points,
            mark=None,
            answers=self._blanks,
            variants=list(seat.variants or unsat),
        )
        if exempt := seat.exempt | seat.exempt_at_making:
            self._note_exemptions(student, exempt, seat.unprinted)
        return student

    def _score(self, paper: Paper) -> tuple[float, float]:
        """Return the share of the points earned, then of those that a review may still give."""
        marked = self._marker.mark(paper).answers
        answers = [marked[label] for label in paper.answers.keys() | paper.lost]
        at_stake = math.fsum(answer.max_points for answer in answers) or 1
        earned = math.fsum(answer.points for answer in answers)
        pending = math.fsum(answer.max_points for answer in answers if answer.verdict == "review")
        return round(earned / at_stake, 9), pending / at_stake

    def _note_missing_columns(self, seat: Seat, paper: Paper) -> None:
        if any(it not in paper.answers and it not in paper.exempt for it in self._to_type):
            rows = [row for row in seat.rows if row.state == "answered"]
            if all(row.origin in ("table", "form") for row in rows):
                missing = (it for it in self._to_type if all(it not in r.answers for r in rows))
                self._problems.add_shared(rows[0].source, "missing_columns", labels=tuple(missing))

    def _excuse_unasked(
        self, student: StudentResult, seat: Seat, paper: Paper, in_quizzes: frozenset[str]
    ) -> None:
        """Leave out of the total what no quiz put to this student, but not a missed quiz."""
        unasked, missed = [], []
        for exercise, variant in zip(self._record.exercises, paper.variants, strict=True):
            for question in exercise.questions:
                label = question.label
                is_open = label in self._open
                if (
                    label in paper.answers
                    or label in paper.lost
                    or label in paper.exempt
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
        """Leave out open questions, which no LMS asks, until the teacher starts marking one."""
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
            self._skills.count(student)
        else:
            student.status, student.answers = "absent", self._blanks
            self._problems.add_at(student.name or student.code, "worth_nothing")


def mark_of(points: float, max_points: float, rules: Rules) -> float:
    """Return the mark, rounded as the exam asks. Halves go up; full points give the total.

    >>> mark_of(0.1 + 0.2, 0.6, Rules(round_to=0.5, rounding="up")), mark_of(107, 800, Rules())
    (10.0, 2.68)
    """
    if points >= max_points:
        return rules.total
    steps = round(points / max_points * rules.total / rules.round_to, 7)
    whole = {"up": math.ceil(steps), "down": math.floor(steps), "nearest": math.floor(steps + 0.5)}
    return min(without_noise(whole[rules.rounding] * rules.round_to), rules.total)
