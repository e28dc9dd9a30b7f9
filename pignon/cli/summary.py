"""What `pignon grade` prints: a summary, or JSON."""

import json
import unicodedata

import click
import msgspec

from pignon_grader.analysis import class_statistics
from pignon_grader.analysis.class_statistics import QuestionStatistics
from pignon_grader.grading.matters import Matter
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.record import Record

LISTED_STUDENTS = 40
LISTED_QUESTIONS = 3
LISTED_PROBLEMS = 10
_NAME_WIDTH = 36


def print_summary(record: Record, results: Results, questions: list[QuestionStatistics]) -> None:
    students = class_statistics.expected(record, results)
    marks = class_statistics.marks_of(results)
    lines = _student_lines(students) if len(students) <= LISTED_STUDENTS else []
    lines.append(
        click.style(f"{len(marks)} graded, {len(students) - len(marks)} absent.", bold=True)
    )
    if figures := class_statistics.mark_statistics(marks):
        lines.append(
            f"Mean {figures.mean:.2f}/{record.rules.total:g}, median {figures.median:g},"
            f" from {figures.lowest:g} to {figures.highest:g}."
        )
        lines += _question_lines(questions)
    lines += [f"Problem: {printable(problem)}" for problem in results.problems[:LISTED_PROBLEMS]]
    if (more := len(results.problems) - LISTED_PROBLEMS) > 0:
        lines.append(f"... and {more} more, all listed in report.html.")
    lines += [f"Note: {printable(note)}" for note in results.notes]
    click.echo("\n".join(lines))


def print_matters(matters: list[Matter]) -> None:
    for matter in matters:
        click.secho(f"To settle: {printable(matter.text)}", bold=True)
        for way in matter.ways:
            click.echo(f"  --settle {matter.id}={way.name}  {printable(way.text)}")


def print_results(results: Results, matters: list[Matter]) -> None:
    """Print ASCII JSON, a student at a time: all at once would double a large class's memory."""
    told = dict.fromkeys([*(each.text for each in matters), *results.problems[:LISTED_PROBLEMS]])
    for line in (*told, *results.notes):
        click.echo(f"Warning: {printable(line)}", err=True)
    click.echo('{"students": [', nl=False)
    for number, student in enumerate(results.students):
        click.echo(f"{', ' if number else ''}{json.dumps(_plain(student))}", nl=False)
    to_settle = [
        {
            "id": matter.id,
            "kind": matter.kind,
            "codes": matter.codes,
            "text": matter.text,
            "ways": [{"name": way.name, "text": way.text} for way in matter.ways],
        }
        for matter in matters
    ]
    rest = {"problems": results.problems, "notes": results.notes, "to_settle": to_settle}
    click.echo(f"], {json.dumps(rest).removeprefix('{')}")


def _plain(student: StudentResult) -> object:
    return msgspec.to_builtins(student, enc_hook=str.__str__)  # a message is a subclass of str


def printable(text: str) -> str:
    """Return it without the control characters by which a name could drive the terminal."""
    return "".join(" " if unicodedata.category(each) == "Cc" else each for each in text)


def _student_lines(students: list[StudentResult]) -> list[str]:
    names = [printable(student.name)[:_NAME_WIDTH] for student in students]
    width = max(map(len, names), default=0)
    lines = []
    for student, name in zip(students, names, strict=True):
        mark = "absent" if student.mark is None else f"{student.mark:.2f}"
        lines.append(f"{student.code:6}  {name:{width}}  {mark:>6}")
    return [*lines, ""]


def _question_lines(questions: list[QuestionStatistics]) -> list[str]:
    lines = []
    missed = [each for each in questions if each.success is not None and each.success < 1]
    if hardest := sorted(missed, key=lambda each: each.success or 0)[:LISTED_QUESTIONS]:
        rates = ", ".join(f"{each.question.label} ({each.success:.0%})" for each in hardest)
        lines.append(f"Lowest success rates: {rates}.")
    for label, feedback, count in class_statistics.commonest_mistakes(questions, LISTED_QUESTIONS):
        lines.append(f"Mistake in {label}, made by {count}: {printable(feedback)}")
    if waiting := sum(each.verdicts["review"] for each in questions):
        lines.append(f"Answers to review: {waiting}. They earn nothing until you decide.")
    return lines
