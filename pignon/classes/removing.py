"""`pignon erase`: finds every exam that holds a student or a class, and erases them for good."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from pignon.classes import say
from pignon.classes.bin import destroy, is_half_destroyed
from pignon.classes.erasing.files import mentions
from pignon.classes.erasing.folder import (
    NOTES_NAME,
    FolderEraser,
    place_among_namesakes,
    trace_in,
    unfinished,
)
from pignon.classes.erasing.traces import Finder, Trace
from pignon.classes.grouping import SchoolClass, classes_of
from pignon.classes.jobs import find_class, root_of, with_aside
from pignon.classes.listings import Listing, listing_of, listings_in
from pignon.classes.people import LONGEST_ROW_NUMBER, Member, Person, Roll
from pignon.classes.results import marked, question_on
from pignon.classes.summaries import forget
from pignon.jobs import PathLike, explained
from pignon.jobs.desk import open_desk
from pignon_grader.identity.directory import Directory, Likeness, id_key, likeness, name_key
from pignon_grader.record import Student
from pignon_grader.record.codes import normalise_code
from pignon_grader.record.record_file import RECORD_NAME
from pignon_grader.storage.files import MEGABYTE, move
from pignon_grader.storage.names import BIN_FOLDER, free_path, slug
from pignon_grader.storage.replaced import HISTORY_NAME
from pignon_grader.wording.messages import Message

_LOOSE_FILES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".pdf", ".html", ".zip")
_MOST_LOOSE_BYTES = 20 * MEGABYTE


@dataclass
class Erased:
    exams: list[Path] = field(default_factory=list)  # from which they were erased, or that went
    deleted: list[Path] = field(default_factory=list)  # files that could not be kept without them
    warnings: list[Message] = field(default_factory=list)  # where they may still be found


@dataclass
class Erasure:
    """What erasing would do, for the teacher to confirm. `run` does it."""

    root: Path
    name: str
    whole: list[Listing]  # the exams that go altogether
    members: list[Member] = field(default_factory=list)  # the student, in the others
    person: list[Member] = field(default_factory=list)  # in all of them
    doubts: list[Person] = field(default_factory=list)  # to settle first
    warnings: list[Message] = field(default_factory=list)

    @property
    def exams(self) -> list[Listing]:
        return [*(member.exam for member in self.members), *self.whole]

    @property
    def seal(self) -> str:
        """What tells that a confirmation was given for this very erasure."""
        what = [it.folder for it in self.whole], [(it.exam.folder, it.code) for it in self.members]
        return hashlib.sha256(ascii((self.name, what)).encode()).hexdigest()[:16]

    def check(self) -> None:
        if self.doubts:
            questions = [question_on(each) for each in self.doubts]
            raise say.error("settle_first", questions=[each.text for each in questions])
        if any(exam.folder == self.root for exam in self.whole):
            raise say.error("is_root", file=self.root)
        going = {exam.folder for exam in self.whole}
        for folder in going:
            for inner in (path.parent for path in folder.rglob(RECORD_NAME)):
                is_own = inner in going or inner.is_relative_to(folder / HISTORY_NAME)
                if not is_own and listing_of(inner).copies:
                    raise say.error("holds_another", file=inner)

    def run(self) -> Erased:
        self.check()
        erasers = [self._eraser(member) for member in self.members]
        for eraser in erasers:  # nothing is changed unless all can be
            eraser.check()
        for eraser in erasers:
            eraser.announce()
        destroy(self.root, [exam.folder for exam in self.whole])
        erased = _erase(self.root, erasers)
        if self.person:
            erased.warnings += _leftovers(self.root, self._trace(self.person[0]))
        else:
            for exam in self.whole:
                names = [each.student.name for each in exam.copies]
                _clean_logs(Finder(Trace("", names, gone=_codes(exam)), (), ()))
        erased.exams += (exam.folder for exam in self.whole)
        erased.warnings += self.warnings
        return erased

    def _trace(self, member: Member) -> Trace:
        known = [member, *self.person]
        students = [each.student for each in known]
        # A row number is only theirs in its own list.
        ids = (it.id for it in students if it is member.student or len(it.id) > LONGEST_ROW_NUMBER)
        rank, bearers = place_among_namesakes(member.exam.copies, member.code)
        return Trace(
            member.code,
            names=list(dict.fromkeys(name for each in known for name in each.names)),
            emails=sorted({each.email for each in students} - {""}),
            ids=sorted(set(ids) - {""}),
            elsewhere=sorted({it.code for it in known if it.copy and it.exam.is_made}),
            rank=rank,
            bearers=bearers,
        )

    def _eraser(self, member: Member) -> FolderEraser:
        folder = member.exam.folder
        marking = open_desk(folder).marking() if member.exam.is_made else None
        trace = trace_in(marking, self._trace(member))
        if member.copy and marking and member.code not in trace.gone:
            self.warnings.append(say("copy_kept", code=member.code, title=member.exam.title))
        return FolderEraser(folder, trace)


def _codes(exam: Listing) -> list[str]:
    return [each.code for each in exam.copies] if exam.is_made else []


def class_erasure(root: Path, group: SchoolClass) -> Erasure:
    return Erasure(root, f"{group.title} {group.years}".strip(), with_aside(root, group))


def student_erasure(root: Path, group: SchoolClass, who: str) -> Erasure:
    exams = marked(with_aside(root, group), root)
    person = find_person(exams.roll, who)
    erasure = Erasure(root, person.student.name, [], person=list(person.members))
    for doubted in exams.roll.in_doubt:
        if doubted is person or person in doubted.may_be:
            _take_doubt(erasure, person, doubted)
    own = {exam.folder for exam in (*exams.summaries, *exams.errors, *group.exams)}
    others = [each for each in listings_in(root, with_aside=True) if each.folder not in own]
    for other in classes_of(others):
        _take_other_class(erasure, person, other)
    for member in erasure.person:
        exam = member.exam
        summary = exams.summaries.get(exam)
        is_alone = exam.is_made and len(summary.lines if summary else ()) == 1 == len(exam.copies)
        if exam in exams.errors:
            continue
        if is_alone and len(open_desk(exam.folder).printed.copies) == 1:
            erasure.whole.append(exam)
        else:
            erasure.members.append(member)
    erasure.warnings += (say("unreadable", title=exam.title) for exam in exams.errors)
    return erasure


def _take_doubt(erasure: Erasure, person: Person, doubted: Person) -> None:
    """A made exam's doubt is asked. A draft's namesakes come in the order of the last list."""
    member = doubted.members[0]
    if member.exam.is_made:
        erasure.doubts.append(doubted)
    elif doubted is not person:
        place, known = (
            place_among_namesakes(each.exam.copies, each.code) for each in (member, person.latest)
        )
        if place[1] == 1 or place[1] != known[1]:
            erasure.warnings.append(say("draft_unclear", title=member.exam.title))
        elif place == known:
            erasure.person.append(member)


def _take_other_class(erasure: Erasure, person: Person, other: SchoolClass) -> None:
    """Follow them into another class by their id or their address; a name alone proves nothing."""
    keys = set(map(name_key, person.names))
    ids = {each for each in person.ids if len(each) > LONGEST_ROW_NUMBER}

    def is_proven(student: Student) -> bool:
        has_detail = id_key(student.id) in ids or student.email.casefold() in person.emails
        return has_detail and any(
            likeness(student.name, it) >= Likeness.PART for it in person.names
        )

    listed = [each.student for exam in other.every_exam for each in exam.copies]
    if any(map(is_proven, listed)):
        exams = marked(other.every_exam, erasure.root)
        for each in exams.roll.people:
            if any(is_proven(member.student) for member in each.members):
                erasure.person += (it for it in each.members if it.exam not in exams.errors)
    elif any(name_key(student.name) in keys for student in listed):
        erasure.warnings.append(say("namesake_elsewhere", name=other.title, year=other.years))


def find_person(roll: Roll, who: str) -> Person:
    """Return the student who has this code in some exam, or this address, id or whole name."""
    codes = who, normalise_code(who)
    found = [it for it in roll.people if any(each.code in codes for each in it.members)]
    # A draft's codes are its rows, which an id may also be.
    made = [it for it in found if any(e.code in codes and e.exam.is_made for e in it.members)]
    people = [it for it in roll.people if not it.may_be or it.members[0].exam.is_made]
    directory = Directory([it.student for it in people], [sorted(it.names) for it in people])
    tries = Student(email=who), Student(name=who), Student(id=who)
    named = [people[at] for at in next(filter(None, map(directory.candidates, tries)), [])]
    if len(found := made or named) != 1:
        titles = [f"{each.student.name} ({each.code})" for each in found]
        raise say.error("several_students" if found else "no_student", who=who, students=titles)
    return found[0]


def _erase(root: Path, erasers: list[FolderEraser]) -> Erased:
    erased = Erased()
    try:
        # An exam's backup comes before the exam, whose folder may be renamed.
        for eraser in sorted(erasers, key=lambda each: each.folder, reverse=True):
            if not (folder := eraser.folder).is_dir():
                continue
            finder = Finder(eraser.trace, (), ())
            _clean_logs(finder)
            erased.deleted += eraser.erase()
            if finder.is_in(folder.name) and eraser.trace.bearers == 1 and folder != root:
                name = slug(finder.without(folder.name))
                move(eraser.folder, folder := free_path(folder.parent, name))
            erased.exams.append(folder)
    finally:
        forget(root)
    return erased


def _clean_logs(finder: Finder) -> None:
    """An error in the app's log may quote a name. The log is open, so it is changed in place."""
    import platformdirs

    for path in platformdirs.user_state_path("pignon", appauthor=False).glob("*.log"):
        with suppress(OSError):
            if finder.is_in(text := path.read_text("utf-8", "replace")):
                path.write_text(finder.without(text), "utf-8")


