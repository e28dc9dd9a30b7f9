"""Takes into the journal what the teacher has edited in review files.

A row is an edit if it says something else than the write that its stamp names. It then replaces
that write and no other: made on an old copy, it disagrees with what was decided since. So a row
that is only old, or missing, changes nothing. Each edit is taken once, wherever it is met again.
"""

import math
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from msgspec.structs import replace

from pignon_grader.grading.decisions import Roll
from pignon_grader.grading.review_file import (
    DOUBT_MARK,
    REVIEW_NAME,
    STAMP_TITLE,
    ReviewFile,
    ReviewRow,
    read_review,
)
from pignon_grader.grading.stray_cells import StrayFinder
from pignon_grader.identity.directory import name_key
from pignon_grader.journal.entries import Journal, Write, digest_of, write_of
from pignon_grader.journal.facts import Change, Decision, Fact, Import, Key
from pignon_grader.wording.messages import InputError, Message, Topic, joined
from pignon_grader.wording.problems import Problems, listing, phrase, quoted

words = Topic("tables")


class ReviewEdits:
    """Reads the files, `review.csv` last. `journal` then has their edits.

    `given` are the copies that had been given to somebody when the files were edited.
    """

    def __init__(
        self,
        files: Iterable[ReviewFile],
        journal: Journal,
        roll: Roll,
        given: Collection[str],
        problems: Problems,
    ) -> None:
        self._given = given
        self.journal, self._roll, self._problems = journal, roll, problems
        self._shown: dict[Key, ReviewRow] = {}  # what review.csv says of each answer
        self._annotated: dict[Key, ReviewRow] = {}  # rows with cells that are no decision
        self._unplaced: list[ReviewRow] = []  # rows of review.csv that fit no answer
        self._old_edits: list[tuple[ReviewRow, Key]] = []  # of other files, and taken before
        self._in_copies: set[Key] = set()  # the answers that conflicted copies decide on
        for file in files:
            try:
                self._take(file)
            except InputError as error:
                if file.role != "copy":
                    raise
                problems.add("copy_unread", error=error.message)
        for row, key in self._old_edits:
            if not self._agrees(row, self._standing(key)):
                problems.add_at(row.place, "overruled_decision", newer=REVIEW_NAME)

    @property
    def has_other_cells(self) -> bool:
        """Whether the files hold anything of the teacher's that is no decision."""
        return bool(self._annotated or self._unplaced)

    def _take(self, file: ReviewFile) -> None:
        digest = digest_of(file.data)
        imports = {each.name: each.edits for each in self.journal.facts(Import)}
        before = imports.get(file.name, {})
        rows = self._placed_rows(file)
        earlier = list(self.journal.ever(Import))
        is_met_before = any(each.digest == digest for each in earlier)
        taken = {edit for each in earlier for edit in each.edits}
        # Pignon never rewrites a file that was saved beside its own, so its rows keep their stamps
        # through the teacher's edits. Those are told by what it held last time.
        is_saved_again = file.role == "saved" and bool(rows) and not is_met_before
        versions: dict[Key, set[str]] = {}
        for row, decision in rows:
            versions.setdefault(decision.key[:-1], set()).add(row.stamps()[1])
        is_bare = not any(row.stamp for row, _ in rows)  # the teacher or a program wrote all of it
        edits: dict[str, str] = {}
        writes: dict[Key, Write] = {}
        for row, decision in self._edited(rows):
            is_added = not row.stamps()[0]
            seen = sorted(versions[decision.key[:-1]] - {""}) if is_added else []
            edit = row.checksum(*seen)
            if edit in before or (edit in taken and not (is_saved_again or is_bare)):
                edits[edit] = before.get(edit, "")
                if file.role != "itself" and row.decides:
                    self._old_edits.append((row, decision.key))
                if file.role == "copy":
                    self._in_copies.add(decision.key)
                continue
            own = set() if decision.key in self._in_copies else set(before.values())
            write = self._write_for(row, decision, {*seen, *own}, replaces_all=is_bare)
            edits[edit] = write.id if write else ""
            if write:
                writes[decision.key] = write
                if write.is_gone and file.role != "itself":
                    self._note_undone(row.place, decision)
        if is_saved_again:
            for write in self._withdrawn(set(before.values()) - set(edits.values()), rows):
                writes[write.fact.key] = write
                self._note_undone(file.path.name, write.fact)
        if edits != before or is_saved_again:
            imported = self.journal.stating(Import(name=file.name, digest=digest, edits=edits))
            self.journal = self.journal.after([*writes.values(), imported], source=file.path.name)

    def _placed_rows(self, file: ReviewFile) -> list[tuple[ReviewRow, Decision]]:
        """Return each row that is about one answer, with the decision that it states."""
        roll, placed = self._roll, []
        for row in read_review(file):
            (stamp, version), position = row.stamps(), roll.find(row.code, row.name)
            if row.may_be_cut and self._is_cut(row, position):
                continue
            if row.decides and row.label not in roll.questions and not stamp:
                raise row.refusal("no_question", label=quoted(row.label), last=len(roll.questions))
            base = self.journal.writes.get(version)
            self._report_strays(row, position, base)
            decision = self._decision_of(row, position, base)
            if decision is None:
                self._leave_unplaced(row, position, file)
                continue
            placed.append((row, decision))
            if file.role == "itself" and (row.decides or decision.key not in self._shown):
                self._shown[decision.key] = row
            if row.notes or (row.strays and file.role == "itself"):
                earlier = self._annotated.get(decision.key)
                row.notes = earlier.notes | row.notes if earlier else row.notes
                self._annotated[decision.key] = row
        return placed

    def _is_cut(self, row: ReviewRow, position: int | None) -> bool:
        """Tell the start of one of our rows from a short one that the teacher added."""
        if row.stamps()[1]:
            return False
        if position is None or row.label not in self._roll.questions:
            return not row.decides
        return (
            not row.decides
            or self._roll.undecided(position, row.label).key in self.journal.standing
        )

    def _decision_of(
        self, row: ReviewRow, position: int | None, base: Write | None
    ) -> Decision | None:
        roll, stamp = self._roll, row.stamps()[0]
        if row.label not in roll.questions:
            return None
        if base and isinstance(base.fact, Decision):
            decision = base.fact
        elif position is not None and (stamp or roll.students[position].status == "graded"):
            decision = roll.undecided(position, row.label)
            if stamp and roll.is_shared(decision.code) and decision.code not in self._given:
                decision = replace(decision, sharer="")
        elif stamp:  # a later run may have this student's answers
            sharer = name_key(row.name) if roll.is_shared(row.code) or not row.code else ""
            decision = Decision(
                code=row.code, sharer=sharer, name=row.name, label=row.label, stamp=""
            )
        else:
            return None
        if stamp and stamp != decision.stamp:
            decision = replace(decision, stamp=stamp, answer=row.answer)
        # A row added by copying another's holds that one's maximum.
        row.out_of = (row.out_of if stamp else None) or roll.worth(row.label)
        return replace(decision, points=row.points, out_of=row.out_of, comment=row.comment)

    def _leave_unplaced(self, row: ReviewRow, position: int | None, file: ReviewFile) -> None:
        if row.decides and not row.stamps()[0]:
            fault = "nobodys_decision" if position is None else "absentees_decision"
            self._problems.add_at(row.place, fault, student=quoted(row.code or row.name))
        if row.is_written_in and file.role == "itself":
            row.state = words.text("state_idle", self._roll.record.lang)
            self._unplaced.append(row)

    def _edited(
        self, rows: list[tuple[ReviewRow, Decision]]
    ) -> Iterator[tuple[ReviewRow, Decision]]:
        deciding: dict[Key, ReviewRow] = {}
        edited: dict[Key, tuple[ReviewRow, Decision]] = {}
        for row, decision in rows:
            first = deciding.setdefault(decision.key, row) if row.decides else row
            if first is not row and not self._agrees(first, decision):
                raise row.refusal("two_decisions", other=first.row)
            if base := self.journal.writes.get(row.stamps()[1]):
                is_edited = not self._agrees(row, None if base.is_gone else base.fact)
            else:
                is_edited = row.decides or (row.undoes and bool(row.stamps()[0]))
            if is_edited and (row.decides or decision.key not in edited):
                edited[decision.key] = row, decision
        return iter(edited.values())

    def _write_for(
        self, row: ReviewRow, decision: Decision, known: set[str], replaces_all: bool
    ) -> Write | None:
        """Return the write of an edit. `known` are the writes that its author had seen."""
        if (row.points or 0) > decision.out_of:
            fields = {"points": row.points, "most": decision.out_of, "label": row.label}
            raise row.refusal("too_many_points", **fields)
        stamp, version = row.stamps()
        if not stamp and not self._is_counted(row):
            self._problems.add_at(row.place, "idle_decision", label=row.label)
        standing = self.journal.standing.get(decision.key, ())
        if self._agrees(row, self._standing(decision.key)):
            return None
        # A row of an earlier release names no write: emptied, it undoes what that release stored.
        over = {
            write.id
            for write in standing
            if replaces_all or write.id in known or (row.undoes and not version and not write.over)
        }
        return write_of(decision, over | ({version} - {""}), is_gone=not row.decides)

    def _is_counted(self, row: ReviewRow) -> bool:
        position = self._roll.find(row.code, row.name)
        return (
            position is not None and self._roll.students[position].answers[row.label].max_points > 0
        )

    def _withdrawn(self, gone: set[str], rows: list[tuple[ReviewRow, Decision]]) -> Iterator[Write]:
        """Yield the writes that undo a file's own edits, which it no longer holds."""
        stated = {decision.key for _, decision in self._edited(rows)}
        for write in filter(None, map(self.journal.writes.get, sorted(gone))):
            key = write.fact.key
            if key not in stated and not write.is_gone and self.journal.standing[key] == (write,):
                yield write_of(write.fact, [write.id], is_gone=True)

    def _note_undone(self, place: str, decision: Fact) -> None:
        assert isinstance(decision, Decision)
        who = decision.name or decision.code
        self._problems.notes.add_at(place, "undone_decision", student=who, label=decision.label)

    def _standing(self, key: Key) -> Fact | None:
        writes = self.journal.standing.get(key, ())
        return writes[-1].fact if writes and not writes[-1].is_gone else None

    @staticmethod
    def _agrees(row: ReviewRow, decision: Fact | None) -> bool:
        if not isinstance(decision, Decision):
            return not row.decides
        if row.points is None or decision.points is None:
            return (row.points, row.comment) == (decision.points, decision.comment)
        shares = row.points / (row.out_of or 1), decision.points / (decision.out_of or 1)
        return math.isclose(*shares, abs_tol=1e-6) and row.comment == decision.comment

    def _report_strays(self, row: ReviewRow, position: int | None, base: Write | None) -> None:
        student = None if position is None else self._roll.students[position]
        row.strays = self._strays.strays(row, student)
        if (
            row.points
            and row.out_of
            and row.stamps()[0]
            and self._strays.has_odd_maximum(row, student)
        ):
            share = phrase("share", points=row.points, most=row.out_of)
            self._problems.add_at(row.place, "odd_maximum", share=share, label=row.label)
        titles = words.patterns(self._roll.record.lang)
        for column, text in row.strays.items():
            shown, title = quoted(text.removesuffix(DOUBT_MARK)), titles.get(column, STAMP_TITLE)
            self._problems.add_at(row.place, "stray_cell", text=shown, column=quoted(title))
        if (
            student
            and position is not None
            and row.decides
            and self._is_misnamed(row, position, base)
        ):
            row.strays["name"] = row.name  # so that it is told until it is corrected
            name = quoted(row.name)
            self._problems.add_at(row.place, "misnamed_decision", name=name, student=student.title)

    def _is_misnamed(self, row: ReviewRow, position: int, base: Write | None) -> bool:
        """Tell whether the row names somebody who never had its copy."""
        roll = self._roll
        if not (row.code and row.name and roll.students[position].name):
            return False
        if roll.bears(position, row.name):
            return False
        if not row.stamps()[0]:
            return True
        was_written = base and isinstance(base.fact, Decision) and base.fact.name == row.name
        return (
            not was_written
            and (row.code, row.name) not in self._holders
            and roll.is_listed(row.name)
        )

    @cached_property
    def _holders(self) -> set[tuple[str, str]]:
        """Each code, with the name of everyone who has had that copy."""
        names = {copy.code: copy.student.name for copy in self._roll.record.copies}
        given = ((c.name, c.value) for c in self.journal.ever(Change) if isinstance(c.value, list))
        return {
            *names.items(),
            *((code, names.get(t, t)) for code, takers in given for t in takers),
        }

    @cached_property
    def _strays(self) -> StrayFinder:
        worths = {label: [worth] for label, worth in self._roll.printed_worths.items()}
        for change in self.journal.ever(Change):
            if change.kind in ("points", "void") and change.name in worths:
                worths[change.name].append(change.value if isinstance(change.value, float) else 0)
        return StrayFinder(self._roll, worths)

    def note_if_stale(self) -> None:
        """Name the decisions that `review.csv` lacks or has wrong. They count all the same."""
        lacking = []
        for write in self.journal.last_writes(Decision):
            row, decision = self._shown.get(write.fact.key), self._standing(write.fact.key)
            if not (self._agrees(row, decision) if row else write.is_gone):
                lacking.append(_short(write))
        if lacking:
            self._problems.notes.add("stale_review", file=REVIEW_NAME, decisions=listing(lacking))

    def with_other_cells(self, rows: Iterable[tuple[Key, ReviewRow]]) -> list[ReviewRow]:
        """Return these rows, with all that the teacher typed beside their decisions."""
        left, whole = dict(self._annotated), []
        for key, row in rows:
            if old := left.pop(key, None):
                # A comment is the decision's own, and a new decision has its own maximum.
                dropped = ("comment",) if old.points == row.points else ("comment", "out_of")
                row.notes = old.notes
                row.strays = {at: text for at, text in old.strays.items() if at not in dropped}
            whole.append(row)
        return [*whole, *(row for row in left.values() if not row.decides), *self._unplaced]


def _short(write: Write) -> Message:
    decision = write.fact
    assert isinstance(decision, Decision)
    answer = joined((decision.name or decision.code, decision.label))
    if write.is_gone or decision.points is None:
        return answer
    return phrase("worth", what=answer, n=decision.points)
