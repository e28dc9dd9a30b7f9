"""The matter of an LMS's score that the answers in its report do not explain.

The homework page marks by our rules, so any difference counts. A quiz has its own rules, which give
less for many ordinary reasons; it counts only when it gives more than they can. Neither is held to
a decision of the teacher's, or to a change made after the export.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from statistics import fmean

from pignon_grader.grading.changes import apply_changes, changes_in
from pignon_grader.grading.class_marking import mark_of
from pignon_grader.grading.matters import MarkedClass, Matter, Way, code_of, matter_id
from pignon_grader.journal.entries import Entry, Journal
from pignon_grader.journal.facts import Change, Settlement
from pignon_grader.marking import Marker
from pignon_grader.marking.results import StudentResult
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.record import Question, Record
from pignon_grader.record.kinds import kind_of
from pignon_grader.submissions.submission import LmsScore, Submission
from pignon_grader.wording.problems import Problems, phrase

_TAKE = "lms"  # the way that takes the LMS's score
_BARE_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?")


def weigh_lms_scores(marked: MarkedClass, printed: Record) -> list[Matter]:
    """Return the matters that wait, and give its score to each student for whom it was chosen."""
    scores, matters = _Scores(marked, printed), dict[str, Matter]()
    for seat, student in zip(marked.seats, marked.students, strict=True):
        # An attempt whose answers cannot be read has nothing but its score.
        state = "answered" if student.status == "graded" else "unreadable"
        for row in () if seat.standing else seat.rows:
            if row.score and row.state == state:
                matters |= {each.id: each for each in scores.weigh(student, row, row.score)}
    return list(matters.values())


class _Edition:
    """The exam as it may have been exported."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._markers = [Marker(each, record.rules, record.lang) for each in record.exercises]

    def _points(self, row: Submission, position: int, answers: dict[str, str]) -> float:
        variant = self._record.exercises[position].variants[row.variants[position]]
        marker = self._markers[position]
        unasked = marker.judges.keys() - answers.keys()  # as when one box is marked alone
        return sum(each.points for each in marker.mark(variant, answers, excused=unasked).values())

    def _asked(self, row: Submission, position: int) -> list[Question]:
        return [q for q in self._record.exercises[position].questions if q.label in row.answers]

    def share(self, row: Submission) -> float:
        """Return the share of the points that the row's answers earn by themselves."""
        most = sum(each.points for at in row.variants for each in self._asked(row, at))
        return sum(self._points(row, at, row.answers) for at in row.variants) / (most or 1)

    def explains(self, row: Submission, score: LmsScore) -> bool:
        if score.is_by_our_rules:
            return abs(self.share(row) * score.out_of - score.earned) <= score.margin
        asked = {at: self._asked(row, at) for at in row.variants}
        ceilings = [sum(self._ceiling(row, at, each) for each in asked[at]) for at in asked]
        worths = [sum(each.points for each in questions) for questions in asked.values()]
        # In a quiz built by hand, each exercise may have kept its default mark of 1.
        alike = fmean(top / (worth or 1) for top, worth in zip(ceilings, worths, strict=True))
        highest = max(sum(ceilings) / (sum(worths) or 1), alike)
        return score.earned <= highest * score.out_of + score.margin

    def _ceiling(self, row: Submission, position: int, question: Question) -> float:
        """Return the most that a box can give. It reads `12 kN` as 12, and `2/9` as 2."""
        text = row.answers[question.label]
        if kind_of(question).answered_by == "number" and text and not _BARE_NUMBER.fullmatch(text):
            return question.points
        return self._points(row, position, {question.label: text})


class _Scores:
    def __init__(self, marked: MarkedClass, printed: Record) -> None:
        self._marked, self._printed = marked, printed
        # What each score that was taken adds to its answers' points: by student, then by labels.
        self._added: dict[int, dict[frozenset[str], float]] = {}

    @cached_property
    def _current(self) -> _Edition:
        return _Edition(self._marked.record)

    @cached_property
    def _earlier(self) -> list[_Edition]:
        """The exam as it was printed, and after each change."""
        journal, printed = self._marked.journal, self._printed
        records, so_far = [printed], dict[str, Entry]()
        for key, entry in journal.entries.items():
            so_far[key] = entry
            if any(isinstance(write.fact, Change) for write in entry.writes):
                then = Journal(journal.exam).including(so_far)
                records.append(apply_changes(printed, changes_in(then, printed, Problems())))
        return [_Edition(each) for each in records]

    def weigh(self, student: StudentResult, row: Submission, score: LmsScore) -> Iterator[Matter]:
        journal, rules, codes = self._marked.journal, self._marked.record.rules, [code_of(student)]
        answers = [student.answers[label] for label in row.answers or student.answers]
        most, points = sum(a.max_points for a in answers), sum(a.points for a in answers)
        excess = score.earned - points / (most or 1) * score.out_of
        # An attempt that does not count only matters if the LMS holds it for better than the mark.
        counts = [each.typed for each in answers] == list(row.answers.values())
        if (abs(excess) if score.is_by_our_rules and counts else excess) <= score.margin:
            return
        evidence = (codes, score.earned, score.out_of, row.answers)
        matter = matter_id(("lms-score", evidence))
        taking = Settlement(
            matter=matter, file="", choice=_TAKE, kind="lms-score", codes=tuple(codes)
        )
        labels = frozenset(row.answers or student.answers)
        added = self._added.setdefault(id(student), {})
        others = sum(each.points for each in student.answers.values())
        others += sum(more for quiz, more in added.items() if quiz.isdisjoint(labels))
        own = min(score.earned / score.out_of, 1) * most - points
        taken = without_noise(others + own)
        theirs = mark_of(taken, student.max_points, rules)
        if journal.gist(taking.key) == _TAKE:
            student.status, student.points, student.mark = "graded", taken, theirs
            added[labels] = own
            return
        if self._current.explains(row, score) or any(e.explains(row, score) for e in self._earlier):
            return
        ours = round(self._current.share(row) * score.out_of, 2)
        cause = "score_cause_lower" if score.earned < ours else "score_cause_higher"
        causes = [phrase(cause if score.is_by_our_rules else "score_cause_quiz")]
        scales = {"out_of": score.out_of, "total": rules.total}
        given = {"count": sum(map(bool, row.answers.values())), "asked": len(answers)}
        who = student.name or student.title
        mark = (
            phrase("no_mark")
            if student.mark is None
            else phrase("mark_out_of", mark=student.mark, **scales)
        )
        yield from self._marked.asking(
            "lms-score",
            evidence,
            codes,
            phrase("score_differs", student=who, theirs=score.earned, ours=ours, **scales),
            [Way(_TAKE, phrase("score_take", mark=theirs, **scales), [journal.stating(taking)])],
            keep=phrase("score_keep", mark=mark),
            facts=[
                phrase("score_of_lms", score=score.earned, mark=theirs, place=row.place, **scales),
                phrase("score_of_answers", mark=mark, **given, **scales),
                *((row.remarks and row.remarks.messages()) or causes),
            ],
        )
