"""Deals out copies: codes, students and variants."""

import base64
import hashlib
import secrets
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

import msgspec

from pignon.draws.drawable import undrawable_figures
from pignon.draws.variants import VariantDrawer
from pignon.exams.exam_file import ExamPlan
from pignon.model.catalogue import topic_of
from pignon_grader.record import Copy, Header, Record, Rules, Student, option_letter
from pignon_grader.record.codes import random_code
from pignon_grader.wording.errors import InputError

MAX_COPIES = 100_000


class Audience(NamedTuple):
    students: Sequence[Student] = ()
    copies: int = 0  # at least this many in all, spares aside
    spare: int = 0  # at least this many unnamed


def new_record(plan: ExamPlan, seed: str | None, versions: int = 0) -> Record:
    """A record with no copy yet."""
    return Record(
        id="",
        seed=secrets.token_hex(6) if seed is None else seed,
        lang=plan.lang,
        header=plan.header or Header(),
        rules=plan.rules or Rules(),
        versions=versions,
        exercises=[msgspec.structs.replace(m.exercise, variants=[]) for m in plan.models],
        copies=[],
    )


def deal(
    record: Record,
    plan: ExamPlan,
    audience: Audience,
    advance: Callable[[int, int], None] | None = None,
) -> list[str]:
    """Add the copies that the audience lacks, and return warnings. No existing copy changes."""
    seated = _seat(record.copies, audience.students)
    newcomers = [
        student for student, copy in zip(audience.students, seated, strict=True) if not copy
    ]
    unnamed = sum(copy.student == Student() for copy in record.copies)
    blanks = audience.spare - unnamed
    if not audience.students:
        blanks = max(blanks, audience.copies + audience.spare - len(record.copies))
    total = len(record.copies) + len(newcomers) + max(blanks, 0)
    if total > MAX_COPIES:
        raise InputError(f"{total} copies is over the limit of {MAX_COPIES}", "Split the class.")
    warnings = _draw_variants(record, plan, min(total, record.versions or total), advance)
    fresh = _new_copies(record, [*newcomers, *(Student() for _ in range(blanks))])
    listed = [copy or fresh.popleft() for copy in seated]
    codes = {copy.code for copy in listed}
    others = [copy for copy in record.copies if copy.code not in codes]
    if listed and (gone := [copy.student.name for copy in others if copy.student.name]):
        warnings.append(
            f"no longer in the class list, but their copies are kept: {', '.join(gone)}"
        )
    record.copies = [*listed, *others, *fresh]
    record.id = record.id or _exam_id(record)
    return warnings


def check_unusual_figures(record: Record, plan: ExamPlan) -> None:
    """A teacher's own values may make no drawing, which is better known before saving."""
    for exercise, model in zip(record.exercises, plan.models, strict=True):
        if model.is_pinned or topic_of(model.path) == "own":
            for variant in exercise.variants:
                for error in undrawable_figures(exercise, variant).values():
                    raise InputError(error.cause, error.mend, place=exercise.id)


def _keys(student: Student) -> tuple[str, str, str]:
    return student.id, student.email.casefold(), " ".join(sorted(student.name.casefold().split()))


def _seat(copies: list[Copy], students: Sequence[Student]) -> list[Copy | None]:
    """Each student's existing copy: by id, then address, then a name that nothing contradicts."""
    seated: list[Copy | None] = [None] * len(students)
    taken: set[str] = set()
    for rank in range(3):
        waiting: dict[str, list[Copy]] = defaultdict(list)
        for copy in copies:
            if _keys(copy.student)[rank] and copy.code not in taken:
                waiting[_keys(copy.student)[rank]].append(copy)
        for index, student in enumerate(students):
            keys = _keys(student)
            for copy in waiting[keys[rank]] if seated[index] is None else ():
                differs = any(
                    a and b for a, b in zip(keys[:rank], _keys(copy.student), strict=False)
                )
                if copy.code not in taken and not differs:
                    seated[index] = copy
                    taken.add(copy.code)
                    # The printed name stays; an address or id that was missing helps matching.
                    copy.student.email = copy.student.email or student.email
                    copy.student.id = copy.student.id or student.id
                    break
    return seated


def _draw_variants(
    record: Record, plan: ExamPlan, count: int, advance: Callable[[int, int], None] | None
) -> list[str]:
    warnings: list[str] = []
    for position, (exercise, model) in enumerate(zip(record.exercises, plan.models, strict=True)):
        drawer = VariantDrawer(model, exercise.variants)
        for index in range(len(exercise.variants), count):
            exercise.variants.append(drawer.draw(Random(f"{record.seed}/{position}/{index}")))
            if advance:
                advance(position * count + index + 1, count * len(record.exercises))
        warnings += drawer.warnings
    return warnings


def _new_copies(record: Record, students: list[Student]) -> deque[Copy]:
    random, codes = Random(f"{record.seed}/codes"), {copy.code for copy in record.copies}
    copies: deque[Copy] = deque()
    for number, student in enumerate(students, len(record.copies)):
        while (code := random_code(random)) in codes:
            pass
        codes.add(code)
        variant = number % record.versions if record.versions else number
        copies.append(
            Copy(
                code=code,
                student=student,
                variants=[variant] * len(record.exercises),
                version=_version_name(variant) if record.versions else "",
            )
        )
    return copies


def _version_name(index: int) -> str:
    """
    >>> [_version_name(index) for index in (0, 25, 26)]
    ['A', 'Z', 'AA']
    """
    rounds, letter = divmod(index, 26)
    return (_version_name(rounds - 1) if rounds else "") + option_letter(letter)


def _exam_id(record: Record) -> str:
    content = msgspec.json.encode([record.seed, record.exercises])
    return base64.b32encode(hashlib.sha256(content).digest()).decode()[:6]
