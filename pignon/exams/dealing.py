"""Deals out copies: codes, students and variants.

Each variant has a seed of its own, so a copy added later is the one that it would have been.

>>> from pignon.exams.plans import read_plan
>>> plan = read_plan(["spur-geometry"], "fr")
>>> at_once, in_two = new_record(plan, "7"), new_record(plan, "7")
>>> for record, copies in ((at_once, 3), (in_two, 2), (in_two, 3)):
...     warnings = deal(record, plan, Audience(copies=copies))
>>> in_two.exercises == at_once.exercises, len(in_two.copies)
(True, 3)
"""

import base64
import hashlib
import secrets
from collections import deque
from collections.abc import Callable, Collection, Mapping, Sequence
from random import Random
from typing import NamedTuple, Protocol

import msgspec

from pignon.exams.adapting import Adaptation, set_adaptation
from pignon.exams.enrolling import Listed, enrol, kept_alphabetical
from pignon.exams.plans import ExamPlan
from pignon_grader.identity.named import copy_named
from pignon_grader.record import Copy, Record, Student, Variant, option_letter
from pignon_grader.record.codes import random_code
from pignon_grader.wording.messages import Topic

say = Topic("errors/exams")

MAX_COPIES = 100_000


class Audience(NamedTuple):
    """Who needs a copy."""

    students: Sequence[Student] = ()
    copies: int = 0  # at least this many in all, spares aside
    spare: int = 0  # at least this many unnamed
    # The teacher's answers to doubts: whose each of these copies is, and who has none yet.
    same: Mapping[str, Listed] = {}
    new: Collection[Listed] = ()
    # By place among `students`, from 1; or by name, id, address or code. The others keep theirs.
    adaptations: Mapping[Listed, Adaptation] = {}


class Drawer(Protocol):
    warnings: dict[str, None]

    def draw(self, random: Random) -> Variant: ...


class Source(Protocol):
    """A new exam's plan, or the continuation of a printed one."""

    def drawer(self, record: Record, position: int) -> Drawer: ...


def new_record(plan: ExamPlan, seed: str | None, versions: int = 0) -> Record:
    """Return a record with no copy yet."""
    return Record(
        id="",
        seed=secrets.token_hex(6) if seed is None else seed,
        lang=plan.lang,
        header=plan.header,
        rules=plan.rules,
        versions=versions,
        exercises=[msgspec.structs.replace(m.exercise, variants=[]) for m in plan.models],
        copies=[],
        recipes=msgspec.json.decode(msgspec.json.encode(plan.recipes)),  # as they are read back
        **plan.print_settings,
    )


def deal(
    record: Record,
    source: Source,
    audience: Audience,
    advance: Callable[[int, int], None] | None = None,
) -> list[str]:
    """Add the copies that the audience lacks, and return warnings. No copy's values change."""
    earlier = [copy.student.name for copy in record.copies if copy.student.name]
    seated, warnings = enrol(record.copies, audience.students, audience.same, audience.new)
    newcomers = [one for one, copy in zip(audience.students, seated, strict=True) if not copy]
    unnamed = sum(copy.student == Student() for copy in record.copies)
    blanks = audience.spare - unnamed
    if not audience.students:
        blanks = max(blanks, audience.copies + audience.spare - len(record.copies))
    total = len(record.copies) + record.erased + len(newcomers) + max(blanks, 0)
    if total > MAX_COPIES:
        raise say.error("too_many_copies", count=total, most=MAX_COPIES)
    warnings += _draw_variants(record, source, min(total, record.versions or total), advance)
    fresh = _new_copies(record, [*newcomers, *(Student() for _ in range(blanks))])
    listed = [copy or fresh.popleft() for copy in seated]
    by_place: dict[Listed, Copy] = dict(enumerate(listed, 1))
    if earlier and len(audience.same) < len(earlier):  # or else the caller has placed each copy
        listed, moved = kept_alphabetical(listed, earlier)
        warnings += moved
    codes = {copy.code for copy in listed}
    record.copies = [*listed, *(copy for copy in record.copies if copy.code not in codes), *fresh]
    for student, adaptation in audience.adaptations.items():
        copy = by_place.get(student) or copy_named(record, str(student), has_codes=bool(record.id))
        set_adaptation(record, copy, adaptation)
    if not record.id:
        content = msgspec.json.encode([record.seed, record.exercises])
        record.id = base64.b32encode(hashlib.sha256(content).digest()).decode()[:6]
    return warnings


def _draw_variants(
    record: Record, source: Source, count: int, advance: Callable[[int, int], None] | None
) -> list[str]:
    warnings: list[str] = []
    for position, exercise in enumerate(record.exercises):
        if len(exercise.variants) >= count:
            continue
        drawer = source.drawer(record, position)
        for index in range(len(exercise.variants), count):
            exercise.variants.append(drawer.draw(Random(f"{record.seed}/{position}/{index}")))
            if advance:
                advance(position * count + index + 1, count * len(record.exercises))
        warnings += drawer.warnings
    return warnings


def _new_copies(record: Record, students: list[Student]) -> deque[Copy]:
    codes = {copy.code for copy in record.copies}
    copies: deque[Copy] = deque()
    for number, student in enumerate(students, len(record.copies) + record.erased):
        variant = number % record.versions if record.versions else number
        random = Random(_code_seed(record, student, number, variant))
        while (code := random_code(random)) in codes:
            pass
        codes.add(code)
        variants = [variant] * len(record.exercises)
        version = _version_name(variant) if record.versions else ""
        copies.append(Copy(code=code, student=student, variants=variants, version=version))
    return copies


def _code_seed(record: Record, student: Student, number: int, variant: int) -> str:
    """Return the seed of a copy's code, which differs for another test or class."""
    header, sheets = record.header, []
    for exercise in record.exercises:
        drawn = exercise.variants[variant]
        symbols = [given.symbol for given in exercise.givens]
        symbols += [question.symbol for question in exercise.questions]
        values = [(symbol, f"{drawn.values.get(symbol, 0):.5g}") for symbol in symbols]
        choices = [(choice.item, choice.order) for choice in drawn.choices.values()]
        sheets.append((exercise.id, values, choices))
    return ascii(
        (record.seed, header.title, header.group, header.date, number, student.name, sheets)
    )


def _version_name(index: int) -> str:
    """Return the letters of a version.

    >>> [_version_name(index) for index in (0, 25, 26)]
    ['A', 'Z', 'AA']
    """
    rounds, letter = divmod(index, 26)
    return (_version_name(rounds - 1) if rounds else "") + option_letter(letter)