def _leftovers(root: Path, trace: Trace) -> Iterator[Message]:
    """Name the teacher's own files beside the exams, which are not Pignon's to change."""
    finder = Finder(trace, (), ())
    for path in sorted(root.iterdir()):
        with suppress(OSError):
            is_read = path.suffix.lower() in _LOOSE_FILES and path.is_file()
            is_small = is_read and path.stat().st_size <= _MOST_LOOSE_BYTES
            if is_small and mentions(finder, path, path.read_bytes()):
                yield say("loose_file", file=path.name)


def _unfinished(root: Path) -> Iterator[FolderEraser]:
    for place in ("", "*/", "*/backup-*/", f"{BIN_FOLDER}/*/", f"{BIN_FOLDER}/*/backup-*/"):
        for notes in root.glob(f"{place}{NOTES_NAME}"):
            yield from unfinished(notes.parent)


def is_half_erased(root: Path) -> bool:
    """Tell whether an erasure was cut short, or was undone by a folder from another machine."""
    return is_half_destroyed(root) or any(_unfinished(root))


def erase_student(folder: PathLike, name: str, student: str) -> Erased:
    """Erase a student of the class `name` for good. `student` is a code, address, id or name."""
    with explained():
        root = root_of(folder)
        return student_erasure(root, find_class(root, name), student).run()


def erase_class(folder: PathLike, name: str) -> Erased:
    """Delete all the exams of a class for good, those in the bin included."""
    with explained():
        root = root_of(folder)
        return class_erasure(root, find_class(root, name)).run()


def finish_erasing(folder: PathLike) -> Erased:
    """Finish what was cut short, and erase again whoever has come back with a copied folder."""
    with explained():
        destroy(root := root_of(folder), [])
        return _erase(root, list(_unfinished(root)))
