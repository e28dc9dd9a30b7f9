"""Applies the teacher's decisions, each to the very answer that it was made for."""

from collections.abc import Mapping

from pignon_grader.grading import review_merging as merging
from pignon_grader.grading.review_file import (
    DOUBT_MARK,
    REVIEW_NAME,
    STAMP_TITLE,
    Entry,
)
from pignon_grader.grading.review_rows import Owners, Rows, answer_stamp, is_stamped, owner_stamp
from pignon_grader.grading.review_sources import ReviewSources
from pignon_grader.grading.stray_cells import StrayFinder
from pignon_grader.keeping.history import History
from pignon_grader.marking.results import AnswerResult, StudentResult
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.wording.messages import decimal, joined
from pignon_grader.wording.problems import Problems, quoted

MAX_WAITING_ROWS = 100_000  # so that the file stays within the limits of the reader


class Review:
    """The decisions of one or more review files; once applied, the rows of the next one."""

    def __init__(self, sources: ReviewSources, problems: Problems) -> None:
        self.entries: list[Entry] = []
        self.rows = Rows(sources.record)
        self.current: dict[tuple[int, str], Entry] = {}  # by the student's position and the label
        self._sources = sources
        self._problems = problems
        self._written: dict[str, dict[int, list[Entry]]] = {}  # by label, then by position
        self._unplaced: dict[tuple[object, ...], Entry] = {}
        self._students: list[StudentResult] = []
        self._written_names = sources.written_names()
        self._newly_shared: set[str] = set()
        if sources.gone:
            problems.notes.add("gone_decisions", file=REVIEW_NAME, decisions=sources.gone)

    def place(self, students: list[StudentResult]) -> None:
        """Find whose each row is. `apply` follows, for each question in turn."""
        self._students, questions = students, self.rows.questions
        owners = Owners(students, self._sources.record)
        self._newly_shared = self._sources.newly_shared(owners.shared_codes())
        finder = StrayFinder(self.rows, self._sources.worths())
        idle: dict[tuple[str, str, bool], list[Entry]] = {}  # for those who have no mark this time
        for entry in self._sources.rows:
            if entry.decides and entry.label not in questions and not is_stamped(entry):
                raise entry.refusal("no_question", label=quoted(entry.label), last=len(questions))
            position = owners.find(entry)
            student = None if position is None else students[position]
            self._report_strays(entry, student, finder)
            if not (entry.is_written_in or entry.undoes or entry.before):
                continue
            if position is not None and entry.decides:
                self._check_owner(entry, position, owners)
            is_graded = student and student.status == "graded"
            if position is not None and is_graded and entry.label in questions:
                self._written.setdefault(entry.label, {}).setdefault(position, []).append(entry)
            else:
                rows = idle.setdefault((owner_stamp(entry), answer_stamp(entry), bool(student)), [])
                rows.append(entry)
        for (_, _, is_known), rows in idle.items():
            standing = merging.merged(rows)[0]
            for entry in rows:
                if entry in standing or not entry.decides:
                    self._keep_for_later(entry, is_known)

    def _report_strays(
        self, entry: Entry, student: StudentResult | None, finder: StrayFinder
    ) -> None:
        entry.strays = finder.strays(entry, student)
        is_scaled = entry.points and entry.out_of and is_stamped(entry)
        if is_scaled and finder.has_odd_maximum(entry, student):
            share = joined((decimal(n or 0) for n in (entry.points, entry.out_of)), "/")
            self._problems.add_at(entry.place, "odd_maximum", share=share, label=entry.label)
        for column, text in entry.strays.items():
            shown = quoted(text.removesuffix(DOUBT_MARK))
            title = self.rows.texts.get(column, STAMP_TITLE)
            self._problems.add_at(entry.place, "stray_cell", text=shown, column=quoted(title))

    def _check_owner(self, entry: Entry, position: int, owners: Owners) -> None:
        student = self._students[position]
        if student.code in self._newly_shared and is_stamped(entry):
            self._problems.add_at(entry.place, "shared_decision", student=student.title)
        is_ours = (entry.stamp, entry.name) in self._written_names
        if student.name and not is_ours and owners.names_another(entry, position):
            entry.strays["name"] = entry.name  # so that it is told until it is corrected
            name = quoted(entry.name)
            self._problems.add_at(
                entry.place, "misnamed_decision", name=name, student=student.title
            )

    def _keep_for_later(self, entry: Entry, is_known: bool) -> None:
        """A later run may be given this student's answers."""
        if not entry.is_written_in:
            return
        entry.state = self.rows.texts["state_idle"]
        key = (owner_stamp(entry), entry.stamp, entry.points, entry.comment, *entry.strays.values())
        is_first = self._unplaced.setdefault(key, entry) is entry
        if is_first and entry.decides and not is_stamped(entry):
            fault = "absentees_decision" if is_known else "nobodys_decision"
            self._problems.add_at(entry.place, fault, student=quoted(entry.code or entry.name))

    def apply(self, label: str) -> None:
        written_by = self._written.get(label, {})
        for position, student in enumerate(self._students):
            answer = student.answers[label]
            if answer.verdict != "review" and position not in written_by:
                continue
            written = written_by.get(position, [])
            if not written and len(self.entries) >= MAX_WAITING_ROWS:
                self._problems.add("review_full", count=MAX_WAITING_ROWS)
                continue
            current = self.rows.entry_for(student, label)
            outdated = self._settle(current, written, answer)
            if current.is_written_in or answer.verdict == "review" or outdated:
                self.current[position, label] = current
                self.entries += [current, *outdated]

    def _settle(self, current: Entry, written: list[Entry], answer: AnswerResult) -> list[Entry]:
        """Fill `current`, the row of this answer. Gives back the rows of its earlier answers."""
        texts, matching = self.rows.texts, []
        outdated: dict[tuple[object, ...], Entry] = {}
        stamped = [entry for entry in written if is_stamped(entry)]
        for entry in written:
            if not is_stamped(entry) and entry.decides and _is_bound(entry, stamped):
                continue
            if not is_stamped(entry) or answer_stamp(entry) == answer_stamp(current):
                matching.append(entry)
                current.notes = entry.notes | current.notes
                current.strays |= entry.strays if entry.is_main else {}
            elif entry.is_written_in:
                entry.state = texts["state_outdated"]
                outdated.setdefault((answer_stamp(entry), entry.points, entry.comment), entry)
        who = {"student": current.name or current.code, "label": current.label}
        if decision := self._choose(matching, who):
            _take(decision, current)
            _decide(answer, current, texts)
            if not answer.max_points and not is_stamped(decision):
                self._problems.add_at(decision.place, "idle_decision", label=current.label)
        for entry in outdated.values():
            if entry.decides and not decision:
                now = quoted(answer.typed)
                self._problems.add_at(entry.place, "outdated_decision", answer=now, **who)
        state = "decided" if current.points is not None else answer.verdict
        current.state = texts.get(f"state_{state}", texts["state_marked"])
        return list(outdated.values())

    def _choose(self, rows: list[Entry], who: Mapping[str, str]) -> Entry | None:
        """Of the decisions that stand, the one in the file that was saved last."""
        decisions, overruled, undoing = merging.merged(rows)
        for entry in overruled:
            self._problems.add_at(entry.place, "overruled_decision", newer=REVIEW_NAME)
        for entry in undoing:
            self._problems.notes.add_at(entry.place, "undone_decision", **who)
        for number, entry in enumerate(decisions):
            for newer in decisions[:number]:
                if merging.say_the_same(entry, newer):
                    break
                if newer.source == entry.source:
                    raise entry.refusal("two_decisions", other=newer.row)
                if newer is decisions[0]:
                    self._problems.add_at(entry.place, "overruled_decision", newer=newer.place)
        return decisions[0] if decisions else None

    def decide(self, position: int, label: str, points: float | None, comment: str) -> None:
        """Write in an answer's row as the teacher would. It applies once saved and read again."""
        student = self._students[position]
        row = self.current.get((position, label)) or self.rows.entry_for(student, label)
        # An LMS's open question is worth nothing until it is marked, but its row has the maximum.
        most = row.out_of or 0.0
        if points is not None and not 0 <= points <= most:
            fields = {"points": decimal(points), "most": decimal(most), "label": label}
            raise row.refusal("too_many_points", **fields)
        if (position, label) not in self.current:
            self.entries.append(row)
        row.points, row.comment = points, comment
        row.state = self.rows.texts["state_review" if points is None else "state_decided"]
        row.strays = {k: text for k, text in row.strays.items() if k not in ("out_of", "comment")}

    def save(self, history: History | None) -> None:
        self._sources.save([*self.entries, *self._unplaced.values()], history)


def _is_bound(added: Entry, stamped: list[Entry]) -> bool:
    """Whether a row added in another file has since been bound to its answer in `review.csv`."""
    return any(o.source != added.source and merging.say_the_same(added, o) for o in stamped)


def _take(decision: Entry, current: Entry) -> None:
    """Points keep their share of a question whose worth has changed."""
    current.comment, current.points = decision.comment, decision.points
    if decision.points is None:
        return
    # A row added by copying another's holds that one's maximum.
    out_of = (decision.out_of if is_stamped(decision) else None) or current.out_of
    if out_of and decision.points > out_of:
        fields = {
            "points": decimal(decision.points),
            "most": decimal(out_of),
            "label": current.label,
        }
        raise decision.refusal("too_many_points", **fields)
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
