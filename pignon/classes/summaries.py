"""What a class's page needs of one exam's marks, and a disposable cache of it.

A summary is filed under a hash of all that its marks depend on, so it is never out of date, and
deleting the cache only costs the time to mark again.
"""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import msgspec
from msgspec import Struct

from pignon.jobs.desk import open_desk
from pignon_grader.grading.marking import Marking
from pignon_grader.grading.matters import code_of
from pignon_grader.identity.directory import describe
from pignon_grader.journal import JOURNAL_NAME
from pignon_grader.journal.facts import Sameness
from pignon_grader.marking.results import SkillResult, Status
from pignon_grader.record import Copy, Student
from pignon_grader.storage.caching import forget_all
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import InputError, Topic

CACHE_NAME = ".cache"

_OWN_FILE = re.compile(r"\.?[0-9a-f]{16}.*\.json.*")  # with its drafts and conflicted copies
# Whatever a marking may read has one of these in its name, conflicted copies included.
_READ = ("exam", "changes", "review", "typed-answers", "answer-files", "index")
_NEVER_READ = (".pdf", ".tex", ".jpg", ".png", ".html", ".zip")


class Line(Struct, kw_only=True, omit_defaults=True):
    """One student's result."""

    code: str  # of the copy that was dealt to them; or else whatever names them
    student: Student
    status: Status
    mark: float | None = None
    who: str = ""  # as `Marking.keys` has it
    provisional: bool = False
    skills: dict[str, SkillResult] = {}
    levels: dict[str, int] = {}
    mistakes: dict[str, str] = {}  # their words, by what makes two of them the same mistake


class Summary(Struct, kw_only=True):
    total: float
    thresholds: tuple[float, float, float]
    lines: list[Line]
    same: dict[str, str]  # the teacher's answers on who is who, as in `Sameness`

    @property
    def is_marked(self) -> bool:
        """Until then, nobody is absent: the test is still to come."""
        return any(line.status != "absent" for line in self.lines)


class _Cached(Struct):
    digest: str
    summary: Summary


def summary_of(folder: Path, root: Path) -> Summary:
    """Return a made exam's summary. The cache is in `root`, unless that cannot be written to."""
    name = hashlib.sha256(os.fsencode(folder.relative_to(root).as_posix())).hexdigest()[:16]
    path, digest = root / CACHE_NAME / f"{name}.json", _digest_of(folder)
    with suppress(OSError, msgspec.MsgspecError, UnicodeError):
        if (kept := msgspec.json.decode(path.read_bytes(), type=_Cached)).digest == digest:
            return kept.summary
    summary = _summarised(open_desk(folder).marking())
    with suppress(InputError):
        if _digest_of(folder) == digest:  # or else an act came in between
            write_atomically(path, msgspec.json.encode(_Cached(digest, summary)))
    return summary


def forget(root: Path) -> None:
    forget_all()
    # In a home folder, other programs keep their files there too.
    for path in list((root / CACHE_NAME).glob("*.json*")):
        if _OWN_FILE.fullmatch(path.name):
            path.unlink(missing_ok=True)
    with suppress(OSError):  # unless it still holds something
        (root / CACHE_NAME).rmdir()


@cache
def _program() -> bytes:
    """Return what tells this release, since another may mark differently."""
    from importlib.metadata import PackageNotFoundError, version

    with suppress(PackageNotFoundError):
        return version("pignon").encode() + Path(__file__).read_bytes()
    return Path(__file__).read_bytes()


def _sources(folder: Path) -> Iterator[Path]:
    for path in (*folder.iterdir(), *folder.glob("scans/*index*")):
        name = path.name.lower()
        if name.startswith(JOURNAL_NAME) and path.is_dir():
            yield from filter(Path.is_file, path.rglob("*"))
        elif any(word in name for word in _READ) and not name.endswith(_NEVER_READ):
            yield from filter(Path.is_file, [path])


def _digest_of(folder: Path) -> str:
    digest = hashlib.sha256(_program())
    for path in sorted(_sources(folder)):
        with suppress(FileNotFoundError):  # a journal's file is renamed at each act
            content = path.read_bytes()
            digest.update(b"%s/%d/" % (os.fsencode(path.name), len(content)))
            digest.update(content)
    return digest.hexdigest()


def own_copies(marking: Marking) -> list[Copy | None]:
    """Return the copy that was dealt to each seat's student, whichever one they sat."""
    copies = [copy for copy in marking.record.copies if describe(copy.student)]
    own = {id(copy.student): copy for copy in copies}
    # An LMS's address is added to a new `Student`, of the same name.
    return [
        own.get(id(seat.student))
        or (seat.copy if seat.copy and seat.copy.student.name == seat.student.name != "" else None)
        for seat in marking.seats
    ]


def _summarised(marking: Marking) -> Summary:
    lines = []
    rows = zip(marking.keys, marking.students, marking.seats, own_copies(marking), strict=True)
    for who, result, seat, own in rows:
        if describe(seat.student):
            line = Line(
                code=own.code if own else who if "~" in who else code_of(result),
                student=seat.student,
                status=result.status,
                mark=result.mark,
                who=who,
                provisional=result.provisional,
                skills=result.skills,
                levels=result.levels,
                mistakes=dict(_mistakes(marking, who)) if result.mark is not None else {},
            )
            lines.append(line)
    rules = marking.record.rules
    same = {each.code: each.other for each in marking.journal.facts(Sameness)}
    return Summary(total=rules.total, thresholds=rules.levels, lines=lines, same=same)


def _mistakes(marking: Marking, who: str) -> Iterator[tuple[str, str]]:
    """Yield each mistake in the words of its author, and never in a comment's."""
    common, answers = Topic("feedback").patterns(marking.record.lang), marking.student(who).answers
    for exercise in marking.record.exercises:
        for question in exercise.questions:
            answer = answers[question.label]
            if not (answer.mistake and answer.max_points):
                continue
            steps = sorted(exercise.steps, key=lambda step: step.symbol != question.symbol)
            named = (it for step in steps for it in step.mistakes if it.id == answer.mistake)
            text = next((it.feedback for it in named), common.get(answer.mistake, "{"))
            if "{" in text:
                decision = marking.decision(who, question.label)
                text = "" if decision and decision.comment else answer.feedback
            if text:  # two laws may give one id to mistakes that have nothing in common
                yield answer.mistake if answer.mistake in common else text, text
