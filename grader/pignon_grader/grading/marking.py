"""The one way to mark a folder: its marks and its matters, from its record and its journal.

    tables | scans | typed answers -> seats -> papers -> verdicts -> decisions -> totals -> bonuses

It writes nothing. What the teacher has edited in `changes.toml` or in a review file comes back as
new entries of `Marking.journal`, for the caller to store with its next act.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pignon_grader.analysis.class_statistics import (
    QuestionStatistics,
    provisional,
    question_statistics,
)
from pignon_grader.grading.acts import History
from pignon_grader.grading.attendance import empty_untouched, find_attendance, overrule_absences
from pignon_grader.grading.changes import apply_changes, changes_in
from pignon_grader.grading.changes_file import ChangesFile
from pignon_grader.grading.class_marking import Advance, ClassMarker
from pignon_grader.grading.decisions import Decisions, Place, Roll
from pignon_grader.grading.disputes import find_disputes
from pignon_grader.grading.fits import FitFinder
from pignon_grader.grading.folder_matters import FolderMatters
from pignon_grader.grading.kept_tables import KeptTables, table_names
from pignon_grader.grading.last_words import LastWords
from pignon_grader.grading.lms_scores import weigh_lms_scores
from pignon_grader.grading.matters import ABOUT_FILES, MarkedClass, Matter, Way, code_of
from pignon_grader.grading.mixup_matters import MixupMatters
from pignon_grader.grading.mixups import Mixups
from pignon_grader.grading.page_matters import page_matters
from pignon_grader.grading.paper_marking import PaperMarker
from pignon_grader.grading.rekeyed import Keys, decided_under_another_key
from pignon_grader.grading.review_edits import ReviewEdits
from pignon_grader.grading.review_file import ReviewFile, review_bytes
from pignon_grader.grading.seating import Seating, code_named
from pignon_grader.journal.entries import Journal, Write
from pignon_grader.journal.facts import (
    AnswerTable,
    AttemptRule,
    Decision,
    Presence,
    Typed,
    WayTaken,
)
from pignon_grader.journal.files import Damage
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.record import Record, Student
from pignon_grader.record.skills import with_skills
from pignon_grader.scans import Scans
from pignon_grader.submissions.downloads import best_downloads, column_maxima, is_unfinished
from pignon_grader.submissions.submission import State, Submission
from pignon_grader.wording.messages import Message, Topic
from pignon_grader.wording.problems import Problems, listing, phrase, quoted, sparing_copies

say = Topic("errors/grading")


class Sources(NamedTuple):
    """All that an exam's marks depend on, as it was read."""

    record: bytes
    journal: Journal
    damage: Sequence[Damage]
    unread: Sequence[Message]  # why some conflicted copies of older stores cannot be read
    stored: Journal  # without what is yet to be taken from the stores of earlier releases
    changes: Mapping[Path, bytes]  # changes.toml and its conflicted copies
    reviews: Sequence[ReviewFile]
    is_review_ours: bool  # review.csv is as this process wrote it, and is not among them
    other_records: Sequence[tuple[str, bytes]]  # a file's name, or none for the journal's
    changed_tables: Sequence[AnswerTable]  # whose files now hold something else


# Gives the journal after an act, from the journal with the edits of changes.toml.
Acting = Callable[[Journal], Journal]


