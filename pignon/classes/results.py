"""A class's marks and skills, by student and by test, for the page, the JSON and the files."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from msgspec import Struct

from pignon.classes import say
from pignon.classes.grouping import SchoolClass
from pignon.classes.listings import Listing
from pignon.classes.people import Person, Roll, roll_of
from pignon.classes.summaries import Line, Summary, summary_of
from pignon_grader.analysis.levels import level_of
from pignon_grader.marking.results import SkillResult, Status
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.record import Rules
from pignon_grader.resources import Lang
from pignon_grader.storage.files import system_error
from pignon_grader.tables.writing import Cell, csv_bytes, xlsx_bytes
from pignon_grader.wording.messages import InputError, number_in

USUAL_TOTAL = 20.0
NO_MARK = {"absent": "Abs", "ungraded": "N.Not", "excused": "Disp"}  # as Pronote writes them
_COLOURS = ("#F8D0CC", "#FDE9B4", "#DCEFCD", "#A9D9AE")  # of each level, as on the page


class Skill(Struct):
    points: float
    max_points: float
    level: int


class Result(Struct, kw_only=True):
    status: Status
    mark: float | None
    provisional: bool
    skills: dict[str, Skill]


class Test(Struct, kw_only=True):
    folder: str
    title: str
    date: str
    total: float
    mean: float | None
    provisional: bool


class Mistake(Struct):
    text: str
    tests: list[int]  # positions in `tests`


class Row(Struct, kw_only=True):
    code: str  # of their latest copy
    name: str
    email: str
    id: str
    is_current: bool  # they are on the class's current list
    in_doubt: bool
    results: list[Result | None]  # for each test; None if they were not on its list
    mean: float | None
    provisional: bool
    skills: dict[str, Skill]
    mistakes: list[Mistake]  # made in several tests, the most frequent first


class Question(Struct):
    """Who is the student who has this copy? `may_be` has a code for each one proposed."""

    code: str
    text: str
    may_be: list[str]


class ClassResults(Struct, kw_only=True):
    key: str
    name: str
    year: str
    total: float  # that the means are out of
    levels: tuple[float, float, float]  # the thresholds over the year: the last test's
    mean: float | None
    tests: list[Test]  # those that are marked, the earliest first
    skills: list[str]
    students: list[Row]
    to_settle: list[Question]
    problems: list[str]


class MarkedExams(NamedTuple):
    """A class's exams, as far as they can be marked."""

    summaries: dict[Listing, Summary]
    errors: dict[Listing, InputError]
    roll: Roll

    @property
    def tests(self) -> list[Listing]:
        return [exam for exam, summary in self.summaries.items() if summary.is_marked]


def marked(exams: Sequence[Listing], root: Path) -> MarkedExams:
    summaries, errors = {}, {}
    for exam in exams:
        try:
            if exam.error:
                errors[exam] = exam.error
            elif exam.is_made:
                summaries[exam] = summary_of(exam.folder, root)
        except InputError as error:
            errors[exam] = error
        except OSError as error:
            errors[exam] = system_error(error)
        except (LookupError, ValueError):  # a record that parses, and contradicts itself
            errors[exam] = say.error("inconsistent", file=exam.folder)
    return MarkedExams(summaries, errors, roll_of(exams, summaries))


def shown_exams(group: SchoolClass) -> list[Listing]:
    """Return the exams whose students have a row: a draft's list is not final."""
    return [exam for exam in group.exams if exam.is_made] or group.exams


def results_of(group: SchoolClass, exams: MarkedExams) -> ClassResults:
    tests = exams.tests
    summaries = [exams.summaries[exam] for exam in tests]
    totals = {summary.total for summary in summaries}
    total = totals.pop() if len(totals) == 1 else USUAL_TOTAL
    current = set(exams.roll.current)
    rows = [_row(it, tests, summaries, total, it in current) for it in exams.roll.people]
    return ClassResults(
        key=group.key,
        name=group.name,
        year=group.years,
        total=total,
        levels=summaries[-1].thresholds if summaries else Rules().levels,
        mean=_mean(row.mean for row in rows if row.is_current),
        tests=[_test(exam, summary) for exam, summary in zip(tests, summaries, strict=True)],
        skills=list(dict.fromkeys(k for each in summaries for it in each.lines for k in it.skills)),
        students=rows,
        to_settle=[question_on(it) for it in exams.roll.in_doubt if it.members[0].exam.is_made],
        problems=[
            say("left_out", title=exam.title, error=error.message)
            for exam, error in exams.errors.items()
        ],
    )


def question_on(person: Person) -> Question:
    first = person.members[0]
    text = say("who_is", student=first.student.name, code=first.code, title=first.exam.title)
    return Question(first.code, text, [each.members[0].code for each in person.may_be])


def _mean(values: Iterable[float | None]) -> float | None:
    numbers = [value for value in values if value is not None]
    # Halves go up, as they do in a mark.
    return math.floor(round(100 * fmean(numbers), 7) + 0.5) / 100 if numbers else None


