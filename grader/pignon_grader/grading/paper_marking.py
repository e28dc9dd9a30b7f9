"""Marks one paper, before any decision of the teacher's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec.structs import replace

from pignon_grader.grading.following import Follower
from pignon_grader.grading.methods import asks_for_method, is_unworked
from pignon_grader.grading.papers import Paper
from pignon_grader.marking import Marker
from pignon_grader.marking.results import AnswerResult
from pignon_grader.record import Record
from pignon_grader.record.kinds import PartKind, kind_of
from pignon_grader.wording.messages import Topic

_MOST_REMEMBERED = 20_000  # exercises of papers

_Key = tuple[int, tuple[object, ...]]  # an exercise's position, and all that its marking depends on


class Held(NamedTuple):
    """An answer that waits only for what may carry into it, or for its own page."""

    answer: AnswerResult  # as it was marked
    sources: set[str]  # the labels that it waits for
    # If that is one part, which nobody has read: what each part would earn, and this answer then.
    by_part: Sequence[tuple[float, AnswerResult]] = ()

    def once_decided(self, earlier: list[AnswerResult]) -> AnswerResult | None:
        """Return its verdict, if the points that these frames were given leave no doubt."""
        possible = [answer for points, answer in self.by_part if points == earlier[0].points]
        if len({answer.points for answer in possible}) == 1:
            return possible[0]
        is_known = _earns_all(self.answer) or all(each.verdict == "correct" for each in earlier)
        return self.answer if is_known else None


@dataclass
class MarkedPaper:
    answers: dict[str, AnswerResult]
    readings: set[str] = field(default_factory=set)  # scanned, and held until the teacher sees them
    set_aside: dict[str, Held] = field(default_factory=dict)
    methods: set[str] = field(default_factory=set)  # held until the teacher sees their working
    unworked: set[str] = field(default_factory=set)  # right, in an exam that asks how they came
    exempt: frozenset[str] = frozenset()
    # The readings of exempt answers that others may carry from: they must still be confirmed.
    needed: set[str] = field(default_factory=set)

    def release(self, label: str) -> None:
        """Give back an answer's verdict, once the teacher has marked the frames before it."""
        if not (held := self.set_aside.get(label)) or held.sources & self.exempt:
            return
        earlier = [self.answers[source] for source in held.sources]
        if any(each.verdict == "review" or each.typed for each in earlier):
            return
        answer = held.once_decided(earlier)
        if (
            answer
            and label not in self.methods
            and (_earns_all(answer) or label not in self.readings)
        ):
            self.answers[label] = answer
            self.readings.discard(label)

    def following(self) -> list[str]:
        """Return the labels set aside for an answer that still waits itself."""
        return [
            label
            for label, held in self.set_aside.items()
            if self.answers[label].verdict == "review"
            and any(
                self.answers[it].verdict == "review" or it in self.needed for it in held.sources
            )
        ]


