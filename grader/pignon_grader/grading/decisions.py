"""Applies the teacher's decisions, each to the very answer that it was made for."""

from collections.abc import Iterable
from pathlib import Path
from zlib import crc32

from pignon_grader.grading.review_file import Entry, read_review
from pignon_grader.marking.results import AnswerResult, StudentResult
from pignon_grader.quantities.numbers import format_number, without_noise
from pignon_grader.record import Question, Record, Student, option_letter
from pignon_grader.resources import messages
from pignon_grader.submissions.submission import comparable
from pignon_grader.tables.headers import fold
from pignon_grader.tables.people import Directory, name_key
from pignon_grader.wording.problems import Problems, quoted

MAX_WAITING_ROWS = 100_000  # so that the file stays within the limits of the reader
_SHOWN_LENGTH = 300


class Review:
    """The decisions of one or more review files; after `apply`, the rows of the next one."""

    def __init__(self, paths: Iterable[Path], problems: Problems) -> None:
        self._problems = problems
        newest_first = sorted(paths, key=lambda path: -path.stat().st_mtime_ns)
        self._written = [entry for path in newest_first for entry in read_review(path)]
        self.entries: list[Entry] = []

    def apply(self, record: Record, students: list[StudentResult]) -> None:
        rows = _Rows(record)
        owners = _Owners(students)
        written: dict[tuple[int, str], list[Entry]] = {}
        unplaced: dict[tuple[object, ...], Entry] = {}
        for entry in self._written:
            if entry.decides and entry.label not in rows.questions and not _is_stamped(entry):
                cause = f"this exam has no question {quoted(entry.label)}"
                raise entry.refusal(cause, f"Write a label from Q1 to Q{len(rows.questions)}.")
            position = owners.find(entry)
            if position is not None and entry.label in students[position].answers:
                written.setdefault((position, entry.label), []).append(entry)
                continue
            # Kept for a later run, which may be given this student's answers.
            entry.state = rows.texts["state_idle"]
            key = (_owner_stamp(entry), entry.stamp, entry.points, entry.comment)
            if (
                unplaced.setdefault(key, entry) is entry
                and entry.decides
                and not _is_stamped(entry)
            ):
                fault = "nobodys_decision" if position is None else "absentees_decision"
                self._problems.add_at(entry.place, fault, student=quoted(entry.code or entry.name))
        for label in rows.questions:
            for position, student in enumerate(students):
                answer = student.answers.get(label)
                entries = written.get((position, label), [])
                if answer is None or not (entries or answer.verdict == "review"):
                    continue
                if not entries and len(self.entries) >= MAX_WAITING_ROWS:
                    self._problems.add("review_full", count=MAX_WAITING_ROWS)
                else:
                    self._settle(rows.entry_for(student, label), entries, answer, rows.texts)
        self.entries += unplaced.values()

    def _settle(
        self, current: Entry, written: list[Entry], answer: AnswerResult, texts: dict[str, str]
    ) -> None:
        """Fill `current`, the row of this answer, from what the teacher wrote for its question."""
        matching = []
        outdated: dict[tuple[object, ...], Entry] = {}
        stamped = [entry for entry in written if _is_stamped(entry)]
        for entry in written:
            if not _is_stamped(entry) and any(
                other.source != entry.source and _say_the_same(entry, other) for other in stamped
            ):
                continue  # added in another file, and since bound to its answer in review.csv
            if not _is_stamped(entry) or _answer_stamp(entry) == _answer_stamp(current):
                matching.append(entry)
                current.notes = entry.notes | current.notes
            else:
                entry.state = texts["state_outdated"]
                outdated.setdefault((_answer_stamp(entry), entry.points, entry.comment), entry)
        if decision := self._choose([entry for entry in matching if entry.decides]):
            _take(decision, current)
            _decide(answer, current, texts)
            if not answer.max_points and not _is_stamped(decision):
                self._problems.add_at(decision.place, "idle_decision", label=current.label)
        for entry in outdated.values():
            if entry.decides and not decision:
                self._problems.add_at(
                    entry.place,
                    "outdated_decision",
                    student=current.name or current.code,
                    label=current.label,
                    answer=quoted(answer.typed),
                )
        state = "decided" if current.points is not None else answer.verdict
        current.state = texts.get(f"state_{state}", texts["state_marked"])
        self.entries += [current, *outdated.values()]

    def _choose(self, decisions: list[Entry]) -> Entry | None:
        """The one in the file that was saved last."""
        for number, entry in enumerate(decisions):
            for newer in decisions[:number]:
                if _say_the_same(entry, newer):
                    break
                if newer.source == entry.source:
                    cause = f"row {newer.row} decides otherwise on the same answer"
                    raise entry.refusal(cause, "Delete one of the two.")
                if newer is decisions[0]:
                    self._problems.add_at(entry.place, "overruled_decision", newer=newer.place)
        return decisions[0] if decisions else None


