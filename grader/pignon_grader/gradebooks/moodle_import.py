"""The file that Moodle's gradebook imports. One bad row stops all, and a blank erases a grade."""

import csv
import io
from collections import Counter

from pignon_grader.analysis.class_statistics import graded
from pignon_grader.gradebooks.comments import comment_lines, grade_text
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.record import Record
from pignon_grader.tables.writing import formula_safe
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import Problems

words = Topic("lms")

IMPORT_NAME = "moodle-gradebook.csv"


def gradebook_import(record: Record, results: Results, problems: Problems) -> bytes | None:
    """Return the file, unless nobody can be named in it. Who is left out is noted."""
    # The teacher maps a single column to the users, so all rows must use the same one.
    field, named = max(
        ((field, _identified(results, field)) for field in ("email", "id")),
        key=lambda pair: len(pair[1]),
    )
    if not named:
        if graded(results) and any(student.email or student.id for student in results.students):
            problems.notes.add("nobody_to_import", file=IMPORT_NAME)
        return None
    total = record.rules.total
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(
        [words.text(key, record.lang, total=f"{total:g}") for key in (field, "grade", "feedback")]
    )
    for key, student in named.items():
        comment = "\n".join(comment_lines(record, student))
        writer.writerow([key, grade_text(student.mark or 0.0, total, total), comment])
    left_out = [
        student.name or student.code or student.email
        for student in graded(results)
        if getattr(student, field) not in named
    ]
    if left_out:  # no problem: the class may well have nothing to do with Moodle
        problems.notes.add(f"without_{field}", file=IMPORT_NAME, students=tuple(left_out))
    return stream.getvalue().encode("utf-8-sig", "replace")


def _identified(results: Results, field: str) -> dict[str, StudentResult]:
    holders = Counter(getattr(student, field).casefold() for student in results.students)
    return {
        key: student
        for student in graded(results)
        if (key := getattr(student, field))
        and holders[key.casefold()] == 1
        and formula_safe(key) == key
    }