class PaperMarker:
    """Marks papers. With `remembers`, it does so again in a moment, as the app needs."""

    def __init__(self, record: Record, *, remembers: bool = False) -> None:
        self.record = record
        self._texts = Topic("tables").patterns(record.lang)
        self._markers = [Marker(each, record.rules, record.lang) for each in record.exercises]
        self.follower = Follower(record, self._markers)
        self._labels = [[q.label for q in exercise.questions] for exercise in record.exercises]
        questions = [question for exercise in record.exercises for question in exercise.questions]
        self._void = [question.label for question in questions if not question.points]
        self._open = {q.label for q in questions if kind_of(q).is_marked_by_hand}
        self._read = {q.label for q in questions if kind_of(q).is_read_from_scan}
        # For each exercise, the labels on which its conclusions rest.
        self.grounds = [
            {question.label for own in marker.grounds.values() for question in own}
            for marker in self._markers
        ]
        self._choices = [q.label for q in questions if kind_of(q).answered_by == "option"]
        self._remembered: dict[_Key, dict[str, AnswerResult]] | None = {} if remembers else None

    def changed_to(self, record: Record) -> "PaperMarker":
        """Return a marker for the changed record, which remembers the unchanged exercises."""
        marker = PaperMarker(record, remembers=True)
        if self._remembered and _judging_rules(record) == _judging_rules(self.record):
            pairs = enumerate(zip(record.exercises, self.record.exercises, strict=False))
            same = {position for position, (new, old) in pairs if new == old}
            marker._remembered = {key: v for key, v in self._remembered.items() if key[0] in same}
        return marker

    def mark(self, paper: Paper) -> MarkedPaper:
        typed = paper.answers  # the paper's own, and no row's
        for label in self._choices:
            if typed.get(label) in ("TRUE", "FALSE"):  # what a spreadsheet makes of "Vrai"
                typed[label] = self._texts[typed[label].lower()]
        answers: dict[str, AnswerResult] = {}
        for position in range(len(paper.variants)):
            answers |= self._recalled(position, paper, typed)
        marked = MarkedPaper(answers, exempt=paper.exempt)
        if paper.scanned or paper.doubtful or paper.lost or paper.strips:
            self._hold(marked, paper)
        for label in self._void:
            self._leave_out(marked, label)
        if paper.exempt:
            self._exempt(marked, paper)
        return marked

    def _leave_out(self, marked: MarkedPaper, label: str) -> None:
        answer = marked.answers[label]
        marked.set_aside.pop(label, None)
        answer.feedback, answer.mistake = self._texts["void"], None
        answer.points = answer.max_points = 0.0
        stop_waiting(answer)

    def _exempt(self, marked: MarkedPaper, paper: Paper) -> None:
        for label in paper.exempt:
            self._leave_out(marked, label)
        for label in paper.unprinted:
            marked.answers[label].verdict, marked.answers[label].typed = "blank", ""
        awaited = {source for held in marked.set_aside.values() for source in held.sources}
        marked.needed = marked.readings & paper.exempt & awaited & self._read
        marked.readings -= paper.exempt - marked.needed

    def _recalled(
        self, position: int, paper: Paper, typed: Mapping[str, str]
    ) -> dict[str, AnswerResult]:
        variant, exercise = paper.variants[position], self.record.exercises[position]
        if variant is None:
            missed = self._texts["quiz_missed"]
            return {
                q.label: AnswerResult(
                    verdict="blank", points=0.0, max_points=q.points, feedback=missed
                )
                for q in exercise.questions
            }
        mark, values = self._markers[position].mark, exercise.variants[variant]
        if paper.unprinted:
            typed = {**typed, **self.follower.stated(position, values, paper.unprinted)}
        excused = paper.excused(self.grounds[position]) if self.grounds[position] else ()
        if self._remembered is None:
            return mark(values, typed, paper.maybe_grouped, excused)
        texts = [typed.get(label, "") for label in self._labels[position]]
        key = (position, (variant, paper.maybe_grouped, excused, *texts))
        if key not in self._remembered:
            if len(self._remembered) >= _MOST_REMEMBERED:
                self._remembered.clear()
            self._remembered[key] = mark(values, typed, paper.maybe_grouped, excused)
        return {label: replace(answer) for label, answer in self._remembered[key].items()}

    def _waiting_on(
        self, untrusted: set[str], answers: dict[str, AnswerResult], paper: Paper
    ) -> dict[str, Held]:
        """Return the answers that may carry from untrusted ones."""
        waits = {}
        trusted = {label: text for label, text in paper.answers.items() if label not in untrusted}
        for position, (labels, drawn) in enumerate(zip(self._labels, paper.variants, strict=True)):
            if drawn is None or not (own := untrusted.intersection(labels)):
                continue
            variant, others = self.record.exercises[position].variants[drawn], {*labels} - own
            # Nothing carries through a right answer.
            right = [label for label in others if answers[label].verdict == "correct"]
            for label in others:
                if (answer := answers[label]).verdict not in ("carried", "wrong"):
                    continue
                links = self.follower.links[position]
                sources = own.intersection(links.sources(label, variant, right))
                # A slip that is charged once links answers that no formula links.
                may_link = answer.verdict == "carried" and any(answers[each].typed for each in own)
                if (
                    may_link
                    and self._recalled(position, paper, trusted)[label].verdict != "carried"
                ):
                    alike = {each for each in own if answers[each].mistake == answer.mistake}
                    sources = (sources | alike if answer.mistake else sources) or own
                by_part = self._by_part(position, paper, sources, label)
                if sources and {each.points for _, each in by_part} != {answer.points}:
                    waits[label] = Held(answer, sources, by_part)
        return waits

    def _by_part(
        self, position: int, paper: Paper, sources: set[str], label: str
    ) -> list[tuple[float, AnswerResult]]:
        """Mark an answer after each part of a table, if it only waits for the one in a frame."""
        marker, source = self._markers[position], min(sources, default="")
        kind = marker.judges[source].kind if len(sources) == 1 else None
        if not isinstance(kind, PartKind) or paper.answers.get(source):
            return []
        names = kind.references(marker.exercise)
        marked = (self._recalled(position, paper, paper.answers | {source: n}) for n in names)
        return [(each[source].points, each[label]) for each in marked]

    def _hold(self, marked: MarkedPaper, paper: Paper) -> None:
        """Make untrusted answers wait, and the wrong ones that may prove to carry from them."""
        answers, lang = marked.answers, self.record.lang
        for label in self._open & (paper.scanned - paper.doubtful):
            if not answers[label].typed:  # the scan shows an empty frame
                answers[label].verdict = "blank"
                answers[label].feedback = Topic("feedback").text("blank", lang)
        # No point is lost on a reading that nobody has checked, however sure the reader was.
        costly = (label for label in paper.unseen if not _earns_all(answers[label]))
        untrusted = {*paper.doubtful, *paper.lost, *costly}
        waits_on = self._waiting_on(untrusted, answers, paper)
        for label, is_written in paper.strips.items():
            answer, rules = answers[label], self.record.rules
            if is_unworked(answer, is_written, rules):
                marked.unworked.add(label)
            # A scan reads no unit, so such a number may well be right: it is only to confirm.
            if answer.mistake == "missing-unit" and label in paper.doubtful:
                continue
            if label not in paper.judged and (
                label in marked.unworked
                or asks_for_method(answer, is_written, rules, is_confirmed=label not in untrusted)
            ):
                marked.methods.add(label)
        for label, answer in answers.items():
            if label in paper.lost:
                feedback = Topic("lms").text("cut_off", lang)
            elif label in untrusted:
                feedback = answer.feedback if label in self._open else self._texts["unconfirmed"]
                if label in paper.doubtful - paper.scanned:  # there is nothing to look at yet
                    marked.set_aside[label] = Held(answer, {label})
            elif label in waits_on:
                feedback = self._texts["follows_unconfirmed"]
                marked.set_aside[label] = waits_on[label]
            elif label in marked.methods:
                feedback = self._texts["unconfirmed"]
            else:
                continue
            answers[label] = AnswerResult(
                verdict="review",
                points=0.0,
                max_points=answer.max_points,
                feedback=feedback,
                typed=paper.answers.get(label, ""),
            )
            if label in paper.unseen or label in paper.doubtful & paper.scanned:
                marked.readings.add(label)


def stop_waiting(answer: AnswerResult) -> None:
    """Take an answer out of review, where no mark depends on it."""
    if answer.verdict == "review":
        answer.verdict = "wrong" if answer.typed else "blank"


def _judging_rules(record: Record) -> tuple[object, ...]:
    """Return the rules on which an answer's points depend, unlike the total and its rounding."""
    return record.lang, replace(
        record.rules, total=0, round_to=0, rounding="nearest", levels=(0, 0, 0)
    )


def _earns_all(answer: AnswerResult) -> bool:
    return answer.verdict in ("correct", "carried") and answer.points >= answer.max_points
