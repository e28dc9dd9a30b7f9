"""Marks one paper, before any decision of the teacher's."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from msgspec.structs import replace

from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import names_in
from pignon_grader.grading.papers import Paper
from pignon_grader.marking import Marker
from pignon_grader.marking.results import AnswerResult
from pignon_grader.record import Exercise, Record
from pignon_grader.record.kinds import kind_of
from pignon_grader.wording.messages import Topic

_MOST_REMEMBERED = 20_000  # exercises of papers

_Key = tuple[int, tuple[object, ...]]  # an exercise's position, and all that its marking depends on


@dataclass
class MarkedPaper:
    answers: dict[str, AnswerResult]
    readings: set[str] = field(default_factory=set)  # scanned, and held until the teacher sees them
    # Answers held only for what may carry into them: as they were marked, and from which labels.
    set_aside: dict[str, tuple[AnswerResult, set[str]]] = field(default_factory=dict)

    def release(self, label: str) -> None:
        """Give back an answer's verdict, once the teacher has found the frames before it right."""
        if label in self.set_aside:
            answer, sources = self.set_aside[label]
            earlier = [self.answers[source] for source in sources]
            if all(each.verdict == "correct" and not each.typed for each in earlier):
                self.answers[label] = answer
                self.readings.discard(label)

    def following(self) -> list[str]:
        """Return the labels set aside for an answer that still waits itself."""
        return [
            label
            for label, (_, sources) in self.set_aside.items()
            if self.answers[label].verdict == "review"
            and any(self.answers[each].verdict == "review" for each in sources)
        ]


class PaperMarker:
    """Marks papers. With `remembers`, it does so again in a moment, as the app needs."""

    def __init__(self, record: Record, *, remembers: bool = False) -> None:
        self.record = record
        self._texts = Topic("tables").patterns(record.lang)
        self._markers = [Marker(each, record.rules, record.lang) for each in record.exercises]
        self._labels = [[q.label for q in exercise.questions] for exercise in record.exercises]
        questions = [question for exercise in record.exercises for question in exercise.questions]
        self._void = [question.label for question in questions if not question.points]
        self._open = {q.label for q in questions if kind_of(q).is_marked_by_hand}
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
        marked = MarkedPaper(answers)
        if paper.scanned or paper.doubtful or paper.lost:
            self._hold(marked, paper)
        for label in self._void:
            answer = answers[label]
            marked.set_aside.pop(label, None)
            answer.feedback, answer.mistake = self._texts["void"], None
            if answer.verdict == "review":  # nothing is left to decide
                answer.verdict = "wrong" if answer.typed else "blank"
        return marked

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
        if self._remembered is None:
            return mark(values, typed, paper.maybe_grouped)
        texts = [typed.get(label, "") for label in self._labels[position]]
        key = (position, (variant, paper.maybe_grouped, *texts))
        if key not in self._remembered:
            if len(self._remembered) >= _MOST_REMEMBERED:
                self._remembered.clear()
            self._remembered[key] = mark(values, typed, paper.maybe_grouped)
        return {label: replace(answer) for label, answer in self._remembered[key].items()}

    @cached_property
    def _sources(self) -> dict[str, set[str]]:
        found = map(_earlier_questions, self.record.exercises, self._markers)
        return {label: labels for each in found for label, labels in each.items()}

    def _waiting_on(
        self, untrusted: set[str], answers: dict[str, AnswerResult], paper: Paper
    ) -> dict[str, set[str]]:
        """Return, for each answer that may carry from untrusted ones, their labels."""
        waits = {}
        trusted = {label: text for label, text in paper.answers.items() if label not in untrusted}
        for position, labels in enumerate(self._labels):
            if not (own := untrusted.intersection(labels)):
                continue
            # A slip that is charged once links answers that no formula links.
            alone = self._recalled(position, paper, trusted)
            for label in labels:
                verdict, sources = answers[label].verdict, own & self._sources[label]
                if verdict == "carried" and alone[label].verdict != "carried":
                    waits[label] = own
                elif verdict in ("carried", "wrong") and sources:
                    waits[label] = sources
        return waits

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
        for label, answer in answers.items():
            if label in paper.lost:
                feedback = Topic("lms").text("cut_off", lang)
            elif label in untrusted:
                feedback = answer.feedback if label in self._open else self._texts["unconfirmed"]
            elif label in waits_on:
                feedback = self._texts["follows_unconfirmed"]
                marked.set_aside[label] = answer, waits_on[label]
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


def _judging_rules(record: Record) -> tuple[object, ...]:
    """Return the rules on which an answer's points depend, unlike the total and its rounding."""
    return record.lang, replace(record.rules, total=0, round_to=0, rounding="nearest")


def _earns_all(answer: AnswerResult) -> bool:
    return answer.verdict in ("correct", "carried") and answer.points >= answer.max_points


def _earlier_questions(exercise: Exercise, marker: Marker) -> dict[str, set[str]]:
    """Return, for each label, those of the answers that may carry into it."""
    steps = exercise.steps
    graph = StepGraph.parsed(
        {s.symbol: s.formula for s in steps}, {s.symbol: s.routes for s in steps}
    )
    kinds = {question.label: kind_of(question) for question in exercise.questions}
    sources = {}
    for label, kind in kinds.items():
        formulas = map(parse, kind.carried_from(exercise))
        behind = graph.names_behind(name for formula in formulas for name in names_in(formula))
        givers = {other for other in kinds if marker.judges[other].leads_to in behind}
        sources[label] = givers - {label}
    return sources
