"""The class report: one HTML file that needs no script and no network."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from statistics import fmean
from typing import NamedTuple

import jinja2

from pignon.reports.question_names import question_names
from pignon_grader.analysis import class_statistics
from pignon_grader.analysis.class_statistics import QuestionStatistics
from pignon_grader.analysis.levels import SkillCounter, level_legend
from pignon_grader.analysis.lookalikes import Lookalike
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.quantities.numbers import MINUS, format_number
from pignon_grader.record import Record
from pignon_grader.resources import Lang, data_folder
from pignon_grader.wording.messages import Message, Topic

LISTED_MISTAKES = 12
LISTED_STUDENTS = 300  # with their levels; the workbook has them all
WEAK_DISCRIMINATION = 0.2


class _Skill(NamedTuple):
    name: str
    labels: list[str]
    success: float
    levels: Counter[int | None]  # how many students are at each


def class_report(
    record: Record,
    results: Results,
    questions: list[QuestionStatistics],
    lookalikes: list[Lookalike],
    problems: Sequence[Message],
    notes: Sequence[Message],
) -> str:
    lang, marks = record.lang, class_statistics.marks_of(results)
    versions = {tuple(copy.variants): copy.version for copy in record.copies}
    graded = class_statistics.graded(results)
    awaiting = {
        label: [student for student in graded if student.answers[label].verdict == "review"]
        for label in [each.question.label for each in questions if each.verdicts["review"]]
    }
    waiting = class_statistics.provisional(record, results)
    undecided = sum(student.status == "absent" for student in waiting)
    statuses = Counter(student.status for student in class_statistics.expected(record, results))
    return _template().render(
        record=record,
        names=question_names(record),
        style=(data_folder("templates") / "html" / "report.css").read_text(encoding="utf-8"),
        words=Topic("report").patterns(lang),
        number=partial(format_number, lang=lang),
        decimals=partial(_decimals, lang=lang),
        graded=len(marks),
        absent=statuses["absent"] - undecided,
        statuses=statuses,
        skills=list(_skills(record, graded)),
        legend={at: text.text(lang) for at, text in level_legend(record.rules.levels).items()},
        students=graded if len(graded) <= LISTED_STUDENTS else [],
        undecided=undecided,
        waiting=waiting,
        figures=found._asdict() if (found := class_statistics.mark_statistics(marks)) else {},
        bars=class_statistics.histogram(marks, record.rules.total),
        questions=questions,
        weak=WEAK_DISCRIMINATION,
        mistakes=class_statistics.commonest_mistakes(questions, LISTED_MISTAKES),
        awaiting=awaiting,
        lookalikes=[(each, versions.get(_drawn(each.others[0]))) for each in lookalikes],
        problems=[each.text(lang) for each in problems],
        notes=[each.text(lang) for each in notes],
    )


def _skills(record: Record, students: Sequence[StudentResult]) -> Iterator[_Skill]:
    for name, labels in SkillCounter(record).labels.items():
        if own := [student.skills[name] for student in students if name in student.skills]:
            success = fmean(each.points / each.max_points for each in own)
            yield _Skill(name, labels, success, Counter(each.levels.get(name) for each in students))


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(data_folder("templates") / "html"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # Compiling it takes a tenth of the time of grading a class, so Jinja keeps the result.
    with suppress(OSError, RuntimeError):
        kept = jinja2.FileSystemBytecodeCache(None, "pignon-%s.cache")
        return environment.overlay(bytecode_cache=kept).get_template("report.html")
    return environment.get_template("report.html")


def _decimals(value: float, lang: Lang) -> str:
    text = f"{round(value, 2) + 0.0:.2f}".replace("-", MINUS)
    return text.replace(".", ",") if lang == "fr" else text


def _drawn(student: StudentResult) -> tuple[int, ...]:
    return tuple(variant for variant in student.variants if variant is not None)
