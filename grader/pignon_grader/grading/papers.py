"""Works out what a student handed in, from rows that may repeat, add up, or contradict."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from pignon_grader.grading.seating import Seat
from pignon_grader.submissions.submission import Submission, comparable
from pignon_grader.wording.problems import Problems

Attempt = Literal["best", "first", "last"]


class Paper(NamedTuple):
    answers: dict[str, str]  # by label
    variants: list[int | None]
    from_lms: bool = False
    # From an LMS: the labels of the quizzes that the student sat, drawn for them or not.
    quizzes: frozenset[str] = frozenset()


class PaperPicker:
    def __init__(
        self,
        exercise_count: int,
        attempt: Attempt | None,
        score: Callable[[Paper], tuple[float, ...]],
        problems: Problems,
    ) -> None:
        self._exercise_count = exercise_count
        self._attempt = attempt
        self._score = score
        self._problems = problems

    def pick(self, seat: Seat) -> Paper | None:
        """None if there is nothing to mark, or no telling what."""
        rows = [row for row in seat.rows if row.state == "answered"]
        for row in seat.rows:
            if row.state == "unfinished":
                key = "unfinished_too" if rows else "unfinished"
                self._problems.add_at(row.place, key, student=seat.title)
        if not rows:
            return None
        if all(row.origin == "lms" for row in rows):
            return self._of_attempts(rows, seat)
        if self._attempt and all(row.origin == "form" for row in rows):
            rows = [self._choose(rows, seat)]
        if len(seat.rows) > 1 and not self._check_repeats(rows, seat):
            return None
        return self._paper(rows, seat)

    def _check_repeats(self, answered: list[Submission], seat: Seat) -> bool:
        """Report a student's several rows, and tell whether they can be marked."""
        stated = answered + [row for row in seat.rows if row.state == "absent"]
        if len(stated) > 1 and _contradict(stated):
            key = "forms_differ" if all(row.origin == "form" for row in stated) else "rows_differ"
            self._problems.add_at(tuple(row.place for row in stated), key, student=seat.title)
            return False
        # An untouched grid given beside another file repeats nothing.
        sources = {row.source for row in answered}
        rows = answered + [r for r in seat.rows if r.state == "empty" and r.source in sources]
        labels = [label for row in rows for label in row.answers]
        if len(set(labels)) < len(labels):
            places = tuple(row.place for row in rows)
            self._problems.add_at(places, "rows_repeat", student=seat.title)
        return True

    def _of_attempts(self, attempts: list[Submission], seat: Seat) -> Paper:
        """Quizzes on different questions add up; of those on the same ones, one attempt counts."""
        groups: list[list[Submission]] = []
        for attempt in attempts:
            rivals = [group for group in groups if _overlap(group, attempt)]
            groups = [group for group in groups if not _overlap(group, attempt)]
            groups.append([*(row for group in rivals for row in group), attempt])
        return self._paper([self._choose(group, seat) for group in groups], seat)

    def _choose(self, attempts: list[Submission], seat: Seat) -> Submission:
        if len(attempts) == 1:
            return attempts[0]
        if all(attempt.started for attempt in attempts):
            attempts = sorted(attempts, key=lambda attempt: str(attempt.started))
        if self._attempt in ("first", "last"):
            return attempts[0 if self._attempt == "first" else -1]
        return max(attempts, key=lambda attempt: self._score(self._paper([attempt], seat)))

    def _paper(self, rows: list[Submission], seat: Seat) -> Paper:
        answers = {label: text for row in rows for label, text in row.answers.items()}
        if seat.copy and rows[0].origin != "lms":
            return Paper(answers, list(seat.copy.variants))
        drawn = {exercise: variant for row in rows for exercise, variant in row.variants.items()}
        variants = [drawn.get(exercise) for exercise in range(self._exercise_count)]
        return Paper(answers, variants, True, frozenset().union(*(row.quiz for row in rows)))


def _overlap(group: list[Submission], attempt: Submission) -> bool:
    return any(
        row.quiz & attempt.quiz or row.variants.keys() & attempt.variants.keys()
        for row in {row.quiz: row for row in group}.values()
    )


def _contradict(rows: list[Submission]) -> bool:
    """Rows agree when every column that they share holds the same."""
    if any(row.origin == "lms" or row.state == "absent" for row in rows):
        return True
    seen: dict[str, str] = {}
    return any(
        seen.setdefault(label, comparable(text)) != comparable(text)
        for row in rows
        for label, text in row.answers.items()
    )