def _test(exam: Listing, summary: Summary) -> Test:
    return Test(
        folder=exam.folder.name,
        title=exam.title,
        date=exam.header.date,
        total=summary.total,
        mean=_mean(line.mark for line in summary.lines),
        provisional=any(line.provisional for line in summary.lines),
    )


def _row(
    person: Person, tests: list[Listing], summaries: list[Summary], total: float, is_current: bool
) -> Row:
    by_exam = {member.exam: member.line for member in person.members}
    lines = [by_exam.get(exam) for exam in tests]
    sat = [(at, line) for at, line in enumerate(lines) if line]
    earned: dict[str, list[SkillResult]] = {}
    for _, line in sat:
        for name, skill in line.skills.items():
            earned.setdefault(name, []).append(skill)
    marks = (it.mark / summaries[at].total * total for at, it in sat if it.mark is not None)
    student = person.student
    return Row(
        code=person.code,
        name=student.name,
        email=student.email,
        id=student.id,
        is_current=is_current,
        in_doubt=bool(person.may_be),
        results=[_result(line) if line else None for line in lines],
        mean=_mean(marks),
        provisional=any(line.provisional for _, line in sat),
        skills={name: _pooled(each, summaries[-1].thresholds) for name, each in earned.items()},
        mistakes=_recurring(sat),
    )


def _result(line: Line) -> Result:
    skills = {k: Skill(it.points, it.max_points, line.levels[k]) for k, it in line.skills.items()}
    return Result(status=line.status, mark=line.mark, provisional=line.provisional, skills=skills)


def _pooled(skills: list[SkillResult], thresholds: Sequence[float]) -> Skill:
    points = without_noise(math.fsum(each.points for each in skills))
    most = without_noise(math.fsum(each.max_points for each in skills))
    return Skill(points, most, level_of(points, most, thresholds))


def _recurring(sat: list[tuple[int, Line]]) -> list[Mistake]:
    counts = Counter(key for _, line in sat for key in line.mistakes)
    texts = {key: text for _, line in sat for key, text in line.mistakes.items()}
    return [
        Mistake(texts[key], [at for at, line in sat if key in line.mistakes])
        for key, count in counts.most_common()
        if count > 1
    ]


def mark_cell(result: Result | None) -> Cell:
    """Return the mark, or why there is none. An absence that may yet become a mark is a "?"."""
    if result is None or result.mark is not None:
        return result.mark if result else None
    return "?" if result.provisional and result.status == "absent" else NO_MARK[result.status]


def table_of(results: ClassResults, lang: Lang) -> list[list[Cell]]:
    """Return one row a student: marks, mean, levels over the year, then levels test by test."""
    tests, words = results.tests, say.patterns(lang)
    asked = [
        (at, name)
        for at in range(len(tests))
        for name in results.skills
        if any((it := row.results[at]) and name in it.skills for row in results.students)
    ]
    header: list[Cell] = [words["name"], words["id"]]
    header += (f"{test.title} /{number_in(test.total, lang)}" for test in tests)
    header += [f"{words['mean']} /{number_in(results.total, lang)}"]
    header += (f"{name} /4" for name in results.skills)
    header += (f"{tests[at].title} – {name} /4" for at, name in asked)
    rows = [[*header, words["provisional"]]]
    for row in results.students:
        skills = [row.skills.get(name) for name in results.skills]
        skills += (it.skills.get(name) if (it := row.results[at]) else None for at, name in asked)
        pairs = zip(tests, row.results, strict=True)
        waiting = [test.title for test, result in pairs if result and result.provisional]
        waiting += [words["in_doubt"]] if row.in_doubt else []
        levels = (skill.level if skill else None for skill in skills)
        marks = map(mark_cell, row.results)
        rows.append([row.name, row.id or row.email, *marks, row.mean, *levels, ", ".join(waiting)])
    return rows


def table_file(results: ClassResults, lang: Lang, suffix: str) -> bytes:
    rows = table_of(results, lang)
    if suffix == ".csv":
        return csv_bytes(rows, lang)
    flagged, shaded = set[tuple[int, int]](), dict[tuple[int, int], str]()
    totals = [*(test.total for test in results.tests), results.total]
    for number, row in enumerate(results.students, 1):
        waits = [bool(each and each.provisional) for each in (*row.results, row)]
        for at, cell in enumerate(rows[number][2:-1]):
            if isinstance(cell, int | float):
                level = (
                    level_of(cell, totals[at], results.levels) if at < len(totals) else int(cell)
                )
                shaded[number, at + 2] = _COLOURS[level - 1]
            flagged |= {(number, at + 2)} if at < len(waits) and waits[at] else set()
    sheet = say.text("sheet", lang)
    return xlsx_bytes(rows, sheet=sheet, frozen_columns=1, flagged=flagged, shaded=shaded)
