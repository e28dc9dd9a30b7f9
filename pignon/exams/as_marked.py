"""Carries what the teacher changed while marking an exam into the file of its duplicate."""

from msgspec.structs import replace

from pignon.exams.exam_file import ExamFile, ExerciseEntry
from pignon_grader.grading.changes import Changes
from pignon_grader.grading.marking import Marking
from pignon_grader.quantities.tolerance import parse_tolerance
from pignon_grader.record import Exercise
from pignon_grader.wording.messages import Message


def as_marked(file: ExamFile, marking: Marking) -> tuple[ExamFile, list[Message]]:
    """Return the file with the changed rules, points and tolerances; and those, in words.

    A void question stays on the sheet, for no points.
    """
    changes, exercises = replace(marking.changes, give={}), marking.record.exercises
    if len(file.exercises) == len(exercises):
        entries = [_entry(*pair, changes) for pair in zip(file.exercises, exercises, strict=True)]
    else:  # the file was edited by hand since, so no label is sure
        entries, changes = file.exercises, Changes(rules=changes.rules)
    return replace(file, exercises=entries, **changes.new_rules), changes.describe(marking.record)


def _entry(entry: ExerciseEntry, marked: Exercise, changes: Changes) -> ExerciseEntry:
    questions, changed = marked.questions, dict(changes.worths)
    if any(question.label in changed for question in questions):
        entry = replace(entry, points={question.symbol: question.points for question in questions})
    if own := {
        q.symbol: changes.tolerance[q.label] for q in questions if q.label in changes.tolerance
    }:
        earlier = entry.tolerance
        if earlier is not None and not isinstance(earlier, dict):
            usual = parse_tolerance(earlier)
            earlier = {q.symbol: earlier for q in questions if q.tolerance == usual}
        entry = replace(entry, tolerance=(earlier or {}) | own)
    return entry