class Marking:
    """A class's marks as they stand. Read it, and never change it: every page shares it.

    `who` is one of `keys`. `marker_for` gives the marker of the record with its changes.
    """

    def __init__(
        self,
        sources: Sources,
        printed: Record,
        tables: KeptTables,
        keys: Keys,
        marker_for: Callable[[Record], PaperMarker] = PaperMarker,
        act: Acting | None = None,
        advance: Advance | None = None,
    ) -> None:
        self.printed, self.remarks = printed, Problems()
        for error in sources.unread:
            self.remarks.add("copy_unread", error=error)
        self.changes_file = ChangesFile(sources.changes, sources.journal, printed, self.remarks)
        journal = act(self.changes_file.journal) if act else self.changes_file.journal
        self.changes = changes_in(journal, printed, self.remarks)
        keyed = keys(journal)
        self.record = with_skills(apply_changes(keyed.record, self.changes))
        self.attempt = next((rule.attempt for rule in journal.facts(AttemptRule)), None)
        self.tables, self.scans = table_names(journal), Scans(journal)
        self.matters: list[Matter] = list(keyed.matters)
        self.lacks_a_table = bool(keyed.matters)  # or a corrected key, which is kept like one
        self._table_contents: dict[AnswerTable, list[Submission]] = {}
        self._sheets: dict[int, tuple[str, str]] = {}  # of each typed row, by its id
        self.mixups = Mixups(journal)
        rows = best_downloads(self._table_rows(sources, journal, tables), self.remarks)
        self.column_maxima = column_maxima(rows)  # of the activities in Moodle's gradebook
        rows += [*self._scanned_rows(), *self._typed_rows(journal)]
        empty_untouched(rows, self.scans, journal)
        self.has_answers = bool(rows or self.tables)

        seating = Seating(self.record, rows, self.changes.gifts, self.remarks, self.mixups.codes)
        self.seats, self.doubts = seating.seats, seating.doubts
        self.mixups.apply(self.seats, printed)
        overrule_absences(self.seats, journal)
        self.last_words = LastWords(journal, self.seats, self.record)
        marks = ClassMarker(marker := marker_for(self.record), self.remarks)
        marks.mark(self.seats, self.attempt, advance)
        self.students = marks.students

        self.follower = marker.follower
        self._roll = Roll(self.students, self.record, printed, self.follower)
        given = changes_in(self.changes_file.journal, printed, Problems()).give
        is_new = not sources.stored.last_writes(Decision)
        self.review = ReviewEdits(journal, self._roll, given, is_new, self.remarks)
        for file in sources.reviews:
            with sparing_copies(file.role == "copy", self.remarks):
                self.review.take(file)
        self.review.report_old_rows(sources.is_review_ours)
        self.decisions = Decisions(self.review.journal, self._roll, self.remarks)
        marks.finish(self.decisions)
        self.journal = self.decisions.journal
        self.held, self.set_aside, self._following = marks.held, marks.set_aside, marks.following
        self.to_judge = marks.methods  # the numbers whose working waits to be seen
        self._with_strips = marks.with_strips

        self._find_matters(sources, marker)
        self.last_words.apply(self.students, self.remarks)
        self._flag_provisional()
        self._note_doubtful_files(sources.stored.entries)
        # The app shows the outdated decisions apart, with a button that drops them.
        problems = self.remarks.messages()
        self.problems = [text for text in problems if text not in self.decisions.outdated]
        self.notes = self.remarks.notes.messages()

    def _find_matters(self, sources: Sources, marker: PaperMarker) -> None:
        """Find them in the order in which they are best settled: files, pages, then students."""
        folder = FolderMatters(self.journal, self.printed)
        self.matters += folder.damage(sources.damage)
        self.matters += folder.second_records(sources.record, sources.other_records)
        self.matters += find_disputes(self.journal, self.printed)
        marked = MarkedClass(self.journal, self.record, self.scans, self.seats, self.students)
        self.matters += weigh_lms_scores(marked, self.printed)  # which may also set a mark
        self.matters += page_matters(marked)
        self.matters += find_attendance(marked, self._absence_at)
        fits = FitFinder(marked, marker)
        self.lookalikes = fits.lookalikes
        self.matters += MixupMatters(marked, fits, self.mixups).find()
        self.matters += decided_under_another_key(marked, self.decisions.applied)

    def _table_rows(self, sources: Sources, journal: Journal, kept: KeptTables) -> list[Submission]:
        finder, gifts = FolderMatters(journal, self.printed), self.changes.gifts
        names = {table: name for name, table in self.tables.items()}
        contents, unused = self._table_contents, set[str]()
        for name, table in self.tables.items():
            if (content := kept.content(table, name, journal)) is None:
                self.matters.append(finder.lost_table(name, table))
                self.lacks_a_table = True
                continue
            # One machine replaces a table, so two versions come from two.
            rivals = [
                old
                for old in contents
                if old.digest not in table.beside and table.digest not in old.beside
            ]
            for old in kept.earlier_versions(table, rivals, journal, gifts):
                asked, left_out = finder.two_versions({names[old]: old, name: table})
                self.matters += asked
                unused |= left_out
            if table in sources.changed_tables:
                self.remarks.add("file_changed", file=table.origin)
            self.remarks.update(content.problems)
            contents[table] = content.rows
        return [row for table in contents if names[table] not in unused for row in contents[table]]

    def _scanned_rows(self) -> list[Submission]:
        """A question that has no box on a sheet is not on a missing page."""
        rows = self.scans.submissions(self.printed)
        boxless = {copy.code: copy.exempt for copy in self.printed.copies} if rows else {}
        for row in rows:
            row.doubtful = row.doubtful.difference(boxless.get(row.code, ()))
        return rows

    def _typed_rows(self, journal: Journal) -> Iterator[Submission]:
        rows: dict[tuple[str, str], Submission] = {}
        source, stated = phrase("typed_in_app"), dict[tuple[str, str], State]()
        facts: list[Typed | Presence] = [*journal.facts(Presence), *journal.facts(Typed)]
        for fact in facts:
            code = self.mixups.writer_of(fact.code, fact.label if isinstance(fact, Typed) else "")
            if (sheet := (code, fact.sharer)) not in rows:
                rows[sheet] = Submission(
                    source=source,
                    row=0,
                    student=Student(),
                    state="empty",
                    origin="typed",
                    code=code,
                )
            rows[sheet].student.name = fact.name
            if isinstance(fact, Typed):
                rows[sheet].answers[fact.label] = fact.text
            elif fact.is_absent or not fact.despite:  # or else the answers speak for themselves
                stated[sheet] = "absent" if fact.is_absent else "answered"
        for sheet, row in rows.items():
            row.state = stated.get(sheet, "answered" if any(row.answers.values()) else "empty")
            self._sheets[id(row)] = sheet
            yield row

    def _note_doubtful_files(self, stored: Collection[str]) -> None:
        """Tell what a file has just changed, where nothing proves that it is the newer one."""
        journal = self.journal
        if len(journal.entries) == len(stored):
            return
        describe = History(journal, self.printed).describe
        for entry in (entry for key, entry in journal.entries.items() if key not in stored):
            new = [w for w in entry.writes if journal.writes[w.id] is w and journal.undoing(w)]
            if not entry.is_from_copy:
                new = list(filter(journal.is_second_save, new))
            if new:
                key = "copy_taken" if entry.is_from_copy else "saved_again"
                acts = listing(list(map(describe, new)), "; ")
                self.remarks.notes.add(key, file=entry.source, acts=acts)

    def _flag_provisional(self) -> None:
        codes = {code for matter in self.matters for code in matter.codes}
        is_general = any(not matter.codes for matter in self.matters)
        for student in self.students:
            waits = any(answer.verdict == "review" for answer in student.answers.values())
            is_named = code_of(student) in codes
            student.provisional = waits or is_named or (is_general and not student.is_excluded)

    @cached_property
    def keys(self) -> list[str]:
        """Each student's code; with a number, for the second student on a photocopied sheet."""
        keys, seen = [], Counter[str]()
        for student in self.students:
            key = code_of(student)
            seen[key] += 1
            keys.append(key if seen[key] == 1 else f"{key}~{seen[key]}")
        return keys

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {key: position for position, key in enumerate(self.keys)}

    def position(self, who: str) -> int:
        if who not in self._positions:
            raise say.error("no_student")
        return self._positions[who]

    def student(self, who: str) -> StudentResult:
        return self.students[self.position(who)]

    def absence(self, who: str) -> Presence:
        """Return the fact that would say this student absent. It names their typed sheet."""
        seat = self.seats[self.position(who)]
        is_typed = any(row.origin == "typed" for row in seat.rows)
        if not is_typed and any(r.origin == "lms" and r.state == "answered" for r in seat.rows):
            raise say.error("answered_online", student=seat.title)
        if not seat.copy:
            raise say.error("no_own_copy", student=seat.title)
        return self._absence_at(self.position(who))

    def _absence_at(self, position: int) -> Presence:
        seat = self.seats[position]
        sheet = next((self._sheets[id(row)] for row in seat.rows if row.origin == "typed"), None)
        if not sheet:
            is_taken = (seat.code, "") in self._sheets.values() or self._roll.is_shared(seat.code)
            sheet = seat.code, (seat.student.name or self.keys[position]) if is_taken else ""
        return Presence(code=sheet[0], sharer=sheet[1], name=seat.student.name, is_absent=True)

    def is_noted_absent(self, who: str) -> bool:
        rows = self.seats[self.position(who)].rows
        return any(row.origin == "typed" and row.state == "absent" for row in rows)

    def answers_for_somebody(self, table: AnswerTable) -> bool:
        [rows] = (rows for kept, rows in self._table_contents.items() if kept.key == table.key)
        answered = {(row.source, row.row) for row in rows if row.state == "answered"}
        return any((row.source, row.row) in answered for seat in self.seats for row in seat.rows)

    def matters_of(self, who: str) -> list[Matter]:
        return [each for each in self.matters if code_of(self.student(who)) in each.codes]

    def way(self, matter: str, name: str) -> Way:
        """Return one of the ways out of a matter, by their names: `WAY`, or `WAY:STUDENT`."""
        found = next((each for each in self.matters if each.id == matter.lower()), None)
        if found is None:
            raise say.error("no_matter", id=quoted(matter))
        ways = {way.name: way for way in found.ways}
        name, _, student = name.partition(":")
        if name not in ways or (student and not ways[name].for_student):
            raise say.error("no_way", name=quoted(name), ways=list(ways))
        way, writes = ways[name], ways[name].writes
        if way.for_student:
            if not student.strip():
                raise say.error("way_needs_student", name=name)
            code = code_named(student, self.printed, self.seats)
            name, writes = f"{name}:{code}", way.for_student(code)
        if found.kind not in ABOUT_FILES:
            taken = WayTaken(matter=found.id, way=name, codes=tuple(found.codes))
            writes = [*writes, self.journal.stating(taken)]
        return way._replace(writes=writes)

    def deciding(self, who: str, label: str, points: float | None, comment: str) -> Write | None:
        """Return the write of a decision, or refuse its points."""
        most = self._roll.questions[label][1].points
        if points is not None and label in self.student(who).exempt:
            raise say.error("is_exempt", label=label, student=self.student(who).title)
        if points is not None and not 0 <= points <= most:
            raise say.error("too_many_points", points=points, most=most, label=label)
        return self.decisions.deciding((self.position(who), label), points, comment)

    def decision(self, who: str, label: str) -> Decision | None:
        return self.decisions.applied.get((self.position(who), label))

    def comments(self, label: str) -> list[str]:
        """Return those already given on this question, the most used first."""
        decisions = self.journal.facts(Decision)
        used = Counter(each.comment for each in decisions if each.label == label and each.comment)
        return [comment for comment, _ in used.most_common()]

    @cached_property
    def to_confirm(self) -> set[Place]:
        """The scanned answers that wait for a look, unlike frames, which are decided.

        They include `to_judge`, and then leave out what may only carry from another.
        """
        questions, students = self._roll.questions, self.students
        read = {
            at for at in self.held if self.scans.is_read(students[at[0]].code, questions[at[1]][1])
        }
        return read - {at for at in self._following if at[0] in self._with_strips} | self.to_judge

    def strips(self, who: str) -> Mapping[str, bool]:
        """Return whether each strip is written in, for the numbers whose page was scanned."""
        paper = self._with_strips.get(self.position(who))
        return paper.strips if paper else {}

    def is_typed_over(self, who: str, label: str) -> bool:
        """Tell whether a number with a strip comes from the keyboard or a table, not its scan."""
        paper = self._with_strips.get(self.position(who))
        return paper is not None and label not in paper.scanned

    @cached_property
    def to_decide(self) -> set[Place]:
        """The answers that wait for a decision, and for nothing before it."""
        waiting = {
            (position, label)
            for position, student in enumerate(self.students)
            if student.provisional
            for label, answer in student.answers.items()
            if answer.verdict == "review"
        }
        return waiting - self.to_confirm - self._following

    @cached_property
    def waiting_for(self) -> list[str]:
        """The titles of the students whose mark, or absence, is provisional."""
        return [each.title for each in provisional(self.record, self.results)]

    @cached_property
    def unfinished(self) -> list[StudentResult]:
        """Those who have no mark only because their attempt online is not over."""
        pairs = zip(self.students, self.seats, strict=True)
        return [
            each for each, seat in pairs if each.status == "absent" and is_unfinished(seat.rows)
        ]

    @cached_property
    def results(self) -> Results:
        return Results(students=self.students)

    @cached_property
    def statistics(self) -> list[QuestionStatistics]:
        return question_statistics(self.record, self.results)

    def review_content(self) -> bytes:
        """Return `review.csv` as it should now be."""
        rows = self.review.with_other_cells(self.decisions.rows())
        return review_bytes(rows, self.record.lang, has_strips=bool(self._with_strips))