def _say_the_same(one: Entry, other: Entry) -> bool:
    if one.points and other.points and one.out_of and other.out_of:
        same_points = abs(one.points / one.out_of - other.points / other.out_of) < 1e-9
    else:
        same_points = one.points == other.points
    return same_points and one.comment == other.comment


def _take(decision: Entry, current: Entry) -> None:
    """Points keep their share of a question whose worth has changed."""
    current.comment, current.points = decision.comment, decision.points
    if decision.points is None:
        return
    # A row added by copying another's holds that one's maximum.
    out_of = (decision.out_of if _is_stamped(decision) else None) or current.out_of
    if out_of and decision.points > out_of:
        cause = f"{decision.points:g} points is more than the {out_of:g} of {current.label}"
        raise decision.refusal(cause, f"Write a number from 0 to {out_of:g}.")
    if current.out_of and out_of:
        current.points = without_noise(decision.points / out_of * current.out_of)
    else:  # void for now: the decision waits as it was
        current.out_of = out_of


def _decide(answer: AnswerResult, decision: Entry, texts: dict[str, str]) -> None:
    if not answer.max_points:
        return
    if decision.points is not None and (
        answer.verdict == "review" or decision.points != without_noise(answer.points)
    ):
        answer.points = min(decision.points, answer.max_points)
        answer.verdict = "correct" if answer.points == answer.max_points else "wrong"
        answer.mistake, answer.feedback = None, texts["decided"]
    answer.feedback = decision.comment or answer.feedback


def _digest(*parts: object) -> str:
    """Starts with a letter, so that no spreadsheet reads it as a number."""
    return f"k{crc32(' '.join(map(str, parts)).encode('utf-8', 'replace')):08x}"


def _owner_stamp(entry: Entry) -> str:
    return _digest(fold(entry.code).lstrip("0") or name_key(entry.name), entry.label)


def _answer_stamp(entry: Entry) -> str:
    return entry.stamp.lower().partition("-")[2]


def _is_stamped(entry: Entry) -> bool:
    """False for a row that the teacher added, even by copying another."""
    return entry.stamp.lower().partition("-")[0] == _owner_stamp(entry)


class _Rows:
    """Writes the row that stands for an answer."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self.texts = messages("tables", record.lang)
        self.questions = {
            question.label: (position, question)
            for position, exercise in enumerate(record.exercises)
            for question in exercise.questions
        }

    def entry_for(self, student: StudentResult, label: str) -> Entry:
        exercise, question = self.questions[label]
        answer, variant = student.answers[label], student.variants[exercise]
        entry = Entry(
            code=student.code or student.email or student.id,
            name=student.name,
            label=label,
            answer=answer.typed[:_SHOWN_LENGTH],
            expected="" if variant is None else self._key(question, exercise, variant),
            out_of=answer.max_points,
        )
        answer_stamp = _digest(self._record.id, variant, comparable(answer.typed))
        entry.stamp = f"{_owner_stamp(entry)}-{answer_stamp}"
        return entry

    def _key(self, question: Question, exercise: int, position: int) -> str:
        variant = self._record.exercises[exercise].variants[position]
        if question.kind == "choice":
            return option_letter(variant.choices[question.symbol].right)
        if question.kind != "number":
            return ""
        value = format_number(variant.values[question.symbol], self._record.lang)
        return (
            f"{question.symbol} = {value} {'' if question.unit == '1' else question.unit}".strip()
        )


class _Owners:
    """Finds a row's student by its code, or else by the address, id or name."""

    def __init__(self, students: list[StudentResult]) -> None:
        self._students = students
        self._by_code = {student.code: at for at, student in enumerate(students) if student.code}
        self._directory: Directory | None = None

    def find(self, entry: Entry) -> int | None:
        code = fold(entry.code).replace(" ", "").upper()
        if code in self._by_code:
            return self._by_code[code]
        self._directory = self._directory or Directory(
            [Student(name=each.name, email=each.email, id=each.id) for each in self._students]
        )
        if not entry.code:
            return self._directory.find(Student(name=entry.name))
        return self._directory.find(Student(name=entry.code, email=entry.code, id=entry.code))
