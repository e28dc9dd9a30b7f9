"""Takes into the journal what the teacher has edited in review files.

A row is an edit if it says something else than the write that its stamp names, and
`Journal.editing` says what becomes of it. So a row that is only old, or missing, changes nothing.
"""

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
from pignon_grader.journal.entries import Journal, Write, digest_of, encoded, write_of
from pignon_grader.journal.facts import Change, Decision, Import, Key, Rekeying
from pignon_grader.wording.messages import Message, Topic, joined
from pignon_grader.wording.problems import Problems, listing, phrase, quoted

_Placed = tuple[ReviewRow, Decision]  # a row, and the decision that it states

words = Topic("tables")


UNVERSIONED = "0.1"  # stands for the version of a decided row that names no write


class ReviewEdits:
    """Reads the files, `review.csv` last. `journal` then has their edits.

    `given` are the copies that had been given to somebody when the files were edited, and `is_new`
    tells that the folder has stored no decision yet.
    """

    def __init__(
        self, journal: Journal, roll: Roll, given: Collection[str], is_new: bool, problems: Problems
    ) -> None:
        self.journal, self._roll, self._problems = journal, roll, problems
        self._given, self._is_new = given, is_new
        self.is_edited = False  # whether review.csv holds any edit
        self._shown: dict[Key, object] = {}  # the gist of each answer's row in review.csv
        self._annotated: dict[Key, ReviewRow] = {}  # rows with cells that are no decision
        self._unplaced: list[ReviewRow] = []  # rows of review.csv that fit no answer
        self._old_edits: list[_Placed] = []  # in the teacher's other files, and no news
        self._in_copies: set[Key] = set()  # the answers that conflicted copies decide on

    @property
    def has_other_cells(self) -> bool:
        """Whether the files hold anything of the teacher's that is no decision."""
        return bool(self._annotated or self._unplaced)

    def take(self, file: ReviewFile) -> None:
        journal, rows = self.journal, self._placed_rows(file)
        # Pignon never rewrites a file that is saved beside its own, so only its digest tells
        # whether it was saved again or is an old copy.
        read = Import(name=file.name, digest=digest_of(file.data))
        is_old = file.role == "saved" and any(w.fact == read for w in journal.past(read.key))
        versions: dict[Key, set[str]] = {}  # for each student and question
        for row, decision in rows:
            versions.setdefault(decision.key[:-1], set()).update(filter(None, row.stamps()[1:]))
        is_bare = not any(row.stamp for row, _ in rows)  # the teacher or a program wrote all of it
        edited, writes = self._edited(rows), list[Write]()
        taken = (
            {edit for write in journal.writes.values() for edit in write.edits} if edited else ()
        )
        for key, (row, decision) in edited.items():
            stamp, version = row.stamps()
            seen = {version} - {""} if stamp else versions[key[:-1]]
            is_unversioned = bool(stamp) and not version and row.is_in_state("decided")
            edit = f"{file.name}@{UNVERSIONED if is_unversioned else '+'.join(sorted(seen))}"
            # A row with no stamp is known by its cells, whatever its answer or its worth becomes.
            said = (row.points, row.comment, *([] if row.method is None else [row.method]))
            cells = () if stamp else (digest_of(encoded((key[:-1], sorted(seen), *said))),)
            own = [write.edits for write in journal.standing.get(key, ()) if edit in write.edits]
            is_news = any(cells != edits[1:] for edits in own) or (
                is_bare and file.role == "itself"
            )
            if cells and cells[0] in taken and not is_news:
                continue
            if (row.points or 0) > decision.out_of:
                fields = {"points": row.points, "most": decision.out_of, "label": row.label}
                raise row.refusal("too_many_points", **fields)
            is_stale = is_unversioned and file.role == "itself" and not self._is_new
            if is_old or is_stale or key in self._in_copies:
                edit = ""
            is_fresh = is_bare or (is_unversioned and not row.decides and self._is_new)
            write = journal.editing(
                decision, edit, seen, is_gone=not row.decides, is_fresh=is_fresh
            )
            if write:
                writes.append(replace(write, edits=(*write.edits, *cells)))
            elif file.role in ("saved", "given"):
                self._old_edits.append((row, decision))
        if file.role in ("saved", "given") and rows and not is_old:
            writes += self._withdrawn(file, edited)
        for write in writes:
            if write.is_gone and file.role != "itself" and isinstance(write.fact, Decision):
                who = {"student": write.fact.name or write.fact.code, "label": write.fact.label}
                self._problems.notes.add_at(file.path.name, "undone_decision", **who)
        self.is_edited |= file.role == "itself" and bool(edited)
        if file.role == "copy":
            self._in_copies.update(decision.key for row, decision in rows if row.decides)
        marks = [journal.stating(read)] if file.role == "saved" and not is_old else []
        self.journal = journal.after(
            [*writes, *marks], source=file.path.name, is_from_copy=file.role == "copy"
        )

    def _withdrawn(self, file: ReviewFile, edited: Collection[Key]) -> Iterator[Write]:
        """Yield the writes that undo a file's own edits, which it no longer holds."""
        for write in self.journal.last_writes(Decision):
            own = tuple(edit for edit in write.edits if edit.rpartition("@")[0] == file.name)
            if own and not write.is_gone and write.fact.key not in edited:
                yield replace(write_of(write.fact, [write.id], is_gone=True), edits=own)

    def _placed_rows(self, file: ReviewFile) -> list[_Placed]:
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
            answer = None if position is None else roll.students[position].answers[row.label]
            if row.decides and not stamp and answer and not answer.max_points:
                self._problems.add_at(row.place, "idle_decision", label=row.label)
            if file.role == "itself" and (row.decides or decision.key not in self._shown):
                self._shown[decision.key] = _gist(decision)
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
        if row.has_method_cell:
            decision = replace(decision, method=row.method)
        elif base and not base.is_gone:  # a column that was taken out undoes nothing
            row.method = decision.method
        else:
            decision = replace(decision, method=None)
        return replace(decision, points=row.points, out_of=row.out_of, comment=row.comment)

    def _leave_unplaced(self, row: ReviewRow, position: int | None, file: ReviewFile) -> None:
        if row.decides and not row.stamps()[0]:
            fault = "nobodys_decision" if position is None else "absentees_decision"
            self._problems.add_at(row.place, fault, student=quoted(row.code or row.name))
        if row.is_written_in and file.role == "itself":
            row.state = words.text("state_idle", self._roll.record.lang)
            self._unplaced.append(row)

    def _edited(self, rows: list[_Placed]) -> dict[Key, _Placed]:
        """Return the row that is edited for each answer, or refuse two that differ."""
        deciding: dict[Key, _Placed] = {}
        edited: dict[Key, _Placed] = {}
        for row, decision in rows:
            stamp, version = row.stamps()
            if row.decides and not row.is_in_state("idle"):
                first, stated = deciding.setdefault(decision.key, (row, decision))
                if stated.gist != decision.gist:
                    raise row.refusal("two_decisions", other=first.row)
            if base := self.journal.writes.get(version):
                is_edited = base.gist != _gist(decision)
            else:
                is_edited = row.decides or (bool(stamp) and row.is_in_state("decided"))
            if is_edited and (row.decides or decision.key not in edited):
                edited[decision.key] = row, decision
        return edited

    def _report_strays(self, row: ReviewRow, position: int | None, base: Write | None) -> None:
        student = None if position is None else self._roll.students[position]
        row.strays = self._strays.strays(row, student)
        is_scaled = row.points and row.out_of and row.stamps()[0]
        if is_scaled and self._strays.has_odd_maximum(row, student):
            share = phrase("share", points=row.points, most=row.out_of)
            self._problems.add_at(row.place, "odd_maximum", share=share, label=row.label)
        titles = words.patterns(self._roll.record.lang)
        for column, text in row.strays.items():
            shown, title = quoted(text.removesuffix(DOUBT_MARK)), titles.get(column, STAMP_TITLE)
            self._problems.add_at(row.place, "stray_cell", text=shown, column=quoted(title))
        if student and position is not None and self._is_misnamed(row, position, base):
            row.strays["name"] = row.name  # so that it is told until it is corrected
            name = quoted(row.name)
            self._problems.add_at(row.place, "misnamed_decision", name=name, student=student.title)

    def _is_misnamed(self, row: ReviewRow, position: int, base: Write | None) -> bool:
        """Tell whether the row names somebody who never had its copy."""
        roll = self._roll
        if not (row.decides and row.code and row.name and roll.students[position].name):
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
        given = ((change.name, change.takers) for change in self.journal.ever(Change))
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
        rekeyed = {label for each in self.journal.ever(Rekeying) for label in each.keys}
        return StrayFinder(self._roll, worths, rekeyed)

    def report_old_rows(self, is_review_ours: bool) -> None:
        """Name the rows that the journal overrules, and the decisions that `review.csv` lacks."""
        for row, decision in self._old_edits:
            if self.journal.gist(decision.key) != _gist(decision):
                self._problems.add_at(row.place, "overruled_decision", newer=REVIEW_NAME)
        writes = [] if is_review_ours else self.journal.last_writes(Decision)
        lacking = [_short(each) for each in writes if self._shown.get(each.fact.key) != each.gist]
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


def _gist(stated: Decision) -> object:
    return stated.gist if stated.gives_points or stated.comment else None


def _short(write: Write) -> Message:
    decision = write.fact
    assert isinstance(decision, Decision)
    answer = joined((decision.name or decision.code, decision.label))
    if write.is_gone or decision.points is None:
        return answer
    return phrase("worth", what=answer, n=decision.points)
