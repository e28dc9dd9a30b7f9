"""Works out what a student handed in, from rows that may repeat, add up, or contradict."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from pignon_grader.grading.seating import Seat
from pignon_grader.identity.directory import names_agree
from pignon_grader.journal.facts import Attempt
from pignon_grader.submissions.submission import Submission, comparable
from pignon_grader.wording.problems import Problems

_LAYERS = ("scan", "typed")  # the origins that lie under and over the files


class Paper(NamedTuple):
    answers: dict[str, str]  # by label
    variants: list[int | None]
    from_lms: bool = False
    # From an LMS: the labels of the quizzes that the student sat, drawn for them or not.
    quizzes: frozenset[str] = frozenset()
    lost: frozenset[str] = frozenset()
    maybe_grouped: frozenset[str] = frozenset()
    # The labels whose answers come from a scan, and which of them nobody has checked.
    scanned: frozenset[str] = frozenset()
    doubtful: frozenset[str] = frozenset()
    unseen: frozenset[str] = frozenset()
    strips: Mapping[str, bool] = {}  # whether each is written in, even if its number is typed over
    judged: frozenset[str] = frozenset()  # those whose working the teacher has seen
    exempt: frozenset[str] = frozenset()  # the labels that do not count for this student
    unprinted: frozenset[str] = frozenset()  # those of them that the statement did not ask
    credited: frozenset[str] = frozenset()  # answers to which the teacher gave points

    def of(self, seat: Seat) -> "Paper":
        """Return it with this student's exemptions, and with no answer to what was not asked."""
        on_no_sheet = seat.copy.exempt if seat.copy and not self.from_lms else ()
        if not (seat.exempt or seat.exempt_at_making or on_no_sheet):
            return self
        # An LMS puts every question to everyone; another's answer sheet may lack some boxes.
        unprinted = frozenset() if self.from_lms else seat.unprinted
        boxless = (label for label in on_no_sheet if not self.answers.get(label))
        exempt = seat.exempt.union(seat.exempt_at_making, boxless)
        return self._replace(
            answers={k: text for k, text in self.answers.items() if k not in unprinted},
            scanned=self.scanned - unprinted,
            doubtful=self.doubtful - unprinted,
            unseen=self.unseen - unprinted,
            strips={k: is_written for k, is_written in self.strips.items() if k not in exempt},
            exempt=exempt,
            unprinted=unprinted,
        )

    def excused(self, labels: Iterable[str]) -> frozenset[str]:
        """Return those of them whose blank is not held against a conclusion that rests on them."""
        return frozenset(
            label
            for label in labels
            if any(label in it for it in (self.exempt, self.doubtful, self.lost, self.credited))
            or (self.from_lms and label not in self.answers)
        )

    def with_judged(self, labels: frozenset[str]) -> "Paper":
        """Return it once the teacher has seen these workings, and so the readings beside them."""
        return self._replace(
            judged=labels, doubtful=self.doubtful - labels, unseen=self.unseen - labels
        )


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
        """Return what the seat handed in: None if there is nothing, or no telling what."""
        if all(row.origin not in _LAYERS for row in seat.rows):
            return self._of_files(seat)
        scans, typed = ([row for row in seat.rows if row.origin == each] for each in _LAYERS)
        files = replace(seat, rows=[row for row in seat.rows if row.origin not in _LAYERS])
        if any(row.state == "absent" for row in typed):
            return None
        own = [row for row in scans + typed if row.state == "answered"]
        paper = self._of_files(files)
        # An LMS draws values of its own; two typed sheets are those of two students.
        if (paper and paper.from_lms and own) or sum(row.origin == "typed" for row in own) > 1:
            places = tuple(row.place for row in files.rows + own)
            self._problems.add_at(places, "rows_differ", student=seat.title)
            return None
        if (paper is None and (files.has_answers() or not own)) or (paper and paper.from_lms):
            return paper
        return self._layered(seat, scans, paper.answers if paper else {}, typed)

    def _layered(
        self, seat: Seat, scans: list[Submission], in_files: dict[str, str], typed: list[Submission]
    ) -> Paper:
        """What was typed in the app comes before a file's answer, and that before a scan's."""
        read = {label: text for row in scans for label, text in row.answers.items()}
        by_hand = {label: text for row in typed for label, text in row.answers.items()}
        written = {label: text for label, text in in_files.items() if text}
        for key, under, over in (
            ("file_over_scan", read, written),
            ("typed_over", written, by_hand),
        ):
            if labels := _differing(under, over):
                self._problems.notes.add_at(seat.title, key, labels=labels)
        written |= by_hand
        photocopied = {at: variant for row in scans for at, variant in row.variants.items()}
        variants = [photocopied.get(at, own) for at, own in enumerate(seat.variants)]
        return Paper(
            in_files | read | written,
            list(seat.other_values or variants),
            scanned=frozenset(read).difference(written),
            doubtful=frozenset().union(*(row.doubtful for row in scans)).difference(written),
            unseen=frozenset().union(*(row.unseen for row in scans)).difference(written),
            strips={k: v for row in scans for k, v in row.strips.items()},
        ).of(seat)

    def _of_files(self, seat: Seat) -> Paper | None:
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
            names = [row.student.name for row in stated if row.code and row.student.name]
            if not all(names_agree(names[0], name) for name in names):
                key = "rows_of_two"
            places = tuple(row.place for row in stated)
            self._problems.add_at(places, key, student=seat.title, code=seat.code)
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
        elif self._attempt in ("first", "last"):
            self._problems.notes.add_shared(attempts[0].source, "order_of_rows")
        if self._attempt in ("first", "last"):
            return attempts[0 if self._attempt == "first" else -1]
        return max(attempts, key=lambda attempt: self._score(self._paper([attempt], seat)))

    def _paper(self, rows: list[Submission], seat: Seat) -> Paper:
        answers = {label: text for row in rows for label, text in row.answers.items()}
        if seat.copy and rows[0].origin != "lms":
            return Paper(answers, list(seat.variants)).of(seat)
        drawn = {exercise: variant for row in rows for exercise, variant in row.variants.items()}
        variants = [drawn.get(exercise) for exercise in range(self._exercise_count)]
        quizzes = frozenset().union(*(row.quiz for row in rows))
        lost = frozenset().union(*(row.lost for row in rows))
        grouped = frozenset().union(*(row.maybe_grouped for row in rows))
        return Paper(answers, variants, True, quizzes, lost, grouped).of(seat)


def _differing(under: dict[str, str], over: dict[str, str]) -> tuple[str, ...]:
    return tuple(
        label
        for label, text in over.items()
        if under.get(label) not in (None, "", text) and comparable(under[label]) != comparable(text)
    )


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
